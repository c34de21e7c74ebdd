//! Turns users' names into WGSL identifiers, changing as little as possible.

use std::collections::HashMap;
use std::fmt::Write;

use naga::keywords::wgsl::{BUILTIN_IDENTIFIER_SET, RESERVED_SET};

/// WebGL 2 refuses much longer identifiers, and back ends add to them.
const LONGEST: usize = 200;

/// The names taken in one scope.
#[derive(Default)]
pub(super) struct Namer {
    /// Each name, with the last suffix tried on it.
    taken: HashMap<String, u32>,
}

impl Namer {
    /// Takes a name like `wanted`.
    pub fn name(&mut self, wanted: &str) -> String {
        self.name_avoiding(wanted, &Self::default())
    }

    /// Takes a name like `wanted` that `other` has not taken either.
    pub fn name_avoiding(&mut self, wanted: &str, other: &Self) -> String {
        let stem = identifier(wanted);
        let mut suffix = self.taken.get(&stem).copied().unwrap_or(0);
        let mut name = stem.clone();
        while is_reserved(&name)
            || self.taken.contains_key(&name)
            || other.taken.contains_key(&name)
        {
            suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        if suffix > 0 {
            self.taken.insert(stem, suffix);
        }
        self.taken.insert(name.clone(), 0);
        name
    }
}

/// Names that start with `_` or `tinsl` are the writer's own.
fn identifier(wanted: &str) -> String {
    let mut name = String::with_capacity(wanted.len());
    if !wanted.starts_with(|first: char| first.is_ascii_alphabetic()) || wanted.starts_with("tinsl")
    {
        name.push('u');
    }
    for character in wanted.chars().take(LONGEST) {
        if character.is_ascii_alphanumeric() {
            name.push(character);
        } else if character.is_ascii() {
            name.push('_');
        } else {
            // Browsers differ in which version of Unicode they follow.
            let _ = write!(name, "_{:x}", u32::from(character));
        }
    }
    name.truncate(LONGEST);
    name
}

fn is_reserved(name: &str) -> bool {
    RESERVED_SET.contains(name)
        || BUILTIN_IDENTIFIER_SET.contains(name)
        || is_type_alias(name)
        // Words that older browsers and versions of naga reserve, and our uniform block.
        || matches!(name, "binding_array" | "immediate" | "handle" | "main" | "uniforms")
}

fn is_type_alias(name: &str) -> bool {
    matches!(
        name.as_bytes(),
        [b'v', b'e', b'c', b'2'..=b'4', _] | [b'm', b'a', b't', b'2'..=b'4', b'x', b'2'..=b'4', _]
    )
}

#[cfg(test)]
mod tests {
    use super::Namer;

    #[test]
    fn names_change_only_when_they_must() {
        let mut namer = Namer::default();
        let wanted =
            ["glow", "glow", "glow_1", "let", "vec3f", "_", "__x", "tinsl_pos", "é", "a::b"];
        let names = wanted.map(|name| namer.name(name)).join(" ");
        assert_eq!(names, "glow glow_1 glow_1_1 let_1 vec3f_1 u_ u__x utinsl_pos u_e9 a__b");
    }
}
