//! Finds each problem of a draft its place on a page.

use super::outcome::Outcome;
use crate::diagnostic::{Code, Problem, Severity};
use crate::document::{Chapter, Piece, PieceKind, Remark, Remarks};
use crate::report::{self, Style};

/// More than this under one block are counted but not shown.
const MAX_AT_ONE_PLACE: usize = 50;

impl Outcome {
    /// Gives the pages of a draft the problems found so far. Tells whether the book is a draft.
    pub fn place_remarks(&mut self) -> bool {
        if !self.settings.draft || self.book.chapters.is_empty() {
            return false;
        }
        self.sort_problems();
        let mut remarks = Remarks::default();
        for problem in &self.problems {
            let is_error = problem.severity == Severity::Error;
            remarks.errors += usize::from(is_error);
            let (chapter, piece) = self.place_of(problem);
            let kind = piece.map(|piece| &self.book.chapters[chapter].pieces[piece].kind);
            // A block shows the goals of its holes in any book.
            if problem.code == Code::Hole && matches!(kind, Some(PieceKind::Block(block)) if !block.attributes.hidden) {
                continue;
            }
            let here = remarks.placed.entry((chapter, piece)).or_default();
            if here.len() < MAX_AT_ONE_PLACE {
                let text = report::describe(&self.book.sources, problem, Style::Page(&self.root));
                here.push(Remark { is_error, text });
            }
        }
        self.book.draft = Some(remarks);
        true
    }

    /// A problem outside all chapters, as in `book.toml`, goes to the first.
    fn place_of(&self, problem: &Problem) -> (usize, Option<usize>) {
        let position = self.order.position(problem.span);
        let number = self.book.chapters.partition_point(|chapter| chapter.markdown.start <= position).max(1) - 1;
        let Chapter { markdown, pieces, .. } = &self.book.chapters[number];
        let index = pieces.partition_point(|piece| markdown.part(piece.bytes.clone()).end <= position);
        let holds = |piece: &Piece| {
            markdown.part(piece.bytes.clone()).start <= position
                && matches!(piece.kind, PieceKind::Block(_) | PieceKind::Directive(_))
        };
        (number, pieces.get(index).is_some_and(holds).then_some(index))
    }
}
