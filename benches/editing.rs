//! Times the language server from an edit to its diagnostics, beside a cold `check` of the same book.
//!
//! The arguments `BOOK FILE` time a book or a `.cfg` of one's own, with an edit of that file.

#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../tests/lsp/client.rs"]
mod client;
#[allow(dead_code, reason = "the other benchmarks use more of it")]
mod common;
#[allow(dead_code, reason = "the other benchmarks use more of it")]
#[path = "phases/generate.rs"]
mod generate;

use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use self::client::Client;
use self::common::{BINARY, measure, median_milliseconds};

const RUNS: usize = 21;
const CHAPTERS: usize = 300;

/// Each edit puts a space before all the code of the file, so that none of it is spared.
fn time_edits(root: &Path, file: &str) -> f64 {
    let mut client = Client::start(root);
    client.open(file);
    client.diagnostics(file);
    let text = client.text(file);
    let start = text.find("```beluga").and_then(|fence| Some(fence + text[fence..].find('\n')? + 1)).unwrap_or(0);
    let edit = |_| -> Duration {
        let before = Instant::now();
        client.splice(file, start..start, " ");
        client.diagnostics(file);
        before.elapsed()
    };
    median_milliseconds((0..RUNS).map(edit).collect())
}

fn row(name: &str, checked: &Path, file: &Path) -> io::Result<()> {
    let (checked, file) = (checked.canonicalize()?, file.canonicalize()?);
    let cold = measure(RUNS, || {
        let mut command = Command::new(BINARY);
        command.arg("check").arg(&checked);
        Ok(command)
    })?;
    let (root, file) =
        checked.ancestors().find_map(|root| Some((root, file.strip_prefix(root).ok()?))).expect("they share a root");
    let edit = time_edits(root, &file.to_string_lossy());
    println!("| {name} | {:.1} | {edit:.1} | {:.2} |", cold.milliseconds, edit / cold.milliseconds);
    Ok(())
}

fn main() -> io::Result<()> {
    println!("| Milliseconds | cold `check` | edit to diagnostics | ratio |\n|---|--:|--:|--:|");
    let arguments: Vec<PathBuf> = std::env::args().skip(1).filter(|it| !it.starts_with("--")).map(Into::into).collect();
    if let [checked, file] = &arguments[..] {
        return row(&file.to_string_lossy(), checked, file);
    }
    let study = Path::new(env!("CARGO_MANIFEST_DIR")).join("book");
    row("The case study, its first code", &study, &study.join("src/terms.md"))?;
    row("The case study, its fundamental theorem", &study, &study.join("src/fundamental.md"))?;

    let large = Path::new(env!("CARGO_TARGET_TMPDIR")).join("edited-book");
    let chapter = |number: usize| (0..3).map(|part| generate::development(3 * number + part)).collect();
    generate::write_book(&large, &(0..CHAPTERS).map(chapter).collect::<Vec<String>>())?;
    row(&format!("{CHAPTERS} chapters, the first"), &large, &large.join("src/0.md"))?;
    row(&format!("{CHAPTERS} chapters, the last"), &large, &large.join(format!("src/{}.md", CHAPTERS - 1)))
}
