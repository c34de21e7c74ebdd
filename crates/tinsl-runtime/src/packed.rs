//! 32-bit float textures on devices that cannot draw to them, as many GL drivers cannot.
//!
//! Every device can draw to 32-bit integers, so the floats are stored as their bits and nothing is
//! lost. Shaders never give such a texture to a sampler, so only loads and stores have to change.

use std::fmt::Write;

use tinsl_plan::{Extent, Format, Slot, abi};

use crate::formats;

/// How a device stores an effect's textures.
#[derive(Clone, Copy)]
pub(crate) struct Storage {
    pub packs_floats: bool,
}

impl Storage {
    pub fn format(self, format: Format) -> wgpu::TextureFormat {
        match format {
            Format::Rgba32f if self.packs_floats => wgpu::TextureFormat::Rgba32Uint,
            Format::R32f if self.packs_floats => wgpu::TextureFormat::R32Uint,
            _ => formats::to_wgpu(format),
        }
    }

    /// Whether a slot holds bits. That of a named input does not, as it points at the host's floats.
    pub fn packs(self, slot: &Slot) -> bool {
        self.packs_floats
            && !slot.format.is_filterable()
            && !matches!(slot.extent, Extent::Input(_))
    }
}

/// Makes the read with this index take a texture of bits.
pub(crate) fn unpack_read(shader: &str, read: usize, format: Format) -> String {
    let (texture, unpack) =
        (format!("{}{read}", abi::TEXTURE_PREFIX), format!("tinsl_unpack_{read}"));
    let mut shader = shader
        .replace(&format!("{texture}: texture_2d<f32>"), &format!("{texture}: texture_2d<u32>"))
        .replace(&format!("textureLoad({texture},"), &format!("{unpack}("));
    let color = if format.channels() == 1 { "vec4f(texel.r, 0f, 0f, 1f)" } else { "texel" };
    let _ = write!(
        shader,
        "\nfn {unpack}(at: vec2i, level: i32) -> vec4f {{\n  \
         let texel = bitcast<vec4f>(textureLoad({texture}, at, level));\n  return {color};\n}}\n"
    );
    shader
}

/// Makes the entry point that writes a slot store bits.
pub(crate) fn pack_target(shader: &str) -> String {
    let head = |result| {
        format!("@fragment\nfn {}(_given: tinsl_Given) -> @location(0) {result}", abi::SLOT_ENTRY)
    };
    let plain = shader.replace(&head("vec4f"), "fn tinsl_unpacked(_given: tinsl_Given) -> vec4f");
    format!("{plain}\n{} {{\n  return bitcast<vec4u>(tinsl_unpacked(_given));\n}}\n", head("vec4u"))
}
