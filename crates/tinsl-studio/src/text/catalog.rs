//! What a text imports and what modules export, read from tokens so that broken text works too.

use std::ops::Range;
use std::path::Path;
use std::sync::LazyLock;

use tinsl_compiler::library;
use tinsl_compiler::source::Source;
use tinsl_compiler::syntax::{Token, TokenKind as T};

use super::{Edit, code_tokens, line_end, line_start};
use crate::compile::Checked;

/// Something that a text declares at its top level.
#[derive(Clone, Debug)]
pub struct Item {
    pub name: String,
    pub kind: Kind,
    pub is_public: bool,
    /// Its declaration up to the body, on one line.
    pub signature: String,
    pub doc: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Function,
    Coercion,
    Procedure,
    Other,
}

/// An `import` line.
pub struct Import {
    /// The name that its items are reached through.
    pub alias: String,
    pub target: Target,
    /// The module's name or the quoted path.
    pub place: Range<usize>,
}

#[derive(PartialEq, Eq)]
pub enum Target {
    Library(String),
    File(String),
}

/// Each module of the standard library, with its public items.
pub fn library() -> &'static [(&'static str, Vec<Item>)] {
    static LIBRARY: LazyLock<Vec<(&str, Vec<Item>)>> = LazyLock::new(|| {
        let public = |name| {
            items(library::source(name).unwrap_or_default())
                .into_iter()
                .filter(|item| item.is_public)
        };
        library::names().map(|name| (name, public(name).collect())).collect()
    });
    &LIBRARY
}

/// An imported module, with what it exports.
pub struct Module {
    pub alias: String,
    pub items: Vec<Item>,
}

/// The modules that `text` imports. Those in files are as the latest check read them.
pub fn modules(text: &str, checked: Option<&Checked>) -> Vec<Module> {
    let module = |Import { alias, target, .. }| {
        let items = match target {
            Target::Library(name) => library().iter().find(|(known, _)| *known == name)?.1.clone(),
            Target::File(path) => {
                let source =
                    checked?.compilation.sources.values().find(|source| is_file(source, &path))?;
                let exports_all = !path.ends_with(".tinsl");
                items(source.text())
                    .into_iter()
                    .filter(|item| item.is_public || exports_all)
                    .collect()
            }
        };
        Some(Module { alias, items })
    };
    imports(text).into_iter().filter_map(module).collect()
}

/// Whether an import of `path` gives this source.
pub fn is_file(source: &Source, path: &str) -> bool {
    source.path.as_ref().is_some_and(|read| read.file_name() == Path::new(path).file_name())
}

pub fn imports(text: &str) -> Vec<Import> {
    let tokens = code_tokens(text);
    let import = |index: usize| {
        let (target, last, rest) = match &tokens[index + 1..] {
            [path, rest @ ..] if path.kind == T::String => {
                (Target::File(path.text().trim_matches(['"', '\'']).to_owned()), path, rest)
            }
            [_, colons, name, rest @ ..] if colons.kind == T::ColonColon => {
                (Target::Library(name.text().to_owned()), name, rest)
            }
            _ => return None,
        };
        let alias = match (rest, &target) {
            ([word, alias, ..], _) if word.text() == "as" => alias.text().to_owned(),
            (_, Target::Library(name)) => name.clone(),
            (_, Target::File(path)) => Path::new(path).file_stem()?.to_string_lossy().into_owned(),
        };
        Some(Import { alias, target, place: last.span.range() })
    };
    (0..tokens.len()).filter(|index| tokens[*index].text() == "import").filter_map(import).collect()
}

