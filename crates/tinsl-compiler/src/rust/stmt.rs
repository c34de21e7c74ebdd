//! Functions and statements.

use super::value::list;
use super::{Writer, identifier};
use crate::ir::{Case, Expr, FunctionId, LocalId, Mode, Stmt};

/// The function being written.
pub(super) struct Frame {
    function: FunctionId,
    break_to: String,
    continue_to: String,
}

impl Frame {
    pub fn new(function: FunctionId) -> Self {
        Self { function, break_to: String::new(), continue_to: String::new() }
    }
}

impl Writer<'_> {
    /// A function with `out` parameters takes them by value, and returns them after its result.
    pub(super) fn function(&mut self, id: FunctionId) {
        let function = &self.effect.code.functions[id];
        self.frame = Frame::new(id);
        let (mut params, mut results) = (String::new(), vec![self.type_name(&function.result)]);
        for param in &function.params {
            let ty = self.type_name(&function.locals[param.local].ty);
            params += &format!("{}: {ty}, ", self.binding(param.local));
            if param.mode != Mode::In {
                results.push(ty);
            }
        }
        let mut body = self.statements(&function.body);
        if !matches!(function.body.last(), Some(Stmt::Return(_))) {
            // Every path has returned a value by now, but rustc may not see that.
            let zero = self.zero(&function.result);
            body += &self.results(zero);
        }
        let (name, result) = (self.function_name(id), tuple(results));
        self.items +=
            &format!("fn {name}({params}cx: &mut Context<'_>) -> {result} {{\n{body}}}\n");
    }

    pub(super) fn local_name(&self, id: LocalId) -> String {
        identifier(
            'v',
            id.index(),
            &self.effect.code.functions[self.frame.function].locals[id].name,
        )
    }

    fn binding(&self, id: LocalId) -> String {
        let changes = self.effect.code.functions[self.frame.function].locals[id].assigned;
        format!("{}{}", if changes { "mut " } else { "" }, self.local_name(id))
    }

    fn results(&self, value: String) -> String {
        let params = self.effect.code.functions[self.frame.function].params.iter();
        let copied = params.filter(|param| param.mode != Mode::In);
        tuple(std::iter::once(value).chain(copied.map(|p| self.local_name(p.local))).collect())
    }

    pub(super) fn statements(&mut self, body: &[Stmt]) -> String {
        body.iter().map(|stmt| self.statement(stmt) + "\n").collect()
    }

    fn statement(&mut self, stmt: &Stmt) -> String {
        match stmt {
            Stmt::Declare(id, value) => {
                let (ty, value) = (self.type_name(&value.ty), self.expr(value));
                format!("let {}: {ty} = {value};", self.binding(*id))
            }
            Stmt::Evaluate(expr) => format!("{};", self.expr(expr)),
            Stmt::If { arms, otherwise } => self.branch(arms, otherwise),
            Stmt::Loop { condition, tests_after, body, step } => {
                self.repeat(condition.as_ref(), *tests_after, body, step.as_ref())
            }
            Stmt::Switch(selector, cases) => self.switch(selector, cases),
            Stmt::Block(body) => format!("{{\n{}}}", self.statements(body)),
            Stmt::Break => format!("break {};", self.frame.break_to),
            Stmt::Continue => format!("break {};", self.frame.continue_to),
            Stmt::Return(value) => {
                let value =
                    value.as_ref().map_or_else(|| "()".to_owned(), |value| self.expr(value));
                format!("return {};", self.results(value))
            }
        }
    }

    fn branch(&mut self, arms: &[(Expr, Vec<Stmt>)], otherwise: &[Stmt]) -> String {
        let otherwise = self.statements(otherwise);
        if let [(condition, body)] = arms {
            let (condition, body) = (self.expr(condition), self.statements(body));
            return format!("if {condition} {{\n{body}}} else {{\n{otherwise}}}");
        }
        // To rustc, a chain of `else if` is as deep as it is long.
        let label = self.fresh("'done");
        let mut text = format!("{label}: {{\n");
        for (condition, body) in arms {
            let (condition, body) = (self.expr(condition), self.statements(body));
            text += &format!("if {condition} {{\n{body}break {label};\n}}\n");
        }
        text + &otherwise + "}"
    }

    fn repeat(
        &mut self,
        condition: Option<&Expr>,
        tests_after: bool,
        body: &[Stmt],
        step: Option<&Expr>,
    ) -> String {
        let (whole, round) = (self.fresh("'all"), self.fresh("'round"));
        let test = condition.map(|test| format!("if !{} {{ break {whole}; }}\n", self.expr(test)));
        let step = step.map(|step| self.expr(step) + ";\n").unwrap_or_default();
        let outer_break = std::mem::replace(&mut self.frame.break_to, whole.clone());
        let outer_continue = std::mem::replace(&mut self.frame.continue_to, round.clone());
        let body = self.statements(body);
        (self.frame.break_to, self.frame.continue_to) = (outer_break, outer_continue);
        let test = test.unwrap_or_default();
        let (before, after) = if tests_after { ("", &*test) } else { (&*test, "") };
        format!("{whole}: loop {{\n{before}{round}: {{\n{body}}}\n{step}{after}}}")
    }

    /// Finds the first case to run, and then runs every case from there on.
    fn switch(&mut self, selector: &Expr, cases: &[Case]) -> String {
        let (label, first) = (self.fresh("'switch"), self.fresh("case"));
        let selector = self.expr(selector);
        let outer = std::mem::replace(&mut self.frame.break_to, label.clone());
        let (mut arms, mut bodies, mut default) = (String::new(), String::new(), cases.len());
        for (index, case) in cases.iter().enumerate() {
            for label in &case.labels {
                match label {
                    Some(bits) => arms += &format!("{bits} => {index}, "),
                    None => default = index,
                }
            }
            bodies +=
                &format!("if {first} < {} {{\n{}}}\n", index + 1, self.statements(&case.body));
        }
        self.frame.break_to = outer;
        format!(
            "{label}: {{\n\
             let {first}: u32 = match m::Word::to_word({selector}) {{ {arms}_ => {default} }};\n\
             {bodies}}}"
        )
    }
}

/// One item stands alone.
fn tuple(mut items: Vec<String>) -> String {
    if items.len() == 1 { items.remove(0) } else { format!("({})", list(items)) }
}
