//! Drops what never reaches an output, in this frame or a later one, in any variant.

use super::flow::Flow;
use super::program::{Guard, Op, Program};

pub(super) fn drop_unused(program: &mut Program) {
    let flow = Flow::of(program);
    let kept = program.effect.textures.iter().filter(|(_, texture)| texture.keep);
    let roots = kept.map(|(id, _)| id.index()).chain(flow.presented.iter().copied());
    let needed = flow.upstream(roots.collect(), |_| true);
    let mut needed = flow.results.iter().map(|&result| needed[result]);
    // An empty `once` still counts as reached, which another variant's `once` of that name sees.
    let keeps_onces = program.frames.len() > 1;
    for frame in &mut program.frames {
        sweep(&mut frame.ops, &mut needed, keeps_onces);
    }
}

fn sweep(ops: &mut Vec<Op>, needed: &mut impl Iterator<Item = bool>, keeps_onces: bool) {
    ops.retain_mut(|op| match op {
        Op::Group(guard, body) => {
            sweep(body, needed, keeps_onces);
            !body.is_empty() || keeps_onces && matches!(guard, Guard::Once(_))
        }
        Op::Draw(draw) if draw.pass.presents => {
            if needed.next() != Some(true) {
                draw.pass.target = None;
            }
            true
        }
        _ => needed.next() == Some(true),
    });
}
