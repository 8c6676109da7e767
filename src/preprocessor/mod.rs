//! The preprocessor that mdBook runs.

mod plain;
mod timing;

use mdbook_preprocessor::book::{Book, BookItem};
use mdbook_preprocessor::errors::{Error, Result};
use mdbook_preprocessor::{Preprocessor, PreprocessorContext};

pub use timing::time_phases;

use crate::host::{self, Disk, terminal};
use crate::project;
use crate::render::{self, Grammar};

/// Checks a book's Beluga code, and renders it for mdBook's `html` back end; the others get plain code.
///
/// Diagnostics go to standard error, and an error among them fails the build. Give the book a
/// `[preprocessor.beluga]` table, so that mdBook runs this before it expands includes.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Beluga;

impl Preprocessor for Beluga {
    fn name(&self) -> &str {
        "beluga"
    }

    fn run(&self, context: &PreprocessorContext, mut book: Book) -> Result<Book> {
        let PreprocessorContext { root, config, renderer, .. } = context;
        let workers = &host::all_cores();
        let work = || {
            let check = || project::receive_book(Disk::reader(), root, config, &book).check(true, workers);
            let (mut outcome, grammar) = workers.beside(check, || (renderer == "html").then(Grammar::load));
            let (contents, problems) = match (outcome.accepted(), grammar) {
                (false, _) => Default::default(),
                (true, Some(grammar)) => render::html(&outcome.book, &grammar, workers),
                (true, None) => (plain::chapters(&outcome.book), Vec::new()),
            };
            outcome.problems.extend(problems);
            let facts = &mut outcome.book.facts;
            host::discard((std::mem::take(&mut facts.occurrences), std::mem::take(&mut facts.states)));
            (contents, outcome.into_report())
        };
        let outcome = terminal::with_progress("checking the book", || project::guarded(root, work));
        let (contents, report) = outcome.unwrap_or_else(|report| (Vec::new(), report));
        terminal::print_diagnostics(&report);
        if !report.accepted() {
            return Err(Error::msg(report.summary()));
        }
        replace(&mut book.items, &mut contents.into_iter());
        Ok(book)
    }
}

/// In SUMMARY order; mdBook's own traversal visits children before their parent.
fn replace(items: &mut [BookItem], contents: &mut impl Iterator<Item = String>) {
    for item in items {
        if let BookItem::Chapter(chapter) = item {
            if !chapter.is_draft_chapter() {
                chapter.content = contents.next().expect("each chapter is rendered");
            }
            replace(&mut chapter.sub_items, contents);
        }
    }
}
