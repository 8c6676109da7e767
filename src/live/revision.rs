//! The book up to one block, with a reader's text in that block.

use bumpalo::Bump;
use serde::Deserialize;

use super::bundle::{Bundle, Kind, Part, Writer};
use crate::engine::Manuscript;
use crate::literate::{Attributes, Role, Task};
use crate::source::{FileId, Sources, Span, normalize};
use crate::syntax::parse;
use crate::syntax::tree::EntryKind;

#[derive(Clone, Copy, Deserialize)]
pub(super) struct Address {
    chapter: usize,
    piece: usize,
}

pub(super) struct Revision {
    /// The reader's text: as a file, and where the checker has it.
    pub file: FileId,
    pub code: Span,
    pub is_attempt: bool,
}

impl Revision {
    /// An attempt at an exercise is judged as a solution that follows it and is forgotten.
    pub fn new(book: &Bundle, at: Address, text: &str) -> Option<(Manuscript, Revision)> {
        let parts = &book.chapters.get(at.chapter)?.parts;
        let index = parts.iter().position(|part| part.piece == at.piece && !matches!(part.kind, Kind::Loaded(_)))?;
        let (original, is_attempt) = (&parts[index], parts[index].task == Some(Task::Exercise));
        let revised = Part { code: normalize(text.to_owned()) + "\n", ..original.clone() };
        let role = if original.kind == Kind::Signature { Role::Signature } else { Role::Scratch };
        let task = is_attempt.then_some(Task::Solution);
        let attributes = Attributes { role, task, partial: true, eval: true, ..Attributes::default() };

        let earlier = book.chapters[..at.chapter].iter().flat_map(|chapter| &chapter.parts);
        let mut writer = Writer::new(book, earlier.chain(&parts[..index]), true);
        for (number, chapter) in book.chapters[..at.chapter].iter().enumerate() {
            writer.chapter(number, lasting(&chapter.parts));
        }
        let rest = &parts[index + 1..end_of_declaration(parts, index)];
        let own = is_attempt.then(|| (original, original.attributes())).into_iter().chain([(&revised, attributes)]);
        let files = writer.chapter(at.chapter, lasting(&parts[..index]).chain(own).chain(lasting(rest)));
        let position = files.len() - 1 - lasting(rest).count();
        let manuscript = writer.manuscript;
        let (file, code) = (manuscript.reader.sources.place(files[position]).file, manuscript.last_blocks()[position]);
        Some((manuscript, Revision { file, code, is_attempt }))
    }

    /// The point of the code that is so many UTF-16 units into the reader's text.
    pub fn point(&self, sources: &Sources, units: usize) -> Span {
        let (mut left, text) = (units, sources.text(self.code));
        let is_reached = |character: char| left.checked_sub(character.len_utf16()).map(|rest| left = rest).is_none();
        let byte = text.find(is_reached).unwrap_or(text.len());
        self.code.part(byte..byte)
    }
}

/// The parts that later code can see. Whether they are verified is the book's affair.
fn lasting(parts: &[Part]) -> impl Iterator<Item = (&Part, Attributes)> {
    let lasting = parts.iter().filter(|part| matches!(part.kind, Kind::Signature | Kind::Loaded(_)));
    lasting.map(|part| (part, Attributes { partial: true, ..Attributes::default() }))
}

/// The number of the first part after the declaration or the module that a part ends in.
fn end_of_declaration(parts: &[Part], index: usize) -> usize {
    let is_load = |part: &Part| matches!(part.kind, Kind::Loaded(_));
    let first = parts[..index].iter().rposition(is_load).map_or(0, |load| load + 1);
    let (mut text, mut ends) = (String::new(), Vec::new());
    for part in parts[first..].iter().take_while(|part| !is_load(part)) {
        text += if part.kind == Kind::Signature { &part.code } else { "" };
        ends.push(text.len() as u32);
    }
    let (arena, mut end) = (Bump::new(), ends[index - first]);
    let mut is_awaited = false;
    for entry in parse(&arena, &text, 0).0.entries {
        if entry.span.start >= end && !is_awaited {
            break;
        }
        if entry.span.end > end {
            end = ends[ends.partition_point(|&own| own < entry.span.end)];
        }
        // A pragma may be about the entry after it.
        is_awaited = matches!(entry.kind, EntryKind::Pragma(_))
            || is_awaited && matches!(entry.kind, EntryKind::Documentation(_));
    }
    (first + ends.partition_point(|&own| own < end) + 1).max(index + 1)
}
