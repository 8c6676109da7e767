//! A whole file at a glance: its declarations, and the colour of each token.

use std::ops::Range;
use std::path::Path;

use super::{Atlas, DefinitionId, Spot};
use crate::facts::NameKind;
use crate::literate::bytes_of;
use crate::source::Span;
use crate::syntax::Class;

/// A declaration.
#[derive(Debug)]
pub(crate) struct Heading {
    pub name: String,
    pub kind: NameKind,
    pub spot: Spot,
    /// All of it, in the same file.
    pub bytes: Range<usize>,
    /// The place among the headings of the family or the module that holds it, which comes earlier.
    pub parent: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Colour {
    Name { kind: NameKind, is_defined_here: bool },
    Keyword,
    Symbol,
    Number,
    Hole,
    Comment,
}

impl Atlas {
    /// Those of one file or of all, each once.
    pub fn headings(&self, file: Option<&Path>) -> Vec<Heading> {
        let (mut headings, mut ids) = (Vec::new(), Vec::<DefinitionId>::new());
        let mut seen = std::collections::BTreeSet::new();
        for (id, definition, declared) in self.index.declarations() {
            let (spot, whole) = (self.spot(definition.name_span), self.spot(declared.span));
            if definition.name.is_empty() || file.is_some_and(|file| file != spot.file) || !seen.insert(spot.clone()) {
                continue;
            }
            let is_within = whole.file == spot.file && whole.start <= spot.start && spot.end <= whole.end;
            let bytes = if is_within { whole.bytes() } else { spot.bytes() };
            let parent = declared.family.or(declared.module).and_then(|parent| ids.binary_search(&parent).ok());
            headings.push(Heading { name: definition.name.to_string(), kind: definition.kind, spot, bytes, parent });
            ids.push(id);
        }
        headings
    }

    /// In order. No two overlap, and none runs over the end of a line.
    pub fn colours(&self, file: &Path) -> Vec<(Range<usize>, Colour)> {
        let names = self.index.uses.iter().map(|it| {
            let definition = self.index.get(it.definition);
            (it.span, Colour::Name { kind: definition.kind, is_defined_here: definition.name_span == it.span })
        });
        let others = self.lexemes_of(file).filter_map(|lexeme| Some((lexeme.span, colour_of(lexeme.class)?)));
        let others = others.flat_map(|(span, colour)| self.lines(span).map(move |line| (line, colour)));
        let places = names.chain(others).map(|(span, colour)| (self.sources().place(span), colour));
        let readings = self.readings(file);
        let own = places.filter(|(place, _)| readings.contains(&place.file) && !place.bytes.is_empty());
        let mut colours: Vec<_> = own.map(|(place, colour)| (place.bytes, colour)).collect();
        colours.sort_by_key(|(bytes, _)| bytes.start);
        colours.dedup_by(|(later, _), (earlier, _)| later.start < earlier.end);
        colours
    }

    fn lines(&self, span: Span) -> impl Iterator<Item = Span> {
        let text = self.sources().text(span);
        text.lines().map(move |line| span.part(bytes_of(line.trim(), text)))
    }
}

fn colour_of(class: Class) -> Option<Colour> {
    match class {
        Class::Keyword => Some(Colour::Keyword),
        Class::Symbol => Some(Colour::Symbol),
        Class::Number => Some(Colour::Number),
        Class::Hole => Some(Colour::Hole),
        Class::Comment => Some(Colour::Comment),
        Class::Name | Class::Other => None,
    }
}
