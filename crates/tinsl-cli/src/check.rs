//! `tinsl check`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tinsl_compiler::diagnostic::{Code, Diagnostic};
use tinsl_compiler::source::{FileSystem, Loader, Sources, Span};
use tinsl_compiler::{Options, compile};

use crate::failure::{Failure, Result};
use crate::program::{options_for, print_diagnostics, try_read_source};
use crate::terminal::{self, Format, count};

#[derive(clap::Args)]
pub struct Arguments {
    /// Effects or modules
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Text on standard error, or one JSON object a line on standard output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (mut errors, mut warnings) = (0, 0);
    let mut seen = HashSet::new();
    for file in &arguments.files {
        let source = match try_read_source(file) {
            Ok(source) => source,
            Err(message) => {
                errors += 1;
                match arguments.format {
                    Format::Text => terminal::error(&message),
                    Format::Json => terminal::print(unreadable(file, &message))?,
                }
                continue;
            }
        };
        let options = Options { allow_module: true, ..options_for(file) };
        let mut compilation = compile(source, &mut FileSystem, &options);

        // A mistake in a module is reported once, however many of the files import it.
        let sources = &compilation.sources;
        let identity = |diagnostic: &Diagnostic| {
            let source = &sources[diagnostic.span.source];
            let file = source.path.as_ref().map(|path| FileSystem.identify(path));
            let file = file.unwrap_or_else(|| source.name.clone().into());
            (file, diagnostic.span.start, diagnostic.message.clone())
        };
        let identities: Vec<_> = compilation.diagnostics.iter().map(identity).collect();
        let mut is_new = identities.iter().map(|identity| !seen.contains(identity));
        compilation.diagnostics.retain(|_| is_new.next().unwrap_or(true));
        seen.extend(identities);

        for diagnostic in &compilation.diagnostics {
            *(if diagnostic.is_error() { &mut errors } else { &mut warnings }) += 1;
            if arguments.format == Format::Json {
                terminal::print(to_json(diagnostic, &compilation.sources))?;
            }
        }
        if arguments.format == Format::Text {
            print_diagnostics(&compilation);
        }
    }
    if arguments.format == Format::Text && errors + warnings > 0 {
        terminal::say(format_args!("{}, {}", count(errors, "error"), count(warnings, "warning")));
    }
    if errors > 0 { Err(Failure::REPORTED) } else { Ok(()) }
}

fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let located = |span: Span, message: &str| {
        let source = &sources[span.source];
        place(message, &source.name, source.position(span.start), source.position(span.end))
    };
    let mut object = located(diagnostic.span, &diagnostic.message);
    object["severity"] = diagnostic.severity().into();
    object["code"] = diagnostic.code.as_str().into();
    object["labels"] = diagnostic.labels.iter().map(|(span, text)| located(*span, text)).collect();
    object["help"] = diagnostic.help.clone().into();
    object["rendered"] = diagnostic.render(sources, false).into();
    object
}

/// Has the same fields as any other diagnostic, so that a reader needs no special case.
fn unreadable(file: &Path, message: &str) -> Value {
    let mut object = place(message, &file.display().to_string(), (1, 1), (1, 1));
    object["severity"] = "error".into();
    object["code"] = Code::BadImport.as_str().into();
    object["labels"] = json!([]);
    object["help"] = Value::Null;
    object["rendered"] = format!("error: {message}").into();
    object
}

fn place(message: &str, file: &str, start: (u32, u32), end: (u32, u32)) -> Value {
    json!({
        "message": message,
        "file": file,
        "line": start.0,
        "column": start.1,
        "end_line": end.0,
        "end_column": end.1,
    })
}
