//! Turns a pass graph into a plan.

mod passes;
pub mod report;
mod steps;
mod validation;

use tinsl_plan::{Plan, Slot, Variant};

use self::report::{Report, VariantReport};
use crate::diagnostic::Diagnostic;
use crate::layout::Layout;
use crate::optimize::{self, liveness};
use crate::source::Sources;
use crate::{Options, describe, graph};

/// A plan, with what it was made from.
#[derive(Clone, Debug)]
pub struct Planned {
    /// What the runtime executes. Its slots are the textures of `effect`, in order.
    pub plan: Plan,
    /// The effect after optimisation. Its derived uniforms are those that the plan expects.
    pub effect: graph::Effect,
    /// What became of each pass as written.
    pub report: Report,
}

/// Optimises `effect` if the options say so, and writes its shaders and steps.
pub fn plan(
    effect: &graph::Effect,
    sources: &Sources,
    options: &Options,
) -> Result<Planned, Diagnostic> {
    let program = optimize::prepare(effect, options);
    let layout = Layout::new(&program.effect.interface);
    let lasting = liveness::between_frames(&program);
    let mut passes = passes::Passes::new(&program.effect, &layout, sources);
    let mut onces = steps::Onces::default();
    let (mut variants, mut report) = (Vec::new(), Report::default());
    for frame in &program.frames {
        let mut written = frame.written.clone();
        let writer = steps::Writer {
            program: &program,
            layout: &layout,
            passes: &mut passes,
            onces: &mut onces,
            written: &mut written,
        };
        variants.push(Variant { steps: writer.frame(&frame.ops, &lasting).into() });
        report.variants.push(VariantReport { written });
    }
    let slots = program.effect.textures.iter().map(|(id, texture)| Slot {
        name: texture.name.clone().into(),
        extent: texture.extent,
        format: texture.format,
        inspectable: id.index() < program.source_textures && lasting.contains(id),
    });
    let (passes, shaders) = passes.finish(options.validate)?;
    let plan = Plan {
        name: options.name.clone().into(),
        shaders: shaders.into(),
        slots: slots.collect(),
        passes: passes.into(),
        onces: onces.names.into(),
        variants: variants.into(),
        ..describe::interface(&program.effect.interface, &layout)
    };
    Ok(Planned { plan, effect: program.into_effect(), report })
}
