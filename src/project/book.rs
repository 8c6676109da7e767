//! From mdBook's idea of a book to the engine's.

use std::path::Path;

use mdbook_preprocessor::book::{Book, Chapter};
use mdbook_preprocessor::config::Config;

use super::load::OUTSIDE;
use super::{Pipeline, TABLE, load_book, load_config, settings, unlisted};
use crate::diagnostic::{Code, Problem};
use crate::engine::{Manuscript, Options, Settings};
use crate::literate::{Includer, restore_escapes};
use crate::site::leaves_folder;
use crate::source::{Reader, normalize};

/// The book in a folder.
pub(crate) fn read_book(mut reader: Reader, root: &Path, options: Options) -> Manuscript {
    let Some(config) = load_config(&mut reader, root) else {
        return Manuscript::new(reader, root, Settings::new(options));
    };
    let settings = Settings::read(&mut reader, root, &config, options);
    let book = load_book(&mut reader, &root.join(&config.book.src), false);
    with_chapters(Manuscript::new(reader, root, settings), root, &config, &book, false)
}

/// A book as mdBook hands it to a preprocessor.
pub(crate) fn receive_book(mut reader: Reader, root: &Path, config: &Config, book: &Book) -> Manuscript {
    let settings = Settings::read(&mut reader, root, config, Options::default());
    let pipeline = Pipeline::of(config);
    warn_of_place(&mut reader, root, &pipeline);
    let summary = root.join(&config.book.src).join("SUMMARY.md");
    if let Err(failure) = reader.spend(book.chapters().map(|chapter| chapter.content.len()).sum()) {
        let summary = reader.stand_in(&summary);
        reader.miss(failure, summary);
    }
    for path in book.chapters().filter_map(|chapter| chapter.path.as_ref()).filter(|path| leaves_folder(path)) {
        let error = Problem::error(Code::Book, reader.stand_in(&summary), OUTSIDE);
        reader.problems.push(error.note(format!("the chapter is `{}`", path.display())));
    }
    with_chapters(Manuscript::new(reader, root, settings), root, config, book, pipeline.runs_before_us("links"))
}

fn warn_of_place(reader: &mut Reader, root: &Path, pipeline: &Pipeline) {
    let warning = if pipeline.own().is_none() {
        let message = format!("the book has no `[{TABLE}]`, so the preprocessor runs after `links`");
        Problem::warning(Code::Book, settings::place_of(reader, root, &[]), message).help("add that table")
    } else if pipeline.runs_before_us("links") && pipeline.renamed().is_none() && !pipeline.runs_before_us("gettext") {
        let message = "after `links`, a message about text in or below an include may be placed on the wrong line";
        Problem::warning(Code::Book, settings::place_of(reader, root, &["beluga", "after"]), message)
            .note("mdBook runs a preprocessor that comes after any other behind `links` too")
            .help("give it `before = [\"links\"]`: it expands includes itself")
    } else {
        return;
    };
    reader.problems.push(warning);
}

fn with_chapters(
    mut manuscript: Manuscript,
    root: &Path,
    config: &Config,
    book: &Book,
    after_links: bool,
) -> Manuscript {
    let source = root.join(&config.book.src);
    let (mut originals, mut includer) = (Reader::new(manuscript.reader.files.clone()), Includer::default());
    for (chapter, path) in book.chapters().filter_map(|chapter| Some((chapter, file_of(chapter)?))) {
        let mut text = normalize(chapter.content.clone());
        // What the author escaped must not be taken for a directive now.
        if after_links && let Ok(original) = originals.open(&source.join(path)) {
            text = restore_escapes(&text, includer.expand(&mut originals, original).text.as_str());
        }
        manuscript.add_chapter(&chapter.name, &source, path, text);
    }
    // What `links` included is a part of the book too.
    for path in originals.sources.paths() {
        manuscript.reader.stand_in(path);
    }
    unlisted::report(&mut manuscript.reader, root, config, book);
    manuscript
}

fn file_of(chapter: &Chapter) -> Option<&Path> {
    chapter.source_path.as_deref().or(chapter.path.as_deref())
}

/// The book in its files, if an earlier preprocessor has changed a chapter of `received` and so moved its lines.
pub(crate) fn as_written(mut reader: Reader, root: &Path, config: &Config, received: &Book) -> Option<Manuscript> {
    let source = root.join(&config.book.src);
    received.chapters().find(|chapter| {
        let written = file_of(chapter).and_then(|path| reader.files.read(&source.join(path)).ok());
        written.is_some_and(|written| written != normalize(chapter.content.clone()))
    })?;
    warn_of_place(&mut reader, root, &Pipeline::of(config));
    Some(read_book(reader, root, Options::default()))
}
