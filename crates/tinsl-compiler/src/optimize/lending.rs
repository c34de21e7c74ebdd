//! Copies the host's image wherever a later frame would otherwise rely on the host's own texture.
//!
//! An import only points a slot at that texture, which is lent for one frame.

use super::compose::pass_function;
use super::flow::{Flow, Source};
use super::liveness;
use super::program::{Draw, Op, Program};
use crate::arena::Arena;
use crate::graph::{Pass, TextureId};
use crate::ir::{Expr, ExprKind, Stmt, Type};
use crate::schedule::report::Obstacle;

pub(super) fn copy_what_outlives_the_frame(program: &mut Program) {
    let flow = Flow::of(program);
    let lasting = liveness::between_frames(program).ids().iter().map(|id| id.index()).collect();
    let outlives = flow.upstream(lasting, |source| source != Source::Draw);
    let must_draw = first_lasting_names(&flow, &outlives);
    let mut results = flow.results.iter();
    program.rewrite_ops(|program, op| {
        if matches!(op, Op::Group(..)) || !results.next().is_some_and(|&index| must_draw[index]) {
            return;
        }
        if let Op::Copy { from, into, origin } = *op {
            *op = copying_draw(program, from, into, origin);
        }
    });
    program.rewrite_frames(copy_kept_imports);
}

/// Marks the copies at which a lent texture first gets a name that outlives the frame.
fn first_lasting_names(flow: &Flow, outlives: &[bool]) -> Vec<bool> {
    let mut users = vec![Vec::new(); flow.contents.len()];
    let mut lent = Vec::new();
    for (index, contents) in flow.contents.iter().enumerate() {
        match contents.source {
            Source::Import => lent.push(index),
            Source::Copy | Source::Join => {
                contents.inputs.iter().for_each(|&input| users[input].push(index));
            }
            Source::Frame | Source::Draw => {}
        }
    }
    let mut must_draw = vec![false; users.len()];
    while let Some(index) = lent.pop() {
        if flow.contents[index].source == Source::Copy && outlives[index] {
            must_draw[index] = true;
        } else {
            lent.append(&mut users[index]);
        }
    }
    must_draw
}

/// The host may look at a kept texture even if no pass replaced the image in it.
fn copy_kept_imports(program: &mut Program, mut ops: Vec<Op>) -> Vec<Op> {
    let imports = ops.iter().take_while(|op| matches!(op, Op::Import(..))).count();
    for index in 0..imports {
        let Some(texture) = ops[index].target() else { continue };
        if program.texture(texture).keep && !always_writes(&ops[imports..], texture) {
            ops.insert(imports, copying_draw(program, texture, texture, None));
        }
    }
    ops
}

fn always_writes(ops: &[Op], texture: TextureId) -> bool {
    ops.iter().any(|op| match op {
        Op::Group(guard, body) => !guard.may_skip() && always_writes(body, texture),
        Op::Copy { from, into, .. } => *into == texture && *from != texture,
        _ => op.target() == Some(texture),
    })
}

fn copying_draw(
    program: &mut Program,
    from: TextureId,
    into: TextureId,
    origin: Option<u32>,
) -> Op {
    let span = program.texture(into).span;
    let texel = Expr::new(ExprKind::Neighbour(from, [0, 0]), Type::VEC4, span);
    let body = vec![Stmt::Return(Some(texel))];
    let function = program.add_function(pass_function("copy", Arena::default(), body, span));
    let (expressions, calls) = (Vec::new(), Vec::new());
    let pass = Pass { function, target: Some(into), presents: false, expressions, span, calls };
    Op::Draw(Draw { obstacle: Some(Obstacle::HostTexture), ..Draw::new(pass, origin) })
}
