//! Breaks operators, constructors and built-ins down into operations on single words.
//!
//! Constant folding does those operations at once. The evaluator writes them down, and so its
//! "words" are the numbers of registers.

use std::array::from_fn;
use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use tinsl_math::{Real, geometry, matrix};
use tinsl_plan::Format;

use super::op::Op;
use crate::ir::{BinaryOp, Builtin, Expr, ExprKind, Scalar, Type};

/// Something that can do operations on words.
pub(super) trait Machine {
    /// The word that stands for these bits.
    fn constant(&mut self, bits: u32) -> u32;

    /// The word that stands for a result. Spare operands repeat the last.
    fn apply(&mut self, op: Op, operands: [u32; 3]) -> u32;
}

/// The type and words of a value.
#[derive(Clone, Copy)]
pub(super) struct Operand<'a> {
    pub ty: &'a Type,
    pub words: &'a [u32],
}

impl Operand<'_> {
    fn kind(self) -> Scalar {
        self.ty.scalar().unwrap_or(Scalar::Int)
    }
}

/// The value of a node whose operands have been evaluated, if it needs nothing else.
///
/// Derivatives are zero, as they are for a value that is the same at every pixel.
pub(super) fn compute(
    machine: &mut dyn Machine,
    expr: &Expr,
    operands: &[Operand<'_>],
) -> Option<Vec<u32>> {
    let first = *operands.first()?;
    Some(match &expr.kind {
        ExprKind::Unary(op, _) => each(machine, Op::unary(*op, first.kind()), &[first.words]),
        ExprKind::Binary(op, ..) => binary(machine, *op, first, *operands.get(1)?),
        ExprKind::Construct(_) => construct(machine, &expr.ty, operands),
        ExprKind::Swizzle(_, swizzle) => {
            let picked = swizzle.lanes().iter().map(|&lane| first.words.get(usize::from(lane)));
            picked.map(Option::<&u32>::copied).collect::<Option<_>>()?
        }
        ExprKind::Field(_, field) => {
            let Type::Struct(definition) = first.ty else { return None };
            let start = definition.offset(*field as usize);
            first.words.get(start..start + expr.ty.components())?.to_vec()
        }
        ExprKind::Builtin(builtin, _) => call(machine, *builtin, operands)?,
        ExprKind::Stored(format, ..) => stored(machine, *format, first.words),
        _ => return None,
    })
}

/// `left op right`, with both sides evaluated.
pub(super) fn binary(
    machine: &mut dyn Machine,
    op: BinaryOp,
    left: Operand<'_>,
    right: Operand<'_>,
) -> Vec<u32> {
    match (op, left.ty, right.ty) {
        (BinaryOp::Equal | BinaryOp::NotEqual, ..) => {
            let pairs = left.ty.scalars().into_iter().zip(left.words.iter().zip(right.words));
            let truths: Vec<u32> = pairs
                .map(|(kind, (&a, &b))| machine.apply(Op::binary(op, kind), [a, b, b]))
                .collect();
            reduce(machine, if op == BinaryOp::Equal { Op::And } else { Op::Or }, &truths)
        }
        (BinaryOp::Multiply, Type::Matrix(_, rows), Type::Matrix(..) | Type::Vector(..)) => {
            product(machine, left.words, usize::from(*rows), right.words)
        }
        (BinaryOp::Multiply, Type::Vector(..), Type::Matrix(..)) => {
            product(machine, left.words, 1, right.words)
        }
        _ => each(machine, Op::binary(op, left.kind()), &[left.words, right.words]),
    }
}

/// A colour as it reads back from a texture.
pub(super) fn stored(machine: &mut dyn Machine, format: Format, color: &[u32]) -> Vec<u32> {
    let channels = color.iter().enumerate().map(|(channel, &word)| {
        if channel >= format.channels() {
            return machine.constant(f32::from(channel == 3).to_bits());
        }
        Op::rounding(format).map_or(word, |op| machine.apply(op, [word; 3]))
    });
    channels.collect()
}

/// Applies an operation to each component. A scalar goes with every component of the others.
pub(super) fn each(machine: &mut dyn Machine, op: Op, operands: &[&[u32]]) -> Vec<u32> {
    let length = operands.iter().map(|words| words.len()).max().unwrap_or(0);
    let word = |operand: usize, lane: usize| {
        let words = operands[operand.min(operands.len() - 1)];
        words[lane.min(words.len() - 1)]
    };
    (0..length).map(|lane| machine.apply(op, from_fn(|operand| word(operand, lane)))).collect()
}

fn reduce(machine: &mut dyn Machine, op: Op, words: &[u32]) -> Vec<u32> {
    words.iter().copied().reduce(|a, b| machine.apply(op, [a, b, b])).into_iter().collect()
}

/// Multiplies two matrices, of which the first has `rows` rows.
fn product(machine: &mut dyn Machine, left: &[u32], rows: usize, right: &[u32]) -> Vec<u32> {
    let (inner, left) = (left.len() / rows, transpose(left, rows));
    let machine = RefCell::new(machine);
    let cells = right.chunks(inner).flat_map(|column| {
        left.chunks(inner)
            .map(|row| geometry::dot(reals(&machine, row), reals(&machine, column)).word)
    });
    cells.collect()
}

fn transpose(cells: &[u32], rows: usize) -> Vec<u32> {
    (0..rows).flat_map(|row| cells[row..].iter().step_by(rows).copied()).collect()
}

fn construct(machine: &mut dyn Machine, ty: &Type, operands: &[Operand<'_>]) -> Vec<u32> {
    let Some(kind) = ty.scalar() else {
        return operands.iter().flat_map(|operand| operand.words).copied().collect();
    };
    let given = operands.iter().flat_map(|operand| {
        let conversion = Op::conversion(operand.kind(), kind);
        operand.words.iter().map(move |&word| (word, conversion))
    });
    let words: Vec<u32> = given
        .take(ty.components())
        .map(|(word, conversion)| conversion.map_or(word, |op| machine.apply(op, [word; 3])))
        .collect();
    match (ty, operands) {
        (&Type::Matrix(columns, rows), [only]) if only.ty.lanes().is_none_or(|(_, n)| n == 1) => {
            let cells = (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row)));
            let cells = cells.map(|(column, row)| match *only.ty {
                Type::Matrix(wide, tall) if column < wide && row < tall => {
                    only.words[usize::from(column * tall + row)]
                }
                Type::Scalar(_) if column == row => words[0],
                _ => machine.constant(f32::from(column == row).to_bits()),
            });
            cells.collect()
        }
        _ if words.len() == 1 => vec![words[0]; ty.components()],
        _ => words,
    }
}

