//! Numbered images.

use std::cmp::Ordering;
use std::fs;
use std::path::{Path, PathBuf};

use crate::atomic::folder_of;
use crate::{Error, ImageFormat, Result, describe_io};

/// A file name with `%d` or `%04d` where a frame's number goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pattern {
    pub(crate) folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl Pattern {
    pub(crate) fn parse(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        name.match_indices('%').find_map(|(at, _)| {
            let (width, after) = name[at + 1..].split_once('d')?;
            let digits = match width.as_bytes() {
                [] => 1,
                [b'0', digit @ b'1'..=b'9'] => usize::from(digit - b'0'),
                _ => return None,
            };
            // `100%done.png` is a plain name.
            (!after.starts_with(char::is_alphabetic)).then(|| Self {
                folder: folder_of(path).to_owned(),
                before: name[..at].to_owned(),
                digits,
                after: after.to_owned(),
            })
        })
    }

    pub(crate) fn name(&self, number: u64) -> String {
        format!("{}{number:0digits$}{}", self.before, self.after, digits = self.digits)
    }

    fn number_in(&self, name: &str) -> Option<u64> {
        let number = name.strip_prefix(&self.before)?.strip_suffix(&self.after)?.parse().ok()?;
        (self.name(number) == name).then_some(number)
    }

    /// Whether `input` is this pattern, however its path is spelt, or is its folder.
    pub(crate) fn is_read_by(&self, input: &Path) -> bool {
        let is_ours =
            |folder: &Path| fs::canonicalize(folder).ok() == fs::canonicalize(&self.folder).ok();
        match Self::parse(input) {
            Some(other) => other.name(1) == self.name(1) && is_ours(&other.folder),
            None => is_ours(input),
        }
    }

    /// The numbers of the files that exist, in order.
    pub(crate) fn existing(&self) -> Result<Vec<u64>> {
        let mut numbers: Vec<u64> = names_in(&self.folder)?
            .iter()
            .filter_map(|name| self.number_in(name.to_str()?))
            .collect();
        numbers.sort_unstable();
        Ok(numbers)
    }
}

/// The images in a folder, with `frame2` before `frame10`.
pub(crate) fn images_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut names = names_in(folder)?;
    names
        .retain(|name| ImageFormat::of(name).is_some() && !name.to_string_lossy().starts_with('.'));
    names.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()).then(a.cmp(b)));
    Ok(names.into_iter().map(|name| folder.join(name)).collect())
}

fn names_in(folder: &Path) -> Result<Vec<PathBuf>> {
    fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.file_name().into())).collect())
        .map_err(|error| Error::reading(folder, describe_io(&error)))
}

fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = (usize, &[u8])> {
        text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
            if !run[0].is_ascii_digit() {
                return (usize::MAX, run);
            }
            let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
            (digits.len(), digits)
        })
    }
    runs(a).cmp(runs(b))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::{Pattern, natural_order};

    #[test]
    fn only_a_number_field_makes_a_pattern() {
        let name = |text| Pattern::parse(Path::new(text)).map(|pattern| pattern.name(7));
        assert_eq!(name("a/f%04d.png").as_deref(), Some("f0007.png"));
        assert_eq!(name("50%_%d.png").as_deref(), Some("50%_7.png"));
        for plain in ["100%done.png", "my%20d.png", "50%.png", "%d/a.png", "a%s.png"] {
            assert_eq!(name(plain), None, "{plain}");
        }
    }

    #[test]
    fn numbers_in_names_sort_by_value() {
        let mut names = ["f10.png", "g1.png", "f2.png", "f009.png"];
        names.sort_by(|a, b| natural_order(a, b));
        assert_eq!(names, ["f2.png", "f009.png", "f10.png", "g1.png"]);
    }
}
