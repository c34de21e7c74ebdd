//! Compares frame times fairly, for `bench` and `explore`.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tinsl_media::Image;
use tinsl_runtime::headless::Gpu;

use crate::engine::Engine;
use crate::failure::Result;
use crate::gpu::GpuEngine;
use crate::program::Program;
use crate::scene::{Frame, checked_size};
use crate::terminal;

/// Untimed frames, in which pipelines are built, `once` blocks run and textures are made.
const WARM_UP: u32 = 3;
/// With no number of frames given, each program gets about this long, within `AUTOMATIC_FRAMES`.
const AUTOMATIC_TIME: Duration = Duration::from_secs(1);
const AUTOMATIC_FRAMES: (u32, u32) = (9, 200);
const FRAME_MS: f32 = 1000.0 / 60.0;

/// From recording a frame to the end of its work on the device.
pub struct Timing {
    pub median_ms: f64,
    pub frames: u32,
}

/// Times programs on test cards, a frame of each in turn, so that a change in load meets them all.
pub fn interleave(
    gpu: &Gpu,
    programs: &[&Program],
    size: [u32; 2],
    frames: Option<u32>,
) -> Result<Vec<Timing>> {
    let size = checked_size(size)?;
    let engines = programs.iter().map(|program| GpuEngine::new(gpu.clone(), program, size, false));
    let mut engines = engines.collect::<Result<Vec<_>>>()?;
    let card = Arc::new(Image::test_card(size));
    let mut inputs: Vec<_> =
        programs.iter().map(|p| Frame::of_test_cards(p.plan(), &card)).collect();
    let mut time = |index: usize| -> Result<Duration> {
        inputs[index].time_ms += FRAME_MS;
        let start = Instant::now();
        engines[index].draw(&inputs[index])?;
        Ok(start.elapsed())
    };

    let count = programs.len();
    let mut round = Duration::ZERO;
    let bar = terminal::progress(Some(count as u64), "warmed up");
    for index in 0..count {
        for _ in 1..WARM_UP {
            time(index)?;
        }
        round += time(index)?;
        bar.inc(1);
    }
    drop(bar);

    let affordable = (AUTOMATIC_TIME * count as u32).div_duration_f64(round) as u32;
    let frames = frames.unwrap_or(affordable.clamp(AUTOMATIC_FRAMES.0, AUTOMATIC_FRAMES.1));
    let mut samples = vec![Vec::new(); count];
    let bar = terminal::progress(Some(u64::from(frames) * count as u64), "frames");
    for round in 0..frames as usize {
        // Taking turns to go first evens out what one program leaves in the caches for the next.
        for index in (0..count).map(|turn| (turn + round) % count) {
            samples[index].push(time(index)?);
            bar.inc(1);
        }
    }
    let summarize = |mut times: Vec<Duration>| {
        times.sort_unstable();
        Timing { median_ms: times[times.len() / 2].as_secs_f64() * 1000.0, frames }
    };
    Ok(samples.into_iter().map(summarize).collect())
}

/// The device and the API, to print beside any time.
pub fn describe_adapter(gpu: &Gpu) -> String {
    let info = gpu.adapter.get_info();
    format!("{} ({:?})", info.name, info.backend)
}
