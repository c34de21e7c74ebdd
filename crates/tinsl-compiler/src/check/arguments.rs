//! Matching arguments to parameters, for functions, procedures and structs alike.

use super::program::{Operand, Parameter};
use super::scope::{Binding, Entry};
use super::types::Expectation;
use super::{Checker, broken};
use crate::diagnostic::wording::{did_you_mean, listing};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Expr, Mode, Stmt, Type, UnaryOp};
use crate::source::Span;
use crate::syntax::ast;

/// What is being called, and where.
pub struct Callee<'a> {
    pub name: &'a str,
    pub declared: Span,
    pub span: Span,
}

impl Checker<'_> {
    pub(super) fn operand(&mut self, syntax: &ast::Expr) -> Operand {
        let expr = self.expr(syntax);
        let is_atomic = matches!(expr.ty, Type::INT | Type::Texture) && self.is_atomic(syntax);
        Operand { expr, is_atomic }
    }

    fn is_atomic(&mut self, syntax: &ast::Expr) -> bool {
        match &syntax.kind {
            ast::ExprKind::Number(_) => true,
            ast::ExprKind::Unary(Some(UnaryOp::Negate), operand) => {
                matches!(operand.kind, ast::ExprKind::Number(_))
            }
            ast::ExprKind::Parens(inner) => self.is_atomic(inner),
            ast::ExprKind::Path(path) => match self.resolve(path) {
                Some(Entry { binding: Binding::Value(operand, _), .. }) => operand.is_atomic,
                Some(Entry { binding: Binding::Variable(variable), .. }) => {
                    matches!(variable.access, super::scope::Access::Parameter(_))
                }
                entry => matches!(entry, Some(Entry { binding: Binding::Argument(..), .. })),
            },
            _ => false,
        }
    }

    pub(super) fn operands(&mut self, arguments: &[ast::Argument]) -> Vec<Operand> {
        arguments.iter().map(|argument| self.operand(&argument.value)).collect()
    }

    /// The arguments of something whose parameters have no names, unless one is broken.
    pub(super) fn positional(
        &mut self,
        arguments: &[ast::Argument],
        what: &str,
    ) -> Option<Vec<Expr>> {
        let operands: Vec<_> =
            arguments.iter().map(|argument| self.expr(&argument.value)).collect();
        (self.unnamed(arguments, what) && !operands.iter().any(|operand| operand.ty.is_error()))
            .then_some(operands)
    }

    pub(super) fn unnamed(&mut self, arguments: &[ast::Argument], what: &str) -> bool {
        let Some(name) = arguments.iter().find_map(|argument| argument.name.as_ref()) else {
            return true;
        };
        let error = Diagnostic::new(
            Code::BadArguments,
            name.span,
            format!("{what} takes no named arguments"),
        );
        self.report(error.help("give them in order, without names"));
        false
    }

    /// For each parameter, given as its name and whether it has a default, the index of its argument.
    pub(super) fn match_arguments(
        &mut self,
        callee: &Callee<'_>,
        params: &[(&str, bool)],
        arguments: &[ast::Argument],
    ) -> Option<Vec<Option<usize>>> {
        let error = |span, message: String| Diagnostic::new(Code::BadArguments, span, message);
        let names = params.iter().map(|(name, _)| *name);
        let takes = || match params.len() {
            0 => format!("`{}` takes no arguments", callee.name),
            _ => format!("`{}` takes {}", callee.name, listing(names.clone(), "and")),
        };
        let mut order = vec![None; params.len()];
        let mut is_sound = true;
        for (index, argument) in arguments.iter().enumerate() {
            if argument.name.is_some() != arguments[0].name.is_some() {
                let span = argument.name.as_ref().map_or(argument.value.span, |name| name.span);
                let help = format!("name all of the arguments, or none; {}", takes());
                self.report(
                    error(span, "named and positional arguments are mixed".to_owned()).help(help),
                );
                return None;
            }
            let Some(name) = &argument.name else {
                if index == params.len() {
                    let error = error(
                        argument.value.span,
                        format!("too many arguments for `{}`", callee.name),
                    );
                    self.report(error.label(callee.declared, "declared here").help(takes()));
                    return None;
                }
                order[index] = Some(index);
                continue;
            };
            let fault = match names.clone().position(|known| *known == *name.text) {
                None => {
                    error(name.span, format!("`{}` has no parameter `{}`", callee.name, name.text))
                        .help(did_you_mean(&name.text, names.clone()).unwrap_or_else(takes))
                }
                Some(position) => match order[position].replace(index) {
                    None => continue,
                    Some(earlier) => error(name.span, format!("`{}` is given twice", name.text))
                        .label(arguments[earlier].value.span, "first given here"),
                },
            };
            self.report(fault);
            is_sound = false;
        }
        let missing = params
            .iter()
            .zip(&order)
            .filter(|((_, has_default), index)| index.is_none() && !has_default);
        let missing = listing(missing.map(|((name, _), _)| name), "and");
        if is_sound && !missing.is_empty() {
            let error =
                error(callee.span, format!("this call of `{}` is missing {missing}", callee.name));
            self.report(error.label(callee.declared, "declared here"));
            return None;
        }
        is_sound.then_some(order)
    }

    /// If names have reordered arguments that have side effects, evaluates them first, as written.
    pub(super) fn keep_order<'e>(
        &mut self,
        order: &[Option<usize>],
        operands: impl Iterator<Item = &'e mut Expr>,
    ) -> Vec<Stmt> {
        let mut before = Vec::new();
        if order.iter().flatten().is_sorted() {
            return before;
        }
        let operands: Vec<_> = operands.collect();
        if operands.iter().any(|operand| self.first_store(operand).is_some()) {
            for operand in operands
                .into_iter()
                .filter(|operand| operand.as_constant().is_none() && operand.ty != Type::Texture)
            {
                *operand = self.temporary("argument", operand.clone(), &mut before);
            }
        }
        before
    }

    /// An argument for each parameter, in their order, or `None` if any is wrong.
    pub(super) fn bind(
        &mut self,
        callee: &Callee<'_>,
        params: &[Parameter],
        order: &[Option<usize>],
        arguments: &[ast::Argument],
        operands: Vec<Operand>,
    ) -> Option<Vec<Expr>> {
        let mut operands: Vec<_> = operands.into_iter().map(Some).collect();
        let mut bound = Vec::with_capacity(params.len());
        for (param, index) in params.iter().zip(order) {
            let expr = match (*index, &param.default) {
                (Some(index), _) if param.mode != Mode::In => {
                    let place =
                        self.require_place(&arguments[index].value, operands[index].take()?.expr);
                    self.argument(callee, param, Operand { expr: place, is_atomic: false })
                }
                (Some(index), _) => self.argument(callee, param, operands[index].take()?),
                (None, Some(default)) => self.default_argument(default, param, callee.span),
                (None, None) => broken(callee.span),
            };
            bound.push(expr);
        }
        (!bound.iter().any(|expr| expr.ty.is_error())).then_some(bound)
    }

    pub(super) fn default_argument(
        &mut self,
        default: &Operand,
        param: &Parameter,
        span: Span,
    ) -> Expr {
        let expr = Expr { span, ..default.expr.clone() };
        // A texture name for a parameter that is never used as one.
        if expr.ty == Type::Texture && !param.is_texture() { Expr::int(0, span) } else { expr }
    }

    pub(super) fn argument(
        &mut self,
        callee: &Callee<'_>,
        param: &Parameter,
        operand: Operand,
    ) -> Expr {
        let uses = &param.uses;
        if param.is_texture() {
            let through = uses.output.or(uses.texture).unwrap_or(param.span);
            return self.texture(operand, uses.output.is_some(), Some(through));
        }
        if operand.expr.ty == Type::Texture && param.ty == Type::INT && uses.as_value.is_empty() {
            return Expr::int(0, self.texture(operand, false, None).span);
        }
        let why =
            Expectation::Argument { callee: callee.name, name: &param.name, declared: param.span };
        let mut expr = self.fit(operand.expr, &param.ty, param.tags, &why);
        if uses.count.is_some() {
            expr = self.count(Operand { expr, ..operand }, uses.count);
        }
        if uses.condition.is_some() {
            expr = self.require_static(expr, uses.condition);
        }
        expr
    }
}
