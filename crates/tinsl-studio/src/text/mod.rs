//! Reading and rewriting source text. Offsets are in bytes.

pub mod catalog;
pub mod defaults;
pub mod rust_block;
pub mod weave;

use std::ops::Range;

use tinsl_compiler::source::ROOT;
use tinsl_compiler::syntax::{Token, TokenKind, tokenize};

/// What to put in place of a range.
pub type Edit = (Range<usize>, String);

/// `text` after edits that do not overlap.
pub fn apply(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    let (mut result, mut done) = (String::new(), 0);
    for (range, replacement) in edits {
        result += &text[done..range.start.max(done)];
        result += &replacement;
        done = done.max(range.end);
    }
    result + &text[done..]
}

/// The tokens of `text`, with no plain comments and no end marker.
pub fn code_tokens(text: &str) -> Vec<Token> {
    let mut tokens = tokenize(text, ROOT);
    tokens.retain(|token| !matches!(token.kind, TokenKind::Comment | TokenKind::End));
    tokens
}

pub fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |end| end + 1)
}

pub fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length)
}

/// The blanks that start the line of `at`.
pub fn indentation(text: &str, at: usize) -> &str {
    let line = &text[line_start(text, at)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The offset of the character with this index, or the end.
pub fn byte_of(text: &str, character: usize) -> usize {
    text.char_indices().nth(character).map_or(text.len(), |(at, _)| at)
}

/// The index of the character at this offset.
pub fn character_of(text: &str, byte: usize) -> usize {
    text[..text.floor_char_boundary(byte)].chars().count()
}

/// Carries places from one version of a text to the next.
pub struct Shift {
    /// All that differs lies between here and the ends.
    start: usize,
    old_end: usize,
    new_end: usize,
}

impl Shift {
    pub fn between(old: &str, new: &str) -> Self {
        fn shared(pairs: impl Iterator<Item = (char, char)>) -> usize {
            pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
        }
        let start = shared(old.chars().zip(new.chars()));
        let tail = shared(old[start..].chars().rev().zip(new[start..].chars().rev()));
        Self { start, old_end: old.len() - tail, new_end: new.len() - tail }
    }

    pub fn offset(&self, at: usize) -> usize {
        match at {
            _ if at <= self.start => at,
            _ if at >= self.old_end => at - self.old_end + self.new_end,
            _ => self.start,
        }
    }

    pub fn range(&self, range: Range<usize>) -> Range<usize> {
        self.offset(range.start)..self.offset(range.end)
    }
}
