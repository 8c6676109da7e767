//! How a book or a development is to be read and judged.

use crate::elaborate::Policy;
use crate::literate::Dialect;

/// How to judge the code. These add to what a book's `book.toml` sets.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Makes every unverified declaration an error. Books and Markdown files are strict without it.
    pub strict: bool,
    /// Makes a match that does not cover a warning, and its declaration unverified.
    pub allow_coverage: bool,
    /// Makes recursion that is not known to terminate a warning, and its declaration unverified.
    pub allow_termination: bool,
    /// Reports the holes of `partial` and `exercise` blocks too.
    pub holes: bool,
}

impl Options {
    pub(super) fn policy(self) -> Policy {
        let Options { strict, allow_coverage, allow_termination, .. } = self;
        Policy { strict, allow_coverage, allow_termination, ..Policy::default() }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub options: Options,
    pub dialect: Dialect,
    /// mdBook renames `README.md` to `index.md`.
    pub readme_is_index: bool,
    /// Pages are made in spite of errors. The verdict stays what it is.
    pub draft: bool,
    /// Readers can edit blocks, and check them in the page.
    pub live: bool,
}

impl Settings {
    /// Those of a book that sets nothing.
    pub fn new(options: Options) -> Self {
        let options = Options { strict: true, ..options };
        Settings { options, dialect: Dialect::default(), readme_is_index: true, draft: false, live: false }
    }
}
