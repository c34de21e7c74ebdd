//! Writes the functions of merged passes.

use std::collections::HashMap;

use tinsl_plan::Format;

use super::program::{Program, Stored};
use super::ranges;
use crate::arena::Arena;
use crate::graph::{Count, TextureId};
use crate::ir::{
    BinaryOp, Builtin, ChildMut, Expr, ExprKind, Function, FunctionId, Global, Local, LocalId,
    Mode, Param, Spill, Stmt, Type,
};
use crate::source::Span;

/// What takes the place of a texture that a function reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Redirect {
    /// A further parameter, which holds the texel at the function's own pixel.
    Parameter,
    Texture(TextureId),
}

/// One of the passes that a merged function runs in turn.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stage {
    pub function: FunctionId,
    /// The earlier stages whose values it is passed.
    pub arguments: Vec<usize>,
    /// The texture that would have held its value. The last stage needs none.
    pub target: Option<TextureId>,
    /// Whether its value is still stored, by the draw that presents.
    pub is_stored: bool,
}

/// Remembers what it wrote, so that variants and rounds of a loop share their functions.
#[derive(Default)]
pub(super) struct Composer {
    redirected: HashMap<(FunctionId, Vec<(TextureId, Redirect)>), FunctionId>,
    chains: HashMap<Vec<Stage>, (FunctionId, Option<Stored>)>,
    repeats: HashMap<(FunctionId, TextureId, [u32; 3]), FunctionId>,
}

impl Composer {
    /// `id` with its reads redirected. New parameters follow its own, in the order of `redirects`.
    pub fn redirect(
        &mut self,
        program: &mut Program,
        id: FunctionId,
        redirects: &[(TextureId, Redirect)],
    ) -> FunctionId {
        let key = (id, those_read(program, id, redirects));
        let redirects = &key.1;
        if redirects.is_empty() {
            return id;
        }
        if let Some(&done) = self.redirected.get(&key) {
            return done;
        }
        let mut function = program.effect.code.functions[id].clone();
        let mut params = HashMap::new();
        for &(texture, _) in redirects.iter().filter(|(_, to)| *to == Redirect::Parameter) {
            let local = function.locals.add(texel_local(program, texture));
            function.params.push(Param { local, mode: Mode::In });
            params.insert(texture, local);
        }
        ChildMut::Body(&mut function.body).rewrite(&mut |expr| match &mut expr.kind {
            ExprKind::Call(callee, arguments) => {
                let read = those_read(program, *callee, redirects);
                let passed = read.iter().filter_map(|(texture, _)| params.get(texture));
                arguments.extend(passed.map(|&local| texel(local, expr.span)));
                *callee = self.redirect(program, *callee, &read);
            }
            ExprKind::Sample(texture, _)
            | ExprKind::Fetch(texture, _)
            | ExprKind::Neighbour(texture, _)
            | ExprKind::Size(texture) => match redirects.iter().find(|(from, _)| from == texture) {
                Some((_, Redirect::Texture(other))) => *texture = *other,
                Some((_, Redirect::Parameter)) => expr.kind = ExprKind::Local(params[texture]),
                None => {}
            },
            _ => {}
        });
        let done = program.add_function(function);
        self.redirected.insert(key, done);
        done
    }

    /// A function that runs each stage, and returns the value of the last.
    pub fn chain(
        &mut self,
        program: &mut Program,
        stages: Vec<Stage>,
        span: Span,
    ) -> (FunctionId, Option<Stored>) {
        if let Some(&done) = self.chains.get(&stages) {
            return done;
        }
        let (mut locals, mut body, mut global) = (Arena::default(), Vec::new(), None);
        let variable = |global| Expr::new(ExprKind::Global(global), Type::VEC4, span);
        for stage in &stages {
            let arguments = stage.arguments.iter().map(|&index| texel(LocalId::new(index), span));
            let mut value = call(stage.function, arguments.collect(), span);
            let Some(target) = stage.target else {
                body.push(Stmt::Return(Some(value)));
                break;
            };
            if stage.is_stored {
                let stored = Global { name: "stored".to_owned(), ty: Type::VEC4 };
                let id = *global.insert(program.effect.code.globals.add(stored));
                body.push(Stmt::Evaluate(Expr::assign(variable(id), value)));
                value = variable(id);
            }
            let local = locals.add(texel_local(program, target));
            let sources = stage.arguments.iter().filter_map(|&index| stages[index].target);
            let spill = ranges::spill(program, stage.function, &sources.collect::<Vec<_>>());
            body.push(Stmt::Declare(local, stored(program.texture(target).format, spill, value)));
        }
        let function = program.add_function(pass_function("merged", locals, body, span));
        let stored = global.map(|global| {
            let run = Stmt::Evaluate(call(function, Vec::new(), span));
            let body = vec![run, Stmt::Return(Some(variable(global)))];
            let function =
                program.add_function(pass_function("stored", Arena::default(), body, span));
            Stored { global, function }
        });
        let done = (function, stored);
        self.chains.insert(stages, done);
        done
    }

