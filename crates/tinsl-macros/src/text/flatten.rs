//! Token trees as a flat list.

use proc_macro::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree, token_stream};

use crate::tokens::{self, is_punct, is_word};

pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

pub enum Kind {
    Word(String),
    Literal(String),
    /// One character, and whether rustc saw another directly after it.
    Punct(char, Spacing),
    Open(char),
    Close(char),
    /// The text of a doc comment.
    Doc(String),
    /// The edge of a `macro_rules!` fragment, across which no operator is glued.
    Seam,
}

/// A group that is being read.
struct Level {
    rest: token_stream::IntoIter,
    close: Token,
    is_attribute: bool,
}

/// The tokens inside `body`. It keeps its own stack, so that no nesting overflows the real one.
pub fn flatten(body: &Group) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let close = Token { kind: Kind::Seam, span: body.span_close() };
    let mut levels = vec![Level { rest: body.stream().into_iter(), close, is_attribute: false }];
    while let Some(level) = levels.last_mut() {
        let (kind, span) = match level.rest.next() {
            None => {
                tokens.extend(levels.pop().map(|level| level.close));
                continue;
            }
            Some(TokenTree::Ident(word)) => {
                (Kind::Word(tokens::unraw(word.to_string())), word.span())
            }
            Some(TokenTree::Literal(value)) => (Kind::Literal(value.to_string()), value.span()),
            Some(TokenTree::Punct(punct)) => {
                (Kind::Punct(punct.as_char(), punct.spacing()), punct.span())
            }
            Some(TokenTree::Group(group)) => {
                let in_attribute = level.is_attribute;
                levels.extend(enter(&group, in_attribute, &mut tokens));
                continue;
            }
        };
        tokens.push(Token { kind, span });
    }
    tokens
}

/// Writes the start of a group, or the whole of a doc comment.
fn enter(group: &Group, in_attribute: bool, tokens: &mut Vec<Token>) -> Option<Level> {
    let stream = group.stream();
    let delimiter = group.delimiter();
    let marks = if delimiter == Delimiter::Bracket { attribute_marks(tokens) } else { 0 };
    if marks > 0
        && let Some(doc) = doc_text(stream.clone())
    {
        tokens.truncate(tokens.len() - marks);
        // An inner doc comment is an ordinary comment to Tinsl.
        if marks == 1 {
            tokens.push(Token { kind: Kind::Doc(doc), span: group.span() });
        }
        return None;
    }
    let (open, close) = match delimiter {
        Delimiter::Brace => (Kind::Open('{'), Kind::Close('}')),
        Delimiter::Bracket => (Kind::Open('['), Kind::Close(']')),
        Delimiter::None if in_attribute || !needs_brackets(stream.clone()) => {
            (Kind::Seam, Kind::Seam)
        }
        Delimiter::None | Delimiter::Parenthesis => (Kind::Open('('), Kind::Close(')')),
    };
    tokens.push(Token { kind: open, span: group.span_open() });
    let close = Token { kind: close, span: group.span_close() };
    Some(Level { rest: stream.into_iter(), close, is_attribute: marks > 0 })
}

/// The length of the `#` or `#!` at the end, or 0.
fn attribute_marks(tokens: &[Token]) -> usize {
    match tokens {
        [.., Token { kind: Kind::Punct('#', _), .. }] => 1,
        [.., Token { kind: Kind::Punct('#', _), .. }, Token { kind: Kind::Punct('!', _), .. }] => 2,
        _ => 0,
    }
}

fn doc_text(attribute: TokenStream) -> Option<String> {
    match tokens::visible(attribute).as_slice() {
        [name, equals, TokenTree::Literal(text)]
            if is_word(name, "doc") && is_punct(equals, '=') =>
        {
            tokens::string(text)
        }
        _ => None,
    }
}

/// Whether a fragment is an expression whose operators would mix with those around it.
///
/// Paths, types, statements and `-1` must stay bare, because they stand where brackets cannot.
fn needs_brackets(fragment: TokenStream) -> bool {
    let shape: String = (fragment.into_iter())
        .map(|tree| match tree {
            TokenTree::Punct(punct) => punct.as_char(),
            TokenTree::Literal(_) => '0',
            _ => 'x',
        })
        .collect();
    let is_assignment = ["<<=", ">>="].iter().any(|operator| shape.contains(operator))
        || ["==", "!=", "<=", ">="]
            .iter()
            .fold(shape.clone(), |shape, comparison| shape.replace(comparison, ""))
            .contains('=');
    let has_operator = shape.contains(['+', '-', '*', '/', '%', '<', '>', '=', '!', '&', '|', '^']);
    has_operator && !is_assignment && shape != "-0" && shape.ends_with(['x', '0'])
}
