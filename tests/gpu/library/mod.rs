//! The standard library. Arithmetic is tested on the CPU, and what drivers may differ in on GPUs.

mod blurs;
mod every_effect;
mod feedback;
mod glass;
mod plans;
mod scenes;
mod semantic;
mod values;

use tinsl_compiler::eval::{Evaluator, Image};
use tinsl_compiler::graph::Effect;
use tinsl_compiler::source::{MemoryFiles, Source};
use tinsl_compiler::{Compilation, Options, library};
use tinsl_runtime::headless::Gpu;
use tinsl_runtime::wgpu::TextureFormat;
use tinsl_testkit::library::{Module, program};

use crate::harness::{Picture, Rig, Setup};

const LINEAR: &str = "#![space(linear)]\n";
/// With float textures, so that it can be compared with `LINEAR`.
const SRGB: &str = "#![format(rgba16f)]\n";
const SEMANTIC: &str = "import std::semantic;\n";

fn modules() -> Vec<Module> {
    library::names().map(|name| Module::read(name, library::source(name).unwrap())).collect()
}

/// The example of each effect.
fn examples() -> Vec<String> {
    modules().into_iter().flat_map(|it| it.items).filter_map(|item| item.example).collect()
}

/// Checks a source that must have no errors and no warnings.
#[track_caller]
fn analyze(source: &str, options: &Options) -> Compilation {
    let root = Source::inline("test.tinsl", source, ".");
    let done = tinsl_compiler::analyze(root, &mut MemoryFiles::default(), options);
    let reports: String =
        done.diagnostics.iter().map(|it| it.render(&done.sources, false)).collect();
    assert!(reports.is_empty(), "{source}\n{reports}");
    done
}

/// An effect on the CPU. Its pictures are in linear light, as those of a float texture are.
struct Cpu {
    effect: Effect,
    evaluator: Evaluator,
}

impl Cpu {
    #[track_caller]
    fn of(source: &str) -> Self {
        let effect = analyze(source, &Options::default()).effect.unwrap();
        Self { evaluator: Evaluator::new(&effect), effect }
    }

    /// Runs `blocks`, with the imports that they need, after `header`.
    #[track_caller]
    fn new(header: &str, blocks: &str) -> Self {
        Self::of(&format!("{header}{}", program(blocks)))
    }

    fn frame(&mut self, image: &Picture) -> Picture {
        self.frame_with(image.size, |name| scenes::input(name, image))
    }

    fn frame_with(&mut self, size: [u32; 2], input: impl Fn(&str) -> Picture) -> Picture {
        let image = |name: &str| {
            let Picture { size, pixels } = input(name);
            Image { size, pixels, is_linear: !matches!(name, "scene_depth" | "grade") }
        };
        let images: Vec<_> =
            self.effect.interface.inputs.iter().map(|it| image(&it.name)).collect();
        let inputs: Vec<_> = images.iter().map(Some).collect();
        Picture { size, pixels: self.evaluator.render(&inputs, size, true).unwrap().pixels }
    }

    #[track_caller]
    fn set(&mut self, name: &str, numbers: &[f64]) {
        assert!(self.evaluator.set(name, numbers), "{name} cannot be set");
    }

    /// What the last pass gives at each pixel, unconverted, if it reads no input.
    fn values(&mut self, size: [u32; 2]) -> Vec<[f32; 4]> {
        let is_linear = self.effect.interface.space == tinsl_plan::Space::Linear;
        self.evaluator.render(&[], size, is_linear).unwrap().pixels
    }
}

/// `blocks` in linear light on a GPU, with a float output.
#[track_caller]
fn hdr_rig<'a>(gpu: &'a Gpu, blocks: &str, size: [u32; 2]) -> Rig<'a> {
    let setup = Setup { size, format: TextureFormat::Rgba16Float, ..Setup::new() };
    // Only a depth texture can be a depth input, and those cannot be uploaded.
    setup.rig(gpu, &format!("{LINEAR}{}", program(blocks).replace("#[depth]", "#[data]")))
}

fn hdr_frame(rig: &mut Rig<'_>, image: &Picture) -> Picture {
    let read = rig.runner.plan().inputs.iter().filter(|input| input.is_read);
    let upload = |name| scenes::input(name, image).upload_as(rig.gpu, TextureFormat::Rgba16Float);
    let views: Vec<_> = read.map(|input| upload(&input.name)).collect();
    rig.frame(&views.iter().collect::<Vec<_>>())
}

#[track_caller]
fn assert_alike(got: &Picture, want: &Picture, tolerance: f32, what: &str) {
    if let Some(difference) = got.difference(want, tolerance) {
        panic!("{what}: {difference}");
    }
}

#[track_caller]
fn assert_close(got: &[f32], want: &[f32], tolerance: f32, what: &str) {
    let is_close = got.iter().zip(want).all(|(got, want)| (got - want).abs() <= tolerance);
    assert!(is_close, "{what}: {got:?}, not {want:?}");
}

/// The mean distance between the channels of two pictures.
fn mean_difference(a: &Picture, b: &Picture) -> f32 {
    let (a, b) = (a.pixels.as_flattened(), b.pixels.as_flattened());
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f32>() / a.len() as f32
}
