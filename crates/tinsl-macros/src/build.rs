//! Hands an effect to the compiler.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use proc_macro::Span;
use tinsl_compiler::embed::{self, Project};
use tinsl_compiler::source::{self, Loader, ROOT, Source};
use tinsl_compiler::{Compilation, compile};

use crate::parse::{Body, Effect};
use crate::report::Error;
use crate::text::{self, SpanMap};
use crate::tokens;

/// A compiled effect, and the way back from its text to the user's tokens.
pub struct Build {
    pub compilation: Compilation,
    pub project: Project,
    /// Why there was nothing to compile.
    pub failure: Option<Error>,
    /// For an effect written in the macro.
    pub inline: Option<SpanMap>,
    /// The first and last token that stand for the effect as a whole: its path, or else its name.
    pub whole: (Span, Span),
}

pub fn build(effect: &Effect) -> Build {
    let manifest_folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let mut build = Build {
        compilation: Compilation::default(),
        project: Project::new(manifest_folder.unwrap_or_else(|| ".".into())),
        failure: None,
        inline: None,
        whole: (effect.name.span(), effect.name.span()),
    };
    match build.root_source(effect) {
        Ok(source) => {
            let name = tokens::unraw(effect.name.to_string());
            let attributes = &effect.attributes;
            let mut options = embed::options(name, attributes.optimize, attributes.allowed.clone());
            options.validate = !is_only_checking(std::env::args_os());
            build.compilation = compile(source, &mut build.project, &options);
        }
        Err(error) => build.failure = Some(error),
    }
    build
}

/// Whether rustc was asked for no code, as by `cargo check`, so that no shader will ever run.
fn is_only_checking(mut arguments: impl Iterator<Item = OsString>) -> bool {
    arguments.any(|argument| argument == "--emit=dep-info,metadata")
}

impl Build {
    /// The tokens of a place in an inline effect.
    pub fn tokens(&self, span: source::Span) -> Option<(Span, Span)> {
        let map = self.inline.as_ref().filter(|_| span.source == ROOT)?;
        if span == source::Span::START {
            return Some(self.whole);
        }
        Some(map.tokens(span.range()).unwrap_or(self.whole))
    }

    /// The token that best stands for a declaration.
    pub fn origin(&self, span: source::Span) -> Span {
        self.tokens(span).unwrap_or(self.whole).0
    }

    fn root_source(&mut self, effect: &Effect) -> Result<Source, Error> {
        match effect.body.as_ref().map_err(Error::clone)? {
            Body::Inline(group) => {
                let inline = text::rebuild(group);
                self.inline = Some(inline.map);
                let mut source = Source::inline(group.span().file(), inline.text, "");
                source.first_line = inline.first_line;
                Ok(source)
            }
            Body::File(file) => {
                self.whole = (file.first, file.last);
                let path = self.project.shorten(Path::new(&file.path));
                let bytes = self.project.read(&path).map_err(|cause| {
                    let message = format!("cannot read `{}`: {cause}", path.display());
                    Error::over(file.first, file.last, message).help(
                        "the path is relative to the folder that holds the crate's Cargo.toml",
                    )
                })?;
                Ok(Source::file(path, &bytes))
            }
        }
    }
}
