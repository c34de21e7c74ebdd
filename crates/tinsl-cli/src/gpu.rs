//! Runs an effect through wgpu.

use std::borrow::Cow;
use std::sync::Arc;

use tinsl_compiler::eval::Deriver;
use tinsl_media::{Image, Pixels};
use tinsl_plan::InputKind;
use tinsl_runtime::headless::Gpu;
use tinsl_runtime::wgpu::{TextureFormat, TextureView};
use tinsl_runtime::{Options, Runner};

use crate::engine::Engine;
use crate::failure::{Failure, Result};
use crate::program::Program;
use crate::scene::Frame;

pub struct GpuEngine<'a> {
    program: &'a Program,
    deriver: Deriver,
    gpu: Gpu,
    runner: Runner,
    /// What each input's texture holds.
    inputs: Vec<Option<(Arc<Image>, TextureView)>>,
    output: TextureView,
    size: [u32; 2],
    is_deep: bool,
}

impl<'a> GpuEngine<'a> {
    pub fn new(gpu: Gpu, program: &'a Program, size: [u32; 2], is_deep: bool) -> Result<Self> {
        check_size(&gpu, "the output", size)?;
        let target = |format| gpu.target(size, format);
        let output = if is_deep {
            // GL cannot draw to full floats.
            target(TextureFormat::Rgba32Float).or_else(|_| target(TextureFormat::Rgba16Float))?
        } else {
            target(TextureFormat::Rgba8Unorm)?
        };
        let format = output.texture().format();
        let plan = program.plan().clone();
        let inputs = vec![None; plan.inputs.len()];
        let mut runner = Runner::new(&gpu.device, &gpu.queue, plan, format, &Options::new())?;
        let deriver = Deriver::new(&program.planned.effect);
        runner.words_mut().copy_from_slice(&program.words);
        Ok(Self { program, deriver, gpu, runner, inputs, output, size, is_deep })
    }

    fn upload(&mut self, index: usize, image: &Arc<Image>) -> Result<()> {
        let held = &self.inputs[index];
        if held.as_ref().is_some_and(|(held, _)| Arc::ptr_eq(held, image)) {
            return Ok(());
        }
        let input = &self.runner.plan().inputs[index];
        check_size(&self.gpu, &format!("the input `{}`", input.name), image.size())?;
        let (format, bytes) = texels(image, input.kind);
        let reusable = held.as_ref().filter(|(held, view)| {
            held.size() == image.size() && view.texture().format() == format
        });
        let view = match reusable {
            Some((_, view)) => self.gpu.write(view, &bytes).map(|()| view.clone()),
            None => self.gpu.upload_as(image.size(), format, &bytes),
        };
        let view = view.map_err(|error| {
            Failure::from(error).during(&format!("cannot use the input `{}`", input.name))
        })?;
        self.inputs[index] = Some((Arc::clone(image), view));
        Ok(())
    }
}

impl Engine for GpuEngine<'_> {
    fn draw(&mut self, frame: &Frame) -> Result<()> {
        for (index, image) in frame.images.iter().enumerate() {
            if let Some(image) = image {
                self.upload(index, image)?;
            }
        }
        frame.write_uniforms(self.runner.words_mut());
        let derived = self.deriver.derive(self.runner.words_mut(), frame.time_ms, self.size);
        derived.map_err(|diagnostic| self.program.report(&diagnostic))?;
        self.runner.set_time_ms(frame.time_ms);
        let views: Vec<_> = self.inputs.iter().map(|held| Some(&held.as_ref()?.1)).collect();
        self.gpu.submit(|encoder| self.runner.render(encoder, &views, &self.output))?;
        self.gpu.wait();
        Ok(())
    }

    fn read(&mut self) -> Result<Image> {
        let pixels = if self.is_deep {
            Pixels::Linear(self.gpu.read_f32(&self.output)?)
        } else {
            Pixels::Rgba8(self.gpu.read(&self.output)?)
        };
        Ok(Image::new(self.size, pixels))
    }
}

/// The runtime's own message advises a programmer to raise a limit that is already at its highest.
fn check_size(gpu: &Gpu, what: &str, [width, height]: [u32; 2]) -> Result<()> {
    let limit = gpu.device.limits().max_texture_dimension_2d;
    if width.max(height) > limit {
        let message = format!("{what} is {width}x{height}, but this device allows {limit} a side");
        return Err(Failure::fault(message).help("make it smaller, or render with `--cpu`"));
    }
    Ok(())
}

/// Float textures hold linear light, so 16-bit colours are decoded; data and depth never are.
fn texels(image: &Image, kind: InputKind) -> (TextureFormat, Cow<'_, [u8]>) {
    let every = |step: usize, floats: &[f32]| {
        floats.iter().step_by(step).flat_map(|value| value.to_ne_bytes()).collect()
    };
    match (image.pixels(), kind) {
        (_, InputKind::Depth) => (TextureFormat::R32Float, every(4, &image.to_data())),
        (Pixels::Rgba8(bytes), _) => (TextureFormat::Rgba8Unorm, Cow::Borrowed(bytes)),
        (_, InputKind::Color) => (TextureFormat::Rgba32Float, every(1, &image.to_linear())),
        _ => (TextureFormat::Rgba32Float, every(1, &image.to_data())),
    }
}
