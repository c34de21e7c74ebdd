//! The types of values.

use std::fmt;
use std::sync::Arc;

use super::{Annotations, Scalar};
use crate::source::Span;

/// A type. `Texture`, `Enum` and `Error` are gone once procedures have expanded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// One number or `bool`.
    Scalar(Scalar),
    /// Two to four components.
    Vector(Scalar, u8),
    /// Columns and rows of floats.
    Matrix(u8, u8),
    /// One or more elements, which are not arrays.
    Array(Arc<Type>, u32),
    /// Named fields.
    Struct(Arc<StructType>),
    /// The result of a GLSL function that returns nothing.
    Void,
    /// A texture, known by the time that procedures have expanded.
    Texture,
    /// The values of an option, which become `int`s.
    Enum(Arc<EnumType>),
    /// The type of something already reported as wrong. It fits everywhere.
    Error,
}

impl Type {
    /// `float`.
    pub const FLOAT: Self = Self::Scalar(Scalar::Float);
    /// `int`.
    pub const INT: Self = Self::Scalar(Scalar::Int);
    /// `uint`.
    pub const UINT: Self = Self::Scalar(Scalar::Uint);
    /// `bool`.
    pub const BOOL: Self = Self::Scalar(Scalar::Bool);
    /// `vec2`.
    pub const VEC2: Self = Self::Vector(Scalar::Float, 2);
    /// `vec3`.
    pub const VEC3: Self = Self::Vector(Scalar::Float, 3);
    /// `vec4`.
    pub const VEC4: Self = Self::Vector(Scalar::Float, 4);
    /// `ivec2`.
    pub const IVEC2: Self = Self::Vector(Scalar::Int, 2);

    /// A scalar for a size of 1, otherwise a vector.
    pub fn sized(scalar: Scalar, size: u8) -> Self {
        if size == 1 { Self::Scalar(scalar) } else { Self::Vector(scalar, size) }
    }

    /// The kind of the components of a scalar, vector or matrix.
    pub fn scalar(&self) -> Option<Scalar> {
        match self {
            Self::Scalar(scalar) | Self::Vector(scalar, _) => Some(*scalar),
            Self::Matrix(..) => Some(Scalar::Float),
            _ => None,
        }
    }

    /// The kind and number of the components of a scalar or vector.
    pub fn lanes(&self) -> Option<(Scalar, u8)> {
        match self {
            Self::Scalar(scalar) => Some((*scalar, 1)),
            Self::Vector(scalar, size) => Some((*scalar, *size)),
            _ => None,
        }
    }

    /// The type and number of what `[]` selects: a component, a column or an element.
    pub fn indexed(&self) -> Option<(Type, u32)> {
        match self {
            Self::Vector(scalar, size) => Some((Self::Scalar(*scalar), u32::from(*size))),
            Self::Matrix(columns, rows) => {
                Some((Self::Vector(Scalar::Float, *rows), u32::from(*columns)))
            }
            Self::Array(element, length) => Some((Type::clone(element), *length)),
            _ => None,
        }
    }

    /// The number of words in a [`Value`](super::Value) of this type.
    pub fn components(&self) -> usize {
        match self {
            Self::Scalar(_) | Self::Enum(_) => 1,
            Self::Vector(_, size) => usize::from(*size),
            Self::Matrix(columns, rows) => usize::from(columns * rows),
            Self::Array(element, length) => element.components() * *length as usize,
            Self::Struct(definition) => definition.components,
            Self::Void | Self::Texture | Self::Error => 0,
        }
    }

    /// The kind of each word in a [`Value`](super::Value) of this type.
    pub fn scalars(&self) -> Vec<Scalar> {
        match self {
            Self::Array(element, length) => element.scalars().repeat(*length as usize),
            Self::Struct(definition) => {
                definition.fields.iter().flat_map(|field| field.ty.scalars()).collect()
            }
            _ => vec![self.scalar().unwrap_or(Scalar::Int); self.components()],
        }
    }

    /// Whether this is the type of something already reported.
    pub fn is_error(&self) -> bool {
        matches!(self, Self::Error)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scalar(scalar) => f.write_str(scalar.name()),
            Self::Vector(scalar, size) => write!(f, "{}{size}", scalar.vector_name()),
            Self::Matrix(columns, rows) if columns == rows => write!(f, "mat{columns}"),
            Self::Matrix(columns, rows) => write!(f, "mat{columns}x{rows}"),
            Self::Array(element, length) => write!(f, "{element}[{length}]"),
            Self::Struct(definition) => f.write_str(&definition.name),
            Self::Enum(definition) => f.write_str(&definition.name),
            Self::Void => f.write_str("void"),
            Self::Texture => f.write_str("texture"),
            Self::Error => f.write_str("_"),
        }
    }
}

/// A struct. Two are the same type only if they come from the same declaration.
#[derive(Debug)]
pub struct StructType {
    /// Tells declarations apart: two modules may use one name.
    pub serial: u32,
    /// The name in the source.
    pub name: String,
    /// At least one.
    pub fields: Vec<Field>,
    /// The sum of the fields' components.
    pub components: usize,
    /// The doc comment.
    pub doc: String,
    /// The name's place in the source.
    pub span: Span,
}

impl StructType {
    /// Where a field starts among the words of a value.
    pub fn offset(&self, field: usize) -> usize {
        self.fields[..field].iter().map(|field| field.ty.components()).sum()
    }
}

impl PartialEq for StructType {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for StructType {}

impl std::hash::Hash for StructType {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.serial.hash(state);
    }
}

/// A field of a struct.
#[derive(Clone, Debug)]
pub struct Field {
    /// The name in the source.
    pub name: String,
    /// The type.
    pub ty: Type,
    /// What its value means.
    pub tags: Tags,
    /// Hints for controls.
    pub annotations: Annotations,
    /// The name's place in the source.
    pub span: Span,
}

/// The type declared by `option Quality { low, high } quality;`.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct EnumType {
    /// The name in the source.
    pub name: String,
    /// The names of the values.
    pub values: Vec<String>,
    /// The name's place in the source.
    pub span: Span,
}

/// A value for some of the semantic properties. Each property has its own bits, which are 0 if it is left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tags(pub(crate) u64);

impl Tags {
    /// Untagged.
    pub const NONE: Self = Self(0);
}
