//! The parts of checked code that expansion resolves.

/// Something whose meaning depends on the block, pass or call in which it is used.
///
/// A texture operand is an `int` constant, a parameter, or a `Texture`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unbound {
    /// `prev`.
    Prev,
    /// The argument for this parameter of the enclosing procedure.
    Argument(u32),
    /// The declared texture or input with this index.
    Texture(u32),
    /// Becomes `Sample`. The operands are a texture and a position.
    Sample,
    /// Becomes `Fetch`. The operands are a texture and a texel.
    Fetch,
    /// Becomes `Size`. The operand is a texture.
    Size,
    /// The greatest value that the first operand can take, or the second if that is unknown.
    Largest,
}
