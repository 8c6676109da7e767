//! What an editor asks of a manuscript. Names come from the [`index`], and types from the checker, which is given a
//! patched text, so both go on working in a declaration that has an error.

mod complete;
mod hover;
mod index;
mod outline;
mod rename;
mod symbols;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) use complete::Sort;
pub(crate) use hover::Section;
pub(crate) use outline::{Colour, Heading};
pub(crate) use symbols::symbols;

use self::index::{DefinitionId, Index, Use, touches};
use super::{Manuscript, Script, Session};
use crate::diagnostic::Mend;
use crate::facts::{Detail, Facts};
use crate::source::{Edit, File, FileId, Place, Sources, Span};
use crate::syntax::{Class, Lexeme, lexemes};
use crate::workers::{Cancelled, Workers};

/// A manuscript that can be asked about places in its files. A file is known by [`crate::source::Files::identity`].
/// It recurses on trees and terms: use it on a large stack.
pub(crate) struct Atlas {
    manuscript: Manuscript,
    script: Script,
    index: Index,
    /// The readings of each file: one that is listed twice is checked twice.
    readings: BTreeMap<PathBuf, Vec<FileId>>,
    identities: BTreeMap<FileId, PathBuf>,
}

/// Some bytes of a file, the same for all the manuscripts that hold it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Spot {
    pub file: PathBuf,
    pub start: usize,
    pub end: usize,
}

/// Finds the types for the atlases of one book or development, each time going on from before the last edit.
pub(crate) struct Inspector(Session);

impl Default for Inspector {
    fn default() -> Self {
        Inspector(Session::new(Detail::Statements))
    }
}

impl Spot {
    pub fn bytes(&self) -> Range<usize> {
        self.start..self.end
    }
}

impl Manuscript {
    /// Where the checked code of a file starts.
    pub fn code_of(&self, file: &Path) -> Option<Span> {
        let (sources, files) = (&self.reader.sources, &self.reader.files);
        let own = sources.files().filter(|(_, other)| files.identity(other.path()) == file);
        let own: Vec<FileId> = own.map(|(id, _)| id).collect();
        let start = self.script().passages.iter().find_map(|passage| sources.first_offset(passage.code.span, &own))?;
        Some(Span { start, end: start })
    }
}

