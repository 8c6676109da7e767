//! Cuts a file into chapters at the headings of its documentation comments.

use std::path::Path;

use super::prose;
use crate::literate::{escape_helpers, fence_for};
use crate::syntax::tree::{Entry, EntryKind, FilePragmas, Pragma};

pub(super) struct Section {
    pub title: String,
    /// Stands under the chapter before it.
    pub nested: bool,
    pub markdown: String,
}

pub(super) fn title_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().replace('_', " ")
}

/// `is_declared` says which names prose may refer to.
pub(super) fn split(path: &Path, text: &str, is_declared: &dyn Fn(&str) -> bool) -> Vec<Section> {
    let arena = bumpalo::Bump::new();
    let (file, problems) = crate::syntax::parse(&arena, text, 0);
    let title = title_of(path);
    let first = Section { markdown: String::new(), title, nested: false };
    let mut writer = Writer { text, done: 0, pragmas: file.pragmas, is_declared, titled: false, sections: vec![first] };
    // A comment in the wrong place is a syntax error, which must stay one.
    if problems.iter().all(|problem| problem.severity != crate::Severity::Error) {
        writer.entries(file.entries, true);
    }
    writer.code(text.len());
    if !writer.titled {
        writer.add_title();
    }
    writer.sections
}

struct Writer<'a> {
    text: &'a str,
    /// How much of the text is written.
    done: usize,
    pragmas: FilePragmas,
    is_declared: &'a dyn Fn(&str) -> bool,
    /// The first chapter has its heading.
    titled: bool,
    sections: Vec<Section>,
}

impl Writer<'_> {
    fn entries(&mut self, entries: &[Entry], top_level: bool) {
        for (index, entry) in entries.iter().enumerate() {
            match entry.kind {
                EntryKind::Module { entries, .. } => self.entries(entries, false),
                EntryKind::Documentation(comment) => {
                    self.code(entry.span.start as usize);
                    self.done = entry.span.end as usize;
                    let (before, after) = entries.split_at(index);
                    let leading = top_level && before.is_empty();
                    self.prose(comment, leading, top_level && may_end_file(before, after));
                }
                _ => {}
            }
        }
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
                    first.title = heading.title;
                    self.titled = true;
                }
                Some(heading) if may_cut && !leading => {
                    self.sections.push(Section { title: heading.title, nested: heading.level > 1, markdown });
                    self.repeat_pragmas();
                }
                _ => self.append(&markdown),
            }
            leading = false;
        }
    }

    fn add_title(&mut self) {
        let first = &mut self.sections[0];
        first.markdown = format!("# {}\n\n{}", prose::literal(&first.title), first.markdown);
    }

    /// They hold for one chapter, as they do for one file.
    fn repeat_pragmas(&mut self) {
        let FilePragmas { coverage, warn_coverage, no_strengthen } = self.pragmas;
        let pragmas =
            [(coverage, "--coverage\n"), (warn_coverage, "--warncoverage\n"), (no_strengthen, "--nostrengthen\n")];
        let code: String = pragmas.iter().filter(|(set, _)| *set).map(|(_, pragma)| *pragma).collect();
        if !code.is_empty() {
            self.append(&format!("```beluga,hidden\n{code}```\n"));
        }
    }

    fn code(&mut self, until: usize) {
        let code = self.text[self.done..until].trim_end();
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
