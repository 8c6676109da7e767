//! Declarations that run over several blocks, and the parts of them that hidden blocks hold.

use super::{CheckedBook, PieceKind};
use crate::facts::{Declaration, DeclarationId, NameKind};
use crate::source::Span;

pub(crate) struct Continuity<'b> {
    book: &'b CheckedBook,
    /// The declarations that lie in no other but a module, in the order of their spans.
    wholes: Vec<DeclarationId>,
    /// The code of the visible blocks, in order.
    visible: Vec<Span>,
}

/// Lines of a hidden block that belong to a declaration which other blocks show.
pub(crate) struct Gap {
    pub declaration: DeclarationId,
    lines: usize,
}

impl Gap {
    /// The words of its mark, up to the declaration's name.
    pub fn lead(&self) -> String {
        format!("{} hidden line{} of ", self.lines, if self.lines == 1 { "" } else { "s" })
    }
}

impl<'b> Continuity<'b> {
    pub fn new(book: &'b CheckedBook) -> Self {
        let mut all: Vec<_> = (0..).map(DeclarationId).zip(&book.facts.declarations).collect();
        all.retain(|(_, declaration)| declaration.kind != NameKind::Module);
        all.sort_by_key(|(_, declaration)| (declaration.span.start, std::cmp::Reverse(declaration.span.end)));
        all.dedup_by(|(_, later), (_, earlier)| later.span.start < earlier.span.end);

        let pieces = book.chapters.iter().flat_map(|chapter| &chapter.pieces);
        let code = pieces.filter_map(|piece| match &piece.kind {
            PieceKind::Block(block) if !block.attributes.hidden => Some(block.code),
            _ => None,
        });
        let mut visible: Vec<_> = code.filter(|code| code.start < code.end).collect();
        visible.sort_unstable();
        Continuity { book, wholes: all.into_iter().map(|(id, _)| id).collect(), visible }
    }

    /// The declaration that an earlier block began, and that this code goes on with.
    pub fn continued(&self, code: Span) -> Option<DeclarationId> {
        self.touching(code).first().copied().filter(|id| self.declaration(*id).span.start < code.start)
    }

    /// The declaration that this code leaves to a later block.
    pub fn unfinished(&self, code: Span) -> Option<DeclarationId> {
        self.touching(code).last().copied().filter(|id| self.declaration(*id).span.end > code.end)
    }

    /// What a reader would miss of the declarations in sight, were this hidden code left out with no mark. A constant
    /// in Twelf's style stands by itself, but is a part of its family all the same.
    pub fn gaps(&self, code: Span) -> Vec<Gap> {
        let mut gaps: Vec<Gap> = Vec::new();
        for &id in self.touching(code) {
            let Declaration { span, family, .. } = *self.declaration(id);
            let Some(declaration) = family.into_iter().chain([id]).find(|id| self.is_shown(*id)) else { continue };
            let part = Span { start: span.start.max(code.start), end: span.end.min(code.end) };
            let lines = self.book.sources.text(part).lines().count();
            match gaps.iter_mut().find(|gap| gap.declaration == declaration) {
                Some(gap) => gap.lines += lines,
                None if lines > 0 => gaps.push(Gap { declaration, lines }),
                None => {}
            }
        }
        gaps
    }

    /// Whether a visible block holds any of it.
    pub fn is_shown(&self, id: DeclarationId) -> bool {
        let span = self.declaration(id).span;
        let next = self.visible.partition_point(|code| code.end <= span.start);
        self.visible.get(next).is_some_and(|code| code.start < span.end)
    }

    fn touching(&self, code: Span) -> &[DeclarationId] {
        let first = self.wholes.partition_point(|id| self.declaration(*id).span.end <= code.start);
        let rest = &self.wholes[first..];
        &rest[..rest.partition_point(|id| self.declaration(*id).span.start < code.end)]
    }

    fn declaration(&self, id: DeclarationId) -> &'b Declaration {
        &self.book.facts.declarations[id.0 as usize]
    }
}
