//! Runs the stages in order.

use std::path::PathBuf;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Loader, Source, Sources, Span};
use crate::{check, expand, graph, ir, limits, schedule, weaving};

/// How to compile.
#[derive(Clone, Debug)]
pub struct Options {
    /// The effect's name, for labels on GPU objects.
    pub name: String,
    /// Whether to optimise. If not, each pass as written is one draw.
    pub optimize: bool,
    /// Whether optimising may move work from shaders to derived uniforms.
    pub hoist: bool,
    /// Whether every texture is stored for the host to look at, as if marked `#[keep]`.
    pub keep_textures: bool,
    /// Whether a source with no render block is fine, because it may be a module.
    pub allow_module: bool,
    /// The warnings to leave out, by the names that `allow` takes.
    pub allow: Vec<String>,
    /// Options, by name, to make dynamic (`true`) or static whatever the source says.
    pub dynamic: Vec<(String, bool)>,
    /// Whether to check all of each library module imported, not only what is used.
    pub check_library: bool,
    /// Whether `glsl { ... }` may use the preprocessor, which needs the source's own lines and spaces.
    pub inline_directives: bool,
    /// Whether naga checks the shaders. That finds only the compiler's own faults.
    pub validate: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            name: "effect".to_owned(),
            optimize: true,
            hoist: true,
            keep_textures: false,
            allow_module: false,
            allow: Vec::new(),
            dynamic: Vec::new(),
            check_library: false,
            inline_directives: true,
            validate: true,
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
    /// The conversions inserted and the graphs woven.
    pub weaving: weaving::Weaving,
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
pub fn compile(root: Source, loader: &mut dyn Loader, options: &Options) -> Compilation {
    run(root, loader, options, true)
}

/// Like [`compile`], but stops at the pass graph, by when every mistake in the source is found.
pub fn analyze(root: Source, loader: &mut dyn Loader, options: &Options) -> Compilation {
    run(root, loader, options, false)
}

/// Enough for the deepest source that the limits allow. Untouched pages cost nothing.
const STACK_BYTES: usize = 128 << 20;

fn run(root: Source, loader: &mut dyn Loader, options: &Options, makes_plan: bool) -> Compilation {
    let mut compilation = Compilation::default();
    compilation.sources.add(root);
    let mut work = || stages(&mut compilation, loader, options, makes_plan);
    let outcome = std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().name("tinsl".to_owned()).stack_size(STACK_BYTES);
        builder.spawn_scoped(scope, &mut work).map(|thread| thread.join())
    });
    match outcome {
        Ok(Ok(())) => {}
        Ok(Err(panic)) => {
            let text = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            compilation
                .diagnostics
                .push(Diagnostic::internal(Span::START, text.unwrap_or("the compiler panicked")));
        }
        // A platform without threads.
        Err(_) => work(),
    }
    let is_cut_short =
        compilation.diagnostics.len() >= limits::DIAGNOSTICS && compilation.has_errors();
    compilation
        .diagnostics
        .sort_by_key(|diagnostic| (diagnostic.span.source, diagnostic.span.start));
    if let (true, Some(last)) = (is_cut_short, compilation.diagnostics.last()) {
        let message = format!("checking stopped after {} errors", limits::DIAGNOSTICS);
        compilation.diagnostics.push(Diagnostic::new(Code::Limit, last.span, message));
    }
    compilation
}

fn stages(
    compilation: &mut Compilation,
    loader: &mut dyn Loader,
    options: &Options,
    makes_plan: bool,
) {
    let program = check::check(compilation, loader, options);
    compilation.interface = program.interface.without_code();
    if !compilation.has_errors() && !program.root.body.is_empty() {
        match expand::expand(&program, options) {
            Ok((effect, warnings)) => {
                compilation.diagnostics.extend(warnings);
                compilation.interface = effect.interface.clone();
                compilation.effect = Some(effect);
            }
            Err(error) => compilation.diagnostics.push(error),
        }
    }
    compilation.diagnostics.retain(|diagnostic| {
        let mut places = diagnostic.labels.iter().map(|(span, _)| *span).chain([diagnostic.span]);
        let is_allowed = |span: Span| {
            program
                .allowed
                .iter()
                .any(|(scope, code)| *code == diagnostic.code && scope.contains(span))
        };
        !options.allow.iter().any(|name| diagnostic.code.is_allowed_by(name))
            && !places.any(is_allowed)
    });
    if let (true, Some(effect)) = (makes_plan, &compilation.effect) {
        match schedule::plan(effect, &compilation.sources, options) {
            Ok(mut planned) => {
                planned.report.weaving = compilation.weaving.clone();
                compilation.planned = Some(planned);
            }
            Err(error) => compilation.diagnostics.push(error),
        }
    }
}
