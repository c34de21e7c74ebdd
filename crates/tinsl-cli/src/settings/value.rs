//! The text after the `=`.

use tinsl_compiler::source::{MemoryFiles, Source};
use tinsl_compiler::{Options, compile};
use tinsl_plan::{Element, Scalar, Space, ValueType};

use crate::failure::{Failure, Result};
use crate::terminal::count;

/// One number for each component of `ty`.
pub fn parse(text: &str, ty: &ValueType, space: Space) -> Result<Vec<f64>> {
    // Brackets only group, so that `[(1,0),(0,1)]` and `vec2(1, 0)` can be pasted.
    let list =
        text.strip_prefix(&format!("{ty}(")).unwrap_or(text).replace(['(', ')', '[', ']'], "");
    let items: Vec<&str> = list.split(',').map(str::trim).collect();
    if let Element::Vector(Scalar::Float, size @ (3 | 4)) = ty.element
        && items.len() == ty.length.unwrap_or(1) as usize
        && items.iter().all(|item| is_color(item))
    {
        let colors: Result<Vec<_>> = items.iter().map(|item| color(item, size, space)).collect();
        return Ok(colors?.concat());
    }

    let scalars = ty.scalars();
    if items.len() != scalars.len() {
        let takes = count(scalars.len(), "value");
        let failure = Failure::fault(format!("a `{ty}` takes {takes}, not {}", items.len()));
        return Err(failure.help(match (&ty.element, ty.length) {
            (Element::Scalar(Scalar::Float), None) => "decimals are written with a point: `0.5`",
            (Element::Scalar(_), None) => "write one value, with no commas",
            (_, Some(_)) => "list them with commas, or set one element, as in `name[0]=VALUE`",
            (Element::Matrix(..), _) => "list them with commas, column by column",
            (Element::Struct(..), _) => "list them with commas, or set a field: `name.field=VALUE`",
            _ => "list them with commas, as in `1,0.5`",
        }));
    }
    items.iter().zip(scalars).map(|(item, scalar)| number(item, scalar)).collect()
}

pub fn boolean(text: &str) -> Option<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

fn number(text: &str, scalar: Scalar) -> Result<f64> {
    let whole = |text: &str| match text.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    };
    let (parsed, expected) = match scalar {
        Scalar::Float => (
            text.parse::<f32>().ok().filter(|number| number.is_finite()).map(f64::from),
            "a finite number",
        ),
        Scalar::Int => (
            whole(text).and_then(|number| i32::try_from(number).ok()).map(f64::from),
            "a whole number from -2147483648 to 2147483647",
        ),
        Scalar::Uint => (
            whole(text.strip_suffix('u').unwrap_or(text))
                .and_then(|number| u32::try_from(number).ok())
                .map(f64::from),
            "a whole number from 0 to 4294967295",
        ),
        Scalar::Bool => (boolean(text).map(f64::from), "`true` or `false`"),
    };
    parsed.ok_or_else(|| Failure::fault(format!("`{text}` is not {expected}")))
}

fn is_color(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || "#\"'".contains(first))
}

/// The compiler reads it, so that it means here exactly what it means in the source.
fn color(text: &str, size: u8, space: Space) -> Result<Vec<f64>> {
    let name = text.trim_matches(['"', '\'']);
    let failure = Failure::fault(format!("`{name}` is not a colour"))
        .help("write a CSS name such as `gold`, a code such as `#ff8800`, or numbers with commas");
    if !name.chars().all(|letter| letter.is_ascii_alphanumeric() || "# ".contains(letter)) {
        return Err(failure);
    }
    let space = if space == Space::Linear { "#![space(linear)]" } else { "" };
    let text = format!("{space} uniform vec{size} c = \"{name}\"{size}; {{ frag; }}");
    let source = Source::inline("colour", text, "");
    let compilation = compile(source, &mut MemoryFiles::default(), &Options::default());
    match compilation.planned {
        Some(planned) => Ok(planned.plan.parameters[0].default.to_vec()),
        None => {
            let error = compilation.diagnostics.into_iter().find(|found| found.is_error());
            Err(error.and_then(|error| error.help).into_iter().fold(failure, Failure::help))
        }
    }
}
