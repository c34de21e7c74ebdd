//! Statements. A tame function folds what it computes into a `hash`, so that any slip shows.

use super::scope::Generator;
use super::table::{Domain, Form, overloads};
use super::ty::{Kind, Ty};

/// Where a statement stands.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// The type that the function returns.
    pub result: &'a Ty,
    pub may_break: bool,
    pub may_continue: bool,
    /// How many more levels may open.
    pub depth: usize,
}

impl Generator {
    pub(crate) fn statements(&mut self, most: usize, context: Context<'_>) {
        for _ in 0..=self.below(most) {
            self.statement(context);
        }
    }

    fn statement(&mut self, context: Context<'_>) {
        let inner = Context { depth: context.depth.saturating_sub(1), ..context };
        match self.below(if context.depth == 0 { 8 } else { 15 }) {
            0..=2 => self.declaration(true),
            3..=5 => self.assignment(),
            6 => {
                let ty = self.any_type();
                let text = self.expression(&ty, 2);
                self.line(format!("{text};"));
            }
            7 => {
                let condition = self.expression(&Ty::BOOL, 2);
                let jump = self.jump(context);
                self.line(format!("if ({condition}) {jump}"));
            }
            8..=10 => self.branch(inner),
            11 | 12 => self.repeat(Context { may_break: true, may_continue: true, ..inner }),
            13 => self.switch(Context { may_break: true, ..inner }),
            _ => self.braces(inner),
        }
    }

    pub(crate) fn declaration(&mut self, in_function: bool) {
        let ty = self.any_type();
        let hidden = self.variables[self.shadowable.clone()].to_vec();
        let in_this_scope =
            |name: &String| self.variables[self.shadowable.end..].iter().any(|v| v.name == *name);
        let hidden: Vec<_> = hidden
            .into_iter()
            .map(|v| v.name)
            .filter(|name| !in_this_scope(name) && !name.starts_with("round"))
            .collect();
        let shadowed = if in_function && self.one_in(5) { self.try_pick(&hidden) } else { None };
        let name = shadowed.unwrap_or_else(|| self.name("v"));
        let (start, is_mutable) = match self.below(8) {
            0 => (format!("const {name} :="), false),
            1 => (format!("final {ty} {name} ="), false),
            2 | 3 => (format!("{name} :="), false),
            4 | 5 => (format!("mut {name} :="), in_function),
            _ => (format!("{ty} {name} ="), in_function),
        };
        let is_literal = start.starts_with("const") || self.one_in(6);
        let value = if is_literal { self.literal(&ty) } else { self.expression(&ty, 3) };
        self.line(format!("{start} {value};"));
        self.declare(&name, &ty, is_mutable);
        if in_function {
            self.digest(&name, &ty);
        }
    }

    fn assignment(&mut self) {
        let ty = self.any_type();
        let Some(place) = self.access(&ty, true) else { return self.declaration(true) };
        let is_usable = |name: &str, domain| {
            !["==", "!=", "&&", "||", "^^"].contains(&name)
                && (domain == Domain::Exact || !self.is_tame)
        };
        let compounds: Vec<_> = overloads()
            .iter()
            .filter(|o| o.form == Form::Infix && o.result == ty && o.params[0] == ty)
            .filter(|o| is_usable(o.name, o.domain))
            .collect();
        let (symbol, operand) = match self.try_pick(&compounds).filter(|_| self.rng.bool()) {
            Some(overload) => (overload.name, &overload.params[1]),
            None => ("", &ty),
        };
        let value = self.expression(operand, 3);
        self.line(format!("{place} {symbol}= {value};"));

        let name = place.split(['.', '[']).next().unwrap_or_default();
        let variable = self.visible().find(|variable| variable.name == name).cloned();
        if let Some(variable) = variable.filter(|_| self.is_tame) {
            self.rewrap(name, &variable.ty);
            self.digest(name, &variable.ty);
        }
    }

    fn rewrap(&mut self, place: &str, ty: &Ty) {
        match ty.kind() {
            Some(Kind::Float) => self.line(format!("{place} = wrap_{ty}({place});")),
            Some(_) => {}
            None => {
                ty.parts().iter().for_each(|(at, part)| self.rewrap(&format!("{place}{at}"), part))
            }
        }
    }

