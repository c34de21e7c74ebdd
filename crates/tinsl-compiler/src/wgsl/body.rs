//! The function being written: its lines, its variables, and the order of its side effects.

use std::mem;

use super::Writer;
use super::names::Namer;
use super::outline::Exits;
use super::text::{Reads, Text};
use crate::ir::{Expr, FunctionId, LocalId};

#[derive(Default)]
pub(super) struct Body {
    pub function: Option<FunctionId>,
    pub names: Namer,
    /// Whether anything stores to each local.
    pub assigned: Vec<bool>,
    /// How often each local is mentioned.
    pub uses: Vec<u32>,
    /// Whether it may have to be written in parts.
    pub is_long: bool,
    /// What each local in scope is called.
    pub locals: Vec<Option<LocalName>>,
    /// The locals declared in open scopes, each with the name that it had before.
    pub declared: Vec<(LocalId, Option<LocalName>)>,
    pub temporaries: u32,
    /// Counts stores, to tell whether one came between two points.
    pub clock: u32,
    /// The clock at the last store to each local.
    pub stored_at: Vec<u32>,
    pub reads_globals: bool,
    pub writes_globals: bool,
    pub frame: Frame,
}

#[derive(Clone)]
pub(super) struct LocalName {
    pub code: String,
    /// Whether it is a private variable, which every part of the function can reach.
    pub is_private: bool,
}

/// The WGSL function being written, which may be only a part of an IR function.
#[derive(Default)]
pub(super) struct Frame {
    pub lines: Vec<Line>,
    /// Open braces.
    pub depth: usize,
    /// Open loops.
    pub loops: u32,
    /// Open loops and switches.
    pub breakables: u32,
    /// Whether some of it has moved to other functions.
    pub is_split: bool,
    /// For such a part, how control leaves it.
    pub exits: Option<Exits>,
}

pub(super) struct Line {
    pub depth: usize,
    pub code: String,
}

/// An operand, and the point at which it was evaluated.
pub(super) struct Pending {
    text: Text,
    line: usize,
    clock: u32,
}

