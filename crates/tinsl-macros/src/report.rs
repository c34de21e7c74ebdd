//! The compiler's diagnostics as rustc's.
//!
//! Stable Rust gives a macro one message and one range for an error, so labels and help go into
//! the message: a mistake is then one error.

use std::path::Path;

use proc_macro::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use tinsl_compiler::diagnostic::Diagnostic;
use tinsl_compiler::source::{self, Loader, ROOT, SourceId};

use crate::attributes::Attributes;
use crate::build::Build;
use crate::code::Code;

/// A message on a range of tokens.
#[derive(Clone)]
pub struct Error {
    first: Span,
    last: Span,
    message: String,
}

impl Error {
    pub fn at(span: Span, message: impl Into<String>) -> Self {
        Self::over(span, span, message)
    }

    pub fn over(first: Span, last: Span, message: impl Into<String>) -> Self {
        Self { first, last, message: message.into() }
    }

    #[must_use]
    pub fn help(self, help: &str) -> Self {
        self.line("help", help)
    }

    /// Writes it as an item or as an expression.
    ///
    /// rustc underlines a macro call from its first token to its last, which makes the range.
    pub fn write(&self, code: &mut Code) {
        let punct = |symbol, spacing| TokenTree::from(Punct::new(symbol, spacing));
        let word = |word| TokenTree::from(Ident::new(word, self.first));
        let colons = || [punct(':', Spacing::Joint), punct(':', Spacing::Alone)];
        let mut call = Vec::from(colons());
        call.push(word("core"));
        call.extend(colons());
        call.extend([word("compile_error"), punct('!', Spacing::Alone)]);
        call.iter_mut().for_each(|tree| tree.set_span(self.first));
        let message = TokenTree::from(Literal::string(&self.message));
        let mut arguments = Group::new(Delimiter::Brace, message.into());
        arguments.set_span(self.last);
        call.push(arguments.into());
        code.tokens(call.into_iter().collect::<TokenStream>());
    }

    fn line(mut self, label: &str, text: &str) -> Self {
        self.message += &format!("\n{label}: {}", text.replace('\n', "\n      "));
        self
    }
}

/// What the user is told about one effect.
#[derive(Default)]
pub struct Report {
    pub errors: Vec<Error>,
    /// Each with the name that `allow` takes.
    warnings: Vec<(&'static str, Error)>,
}

impl Report {
    pub fn new(build: &Build, attributes: &Attributes) -> Self {
        let mut report = Self::default();
        report.errors.extend(build.failure.clone());
        let imports = direct_imports(build);
        for diagnostic in &build.compilation.diagnostics {
            let error = match build.tokens(diagnostic.span) {
                Some(tokens) => on_tokens(diagnostic, tokens, build),
                None => on_path(diagnostic, &imports, build),
            };
            match diagnostic.code.lint() {
                Some(lint) if !attributes.denied.iter().any(|denied| denied == lint) => {
                    report.warnings.push((lint, error));
                }
                _ => report.errors.push(error),
            }
        }
        report
    }

    /// Uses a deprecated constant for each warning, as a macro has no other way to raise one.
    pub fn write_warnings(&self, code: &mut Code, attributes: &Attributes) {
        if self.warnings.is_empty() {
            return;
        }
        attributes.write_lints(code);
        code.text("const _: () =").braces(|code| {
            for (lint, warning) in &self.warnings {
                let hint = format!("`#[allow({lint})]` on the effect silences this");
                let note = warning.clone().line("note", &hint).message;
                code.braces(|code| {
                    code.text(format!("#[deprecated(note = {note:?})] const {lint}: () = ();"));
                    let used = TokenTree::from(Ident::new(lint, warning.first));
                    code.text("let () =").tokens(used).text(";");
                });
            }
        });
        code.text(";");
    }
}

fn on_tokens(diagnostic: &Diagnostic, (first, last): (Span, Span), build: &Build) -> Error {
    let title = format!("[{}] {}", diagnostic.code.as_str(), diagnostic.message);
    let mut error = Error::over(first, last, title);
    for (span, label) in &diagnostic.labels {
        let source = &build.compilation.sources[span.source];
        let (line, column) = source.position(span.start);
        let place = match build.tokens(*span) {
            Some((token, _)) => format!("{}:{}:{}", token.file(), token.line(), token.column()),
            None => format!("{}:{line}:{column}", source.name),
        };
        let note = match source.text().get(span.range()) {
            Some(text) if !text.is_empty() && text.len() <= 60 && !text.contains('\n') => {
                format!("{label}: `{text}` at {place}")
            }
            _ => format!("{label}: {place}"),
        };
        error = error.line("note", &note);
    }
    diagnostic.help.iter().fold(error, |error, help| error.help(help))
}

/// Puts a snippet of another file under the path that leads to it.
fn on_path(diagnostic: &Diagnostic, imports: &[(SourceId, source::Span)], build: &Build) -> Error {
    let is_file = build.compilation.sources[diagnostic.span.source].path.is_some();
    let mut labels = diagnostic.labels.iter().map(|(span, _)| *span);
    let place = if is_file {
        // Files are read depth first, so those of an import come before the next import's.
        let earlier = imports.iter().filter(|(id, _)| *id <= diagnostic.span.source);
        earlier.max_by_key(|(id, _)| *id).map(|(_, literal)| *literal)
    } else {
        // In the library, which has no path, the call is what the user can mend.
        labels.find(|span| span.source == ROOT)
    };
    let (first, last) = place.and_then(|span| build.tokens(span)).unwrap_or(build.whole);
    let rendered = diagnostic.render(&build.compilation.sources, false);
    let snippet = rendered.split_once('\n').map_or("", |(_, snippet)| snippet);
    let message = format!("[{}] {}\n{snippet}", diagnostic.code.as_str(), diagnostic.message);
    Error::over(first, last, message.trim_end())
}

/// The files that an inline effect imports itself, each with the place of its path.
fn direct_imports(build: &Build) -> Vec<(SourceId, source::Span)> {
    let sources = &build.compilation.sources;
    let Some(map) = build.inline.as_ref() else { return Vec::new() };
    if build.compilation.diagnostics.is_empty() {
        return Vec::new();
    }
    let text = sources[ROOT].text();
    let mut project = build.project.clone();
    let paths = map.ranges().zip(map.ranges().skip(1));
    (paths.filter(|(keyword, _)| &text[keyword.clone()] == "import"))
        .filter_map(|(_, literal)| {
            let wanted = project.identify(Path::new(text[literal.clone()].trim_matches('"')));
            let (id, _) = sources.iter().find(|(_, source)| {
                source.path.as_ref().is_some_and(|path| project.identify(path) == wanted)
            })?;
            let (start, end) = (literal.start as u32, literal.end as u32);
            Some((id, source::Span { source: ROOT, start, end }))
        })
        .collect()
}
