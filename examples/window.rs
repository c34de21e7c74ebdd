//! An effect in a window that can be resized. Move the pointer to paint; press a key to wipe.
//!
//! `cargo run --release --example window`

#[path = "common/screen.rs"]
mod screen;

use std::time::Instant;

use screen::Outcome;
use tinsl::wgpu;
use winit::event::WindowEvent;
use winit::window::Window;

tinsl::tinsl! {
    /// Ink that swirls away from the pointer.
    effect Ink {
        #![space(linear)]

        /// Where the ink comes from, as `npos` counts.
        uniform vec2 pointer = vec2(.5);

        texture ink;

        def seconds time / 1000.
        def aspect res / res.y

        fn current(vec2 at) {
            return sin(at.yx * 7. + seconds * vec2(.7, -.5)) + .5 * sin(at.yx * 17. - seconds);
        }

        ink -> {
            color := .52 + .48 * cos(seconds * 1.5 + vec3(0., 2.1, 4.2));
            drop := smoothstep(.06, .03, length((npos - pointer) * aspect));
            mix(frag(npos - current(npos * aspect) / aspect * .004) * .996, vec4(color * color, 1.), drop);
        } -> ink

        {
            paper := mix("midnightblue", "black", length(npos - .5));
            vec4(paper * (1. - frag(ink).a) + frag(ink).rgb, 1.);
        }
    }
}

struct Painting {
    ink: Ink,
    start: Instant,
}

impl screen::App for Painting {
    fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
    ) -> Outcome<Self> {
        Ok(Self { ink: Ink::new(device, queue, format)?, start: Instant::now() })
    }

    // The effect takes its size from `output`, so a resize needs no code.
    fn draw(&mut self, encoder: &mut wgpu::CommandEncoder, output: &wgpu::TextureView) -> Outcome {
        // With the `live` feature, edits to the effect above show as soon as this file is saved.
        if let Some(news) = self.ink.reload() {
            eprintln!("{news}");
        }
        self.ink.set_time(self.start.elapsed());
        Ok(self.ink.render(encoder, (), output)?)
    }

    fn handle(&mut self, event: &WindowEvent, window: &Window) {
        match event {
            WindowEvent::CursorMoved { position, .. } => {
                let (at, size) = (position.cast::<f32>(), window.inner_size().cast::<f32>());
                self.ink.set_pointer([at.x / size.width, 1.0 - at.y / size.height]);
            }
            WindowEvent::KeyboardInput { .. } => self.ink.reset(),
            _ => {}
        }
    }
}

fn main() -> Outcome {
    screen::run::<Painting>("Tinsl ink")
}
