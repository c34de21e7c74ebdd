//! The text being edited, and the file behind it.

mod encoding;
mod recovery;

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use encoding::Encoding;
pub use recovery::{Orphan, Recovery};
use tinsl_compiler::limits::SOURCE_BYTES;
use tinsl_compiler::source::{FileSystem, Loader};
use tinsl_media::{describe_io, write_atomically};

use crate::compile::Draft;

/// Stands for a text that is no longer known. No file that the studio opens can hold it.
const UNKNOWN: &str = "\0";

pub struct Document {
    pub text: String,
    name: String,
    path: Option<PathBuf>,
    /// The text as it was opened or last saved.
    base: String,
    encoding: Encoding,
    disk: Disk,
}

/// How the file compares with the text that was opened or last saved.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Disk {
    Same,
    /// It has yet to be made.
    Unborn,
    Gone,
    /// It holds this, and there are unsaved edits too.
    Changed(String),
}

impl Document {
    /// Text that has no file yet.
    pub fn untitled(name: &str, text: &str) -> Self {
        let (name, text) = (name.to_owned(), text.to_owned());
        Self {
            base: text.clone(),
            text,
            name,
            path: None,
            encoding: Encoding::default(),
            disk: Disk::Unborn,
        }
    }

    /// Reads a file or, if there is none, starts it with `template`.
    pub fn open(path: &Path, template: Option<&str>) -> Result<Self, String> {
        let mut document = match (read(path), template) {
            (Ok((text, encoding)), _) => {
                Self { encoding, disk: Disk::Same, ..Self::untitled("", &text) }
            }
            (Err(error), Some(template)) if error.kind() == ErrorKind::NotFound => {
                Self::untitled("", template)
            }
            (Err(error), _) => {
                return Err(format!("cannot open `{}`: {}", path.display(), describe_io(&error)));
            }
        };
        document.move_to(path);
        Ok(document)
    }

    /// Unsaved text from an earlier run, in conflict with its file if that has changed since.
    pub fn recovered(orphan: &Orphan) -> Self {
        let file = orphan.path.as_ref().and_then(|path| Self::open(path, Some("")).ok());
        let mut document = file.unwrap_or_else(|| Self::untitled("recovered.tinsl", ""));
        document.text.clone_from(&orphan.text);
        if !orphan.is_edited_from(&document.base) {
            document.base = UNKNOWN.to_owned();
            document.follow_file();
        }
        document
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// What imports are relative to.
    pub fn folder(&self) -> PathBuf {
        let parent = self.path().and_then(Path::parent).map(Path::to_owned);
        parent.or_else(|| std::env::current_dir().ok()).unwrap_or_default()
    }

    pub fn draft(&self) -> Draft {
        Draft { name: self.name.clone(), text: self.text.clone(), folder: self.folder() }
    }

    /// Whether the text exists nowhere else.
    pub fn is_unsaved(&self) -> bool {
        self.text != self.base || matches!(self.disk, Disk::Gone | Disk::Changed(_))
    }

    /// Whether the file and the text have both changed.
    pub fn is_in_conflict(&self) -> bool {
        matches!(self.disk, Disk::Changed(_))
    }

    /// Looks at the file. If it changed and nothing is unsaved, returns the text to show instead.
    pub fn follow_file(&mut self) -> Option<String> {
        let (theirs, encoding) = match read(self.path()?) {
            Ok(contents) => contents,
            Err(_) if self.disk == Disk::Unborn => return None,
            Err(_) => {
                self.disk = Disk::Gone;
                return None;
            }
        };
        (self.encoding, self.disk) = (encoding, Disk::Same);
        if theirs == self.base {
            None
        } else if theirs == self.text || self.text == self.base {
            self.base.clone_from(&theirs);
            Some(theirs)
        } else {
            self.disk = Disk::Changed(theirs);
            None
        }
    }

    /// Ends a conflict, so that the next save overwrites the file. Returns what the file holds.
    pub fn settle_conflict(&mut self) -> Option<String> {
        let Disk::Changed(theirs) = &self.disk else { return None };
        (self.base, self.disk) = (theirs.clone(), Disk::Same);
        Some(self.base.clone())
    }

    /// Writes the text, atomically. `path` becomes the document's file.
    pub fn save_to(&mut self, path: &Path) -> Result<(), String> {
        let (bytes, encoding) = match self.encoding.write(&self.text) {
            Ok(bytes) => (bytes, self.encoding),
            // Which code page it is cannot be known, so converting could garble every comment.
            Err(character) if self.path == std::path::absolute(path).ok() => {
                return Err(format!(
                    "`{}` is in a legacy code page, which cannot hold `{character}`. Remove that, \
                     or save under another name, as UTF-8",
                    self.name
                ));
            }
            Err(_) => (self.text.clone().into_bytes(), Encoding::default()),
        };
        write_atomically(path, &bytes).map_err(|error| error.to_string())?;
        self.encoding = encoding;
        self.move_to(path);
        (self.base, self.disk) = (self.text.clone(), Disk::Same);
        Ok(())
    }

    fn move_to(&mut self, path: &Path) {
        self.name = file_name(path);
        self.path = Some(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    }
}

/// The last part of a path, to show.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

fn read(path: &Path) -> io::Result<(String, Encoding)> {
    let bytes = FileSystem.read(path)?;
    let (text, encoding) = Encoding::read(&bytes);
    if text.contains('\0') {
        Err(io::Error::other("it is not a text file"))
    } else if text.len() > SOURCE_BYTES {
        Err(io::Error::other("it is larger than 4 MiB, the limit for a source file"))
    } else {
        Ok((text, encoding))
    }
}
