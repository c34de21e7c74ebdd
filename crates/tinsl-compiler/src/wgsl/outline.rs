//! Moves deeply nested code into functions of its own.
//!
//! Browsers count two or three levels for each `if`, loop or `switch` and stop at 127, and naga
//! recurses on its caller's stack. Nothing in a shader is recursive, so the locals that the moved
//! code shares with its surroundings can travel in private variables.

use std::collections::BTreeSet;

use super::Writer;
use super::body::Frame;
use super::stmt::Jump;
use super::text::Text;
use crate::ir::{Child, Expr, LocalId, Stmt, Type};

/// The braces that may be open where a branch or loop begins.
const DEEPEST: usize = 12;

/// The ways in which control leaves a moved statement, other than through its end.
#[derive(Default)]
pub(super) struct Exits {
    /// The function returns a jump's position here plus one, or 0.
    jumps: Vec<Jump>,
    /// The private variable that carries a returned value.
    result: Option<String>,
}

impl Writer<'_> {
    pub(super) fn is_too_deep(&self) -> bool {
        self.body.frame.depth > DEEPEST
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

    pub(super) fn outline_statement(&mut self, stmt: &Stmt) {
        let write = |writer: &mut Self| {
            writer.statement(stmt);
            writer.line("return 0i;");
        };
        let (code, exits) =
            self.outline(Child::Body(std::slice::from_ref(stmt)), &Type::INT, write);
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
            for local in w.locals_in_scope(code) {
                shared.push((local, w.move_to_private(local)));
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

    /// The locals that `code` uses and that are declared outside it.
    fn locals_in_scope(&self, code: Child<'_>) -> BTreeSet<LocalId> {
        let mut locals = BTreeSet::new();
        code.walk(&mut |expr| {
            if let crate::ir::ExprKind::Local(local) = expr.kind
                && self.body.locals[local.index()].is_some()
            {
                locals.insert(local);
            }
        });
        locals
    }
}
