//! Moves code out of functions that are too deep or too long, into functions of its own.
//!
//! Browsers count two or three levels for each `if`, loop or `switch` and stop at 127. naga recurses
//! on its caller's stack, and takes time in the square of a function's length. Nothing in a shader
//! is recursive, so the locals that moved code shares with its surroundings can be private variables.

use std::collections::BTreeMap;
use std::slice;

use super::Writer;
use super::body::Frame;
use super::stmt::{Jump, jumps};
use super::text::Text;
use crate::ir::{Child, Expr, ExprKind, LocalId, Stmt, Type};

/// The levels that may be open where a branch or loop begins. An unoptimised naga takes 45 KiB of
/// stack for each, and a main thread on Windows has 1 MiB.
const DEEPEST: usize = 9;

/// The expressions in a list of statements beyond which it is cut into parts.
pub(super) const LONGEST: usize = 600;
/// The expressions in one of those parts.
const PART: usize = 250;

/// The ways in which control leaves a moved statement, other than through its end.
#[derive(Default)]
pub(super) struct Exits {
    /// The function returns a jump's position here plus one, or 0.
    jumps: Vec<Jump>,
    /// The private variable that carries a returned value.
    result: Option<String>,
}

impl Writer<'_> {
    /// A loop counts twice, because naga puts its body in a block.
    pub(super) fn is_too_deep(&self) -> bool {
        self.body.frame.depth + self.body.frame.loops as usize > DEEPEST
    }

    /// Writes a list of statements in parts, if it is long enough for that.
    pub(super) fn split_up(&mut self, body: &[Stmt]) -> bool {
        let body = &body[..body.iter().position(jumps).map_or(body.len(), |last| last + 1)];
        let sizes: Vec<usize> = body.iter().map(size).collect();
        if sizes.iter().filter(|&&size| size <= LONGEST).sum::<usize>() <= LONGEST {
            return false;
        }
        let mut start = 0;
        while start < body.len() {
            let (mut end, mut total) = (start + 1, sizes[start]);
            while end < body.len() && total + sizes[end] <= PART {
                total += sizes[end];
                end += 1;
            }
            // The lists within a long statement are cut up in their turn.
            if total > LONGEST {
                self.statement(&body[start]);
            } else {
                self.outline_statements(&body[start..end]);
            }
            start = end;
        }
        true
    }

    pub(super) fn outline_expression(&mut self, expr: &Expr) -> Text {
        let write = |writer: &mut Self| {
            let value = writer.expression(expr);
            if expr.ty != Type::Void {
                writer.line(format!("return {value};"));
            }
        };
        self.outline(Child::Expr(expr), &expr.ty, write).0
    }

    pub(super) fn outline_statements(&mut self, body: &[Stmt]) {
        let uses = count_uses(Child::Body(body));
        for stmt in body {
            if let Stmt::Declare(local, _) = stmt
                && uses.get(local).copied().unwrap_or(0) < self.body.uses[local.index()]
            {
                self.move_to_private(*local);
            }
        }
        let write = |writer: &mut Self| {
            body.iter().for_each(|stmt| writer.statement(stmt));
            if writer.body.frame.is_split || !body.last().is_some_and(jumps) {
                writer.line("return 0i;");
            }
        };
        let (code, exits) = self.outline(Child::Body(body), &Type::INT, write);
        for (index, jump) in exits.jumps.into_iter().enumerate() {
            let value = exits.result.as_ref().filter(|_| jump == Jump::Return).map(Text::name);
            self.braced(&format!("if {code} == {}i", index + 1), |writer| writer.jump(jump, value));
        }
    }

    /// Writes a jump whose destination is outside the function being written, if it is one.
    pub(super) fn leave_outline(&mut self, jump: Jump, value: Option<&Text>) -> bool {
        let frame = &mut self.body.frame;
        let stays = match jump {
            Jump::Break => frame.breakables > 0,
            Jump::Continue => frame.loops > 0,
            Jump::Return => false,
        };
        let Some(mut exits) = frame.exits.take_if(|_| !stays) else { return false };
        if let Some(value) = value {
            let result = exits.result.get_or_insert_with(|| {
                let ty = self.type_name(&self.function().result);
                self.add_private("result", &ty)
            });
            self.line(format!("{result} = {value};"));
        }
        let index = exits.jumps.iter().position(|&known| known == jump).unwrap_or_else(|| {
            exits.jumps.push(jump);
            exits.jumps.len() - 1
        });
        self.line(format!("return {}i;", index + 1));
        self.body.frame.exits = Some(exits);
        true
    }

    fn outline(
        &mut self,
        code: Child<'_>,
        result: &Type,
        write: impl FnOnce(&mut Self),
    ) -> (Text, Exits) {
        let mut shared = Vec::new();
        let frame = self.aside(Frame { exits: Some(Exits::default()), ..Frame::default() }, |w| {
            for local in count_uses(code).into_keys() {
                if w.body.locals[local.index()].as_ref().is_some_and(|name| !name.is_private) {
                    shared.push((local, w.move_to_private(local)));
                }
            }
            write(w);
        });
        let name = self.module_name(&format!("{}_part", self.function().name));
        let signature = self.signature(&name, "", result);
        self.add_function(&signature, &frame.lines);

        self.body.frame.is_split = true;
        for (local, private) in &shared {
            self.line(format!("{private} = {};", self.local(*local)));
        }
        let value = self.perform(Text::call(&name, &[]), result);
        for (local, private) in &shared {
            if self.body.assigned[local.index()] {
                self.line(format!("{} = {private};", self.local(*local)));
            }
        }
        (value, frame.exits.unwrap_or_default())
    }
}

fn count_uses(code: Child<'_>) -> BTreeMap<LocalId, u32> {
    let mut uses = BTreeMap::new();
    code.walk(&mut |expr| {
        if let ExprKind::Local(local) = expr.kind {
            *uses.entry(local).or_default() += 1;
        }
    });
    uses
}

fn size(stmt: &Stmt) -> usize {
    let mut count = 0;
    Child::Body(slice::from_ref(stmt)).walk(&mut |_| count += 1);
    count
}
