//! Decides which neighbouring tokens touch.
//!
//! rustc splits some of Tinsl's tokens, and those must be put together again. Elsewhere spaces go
//! where a person would put them, because messages quote the text.

use proc_macro::{Spacing, Span};

use super::flatten::Kind::{self, Close, Literal, Open, Punct, Seam, Word};
use super::flatten::Token;

/// Whether the token at `index` follows the one before it with no space.
pub fn touches(tokens: &[Token], index: usize) -> bool {
    let Some(before) = Cursor::back_from(tokens, index) else { return true };
    let this = Cursor { tokens, index };
    let has_seam = before.index + 1 != index;
    match (before.kind(), this.kind()) {
        (Open('{'), _) | (_, Close('}') | Open('{')) => false,
        (Open(_), _) | (_, Close(_) | Punct(',' | ';', _)) => true,

        // `.5`, `1.e-3` and `1.f`.
        (Punct('.', _), Literal(_) | Word(_)) => true,
        (Word(_) | Close(_) | Literal(_), Punct('.', _)) => {
            this.next().is_some_and(|next| matches!(next.kind(), Word(_)))
        }
        (Word(_), Punct('+' | '-', _)) if before.is_exponent_mark() => true,
        (Punct('+' | '-', _), Literal(_))
            if before.previous().is_some_and(Cursor::is_exponent_mark) =>
        {
            true
        }

        // `"red"4`, but in `def c "red" 4 -> {}` the number is a texture.
        (Literal(color), Literal(size)) => {
            color.ends_with('"') && is_digits(size) && !this.next().is_some_and(Cursor::is_arrow)
        }

        (Punct(..), Punct(..)) if has_seam => false,
        (Punct(first @ ('+' | '-'), _), Punct(second, _)) if first == second => {
            is_increment(before, this)
        }
        (Punct(':', _), Punct('=', _)) | (Punct('^', _), Punct('^', _)) => true,
        (Punct(_, spacing), Punct(..)) => *spacing == Spacing::Joint,

        (Punct('@' | '#' | '!' | '~' | '\'', _), _) => true,
        (Punct('-', _), _) => !before.previous().is_some_and(Cursor::ends_operand),
        (Punct(':', _), Word(_)) => {
            matches!(before.previous().map(Cursor::kind), Some(Punct(':', _)))
        }
        (Word(_), Punct(':', Spacing::Joint)) => {
            matches!(this.next().map(Cursor::kind), Some(Punct(':', _)))
        }
        (Word(_) | Close(']'), Open(_)) => before.ends_operand(),
        _ => false,
    }
}

/// Whether two signs are `++` or `--`, rather than `a - -b`.
fn is_increment(first: Cursor, second: Cursor) -> bool {
    // The tokens in the body of a `macro_rules!` have lost their spacing, but not their places.
    if let Some(adjacent) = are_adjacent(first.span(), second.span()) {
        return adjacent;
    }
    if matches!(first.kind(), Punct(_, Spacing::Joint)) {
        return true;
    }
    match second.next().map(Cursor::kind) {
        Some(Word(_) | Open('(')) => !first.previous().is_some_and(Cursor::ends_operand),
        Some(Literal(_) | Punct('.', _)) => false,
        _ => true,
    }
}

/// Whether one character directly follows another, if their spans tell.
fn are_adjacent(first: Span, second: Span) -> Option<bool> {
    let has_place = first.end().column() == first.column() + 1;
    has_place.then(|| first.line() == second.line() && first.column() + 1 == second.column())
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A token that is not a seam, among its neighbours.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    tokens: &'a [Token],
    index: usize,
}

impl<'a> Cursor<'a> {
    fn back_from(tokens: &'a [Token], mut index: usize) -> Option<Self> {
        while index > 0 {
            index -= 1;
            if !matches!(tokens[index].kind, Seam) {
                return Some(Self { tokens, index });
            }
        }
        None
    }

    fn previous(self) -> Option<Self> {
        Self::back_from(self.tokens, self.index)
    }

    fn next(self) -> Option<Self> {
        let mut later = self.index + 1..self.tokens.len();
        let index = later.find(|&index| !matches!(self.tokens[index].kind, Seam))?;
        Some(Self { index, ..self })
    }

    fn kind(self) -> &'a Kind {
        &self.tokens[self.index].kind
    }

    fn span(self) -> Span {
        self.tokens[self.index].span
    }

    fn is_arrow(self) -> bool {
        matches!((self.kind(), self.next().map(Self::kind)), (Punct('-', _), Some(Punct('>', _))))
    }

    fn ends_operand(self) -> bool {
        match self.kind() {
            Word(word) => !matches!(
                word.as_str(),
                "return" | "case" | "else" | "do" | "if" | "for" | "while" | "switch"
            ),
            Literal(_) | Close(')' | ']') => true,
            _ => false,
        }
    }

    /// Whether this is the `e` of `1.e-3`.
    fn is_exponent_mark(self) -> bool {
        matches!(self.kind(), Word(word) if word == "e" || word == "E")
            && self.previous().is_some_and(|dot| {
                matches!(dot.kind(), Punct('.', _))
                    && matches!(dot.previous().map(Self::kind), Some(Literal(n)) if is_digits(n))
            })
    }
}
