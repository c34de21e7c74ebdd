//! What attributes mean.

use tinsl_plan::{Edge, Extent, Filter, Format, InputKind, Sampling, Space};

use super::Checker;
use super::program::TextureSettings;
use crate::diagnostic::wording::{did_you_mean, listing, one_of};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Annotations, Scalar, Type};
use crate::source::Span;
use crate::syntax::ast::{self, Attribute};

const SPACES: &[(&str, Space)] = &[("srgb", Space::Srgb), ("linear", Space::Linear)];
const FILTERS: &[(&str, Filter)] = &[("linear", Filter::Linear), ("nearest", Filter::Nearest)];
const EDGES: &[(&str, Edge)] =
    &[("clamp", Edge::Clamp), ("repeat", Edge::Repeat), ("mirror", Edge::Mirror)];
const FORMATS: &[(&str, Format)] = &[
    ("rgba8", Format::Rgba8),
    ("rgba16f", Format::Rgba16f),
    ("rgba32f", Format::Rgba32f),
    ("r8", Format::R8),
    ("r16f", Format::R16f),
    ("r32f", Format::R32f),
    ("rg16f", Format::Rg16f),
];

fn fault(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::BadAttribute, span, message)
}

fn word(argument: &ast::Argument) -> Option<&str> {
    match &argument.value.kind {
        ast::ExprKind::Path(path) if argument.name.is_none() => path.plain(),
        _ => None,
    }
}

