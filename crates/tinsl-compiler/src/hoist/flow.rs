//! Where values come from and go, and so which of them can move to the CPU unseen.
//!
//! A CPU and a GPU round float arithmetic differently. That is invisible in a colour, but not once
//! it meets a *cliff*: `fract(sin(time) * 43758.5)` becomes another number altogether, and
//! `floor(time / 100.)` can tick a frame late. So no inexact value that reaches a cliff may move.

use std::collections::HashMap;

use tinsl_plan::Format;

use crate::graph::TextureId;
use crate::ir::{
    BinaryOp, Builtin, Expr, ExprKind, FunctionId, PixelValue, Scalar, Spill, Swizzle, Type,
    UnaryOp, UniformId, Value,
};

/// A factor that lifts rounding error to where eight bits can show it.
const AMPLIFIER: f32 = 2048.0;

/// An index into a flow's nodes.
pub(super) type NodeId = usize;

/// The values of every pass.
#[derive(Default)]
pub(super) struct Flow {
    pub nodes: Vec<Node>,
    terms: HashMap<Term, NodeId>,
}

/// A value, or all the values of a variable.
#[derive(Default)]
pub(super) struct Node {
    /// How the CPU would compute it, if it can.
    pub term: Option<Term>,
    /// What its value is made from.
    pub inputs: Vec<NodeId>,
    /// What else would move to the CPU with it.
    pub parts: Vec<NodeId>,
    /// Whether it brings in something that differs from pixel to pixel.
    pub varies: bool,
    /// Whether it rounds.
    pub rounds: bool,
    pub cliff: Cliff,
    /// For a term, what a shader pays for it. One made of constants alone is free.
    pub cost: u64,
    /// For a term, whether it reads a uniform, the time or a size.
    pub reads_state: bool,
}

/// Whether a tiny change in a node's inputs can make a great one in the picture.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Cliff {
    #[default]
    No,
    /// A comparison. If it differs from pixel to pixel, only a pixel right on the edge can flip.
    IfUniform,
    Yes,
}

/// An operation on other terms. Equal terms are one node, whatever pass they are in.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub shape: Shape,
    pub ty: Type,
    pub operands: Vec<NodeId>,
}

/// An [`ExprKind`] without its operands.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Constant(Value),
    Uniform(UniformId),
    /// `time`, or `res` as the output's size.
    Pixel(PixelValue),
    Size(TextureId),
    Unary(UnaryOp),
    Binary(BinaryOp),
    Select,
    Construct,
    Swizzle(Swizzle),
    Index,
    Field(u32),
    Builtin(Builtin),
    Stored(Format, Spill),
    Call(FunctionId),
}

impl Flow {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The node of a term. `node` describes its own operation, should it be new.
    pub fn intern(&mut self, term: Term, mut node: Node) -> NodeId {
        if let Some(&id) = self.terms.get(&term) {
            return id;
        }
        for &operand in &term.operands {
            node.reads_state |= self.nodes[operand].reads_state;
            node.cost = node.cost.saturating_add(self.nodes[operand].cost);
        }
        node.cost *= u64::from(node.reads_state);
        node.parts.extend(&term.operands);
        node.term = Some(term.clone());
        let id = self.add(node);
        self.terms.insert(term, id);
        id
    }

    pub fn is_term(&self, id: NodeId) -> bool {
        self.nodes[id].term.is_some()
    }

    /// For each node, whether the picture could change if the CPU computed it.
    pub fn pinned(&self) -> Vec<bool> {
        let users = self.reversed(|node| &node.inputs);
        let varies = spread(self.nodes.iter().map(|node| node.varies).collect(), |id| &users[id]);
        let inexact = spread(self.nodes.iter().map(|node| node.rounds).collect(), |id| &users[id]);
        let mut at_cliff = vec![false; self.nodes.len()];
        for (node, varies) in self.nodes.iter().zip(varies) {
            if node.cliff == Cliff::Yes || node.cliff == Cliff::IfUniform && !varies {
                node.inputs.iter().for_each(|&input| at_cliff[input] = true);
            }
        }
        let fragile = spread(at_cliff, |id| &self.nodes[id].inputs);
        let wholes = self.reversed(|node| &node.parts);
        spread(fragile.iter().zip(inexact).map(|(&a, b)| a && b).collect(), |id| &wholes[id])
    }

    fn reversed(&self, edges: impl Fn(&Node) -> &Vec<NodeId>) -> Vec<Vec<NodeId>> {
        let mut reversed = vec![Vec::new(); self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate() {
            edges(node).iter().for_each(|&other| reversed[other].push(id));
        }
        reversed
    }
}

/// Marks everything that can be reached from a marked node.
fn spread<'a>(mut marked: Vec<bool>, next: impl Fn(NodeId) -> &'a Vec<NodeId>) -> Vec<bool> {
    let mut pending: Vec<NodeId> = (0..marked.len()).filter(|&id| marked[id]).collect();
    while let Some(id) = pending.pop() {
        for &other in next(id) {
            if !std::mem::replace(&mut marked[other], true) {
                pending.push(other);
            }
        }
    }
    marked
}

