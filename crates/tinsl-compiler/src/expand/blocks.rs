//! Walks blocks and procedure calls, and gathers their expressions into passes.

use std::collections::{HashMap, HashSet};

use super::Expander;
use super::lower::{Home, Scope, View};
use super::textures::IMAGE;
use crate::arena::Arena;
use crate::check::{Block, Procedure, Stage};
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::{Count, Node, Pass, TextureId};
use crate::ir::{Expr, ExprKind, Function, FunctionId, Local, LocalId, Stmt, Type};
use crate::limits;
use crate::source::Span;

type Expanded = Result<(), Diagnostic>;

/// A call of a procedure, or the root.
pub struct Frame<'a> {
    pub procedure: &'a Procedure,
    pub arguments: &'a [Expr],
    /// Tells this call from earlier ones at the same depth.
    pub serial: usize,
    /// `outer/inner/`, to name what is private to this call.
    pub path: String,
    pub call: Span,
    /// The IN and OUT of the block that the call stands in.
    pub input: TextureId,
    pub output: TextureId,
    /// What each variable has become in the open pass.
    pub locals: HashMap<LocalId, Expr>,
}

/// The pass that expressions are being added to.
#[derive(Default)]
pub struct OpenPass {
    pub locals: Arena<Local>,
    pub body: Vec<Stmt>,
    pub expressions: Vec<(LocalId, Span)>,
    /// Arguments by call and index. One that reads `prev` holds for a certain number of expressions.
    pub arguments: HashMap<(usize, u32), (Expr, Option<usize>)>,
    pub prev_reads: usize,
    /// The expressions that `prev` has read, or that do more than give a value.
    pub read_values: HashSet<LocalId>,
    /// The first use of the block's IN texture by that role, and not by its number.
    pub input_read: Option<Span>,
    /// The calls that led to the last expression.
    pub calls: Vec<Span>,
    /// The `refresh` just before it, if that ended a pass.
    pub refresh: Option<Span>,
}

impl OpenPass {
    /// Computes a value now, and gives the variable that holds it.
    pub fn keep(&mut self, name: String, value: Expr) -> Expr {
        let id = self.locals.add(Local { name, ty: value.ty.clone(), assigned: false });
        let local = Expr::new(ExprKind::Local(id), value.ty.clone(), value.span);
        self.body.push(Stmt::Declare(id, value));
        local
    }
}

#[derive(Default)]
pub struct Tally {
    pub passes: usize,
    pub all_passes: usize,
    pub draws: u64,
    pub calls: usize,
    pub last_pass: Option<Span>,
}

/// The block around the statements being expanded.
#[derive(Clone)]
pub struct Setting {
    pub input: TextureId,
    pub output: TextureId,
    /// The functions that give the enclosing rectangles.
    pub regions: Vec<FunctionId>,
    /// How often it runs in a frame at most, and the count that last raised that.
    pub rounds: (u64, Option<Span>),
}

impl<'a> Expander<'a> {
    /// Expands the top-level blocks, and returns the OUT of the last.
    pub(super) fn root(&mut self, nodes: &mut Vec<Node>) -> Result<TextureId, Diagnostic> {
        let setting =
            Setting { input: IMAGE, output: IMAGE, regions: Vec::new(), rounds: (1, None) };
        let root = &self.program.root;
        self.frames.clear();
        self.enter(root, &[], String::new(), Span::START, &setting);
        self.stages(&root.body, &setting, nodes)?;
        let output = match root.body.last() {
            Some(Stage::Block(block)) => {
                block.output.as_ref().and_then(|output| self.texture(output, 0, true))
            }
            _ => None,
        };
        Ok(output.unwrap_or(IMAGE))
    }

    fn enter(
        &mut self,
        procedure: &'a Procedure,
        arguments: &'a [Expr],
        path: String,
        call: Span,
        setting: &Setting,
    ) {
        self.tally.calls += 1;
        let (serial, input, output) = (self.tally.calls, setting.input, setting.output);
        self.frames.push(Frame {
            procedure,
            arguments,
            serial,
            path,
            call,
            input,
            output,
            locals: HashMap::new(),
        });
    }

