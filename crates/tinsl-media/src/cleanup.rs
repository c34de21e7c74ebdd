//! Knows every child process and unfinished file, so that an interrupted program leaves none behind.

use std::fs;
use std::path::PathBuf;
use std::process::Child;
use std::sync::{Mutex, MutexGuard, PoisonError, Weak};

static UNFINISHED: Mutex<Unfinished> =
    Mutex::new(Unfinished { children: Vec::new(), folders: Vec::new() });

pub(crate) struct Unfinished {
    pub(crate) children: Vec<Weak<Mutex<Child>>>,
    pub(crate) folders: Vec<PathBuf>,
}

/// Stops every `ffmpeg` child, deletes every unfinished output, and calls `exit(status)`.
///
/// For a Ctrl-C handler. An output that is being moved into place is completed first.
pub fn abandon_and_exit(status: i32, exit: fn(i32) -> !) -> ! {
    // Held to the end, so that no other thread starts or commits anything more.
    let unfinished = unfinished();
    for child in unfinished.children.iter().filter_map(Weak::upgrade) {
        let mut child = lock(&child);
        let _ = child.kill();
        let _ = child.wait();
    }
    for folder in &unfinished.folders {
        // Another thread may be adding a file while the folder is emptied.
        let _ = (0..8).any(|_| fs::remove_dir_all(folder).is_ok());
    }
    exit(status)
}

pub(crate) fn unfinished() -> MutexGuard<'static, Unfinished> {
    lock(&UNFINISHED)
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
