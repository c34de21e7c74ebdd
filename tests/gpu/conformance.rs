//! The render cases of the conformance suite, compiled at run time.

use std::fs;
use std::path::Path;

use tinsl_runtime::headless::Gpu;

use crate::harness::Setup;

on_each_backend!(optimised_plans_match_the_references, literal_plans_match_the_references);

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
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance");
    let image = image::open(root.join("input.png")).unwrap().into_rgba8();
    let setup = Setup { optimize, size: image.dimensions().into(), ..Setup::new() };
    let input = gpu.upload(setup.size, &image).unwrap();

    let files = fs::read_dir(root.join("render")).unwrap().map(|entry| entry.unwrap().path());
    let cases: Vec<_> = files.filter(|path| path.extension() == Some("tinsl".as_ref())).collect();
    assert!(cases.len() >= 59, "cases are missing");
    let mut faults = Vec::new();
    for case in cases {
        println!("{}", case.display());
        let source = fs::read_to_string(&case).unwrap();
        let mut rig = setup.rig(gpu, &source);
        for (name, value) in headers(&source, "set").filter_map(|it| it.split_once('=')) {
            rig.set(name, &value.split(',').map(|it| it.parse().unwrap()).collect::<Vec<_>>());
        }
        let number = |key| headers(&source, key).next().map(|it| it.parse::<f32>().unwrap());
        for frame in 0..number("frames").unwrap_or(1.0) as u32 {
            rig.runner.set_time_ms(number("time").unwrap_or(0.0) + frame as f32 * FRAME_MS);
            rig.render(&[&input]).unwrap();
        }

        let got = gpu.read(&rig.output).unwrap();
        let want = image::open(case.with_extension("png")).unwrap().into_rgba8();
        assert_eq!(got.len(), want.len());
        let is_stray = |(got, want): &(&[u8], &[u8])| {
            got.iter().zip(*want).any(|(a, b)| a.abs_diff(*b) > LEVELS)
        };
        let strays = got.chunks(4).zip(want.chunks(4)).filter(is_stray).count();
        if strays as f64 > STRAY_SHARE * (got.len() / 4) as f64 {
            faults.push(format!("{}: {strays} pixels are off", case.display()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// The values of the `// key: value` lines of a case.
fn headers<'a>(source: &'a str, key: &'a str) -> impl Iterator<Item = &'a str> {
    source
        .lines()
        .filter_map(move |line| line.strip_prefix("// ")?.strip_prefix(key)?.strip_prefix(": "))
}
