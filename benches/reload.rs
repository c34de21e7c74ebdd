//! The time from saving an edit to one pass of eight, to the first finished frame that shows it.
//!
//! Run `cargo bench --bench reload --profile dev`: effects are mostly edited in debug builds.
//! `WGPU_BACKEND` chooses the back end.

use std::error::Error;
use std::time::{Duration, Instant, SystemTime};
use std::{fs, thread};

use tinsl::__private::{Origin, poll};
use tinsl::headless::Gpu;
use tinsl::wgpu::TextureFormat;
use tinsl::{Effect, Reload};

tinsl::tinsl! {
    effect Eight = "tests/gpu/macros/effects/eight_passes.tinsl";
}

const SOURCE: &str = include_str!("../tests/gpu/macros/effects/eight_passes.tinsl");
const SIZE: [u32; 2] = [640, 360];
const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
const EDITS: u32 = 21;
const IDLE_CALLS: u32 = 100_000;

fn main() -> Result<(), Box<dyn Error>> {
    let gpu = Gpu::new()?;
    let (input, output) = (gpu.target(SIZE, FORMAT)?, gpu.target(SIZE, FORMAT)?);
    let mut effect = Eight::new(&gpu.device, &gpu.queue, FORMAT)?;
    let draw = |effect: &mut Eight| {
        gpu.submit(|encoder| effect.render(encoder, &input, &output)).map(|()| gpu.wait())
    };

    // This is `reload`, watching a copy of the source.
    let folder = tempfile::tempdir()?;
    let origin = Origin { folder: folder.path().display().to_string().leak(), ..Eight::__ORIGIN };
    let path = folder.path().join("tests/gpu/macros/effects/eight_passes.tinsl");
    path.parent().map(fs::create_dir_all).transpose()?;
    fs::write(&path, SOURCE)?;
    let reload = |effect: &mut Eight| poll(effect.__instance_mut(), origin, Eight::PLAN);
    draw(&mut effect)?;

    let start = Instant::now();
    assert!((0..IDLE_CALLS).all(|_| reload(&mut effect).is_none()));
    let idle = start.elapsed() / IDLE_CALLS;

    // Numbers that no earlier run used, so that the driver's cache cannot help.
    let mut numbers = fastrand::Rng::with_seed(SystemTime::UNIX_EPOCH.elapsed()?.as_secs());
    let (mut to_applied, mut to_frame, mut steady) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..EDITS {
        thread::sleep(Duration::from_millis(numbers.u64(50..70)));
        let saved = Instant::now();
        fs::write(&path, SOURCE.replace("1.000", &format!("{:.6}", 0.5 + numbers.f32())))?;
        loop {
            match reload(&mut effect) {
                None => thread::sleep(Duration::from_micros(500)),
                Some(Reload::Applied { pipelines_built: 1, .. }) => break,
                Some(other) => return Err(other.to_string().into()),
            }
        }
        to_applied.push(saved.elapsed());
        draw(&mut effect)?;
        to_frame.push(saved.elapsed());

        let start = Instant::now();
        draw(&mut effect)?;
        steady.push(start.elapsed());
    }

    let info = gpu.adapter.get_info();
    println!("{} ({}), {}x{}, median of {EDITS} edits", info.name, info.backend, SIZE[0], SIZE[1]);
    println!("save to `Applied`:      {:.1?}", median(to_applied));
    println!("save to finished frame: {:.1?}", median(to_frame));
    println!("a steady frame:         {:.1?}", median(steady));
    println!("`reload` with no news:  {idle:.1?}");
    Ok(())
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}
