//! Tests. Most drive the whole studio with egui_kittest, on a real adapter.

mod controls;
mod editing;
mod files;
mod preview;
mod rig;
mod rust_block;
mod sources;
mod weaves;
