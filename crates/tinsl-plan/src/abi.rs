//! What generated shaders and the runtime agree on.
//!
//! | Group | Binding | Holds |
//! |---|---|---|
//! | 0 | 0 | `struct { res: vec2f, time: f32 }`, at a dynamic offset, for the vertex stage |
//! | 0 | 1 | The uniform block, at a dynamic offset |
//! | 1 | `2 * i` | The `texture_2d<f32>` of a pass's read `i` |
//! | 1 | `2 * i + 1` | Its sampler, if it has one |
//!
//! `res` is the size of the viewport. Textures hold their top row first; shaders turn y over themselves.
//!
//! Where a device cannot draw to 32-bit floats, the runtime edits shaders to store their bits. So
//! it relies on three spellings: `NAME: texture_2d<f32>` and `textureLoad(NAME,` for a texture, and
//! `@fragment`, a line break and `fn SLOT_ENTRY(_given: tinsl_Given) -> @location(0) vec4f`.
//! On llvmpipe it edits [`ACROSS_FIELD`], and each [`load`] of [`OWN_TEXEL`] or [`NEAR_TEXEL`].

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
pub const DRAW_BYTES: u32 = 16;

/// The variable through which a shader reads the time. One that does not name it needs none.
pub const TIME_VARIABLE: &str = "tinsl_time";

/// The vertex output that goes from 0 to 1 across the viewport, y downwards.
pub const ACROSS_FIELD: &str = "@location(0) tinsl_interpolated: vec2f";
/// The variable that holds it, in a shader that loads [`OWN_TEXEL`] or [`NEAR_TEXEL`].
pub const ACROSS_VARIABLE: &str = "tinsl_across";
/// The column and row of the pixel being drawn.
pub const OWN_TEXEL: &str = "tinsl_texel";
/// The texel at `offset: vec2i` from there, brought inside. `tinsl_res` is in scope wherever it is.
pub const NEAR_TEXEL: &str = "tinsl_near";

/// The expression that loads a texel of the read with this index.
pub fn load(read: usize, texel: &str) -> String {
    format!("textureLoad({TEXTURE_PREFIX}{read}, {texel}, 0i)")
}
