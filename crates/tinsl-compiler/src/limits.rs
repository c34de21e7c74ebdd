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
/// Brackets, calls and unary operators inside one another in an expression.
pub const OPERAND_NESTING: usize = 200;
/// Operations that procedure calls may expand to.
pub const EXPANDED_SIZE: u64 = 1 << 20;
/// Diagnostics from one compilation.
pub const DIAGNOSTICS: usize = 500;
/// Blocks and procedure calls inside one another, counted together.
pub const EXPANDED_NESTING: usize = 256;
/// Passes in all the variants together.
pub const ALL_PASSES: usize = 65_536;
/// Structs and arrays inside one another. WGSL allows 15.
pub const STRUCT_NESTING: usize = 12;
/// Parameters of a function. WGSL allows 255, and `prev` may take one.
pub const PARAMETERS: usize = 250;
/// Coercions in one conversion.
pub const CONVERSION_STEPS: usize = 7;
/// Names in the statements of one weave.
pub const WEAVE_NAMES: usize = 256;
/// Tokens that the macros and includes of a GLSL file may produce.
pub const PREPROCESSED_TOKENS: usize = 1 << 20;
