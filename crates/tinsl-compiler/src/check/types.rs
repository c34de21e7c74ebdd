//! Type names, and making values fit the types that are expected of them.

use std::sync::Arc;

use super::scope::Binding;
use super::suggest::Wanted;
use super::{Checker, broken};
use crate::diagnostic::wording::one_of;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{EnumType, Expr, ExprKind, Field, Scalar, StructType, Tags, Type, Value};
use crate::limits;
use crate::source::Span;
use crate::syntax::{ast, words};

/// A type as declared, where an array may leave its length to its value.
#[derive(Clone)]
pub struct Declared {
    pub ty: Type,
    pub tags: Tags,
    /// If set, `ty` is the type of the elements.
    pub unsized_array: Option<Span>,
}

/// Why a value must have a certain type.
pub enum Expectation<'a> {
    Argument { callee: &'a str, name: &'a str, declared: Span },
    Variable(&'a str),
    Assignment,
    Return { settled: Span, is_inferred: bool },
    Condition,
    Pass,
    Element,
    Field(&'a str),
    Case,
    Position,
    Weave,
}

impl Checker<'_> {
    /// A type's name alone, or `None` if the name is not declared at all.
    pub(super) fn named_type(&mut self, path: &ast::Path) -> Option<Type> {
        if let Some(ty) = path.plain().and_then(words::builtin_type) {
            return Some(ty);
        }
        let name = &path.name;
        let entry = self.resolve(path);
        match (entry.as_ref().map(|entry| &entry.binding), path.plain()) {
            (Some(Binding::Type(ty)), _) => return Some(ty.clone()),
            (Some(Binding::Broken), _) => return Some(Type::Error),
            (_, Some("void")) => return Some(Type::Void),
            (_, Some("texture")) if !self.is_glsl() => return Some(Type::Texture),
            (_, Some("sampler2D")) if self.is_glsl() => return Some(Type::Texture),
            _ => {}
        }
        let error = if words::is_sampler(&name.text) && self.is_glsl() {
            Diagnostic::new(
                Code::UnsupportedGlsl,
                name.span,
                format!("`{}` is not supported", name.text),
            )
            .help("an effect's textures are all `sampler2D`")
        } else if words::is_sampler(&name.text) {
            Diagnostic::new(Code::Qualifier, name.span, "Tinsl has no sampler types")
                .help("declare an image from the host with `input name;`, and a parameter as `texture name`")
        } else if let (Some(scalar), None) = (words::generic_type(&name.text), &entry) {
            if let Some((size, _)) = self.body.generic {
                return Some(Type::sized(scalar, size));
            }
            Diagnostic::new(
                Code::BadSignature,
                name.span,
                format!("nothing here says what size `{}` is", name.text),
            )
            .help("it works in a function that has a parameter of a generic type")
        } else {
            let entry = entry?;
            if matches!(entry.binding, Binding::Unfinished) {
                Diagnostic::new(
                    Code::Recursion,
                    name.span,
                    format!("`{}` cannot contain itself", name.text),
                )
            } else {
                let message =
                    format!("`{}` is {}, not a type", name.text, entry.binding.describe());
                Diagnostic::new(Code::WrongKind, name.span, message)
                    .label(entry.span, "declared here")
            }
        };
        self.report(error);
        Some(Type::Error)
    }

    /// Any type, `void` and `texture` included.
    pub(super) fn declared_type(
        &mut self,
        name: &ast::TypeName,
        suffix: Option<&ast::ArraySize>,
    ) -> Declared {
        let ty = self.named_type(&name.path).unwrap_or_else(|| {
            self.unknown(&name.path.name, Wanted::Type);
            Type::Error
        });
        let tags = self.tags(&name.tags, &ty);
        if let (Some(_), Some(second)) = (&name.array, suffix) {
            self.report(Diagnostic::new(
                Code::BadIndex,
                second.span,
                "an array has only one dimension",
            ));
            return Declared { ty: Type::Error, tags, unsized_array: None };
        }
        match name.array.as_ref().or(suffix) {
            None => Declared { ty, tags, unsized_array: None },
            Some(ast::ArraySize { length: None, span }) => {
                Declared { ty, tags, unsized_array: Some(*span) }
            }
            Some(ast::ArraySize { length: Some(length), span }) => {
                let ty = self
                    .array_length(length)
                    .map_or(Type::Error, |length| self.array_of(ty, length, *span));
                Declared { ty, tags, unsized_array: None }
            }
        }
    }

    /// The type of something with no value to take a length from.
    pub(super) fn sized_type(&mut self, declared: &Declared) -> Type {
        let Some(span) = declared.unsized_array else { return declared.ty.clone() };
        if !declared.ty.is_error() {
            let error = Diagnostic::new(Code::BadIndex, span, "this array needs a size");
            self.report(error.help(format!("write it in the brackets: `{}[4]`", declared.ty)));
        }
        Type::Error
    }

    /// The type of something declared with this value.
    pub(super) fn type_for(&mut self, declared: &Declared, value: Option<&Expr>) -> Type {
        match (declared.unsized_array, value.map(|value| &value.ty)) {
            (Some(span), Some(Type::Array(_, length))) => {
                self.array_of(declared.ty.clone(), *length, span)
            }
            (Some(_), Some(Type::Error)) => Type::Error,
            (Some(span), Some(_)) => self.array_of(declared.ty.clone(), 1, span),
            _ => self.sized_type(declared),
        }
    }

    pub(super) fn array_length(&mut self, length: &ast::Expr) -> Option<u32> {
        let length = self.expr(length);
        let message = match (&length.ty, length.as_constant()) {
            (Type::Error, _) => return None,
            (&(Type::INT | Type::UINT), Some(value)) if value.int(0) > 0 => {
                return Some(value.words()[0]);
            }
            (&(Type::INT | Type::UINT), Some(_)) => {
                "an array needs at least one element".to_owned()
            }
            (&(Type::INT | Type::UINT), None) => "an array's size must be a constant".to_owned(),
            (other, _) => format!("an array's size must be an `int`, but this is `{other}`"),
        };
        self.report(Diagnostic::new(Code::BadIndex, length.span, message));
        None
    }

    pub(super) fn array_of(&mut self, element: Type, length: u32, span: Span) -> Type {
        match element {
            Type::Error => return Type::Error,
            Type::Array(..) | Type::Void | Type::Texture | Type::Enum(_) => {
                self.report(Diagnostic::new(
                    Code::BadIndex,
                    span,
                    format!("an array cannot hold `{element}`"),
                ));
                return Type::Error;
            }
            _ => {}
        }
        let fits = self.fits_in_value(element.components().saturating_mul(length as usize), span);
        if fits { Type::Array(Arc::new(element), length) } else { Type::Error }
    }

    fn fits_in_value(&mut self, components: usize, span: Span) -> bool {
        if components > limits::COMPONENTS {
            let message = format!(
                "this type has {components} components, and the limit is {}",
                limits::COMPONENTS
            );
            self.report(
                Diagnostic::new(Code::Limit, span, message)
                    .help("pass large tables as a `#[data] input`"),
            );
        }
        components <= limits::COMPONENTS
    }

    /// Refuses the types that no variable can have.
    pub(super) fn storable(&mut self, ty: Type, span: Span) -> Type {
        let error = match ty {
            Type::Void => Diagnostic::new(Code::Void, span, "a value is needed here, but `void` has none"),
            Type::Texture if self.is_glsl() => {
                Diagnostic::new(Code::UnsupportedGlsl, span, "a sampler can only be a uniform or a parameter")
            }
            Type::Texture => Diagnostic::new(Code::BadTexture, span, "a texture is not a value")
                .help("read its colour with `frag(name)`; only a parameter or a `def` can stand for a texture"),
            _ => return ty,
        };
        self.report(error);
        Type::Error
    }

    pub(super) fn struct_type(&mut self, definition: &ast::Struct, doc: &str) -> Type {
        let mut fields: Vec<Field> = Vec::new();
        let mut seen = std::collections::HashMap::new();
        for (attributes, declaration) in &definition.fields {
            for variable in &declaration.variables {
                let Some(type_name) = &declaration.ty else { continue };
                let declared = self.declared_type(type_name, variable.array.as_ref());
                let ty = self.sized_type(&declared);
                let mut ty = self.storable(ty, type_name.span);
                if matches!(ty, Type::Enum(_)) {
                    self.report(Diagnostic::new(
                        Code::BadSignature,
                        type_name.span,
                        "a field cannot hold an option",
                    ));
                    ty = Type::Error;
                }
                let name = &variable.name;
                if let Some(earlier) = seen.insert(name.text.clone(), name.span) {
                    self.report(super::scope::duplicate(name, earlier));
                    continue;
                }
                let annotations = self.annotations(attributes, &ty, "a field");
                fields.push(Field {
                    name: name.text.to_string(),
                    ty,
                    tags: declared.tags,
                    annotations,
                    span: name.span,
                });
            }
        }
        let components = fields.iter().map(|field| field.ty.components()).sum();
        let span = definition.name.span;
        if fields.is_empty()
            || fields.iter().any(|field| field.ty.is_error())
            || !self.fits_in_value(components, span)
        {
            return Type::Error;
        }
        let depth = 1 + fields.iter().map(|field| struct_depth(&field.ty)).max().unwrap_or(0);
        if depth > limits::STRUCT_NESTING {
            let message =
                format!("structs and arrays are nested more than {} deep", limits::STRUCT_NESTING);
            self.report(Diagnostic::new(Code::Limit, span, message));
            return Type::Error;
        }
        self.struct_count += 1;
        let (serial, name, doc) =
            (self.struct_count, definition.name.text.to_string(), doc.to_owned());
        Type::Struct(Arc::new(StructType { serial, name, fields, components, doc, span }))
    }

    pub(super) fn enum_value(&mut self, ty: &Arc<EnumType>, name: &ast::Name) -> Expr {
        if let Some(index) = ty.values.iter().position(|value| **value == *name.text) {
            return Expr::constant(
                Value::from_iter([index as u32]),
                Type::Enum(ty.clone()),
                name.span,
            );
        }
        let error = Diagnostic::new(
            Code::UnknownName,
            name.span,
            format!("`{}` has no value `{}`", ty.name, name.text),
        );
        self.fail(error.help(one_of(&name.text, ty.values.iter().map(String::as_str))))
    }

    /// Checks that `value` has the type `ty`, converting it if its tags call for that.
    pub(super) fn fit(
        &mut self,
        value: Expr,
        ty: &Type,
        tags: Tags,
        why: &Expectation<'_>,
    ) -> Expr {
        if value.ty.is_error() || ty.is_error() {
            return broken(value.span);
        }
        let value = self.convert(value, ty, tags);
        if value.ty == *ty || value.ty.is_error() {
            return value;
        }
        let found = &value.ty;
        let subject = match why {
            Expectation::Argument { callee, name, .. } => format!("`{name}` of `{callee}`"),
            Expectation::Variable(name) | Expectation::Field(name) => format!("`{name}`"),
            Expectation::Assignment => "the assigned value".to_owned(),
            Expectation::Return { .. } => "the returned value".to_owned(),
            Expectation::Condition => "a condition".to_owned(),
            Expectation::Pass => "an expression in a render block".to_owned(),
            Expectation::Element => "each element".to_owned(),
            Expectation::Case => "a `case` of this `switch`".to_owned(),
            Expectation::Weave => "the final node of a weave".to_owned(),
            Expectation::Position => "a position".to_owned(),
        };
        let message = format!("{subject} must be `{ty}`, but this is `{found}`");
        let help = match why {
            Expectation::Weave => Some(format!("add a last node that makes a `{ty}` of it")),
            _ => self.conversion_help(&value, ty),
        };
        let error = Diagnostic::new(Code::TypeMismatch, value.span, message).maybe_help(help);
        self.fail(match *why {
            Expectation::Argument { declared, .. } => error.label(declared, "declared here"),
            Expectation::Return { settled, is_inferred: true } => {
                error.label(settled, format!("this returns `{ty}`"))
            }
            Expectation::Return { settled, .. } => error.label(settled, "declared here"),
            _ => error,
        })
    }

    /// The source of a short expression, to quote in a help line.
    pub(super) fn quote(&self, span: Span) -> &str {
        let text = self.out.sources[span.source].text().get(span.range()).unwrap_or("");
        if (1..=32).contains(&text.len()) && !text.contains('\n') { text } else { "..." }
    }

    /// How to make `value` a `wanted`.
    pub(super) fn conversion_help(&self, value: &Expr, wanted: &Type) -> Option<String> {
        let text = self.quote(value.span);
        if value.ty == Type::Texture {
            return Some(format!("read its colour with `frag({text})`"));
        }
        let ((have, have_size), (want, want_size)) = (value.ty.lanes()?, wanted.lanes()?);
        let digits = text.strip_prefix('-').unwrap_or(text);
        let is_literal =
            digits.parse::<u32>().is_ok() && (digits == "0" || !digits.starts_with('0'));
        let is_simple =
            !text.contains([' ', '+', '-', '*', '/']) || matches!(value.kind, ExprKind::Call(..));
        Some(match (have, have_size, want, want_size) {
            (Scalar::Int, 1, Scalar::Float, 1) if is_literal => {
                format!("write `{text}.` to make it a `float`")
            }
            (Scalar::Int, 1, Scalar::Uint, 1) if is_literal => {
                format!("write `{text}u` to make it a `uint`")
            }
            (Scalar::Bool, 2.., Scalar::Bool, 1) => format!("write `any({text})` or `all({text})`"),
            (Scalar::Float, 1, Scalar::Bool, 1) => format!("compare it: `{text} > 0.`"),
            (Scalar::Int, 1, Scalar::Bool, 1) => format!("compare it: `{text} != 0`"),
            (_, _, Scalar::Bool, _) => return None,
            (Scalar::Float, 3, Scalar::Float, 4) if text.ends_with(['"', '\'']) && is_simple => {
                format!("write `{text}4` to give the colour an alpha of 1")
            }
            (Scalar::Float, 3, Scalar::Float, 4) => format!("add an alpha: `vec4({text}, 1.)`"),
            (Scalar::Float, 2, Scalar::Float, 4) => {
                format!("add the other components: `vec4({text}, 0., 1.)`")
            }
            _ if have_size == want_size || have_size == 1 => {
                format!("convert it: `{wanted}({text})`")
            }
            _ if have == want && have_size > want_size => {
                let swizzle = &"xyz"[..usize::from(want_size)];
                let base = if is_simple { text.to_owned() } else { format!("({text})") };
                format!("pick components with a swizzle: `{base}.{swizzle}`")
            }
            _ => return None,
        })
    }
}

fn struct_depth(ty: &Type) -> usize {
    match ty {
        Type::Array(element, _) => 1 + struct_depth(element),
        Type::Struct(definition) => {
            1 + definition.fields.iter().map(|field| struct_depth(&field.ty)).max().unwrap_or(0)
        }
        _ => 0,
    }
}
