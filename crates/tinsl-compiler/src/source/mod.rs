//! Source text, and places in it.

mod decode;
mod loader;

use std::ops::Range;
use std::path::PathBuf;

pub use decode::decode;
pub use loader::{FileSystem, Loader, MemoryFiles};

use crate::arena::{Arena, Id};

/// One of the [`Sources`].
pub type SourceId = Id<Source>;

/// Every text that a compilation read. The first is the root.
pub type Sources = Arena<Source>;

/// The id of the text that a compilation starts from.
pub const ROOT: SourceId = SourceId::new(0);

/// A file, a library module, or the text of a `tinsl!` block.
#[derive(Clone, Debug)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// The file that it was read from, if any.
    pub path: Option<PathBuf>,
    /// The folder that its imports are relative to.
    pub directory: PathBuf,
    /// The number that messages give to its first line.
    pub first_line: u32,
    text: String,
    line_starts: Vec<u32>,
}

impl Source {
    /// Text that comes from no file. Spans count its bytes as given.
    pub fn inline(
        name: impl Into<String>,
        text: impl Into<String>,
        directory: impl Into<PathBuf>,
    ) -> Self {
        let text: String = text.into();
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        Self {
            name: name.into(),
            path: None,
            directory: directory.into(),
            first_line: 1,
            text,
            line_starts,
        }
    }

    /// The contents of a file, in any encoding that [`decode`] knows.
    pub fn file(path: impl Into<PathBuf>, bytes: &[u8]) -> Self {
        let path: PathBuf = path.into();
        let directory = path.parent().map(PathBuf::from).unwrap_or_default();
        let source = Self::inline(path.display().to_string(), decode(bytes), directory);
        Self { path: Some(path), ..source }
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and the column in characters, both from 1, of a byte offset.
    pub fn position(&self, offset: u32) -> (u32, u32) {
        let index = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let before = self.text.get(self.line_starts[index] as usize..offset as usize).unwrap_or("");
        (self.first_line + index as u32, before.chars().count() as u32 + 1)
    }
}

/// A range of bytes in one source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The source.
    pub source: SourceId,
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Span {
    /// The start of the root, for what has no place of its own.
    pub const START: Self = Self { source: ROOT, start: 0, end: 0 };

    /// Stands for all of every source.
    pub(crate) const EVERYWHERE: Self = Self { source: ROOT, start: 0, end: u32::MAX };

    /// Whether `other` lies inside this span.
    pub fn contains(self, other: Self) -> bool {
        self == Self::EVERYWHERE || self.source == other.source && self.to(other) == self
    }

    /// The span that covers both, or this one if they are in different sources.
    pub fn to(self, other: Self) -> Self {
        if self.source != other.source {
            return self;
        }
        Self {
            source: self.source,
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }

    /// The bytes.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// `name:line`.
    pub fn describe(self, sources: &Sources) -> String {
        let source = &sources[self.source];
        format!("{}:{}", source.name, source.position(self.start).0)
    }
}
