//! The pass table of a Tinsl effect, as plain data.
//!
//! The `tinsl!` macro writes a [`Plan`] into a `static`; the command line and the studio build one
//! at run time. Programs reach these types through the `tinsl` crate.

pub mod abi;
mod interface;
mod list;
#[doc(hidden)]
pub mod machine;
mod table;
mod texture;
mod words;

pub use interface::{Choice, Element, Field, Input, InputKind, Parameter, Scalar, ValueType};
pub use list::{List, Text};
pub use table::{Count, Pass, Plan, Read, Slot, SlotId, Step, Target, Variant};
pub use texture::{Edge, Extent, Filter, Format, Sampling, Space};
