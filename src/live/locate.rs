//! Finds inline effects in the text of a Rust file.

use std::ops::Range;

/// The text between the braces of an inline effect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    /// Padded at the start, so that columns are those of the Rust file.
    pub text: String,
    /// The line of the opening brace.
    pub line: u32,
}

/// Every `effect NAME { ... }` outside comments and strings. One with no end runs to the last line.
pub fn blocks(rust: &str, name: &str) -> Vec<Block> {
    let pieces: Vec<_> = Pieces { rust, at: 0 }.collect();
    let code: Vec<_> = (0..pieces.len()).filter(|&at| pieces[at].0 != Kind::Comment).collect();
    let text = |at: usize| &rust[pieces[at].1.clone()];
    let headers = code.windows(3).filter(|words| {
        text(words[0]) == "effect"
            && text(words[1]).trim_start_matches("r#") == name
            && text(words[2]) == "{"
    });
    headers.map(|words| block(rust, &pieces[words[2]..])).collect()
}

/// Copies a block from its opening brace, and hides what Rust reads differently from Tinsl.
fn block(rust: &str, pieces: &[(Kind, Range<usize>)]) -> Block {
    let mut copied = pieces[0].1.end;
    let before = &rust[..copied];
    let mut text = blank(before.rsplit('\n').next().unwrap_or(before));
    let mut depth = 0_usize;
    for (kind, range) in &pieces[1..] {
        text += &rust[copied..range.start];
        copied = range.end;
        let piece = &rust[range.clone()];
        match piece {
            "{" => depth += 1,
            "}" if depth == 0 => break,
            "}" => depth -= 1,
            _ => {}
        }
        match kind {
            // Comments nest only in Rust.
            Kind::Comment if piece.starts_with("/*") && piece[2..].contains("/*") => {
                text += &blank(piece);
            }
            Kind::Word if piece.starts_with("r#") => text += &piece[2..],
            _ => text += piece,
        }
    }
    Block { text, line: before.matches('\n').count() as u32 + 1 }
}

fn blank(text: &str) -> String {
    text.chars().map(|symbol| if symbol == '\n' { symbol } else { ' ' }).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Comment,
    Word,
    /// A string, a character, or one symbol.
    Other,
}

/// Just enough of Rust's lexer to tell which braces count.
struct Pieces<'a> {
    rust: &'a str,
    at: usize,
}

impl Iterator for Pieces<'_> {
    type Item = (Kind, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let rest = self.rust[self.at..].trim_start();
        let start = self.rust.len() - rest.len();
        let first = rest.chars().next()?;
        let (kind, length) = if rest.starts_with("//") {
            (Kind::Comment, rest.find('\n'))
        } else if rest.starts_with("/*") {
            (Kind::Comment, block_comment(rest))
        } else if first == '"' {
            (Kind::Other, string(rest))
        } else if first == '\'' {
            (Kind::Other, Some(character(rest).unwrap_or(1)))
        } else if let Some((opening, hashes)) = raw_string_opening(rest) {
            let closing = format!("\"{hashes}");
            (Kind::Other, rest[opening..].find(&closing).map(|at| opening + at + closing.len()))
        } else if is_in_word(first) {
            let prefix = if rest.starts_with("r#") { 2 } else { 0 };
            (Kind::Word, rest[prefix..].find(|symbol| !is_in_word(symbol)).map(|at| prefix + at))
        } else {
            (Kind::Other, Some(first.len_utf8()))
        };
        self.at = start + length.unwrap_or(rest.len());
        Some((kind, start..self.at))
    }
}

fn is_in_word(symbol: char) -> bool {
    symbol.is_alphanumeric() || symbol == '_'
}

fn block_comment(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (at, depth) = (at + 2, depth + 1),
            b"*/" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}

fn string(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        match text.as_bytes().get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// The length of `'{'` or `'\''`, or `None` for a lifetime.
fn character(text: &str) -> Option<usize> {
    let mut symbols = text.char_indices().skip(1);
    let is_escape = symbols.next()?.1 == '\\';
    let mut after = symbols.skip(usize::from(is_escape)).take(if is_escape { 10 } else { 1 });
    after.find(|(_, symbol)| *symbol == '\'').map(|(at, _)| at + 1)
}

/// The length of `r##"` at the start, and its hashes.
fn raw_string_opening(text: &str) -> Option<(usize, &str)> {
    let marked = text.strip_prefix(['b', 'c']).unwrap_or(text).strip_prefix('r')?;
    let quoted = marked.trim_start_matches('#');
    let hashes = &marked[..marked.len() - quoted.len()];
    quoted.starts_with('"').then_some((text.len() - quoted.len() + 1, hashes))
}

#[cfg(test)]
mod tests {
    use super::blocks;

    fn found(rust: &str) -> Vec<(u32, String)> {
        let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        blocks(rust, "A").iter().map(|block| (block.line, words(&block.text))).collect()
    }

    #[test]
    fn comments_strings_and_other_effects_are_passed_over() {
        let rust = r###"// effect A { 1 }
            /* /* */ effect A { 2 } */ const S: &str = "\" effect A { 3 }";
            fn f<'a>(_: &'a str) { ('"', '\'', '\u{7b}', br##"" "# effect A { 4 }"##); }
            tinsl! { effect AB { 5 } pub effect /* ! */ r#A
                { { "}"; /* } /* */ */ r#type } } effect A { é } }"###;
        assert_eq!(found(rust), [(5, r#"{ "}"; type }"#.into()), (5, "é".into())]);
    }

    #[test]
    fn columns_are_those_of_the_file() {
        assert_eq!(blocks("é\né effect A {x}", "A")[0].text, "            x");
    }

    #[test]
    fn any_prefix_of_a_file_can_be_read() {
        let rust = r##"effect A { "é\"" '\'' 'é' r#"é"# /* é /* */ */ r#é { } }"##;
        for (end, _) in rust.char_indices() {
            assert_eq!(blocks(&rust[..end], "A").len(), usize::from(end >= 10));
        }
    }
}
