//! What a function reads, changes and costs, with all that it calls.

use super::program::Dependencies;
use crate::graph::TextureId;
use crate::ir::{
    BinaryOp, Builtin, Child, Expr, ExprKind, Function, Interface, Mode, PixelValue, Role, Stmt,
};

/// The cost of reading a texel, where an addition of one component costs 1.
pub(crate) const LOAD_COST: u64 = 12;
/// The cost of a filtered read.
const SAMPLE_COST: u64 = 40;
/// The rounds that a loop is taken to run when its header does not say.
const GUESSED_ROUNDS: u64 = 64;

/// How a texture is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Access {
    /// Only at the pixel being drawn, in a texture as large as the target.
    Here,
    /// In any other way, or for its size.
    Anywhere,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    /// Each texture once, in order of id.
    pub reads: Vec<(TextureId, Access)>,
    pub dependencies: Dependencies,
    pub takes_derivatives: bool,
    /// Whether a call can change a global variable or an argument.
    pub has_effects: bool,
    /// An estimate of the work for one pixel.
    pub cost: u64,
    /// The number of operations once a driver has inlined every call.
    pub inlined_size: u64,
    /// The number of operations in the function itself.
    pub own_size: u64,
}

impl Facts {
    /// `earlier` holds the facts of every function that this one can call.
    pub fn of(function: &Function, interface: &Interface, earlier: &[Facts]) -> Self {
        let has_effects = function.params.iter().any(|param| param.mode != Mode::In);
        let mut study =
            Study { interface, earlier, facts: Self { has_effects, ..Self::default() } };
        let cost = study.child(Child::Body(&function.body));
        let mut facts = study.facts;
        facts.cost = cost;
        facts.inlined_size = facts.inlined_size.saturating_add(facts.own_size);
        // The widest access to each texture sorts first, and is the one that stays.
        facts.reads.sort_unstable_by_key(|&(id, access)| (id, std::cmp::Reverse(access)));
        facts.reads.dedup_by_key(|(id, _)| *id);
        facts
    }

    pub fn access(&self, texture: TextureId) -> Option<Access> {
        self.reads.iter().find(|(id, _)| *id == texture).map(|(_, access)| *access)
    }
}

struct Study<'a> {
    interface: &'a Interface,
    earlier: &'a [Facts],
    facts: Facts,
}

impl Study<'_> {
    fn child(&mut self, child: Child<'_>) -> u64 {
        match child {
            Child::Expr(expr) => self.expr(expr),
            Child::Body(body) => {
                let mut total = 0u64;
                for (index, stmt) in body.iter().enumerate() {
                    let mut cost = 0u64;
                    stmt.children(&mut |child| cost = cost.saturating_add(self.child(child)));
                    if let Stmt::Loop { condition, step, .. } = stmt {
                        let rounds = rounds(&body[..index], condition.as_ref(), step.as_ref());
                        cost = cost.saturating_mul(rounds.unwrap_or(GUESSED_ROUNDS));
                    }
                    total = total.saturating_add(cost);
                }
                total
            }
        }
    }

    fn expr(&mut self, expr: &Expr) -> u64 {
        self.facts.own_size += 1;
        let mut cost = self.operation(expr);
        expr.children(&mut |child| cost = cost.saturating_add(self.child(child)));
        cost
    }

    /// Notes what the outermost operation of `expr` does, and returns its cost.
    fn operation(&mut self, expr: &Expr) -> u64 {
        let facts = &mut self.facts;
        match &expr.kind {
            ExprKind::Uniform(id) => {
                facts.dependencies.uniforms.insert(*id);
                if let Role::Derived(Some(function)) = self.interface.uniforms[*id].role {
                    let derived = self.earlier.get(function.index());
                    facts.dependencies.time |= derived.is_none_or(|it| it.dependencies.time);
                }
                0
            }
            ExprKind::Pixel(value) => {
                facts.dependencies.time |= *value == PixelValue::Time;
                0
            }
            ExprKind::Neighbour(texture, offset) => {
                let access = if *offset == [0, 0] { Access::Here } else { Access::Anywhere };
                facts.reads.push((*texture, access));
                LOAD_COST
            }
            ExprKind::Sample(texture, _)
            | ExprKind::Fetch(texture, _)
            | ExprKind::Size(texture) => {
                facts.reads.push((*texture, Access::Anywhere));
                match expr.kind {
                    ExprKind::Sample(..) => SAMPLE_COST,
                    ExprKind::Fetch(..) => LOAD_COST,
                    _ => 0,
                }
            }
            ExprKind::Call(callee, _) => {
                let callee = &self.earlier[callee.index()];
                facts.reads.extend(&callee.reads);
                facts.dependencies.add(&callee.dependencies);
                facts.takes_derivatives |= callee.takes_derivatives;
                facts.has_effects |= callee.has_effects;
                facts.inlined_size = facts.inlined_size.saturating_add(callee.inlined_size);
                callee.cost
            }
            ExprKind::Assign { place, .. } | ExprKind::Step { place, .. } => {
                facts.has_effects |= matches!(place.root().kind, ExprKind::Global(_));
                u64::from(!matches!(expr.kind, ExprKind::Assign { op: None, .. })) * width(expr)
            }
            ExprKind::Builtin(builtin, operands) => {
                facts.takes_derivatives |= builtin.is_derivative();
                builtin_cost(*builtin) * operands.iter().map(width).max().unwrap_or(1)
            }
            ExprKind::Binary(BinaryOp::Divide | BinaryOp::Remainder, ..) => 3 * width(expr),
            ExprKind::Binary(_, left, right) => width(left).max(width(right)),
            ExprKind::Unary(..) | ExprKind::Select(..) => width(expr),
            ExprKind::Stored(..) => 16,
            _ => 0,
        }
    }
}

fn width(expr: &Expr) -> u64 {
    expr.ty.components() as u64
}

/// The cost for each component.
fn builtin_cost(builtin: Builtin) -> u64 {
    use Builtin::*;
    match builtin {
        Pow | Tan | Asin | Acos | Atan | Sinh | Cosh | Tanh | Asinh | Acosh | Atanh => 30,
        Sin | Cos | Exp | Exp2 | Log | Log2 => 16,
        Smoothstep | Refract | Inverse | Mod | Normalize => 6,
        Sqrt | InverseSqrt | Length | Distance | Mix | Reflect | Cross => 3,
        Clamp | Dot | Fract => 2,
        _ => 1,
    }
}

/// How often `for (i = a; i < b; i += c)` runs, roughly, if those are constants.
fn rounds(before: &[Stmt], condition: Option<&Expr>, step: Option<&Expr>) -> Option<u64> {
    let number =
        |expr: &Expr| Some(expr.ty.scalar()?.decode(*expr.as_constant()?.words().first()?));
    let ExprKind::Binary(_, counter, end) = &condition?.kind else { return None };
    let ExprKind::Local(counter) = counter.kind else { return None };
    let start = match before.last()? {
        Stmt::Declare(local, start) if *local == counter => number(start)?,
        _ => return None,
    };
    let stride = match &step?.kind {
        ExprKind::Step { .. } => 1.0,
        ExprKind::Assign { op: Some(BinaryOp::Add | BinaryOp::Subtract), value, .. } => {
            number(value)?
        }
        _ => return None,
    };
    Some((((number(end)? - start) / stride).abs().ceil() as u64).max(1))
}
