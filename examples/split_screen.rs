//! One effect draws two players' views to the halves of one output, each with its own uniforms.
//!
//! `cargo run --release --example split_screen`

use std::error::Error;

use tinsl::Rect;
use tinsl::headless::Gpu;
use tinsl::wgpu::TextureFormat;

tinsl::tinsl! {
    /// What a player sees. `npos` and `res` are those of the player's own rectangle.
    effect Eyes {
        #![space(linear)]

        /// Blurs the view, and closes it in with red.
        #[range(0., 1.)] uniform float damage;

        fn dizzy() {
            mut sum := vec3(0.);
            for (float tap = 0.; tap < 24.; tap++) {
                sum += frag(mix(npos, vec2(.5), damage * tap * .006)).rgb;
            }
            return sum / 24.;
        }

        {
            rim := smoothstep(.25, .8, distance(npos, vec2(.5)));
            vec4(mix(1. - exp(-1.5 * dizzy()), vec3(.3, 0., .005), rim * rim * damage), 1.);
        }
    }

    effect Night = "examples/common/night.tinsl";
}

fn main() -> Result<(), Box<dyn Error>> {
    let (width, height, gap, format) = (1280, 540, 8, TextureFormat::Rgba8UnormSrgb);
    let half = (width - gap) / 2;
    let gpu = Gpu::new()?;
    let output = gpu.target([width, height], format)?;
    let scene = gpu.target([half, height], TextureFormat::Rgba16Float)?;
    let mut night = Night::new(&gpu.device, &gpu.queue, TextureFormat::Rgba16Float)?;
    // An effect with feedback would need an instance for each player, as each has its own past.
    let mut eyes = Eyes::new(&gpu.device, &gpu.queue, format)?;

    gpu.submit(|encoder| {
        for (left, orbit, damage) in [(0, 0.7, 0.0), (half + gap, -0.7, 1.0)] {
            night.set_orbit(orbit);
            night.render(encoder, (), &scene)?;
            eyes.set_damage(damage);
            eyes.runner_mut().set_output_rect(Some(Rect::new(left, 0, half, height)));
            eyes.render(encoder, &scene, &output)?;
        }
        Ok::<_, tinsl::Error>(())
    })?;

    let path = std::path::absolute("split_screen.png")?;
    image::save_buffer(&path, &gpu.read(&output)?, width, height, image::ColorType::Rgba8)?;
    println!("Wrote {}", path.display());
    Ok(())
}
