//! Constructors, in every form of GLSL ES 3.00.

use super::types::Expectation;
use super::{Checker, broken, folded};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Expr, ExprKind, StructType, Tags, Type};
use crate::source::Span;
use crate::syntax::ast;

impl Checker<'_> {
    pub(super) fn construct(
        &mut self,
        ty: Type,
        array: Option<&ast::ArraySize>,
        arguments: &[ast::Argument],
        span: Span,
    ) -> Expr {
        if let (Type::Struct(definition), None) = (&ty, array) {
            return self.construct_struct(&definition.clone(), arguments, span);
        }
        let Some(operands) = self.positional(arguments, "a constructor") else {
            return broken(span);
        };
        if let Some(array) = array {
            return self.construct_array(ty, array, operands, span);
        }
        if ty.is_error() {
            return broken(span);
        }
        if let Some(error) = misfit(&ty, &operands, span) {
            return self.fail(error);
        }
        let as_number = |operand: Expr| match operand.ty {
            Type::Enum(_) => Expr { ty: Type::INT, ..operand },
            _ => operand,
        };
        folded(ExprKind::Construct(operands.into_iter().map(as_number).collect()), ty, span)
    }

    fn construct_array(
        &mut self,
        element: Type,
        array: &ast::ArraySize,
        operands: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let count = operands.len() as u32;
        let message = match array.length.as_ref().map(|length| self.array_length(length)) {
            Some(None) => return broken(span),
            Some(Some(length)) if length != count => {
                format!("`{element}[{length}]` needs {length} elements, but has {count}")
            }
            None if count == 0 => "an array needs at least one element".to_owned(),
            _ => {
                let ty = self.array_of(element.clone(), count, array.span);
                let element = if ty.is_error() { Type::Error } else { element };
                let fit = |operand| self.fit(operand, &element, Tags::NONE, &Expectation::Element);
                return assemble(operands.into_iter().map(fit).collect(), ty, span);
            }
        };
        self.fail(Diagnostic::new(Code::BadConstructor, span, message))
    }

    fn construct_struct(
        &mut self,
        definition: &std::sync::Arc<StructType>,
        arguments: &[ast::Argument],
        span: Span,
    ) -> Expr {
        let operands = self.operands(arguments);
        let names: Vec<_> =
            definition.fields.iter().map(|field| (field.name.as_str(), false)).collect();
        let callee =
            super::arguments::Callee { name: &definition.name, declared: definition.span, span };
        let Some(order) = self.match_arguments(&callee, &names, arguments) else {
            return broken(span);
        };
        let mut operands: Vec<_> = operands.into_iter().map(|operand| operand.expr).collect();
        let before = self.keep_order(&order, operands.iter_mut());
        let fields =
            definition.fields.iter().zip(order.into_iter().flatten()).map(|(field, index)| {
                let operand = std::mem::replace(&mut operands[index], broken(span));
                self.fit(operand, &field.ty, field.tags, &Expectation::Field(&field.name))
            });
        assemble(fields.collect(), Type::Struct(definition.clone()), span).after(before)
    }
}

fn assemble(parts: Vec<Expr>, ty: Type, span: Span) -> Expr {
    if parts.iter().any(|part| part.ty.is_error()) {
        broken(span)
    } else {
        folded(ExprKind::Construct(parts), ty, span)
    }
}

/// What is wrong with making a scalar, vector or matrix from these operands.
fn misfit(ty: &Type, operands: &[Expr], span: Span) -> Option<Diagnostic> {
    let error = |span, message: String| Diagnostic::new(Code::BadConstructor, span, message);
    if ty.scalar().is_none() {
        return Some(error(span, format!("`{ty}` has no constructor")));
    }
    let is_plain =
        |operand: &&Expr| operand.ty.scalar().is_some() || matches!(operand.ty, Type::Enum(_));
    if let Some(odd) = operands.iter().find(|operand| !is_plain(operand)) {
        let help =
            (odd.ty == Type::Texture).then(|| "read its colour with `frag(name)`".to_owned());
        return Some(
            error(odd.span, format!("`{ty}` cannot be made from `{}`", odd.ty)).maybe_help(help),
        );
    }
    let matrix = operands.iter().find(|operand| matches!(operand.ty, Type::Matrix(..)));
    if let (Type::Matrix(..), Some(matrix)) = (ty, matrix) {
        return (operands.len() > 1).then(|| {
            error(matrix.span, "a matrix made from a matrix takes nothing else".to_owned())
        });
    }
    let (needed, mut given) = (ty.components(), 0);
    for operand in operands {
        if given >= needed {
            let message = format!(
                "`{ty}` already has its {needed} component{} before this",
                if needed == 1 { "" } else { "s" }
            );
            return Some(
                error(operand.span, message)
                    .help("remove it, or shorten an earlier argument with a swizzle"),
            );
        }
        given += operand.ty.components();
    }
    (given < needed && given != 1).then(|| {
        error(
            span,
            format!(
                "`{ty}` needs {needed} component{}, but has {given}",
                if needed == 1 { "" } else { "s" }
            ),
        )
        .help(if given + 1 == needed && *ty == Type::VEC4 {
            "add an alpha, such as `1.`"
        } else {
            "give every component, or a single scalar"
        })
    })
}
