//! The standard library's sources.

macro_rules! modules {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../std/", $name, ".tinsl")))),*] };
}

const MODULES: &[(&str, &str)] = modules![
    "color", "tonemap", "blend", "noise", "blur", "light", "depth", "edge", "lens", "style",
    "feedback", "semantic"
];

/// What the modules share. Only they can import it, so it is free to change.
const PRIVATE: &[(&str, &str)] = modules!["base"];

/// The names that can follow `import std::`.
pub fn names() -> impl Iterator<Item = &'static str> + Clone {
    MODULES.iter().map(|(name, _)| *name)
}

/// The source of a module.
pub fn source(name: &str) -> Option<&'static str> {
    MODULES.iter().chain(PRIVATE).find(|(known, _)| *known == name).map(|(_, source)| *source)
}

/// Whether only the library's own modules may import this one.
pub(crate) fn is_private(name: &str) -> bool {
    PRIVATE.iter().any(|(known, _)| *known == name)
}
