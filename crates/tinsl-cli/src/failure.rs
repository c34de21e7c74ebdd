//! Why a command stopped, and the exit status that says so.

use std::process::ExitCode;

use tinsl_compiler::diagnostic::wording::did_you_mean;

use crate::terminal;

pub type Result<T> = std::result::Result<T, Failure>;

const FAULT: u8 = 1;
const USAGE: u8 = 2;

#[derive(Debug)]
pub struct Failure {
    status: u8,
    message: Option<String>,
    help: Option<String>,
}

impl Failure {
    /// A fault whose diagnostics have been printed.
    pub const REPORTED: Self = Self { status: FAULT, message: None, help: None };

    /// A fault in the effect, its input or the machine.
    pub fn fault(message: impl Into<String>) -> Self {
        Self { status: FAULT, message: Some(message.into()), help: None }
    }

    /// A command line that is wrong whatever the files hold.
    pub fn usage(message: impl Into<String>) -> Self {
        Self { status: USAGE, ..Self::fault(message) }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Suggests the nearest of `known` to a misspelt name, or else lists them as "the `plural` are".
    pub fn suggest(self, name: &str, known: &[&str], plural: &str) -> Self {
        const LISTED: usize = 12;
        self.help(match did_you_mean(name, known.iter().copied()) {
            Some(near) => near,
            None if known.is_empty() => format!("there are no {plural}"),
            None => {
                let more = if known.len() > LISTED { ", ..." } else { "" };
                format!(
                    "the {plural} are `{}`{more}",
                    known[..known.len().min(LISTED)].join("`, `")
                )
            }
        })
    }

    /// Says what was being done, before the cause.
    pub fn during(self, what: &str) -> Self {
        Self { message: self.message.map(|message| format!("{what}: {message}")), ..self }
    }

    pub fn report(self) -> ExitCode {
        if let Some(message) = &self.message {
            terminal::error(message);
        }
        if let Some(help) = &self.help {
            terminal::help(help);
        }
        ExitCode::from(self.status)
    }
}

impl From<tinsl_media::Error> for Failure {
    fn from(error: tinsl_media::Error) -> Self {
        Self::fault(error.to_string())
    }
}

impl From<tinsl_runtime::Error> for Failure {
    fn from(error: tinsl_runtime::Error) -> Self {
        Self::fault(error.to_string())
    }
}
