//! Reads the files of one run, within a limit on their total size.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::{Buffers, Files, Sources, Span, Unreadable};
use crate::diagnostic::{Code, Problem};

const MAX_TOTAL_BYTES: usize = 32 << 20;
/// What any file or include counts for on top of its text, so that empty ones cannot multiply without end.
const OVERHEAD_BYTES: usize = 256;

#[derive(Debug)]
pub(crate) struct Reader {
    pub files: Arc<dyn Files>,
    pub sources: Sources,
    pub problems: Vec<Problem>,
    /// The files that were listed, loaded or included whole, by [`Files::identity`].
    pub parts: Vec<PathBuf>,
    /// The first place where code is missing. Names that are unbound after it may have been declared there.
    pub gap: Option<Span>,
    /// The names of the other preprocessors of the book that is being read.
    pub neighbours: Vec<String>,
    spent: usize,
}

/// Why some text could not be had.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub code: Code,
    pub message: String,
    pub help: Option<String>,
    /// The place of the fault, when that is in the file itself.
    inside: Option<Span>,
}

impl Failure {
    pub fn new(code: Code, message: String) -> Self {
        Failure { code, message, help: None, inside: None }
    }

    /// As an error, given the place that asked for the text.
    pub fn at(self, request: Span) -> Problem {
        Problem { help: self.help, ..Problem::error(self.code, self.inside.unwrap_or(request), self.message) }
    }
}

impl Reader {
    pub fn new(files: Arc<dyn Files>) -> Self {
        Reader {
            files,
            sources: Sources::default(),
            problems: Vec::new(),
            parts: Vec::new(),
            gap: None,
            neighbours: Vec::new(),
            spent: 0,
        }
    }

    /// For texts that are added to its sources, and name no other.
    pub fn without_files() -> Self {
        Reader::new(Arc::new(Buffers::default()))
    }

    /// Where a path that an author wrote leads from the folder of `file`. A backslash parts folders, as on Windows, and
    /// accents may be composed or not, unless a file has just that name.
    pub fn locate(&self, file: &Path, written: &str) -> PathBuf {
        let folder = file.parent().unwrap_or(file);
        let slashed = written.replace('\\', "/");
        if slashed == written && written.is_ascii() {
            return folder.join(written);
        }
        let spellings = [written.to_owned(), slashed.clone(), slashed.nfc().collect(), slashed.nfd().collect()];
        let mut paths = spellings.iter().map(|spelling| folder.join(spelling));
        paths.find(|path| self.files.exists(path)).unwrap_or_else(|| folder.join(slashed))
    }

    pub fn open(&mut self, path: &Path) -> Result<Span, Failure> {
        let text = self.read(path)?;
        Ok(self.sources.add_file(self.files.tidy(path), text))
    }

    pub fn read(&mut self, path: &Path) -> Result<String, Failure> {
        let text = self.files.read(path);
        self.spend(text.as_ref().map_or(0, String::len))?;
        text.map_err(|unreadable| self.explain(path, unreadable))
    }

    /// Counts text against the limit.
    pub fn spend(&mut self, bytes: usize) -> Result<(), Failure> {
        self.spent += bytes + OVERHEAD_BYTES;
        if self.exhausted() {
            let message = format!("the text to check is larger than the limit of {} MiB", MAX_TOTAL_BYTES >> 20);
            return Err(Failure::new(Code::Limit, message));
        }
        Ok(())
    }

    /// Once this holds, nothing more is read and nothing is checked.
    pub fn exhausted(&self) -> bool {
        self.spent > MAX_TOTAL_BYTES
    }

    /// Reports that code which should stand at `request` is missing.
    pub fn miss(&mut self, failure: Failure, request: Span) {
        self.gap.get_or_insert(request);
        self.problems.push(failure.at(request));
    }

    /// The start of a file whose text cannot be had.
    pub fn stand_in(&mut self, path: &Path) -> Span {
        self.sources.add_file(self.files.tidy(path), String::new())
    }

    fn explain(&mut self, path: &Path, unreadable: Unreadable) -> Failure {
        let code = if matches!(unreadable, Unreadable::TooLarge) { Code::Limit } else { Code::Input };
        let failure = Failure::new(code, format!("cannot read `{}`: {unreadable}", self.files.tidy(path).display()));
        let Unreadable::Encoding { text, at, .. } = unreadable else { return failure };
        if let Err(failure) = self.spend(text.len()) {
            return failure;
        }
        let inside = self.sources.add_file(self.files.tidy(path), text).part(at..at);
        Failure { inside: Some(inside), help: Some("save it as UTF-8".to_owned()), ..failure }
    }
}
