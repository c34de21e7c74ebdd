//! Rust output, written mostly as text.

use std::mem;

use proc_macro::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

/// A growing token stream. Text between two tokens must have balanced brackets.
pub struct Code {
    /// The path of the `tinsl` crate, whatever the user calls it.
    root: TokenTree,
    done: Vec<TokenStream>,
    pending: String,
}

impl Code {
    pub fn new(root: TokenTree) -> Self {
        Self { root, done: Vec::new(), pending: String::new() }
    }

    pub fn text(&mut self, text: impl AsRef<str>) -> &mut Self {
        self.pending.push_str(text.as_ref());
        self.pending.push('\n');
        self
    }

    /// A doc attribute.
    pub fn doc(&mut self, markdown: impl AsRef<str>) -> &mut Self {
        self.text(format!("#[doc = {:?}]", markdown.as_ref()))
    }

    pub fn tokens(&mut self, tokens: impl Into<TokenStream>) -> &mut Self {
        self.flush();
        self.done.push(tokens.into());
        self
    }

    /// The path of the `tinsl` crate.
    pub fn root(&mut self) -> &mut Self {
        self.tokens(self.root.clone())
    }

    /// The name of an item that we declare for the user's token at `origin`.
    ///
    /// "Go to definition" leads to that token, while lints know the item to be generated.
    pub fn name(&mut self, name: &str, origin: Span) -> &mut Self {
        let span = Span::call_site().located_at(origin);
        self.tokens(TokenTree::Ident(match name.strip_prefix("r#") {
            Some(keyword) => Ident::new_raw(keyword, span),
            None => Ident::new(name, span),
        }))
    }

    pub fn braces(&mut self, write: impl FnOnce(&mut Self)) -> &mut Self {
        self.group(Delimiter::Brace, write)
    }

    /// `#[name(arguments)]`.
    pub fn attribute(&mut self, name: &str, arguments: TokenStream) -> &mut Self {
        self.text("#").group(Delimiter::Bracket, |code| {
            code.text(name).group(Delimiter::Parenthesis, |code| _ = code.tokens(arguments));
        })
    }

    pub fn finish(mut self) -> TokenStream {
        self.flush();
        self.done.into_iter().collect()
    }

    pub fn group(&mut self, delimiter: Delimiter, write: impl FnOnce(&mut Self)) -> &mut Self {
        let mut inner = Self::new(self.root.clone());
        write(&mut inner);
        self.tokens(TokenTree::Group(Group::new(delimiter, inner.finish())))
    }

    fn flush(&mut self) {
        if !self.pending.is_empty() {
            let text = mem::take(&mut self.pending);
            self.done.push(text.parse().expect("generated text has balanced brackets"));
        }
    }
}