    pub(super) fn calls(&self) -> Vec<Span> {
        self.frames[1..].iter().map(|frame| frame.call).collect()
    }

    pub(super) fn scope(&self, setting: &Setting) -> Scope {
        let view = View { is_clamped: !setting.regions.is_empty(), ..View::plain(setting.input) };
        Scope { view, home: Home::Pass(self.frames.len() - 1), inlines: false }
    }

    fn stages(
        &mut self,
        stages: &'a [Stage],
        setting: &Setting,
        nodes: &mut Vec<Node>,
    ) -> Expanded {
        stages.iter().try_for_each(|stage| self.stage(stage, setting, nodes))
    }

    fn stage(&mut self, stage: &'a Stage, setting: &Setting, nodes: &mut Vec<Node>) -> Expanded {
        self.work += 1;
        match stage {
            Stage::Value(written) => {
                let mut value = written.clone();
                self.lower(&mut value, &mut self.scope(setting));
                let has_effects = !self.is_repeatable(&value);
                if let ExprKind::Local(local) = self.pass.keep("color".to_owned(), value).kind {
                    self.pass.read_values.extend(has_effects.then_some(local));
                    self.pass.expressions.push((local, written.span));
                }
                self.pass.calls = self.calls();
                self.check_work(written.span)
            }
            Stage::Declare(id, value) => {
                let mut body = vec![Stmt::Declare(*id, value.clone())];
                self.lower_body(&mut body, &mut self.scope(setting));
                self.pass.body.extend(body);
                self.check_work(value.span)
            }
            Stage::Refresh(span) => {
                let refresh =
                    if self.pass.expressions.is_empty() { self.pass.refresh } else { Some(*span) };
                self.end_pass(setting, nodes)?;
                self.pass.refresh = refresh;
                Ok(())
            }
            Stage::Call { procedure, arguments, ordinal, span } => {
                let procedure = &self.program.procedures[*procedure];
                self.enter(
                    procedure,
                    arguments,
                    self.unique_name(&procedure.name, *ordinal) + "/",
                    *span,
                    setting,
                );
                self.stages(&procedure.body, setting, nodes)?;
                self.frames.pop();
                self.check_work(*span)
            }
            Stage::Block(block) => {
                self.end_pass(setting, nodes)?;
                self.block(block, setting, nodes)
            }
            Stage::If(arms, otherwise) => {
                self.end_pass(setting, nodes)?;
                for (condition, block) in arms {
                    if self
                        .known(condition, setting)?
                        .as_constant()
                        .is_some_and(|truth| truth.words() != [0])
                    {
                        return self.block(block, setting, nodes);
                    }
                }
                otherwise.as_ref().map_or(Ok(()), |block| self.block(block, setting, nodes))
            }
        }
    }

    /// The constant or uniform that a condition or count comes to. No pass may be open.
    fn known(&mut self, written: &Expr, setting: &Setting) -> Result<Expr, Diagnostic> {
        let mut value = written.clone();
        self.lower(&mut value, &mut Scope { inlines: true, ..self.scope(setting) });
        self.pass = OpenPass::default();
        self.check_work(written.span)?;
        match (&value.kind, &value.ty) {
            (ExprKind::Constant(_), _) | (ExprKind::Uniform(_), &Type::INT) => Ok(value),
            _ => Err(self.diagnostic(
                Code::NotConstant,
                written.span,
                "this decides which passes run, but cannot be worked out at build time".to_owned(),
            )),
        }
    }

    pub(super) fn unique_name(&self, name: &str, ordinal: u32) -> String {
        let path = self.frames.last().map_or("", |frame| &frame.path);
        if ordinal == 0 { format!("{path}{name}") } else { format!("{path}{name}#{}", ordinal + 1) }
    }