impl Atlas {
    pub fn new(manuscript: Manuscript) -> Self {
        let (mut readings, mut identities) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::new());
        for (id, file) in manuscript.reader.sources.files() {
            let identity = manuscript.reader.files.identity(file.path());
            readings.entry(identity.clone()).or_default().push(id);
            identities.insert(id, identity);
        }
        Atlas { script: manuscript.script().patched(), index: Index::of(&manuscript), manuscript, readings, identities }
    }

    /// The text whose bytes the questions and the answers count.
    pub fn file(&self, identity: &Path) -> Option<&File> {
        // The others may be stand-ins, which are empty.
        self.readings(identity).iter().map(|&id| self.sources().file(id)).max_by_key(|file| file.text().len())
    }

    /// The name at a byte, and where it is written.
    pub fn name_at(&self, file: &Path, byte: usize) -> Option<(String, Spot)> {
        let Use { span, definition } = self.use_at(file, byte)?;
        Some((self.index.get(definition).name.to_string(), self.spot(span)))
    }

    /// Where a name that is written at one of the spots is defined. Each reading of a file may give another answer.
    pub fn definitions(&self, name: &str, spots: &BTreeSet<Spot>) -> BTreeSet<Spot> {
        let meant = self.uses_of(name).filter(|(_, spot)| spots.contains(spot));
        meant.map(|(definition, _)| self.spot(self.index.get(definition).name_span)).collect()
    }

    /// Adds each other spot where the name means what it does at one of these.
    pub fn gather(&self, name: &str, spots: &mut BTreeSet<Spot>) {
        let uses: Vec<_> = self.uses_of(name).collect();
        loop {
            let known = spots.len();
            let meant: BTreeSet<_> = uses.iter().filter(|(_, spot)| spots.contains(spot)).map(|(id, _)| id).collect();
            spots.extend(uses.iter().filter(|(id, _)| meant.contains(id)).map(|(_, spot)| spot.clone()));
            if spots.len() == known {
                return;
            }
        }
    }

    /// Where the holes of a file are.
    pub fn holes(&self, file: &Path) -> Vec<Spot> {
        let holes = self.lexemes_of(file).filter(|lexeme| lexeme.class == Class::Hole);
        holes.map(|hole| self.spot(hole.span)).filter(|spot| spot.file == file).collect()
    }

    /// The ways to go on at a hole or an incomplete match, each with the new text for a spot.
    pub fn actions(
        &self,
        (file, byte): (&Path, usize),
        inspector: &mut Inspector,
        workers: &Workers,
    ) -> Result<Vec<(Mend, Spot, String)>, Cancelled> {
        let Some((_, offset)) = self.code_at(file, byte) else { return Ok(Vec::new()) };
        let placed = |mend: Mend| {
            let Edit { place, text } = self.sources().edit(&mend.changes)?;
            Some((mend, self.spot_of(place), text))
        };
        let mends = inspector.0.actions(&self.script, Span { start: offset, end: offset }, workers)?;
        Ok(mends.into_iter().filter_map(placed).collect())
    }

    fn sources(&self) -> &Sources {
        &self.manuscript.reader.sources
    }

    fn readings(&self, file: &Path) -> &[FileId] {
        self.readings.get(file).map_or(&[], Vec::as_slice)
    }

    fn spot(&self, span: Span) -> Spot {
        self.spot_of(self.sources().place(span))
    }

    fn spot_of(&self, Place { file, bytes }: Place) -> Spot {
        Spot { file: self.identities[&file].clone(), start: bytes.start, end: bytes.end }
    }

    fn uses_of(&self, name: &str) -> impl Iterator<Item = (DefinitionId, Spot)> {
        let named = self.index.uses.iter().filter(move |it| *self.index.get(it.definition).name == *name);
        named.map(|it| (it.definition, self.spot(it.span)))
    }

    /// The first text of Beluga that holds a byte, and the offset that the byte has there.
    fn code_at(&self, file: &Path, byte: usize) -> Option<(Span, u32)> {
        let is_written = |text: &&Span| text.start < text.end || self.manuscript.chapters.is_empty();
        let mut texts = self.index.texts.iter().filter(is_written);
        texts.find_map(|&text| Some((text, self.sources().offset(text, self.readings(file), byte)?)))
    }

    fn use_at(&self, file: &Path, byte: usize) -> Option<Use> {
        let chapters = self.manuscript.chapters.iter().map(|chapter| &chapter.markdown);
        let texts = self.index.texts.iter().chain(&self.index.notation).chain(chapters);
        let mut offsets = texts.filter_map(|&text| self.sources().offset(text, self.readings(file), byte));
        offsets.find_map(|offset| self.index.use_at(offset))
    }

    fn lexemes(&self, text: Span) -> Vec<Lexeme> {
        lexemes(self.sources().text(text), text.start)
    }

    /// Those of each text to which the file gives something.
    fn lexemes_of(&self, file: &Path) -> impl Iterator<Item = Lexeme> {
        let own = |text: &&Span| self.sources().first_offset(**text, self.readings(file)).is_some();
        self.index.texts.iter().filter(own).flat_map(|&text| self.lexemes(text))
    }

    /// All about the declaration at an offset of code, and the statements of those before it.
    fn facts_at(&self, offset: u32, inspector: &mut Inspector, workers: &Workers) -> Result<Facts, Cancelled> {
        Ok(inspector.0.inspect(&self.script, &[Span { start: offset, end: offset }], workers)?.facts)
    }
}
