//! Statements.

use super::Writer;
use super::text::Text;
use super::types::literal;
use crate::ir::{Case, Expr, LocalId, Scalar, Stmt, Type};

/// WGSL nests each `else if` in the one before, so longer chains are written flat.
const LONGEST_CHAIN: usize = 4;

type Arm = (Expr, Vec<Stmt>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    Break,
    Continue,
    Return,
}

/// Whether control plainly cannot reach the end of a statement, as it will be written.
pub(super) fn jumps(stmt: &Stmt) -> bool {
    let ends_in_jump = |body: &[Stmt]| body.last().is_some_and(jumps);
    match stmt {
        Stmt::Break | Stmt::Continue | Stmt::Return(_) => true,
        Stmt::Block(body) => ends_in_jump(body),
        Stmt::If { arms, otherwise } => {
            arms.len() <= LONGEST_CHAIN
                && ends_in_jump(otherwise)
                && arms.iter().all(|(_, body)| ends_in_jump(body))
        }
        _ => false,
    }
}

impl Writer<'_> {
    pub(super) fn statements(&mut self, body: &[Stmt]) {
        if self.body.is_long && self.split_up(body) {
            return;
        }
        for stmt in body {
            self.statement(stmt);
            if jumps(stmt) {
                break;
            }
        }
    }

    pub(super) fn statement(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::If { .. } | Stmt::Loop { .. } | Stmt::Switch(..) if self.is_too_deep() => {
                self.outline_statements(std::slice::from_ref(stmt));
            }
            Stmt::Declare(local, value) => self.declare(*local, value),
            Stmt::Evaluate(expr) => self.evaluate(expr),
            Stmt::If { arms, otherwise } if arms.len() > LONGEST_CHAIN => {
                self.flat_chain(arms, otherwise);
            }
            Stmt::If { arms, otherwise } => drop(self.chain(arms, otherwise)),
            Stmt::Loop { condition, tests_after, body, step } => {
                self.write_loop(condition.as_ref(), *tests_after, body, step.as_ref());
            }
            Stmt::Switch(selector, cases) => self.switch(selector, cases),
            // Every local has a name of its own, so braces would only add depth.
            Stmt::Block(body) => self.statements(body),
            Stmt::Break => self.jump(Jump::Break, None),
            Stmt::Continue => self.jump(Jump::Continue, None),
            Stmt::Return(value) => {
                let text = value.as_ref().map(|value| (self.expression(value), &value.ty));
                self.jump(Jump::Return, text.filter(|(_, ty)| **ty != Type::Void).map(|(t, _)| t));
            }
        }
    }

    pub(super) fn jump(&mut self, jump: Jump, value: Option<Text>) {
        if self.leave_outline(jump, value.as_ref()) {
            return;
        }
        match (jump, value) {
            (Jump::Break, _) => self.line("break;"),
            (Jump::Continue, _) => self.line("continue;"),
            (Jump::Return, None) => self.line("return;"),
            (Jump::Return, Some(value)) => self.line(format!("return {value};")),
        }
    }

    fn declare(&mut self, local: LocalId, value: &Expr) {
        let text = self.unbounded(value);
        if self.body.locals[local.index()].as_ref().is_some_and(|name| name.is_private) {
            // It has been given a place already, because another part of the function uses it.
            self.line(format!("{} = {text};", self.local(local)));
            return self.note_store(Some(local));
        }
        // Back ends copy an array that is not in a variable each time that it is indexed.
        let is_variable = self.body.assigned[local.index()]
            || text.constant.is_some()
            || matches!(value.ty, Type::Array(..));
        let name = self.local_name(local);
        self.line(format!("{} {name} = {text};", if is_variable { "var" } else { "let" }));
        self.bind_local(local, name, false);
    }

    /// Returns whether what it wrote starts with `if`, and so can follow an `else`.
    fn chain(&mut self, arms: &[Arm], otherwise: &[Stmt]) -> bool {
        let Some(((condition, body), later)) = arms.split_first() else {
            self.statements(otherwise);
            return false;
        };
        let start = self.body.frame.lines.len();
        let condition = self.expression(condition);
        let starts_with_if = self.body.frame.lines.len() == start;
        self.line(format!("if {condition} {{"));
        self.indented(|writer| writer.statements(body));
        let (mut rest, continues) = self.captured(|writer| writer.chain(later, otherwise));
        if continues {
            rest.iter_mut().for_each(|line| line.depth -= 1);
            rest[0].code.insert_str(0, "} else ");
            self.append(rest);
        } else {
            if !rest.is_empty() {
                self.line("} else {");
                self.append(rest);
            }
            self.line("}");
        }
        starts_with_if
    }

    fn flat_chain(&mut self, arms: &[Arm], otherwise: &[Stmt]) {
        let undecided = self.in_variable(&literal(Scalar::Bool, 1));
        let heading = format!("if {undecided}");
        for (condition, body) in arms {
            self.braced(&heading, |writer| {
                let condition = writer.expression(condition);
                writer.braced(&format!("if {condition}"), |writer| {
                    writer.line(format!("{undecided} = false;"));
                    writer.statements(body);
                });
            });
        }
        if !otherwise.is_empty() {
            self.braced(&heading, |writer| writer.statements(otherwise));
        }
    }

    fn write_loop(
        &mut self,
        condition: Option<&Expr>,
        tests_after: bool,
        body: &[Stmt],
        step: Option<&Expr>,
    ) {
        // Browsers refuse a `loop` with no way out, but take one whose test is `true`.
        let test = |writer: &mut Self| match condition {
            Some(condition) => writer.expression(condition),
            None => literal(Scalar::Bool, 1),
        };
        let round = |writer: &mut Self| {
            writer.body.frame.loops += 1;
            writer.breakable(|writer| writer.statements(body));
            writer.body.frame.loops -= 1;
        };
        let (mut after, ()) = self.captured(|writer| {
            step.inspect(|step| writer.evaluate(step));
            if tests_after {
                let done = test(writer).prefixed("!");
                writer.line(format!("break if {done};"));
            }
        });
        if tests_after {
            self.line("loop {");
        } else {
            let (before, test) = self.captured(test);
            // A lone line is a store or a call, unless it declares a temporary.
            let is_update = |code: &str| !code.starts_with("let ") && !code.starts_with("var ");
            match (&before[..], &after[..]) {
                ([], []) => self.line(format!("while {test} {{")),
                ([], [only]) if is_update(&only.code) => {
                    self.line(format!("for (; {test}; {}) {{", only.code.trim_end_matches(';')));
                    after.clear();
                }
                _ => {
                    self.line("loop {");
                    self.append(before);
                    self.indented(|w| w.line(format!("if {} {{ break; }}", test.prefixed("!"))));
                }
            }
        }
        self.indented(|writer| {
            round(writer);
            if !after.is_empty() {
                after.iter_mut().for_each(|line| line.depth += 1);
                writer.braced("continuing", |writer| writer.append(after));
            }
        });
        self.line("}");
    }

    fn breakable(&mut self, write: impl FnOnce(&mut Self)) {
        self.body.frame.breakables += 1;
        write(self);
        self.body.frame.breakables -= 1;
    }

    /// WGSL's cases do not fall through. Where ours may, one switch finds the number of the first
    /// case to run, and another enters the run of cases around it and skips those before it.
    fn switch(&mut self, selector: &Expr, cases: &[Case]) {
        let scalar = selector.ty.scalar().unwrap_or(Scalar::Int);
        let selector = self.expression(selector);
        let runs: Vec<_> = cases.split_inclusive(|case| case.body.iter().any(jumps)).collect();
        let has_default = cases.iter().any(|case| case.labels.contains(&None));
        let close = |writer: &mut Self, has_default: bool| {
            if !has_default {
                writer.line("default {}");
            }
        };

        let labelled = || cases.iter().enumerate().filter(|(_, case)| !case.labels.is_empty());
        if runs.iter().all(|run| run.len() == 1) {
            return self.braced(&format!("switch {selector}"), |writer| {
                for (_, case) in labelled() {
                    writer.braced(&heading(scalar, &case.labels), |w| w.case_body(case));
                }
                close(writer, has_default);
            });
        }

        let first = self.in_variable(&Text::name("-1i"));
        self.braced(&format!("switch {selector}"), |writer| {
            for (number, case) in labelled() {
                writer
                    .line(format!("{} {{ {first} = {number}i; }}", heading(scalar, &case.labels)));
            }
            close(writer, has_default);
        });
        self.braced(&format!("switch {first}"), |writer| {
            let mut start = 0;
            for run in runs {
                let numbers = start..start + run.len() as u32;
                start = numbers.end;
                let labels: Vec<_> = numbers.clone().map(Some).collect();
                writer.braced(&heading(Scalar::Int, &labels), |writer| {
                    for (number, case) in numbers.zip(run) {
                        if number + 1 == start {
                            writer.case_body(case);
                        } else {
                            writer.braced(&format!("if {first} <= {number}i"), |writer| {
                                writer.breakable(|writer| writer.statements(&case.body));
                            });
                        }
                    }
                });
            }
            close(writer, false);
        });
    }

    fn case_body(&mut self, case: &Case) {
        let body = match &case.body[..] {
            [before @ .., Stmt::Break] => before,
            all => all,
        };
        self.breakable(|writer| writer.statements(body));
    }
}

fn heading(scalar: Scalar, labels: &[Option<u32>]) -> String {
    let values: Option<Vec<_>> =
        labels.iter().map(|label| label.map(|bits| literal(scalar, bits).code)).collect();
    values.map_or("default".to_owned(), |values| format!("case {}", values.join(", ")))
}
