//! An effect as a `tinsl!` block. rustc lexes the block first, and is stricter than Tinsl.

use std::path::Path;

use tinsl_compiler::source::ROOT;
use tinsl_compiler::syntax::{TokenKind, tokenize};

use super::catalog::{self, Target};

/// The block for the effect in the file `name`, in `folder`.
pub fn block(name: &str, text: &str, folder: &Path) -> String {
    let indent = |line: &str| {
        if line.trim().is_empty() { "\n".to_owned() } else { format!("        {line}\n") }
    };
    let body: String = lexable(text, folder).trim().lines().map(indent).collect();
    format!("tinsl::tinsl! {{\n    pub effect {} {{\n{body}    }}\n}}\n", type_name(name))
}

fn type_name(file: &str) -> String {
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    let words = stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.map(|word| word[..1].to_uppercase() + &word[1..]).collect();
    let is_usable = name.starts_with(|c: char| c.is_ascii_alphabetic()) && name != "Self";
    if is_usable { name } else { format!("Effect{name}") }
}

fn lexable(text: &str, folder: &Path) -> String {
    let imports = catalog::imports(text);
    let (mut result, mut done) = (String::new(), 0);
    for token in tokenize(text, ROOT).iter().filter(|token| token.kind != TokenKind::End) {
        let range = token.span.range();
        // Between tokens are blanks, of which Rust knows only some, and `\` at the end of a line.
        result.extend(
            text[done..range.start].chars().map(|c| if c.is_ascii_whitespace() { c } else { ' ' }),
        );
        done = range.end;
        let spelling = &text[range.clone()];
        // Rust reserves a word that touches a quote or a `#`.
        if matches!(token.kind, TokenKind::String | TokenKind::Hash)
            && result.ends_with(|c: char| c.is_alphanumeric() || c == '_')
        {
            result.push(' ');
        }
        match (token.kind, imports.iter().find(|import| import.place == range)) {
            (TokenKind::String, Some(catalog::Import { target: Target::File(path), .. })) => {
                result += &format!("{:?}", from_manifest(folder, path));
            }
            (TokenKind::String, _) => {
                let quoted = spelling.trim_end_matches(|c: char| c.is_ascii_digit());
                result +=
                    &format!("{:?}{}", &quoted[1..quoted.len() - 1], &spelling[quoted.len()..]);
            }
            (TokenKind::Comment | TokenKind::Doc, _) => result += &comment(spelling),
            _ => result += spelling,
        }
    }
    result
}

/// In Rust block comments nest, and no comment may change the direction of text.
fn comment(spelling: &str) -> String {
    let plain = spelling
        .replace(|c| matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\r'), "");
    match plain.strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/")) {
        Some(inside) => {
            let gap = if inside.ends_with('/') { " " } else { "" };
            format!("/*{}{gap}*/", inside.replace("/*", "/ *"))
        }
        None => plain,
    }
}

/// In a block, an import is relative to the manifest of the crate, if the file lies in one.
fn from_manifest(folder: &Path, path: &str) -> String {
    let root = folder.ancestors().find(|ancestor| ancestor.join("Cargo.toml").is_file());
    let inner = root.and_then(|root| folder.strip_prefix(root).ok()).unwrap_or(Path::new(""));
    inner.join(path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
