//! Tinsl's doc comments, defaults and ranges as rustdoc.

use std::fmt::Write;

use tinsl_compiler::ir::{Annotations, Scalar, Type, Uniform};

/// A default longer than this is left to `PARAMETERS`.
const SHOWN_COMPONENTS: usize = 16;

/// The docs of a uniform's field and setter.
pub fn uniform(uniform: &Uniform) -> String {
    let mut text =
        annotated(&format!("uniform {} {}", uniform.ty, uniform.name), &uniform.annotations);
    let words = uniform.default.words();
    if (1..=SHOWN_COMPONENTS).contains(&words.len()) && words.len() == uniform.ty.components() {
        let _ =
            write!(text, " The default is `{}`.", value(&uniform.ty, &mut words.iter().copied()));
    }
    text
}

/// A doc comment, then the declaration with its range.
pub fn annotated(declaration: &str, annotations: &Annotations) -> String {
    let mut text = declared(declaration, &annotations.doc);
    if annotations.color {
        text += " It is a colour.";
    }
    // Bounds may have been through `f32`, which would print `0.1` with 17 digits.
    let number = |number: f64| match number.fract() {
        0.0 => number.to_string(),
        _ => (number as f32).to_string(),
    };
    if let Some((min, max)) = annotations.range {
        let _ = write!(text, " The range is {} to {}.", number(min), number(max));
    }
    if let Some(step) = annotations.step {
        let _ = write!(text, " The step is {}.", number(step));
    }
    text
}

/// A doc comment, then the declaration.
pub fn declared(declaration: &str, doc: &str) -> String {
    let doc = markdown(doc);
    let gap = if doc.is_empty() { "" } else { "\n" };
    format!("{doc}{gap}`{declaration}` in Tinsl.")
}

fn value(ty: &Type, words: &mut dyn Iterator<Item = u32>) -> String {
    if let Type::Struct(definition) = ty {
        let fields = definition.fields.iter();
        let fields: Vec<_> =
            fields.map(|it| format!("{}: {}", it.name, value(&it.ty, words))).collect();
        return format!("{{ {} }}", fields.join(", "));
    }
    if let Some((element, length)) = ty.indexed() {
        let elements: Vec<_> = (0..length).map(|_| value(&element, words)).collect();
        return format!("[{}]", elements.join(", "));
    }
    let word = words.next().unwrap_or(0);
    match ty.scalar() {
        Some(Scalar::Float) => format!("{:?}", f32::from_bits(word)),
        Some(Scalar::Bool) => (word != 0).to_string(),
        Some(Scalar::Uint) => word.to_string(),
        _ => word.cast_signed().to_string(),
    }
}

/// Markdown in which rustdoc finds no doctest, no link to a Rust item and no HTML.
fn markdown(doc: &str) -> String {
    let mut text = String::new();
    let mut fence: Option<&str> = None;
    for line in doc.trim().lines() {
        let trimmed = line.trim();
        let mark = fence_mark(trimmed);
        match fence {
            Some(open) if mark == Some(trimmed) && trimmed.starts_with(open) => {
                fence = None;
                text += open;
            }
            Some(_) => text += line,
            None if mark.is_some() => {
                fence = mark;
                text.extend([mark.unwrap_or_default(), "text"]);
            }
            None => prose(trimmed, &mut text),
        }
        text.push('\n');
    }
    text.extend(fence.into_iter().flat_map(|open| [open, "\n"]));
    text
}

/// The backticks or tildes that make a line the edge of a code block.
fn fence_mark(line: &str) -> Option<&str> {
    let symbol = line.chars().next().filter(|first| matches!(first, '`' | '~'))?;
    let rest = line.trim_start_matches(symbol);
    Some(&line[..line.len() - rest.len()]).filter(|mark| mark.len() >= 3 && !rest.contains('`'))
}

fn prose(mut rest: &str, text: &mut String) {
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        if let Some(kept) = code_span(rest).or_else(|| web_link(rest)) {
            text.push_str(kept);
            length = kept.len();
        } else if is_url(rest) {
            let url = rest.split([' ', '\t', '<', '>', ')']).next().unwrap_or(rest);
            let url = url.trim_end_matches(['.', ',', ';']);
            text.extend(["<", url, ">"]);
            length = url.len();
        } else if first.is_whitespace() {
            // Four spaces after a list marker would start a code block.
            text.push(' ');
            length = rest.len() - rest.trim_start().len();
        } else {
            if matches!(first, '[' | ']' | '<' | '`' | '~' | '\\') {
                text.push('\\');
            }
            text.push(first);
        }
        rest = &rest[length..];
    }
}

fn is_url(text: &str) -> bool {
    text.starts_with("https://") || text.starts_with("http://")
}

fn code_span(text: &str) -> Option<&str> {
    let length = text.strip_prefix('`')?.find('`').filter(|&length| length > 0)?;
    Some(&text[..length + 2]).filter(|span| !text[span.len()..].starts_with('`'))
}

/// `[text](https://...)` or `<https://...>` at the start.
fn web_link(text: &str) -> Option<&str> {
    let (target, close) = match text.strip_prefix('[') {
        Some(label) => (label[label.find(['[', ']', '<'])?..].strip_prefix("](")?, ')'),
        None => (text.strip_prefix('<')?, '>'),
    };
    let end = target.find(close).filter(|&end| is_url(target) && !target[..end].contains(' '))?;
    Some(&text[..text.len() - target.len() + end + 1])
}

#[cfg(test)]
mod tests {
    use super::markdown;

    #[test]
    fn code_is_never_a_doctest() {
        assert_eq!(markdown("```\n  a[0]\n```\n\n    b"), "```text\n  a[0]\n```\n\nb\n");
        assert_eq!(markdown("~~~~rust\n~~~"), "~~~~text\n~~~\n~~~~\n");
        assert_eq!(markdown("-     x\n> ```"), "- x\n> \\`\\`\\`\n");
    }

    #[test]
    fn only_links_to_the_web_are_links() {
        assert_eq!(markdown("In [0, 1], `a[i]` <b>"), "In \\[0, 1\\], `a[i]` \\<b>\n");
        let links = "[a](https://example.org/a) <https://example.org>";
        assert_eq!(markdown(links), format!("{links}\n"));
        assert_eq!(markdown("See https://example.org."), "See <https://example.org>.\n");
    }
}