fn call(machine: &mut dyn Machine, builtin: Builtin, operands: &[Operand<'_>]) -> Option<Vec<u32>> {
    let kinds: Vec<Scalar> = operands.iter().map(|operand| operand.kind()).collect();
    let words: Vec<&[u32]> = operands.iter().map(|operand| operand.words).collect();
    if let Some(op) = Op::builtin(builtin, &kinds) {
        return Some(each(machine, op, &words));
    }
    Some(match (builtin, &words[..]) {
        (Builtin::PackSnorm2x16, [both]) => reduce(machine, Op::PackSnorm, both),
        (Builtin::PackUnorm2x16, [both]) => reduce(machine, Op::PackUnorm, both),
        (Builtin::PackHalf2x16, [both]) => reduce(machine, Op::PackHalf, both),
        (Builtin::UnpackSnorm2x16, [bits]) => unpack(machine, Op::UnpackSnorm, bits[0]),
        (Builtin::UnpackUnorm2x16, [bits]) => unpack(machine, Op::UnpackUnorm, bits[0]),
        (Builtin::UnpackHalf2x16, [bits]) => unpack(machine, Op::UnpackHalf, bits[0]),
        (Builtin::Any, [truths]) => reduce(machine, Op::Or, truths),
        (Builtin::All, [truths]) => reduce(machine, Op::And, truths),
        (Builtin::OuterProduct, [column, row]) => product(machine, column, column.len(), row),
        (Builtin::Transpose, [cells]) => transpose(cells, operands[0].ty.indexed()?.0.components()),
        (_, [value]) if builtin.is_derivative() => vec![machine.constant(0); value.len()],
        _ => formula(machine, builtin, &words)?,
    })
}

fn unpack(machine: &mut dyn Machine, op: Op, bits: u32) -> Vec<u32> {
    let half = machine.constant(16);
    let high = machine.apply(Op::UintShr, [bits, half, half]);
    each(machine, op, &[&[bits, high]])
}

/// The built-ins that `tinsl-math` writes over any [`Real`].
fn formula(machine: &mut dyn Machine, builtin: Builtin, words: &[&[u32]]) -> Option<Vec<u32>> {
    let machine = RefCell::new(machine);
    let operand = |index: usize| words.get(index).map(|words| reals(&machine, words));
    let a = operand(0)?;
    let results = match (builtin, a.len()) {
        (Builtin::Length, _) => vec![geometry::length(a)],
        (Builtin::Distance, _) => vec![geometry::distance(a, operand(1)?)],
        (Builtin::Dot, _) => vec![geometry::dot(a, operand(1)?)],
        (Builtin::Cross, _) => {
            geometry::cross(a.try_into().ok()?, operand(1)?.try_into().ok()?).to_vec()
        }
        (Builtin::Normalize, _) => geometry::normalize(a),
        (Builtin::FaceForward, _) => geometry::face_forward(a, operand(1)?, operand(2)?),
        (Builtin::Reflect, _) => geometry::reflect(a, operand(1)?),
        (Builtin::Refract, _) => geometry::refract(a, operand(1)?, operand(2)?[0]),
        (Builtin::Determinant, 4) => vec![matrix::determinant(square::<_, 2>(&a))],
        (Builtin::Determinant, 9) => vec![matrix::determinant(square::<_, 3>(&a))],
        (Builtin::Determinant, 16) => vec![matrix::determinant(square::<_, 4>(&a))],
        (Builtin::Inverse, 4) => matrix::inverse(square::<_, 2>(&a)).concat(),
        (Builtin::Inverse, 9) => matrix::inverse(square::<_, 3>(&a)).concat(),
        (Builtin::Inverse, 16) => matrix::inverse(square::<_, 4>(&a)).concat(),
        _ => return None,
    };
    Some(results.iter().map(|result| result.word).collect())
}

fn square<T: Copy, const N: usize>(cells: &[T]) -> [[T; N]; N] {
    from_fn(|column| from_fn(|row| cells[column * N + row]))
}

/// A float on a machine.
#[derive(Clone, Copy)]
struct Float<'a, 'm> {
    word: u32,
    machine: &'a RefCell<&'m mut dyn Machine>,
}

fn reals<'a, 'm>(machine: &'a RefCell<&'m mut dyn Machine>, words: &[u32]) -> Vec<Float<'a, 'm>> {
    words.iter().map(|&word| Float { word, machine }).collect()
}

impl Float<'_, '_> {
    fn apply(self, op: Op, second: Self, third: Self) -> Self {
        let word = self.machine.borrow_mut().apply(op, [self.word, second.word, third.word]);
        Self { word, ..self }
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $op:ident),*) => {$(
        impl $operator for Float<'_, '_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.apply(Op::$op, other, other)
            }
        }
    )*};
}

operators!(Add add FloatAdd, Sub sub FloatSub, Mul mul FloatMul, Div div FloatDiv);

impl Neg for Float<'_, '_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.apply(Op::FloatNeg, self, self)
    }
}

impl Real for Float<'_, '_> {
    fn literal(self, value: f32) -> Self {
        Self { word: self.machine.borrow_mut().constant(value.to_bits()), ..self }
    }

    fn sqrt(self) -> Self {
        self.apply(Op::Sqrt, self, self)
    }

    fn if_negative(self, negative: Self, rest: Self) -> Self {
        let zero = self.literal(0.0);
        rest.apply(Op::Select, negative, self.apply(Op::FloatLess, zero, zero))
    }
}
