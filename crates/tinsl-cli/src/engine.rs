//! What runs an effect for `render`.

use tinsl_media::Image;
use tinsl_runtime::Error;
use tinsl_runtime::headless::Gpu;

use crate::cpu::CpuEngine;
use crate::failure::Result;
use crate::gpu::GpuEngine;
use crate::program::Program;
use crate::scene::Frame;
use crate::terminal;

/// An effect with its textures, ready for frames.
pub trait Engine {
    /// Runs one frame, to its end.
    fn draw(&mut self, frame: &Frame) -> Result<()>;

    /// The output of the last frame.
    fn read(&mut self) -> Result<Image>;
}

/// The output is in linear light if `is_deep`, and otherwise in encoded bytes.
pub fn start(
    program: &Program,
    size: [u32; 2],
    is_deep: bool,
    on_cpu: bool,
) -> Result<Box<dyn Engine + '_>> {
    if !on_cpu {
        match Gpu::new() {
            Ok(gpu) => return Ok(Box::new(GpuEngine::new(gpu, program, size, is_deep)?)),
            Err(error @ Error::NoAdapter { .. }) => {
                terminal::warn(&format!("rendering on the CPU, because {error}"));
            }
            Err(error) => return Err(error.into()),
        }
    }
    Ok(Box::new(CpuEngine::new(program, size, is_deep)))
}
