//! Writes the values of controls into the source, as its defaults.

use tinsl_compiler::ir::{Annotations, Uniform};
use tinsl_compiler::parse_color;
use tinsl_compiler::source::{ROOT, Span};
use tinsl_compiler::syntax::{Token, TokenKind};
use tinsl_plan::{Element, Parameter, Scalar, Space, ValueType};

use super::catalog::{self, Module};
use super::{Edit, code_tokens};
use crate::compile::Checked;

/// The edit that makes `literal` the default of a uniform or an option, or why there is none.
pub fn edit(checked: &Checked, name: &str, literal: &str) -> Result<Edit, String> {
    let compilation = &checked.compilation;
    let uniform = compilation.interface.uniforms.values().find(|uniform| uniform.name == name);
    let uniform = uniform.ok_or_else(|| format!("the text no longer declares `{name}`"))?;
    let span = uniform.default_span;
    if span == Span::START {
        Ok(declaration(checked.text(), uniform, literal))
    } else if span.source != ROOT {
        let place = span.describe(&compilation.sources);
        Err(format!(
            "`{name}` is declared in another file; its default would be `{literal}`, at {place}"
        ))
    } else if span.start == span.end {
        Ok((span.range(), format!(" = {literal}")))
    } else {
        Ok((span.range(), literal.to_owned()))
    }
}

/// Declares a uniform that a weave added, ahead of the item that holds the weave.
fn declaration(text: &str, uniform: &Uniform, literal: &str) -> Edit {
    let Annotations { range, step, color, doc } = &uniform.annotations;
    let scalar = uniform.ty.scalar().unwrap_or(Scalar::Float);
    let mut line: String = doc.lines().map(|line| format!("/// {line}\n")).collect();
    line.extend(
        range.map(|(min, max)| {
            format!("#[range({}, {})] ", number(scalar, min), number(scalar, max))
        }),
    );
    line.extend(step.map(|step| format!("#[step({})] ", number(scalar, step))));
    line.extend(color.then_some("#[color] "));
    line += &format!("uniform {} {} = {literal};\n", uniform.ty, uniform.name);

    let (mut at, mut depth, mut has_ended) = (text.len(), 0, true);
    let is_before =
        |token: &&Token| uniform.span.source == ROOT && token.span.start < uniform.span.start;
    for token in code_tokens(text).iter().take_while(is_before) {
        if has_ended && token.unindented && token.kind != TokenKind::Hash {
            at = token.span.start as usize;
        }
        depth += i32::from(token.kind == TokenKind::OpenBrace)
            - i32::from(token.kind == TokenKind::CloseBrace);
        has_ended =
            depth == 0 && matches!(token.kind, TokenKind::Semicolon | TokenKind::CloseBrace);
    }
    let gap = if at == text.len() && !text.ends_with('\n') { "\n" } else { "" };
    (at..at, format!("{gap}{line}"))
}

/// A uniform's value as Tinsl. `qualify` gives the name by which the text knows a struct.
pub fn literal(
    parameter: &Parameter,
    value: &[f64],
    space: Space,
    qualify: &dyn Fn(&str) -> String,
) -> String {
    Writer { space, qualify }.value(&parameter.ty, parameter.color, value)
}

/// A colour's component as a byte of a colour string.
pub fn color_byte(component: f64, lane: usize, space: Space) -> u8 {
    let component = component as f32;
    if space == Space::Linear && lane < 3 {
        eframe::egui::ecolor::gamma_u8_from_linear_f32(component)
    } else {
        (component * 255.0).round() as u8
    }
}

/// The components that the compiler makes of these bytes.
pub fn color_components(bytes: &[u8], space: Space) -> Vec<f64> {
    parse_color(&hexadecimal(bytes), space).unwrap_or_default().into_iter().map(f64::from).collect()
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().fold("#".to_owned(), |text, byte| format!("{text}{byte:02x}"))
}

struct Writer<'a> {
    space: Space,
    qualify: &'a dyn Fn(&str) -> String,
}

impl Writer<'_> {
    fn value(&self, ty: &ValueType, is_color: bool, value: &[f64]) -> String {
        let single = ValueType::new(ty.element.clone(), None);
        let name = match &ty.element {
            Element::Struct(name, _) => (self.qualify)(name),
            _ => single.to_string(),
        };
        if let Some(length) = ty.length {
            let elements = value.chunks(single.scalars().len().max(1));
            let elements: Vec<_> = elements.map(|it| self.value(&single, is_color, it)).collect();
            return format!("{name}[{length}]({})", elements.join(", "));
        }
        if is_color && let Some(color) = self.color(value) {
            return color;
        }
        let parts: Vec<_> = match &ty.element {
            Element::Scalar(scalar) => return number(*scalar, value[0]),
            Element::Struct(_, fields) => {
                let mut rest = value;
                let field = |field: &tinsl_plan::Field| {
                    let own = rest.split_off(..field.ty.scalars().len()).unwrap_or_default();
                    self.value(&field.ty, field.color, own)
                };
                fields.iter().map(field).collect()
            }
            _ => ty
                .scalars()
                .into_iter()
                .zip(value)
                .map(|(scalar, it)| number(scalar, *it))
                .collect(),
        };
        format!("{name}({})", parts.join(", "))
    }

    /// A colour string, if one gives exactly this value.
    fn color(&self, value: &[f64]) -> Option<String> {
        let bytes: Vec<_> =
            value.iter().enumerate().map(|(lane, it)| color_byte(*it, lane, self.space)).collect();
        let is_exact =
            matches!(value.len(), 3 | 4) && color_components(&bytes, self.space) == value;
        is_exact.then(|| format!("\"{}\"", hexadecimal(&bytes)))
    }
}

fn number(scalar: Scalar, value: f64) -> String {
    match scalar {
        Scalar::Bool => (value != 0.0).to_string(),
        Scalar::Int => (value as i32).to_string(),
        Scalar::Uint => format!("{}u", value as u32),
        Scalar::Float => {
            // The shortest digits that give the same float, in the style `2.` and `.5`.
            let digits = format!("{:?}", (value as f32).abs().min(f32::MAX));
            let short = match (digits.strip_suffix(".0"), digits.strip_prefix("0.")) {
                (Some(whole), _) => format!("{whole}."),
                (_, Some(fraction)) => format!(".{fraction}"),
                _ => digits,
            };
            if value < 0.0 { format!("-{short}") } else { short }
        }
    }
}

/// The name by which a text knows a struct that it may have imported.
pub fn qualified(checked: &Checked, name: &str) -> String {
    let is_own = checked.compilation.interface.structs.iter().any(|own| own.name == name);
    let exports = |module: &&Module| module.items.iter().any(|item| item.name == name);
    let modules = catalog::modules(checked.text(), Some(checked));
    modules
        .iter()
        .find(exports)
        .filter(|_| !is_own)
        .map_or(name.to_owned(), |module| format!("{}::{name}", module.alias))
}
