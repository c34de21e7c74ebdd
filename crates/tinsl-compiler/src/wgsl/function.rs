//! Functions and calls.

use super::Writer;
use super::body::{Body, Frame};
use super::outline::LONGEST;
use super::stmt::jumps;
use super::text::{Reads, Text};
use crate::ir::{Child, Expr, ExprKind, Function, FunctionId, GlobalId, LocalId, Mode, Type};

/// The most parameters that WGSL promises to take. Further ones travel in private variables.
const MOST_PARAMETERS: usize = 255;

/// What callers need to know of a function.
#[derive(Clone)]
pub(super) struct Written {
    name: String,
    /// The private variables that stand for its surplus parameters.
    surplus: Vec<String>,
    reads_globals: bool,
    writes_globals: bool,
}

impl Writer<'_> {
    /// Writes a function after all that it calls, in an order that does not depend on their ids.
    pub(super) fn write_function(&mut self, id: FunctionId, name: Option<&str>) {
        let function = &self.effect.code.functions[id];
        let (callees, body) = self.survey(id);
        for callee in callees {
            if !self.module.functions.contains_key(&callee) {
                self.write_function(callee, None);
            }
        }

        let name = name.map_or_else(|| self.module.names.name(&function.name), str::to_owned);
        self.body = body;
        let (mut parameters, mut surplus) = (Vec::new(), Vec::new());
        let frame = self.aside(Frame::default(), |writer| {
            for (index, param) in function.params.iter().enumerate() {
                if index < MOST_PARAMETERS {
                    parameters.push(writer.parameter(param.local, param.mode));
                } else {
                    surplus.push(writer.move_to_private(param.local));
                }
            }
            writer.statements(&function.body);
            // WGSL must see for itself that every path returns.
            let may_seem_open = writer.body.frame.is_split || !function.body.iter().any(jumps);
            if function.result != Type::Void && may_seem_open {
                let result = writer.type_name(&function.result);
                writer.line(format!("return {result}();"));
            }
        });
        let signature = self.signature(&name, &parameters.join(", "), &function.result);
        self.add_function(&signature, &frame.lines);
        let Body { reads_globals, writes_globals, .. } = std::mem::take(&mut self.body);
        self.module.functions.insert(id, Written { name, surplus, reads_globals, writes_globals });
    }

    pub(super) fn signature(&mut self, name: &str, parameters: &str, result: &Type) -> String {
        match result {
            Type::Void => format!("{name}({parameters})"),
            _ => format!("{name}({parameters}) -> {}", self.type_name(result)),
        }
    }

    /// The functions that one calls, and the state in which to start writing it.
    fn survey(&self, id: FunctionId) -> (Vec<FunctionId>, Body) {
        let function = &self.effect.code.functions[id];
        let count = function.locals.len();
        let (mut callees, mut size) = (Vec::new(), 0);
        let (mut assigned, mut uses) = (vec![false; count], vec![0; count]);
        let mut store = |place: &Expr| {
            if let ExprKind::Local(local) = place.root().kind {
                assigned[local.index()] = true;
            }
        };
        Child::Body(&function.body).walk(&mut |expr| {
            size += 1;
            match &expr.kind {
                ExprKind::Local(local) => uses[local.index()] += 1,
                ExprKind::Assign { place, .. } | ExprKind::Step { place, .. } => store(place),
                ExprKind::Call(callee, arguments) => {
                    callees.push(*callee);
                    let params = self.effect.code.functions[*callee].params.iter().zip(arguments);
                    params
                        .filter(|(param, _)| param.mode != Mode::In)
                        .for_each(|(_, out)| store(out));
                }
                _ => {}
            }
        });
        let body = Body {
            function: Some(id),
            assigned,
            uses,
            is_long: size > LONGEST,
            locals: vec![None; count],
            stored_at: vec![0; count],
            ..Body::default()
        };
        (callees, body)
    }

    /// Declares a parameter. An `out` one is a pointer to a copy that the caller makes.
    fn parameter(&mut self, local: LocalId, mode: Mode) -> String {
        let ty = self.type_name(&self.function().locals[local].ty);
        let name = self.local_name(local);
        if mode != Mode::In {
            self.bind_local(local, format!("(*{name})"), false);
            return format!("{name}: ptr<function, {ty}>");
        }
        self.bind_local(local, name.clone(), false);
        if self.body.assigned[local.index()] {
            let incoming = self.temporary_name();
            self.line(format!("var {name} = {incoming};"));
            return format!("{incoming}: {ty}");
        }
        format!("{name}: {ty}")
    }

    /// Lets a new private variable stand for a local, until the scope ends.
    pub(super) fn move_to_private(&mut self, id: LocalId) -> String {
        let local = &self.function().locals[id];
        let ty = self.type_name(&local.ty);
        let name = self.add_private(&local.name, &ty);
        self.bind_local(id, name.clone(), true);
        name
    }

    pub(super) fn local_name(&mut self, local: LocalId) -> String {
        let wanted = &self.function().locals[local].name;
        self.body.names.name_avoiding(wanted, &self.module.names)
    }

    pub(super) fn global(&mut self, id: GlobalId) -> Text {
        self.body.reads_globals = true;
        if !self.module.globals.contains_key(&id) {
            let global = &self.effect.code.globals[id];
            let ty = self.type_name(&global.ty);
            let name = self.add_private(&global.name, &ty);
            self.module.globals.insert(id, name);
        }
        Text::variable(&self.module.globals[&id], Reads::Anything)
    }

    pub(super) fn call(&mut self, id: FunctionId, arguments: &[Expr]) -> Text {
        let function = &self.effect.code.functions[id];
        let callee = self.module.functions[&id].clone();
        self.body.reads_globals |= callee.reads_globals;

        let (mut pending, mut outputs) = (Vec::new(), Vec::new());
        for (index, (param, argument)) in function.params.iter().zip(arguments).enumerate() {
            let text = if param.mode == Mode::In {
                self.expression(argument)
            } else {
                let place = self.place(argument);
                let first = match param.mode {
                    Mode::InOut => place.load(),
                    _ => Text::call(&self.type_name(&argument.ty), &[]),
                };
                let copy = self.in_variable(&first);
                let (passed, result) = match index.checked_sub(MOST_PARAMETERS) {
                    None => (copy.prefixed("&"), copy),
                    Some(surplus) => (copy, Text::name(&callee.surplus[surplus])),
                };
                outputs.push((place, result));
                passed
            };
            pending.push(self.pending(text));
        }
        let mut texts = self.settle(pending);
        let surplus = texts.split_off(texts.len().min(MOST_PARAMETERS));
        for (name, value) in callee.surplus.iter().zip(&surplus) {
            self.line(format!("{name} = {value};"));
        }

        let mut call = Text { costly: true, ..Text::call(&callee.name, &texts) };
        if outputs.is_empty() && surplus.is_empty() && !callee.writes_globals {
            if callee.reads_globals {
                call.reads = Reads::Anything;
            }
            return call;
        }
        let result = self.perform(call, &function.result);
        if callee.writes_globals {
            self.note_store(None);
        }
        for (place, value) in outputs {
            self.store(&place, value);
        }
        result
    }

    /// Makes a call now, for its side effects.
    pub(super) fn perform(&mut self, call: Text, result: &Type) -> Text {
        if *result == Type::Void {
            self.line(format!("{call};"));
            return Text::name("");
        }
        let name = self.temporary_name();
        self.line(format!("let {name} = {call};"));
        Text::name(name)
    }
}

impl<'a> Writer<'a> {
    /// The function being written.
    pub(super) fn function(&self) -> &'a Function {
        &self.effect.code.functions[self.body.function.expect("statements are in a function")]
    }
}
