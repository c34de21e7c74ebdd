//! What generated code needs. None of it is part of the API.

#![allow(missing_docs)]

mod instance;
mod words;

use std::fmt;

pub use instance::{Deriver, Instance, call};
pub use std::boxed::Box;
pub use tinsl_macros::effects;
pub use tinsl_math as math;
pub use words::{Next, Put, Words, defaults, from_words};

#[cfg(feature = "live")]
pub use crate::live::{Origin, Place, poll};
use crate::wgpu::TextureView;

/// Every name in the text of a static plan.
pub mod table {
    pub use std::borrow::Cow::Borrowed;
    pub use std::option::Option::{None, Some};

    pub use tinsl_plan::List::Static;
    pub use tinsl_plan::*;
}

/// A list of inputs, of any length.
pub trait Views<'a>: AsRef<[Option<&'a TextureView>]> {}

impl<'a, const N: usize> Views<'a> for [Option<&'a TextureView>; N] {}

pub fn debug<E: crate::Effect>(effect: &E, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.debug_struct(&E::PLAN.name).field("uniforms", &effect.uniforms()).finish_non_exhaustive()
}

/// Keeps its contents only if this crate has the `live` feature, which a macro cannot see.
#[cfg(feature = "live")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_live {
    ($($items:tt)*) => { $($items)* };
}

#[cfg(not(feature = "live"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_live {
    ($($items:tt)*) => {};
}
