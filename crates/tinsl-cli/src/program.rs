//! From a file name to a compiled effect.

use std::path::{Path, PathBuf};

use tinsl_compiler::diagnostic::Diagnostic;
use tinsl_compiler::schedule::Planned;
use tinsl_compiler::source::{FileSystem, Loader, Source, Sources};
use tinsl_compiler::{Compilation, Options, compile, graph};
use tinsl_plan::Plan;

use crate::failure::{Failure, Result};
use crate::settings::{self, Setting};
use crate::terminal;

/// The arguments of every command that takes one effect.
#[derive(clap::Args)]
pub struct ProgramArguments {
    /// The effect
    pub file: PathBuf,
    /// Sets a uniform or an option: gain=0.5, at=1,0.5, tint=gold, quality=high
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<Setting>,
}

impl ProgramArguments {
    /// Compiles the effect, prints its diagnostics and applies `--set`.
    pub fn load(&self, optimize: bool) -> Result<Program> {
        self.load_with(&Options { optimize, ..options_for(&self.file) })
    }

    pub fn load_with(&self, options: &Options) -> Result<Program> {
        let compilation = compile(read_source(&self.file)?, &mut FileSystem, options);
        print_diagnostics(&compilation);
        let mut program = Program::new(compilation)?;
        for warning in program.set(&self.set)? {
            terminal::warn(&warning);
        }
        Ok(program)
    }
}

/// An effect with no errors, and its settings.
pub struct Program {
    pub sources: Sources,
    /// The effect as written.
    pub effect: graph::Effect,
    pub planned: Planned,
    /// The uniform block of the plan: the defaults, changed by `--set`.
    pub words: Vec<u32>,
}

impl Program {
    /// Fails without a word if the compilation did: its diagnostics are the caller's to print.
    pub fn new(compilation: Compilation) -> Result<Self> {
        let Compilation { sources, effect: Some(effect), planned: Some(planned), .. } = compilation
        else {
            return Err(Failure::REPORTED);
        };
        Ok(Self { sources, effect, words: planned.plan.default_words(), planned })
    }

    /// Compiles the same source another way, with the same settings and no repeated warnings.
    pub fn recompile(&self, options: &Options, settings: &[Setting]) -> Result<Self> {
        let compilation = compile(self.root().clone(), &mut FileSystem, options);
        if compilation.has_errors() {
            print_diagnostics(&compilation);
        }
        let mut program = Self::new(compilation)?;
        program.set(settings)?;
        Ok(program)
    }

    /// Applies settings, and returns warnings about them.
    pub fn set(&mut self, settings: &[Setting]) -> Result<Vec<String>> {
        settings::apply(settings, &self.planned.plan, &self.effect.interface, &mut self.words)
    }

    /// Prints a fault that showed only when the effect ran.
    pub fn report(&self, diagnostic: &Diagnostic) -> Failure {
        terminal::say(diagnostic.render(&self.sources, terminal::has_color()));
        Failure::REPORTED
    }

    pub fn plan(&self) -> &Plan {
        &self.planned.plan
    }

    pub fn root(&self) -> &Source {
        &self.sources[tinsl_compiler::source::ROOT]
    }
}

/// The default options, with the effect named after its file.
pub fn options_for(file: &Path) -> Options {
    let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Options { name, ..Options::default() }
}

pub fn read_source(file: &Path) -> Result<Source> {
    try_read_source(file).map_err(Failure::fault)
}

pub fn try_read_source(file: &Path) -> std::result::Result<Source, String> {
    let refuse = |cause: &str| format!("cannot read `{}`: {cause}", file.display());
    let bytes = FileSystem.read(file).map_err(|error| refuse(&tinsl_media::describe_io(&error)))?;
    let source = Source::file(file, &bytes);
    // An image given in the effect's place would get an error for every few bytes.
    if source.text().contains('\0') {
        return Err(refuse("it is not text in UTF-8, UTF-16 or a one-byte code page"));
    }
    Ok(source)
}

pub fn print_diagnostics(compilation: &Compilation) {
    let color = terminal::has_color();
    for diagnostic in &compilation.diagnostics {
        terminal::say(format_args!("{}\n", diagnostic.render(&compilation.sources, color)));
    }
}
