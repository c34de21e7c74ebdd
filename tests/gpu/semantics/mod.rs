//! GLSL's meaning survives translation to WGSL, and the drivers' translations after that.

mod overloads;
mod texels;

use tinsl_runtime::headless::Gpu;
use tinsl_testkit::generate;

use crate::harness::{Picture, Setup, WHITE};

/// The checks in one shader. Drivers take more than linear time over a long one.
const BATCH: usize = 48;

on_each_backend!(stated_checks_hold, extreme_programs_run);

fn stated_checks_hold(gpu: &Gpu) {
    assert_all_hold(gpu, include_str!("items.tinsl"), &lines(include_str!("checks.txt")));
}

fn extreme_programs_run(gpu: &Gpu) {
    let size = [4, 1];
    // llvmpipe itself is slow to compile these, whose translation others share.
    let is_quick = |name: &str| !matches!(name, "loops" | "switches" | "table" | "sum");
    let programs = generate::extremes().into_iter().filter(|(name, _)| is_quick(name));
    let failures = programs.filter_map(|(name, source)| {
        let picture = Setup { size, ..Setup::new() }.rig(gpu, &source).frame(&[]);
        Some(format!("{name}: {}", picture.difference(&Picture::flat(size, WHITE), 0.0)?))
    });
    assert_eq!(failures.collect::<Vec<_>>(), [""; 0]);
}

/// Each line but comments, as the body of a function.
fn lines(text: &str) -> Vec<String> {
    let checks = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let body = |line: &str| match line.contains("return") {
        true => format!("{line} {}", if line.ends_with('}') { "return false;" } else { "" }),
        false => format!("return {line};"),
    };
    checks.map(body).collect()
}

/// Runs each check, the body of a function that returns a `bool`, in a pixel of its own.
///
/// `z`, `zi`, `zu` and `no` are zeros that come from `pos`, so nothing can fold or hoist them.
#[track_caller]
fn assert_all_hold(gpu: &Gpu, items: &str, checks: &[String]) {
    let mut failures = Vec::new();
    for batch in checks.chunks(BATCH) {
        let (mut functions, mut results) = (String::new(), String::new());
        for (n, check) in batch.iter().enumerate() {
            functions +=
                &format!("bool check{n}(float z, int zi, uint zu, bool no) {{ {check} }}\n");
            results +=
                &format!("held += int(check{n}(z, int(z), uint(z), z > 0.)) * int(x == {n});\n");
        }
        let source = format!(
            "{items}\n{functions}\
             fn holds(int x, float z) {{ mut held := 0;\n{results} return vec4(held); }}\n\
             {{ holds(int(pos.x), floor(pos.y)); }}"
        );
        let setup = Setup { optimize: false, size: [batch.len() as u32, 1], ..Setup::new() };
        let picture = setup.rig(gpu, &source).frame(&[]);
        let failed = batch.iter().zip(picture.pixels).filter(|(_, pixel)| *pixel != WHITE);
        failures.extend(failed.map(|(check, _)| check.as_str()));
    }
    assert!(failures.is_empty(), "these are false on the GPU:\n{}", failures.join("\n"));
}
