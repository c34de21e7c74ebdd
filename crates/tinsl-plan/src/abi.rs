//! What generated shaders and the runtime agree on.
//!
//! | Group | Binding | Holds |
//! |---|---|---|
//! | 0 | 0 | `struct { res: vec2f, origin: vec2f, time: f32 }`, at a dynamic offset, for the vertex stage |
//! | 0 | 1 | The uniform block, at a dynamic offset |
//! | 1 | `2 * i` | The `texture_2d<f32>` of a pass's read `i` |
//! | 1 | `2 * i + 1` | Its sampler, if it has one |
//!
//! `res` is the size of the target, and `origin` its top left corner within the attachment.
//! Textures hold their top row first; shaders turn y over themselves.
//!
//! Where a device cannot draw to 32-bit floats, the runtime edits shaders to store their bits. So
//! it relies on three spellings: `NAME: texture_2d<f32>` and `textureLoad(NAME,` for a texture, and
//! `@fragment`, a line break and `fn SLOT_ENTRY(@builtin(position) _at: vec4f) -> @location(0) vec4f`.

/// The texture of a pass's read `i` is named this and then `i`.
pub const TEXTURE_PREFIX: &str = "tinsl_texture_";

/// The vertex entry point: one triangle over the whole viewport, from three vertex indices.
pub const VERTEX_ENTRY: &str = "tinsl_vertex";
/// The fragment entry point that writes a slot. `Target::Slot` and `Target::Both` have it.
pub const SLOT_ENTRY: &str = "tinsl_to_texture";
/// The fragment entry point that writes the output. `Target::Output` and `Target::Both` have it.
pub const OUTPUT_ENTRY: &str = "tinsl_to_output";
/// The entry point that writes the output at location 0 and a slot at 1. `Target::Both` has it.
pub const BOTH_ENTRY: &str = "tinsl_to_both";

/// The `override` (a `u32`, `TRANSFER_NONE` by default) of a shader that writes the output.
pub const TRANSFER_OVERRIDE: &str = "tinsl_transfer";
/// The output takes the colours as they are.
pub const TRANSFER_NONE: u32 = 0;
/// The effect works in linear light, and the output takes encoded values.
pub const TRANSFER_ENCODE: u32 = 1;
/// The effect works on encoded values, and the output takes linear light.
pub const TRANSFER_DECODE: u32 = 2;

/// The size in bytes of the struct at binding 0, padded as uniform buffers must be.
pub const DRAW_BYTES: u32 = 32;

/// The variable through which a shader reads the time. One that does not name it needs none.
pub const TIME_VARIABLE: &str = "tinsl_time";
