//! GLSL's arithmetic in Rust, for the parts of a Tinsl effect that run on the CPU.
//!
//! Constant folding, the evaluator and generated Rust all call these functions, so they agree to
//! the bit. Nothing here panics on any number: where GLSL leaves a result undefined, it is the one
//! that WGSL gives at run time.
//!
//! This crate is not a stable interface: depend on `tinsl` instead.

mod color;
mod derived;
pub mod float;
pub mod geometry;
mod integer;
mod lanes;
pub mod matrix;
pub mod pack;
mod real;

pub use color::{linear_to_srgb, srgb_to_linear};
pub use derived::{Memo, scaled_size};
pub use integer::{int, uint};
pub use lanes::{
    Word, all, any, boolean, equal, index, load, map, pick, put, select, store, zip, zip3,
};
pub use pack::{f16_to_f32, f32_to_f16};
pub use real::Real;

#[cfg(test)]
mod tests;
