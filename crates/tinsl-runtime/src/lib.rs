//! Executes the pass table of a Tinsl effect with wgpu.
//!
//! A [`Runner`] is behind every effect that the `tinsl!` macro generates, and behind the command
//! line and the studio. Programs reach this crate through `tinsl`.

// Proving `Send` for wgpu's types takes more steps than the default allows.
#![recursion_limit = "256"]

#[cfg(not(any(feature = "wgpu-30", feature = "wgpu-31")))]
compile_error!("turn on the `wgpu-31` or the `wgpu-30` feature of tinsl, to match your wgpu");

#[cfg(feature = "wgpu-30")]
pub extern crate wgpu30 as wgpu;
#[cfg(all(feature = "wgpu-31", not(feature = "wgpu-30")))]
pub extern crate wgpu31 as wgpu;

mod blit;
mod error;
mod factory;
mod flights;
mod formats;
mod fullscreen;
#[cfg(feature = "headless")]
pub mod headless;
mod host;
mod llvmpipe;
mod options;
mod packed;
mod pipelines;
mod pool;
mod ring;
mod runner;
mod shared_plan;

pub use error::Error;
pub use options::{Options, Rect};
#[cfg(feature = "headless")]
pub use runner::PassTime;
pub use runner::{BuiltPlan, Derive, PlanBuilder, Runner, Stats};
pub use shared_plan::SharedPlan;
