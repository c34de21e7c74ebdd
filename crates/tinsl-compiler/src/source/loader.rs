//! Where imported files come from.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::limits;

/// Supplies the files that a program imports.
pub trait Loader: Send {
    /// The contents of a file.
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>>;

    /// A path that is the same for every spelling of one file.
    fn identify(&mut self, path: &Path) -> PathBuf {
        let mut plain = PathBuf::new();
        for part in path.components() {
            match part {
                std::path::Component::CurDir => {}
                std::path::Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
                _ => plain.push(part),
            }
        }
        plain
    }
}

/// Reads files from disk.
#[derive(Clone, Copy, Debug, Default)]
pub struct FileSystem;

impl Loader for FileSystem {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        // Enough to tell that even a UTF-16 file is too long, without reading an endless one.
        let most = 2 * limits::SOURCE_BYTES as u64 + 4;
        let mut bytes = Vec::new();
        File::open(path)?.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn identify(&mut self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// Files held in memory, by path.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles(pub HashMap<PathBuf, Vec<u8>>);

impl Loader for MemoryFiles {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let path = self.identify(path);
        self.0.get(&path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}
