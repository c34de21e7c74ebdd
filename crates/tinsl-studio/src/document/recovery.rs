//! A copy of unsaved text, which outlives a crash or a hung GPU.
//!
//! Each studio locks a file beside its copy. The system lets go of the lock when the process
//! ends, so a copy whose lock is free has lost its owner.

use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::SystemTime;

use tinsl_media::{describe_io, write_atomically};

use super::Document;

/// A copy is valid Tinsl. Its first line is this, and the path of its file if it has one.
const HEADER: &str = "// Unsaved text of: ";
/// Its second line is this, and the fingerprint of the text that the edits started from.
const BASE: &str = "// Edited from: ";

/// Keeps the copy up to date, on a thread that never touches the GPU.
pub struct Recovery {
    /// The path, base and text that the copy was made from.
    copied: Option<[String; 3]>,
    writer: Option<(Sender<Option<String>>, JoinHandle<()>)>,
    failures: Receiver<String>,
}

/// A copy left by a studio that ended without saving it.
pub struct Orphan {
    pub path: Option<PathBuf>,
    pub text: String,
    base: String,
    copy: PathBuf,
    lock: File,
}

impl Recovery {
    pub fn start(folder: &Path) -> Result<Self, String> {
        let since = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let copy = folder.join(format!("{since}-{}.tinsl", std::process::id()));
        let lock = fs::create_dir_all(folder).and_then(|()| lock(&copy));
        let lock = lock.map_err(|error| {
            format!("cannot write to `{}`: {}", folder.display(), describe_io(&error))
        })?;
        let (sender, inbox) = mpsc::channel::<Option<String>>();
        let (report, failures) = mpsc::channel();
        let thread = std::thread::spawn(move || {
            let mut has_failed = false;
            while let Ok(first) = inbox.recv() {
                match inbox.try_iter().last().unwrap_or(first) {
                    None => drop(fs::remove_file(&copy)),
                    Some(contents) => match write_atomically(&copy, contents.as_bytes()) {
                        Err(error) if !std::mem::replace(&mut has_failed, true) => {
                            drop(report.send(error.to_string()))
                        }
                        _ => {}
                    },
                }
            }
            unlock(lock, &copy);
        });
        Ok(Self { copied: None, writer: Some((sender, thread)), failures })
    }

    /// Copies a document if it is unsaved, and otherwise removes the copy.
    pub fn follow(&mut self, document: Option<&Document>) {
        let unsaved = document.filter(|document| document.is_unsaved()).map(|document| {
            let path = document.path().and_then(Path::to_str).filter(|path| !path.contains('\n'));
            [path.unwrap_or_default(), &document.base, &document.text]
        });
        let copied = self.copied.as_ref().map(|parts| parts.each_ref().map(String::as_str));
        if let (true, Some((sender, _))) = (unsaved != copied, &self.writer) {
            drop(sender.send(unsaved.map(|[path, base, text]| {
                format!("{HEADER}{path}\n{BASE}{}\n{text}", fingerprint(base))
            })));
            self.copied = unsaved.map(|parts| parts.map(str::to_owned));
        }
    }

    /// Why a copy could not be written. It is told once.
    pub fn failure(&self) -> Option<String> {
        self.failures.try_recv().ok()
    }
}

impl Drop for Recovery {
    /// Waits for the last write, which matters most during a panic.
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.writer.take() {
            drop(sender);
            drop(thread.join());
        }
    }
}

impl Orphan {
    /// The copies in `folder` that no running studio holds, oldest first.
    pub fn find(folder: &Path) -> Vec<Self> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut copies: Vec<_> =
            entries.map(|entry| entry.path().with_extension("tinsl")).collect();
        copies.sort();
        copies.dedup();
        let adopt = |copy: PathBuf| {
            let lock = lock(&copy).ok()?;
            let contents = fs::read_to_string(&copy).unwrap_or_default();
            let Some((path, text)) =
                contents.strip_prefix(HEADER).and_then(|rest| rest.split_once('\n'))
            else {
                unlock(lock, &copy);
                return None;
            };
            let (base, text) = text
                .strip_prefix(BASE)
                .and_then(|rest| rest.split_once('\n'))
                .unwrap_or(("", text));
            Some(Self {
                path: (!path.is_empty()).then(|| path.into()),
                text: text.to_owned(),
                base: base.to_owned(),
                copy,
                lock,
            })
        };
        copies.into_iter().filter_map(adopt).collect()
    }

    pub(super) fn is_edited_from(&self, text: &str) -> bool {
        self.base == fingerprint(text)
    }

    pub fn delete(self) {
        drop(fs::remove_file(&self.copy));
        unlock(self.lock, &self.copy);
    }
}

/// Another build may hash differently, which costs only a needless question.
fn fingerprint(text: &str) -> String {
    format!("{:016x}", BuildHasherDefault::<DefaultHasher>::new().hash_one(text))
}

fn lock(copy: &Path) -> io::Result<File> {
    let file = File::options().append(true).create(true).open(copy.with_extension("lock"))?;
    match file.try_lock() {
        Err(error @ fs::TryLockError::WouldBlock) => Err(error.into()),
        // Where files cannot be locked, a copy is still worth having.
        Ok(()) | Err(fs::TryLockError::Error(_)) => Ok(file),
    }
}

fn unlock(lock: File, copy: &Path) {
    drop(lock);
    drop(fs::remove_file(copy.with_extension("lock")));
}
