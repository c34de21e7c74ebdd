//! Every test that needs a GPU. They share one binary, because linking wgpu is slow.

#[macro_use]
mod harness;

mod conformance;
mod differential;
mod evaluator;
mod frames;
mod glsl;
mod headless;
mod host_formats;
mod inputs;
mod library;
mod macros;
mod misuse;
mod outputs;
mod regions;
mod reload;
mod semantics;
mod textures;
mod variants;
mod window;
