//! The case study and the manual. A new chapter, wrong edit or page gets its test from its file alone.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use datatest_stable::Result;
use mdbook_beluga::{Options, Report, Severity, check};
use mdbook_markdown::pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};
use serde::Deserialize;
use walkdir::WalkDir;

datatest_stable::harness! {
    { test = chapter, root = "book/src", pattern = r"^(?!SUMMARY\.md$).*\.md$" },
    { test = wrong_edit, root = "tests/edits", pattern = r"\.toml$" },
    { test = proofs_are_current, root = "proofs", pattern = r"^book\.cfg$" },
    { test = manual, root = "docs", pattern = r"\.md$" },
    { test = readme, root = "book", pattern = r"^book\.toml$" },
}

const SOURCE: &str = "book/src";

/// A chapter rests on those before it, so the book is checked once, whole.
static BOOK: LazyLock<Report> = LazyLock::new(|| check("book", Options::default()).unwrap());

fn chapter(path: &Path) -> Result<()> {
    let name = path.strip_prefix(SOURCE)?;
    let summary = fs::read_to_string(Path::new(SOURCE).join("SUMMARY.md"))?;
    assert!(summary.contains(&format!("({})", name.display())), "the summary does not list it, so it is not checked");

    // A fault that lies in no chapter, as in `book.toml`, fails them all.
    let is_concerned = |file: &Path| file == path || !file.starts_with(SOURCE) || file.ends_with("SUMMARY.md");
    let faults = BOOK.diagnostics().iter().filter(|diagnostic| is_concerned(diagnostic.file()));
    let faults: String = faults.map(|diagnostic| format!("{diagnostic}\n\n")).collect();
    assert!(faults.is_empty(), "\n{faults}");

    let text = fs::read_to_string(path)?;
    let declared = BOOK.declarations().iter().filter(|declaration| declaration.file() == path);
    for declaration in declared.clone().filter(|declaration| !declaration.is_verified()) {
        let fence = text.lines().take(declaration.line()).filter(|line| line.contains("```")).last();
        assert!(fence.is_some_and(|fence| fence.contains("exercise")), "`{}` is unverified", declaration.name());
    }
    if declared.count() > 0 {
        let edits = Path::new("tests/edits").join(name.with_extension(""));
        assert!(edits.read_dir().is_ok_and(|mut files| files.next().is_some()), "{} has no edits", edits.display());
    }
    Ok(())
}

/// `tests/edits/CHAPTER/NAME.toml`: a slip that must be caught.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Edit {
    /// Occurs once in the chapter.
    find: String,
    replace: String,
    /// The code of the first error.
    code: String,
    /// Occurs once in the edited chapter, on the line of the first error.
    at: String,
}

fn wrong_edit(path: &Path, data: String) -> Result<()> {
    let edit: Edit = toml::from_str(&data)?;
    let copy = tempfile::tempdir()?;
    fs::copy("book/book.toml", copy.path().join("book.toml"))?;
    for (name, bytes) in files(Path::new(SOURCE))? {
        let target = copy.path().join("src").join(name);
        fs::create_dir_all(target.parent().unwrap())?;
        fs::write(target, bytes)?;
    }
    let chapter =
        copy.path().join("src").join(path.strip_prefix("tests/edits")?.parent().unwrap()).with_extension("md");
    let text = fs::read_to_string(&chapter)?;
    assert_eq!(text.matches(&edit.find).count(), 1, "`find` must occur once");
    let edited = text.replace(&edit.find, &edit.replace);
    assert_eq!(edited.matches(&edit.at).count(), 1, "`at` must occur once");
    let line = edited[..edited.find(&edit.at).unwrap()].matches('\n').count() + 1;
    fs::write(&chapter, edited)?;

    let report = check(copy.path(), Options::default())?;
    let error = report.diagnostics().iter().find(|diagnostic| diagnostic.severity() == Severity::Error);
    let error = error.ok_or("the wrong edit is accepted")?;
    assert_eq!(
        (error.code().to_string(), error.file(), error.line()),
        (edit.code, chapter.as_path(), line),
        "\n{error}"
    );
    Ok(())
}

fn proofs_are_current(list: &Path) -> Result<()> {
    let fresh = tempfile::tempdir()?;
    let mut tangle = Command::new(env!("CARGO_BIN_EXE_mdbook-beluga"));
    let run = tangle.args(["tangle", "book", "--out"]).arg(fresh.path()).output()?;
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    assert!(
        files(fresh.path())? == files(Path::new("proofs"))?,
        "proofs/ is stale: run `cargo run -- tangle book --out proofs`"
    );

    let mut strict = Options::default();
    strict.strict = true;
    let report = check(list, strict)?;
    assert!(report.diagnostics().is_empty() && !report.declarations().is_empty(), "\n{report}");
    Ok(())
}

/// A page is checked as a book of one chapter, and so is each `markdown` block in it that quotes Beluga blocks.
fn manual(path: &Path) -> Result<()> {
    let report = check(path, Options::default())?;
    assert!(report.accepted(), "\n{report}");

    let folder = tempfile::tempdir()?;
    let example = folder.path().join("example.md");
    let page = fs::read_to_string(path)?;
    let mut events = Parser::new(&page);
    while let Some(event) = events.next() {
        if matches!(event, Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) if &*info == "markdown") {
            let text = |event| if let Event::Text(text) = event { Some(text.to_string()) } else { None };
            let quoted: String = events.by_ref().map_while(text).collect();
            if quoted.contains("```beluga") {
                fs::write(&example, quoted)?;
                let report = check(&example, Options::default())?;
                assert!(report.accepted(), "\n{report}");
            }
        }
    }
    Ok(())
}

/// The harness finds files by walking a folder, and the project's root holds `target/`; so this hangs on the book.
fn readme(_: &Path) -> Result<()> {
    manual(Path::new("README.md"))
}

fn files(folder: &Path) -> Result<BTreeMap<PathBuf, Vec<u8>>> {
    let mut files = BTreeMap::new();
    for entry in WalkDir::new(folder) {
        let path = entry?.into_path();
        if path.is_file() {
            files.insert(path.strip_prefix(folder)?.to_owned(), fs::read(&path)?);
        }
    }
    Ok(files)
}