impl Checker<'_> {
    /// The attributes that are among `known`, each once. Others are reported, but for `allow`.
    pub(super) fn known<'t>(
        &mut self,
        list: &'t [Attribute],
        known: &[&str],
        what: &str,
    ) -> Vec<&'t Attribute> {
        let mut found: Vec<&Attribute> = Vec::new();
        for attribute in list.iter().filter(|attribute| &*attribute.name.text != "allow") {
            let name = &attribute.name;
            if !known.contains(&&*name.text) {
                let all = known.iter().copied().chain(["allow"]);
                let help = did_you_mean(&name.text, all.clone())
                    .unwrap_or_else(|| format!("it takes {}", listing(all, "and")));
                self.report(
                    fault(name.span, format!("`{}` is not an attribute of {what}", name.text))
                        .help(help),
                );
            } else if let Some(earlier) =
                found.iter().find(|earlier| earlier.name.text == name.text)
            {
                self.report(
                    fault(name.span, format!("`{}` is given twice", name.text))
                        .label(earlier.span, "first given here"),
                );
            } else {
                found.push(attribute);
            }
        }
        found
    }

    /// Records the warnings that are allowed within `scope`.
    pub(super) fn allow(&mut self, list: &[Attribute], scope: Span) {
        let arguments = list
            .iter()
            .filter(|attribute| &*attribute.name.text == "allow")
            .flat_map(|attribute| &attribute.arguments);
        for argument in arguments {
            let name = word(argument).unwrap_or("");
            let before = self.program.allowed.len();
            let matching = Code::ALL.iter().filter(|code| code.is_allowed_by(name));
            self.program.allowed.extend(matching.map(|code| (scope, *code)));
            if self.program.allowed.len() == before {
                let help = one_of(name, Code::ALL.iter().filter_map(|code| code.lint()));
                self.report(fault(argument.value.span, "there is no such warning").help(help));
            }
        }
    }

    fn choice<Value: Copy>(
        &mut self,
        attribute: &Attribute,
        choices: &[(&str, Value)],
        setting: &mut Value,
    ) {
        let (given, span) = match attribute.arguments.as_slice() {
            [only] => (word(only).unwrap_or(""), only.value.span),
            _ => ("", attribute.span),
        };
        match choices.iter().find(|(name, _)| *name == given) {
            Some((_, value)) => *setting = *value,
            None => {
                let name = &attribute.name.text;
                let message = if given.is_empty() {
                    format!("`{name}` takes one word")
                } else {
                    format!("there is no {name} called `{given}`")
                };
                self.report(
                    fault(span, message).help(one_of(given, choices.iter().map(|(name, _)| *name))),
                );
            }
        }
    }

    pub(super) fn flag(&mut self, attribute: &Attribute) -> bool {
        if let Some(argument) = attribute.arguments.first() {
            self.report(fault(
                argument.value.span,
                format!("`{}` takes no arguments", attribute.name.text),
            ));
        }
        true
    }

    /// The constant numbers of an attribute that is written like `form`.
    pub(super) fn numbers(
        &mut self,
        attribute: &Attribute,
        counts: &[usize],
        form: &str,
    ) -> Option<Vec<f64>> {
        if !counts.contains(&attribute.arguments.len()) {
            self.report(
                fault(
                    attribute.span,
                    format!("wrong number of arguments for `{}`", attribute.name.text),
                )
                .help(format!("write {form}")),
            );
            return None;
        }
        let mut numbers = Vec::new();
        for argument in &attribute.arguments {
            let value = self.expr(&argument.value);
            numbers.push(match (&value.ty, value.as_constant()) {
                (Type::Error, _) => return None,
                // By way of its shortest digits, so that `.1` stays a tenth.
                (&Type::FLOAT, Some(number)) if number.float(0).is_finite() => {
                    number.float(0).to_string().parse().ok()?
                }
                (&Type::Scalar(scalar @ (Scalar::Int | Scalar::Uint)), Some(number)) => {
                    scalar.decode(number.words()[0])
                }
                _ => {
                    self.report(
                        fault(value.span, "expected a finite constant number")
                            .help(format!("write {form}")),
                    );
                    return None;
                }
            });
        }
        Some(numbers)
    }

    /// The hints on a uniform, field or parameter of type `ty`.
    pub(super) fn annotations(
        &mut self,
        attributes: &ast::Attributes,
        ty: &Type,
        what: &str,
    ) -> Annotations {
        let mut annotations = Annotations { doc: attributes.doc.clone(), ..Annotations::default() };
        let element = if let Type::Array(element, _) = ty { element } else { ty };
        for attribute in self.known(&attributes.list, &["range", "step", "color"], what) {
            let name = &*attribute.name.text;
            let (fits, needs) = match name {
                "color" => (matches!(*element, Type::VEC3 | Type::VEC4), "`vec3` or `vec4`"),
                _ => (element.scalar().is_some_and(|scalar| scalar != Scalar::Bool), "numbers"),
            };
            if !fits && !ty.is_error() {
                self.report(fault(
                    attribute.span,
                    format!("`{name}` is for {needs}, but this is `{ty}`"),
                ));
                continue;
            }
            let numbers = match name {
                "range" => self.numbers(attribute, &[2], "`#[range(min, max)]`"),
                "step" => self.numbers(attribute, &[1], "`#[step(by)]`"),
                _ => {
                    annotations.color = self.flag(attribute);
                    continue;
                }
            };
            let Some(numbers) = numbers else {
                // Still a range, so that a loop over this uniform adds no second error.
                annotations.range = annotations.range.or((name == "range").then_some((0.0, 0.0)));
                continue;
            };
            let is_whole = element.scalar().is_some_and(|scalar| scalar != Scalar::Float);
            let message = match *numbers {
                _ if is_whole && numbers.iter().any(|number| number.fract() != 0.0) => {
                    format!("`{ty}` takes whole numbers")
                }
                [min, max] if min > max => "this range ends before it starts".to_owned(),
                [by] if by <= 0.0 => "a step must be above zero".to_owned(),
                _ => String::new(),
            };
            if !message.is_empty() {
                self.report(fault(attribute.span, message));
            }
            match *numbers {
                [min, max] => annotations.range = Some((min, max)),
                _ => annotations.step = Some(numbers[0]),
            }
        }
        annotations
    }

    pub(super) fn program_settings(&mut self, list: &[Attribute]) {
        let (mut space, mut defaults) = (Space::Srgb, TextureSettings::default());
        let known = self.known(list, &["space", "format", "filter", "edge"], "a program");
        if let Some(attribute) = known.iter().find(|attribute| &*attribute.name.text == "space") {
            self.choice(attribute, SPACES, &mut space);
        }
        if space == Space::Linear {
            defaults.format = Format::Rgba16f;
        }
        known.iter().for_each(|attribute| self.storage(attribute, &mut defaults));
        (self.program.interface.space, self.program.defaults) = (space, defaults);
    }

    fn storage(&mut self, attribute: &Attribute, settings: &mut TextureSettings) {
        match &*attribute.name.text {
            "format" => self.choice(attribute, FORMATS, &mut settings.format),
            "filter" => self.choice(attribute, FILTERS, &mut settings.sampling.filter),
            "edge" => self.choice(attribute, EDGES, &mut settings.sampling.edge),
            _ => {}
        }
    }

    pub(super) fn texture_settings(&mut self, attributes: &ast::Attributes) -> TextureSettings {
        let mut settings = self.program.defaults;
        if self.module().is_library {
            // The library's blurs count on this, whatever the program's own textures do.
            settings.sampling = Sampling::default();
        }
        let mut sized: Option<Span> = None;
        for attribute in self.known(
            &attributes.list,
            &["scale", "size", "format", "filter", "edge", "keep"],
            "a texture",
        ) {
            let extent = match &*attribute.name.text {
                "scale" => self.scale(attribute),
                "size" => self.size(attribute),
                "keep" => {
                    settings.keep = self.flag(attribute);
                    continue;
                }
                _ => {
                    self.storage(attribute, &mut settings);
                    continue;
                }
            };
            if let Some(earlier) = sized.replace(attribute.span) {
                self.report(
                    fault(attribute.span, "a texture has a scale or a size, not both")
                        .label(earlier, "this sizes it already"),
                );
            }
            settings.extent = extent.unwrap_or(settings.extent);
        }
        settings
    }

    fn scale(&mut self, attribute: &Attribute) -> Option<Extent> {
        let factors = self.numbers(attribute, &[1, 2], "`#[scale(.5)]` or `#[scale(x, y)]`")?;
        if factors.iter().any(|factor| *factor <= 0.0) {
            self.report(fault(attribute.span, "a scale must be above zero"));
            return None;
        }
        Some(Extent::Scaled(factors[0] as f32, factors[factors.len() - 1] as f32))
    }

    fn size(&mut self, attribute: &Attribute) -> Option<Extent> {
        let sides = self.numbers(attribute, &[2], "`#[size(width, height)]`")?;
        if sides.iter().any(|side| *side < 1.0 || side.fract() != 0.0) {
            self.report(fault(attribute.span, "a size is a whole number of pixels, at least 1"));
            return None;
        }
        Some(Extent::Fixed(sides[0] as u32, sides[1] as u32))
    }

    pub(super) fn input_settings(&mut self, attributes: &ast::Attributes) -> (InputKind, Sampling) {
        let (mut kind, mut settings) = (InputKind::Color, self.program.defaults);
        for attribute in
            self.known(&attributes.list, &["data", "depth", "filter", "edge"], "an input")
        {
            let name = &*attribute.name.text;
            if matches!(name, "data" | "depth") && self.flag(attribute) {
                if kind != InputKind::Color {
                    self.report(fault(attribute.span, "an input is `data` or `depth`, not both"));
                }
                kind = if name == "data" { InputKind::Data } else { InputKind::Depth };
            }
            self.storage(attribute, &mut settings);
        }
        (kind, settings.sampling)
    }
}
