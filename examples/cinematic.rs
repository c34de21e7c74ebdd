//! HDR bloom, tone mapping, antialiasing and grain, all from the standard library.
//!
//! `cargo run --release --example cinematic`

use std::error::Error;

use tinsl::headless::Gpu;
use tinsl::wgpu::TextureFormat;

tinsl::tinsl! {
    /// All that stands between an HDR frame and the screen.
    effect Cinematic {
        #![space(linear)]
        import std::edge;
        import std::light;
        import std::style;
        import std::tonemap;

        #[range(0., 4.)] uniform float glow = 1.2;
        {
            @light::bloom(amount: glow);
            tonemap::agx();
            @edge::fxaa();
            style::grain();
        }
    }

    effect Night = "examples/common/night.tinsl";
}

const SIZE: [u32; 2] = [1280, 720];

fn main() -> Result<(), Box<dyn Error>> {
    let gpu = Gpu::new()?;
    let (hdr, screen) = (TextureFormat::Rgba16Float, TextureFormat::Rgba8UnormSrgb);
    let mut night = Night::new(&gpu.device, &gpu.queue, hdr)?;
    let mut cinematic = Cinematic::new(&gpu.device, &gpu.queue, screen)?;

    let (scene, output) = (gpu.target(SIZE, hdr)?, gpu.target(SIZE, screen)?);
    gpu.submit(|encoder| {
        night.render(encoder, (), &scene)?;
        cinematic.render(encoder, &scene, &output)
    })?;

    let name = "cinematic.png";
    image::save_buffer(name, &gpu.read(&output)?, SIZE[0], SIZE[1], image::ColorType::Rgba8)?;
    println!("Wrote {}", std::path::absolute(name)?.display());
    Ok(())
}
