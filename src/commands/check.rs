//! `check`.

use std::path::PathBuf;

use super::{Stop, print};
use crate::engine::Options;
use crate::host::terminal;
use crate::project;
use crate::report::Report;

pub(super) fn run(paths: &[PathBuf], options: Options, json: bool) -> Result<(), Stop> {
    let mut all = Report::default();
    let mut unread = Vec::new();
    for path in paths {
        match terminal::with_progress(&format!("checking {}", path.display()), || project::check(path, options)) {
            Ok(report) => {
                if json {
                    print(&report.diagnostics().iter().map(|it| format!("{}\n", it.json())).collect::<String>())?;
                } else {
                    terminal::print_diagnostics(&report);
                }
                all.append(report);
            }
            Err(error) => unread.push(format!("cannot check `{}`: {error}", path.display())),
        }
    }
    if !unread.is_empty() {
        return Err(Stop::Trouble(unread.join("\nerror: ")));
    }
    if json {
        terminal::say(all.summary());
    } else {
        print(&(all.summary() + "\n"))?;
    }
    let accepted = all.accepted();
    // The process ends next, which frees it faster.
    std::mem::forget(all);
    if accepted { Ok(()) } else { Err(Stop::Rejected) }
}
