//! Text to syntax trees. One lexer and one parser read both Tinsl and GLSL.
//!
//! Parsing always yields a tree. What could not be read is reported once and marked as broken, so
//! that the checker stays quiet about it.

pub(crate) mod ast;
mod lexer;
mod literal;
mod parser;
pub(crate) mod preprocessor;
mod token;
pub mod words;

pub use lexer::tokenize;
pub(crate) use parser::parse;
pub use token::{Token, TokenKind};

/// Which language a piece of source is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// Tinsl.
    #[default]
    Tinsl,
    /// GLSL ES 1.00 or 3.00.
    Glsl,
}
