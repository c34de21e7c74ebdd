//! Multipass image effects for wgpu.
