//! Rust names for Tinsl's. Every name works: one that is taken gains an underscore.

use std::collections::HashSet;

/// Whether a word is a keyword in any edition, or `_`.
pub fn is_keyword(word: &str) -> bool {
    cannot_be_raw(word)
        || matches!(
            word,
            "abstract"
                | "as"
                | "async"
                | "await"
                | "become"
                | "box"
                | "break"
                | "const"
                | "continue"
                | "do"
                | "dyn"
                | "else"
                | "enum"
                | "extern"
                | "false"
                | "final"
                | "fn"
                | "for"
                | "gen"
                | "if"
                | "impl"
                | "in"
                | "let"
                | "loop"
                | "macro"
                | "match"
                | "mod"
                | "move"
                | "mut"
                | "override"
                | "priv"
                | "pub"
                | "ref"
                | "return"
                | "static"
                | "struct"
                | "trait"
                | "true"
                | "try"
                | "type"
                | "typeof"
                | "unsafe"
                | "unsized"
                | "use"
                | "virtual"
                | "where"
                | "while"
                | "yield"
        )
}

fn cannot_be_raw(word: &str) -> bool {
    matches!(word, "" | "_" | "self" | "Self" | "super" | "crate")
}

/// Names that must differ from one another.
#[derive(Default)]
pub struct Scope(HashSet<String>);

impl Scope {
    pub fn reserving(names: &[&str]) -> Self {
        Self(names.iter().map(|&name| name.to_owned()).collect())
    }

    /// An identifier, raw if need be, as near to `wanted` as is free.
    pub fn claim(&mut self, mut wanted: String) -> String {
        while cannot_be_raw(&wanted) || !self.0.insert(wanted.clone()) {
            wanted.push('_');
        }
        if is_keyword(&wanted) { format!("r#{wanted}") } else { wanted }
    }

    /// An identifier for each of `names`, in the given case and after `prefix`.
    ///
    /// Names that are in that case already choose first, so that `a_b` keeps its name beside `aB`.
    pub fn claim_all(
        &mut self,
        prefix: &str,
        names: &[&str],
        case: fn(&str) -> String,
    ) -> Vec<String> {
        let converted: Vec<_> = names.iter().map(|name| case(name)).collect();
        let mut claimed = vec![String::new(); names.len()];
        for unchanged in [true, false] {
            for (index, name) in converted.iter().enumerate() {
                if (name == names[index]) == unchanged {
                    claimed[index] = self.claim(format!("{prefix}{name}"));
                }
            }
        }
        claimed
    }
}

/// `blurRadius` as `blur_radius`, and `HDRGain` as `hdr_gain`.
pub fn snake_case(name: &str) -> String {
    let letters = identifier_bytes(name);
    let mut snake = String::with_capacity(letters.len());
    for (index, letter) in letters.iter().enumerate() {
        if letter.is_ascii_uppercase() && index > 0 {
            let before = letters[index - 1];
            let starts_word = letters.get(index + 1).is_some_and(u8::is_ascii_lowercase);
            if before.is_ascii_lowercase() || (before != b'_' && starts_word) {
                snake.push('_');
            }
        }
        snake.push(char::from(letter.to_ascii_lowercase()));
    }
    snake
}

/// `very_high` and `VERY_HIGH` as `VeryHigh`.
pub fn camel_case(name: &str) -> String {
    let letters = identifier_bytes(name);
    let is_shouted = !letters.iter().any(u8::is_ascii_lowercase);
    let mut camel = String::with_capacity(letters.len());
    for word in letters.split(|&letter| letter == b'_') {
        for (index, letter) in word.iter().enumerate() {
            camel.push(char::from(match index {
                0 => letter.to_ascii_uppercase(),
                _ if is_shouted => letter.to_ascii_lowercase(),
                _ => *letter,
            }));
        }
    }
    if camel.starts_with(|first: char| first.is_ascii_digit()) {
        format!("_{camel}")
    } else {
        camel
    }
}

/// A broken effect may declare names with any characters.
fn identifier_bytes(name: &str) -> Vec<u8> {
    name.bytes().map(|byte| if byte.is_ascii_alphanumeric() { byte } else { b'_' }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cases_follow_rust() {
        let snake = ["blurRadius", "HDRGain", "iTime", "fft12", "u_MVP", "_x", "pos2D", "N"];
        let expected = ["blur_radius", "hdr_gain", "i_time", "fft12", "u_mvp", "_x", "pos2d", "n"];
        assert_eq!(snake.map(snake_case), expected);
        let camel = ["very_high", "VERY_HIGH", "veryHigh", "_4x", "x4"];
        assert_eq!(camel.map(camel_case), ["VeryHigh", "VeryHigh", "VeryHigh", "_4x", "X4"]);
    }

    #[test]
    fn every_name_gets_its_own_identifier() {
        let names = ["aB", "a_b", "type", "self", "Self", "_", "new"];
        let claimed = Scope::reserving(&["new"]).claim_all("", &names, snake_case);
        assert_eq!(claimed, ["a_b_", "a_b", "r#type", "self_", "self__", "__", "new_"]);
    }
}
