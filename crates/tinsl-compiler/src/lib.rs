//! The Tinsl compiler: source in, diagnostics and a plan out.
//!
//! This crate serves the `tinsl!` macro, the command line and the studio, which pin its exact
//! version. It is not a stable interface: depend on `tinsl` instead.

pub mod arena;
mod check;
pub mod describe;
pub mod diagnostic;
mod driver;
pub mod embed;
pub mod eval;
mod expand;
pub mod graph;
mod hoist;
pub mod ir;
pub mod layout;
pub mod library;
pub mod limits;
mod optimize;
pub mod rust;
pub mod schedule;
pub mod source;
pub mod syntax;
pub mod weaving;
pub mod wgsl;

pub use check::parse_color;
pub use driver::{Compilation, Options, analyze, compile};
