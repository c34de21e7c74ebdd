//! Bounds the colour of a merged pass, so that it is clamped only on the sides that it can pass.

use tinsl_plan::{Extent, Format};

use super::program::Program;
use crate::graph::TextureId;
use crate::ir::{
    BinaryOp, Builtin, Child, Expr, ExprKind, Function, FunctionId, Mode, PixelValue, Scalar,
    Spill, Stmt, Type, UnaryOp,
};

/// Calls are followed each time that they are met. Beside more work than this, a clamp is nothing.
const LARGEST_STUDIED: u64 = 400;
/// Up to here the rounding of an `f32` is far less than the half level that a texture forgives.
const LARGEST_BOUND: f64 = 256.0;

/// The ways in which the result of `id` can leave 0 to 1, given a texel of each of `arguments`.
pub(super) fn spill(program: &Program, id: FunctionId, arguments: &[TextureId]) -> Spill {
    let facts = program.facts(id);
    // A pixel that only helps a derivative may lie outside the picture.
    if facts.inlined_size > LARGEST_STUDIED || facts.takes_derivatives {
        return Spill::BOTH;
    }
    let arguments = arguments.iter().map(|&texture| texel(program, texture)).collect();
    match call(program, id, arguments) {
        Some(Range { low, high }) => Spill { below: low < 0.0, above: high > 1.0 },
        None => Spill::BOTH,
    }
}

/// Holds every component of a value, none of which is NaN or infinite.
#[derive(Clone, Copy)]
struct Range {
    low: f64,
    high: f64,
}

impl Range {
    const UNIT: Self = Self { low: 0.0, high: 1.0 };

    fn around(numbers: impl IntoIterator<Item = f64>) -> Option<Self> {
        let point = |it: f64| (it.abs() <= LARGEST_BOUND).then_some(Self { low: it, high: it });
        Self::hull(numbers.into_iter().map(point))
    }

    fn hull(ranges: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        let join = |a: Option<Self>, b: Option<Self>| {
            Some(Self { low: a?.low.min(b?.low), high: a?.high.max(b?.high) })
        };
        ranges.into_iter().reduce(join)?
    }

    /// For a function that never turns round.
    fn map(self, function: impl Fn(f64) -> f64) -> Option<Self> {
        Self::around([self.low, self.high].map(function))
    }

    /// For a function that never turns round in either argument.
    fn with(self, other: Self, function: fn(f64, f64) -> f64) -> Option<Self> {
        Self::hull([self.low, self.high].map(|left| other.map(|right| function(left, right))))
    }

    fn size(self) -> Self {
        Self { low: self.low.max(-self.high).max(0.0), high: self.high.max(-self.low) }
    }
}

fn stored(format: Format) -> Option<Range> {
    matches!(format, Format::Rgba8 | Format::R8).then_some(Range::UNIT)
}

fn texel(program: &Program, id: TextureId) -> Option<Range> {
    let texture = program.texture(id);
    // A named input has whatever format the host gives it.
    stored(texture.format).filter(|_| !matches!(texture.extent, Extent::Input(_)))
}

fn call(program: &Program, id: FunctionId, arguments: Vec<Option<Range>>) -> Option<Range> {
    let function = &program.effect.code.functions[id];
    let mut locals = vec![None; function.locals.len()];
    for (param, range) in function.params.iter().zip(arguments) {
        locals[param.local.index()] = range.filter(|_| param.mode == Mode::In);
    }
    let mut study = Study { program, function, locals, results: Vec::new() };
    study.body(&function.body);
    Range::hull(study.results)
}

struct Study<'a> {
    program: &'a Program,
    function: &'a Function,
    /// The first value of each.
    locals: Vec<Option<Range>>,
    results: Vec<Option<Range>>,
}

