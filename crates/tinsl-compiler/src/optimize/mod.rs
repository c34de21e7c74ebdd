//! Rewrites the pass graph so that it gives the same pictures with less work.

mod facts;
mod flow;
mod lending;
pub(crate) mod liveness;
pub(crate) mod program;
mod set;

use program::Program;

use crate::Options;
use crate::graph::Effect;

/// The frames to schedule: optimised, or one draw for each pass as written.
pub(crate) fn prepare(effect: &Effect, options: &Options) -> Program {
    let mut program = Program::new(effect, options.keep_textures);
    lending::copy_what_outlives_the_frame(&mut program);
    program
}
