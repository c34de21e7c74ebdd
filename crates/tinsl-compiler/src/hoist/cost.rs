//! What code costs, counted in additions, and whether the CPU can be trusted to finish it.

use std::collections::HashMap;

use tinsl_plan::Extent;

use crate::arena::Arena;
use crate::eval::reach::reachable;
use crate::graph::Texture;
use crate::ir::{
    BinaryOp, Builtin, Child, Code, Expr, ExprKind, FunctionId, LocalId, Mode, PixelValue, Stmt,
    Type,
};

const DIVISION: u64 = 4;
const TRANSCENDENTAL: u64 = 12;

/// What is known of a function, with all that it calls.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    /// The most that a call costs. `None` if it needs a pixel, has side effects or may not end.
    pub cost: Option<u64>,
    pub reads_res: bool,
    /// Whether it reads a uniform, the time or a size.
    pub reads_state: bool,
    /// The expressions in its own body.
    pub size: usize,
}

pub(super) type Summaries = HashMap<FunctionId, Summary>;

/// Summarises the roots and everything that they call.
pub(super) fn summarize(
    code: &Code,
    textures: &Arena<Texture>,
    roots: impl Iterator<Item = FunctionId>,
) -> Summaries {
    let mut summaries = Summaries::new();
    for id in reachable(code, roots) {
        let function = &code.functions[id];
        let mut summary = Summary::default();
        let mut on_cpu = function.params.iter().all(|param| param.mode == Mode::In);
        Child::Body(&function.body).walk(&mut |expr| {
            summary.size += 1;
            match &expr.kind {
                ExprKind::Call(callee, _) => {
                    let callee = summaries[callee];
                    on_cpu &= callee.cost.is_some();
                    summary.reads_res |= callee.reads_res;
                    summary.reads_state |= callee.reads_state;
                }
                ExprKind::Pixel(PixelValue::Res) => {
                    (summary.reads_res, summary.reads_state) = (true, true);
                }
                ExprKind::Uniform(_) | ExprKind::Pixel(PixelValue::Time) => {
                    summary.reads_state = true;
                }
                ExprKind::Size(texture) => {
                    on_cpu &= !matches!(textures[*texture].extent, Extent::Input(_));
                    summary.reads_state = true;
                }
                ExprKind::Global(_) => on_cpu = false,
                _ => on_cpu &= !needs_pixel(expr),
            }
        });
        summary.cost = if on_cpu { total(&summaries, Child::Body(&function.body)) } else { None };
        summaries.insert(id, summary);
    }
    summaries
}

/// Whether a node itself can differ from pixel to pixel.
pub(super) fn needs_pixel(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Pixel(value) => matches!(value, PixelValue::Pos | PixelValue::Npos),
        ExprKind::Builtin(builtin, _) => builtin.is_derivative(),
        ExprKind::Sample(..)
        | ExprKind::Fetch(..)
        | ExprKind::Neighbour(..)
        | ExprKind::Unbound(..) => true,
        _ => false,
    }
}

/// The cost of one node, without its operands or the body of a call.
pub(super) fn own_cost(expr: &Expr) -> u64 {
    let components = expr.ty.components() as u64;
    match &expr.kind {
        ExprKind::Binary(op, left, right)
        | ExprKind::Assign { place: left, op: Some(op), value: right } => {
            match (op, &left.ty, &right.ty) {
                (BinaryOp::Divide | BinaryOp::Remainder, ..) => DIVISION * components,
                (
                    BinaryOp::Multiply,
                    Type::Matrix(terms, _),
                    Type::Matrix(..) | Type::Vector(..),
                )
                | (BinaryOp::Multiply, Type::Vector(_, terms), Type::Matrix(..)) => {
                    u64::from(*terms) * components
                }
                _ => components,
            }
        }
        ExprKind::Builtin(builtin, operands) => {
            let given = operands.first().map_or(0, |operand| operand.ty.components() as u64);
            builtin_cost(*builtin, components.max(given))
        }
        ExprKind::Unary(..) | ExprKind::Select(..) | ExprKind::Step { .. } => components,
        ExprKind::Stored(..) => DIVISION * components,
        _ => 0,
    }
}

