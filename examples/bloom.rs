//! HDR bloom on a built-in scene, or on an image of yours.
//!
//! `cargo run --release --example bloom [IMAGE]`

use std::error::Error;
use std::path::Path;

use image::ImageDecoder;
use tinsl::headless::Gpu;
use tinsl::wgpu::{TextureFormat, TextureView};

tinsl::tinsl! {
    /// Bright light bleeds into the dark around it.
    effect Bloom {
        #![space(linear)]

        /// Only light brighter than this glows.
        #[range(0., 4.)] uniform float threshold = 1.;
        #[range(0., 2.)] uniform float strength = .3;

        #[scale(.5)] texture mip1;
        #[scale(.25)] texture mip2;
        #[scale(.125)] texture mip3;
        #[scale(.0625)] texture mip4;
        #[scale(.03125)] texture mip5;
        #[scale(.015625)] texture mip6;

        fn blur(texture source) {
            mut sum := vec4(0.);
            for (float y = -1.; y <= 1.; y++) {
                for (float x = -1.; x <= 1.; x++) {
                    weight := (2. - abs(x)) * (2. - abs(y)) / 16.;
                    sum += weight * frag(source, npos + vec2(x, y) / res(source));
                }
            }
            return sum;
        }

        pr down(texture from, texture to) { { blur(from); } -> to }
        pr up(texture from, texture to) { { frag(to) + blur(from); } -> to }

        // Halve the highlights again and again, then add each level to the one above.
        { max(frag - threshold, 0.); } -> mip1
        { @down(mip1, mip2); @down(mip2, mip3); @down(mip3, mip4); @down(mip4, mip5); @down(mip5, mip6); }
        { @up(mip6, mip5); @up(mip5, mip4); @up(mip4, mip3); @up(mip3, mip2); @up(mip2, mip1); }
        {
            light := max(frag.rgb + blur(mip1).rgb * strength, 0.);
            // Roll off towards white, where a screen would clip.
            vec4(light / pow(1. + light * light * light, vec3(1. / 3.)), frag.a);
        }
    }

    effect Night = "examples/common/night.tinsl";
}

fn main() -> Result<(), Box<dyn Error>> {
    let gpu = Gpu::new()?;
    let format = TextureFormat::Rgba8UnormSrgb;
    let mut bloom = Bloom::new(&gpu.device, &gpu.queue, format)?;

    let input = match std::env::args_os().nth(1) {
        Some(path) => {
            // Nothing in a photograph is brighter than white.
            bloom.set_threshold(0.5);
            load(&gpu, path.as_ref()).map_err(|error| format!("{}: {error}", path.display()))?
        }
        None => night(&gpu)?,
    };

    let (width, height) = (input.texture().width(), input.texture().height());
    let output = gpu.target([width, height], format)?;
    for (name, strength) in [("bloom.png", bloom.uniforms().strength), ("bloom-off.png", 0.0)] {
        bloom.set_strength(strength);
        gpu.submit(|encoder| bloom.render(encoder, &input, &output))?;
        image::save_buffer(name, &gpu.read(&output)?, width, height, image::ColorType::Rgba8)?;
        println!("Wrote {}", std::path::absolute(name)?.display());
    }
    Ok(())
}

fn night(gpu: &Gpu) -> Result<TextureView, tinsl::Error> {
    let scene = gpu.target([1280, 720], TextureFormat::Rgba16Float)?;
    let mut night = Night::new(&gpu.device, &gpu.queue, TextureFormat::Rgba16Float)?;
    gpu.submit(|encoder| night.render(encoder, (), &scene))?;
    Ok(scene)
}

fn load(gpu: &Gpu, path: &Path) -> Result<TextureView, Box<dyn Error>> {
    let mut decoder = image::ImageReader::open(path)?.with_guessed_format()?.into_decoder()?;
    let orientation = decoder.orientation()?;
    let mut image = image::DynamicImage::from_decoder(decoder)?;
    image.apply_orientation(orientation);
    let size = [image.width(), image.height()];
    Ok(match image.color() {
        image::ColorType::Rgb32F | image::ColorType::Rgba32F => {
            gpu.upload_f32(size, &image.into_rgba32f())?
        }
        _ => gpu.upload(size, &image.into_rgba8())?,
    })
}
