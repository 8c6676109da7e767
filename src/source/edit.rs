//! From changes to checked text, to an edit of the file that the author wrote.

use super::{Place, Sources, Span};

/// New text for a span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub span: Span,
    pub text: String,
}

/// New text for some bytes of a decoded file, whose lines end in a line feed alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    pub place: Place,
    pub text: String,
}

impl Sources {
    /// All the changes as one edit. `None` if they lie in several files, or one would take away more than code, such
    /// as the fences between two blocks.
    pub fn edit(&self, changes: &[Change]) -> Option<Edit> {
        let mut edits = changes.iter().map(|change| self.placed(change));
        let mut whole = edits.next()??;
        for edit in edits {
            let Edit { place, text } = edit.filter(|edit| edit.place.file == whole.place.file)?;
            whole.text += self.file(place.file).text().get(whole.place.bytes.end..place.bytes.start)?;
            whole.text += &text;
            whole.place.bytes.end = place.bytes.end;
        }
        Some(whole)
    }

    fn placed(&self, change: &Change) -> Option<Edit> {
        let place = self.place(change.span);
        let (written, margin) = (&self.file(place.file).text()[place.bytes.clone()], self.margin(change.span));
        fn ink(text: &str) -> impl Iterator<Item = char> {
            text.chars().filter(|&character| !is_margin(character))
        }
        let text = change.text.replace('\n', &format!("\n{margin}"));
        ink(written).eq(ink(self.text(change.span))).then_some(Edit { place, text })
    }

    /// The indentation and the quote marks that Markdown took from the line on which a span starts.
    fn margin(&self, span: Span) -> &str {
        let (text, bytes) = self.find(span);
        let line_start = text.as_str()[..bytes.start].rfind('\n').map_or(0, |end| end + 1);
        let Place { file, bytes } = text.place(line_start..line_start);
        let file = self.file(file);
        let before = file.text().get(file.line(bytes.start).1.start..bytes.start);
        before.filter(|before| before.chars().all(is_margin)).unwrap_or_default()
    }
}

/// Whether a character can be part of what sets a line of Markdown in its list item or quote.
pub(crate) fn is_margin(character: char) -> bool {
    character.is_whitespace() || character == '>'
}
