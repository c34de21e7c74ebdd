//! Shows that memory and wgpu's object counts stay flat over many resizes and frames.
//!
//! `cargo bench --bench soak`

use std::error::Error;

use tinsl::headless::Gpu;
use tinsl::wgpu::{self, TextureFormat};

const RESIZES: u32 = 1_000;
const FRAMES: u32 = 100_000;
const SIZE: [u32; 2] = [32, 18];
const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
/// Allocators keep some of what they are given back.
const SLACK_KIB: u64 = 4096;

tinsl::tinsl! {
    /// A little of all that holds on to something: `once`, a scaled texture, feedback, a uniform.
    effect Soak {
        uniform float gain;
        #[scale(.5)] texture small;
        once { vec4(npos, 0., 1.); } -> 2
        { frag * gain + frag2(npos + .1); } -> small
        { mix(frag1(npos + .01), frag(small), fract(time)); } -> 1
    }
}

#[derive(Debug, PartialEq)]
struct Counts {
    textures: isize,
    views: isize,
    buffers: isize,
    bind_groups: isize,
    pipelines: isize,
}

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo test --benches` also runs this program, and does not pass the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let gpu = Gpu::new()?;
    let adapter = gpu.adapter.get_info();
    println!("{} on {:?}", adapter.name, adapter.backend);
    let mut effect = Soak::new(&gpu.device, &gpu.queue, FORMAT)?;
    assert!(counts(&gpu).pipelines > 0, "wgpu was built without its `counters` feature");
    let mut render = |step: u32, input: &wgpu::TextureView, output: &wgpu::TextureView| {
        effect.set_gain((step % 7) as f32);
        effect.set_time(std::time::Duration::from_micros(step.into()));
        gpu.submit(|encoder| effect.render(encoder, input, output))?;
        // A swap chain holds a host back in the same way.
        if step.is_multiple_of(3) {
            gpu.wait();
        }
        Ok(())
    };

    soak(&gpu, "resizes", RESIZES, |step| {
        let size = [SIZE[0] + step * 37 % 200, SIZE[1] + step * 53 % 100];
        render(step, &gpu.target(size, FORMAT)?, &gpu.target(size, FORMAT)?)
    })?;
    let (input, output) = (gpu.target(SIZE, FORMAT)?, gpu.target(SIZE, FORMAT)?);
    soak(&gpu, "frames", FRAMES, |step| render(step, &input, &output))?;
    let new_view = |view: &wgpu::TextureView| view.texture().create_view(&Default::default());
    soak(&gpu, "frames with new views", FRAMES / 10, |step| {
        render(step, &new_view(&input), &new_view(&output))
    })
}

/// Takes a reading after each fifth of the steps, and fails if the last is above the first.
fn soak(
    gpu: &Gpu,
    name: &str,
    steps: u32,
    mut step: impl FnMut(u32) -> Result<(), tinsl::Error>,
) -> Result<(), Box<dyn Error>> {
    let mut readings = Vec::new();
    for done in 1..=steps {
        step(done)?;
        if done.is_multiple_of(steps / 5) {
            let (counts, resident) = (counts(gpu), resident_kib());
            let memory = resident.map_or("memory unknown".to_owned(), |kib| format!("{kib} KiB"));
            println!("{done:>7} {name}: {memory}, {counts:?}");
            readings.push((counts, resident));
        }
    }
    let (first, last) = (&readings[0], &readings[readings.len() - 1]);
    if first.0 != last.0 || last.1 > first.1.map(|kib| kib + SLACK_KIB) {
        return Err(format!("{name} are not flat").into());
    }
    Ok(())
}

fn counts(gpu: &Gpu) -> Counts {
    gpu.wait();
    let live = gpu.device.get_internal_counters().hal;
    Counts {
        textures: live.textures.read(),
        views: live.texture_views.read(),
        buffers: live.buffers.read(),
        bind_groups: live.bind_groups.read(),
        pipelines: live.render_pipelines.read(),
    }
}

/// The process's memory, which under a software rasteriser includes its textures. Linux only.
fn resident_kib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    line.split_whitespace().next()?.parse().ok()
}
