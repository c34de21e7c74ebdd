//! What a program is told about an edit.

use std::fmt;

use tinsl_compiler::Compilation;

/// What came of a saved edit. Its `Display` form is ready for a terminal or a log.
///
/// In every case but [`Applied`](Self::Applied), the last good effect keeps running.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reload {
    /// The edited effect runs from this frame on.
    #[non_exhaustive]
    Applied {
        /// How many pipelines had to be built.
        pipelines_built: usize,
        /// The warnings about the new source.
        warnings: Vec<Diagnostic>,
    },
    /// The source has errors.
    #[non_exhaustive]
    Broken {
        /// The errors and warnings, in source order.
        diagnostics: Vec<Diagnostic>,
    },
    /// The edit changes the effect's Rust types or methods, so the program must be built again.
    #[non_exhaustive]
    NeedsRebuild {
        /// What has changed, a declaration each.
        changes: Vec<String>,
    },
    /// The source cannot be found or read, or the device cannot run the edited effect.
    #[non_exhaustive]
    Failed {
        /// What went wrong.
        reason: String,
    },
}

impl fmt::Display for Reload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Applied { pipelines_built, warnings } => {
                warnings.iter().try_for_each(|warning| writeln!(f, "{warning}\n"))?;
                let noun = if *pipelines_built == 1 { "pipeline" } else { "pipelines" };
                write!(f, "reloaded, with {pipelines_built} new {noun}")
            }
            Self::Broken { diagnostics } => {
                diagnostics.iter().try_for_each(|diagnostic| writeln!(f, "{diagnostic}\n"))?;
                f.write_str("not reloaded: the last good effect keeps running")
            }
            Self::NeedsRebuild { changes } => {
                f.write_str(
                    "not reloaded: the Rust interface has changed, so a rebuild is needed",
                )?;
                changes.iter().try_for_each(|change| write!(f, "\n  {change}"))
            }
            Self::Failed { reason } => write!(f, "not reloaded: {reason}"),
        }
    }
}

/// An error or a warning in an edited effect. It displays as rustc's do, with the line of source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it is an error, rather than a warning.
    pub is_error: bool,
    /// The stable code, such as `T0201`.
    pub code: &'static str,
    /// What is wrong, in one line.
    pub message: String,
    /// The file. For an inline effect, that is the Rust file.
    pub file: String,
    /// The line, from 1.
    pub line: u32,
    /// The column in characters, from 1.
    pub column: u32,
    rendered: String,
}

impl Diagnostic {
    pub(super) fn all(compilation: &Compilation) -> Vec<Self> {
        let describe = |diagnostic: &tinsl_compiler::diagnostic::Diagnostic| {
            let source = &compilation.sources[diagnostic.span.source];
            let (line, column) = source.position(diagnostic.span.start);
            Self {
                is_error: diagnostic.is_error(),
                code: diagnostic.code.as_str(),
                message: diagnostic.message.clone(),
                file: source.name.clone(),
                line,
                column,
                rendered: diagnostic.render(&compilation.sources, false),
            }
        };
        compilation.diagnostics.iter().map(describe).collect()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}
