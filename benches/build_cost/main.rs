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
        time_checks(&user, "an empty crate", "");
        // rustc loads every dependency's implementations of a trait when a crate first has one.
        let derived = "#[derive(Clone, Copy, Debug, Default, PartialEq)] pub struct Point(f32);";
        time_checks(&user, "a crate that derives the usual traits", derived);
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

fn time_checks(user: &UserCrate, host: &str, own_code: &str) {
    user.depend_on(&format!("tinsl = {{ path = {ROOT:?} }}"));
    let program =
        |effect: String| format!("tinsl::tinsl! {{ pub effect Big {effect} }}\nfn main() {{}}");
    let mut cases = vec![("No effect".to_owned(), "use tinsl as _;\nfn main() {}".to_owned())];
    for lines in [1000, 10_000] {
        let (source, file) = (effect::with_lines(lines), format!("effect{lines}.tinsl"));
        user.write(&file, &source);
        cases.push((format!("{lines} lines, in a file"), program(format!("= {file:?};"))));
        cases.push((format!("{lines} lines, inline"), program(format!("{{\n{source}\n}}"))));
    }
    // The second check of each pair follows an edit elsewhere, so rustc's own cache is warm.
    let mut best = vec![[f64::INFINITY; 2]; cases.len()];
    for round in 0..ROUNDS {
        for (best, (_, main)) in best.iter_mut().zip(&cases) {
            user.write("src/main.rs", &format!("{own_code}\n{}", cases[0].1));
            user.cargo("check");
            for (edit, best) in best.iter_mut().enumerate() {
                user.write("src/main.rs", &format!("{own_code}\n{main}\n// {round}.{edit}\n"));
                *best = best.min(user.cargo("check"));
            }
        }
    }
    let base = best[0][1];
    println!("\nMilliseconds added to the {base:.0} of checking {host}, least of {ROUNDS}\n");
    println!("| Effect | When it is new | After an edit elsewhere |\n|---|---|---|");
    for ([new, again], (name, _)) in best.iter().zip(&cases).skip(1) {
        println!("| {name} | {:.0} | {:.0} |", new - best[0][0], again - best[0][1]);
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
