//! Declarations of variables and constants.

use super::program::Operand;
use super::scope::{Access, Binding, Place, ValueKind, Variable};
use super::types::Expectation;
use super::{Checker, broken};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Child, Expr, ExprKind, Global, GlobalId, LocalId, Stmt, Tags};
use crate::source::Span;
use crate::syntax::ast::{self, Mutability};

impl Checker<'_> {
    /// A variable's first value, with the variable's type and tags.
    fn initial_value(&mut self, declaration: &ast::Declaration, variable: &ast::Variable) -> Expr {
        let value = variable.value.as_ref().map(|value| self.expr(value));
        let span = value.as_ref().map_or(variable.name.span, |value| value.span);
        let Some(type_name) = &declaration.ty else {
            let value = value.unwrap_or_else(|| broken(span));
            return Expr { ty: self.storable(value.ty.clone(), span), ..value };
        };
        let declared = self.declared_type(type_name, variable.array.as_ref());
        let ty = self.type_for(&declared, value.as_ref());
        let ty = self.storable(ty, type_name.span);
        match value.map(|value| {
            self.fit(value, &ty, declared.tags, &Expectation::Variable(&variable.name.text))
        }) {
            // A mutable variable keeps only the tags that it is declared with.
            Some(value)
                if !value.ty.is_error() && declaration.mutability == Mutability::Mutable =>
            {
                value.tagged(declared.tags)
            }
            Some(value) if !value.ty.is_error() => {
                let tags = self.semantics.overlay(value.tags, declared.tags);
                value.tagged(tags)
            }
            Some(_) if declaration.mutability == Mutability::Const => broken(span),
            _ => Expr::zero(ty, span).tagged(declared.tags),
        }
    }

    /// The binding of a `const`, unless it depends on options and so needs a variable.
    fn constant(&mut self, value: &Expr, name: &ast::Name) -> Option<Binding> {
        if value.as_constant().is_some() {
            return Some(Binding::Value(
                Operand { expr: value.clone(), is_atomic: false },
                ValueKind::Const,
            ));
        }
        let facts = self.facts(Child::Expr(value));
        let mut varies = !facts.is_static() || self.first_store(value).is_some();
        Child::Expr(value).walk(&mut |part| {
            varies |= matches!(part.kind, ExprKind::Unbound(..));
        });
        varies |= self
            .outer_locals(value)
            .iter()
            .any(|(local, _)| !self.body.per_variant.contains(local));
        if !varies {
            return None;
        }
        let error = Diagnostic::new(
            Code::NotConstant,
            value.span,
            format!("`{}` is `const`, but this is not a constant", name.text),
        );
        let help = if self.is_glsl() {
            "remove `const`"
        } else {
            "for a value that only never changes, write `:=` or `final`"
        };
        self.report(error.help(help));
        Some(Binding::Broken)
    }

    pub(super) fn local_variables(
        &mut self,
        declaration: &ast::Declaration,
    ) -> Vec<(LocalId, Expr)> {
        let mut declared = Vec::new();
        for variable in &declaration.variables {
            let value = self.initial_value(declaration, variable);
            let is_const = declaration.mutability == Mutability::Const;
            if let Some(binding) =
                if is_const { self.constant(&value, &variable.name) } else { None }
            {
                self.declare_local(&variable.name, binding);
                continue;
            }
            let id = self.new_local(&variable.name.text, value.ty.clone());
            if is_const {
                self.body.per_variant.insert(id);
            }
            let access = if declaration.mutability == Mutability::Mutable {
                Access::Mutable
            } else {
                Access::Final
            };
            let binding = Variable {
                place: Place::Local(id),
                access,
                tags: value.tags,
                pass: self.body.pass,
            };
            self.declare_local(&variable.name, Binding::Variable(binding));
            declared.push((id, value));
        }
        declared
    }

    /// Globals are GLSL's. In Tinsl they have been reported, and are declared so that uses stay quiet.
    pub(super) fn global_variables(&mut self, declaration: &ast::Declaration) {
        for variable in &declaration.variables {
            let name = &variable.name;
            let (value, body) = self
                .within(self.fresh_body(), |checker| checker.initial_value(declaration, variable));
            let binding = match declaration.mutability {
                _ if !self.is_glsl() => Binding::Broken,
                Mutability::Varying => self.varying(name, &value.ty),
                Mutability::Const => self.constant(&value, name).unwrap_or(Binding::Broken),
                mutability => {
                    let is_zero = value
                        .as_constant()
                        .is_some_and(|value| value.words().iter().all(|word| *word == 0));
                    let id = self.add_global(&name.text, value.ty.clone());
                    if !is_zero {
                        self.program.initializers[id.index()] =
                            Some(self.wrap(&format!("initial_{}", name.text), value, body));
                    }
                    if mutability == Mutability::Output {
                        self.modules[self.body.module].color_output.get_or_insert(id);
                    }
                    global_binding(id)
                }
            };
            self.declare(name, false, binding);
        }
    }

    pub(super) fn add_global(&mut self, name: &str, ty: crate::ir::Type) -> GlobalId {
        self.program.initializers.push(None);
        self.program.code.globals.add(Global { name: name.to_owned(), ty })
    }

    /// The variables that `expr` reads and does not declare itself.
    fn outer_locals(&self, expr: &Expr) -> Vec<(LocalId, Span)> {
        let (mut inner, mut outer) = (std::collections::HashSet::new(), Vec::new());
        Child::Expr(expr).walk(&mut |part| match &part.kind {
            ExprKind::Block(body, _) => inner.extend(body.iter().filter_map(|stmt| match stmt {
                Stmt::Declare(id, _) => Some(*id),
                _ => None,
            })),
            ExprKind::Local(id) if !inner.contains(id) => outer.push((*id, part.span)),
            _ => {}
        });
        outer
    }

    pub(super) fn outer_local(&self, expr: &Expr) -> Option<(LocalId, Span)> {
        self.outer_locals(expr).first().copied()
    }
}

pub fn global_binding(id: GlobalId) -> Binding {
    Binding::Variable(Variable {
        place: Place::Global(id),
        access: Access::Mutable,
        tags: Tags::NONE,
        pass: 0,
    })
}
