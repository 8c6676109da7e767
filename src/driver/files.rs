//! Plain Beluga: `.bel` files, and the `.cfg` files that list them.

use std::path::{Path, PathBuf};

use super::Options;
use super::feed::Feed;
use super::names::Names;
use crate::diagnostic::Code;
use crate::report::Report;
use crate::source::{Failure, Reader, Span, identity};

const MAX_LIST_DEPTH: usize = 64;

/// The text of a file, or those of all that it lists. `request` is the place that names the file.
pub(crate) fn gather(reader: &mut Reader, path: &Path, request: Option<Span>) -> Vec<Span> {
    let mut gatherer = Gatherer { reader, open_lists: Vec::new(), texts: Vec::new() };
    gatherer.add(path, request);
    gatherer.texts
}

/// Checks texts as the files of one signature.
pub(crate) fn check_texts(reader: Reader, texts: &[Span], options: Options) -> Report {
    let arena = typed_arena::Arena::new();
    let mut feed = Feed::new(&arena, &reader.sources, options.policy(), false);
    if !reader.exhausted() {
        feed.files(texts);
    }
    let mut findings = feed.finish();
    findings.problems.retain(|problem| problem.unbound.is_none() || reader.gap.is_none());
    if findings.problems.iter().any(|problem| problem.unbound.is_some()) {
        let names = Names::new(&findings.facts, &|span| span.start);
        let file = |span| format!("`{}`", reader.sources.file_of(span).path().display());
        findings.problems.iter_mut().for_each(|problem| names.explain_unbound(problem, file));
    }
    findings.problems.extend(reader.problems);
    findings.problems.sort_by_key(|problem| problem.span.start);
    Report::new(reader.sources, findings.problems, findings.facts)
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub(super) fn is_list(path: &Path) -> bool {
    has_extension(path, "cfg")
}

/// Where a path that an author wrote leads from the folder of `file`. A backslash parts folders, as on Windows, and
/// accents may be composed or not, unless a file has just that name.
pub(super) fn locate(file: &Path, written: &str) -> PathBuf {
    use unicode_normalization::UnicodeNormalization;
    let folder = file.parent().unwrap_or(file);
    let slashed = written.replace('\\', "/");
    if slashed == written && written.is_ascii() {
        return folder.join(written);
    }
    let spellings = [written.to_owned(), slashed.clone(), slashed.nfc().collect(), slashed.nfd().collect()];
    spellings
        .iter()
        .map(|spelling| folder.join(spelling))
        .find(|path| path.exists())
        .unwrap_or_else(|| folder.join(slashed))
}

struct Gatherer<'r> {
    reader: &'r mut Reader,
    open_lists: Vec<PathBuf>,
    texts: Vec<Span>,
}

impl Gatherer<'_> {
    fn add(&mut self, path: &Path, request: Option<Span>) {
        if self.reader.exhausted() {
            return;
        }
        if request.is_some() {
            self.reader.parts.push(identity(path));
        }
        let added = self.reader.open(path).and_then(|text| {
            if is_list(path) {
                return self.add_list(path, text);
            }
            self.texts.push(text);
            Ok(())
        });
        if let Err(failure) = added {
            let request = request.unwrap_or_else(|| self.reader.stand_in(path));
            self.reader.miss(failure, request);
        }
    }

    fn add_list(&mut self, path: &Path, list: Span) -> Result<(), Failure> {
        let name = self.reader.sources.file_of(list).path().display().to_string();
        let identity = identity(path);
        if self.open_lists.contains(&identity) {
            return Err(Failure::new(Code::Input, format!("`{name}` lists itself: the `.cfg` files form a cycle")));
        }
        if self.open_lists.len() == MAX_LIST_DEPTH {
            let message = format!("`.cfg` files are nested deeper than the limit of {MAX_LIST_DEPTH}");
            return Err(Failure::new(Code::Limit, message));
        }
        let text = self.reader.sources.text(list).to_owned();
        let mut lines =
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('%')).peekable();
        if lines.peek().is_none() {
            return Err(Failure::new(Code::Input, format!("`{name}` lists no file")));
        }
        self.open_lists.push(identity);
        for line in lines {
            self.add(&locate(path, line), Some(list.part(crate::literate::bytes_of(line, &text))));
        }
        self.open_lists.pop();
        Ok(())
    }
}
