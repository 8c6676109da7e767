//! `init`.

use std::path::Path;

use mdbook_preprocessor::book::Book;
use mdbook_preprocessor::config::Config;

use super::Stop;
use super::output::{Output, book_toml};
use crate::facts::Facts;
use crate::host::terminal::say;
use crate::host::{Disk, write_whole};
use crate::preprocessor::LIVE_FILE;
use crate::project::{self, TABLE};
use crate::report::Report;
use crate::site::Survey;
use crate::source::Files;

const SUMMARY: &str = "# Summary\n\n- [Numbers](numbers.md)\n- [A proof](proof.md)\n- [An exercise](exercise.md)\n";
const CHAPTERS: [(&str, &str); 3] = [
    ("src/numbers.md", include_str!("starter/numbers.md")),
    ("src/proof.md", include_str!("starter/proof.md")),
    ("src/exercise.md", include_str!("starter/exercise.md")),
];

pub(super) fn run(root: &Path) -> Result<(), Stop> {
    if root.join("book.toml").exists() {
        return add_table(root);
    }
    let mut output = Output::new(root);
    // The summary comes after its chapters, so a book that has one is whole.
    if !project::is_book(root) {
        refuse_taken_build_dir(root)?;
        CHAPTERS.iter().for_each(|(path, text)| output.add(path, (*text).to_owned()));
        output.offer(".gitignore", &format!("book\nsrc/{LIVE_FILE}\n"));
        output.add("src/SUMMARY.md", SUMMARY.to_owned());
    }
    let folder = Disk.identity(root);
    let title = folder.file_name().map_or("A checked book".into(), |name| name.to_string_lossy());
    output.add("book.toml", book_toml(&title, "live = true\n"));
    output.write(|_| false)?;
    say(format!("made a book in `{0}`; try `mdbook serve {0}` or `mdbook-beluga build {0}`", root.display()));
    Ok(())
}

/// mdBook would empty `book/` at the first `mdbook serve`.
fn refuse_taken_build_dir(root: &Path) -> Result<(), Stop> {
    let survey = Survey::of(&root.join("book"), &root.join("src"), &Book::new());
    let advice = |refusal| {
        Stop::Trouble(format!(
            "{refusal}
Move that folder, or make the book in another one."
        ))
    };
    survey.map(drop).map_err(advice)
}

/// Appends to `book.toml`, which keeps its comments, its layout and its line ends.
fn add_table(root: &Path) -> Result<(), Stop> {
    let path = root.join("book.toml");
    let mut reader = Disk::reader();
    if project::load_config(&mut reader, root).is_none() {
        return Err(Stop::rejected(Report::new(reader.sources, reader.problems, Facts::default())));
    }
    // The file alone: the environment can make the table too.
    let written = Disk.read(&path).ok().and_then(|text| text.parse::<Config>().ok());
    if written.is_some_and(|config| config.contains_key(TABLE)) {
        say(format!("`{}` already has `[{TABLE}]`", path.display()));
        return Ok(());
    }
    let mut text = std::fs::read_to_string(&path).map_err(|error| Stop::cannot("add to", &path, error))?;
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    if !text.is_empty() && !text.ends_with('\n') {
        text += line_end;
    }
    text += &format!("{line_end}[{TABLE}]{line_end}");
    if text.parse::<toml::Table>().is_err() {
        return Err(Stop::cannot("add to", &path, "its `preprocessor` is an inline table; add `beluga = {}` to that"));
    }
    write_whole(&Disk.identity(&path), text.as_bytes()).map_err(|error| Stop::cannot("write", &path, error))?;
    say(format!("added `[{TABLE}]` to `{}`", path.display()));
    Ok(())
}
