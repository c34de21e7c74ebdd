//! Seeded Tinsl programs.

mod blocks;
mod expr;
mod extremes;
mod items;
mod mutate;
mod scope;
mod stmt;
mod table;
mod ty;

use std::ops::Range;

pub use extremes::extremes;
pub use mutate::mutate;
pub use table::{Domain, Form, Overload, overloads};
pub use ty::{Kind, Ty};

/// A well-typed effect that may use every type, operator, built-in, statement and block shape.
///
/// It is for compiling only: it may overflow, divide by zero or never end.
pub fn wild(seed: u64) -> String {
    scope::Generator::new(seed, false).program()
}

/// An effect that ends, and gives the same picture everywhere to within [`TOLERANCE`].
///
/// Its floats are small multiples of 1/8, on which all arithmetic is exact, so branches and hashes
/// agree. Functions that round, such as `sin`, only add to the last pass's colour. Every uniform
/// has a default, and the input must be as large as the output.
///
/// It exports `pub fn shade(vec2 at)`, which returns a `vec4` that is exact for whole `at`.
pub fn tame(seed: u64) -> String {
    scope::Generator::new(seed, true).program()
}

/// How far a channel of a [`tame`] effect's output may differ between devices.
pub const TOLERANCE: f32 = 2.0 / 255.0;

/// The seeds for a property test: `0..usual`, unless `TINSL_SEEDS` holds `N` or `FROM..TO`.
pub fn seeds(usual: u64) -> Range<u64> {
    let Ok(setting) = std::env::var("TINSL_SEEDS") else { return 0..usual };
    let number = |text: &str| text.parse().expect("TINSL_SEEDS must be `N` or `FROM..TO`");
    let (from, to) = setting.split_once("..").unwrap_or(("0", &setting));
    number(from)..number(to)
}
