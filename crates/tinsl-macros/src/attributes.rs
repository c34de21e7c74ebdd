//! The attributes in front of an effect.

use proc_macro::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use tinsl_compiler::diagnostic::Code as Kind;

use crate::code::Code;
use crate::parse::Item;
use crate::report::Error;
use crate::tokens::{self, is_punct, is_word};

pub struct Attributes {
    pub optimize: bool,
    /// Tinsl's warnings to leave out.
    pub allowed: Vec<String>,
    /// Tinsl's warnings to treat as errors.
    pub denied: Vec<String>,
    /// Levels for rustc's lints, which go on every generated item.
    lints: Vec<(&'static str, TokenStream)>,
    /// Docs and all else, which go on the effect's struct.
    pub forwarded: TokenStream,
    pub has_doc: bool,
    pub derives_debug: bool,
    pub is_deprecated: bool,
}

/// The `#` and `[...]` of each attribute at the start.
pub fn leading(trees: &[TokenTree]) -> impl Iterator<Item = (&[TokenTree], Vec<TokenTree>)> {
    trees.chunks_exact(2).map_while(|pair| {
        let contents = tokens::inside(&pair[1], Delimiter::Bracket);
        Some((pair, contents.filter(|_| is_punct(&pair[0], '#'))?))
    })
}

/// The name and the arguments of `name(arguments)`.
fn call(contents: &[TokenTree]) -> Option<(String, Vec<TokenTree>)> {
    match contents {
        [TokenTree::Ident(name), arguments] => {
            Some((name.to_string(), tokens::inside(arguments, Delimiter::Parenthesis)?))
        }
        _ => None,
    }
}

/// Replaces an effect that has a `cfg` or a `cfg_attr` with one item for each outcome.
///
/// Only rustc can evaluate the predicate. This way a disabled effect is never even compiled.
pub fn split_on_condition(item: &[TokenTree]) -> Option<Vec<Item>> {
    let (index, (name, arguments)) =
        leading(item).enumerate().find_map(|(index, (_, inner))| {
            Some((index, call(&inner).filter(|(name, _)| name == "cfg" || name == "cfg_attr")?))
        })?;
    let (before, after) = (&item[..2 * index], &item[2 * index + 2..]);
    let branch = |predicate: TokenStream, added: Vec<TokenTree>| Item::Conditional {
        predicate,
        tokens: before.iter().cloned().chain(added).chain(after.iter().cloned()).collect(),
    };
    if name == "cfg" {
        return Some(vec![branch(arguments.into_iter().collect(), Vec::new())]);
    }
    let mut parts = tokens::list(&arguments).map(|part| part.iter().cloned().collect());
    let predicate: TokenStream = parts.next().unwrap_or_default();
    let added = parts.flat_map(|contents| {
        [item[2 * index].clone(), Group::new(Delimiter::Bracket, contents).into()]
    });
    let negated: [TokenTree; 2] = [
        Ident::new("not", Span::call_site()).into(),
        Group::new(Delimiter::Parenthesis, predicate.clone()).into(),
    ];
    Some(vec![branch(predicate, added.collect()), branch(negated.into_iter().collect(), vec![])])
}

impl Attributes {
    pub fn read(trees: &[TokenTree], report: &mut dyn FnMut(Error)) -> Self {
        let mut attributes = Self {
            optimize: true,
            allowed: Vec::new(),
            denied: Vec::new(),
            lints: Vec::new(),
            forwarded: TokenStream::new(),
            has_doc: false,
            derives_debug: false,
            is_deprecated: false,
        };
        for (pair, contents) in leading(trees) {
            let name = contents.first().map(TokenTree::to_string).unwrap_or_default();
            match (name.as_str(), call(&contents).map(|(_, arguments)| arguments)) {
                ("tinsl", Some(arguments)) => attributes.read_settings(&arguments, report),
                ("tinsl", None) => report(unknown_setting(&contents)),
                // An expectation would go unfulfilled on all generated items but one.
                ("allow" | "expect", Some(lints)) => attributes.read_lints("allow", &lints),
                ("warn", Some(lints)) => attributes.read_lints("warn", &lints),
                ("deny" | "forbid", Some(lints)) => attributes.read_lints("deny", &lints),
                (name, arguments) => {
                    attributes.has_doc |= name == "doc" && arguments.is_none();
                    attributes.is_deprecated |= name == "deprecated";
                    attributes.derives_debug |= name == "derive"
                        && arguments.iter().flatten().any(|tree| is_word(tree, "Debug"));
                    attributes.forwarded.extend(pair.iter().cloned());
                }
            }
        }
        attributes
    }

    /// Writes the lint levels, as attributes of the next item.
    pub fn write_lints(&self, code: &mut Code) {
        // Clippy would hold Tinsl's names, numbers and signatures to Rust's habits.
        code.text("#[allow(clippy::all, clippy::pedantic, clippy::nursery)]");
        for (level, lints) in &self.lints {
            code.attribute(level, lints.clone());
        }
    }

    fn read_settings(&mut self, arguments: &[TokenTree], report: &mut dyn FnMut(Error)) {
        for setting in tokens::list(arguments) {
            let value = match setting {
                [name, equals, value] if is_word(name, "optimize") && is_punct(equals, '=') => {
                    value.to_string().parse().ok()
                }
                _ => None,
            };
            match value {
                Some(optimize) => self.optimize = optimize,
                None => report(unknown_setting(setting)),
            }
        }
    }

    fn read_lints(&mut self, level: &'static str, arguments: &[TokenTree]) {
        let mut theirs = Vec::new();
        for lint in arguments.split_inclusive(|tree| is_punct(tree, ',')) {
            let name = lint[0].to_string();
            if !Kind::ALL.iter().any(|kind| kind.lint() == Some(&name)) {
                theirs.extend_from_slice(lint);
                continue;
            }
            self.allowed.retain(|other| *other != name);
            self.denied.retain(|other| *other != name);
            match level {
                "allow" => self.allowed.push(name),
                "deny" => self.denied.push(name),
                _ => {}
            }
        }
        if theirs.first().is_some_and(|first| !is_word(first, "reason")) {
            self.lints.push((level, theirs.into_iter().collect()));
        }
    }
}

fn unknown_setting(trees: &[TokenTree]) -> Error {
    Error::over(trees[0].span(), trees[trees.len() - 1].span(), "unknown `tinsl` setting")
        .help("the one setting is `#[tinsl(optimize = false)]`")
}
