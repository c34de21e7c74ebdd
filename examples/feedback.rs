//! Textures keep their contents from frame to frame, so an effect can paint on its own past.
//!
//! `cargo run --release --example feedback`

use std::error::Error;
use std::time::Duration;

use tinsl::headless::Gpu;
use tinsl::wgpu::TextureFormat;

tinsl::tinsl! {
    /// Sparks that leave trails, which drift outwards and fade.
    effect Trails {
        #![space(linear)]

        /// How much of a trail is left after each frame.
        #[range(0., 1.)] uniform float persistence = .982;

        texture trail;

        fn spark(float index, float seconds) {
            angle := seconds * 1.3 + index * 6.2832 / 7.;
            return vec2(cos(angle), sin(angle)) * (.15 + .07 * sin(seconds * 5. + index * 1.8));
        }

        fn sparks() {
            here := (pos - res / 2.) / res.y;
            mut light := vec3(0.);
            for (float index = 0.; index < 7.; index++) {
                color := .52 + .48 * cos(index * .9 + vec3(0., 2.1, 4.2));
                light += color * color * smoothstep(.013, 0., distance(here, spark(index, time / 1000.)));
            }
            return light;
        }

        // Last frame's picture, a little larger and dimmer, under this frame's sparks.
        trail -> { vec4(frag(mix(npos, vec2(.5), .009)).rgb * persistence + sparks() * 3., 1.); } -> trail
        { vec4(1. - exp(-frag(trail).rgb), 1.); }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let (width, height, format) = (640, 360, TextureFormat::Rgba8UnormSrgb);
    let gpu = Gpu::new()?;
    let output = gpu.target([width, height], format)?;
    let mut trails = Trails::new(&gpu.device, &gpu.queue, format)?;

    for frame in 0..180 {
        trails.set_time(Duration::from_secs(frame) / 60);
        gpu.submit(|encoder| trails.render(encoder, (), &output))?;
    }

    let path = std::path::absolute("feedback.png")?;
    image::save_buffer(&path, &gpu.read(&output)?, width, height, image::ColorType::Rgba8)?;
    println!("Wrote {}", path.display());
    Ok(())
}