    /// A function that runs `id` again and again, each time on what it gave for `texture` before.
    pub fn repeat(
        &mut self,
        program: &mut Program,
        id: FunctionId,
        texture: TextureId,
        count: Count,
        span: Span,
    ) -> FunctionId {
        let (most, key) = match count {
            Count::Fixed(rounds) => (rounds, [u32::MAX, 0, rounds]),
            Count::Uniform { id, max, peeled, .. } => {
                (max - peeled, [id.index() as u32, peeled, max])
            }
        };
        if let Some(&done) = self.repeats.get(&(id, texture, key)) {
            return done;
        }
        let function = self.redirect(program, id, &[(texture, Redirect::Parameter)]);
        let mut locals = Arena::default();
        let value = locals.add(Local { assigned: true, ..texel_local(program, texture) });
        let round = locals.add(Local { name: "round".to_owned(), ty: Type::INT, assigned: true });
        let counter = || Expr::new(ExprKind::Local(round), Type::INT, span);
        let int = |number: u32| Expr::int(number.cast_signed(), span);

        let spill = ranges::spill(program, function, &[texture]);
        let next = call(function, vec![texel(value, span)], span);
        let next = stored(program.texture(texture).format, spill, next);
        let mut body = vec![Stmt::Evaluate(Expr::assign(texel(value, span), next))];
        if let Count::Uniform { id, min, peeled, .. } = count {
            let asked = vec![Expr::new(ExprKind::Uniform(id), Type::INT, span), int(min)];
            let asked = Expr::new(ExprKind::Builtin(Builtin::Max, asked), Type::INT, span);
            let rounds = Expr::binary(BinaryOp::Subtract, asked, int(peeled), Type::INT);
            let is_done = Expr::binary(BinaryOp::GreaterEqual, counter(), rounds, Type::BOOL);
            body.insert(
                0,
                Stmt::If { arms: vec![(is_done, vec![Stmt::Break])], otherwise: Vec::new() },
            );
        }
        let step = ExprKind::Step { place: Box::new(counter()), op: BinaryOp::Add, postfix: true };
        let body = vec![
            Stmt::Declare(value, Expr::new(ExprKind::Neighbour(texture, [0, 0]), Type::VEC4, span)),
            Stmt::Declare(round, int(0)),
            Stmt::Loop {
                condition: Some(Expr::binary(BinaryOp::Less, counter(), int(most), Type::BOOL)),
                tests_after: false,
                body,
                step: Some(Expr::new(step, Type::INT, span)),
            },
            Stmt::Return(Some(texel(value, span))),
        ];
        let done = program.add_function(pass_function("rounds", locals, body, span));
        self.repeats.insert((id, texture, key), done);
        done
    }
}

/// A function that takes nothing and returns a `vec4`.
pub(super) fn pass_function(
    name: &str,
    locals: Arena<Local>,
    body: Vec<Stmt>,
    span: Span,
) -> Function {
    Function { name: name.to_owned(), params: Vec::new(), result: Type::VEC4, locals, body, span }
}

fn those_read(
    program: &Program,
    function: FunctionId,
    redirects: &[(TextureId, Redirect)],
) -> Vec<(TextureId, Redirect)> {
    let facts = program.facts(function);
    redirects.iter().copied().filter(|(texture, _)| facts.access(*texture).is_some()).collect()
}

/// A variable that stands for a texel, named as the source would read it.
fn texel_local(program: &Program, texture: TextureId) -> Local {
    let name = program.texture(texture).name.rsplit('/').next().unwrap_or_default();
    let name: String = name.chars().take_while(|it| it.is_alphanumeric() || *it == '_').collect();
    let name = if name.starts_with(char::is_alphabetic) { name } else { format!("frag{name}") };
    Local { name, ty: Type::VEC4, assigned: false }
}

fn texel(local: LocalId, span: Span) -> Expr {
    Expr::new(ExprKind::Local(local), Type::VEC4, span)
}

fn call(function: FunctionId, arguments: Vec<Expr>, span: Span) -> Expr {
    Expr::new(ExprKind::Call(function, arguments), Type::VEC4, span)
}

fn stored(format: Format, spill: Spill, value: Expr) -> Expr {
    let span = value.span;
    Expr::new(ExprKind::Stored(format, spill, Box::new(value)), Type::VEC4, span)
}
