//! Times the steps one by one, for `benches/`.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::engine::Options;
use crate::facts::Detail;
use crate::host::{self, Disk};
use crate::project;
use crate::render::{self, Grammar, SitePlan};

/// How long each step takes on a book, by name. `None` if the book is rejected.
///
/// Checking parses again, since the checker takes entries as they come.
#[doc(hidden)]
pub fn time_phases(root: &Path) -> Option<[(&'static str, Duration); 5]> {
    let workers = &host::all_cores();
    let work = || {
        let manuscript = || project::read_book(Disk::reader(), root, Options::default());
        let ((plain, read), annotated) = (timed(manuscript), manuscript());
        let (_, check) = timed(|| plain.check(Detail::Verdicts, workers));
        let (outcome, annotate) = timed(|| annotated.check(Detail::Everything, workers));
        let (book, arena) = (&outcome.book, bumpalo::Bump::new());
        let parse = |&code| drop(crate::syntax::parse(&arena, book.sources.text(code), 0));
        let ((), parse) = timed(|| book.code.iter().for_each(parse));
        let (_, render) = outcome.accepted().then(|| {
            timed(|| {
                render::html(book, &crate::mathml::convert(book).0, &SitePlan::default(), &Grammar::load(), workers)
            })
        })?;
        Some([("read", read), ("parse", parse), ("check", check), ("check, annotating", annotate), ("render", render)])
    };
    project::guarded(root, work).ok()?
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}
