//! Which textures hold something that may still be read.

use super::program::{Guard, Op, Program};
use super::set::IdSet;
use crate::graph::Texture;

/// The textures that are live at one point in a frame.
pub(crate) type Live = IdSet<Texture>;

/// What one frame must leave for the host, or for a later frame of any variant.
pub(crate) fn between_frames(program: &Program) -> Live {
    let mut live = Live::default();
    for frame in &program.frames {
        live.add_all(&read_first(program, &frame.ops));
    }
    let kept = program.effect.textures.iter().filter(|(_, texture)| texture.keep);
    kept.for_each(|(id, _)| live.insert(id));
    live
}

/// The textures that `ops` may read before writing them.
pub(crate) fn read_first(program: &Program, ops: &[Op]) -> Live {
    let mut live = Live::default();
    ops.iter().rev().for_each(|op| step_back(program, op, &mut live));
    live
}

/// Turns what is live after `op` into what is live before it.
pub(crate) fn step_back(program: &Program, op: &Op, live: &mut Live) {
    if let Some(target) = op.target() {
        live.remove(target);
    }
    match op {
        Op::Import(..) => {}
        Op::Copy { from, .. } => live.insert(*from),
        Op::Draw(draw) => {
            program.facts(draw.pass.function).reads.iter().for_each(|(id, _)| live.insert(*id));
        }
        // A second round reads nothing first that the first round does not.
        Op::Group(guard, body) if guard.may_skip() => live.add_all(&read_first(program, body)),
        Op::Group(_, body) => body.iter().rev().for_each(|op| step_back(program, op, live)),
    }
}

/// What is live at the end of a group's body, given what is live after the group.
pub(crate) fn at_end_of_body(program: &Program, guard: &Guard, body: &[Op], after: &Live) -> Live {
    let mut live = after.clone();
    if guard.may_repeat() {
        live.add_all(&read_first(program, body));
    }
    live
}
