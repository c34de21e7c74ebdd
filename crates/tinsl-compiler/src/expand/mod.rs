//! Expands procedures and options: a checked program in, a pass graph for each variant out.

mod blocks;
mod bounds;
mod functions;
mod liveness;
mod lower;
mod output;
mod regions;
mod textures;

use std::collections::HashMap;

use crate::check::Program;
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::{Effect, Node};
use crate::ir::{self, FunctionId, GlobalId, Role};
use crate::source::Span;
use crate::{Options, limits};
use blocks::{Frame, OpenPass, Tally};
use functions::{Instance, Summary};
use textures::Textures;

/// The effect, and warnings about it.
pub(crate) fn expand(
    program: &Program,
    options: &Options,
) -> Result<(Effect, Vec<Diagnostic>), Diagnostic> {
    let mut expander = Expander {
        program,
        code: ir::Code { functions: Default::default(), globals: program.code.globals.clone() },
        summaries: Vec::new(),
        instances: HashMap::new(),
        textures: Textures::new(program, options.keep_textures),
        variant: None,
        frames: Vec::new(),
        pass: OpenPass::default(),
        tally: Tally::default(),
        tail: Vec::new(),
        region_variable: None,
        clamp_function: None,
        work: 0,
        warnings: Vec::new(),
        explained: Default::default(),
        is_value_used: Default::default(),
    };
    let mut interface = program.interface.clone();
    expander.cpu_functions(&mut interface)?;
    let count = interface
        .options
        .iter()
        .filter(|option| option.stride > 0)
        .map(|option| option.count())
        .product();
    let variants =
        (0..count).map(|variant| expander.variant(variant)).collect::<Result<Vec<_>, _>>()?;
    expander.study_flow(&variants, &mut interface);
    let effect =
        Effect { interface, code: expander.code, textures: expander.textures.all, variants };
    Ok((effect, expander.warnings))
}

struct Expander<'a> {
    program: &'a Program,
    code: ir::Code,
    /// Of each function in `code`, by its index.
    summaries: Vec<Summary>,
    instances: HashMap<Instance, FunctionId>,
    textures: Textures,
    /// With none, code is for the CPU and reads options as uniforms.
    variant: Option<u32>,
    /// The root, and the procedure calls being expanded.
    frames: Vec<Frame<'a>>,
    pass: OpenPass,
    tally: Tally,
    /// The OUT of each loop and `once` around the latest pass, innermost first.
    tail: Vec<crate::graph::TextureId>,
    region_variable: Option<GlobalId>,
    clamp_function: Option<FunctionId>,
    /// The operations written for this variant so far.
    work: u64,
    warnings: Vec<Diagnostic>,
    /// Passes whose loss a warning has already explained.
    explained: std::collections::HashSet<Span>,
    /// For each expression of a block, whether any expansion of it matters to its pass.
    is_value_used: std::collections::BTreeMap<Span, bool>,
}

impl Expander<'_> {
    fn cpu_functions(&mut self, interface: &mut ir::Interface) -> Result<(), Diagnostic> {
        for (id, uniform) in self.program.interface.uniforms.iter() {
            if let Role::Derived(Some(function)) = uniform.role {
                interface.uniforms[id].role = Role::Derived(Some(self.cpu_function(function)?));
            }
        }
        for export in &mut interface.exports {
            export.function =
                export.function.map(|function| self.cpu_function(function)).transpose()?;
        }
        Ok(())
    }

    fn variant(&mut self, variant: u32) -> Result<Vec<Node>, Diagnostic> {
        (self.variant, self.work) = (Some(variant), 0);
        self.tally = Tally { all_passes: self.tally.all_passes, ..Tally::default() };
        let mut nodes = Vec::new();
        let last_output = self.root(&mut nodes)?;
        self.present(&mut nodes, last_output);
        let imports =
            self.textures.imports.iter().map(|(input, texture)| Node::Import(*input, *texture));
        Ok(imports.chain(nodes).collect())
    }

    /// Where to point for something at `span`: a user cannot mend the library, only the call of it.
    fn blame(&self, span: Span) -> Span {
        let calls = self.frames.iter().rev().map(|frame| frame.call);
        std::iter::once(span)
            .chain(calls)
            .find(|span| !self.program.library.contains(&span.source))
            .unwrap_or(span)
    }

    /// A diagnostic that shows the calls through which it was met.
    fn diagnostic(&self, code: Code, span: Span, message: String) -> Diagnostic {
        let span = self.blame(span);
        let calls = self.frames.iter().skip(1).filter(|frame| {
            frame.call != span && !self.program.library.contains(&frame.call.source)
        });
        let shown = calls.enumerate().filter(|(index, _)| *index < 3);
        shown.fold(Diagnostic::new(code, span, message), |error, (_, frame)| {
            error.label(frame.call, format!("in this call of `{}`", frame.procedure.name))
        })
    }

    fn warn(&mut self, warning: Diagnostic) {
        if self.warnings.len() < limits::DIAGNOSTICS
            && !self
                .warnings
                .iter()
                .any(|known| (known.code, known.span) == (warning.code, warning.span))
        {
            self.warnings.push(warning);
        }
    }

    /// Past this, lowering stops short, and its result must not be used.
    fn is_exhausted(&self) -> bool {
        self.work > limits::EXPANDED_SIZE + self.program.source_bytes
    }

    fn check_work(&self, span: Span) -> Result<(), Diagnostic> {
        if !self.is_exhausted() {
            return Ok(());
        }
        let message =
            format!("this effect expands to more than {} operations", limits::EXPANDED_SIZE);
        Err(self
            .diagnostic(Code::Limit, span, message)
            .help("a procedure is copied for each call, and a function for each set of textures"))
    }
}
