//! Books and developments as they lie in folders: what there is to check, `book.toml` and `SUMMARY.md`.

mod book;
mod folder;
mod homes;
mod load;
mod order;
mod settings;
mod unlisted;

use std::io;
use std::path::{Path, PathBuf};

pub(crate) use book::{as_written, read_book, receive_book};
pub(crate) use folder::{is_book, units};
pub(crate) use homes::{Home, homes, mentions_beluga, units_below};
pub(crate) use load::{load_book, load_config};
pub(crate) use order::Pipeline;
pub(crate) use settings::TABLE;

use crate::diagnostic::{Code, Problem};
use crate::engine::{Manuscript, Options, Outcome, is_list};
use crate::facts::{Detail, Facts};
use crate::host::{self, Disk};
use crate::mathml::{self, Converted};
use crate::report::Report;
use crate::source::Reader;

/// Checks a book folder, a `.md`, `.bel` or `.cfg` file, or every such thing under another folder.
///
/// # Errors
///
/// When `path` itself cannot be read, or is a folder with nothing to check. Every other fault is a diagnostic in
/// the report.
pub fn check(path: impl AsRef<Path>, options: Options) -> io::Result<Report> {
    let mut report = Report::default();
    let workers = host::all_cores();
    for unit in units(path.as_ref())? {
        let check = || report_of(unit.read(Disk::reader(), options).check(Detail::Verdicts, &workers));
        report.append(guarded(unit.path(), check).unwrap_or_else(|report| report));
    }
    Ok(report)
}

/// The step that every front takes after the engine: it converts formulas and notation, and adds their errors.
pub(crate) fn convert_formulas(outcome: &mut Outcome) -> Converted {
    let (converted, problems) = mathml::convert(&outcome.book);
    outcome.problems.extend(problems);
    converted
}

/// The whole verdict, for a front that shows no formula.
pub(crate) fn report_of(mut outcome: Outcome) -> Report {
    convert_formulas(&mut outcome);
    outcome.into_report()
}

/// What has a signature of its own.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unit {
    Book(PathBuf),
    Markdown(PathBuf),
    /// A `.cfg` file or Beluga source.
    Development(PathBuf),
}

impl Unit {
    pub fn path(&self) -> &Path {
        let (Unit::Book(path) | Unit::Markdown(path) | Unit::Development(path)) = self;
        path
    }

    pub fn read(&self, reader: Reader, options: Options) -> Manuscript {
        match self {
            Unit::Book(root) => read_book(reader, root, options),
            Unit::Markdown(path) => Manuscript::of_file(reader, path, options),
            Unit::Development(path) => Manuscript::of_development(reader, path, options),
        }
    }

    /// The other files that checking it covers.
    fn parts(&self) -> Vec<PathBuf> {
        match self {
            Unit::Development(path) if !is_list(path) => Vec::new(),
            _ => self.read(Disk::reader(), Options::default()).reader.parts,
        }
    }
}

/// Runs work on `path` with the stack that deep terms need. A panic becomes an `internal` error.
pub(crate) fn guarded<T: Send>(path: &Path, work: impl Fn() -> T + Sync) -> Result<T, Report> {
    match host::on_deep_stack(work) {
        Some(result) => result.map_err(|_| internal_error(path)),
        None => Err(failure(path, Code::Limit, "there is not enough memory to start the checker")),
    }
}

/// The report of a check that has panicked.
pub(crate) fn internal_error(path: &Path) -> Report {
    failure(path, Code::Internal, "the checker stopped on a fault of its own")
}

fn failure(path: &Path, code: Code, message: &str) -> Report {
    let mut reader = Disk::reader();
    let start = reader.stand_in(path);
    Report::new(reader.sources, vec![Problem::error(code, start, message)], Facts::default())
}
