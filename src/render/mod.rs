//! From a checked book to the Markdown and HTML of its pages.

use crate::diagnostic::Problem;
use crate::driver::checked::CheckedBook;

/// The new content of each chapter, for mdBook's `html` renderer. An error among the problems fails the build.
pub(crate) fn html(book: &CheckedBook) -> (Vec<String>, Vec<Problem>) {
    (book.chapters.iter().map(|chapter| book.sources.text(chapter.markdown).to_owned()).collect(), Vec::new())
}
