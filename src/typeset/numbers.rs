//! The numbers of a book's theorems.

use rustc_hash::FxHashMap;

use crate::document::{CheckedBook, Directive, PieceKind, Theorem};
use crate::facts::DeclarationId;

/// Theorems are numbered through the book. One that is stated twice has one number, from its main statement: the last
/// before its proof in the same chapter, or else the first.
#[derive(Debug, Default)]
pub(crate) struct Numbers<'b> {
    /// The main statements, in the order of the book.
    pub all: Vec<Numbered<'b>>,
    places: FxHashMap<DeclarationId, usize>,
}

#[derive(Debug)]
pub(crate) struct Numbered<'b> {
    pub theorem: &'b Theorem,
    pub number: usize,
    pub chapter: usize,
    pub piece: usize,
}

impl<'b> Numbers<'b> {
    pub fn new(book: &'b CheckedBook) -> Self {
        let mut main = FxHashMap::default();
        for (chapter, pieces) in book.chapters.iter().map(|chapter| &chapter.pieces).enumerate() {
            for (piece, kind) in pieces.iter().map(|piece| &piece.kind).enumerate() {
                let PieceKind::Directive(Directive::Theorem(theorem)) = kind else { continue };
                let name = book.facts.declarations[theorem.subject.0 as usize].name_span;
                let is_proved_below =
                    pieces[piece..].iter().any(|it| matches!(&it.kind, PieceKind::Block(it) if it.code.contains(name)));
                if is_proved_below || !main.contains_key(&theorem.subject) {
                    main.insert(theorem.subject, Numbered { theorem, number: 0, chapter, piece });
                }
            }
        }
        let mut all: Vec<_> = main.into_values().collect();
        all.sort_by_key(|numbered| (numbered.chapter, numbered.piece));
        let mut places = FxHashMap::default();
        for (place, numbered) in all.iter_mut().enumerate() {
            numbered.number = place + 1;
            places.insert(numbered.theorem.subject, place);
        }
        Numbers { all, places }
    }

    pub fn get(&self, id: DeclarationId) -> Option<&Numbered<'b>> {
        self.places.get(&id).map(|place| &self.all[*place])
    }

    /// What a reference with no text of its own says: the number of a theorem, or else the name.
    pub fn label(&self, book: &CheckedBook, id: DeclarationId) -> String {
        self.get(id).map_or_else(|| book.facts.declarations[id.0 as usize].name.clone(), Numbered::label)
    }
}

impl Numbered<'_> {
    /// `Lemma 3`
    pub fn label(&self) -> String {
        format!("{}\u{a0}{}", self.theorem.heading.kind, self.number)
    }
}