    /// Folds a value into `hash`: all of a vector, and two of the parts of anything larger.
    pub(crate) fn digest(&mut self, text: &str, ty: &Ty) {
        let Ty::Lanes(kind, size) = *ty else {
            for _ in 0..2 {
                let (selector, part) = self.pick(&ty.parts());
                self.digest(&format!("{text}{selector}"), &part);
            }
            return;
        };
        if self.is_tame {
            let scale = if kind == Kind::Float { " * 8." } else { "" };
            let padding = ", 0".repeat(4 - size);
            self.line(format!("hash = stir(hash, ivec4({text}{scale}{padding}));"));
        }
    }

    fn jump(&mut self, context: Context<'_>) -> String {
        match self.below(5) {
            0 | 1 if context.may_break => "break;".to_owned(),
            2 | 3 if context.may_continue => "continue;".to_owned(),
            _ => self.return_statement(context.result),
        }
    }

    pub(crate) fn return_statement(&mut self, result: &Ty) -> String {
        if self.is_tame && *result == Ty::VEC4 {
            return "return paint(hash);".to_owned();
        }
        let value = self.expression(result, 2);
        if self.is_tame {
            let other = self.expression(result, 1);
            return format!("return hash % 3u == 0u ? {other} : {value};");
        }
        format!("return {value};")
    }

    fn braces(&mut self, context: Context<'_>) {
        self.line("{");
        self.scoped(|this| {
            this.shadowable.end = this.variables.len();
            this.body(context);
        });
        self.line("}");
    }

    fn body(&mut self, context: Context<'_>) {
        if self.is_tame {
            let mark = self.below(1000);
            self.line(format!("hash += {mark}u;"));
        }
        self.statements(2, context);
        if self.one_in(8) {
            let jump = self.jump(context);
            self.line(jump);
        }
    }

    fn branch(&mut self, context: Context<'_>) {
        let arms = self.pick(&[1, 1, 1, 2, 3, 6]);
        let context = if arms > 2 { Context { depth: 0, ..context } } else { context };
        for arm in 0..arms {
            let condition = self.expression(&Ty::BOOL, 2);
            self.line(format!("{}if ({condition})", if arm > 0 { "else " } else { "" }));
            self.braces(context);
        }
        if self.rng.bool() {
            self.line("else");
            self.braces(context);
        }
    }

    fn repeat(&mut self, context: Context<'_>) {
        let (round, count) = (self.plain_name("round"), self.below(4));
        let extra = match self.below(3) {
            0 => format!(" && {}", self.expression(&Ty::BOOL, 2)),
            _ => String::new(),
        };
        let test = format!("{round}++ < {count}{extra}");
        let (start, end) = match self.below(if self.is_tame { 5 } else { 7 }) {
            0 => (
                format!("for (int {round} = 0; {round} < {count}{extra}; {round}++) {{"),
                "}".into(),
            ),
            1 => {
                (format!("for (mut {round} := {count}; {round} > 0; {round} -= 1) {{"), "}".into())
            }
            2 => (format!("int {round} = 0;\nwhile ({test}) {{"), "}".into()),
            3 => (format!("int {round} = 0;\ndo {{"), format!("}} while ({test});")),
            4 => (format!("int {round} = 0;\nfor (;;) {{\nif (!({test})) break;"), "}".into()),
            5 => (format!("for (int {round} = 0;;) {{"), "}".into()),
            _ => (format!("int {round} = 0;\ndo {{"), "} while (true);".into()),
        };
        self.line(start);
        self.rounds *= 3;
        self.scoped(|this| {
            this.shadowable.end = this.variables.len();
            this.declare(&round, &Ty::INT, false);
            this.body(context);
        });
        self.rounds /= 3;
        self.line(end);
    }

    fn switch(&mut self, context: Context<'_>) {
        let (ty, suffix) = self.pick(&[(Ty::INT, ""), (Ty::UINT, "u")]);
        let selector = self.expression(&ty, 2);
        self.line(format!("switch ({selector} % 5{suffix}) {{"));
        let mut labels: Vec<_> = (0..5).map(|number| format!("case {number}{suffix}:")).collect();
        labels.push("default:".to_owned());
        self.rng.shuffle(&mut labels);
        labels.truncate(1 + self.below(5));
        while let Some(label) = labels.pop() {
            self.line(label);
            if labels.is_empty() || !self.one_in(4) {
                self.braces(Context { depth: context.depth.min(1), ..context });
                if !self.one_in(3) {
                    self.line("break;");
                }
            }
        }
        self.line("}");
    }
}
