//! Finds the passes that variants have in common, so that later steps work on each only once.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use super::program::{Frame, Op};
use crate::ir::{Child, Code, Expr, ExprKind, Function, Stmt};

/// Points each draw at the first function with the same code, and hollows out the others.
pub(super) fn share_pass_functions(code: &mut Code, frames: &mut [Frame]) {
    let (mut first_with_code, mut shared) = (HashMap::new(), HashMap::new());
    let mut share = |op: &mut Op| {
        let Op::Draw(draw) = op else { return };
        let id = draw.pass.function;
        draw.pass.function = *shared.entry(id).or_insert_with(|| {
            let function = &mut code.functions[id];
            let first = *first_with_code.entry(Spelling::of(function)).or_insert(id);
            if first < id {
                let call = Expr::new(
                    ExprKind::Call(first, Vec::new()),
                    function.result.clone(),
                    function.span,
                );
                function.body = vec![Stmt::Return(Some(call))];
            }
            first
        });
    };
    frames.iter_mut().flat_map(|frame| &mut frame.ops).for_each(|op| op.walk_mut(&mut share));
}

/// All that a function says, as the bytes that would be hashed. Equal spellings mean equal code.
#[derive(Default, PartialEq, Eq, Hash)]
struct Spelling(Vec<u8>);

impl Hasher for Spelling {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        unreachable!("a spelling is compared whole")
    }
}

impl Spelling {
    fn of(function: &Function) -> Self {
        let mut spelling = Self::default();
        function.span.hash(&mut spelling);
        spelling.child(Child::Body(&function.body));
        spelling
    }

    fn child(&mut self, child: Child<'_>) {
        match child {
            Child::Body(body) => {
                (0u8, body.len()).hash(self);
                body.iter().for_each(|stmt| self.stmt(stmt));
            }
            Child::Expr(expr) => {
                (1u8, discriminant(&expr.kind), &expr.ty).hash(self);
                self.operation(&expr.kind);
                expr.children(&mut |child| self.child(child));
            }
        }
    }

    fn stmt(&mut self, stmt: &Stmt) {
        discriminant(stmt).hash(self);
        match stmt {
            Stmt::Declare(local, _) => local.hash(self),
            Stmt::If { arms, .. } => arms.len().hash(self),
            Stmt::Loop { condition, tests_after, step, .. } => {
                (condition.is_some(), tests_after, step.is_some()).hash(self);
            }
            Stmt::Switch(_, cases) => {
                Vec::from_iter(cases.iter().map(|case| &case.labels)).hash(self)
            }
            Stmt::Return(value) => value.is_some().hash(self),
            Stmt::Evaluate(_) | Stmt::Block(_) | Stmt::Break | Stmt::Continue => {}
        }
        stmt.children(&mut |child| self.child(child));
    }

    fn operation(&mut self, kind: &ExprKind) {
        match kind {
            ExprKind::Constant(value) => value.hash(self),
            ExprKind::Local(id) => id.hash(self),
            ExprKind::Global(id) => id.hash(self),
            ExprKind::Uniform(id) => id.hash(self),
            ExprKind::Pixel(value) => value.hash(self),
            ExprKind::Unary(op, _) => op.hash(self),
            ExprKind::Binary(op, ..) => op.hash(self),
            ExprKind::Construct(operands) => operands.len().hash(self),
            ExprKind::Swizzle(_, swizzle) => swizzle.hash(self),
            ExprKind::Field(_, field) => field.hash(self),
            ExprKind::Builtin(builtin, operands) => (builtin, operands.len()).hash(self),
            ExprKind::Call(id, _) => id.hash(self),
            ExprKind::Assign { op, .. } => op.hash(self),
            ExprKind::Step { op, postfix, .. } => (op, postfix).hash(self),
            ExprKind::Sample(id, _) | ExprKind::Fetch(id, _) | ExprKind::Size(id) => id.hash(self),
            ExprKind::Neighbour(id, offset) => (id, offset).hash(self),
            ExprKind::Stored(format, spill, _) => (format, spill).hash(self),
            ExprKind::Select(..)
            | ExprKind::Index(..)
            | ExprKind::Block(..)
            | ExprKind::Unbound(..) => {}
        }
    }
}
