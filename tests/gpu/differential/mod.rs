//! Optimised and literal plans of random pass graphs give the same pictures.
//!
//! `TINSL_SEEDS=100..2000 cargo test -p tinsl differential` runs other seeds.

mod graphs;

use std::ops::Range;

use fastrand::Rng;
use tinsl_compiler::eval::{Evaluator, Image};
use tinsl_runtime::Rect;
use tinsl_runtime::headless::Gpu;

use crate::harness::{LEVEL, Picture, Rig, Setup, compile};

const FRAMES: usize = 12;
const SIZES: [[u32; 2]; 3] = [[9, 7], [12, 6], [5, 8]];
/// A driver may round a tie either way at each write, and a filter resolves 1/256 of a texel.
const TOLERANCE: f32 = 2.0 * LEVEL;

on_each_backend!(
    random_graphs_agree,
    merged_passes_round_as_their_textures_do,
    merged_passes_clamp_wherever_they_can_spill,
    texels_are_the_same_loaded_or_sampled
);

fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(asked) = std::env::var("TINSL_SEEDS") else { return usual };
    let (first, end) = asked.split_once("..").expect("TINSL_SEEDS is a range such as 0..500");
    first.parse().unwrap()..end.parse().unwrap()
}

/// What the host does for one frame.
#[derive(Clone, Debug)]
struct Turn {
    size: [u32; 2],
    time: f32,
    resets: bool,
    uniforms: Vec<(&'static str, Vec<f64>)>,
    options: Vec<(&'static str, bool)>,
}

/// Most things stay as they are from one frame to the next, so that caches are put to use.
fn turns(random: &mut Rng) -> Vec<Turn> {
    let (mut size, mut time) = (SIZES[0], 0.0);
    let turn = |_| {
        if random.u32(..12) == 0 {
            size = SIZES[random.usize(..SIZES.len())];
        }
        time += if random.bool() { 70.0 } else { 0.0 };
        let mut uniforms = vec![
            ("gain", vec![random.f64()]),
            ("tint", (0..4).map(|_| random.f64()).collect()),
            ("maybe", vec![random.i32(-1..=3).into()]),
            ("rounds", vec![random.i32(0..=4).into()]),
        ];
        uniforms.retain(|_| random.u32(..4) == 0);
        let mut options = vec![("extra", random.bool()), ("other", random.bool())];
        options.retain(|_| random.u32(..4) == 0);
        Turn { size, time, resets: random.u32(..14) == 0, uniforms, options }
    };
    (0..FRAMES).map(turn).collect()
}

fn noise(random: &mut Rng, size: [u32; 2]) -> Vec<u8> {
    (0..size[0] * size[1] * 4).map(|_| random.u8(..)).collect()
}

fn random_graphs_agree(gpu: &Gpu) {
    for seed in seeds(0..5) {
        let source = graphs::source(seed);
        let random = &mut Rng::with_seed(!seed);
        let setup = Setup { as_on_hardware: seed % 2 == 1, ..Setup::new() };
        let mut rigs = setup.both_ways(gpu, &source);
        let rect = (seed % 5 == 4).then(|| Rect::new(1, 1, 4, 5));
        // One texture for every frame, so that a plan that kept it would see it change.
        let mut image = gpu.upload([1, 1], &[0; 4]).unwrap();
        for (frame, turn) in turns(random).into_iter().enumerate() {
            let size = if rect.is_some() { [4, 5] } else { turn.size };
            if [image.texture().width(), image.texture().height()] == size {
                gpu.write(&image, &noise(random, size)).unwrap();
            } else {
                image = gpu.upload(size, &noise(random, size)).unwrap();
            }
            let mask = gpu.upload([3, 4], &noise(random, [3, 4])).unwrap();
            let [literal, optimized] = rigs.each_mut().map(|rig| {
                rig.resize(turn.size);
                let runner = &mut rig.runner;
                runner.set_output_rect(rect);
                runner.set_time_ms(turn.time);
                turn.uniforms.iter().for_each(|(name, value)| runner.set(name, value).unwrap());
                for (name, value) in &turn.options {
                    runner.set_option(name, &value.to_string()).unwrap();
                }
                if turn.resets {
                    runner.reset();
                }
                let inputs = [Some(&image), Some(&mask)];
                gpu.submit(|encoder| runner.render(encoder, &inputs, &rig.output)).unwrap();
                Picture::read(gpu, &rig.output)
            });
            if let Some(difference) = optimized.difference(&literal, TOLERANCE) {
                panic!("seed {seed}, frame {frame}: {difference}\n{turn:?}\n{source}");
            }
        }
    }
}

/// The CPU needs no pipelines, so it gets through many more graphs. It does not run the caches.
#[test]
fn random_graphs_agree_on_the_cpu() {
    for seed in seeds(100..120) {
        let source = graphs::source(seed);
        let random = &mut Rng::with_seed(!seed);
        let effects = [false, true].map(|optimize| compile(&source, optimize).effect);
        let mut evaluators = effects.each_ref().map(Evaluator::new);
        for (frame, turn) in turns(random).into_iter().enumerate() {
            let image = Image::from_rgba8(turn.size, &noise(random, turn.size));
            let mask = Image::from_rgba8([3, 4], &noise(random, [3, 4]));
            let [literal, optimized] = evaluators.each_mut().map(|evaluator| {
                evaluator.set_time(turn.time);
                for (name, value) in &turn.uniforms {
                    assert!(evaluator.set(name, value));
                }
                for &(name, value) in &turn.options {
                    assert!(evaluator.set(name, &[value.into()]));
                }
                if turn.resets {
                    evaluator.reset();
                }
                let image =
                    evaluator.render(&[Some(&image), Some(&mask)], turn.size, false).unwrap();
                Picture { size: turn.size, pixels: image.pixels }
            });
            if let Some(difference) = optimized.difference(&literal, LEVEL) {
                panic!("seed {seed}, frame {frame}: {difference}\n{turn:?}\n{source}");
            }
        }
    }
}

/// The random graphs hide a difference of one level, so this magnifies it.
fn merged_passes_round_as_their_textures_do(gpu: &Gpu) {
    let image = Picture::card(Rig::SIZE).upload(gpu);
    for format in ["rgba8", "r8", "rgba16f", "rg16f", "r32f"] {
        let source = format!(
            "#[format({format})] texture faint; #[format({format})] texture loud;
             {{ frag / 61.; }} -> faint {{ frag * 4. - 2.; }} -> loud
             {{ frag(faint) * 30. + frag(loud) * .25; }}"
        );
        let mut rigs = Rig::both_ways(gpu, &source);
        let [literal, optimized] = rigs.each_mut().map(|rig| rig.frame(&[&image]));
        optimized.assert_near(&literal, LEVEL);
        assert_eq!(rigs.map(|rig| rig.runner.stats().draws), [3, 1]);
    }
}

fn merged_passes_clamp_wherever_they_can_spill(gpu: &Gpu) {
    let image = gpu.upload(Rig::SIZE, &noise(&mut Rng::with_seed(3), Rig::SIZE)).unwrap();
    for color in [
        "frag * 1.7",
        "frag - frag.gbar",
        "vec4(npos - .5, abs(frag.rg - .9) * 1.5)",
        "mix(frag, frag.abgr, 1.9)",
        "vec4(dot(frag.rg, vec2(.9)), 1. - length(frag.rg), frag.b / (frag.a + .2), 1.)",
        "frag.r > .5 ? max(frag, 1.2) : min(-frag, .5)",
    ] {
        let source = format!("{{ {color}; }} {{ frag * .25 + .4; }}");
        let [literal, optimized] = Rig::both_ways(gpu, &source).map(|mut rig| rig.frame(&[&image]));
        optimized.assert_near(&literal, LEVEL);
    }
}

fn texels_are_the_same_loaded_or_sampled(gpu: &Gpu) {
    let random = &mut Rng::with_seed(7);
    for (edge, format) in [("clamp", "rgba8"), ("repeat", "rgba8"), ("mirror", "rgba16f")] {
        let source = format!(
            "#[edge({edge})] #[format({format})] texture 1;
             fn at(float x, float y) {{ return frag1(npos + vec2(x, y) / res); }}
             fn named_like_ours(vec2 my_tinsl_interpolated) {{ return my_tinsl_interpolated; }}
             {{ vec4(named_like_ours(frag.gb), frag.ar); }} -> 1
             {{ vec4(at(0., 0.).r, at(-1., 64.).g, at(9., -300.).b, (at(.5, 0.).a + at(1., 1.).a) * .5); }}"
        );
        let setup = |as_on_hardware| Setup { as_on_hardware, ..Setup::new() };
        let mut rigs = [true, false].map(|as_on_hardware| setup(as_on_hardware).rig(gpu, &source));
        for size in [[1, 1], [67, 131], [8191, 3], [2, 7919]] {
            let image = gpu.upload(size, &noise(random, size)).unwrap();
            let [loaded, sampled] = rigs.each_mut().map(|rig| {
                rig.resize(size);
                rig.frame(&[&image])
            });
            sampled.assert_near(&loaded, 0.0);
        }
    }
}
