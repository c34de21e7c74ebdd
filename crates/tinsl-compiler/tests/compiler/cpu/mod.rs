//! What runs on the CPU: the evaluator, derived uniforms, hoisting and generated Rust.

mod derived;
mod evaluator;
mod hoisting;
mod rust;

use tinsl_compiler::eval::{Evaluator, Image};
use tinsl_compiler::graph::Effect;
use tinsl_compiler::source::{MemoryFiles, Source};
use tinsl_compiler::{Options, compile};

/// A valid effect, as written or after optimisation.
#[track_caller]
fn effect(text: &str, optimize: bool) -> Effect {
    let options = Options { optimize, ..Options::default() };
    let source = Source::inline("test.tinsl", text, "");
    let compilation = compile(source, &mut MemoryFiles::default(), &options);
    if let Some(error) = compilation.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        panic!("{}", error.render(&compilation.sources, false));
    }
    if optimize { compilation.planned.unwrap().effect } else { compilation.effect.unwrap() }
}

#[track_caller]
fn evaluator(text: &str) -> Evaluator {
    Evaluator::new(&effect(text, false))
}

/// Eight-bit values with no symmetry.
fn card(size @ [width, height]: [u32; 2]) -> Image {
    let bytes: Vec<u8> = (0..width * height * 4).map(|at| (at * 37 + at / 7) as u8).collect();
    Image::from_rgba8(size, &bytes)
}

/// The next frame, top row first, with a card as the input.
#[track_caller]
fn frame(evaluator: &mut Evaluator, size: [u32; 2]) -> Vec<[f32; 4]> {
    evaluator.render(&[Some(&card(size))], size, false).unwrap().pixels
}
