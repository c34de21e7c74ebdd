//! Everything that is printed. Unlike `println!`, nothing here panics when a pipe closes.

use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use clap::ValueEnum;
use clap::builder::styling::AnsiColor;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::failure::{Failure, Result};

/// How a report is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    #[default]
    #[value(alias = "human")]
    Text,
    /// For programs
    Json,
}

/// Writes a line of results to standard output. A reader that has gone away is no error.
pub fn print(line: impl std::fmt::Display) -> Result<()> {
    let mut output = io::stdout().lock();
    match writeln!(output, "{line}").and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let cause = tinsl_media::describe_io(&error);
            Err(Failure::fault(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Whether standard error takes colours. `NO_COLOR` and `CLICOLOR_FORCE` are honoured.
pub fn has_color() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// Writes a line to standard error.
pub fn say(line: impl std::fmt::Display) {
    let _ = writeln!(anstream::stderr(), "{line}");
}

pub fn error(message: &str) {
    labelled("error", AnsiColor::BrightRed, message);
}

pub fn warn(message: &str) {
    labelled("warning", AnsiColor::Yellow, message);
}

pub fn help(message: &str) {
    labelled("help", AnsiColor::BrightCyan, message);
}

fn labelled(label: &str, color: AnsiColor, message: &str) {
    let style = color.on_default().bold();
    say(format_args!("{style}{label}{style:#}: {message}"));
}

/// A bar that counts `unit`s, shown only on a terminal and gone when dropped.
pub fn progress(length: Option<u64>, unit: &'static str) -> ProgressBar {
    let (bar, template) = match length {
        Some(length) => (ProgressBar::new(length), "{wide_bar} {pos}/{len} {msg}, {eta} left"),
        None => (ProgressBar::no_length(), "{spinner} {pos} {msg} in {elapsed}"),
    };
    let style = ProgressStyle::with_template(template).expect("the template is well formed");
    bar.with_style(style).with_message(unit).with_finish(ProgressFinish::AndClear)
}

/// `1 error`, `2 errors`.
pub fn count(number: impl std::fmt::Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}
