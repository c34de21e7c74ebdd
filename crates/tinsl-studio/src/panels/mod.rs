//! The parts of the window around the editor.

pub mod browser;
pub mod controls;
mod diagram;
pub mod divider;
pub mod passes;
pub mod preview;
pub mod problems;
pub mod strip;
pub mod weave;
mod weave_canvas;
pub mod welcome;