/// Whether a CPU and a GPU may differ in the last bits of this node's own result.
pub(super) fn rounds(expr: &Expr) -> bool {
    use Builtin::*;
    match &expr.kind {
        ExprKind::Binary(..) | ExprKind::Assign { op: Some(_), .. } => is_float(expr),
        ExprKind::Builtin(PackSnorm2x16 | PackUnorm2x16 | PackHalf2x16, _)
        | ExprKind::Stored(..) => true,
        ExprKind::Builtin(
            Abs | Sign | Floor | Ceil | Trunc | Round | RoundEven | Min | Max | Clamp | Step
            | Transpose | IntBitsToFloat | UintBitsToFloat,
            _,
        ) => false,
        ExprKind::Builtin(..) => is_float(expr),
        _ => false,
    }
}

pub(super) fn cliff(expr: &Expr) -> Cliff {
    use Builtin::*;
    let is_large = |factor: &Expr| {
        let mut words = factor.as_constant().into_iter().flat_map(Value::words);
        is_float(factor) && words.any(|&bits| f32::from_bits(bits).abs() >= AMPLIFIER)
    };
    match &expr.kind {
        ExprKind::Binary(BinaryOp::Multiply, a, b)
        | ExprKind::Assign { place: a, op: Some(BinaryOp::Multiply), value: b }
            if is_large(a) || is_large(b) =>
        {
            Cliff::Yes
        }
        ExprKind::Binary(_, left, _) if expr.ty == Type::BOOL && has_floats(&left.ty) => {
            Cliff::IfUniform
        }
        ExprKind::Construct(operands)
            if expr.ty.scalar().is_some() && !is_float(expr) && operands.iter().any(is_float) =>
        {
            Cliff::Yes
        }
        ExprKind::Builtin(builtin, operands) if operands.iter().any(is_float) => match builtin {
            Floor | Ceil | Trunc | Round | RoundEven | Fract | Mod | FloatBitsToInt
            | FloatBitsToUint | PackSnorm2x16 | PackUnorm2x16 | PackHalf2x16 => Cliff::Yes,
            Dot if operands.iter().any(is_large) => Cliff::Yes,
            Step | Sign | FaceForward | IsNan | IsInf | LessThan | LessThanEqual | GreaterThan
            | GreaterThanEqual | Equal | NotEqual => Cliff::IfUniform,
            _ => Cliff::No,
        },
        _ => Cliff::No,
    }
}

fn is_float(expr: &Expr) -> bool {
    expr.ty.scalar() == Some(Scalar::Float)
}

fn has_floats(ty: &Type) -> bool {
    ty.scalar().is_none_or(|kind| kind == Scalar::Float)
}

impl Shape {
    /// The shape of a node whose value follows from its operands alone.
    pub fn of(kind: &ExprKind) -> Option<Self> {
        Some(match kind {
            ExprKind::Constant(value) => Self::Constant(value.clone()),
            ExprKind::Unary(op, _) => Self::Unary(*op),
            ExprKind::Binary(op, ..) => Self::Binary(*op),
            ExprKind::Select(..) => Self::Select,
            ExprKind::Construct(_) => Self::Construct,
            ExprKind::Swizzle(_, swizzle) => Self::Swizzle(*swizzle),
            ExprKind::Index(..) => Self::Index,
            ExprKind::Field(_, field) => Self::Field(*field),
            ExprKind::Builtin(builtin, _) if !builtin.is_derivative() => Self::Builtin(*builtin),
            ExprKind::Stored(format, spill, _) => Self::Stored(*format, *spill),
            _ => return None,
        })
    }

    /// Puts operands back in.
    pub fn with(&self, operands: Vec<Expr>) -> ExprKind {
        let operand = |at: usize| Box::new(operands[at].clone());
        match self {
            Self::Constant(value) => ExprKind::Constant(value.clone()),
            Self::Uniform(id) => ExprKind::Uniform(*id),
            Self::Pixel(value) => ExprKind::Pixel(*value),
            Self::Size(texture) => ExprKind::Size(*texture),
            Self::Unary(op) => ExprKind::Unary(*op, operand(0)),
            Self::Binary(op) => ExprKind::Binary(*op, operand(0), operand(1)),
            Self::Select => ExprKind::Select(operand(0), operand(1), operand(2)),
            Self::Construct => ExprKind::Construct(operands),
            Self::Swizzle(swizzle) => ExprKind::Swizzle(operand(0), *swizzle),
            Self::Index => ExprKind::Index(operand(0), operand(1)),
            Self::Field(field) => ExprKind::Field(operand(0), *field),
            Self::Builtin(builtin) => ExprKind::Builtin(*builtin, operands),
            Self::Stored(format, spill) => ExprKind::Stored(*format, *spill, operand(0)),
            Self::Call(function) => ExprKind::Call(*function, operands),
        }
    }
}
