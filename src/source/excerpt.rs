use std::ops::Range;

use super::{FileId, Place};

/// Text put together from stretches of files, which remembers where each came from.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    text: String,
    /// In rising order of `at`, and the first is at 0.
    stretches: Vec<Stretch>,
}

/// From byte `at` on, the text follows `file` from byte `offset` on.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    at: usize,
    file: FileId,
    offset: usize,
}

impl Excerpt {
    pub(super) fn whole(file: FileId, text: String) -> Self {
        Excerpt { text, stretches: vec![Stretch { at: 0, file, offset: 0 }] }
    }

    /// No text yet, placed at this byte.
    pub(super) fn empty_at(&self, byte: usize) -> Self {
        Excerpt { text: String::new(), stretches: vec![Stretch { at: 0, ..self.origin(byte) }] }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn append(&mut self, other: &Excerpt) {
        self.push(other, 0..other.len());
    }

    /// Appends some bytes of `other`.
    pub(super) fn push(&mut self, other: &Excerpt, bytes: Range<usize>) {
        if bytes.is_empty() {
            return;
        }
        let at = self.len();
        self.begin(other.origin(bytes.start));
        let inner = other.stretches[other.stretch_of(bytes.start) + 1..].iter().take_while(|next| next.at < bytes.end);
        self.stretches.extend(inner.map(|next| Stretch { at: next.at - bytes.start + at, ..*next }));
        self.text.push_str(&other.text[bytes]);
    }

    /// Appends text that no file holds, placed at a byte of `other`.
    pub(super) fn push_made(&mut self, text: &str, other: &Excerpt, byte: usize) {
        self.begin(other.origin(byte));
        self.text.push_str(text);
    }

    /// Ends the last line, if it is open.
    pub fn end_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
    }

    pub(super) fn place(&self, bytes: Range<usize>) -> Place {
        let start = self.origin(bytes.start);
        let mut end = start.offset;
        for (index, stretch) in self.stretches.iter().enumerate().skip(self.stretch_of(bytes.start)) {
            if stretch.at >= bytes.end || stretch.file != start.file {
                break;
            }
            let next = self.stretches.get(index + 1).map_or(self.len(), |next| next.at);
            end = end.max(stretch.offset + next.min(bytes.end) - stretch.at);
        }
        Place { file: start.file, bytes: start.offset..end }
    }

    /// Each stretch: its first byte here, and where it came from.
    pub(super) fn origins(&self) -> impl Iterator<Item = (usize, Place)> {
        let ends = self.stretches.iter().skip(1).map(|next| next.at).chain([self.len()]);
        let origin = |(&Stretch { at, file, offset }, end)| (at, Place { file, bytes: offset..offset + end - at });
        self.stretches.iter().zip(ends).map(origin)
    }

    fn begin(&mut self, origin: Stretch) {
        let at = self.len();
        self.stretches.pop_if(|last| last.at == at);
        self.stretches.push(Stretch { at, ..origin });
    }

    fn stretch_of(&self, byte: usize) -> usize {
        self.stretches.partition_point(|stretch| stretch.at <= byte) - 1
    }

    fn origin(&self, byte: usize) -> Stretch {
        let Stretch { at, file, offset } = self.stretches[self.stretch_of(byte)];
        Stretch { at: byte, file, offset: offset + byte - at }
    }
}
