//! Effects declared with `tinsl!`.

mod api;
mod conformance;
mod live;
mod names;
mod staging;
mod tokens;
mod uniforms;

use tinsl::headless::Gpu;
use tinsl::wgpu::TextureFormat;
use tinsl::{Effect, Inputs};

use crate::harness::Picture;

const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
const SIZE: [u32; 2] = [4, 4];

#[track_caller]
fn create<E: Effect>(gpu: &Gpu) -> E {
    E::new(&gpu.device, &gpu.queue, FORMAT).unwrap()
}

#[track_caller]
fn frame<E: Effect>(gpu: &Gpu, effect: &mut E, inputs: impl Inputs<E>) -> Picture {
    let output = gpu.target(SIZE, FORMAT).unwrap();
    gpu.submit(|encoder| effect.render(encoder, inputs, &output)).unwrap();
    Picture::read(gpu, &output)
}
