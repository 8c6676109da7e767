//! `import`.

mod gaps;
mod outline;
mod parts;
mod prose;
mod sections;
mod titles;

use std::path::{Path, PathBuf};

use self::outline::Source;
use super::Stop;
use super::output::{Output, book_toml};
use crate::engine::{self, Manuscript, Options};
use crate::facts::{Detail, Facts};
use crate::host::terminal::{self, say};
use crate::host::{self, Disk};
use crate::project;
use crate::render::Asset;
use crate::report::Report;

/// A book of more chapters than this folds its table of contents, and its pages share one style sheet and one script.
const MANY_CHAPTERS: usize = 20;

/// The pages after the chapters: the title, the file and the directive of each.
const APPENDICES: [(&str, &str, &str); 2] =
    [("Index", "declarations.md", "index"), ("What is verified", "trust.md", "trust")];

struct Development {
    title: String,
    sources: Vec<Source>,
    report: Report,
}

pub(super) fn run(file: &Path, out: &Path, options: Options) -> Result<(), Stop> {
    let is_markdown = file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("md"));
    if !file.metadata().map_err(|error| Stop::cannot("read", file, error))?.is_file() || is_markdown {
        return Err(Stop::cannot("import", file, "it is not a .bel or .cfg file"));
    }
    let work = || convert(file, options);
    let Development { title, sources, report } =
        terminal::with_progress("checking the development", || project::guarded(file, work))
            .flatten()
            .map_err(Stop::rejected)?;

    let mut output = Output::new(out);
    let sections: Vec<_> = sources.iter().flat_map(|source| &source.sections).collect();
    let width = sections.len().to_string().len().max(2);
    let names = (1..).zip(&sections).map(|(number, section)| format!("{number:0width$}{}.md", slug(&section.subject)));
    let names: Vec<_> = names.collect();
    for (section, name) in sections.iter().zip(&names) {
        output.add(Path::new("src").join(name), section.markdown.clone());
    }
    let mut items = outline::outline(&sources, &names);
    for (name, markdown) in outline::group_pages(&mut items) {
        output.add(Path::new("src").join(name), markdown);
    }
    let mut summary = format!("# Summary\n\n{}\n---\n\n", outline::summary(&items));
    for (title, name, directive) in APPENDICES {
        summary += &format!("[{title}]({name})\n");
        output.add(Path::new("src").join(name), format!("# {title}\n\n{{{{#beluga {directive}}}}}\n"));
    }
    output.add("src/SUMMARY.md", summary);
    output.offer(".gitignore", "book\n");
    let mut config = book_toml(&title, &settings(options));
    if sections.len() > MANY_CHAPTERS {
        Asset::ALL.into_iter().for_each(|asset| output.add(asset.file_name(), asset.file_text()));
        config = large_site() + &config;
    }
    output.add("book.toml", config);
    output.write(|_| false)?;

    terminal::print_diagnostics(&report);
    say(format!("made a book in `{}`; like the development, it is {}", out.display(), report.summary()));
    Ok(())
}

/// Fails when a file cannot be read. A development with errors makes a book with the same errors.
fn convert(file: &Path, options: Options) -> Result<Development, Report> {
    let mut reader = Disk::reader();
    let (texts, lists): (Vec<_>, Vec<_>) = engine::gather_with_lists(&mut reader, file, None).into_iter().unzip();
    if !reader.problems.is_empty() {
        return Err(Report::new(reader.sources, reader.problems, Facts::default()));
    }
    let files = texts.iter().map(|text| reader.sources.file_of(*text));
    let files: Vec<_> = files.map(|file| (reader.files.identity(file.path()), file.text().to_owned())).collect();
    let lists: Vec<_> = lists.into_iter().map(|lists| lists.into_iter().nth(1)).collect();
    let own_text = std::fs::read_to_string(file).unwrap_or_default();
    let all_texts = [&own_text].into_iter().chain(files.iter().map(|(_, text)| text)).map(String::as_str);
    let title = titles::spelt_as_in(&titles::of_path(&reader.files.identity(file)), all_texts);

    let report = Manuscript::of_texts(reader, texts, options).check(Detail::Verdicts, &host::all_cores()).into_report();
    let is_unique = |name: &str| report.declarations().iter().filter(|it| it.name() == name).count() == 1;
    let source = |((path, text), list): ((PathBuf, String), _)| Source {
        sections: sections::split(&path, &text, &is_unique),
        path,
        list,
    };
    let mut sources: Vec<_> = files.into_iter().zip(lists).map(source).collect();
    let title = match &sources[..] {
        [only] if only.sections[1..].iter().all(|section| section.nested) => only.sections[0].title.clone(),
        _ => title,
    };
    outline::tell_titles_apart(&mut sources);
    Ok(Development { title, sources, report })
}

/// The tables of `book.toml` that only a large book needs.
fn large_site() -> String {
    let [style, script] = Asset::ALL.map(Asset::file_name);
    format!(
        "[output.html]\n\
         # mdbook-beluga keeps these two current. Without these lines, each page carries a copy of both.\n\
         additional-css = [\"{style}\"]\nadditional-js = [\"{script}\"]\n\n\
         [output.html.fold]\nenable = true\nlevel = 1\n\n"
    )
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
