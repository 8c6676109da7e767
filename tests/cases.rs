//! One test for each program under `tests/cases`, checked by the binary.
//!
//! - The folder fixes the verdict: `accept` or `reject`. Each program has a twin at the same path in the other
//!   folder, so that what is accepted has a near miss.
//! - A line that ends in `% error: CODE` or `% warning: CODE` must get that diagnostic, and no other may appear.
//! - A line `% flags: …` gives options to `check`.
//! - A case of several files is a folder with a `.cfg` named `all.cfg`; its sources do not end in `.bel`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use datatest_stable::Result;
use serde::Deserialize;
use walkdir::WalkDir;

const ACCEPT: &str = "tests/cases/accept";
const REJECT: &str = "tests/cases/reject";
const CASE: &str = r"(\.bel|/all\.cfg)$";

datatest_stable::harness! {
    { test = accept, root = ACCEPT, pattern = CASE },
    { test = reject, root = REJECT, pattern = CASE },
}

fn accept(path: &Path) -> Result<()> {
    check(path, &Path::new(REJECT).join(path.strip_prefix(ACCEPT)?), 0)
}

fn reject(path: &Path) -> Result<()> {
    check(path, &Path::new(ACCEPT).join(path.strip_prefix(REJECT)?), 1)
}

/// The part of a diagnostic that a mark fixes.
#[derive(Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Mark {
    file: PathBuf,
    line: usize,
    severity: String,
    code: String,
}

fn check(path: &Path, twin: &Path, status: i32) -> Result<()> {
    assert!(twin.is_file(), "{} is missing", twin.display());
    let text = fs::read_to_string(path)?;
    let flags = text.lines().filter_map(|line| line.strip_prefix("% flags: ")).flat_map(str::split_whitespace);
    let output =
        Command::new(env!("CARGO_BIN_EXE_mdbook-beluga")).args(["check", "--json"]).args(flags).arg(path).output()?;
    let (json, log) = (String::from_utf8(output.stdout)?, String::from_utf8(output.stderr)?);

    let mut found = Vec::new();
    for line in json.lines() {
        let mark: Mark = serde_json::from_str(line)?;
        found.push(Mark { file: mark.file.canonicalize()?, ..mark });
    }
    found.sort();
    assert_eq!(found, marks(path)?, "\n{json}{log}");
    assert_eq!(output.status.code(), Some(status), "\n{json}{log}");
    Ok(())
}

/// The marks in all the files of a case, in order.
fn marks(case: &Path) -> Result<Vec<Mark>> {
    let root = case.parent().filter(|_| case.ends_with("all.cfg")).unwrap_or(case);
    let mut marks = Vec::new();
    for entry in WalkDir::new(root) {
        let file = entry?.path().canonicalize()?;
        if file.is_dir() {
            continue;
        }
        for (text, line) in fs::read_to_string(&file)?.lines().zip(1..) {
            for (severity, code) in text.split("% ").skip(1).filter_map(|comment| comment.trim().split_once(": ")) {
                if matches!(severity, "error" | "warning") {
                    marks.push(Mark { file: file.clone(), line, severity: severity.into(), code: code.into() });
                }
            }
        }
    }
    marks.sort();
    Ok(marks)
}
