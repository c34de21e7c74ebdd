//! What an effect adds to `cargo check`, and what `tinsl` adds to a cold build.
//!
//! `cargo bench -p tinsl --bench build_cost -- [check] [cold]` runs the parts named, or both. Each
//! builds a small crate of its own, with cargo's default profiles, so the macro is not optimised.

mod effect;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const ROUNDS: usize = 11;

fn main() {
    let parts: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let is_asked = |part: &str| parts.is_empty() || parts.iter().any(|it| it == part);
    let user = UserCrate::new();
    if is_asked("cold") {
        time_cold_build(&user);
    }
    if is_asked("check") {
        time_checks(&user);
    }
}

/// Builds wgpu first, so that the second build is what `tinsl` adds.
fn time_cold_build(user: &UserCrate) {
    user.write("src/main.rs", "fn main() {}");
    user.depend_on("");
    user.cargo("clean");
    user.cargo("fetch");
    let wgpu = user.cargo("build");
    user.depend_on(&format!("tinsl = {{ path = {ROOT:?} }}"));
    user.cargo("fetch");
    let tinsl = user.cargo("build");
    println!("\n| Cold `cargo build` | Seconds |\n|---|---|");
    println!("| wgpu | {:.0} |\n| Added by `tinsl` | {:.0} |", wgpu / 1000.0, tinsl / 1000.0);
}

#[derive(Clone, Copy, Debug)]
enum Case {
    Empty,
    /// No effect, but the traits of its uniforms. rustc checks each against those of every dependency.
    DerivesAlone,
    File {
        lines: usize,
    },
    Inline {
        lines: usize,
    },
}

impl Case {
    /// Writes the crate, with a constant in the effect set by `version`, and a comment after it.
    fn write(self, user: &UserCrate, version: usize, comment: &str) {
        let source =
            |lines| effect::with_lines(lines).replacen("/ 7.", &format!("/ 7.{version}"), 1);
        let item = match self {
            Self::Empty => String::new(),
            Self::DerivesAlone => {
                "#[derive(Clone, Copy, Debug, Default, PartialEq)] pub struct Point(f32);"
                    .to_owned()
            }
            Self::File { lines } => {
                user.write("effect.tinsl", &source(lines));
                "tinsl::tinsl! { pub effect Big = \"effect.tinsl\"; }".to_owned()
            }
            Self::Inline { lines } => {
                format!("tinsl::tinsl! {{ pub effect Big {{\n{}\n}} }}", source(lines))
            }
        };
        user.write(
            "src/main.rs",
            &format!("use tinsl as _;\n{item}\nfn main() {{}}\n// {comment}\n"),
        );
    }
}

fn time_checks(user: &UserCrate) {
    user.depend_on(&format!("tinsl = {{ path = {ROOT:?} }}"));
    let mut cases = vec![Case::Empty, Case::DerivesAlone];
    cases.extend(
        [1000, 10_000].into_iter().flat_map(|lines| [Case::File { lines }, Case::Inline { lines }]),
    );
    let mut best = vec![[f64::INFINITY; 3]; cases.len()];
    for _ in 0..ROUNDS {
        for (best, case) in best.iter_mut().zip(&cases) {
            Case::Empty.write(user, 0, "before");
            user.cargo("check");
            for (best, (version, comment)) in best.iter_mut().zip([(1, "a"), (2, "a"), (2, "b")]) {
                case.write(user, version, comment);
                *best = best.min(user.cargo("check"));
            }
        }
    }
    let base = best[0].into_iter().fold(f64::INFINITY, f64::min);
    println!(
        "\nMilliseconds added to the {base:.0} of checking an empty crate, least of {ROUNDS}\n"
    );
    println!("| Case | When it is new | After an edit to it | After an edit elsewhere |");
    println!("|---|---|---|---|");
    for (times, case) in best.iter().zip(&cases).skip(1) {
        let [new, edited, elsewhere] = times.map(|time| time - base);
        println!("| {case:?} | {new:.0} | {edited:.0} | {elsewhere:.0} |");
    }
}

/// A crate outside the checkout, so that none of its profiles or configuration apply.
struct UserCrate(PathBuf);

impl UserCrate {
    fn new() -> Self {
        let user = Self(std::env::temp_dir().join("tinsl-build-cost"));
        fs::create_dir_all(user.0.join("src")).unwrap();
        fs::copy(Path::new(ROOT).join("Cargo.lock"), user.0.join("Cargo.lock")).unwrap();
        user
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.join(name), text).unwrap();
    }

    fn depend_on(&self, more: &str) {
        let package = "[package]\nname = \"user\"\nedition = \"2024\"\n[workspace]\n";
        self.write("Cargo.toml", &format!("{package}[dependencies]\nwgpu = \"31\"\n{more}\n"));
    }

    /// Returns the milliseconds that it took.
    fn cargo(&self, command: &str) -> f64 {
        let start = Instant::now();
        let mut cargo = Command::new(env!("CARGO"));
        let output = cargo.args([command, "--quiet"]).current_dir(&self.0).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        start.elapsed().as_secs_f64() * 1000.0
    }
}
