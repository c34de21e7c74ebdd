//! The sizes past which a program gets a diagnostic.

/// Bytes in a source file.
pub const SOURCE_BYTES: usize = 4 << 20;
/// Brackets, blocks, procedure calls or imports inside one another.
pub const NESTING: usize = 64;
/// Functions and `def`s that use one another in a chain.
pub const CALL_DEPTH: usize = 256;
/// Passes after procedures expand.
pub const PASSES: usize = 4096;
/// Draws in a frame.
pub const DRAWS: u64 = 65_536;
/// Textures read in one pass.
pub const READS: usize = 16;
/// Bytes of uniform data.
pub const UNIFORM_BYTES: usize = 16 << 10;
/// Settings of the static options.
pub const VARIANTS: usize = 256;
/// Components in one value.
pub const COMPONENTS: usize = 16_384;
/// Operations in a pass once a driver has inlined every call.
pub const INLINED_SIZE: u64 = 1 << 22;
