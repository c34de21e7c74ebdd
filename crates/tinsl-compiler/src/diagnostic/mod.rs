//! Errors and warnings, as plain data.

mod code;
mod render;
pub mod wording;

pub use code::Code;

use crate::source::Span;

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The kind of mistake.
    pub code: Code,
    /// What is wrong, in one line.
    pub message: String,
    /// The token or expression at fault.
    pub span: Span,
    /// Other places that explain it, such as a declaration or a call.
    pub labels: Vec<(Span, String)>,
    /// How to mend it. It may run over several lines.
    pub help: Option<String>,
}

impl Diagnostic {
    /// A diagnostic with no labels and no help.
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), span, labels: Vec::new(), help: None }
    }

    /// Reports a fault in the compiler itself.
    pub fn internal(span: Span, what: impl std::fmt::Display) -> Self {
        Self::new(Code::Internal, span, format!("internal error: {what}"))
            .help("this is a bug in Tinsl, not in your effect; please report it with the source")
    }

    /// Points at another place.
    #[must_use]
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    /// Says how to mend it.
    #[must_use]
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    /// Says how to mend it, if that is known.
    #[must_use]
    pub fn maybe_help(mut self, text: Option<String>) -> Self {
        self.help = text.or(self.help);
        self
    }

    /// Whether it stops the build.
    pub fn is_error(&self) -> bool {
        self.code.lint().is_none()
    }

    /// `error` or `warning`.
    pub fn severity(&self) -> &'static str {
        if self.is_error() { "error" } else { "warning" }
    }
}
