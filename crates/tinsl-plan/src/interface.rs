//! What a host gives an effect: uniforms, options and input images.

use std::fmt;

use crate::{List, Text};

/// Describes one uniform, for building controls or setting it by name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The name in the source.
    pub name: Text,
    /// The type, which prints as it is written in Tinsl.
    pub ty: ValueType,
    /// The default, one number a component: matrices by column, `bool` as 0 or 1.
    pub default: List<f64>,
    /// The bounds from `#[range(min, max)]`.
    pub range: Option<(f64, f64)>,
    /// The increment from `#[step(by)]`.
    pub step: Option<f64>,
    /// Whether it is marked `#[color]`.
    pub color: bool,
    /// The doc comment, or an empty string.
    pub doc: Text,
    /// Where each component lives in the uniform block, in 32-bit words.
    #[doc(hidden)]
    pub words: List<u32>,
}

impl Parameter {
    #[doc(hidden)]
    #[expect(clippy::too_many_arguments, reason = "a `const` stand-in for a struct literal")]
    pub const fn new(
        name: Text,
        ty: ValueType,
        default: List<f64>,
        range: Option<(f64, f64)>,
        step: Option<f64>,
        color: bool,
        doc: Text,
        words: List<u32>,
    ) -> Self {
        Self { name, ty, default, range, step, color, doc, words }
    }
}

/// The type of a uniform or of one of its fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ValueType {
    /// The type itself or, for an array, the type of its elements.
    pub element: Element,
    /// The number of elements, if it is an array.
    pub length: Option<u32>,
}

impl ValueType {
    #[doc(hidden)]
    pub const fn new(element: Element, length: Option<u32>) -> Self {
        Self { element, length }
    }

    /// The kind of each component, in the order of [`Parameter::default`].
    pub fn scalars(&self) -> Vec<Scalar> {
        let element = match &self.element {
            Element::Scalar(scalar) => vec![*scalar],
            Element::Vector(scalar, size) => vec![*scalar; usize::from(*size)],
            Element::Matrix(columns, rows) => vec![Scalar::Float; usize::from(columns * rows)],
            Element::Struct(_, fields) => {
                fields.iter().flat_map(|field| field.ty.scalars()).collect()
            }
        };
        element.repeat(self.length.unwrap_or(1) as usize)
    }
}

impl fmt::Display for ValueType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.element {
            Element::Scalar(scalar) => f.write_str(scalar.name())?,
            Element::Vector(scalar, size) => write!(f, "{}{size}", scalar.vector_name())?,
            Element::Matrix(columns, rows) if columns == rows => write!(f, "mat{columns}")?,
            Element::Matrix(columns, rows) => write!(f, "mat{columns}x{rows}")?,
            Element::Struct(name, _) => f.write_str(name)?,
        }
        self.length.map_or(Ok(()), |length| write!(f, "[{length}]"))
    }
}

/// A type that is not an array.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Element {
    /// One number or `bool`.
    Scalar(Scalar),
    /// Two to four components.
    Vector(Scalar, u8),
    /// Columns and rows of floats.
    Matrix(u8, u8),
    /// A struct's name and fields.
    Struct(Text, List<Field>),
}

/// A field of a struct.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// The name in the source.
    pub name: Text,
    /// The type.
    pub ty: ValueType,
    /// The bounds from `#[range(min, max)]`.
    pub range: Option<(f64, f64)>,
    /// The increment from `#[step(by)]`.
    pub step: Option<f64>,
    /// Whether it is marked `#[color]`.
    pub color: bool,
    /// The doc comment, or an empty string.
    pub doc: Text,
}

impl Field {
    #[doc(hidden)]
    pub const fn new(
        name: Text,
        ty: ValueType,
        range: Option<(f64, f64)>,
        step: Option<f64>,
        color: bool,
        doc: Text,
    ) -> Self {
        Self { name, ty, range, step, color, doc }
    }
}

/// The kind of one component of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// `float`, which is `f32`.
    Float,
    /// `int`, which is `i32`.
    Int,
    /// `uint`, which is `u32`.
    Uint,
    /// `bool`.
    Bool,
}

impl Scalar {
    /// The name in Tinsl.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Float => "float",
            Self::Int => "int",
            Self::Uint => "uint",
            Self::Bool => "bool",
        }
    }

    #[doc(hidden)]
    pub const fn vector_name(self) -> &'static str {
        match self {
            Self::Float => "vec",
            Self::Int => "ivec",
            Self::Uint => "uvec",
            Self::Bool => "bvec",
        }
    }

    /// The bits that stand for `number` in a uniform block.
    #[doc(hidden)]
    pub fn encode(self, number: f64) -> u32 {
        match self {
            Self::Float => (number as f32).to_bits(),
            Self::Int => (number as i32).cast_unsigned(),
            Self::Uint => number as u32,
            Self::Bool => u32::from(number != 0.0),
        }
    }

    /// The number that `word` stands for in a uniform block.
    #[doc(hidden)]
    pub fn decode(self, word: u32) -> f64 {
        match self {
            Self::Float => f64::from(f32::from_bits(word)),
            Self::Int => f64::from(word.cast_signed()),
            Self::Uint | Self::Bool => f64::from(word),
        }
    }
}

/// Describes one `option`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The name in the source.
    pub name: Text,
    /// `bool`, or the name of the option's own type.
    pub type_name: Text,
    /// What it can be set to: `false` and `true` for a `bool`.
    pub values: List<Text>,
    /// The index of the default in `values`.
    pub default: u32,
    /// The doc comment, or an empty string.
    pub doc: Text,
    /// The word of the uniform block that holds the index of the current value.
    #[doc(hidden)]
    pub word: u32,
    /// The variant in use is the sum of each option's index times this. It is 0 for a dynamic one.
    #[doc(hidden)]
    pub stride: u32,
}

impl Choice {
    #[doc(hidden)]
    pub const fn new(
        name: Text,
        type_name: Text,
        values: List<Text>,
        default: u32,
        doc: Text,
        word: u32,
        stride: u32,
    ) -> Self {
        Self { name, type_name, values, default, doc, word, stride }
    }
}

/// Describes one image that the host supplies.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// The name in the source, or `image` for the one that starts in texture 0.
    pub name: Text,
    /// What it holds.
    pub kind: InputKind,
    /// Whether the effect ever reads it.
    pub is_read: bool,
    /// The doc comment, or an empty string.
    pub doc: Text,
}

impl Input {
    #[doc(hidden)]
    pub const fn new(name: Text, kind: InputKind, is_read: bool, doc: Text) -> Self {
        Self { name, kind, is_read, doc }
    }
}

/// What an input holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InputKind {
    /// A picture, converted to the effect's colour space.
    Color,
    /// Numbers, never converted.
    Data,
    /// A depth texture, read in `.r`.
    Depth,
}
