//! Tinsl in a renderer: a lit 3D scene goes to an HDR target with depth, and one effect adds fog,
//! bloom and tone mapping.
//!
//! `cargo run --release --example scene` opens a window; add `-- scene.png` to write a picture.

#[path = "../common/screen.rs"]
mod screen;
mod world;

use std::path::Path;
use std::time::Instant;

use screen::{App, Outcome};
use tinsl::headless::Gpu;
use tinsl::wgpu;
use world::World;

tinsl::tinsl! {
    /// All that happens between the lit scene and the screen.
    effect Post {
        #![space(linear)]

        #[depth] input scene_depth;

        /// The distance to the camera's near plane.
        uniform float near;
        #[color] uniform vec3 fog_color = "#2c4260";
        #[range(0., .2)] uniform float fog_density = .045;
        #[range(0., 1.)] uniform float glow = .12;
        #[range(0., 4.)] uniform float exposure = 1.;

        #[scale(.5)] texture mip1;
        #[scale(.25)] texture mip2;
        #[scale(.125)] texture mip3;
        #[scale(.0625)] texture mip4;
        #[scale(.03125)] texture mip5;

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

        // Krzysztof Narkowicz's fit to the ACES curve.
        fn tone_map(vec3 c) { return c * (2.51 * c + .03) / (c * (2.43 * c + .59) + .14); }

        {
            // Depth is reversed: 1 at the near plane, and 0 infinitely far away.
            metres := near / max(frag(scene_depth).r, 1e-6);
            mix(vec4(fog_color, 1.), frag, exp(-metres * fog_density));
        }
        { max(frag - 1., 0.); } -> mip1
        { @down(mip1, mip2); @down(mip2, mip3); @down(mip3, mip4); @down(mip4, mip5); }
        { @up(mip5, mip4); @up(mip4, mip3); @up(mip3, mip2); @up(mip2, mip1); }
        { vec4(tone_map((frag.rgb + blur(mip1).rgb * glow) * exposure), 1.); }
    }
}

struct Renderer {
    world: World,
    post: Post,
    start: Instant,
}

impl App for Renderer {
    fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
    ) -> Outcome<Self> {
        let mut post = Post::new(device, queue, format)?;
        post.set_near(world::NEAR);
        Ok(Self { world: World::new(device, queue), post, start: Instant::now() })
    }

    fn draw(&mut self, encoder: &mut wgpu::CommandEncoder, output: &wgpu::TextureView) -> Outcome {
        // Inputs may have any size. At twice the output's, the scene's edges come out smooth.
        let size = [output.texture().width() * 2, output.texture().height() * 2];
        let frame = self.world.draw(encoder, size, self.start.elapsed());
        let inputs = PostInputs { image: &frame.color, scene_depth: &frame.depth };
        Ok(self.post.render(encoder, inputs, output)?)
    }
}

fn main() -> Outcome {
    match std::env::args_os().nth(1) {
        Some(path) => write_picture(path.as_ref()),
        None => screen::run::<Renderer>("Tinsl scene"),
    }
}

fn write_picture(path: &Path) -> Outcome {
    let (width, height, format) = (1280, 720, wgpu::TextureFormat::Rgba8UnormSrgb);
    let gpu = Gpu::new()?;
    let output = gpu.target([width, height], format)?;
    let mut renderer = Renderer::new(&gpu.device, &gpu.queue, format)?;
    gpu.submit(|encoder| renderer.draw(encoder, &output))?;
    image::save_buffer(path, &gpu.read(&output)?, width, height, image::ColorType::Rgba8)?;
    println!("Wrote {}", std::path::absolute(path)?.display());
    Ok(())
}
