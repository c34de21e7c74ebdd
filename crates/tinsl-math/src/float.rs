//! Operators and component-wise built-ins on `float`.

use crate::lanes::formulas;

formulas! {
    add(x: f32, y: f32) -> f32 = x + y;
    sub(x: f32, y: f32) -> f32 = x - y;
    mul(x: f32, y: f32) -> f32 = x * y;
    div(x: f32, y: f32) -> f32 = x / y;
    neg(x: f32) -> f32 = -x;

    less(x: f32, y: f32) -> bool = x < y;
    less_equal(x: f32, y: f32) -> bool = x <= y;
    greater(x: f32, y: f32) -> bool = x > y;
    greater_equal(x: f32, y: f32) -> bool = x >= y;
    equal(x: f32, y: f32) -> bool = x == y;
    not_equal(x: f32, y: f32) -> bool = x != y;

    radians(x: f32) -> f32 = x.to_radians();
    degrees(x: f32) -> f32 = x.to_degrees();
    sin(x: f32) -> f32 = x.sin();
    cos(x: f32) -> f32 = x.cos();
    tan(x: f32) -> f32 = x.tan();
    asin(x: f32) -> f32 = x.asin();
    acos(x: f32) -> f32 = x.acos();
    atan(x: f32) -> f32 = x.atan();
    atan2(y: f32, x: f32) -> f32 = y.atan2(x);
    sinh(x: f32) -> f32 = x.sinh();
    cosh(x: f32) -> f32 = x.cosh();
    tanh(x: f32) -> f32 = x.tanh();
    asinh(x: f32) -> f32 = x.asinh();
    acosh(x: f32) -> f32 = x.acosh();
    atanh(x: f32) -> f32 = x.atanh();

    pow(x: f32, y: f32) -> f32 = x.powf(y);
    exp(x: f32) -> f32 = x.exp();
    log(x: f32) -> f32 = x.ln();
    exp2(x: f32) -> f32 = x.exp2();
    log2(x: f32) -> f32 = x.log2();
    sqrt(x: f32) -> f32 = x.sqrt();
    inverse_sqrt(x: f32) -> f32 = 1.0 / x.sqrt();

    abs(x: f32) -> f32 = x.abs();
    sign(x: f32) -> f32 = f32::from(x > 0.0) - f32::from(x < 0.0);
    ceil(x: f32) -> f32 = -floor(-x);
    trunc(x: f32) -> f32 = floor(x.abs()).copysign(x);
    fract(x: f32) -> f32 = x - floor(x);
    modulo(x: f32, y: f32) -> f32 = x - y * floor(x / y);
    /// If one operand is NaN, the result is the other.
    min(x: f32, y: f32) -> f32 = if y < x || x.is_nan() { y } else { x };
    /// If one operand is NaN, the result is the other.
    max(x: f32, y: f32) -> f32 = if x < y || x.is_nan() { y } else { x };
    clamp(x: f32, low: f32, high: f32) -> f32 = min(max(x, low), high);
    mix(x: f32, y: f32, a: f32) -> f32 = x * (1.0 - a) + y * a;
    step(edge: f32, x: f32) -> f32 = f32::from(edge <= x);
    is_nan(x: f32) -> bool = x.is_nan();
    is_inf(x: f32) -> bool = x.is_infinite();

    /// It saturates at the greatest `int` that a `float` can hold, and NaN gives 0.
    to_int(x: f32) -> i32 = (x as i32).min(0x7fff_ff80);
    /// It saturates at the greatest `uint` that a `float` can hold, and NaN gives 0.
    to_uint(x: f32) -> u32 = (x as u32).min(0xffff_ff00);
    to_bool(x: f32) -> bool = x != 0.0;
    int_bits(x: f32) -> i32 = x.to_bits().cast_signed();
    uint_bits(x: f32) -> u32 = x.to_bits();
}

/// The nearest whole number, with halves going to the even one.
#[inline]
pub fn round(x: f32) -> f32 {
    // From here up a float has no bits for a fraction, so the sum rounds. Unlike the standard
    // library's call, this vectorises on every x86-64.
    const WHOLE: f32 = 8_388_608.0;
    if x.abs() < WHOLE { (x.abs() + WHOLE - WHOLE).copysign(x) } else { x }
}

/// The greatest whole number that is no greater.
#[inline]
pub fn floor(x: f32) -> f32 {
    let nearest = round(x);
    if nearest > x { nearest - 1.0 } else { nearest }
}

/// A smooth rise from 0 at `from` to 1 at `to`, whichever is the greater.
#[inline]
pub fn smoothstep(from: f32, to: f32, x: f32) -> f32 {
    let t = clamp((x - from) / (to - from), 0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
