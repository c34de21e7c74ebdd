//! Operators, as GLSL ES 3.00 types them.

use super::scope::{Access, Binding, ValueKind, Variable};
use super::types::Expectation;
use super::{Checker, broken, folded};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{BinaryOp, Expr, ExprKind, Scalar, Stmt, Tags, Type, UnaryOp};
use crate::source::Span;
use crate::syntax::ast;

/// How many operators of a chain go into one tree. Longer chains run through variables.
const TREE_LINKS: usize = 12;

/// The type of `left op right`, if that is allowed.
fn result_type(op: BinaryOp, left: &Type, right: &Type) -> Option<Type> {
    use BinaryOp::*;
    let is_integer = |scalar| matches!(scalar, Scalar::Int | Scalar::Uint);
    let broadcast = || match (left, right) {
        (Type::Scalar(_), other) | (other, Type::Scalar(_)) => Some(other.clone()),
        _ => (left == right).then(|| left.clone()),
    };
    match op {
        Equal | NotEqual => {
            (left == right && !matches!(left, Type::Void | Type::Texture)).then_some(Type::BOOL)
        }
        And | Or | Xor => (*left == Type::BOOL && *right == Type::BOOL).then_some(Type::BOOL),
        Less | LessEqual | Greater | GreaterEqual => {
            let is_ordered = matches!(*left, Type::FLOAT | Type::INT | Type::UINT | Type::Enum(_));
            (left == right && is_ordered).then_some(Type::BOOL)
        }
        ShiftLeft | ShiftRight => {
            let ((shifted, size), (by, by_size)) = (left.lanes()?, right.lanes()?);
            (is_integer(shifted) && is_integer(by) && (by_size == 1 || by_size == size))
                .then(|| left.clone())
        }
        _ if left.scalar()? != right.scalar()? || left.scalar()? == Scalar::Bool => None,
        Remainder | BitAnd | BitOr | BitXor => {
            broadcast().filter(|_| left.scalar().is_some_and(is_integer))
        }
        Multiply => match (left, right) {
            (&Type::Matrix(inner, rows), &Type::Matrix(columns, other)) => {
                (inner == other).then_some(Type::Matrix(columns, rows))
            }
            (&Type::Matrix(inner, size), &Type::Vector(_, other))
            | (&Type::Vector(_, other), &Type::Matrix(size, inner)) => {
                (inner == other).then_some(Type::Vector(Scalar::Float, size))
            }
            _ => broadcast(),
        },
        Add | Subtract | Divide => broadcast(),
    }
}

fn is_numeric(ty: &Type) -> bool {
    ty.scalar().is_some_and(|scalar| scalar != Scalar::Bool)
}

