//! mdBook leaves out a footnote that nothing refers to, and a second one of the same label.

use std::ops::Range;

use pulldown_cmark::{Event, Tag};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct Footnotes {
    /// In order. A repeated one has no label.
    definitions: Vec<(Option<String>, Range<usize>)>,
    defined: FxHashSet<String>,
    referred_to: FxHashSet<String>,
}

impl Footnotes {
    pub fn note(&mut self, event: &Event<'_>, bytes: &Range<usize>) {
        match event {
            Event::FootnoteReference(label) => _ = self.referred_to.insert(label.to_string()),
            Event::Start(Tag::FootnoteDefinition(label)) => {
                let is_first = self.defined.insert(label.to_string());
                self.definitions.push((is_first.then(|| label.to_string()), bytes.clone()));
            }
            _ => {}
        }
    }

    /// Whether a byte of the chapter reaches no page.
    pub fn drop_byte(&self, byte: usize) -> bool {
        let before = &self.definitions[..self.definitions.partition_point(|(_, bytes)| bytes.start <= byte)];
        let is_kept = |label: &Option<String>| label.as_ref().is_some_and(|label| self.referred_to.contains(label));
        before.last().is_some_and(|(label, bytes)| bytes.contains(&byte) && !is_kept(label))
    }
}
