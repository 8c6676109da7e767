//! Decoded text, and the map from checked text back to file and line.

mod decode;
mod edit;
mod excerpt;
mod file;
mod files;
mod locate;
mod reader;
mod span;
mod spelling;

use std::path::{Path, PathBuf};

pub(crate) use decode::{MAX_FILE_BYTES, Unreadable, decode, normalize};
pub(crate) use edit::{Change, Edit, is_margin};
pub(crate) use excerpt::Excerpt;
pub(crate) use file::{File, FileId};
pub(crate) use files::{Buffers, Files};
pub(crate) use reader::{Failure, Reader};
pub use span::Span;
pub(crate) use spelling::{Replacement, Spelling, replace_all};

/// The files of a run, and the texts that were put together from them.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    files: Vec<File>,
    /// For each lane, each text with the offset of its first byte, in rising order.
    texts: [Vec<(u32, Excerpt)>; 3],
}

/// A stretch of offsets of its own. An edit moves only the later texts of a lane, so the code before the edit keeps
/// its spans, and a check can go on from there.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Lane {
    /// Files and chapters.
    Documents,
    /// The blocks that add to the signature.
    Code,
    /// The other blocks.
    Asides,
}

const LANE_BITS: u32 = 30;

/// A range of bytes of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub file: FileId,
    pub bytes: std::ops::Range<usize>,
}

impl Sources {
    /// Registers a file, and gives the span of all its text.
    pub fn add_file(&mut self, path: PathBuf, text: String) -> Span {
        let id = FileId(self.files.len());
        let whole = Excerpt::whole(id, text.clone());
        self.files.push(File::new(path, text));
        self.add_text(whole)
    }

    pub fn add_text(&mut self, text: Excerpt) -> Span {
        self.add_to(Lane::Documents, text)
    }

    /// Gives a text its offsets. One offset is left free after it, so that its end belongs to no other text.
    pub fn add_to(&mut self, lane: Lane, text: Excerpt) -> Span {
        let texts = &mut self.texts[lane as usize];
        let start = texts.last().map_or((lane as u32) << LANE_BITS, |(base, last)| base + last.len() as u32 + 1);
        let end = start + text.len() as u32;
        assert_eq!(end >> LANE_BITS, lane as u32, "the limits on input keep offsets small");
        texts.push((start, text));
        Span { start, end }
    }

    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.0]
    }

    /// Those of all the files, in the order of reading.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(File::path)
    }

    /// The checked text of any span that lies in one text.
    pub fn text(&self, span: Span) -> &str {
        let (text, bytes) = self.find(span);
        &text.as_str()[bytes]
    }

    pub fn first_line(&self, span: Span) -> Span {
        span.part(0..self.text(span).lines().next().map_or(0, str::len))
    }

    /// An excerpt with no text yet, placed at the start of a span.
    pub fn excerpt_at(&self, span: Span) -> Excerpt {
        let (text, bytes) = self.find(span);
        text.empty_at(bytes.start)
    }

    /// Appends the text of a span to an excerpt.
    pub fn copy(&self, span: Span, into: &mut Excerpt) {
        let (text, bytes) = self.find(span);
        into.push(text, bytes);
    }

    /// Appends text that no file holds, placed at the start of a span.
    pub fn insert(&self, made: &str, at: Span, into: &mut Excerpt) {
        let (text, bytes) = self.find(at);
        into.push_made(made, text, bytes.start);
    }

    /// The file that holds the start of a span.
    pub fn file_of(&self, span: Span) -> &File {
        self.file(self.place(span).file)
    }

    /// Where the author wrote it. A span that runs on into another file ends with its first stretch.
    pub fn place(&self, span: Span) -> Place {
        let (text, bytes) = self.find(span);
        let Place { file, bytes } = text.place(bytes);
        let text = self.file(file).text();
        Place { file, bytes: text.floor_char_boundary(bytes.start)..text.floor_char_boundary(bytes.end) }
    }

    fn find(&self, span: Span) -> (&Excerpt, std::ops::Range<usize>) {
        let texts = &self.texts[(span.start >> LANE_BITS) as usize];
        let (base, text) = &texts[texts.partition_point(|(base, _)| *base <= span.start) - 1];
        let within = |offset: u32| text.as_str().floor_char_boundary((offset - base) as usize);
        (text, within(span.start)..within(span.end.max(span.start)))
    }
}
