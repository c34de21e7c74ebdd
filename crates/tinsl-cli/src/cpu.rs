//! Runs an effect on the evaluator.

use std::sync::Arc;

use tinsl_compiler::diagnostic::Diagnostic;
use tinsl_compiler::eval::{self, Evaluator, Visit};
use tinsl_media::{Image, Pixels};
use tinsl_plan::InputKind;

use crate::engine::Engine;
use crate::failure::{Failure, Result};
use crate::program::Program;
use crate::scene::Frame;

pub struct CpuEngine<'a> {
    program: &'a Program,
    evaluator: Evaluator,
    /// Each input, and its pixels as floats.
    inputs: Vec<Option<(Arc<Image>, eval::Image)>>,
    output: Option<eval::Image>,
    size: [u32; 2],
    is_deep: bool,
}

impl<'a> CpuEngine<'a> {
    pub fn new(program: &'a Program, size: [u32; 2], is_deep: bool) -> Self {
        let mut evaluator = Evaluator::new(&program.effect);
        // The plan's block may be longer, by the uniforms that were hoisted.
        for (word, &bits) in evaluator.block_mut().iter_mut().zip(&program.words) {
            *word = bits;
        }
        let inputs = vec![None; program.plan().inputs.len()];
        Self { program, evaluator, inputs, output: None, size, is_deep }
    }

    /// Runs one frame, and tells what happened at a pixel.
    pub fn probe(&mut self, frame: &Frame, pixel: [u32; 2]) -> Result<Vec<Visit>> {
        let size = self.size;
        self.run(frame, |evaluator, inputs| evaluator.probe(inputs, size, pixel))
    }

    fn run<T>(
        &mut self,
        frame: &Frame,
        render: impl FnOnce(
            &mut Evaluator,
            &[Option<&eval::Image>],
        ) -> std::result::Result<T, Diagnostic>,
    ) -> Result<T> {
        let inputs = self.inputs.iter_mut().zip(&self.program.plan().inputs);
        for ((held, input), image) in inputs.zip(&frame.images) {
            let Some(image) = image else { continue };
            if !held.as_ref().is_some_and(|(held, _)| Arc::ptr_eq(held, image)) {
                *held = Some((Arc::clone(image), floats(image, input.kind)));
            }
        }
        frame.write_uniforms(self.evaluator.block_mut());
        self.evaluator.set_time(frame.time_ms);
        let inputs: Vec<_> = self.inputs.iter().map(|held| Some(&held.as_ref()?.1)).collect();
        render(&mut self.evaluator, &inputs).map_err(|diagnostic| self.program.report(&diagnostic))
    }
}

impl Engine for CpuEngine<'_> {
    fn draw(&mut self, frame: &Frame) -> Result<()> {
        let (size, is_deep) = (self.size, self.is_deep);
        self.output = None;
        let output =
            self.run(frame, |evaluator, inputs| evaluator.render(inputs, size, is_deep))?;
        self.output = Some(output);
        Ok(())
    }

    fn read(&mut self) -> Result<Image> {
        let output = self.output.as_ref().ok_or_else(|| Failure::fault("no frame was drawn"))?;
        let pixels = if self.is_deep {
            Pixels::Linear(output.pixels.as_flattened().to_vec())
        } else {
            Pixels::Rgba8(output.to_rgba8())
        };
        Ok(Image::new(self.size, pixels))
    }
}

fn floats(image: &Image, kind: InputKind) -> eval::Image {
    let is_linear = kind == InputKind::Color && matches!(image.pixels(), Pixels::Linear(_));
    eval::Image { size: image.size(), pixels: image.to_data().as_chunks().0.to_vec(), is_linear }
}
