//! Checks our own output with naga, which in an unoptimised macro is the slowest stage.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use naga::valid::{Capabilities, ValidationFlags};

use super::entry::HEADING;

/// Checks the shaders of one effect, from any number of threads, and repeats little.
///
/// It leaves out the entry points, which never vary, and the body of a function that it has met in
/// another shader. Tests check whole modules.
#[derive(Debug, Default)]
pub struct Validator<'a> {
    seen: Mutex<HashSet<&'a str>>,
}

impl<'a> Validator<'a> {
    /// Checks a [`Shader`](super::Shader)'s source. An error is a fault in this compiler.
    pub fn validate(&self, source: &'a str) -> Result<(), String> {
        validate_whole(&self.abridge(source))
    }

    fn abridge(&self, source: &'a str) -> String {
        let own_part = source.rsplit_once(HEADING).map_or(source, |(own_part, _)| own_part);
        let mut items = own_part.split("\nfn ");
        let mut text = items.next().unwrap_or_default().to_owned();
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        for function in items {
            let is_new = seen.insert(function);
            match function.split_once(" {\n").filter(|_| !is_new) {
                None => text.extend(["\nfn ", function]),
                Some((head, _)) => match head.rsplit_once(") -> ") {
                    Some((_, result)) => {
                        text.extend(["\nfn ", head, " { return ", result, "(); }"])
                    }
                    None => text.extend(["\nfn ", head, " {}"]),
                },
            }
        }
        text
    }
}

/// Checks one shader as a new [`Validator`] would.
pub fn validate(source: &str) -> Result<(), String> {
    Validator::default().validate(source)
}

/// Checks all of a module, for a device with no optional capabilities.
pub fn validate_whole(source: &str) -> Result<(), String> {
    let module = naga::front::wgsl::parse_str(source).map_err(|e| e.emit_to_string(source))?;
    let mut validator = naga::valid::Validator::new(ValidationFlags::all(), Capabilities::empty());
    validator.validate(&module).map(drop).map_err(|error| error.emit_to_string(source))
}

#[cfg(test)]
mod tests {
    use super::Validator;

    #[test]
    fn new_code_is_checked_against_functions_already_seen() {
        let shader = |call| {
            format!(
                "\nfn two() -> f32 {{\n  return 2f;\n}}\n\nfn own() -> f32 {{\n  return {call};\n}}\n"
            )
        };
        let [first, second, wrong] = ["two()", "two() + 1f", "two(1f)"].map(shader);
        let validator = Validator::default();
        assert_eq!(validator.validate(&first), Ok(()));
        assert_eq!(validator.validate(&second), Ok(()));
        assert!(validator.validate(&wrong).is_err());
        assert!(!validator.abridge(&second).contains("2f;"));
    }
}