impl Study<'_> {
    fn body(&mut self, body: &[Stmt]) {
        for stmt in body {
            match stmt {
                Stmt::Declare(local, value) => self.locals[local.index()] = self.expr(value),
                Stmt::Return(Some(value)) => {
                    let range = self.expr(value);
                    self.results.push(range);
                }
                _ => stmt.children(&mut |child| {
                    if let Child::Body(inner) = child {
                        self.body(inner);
                    }
                }),
            }
        }
    }

    fn expr(&mut self, expr: &Expr) -> Option<Range> {
        let (Scalar::Float, size) = expr.ty.lanes()? else { return None };
        match &expr.kind {
            ExprKind::Constant(value) => {
                Range::around((0..size.into()).map(|lane| value.float(lane).into()))
            }
            ExprKind::Local(local) if !self.function.locals[*local].assigned => {
                self.locals[local.index()]
            }
            ExprKind::Pixel(PixelValue::Npos) => Some(Range::UNIT),
            ExprKind::Sample(id, _) | ExprKind::Fetch(id, _) | ExprKind::Neighbour(id, _) => {
                texel(self.program, *id)
            }
            ExprKind::Stored(format, ..) => stored(*format),
            ExprKind::Swizzle(base, _) | ExprKind::Index(base, _) => self.expr(base),
            ExprKind::Unary(UnaryOp::Negate, operand) => self.expr(operand)?.map(|it| -it),
            ExprKind::Select(_, accept, reject) => {
                Range::hull([self.expr(accept), self.expr(reject)])
            }
            ExprKind::Construct(parts) => Range::hull(parts.iter().map(|part| self.expr(part))),
            ExprKind::Binary(op, left, right) => binary(*op, self.expr(left)?, self.expr(right)?),
            ExprKind::Builtin(function, operands) => {
                let ranges: Vec<_> = operands.iter().map(|it| self.expr(it)).collect();
                builtin(*function, &ranges, &operands[0].ty)
            }
            ExprKind::Call(callee, arguments) => {
                let ranges = arguments.iter().map(|it| self.expr(it)).collect();
                call(self.program, *callee, ranges)
            }
            ExprKind::Block(body, value) => {
                self.body(body);
                self.expr(value)
            }
            _ => None,
        }
    }
}

fn binary(op: BinaryOp, left: Range, right: Range) -> Option<Range> {
    match op {
        BinaryOp::Add => left.with(right, |a, b| a + b),
        BinaryOp::Subtract => left.with(right, |a, b| a - b),
        BinaryOp::Multiply => left.with(right, |a, b| a * b),
        BinaryOp::Divide if right.size().low >= 0.1 => left.with(right, |a, b| a / b),
        _ => None,
    }
}

/// Only functions in which an error in the last bit stays small: with `floor` it would not.
fn builtin(function: Builtin, operands: &[Option<Range>], first: &Type) -> Option<Range> {
    let count = first.components() as f64;
    let at = |index: usize| operands[index];
    match function {
        Builtin::Step => Some(Range::UNIT),
        Builtin::Abs => Some(at(0)?.size()),
        Builtin::Min => at(0)?.with(at(1)?, f64::min),
        Builtin::Max => at(0)?.with(at(1)?, f64::max),
        Builtin::Clamp => at(0)?.with(at(1)?, f64::max)?.with(at(2)?, f64::min),
        Builtin::Mix if at(2)?.low >= 0.0 && at(2)?.high <= 1.0 => Range::hull([at(0), at(1)]),
        Builtin::Smoothstep => Range::hull(operands.iter().copied()).map(|_| Range::UNIT),
        Builtin::Dot => binary(BinaryOp::Multiply, at(0)?, at(1)?)?.map(|it| it * count),
        Builtin::Length => at(0)?.size().map(|it| it * count.sqrt()),
        Builtin::Distance => {
            binary(BinaryOp::Subtract, at(0)?, at(1)?)?.size().map(|it| it * count.sqrt())
        }
        _ => None,
    }
}
