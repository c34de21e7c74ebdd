//! Offers the draws that run in every frame to [`hoist`].

use std::collections::HashMap;

use super::program::{Draw, Guard, Op, Program};
use crate::hoist::hoist;

pub(super) fn move_uniform_work_to_the_cpu(program: &mut Program) {
    let (mut passes, mut indices, mut order) = (Vec::new(), HashMap::new(), Vec::new());
    program.rewrite_frames(|program, mut ops| {
        for_each_steady_draw(&mut ops, &mut |draw| {
            let pass = (draw.pass.function, program.extent(&draw.pass));
            let known: &mut Vec<usize> = indices.entry(pass.0).or_default();
            let index = known.iter().copied().find(|&index| passes[index] == pass);
            order.push(index.unwrap_or_else(|| {
                known.push(passes.len());
                passes.push(pass);
                passes.len() - 1
            }));
        });
        ops
    });
    let effect = &mut program.effect;
    let functions = hoist(&mut effect.interface, &mut effect.code, &effect.textures, &passes);
    program.study_new_functions();
    let mut hoisted = order.into_iter().map(|index| functions[index]);
    for frame in &mut program.frames {
        for_each_steady_draw(&mut frame.ops, &mut |draw| {
            draw.pass.function = hoisted.next().unwrap_or(draw.pass.function);
        });
    }
}

/// For a draw that is mostly skipped, the CPU would work more often than the shader does.
fn for_each_steady_draw(ops: &mut [Op], visit: &mut dyn FnMut(&mut Draw)) {
    for op in ops {
        match op {
            Op::Draw(draw) => visit(draw),
            Op::Group(Guard::Once(_), _) => {}
            Op::Group(Guard::Changed(dependencies), _) if !dependencies.time => {}
            Op::Group(_, body) => for_each_steady_draw(body, visit),
            Op::Import(..) | Op::Copy { .. } => {}
        }
    }
}
