//! The index against the elaborator, on all the accepted programs of the project.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::index::Index;
use crate::document::PieceKind;
use crate::engine::Options;
use crate::facts::{Detail, NameKind, Subject};
use crate::host::{Disk, on_deep_stack};
use crate::project::{Unit, units};
use crate::source::Span;
use crate::workers::Workers;

/// Where the two disagree, and how many names they agree on.
fn compare(unit: &Unit) -> (Vec<String>, usize) {
    let manuscript = unit.read(Disk::reader(), Options::default());
    let index = Index::of(&manuscript);
    let book = manuscript.check(Detail::Everything, &Workers::default()).book;
    // The first is the meaning; a second ties a solution to its exercise.
    let meanings: FxHashMap<_, _> = index.uses.iter().rev().map(|it| (it.span.start, it.definition)).collect();
    let meaning = |span: Span| meanings.get(&span.start).map(|&id| index.get(id).name_span);

    let mut claims: Vec<(Span, Option<Span>)> = Vec::new();
    let mut binders = FxHashMap::default();
    for occurrence in book.facts.occurrences.iter().filter(|it| !book.sources.text(it.span).starts_with(['(', '_'])) {
        match occurrence.subject {
            // To the index, an abbreviation is a module of its own.
            Subject::Declaration(id) => {
                let declared = &book.facts.declarations[id.0 as usize];
                claims
                    .extend((declared.kind != NameKind::Module).then_some((occurrence.span, Some(declared.name_span))));
            }
            Subject::Variable { binder, .. } if !book.sources.text(binder).ends_with('_') => {
                // The two may take different occurrences of a free variable for its binder, but no two variables for one.
                let is_own = *binders.entry(meaning(binder)).or_insert(binder) == binder;
                claims.push((occurrence.span, meaning(binder).filter(|_| is_own)));
            }
            _ => {}
        }
    }
    for chapter in &book.chapters {
        for (piece, end) in chapter.pieces.iter().zip(&chapter.pieces[1.min(chapter.pieces.len())..]) {
            if let PieceKind::ReferenceStart(id) = piece.kind {
                let whole = chapter.markdown.part(piece.bytes.start..end.bytes.end);
                let name = index.uses.iter().map(|it| it.span).filter(|span| whole.contains(*span)).max();
                claims.push((name.unwrap_or(whole), Some(book.facts.declarations[id.0 as usize].name_span)));
            }
        }
    }
    let describe = |&(span, _): &(Span, _)| {
        let (file, start) = (book.sources.file_of(span), book.sources.place(span).bytes.start);
        format!("{}:{:?}: {}", file.path().display(), file.line_and_column(start), book.sources.text(span))
    };
    let wrong = claims.iter().filter(|(span, meant)| meant.is_none() || meaning(*span) != *meant);
    (wrong.map(describe).collect(), claims.len())
}

#[test]
fn each_name_means_to_the_index_what_it_does_to_the_elaborator() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let all = ["book", "tests/cases/accept"].map(|folder| units(&root.join(folder)).unwrap()).concat();
    let (wrong, counts): (Vec<_>, Vec<_>) = on_deep_stack(|| all.iter().map(compare).unzip()).unwrap().unwrap();
    assert!(wrong.iter().all(Vec::is_empty), "{:#?}", wrong.concat());
    assert!(counts.iter().sum::<usize>() > 10_000);
}
