//! The values of numbers and doc comments.

use super::ast::Number;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

/// Reads a number as GLSL ES 3.00 does.
pub(crate) fn number(text: &str, span: Span) -> Result<Number, Diagnostic> {
    let malformed = || Diagnostic::new(Code::BadNumber, span, format!("`{text}` is not a number"));
    let hex = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
    if hex.is_none() && text.contains(['.', 'e', 'E']) {
        let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
        return digits
            .parse()
            .map(Number::Float)
            .map_err(|_| malformed().help("floats look like `2.`, `.5` or `1e-3`"));
    }
    let body = hex.unwrap_or(text);
    let unsigned = body.strip_suffix(['u', 'U']);
    let digits = unsigned.unwrap_or(body);
    let radix = match hex {
        Some(_) => 16,
        None if digits.starts_with('0') => 8,
        None => 10,
    };
    match u32::from_str_radix(digits, radix) {
        Ok(bits) if unsigned.is_some() => Ok(Number::Uint(bits)),
        Ok(bits) => Ok(Number::Int(bits.cast_signed())),
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => {
            Err(Diagnostic::new(Code::BadNumber, span, format!("`{text}` does not fit in 32 bits"))
                .help("for a `float`, add a decimal point"))
        }
        Err(_) => {
            let is_decimal = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
            let help = match digits.strip_suffix(['f', 'F']) {
                _ if hex.is_some() => "hexadecimal digits are `0` to `9` and `a` to `f`".to_owned(),
                Some(whole) if is_decimal(whole) => {
                    format!("a `float` needs a decimal point: `{whole}.`")
                }
                _ if is_decimal(digits) => {
                    "a leading `0` makes a number octal; remove it".to_owned()
                }
                _ => "integers look like `12`, `12u` or `0xC`, and names cannot start with a digit"
                    .to_owned(),
            };
            Err(malformed().help(help))
        }
    }
}

/// Adds the text of a doc comment to `doc`, without its markers.
pub(super) fn append_doc(doc: &mut String, comment: &str) {
    let is_block = comment.starts_with("/**");
    let inside = if is_block {
        comment.get(3..comment.len() - 2).unwrap_or("").trim()
    } else {
        &comment[3..]
    };
    for line in inside.split('\n') {
        let line = if is_block {
            line.trim_start().strip_prefix('*').unwrap_or(line.trim_start())
        } else {
            line
        };
        if !doc.is_empty() {
            doc.push('\n');
        }
        doc.push_str(line.strip_prefix(' ').unwrap_or(line).trim_end());
    }
}
