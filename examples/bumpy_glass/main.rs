//! Bumpy glass, woven from three overlapping features with no conversion written by hand.
//!
//! `cargo run --release --example bumpy_glass [IMAGE]`
//!
//! `tinsl explain examples/bumpy_glass/glass.tinsl` lists the conversions that the compiler adds.

use std::error::Error;

use tinsl::headless::Gpu;
use tinsl::wgpu::TextureFormat;

tinsl::tinsl! {
    effect Glass = "examples/bumpy_glass/glass.tinsl";
    effect Night = "examples/common/night.tinsl";
}

fn main() -> Result<(), Box<dyn Error>> {
    let gpu = Gpu::new()?;
    let format = TextureFormat::Rgba8UnormSrgb;
    let input = match std::env::args_os().nth(1) {
        Some(path) => {
            let image =
                image::open(&path).map_err(|error| format!("{}: {error}", path.display()))?;
            gpu.upload([image.width(), image.height()], &image.into_rgba8())?
        }
        None => {
            let scene = gpu.target([1280, 720], format)?;
            let mut night = Night::new(&gpu.device, &gpu.queue, format)?;
            gpu.submit(|encoder| night.render(encoder, (), &scene))?;
            scene
        }
    };

    let (width, height) = (input.texture().width(), input.texture().height());
    let output = gpu.target([width, height], format)?;
    let mut glass = Glass::new(&gpu.device, &gpu.queue, format)?;
    gpu.submit(|encoder| glass.render(encoder, &input, &output))?;

    let name = "bumpy_glass.png";
    image::save_buffer(name, &gpu.read(&output)?, width, height, image::ColorType::Rgba8)?;
    println!("Wrote {}", std::path::absolute(name)?.display());
    Ok(())
}
