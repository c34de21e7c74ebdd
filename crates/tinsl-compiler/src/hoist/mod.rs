//! Moves costly work that is the same for every pixel out of shaders, into derived uniforms.
//!
//! `trace` follows values through every pass into one `Flow`, in which a value that the CPU
//! could compute is a *term*. The flow says which terms can move without changing the picture, and
//! `rewrite` replaces the largest of those.

mod cost;
mod flow;
mod rewrite;
mod trace;

use tinsl_plan::Extent;

use crate::arena::Arena;
use crate::graph::Texture;
use crate::ir::{Code, FunctionId, Interface};

/// Returns the function that each pass, given with its target's extent, should now run.
///
/// It only appends to `interface` and `code`, because functions are shared between passes.
pub(crate) fn hoist(
    interface: &mut Interface,
    code: &mut Code,
    textures: &Arena<Texture>,
    passes: &[(FunctionId, Extent)],
) -> Vec<FunctionId> {
    let trace = trace::trace(code, textures, passes);
    rewrite::rewrite(interface, code, &trace)
}
