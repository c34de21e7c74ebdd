//! Rewrites the pass graph so that it gives the same pictures with less work.
//!
//! Each step leaves a program that means what it did before, and takes time in step with its size.

mod cache;
mod compose;
mod copies;
mod dead;
mod facts;
mod flow;
mod fold;
mod form;
mod hoisting;
mod lending;
pub(crate) mod liveness;
mod loops;
mod merge;
pub(crate) mod program;
mod ranges;
mod set;
mod symbolic;
mod texels;
mod twins;

use self::compose::Composer;
use self::program::Program;
use crate::Options;
use crate::graph::Effect;

/// How many levels of nested loops can move into one shader.
const NESTED_SHADER_LOOPS: usize = 4;

/// The frames to schedule: optimised, or one draw for each pass as written.
pub(crate) fn prepare(effect: &Effect, options: &Options) -> Program {
    let mut program = Program::new(effect, options.keep_textures);
    if options.optimize {
        optimize(&mut program);
        if options.hoist {
            hoisting::move_uniform_work_to_the_cpu(&mut program);
        }
    } else {
        lending::copy_what_outlives_the_frame(&mut program);
    }
    program
}

fn optimize(program: &mut Program) {
    fold::fold_constants(program);
    texels::load_texels(program);
    copies::rename_copies(program);
    dead::drop_unused(program);
    lending::copy_what_outlives_the_frame(program);
    cache::cache_passes(program, cache::Scope::BeforeMerging);

    let composer = &mut Composer::default();
    merge::merge_passes(program, composer);
    for _ in 0..NESTED_SHADER_LOOPS {
        if !loops::move_into_shaders(program, composer) {
            break;
        }
        merge::merge_passes(program, composer);
    }
    if loops::peel(program) {
        dead::drop_unused(program);
        merge::merge_passes(program, composer);
    }
    dead::drop_unused(program);
    cache::cache_passes(program, cache::Scope::AfterMerging);
    merge::store_while_presenting(program, composer);
}
