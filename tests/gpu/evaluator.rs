//! The GPU, with either plan, agrees with the CPU evaluator.

use tinsl_compiler::eval::{Evaluator, Image};
use tinsl_compiler::source::{MemoryFiles, Source};
use tinsl_runtime::headless::Gpu;
use tinsl_runtime::wgpu::TextureFormat::{self, Rgba8Unorm, Rgba16Float};
use tinsl_testkit::generate::{TOLERANCE, seeds, tame};

use crate::harness::{Picture, Rig, Setup, compile};

on_each_backend!(
    seeded_programs_agree,
    formats_filters_and_edges_agree,
    inputs_and_colour_spaces_agree,
    regions_and_scaled_last_passes_agree,
    derivatives_agree,
    staged_effects_agree,
    hoisted_work_agrees,
);

/// Odd, so that quads hang over two edges and halves round up.
const SIZE: [u32; 2] = [13, 7];
/// A GPU may weigh texels with only eight bits, which a chain of filtered reads adds up.
const FILTERED: f32 = 3.0 / 255.0;

fn seeded_programs_agree(gpu: &Gpu) {
    for seed in seeds(2) {
        let mut trio = Trio::new(gpu, &tame(seed), Rgba8Unorm);
        for time in [0.0, 250.0] {
            trio.frame(&format!("seed {seed}"), time, &[(SIZE, Rgba8Unorm)], TOLERANCE);
        }
    }
}

fn formats_filters_and_edges_agree(gpu: &Gpu) {
    let settings = [
        "",
        "#[filter(nearest)] #[edge(repeat)]",
        "#[edge(mirror)] #[scale(.5)]",
        "#[edge(repeat)] #[size(3, 9)]",
    ];
    let formats = ["rgba8", "rgba16f", "rgba32f", "r8", "r16f", "r32f", "rg16f"];
    for (index, format) in formats.iter().enumerate() {
        let [a, b] = [0, 1].map(|step| settings[(index + step) % settings.len()]);
        let source = format!(
            "#[format({format})] {a} texture a; #[format({format})] {b} texture b;
             {{ frag * 1.25 - .125 + frag(a) * .25; }} -> a
             {{ frag(a, npos * 2.31 - .613); }} -> b
             {{ frag(b, npos * -1.73 + .211) * .5 + .125; }}"
        );
        let mut trio = Trio::new(gpu, &source, Rgba8Unorm);
        (0..2).for_each(|_| trio.frame(&source, 0.0, &[(SIZE, Rgba8Unorm)], FILTERED));
    }
}

fn inputs_and_colour_spaces_agree(gpu: &Gpu) {
    for space in ["srgb", "linear"] {
        let source = format!(
            "#![space({space})] input other; #[data] #[edge(repeat)] input table;
             {{ frag * .5 + frag(other) * .25 + frag(table, npos * 1.7) * res(table).x / 16.; }}"
        );
        for (input, output) in [(Rgba8Unorm, Rgba16Float), (Rgba16Float, Rgba8Unorm)] {
            let mut trio = Trio::new(gpu, &source, output);
            for size in [SIZE, [5, 9]] {
                let what = format!("{space}, {input:?} of {size:?} to {output:?}");
                trio.frame(
                    &what,
                    0.0,
                    &[(size, input), ([6, 4], input), ([3, 5], input)],
                    FILTERED,
                );
            }
        }
    }
}

fn regions_and_scaled_last_passes_agree(gpu: &Gpu) {
    for source in [
        "region(vec4(.2, .1, .6, .7)) { frag(npos * 1.5); region(npos.x) { 1. - frag; } }",
        "#[scale(.5)] texture small; { frag * vec4(npos, 1., 1.); } -> small",
    ] {
        Trio::new(gpu, source, Rgba8Unorm).frame(source, 0.0, &[(SIZE, Rgba8Unorm)], FILTERED);
    }
}

fn derivatives_agree(gpu: &Gpu) {
    // Each slope is the same along its quad's other axis, so coarse derivatives give it too.
    let source = "fn slopes(vec2 v) {
          mut total := vec2(0.);
          for (int i = 0; i < 2; i++) { total += vec2(dFdx(v.x), dFdy(v.y)); }
          return total;
        }
        { vec4(slopes(pos * pos) / 64., fwidth(pos.x - 2. * pos.y) / 4., frag.a); }";
    Trio::new(gpu, source, Rgba8Unorm).frame(source, 0.0, &[(SIZE, Rgba8Unorm)], TOLERANCE);
}

