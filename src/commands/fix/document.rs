//! A file as its author saved it, with its encoding, its byte order mark and its line ends.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::host::write_whole;

/// A line and a column, as diagnostics count them.
pub(super) type Position = (usize, usize);

#[derive(Clone, Debug)]
pub(super) struct Document {
    /// As diagnostics name it.
    pub path: PathBuf,
    encoding: Encoding,
    pub saved: String,
    pub text: String,
}

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
}

impl Document {
    pub fn open(path: &Path) -> io::Result<Self> {
        let bytes = std::fs::read(path)?;
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            let units = bytes.as_chunks().0.iter().copied().map(unit);
            char::decode_utf16(units).collect::<Result<String, _>>().map_err(io::Error::other)
        };
        let (encoding, text) = match bytes[..] {
            [0xff, 0xfe, ..] => (Encoding::Utf16Little, utf16(u16::from_le_bytes)?),
            [0xfe, 0xff, ..] => (Encoding::Utf16Big, utf16(u16::from_be_bytes)?),
            _ => (Encoding::Utf8, String::from_utf8(bytes).map_err(io::Error::other)?),
        };
        Ok(Document { path: path.to_owned(), encoding, saved: text.clone(), text })
    }

    pub fn is_changed(&self) -> bool {
        self.text != self.saved
    }

    /// The edits are in order and do not overlap. A line that one adds ends like the line that it is in.
    pub fn edit<'e>(&mut self, edits: impl Iterator<Item = (Range<Position>, &'e str)>) {
        let lines = lines(&self.text);
        let byte = |(line, column): Position| {
            let bytes = lines[(line - 1).min(lines.len() - 1)].clone();
            self.text[bytes.clone()].char_indices().nth(column - 1).map_or(bytes.end, |(at, _)| bytes.start + at)
        };
        let line_end = |line: usize| match lines[..(line + 1).min(lines.len())] {
            [.., ref ended, ref next] => &self.text[ended.end..next.start],
            _ => "\n",
        };
        let mut edited = String::with_capacity(self.text.len());
        let mut done = 0;
        for (range, text) in edits {
            edited += &self.text[done..byte(range.start)];
            edited += &text.replace('\n', line_end(range.start.0));
            done = byte(range.end);
        }
        self.text = edited + &self.text[done..];
    }

    /// Fails if saving would overrule the file's permissions, or lose a change that was made meanwhile.
    pub fn may_be_saved(&self) -> io::Result<()> {
        if self.path.metadata()?.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        if Document::open(&self.path)?.saved != self.saved {
            return Err(io::Error::other("it was changed meanwhile"));
        }
        Ok(())
    }

    /// A link stays, and the file that it leads to is replaced.
    pub fn save(&self) -> io::Result<()> {
        let bytes = match self.encoding {
            Encoding::Utf8 => self.text.as_bytes().to_vec(),
            Encoding::Utf16Little => self.text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Big => self.text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        };
        write_whole(&self.path.canonicalize()?, &bytes)
    }

    pub fn diff(&self) -> String {
        let name = self.path.to_string_lossy();
        similar::TextDiff::from_lines(&self.saved, &self.text).unified_diff().header(&name, &name).to_string()
    }
}

/// The bytes of each line, without its end and without the byte order mark.
fn lines(text: &str) -> Vec<Range<usize>> {
    let mut start = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
    let mut lines = Vec::new();
    while let Some(length) = text[start..].find(['\r', '\n']) {
        lines.push(start..start + length);
        start += length + if text[start + length..].starts_with("\r\n") { 2 } else { 1 };
    }
    lines.push(start..text.len());
    lines
}
