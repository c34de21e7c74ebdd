//! Notices when files change.
//!
//! It looks them up by path every time, so it follows an editor that saves by renaming, and works
//! on file systems that send no notifications.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use tinsl_compiler::embed::Project;
use tinsl_compiler::source::{FileSystem, Loader};

/// The coarsest file clock in use, which is FAT's. Two saves this close may get the same time.
const CLOCK_STEP: Duration = Duration::from_secs(2);

/// The files of one compilation, as it saw them.
#[derive(Default)]
pub struct Files(Vec<File>);

struct File {
    path: PathBuf,
    /// `None` if it could not be read.
    contents: Option<Vec<u8>>,
    /// A stamp that went with these contents, and was too old for a later save to repeat it.
    trusted: Option<Stamp>,
}

/// The time of the last change, and the length.
type Stamp = (SystemTime, u64);

impl Files {
    pub fn of(project: &Project) -> Self {
        let files = project.files().iter().cloned();
        Self(files.map(|(path, contents)| File { path, contents, trusted: None }).collect())
    }

    pub fn have_changed(&mut self) -> bool {
        self.0.iter_mut().any(File::has_changed)
    }
}

impl File {
    fn has_changed(&mut self) -> bool {
        let stamp = stamp(&self.path);
        if stamp.is_some() && stamp == self.trusted {
            return false;
        }
        let is_settled =
            |(modified, _): &Stamp| modified.elapsed().is_ok_and(|age| age > CLOCK_STEP);
        let settled = stamp.filter(is_settled);
        let has_changed = FileSystem.read(&self.path).ok() != self.contents;
        self.trusted = settled.filter(|_| !has_changed && self.contents.is_some());
        has_changed
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
