//! Turns functions into a [`Program`].

mod builder;
mod expr;
mod place;

use std::collections::HashMap;

use self::builder::Builder;
use super::compute::Machine;
use super::op::Op;
use super::program::{Instruction, Label, Program, Register};
use super::reach::{Writers, reachable};
use crate::ir::{Case, Code, Expr, FunctionId, GlobalId, LocalId, Mode, Stmt};
use crate::layout::Layout;
use crate::source::Span;

/// The program for `root`. It reports the value of each of the `watched` variables.
pub(super) fn lower(
    code: &Code,
    layout: &Layout,
    root: FunctionId,
    watched: &[(LocalId, Span)],
) -> Program {
    let functions = reachable(code, [root]);
    let mut lowerer = Lowerer {
        code,
        layout,
        writers: Writers::among(code, &functions),
        out: Builder::new(),
        callees: HashMap::new(),
        globals: HashMap::new(),
        frame: Frame::new(root),
    };
    for id in functions {
        lowerer.function(id, if id == root { watched } else { &[] });
    }
    let callee = &lowerer.callees[&root];
    let entry = lowerer.out.here();
    let zero = lowerer.out.constant(0);
    for &into in lowerer.globals.values().flatten() {
        lowerer.out.emit(Instruction::Copy { into, from: zero });
    }
    lowerer.out.emit(Instruction::Call { entry: callee.entry, span: code.functions[root].span });
    lowerer.out.emit(Instruction::Return);
    lowerer.out.finish(entry, callee.params.concat(), callee.result.clone())
}

/// The registers that hold a value's components.
type Words = Vec<Register>;

struct Lowerer<'a> {
    code: &'a Code,
    layout: &'a Layout,
    writers: Writers,
    out: Builder,
    callees: HashMap<FunctionId, Callee>,
    globals: HashMap<GlobalId, Words>,
    frame: Frame,
}

/// How to call a function that has been lowered.
#[derive(Clone)]
struct Callee {
    entry: u32,
    params: Vec<Words>,
    result: Words,
}

/// The function being lowered.
struct Frame {
    function: FunctionId,
    locals: HashMap<LocalId, Words>,
    watched: HashMap<LocalId, usize>,
    result: Words,
    exit: Label,
    break_to: Label,
    continue_to: Label,
}

impl Frame {
    fn new(function: FunctionId) -> Self {
        let (locals, watched) = (HashMap::new(), HashMap::new());
        Self { function, locals, watched, result: Vec::new(), exit: 0, break_to: 0, continue_to: 0 }
    }
}

