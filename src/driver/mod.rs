//! Takes files and books through the steps.

mod expectation;
mod feed;
mod files;
mod folder;
mod load;
mod manuscript;
mod names;
mod outcome;
mod settings;

use std::io;
use std::path::{Path, PathBuf};

pub(crate) use files::{check_texts, gather};
pub(crate) use folder::is_book;
pub(crate) use load::{load_book, load_config};
pub(crate) use manuscript::Manuscript;
pub(crate) use outcome::{Outcome, Part};
pub(crate) use settings::TABLE;

use crate::diagnostic::{Code, Problem};
use crate::elaborate::Policy;
use crate::facts::Facts;
use crate::report::Report;
use crate::source::Reader;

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
}

impl Options {
    fn policy(self) -> Policy {
        let Options { strict, allow_coverage, allow_termination } = self;
        Policy { strict, allow_coverage, allow_termination, ..Policy::default() }
    }
}

/// Checks a book folder, a `.md`, `.bel` or `.cfg` file, or every such thing under another folder.
///
/// # Errors
///
/// When `path` itself cannot be read, or is a folder with nothing to check. Every other fault is a diagnostic in
/// the report.
pub fn check(path: impl AsRef<Path>, options: Options) -> io::Result<Report> {
    let mut report = Report::default();
    for unit in folder::units(path.as_ref())? {
        report.append(guarded(unit.path(), || unit.check(options)).unwrap_or_else(|report| report));
    }
    Ok(report)
}

/// What has a signature of its own.
#[derive(Clone, Debug)]
enum Unit {
    Book(PathBuf),
    Markdown(PathBuf),
    /// A `.cfg` file or Beluga source.
    Development(PathBuf),
}

impl Unit {
    fn path(&self) -> &Path {
        let (Unit::Book(path) | Unit::Markdown(path) | Unit::Development(path)) = self;
        path
    }

    fn check(&self, options: Options) -> Report {
        match self {
            Unit::Book(root) => Manuscript::of_folder(root, options).check(false).into_report(),
            Unit::Markdown(path) => Manuscript::of_file(path, options).check(false).into_report(),
            Unit::Development(path) => {
                let mut reader = Reader::default();
                let texts = gather(&mut reader, path, None);
                check_texts(reader, &texts, options)
            }
        }
    }

    /// The other files that checking it covers.
    fn parts(&self) -> Vec<PathBuf> {
        match self {
            Unit::Book(root) => Manuscript::of_folder(root, Options::default()).reader.parts,
            Unit::Markdown(path) => Manuscript::of_file(path, Options::default()).reader.parts,
            Unit::Development(path) if files::is_list(path) => {
                let mut reader = Reader::default();
                gather(&mut reader, path, None);
                reader.parts
            }
            Unit::Development(_) => Vec::new(),
        }
    }
}

/// Runs work on `path` with the stack that deep terms need. A panic becomes an `internal` error.
pub(crate) fn guarded<T: Send>(path: &Path, work: impl Fn() -> T + Sync) -> Result<T, Report> {
    let (code, message) = match crate::threads::on_deep_stack(work) {
        Some(Ok(result)) => return Ok(result),
        Some(Err(_)) => (Code::Internal, "the checker stopped on a fault of its own"),
        None => (Code::Limit, "there is not enough memory to start the checker"),
    };
    let mut reader = Reader::default();
    let start = reader.stand_in(path);
    Err(Report::new(reader.sources, vec![Problem::error(code, start, message)], Facts::default()))
}
