//! The names that can be typed at a place, and what they mean.

use tinsl_compiler::ir::Builtin;
use tinsl_compiler::source::ROOT;
use tinsl_compiler::syntax::{TokenKind as T, tokenize, words};

use crate::compile::Checked;
use crate::text::catalog::{self, Item, Kind};
use crate::text::code_tokens;

const VALUES: [(&str, &str, &str); 6] = [
    (
        "frag",
        "vec4 frag, frag(at), frag(t, at)",
        "The block's in texture, or texture `t`, at this pixel or at a normalised position.",
    ),
    ("npos", "vec2 npos", "The pixel's position from 0 to 1, from the bottom left."),
    ("pos", "vec2 pos", "The pixel's centre in pixels, from the bottom left."),
    ("prev", "vec4 prev", "The value of the previous expression in this pass."),
    (
        "res",
        "vec2 res, res(t)",
        "The size in pixels of the texture being written, or of texture `t`.",
    ),
    ("time", "float time", "The time in milliseconds."),
];

#[derive(Clone, Debug, Default)]
pub struct Entry {
    /// What to type.
    pub name: String,
    pub signature: String,
    pub doc: String,
    /// The library module that has to be imported first.
    pub import: Option<&'static str>,
}

impl Entry {
    fn word(name: &str, signature: &str) -> Self {
        Self { name: name.to_owned(), signature: signature.to_owned(), ..Self::default() }
    }

    fn item(prefix: &str, item: &Item) -> Self {
        Self {
            doc: item.doc.clone(),
            ..Self::word(&format!("{prefix}{}", item.name), &item.signature)
        }
    }
}

/// Where the name that ends at `caret` starts, with its module if it has one.
pub fn name_start(text: &str, caret: usize) -> usize {
    let start =
        |end: usize| text[..end].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
    let own = start(caret);
    if text[..own].ends_with("::") { start(own - 2) } else { own }
}

/// The completions for the name that ends at `caret`, best first.
pub fn complete(text: &str, caret: usize, checked: Option<&Checked>) -> Vec<Entry> {
    let start = name_start(text, caret);
    let (before, typed) = (&text[..start], &text[start..caret]);
    let is_inside = |token: &tinsl_compiler::syntax::Token| {
        matches!(token.kind, T::Comment | T::Doc | T::String | T::Number)
            && (token.span.start as usize) < caret
            && caret <= token.span.end as usize
    };
    if before.ends_with(['.', '"', '\'']) || tokenize(text, ROOT).iter().any(is_inside) {
        return Vec::new();
    }
    let entries = if before.trim_end().ends_with("import") {
        let module = |(name, items): &(&str, Vec<Item>)| {
            let names: Vec<_> = items
                .iter()
                .filter(|item| item.kind != Kind::Coercion)
                .map(|item| &*item.name)
                .collect();
            Entry { doc: names.join(", "), ..Entry::word(&format!("std::{name}"), "module") }
        };
        catalog::library().iter().map(module).collect()
    } else {
        let mut entries = vocabulary(text, checked, &|_| true);
        let others = code_tokens(text)
            .into_iter()
            .filter(|token| token.kind == T::Word && token.span.end as usize != caret);
        let is_qualified = |at: u32| text[..at as usize].ends_with("::");
        entries.extend(
            others
                .filter(|token| !is_qualified(token.span.start))
                .map(|token| Entry::word(token.text(), "")),
        );
        entries
    };
    let wants_procedure = before.ends_with('@');
    let typed = typed.to_lowercase();
    let rank = |entry: &Entry| {
        let name = entry.name.to_lowercase();
        let own = name.rsplit("::").next().unwrap_or_default();
        let fits = !wants_procedure || entry.signature.starts_with("pr ");
        let rank = [name.starts_with(&typed), own.starts_with(&typed)]
            .iter()
            .position(|it| *it && fits)?;
        Some((entry.import.is_some(), rank, name.len()))
    };
    let mut found: Vec<(_, Entry)> = Vec::new();
    for entry in entries {
        if let Some(rank) =
            rank(&entry).filter(|_| found.iter().all(|(_, known)| known.name != entry.name))
        {
            found.push((rank, entry));
        }
    }
    found.sort_by_key(|(rank, _)| *rank);
    found.into_iter().map(|(_, entry)| entry).collect()
}

/// What the name at `caret` means or, failing that, the function whose arguments it is among.
pub fn explain(text: &str, caret: usize, checked: Option<&Checked>) -> Option<Entry> {
    let tokens = code_tokens(text);
    let touched = tokens.iter().find(|token| {
        token.kind == T::Word
            && (token.span.start as usize..=token.span.end as usize).contains(&caret)
    });
    let mut ends: Vec<_> = touched.map(|token| token.span.end as usize).into_iter().collect();
    let mut depth = 0;
    for token in tokens.iter().rev().skip_while(|token| token.span.end as usize > caret) {
        match token.kind {
            T::Semicolon | T::OpenBrace | T::CloseBrace => break,
            T::CloseParen => depth += 1,
            T::OpenParen if depth == 0 => ends.push(token.span.start as usize),
            T::OpenParen => depth -= 1,
            _ => {}
        }
    }
    let name = |end| &text[name_start(text, end)..end];
    let entries =
        vocabulary(text, checked, &|own| ends.iter().any(|end| name(*end).ends_with(own)));
    let meaning =
        |end| entries.iter().find(|entry| entry.name == name(end) && entry.signature.contains(' '));
    ends.into_iter().find_map(meaning).cloned()
}

/// `is_wanted` spares the work of describing built-ins and the library, by their own names.
fn vocabulary(
    text: &str,
    checked: Option<&Checked>,
    is_wanted: &dyn Fn(&str) -> bool,
) -> Vec<Entry> {
    let mut entries: Vec<_> =
        catalog::items(text).iter().map(|item| Entry::item("", item)).collect();
    for uniform in
        checked.iter().flat_map(|checked| checked.compilation.interface.uniforms.values())
    {
        if text.contains(&uniform.name) {
            let signature = format!("uniform {} {}", uniform.ty, uniform.name);
            entries.push(Entry {
                doc: uniform.annotations.doc.clone(),
                ..Entry::word(&uniform.name, &signature)
            });
        }
    }
    entries.extend(VALUES.map(|(name, signature, doc)| Entry {
        doc: doc.to_owned(),
        ..Entry::word(name, signature)
    }));
    entries.extend(
        Builtin::ALL
            .iter()
            .filter(|builtin| is_wanted(builtin.name()))
            .map(|builtin| Entry::word(builtin.name(), &builtin.signatures().join("\n"))),
    );
    entries.extend(words::TYPES.iter().map(|name| Entry::word(name, "type")));
    entries.extend(
        words::RESERVED.iter().chain(words::CONTEXTUAL).map(|name| Entry::word(name, "keyword")),
    );
    for module in catalog::modules(text, checked) {
        entries.extend(
            module.items.iter().map(|item| Entry::item(&format!("{}::", module.alias), item)),
        );
    }
    let imports = catalog::imports(text);
    for (module, items) in catalog::library() {
        if imports
            .iter()
            .all(|import| import.target != catalog::Target::Library((*module).to_owned()))
        {
            entries.extend(items.iter().filter(|item| is_wanted(&item.name)).map(|item| Entry {
                import: Some(module),
                ..Entry::item(&format!("{module}::"), item)
            }));
        }
    }
    entries
}
