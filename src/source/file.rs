use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FileId(pub(super) usize);

/// A decoded file, whose lines end in a line feed alone.
#[derive(Debug)]
pub(crate) struct File {
    path: PathBuf,
    text: String,
    /// Only a diagnostic needs these.
    line_starts: OnceLock<Vec<usize>>,
}

impl File {
    pub(super) fn new(path: PathBuf, text: String) -> Self {
        File { path, text, line_starts: OnceLock::new() }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number, from 1, of the line that holds this byte, and its bytes without the line feed.
    pub fn line(&self, byte: usize) -> (usize, Range<usize>) {
        let starts = self
            .line_starts
            .get_or_init(|| std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect());
        let number = starts.partition_point(|start| *start <= byte);
        (number, starts[number - 1]..starts.get(number).map_or(self.text.len(), |next| next - 1))
    }

    /// Both count from 1, and columns count characters.
    pub fn line_and_column(&self, byte: usize) -> (usize, usize) {
        let (number, line) = self.line(byte);
        (number, self.text[line.start..byte].chars().count() + 1)
    }
}
