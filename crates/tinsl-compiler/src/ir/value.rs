//! Constants.

use std::sync::Arc;

use super::Type;

/// The components of a constant, as the bits that a GPU would hold. Its type is kept beside it.
///
/// Matrices are flattened by column, arrays by element and structs by field. A `bool` is 0 or 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Value(Arc<[u32]>);

impl Value {
    /// All zeros, or `false`.
    pub fn zero(ty: &Type) -> Self {
        std::iter::repeat_n(0, ty.components()).collect()
    }

    /// A float scalar, vector or matrix.
    pub fn floats(numbers: &[f32]) -> Self {
        numbers.iter().map(|number| number.to_bits()).collect()
    }

    /// The components.
    pub fn words(&self) -> &[u32] {
        &self.0
    }

    /// One component of a float value.
    pub fn float(&self, index: usize) -> f32 {
        f32::from_bits(self.0[index])
    }

    /// One component of an `int` value.
    pub fn int(&self, index: usize) -> i32 {
        self.0[index].cast_signed()
    }
}

impl From<&[u32]> for Value {
    fn from(words: &[u32]) -> Self {
        Self(words.into())
    }
}

impl FromIterator<u32> for Value {
    fn from_iter<I: IntoIterator<Item = u32>>(words: I) -> Self {
        Self(words.into_iter().collect())
    }
}
