//! The preprocessor that mdBook runs.

mod live;
mod plain;
mod shared;
mod timing;

use std::path::Path;

use mdbook_preprocessor::book::{Book, BookItem};
use mdbook_preprocessor::config::Config;
use mdbook_preprocessor::errors::{Error, Result};
use mdbook_preprocessor::{Preprocessor, PreprocessorContext};

pub(crate) use live::LIVE_FILE;
pub use timing::time_phases;

use self::live::LiveFile;
use crate::facts::Detail;
use crate::host::{self, Disk, terminal};
use crate::literate::unescape_helpers;
use crate::project::{self, Pipeline};
use crate::render::{self, Grammar, SitePlan};
use crate::site::{self, Refusal};
use crate::{Diagnostic, Report, Severity};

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
        let pipeline = Pipeline::of(config);
        let form = Form::wanted(renderer, &pipeline);
        let work = || check_and_render(root, config, renderer, &book, form);
        let outcome = terminal::with_progress("checking the book", || project::guarded(root, work));
        let (rendered, report) = outcome.unwrap_or_else(|report| Ok((None, report)))?;
        let Some(Rendered { contents, live }) = rendered else {
            let report = placed_as_written(root, config, &book, report);
            terminal::print_diagnostics(&report);
            return Err(Error::msg(report.summary()));
        };
        terminal::print_diagnostics(&report);
        if !report.accepted() {
            terminal::say(format!("making a draft of a book that is {}", report.summary()));
        }
        if renderer == "html" {
            shared::refresh(root, &shared::listed(config))?;
        }
        if let Some(live) = live {
            live.refresh(&root.join(&config.book.src))?;
        }
        if form != Form::Unchanged {
            // No `links` is left to take the escapes away.
            let is_after_links = pipeline.runs_before_us("links");
            let finish = |content: String| if is_after_links { unescape_helpers(&content) } else { content };
            replace(&mut book.items, &mut contents.into_iter().map(finish));
        }
        Ok(book)
    }
}

/// What becomes of the chapters.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Html,
    Plain,
    Unchanged,
}

impl Form {
    /// The back end `xgettext` lists the messages to translate, so it must get what `gettext` will look up.
    fn wanted(renderer: &str, pipeline: &Pipeline) -> Self {
        match renderer {
            "html" => Form::Html,
            "xgettext" if pipeline.runs_before_us("gettext") => Form::Unchanged,
            "xgettext" if pipeline.runs_after_us("gettext") => Form::Html,
            _ => Form::Plain,
        }
    }
}

struct Rendered {
    /// Of each chapter.
    contents: Vec<String>,
    live: Option<LiveFile>,
}

/// Renders a book that is accepted or a draft.
fn check_and_render(
    root: &Path,
    config: &Config,
    renderer: &str,
    book: &Book,
    form: Form,
) -> Result<(Option<Rendered>, Report), Refusal> {
    let workers = &host::all_cores();
    let check = || project::receive_book(Disk::reader(), root, config, book).check(Detail::Everything, workers);
    let (mut outcome, grammar) = workers.beside(check, || (form == Form::Html).then(Grammar::load));
    site::spare_book(root, config, renderer, outcome.book.sources.paths())?;
    let converted = project::convert_formulas(&mut outcome);
    let is_draft = outcome.place_remarks();
    let parents = book.chapters().map(|chapter| &chapter.parent_names[..]).collect();
    let live = (outcome.settings.live && renderer == "html").then(|| LiveFile::of(&outcome));
    let plan = SitePlan { parents, shared: &shared::listed(config), live: live.as_ref().map(|file| &file.digest[..]) };
    let contents = match (outcome.accepted() || is_draft, grammar) {
        (false, _) => Default::default(),
        (true, Some(grammar)) => render::html(&outcome.book, &converted, &plan, &grammar, workers),
        (true, None) => plain::chapters(&outcome.book),
    };
    let facts = &mut outcome.book.facts;
    host::discard((std::mem::take(&mut facts.occurrences), std::mem::take(&mut facts.states)));
    Ok(((outcome.accepted() || is_draft).then_some(Rendered { contents, live }), outcome.into_report()))
}

/// An earlier preprocessor moves lines. If the files as written have the same errors, those have the right places.
fn placed_as_written(root: &Path, config: &Config, book: &Book, received: Report) -> Report {
    fn errors(report: &Report) -> impl Iterator<Item = &str> {
        report.diagnostics().iter().filter(|it| it.severity() == Severity::Error).map(Diagnostic::message)
    }
    let check = || {
        let written = project::as_written(Disk::reader(), root, config, book)?;
        Some(project::report_of(written.check(Detail::Verdicts, &host::all_cores())))
    };
    match project::guarded(root, check) {
        Ok(Some(written)) if errors(&written).eq(errors(&received)) => written,
        _ => received,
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
