//! Options, their types, and the variants that they multiply.

use std::collections::HashMap;
use std::sync::Arc;

use super::program::Operand;
use super::scope::{Binding, duplicate};
use super::types::Expectation;
use super::{Checker, broken};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Annotations, EnumType, Expr, ExprKind, OptionInfo, Role, Tags, Type, Uniform};
use crate::limits;
use crate::source::Span;
use crate::syntax::ast;

impl Checker<'_> {
    pub(super) fn option(&mut self, option: &ast::OptionItem, item: &ast::Item) {
        let is_public = item.public.is_some();
        let ty = self.option_type(option, is_public);
        let annotations =
            Annotations { doc: item.attributes.doc.clone(), ..Annotations::default() };
        let stored = if matches!(ty, Type::Enum(_)) { Type::INT } else { ty.clone() };
        let mut uniform =
            Uniform { role: Role::Option, ..self.new_uniform(&option.name, stored, annotations) };
        if let Some(default) = &option.default {
            let value = match (&ty, &default.kind) {
                (Type::Error, _) => broken(default.span),
                (Type::Enum(ty), ast::ExprKind::Path(path)) if path.qualifiers.is_empty() => {
                    self.enum_value(ty, &path.name)
                }
                _ => self.expr(default),
            };
            let value = self.fit(value, &ty, Tags::NONE, &Expectation::Variable(&option.name.text));
            uniform.default = self
                .default_value(&value, "write one of the option's values")
                .unwrap_or(uniform.default);
            uniform.default_span = default.span;
        }
        let marked = self
            .known(&item.attributes.list, &["dynamic"], "an option")
            .first()
            .is_some_and(|attribute| self.flag(attribute));
        let is_dynamic = self
            .options
            .dynamic
            .iter()
            .find(|(name, _)| *name == uniform.name)
            .map_or(marked, |(_, dynamic)| *dynamic);
        let mut binding = self.add_uniform(uniform, false, Tags::NONE);
        if let Binding::Value(
            Operand { expr: Expr { kind: ExprKind::Uniform(id), ty: seen, .. }, .. },
            _,
        ) = &mut binding
        {
            *seen = ty.clone();
            let ty = if let Type::Enum(ty) = ty { Some(ty) } else { None };
            let mut info = OptionInfo { uniform: *id, ty, stride: 0, shapes_passes: false };
            if !is_dynamic {
                info.stride = self.multiply_variants(info.count() as usize, option.name.span);
            }
            self.program.interface.options.push(info);
        }
        self.declare(&option.name, is_public, binding);
    }

    /// Returns the stride of a new static option.
    fn multiply_variants(&mut self, count: usize, span: Span) -> u32 {
        let stride = self.host.variants;
        self.host.variants = stride.saturating_mul(count);
        if stride <= limits::VARIANTS && self.host.variants > limits::VARIANTS {
            let message = format!(
                "with this option there are {} variants, and the limit is {}",
                self.host.variants,
                limits::VARIANTS
            );
            self.report(
                Diagnostic::new(Code::Limit, span, message)
                    .help("mark options that add no passes `#[dynamic]`"),
            );
        }
        stride.min(limits::VARIANTS) as u32
    }

    fn option_type(&mut self, option: &ast::OptionItem, is_public: bool) -> Type {
        let name = &option.type_name;
        let form = "write `option bool name = true;` or `option Kind { a, b } name = a;`";
        let error = match &option.values {
            None if &*name.text == "bool" => return Type::BOOL,
            None => match self.lookup(&name.text).map(|entry| entry.binding) {
                Some(Binding::Type(ty @ Type::Enum(_))) => return ty,
                Some(Binding::Broken) => return Type::Error,
                _ => Diagnostic::new(
                    Code::BadSignature,
                    name.span,
                    format!("an option cannot be `{}`", name.text),
                )
                .help(form),
            },
            Some(_) if crate::syntax::words::is_reserved(&name.text, self.module().dialect) => {
                Diagnostic::new(
                    Code::ReservedName,
                    name.span,
                    format!("`{}` cannot name an option's type", name.text),
                )
                .help(form)
            }
            Some(values) if values.len() < 2 => {
                self.declare(name, is_public, Binding::Broken);
                Diagnostic::new(
                    Code::BadSignature,
                    name.span,
                    "an option needs at least two values",
                )
            }
            Some(values) => {
                let values =
                    self.distinct(values).into_iter().map(|value| value.text.to_string()).collect();
                let ty = Type::Enum(Arc::new(EnumType {
                    name: name.text.to_string(),
                    values,
                    span: name.span,
                }));
                self.declare(name, is_public, Binding::Type(ty.clone()));
                return ty;
            }
        };
        self.report(error);
        Type::Error
    }

    /// The names that do not repeat an earlier one. Those that do are reported.
    pub(super) fn distinct<'t>(&mut self, names: &'t [ast::Name]) -> Vec<&'t ast::Name> {
        let mut seen = HashMap::new();
        let mut is_new = |name: &&ast::Name| {
            let earlier = *seen.entry(name.text.clone()).or_insert(name.span);
            if earlier != name.span {
                self.report(duplicate(name, earlier));
            }
            earlier == name.span
        };
        names.iter().filter(&mut is_new).collect()
    }
}
