//! GLSL's arithmetic in Rust, for the parts of a Tinsl effect that run on the CPU.
