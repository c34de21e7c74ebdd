//! Render blocks and procedures.

use super::arguments::Callee;
use super::program::{Block, Procedure, Stage, Uses};
use super::scope::{Binding, Entry};
use super::suggest::Wanted;
use super::types::Expectation;
use super::{Checker, broken, facts};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Builtin, Child, Expr, ExprKind, Type, Unbound};
use crate::limits;
use crate::source::Span;
use crate::syntax::ast::{self, StageKind};

impl Checker<'_> {
    pub(super) fn procedure(&mut self, syntax: &ast::Procedure, item: &ast::Item) {
        self.known(&item.attributes.list, &[], "a procedure");
        self.declare(&syntax.name, item.public.is_some(), Binding::Unfinished);
        let mut params = self.parameters(&syntax.params);
        let mut body = self.fresh_body();
        (body.is_procedure, body.uses) = (true, vec![Uses::default(); params.len()]);
        let (stages, body) = self.within(body, |checker| {
            for (index, (param, written)) in params.iter().zip(&syntax.params).enumerate() {
                checker.declare_local(
                    &written.name,
                    Binding::Argument(index as u32, param.ty.clone(), param.tags),
                );
            }
            let stages = checker.stages(&syntax.body);
            checker.settle_uses(&mut params);
            stages
        });
        let (size, depth) = self.measure(&stages);
        let name = syntax.name.text.to_string();
        let procedure = Procedure {
            name,
            params: params.into(),
            locals: body.locals,
            body: stages,
            ends_pass: body.pass > 0,
            size,
            depth,
        };
        let id = self.program.procedures.add(procedure);
        self.declare(&syntax.name, item.public.is_some(), Binding::Procedure(id));
    }

    /// How many operations these stages expand to, and how deep they go.
    fn measure(&self, stages: &[Stage]) -> (u64, usize) {
        let block = |block: &Block| {
            let (size, depth) = self.measure(&block.body);
            (size.saturating_add(1 + block.region.as_ref().map_or(0, facts::size)), depth + 1)
        };
        let one = |stage: &Stage| match stage {
            Stage::Value(expr) | Stage::Declare(_, expr) => (facts::size(expr), 0),
            Stage::Refresh(_) => (1, 0),
            Stage::Call { procedure, arguments, .. } => {
                let callee = &self.program.procedures[*procedure];
                (
                    callee.size.saturating_add(1 + arguments.iter().map(facts::size).sum::<u64>()),
                    callee.depth + 1,
                )
            }
            Stage::Block(inner) => block(inner),
            Stage::If(arms, otherwise) => {
                let all = arms.iter().map(|(_, arm)| arm).chain(otherwise.as_deref()).map(block);
                all.fold((0, 0), |most, (size, depth)| (size.max(most.0), depth.max(most.1)))
            }
        };
        stages
            .iter()
            .map(one)
            .fold((0, 0), |total, (size, depth)| (size.saturating_add(total.0), depth.max(total.1)))
    }

    fn stages(&mut self, syntax: &[ast::Stage]) -> Vec<Stage> {
        let mut stages = Vec::with_capacity(syntax.len());
        for stage in syntax {
            self.allow(&stage.attributes.list, stage.span);
            self.stage(&stage.kind, &stage.attributes, stage.span, &mut stages);
        }
        stages
    }

    fn end_pass(&mut self, span: Span) {
        self.body.pass += 1;
        self.body.pass_ends.push(span);
    }

    pub(super) fn stage(
        &mut self,
        kind: &StageKind,
        attributes: &ast::Attributes,
        span: Span,
        out: &mut Vec<Stage>,
    ) {
        if !matches!(kind, StageKind::Texture(_)) {
            self.known(&attributes.list, &[], "a statement or block");
        }
        match kind {
            StageKind::Value(value) => out.push(Stage::Value(self.pass_value(value))),
            StageKind::Declare(declaration) => {
                out.extend(
                    self.local_variables(declaration)
                        .into_iter()
                        .map(|(id, value)| Stage::Declare(id, value)),
                );
            }
            StageKind::Texture(name) => {
                if let Some((name, binding)) = self.declare_texture(name, attributes) {
                    self.declare_local(&name, binding);
                }
            }
            StageKind::Refresh => {
                self.end_pass(span);
                out.push(Stage::Refresh(span));
            }
            StageKind::Call(path, arguments) => {
                out.extend(self.call_procedure(path, arguments, span))
            }
            StageKind::Block(block) => out.push(Stage::Block(Box::new(self.block(block)))),
            StageKind::If(arms, otherwise) => {
                let mut checked = Vec::new();
                for (condition, block) in arms {
                    let condition = self.condition(condition);
                    checked.push((self.require_static(condition, None), self.block(block)));
                }
                out.push(Stage::If(
                    checked,
                    otherwise.as_ref().map(|block| Box::new(self.block(block))),
                ));
            }
        }
    }

    fn pass_value(&mut self, syntax: &ast::Expr) -> Expr {
        if let ast::ExprKind::Assign { op_span, .. } = syntax.kind {
            let error =
                Diagnostic::new(Code::MisplacedStatement, op_span, "a render block cannot assign");
            return self
                .fail(error.help("declare a new name with `:=`, or move this into a function"));
        }
        let value = self.expr(syntax);
        let tags = self.frag_tags();
        self.fit(value, &Type::VEC4, tags, &Expectation::Pass)
    }

    fn block(&mut self, syntax: &ast::Block) -> Block {
        self.end_pass(syntax.span);
        let mut texture = |syntax: &Option<ast::Expr>, is_written| {
            let operand = self.operand(syntax.as_ref()?);
            Some(self.texture(operand, is_written, None))
        };
        let (input, output) = (texture(&syntax.input, false), texture(&syntax.output, true));
        let count = syntax.count.as_ref().map(|count| {
            let operand = self.operand(count);
            self.count(operand, None)
        });
        let region = syntax.region.as_ref().map(|region| self.region(region));
        let ordinal = if syntax.once || region.is_some() { self.next_ordinal("") } else { 0 };
        let body = self.scoped(|checker| checker.stages(&syntax.body));
        self.end_pass(syntax.span);
        Block { input, output, count, once: syntax.once, region, ordinal, body, span: syntax.span }
    }

    fn region(&mut self, syntax: &ast::Expr) -> Expr {
        let region = self.expr(syntax);
        if matches!(region.ty, Type::VEC4 | Type::FLOAT | Type::Error) {
            return region;
        }
        let message = format!("a region must be `vec4` or `float`, but this is `{}`", region.ty);
        let help =
            "write a rectangle as `vec4(x, y, width, height)`, or a mask as a `float` from 0 to 1";
        self.fail(Diagnostic::new(Code::TypeMismatch, region.span, message).help(help))
    }

    fn next_ordinal(&mut self, name: &str) -> u32 {
        let count = self.body.ordinals.entry(name.to_owned()).or_default();
        *count += 1;
        *count - 1
    }

    fn call_procedure(
        &mut self,
        path: &ast::Path,
        arguments: &[ast::Argument],
        span: Span,
    ) -> Option<Stage> {
        // A variable cannot be called, so it hides no procedure.
        let entry = match path.plain() {
            Some(name) => self.lookup_item(name).or_else(|| self.lookup(name)),
            None => Some(self.qualified(path)),
        };
        let Some(Entry { binding: Binding::Procedure(id), span: declared, .. }) = entry else {
            self.not_a_procedure(path, entry);
            self.abandon_call(arguments, span);
            return None;
        };
        let procedure = &self.program.procedures[id];
        let (params, ends_pass, size, depth) =
            (procedure.params.clone(), procedure.ends_pass, procedure.size, procedure.depth);
        let operands = self.operands(arguments);
        let callee = Callee { name: &path.name.text, declared, span };
        let names: Vec<_> =
            params.iter().map(|param| (&*param.name, param.default.is_some())).collect();
        let order = self.match_arguments(&callee, &names, arguments);
        if order.is_none() {
            operands.iter().for_each(|operand| self.forget_use(&operand.expr));
        }
        let mut arguments = self.bind(&callee, &params, &order?, arguments, operands)?;
        for (param, argument) in params.iter().zip(&mut arguments) {
            if let Some(later) = param.uses.later_pass {
                *argument = self.outlive_pass(argument.clone(), later);
            }
        }
        if ends_pass {
            self.end_pass(span);
        }
        let message = if size > limits::EXPANDED_SIZE {
            format!("`{path}` expands to more than {} operations", limits::EXPANDED_SIZE)
        } else if depth >= limits::EXPANDED_NESTING {
            format!(
                "blocks and calls are nested more than {} deep through `{path}`",
                limits::EXPANDED_NESTING
            )
        } else {
            return Some(Stage::Call {
                procedure: id,
                arguments,
                ordinal: self.next_ordinal(&path.name.text),
                span,
            });
        };
        if !std::mem::replace(&mut self.expansion_refused, true) {
            self.report(Diagnostic::new(Code::Limit, span, message).help(
                "each call is expanded on its own; repeat work with `loop` or `for` instead",
            ));
        }
        None
    }

    /// Checks an argument that the procedure evaluates at `later`, after the caller's pass has ended.
    fn outlive_pass(&mut self, argument: Expr, later: Span) -> Expr {
        Child::Expr(&argument).walk(&mut |part| {
            if let ExprKind::Unbound(Unbound::Argument(index), _) = part.kind {
                self.body.uses[index as usize].later_pass.get_or_insert(later);
            }
        });
        let Some((local, span)) = self.outer_local(&argument) else { return argument };
        let message = format!(
            "`{}` belongs to this pass, but the procedure needs it in a later one",
            self.body.locals[local].name
        );
        let error =
            Diagnostic::new(Code::ExpiredLocal, span, message).label(later, "it is needed here");
        self.report(error.help("pass the expression itself, or name it with `def`"));
        broken(span)
    }

    fn not_a_procedure(&mut self, path: &ast::Path, entry: Option<Entry>) {
        let error = |what: &str| {
            Diagnostic::new(
                Code::WrongKind,
                path.span(),
                format!("`{path}` is {what}, not a procedure"),
            )
        };
        let without_at = format!("call it without `@`: `{path}(...)`");
        match entry {
            None if Builtin::named(&path.name.text).is_some() => {
                self.report(error("a function").help(without_at))
            }
            None => self.unknown(&path.name, Wanted::Procedure),
            Some(Entry { binding: Binding::Broken, .. }) => {}
            Some(Entry { binding: Binding::Unfinished, span, .. }) => {
                self.recursion(&path.name, span)
            }
            Some(Entry { binding, span, .. }) => {
                let help = matches!(binding, Binding::Function(_)).then_some(without_at);
                self.report(
                    error(binding.describe()).label(span, "declared here").maybe_help(help),
                );
            }
        }
    }
}
