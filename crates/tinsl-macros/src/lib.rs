//! The procedural half of the `tinsl!` macro. Use it through the `tinsl` crate.
//!
//! Each effect is read (`parse`), turned back into Tinsl text (`text`), compiled (`build`), and
//! answered with diagnostics (`report`) and Rust items (`generate`).
//!
//! Cargo builds macros unoptimised, while rustc's lexer is fast, so most output is written as text
//! and parsed in large pieces (`code`).

mod attributes;
mod build;
mod code;
mod generate;
mod parse;
mod report;
mod text;
mod tokens;

use proc_macro::TokenStream;

use crate::code::Code;
use crate::parse::Item;

/// Takes the path of the `tinsl` crate as one token, and then the contents of a `tinsl!` block.
#[doc(hidden)]
#[proc_macro]
pub fn effects(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let Some(root) = input.next() else { return TokenStream::new() };
    let mut code = Code::new(root);
    let mut types = generate::DeclaredTypes::default();
    for item in parse::items(input.collect()) {
        match item {
            Item::Effect(effect) => {
                generate::effect(&mut code, &effect, &build::build(&effect), &mut types);
            }
            Item::Conditional { predicate, tokens } => {
                code.attribute("cfg", predicate);
                code.root().text("::tinsl!").braces(|code| _ = code.tokens(tokens));
            }
            Item::Mistake(error) => error.write(&mut code),
        }
    }
    code.finish()
}
