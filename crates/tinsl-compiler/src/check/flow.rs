//! Where control can go.

use crate::ir::{Expr, Stmt};

/// The ways in which statements can be left, other than by returning.
#[derive(Clone, Copy, Default)]
struct Exits {
    end: bool,
    breaks: bool,
    continues: bool,
}

impl Exits {
    fn or(self, other: Self) -> Self {
        Self {
            end: self.end || other.end,
            breaks: self.breaks || other.breaks,
            continues: self.continues || other.continues,
        }
    }
}

/// Whether control can run off the end of these statements.
pub fn can_finish(body: &[Stmt]) -> bool {
    exits(body).end
}

fn exits(body: &[Stmt]) -> Exits {
    let mut all = Exits { end: true, ..Exits::default() };
    for stmt in body {
        all = Exits { end: false, ..all }.or(statement_exits(stmt));
        if !all.end {
            break;
        }
    }
    all
}

fn statement_exits(stmt: &Stmt) -> Exits {
    let none = Exits::default();
    match stmt {
        Stmt::Declare(..) | Stmt::Evaluate(_) => Exits { end: true, ..none },
        Stmt::Return(_) => none,
        Stmt::Break => Exits { breaks: true, ..none },
        Stmt::Continue => Exits { continues: true, ..none },
        Stmt::Block(body) => exits(body),
        Stmt::If { arms, otherwise } => {
            arms.iter().map(|(_, body)| exits(body)).fold(exits(otherwise), Exits::or)
        }
        Stmt::Loop { condition, tests_after, body, .. } => {
            let round = exits(body);
            let is_endless = condition.as_ref().is_none_or(is_true);
            let reaches_test = !tests_after || round.end || round.continues;
            Exits { end: round.breaks || reaches_test && !is_endless, ..none }
        }
        Stmt::Switch(_, cases) => {
            let has_default = cases.iter().any(|case| case.labels.contains(&None));
            let all: Vec<_> = cases.iter().map(|case| exits(&case.body)).collect();
            let end = !has_default
                || all.iter().any(|case| case.breaks)
                || all.last().is_none_or(|last| last.end);
            Exits { end, continues: all.iter().any(|case| case.continues), ..none }
        }
    }
}

fn is_true(condition: &Expr) -> bool {
    condition.as_constant().is_some_and(|value| value.words() != [0])
}
