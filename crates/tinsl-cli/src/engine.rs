//! What runs an effect for `render`.

use tinsl_media::Image;
use tinsl_runtime::headless::Gpu;

use crate::failure::Result;
use crate::gpu::GpuEngine;
use crate::program::Program;
use crate::scene::Frame;

/// An effect with its textures, ready for frames.
pub trait Engine {
    /// Runs one frame, to its end.
    fn draw(&mut self, frame: &Frame) -> Result<()>;

    /// The output of the last frame.
    fn read(&mut self) -> Result<Image>;
}

/// The output is in linear light if `is_deep`, and otherwise in encoded bytes.
pub fn start(program: &Program, size: [u32; 2], is_deep: bool) -> Result<Box<dyn Engine + '_>> {
    Ok(Box::new(GpuEngine::new(Gpu::new()?, program, size, is_deep)?))
}
