//! Times the benchmark programs against the same passes in librashader's wgpu runtime.
//!
//! The presets leave out the passes that nobody would write in one: plain copies, and the pass
//! that nothing reads.

#[path = "../../../benches/frames/race.rs"]
mod race;

use librashader::presets::ShaderFeatures;
use librashader::runtime::wgpu::{FilterChain, WgpuOutputView};
use librashader::runtime::{Size, Viewport};
use tinsl::headless::Gpu;
use tinsl::wgpu;
use tinsl_compiler::Options;

use crate::race::{Contender, FORMAT, FRAME_TIME, Track};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const SIZE: [u32; 2] = [1280, 720];

fn main() {
    let backends = wgpu::Backends::from_env().unwrap_or(wgpu::Backends::all()).iter();
    for gpu in backends.filter_map(|backend| Gpu::with_backends(backend).ok()) {
        let info = gpu.adapter.get_info();
        println!("\n## {:?}: {}\n", info.backend, info.name);
        println!("| Program | librashader ms | Tinsl ms | Speed-up |\n|---|---|---|---|");
        let track = Track::new(&gpu, SIZE);
        for name in ["bloom", "grade", "life", "trails", "paper"] {
            let path = format!("{ROOT}/../../benches/programs/{name}.tinsl");
            let effect = track.effect(&std::fs::read_to_string(path).unwrap(), &Options::default());
            let times =
                track.race(&mut [preset(&gpu, name, track.input.texture().clone()), effect]);
            println!(
                "| {name} | {:.2} | {:.2} | {:.2}x |",
                times[0],
                times[1],
                times[0] / times[1]
            );
        }
    }
}

fn preset(gpu: &Gpu, name: &str, input: wgpu::Texture) -> Contender {
    let path = format!("{ROOT}/presets/{name}.slangp");
    let mut chain =
        FilterChain::load_from_path(path, ShaderFeatures::NONE, &gpu.device, &gpu.queue, None)
            .unwrap();
    Box::new(move |encoder, output, time| {
        let output = WgpuOutputView::new_from_raw(output, Size::new(SIZE[0], SIZE[1]), FORMAT);
        let viewport = Viewport::new_render_target_sized_origin(output, None).unwrap();
        let frame = time.div_duration_f32(FRAME_TIME).round() as usize;
        chain.frame(&input, &viewport, encoder, frame, None).unwrap();
    })
}
