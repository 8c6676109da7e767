//! `import`.

mod prose;
mod sections;

use std::path::Path;

use sections::Section;

use super::Stop;
use super::output::{Output, book_toml};
use crate::engine::{self, Manuscript, Options};
use crate::facts::{Detail, Facts};
use crate::host::terminal::{self, say};
use crate::host::{self, Disk};
use crate::project;
use crate::report::Report;

pub(super) fn run(file: &Path, out: &Path, options: Options) -> Result<(), Stop> {
    let is_markdown = file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("md"));
    if !file.metadata().map_err(|error| Stop::cannot("read", file, error))?.is_file() || is_markdown {
        return Err(Stop::cannot("import", file, "it is not a .bel or .cfg file"));
    }
    let work = || convert(file, options);
    let (sections, report) = terminal::with_progress("checking the development", || project::guarded(file, work))
        .flatten()
        .map_err(Stop::rejected)?;

    let mut output = Output::new(out);
    let mut summary = "# Summary\n\n".to_owned();
    let width = sections.len().to_string().len().max(2);
    for (number, section) in (1..).zip(&sections) {
        let name = format!("{number:0width$}{}.md", slug(&section.title));
        summary +=
            &format!("{}- [{}]({name})\n", if section.nested { "  " } else { "" }, prose::literal(&section.title));
        output.add(Path::new("src").join(name), section.markdown.clone());
    }
    output.add("src/SUMMARY.md", summary);
    output.offer(".gitignore", "book\n");
    let title = match sections.first() {
        Some(first) if sections[1..].iter().all(|section| section.nested) => first.title.clone(),
        _ => sections::title_of(file),
    };
    output.add("book.toml", book_toml(&title, &settings(options)));
    output.write(|_| false)?;

    terminal::print_diagnostics(&report);
    say(format!("made a book in `{}`; like the development, it is {}", out.display(), report.summary()));
    Ok(())
}

/// Fails when a file cannot be read. A development with errors makes a book with the same errors.
fn convert(file: &Path, options: Options) -> Result<(Vec<Section>, Report), Report> {
    let mut reader = Disk::reader();
    let texts = engine::gather(&mut reader, file, None);
    if !reader.problems.is_empty() {
        return Err(Report::new(reader.sources, reader.problems, Facts::default()));
    }
    let files = texts.iter().map(|text| reader.sources.file_of(*text));
    let files: Vec<_> = files.map(|file| (file.path().to_owned(), file.text().to_owned())).collect();
    let report = Manuscript::of_texts(reader, texts, options).check(Detail::Verdicts, &host::all_cores()).into_report();
    let is_unique = |name: &str| report.declarations().iter().filter(|it| it.name() == name).count() == 1;
    let sections = files.iter().flat_map(|(path, text)| sections::split(path, text, &is_unique)).collect();
    Ok((sections, report))
}

fn settings(options: Options) -> String {
    let mut settings =
        "# As in Beluga, a declaration may be unverified. Remove this line to make that an error.\nstrict = false\n"
            .to_owned();
    let allowed = [("coverage", options.allow_coverage), ("termination", options.allow_termination)];
    let allowed: Vec<&str> = allowed.iter().filter(|(_, allowed)| *allowed).map(|(name, _)| *name).collect();
    if !allowed.is_empty() {
        settings += &format!("allow = {}\n", toml::Value::from(allowed));
    }
    settings
}

/// The first words of a title, each after a hyphen.
fn slug(title: &str) -> String {
    let words = title.split(|character: char| !character.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.take(6).map(|word| format!("-{:.24}", word.to_ascii_lowercase())).collect()
}
