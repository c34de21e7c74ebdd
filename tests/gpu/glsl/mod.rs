//! Imported GLSL gives the picture that a browser gives for the same text.

use std::sync::LazyLock;

use tinsl_compiler::source::{MemoryFiles, Source};
use tinsl_runtime::headless::Gpu;
use tinsl_runtime::{Options, Runner, wgpu};

use crate::harness::{LEVEL, Picture, Rig, with_gl, with_vulkan};

macro_rules! shaders {
    ($($name:literal),*) => { [$(($name, include_str!(concat!($name, ".glsl")))),*] };
}

const SHADERS: [(&str, &str); 7] =
    shaders!("macros", "parameters", "globals", "sampling", "expressions", "control", "matrices");
const SIZE: [u32; 2] = [48, 32];

fn picture() -> Picture {
    Picture::card([12, 8])
}

/// WebGL puts the bottom row first.
fn flipped(picture: &Picture) -> Picture {
    Picture::from_fn(picture.size, |x, y| picture.at(x, picture.size[1] - 1 - y))
}

static FROM_WEBGL: LazyLock<Vec<Picture>> = LazyLock::new(|| {
    let bytes: Vec<_> = flipped(&picture())
        .bytes(wgpu::TextureFormat::Rgba8Unorm)
        .iter()
        .map(u8::to_string)
        .collect();
    let inputs: Vec<_> =
        [bytes.join(",")].into_iter().chain(SHADERS.map(|(_, source)| source.to_owned())).collect();
    let read = |text: &String| {
        let values: Vec<_> =
            text.split(',').map(|level| level.parse::<f32>().unwrap() / 255.0).collect();
        flipped(&Picture { size: SIZE, pixels: values.as_chunks().0.to_vec() })
    };
    tinsl_testkit::browser::run(include_str!("webgl.js"), &inputs).iter().map(read).collect()
});

fn through_tinsl(gpu: &Gpu, glsl: &str) -> Picture {
    let root = Source::inline("main.tinsl", "import \"shader.glsl\"; { shader::main(); }", "");
    let mut files = MemoryFiles([("shader.glsl".into(), glsl.into())].into());
    let compilation = tinsl_compiler::compile(root, &mut files, &Default::default());
    let planned = compilation.planned.unwrap_or_else(|| panic!("{:#?}", compilation.diagnostics));
    let (plan, format) = (planned.plan, wgpu::TextureFormat::Rgba8Unorm);
    let runner =
        Runner::new(&gpu.device, &gpu.queue, plan.clone(), format, &Options::new()).unwrap();
    let mut rig = Rig { gpu, runner, output: gpu.target(SIZE, format).unwrap() };
    rig.runner.set_derive(tinsl_compiler::eval::deriver(&planned.effect));
    for parameter in &plan.parameters {
        rig.set(
            &parameter.name,
            &if parameter.name == "time" { vec![0.25] } else { SIZE.map(f64::from).to_vec() },
        );
    }
    let input = picture().upload(gpu);
    rig.frame(&Vec::from_iter(plan.inputs.iter().filter(|it| it.is_read).map(|_| &input)))
}

fn matches_webgl(gpu: &Gpu) {
    assert_eq!(FROM_WEBGL.len(), SHADERS.len());
    for ((name, glsl), expected) in SHADERS.iter().zip(&*FROM_WEBGL) {
        assert!(expected.pixels.iter().any(|pixel| *pixel != expected.pixels[0]), "{name} is flat");
        assert_eq!(through_tinsl(gpu, glsl).difference(expected, 2.0 * LEVEL), None, "in {name}");
    }
}

#[test]
#[ignore = "needs Chromium"]
fn gl_matches_webgl() {
    LazyLock::force(&FROM_WEBGL);
    with_gl(matches_webgl);
}

#[test]
#[ignore = "needs Chromium and Vulkan"]
fn vulkan_matches_webgl() {
    LazyLock::force(&FROM_WEBGL);
    with_vulkan(matches_webgl);
}
