//! Rust values as the 32-bit components that a GPU holds, without padding.

use crate::Parameter;

/// Takes the next component of a value.
pub type Put<'a> = &'a mut dyn FnMut(u32);
/// Gives the next component of a value.
pub type Next<'a> = &'a mut dyn FnMut() -> u32;

/// The Rust form of a Tinsl type. Matrices go by column, arrays by element and structs by field.
pub trait Words {
    fn store(&self, put: Put<'_>);

    fn load(next: Next<'_>) -> Self
    where
        Self: Sized;
}

macro_rules! plain_words {
    ($($ty:ty)*) => {$(
        impl Words for $ty {
            fn store(&self, put: Put<'_>) {
                put(bytemuck::cast(*self));
            }

            fn load(next: Next<'_>) -> Self {
                bytemuck::cast(next())
            }
        }
    )*};
}

plain_words!(f32 i32 u32);

impl Words for bool {
    fn store(&self, put: Put<'_>) {
        put(u32::from(*self));
    }

    fn load(next: Next<'_>) -> Self {
        next() != 0
    }
}

impl Words for () {
    fn store(&self, _: Put<'_>) {}

    fn load(_: Next<'_>) -> Self {}
}

impl<T: Words, const N: usize> Words for [T; N] {
    fn store(&self, put: Put<'_>) {
        self.iter().for_each(|element| element.store(put));
    }

    fn load(next: Next<'_>) -> Self {
        std::array::from_fn(|_| T::load(next))
    }
}

/// The value with these components, and zero for any that are missing.
pub fn from_words<T: Words>(words: &[u32]) -> T {
    collect(words.iter().copied())
}

/// The struct whose fields hold the defaults of these parameters.
pub fn defaults<T: Words>(parameters: &[Parameter]) -> T {
    collect(parameters.iter().flat_map(|parameter| {
        let components = parameter.ty.scalars().into_iter().zip(&parameter.default);
        components.map(|(scalar, &number)| scalar.encode(number))
    }))
}

pub(super) fn collect<T: Words>(mut words: impl Iterator<Item = u32>) -> T {
    T::load(&mut || words.next().unwrap_or(0))
}
