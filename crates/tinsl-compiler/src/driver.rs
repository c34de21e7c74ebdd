//! Runs the stages in order.

use std::path::PathBuf;

use crate::diagnostic::Diagnostic;
use crate::source::{Loader, Source, Sources, Span};
use crate::{graph, ir, schedule};

/// How to compile.
#[derive(Clone, Debug)]
pub struct Options {
    /// The effect's name, for labels on GPU objects.
    pub name: String,
    /// Whether to optimise. If not, each pass as written is one draw.
    pub optimize: bool,
    /// Whether every texture is stored for the host to look at, as if marked `#[keep]`.
    pub keep_textures: bool,
    /// Whether a source with no render block is fine, because it may be a module.
    pub allow_module: bool,
    /// The warnings to leave out, by the names that `allow` takes.
    pub allow: Vec<String>,
    /// Options, by name, to make dynamic (`true`) or static whatever the source says.
    pub dynamic: Vec<(String, bool)>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            name: "effect".to_owned(),
            optimize: true,
            keep_textures: false,
            allow_module: false,
            allow: Vec::new(),
            dynamic: Vec::new(),
        }
    }
}

/// What came of compiling.
#[derive(Debug, Default)]
pub struct Compilation {
    /// Every text that was read.
    pub sources: Sources,
    /// Imported files that could not be read. Creating one would change the result.
    pub missing: Vec<PathBuf>,
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// What the source declares, even if it has errors.
    pub interface: ir::Interface,
    /// The effect as written, unless it has errors or is a module.
    pub effect: Option<graph::Effect>,
    /// How to run the effect on a GPU, unless it has errors or is a module.
    pub planned: Option<schedule::Planned>,
}

impl Compilation {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Compiles `root` and what it imports. It never panics, and needs little of the caller's stack.
pub fn compile(root: Source, _loader: &mut dyn Loader, _options: &Options) -> Compilation {
    let mut compilation = Compilation::default();
    compilation.sources.add(root);
    compilation
        .diagnostics
        .push(Diagnostic::internal(Span::START, "the front end is not there yet"));
    compilation
}
