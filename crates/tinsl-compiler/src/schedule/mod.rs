//! Turns a pass graph into a plan.

use tinsl_plan::Plan;

use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span};
use crate::{Options, graph};

/// A plan, with what it was made from.
#[derive(Clone, Debug)]
pub struct Planned {
    /// What the runtime executes.
    pub plan: Plan,
    /// The effect after optimisation. Its derived uniforms are those that the plan expects.
    pub effect: graph::Effect,
}

/// Optimises `effect` if the options say so, and writes its shaders and steps.
pub fn plan(
    _effect: &graph::Effect,
    _sources: &Sources,
    _options: &Options,
) -> Result<Planned, Diagnostic> {
    Err(Diagnostic::internal(Span::START, "planning is not there yet"))
}
