//! Writes that either happen whole or not at all.

use std::ffi::OsStr;
use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use crate::cleanup::unfinished;
use crate::{Error, Result, describe_io};

/// Replaces the contents of a file, or leaves it as it was.
///
/// An existing file keeps its permissions, and a symbolic link is followed.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let file = StagedFile::new(path)?;
    fs::write(file.draft(), bytes).map_err(|error| failure(path, &error))?;
    file.commit()
}

/// One output, drafted elsewhere until it is complete.
#[derive(Debug)]
pub(crate) struct StagedFile {
    staging: Staging,
    target: PathBuf,
}

impl StagedFile {
    /// Fails now, rather than after a long render, if `target` cannot be written.
    pub(crate) fn new(target: &Path) -> Result<Self> {
        let stage = || {
            let folder = match destination(target)? {
                Destination::File(real) => folder_of(&real).to_owned(),
                Destination::Stream => std::env::temp_dir(),
            };
            Staging::create(&folder)
        };
        let staging = stage().map_err(|error| failure(target, &error))?;
        Ok(Self { staging, target: target.to_owned() })
    }

    pub(crate) fn target(&self) -> &Path {
        &self.target
    }

    /// Where to write. The name is ours, so that no program can read a meaning into it.
    pub(crate) fn draft(&self) -> PathBuf {
        self.staging.drafts.join("draft")
    }

    pub(crate) fn commit(self) -> Result<()> {
        let draft = self.draft();
        let place = || match destination(&self.target)? {
            Destination::File(real) => {
                // Without this a power cut could leave the new name on an empty file.
                OpenOptions::new().write(true).open(&draft)?.sync_all()?;
                let _uninterrupted = unfinished();
                replace(&draft, &real)
            }
            Destination::Stream => pour(&draft, &self.target),
        };
        place().map_err(|error| failure(&self.target, &error))
    }
}

/// Several files for one folder, which appear there together on [`commit`](Self::commit).
#[derive(Debug)]
pub struct Staging {
    folder: PathBuf,
    drafts: PathBuf,
}

impl Staging {
    /// Prepares to write into an existing folder.
    pub fn new(folder: &Path) -> Result<Self> {
        Self::create(folder).map_err(|error| failure(folder, &error))
    }

    fn create(folder: &Path) -> io::Result<Self> {
        if !folder.is_dir() {
            return Err(io::Error::other(format!("there is no folder `{}`", folder.display())));
        }
        let mut unfinished = unfinished();
        let drafts = tempfile::Builder::new().prefix(".tinsl-").tempdir_in(folder)?.keep();
        unfinished.folders.push(drafts.clone());
        Ok(Self { folder: folder.to_owned(), drafts })
    }

    /// Adds a file.
    pub fn write(&self, name: impl AsRef<OsStr>, bytes: &[u8]) -> Result<()> {
        let target = self.folder.join(name.as_ref());
        destination(&target)
            .and_then(|_| fs::write(self.drafts.join(name.as_ref()), bytes))
            .map_err(|error| failure(&target, &error))
    }

    /// Moves every file into place.
    pub fn commit(self) -> Result<()> {
        let _uninterrupted = unfinished();
        let drafts = fs::read_dir(&self.drafts)
            .and_then(Iterator::collect::<io::Result<Vec<_>>>)
            .map_err(|error| failure(&self.folder, &error))?;
        for draft in drafts {
            let target = self.folder.join(draft.file_name());
            let place = || match destination(&target)? {
                Destination::File(real) => replace(&draft.path(), &real),
                Destination::Stream => pour(&draft.path(), &target),
            };
            place().map_err(|error| failure(&target, &error))?;
        }
        Ok(())
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        let mut unfinished = unfinished();
        let _ = fs::remove_dir_all(&self.drafts);
        unfinished.folders.retain(|folder| *folder != self.drafts);
    }
}

enum Destination {
    /// A regular file, which may not exist yet, past any symbolic links.
    File(PathBuf),
    /// A device or a pipe, which must be written to rather than replaced.
    Stream,
}

fn destination(target: &Path) -> io::Result<Destination> {
    match fs::metadata(target) {
        Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => Ok(Destination::Stream),
        // A rename would succeed, and so defeat the protection.
        Ok(found) if found.permissions().readonly() => Err(io::Error::other("it is read-only")),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => {
            // `metadata` has refused a cycle of links.
            let mut real = target.to_owned();
            while let Ok(next) = fs::read_link(&real) {
                real = folder_of(&real).join(next);
            }
            Ok(Destination::File(real))
        }
    }
}

fn replace(draft: &Path, real: &Path) -> io::Result<()> {
    if let Ok(old) = fs::metadata(real) {
        // Some file systems have no permissions to set.
        let _ = fs::set_permissions(draft, old.permissions());
    }
    match fs::rename(draft, real) {
        Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
            let copy = tempfile::NamedTempFile::new_in(folder_of(real))?.into_temp_path();
            fs::copy(draft, &copy)?;
            Ok(copy.persist(real)?)
        }
        moved => moved,
    }
}

fn pour(draft: &Path, stream: &Path) -> io::Result<()> {
    io::copy(&mut File::open(draft)?, &mut OpenOptions::new().write(true).open(stream)?).map(drop)
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(crate) fn failure(path: &Path, error: &io::Error) -> Error {
    Error::writing(path, describe_io(error))
}
