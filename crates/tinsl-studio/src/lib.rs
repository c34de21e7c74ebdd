//! A live editor for Tinsl effects.
//!
//! This library serves the `tinsl-studio` program and its benchmark. It is not a stable interface.

// Proving `Send` for wgpu's types takes more steps than the default allows.
#![recursion_limit = "256"]

mod app;
mod compile;
mod document;
mod editor;
mod examples;
mod panels;
mod stage;
#[cfg(test)]
mod tests;
mod text;
mod theme;
mod window;

pub use app::{Launch, Studio};
pub use window::{open_window, recovery_folder};
