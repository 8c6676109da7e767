//! What a step has to say about the author's text, before it is placed in a file.

mod code;
mod mend;

pub use code::{Code, Severity};
pub(crate) use mend::{Certainty, Mend};

use crate::source::{Span, Spelling, replace_all};

/// A message about a span of checked text.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub severity: Severity,
    pub code: Code,
    pub span: Span,
    /// One line, in lower case, with code in backticks.
    pub message: String,
    /// A few words to stand under the span.
    pub label: Option<String>,
    /// Other places that explain it.
    pub related: Vec<(Span, String)>,
    /// Facts such as the expected and the found type; each may run over several lines.
    pub notes: Vec<String>,
    /// The parts of the notes that are underlined, in order.
    pub marked: Vec<Marked>,
    pub help: Option<String>,
    /// Other ways to write it, the likeliest first.
    pub mends: Vec<Mend>,
    /// The name that was not in scope, so that a book can say which later chapter declares it.
    pub unbound: Option<String>,
    /// The cases that a match lacks, so that they can be written into it.
    pub missing: Option<Missing>,
}

#[derive(Clone, Debug)]
pub(crate) struct Missing {
    pub patterns: Vec<String>,
    /// No others are missing.
    pub is_complete: bool,
}

/// Some bytes of the note with this index.
#[derive(Clone, Debug)]
pub(crate) struct Marked {
    pub note: usize,
    pub bytes: std::ops::Range<u32>,
}

impl Problem {
    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Self {
        Problem {
            severity: Severity::Error,
            code,
            span,
            message: message.into(),
            label: None,
            related: Vec::new(),
            notes: Vec::new(),
            marked: Vec::new(),
            help: None,
            mends: Vec::new(),
            unbound: None,
            missing: None,
        }
    }

    pub fn warning(code: Code, span: Span, message: impl Into<String>) -> Self {
        Problem { severity: Severity::Warning, ..Self::error(code, span, message) }
    }

    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn respell(&mut self, spelling: Spelling) {
        for (index, note) in self.notes.iter_mut().enumerate() {
            let own = self.marked.iter_mut().filter(|marked| marked.note == index);
            let offsets = own.flat_map(|marked| [&mut marked.bytes.start, &mut marked.bytes.end]);
            replace_all(note, &spelling.replacements(note), offsets);
        }
        self.mends = self.mends.drain(..).map(|mend| mend.respelt(spelling)).collect();
        for text in self.help.iter_mut().chain([&mut self.message]) {
            replace_all(text, &spelling.replacements(text), std::iter::empty());
        }
    }

    /// Its help, or else the title of its likeliest mend.
    pub fn advice(&self) -> Option<&str> {
        self.help.as_deref().or(self.mends.first().map(|mend| mend.title.as_str()))
    }

    pub fn mend(mut self, mend: Mend) -> Self {
        self.mends.push(mend);
        self
    }
}
