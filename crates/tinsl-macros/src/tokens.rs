//! Small questions about token trees.

use proc_macro::{Delimiter, Literal, TokenStream, TokenTree};

/// The trees of a stream, without the invisible groups that `macro_rules!` puts around fragments.
pub fn visible(stream: TokenStream) -> Vec<TokenTree> {
    let mut trees = Vec::new();
    let mut open = vec![stream.into_iter()];
    while let Some(rest) = open.last_mut() {
        match rest.next() {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                open.push(group.stream().into_iter());
            }
            Some(tree) => trees.push(tree),
            None => drop(open.pop()),
        }
    }
    trees
}

pub fn is_punct(tree: &TokenTree, symbol: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

pub fn is_word(tree: &TokenTree, word: &str) -> bool {
    matches!(tree, TokenTree::Ident(ident) if ident.to_string() == word)
}

/// The visible trees inside a group with this delimiter.
pub fn inside(tree: &TokenTree, delimiter: Delimiter) -> Option<Vec<TokenTree>> {
    match tree {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(visible(group.stream())),
        _ => None,
    }
}

/// The parts between commas, without empty ones.
pub fn list(trees: &[TokenTree]) -> impl Iterator<Item = &[TokenTree]> {
    trees.split(|tree| is_punct(tree, ',')).filter(|part| !part.is_empty())
}

/// The value of a string literal.
pub fn string(literal: &Literal) -> Option<String> {
    syn::parse_str::<syn::LitStr>(&literal.to_string()).ok().map(|literal| literal.value())
}

/// An identifier without its `r#`.
pub fn unraw(mut name: String) -> String {
    if name.starts_with("r#") {
        name.drain(..2);
    }
    name
}
