//! Plain Beluga: `.bel` files, and the `.cfg` files that list them.

use std::path::{Path, PathBuf};

use crate::diagnostic::Code;
use crate::source::{Failure, Reader, Span};

const MAX_LIST_DEPTH: usize = 64;

/// The text of a file, or those of all that it lists. `request` is the place that names the file.
pub(crate) fn gather(reader: &mut Reader, path: &Path, request: Option<Span>) -> Vec<Span> {
    gather_with_lists(reader, path, request).into_iter().map(|(text, _)| text).collect()
}

/// Each text with the `.cfg` files through which it came, the outermost first.
pub(crate) fn gather_with_lists(reader: &mut Reader, path: &Path, request: Option<Span>) -> Vec<(Span, Vec<PathBuf>)> {
    let mut gatherer = Gatherer { reader, open_lists: Vec::new(), texts: Vec::new() };
    gatherer.add(path, request);
    gatherer.texts
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub(crate) fn is_list(path: &Path) -> bool {
    has_extension(path, "cfg")
}

struct Gatherer<'r> {
    reader: &'r mut Reader,
    open_lists: Vec<PathBuf>,
    texts: Vec<(Span, Vec<PathBuf>)>,
}

impl Gatherer<'_> {
    fn add(&mut self, path: &Path, request: Option<Span>) {
        if self.reader.exhausted() {
            return;
        }
        if request.is_some() {
            self.reader.parts.push(self.reader.files.identity(path));
        }
        let added = self.reader.open(path).and_then(|text| {
            if is_list(path) {
                return self.add_list(path, text);
            }
            self.texts.push((text, self.open_lists.clone()));
            Ok(())
        });
        if let Err(failure) = added {
            let request = request.unwrap_or_else(|| self.reader.stand_in(path));
            self.reader.miss(failure, request);
        }
    }

    fn add_list(&mut self, path: &Path, list: Span) -> Result<(), Failure> {
        let name = self.reader.sources.file_of(list).path().display().to_string();
        let identity = self.reader.files.identity(path);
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
            self.add(&self.reader.locate(path, line), Some(list.part(crate::literate::bytes_of(line, &text))));
        }
        self.open_lists.pop();
        Ok(())
    }
}
