//! `fix`.

mod document;
mod rounds;

use std::path::PathBuf;

use self::rounds::Fixer;
use super::{Stop, print};
use crate::engine::Options;
use crate::host::terminal::{self, say};
use crate::project;

pub(super) fn run(paths: &[PathBuf], options: Options, dry_run: bool) -> Result<(), Stop> {
    let mut units = Vec::new();
    for path in paths {
        units.extend(project::units(path).map_err(|error| Stop::cannot("fix", path, error))?);
    }
    let (documents, report) = terminal::with_progress("fixing", || {
        let mut fixer = Fixer::new(units, options);
        fixer.run().map(|()| fixer.finish())
    })?;

    let files = format!("{} file{}", documents.len(), if documents.len() == 1 { "" } else { "s" });
    if dry_run {
        documents.iter().try_for_each(|document| print(&document.diff()))?;
        say(format!("would change {files}; the code would be {}", report.summary()));
    } else {
        for document in &documents {
            let refused = |error| Stop::cannot("write", &document.path, format!("{error}; nothing was changed"));
            document.may_be_saved().map_err(refused)?;
        }
        terminal::print_diagnostics(&report);
        for document in &documents {
            document.save().map_err(|error| Stop::cannot("write", &document.path, error))?;
            say(format!("fixed `{}`", document.path.display()));
        }
        say(format!("changed {files}; the code is {}", report.summary()));
    }
    if report.accepted() { Ok(()) } else { Err(Stop::Rejected) }
}
