//! Constant folding.

use super::compute::{Machine, Operand, compute};
use super::op::Op;
use crate::ir::{Child, Expr, ExprKind, Type, Value};

/// The value of an operator, constructor, swizzle, index, field or built-in whose operands are all constants.
pub fn fold(expr: &Expr) -> Option<Value> {
    let (mut operands, mut is_constant) = (Vec::new(), !expr.ty.is_error());
    expr.children(&mut |child| match child {
        Child::Expr(Expr { kind: ExprKind::Constant(value), ty, .. }) if ty.components() > 0 => {
            is_constant &= value.words().len() == ty.components();
            operands.push(Operand { ty, words: value.words() });
        }
        _ => is_constant = false,
    });
    if !is_constant {
        return None;
    }
    let value: Value = match (&expr.kind, &operands[..]) {
        (ExprKind::Select(..), [condition, accept, reject]) => {
            if condition.words[0] != 0 {
                accept.words.into()
            } else {
                reject.words.into()
            }
        }
        (ExprKind::Index(..), [base, index]) => {
            let (element, length) = base.ty.indexed()?;
            let start = clamp_index(index.ty, index.words[0], length) * element.components();
            base.words[start..start + element.components()].into()
        }
        _ => compute(&mut Immediate, expr, &operands)?.into_iter().collect(),
    };
    (value.words().len() == expr.ty.components()).then_some(value)
}

/// Which of `length` items an index of this type picks.
pub(crate) fn clamp_index(ty: &Type, bits: u32, length: u32) -> usize {
    let index = if *ty == Type::INT { Op::IntToIndex.apply([bits; 3]) } else { bits };
    index.min(length - 1) as usize
}

/// The machine whose words are the bits themselves.
struct Immediate;

impl Machine for Immediate {
    fn constant(&mut self, bits: u32) -> u32 {
        bits
    }

    fn apply(&mut self, op: Op, operands: [u32; 3]) -> u32 {
        op.apply(operands)
    }
}

#[cfg(test)]
mod tests {
    use tinsl_plan::Format;

    use super::*;
    use crate::ir::{BinaryOp, Builtin, PixelValue, Scalar};
    use crate::source::Span;

    const AT: Span = Span::START;

    fn floats(ty: Type, numbers: &[f32]) -> Expr {
        Expr::constant(Value::floats(numbers), ty, AT)
    }

    #[track_caller]
    fn assert_folds(kind: ExprKind, ty: Type, numbers: &[f32]) {
        assert_eq!(fold(&Expr::new(kind, ty, AT)), Some(Value::floats(numbers)));
    }

    fn wide() -> Expr {
        floats(Type::Matrix(3, 2), &[1., 2., 3., 4., 5., 6.])
    }

    #[test]
    fn constructors_take_every_form() {
        let make = ExprKind::Construct;
        assert_folds(make(vec![Expr::int(2, AT)]), Type::VEC3, &[2., 2., 2.]);
        assert_folds(make(vec![Expr::int(2, AT)]), Type::Matrix(2, 3), &[2., 0., 0., 0., 2., 0.]);
        assert_folds(make(vec![Expr::bool(true, AT), wide()]), Type::VEC3, &[1., 1., 2.]);
        assert_folds(make(vec![wide()]), Type::FLOAT, &[1.]);
        assert_folds(make(vec![wide()]), Type::Matrix(3, 3), &[1., 2., 0., 3., 4., 0., 5., 6., 1.]);
        let four = floats(Type::VEC4, &[1., 2., 3., 4.]);
        assert_folds(make(vec![four]), Type::Matrix(2, 2), &[1., 2., 3., 4.]);
    }

    #[test]
    fn matrices_multiply_by_column() {
        let times = |a, b| ExprKind::Binary(BinaryOp::Multiply, Box::new(a), Box::new(b));
        assert_folds(
            times(wide(), floats(Type::VEC3, &[1., 10., 100.])),
            Type::VEC2,
            &[531., 642.],
        );
        assert_folds(times(floats(Type::VEC2, &[1., 10.]), wide()), Type::VEC3, &[21., 43., 65.]);
        let tall = [1., 3., 5., 2., 4., 6.];
        assert_folds(
            ExprKind::Builtin(Builtin::Transpose, vec![wide()]),
            Type::Matrix(2, 3),
            &tall,
        );
        let tall = floats(Type::Matrix(2, 3), &tall);
        assert_folds(times(wide(), tall), Type::Matrix(2, 2), &[35., 44., 44., 56.]);
    }

    #[test]
    fn built_ins_spread_scalars_and_choose_overloads() {
        let pair = || floats(Type::VEC2, &[-1., 4.]);
        let call = ExprKind::Builtin;
        assert_folds(call(Builtin::Mod, vec![pair(), Expr::float(3., AT)]), Type::VEC2, &[2., 1.]);
        assert_folds(call(Builtin::Step, vec![Expr::float(0., AT), pair()]), Type::VEC2, &[0., 1.]);
        assert_folds(call(Builtin::Fwidth, vec![pair()]), Type::VEC2, &[0., 0.]);
        let mask = Expr::constant(Value::from_iter([0, 1]), Type::Vector(Scalar::Bool, 2), AT);
        let other = floats(Type::VEC2, &[f32::NAN, 7.]);
        assert_folds(call(Builtin::Mix, vec![pair(), other, mask]), Type::VEC2, &[-1., 7.]);
    }

    #[test]
    fn equality_compares_numbers_and_not_bits() {
        let equal = |a: f32, b: f32| {
            let (a, b) = (floats(Type::VEC2, &[1., a]), floats(Type::VEC2, &[1., b]));
            fold(&Expr::binary(BinaryOp::Equal, a, b, Type::BOOL)).map(|value| value.int(0))
        };
        assert_eq!([equal(0., -0.), equal(f32::NAN, f32::NAN)], [Some(1), Some(0)]);
    }

    #[test]
    fn indices_clamp_and_textures_round() {
        let column = |at| ExprKind::Index(Box::new(wide()), Box::new(Expr::int(at, AT)));
        assert_folds(column(-1), Type::VEC2, &[1., 2.]);
        assert_folds(column(9), Type::VEC2, &[5., 6.]);
        let color = Box::new(floats(Type::VEC4, &[0.5, 1., 1., 0.]));
        assert_folds(
            ExprKind::Stored(Format::R8, crate::ir::Spill::BOTH, color),
            Type::VEC4,
            &[128. / 255., 0., 0., 1.],
        );
    }

    #[test]
    fn what_is_not_constant_stays() {
        for other in [Expr::pixel(PixelValue::Time, AT), Expr::zero(Type::Error, AT)] {
            let sum = Expr::binary(BinaryOp::Add, Expr::float(1., AT), other, Type::FLOAT);
            assert_eq!(fold(&sum), None);
        }
    }
}