fn staged_effects_agree(gpu: &Gpu) {
    let source = "option bool fade = false;
        #[range(0, 3)] uniform int rounds = 2;
        uniform float angle = .3;
        uniform mat2 turn := mat2(cos(angle), sin(angle), -sin(angle), cos(angle));
        uniform vec2 drift := turn[1] * time / 1000. / res;
        once { frag.bgra; } -> 1
        1 -> loop rounds { frag(turn * (npos - .5) + .5 + drift); } -> 1
        if (fade) { { frag1 * .5; } -> 1 }
        { mix(frag0, frag1, .5); }";
    let mut trio = Trio::new(gpu, source, Rgba8Unorm);
    let check = |trio: &mut Trio, time| trio.frame(source, time, &[(SIZE, Rgba8Unorm)], FILTERED);
    check(&mut trio, 0.0);
    trio.set("angle", 1.1);
    check(&mut trio, 500.0);
    trio.set("rounds", 0.0);
    trio.rigs.iter_mut().for_each(|rig| rig.runner.set_option("fade", "true").unwrap());
    assert!(trio.evaluator.set("fade", &[1.0]));
    check(&mut trio, 600.0);
    trio.rigs.iter_mut().for_each(|rig| rig.runner.reset());
    trio.evaluator.reset();
    check(&mut trio, 700.0);
}

fn hoisted_work_agrees(gpu: &Gpu) {
    let source = "uniform float stops = -1.;
        #[scale(.5)] texture small;
        fn expose(vec4 c, float by) { return c * exp2(by) * log(res.x) * .4; }
        { expose(vec4(npos, .5, 1.), stops); } -> small
        { expose(frag, sin(time / 700.) - 1.) + frag(small); }";
    let mut trio = Trio::new(gpu, source, Rgba8Unorm);
    assert!(compile(source, true).effect.interface.uniforms.len() > 1, "nothing was hoisted");
    for (time, stops) in [(0.0, -1.0), (900.0, -1.0), (900.0, -2.5)] {
        trio.set("stops", stops);
        trio.frame(source, time, &[(SIZE, Rgba8Unorm)], FILTERED);
    }
}

/// One effect on the evaluator, and on the GPU with its literal and its optimised plan.
struct Trio<'a> {
    evaluator: Evaluator,
    rigs: [Rig<'a>; 2],
    output: TextureFormat,
}

impl<'a> Trio<'a> {
    fn new(gpu: &'a Gpu, source: &str, output: TextureFormat) -> Self {
        let rigs = Setup { size: SIZE, format: output, ..Setup::new() }.both_ways(gpu, source);
        let options = tinsl_compiler::Options { optimize: false, ..Default::default() };
        let root = Source::inline("test.tinsl", source, ".");
        let written = tinsl_compiler::compile(root, &mut MemoryFiles::default(), &options).effect;
        Self { evaluator: Evaluator::new(&written.unwrap()), rigs, output }
    }

    fn set(&mut self, name: &str, value: f64) {
        assert!(self.evaluator.set(name, &[value]));
        self.rigs.iter_mut().for_each(|rig| rig.set(name, &[value]));
    }

    /// Each input is a card of the given size and format.
    fn frame(
        &mut self,
        what: &str,
        time: f32,
        inputs: &[([u32; 2], TextureFormat)],
        tolerance: f32,
    ) {
        let gpu = self.rigs[0].gpu;
        let views = inputs.iter().map(|&(size, format)| Picture::card(size).upload_as(gpu, format));
        let views: Vec<_> = views.collect();
        let images = views.iter().map(|view| {
            let Picture { size, pixels } = Picture::read(gpu, view);
            Image { size, pixels, is_linear: view.texture().format() == Rgba16Float }
        });
        let images: Vec<Image> = images.collect();
        self.evaluator.set_time(time);
        let is_float = self.output == Rgba16Float;
        let given: Vec<_> = images.iter().map(Some).collect();
        let mut pixels = self.evaluator.render(&given, SIZE, is_float).unwrap().pixels;
        if !is_float {
            pixels.as_flattened_mut().iter_mut().for_each(|value| *value = value.clamp(0.0, 1.0));
        }
        let expected = Picture { size: SIZE, pixels };
        for (rig, plan) in self.rigs.iter_mut().zip(["literal", "optimised"]) {
            rig.runner.set_time_ms(time);
            if let Some(difference) =
                rig.frame(&Vec::from_iter(&views)).difference(&expected, tolerance)
            {
                panic!("{what}\nat {time} ms, with the {plan} plan: {difference}");
            }
        }
    }
}
