//! Rebuilds Tinsl text from Rust tokens, and remembers which token each byte came from.

mod flatten;
mod glue;

use std::ops::Range;

use proc_macro::{Group, Span};

use self::flatten::Kind;

/// The text of an inline effect, with each token on the line that it has in the Rust file.
pub struct Inline {
    pub text: String,
    /// The number of the text's first line in the Rust file.
    pub first_line: u32,
    pub map: SpanMap,
}

/// The bytes and the span of each token, in order.
#[derive(Default)]
pub struct SpanMap(Vec<(Range<usize>, Span)>);

impl SpanMap {
    /// The first and the last token of a range. An empty range gets the token before it.
    pub fn tokens(&self, range: Range<usize>) -> Option<(Span, Span)> {
        let after = self.0.partition_point(|(token, _)| token.start < range.end);
        let last = after.saturating_sub(1);
        let first = self.0.partition_point(|(token, _)| token.end <= range.start).min(last);
        Some((self.0.get(first)?.1, self.0[last].1))
    }

    /// The bytes of each token.
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.0.iter().map(|(range, _)| range.clone())
    }
}

pub fn rebuild(body: &Group) -> Inline {
    let tokens = flatten::flatten(body);
    let lines = body.span_open().line()..body.span_close().line() + 1;
    // rust-analyzer may put everything on line 1. The parser recovers better with some lines.
    let has_lines = body.span_open().column() != body.span_close().column() || lines.len() > 1;

    let mut text = String::new();
    let mut map = Vec::with_capacity(tokens.len());
    let mut line = lines.start;
    for (index, token) in tokens.iter().enumerate() {
        if matches!(token.kind, Kind::Seam) {
            continue;
        }
        let touches = glue::touches(&tokens, index);
        let may_be_split_token = touches && !starts_phrase(&tokens, index);
        let own_line = if may_be_split_token { line } else { token.span.line() };
        // The arguments of a `macro_rules!` come from other lines, and stay where they are used.
        if own_line > line && own_line < lines.end {
            text.extend(std::iter::repeat_n('\n', own_line - line));
            line = own_line;
        } else if !touches {
            text.push(' ');
        }
        let start = text.len();
        match &token.kind {
            Kind::Word(word) => text.push_str(word),
            Kind::Literal(literal) => {
                text.push_str(literal);
                if literal.ends_with('"') {
                    line += literal.matches('\n').count();
                }
            }
            Kind::Punct(symbol, _) | Kind::Open(symbol) | Kind::Close(symbol) => text.push(*symbol),
            Kind::Doc(doc) => line += write_doc(doc, &mut text),
            Kind::Seam => {}
        }
        map.push((start..text.len(), token.span));
        if !has_lines && matches!(token.kind, Kind::Punct(';', _) | Kind::Close('}')) {
            text.push('\n');
        }
    }
    Inline { text, first_line: lines.start.max(1) as u32, map: SpanMap(map) }
}

/// Whether a line may break before this token even though it touches the one before.
fn starts_phrase(tokens: &[flatten::Token], index: usize) -> bool {
    index == 0
        || matches!(tokens[index - 1].kind, Kind::Open(_))
        || matches!(tokens[index].kind, Kind::Open(_) | Kind::Close(_))
}

/// Writes a comment that nothing in `doc` can end early, and returns the line breaks in it.
fn write_doc(doc: &str, text: &mut String) -> usize {
    let start = text.len();
    let doc = doc.replace("\r\n", "\n").replace('\r', "\n");
    let fits_a_block = !(doc.contains("*/") || doc.contains("/*") || doc.starts_with(['*', '/']));
    if doc.contains('\n') && fits_a_block && !doc.ends_with('/') {
        text.extend(["/**", &doc, "*/"]);
    } else {
        for line in doc.split('\n') {
            text.extend([if line.starts_with('/') { "/// " } else { "///" }, line, "\n"]);
        }
    }
    text[start..].matches('\n').count()
}
