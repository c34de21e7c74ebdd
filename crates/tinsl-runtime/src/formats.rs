//! What the numbers in a texture format mean.

use tinsl_plan::{Format, Space, abi};
use wgpu::TextureFormat as Wgpu;

/// A change of colour encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Transfer {
    None = abi::TRANSFER_NONE,
    Encode = abi::TRANSFER_ENCODE,
    Decode = abi::TRANSFER_DECODE,
}

impl Transfer {
    pub fn between(from: Space, to: Space) -> Self {
        match (from, to) {
            (Space::Linear, Space::Srgb) => Self::Encode,
            (Space::Srgb, Space::Linear) => Self::Decode,
            _ => Self::None,
        }
    }

    /// What gets the stored values back from a read of this format.
    pub fn undoing(format: Wgpu) -> Self {
        if is_srgb(format) { Self::Encode } else { Self::None }
    }
}

/// The type of number that a shader reads from a format and writes to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Number {
    Float,
    Uint,
    Sint,
}

impl Number {
    pub fn of(format: Wgpu) -> Self {
        match format.sample_type(Some(wgpu::TextureAspect::DepthOnly), None) {
            Some(wgpu::TextureSampleType::Uint) => Self::Uint,
            Some(wgpu::TextureSampleType::Sint) => Self::Sint,
            _ => Self::Float,
        }
    }
}

pub(crate) fn to_wgpu(format: Format) -> Wgpu {
    match format {
        Format::Rgba8 => Wgpu::Rgba8Unorm,
        Format::Rgba16f => Wgpu::Rgba16Float,
        Format::Rgba32f => Wgpu::Rgba32Float,
        Format::R8 => Wgpu::R8Unorm,
        Format::R16f => Wgpu::R16Float,
        Format::R32f => Wgpu::R32Float,
        Format::Rg16f => Wgpu::Rg16Float,
    }
}

pub(crate) fn is_srgb(format: Wgpu) -> bool {
    format.remove_srgb_suffix() != format
}

/// Whether a view of one format can be made from a texture of the other.
pub(crate) fn are_twins(one: Wgpu, other: Wgpu) -> bool {
    one.remove_srgb_suffix() == other.remove_srgb_suffix()
}

pub(crate) fn is_filterable(format: Wgpu) -> bool {
    format.sample_type(None, None) == Some(wgpu::TextureSampleType::Float { filterable: true })
}

fn is_half_or_less(format: Wgpu) -> bool {
    matches!(
        format,
        Wgpu::R16Float
            | Wgpu::Rg16Float
            | Wgpu::Rgba16Float
            | Wgpu::Rg11b10Ufloat
            | Wgpu::Rgb9e5Ufloat
            | Wgpu::Bc6hRgbUfloat
            | Wgpu::Bc6hRgbFloat
            | Wgpu::Astc { channel: wgpu::AstcChannel::Hdr, .. }
    )
}

/// The space of the colours that shaders read from a host's texture and write to it.
pub(crate) fn host_space(format: Wgpu) -> Space {
    let is_single = matches!(format, Wgpu::R32Float | Wgpu::Rg32Float | Wgpu::Rgba32Float);
    if is_srgb(format) || is_single || is_half_or_less(format) {
        Space::Linear
    } else {
        Space::Srgb
    }
}

/// Whether a texture of format `slot` would hold what is read from `host` with nothing lost.
pub(crate) fn holds(slot: Format, host: Wgpu) -> bool {
    let is_byte = |format| {
        matches!(format, Wgpu::R8Unorm | Wgpu::Rg8Unorm | Wgpu::Rgba8Unorm | Wgpu::Bgra8Unorm)
    };
    let is_precise_enough = match slot {
        Format::Rgba8 | Format::R8 => is_byte(host),
        Format::Rgba16f | Format::Rg16f | Format::R16f => {
            is_byte(host.remove_srgb_suffix()) || is_half_or_less(host)
        }
        Format::Rgba32f | Format::R32f => true,
    };
    is_precise_enough && usize::from(host.components()) <= slot.channels()
}

/// The integer that stands for 1 in each channel of an integer format.
pub(crate) fn full_scale(format: Wgpu) -> [f64; 4] {
    if format == Wgpu::Rgb10a2Uint {
        return [1023.0, 1023.0, 1023.0, 3.0];
    }
    let channels = format.components();
    let bits = format.block_copy_size(None).unwrap_or(1) * 8 / u32::from(channels);
    let sign_bits = u32::from(Number::of(format) == Number::Sint);
    let bound = f64::from(bits - sign_bits).exp2();
    // As an `f32`, one less than 2^31 would round up, and overflow when converted.
    let most = (bound - 1.0).min((bound as f32).next_down().into());
    // A missing alpha channel reads as the integer 1.
    [0, 1, 2, 3].map(|channel| if channel < channels { most } else { 1.0 })
}
