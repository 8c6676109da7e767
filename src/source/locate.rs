//! From a byte of a file to the checked text that holds it: the way back from [`Sources::place`].

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::{File, FileId, Reader, Sources, Span};

impl Reader {
    /// Those of all the files that it has read.
    pub fn identities(&self) -> BTreeSet<PathBuf> {
        self.sources.paths().map(|path| self.files.identity(path)).collect()
    }
}

impl Sources {
    /// In the order of reading. A file that was read twice is there twice.
    pub fn files(&self) -> impl Iterator<Item = (FileId, &File)> {
        self.files.iter().enumerate().map(|(index, file)| (FileId(index), file))
    }

    /// The offset in a whole text that a byte of one of `files` has become. The end of a stretch counts as within it.
    pub fn offset(&self, text: Span, files: &[FileId], byte: usize) -> Option<u32> {
        let holding = self.find(text).0.origins().filter(|(_, origin)| {
            files.contains(&origin.file) && (origin.bytes.start..=origin.bytes.end).contains(&byte)
        });
        holding.last().map(|(at, origin)| text.start + (at + byte - origin.bytes.start) as u32)
    }

    /// The first offset of a whole text that comes from one of `files`.
    pub fn first_offset(&self, text: Span, files: &[FileId]) -> Option<u32> {
        let (at, _) = self.find(text).0.origins().find(|(_, origin)| files.contains(&origin.file))?;
        Some(text.start + at as u32)
    }
}