    fn block(&mut self, block: &'a Block, outer: &Setting, nodes: &mut Vec<Node>) -> Expanded {
        let frame = self.frames.len() - 1;
        let mut setting = outer.clone();
        setting.input = block
            .input
            .as_ref()
            .and_then(|input| self.texture(input, frame, false))
            .unwrap_or(outer.input);
        setting.output = block
            .output
            .as_ref()
            .and_then(|output| self.texture(output, frame, true))
            .unwrap_or(outer.output);
        if block.once {
            setting.rounds.0 = setting.rounds.0.min(1);
        }
        let count = block.count.as_ref().map(|count| self.count(count, outer)).transpose()?;
        let mut all = Vec::new();
        let region = block
            .region
            .as_ref()
            .map(|region| self.open_region(block, region, &mut setting, &mut all))
            .transpose()?;
        let mut inner = setting.clone();
        if let Some(Count::Fixed(most) | Count::Uniform { max: most, .. }) = count {
            inner.rounds = (
                inner.rounds.0.saturating_mul(u64::from(most)),
                block.count.as_ref().map(|count| count.span),
            );
        }
        let mut body = Vec::new();
        self.stages(&block.body, &inner, &mut body)?;
        self.end_pass(&inner, &mut body)?;
        // A block that never runs leaves even the outside of its region alone.
        let region = region.filter(|_| count != Some(Count::Fixed(0)));
        if body.is_empty() && (region.is_none() || setting.input == setting.output) {
            return Ok(());
        }
        if region.is_none() {
            all.clear();
        }
        all.extend(self.repeat(count, body, setting.output));
        if let Some(region) = region {
            self.close_region(&region, block.span, &setting, &mut all)?;
        }
        if block.once {
            self.tail.push(setting.output);
            all = vec![Node::Once(self.unique_name("once", block.ordinal), all)];
        }
        nodes.extend(all);
        Ok(())
    }

    fn repeat(&mut self, count: Option<Count>, body: Vec<Node>, output: TextureId) -> Vec<Node> {
        let count = count.filter(|count| *count != Count::Fixed(1) && !body.is_empty());
        let Some(count) = count else { return body };
        self.tail.push(output);
        vec![Node::Loop(count, body)]
    }

    fn count(&mut self, written: &Expr, setting: &Setting) -> Result<Count, Diagnostic> {
        let count = self.known(written, setting)?;
        let ExprKind::Uniform(id) = count.kind else {
            return Ok(Count::Fixed(count.as_constant().map_or(0, |count| count.words()[0])));
        };
        let (min, max) = self.program.interface.uniforms[id].annotations.range.unwrap_or_default();
        Ok(Count::Uniform { id, min: min as u32, max: max as u32, peeled: 0 })
    }

    fn end_pass(&mut self, setting: &Setting, nodes: &mut Vec<Node>) -> Expanded {
        let pass = std::mem::take(&mut self.pass);
        let Some(&(last, span)) = pass.expressions.last() else { return Ok(()) };
        for (local, span) in &pass.expressions {
            *self.is_value_used.entry(*span).or_default() |=
                *local == last || pass.read_values.contains(local);
        }
        let value = Expr::new(ExprKind::Local(last), Type::VEC4, span);
        let (refresh, input_read, lost) = (pass.refresh, pass.input_read, self.tally.last_pass);
        let function = self.add_pass(pass, value, setting, nodes)?;
        let sees_output =
            self.summaries[function.index()].sources().any(|read| read.texture == setting.output);
        if let (Some(refresh), Some(frag), Some(lost), false) =
            (refresh, input_read, lost, sees_output || setting.input == setting.output)
        {
            let (input, output) =
                (&self.textures.all[setting.input].name, &self.textures.all[setting.output].name);
            let message = format!(
                "`frag` still reads texture {input} here, so the pass before `refresh` is lost"
            );
            let help = format!(
                "that pass wrote texture {output}: read it with `frag({output})`, or go on in a block `{output} -> {{ ... }} -> {output}`"
            );
            let warning = self
                .diagnostic(Code::StaleFrag, frag, message)
                .label(self.blame(refresh), "this does not change the block's IN");
            self.warn(warning.help(help));
            self.explained.insert(lost);
        }
        Ok(())
    }

