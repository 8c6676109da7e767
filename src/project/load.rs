//! Reads a book's folder as mdBook does, but through our own decoding and with a place for each fault.

use std::io::Write;
use std::path::Path;

use mdbook_preprocessor::book::{Book, BookItem, Chapter};
use mdbook_preprocessor::config::Config;
use mdbook_summary::{Link, SummaryItem};

use super::unlisted;
use crate::diagnostic::{Code, Problem};
use crate::host::terminal::say;
use crate::site::leaves_folder;
use crate::source::{Failure, Reader, Span};

pub(super) const OUTSIDE: &str = "a chapter outside the source folder would have its page outside the site";

/// `book.toml`, with what the environment overrides.
pub(crate) fn load_config(reader: &mut Reader, root: &Path) -> Option<Config> {
    let path = root.join("book.toml");
    let file = if reader.files.exists(&path) { open(reader, &path)? } else { reader.stand_in(&path) };
    let (bytes, message) = match toml::from_str::<Config>(reader.sources.text(file)) {
        Ok(mut config) => match config.update_from_env() {
            Ok(()) => return Some(config),
            Err(error) => (0..0, format!("an `MDBOOK_` variable of the environment is wrong: {error:#}")),
        },
        Err(error) => (error.span().unwrap_or(0..0), error.message().replace('\n', "; ")),
    };
    reader.problems.push(Problem::error(Code::Book, file.part(bytes), message));
    None
}

/// The chapters that `SUMMARY.md` lists. One that cannot be read is reported, and left empty.
pub(crate) fn load_book(reader: &mut Reader, source: &Path, create_missing: bool) -> Book {
    let Some(summary) = open(reader, &source.join("SUMMARY.md")) else { return Book::new() };
    match mdbook_summary::parse_summary(reader.sources.text(summary)) {
        Ok(parsed) => {
            let items = [parsed.prefix_chapters, parsed.numbered_chapters, parsed.suffix_chapters].concat();
            Book::new_with_items(Loader { reader, source, summary, create_missing }.items(&items, &[]))
        }
        Err(error) => {
            let message = error.root_cause().to_string();
            // mdBook gives the place in its words alone.
            let line = message.split_once(" line ").and_then(|(_, rest)| rest.split(',').next()?.parse::<usize>().ok());
            let text = reader.sources.text(summary);
            let line = line.and_then(|line| text.lines().nth(line.checked_sub(1)?));
            let span = summary.part(line.map_or(0..0, |line| crate::literate::bytes_of(line, text)));
            reader.problems.push(Problem::error(Code::Book, span, message));
            Book::new()
        }
    }
}

fn open(reader: &mut Reader, path: &Path) -> Option<Span> {
    let failure = match reader.open(path) {
        Ok(text) => return Some(text),
        Err(failure) => failure,
    };
    let start = reader.stand_in(path);
    reader.miss(failure, start);
    None
}

struct Loader<'a> {
    reader: &'a mut Reader,
    source: &'a Path,
    summary: Span,
    create_missing: bool,
}

impl Loader<'_> {
    fn items(&mut self, items: &[SummaryItem], parents: &[String]) -> Vec<BookItem> {
        let convert = |item: &SummaryItem| match item {
            SummaryItem::Link(link) => BookItem::Chapter(self.chapter(link, parents)),
            SummaryItem::PartTitle(title) => BookItem::PartTitle(title.clone()),
            _ => BookItem::Separator,
        };
        items.iter().map(convert).collect()
    }

    fn chapter(&mut self, link: &Link, parents: &[String]) -> Chapter {
        let mut chapter = match &link.location {
            Some(location) if !self.reader.exhausted() => {
                let content = self.content(location, &link.name).unwrap_or_else(|failure| {
                    self.reader.miss(failure, self.mention(location));
                    String::new()
                });
                Chapter::new(&link.name, content, location.strip_prefix(".").unwrap_or(location), parents.to_vec())
            }
            _ => Chapter::new_draft(&link.name, parents.to_vec()),
        };
        chapter.number = link.number.clone();
        chapter.sub_items = self.items(&link.nested_items, &[parents, std::slice::from_ref(&link.name)].concat());
        chapter
    }

    fn content(&mut self, location: &Path, title: &str) -> Result<String, Failure> {
        if location.has_root() {
            return Err(Failure::new(Code::Book, "a chapter's path must be relative to `SUMMARY.md`".to_owned()));
        }
        if leaves_folder(location) {
            let mut failure = Failure::new(Code::Book, OUTSIDE.to_owned());
            failure.help = Some(format!("make a chapter that holds `{{{{#include {}}}}}`", location.display()));
            return Err(failure);
        }
        let path = self.reader.locate(&self.source.join("SUMMARY.md"), &location.to_string_lossy());
        if self.reader.files.exists(&path) {
            return self.reader.read(&path);
        }
        let namesake = unlisted::namesake(self.source, location);
        if self.create_missing && namesake.is_none() && self.is_inside(&path) {
            let created = std::fs::create_dir_all(path.parent().unwrap_or(self.source))
                .and_then(|()| std::fs::File::create_new(&path)?.write_all(unlisted::stub(title).as_bytes()));
            let shown = self.reader.files.tidy(&path).display().to_string();
            created.map_err(|error| Failure::new(Code::Input, format!("cannot create `{shown}`: {error}")))?;
            say(format!("warning: made the stub `{shown}`, since `SUMMARY.md` names a file that was not there"));
        }
        self.reader.read(&path).map_err(|mut failure| {
            failure.help = namesake.map(|file| format!("did you mean `{}`?", self.reader.files.tidy(&file).display()));
            failure
        })
    }

    /// Whether a new file would lie in the source folder, and not behind a link that leads out of it.
    fn is_inside(&self, path: &Path) -> bool {
        let files = &self.reader.files;
        let existing = path.ancestors().find(|folder| files.exists(folder));
        !path.strip_prefix(self.source).is_ok_and(leaves_folder)
            && existing.is_some_and(|folder| files.identity(folder).starts_with(files.identity(self.source)))
    }

    /// Where the summary names a chapter's file.
    fn mention(&self, location: &Path) -> Span {
        let text = self.reader.sources.text(self.summary);
        let plain = location.to_string_lossy();
        let spellings = [format!("({plain}"), format!("<{plain}"), format!("({}", plain.replace(' ', "%20"))];
        let found = spellings.iter().find_map(|spelling| text.find(spelling).map(|at| at + 1..at + spelling.len()));
        self.summary.part(found.unwrap_or(0..0))
    }
}
