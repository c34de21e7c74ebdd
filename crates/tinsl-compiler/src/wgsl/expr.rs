//! Expressions: which goes where, and those that evaluate only some of their operands.

use super::Writer;
use super::text::Text;
use super::types::literal;
use crate::ir::{BinaryOp, Expr, ExprKind, Scalar, Type};

/// naga and browsers recurse once or more for each level of an expression.
const DEEPEST: u32 = 10;

impl Writer<'_> {
    /// Writes the side effects of an expression, and returns its value.
    pub(super) fn expression(&mut self, expr: &Expr) -> Text {
        let text = self.unbounded(expr);
        if text.depth > DEEPEST && expr.ty != Type::Void { self.snapshot(text) } else { text }
    }

    /// Writes only the side effects of an expression.
    pub(super) fn evaluate(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Step { place, op, .. } => drop(self.step(place, *op, false)),
            ExprKind::Block(body, value) => {
                self.statements(body);
                self.evaluate(value);
            }
            _ => drop(self.unbounded(expr)),
        }
    }

    /// Like [`Self::expression`], for a value that is no operand and so may be a level too deep.
    pub(super) fn unbounded(&mut self, expr: &Expr) -> Text {
        match &expr.kind {
            ExprKind::Select(..) | ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..)
                if self.is_too_deep() =>
            {
                self.outline_expression(expr)
            }
            ExprKind::Index(base, _) | ExprKind::Field(base, _) if self.is_in_rows(base) => {
                self.uniform_part(expr)
            }
            ExprKind::Constant(value) => self.constant(&expr.ty, value.words()),
            ExprKind::Local(local) => self.local(*local),
            ExprKind::Global(global) => self.global(*global),
            ExprKind::Uniform(id) => self.uniform(*id, expr),
            ExprKind::Pixel(value) => self.pixel(*value),
            ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                self.short_circuit(*op, left, right)
            }
            ExprKind::Binary(op, left, right) => {
                let texts = self.operands([&**left, right]);
                self.binary(*op, texts, [&left.ty, &right.ty])
            }
            ExprKind::Select(condition, accept, reject) => self.select(condition, accept, reject),
            ExprKind::Construct(arguments) => self.construct(&expr.ty, arguments),
            ExprKind::Swizzle(base, swizzle) => {
                self.operand(base).swizzled(swizzle.lanes().iter().copied())
            }
            ExprKind::Index(base, index) => {
                let texts = self.operands([&**base, index]);
                texts[0].indexed(&clamp_index(&texts[1], &index.ty, &base.ty))
            }
            ExprKind::Field(base, field) => {
                let text = self.operand(base);
                self.field(&text, &base.ty, *field as usize)
            }
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, &expr.ty),
            ExprKind::Call(function, arguments) => self.call(*function, arguments),
            ExprKind::Assign { place, op, value } => self.assign(place, *op, value),
            ExprKind::Step { place, op, postfix } => self.step(place, *op, *postfix),
            ExprKind::Block(body, value) => {
                self.statements(body);
                self.expression(value)
            }
            ExprKind::Sample(texture, at) => self.sample(*texture, at),
            ExprKind::Fetch(texture, texel) => self.fetch(*texture, texel),
            ExprKind::Neighbour(texture, offset) => self.neighbour(*texture, *offset),
            ExprKind::Size(texture) => self.size(*texture),
            ExprKind::Stored(format, spill, color) => self.stored(*format, *spill, color),
            ExprKind::Unbound(what, _) => unreachable!("{what:?} outlived expansion"),
        }
    }

    fn short_circuit(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Text {
        let left = self.operand(left);
        let (effects, right) = self.captured(|writer| writer.expression(right));
        if effects.is_empty() {
            return left.infix(op.symbol(), &right);
        }
        let result = self.in_variable(&left);
        let negation = if op == BinaryOp::Or { "!" } else { "" };
        self.braced(&format!("if {negation}{result}"), |writer| {
            writer.append(effects);
            writer.line(format!("{result} = {right};"));
        });
        result
    }

    fn select(&mut self, condition: &Expr, accept: &Expr, reject: &Expr) -> Text {
        let ty = &accept.ty;
        let condition = self.operand(condition);
        let (accept_effects, accept) = self.captured(|writer| writer.expression(accept));
        let (reject_effects, reject) = self.captured(|writer| writer.expression(reject));
        let is_pure = accept_effects.is_empty() && reject_effects.is_empty();
        if is_pure && ty.lanes().is_some() && !accept.costly && !reject.costly {
            return Text::call("select", &[reject, accept, condition]);
        }

        let result = self.temporary_name();
        if *ty != Type::Void {
            let type_name = self.type_name(ty);
            self.line(format!("var {result}: {type_name};"));
        }
        let sides = [
            (format!("if {condition} {{"), accept_effects, accept),
            ("} else {".to_owned(), reject_effects, reject),
        ];
        for (heading, effects, value) in sides {
            self.line(heading);
            self.append(effects);
            if *ty != Type::Void {
                self.indented(|writer| writer.line(format!("{result} = {value};")));
            }
        }
        self.line("}");
        Text::name(result)
    }
}

/// An index brought into the range of `indexed`. If it was constant, it still is.
pub(super) fn clamp_index(index: &Text, ty: &Type, indexed: &Type) -> Text {
    let last = indexed.indexed().map_or(0, |(_, length)| length - 1);
    match (&index.constant, *ty == Type::UINT) {
        (Some(value), true) => literal(Scalar::Int, value.words()[0].min(last)),
        (Some(value), false) => literal(Scalar::Int, value.int(0).max(0).cast_unsigned().min(last)),
        (None, true) => Text::call("min", &[index.clone(), literal(Scalar::Uint, last)]),
        (None, false) => {
            let (low, high) = (literal(Scalar::Int, 0), literal(Scalar::Int, last));
            Text::call("clamp", &[index.clone(), low, high])
        }
    }
}
