//! The phrases of a printed text as a tree, to find where two texts differ.

use std::ops::Range;

use super::Printer;
use crate::facts::Text;

/// A term, a type or a context within a text.
#[derive(Default)]
pub(super) struct Phrase {
    bytes: Range<usize>,
    /// It is an unknown or the name of a binder, so nothing differs from it.
    is_open: bool,
    parts: Vec<Phrase>,
}

pub(crate) struct Outline {
    pub text: Text,
    whole: Phrase,
}

impl Printer<'_, '_> {
    /// What `write` prints, with its phrases.
    pub fn outline(&mut self, write: impl FnOnce(&mut Self)) -> Outline {
        let mut whole = Phrase::default();
        let text = self.text(|this| {
            this.phrase = Some(Phrase::default());
            write(this);
            whole = this.phrase.take().unwrap_or_default();
        });
        Outline { whole: Phrase { bytes: 0..text.plain.len(), ..whole }, text }
    }

    /// Notes what `write` prints as one phrase, if an outline is wanted.
    pub(super) fn phrase(&mut self, write: impl FnOnce(&mut Self)) {
        let Some(mut outer) = self.phrase.as_mut().map(std::mem::take) else { return write(self) };
        let start = self.text.plain.len();
        write(self);
        outer.parts.extend(self.phrase.take().map(|own| Phrase { bytes: start..self.text.plain.len(), ..own }));
        self.phrase = Some(outer);
    }

    pub(super) fn leave_open(&mut self) {
        if let Some(phrase) = &mut self.phrase {
            phrase.is_open = true;
        }
    }
}

impl Outline {
    /// The smallest phrases that differ, as bytes of each text, from left to right.
    pub fn differences(&self, other: &Outline) -> Vec<[Range<usize>; 2]> {
        let mut found = Vec::new();
        compare([&self.text.plain, &other.text.plain], [&self.whole, &other.whole], &mut found);
        found
    }
}

fn compare(texts: [&str; 2], [left, right]: [&Phrase; 2], found: &mut Vec<[Range<usize>; 2]>) {
    if left.is_open || right.is_open {
        return;
    }
    if left.frame(texts[0]) != right.frame(texts[1]) {
        return found.push([left.bytes.clone(), right.bytes.clone()]);
    }
    for (left, right) in left.parts.iter().zip(&right.parts) {
        compare(texts, [left, right], found);
    }
}

impl Phrase {
    /// The text around its parts.
    fn frame<'t>(&self, text: &'t str) -> Vec<&'t str> {
        let starts = std::iter::once(self.bytes.start).chain(self.parts.iter().map(|part| part.bytes.end));
        let ends = self.parts.iter().map(|part| part.bytes.start).chain([self.bytes.end]);
        starts.zip(ends).map(|(start, end)| &text[start..end]).collect()
    }
}
