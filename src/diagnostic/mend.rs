//! Changes to the author's text.

use crate::source::{Change, Span, Spelling, replace_all};

/// One way to change the text, as a diagnostic or a hole offers it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mend {
    /// An order in lower case, with code in backticks. It is the help of a problem that has no other.
    pub title: String,
    /// They lie in one text, in order, and do not overlap.
    pub changes: Vec<Change>,
    pub certainty: Certainty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Certainty {
    /// The author can have meant nothing else, so `fix` applies it.
    Certain,
    /// The author has to choose it.
    Likely,
}

impl Mend {
    pub fn new(certainty: Certainty, title: impl Into<String>) -> Self {
        Mend { title: title.into(), changes: Vec::new(), certainty }
    }

    /// The new text is plain code: a list's or a quote's margin is added when it is placed in its file.
    pub fn replace(mut self, span: Span, text: impl Into<String>) -> Self {
        self.changes.push(Change { span, text: text.into() });
        self.changes.sort_by_key(|change| change.span);
        self
    }

    /// With the author's arrows and turnstiles.
    pub fn respelt(mut self, spelling: Spelling) -> Self {
        for text in self.changes.iter_mut().map(|change| &mut change.text).chain([&mut self.title]) {
            replace_all(text, &spelling.replacements(text), std::iter::empty());
        }
        self
    }

    pub fn before(self, span: Span, text: impl Into<String>) -> Self {
        self.replace(Span { end: span.start, ..span }, text)
    }

    pub fn after(self, span: Span, text: impl Into<String>) -> Self {
        self.replace(Span { start: span.end, ..span }, text)
    }
}
