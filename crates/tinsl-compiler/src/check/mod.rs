//! Names and types: syntax trees in, a checked [`Program`] out.
//!
//! Whatever is wrong is reported once and gets the type `Error`, which fits everywhere.

mod arguments;
mod attributes;
mod calls;
mod coercions;
mod color;
mod constructors;
mod expressions;
mod facts;
mod flow;
mod functions;
mod glsl;
mod imports;
mod items;
mod operators;
mod options;
mod overloads;
mod program;
mod scope;
mod semantic;
mod stages;
mod statements;
mod suggest;
mod textures;
mod types;
mod uniforms;
mod variables;
mod weave;

use std::collections::HashSet;
use std::path::PathBuf;

pub use color::parse_color;
pub(crate) use facts::option_bit;
pub(crate) use program::{Block, Procedure, Program, Stage, TextureSettings};

use crate::arena::Arena;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Expr, ExprKind, Type};
use crate::source::{Loader, Span};
use crate::{Compilation, Options, limits};
use functions::Callable;
use scope::{Body, Module, ModuleId};

/// Checks the root of `compilation`, and adds to its sources and diagnostics.
pub(crate) fn check(
    compilation: &mut Compilation,
    loader: &mut dyn Loader,
    options: &Options,
) -> Program {
    let mut checker = Checker {
        out: compilation,
        loader,
        options,
        program: Program::default(),
        modules: Arena::default(),
        importing: Vec::new(),
        loaded: Default::default(),
        included: Default::default(),
        callables: Arena::default(),
        body: Body::new(ModuleId::new(0), u32::MAX),
        suspended: 0,
        host: Default::default(),
        semantics: Default::default(),
        reported: HashSet::new(),
        struct_count: 0,
        expansion_refused: false,
    };
    checker.root();
    checker.program.source_bytes =
        checker.out.sources.values().map(|source| source.text().len() as u64).sum();
    checker.program
}

struct Checker<'a> {
    out: &'a mut Compilation,
    loader: &'a mut dyn Loader,
    options: &'a Options,
    program: Program,
    modules: Arena<Module>,
    /// The files whose imports are being followed, outermost first.
    importing: Vec<(PathBuf, Span)>,
    loaded: std::collections::HashMap<PathBuf, ModuleId>,
    included: std::collections::HashMap<PathBuf, crate::source::SourceId>,
    callables: Arena<Callable>,
    /// The function, procedure or expression being checked.
    body: Body,
    /// How many other bodies wait for this one.
    suspended: usize,
    host: uniforms::Host,
    semantics: semantic::Semantics,
    /// Keeps a generic function, which is checked at each size, from repeating itself.
    reported: HashSet<(Span, Code)>,
    struct_count: u32,
    expansion_refused: bool,
}

impl Checker<'_> {
    fn report(&mut self, mut diagnostic: Diagnostic) {
        if self.is_saturated() || !self.reported.insert((diagnostic.span, diagnostic.code)) {
            return;
        }
        if let Some((size @ 2.., span)) = self.body.generic {
            diagnostic = diagnostic.label(span, format!("when this has {size} components"));
        }
        self.out.diagnostics.push(diagnostic);
    }

    fn is_saturated(&self) -> bool {
        self.out.diagnostics.len() >= limits::DIAGNOSTICS
    }

    /// Reports an error, and gives a stand-in for the expression at fault.
    fn fail(&mut self, diagnostic: Diagnostic) -> Expr {
        let span = diagnostic.span;
        self.report(diagnostic);
        broken(span)
    }
}

/// Stands for an expression that has been reported.
fn broken(span: Span) -> Expr {
    Expr::zero(Type::Error, span)
}

/// An operation, as a constant if its operands are.
fn folded(kind: ExprKind, ty: Type, span: Span) -> Expr {
    let mut expr = Expr::new(kind, ty, span);
    if let Some(value) = crate::eval::fold(&expr) {
        expr.kind = ExprKind::Constant(value);
    }
    expr
}
