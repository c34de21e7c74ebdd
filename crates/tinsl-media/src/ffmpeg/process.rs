//! A child process that cannot outlive its owner or stall on its own messages.

use std::io::{self, BufRead, BufReader, Read};
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex, Weak};
use std::thread::{self, JoinHandle};

use crate::cleanup::{lock, unfinished};
use crate::{Error, Result, describe_io};

const INSTALL: &str = if cfg!(target_os = "macos") {
    "install it with `brew install ffmpeg`"
} else if cfg!(windows) {
    "install it with `winget install ffmpeg`"
} else {
    "install your system's ffmpeg package, for example with `sudo apt install ffmpeg`"
};
/// The first message usually has the cause and the last its result, so both ends are kept.
const MESSAGES_KEPT: usize = 4;
const MESSAGE_BYTES: u64 = 400;

#[derive(Debug)]
pub(crate) struct Process {
    child: Arc<Mutex<Child>>,
    messages: Option<JoinHandle<Vec<String>>>,
    program: String,
    /// What it is for, to follow "cannot".
    task: String,
}

impl Process {
    /// Starts a child whose standard output is read.
    pub(crate) fn reading(command: &mut Command, task: String) -> Result<(Self, ChildStdout)> {
        let process = Self::spawn(command.stdin(Stdio::null()).stdout(Stdio::piped()), task)?;
        let output = lock(&process.child).stdout.take().expect("the output is piped");
        Ok((process, output))
    }

    /// Starts a child whose standard input is written.
    pub(crate) fn writing(command: &mut Command, task: String) -> Result<(Self, ChildStdin)> {
        let process = Self::spawn(command.stdin(Stdio::piped()).stdout(Stdio::null()), task)?;
        let input = lock(&process.child).stdin.take().expect("the input is piped");
        Ok((process, input))
    }

    /// Runs a child to its end, and returns what it printed.
    pub(crate) fn output(command: &mut Command, task: String) -> Result<Vec<u8>> {
        let (mut process, mut output) = Self::reading(command, task)?;
        let mut bytes = Vec::new();
        output.read_to_end(&mut bytes).map_err(|error| process.failure(describe_io(&error)))?;
        process.finish()?;
        Ok(bytes)
    }

    fn spawn(command: &mut Command, task: String) -> Result<Self> {
        // Out of the terminal's group, Ctrl-C reaches only us, and cannot pass for the end of a video.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let program = command.get_program().to_string_lossy().into_owned();
        let mut unfinished = unfinished();
        let mut child = command.stderr(Stdio::piped()).spawn().map_err(|error| {
            Error::new(match error.kind() {
                io::ErrorKind::NotFound => format!(
                    "cannot {task}: that needs ffmpeg, and `{program}` is not on the PATH; {INSTALL}"
                ),
                _ => format!("cannot {task}: `{program}` does not start: {}", describe_io(&error)),
            })
        })?;
        let errors = child.stderr.take().expect("the errors are piped");
        let child = Arc::new(Mutex::new(child));
        unfinished.children.retain(|known| known.strong_count() > 0);
        unfinished.children.push(Arc::downgrade(&child));
        let messages = Some(thread::spawn(move || drain(errors)));
        Ok(Self { child, messages, program, task })
    }

    /// Waits for the end. A child that succeeded may still have complained: its words are returned.
    pub(crate) fn finish(&mut self) -> Result<Option<String>> {
        // Its messages end when it does, so the lock below is never held for long.
        let messages = self.messages.take().and_then(|thread| thread.join().ok());
        let said = messages.filter(|lines| !lines.is_empty()).map(|lines| lines.join("\n  "));
        let status = lock(&self.child).wait().map_err(|error| self.failure(describe_io(&error)))?;
        let program = &self.program;
        match said {
            _ if status.success() => Ok(said),
            Some(said) => Err(self.failure(format!("{program} failed ({status}):\n  {said}"))),
            None => Err(self.failure(format!("{program} stopped with no message ({status})"))),
        }
    }

    pub(crate) fn failure(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("cannot {}: {cause}", self.task))
    }

    pub(crate) fn stopper(&self) -> Stopper {
        Stopper(Arc::downgrade(&self.child))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.stopper().stop();
    }
}

/// Ends a child from another thread than the one that waits for its output.
#[derive(Debug)]
pub(crate) struct Stopper(Weak<Mutex<Child>>);

impl Stopper {
    pub(crate) fn stop(&self) {
        if let Some(child) = self.0.upgrade() {
            let mut child = lock(&child);
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}

/// Reads all that a child says, so that it never blocks, and keeps a few lines.
fn drain(errors: ChildStderr) -> Vec<String> {
    let mut errors = BufReader::new(errors);
    let mut kept: Vec<String> = Vec::new();
    let mut line = Vec::new();
    while let Ok(1..) = errors.by_ref().take(MESSAGE_BYTES).read_until(b'\n', &mut line) {
        let text = String::from_utf8_lossy(&line);
        // Drops prefixes such as `[h264 @ 0x55d0c0]`.
        let text = match text.split_once("] ") {
            Some((prefix, rest)) if prefix.starts_with('[') && prefix.contains(" @ ") => {
                rest.trim()
            }
            _ => text.trim(),
        };
        if !text.is_empty() && !kept.iter().any(|known| known == text) {
            if kept.len() == MESSAGES_KEPT {
                kept.remove(MESSAGES_KEPT / 2);
            }
            kept.push(text.to_owned());
        }
        line.clear();
    }
    kept
}
