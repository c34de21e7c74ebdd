//! Integer arithmetic, which wraps.

use crate::lanes::formulas;

macro_rules! shared_formulas {
    ($ty:ty) => {
        super::formulas! {
            add(x: $ty, y: $ty) -> $ty = x.wrapping_add(y);
            sub(x: $ty, y: $ty) -> $ty = x.wrapping_sub(y);
            mul(x: $ty, y: $ty) -> $ty = x.wrapping_mul(y);
            div(x: $ty, y: $ty) -> $ty = x.checked_div(y).unwrap_or(x);
            rem(x: $ty, y: $ty) -> $ty = x.checked_rem(y).unwrap_or(0);
            neg(x: $ty) -> $ty = x.wrapping_neg();

            not(x: $ty) -> $ty = !x;
            and(x: $ty, y: $ty) -> $ty = x & y;
            or(x: $ty, y: $ty) -> $ty = x | y;
            xor(x: $ty, y: $ty) -> $ty = x ^ y;
            /// The count may be of either kind, and is taken modulo 32.
            shl(x: $ty, by: impl crate::Word) -> $ty = x.wrapping_shl(by.to_word());
            /// The count may be of either kind, and is taken modulo 32.
            shr(x: $ty, by: impl crate::Word) -> $ty = x.wrapping_shr(by.to_word());

            less(x: $ty, y: $ty) -> bool = x < y;
            less_equal(x: $ty, y: $ty) -> bool = x <= y;
            greater(x: $ty, y: $ty) -> bool = x > y;
            greater_equal(x: $ty, y: $ty) -> bool = x >= y;
            equal(x: $ty, y: $ty) -> bool = x == y;
            not_equal(x: $ty, y: $ty) -> bool = x != y;

            min(x: $ty, y: $ty) -> $ty = x.min(y);
            max(x: $ty, y: $ty) -> $ty = x.max(y);
            clamp(x: $ty, low: $ty, high: $ty) -> $ty = x.max(low).min(high);

            to_float(x: $ty) -> f32 = x as f32;
            to_bool(x: $ty) -> bool = x != 0;
        }
    };
}

/// Operators and component-wise built-ins on `int`.
pub mod int {
    shared_formulas!(i32);

    super::formulas! {
        abs(x: i32) -> i32 = x.wrapping_abs();
        sign(x: i32) -> i32 = x.signum();
        to_uint(x: i32) -> u32 = x.cast_unsigned();
        /// A negative index picks the first item.
        to_index(x: i32) -> u32 = x.max(0).cast_unsigned();
        float_bits(x: i32) -> f32 = f32::from_bits(x.cast_unsigned());
    }
}

/// Operators and component-wise built-ins on `uint`.
pub mod uint {
    shared_formulas!(u32);

    super::formulas! {
        to_int(x: u32) -> i32 = x.cast_signed();
        float_bits(x: u32) -> f32 = f32::from_bits(x);
    }
}
