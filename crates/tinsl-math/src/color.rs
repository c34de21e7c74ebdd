//! The sRGB transfer function, of IEC 61966-2-1.

/// Decodes one channel. The straight part of the curve goes on below 0, and the bent part above 1.
#[inline]
pub fn srgb_to_linear(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

/// Encodes one channel. It undoes [`srgb_to_linear`], outside 0..1 too.
#[inline]
pub fn linear_to_srgb(light: f32) -> f32 {
    // This is `1.055 * p - 0.055`, arranged so that white stays exactly 1.
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * (light.powf(1.0 / 2.4) - 1.0) + 1.0 }
}