impl Checker<'_> {
    pub(super) fn unary(&mut self, op: Option<UnaryOp>, operand: &ast::Expr, span: Span) -> Expr {
        let operand = self.expr(operand);
        let ty = operand.ty.clone();
        let (symbol, fits) = match op {
            _ if ty.is_error() => return broken(span),
            None => ("+", is_numeric(&ty)),
            Some(UnaryOp::Negate) => ("-", is_numeric(&ty)),
            Some(UnaryOp::Not) => ("!", ty == Type::BOOL),
            Some(UnaryOp::Complement) => {
                ("~", matches!(ty.scalar(), Some(Scalar::Int | Scalar::Uint)))
            }
        };
        if !fits {
            let text = self.quote(operand.span);
            let help = match (symbol, &ty) {
                ("!" | "~", Type::Vector(Scalar::Bool, _)) => Some(format!("write `not({text})`")),
                ("!", &(Type::INT | Type::UINT | Type::FLOAT)) => {
                    Some(format!("compare it: `{text} == {ty}(0)`"))
                }
                ("~", &Type::BOOL) => Some("write `!`".to_owned()),
                _ => None,
            };
            let error = Diagnostic::new(
                Code::BadOperands,
                span,
                format!("`{symbol}` does not take `{ty}`"),
            );
            return self.fail(error.maybe_help(help));
        }
        let tags = operand.tags;
        match op {
            Some(op) => folded(ExprKind::Unary(op, Box::new(operand)), ty, span).tagged(tags),
            None => Expr { span, ..operand },
        }
    }

    pub(super) fn chain(&mut self, first: &ast::Expr, links: &[ast::Link]) -> Expr {
        // Chains inside chains would multiply the depth of the tree.
        let tree_links = if self.body.chains < TREE_LINKS { TREE_LINKS } else { 2 };
        self.body.chains += 1;
        let mut value = self.expr(first);
        let mut before = Vec::new();
        for (index, link) in links.iter().enumerate() {
            if index % tree_links == tree_links - 1 && value.as_constant().is_none() {
                value = self.temporary("partial", value, &mut before);
            }
            let right = self.expr(&link.operand);
            let span = first.span.to(link.operand.span);
            value = match self.binary_type(link.op, link.op_span, &value, &right) {
                Some((ty, tags)) => {
                    folded(ExprKind::Binary(link.op, Box::new(value), Box::new(right)), ty, span)
                        .tagged(tags)
                }
                None => broken(span),
            };
        }
        self.body.chains -= 1;
        value.after(before)
    }

    fn binary_type(
        &mut self,
        op: BinaryOp,
        op_span: Span,
        left: &Expr,
        right: &Expr,
    ) -> Option<(Type, Tags)> {
        if left.ty.is_error() || right.ty.is_error() {
            return None;
        }
        if let Some(ty) = result_type(op, &left.ty, &right.ty) {
            let tags = self.shared_tags(&[left, right], op_span)?;
            // A matrix changes what a vector means, and a comparison gives no quantity at all.
            let keeps_meaning = ty != Type::BOOL
                && ![left, right].iter().any(|side| matches!(side.ty, Type::Matrix(..)));
            return Some((ty, if keeps_meaning { tags } else { Tags::NONE }));
        }
        let message = format!("`{}` does not take `{}` and `{}`", op.symbol(), left.ty, right.ty);
        let help = self.operator_help(op, left, right);
        self.report(Diagnostic::new(Code::BadOperands, op_span, message).maybe_help(help));
        None
    }

    fn operator_help(&self, op: BinaryOp, left: &Expr, right: &Expr) -> Option<String> {
        use BinaryOp::*;
        let (a, b) = (self.quote(left.span), self.quote(right.span));
        let comparison = match op {
            Less => "lessThan",
            LessEqual => "lessThanEqual",
            Greater => "greaterThan",
            GreaterEqual => "greaterThanEqual",
            _ => "",
        };
        let is_float = left.ty.scalar() == Some(Scalar::Float);
        match (op, &left.ty, &right.ty) {
            (Remainder, ..) if is_float => {
                return Some(format!("for floats, write `mod({a}, {b})`"));
            }
            (BitXor, ..) if is_float => return Some(format!("for a power, write `pow({a}, {b})`")),
            (BitAnd | BitOr | BitXor, &Type::BOOL, &Type::BOOL) => {
                return Some(format!("write `{0}{0}`", op.symbol()));
            }
            (And | Or | Xor, &Type::BOOL, _) => return self.conversion_help(right, &Type::BOOL),
            (And | Or | Xor, ..) => return self.conversion_help(left, &Type::BOOL),
            (_, vector @ Type::Vector(..), other) if !comparison.is_empty() => {
                let b = if other == vector { b.to_owned() } else { format!("{vector}({b})") };
                return Some(format!(
                    "compare vectors with `{comparison}({a}, {b})`, inside `any` or `all` for one `bool`"
                ));
            }
            (Multiply, Type::Matrix(..), Type::Matrix(..) | Type::Vector(..))
            | (Multiply, Type::Vector(..), Type::Matrix(..)) => {
                let alternative = if left.ty == right.ty {
                    "; to multiply each component, write `matrixCompMult`"
                } else {
                    ""
                };
                return Some(format!(
                    "the left side needs as many columns as the right side has rows{alternative}"
                ));
            }
            _ => {}
        }
        // Try each side as the other's kind of number, then as the other's whole type.
        let rank =
            |expr: &Expr| (expr.ty.scalar() == Some(Scalar::Float), expr.as_constant().is_none());
        let (model, odd) = if rank(left) >= rank(right) { (left, right) } else { (right, left) };
        if let Some(texture) = [left, right].into_iter().find(|side| side.ty == Type::Texture) {
            return self.conversion_help(texture, &Type::VEC4);
        }
        let recast = Type::sized(model.ty.scalar()?, odd.ty.lanes()?.1);
        let wanted = [recast, model.ty.clone()].into_iter().find(|wanted| {
            result_type(op, &model.ty, wanted)
                .or_else(|| result_type(op, wanted, &model.ty))
                .is_some()
        })?;
        self.conversion_help(odd, &wanted).or_else(|| self.conversion_help(model, &odd.ty))
    }

    pub(super) fn condition(&mut self, condition: &ast::Expr) -> Expr {
        let condition = self.expr(condition);
        self.fit(condition, &Type::BOOL, Tags::NONE, &Expectation::Condition)
    }

    pub(super) fn conditional(
        &mut self,
        arms: &[(ast::Expr, ast::Expr)],
        otherwise: &ast::Expr,
        span: Span,
    ) -> Expr {
        let arms: Vec<_> = arms
            .iter()
            .map(|(condition, value)| (self.condition(condition), self.expr(value)))
            .collect();
        let otherwise = self.expr(otherwise);
        let values: Vec<_> = arms.iter().map(|(_, value)| value).chain([&otherwise]).collect();
        if values.iter().any(|value| value.ty.is_error()) {
            return broken(span);
        }
        if let Some(odd) = values.iter().find(|value| value.ty != values[0].ty) {
            let message = format!(
                "the sides of `?:` must have one type, but are `{}` and `{}`",
                values[0].ty, odd.ty
            );
            let (model, odd) =
                if values[0].ty == Type::INT { (*odd, values[0]) } else { (values[0], *odd) };
            let error = Diagnostic::new(Code::TypeMismatch, odd.span, message)
                .label(model.span, format!("this is `{}`", model.ty));
            return self.fail(error.maybe_help(self.conversion_help(odd, &model.ty)));
        }
        let ty = self.storable(otherwise.ty.clone(), span);
        let tags = self.shared_tags(&values, span);
        let Some(tags) = tags.filter(|_| {
            !ty.is_error() && !arms.iter().any(|(condition, _)| condition.ty.is_error())
        }) else {
            return broken(span);
        };
        let is_constant = |expr: &Expr| expr.as_constant().is_some();
        if arms.len() < TREE_LINKS
            || is_constant(&otherwise) && arms.iter().all(|(a, b)| is_constant(a) && is_constant(b))
        {
            let select = |reject, (condition, accept)| {
                folded(
                    ExprKind::Select(Box::new(condition), Box::new(accept), Box::new(reject)),
                    ty.clone(),
                    span,
                )
            };
            return arms.into_iter().rev().fold(otherwise, select).tagged(tags);
        }
        let mut before = Vec::new();
        let chosen = self.temporary("chosen", Expr::zero(ty, span), &mut before);
        self.mark_assigned(&chosen);
        let store = |value| vec![Stmt::Evaluate(Expr::assign(chosen.clone(), value))];
        let arms = arms.into_iter().map(|(condition, value)| (condition, store(value))).collect();
        before.push(Stmt::If { arms, otherwise: store(otherwise) });
        chosen.tagged(tags).after(before)
    }

    pub(super) fn assign(
        &mut self,
        place: &ast::Expr,
        op: Option<BinaryOp>,
        op_span: Span,
        value: &ast::Expr,
    ) -> Expr {
        let span = place.span.to(value.span);
        let (place, mut value) = (self.place(place), self.expr(value));
        if let Some(op) = op {
            let Some((ty, _)) = self.binary_type(op, op_span, &place, &value) else {
                return broken(span);
            };
            if ty != place.ty {
                let message =
                    format!("`{}=` would turn this `{}` into `{ty}`", op.symbol(), place.ty);
                let help = self.conversion_help(&value, &place.ty);
                return self
                    .fail(Diagnostic::new(Code::BadOperands, op_span, message).maybe_help(help));
            }
        } else {
            value = self.fit(value, &place.ty, place.tags, &Expectation::Assignment);
        }
        let ty = if value.ty.is_error() { Type::Error } else { place.ty.clone() };
        Expr::new(ExprKind::Assign { place: Box::new(place), op, value: Box::new(value) }, ty, span)
    }

    pub(super) fn step(
        &mut self,
        place: &ast::Expr,
        op: BinaryOp,
        postfix: bool,
        span: Span,
    ) -> Expr {
        let place = self.place(place);
        let ty = place.ty.clone();
        if !is_numeric(&ty) && !ty.is_error() {
            return self.fail(Diagnostic::new(
                Code::BadOperands,
                span,
                format!("`{0}{0}` does not take `{ty}`", op.symbol()),
            ));
        }
        Expr::new(ExprKind::Step { place: Box::new(place), op, postfix }, ty, span)
    }

    fn place(&mut self, syntax: &ast::Expr) -> Expr {
        let place = self.expr(syntax);
        self.require_place(syntax, place)
    }

    /// Checks that `place`, which was written as `syntax`, can be stored to.
    pub(super) fn require_place(&mut self, syntax: &ast::Expr, place: Expr) -> Expr {
        if place.ty.is_error() {
            return place;
        }
        if let Some(error) = self.immutability(syntax, &place) {
            return self.fail(error);
        }
        let mut part = &place;
        while let ExprKind::Swizzle(base, _) | ExprKind::Index(base, _) | ExprKind::Field(base, _) =
            &part.kind
        {
            if let ExprKind::Swizzle(_, swizzle) = &part.kind
                && swizzle
                    .lanes()
                    .iter()
                    .enumerate()
                    .any(|(index, lane)| swizzle.lanes()[..index].contains(lane))
            {
                let error = Diagnostic::new(
                    Code::BadMember,
                    part.span,
                    "this would store to one component twice",
                );
                return self
                    .fail(error.help("a swizzle that is assigned to names each component once"));
            }
            part = base;
        }
        self.mark_assigned(&place);
        place
    }

    fn mark_assigned(&mut self, place: &Expr) {
        if let ExprKind::Local(id) = place.root().kind {
            self.body.locals[id].assigned = true;
        }
    }

    fn immutability(&mut self, mut syntax: &ast::Expr, place: &Expr) -> Option<Diagnostic> {
        use ast::ExprKind::{Index, Member, Parens, Path};
        while let Parens(base) | Member { base, .. } | Index(base, _) = &syntax.kind {
            syntax = base;
        }
        let is_variable = matches!(place.root().kind, ExprKind::Local(_) | ExprKind::Global(_));
        let not_a_variable =
            Diagnostic::new(Code::Immutable, place.span, "only a variable can be changed");
        let Path(path) = &syntax.kind else { return Some(not_a_variable) };
        let copy = format!("copy it to a variable that can: `mut copy := {path};`");
        let Some(entry) = self.resolve(path) else {
            let error = Diagnostic::new(
                Code::Immutable,
                syntax.span,
                format!("`{path}` is built in, and cannot change"),
            );
            return (!is_variable).then(|| error.help(copy));
        };
        let (what, help) = match &entry.binding {
            Binding::Variable(Variable { access: Access::Mutable, .. }) => {
                return (!is_variable).then_some(not_a_variable);
            }
            Binding::Variable(Variable { access: Access::Final, .. }) => {
                ("immutable", format!("declare it with `mut`: `mut {path} := ...`"))
            }
            Binding::Value(_, ValueKind::Const) => {
                ("a constant", "declare it without `const`".to_owned())
            }
            other => (other.describe(), copy),
        };
        let error = Diagnostic::new(
            Code::Immutable,
            syntax.span,
            format!("`{path}` is {what}, and cannot change"),
        );
        Some(error.label(entry.span, "declared here").help(help))
    }
}
