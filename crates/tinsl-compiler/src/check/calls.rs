//! Calls: finding what is called.

use super::arguments::Callee;
use super::functions::CallableId;
use super::program::Operand;
use super::scope::{Binding, Entry};
use super::suggest::Wanted;
use super::{Checker, broken, overloads};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Builtin, Expr, ExprKind, Type, Unbound};
use crate::source::Span;
use crate::syntax::{ast, words};

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        path: &ast::Path,
        array: Option<&ast::ArraySize>,
        arguments: &[ast::Argument],
        span: Span,
    ) -> Expr {
        if let Some(ty) = path.plain().and_then(words::builtin_type) {
            return self.construct(ty, array, arguments, span);
        }
        let mut entry = self.resolve(path);
        let is_generic = entry.is_none() && path.plain().and_then(words::generic_type).is_some();
        if array.is_some()
            || is_generic
            || matches!(entry, Some(Entry { binding: Binding::Type(_), .. }))
        {
            let ty = self.named_type(path).unwrap_or_else(|| {
                self.unknown(&path.name, Wanted::Type);
                Type::Error
            });
            return self.construct(ty, array, arguments, span);
        }
        // A variable cannot be called, so it hides no function: `length := length(v)`.
        if let (
            Some(Entry {
                binding: Binding::Variable(_) | Binding::Argument(..) | Binding::Value(..),
                ..
            }),
            Some(name),
        ) = (&entry, path.plain())
        {
            entry = self
                .lookup_item(name)
                .filter(|item| matches!(item.binding, Binding::Function(_)))
                .or(entry);
        }
        match &entry {
            Some(Entry { binding: Binding::Function(overloads), .. }) => {
                self.call_function(path, overloads, arguments, span)
            }
            Some(Entry { binding: Binding::Broken, .. }) => self.abandon_call(arguments, span),
            _ => match path
                .plain()
                .and_then(|name| self.call_builtin(name, path.name.span, arguments, span))
            {
                Some(value) => value,
                None => {
                    self.not_callable(path, entry);
                    self.abandon_call(arguments, span)
                }
            },
        }
    }

    /// Still finds the mistakes in the arguments of a call that cannot be checked.
    pub(super) fn abandon_call(&mut self, arguments: &[ast::Argument], span: Span) -> Expr {
        for operand in self.operands(arguments) {
            self.forget_use(&operand.expr);
        }
        broken(span)
    }

    fn not_callable(&mut self, path: &ast::Path, entry: Option<Entry>) {
        let name = &path.name;
        let error = |what: &str| {
            Diagnostic::new(
                Code::WrongKind,
                path.span(),
                format!("`{path}` is {what}, not a function"),
            )
        };
        match entry {
            None if !self.is_glsl() && words::VALUES.contains(&&*name.text) => {
                self.report(error("a value").help("remove the brackets"));
            }
            None => self.unknown(name, Wanted::Function),
            Some(Entry { binding: Binding::Unfinished, span, .. }) => self.recursion(name, span),
            Some(Entry { binding, span, .. }) => {
                let help = match &binding {
                    Binding::Procedure(_) => {
                        Some(format!("call it with `@`, in a render block: `@{path}(...);`"))
                    }
                    Binding::Value(Operand { expr, .. }, _) if expr.ty == Type::Texture => {
                        Some(format!("read it with `frag({path}, at)`"))
                    }
                    _ => None,
                };
                self.report(
                    error(binding.describe()).label(span, "declared here").maybe_help(help),
                );
            }
        }
    }

    fn call_builtin(
        &mut self,
        name: &str,
        name_span: Span,
        arguments: &[ast::Argument],
        span: Span,
    ) -> Option<Expr> {
        if let Some(builtin) = Builtin::named(name) {
            let operands = self.positional(arguments, "a built-in function");
            return Some(operands.map_or_else(
                || broken(span),
                |operands| self.builtin(builtin, operands, name_span, span),
            ));
        }
        if self.is_glsl() {
            if !super::glsl::is_builtin(name) {
                return None;
            }
            let operands = self.operands(arguments);
            return Some(self.glsl_builtin(name, arguments, operands, span));
        }
        let is_library = self.module().is_library;
        match (name, arguments) {
            ("res", _) => Some(self.texture_size(arguments, span)),
            ("fetch", [texture, texel]) if is_library => {
                let (texture, texel) = (self.operand(&texture.value), self.expr(&texel.value));
                Some(self.read(Unbound::Fetch, texture, texel, span))
            }
            ("largest", [value, fallback]) if is_library => {
                let operands = vec![self.expr(&value.value), self.expr(&fallback.value)];
                Some(Expr::new(ExprKind::Unbound(Unbound::Largest, operands), Type::FLOAT, span))
            }
            _ => self.frag(name, arguments, span),
        }
    }

    fn call_function(
        &mut self,
        path: &ast::Path,
        overloads: &[CallableId],
        arguments: &[ast::Argument],
        span: Span,
    ) -> Expr {
        let mut operands = self.operands(arguments);
        let name = &*path.name.text;
        let has_builtin = path.plain().is_some()
            && self.callables[overloads[0]].is_glsl
            && (Builtin::named(name).is_some() || super::glsl::is_builtin(name));
        let chosen = match overloads {
            [only] if !has_builtin => Some(*only),
            _ if operands.iter().any(|operand| operand.expr.ty.is_error()) => return broken(span),
            _ => overloads.iter().copied().find(|id| self.accepts(*id, arguments, &operands, path)),
        };
        let Some(id) = chosen.or_else(|| self.nearest_size(overloads, arguments, &operands)) else {
            if self.is_glsl() && super::glsl::is_builtin(name) {
                return self.glsl_builtin(name, arguments, operands, span);
            }
            let operands: Vec<_> = operands.into_iter().map(|operand| operand.expr).collect();
            let types: Vec<_> = operands.iter().map(|operand| &operand.ty).collect();
            if let Some(builtin) = Builtin::named(name)
                .filter(|builtin| has_builtin && overloads::result_type(*builtin, &types).is_some())
            {
                return self.builtin(builtin, operands, path.name.span, span);
            }
            let signatures: Vec<_> =
                overloads.iter().map(|id| self.callables[*id].signature()).collect();
            return self.no_overload(name, &operands, None, &signatures, path.name.span);
        };
        let function = self.function_of(id, &path.name);
        let callable = &self.callables[id];
        let (params, result, tags) =
            (callable.params.clone(), callable.result.clone(), callable.tags);
        let callee = Callee { name, declared: callable.span, span };
        let names: Vec<_> =
            params.iter().map(|param| (&*param.name, param.default.is_some())).collect();
        let Some(order) = self.match_arguments(&callee, &names, arguments) else {
            operands.iter().for_each(|operand| self.forget_use(&operand.expr));
            return broken(span);
        };
        let is_by_value = |index: usize| {
            order.iter().zip(params.iter()).any(|(at, param)| {
                *at == Some(index) && !param.is_texture() && param.mode == crate::ir::Mode::In
            })
        };
        let by_value = operands.iter_mut().enumerate().filter(|(index, _)| is_by_value(*index));
        let before = self.keep_order(&order, by_value.map(|(_, operand)| &mut operand.expr));
        let (Some(bound), Some(function)) =
            (self.bind(&callee, &params, &order, arguments, operands), function)
        else {
            return broken(span);
        };
        let call =
            Expr::new(ExprKind::Call(function, bound), result, span).tagged(tags).after(before);
        self.shader_color(id, call)
    }

    /// Whether an overload takes exactly these types.
    fn accepts(
        &self,
        id: CallableId,
        arguments: &[ast::Argument],
        operands: &[Operand],
        path: &ast::Path,
    ) -> bool {
        let callable = &self.callables[id];
        let is_visible = path.plain().is_none()
            || callable.module != self.body.module
            || callable.order <= self.body.order
            || self.module().is_library;
        let required = callable.params.iter().filter(|param| param.default.is_none()).count();
        is_visible
            && (required..=callable.params.len()).contains(&operands.len())
            && self.misfits(id, arguments, operands) == 0
    }

    fn misfits(&self, id: CallableId, arguments: &[ast::Argument], operands: &[Operand]) -> usize {
        let params = &self.callables[id].params;
        let fits = |index: usize| {
            let param = match &arguments[index].name {
                Some(name) => params.iter().find(|param| param.name == name.text),
                None => params.get(index),
            };
            let ty = &operands[index].expr.ty;
            param.is_some_and(|param| {
                param.ty == *ty
                    || param.ty.is_error()
                    || param.is_texture()
                        && (*ty == Type::Texture || *ty == Type::INT && !self.is_glsl())
            })
        };
        (0..operands.len()).filter(|&index| !fits(index)).count()
    }

    /// The size of a generic function that comes closest, so that the error can be about one argument.
    fn nearest_size(
        &self,
        overloads: &[CallableId],
        arguments: &[ast::Argument],
        operands: &[Operand],
    ) -> Option<CallableId> {
        let sizes = overloads.iter().copied().filter(|id| !self.callables[*id].is_glsl);
        let has_vector = operands.iter().any(|operand| matches!(operand.expr.ty, Type::Vector(..)));
        sizes.min_by_key(|id| {
            (self.misfits(*id, arguments, operands), has_vector && *id == overloads[0])
        })
    }
}
