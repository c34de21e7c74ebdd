//! Folds constants, and removes the code that this leaves unreachable or unused.
//!
//! Drivers do the same. Doing it here also removes reads, and with them whole passes.

use super::facts::Facts;
use super::program::Program;
use crate::eval;
use crate::ir::{Child, ChildMut, Expr, ExprKind, Function, Stmt, Value};

/// Larger constants stay in their variables, rather than be written out at each use.
const COPIED_COMPONENTS: usize = 4;

pub(super) fn fold_constants(program: &mut Program) {
    let mut results = Vec::new();
    program.simplify_functions(|function, facts| {
        let locals = vec![None; function.locals.len()];
        let mut body = std::mem::take(&mut function.body);
        Folder { function, facts, results: &results, locals }.body(&mut body);
        function.body = body;
        remove_unused(function, facts);
        results.push(match &function.body[..] {
            [Stmt::Return(Some(value))] => small_constant(value),
            _ => None,
        });
    });
}

fn small_constant(expr: &Expr) -> Option<Value> {
    expr.as_constant().filter(|value| value.words().len() <= COPIED_COMPONENTS).cloned()
}

fn truth(expr: &Expr) -> Option<bool> {
    expr.as_constant().map(|value| value.int(0) != 0)
}

struct Folder<'a> {
    function: &'a Function,
    facts: &'a [Facts],
    /// What each earlier function returns, if that is all it does.
    results: &'a [Option<Value>],
    locals: Vec<Option<Value>>,
}

impl Folder<'_> {
    fn child(&mut self, child: ChildMut<'_>) {
        match child {
            ChildMut::Expr(expr) => self.expr(expr),
            ChildMut::Body(body) => self.body(body),
        }
    }

    fn body(&mut self, body: &mut Vec<Stmt>) {
        for stmt in body.iter_mut() {
            stmt.children_mut(&mut |child| self.child(child));
            match stmt {
                Stmt::Declare(local, value) if !self.function.locals[*local].assigned => {
                    self.locals[local.index()] = small_constant(value);
                }
                Stmt::If { arms, otherwise } => {
                    arms.retain(|(condition, _)| truth(condition) != Some(false));
                    if let Some(taken) = arms.iter().position(|arm| truth(&arm.0) == Some(true)) {
                        *otherwise = std::mem::take(&mut arms[taken].1);
                        arms.truncate(taken);
                    }
                    if arms.is_empty() {
                        *stmt = Stmt::Block(std::mem::take(otherwise));
                    }
                }
                _ => {}
            }
        }
        if let Some(last) = body.iter().position(always_returns) {
            body.truncate(last + 1);
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        let mut has_only_constants = true;
        expr.children_mut(&mut |child| match child {
            ChildMut::Expr(operand) => {
                self.expr(operand);
                has_only_constants &= matches!(operand.kind, ExprKind::Constant(_));
            }
            ChildMut::Body(body) => self.body(body),
        });
        let value = match &mut expr.kind {
            ExprKind::Local(local) => self.locals[local.index()].clone(),
            ExprKind::Call(callee, arguments) => self.results[callee.index()]
                .clone()
                .filter(|_| arguments.iter().all(|argument| is_pure(argument, self.facts))),
            ExprKind::Select(condition, accept, reject) => {
                if let Some(truth) = truth(condition) {
                    let taken = if truth { accept } else { reject };
                    let placeholder = Expr::bool(false, taken.span);
                    *expr = std::mem::replace(taken, placeholder);
                }
                None
            }
            ExprKind::Unary(..)
            | ExprKind::Binary(..)
            | ExprKind::Construct(_)
            | ExprKind::Swizzle(..)
            | ExprKind::Index(..)
            | ExprKind::Field(..)
            | ExprKind::Builtin(..)
                if has_only_constants =>
            {
                eval::fold(expr)
            }
            _ => None,
        };
        if let Some(value) = value {
            expr.kind = ExprKind::Constant(value);
        }
    }
}

fn always_returns(stmt: &Stmt) -> bool {
    match stmt {
        Stmt::Return(_) => true,
        Stmt::Block(body) => body.last().is_some_and(always_returns),
        _ => false,
    }
}

/// Whether `expr` changes nothing, so that it can be left out if its value is not needed.
pub(super) fn is_pure(expr: &Expr, facts: &[Facts]) -> bool {
    let mut is_pure = true;
    Child::Expr(expr).walk(&mut |expr| match &expr.kind {
        ExprKind::Assign { .. } | ExprKind::Step { .. } => is_pure = false,
        ExprKind::Call(callee, _) => is_pure &= !facts[callee.index()].has_effects,
        _ => {}
    });
    is_pure
}

/// Removes variables that nothing mentions, and expression statements that do nothing.
pub(super) fn remove_unused(function: &mut Function, facts: &[Facts]) {
    let mut mentions = vec![0u32; function.locals.len()];
    Child::Body(&function.body).walk(&mut |expr| {
        if let ExprKind::Local(local) = expr.kind {
            mentions[local.index()] += 1;
        }
    });
    sweep(&mut function.body, &mut mentions, facts);
}

/// Works backwards, so that removing one variable frees those that it was made from.
fn sweep(body: &mut Vec<Stmt>, mentions: &mut [u32], facts: &[Facts]) {
    for stmt in body.iter_mut().rev() {
        let unused = match &*stmt {
            Stmt::Declare(local, value) if mentions[local.index()] == 0 => Some(value),
            Stmt::Evaluate(value) => Some(value),
            _ => None,
        };
        if let Some(value) = unused.filter(|value| is_pure(value, facts)) {
            Child::Expr(value).walk(&mut |expr| {
                if let ExprKind::Local(local) = expr.kind {
                    mentions[local.index()] -= 1;
                }
            });
            *stmt = Stmt::Block(Vec::new());
        }
        stmt.children_mut(&mut |child| {
            if let ChildMut::Body(inner) = child {
                sweep(inner, mentions, facts);
            }
        });
    }
    body.retain(|stmt| !matches!(stmt, Stmt::Block(inner) if inner.is_empty()));
}
