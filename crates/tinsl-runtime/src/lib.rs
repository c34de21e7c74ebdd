//! Executes the pass table of a Tinsl effect with wgpu.