impl Writer<'_> {
    pub(super) fn line(&mut self, code: impl Into<String>) {
        let frame = &mut self.body.frame;
        frame.lines.push(Line { depth: frame.depth, code: code.into() });
    }

    /// Writes one level deeper, in a scope of its own.
    pub(super) fn indented<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> R {
        let scope = self.body.declared.len();
        self.body.frame.depth += 1;
        let result = write(self);
        self.body.frame.depth -= 1;
        while self.body.declared.len() > scope
            && let Some((local, earlier)) = self.body.declared.pop()
        {
            self.body.locals[local.index()] = earlier;
        }
        result
    }

    /// Writes `heading { ... }`.
    pub(super) fn braced(&mut self, heading: &str, write: impl FnOnce(&mut Self)) {
        self.line(format!("{heading} {{"));
        self.indented(write);
        self.line("}");
    }

    /// Like [`Self::indented`], but hands the lines back for the caller to place.
    pub(super) fn captured<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> (Vec<Line>, R) {
        let outer = mem::take(&mut self.body.frame.lines);
        let result = self.indented(write);
        (mem::replace(&mut self.body.frame.lines, outer), result)
    }

    pub(super) fn append(&mut self, mut lines: Vec<Line>) {
        self.body.frame.lines.append(&mut lines);
    }

    /// Writes a function of its own, in the middle of writing another.
    pub(super) fn aside(&mut self, frame: Frame, write: impl FnOnce(&mut Self)) -> Frame {
        let outer = mem::replace(&mut self.body.frame, frame);
        self.indented(write);
        mem::replace(&mut self.body.frame, outer)
    }

    /// Adds `fn signature { lines }` to the module.
    pub(super) fn add_function(&mut self, signature: &str, lines: &[Line]) {
        let text = &mut self.module.function_text;
        text.extend(["\nfn ", signature, " {\n"]);
        for line in lines {
            for _ in 0..line.depth {
                text.push_str("  ");
            }
            text.push_str(&line.code);
            text.push('\n');
        }
        text.push_str("}\n");
    }

    /// Adds a private variable named like `wanted` to the module.
    pub(super) fn add_private(&mut self, wanted: &str, ty: &str) -> String {
        let name = self.module_name(wanted);
        self.module.variable_text.extend(["var<private> ", &name, ": ", ty, ";\n"]);
        name
    }

    /// A name at module scope that no local of this function hides.
    pub(super) fn module_name(&mut self, wanted: &str) -> String {
        self.module.names.name_avoiding(wanted, &self.body.names)
    }

    pub(super) fn bind_local(&mut self, local: LocalId, code: String, is_private: bool) {
        let earlier = self.body.locals[local.index()].replace(LocalName { code, is_private });
        self.body.declared.push((local, earlier));
    }

    pub(super) fn local(&self, local: LocalId) -> Text {
        let is_assigned = self.body.assigned[local.index()];
        let name =
            self.body.locals[local.index()].as_ref().map_or("tinsl_undeclared", |it| &it.code);
        Text::variable(name, if is_assigned { Reads::Only(local) } else { Reads::Nothing })
    }

    pub(super) fn temporary_name(&mut self) -> String {
        self.body.temporaries += 1;
        format!("_{}", self.body.temporaries)
    }

    /// Copies a value to a `var`, which also hides a constant from WGSL's evaluator.
    pub(super) fn in_variable(&mut self, value: &Text) -> Text {
        let name = self.temporary_name();
        self.line(format!("var {name} = {value};"));
        Text::name(name)
    }

    /// Evaluates now, so that later stores do not change the value.
    pub(super) fn snapshot(&mut self, value: Text) -> Text {
        if value.constant.is_some() || (value.depth == 0 && value.reads == Reads::Nothing) {
            return value;
        }
        let name = self.temporary_name();
        self.line(format!("let {name} = {value};"));
        Text::name(name)
    }

    /// Makes a value cheap to mention several times.
    pub(super) fn shared(&mut self, value: Text) -> Text {
        if value.depth == 0 { value } else { self.snapshot(value) }
    }

    /// Notes a store to a local, or else to some global.
    pub(super) fn note_store(&mut self, local: Option<LocalId>) {
        self.body.clock += 1;
        match local {
            Some(local) => self.body.stored_at[local.index()] = self.body.clock,
            None => self.body.writes_globals = true,
        }
    }

    pub(super) fn pending(&self, text: Text) -> Pending {
        Pending { text, line: self.body.frame.lines.len(), clock: self.body.clock }
    }

    /// Gives each operand the value that it had when it was evaluated, whatever later ones stored.
    pub(super) fn settle(&mut self, operands: Vec<Pending>) -> Vec<Text> {
        let mut texts = Vec::with_capacity(operands.len());
        let mut inserted = 0;
        for Pending { text, line, clock } in operands {
            let is_stale = match text.reads {
                Reads::Nothing => false,
                Reads::Only(local) => self.body.stored_at[local.index()] > clock,
                Reads::Anything => self.body.clock > clock,
            };
            if is_stale {
                let name = self.temporary_name();
                let frame = &mut self.body.frame;
                let code = format!("let {name} = {text};");
                frame.lines.insert(line + inserted, Line { depth: frame.depth, code });
                inserted += 1;
                texts.push(Text::name(name));
            } else {
                texts.push(text);
            }
        }
        texts
    }

    /// Evaluates the operands of one operation from left to right. Not all of them are constant.
    pub(super) fn operands<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Text> {
        let mut pending = Vec::new();
        for expr in exprs {
            let text = self.expression(expr);
            pending.push(self.pending(text));
        }
        let mut texts = self.settle(pending);
        if texts.iter().all(|text| text.constant.is_some())
            && let Some(first) = texts.first_mut()
        {
            *first = self.in_variable(first);
        }
        texts
    }

    /// Evaluates the only operand of an operation. It is not constant.
    pub(super) fn operand(&mut self, expr: &Expr) -> Text {
        let text = self.expression(expr);
        if text.constant.is_some() { self.in_variable(&text) } else { text }
    }
}
