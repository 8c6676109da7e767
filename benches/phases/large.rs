//! Times the whole build of an imported development, beside its check.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use walkdir::WalkDir;

use crate::common::{BINARY, measure};
use crate::{Fallible, generate, time_preprocessor};

const RUNS: usize = 9;

pub const GENERATED: &str = "A large development";

pub const HEADER: &str = "| Milliseconds | check | preprocessor | build | its peak, MiB | site, MB | largest page, kB |\n\
                          |---|--:|--:|--:|--:|--:|--:|";

/// About 20,000 lines in 200 files of 10 folders. Gives their list.
pub fn write_development() -> Fallible<PathBuf> {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("large-development");
    let mut list = String::new();
    for file in 0..200 {
        let name = format!("part{}/file{file}.bel", file / 20);
        fs::create_dir_all(root.join(format!("part{}", file / 20)))?;
        fs::write(root.join(&name), (3 * file..3 * file + 3).map(generate::development).collect::<String>())?;
        list += &format!("{name}\n");
    }
    fs::write(root.join("all.cfg"), list)?;
    Ok(root.join("all.cfg"))
}

pub fn row(name: &str, development: &Path) -> Fallible<String> {
    let book = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let command = |verb: &str, path: &Path| {
        let mut command = Command::new(BINARY);
        command.arg(verb).arg(path);
        command
    };
    command("import", development).arg("--out").arg(book.path()).args(["--allow", "coverage,termination"]).output()?;
    let check = measure(RUNS, || Ok(command("check", book.path())))?;
    if check.status != Some(0) {
        return Err(format!("{name}: the imported book is rejected").into());
    }
    let preprocessor = time_preprocessor(book.path(), RUNS)?;
    let build = measure(RUNS, || Ok(command("build", book.path())))?;

    let (mut site, mut largest) = (0, 0);
    for file in WalkDir::new(book.path().join("book")) {
        let file = file?;
        let bytes = file.metadata()?.len();
        site += bytes;
        if file.path().extension().is_some_and(|extension| extension == "html") && file.file_name() != "print.html" {
            largest = largest.max(bytes);
        }
    }
    let beside_check = |milliseconds: f64| format!("{milliseconds:.0} ({:.1}×)", milliseconds / check.milliseconds);
    let times = [preprocessor.milliseconds, build.milliseconds].map(beside_check).join(" | ");
    let (site, largest) = (site as f64 / 1e6, largest / 1000);
    Ok(format!("| {name} | {:.0} | {times} | {:.0} | {site:.1} | {largest} |", check.milliseconds, build.peak_mib))
}
