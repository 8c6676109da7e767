//! From mdBook's idea of a book to the engine's.

use std::path::Path;

use mdbook_preprocessor::book::Book;
use mdbook_preprocessor::config::Config;

use super::{load_book, load_config, settings};
use crate::diagnostic::{Code, Problem};
use crate::engine::{Manuscript, Options, Settings};
use crate::source::{Reader, normalize};

/// The book in a folder.
pub(crate) fn read_book(mut reader: Reader, root: &Path, options: Options) -> Manuscript {
    let Some(config) = load_config(&mut reader, root) else {
        return Manuscript::new(reader, root, Settings::new(options));
    };
    let settings = Settings { after_links: false, ..Settings::read(&mut reader, root, &config, options) };
    let book = load_book(&mut reader, &root.join(&config.book.src), false);
    with_chapters(Manuscript::new(reader, root, settings), &root.join(&config.book.src), &book)
}

/// A book as mdBook hands it to a preprocessor.
pub(crate) fn receive_book(mut reader: Reader, root: &Path, config: &Config, book: &Book) -> Manuscript {
    let settings = Settings::read(&mut reader, root, config, Options::default());
    if settings.after_links {
        let message = "after `links`, errors in and below an include are placed on the wrong line";
        let warning = Problem::warning(Code::Book, settings::place_of(&mut reader, root, "after"), message);
        reader.problems.push(warning.help("let `beluga` run before `links`: it expands includes itself"));
    }
    let source = root.join(&config.book.src);
    if let Err(failure) = reader.spend(book.chapters().map(|chapter| chapter.content.len()).sum()) {
        let summary = reader.stand_in(&source.join("SUMMARY.md"));
        reader.miss(failure, summary);
    }
    with_chapters(Manuscript::new(reader, root, settings), &source, book)
}

fn with_chapters(mut manuscript: Manuscript, source: &Path, book: &Book) -> Manuscript {
    for chapter in book.chapters() {
        if let Some(path) = chapter.source_path.as_ref().or(chapter.path.as_ref()) {
            manuscript.add_chapter(&chapter.name, source, path, normalize(chapter.content.clone()));
        }
    }
    manuscript
}
