//! Turns a file into chapters: its documentation comments into prose, and its code into blocks.

use std::ops::Range;
use std::path::Path;

use super::gaps::{self, Style};
use super::parts::{self, Cut, Mark};
use super::{prose, titles};
use crate::literate::{escape_helpers, fence_for};
use crate::syntax::tree::{Entry, EntryKind, FilePragmas, Pragma};

/// A block of more lines than this ends with the entry that it is in.
const LONG_BLOCK: usize = 40;

pub(super) struct Section {
    pub title: String,
    /// What its file is named after.
    pub subject: String,
    /// Stands under the chapter before it.
    pub nested: bool,
    pub markdown: String,
    pub cuts: Vec<Cut>,
}

impl Section {
    pub fn part(&self, title: String, nested: bool, markdown: String) -> Section {
        Section { title, subject: self.subject.clone(), nested, markdown, cuts: Vec::new() }
    }

    fn under(heading: &str, nested: bool, markdown: String) -> Section {
        let (title, subject) = (titles::unnumbered(heading).to_owned(), heading.to_owned());
        Section { title, subject, nested, markdown, cuts: Vec::new() }
    }
}

/// `is_declared` says which names prose may refer to.
pub(super) fn split(path: &Path, text: &str, is_declared: &dyn Fn(&str) -> bool) -> Vec<Section> {
    let arena = bumpalo::Bump::new();
    let (file, problems) = crate::syntax::parse(&arena, text, 0);
    let preamble = preamble(file.pragmas);
    let mut writer = Writer { text, done: 0, preamble: &preamble, is_declared, titled: false, sections: Vec::new() };
    let subject = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut first = Section { subject, ..Section::under(&titles::of_path(path), false, String::new()) };
    // A comment in the wrong place is a syntax error, which must stay one.
    let is_parsed = problems.iter().all(|problem| problem.severity != crate::Severity::Error);
    let entries = if is_parsed { file.entries } else { &[] };
    if let Some(title) = writer.opening(entries) {
        titles::unnumbered(&title).clone_into(&mut first.title);
    }
    writer.sections.push(first);
    writer.entries(entries, true);
    writer.code(text.len());
    if !writer.titled {
        writer.add_title();
    }
    writer.sections.into_iter().flat_map(|section| parts::divide(section, &preamble)).collect()
}

/// A block for the start of each later chapter: these pragmas hold for one chapter, as they do for one file.
fn preamble(FilePragmas { coverage, warn_coverage, no_strengthen }: FilePragmas) -> String {
    let pragmas =
        [(coverage, "--coverage\n"), (warn_coverage, "--warncoverage\n"), (no_strengthen, "--nostrengthen\n")];
    let code: String = pragmas.iter().filter(|(set, _)| *set).map(|(_, pragma)| *pragma).collect();
    if code.is_empty() { code } else { format!("```beluga,hidden\n{code}```\n\n") }
}

struct Writer<'a> {
    text: &'a str,
    /// How much of the text is written.
    done: usize,
    preamble: &'a str,
    is_declared: &'a dyn Fn(&str) -> bool,
    /// The first chapter has its heading.
    titled: bool,
    sections: Vec<Section>,
}

