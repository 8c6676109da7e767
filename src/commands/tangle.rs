//! `tangle`.

use std::collections::BTreeSet;
use std::path::{Component, Path};

use unicode_normalization::UnicodeNormalization;

use super::output::Output;
use super::{Stop, require_book};
use crate::engine::{Manuscript, Options, Outcome, Part};
use crate::facts::Detail;
use crate::host::terminal::{self, say};
use crate::host::{self, Disk};
use crate::project;
use crate::report::Report;
use crate::source::{Excerpt, Files, Sources, Span};

/// The first line of each file. It is also how a later run knows what it may replace.
const HEADER: &str = "% Written by `mdbook-beluga tangle`. Edit the book instead: changes here are lost.\n";
const LIST: &str = "book.cfg";

pub(super) fn run(root: &Path, out: &Path) -> Result<(), Stop> {
    require_book(root)?;
    let work = || {
        tangle(project::read_book(Disk::reader(), root, Options::default()).check(Detail::Verdicts, &host::all_cores()))
    };
    let files = terminal::with_progress("checking the book", || project::guarded(root, work))
        .flatten()
        .map_err(Stop::rejected)?;
    if files.is_empty() {
        return Err(Stop::cannot("tangle", root, "the book has no checked code"));
    }

    let earlier = written_text(&out.join(LIST)).unwrap_or_default();
    let mut output = Output::new(out);
    let mut list = HEADER.to_owned();
    for (name, text) in &files {
        output.add(name, format!("{HEADER}\n{text}"));
        list += &format!("{name}\n");
    }
    output.add(LIST, list);
    output.write(|path| written_text(path).is_some())?;

    for name in earlier.lines().filter(|name| files.iter().all(|(kept, _)| kept != name)) {
        let path = out.join(name);
        if Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
            && written_text(&path).is_some()
        {
            std::fs::remove_file(&path).map_err(|error| Stop::cannot("remove", &path, error))?;
        }
    }
    say(format!("wrote `{}` and the files that it lists", out.join(LIST).display()));
    Ok(())
}

/// The text of a file that an earlier run wrote.
fn written_text(path: &Path) -> Option<String> {
    Disk.read(path).ok()?.strip_prefix(HEADER).map(str::to_owned)
}

/// The name and the code of each file, in order.
fn tangle(mut outcome: Outcome) -> Result<Vec<(String, String)>, Report> {
    project::convert_formulas(&mut outcome);
    if !outcome.accepted() {
        return Err(outcome.into_report());
    }
    let mut reader = Disk::reader();
    reader.sources = outcome.book.sources;
    let mut names = BTreeSet::new();
    let mut files = Vec::new();
    let mut texts = Vec::new();
    for part in &outcome.parts {
        let kept = kept_code(&reader.sources, part);
        if !kept.as_str().trim().is_empty() {
            files.push((file_name(&reader.sources, part, &mut names), for_beluga(kept.as_str())));
            texts.push(reader.sources.add_text(kept));
        }
    }
    // What stays may have needed what a `partial` block declared.
    if outcome.parts.iter().any(|part| !part.partial.is_empty()) {
        let report = Manuscript::of_texts(reader, texts, outcome.settings.options)
            .check(Detail::Verdicts, &host::all_cores())
            .into_report();
        if !report.accepted() {
            say("error: the book does not check without its `partial` blocks, which `tangle` leaves out\n");
            return Err(report);
        }
    }
    Ok(files)
}

/// With a blank line between blocks, where that is also between declarations.
fn kept_code(sources: &Sources, part: &Part) -> Excerpt {
    let mut kept = sources.excerpt_at(part.code);
    let mut from = part.code.start;
    let end = Span { start: part.code.end, end: part.code.end };
    for left_out in part.partial.iter().chain([&end]) {
        let inner = part.breaks.iter().copied().filter(|at| (from + 1..left_out.start).contains(at));
        for until in inner.chain([left_out.start.max(from)]).collect::<Vec<_>>() {
            let stretch = Span { start: from, end: until };
            if !sources.text(stretch).trim().is_empty() {
                if kept.len() > 0 {
                    kept.end_line();
                    sources.insert("\n", stretch, &mut kept);
                }
                sources.copy(stretch, &mut kept);
            }
            from = until;
        }
        from = from.max(left_out.end);
    }
    kept.end_line();
    kept
}

/// Beluga tells composed accents from decomposed ones, and knows fewer kinds of space.
fn for_beluga(code: &str) -> String {
    code.nfc()
        .map(|character| if character.is_whitespace() && !character.is_ascii() { ' ' } else { character })
        .collect()
}

/// The chapter's own path, or `loaded/` and the file's name. Names differ even where letter case does not count.
fn file_name(sources: &Sources, part: &Part, taken: &mut BTreeSet<String>) -> String {
    let loaded = || Path::new("loaded").join(sources.file_of(part.code).path().file_name().unwrap_or_default());
    let path = part.chapter.clone().unwrap_or_else(loaded).with_extension("");
    let parts = path.components().filter(|part| matches!(part, Component::Normal(_)));
    let stem = parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/");
    // A list takes a line that starts with `%` as a comment.
    let stem = stem.trim_start().replace(['%', '\\'], "_");
    let mut name = format!("{stem}.bel");
    for number in 2.. {
        if taken.insert(name.to_lowercase()) {
            break;
        }
        name = format!("{stem}-{number}.bel");
    }
    name
}
