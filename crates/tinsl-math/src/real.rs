//! What formulas over several components need of a number.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// `f32`, or a stand-in that records what is done to it, as the evaluator's registers do.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// A constant of the same kind as this number.
    fn literal(self, value: f32) -> Self;

    /// The square root.
    fn sqrt(self) -> Self;

    /// `negative` if this is less than zero, and otherwise `rest`.
    fn if_negative(self, negative: Self, rest: Self) -> Self;
}

impl Real for f32 {
    #[inline]
    fn literal(self, value: f32) -> Self {
        value
    }

    #[inline]
    fn sqrt(self) -> Self {
        f32::sqrt(self)
    }

    #[inline]
    fn if_negative(self, negative: Self, rest: Self) -> Self {
        if self < 0.0 { negative } else { rest }
    }
}