impl Writer<'_> {
    /// The title that the comment at the top of the file gives, unless that is only the first of several like it. A
    /// banner with no other words is then left out.
    fn opening(&mut self, entries: &[Entry]) -> Option<String> {
        let first = entries.first()?;
        let top = gaps::paragraphs(self.text, 0..first.span.start as usize).into_iter().next()?;
        let gaps = entries.windows(2).map(|pair| pair[0].span.end as usize..pair[1].span.start as usize);
        let mut later = gaps.flat_map(|gap| gaps::paragraphs(self.text, gap)).filter(|it| it.title.is_some());
        let is_brief = matches!(top.style, Style::Banner { .. }) || self.text[top.bytes.clone()].lines().count() == 1;
        let is_a_section = top.style == Style::Attached || is_brief && later.any(|it| it.style == top.style);
        if is_a_section || !self.text[..top.bytes.start].trim().is_empty() {
            return None;
        }
        if matches!(top.style, Style::Banner { .. }) && !matches!(first.kind, EntryKind::Documentation(_)) {
            self.done = top.bytes.end;
        }
        top.title
    }

    fn entries(&mut self, entries: &[Entry], top_level: bool) {
        for (index, entry) in entries.iter().enumerate() {
            let (before, after) = entries.split_at(index);
            let may_cut = top_level && may_end_file(before, after);
            let is_leading = top_level && before.is_empty();
            match before.last() {
                Some(last) => self.between(last, entry, may_cut),
                None if top_level => self.banners(self.done.saturating_sub(1)..entry.span.start as usize, false),
                None => {}
            }
            match entry.kind {
                EntryKind::Module { entries, .. } => self.entries(entries, false),
                EntryKind::Documentation(comment) => {
                    self.code(entry.span.start as usize);
                    self.done = entry.span.end as usize;
                    self.prose(comment, is_leading, may_cut);
                }
                _ => {}
            }
        }
    }

    /// Gives each proof a block of its own, so that its verdict stands under it.
    fn between(&mut self, last: &Entry, next: &Entry, may_cut: bool) {
        let gap = last.span.end as usize..next.span.start as usize;
        let written = self.done;
        self.banners(gap.clone(), may_cut);
        let is_prose = |entry: &Entry| matches!(entry.kind, EntryKind::Documentation(_));
        if self.done > written || is_prose(last) || matches!(next.kind, EntryKind::Pragma(_)) {
            return;
        }
        let Some(boundary) = gaps::boundary(self.text, gap.clone()) else { return };
        let is_proof = |entry: &Entry| matches!(entry.kind, EntryKind::Functions(_));
        let is_long = self.text[self.done..boundary].lines().nth(LONG_BLOCK).is_some();
        if !(is_proof(last) || is_proof(next) || is_long) {
            return;
        }
        self.code(boundary);
        if may_cut {
            let comment = gaps::paragraphs(self.text, gap).into_iter().find(|it| it.bytes.start >= boundary);
            match comment.and_then(|comment| Some((comment.style, comment.title?))) {
                Some((Style::Attached, _)) => self.allow_cut(Mark::Comment, None),
                Some((_, title)) => self.allow_cut(Mark::CommentApart, Some(title)),
                None => self.allow_cut(Mark::Nothing, None),
            }
        }
    }

    /// Makes headings of the banners in a gap.
    fn banners(&mut self, gap: Range<usize>, mut may_cut: bool) {
        for paragraph in gaps::paragraphs(self.text, gap) {
            let (Style::Banner { heavy }, Some(title)) = (paragraph.style, paragraph.title) else { continue };
            self.code(paragraph.bytes.start);
            self.done = paragraph.bytes.end;
            if std::mem::take(&mut may_cut) {
                self.allow_cut(if heavy { Mark::HeavyBanner } else { Mark::Banner }, Some(title.clone()));
            }
            self.append(&format!("## {}\n", prose::literal(&title)));
        }
    }

    fn allow_cut(&mut self, mark: Mark, title: Option<String>) {
        let section = self.sections.last_mut().expect("there is a first chapter");
        section.cuts.push(Cut { at: section.markdown.len(), mark, title });
    }

    fn prose(&mut self, comment: &str, mut leading: bool, may_cut: bool) {
        for (heading, markdown) in prose::sections(comment, self.is_declared) {
            match heading {
                // What stood before the file's own title, such as a line on its author, follows it.
                Some(heading) if leading && heading.level == 1 => {
                    let first = &mut self.sections[0];
                    let (title, rest) = markdown.split_at(heading.length);
                    let parts = [title.trim(), first.markdown.trim(), rest.trim()];
                    first.markdown =
                        parts.iter().filter(|part| !part.is_empty()).copied().collect::<Vec<_>>().join("\n\n") + "\n";
                    *first = Section::under(&heading.title, false, std::mem::take(&mut first.markdown));
                    self.titled = true;
                }
                Some(heading) if may_cut && !leading => {
                    self.sections.push(Section::under(&heading.title, heading.level > 1, markdown));
                    if let Some(preamble) = self.preamble.strip_suffix('\n') {
                        self.append(preamble);
                    }
                }
                _ => self.append(&markdown),
            }
            leading = false;
        }
    }

    fn add_title(&mut self) {
        let first = &mut self.sections[0];
        let heading = format!("# {}\n\n", prose::literal(&first.title));
        first.markdown.insert_str(0, &heading);
        first.cuts.iter_mut().for_each(|cut| cut.at += heading.len());
    }

    fn code(&mut self, until: usize) {
        let code = self.text[std::mem::replace(&mut self.done, until)..until].trim_end();
        let blank = code.len() - code.trim_start().len();
        let code = &code[code[..blank].rfind('\n').map_or(0, |at| at + 1)..];
        if !code.is_empty() {
            let fence = fence_for(code);
            self.append(&format!("{fence}beluga\n{}\n{fence}\n", escape_helpers(code)));
        }
    }

    fn append(&mut self, markdown: &str) {
        let section = &mut self.sections.last_mut().expect("there is a first chapter").markdown;
        if !section.is_empty() {
            section.push('\n');
        }
        section.push_str(markdown);
    }
}

/// The end of a chapter is the end of a file: it freezes Twelf-style families, and parts a pragma from the entry
/// that it is about.
fn may_end_file(before: &[Entry], after: &[Entry]) -> bool {
    let is_code = |entry: &&Entry| !matches!(entry.kind, EntryKind::Documentation(_));
    let declares = |entry: &&Entry| is_code(entry) && !matches!(entry.kind, EntryKind::Pragma(_));
    let is_twelf = |entry: Option<&Entry>| entry.is_some_and(|entry| matches!(entry.kind, EntryKind::Twelf(_)));
    let mut pragmas = before.iter().rev().take_while(|entry| !declares(entry));
    let parts_pragma =
        pragmas.any(|entry| matches!(entry.kind, EntryKind::Pragma(Pragma::Not | Pragma::Fixity { .. })));
    let freezes = is_twelf(before.iter().rfind(declares)) && is_twelf(after.iter().find(declares));
    !parts_pragma && !freezes
}
