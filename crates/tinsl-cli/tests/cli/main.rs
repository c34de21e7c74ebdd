//! The `tinsl` program, run as a user runs it.

mod check;
mod cpu;
mod emit;
mod explain;
mod explore;
mod images;
mod outputs;
mod render;
mod settings;
mod support;
mod usage;
mod video;
#[cfg(unix)]
mod video_faults;