fn builtin_cost(builtin: Builtin, components: u64) -> u64 {
    use Builtin::*;
    components
        * match builtin {
            Sin | Cos | Exp | Log | Exp2 | Log2 => TRANSCENDENTAL,
            Tan | Asin | Acos | Atan | Sinh | Cosh | Tanh | Asinh | Acosh | Atanh | Pow => {
                2 * TRANSCENDENTAL
            }
            Smoothstep | Refract | Inverse | Mod => 2 * DIVISION,
            Sqrt | InverseSqrt | Length | Distance | Normalize => DIVISION,
            Mix | Clamp | Dot | Cross | Reflect | FaceForward | Determinant => 2,
            Transpose => 0,
            _ => 1,
        }
}

/// Counts both sides of every branch.
fn total(summaries: &Summaries, child: Child<'_>) -> Option<u64> {
    let add = |sum: &mut Option<u64>, child: Child<'_>| {
        *sum = sum.and_then(|sum| Some(sum.saturating_add(total(summaries, child)?)));
    };
    match child {
        Child::Expr(expr) => {
            let mut sum = match &expr.kind {
                ExprKind::Call(callee, _) => summaries[callee].cost.map(|cost| cost.max(1)),
                _ => Some(own_cost(expr)),
            };
            expr.children(&mut |child| add(&mut sum, child));
            sum
        }
        Child::Body(body) => body.iter().enumerate().try_fold(0u64, |before, (at, stmt)| {
            let mut sum = Some(0);
            stmt.children(&mut |child| add(&mut sum, child));
            let times =
                if matches!(stmt, Stmt::Loop { .. }) { rounds(&body[..at], stmt)? } else { 1 };
            Some(before.saturating_add(sum?.saturating_mul(times)))
        }),
    }
}

/// A bound on the rounds of `for (int i = A; i < B; i += C)` and its like, with constant A, B and C.
fn rounds(before: &[Stmt], stmt: &Stmt) -> Option<u64> {
    let (Stmt::Declare(counter, start), Stmt::Loop { condition, tests_after: false, body, step }) =
        (before.last()?, stmt)
    else {
        return None;
    };
    let is_counter = |expr: &Expr| matches!(expr.kind, ExprKind::Local(id) if id == *counter);
    let ExprKind::Binary(test, tested, end) = &condition.as_ref()?.kind else { return None };
    let (op, by) = match &step.as_ref()?.kind {
        ExprKind::Step { place, op, .. } if is_counter(place) => (*op, 1),
        ExprKind::Assign { place, op, value } if is_counter(place) => ((*op)?, whole(value)?),
        _ => return None,
    };
    let (start, end) = (whole(start)?, whole(end)?);
    let distance = match (test, op) {
        (BinaryOp::Less | BinaryOp::LessEqual, BinaryOp::Add) => end - start,
        // A `uint` that passes zero starts again from the top.
        (BinaryOp::Greater | BinaryOp::GreaterEqual, BinaryOp::Subtract)
            if tested.ty != Type::UINT =>
        {
            start - end
        }
        _ => return None,
    };
    let counts = is_counter(tested) && by > 0 && !may_change(body, *counter);
    counts.then(|| (distance.max(0) / by + 1) as u64)
}

/// A constant that is whole, and small enough that counting near it neither wraps nor rounds.
fn whole(expr: &Expr) -> Option<i64> {
    let number = expr.ty.scalar()?.decode(*expr.as_constant()?.words().first()?);
    (number.fract() == 0.0 && number.abs() < 1e6).then_some(number as i64)
}

/// Calls need no look: none with an `out` parameter has a cost.
fn may_change(body: &[Stmt], local: LocalId) -> bool {
    let mut changes = false;
    Child::Body(body).walk(&mut |expr| {
        if let ExprKind::Assign { place, .. } | ExprKind::Step { place, .. } = &expr.kind {
            changes |= matches!(place.root().kind, ExprKind::Local(id) if id == local);
        }
    });
    changes
}
