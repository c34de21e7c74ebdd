//! Walking over code.

use super::{Expr, ExprKind, Stmt};

/// What an expression or statement holds directly.
pub enum Child<'a> {
    /// An operand.
    Expr(&'a Expr),
    /// A list of statements.
    Body(&'a [Stmt]),
}

/// What an expression or statement holds directly, for rewriting.
pub enum ChildMut<'a> {
    /// An operand.
    Expr(&'a mut Expr),
    /// A list of statements.
    Body(&'a mut Vec<Stmt>),
}

macro_rules! children {
    ($method:ident, $child:ident $(, $mutable:tt)?) => {
        impl Expr {
            /// Calls `visit` on each direct child, in the order of evaluation.
            pub fn $method<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut($child<'a>)) {
                match &$($mutable)? self.kind {
                    ExprKind::Constant(_)
                    | ExprKind::Local(_)
                    | ExprKind::Global(_)
                    | ExprKind::Uniform(_)
                    | ExprKind::Pixel(_)
                    | ExprKind::Neighbour(..)
                    | ExprKind::Size(_) => {}
                    ExprKind::Unary(_, only)
                    | ExprKind::Swizzle(only, _)
                    | ExprKind::Field(only, _)
                    | ExprKind::Step { place: only, .. }
                    | ExprKind::Sample(_, only)
                    | ExprKind::Fetch(_, only)
                    | ExprKind::Stored(_, _, only) => visit($child::Expr(only)),
                    ExprKind::Binary(_, first, second)
                    | ExprKind::Index(first, second)
                    | ExprKind::Assign { place: first, value: second, .. } => {
                        visit($child::Expr(first));
                        visit($child::Expr(second));
                    }
                    ExprKind::Select(condition, accept, reject) => {
                        visit($child::Expr(condition));
                        visit($child::Expr(accept));
                        visit($child::Expr(reject));
                    }
                    ExprKind::Construct(operands)
                    | ExprKind::Builtin(_, operands)
                    | ExprKind::Call(_, operands)
                    | ExprKind::Unbound(_, operands) => {
                        for operand in operands {
                            visit($child::Expr(operand));
                        }
                    }
                    ExprKind::Block(body, value) => {
                        visit($child::Body(body));
                        visit($child::Expr(value));
                    }
                }
            }
        }

        impl Stmt {
            /// Calls `visit` on each direct child.
            pub fn $method<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut($child<'a>)) {
                match self {
                    Stmt::Declare(_, only) | Stmt::Evaluate(only) | Stmt::Return(Some(only)) => {
                        visit($child::Expr(only));
                    }
                    Stmt::If { arms, otherwise } => {
                        for (condition, body) in arms {
                            visit($child::Expr(condition));
                            visit($child::Body(body));
                        }
                        visit($child::Body(otherwise));
                    }
                    Stmt::Loop { condition, body, step, .. } => {
                        if let Some(condition) = condition {
                            visit($child::Expr(condition));
                        }
                        visit($child::Body(body));
                        if let Some(step) = step {
                            visit($child::Expr(step));
                        }
                    }
                    Stmt::Switch(selector, cases) => {
                        visit($child::Expr(selector));
                        for case in cases {
                            visit($child::Body(&$($mutable)? case.body));
                        }
                    }
                    Stmt::Block(body) => visit($child::Body(body)),
                    Stmt::Break | Stmt::Continue | Stmt::Return(None) => {}
                }
            }
        }
    };
}

children!(children, Child);
children!(children_mut, ChildMut, mut);

impl<'a> Child<'a> {
    /// Calls `visit` on every expression here, each before its operands. Calls are not followed.
    pub fn walk(self, visit: &mut dyn FnMut(&'a Expr)) {
        match self {
            Child::Expr(expr) => {
                visit(expr);
                expr.children(&mut |child| child.walk(visit));
            }
            Child::Body(body) => {
                for stmt in body {
                    stmt.children(&mut |child| child.walk(visit));
                }
            }
        }
    }
}

impl ChildMut<'_> {
    /// Calls `rewrite` on every expression here, each after its operands. Calls are not followed.
    pub fn rewrite(self, rewrite: &mut dyn FnMut(&mut Expr)) {
        match self {
            ChildMut::Expr(expr) => {
                expr.children_mut(&mut |child| child.rewrite(rewrite));
                rewrite(expr);
            }
            ChildMut::Body(body) => {
                for stmt in body {
                    stmt.children_mut(&mut |child| child.rewrite(rewrite));
                }
            }
        }
    }
}
