//! The words that mean something to the language, for the parser and for editors.

use super::Dialect;
use crate::ir::{Scalar, Type};

/// GLSL's keywords, other than types. None can be a name.
#[rustfmt::skip]
pub const RESERVED: &[&str] = &[
    "break", "case", "centroid", "const", "continue", "default", "discard", "do", "else", "false", "flat",
    "for", "highp", "if", "in", "inout", "invariant", "layout", "lowp", "mediump", "out", "precision",
    "return", "smooth", "struct", "switch", "true", "uniform", "void", "while",
];

/// Tinsl's own keywords. Each is one only where it cannot be a name.
#[rustfmt::skip]
pub const CONTEXTUAL: &[&str] = &[
    "as", "def", "feature", "final", "fn", "glsl", "import", "input", "loop", "mut", "once", "option", "pr",
    "pub", "refresh", "region", "semantic", "texture", "weave",
];

/// The built-in values, besides `frag0`, `frag1` and so on.
pub const VALUES: &[&str] = &["frag", "npos", "pos", "prev", "res", "time"];

/// The names that [`builtin_type`] knows.
#[rustfmt::skip]
pub const TYPES: &[&str] = &[
    "float", "int", "uint", "bool", "vec2", "vec3", "vec4", "ivec2", "ivec3", "ivec4", "uvec2", "uvec3",
    "uvec4", "bvec2", "bvec3", "bvec4", "mat2", "mat3", "mat4", "mat2x2", "mat2x3", "mat2x4", "mat3x2",
    "mat3x3", "mat3x4", "mat4x2", "mat4x3", "mat4x4",
];

/// The scalar, vector or matrix type with this name.
pub fn builtin_type(name: &str) -> Option<Type> {
    Some(match *name.as_bytes() {
        [b'f', b'l', b'o', b'a', b't'] => Type::FLOAT,
        [b'i', b'n', b't'] => Type::INT,
        [b'u', b'i', b'n', b't'] => Type::UINT,
        [b'b', b'o', b'o', b'l'] => Type::BOOL,
        [b'v', b'e', b'c', size @ b'2'..=b'4'] => Type::Vector(Scalar::Float, size - b'0'),
        [b'i', b'v', b'e', b'c', size @ b'2'..=b'4'] => Type::Vector(Scalar::Int, size - b'0'),
        [b'u', b'v', b'e', b'c', size @ b'2'..=b'4'] => Type::Vector(Scalar::Uint, size - b'0'),
        [b'b', b'v', b'e', b'c', size @ b'2'..=b'4'] => Type::Vector(Scalar::Bool, size - b'0'),
        [b'm', b'a', b't', size @ b'2'..=b'4'] => Type::Matrix(size - b'0', size - b'0'),
        [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4'] => {
            Type::Matrix(columns - b'0', rows - b'0')
        }
        _ => return None,
    })
}

/// The kind of component that `genType` and its siblings stand for.
pub fn generic_type(name: &str) -> Option<Scalar> {
    match name {
        "genType" => Some(Scalar::Float),
        "genIType" => Some(Scalar::Int),
        "genUType" => Some(Scalar::Uint),
        "genBType" => Some(Scalar::Bool),
        _ => None,
    }
}

/// Whether this is one of GLSL's sampler types.
pub(crate) fn is_sampler(name: &str) -> bool {
    let shape = name.strip_prefix(['i', 'u']).unwrap_or(name).strip_prefix("sampler");
    matches!(
        shape,
        Some("2D" | "3D" | "Cube" | "2DArray" | "2DShadow" | "CubeShadow" | "2DArrayShadow")
    )
}

/// Whether this word starts or continues a statement, and so cannot be an operand.
pub(crate) fn is_statement_keyword(word: &str) -> bool {
    matches!(
        word,
        "break"
            | "case"
            | "const"
            | "continue"
            | "default"
            | "discard"
            | "do"
            | "else"
            | "for"
            | "if"
    ) || matches!(word, "return" | "struct" | "switch" | "uniform" | "while")
}

/// Whether the language itself gives this word a meaning as a keyword or a type.
pub(crate) fn is_known(word: &str) -> bool {
    is_reserved(word, Dialect::Tinsl) || CONTEXTUAL.contains(&word) || generic_type(word).is_some()
}

/// Whether nothing may be declared with this name.
pub(crate) fn is_reserved(name: &str, dialect: Dialect) -> bool {
    // These became keywords in GLSL ES 3.00, and older shaders use them as names.
    if dialect == Dialect::Glsl && matches!(name, "centroid" | "flat" | "layout" | "smooth") {
        return false;
    }
    name.starts_with("gl_")
        || builtin_type(name).is_some()
        || is_sampler(name)
        || RESERVED.binary_search(&name).is_ok()
}
