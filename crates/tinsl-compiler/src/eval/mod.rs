//! Runs code on the CPU: constants, derived uniforms and whole effects.
//!
//! A function is lowered to a flat program of operations on single words. Each of its registers
//! has a lane for every pixel of a tile, and the pixels go through it in step, as on a GPU.

mod compute;
mod derive;
mod draw;
mod evaluator;
mod fold;
mod image;
mod lower;
pub(crate) mod op;
mod program;
pub(crate) mod reach;
mod tile;

pub use derive::{Deriver, call_export, deriver};
pub use evaluator::{Evaluator, Visit};
pub(crate) use fold::clamp_index;
pub use fold::fold;
pub use image::Image;
