//! One test for each program under `tests/cases`, checked by the binary.
//!
//! - The folder fixes the verdict: `accept` or `reject`. Each program has a twin at the same path in the other
//!   folder, so that what is accepted has a near miss.
//! - A line that ends in `% error: CODE` or `% warning: CODE` must get that diagnostic, and no other may appear.
//! - Each edit that an error of a single file offers is applied, and that error must go.
//! - A line `% flags: …` gives options to `check`.
//! - A case of several files is a folder with a `.cfg` named `all.cfg`; its sources do not end in `.bel`.

#[path = "support/edits.rs"]
mod edits;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use datatest_stable::Result;
use serde::Deserialize;
use serde_json::Value;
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
    let output = run(path, &text)?;
    let (json, log) = (String::from_utf8(output.stdout)?, String::from_utf8(output.stderr)?);

    let mut found = Vec::new();
    for line in json.lines() {
        let mark: Mark = serde_json::from_str(line)?;
        found.push(Mark { file: mark.file.canonicalize()?, ..mark });
    }
    found.sort();
    assert_eq!(found, marks(path)?, "\n{json}{log}");
    assert_eq!(output.status.code(), Some(status), "\n{json}{log}");
    if path.ends_with("all.cfg") { Ok(()) } else { apply_edits(&text, &errors(&json)?) }
}

fn run(path: &Path, text: &str) -> Result<Output> {
    let flags = text.lines().filter_map(|line| line.strip_prefix("% flags: ")).flat_map(str::split_whitespace);
    Ok(Command::new(env!("CARGO_BIN_EXE_mdbook-beluga")).args(["check", "--json"]).args(flags).arg(path).output()?)
}

fn errors(json: &str) -> Result<Vec<Value>> {
    let all: Vec<Value> = json.lines().map(serde_json::from_str).collect::<serde_json::Result<_>>()?;
    Ok(all.into_iter().filter(|diagnostic| diagnostic["severity"] == "error").collect())
}

fn apply_edits(text: &str, before: &[Value]) -> Result<()> {
    for error in before {
        for edit in error["edits"].as_array().into_iter().flatten() {
            let (folder, mended) = (tempfile::tempdir()?, edits::applied(text, edit));
            let path = folder.path().join("mended.bel");
            fs::write(&path, &mended)?;
            let after = errors(&String::from_utf8(run(&path, &mended)?.stdout)?)?;
            // An edit may move the error to another line and column, so it is known by all else.
            let is_same = |other: &&Value| ["message", "label", "notes"].iter().all(|&key| other[key] == error[key]);
            let count = |errors: &[Value]| errors.iter().filter(is_same).count();
            assert!(count(&after) < count(before), "the error stays:\n{error}\n{edit}\n{after:#?}");
        }
    }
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
