//! How large a value can get, so that the library can size its textures for a ranged uniform.

use super::Expander;
use crate::ir::{BinaryOp, Builtin, Expr, ExprKind, Stmt, Type, UnaryOp};

/// The least and greatest value.
type Interval = (f32, f32);

const ANYTHING: Interval = (f32::NEG_INFINITY, f32::INFINITY);

impl Expander<'_> {
    pub(super) fn largest(&self, value: &Expr) -> Option<f32> {
        Some(self.interval(value, &mut 1000).1).filter(|largest| largest.is_finite())
    }

    fn interval(&self, expr: &Expr, fuel: &mut u32) -> Interval {
        let (Type::Scalar(scalar), 1..) = (&expr.ty, *fuel) else { return ANYTHING };
        *fuel -= 1;
        match &expr.kind {
            ExprKind::Constant(value) => {
                let number = scalar.decode(value.words()[0]) as f32;
                (number, number)
            }
            ExprKind::Uniform(id) => self.program.interface.uniforms[*id]
                .annotations
                .range
                .map_or(ANYTHING, |(min, max)| (min as f32, max as f32)),
            ExprKind::Construct(operands) if expr.ty == Type::FLOAT => {
                self.interval(&operands[0], fuel)
            }
            ExprKind::Call(id, _) => match &self.code.functions[*id].body[..] {
                [Stmt::Return(Some(value))] => self.interval(value, fuel),
                _ => ANYTHING,
            },
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                let (low, high) = self.interval(operand, fuel);
                (-high, -low)
            }
            ExprKind::Select(_, a, b) => {
                let (a, b) = (self.interval(a, fuel), self.interval(b, fuel));
                (a.0.min(b.0), a.1.max(b.1))
            }
            ExprKind::Binary(op, a, b) if expr.ty == Type::FLOAT => {
                arithmetic(*op, self.interval(a, fuel), self.interval(b, fuel))
            }
            ExprKind::Builtin(builtin, operands)
                if operands.iter().all(|operand| operand.ty == expr.ty) =>
            {
                let operands: Vec<_> =
                    operands.iter().map(|operand| self.interval(operand, fuel)).collect();
                function(*builtin, &operands)
            }
            _ => ANYTHING,
        }
    }
}

fn arithmetic(op: BinaryOp, a: Interval, b: Interval) -> Interval {
    let corners = |apply: fn(f32, f32) -> f32| {
        let all = [apply(a.0, b.0), apply(a.0, b.1), apply(a.1, b.0), apply(a.1, b.1)];
        all.into_iter().fold((f32::INFINITY, f32::NEG_INFINITY), |(low, high), value| {
            if value.is_nan() { ANYTHING } else { (low.min(value), high.max(value)) }
        })
    };
    match op {
        BinaryOp::Add => corners(|a, b| a + b),
        BinaryOp::Subtract => corners(|a, b| a - b),
        BinaryOp::Multiply => corners(|a, b| a * b),
        BinaryOp::Divide if b.0 > 0.0 || b.1 < 0.0 => corners(|a, b| a / b),
        _ => ANYTHING,
    }
}

fn function(builtin: Builtin, operands: &[Interval]) -> Interval {
    match (builtin, operands) {
        (Builtin::Sin | Builtin::Cos, _) => (-1.0, 1.0),
        (Builtin::Fract | Builtin::Step | Builtin::Smoothstep, _) => (0.0, 1.0),
        (Builtin::Abs, [a]) => (a.0.max(-a.1).max(0.0), a.1.max(-a.0)),
        (Builtin::Min, [a, b]) => (a.0.min(b.0), a.1.min(b.1)),
        (Builtin::Max, [a, b]) => (a.0.max(b.0), a.1.max(b.1)),
        (Builtin::Clamp, [a, low, high]) => {
            (a.0.max(low.0).min(high.0), a.1.max(low.1).min(high.1))
        }
        (Builtin::Mix, [a, b, (0.0.., ..=1.0)]) => (a.0.min(b.0), a.1.max(b.1)),
        _ => ANYTHING,
    }
}
