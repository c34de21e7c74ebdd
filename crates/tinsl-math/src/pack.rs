//! Numbers in fewer bits: the packing built-ins, and the rounding that textures apply.

use crate::float::{clamp, round, trunc};
use crate::lanes::formulas;

formulas! {
    snorm2x16(x: f32, y: f32) -> u32 = join(snorm(x), snorm(y));
    unorm2x16(x: f32, y: f32) -> u32 = join(unorm(x), unorm(y));
    half2x16(x: f32, y: f32) -> u32 = join(f32_to_f16(x), f32_to_f16(y));
    /// Unpacks the low 16 bits.
    from_snorm(bits: u32) -> f32 = (f32::from(bits as i16) / 32767.0).max(-1.0);
    /// Unpacks the low 16 bits.
    from_unorm(bits: u32) -> f32 = f32::from(bits as u16) / 65535.0;
    /// Unpacks the low 16 bits.
    from_half(bits: u32) -> f32 = f16_to_f32(bits as u16);
    /// The low and high 16 bits, ready to unpack.
    halves(bits: u32) -> [u32; 2] = [bits, bits >> 16];
    /// What an 8-bit channel reads back as.
    through_unorm8(x: f32) -> f32 = round(clamp(x, 0.0, 1.0) * 255.0) / 255.0;
}

/// What a half-float channel reads back as. Mesa and Direct3D round it towards zero.
#[inline]
pub fn through_half(x: f32) -> f32 {
    if x.abs() < SMALLEST_NORMAL {
        trunc(x / SUBNORMAL_STEP) * SUBNORMAL_STEP
    } else if x.is_finite() {
        f32::from_bits(clamp(x, -LARGEST, LARGEST).to_bits() & !0x1fff)
    } else {
        x
    }
}

/// The bits of the nearest half float. Ties go to even, and what is too large becomes infinite.
#[inline]
pub fn f32_to_f16(x: f32) -> u16 {
    let sign = (x.to_bits() >> 16) as u16 & 0x8000;
    let size = x.abs();
    let magnitude = if size < SMALLEST_NORMAL {
        round(size / SUBNORMAL_STEP) as u16
    } else if size < 65520.0 {
        let bits = size.to_bits() - EXPONENT_GAP;
        ((bits + 0xfff + ((bits >> 13) & 1)) >> 13) as u16
    } else if x.is_nan() {
        0x7e00
    } else {
        0x7c00
    };
    sign | magnitude
}

/// The value of a half float's bits.
#[inline]
pub fn f16_to_f32(half: u16) -> f32 {
    let magnitude = u32::from(half & 0x7fff);
    let bits = match magnitude {
        ..0x400 => (magnitude as f32 * SUBNORMAL_STEP).to_bits(),
        0x7c00.. => (magnitude << 13) | 0x7f80_0000,
        _ => (magnitude << 13) + EXPONENT_GAP,
    };
    f32::from_bits(bits | (u32::from(half & 0x8000) << 16))
}

const LARGEST: f32 = 65504.0;
const SMALLEST_NORMAL: f32 = 1.0 / 16384.0;
const SUBNORMAL_STEP: f32 = SMALLEST_NORMAL / 1024.0;
/// The difference between the two formats' exponent biases, in an `f32`'s exponent field.
const EXPONENT_GAP: u32 = (127 - 15) << 23;

fn snorm(x: f32) -> u16 {
    (round(clamp(x, -1.0, 1.0) * 32767.0) as i16).cast_unsigned()
}

fn unorm(x: f32) -> u16 {
    round(clamp(x, 0.0, 1.0) * 65535.0) as u16
}

fn join(low: u16, high: u16) -> u32 {
    u32::from(low) | (u32::from(high) << 16)
}