/// The name by which `text` reaches a library module, and the edit that imports it if none does.
pub fn reach(text: &str, module: &str) -> (String, Option<Edit>) {
    let known = imports(text);
    let target = Target::Library(module.to_owned());
    if let Some(import) = known.iter().find(|import| import.target == target) {
        return (import.alias.clone(), None);
    }
    // A name must be imported before it is used, so this goes ahead of all but `#![...]`.
    let tokens = code_tokens(text);
    let mut rest = &tokens[..];
    let mut at = rest.first().map_or(0, |first| line_start(text, first.span.start as usize));
    while let [hash, bang, ..] = rest
        && (hash.kind, bang.kind) == (T::Hash, T::Bang)
        && let Some(close) = rest.iter().position(|token| token.kind == T::CloseBracket)
    {
        let end = rest[close].span.end as usize;
        rest = &rest[close + 1..];
        let next = rest.first().map_or(text.len(), |next| next.span.start as usize);
        at = (line_end(text, end) + 1).min(next);
    }
    (module.to_owned(), Some((at..at, format!("import std::{module};\n"))))
}

/// The functions, procedures, defs and structs of a Tinsl or GLSL text.
pub fn items(text: &str) -> Vec<Item> {
    let tokens = code_tokens(text);
    let (mut items, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (index, token) in tokens.iter().enumerate() {
        // A `def` has no semicolon, so the next item shows only by starting its line.
        let follows_def = depth == 0
            && token.unindented
            && tokens[start..index].iter().any(|it| it.text() == "def");
        if follows_def {
            items.extend(item(text, &tokens[start..index]));
            start = index;
        }
        if depth == 0 && matches!(token.kind, T::OpenBrace | T::Semicolon) {
            items.extend(item(text, &tokens[start..index]));
        }
        match token.kind {
            T::OpenBrace => depth += 1,
            T::CloseBrace => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > 0 || matches!(token.kind, T::CloseBrace | T::Semicolon) {
            start = index + 1;
        }
    }
    items.extend(item(text, &tokens[start..]));
    items
}

/// Reads the head of a declaration.
fn item(text: &str, mut head: &[Token]) -> Option<Item> {
    let (mut doc, mut is_coercion, mut is_public) = (Vec::new(), false, false);
    loop {
        let first = head.first()?;
        let length = match first.kind {
            T::Doc => {
                doc.push(first.text().trim_start_matches(['/', '*']).trim_end_matches("*/").trim());
                1
            }
            T::Hash if head.get(1).is_some_and(|next| next.kind == T::Word) => {
                1 + head[1..].iter().take_while(|token| !token.starts_line).count()
            }
            T::Hash => head.iter().position(|token| token.kind == T::CloseBracket)? + 1,
            _ if first.text() == "pub" => 1,
            _ => break,
        };
        is_public |= first.text() == "pub";
        is_coercion |= head[..length].iter().any(|token| token.text() == "coerce");
        head = &head[length..];
    }
    let (name, kind) = match head[0].text() {
        "def" | "struct" => (head.get(1)?, Kind::Other),
        "pr" => (head.get(1)?, Kind::Procedure),
        _ => {
            let open = head.iter().position(|token| {
                matches!(token.kind, T::OpenParen | T::Eq | T::Walrus | T::Arrow)
            })?;
            if open < 2
                || head[open].kind != T::OpenParen
                || matches!(head[0].text(), "loop" | "else")
            {
                return None;
            }
            (&head[open - 1], if is_coercion { Kind::Coercion } else { Kind::Function })
        }
    };
    let signature = signature(text, head);
    (name.kind == T::Word).then(|| Item {
        name: name.text().to_owned(),
        kind,
        is_public,
        signature,
        doc: doc.join(" "),
    })
}

/// The tokens on one line, without the attributes and docs of parameters.
fn signature(text: &str, head: &[Token]) -> String {
    let (mut line, mut in_attribute) = (String::new(), false);
    for token in head.iter().filter(|token| token.kind != T::Doc) {
        in_attribute |= token.kind == T::Hash;
        if !in_attribute {
            let is_spaced = text[..token.span.start as usize].ends_with(char::is_whitespace);
            if is_spaced && !line.is_empty() && !line.ends_with('(') && token.kind != T::CloseParen
            {
                line.push(' ');
            }
            line += token.text();
        }
        in_attribute &= token.kind != T::CloseBracket;
    }
    line
}
