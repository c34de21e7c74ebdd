//! Types.

use std::fmt;

/// The kind of a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `float`.
    Float,
    /// `int`.
    Int,
    /// `uint`.
    Uint,
    /// `bool`.
    Bool,
}

impl Kind {
    /// Every kind.
    pub const ALL: [Self; 4] = [Self::Float, Self::Int, Self::Uint, Self::Bool];
}

/// A type, which prints as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    /// A scalar, for a size of 1, or a vector.
    Lanes(Kind, usize),
    /// Columns and rows.
    Matrix(usize, usize),
    /// Elements and their number.
    Array(Box<Ty>, usize),
    /// A name and fields.
    Struct(String, Vec<(String, Ty)>),
}

impl Ty {
    pub(crate) const FLOAT: Self = Self::Lanes(Kind::Float, 1);
    pub(crate) const INT: Self = Self::Lanes(Kind::Int, 1);
    pub(crate) const UINT: Self = Self::Lanes(Kind::Uint, 1);
    pub(crate) const BOOL: Self = Self::Lanes(Kind::Bool, 1);
    pub(crate) const VEC2: Self = Self::Lanes(Kind::Float, 2);
    pub(crate) const VEC4: Self = Self::Lanes(Kind::Float, 4);

    /// Every scalar, vector and matrix type.
    pub fn basic() -> Vec<Self> {
        let lanes =
            Kind::ALL.into_iter().flat_map(|kind| (1..=4).map(move |n| Self::Lanes(kind, n)));
        let matrices = (2..=4).flat_map(|columns| (2..=4).map(move |n| Self::Matrix(columns, n)));
        lanes.chain(matrices).collect()
    }

    /// The kind of the components of a scalar, vector or matrix.
    pub fn kind(&self) -> Option<Kind> {
        match self {
            Self::Lanes(kind, _) => Some(*kind),
            Self::Matrix(..) => Some(Kind::Float),
            _ => None,
        }
    }

    /// The parts one level down: the text that selects each, and its type.
    pub fn parts(&self) -> Vec<(String, Self)> {
        let each = |count, ty: Self| (0..count).map(|n| (format!("[{n}]"), ty.clone())).collect();
        match self {
            Self::Lanes(_, 1) => Vec::new(),
            Self::Lanes(kind, size) => each(*size, Self::Lanes(*kind, 1)),
            Self::Matrix(columns, rows) => each(*columns, Self::Lanes(Kind::Float, *rows)),
            Self::Array(element, length) => each(*length, Self::clone(element)),
            Self::Struct(_, fields) => {
                fields.iter().map(|(name, ty)| (format!(".{name}"), ty.clone())).collect()
            }
        }
    }

    /// A constructor call, with a text for each scalar within.
    pub fn spell(&self, scalar: &mut dyn FnMut(Kind) -> String) -> String {
        if let Self::Lanes(kind, 1) = self {
            return scalar(*kind);
        }
        let parts: Vec<_> = self.parts().iter().map(|(_, part)| part.spell(scalar)).collect();
        format!("{self}({})", parts.join(", "))
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lanes(kind, 1) => f.write_str(["float", "int", "uint", "bool"][*kind as usize]),
            Self::Lanes(kind, size) => {
                write!(f, "{}vec{size}", ["", "i", "u", "b"][*kind as usize])
            }
            Self::Matrix(columns, rows) if columns == rows => write!(f, "mat{columns}"),
            Self::Matrix(columns, rows) => write!(f, "mat{columns}x{rows}"),
            Self::Array(element, length) => write!(f, "{element}[{length}]"),
            Self::Struct(name, _) => f.write_str(name),
        }
    }
}