    /// Adds a pass that writes `value` to the block's OUT.
    pub(super) fn add_pass(
        &mut self,
        mut pass: OpenPass,
        mut value: Expr,
        setting: &Setting,
        nodes: &mut Vec<Node>,
    ) -> Result<FunctionId, Diagnostic> {
        let span = value.span;
        if !setting.regions.is_empty() {
            pass.body.splice(0..0, self.region_prologue(&setting.regions, &mut pass.locals, span));
        }
        pass.body.push(Stmt::Evaluate(value.clone()));
        let globals = if self.program.code.globals.is_empty() {
            Default::default()
        } else {
            self.summarize(&pass.body).globals
        };
        pass.body.pop();
        pass.body.splice(0..0, self.initialize(&globals, span));
        if let Some(flag) = self.program.discarded.filter(|flag| globals.contains(flag)) {
            let [flag, clear] =
                [Expr::new(ExprKind::Global(flag), Type::BOOL, span), Expr::zero(Type::VEC4, span)]
                    .map(Box::new);
            value = Expr::new(ExprKind::Select(flag, clear, Box::new(value)), Type::VEC4, span);
        }
        let function = self.entry("shade", pass.locals, pass.body, value);
        self.check_work(span)?;
        self.check_size(function, span)?;
        self.count_pass(function, span, setting)?;
        self.tail.clear();
        self.tally.last_pass = Some(span);
        nodes.push(Node::Pass(Pass {
            function,
            target: Some(setting.output),
            presents: false,
            expressions: pass.expressions,
            span,
            calls: pass.calls,
        }));
        Ok(function)
    }

    /// A function with no parameters that runs `body` and returns `value`.
    pub(super) fn entry(
        &mut self,
        name: &str,
        locals: Arena<Local>,
        mut body: Vec<Stmt>,
        value: Expr,
    ) -> FunctionId {
        let (result, span) = (value.ty.clone(), value.span);
        body.push(Stmt::Return(Some(value)));
        self.add_function(Function {
            name: name.to_owned(),
            params: Vec::new(),
            result,
            locals,
            body,
            span,
        })
    }

    fn count_pass(&mut self, function: FunctionId, span: Span, setting: &Setting) -> Expanded {
        let tally = &mut self.tally;
        (tally.passes, tally.all_passes) = (tally.passes + 1, tally.all_passes + 1);
        tally.draws = tally.draws.saturating_add(setting.rounds.0);
        let (span, message, help) = if let Some(read) =
            self.summaries[function.index()].reads.get(limits::READS)
        {
            let message = format!("this pass reads more than {} textures", limits::READS);
            let error = self
                .diagnostic(Code::Limit, span, message)
                .help("combine some of them in an earlier pass");
            return Err(if span.contains(read.span) {
                error
            } else {
                error.label(read.span, "this is one too many")
            });
        } else if tally.passes > limits::PASSES {
            (
                span,
                format!("this effect expands to more than {} passes", limits::PASSES),
                "repeat passes with `loop`, which counts them once",
            )
        } else if tally.all_passes > limits::ALL_PASSES {
            (
                span,
                format!("the variants have more than {} passes between them", limits::ALL_PASSES),
                "mark some options `#[dynamic]`",
            )
        } else if tally.draws > limits::DRAWS {
            (
                setting.rounds.1.unwrap_or(span),
                format!("a frame would take more than {} draws", limits::DRAWS),
                "lower the loop counts",
            )
        } else {
            return Ok(());
        };
        Err(self.diagnostic(Code::Limit, span, message).help(help))
    }
}