impl Lowerer<'_> {
    fn function(&mut self, id: FunctionId, watched: &[(LocalId, Span)]) {
        let function = &self.code.functions[id];
        self.out.begin_function();
        let (entry, exit) = (self.out.here(), self.out.label());
        self.frame = Frame { exit, break_to: exit, continue_to: exit, ..Frame::new(id) };
        self.frame.watched = watched.iter().enumerate().map(|(at, &(id, _))| (id, at)).collect();
        let mut params = Vec::new();
        for param in &function.params {
            let local = &function.locals[param.local];
            let changes = local.assigned || param.mode != Mode::In;
            let words = self.out.registers(local.ty.components(), changes);
            self.frame.locals.insert(param.local, words.clone());
            params.push(words);
        }
        let result = match function.body.split_last() {
            // With one way out there is nothing to merge, and so nothing to mask.
            Some((Stmt::Return(Some(value)), before)) if !returns(before) => {
                self.statements(before);
                self.expr(value)
            }
            _ => {
                self.frame.result = self.out.zeroed_variable(function.result.components());
                self.statements(&function.body);
                self.frame.result.clone()
            }
        };
        self.out.emit(Instruction::Join(exit));
        self.out.emit(Instruction::Return);
        self.callees.insert(id, Callee { entry, params, result });
    }

    fn scope(&mut self, body: &[Stmt]) {
        let mark = self.out.mark();
        self.statements(body);
        self.out.release(mark, &[]);
    }

    /// Leaves the variables that the statements declare alive.
    fn statements(&mut self, body: &[Stmt]) {
        for stmt in body {
            let mark = self.out.mark();
            if let Stmt::Declare(id, value) = stmt {
                let words = self.declare(*id, value);
                self.out.release(mark, &words);
                self.frame.locals.insert(*id, words);
            } else {
                self.statement(stmt);
                self.out.release(mark, &[]);
            }
        }
    }

    fn declare(&mut self, id: LocalId, value: &Expr) -> Words {
        let value = self.expr(value);
        let words = if self.code.functions[self.frame.function].locals[id].assigned {
            let variable = self.out.registers(value.len(), true);
            self.out.copy(&variable, &value);
            variable
        } else {
            self.out.snapshot(value)
        };
        if let (Some(&expression), Ok(value)) = (self.frame.watched.get(&id), words[..].try_into())
        {
            self.out.emit(Instruction::Report { expression, value });
        }
        words
    }

    fn statement(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Declare(..) => self.statements(std::slice::from_ref(stmt)),
            Stmt::Evaluate(expr) => drop(self.expr(expr)),
            Stmt::If { arms, otherwise } => {
                let end = self.out.label();
                for (condition, body) in arms {
                    let next = self.out.label();
                    self.leave_unless(condition, next);
                    self.scope(body);
                    self.out.jump(end);
                    self.out.emit(Instruction::Join(next));
                }
                self.scope(otherwise);
                self.out.emit(Instruction::Join(end));
            }
            Stmt::Loop { condition, tests_after, body, step } => {
                self.repeat(condition.as_ref(), *tests_after, body, step.as_ref());
            }
            Stmt::Switch(selector, cases) => self.switch(selector, cases),
            Stmt::Block(body) => self.statements(body),
            Stmt::Break => self.out.jump(self.frame.break_to),
            Stmt::Continue => self.out.jump(self.frame.continue_to),
            Stmt::Return(value) => {
                if let Some(value) = value {
                    let value = self.expr(value);
                    self.out.store(&self.frame.result, &value);
                }
                self.out.jump(self.frame.exit);
            }
        }
    }

    fn leave_unless(&mut self, condition: &Expr, to: Label) {
        let mark = self.out.mark();
        let test = self.expr(condition)[0];
        self.out.emit(Instruction::Jump { test, truth: false, to });
        self.out.release(mark, &[]);
    }

    fn repeat(
        &mut self,
        condition: Option<&Expr>,
        tests_after: bool,
        body: &[Stmt],
        step: Option<&Expr>,
    ) {
        let (top, next, end) = (self.out.here(), self.out.label(), self.out.label());
        let outer = (self.frame.break_to, self.frame.continue_to);
        (self.frame.break_to, self.frame.continue_to) = (end, next);
        if let Some(condition) = condition.filter(|_| !tests_after) {
            self.leave_unless(condition, end);
        }
        self.scope(body);
        self.out.emit(Instruction::Join(next));
        if let Some(step) = step {
            self.expr(step);
        }
        if let Some(condition) = condition.filter(|_| tests_after) {
            self.leave_unless(condition, end);
        }
        let function = &self.code.functions[self.frame.function];
        let span = condition.or(step).map_or(function.span, |expr| expr.span);
        self.out.emit(Instruction::Repeat { top, span });
        self.out.emit(Instruction::Join(end));
        (self.frame.break_to, self.frame.continue_to) = outer;
    }

    fn switch(&mut self, selector: &Expr, cases: &[Case]) {
        let selector = self.expr(selector)[0];
        let end = self.out.label();
        let starts: Vec<Label> = cases.iter().map(|_| self.out.label()).collect();
        let mut default = end;
        for (case, &to) in cases.iter().zip(&starts) {
            for label in &case.labels {
                let Some(bits) = label else {
                    default = to;
                    continue;
                };
                let value = self.out.constant(*bits);
                let test = self.out.apply(Op::UintEqual, [selector, value, value]);
                self.out.emit(Instruction::Jump { test, truth: true, to });
            }
        }
        self.out.jump(default);
        let outer = std::mem::replace(&mut self.frame.break_to, end);
        for (case, start) in cases.iter().zip(starts) {
            self.out.emit(Instruction::Join(start));
            self.scope(&case.body);
        }
        self.frame.break_to = outer;
        self.out.emit(Instruction::Join(end));
    }
}

fn returns(body: &[Stmt]) -> bool {
    body.iter().any(|stmt| {
        let mut found = matches!(stmt, Stmt::Return(_));
        stmt.children(&mut |child| {
            found = found || matches!(child, crate::ir::Child::Body(body) if returns(body));
        });
        found
    })
}
