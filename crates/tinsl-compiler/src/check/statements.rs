//! The statements of functions.

use std::collections::{HashMap, HashSet};

use super::Checker;
use super::scope::Binding;
use super::types::Expectation;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Case, Child, Expr, ExprKind, Stmt, Tags, Type};
use crate::source::Span;
use crate::syntax::ast::{self, StmtKind};

impl Checker<'_> {
    pub(super) fn statements(&mut self, syntax: &[ast::Stmt]) -> Vec<Stmt> {
        let mut body = Vec::with_capacity(syntax.len());
        syntax.iter().for_each(|stmt| self.statement(stmt, &mut body));
        body
    }

    /// The body of an `if` or a loop, in a scope of its own.
    fn branch(&mut self, syntax: &ast::Stmt) -> Vec<Stmt> {
        self.scoped(|checker| match &syntax.kind {
            StmtKind::Block(body) => checker.statements(body),
            _ => checker.statements(std::slice::from_ref(syntax)),
        })
    }

    fn loop_body(&mut self, syntax: &ast::Stmt) -> Vec<Stmt> {
        self.body.loops += 1;
        let body = self.branch(syntax);
        self.body.loops -= 1;
        body
    }

    fn statement(&mut self, syntax: &ast::Stmt, out: &mut Vec<Stmt>) {
        let misplaced =
            |message: &str| Diagnostic::new(Code::MisplacedStatement, syntax.span, message);
        let stmt = match &syntax.kind {
            StmtKind::Empty => return,
            StmtKind::Declare(declaration) => {
                return out.extend(
                    self.local_variables(declaration)
                        .into_iter()
                        .map(|(id, value)| Stmt::Declare(id, value)),
                );
            }
            StmtKind::Struct(definition) => {
                let ty = self.struct_type(definition, "");
                return self.declare_local(&definition.name, Binding::Type(ty));
            }
            StmtKind::Expr(expr) => match self.effect(expr) {
                unread if unread.ty == Type::Texture => {
                    return drop(self.storable(unread.ty, unread.span));
                }
                expr => Stmt::Evaluate(expr),
            },
            StmtKind::Block(_) => Stmt::Block(self.branch(syntax)),
            StmtKind::If(arms, otherwise) => Stmt::If {
                arms: arms
                    .iter()
                    .map(|(condition, body)| (self.condition(condition), self.branch(body)))
                    .collect(),
                otherwise: otherwise.as_ref().map(|body| self.branch(body)).unwrap_or_default(),
            },
            StmtKind::For { start, condition, step, body } => self.scoped(|checker| {
                let mut all = start
                    .as_deref()
                    .map(|start| checker.statements(std::slice::from_ref(start)))
                    .unwrap_or_default();
                let condition = condition.as_ref().map(|condition| checker.condition(condition));
                let step = step
                    .as_ref()
                    .map(|step| checker.effect(step))
                    .filter(|step| step.ty != Type::Texture);
                all.push(Stmt::Loop {
                    condition,
                    tests_after: false,
                    body: checker.loop_body(body),
                    step,
                });
                Stmt::Block(all)
            }),
            StmtKind::While(condition, body) => Stmt::Loop {
                condition: Some(self.condition(condition)),
                tests_after: false,
                body: self.loop_body(body),
                step: None,
            },
            StmtKind::Do(body, condition) => Stmt::Loop {
                body: self.loop_body(body),
                condition: Some(self.condition(condition)),
                tests_after: true,
                step: None,
            },
            StmtKind::Switch(selector, body) => {
                self.scoped(|checker| checker.switch(selector, body))
            }
            StmtKind::Case(_) => {
                let error = Diagnostic::new(
                    Code::BadCase,
                    syntax.span,
                    "this label is not directly inside a `switch`",
                );
                return self.report(error);
            }
            StmtKind::Break if self.body.loops + self.body.switches == 0 => {
                return self.report(misplaced("`break` is outside any loop or `switch`"));
            }
            StmtKind::Continue if self.body.loops == 0 => {
                return self.report(misplaced("`continue` is outside any loop"));
            }
            StmtKind::Break => Stmt::Break,
            StmtKind::Continue => Stmt::Continue,
            StmtKind::Discard if self.is_glsl() => self.discard(syntax.span),
            StmtKind::Discard => {
                self.body.returns.saw_broken = true;
                self.report(
                    misplaced("Tinsl has no `discard`: a pass writes every pixel")
                        .help("return `vec4(0.)`, or `frag` to keep the pixel"),
                );
                Stmt::Return(None)
            }
            StmtKind::Return(value) => self.return_statement(value.as_ref(), syntax.span),
        };
        out.push(stmt);
    }

    fn return_statement(&mut self, value: Option<&ast::Expr>, span: Span) -> Stmt {
        let settled = self.body.returns.ty.clone();
        let Some(value) = value.map(|value| self.expr(value)) else {
            if !matches!(settled, Some((Type::Void | Type::Error, ..))) {
                self.body.returns.saw_broken = true;
                self.report(Diagnostic::new(
                    Code::MissingReturn,
                    span,
                    "this `return` needs a value",
                ));
            }
            return Stmt::Return(None);
        };
        let value = match settled {
            Some((Type::Void, ..)) if value.ty == Type::Void => {
                return Stmt::Block(vec![Stmt::Evaluate(value), Stmt::Return(None)]);
            }
            Some((ty, tags, settled)) => {
                let why =
                    Expectation::Return { settled, is_inferred: self.body.returns.is_inferred };
                self.fit(value, &ty, tags, &why)
            }
            None => {
                match self.storable(value.ty.clone(), value.span) {
                    Type::Error => self.body.returns.saw_broken = true,
                    ty => self.body.returns.ty = Some((ty, value.tags, value.span)),
                }
                value
            }
        };
        Stmt::Return(Some(value))
    }

    fn switch(&mut self, selector: &ast::Expr, body: &[ast::Stmt]) -> Stmt {
        let mut selector = self.expr(selector);
        if !matches!(selector.ty, Type::INT | Type::UINT | Type::Enum(_)) {
            selector = self.fit(selector, &Type::INT, Tags::NONE, &Expectation::Variable("switch"));
        }
        let (mut cases, mut seen) = (Vec::<Case>::new(), HashMap::new());
        self.body.switches += 1;
        for stmt in body {
            let StmtKind::Case(label) = &stmt.kind else {
                if cases.is_empty() {
                    self.report(Diagnostic::new(
                        Code::BadCase,
                        stmt.span,
                        "this comes before the first `case`, so it never runs",
                    ));
                    cases.push(Case { labels: Vec::new(), body: Vec::new() });
                }
                let last = cases.len() - 1;
                self.statement(stmt, &mut cases[last].body);
                continue;
            };
            if cases.last().is_none_or(|case| !case.body.is_empty()) {
                cases.push(Case { labels: Vec::new(), body: Vec::new() });
            }
            let label = match label.as_ref().map(|label| self.case_label(label, &selector.ty)) {
                Some(None) => continue,
                label => label.flatten(),
            };
            if let Some(earlier) = seen.insert(label, stmt.span) {
                self.report(
                    Diagnostic::new(Code::BadCase, stmt.span, "this label is repeated")
                        .label(earlier, "first used here"),
                );
            }
            cases.last_mut().into_iter().for_each(|case| case.labels.push(label));
        }
        self.body.switches -= 1;
        let mut hoisted = self.hoist_shared_variables(&mut cases);
        if hoisted.is_empty() {
            return Stmt::Switch(selector, cases);
        }
        hoisted.push(Stmt::Switch(selector, cases));
        Stmt::Block(hoisted)
    }

    fn case_label(&mut self, label: &ast::Expr, ty: &Type) -> Option<u32> {
        let label = self.expr(label);
        let label = self.fit(label, ty, Tags::NONE, &Expectation::Case);
        if label.as_constant().is_none() && !label.ty.is_error() {
            self.report(
                Diagnostic::new(Code::NotConstant, label.span, "a `case` must be a constant")
                    .help("use `if` to compare with a variable"),
            );
        }
        label.as_constant()?.words().first().copied()
    }

    /// A `switch` is one scope. Moves out the declarations that later cases use.
    fn hoist_shared_variables(&mut self, cases: &mut [Case]) -> Vec<Stmt> {
        let (mut used_later, mut hoisted) = (HashSet::new(), Vec::new());
        for case in cases.iter_mut().rev() {
            for stmt in &mut case.body {
                let Stmt::Declare(id, value) = stmt else { continue };
                if used_later.contains(id) {
                    self.body.locals[*id].assigned = true;
                    hoisted.push(Stmt::Declare(*id, Expr::zero(value.ty.clone(), value.span)));
                    let place = Expr::new(ExprKind::Local(*id), value.ty.clone(), value.span);
                    *stmt = Stmt::Evaluate(Expr::assign(place, value.clone()));
                }
            }
            Child::Body(&case.body).walk(&mut |expr| {
                if let ExprKind::Local(id) = expr.kind {
                    used_later.insert(id);
                }
            });
        }
        hoisted
    }
}
