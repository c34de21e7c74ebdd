//! Runs code on the CPU.

mod compute;
mod fold;
pub(crate) mod op;

pub use fold::fold;
