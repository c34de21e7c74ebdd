//! The render cases of the conformance suite, compiled at run time.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use tinsl_runtime::headless::Gpu;
use tinsl_runtime::{Runner, wgpu};

use crate::harness::Setup;

on_each_backend!(optimised_plans_match_the_references, literal_plans_match_the_references);

pub const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/conformance");
const LEVELS: u8 = 3;
const STRAY_SHARE: f64 = 0.005;
const FRAME_MS: f32 = 100.0;

fn optimised_plans_match_the_references(gpu: &Gpu) {
    run_all(gpu, true);
}

fn literal_plans_match_the_references(gpu: &Gpu) {
    run_all(gpu, false);
}

fn run_all(gpu: &Gpu, optimize: bool) {
    let setup = Setup { optimize, ..Setup::new() };
    let faults = render_cases().into_iter().filter_map(|case| {
        println!("{}", case.display());
        fault(gpu, &case, &mut setup.rig(gpu, &fs::read_to_string(&case).unwrap()).runner)
    });
    assert_eq!(faults.collect::<Vec<_>>(), [""; 0]);
}

/// The path of each case, in order.
pub fn render_cases() -> Vec<PathBuf> {
    let files = fs::read_dir(Path::new(FOLDER).join("render")).unwrap();
    let mut cases: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
    cases.retain(|path| path.extension() == Some("tinsl".as_ref()));
    cases.sort();
    assert!(cases.len() >= 59, "cases are missing");
    cases
}

/// Runs the effect of a case as its headers say, and tells if the picture is not the reference.
pub fn fault(gpu: &Gpu, case: &Path, runner: &mut Runner) -> Option<String> {
    static IMAGE: LazyLock<image::RgbaImage> =
        LazyLock::new(|| image::open(Path::new(FOLDER).join("input.png")).unwrap().into_rgba8());
    let size = IMAGE.dimensions().into();
    let input = gpu.upload(size, &IMAGE).unwrap();
    let output = gpu.target(size, wgpu::TextureFormat::Rgba8Unorm).unwrap();

    let source = fs::read_to_string(case).unwrap();
    for (name, value) in headers(&source, "set").filter_map(|it| it.split_once('=')) {
        let numbers: Vec<_> = value.split(',').map(|it| it.parse().unwrap()).collect();
        runner.set(name, &numbers).unwrap();
    }
    let number = |key| headers(&source, key).next().map(|it| it.parse::<f32>().unwrap());
    for frame in 0..number("frames").unwrap_or(1.0) as u32 {
        runner.set_time_ms(number("time").unwrap_or(0.0) + frame as f32 * FRAME_MS);
        gpu.submit(|encoder| runner.render(encoder, &[Some(&input)], &output)).unwrap();
    }

    let got = gpu.read(&output).unwrap();
    let want = image::open(case.with_extension("png")).unwrap().into_rgba8();
    assert_eq!(got.len(), want.len());
    let is_stray =
        |(got, want): &(&[u8], &[u8])| got.iter().zip(*want).any(|(a, b)| a.abs_diff(*b) > LEVELS);
    let strays = got.chunks(4).zip(want.chunks(4)).filter(is_stray).count();
    (strays as f64 > STRAY_SHARE * (got.len() / 4) as f64)
        .then(|| format!("{}: {strays} pixels are off", case.display()))
}

/// The values of the `// key: value` lines of a case.
fn headers<'a>(source: &'a str, key: &'a str) -> impl Iterator<Item = &'a str> {
    source
        .lines()
        .filter_map(move |line| line.strip_prefix("// ")?.strip_prefix(key)?.strip_prefix(": "))
}
