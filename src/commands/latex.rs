//! `latex`.

use std::path::Path;

use super::output::Output;
use super::{Stop, require_book};
use crate::engine::Options;
use crate::facts::Detail;
use crate::host::terminal::{self, say};
use crate::host::{self, Disk};
use crate::project;
use crate::source::Files;
use crate::typeset::package::{HEADER, package};

pub(super) fn run(root: &Path, out: &Path) -> Result<(), Stop> {
    require_book(root)?;
    let (Some(name), Some(file)) =
        (out.file_stem(), out.file_name().filter(|_| out.extension() == Some("sty".as_ref())))
    else {
        return Err(Stop::cannot("write", out, "LaTeX loads a package only from a file whose name ends in `.sty`"));
    };
    let work = || {
        let manuscript = project::read_book(Disk::reader(), root, Options::default()).typesetting();
        let mut outcome = manuscript.check(Detail::Statements, &host::all_cores());
        project::convert_formulas(&mut outcome);
        if outcome.accepted() {
            Ok(package(&outcome.book, &name.to_string_lossy()))
        } else {
            Err(outcome.into_report())
        }
    };
    let checked = terminal::with_progress("checking the book", || project::guarded(root, work));
    let mut output = Output::new(out.parent().unwrap_or(Path::new("")));
    output.add(file, checked.flatten().map_err(Stop::rejected)?);
    output.write(|path| Disk.read(path).is_ok_and(|text| text.starts_with(HEADER)))?;
    say(format!("wrote `{}`", out.display()));
    Ok(())
}
