//! The table from which a page's script makes its pop-ups.
//!
//! It is the JSON `[pages, atoms, lines, sections, pop-ups]`. Each part refers to the one before by number, and holds
//! each item once:
//! - a page is `[chapter, path]`, with the path that leads there from this one;
//! - an atom is a string, or a name: `[spelling, class]`, then its page if it has one, then its anchor if that differs
//!   from its spelling;
//! - a line is a list of atoms, with a space between two names;
//! - a section is the atom of its role, then its lines;
//! - a pop-up is a list of sections.
//!
//! The last three parts are the bulk, and each is one string: its lists are [`Packed`], with commas between them.

use rustc_hash::FxHashMap;

use super::anchors;
use super::catalog::Catalog;
use super::markup::{Packed, class_of, put, put_json_string};
use super::phrases;
use crate::facts::{DeclarationId, NameKind, Text};

#[derive(Clone, Copy)]
pub(super) struct Line(usize);

#[derive(Clone, Copy)]
pub(super) struct Section(usize);

#[derive(Clone, Copy)]
pub(super) struct Popup(pub usize);

/// What an atom stands for, if it is a name.
type Meaning = Option<(NameKind, Option<DeclarationId>)>;

pub(super) struct Table<'c> {
    catalog: &'c Catalog<'c>,
    chapter: usize,
    /// The chapters that names lead to.
    pages: Vec<usize>,
    atom_numbers: FxHashMap<Box<str>, Vec<(Meaning, usize)>>,
    atoms: Vec<String>,
    lines: Lists,
    sections: Lists,
    popups: Lists,
}

impl<'c> Table<'c> {
    pub fn new(catalog: &'c Catalog<'c>, chapter: usize) -> Self {
        let (pages, atom_numbers, atoms, lines, sections, popups) = Default::default();
        Table { catalog, chapter, pages, atom_numbers, atoms, lines, sections, popups }
    }

    pub fn line(&mut self, text: &Text) -> Line {
        let mut stretches = phrases::stretches(text).peekable();
        let mut after_name = false;
        while let Some((stretch, mention)) = stretches.next() {
            let before_name = stretches.peek().is_some_and(|(_, next)| next.is_some());
            if mention.is_some() && after_name {
                self.push_atom("", None);
            }
            if mention.is_some() || stretch != " " || !after_name || !before_name {
                self.push_atom(stretch, mention.map(|mention| (mention.kind, mention.declaration)));
            }
            after_name = mention.is_some();
        }
        Line(self.lines.finish())
    }

    /// A line with no names.
    pub fn words(&mut self, words: &str) -> Line {
        self.push_atom(words, None);
        Line(self.lines.finish())
    }

    pub fn section(&mut self, role: &str, lines: &[Line]) -> Section {
        let role = self.atom(role, None);
        self.sections.open.push(role);
        self.sections.open.extend(lines.iter().map(|line| line.0));
        Section(self.sections.finish())
    }

    pub fn popup<const N: usize>(&mut self, sections: [Option<Section>; N]) -> Popup {
        self.popups.open.extend(sections.into_iter().flatten().map(|section| section.0));
        Popup(self.popups.finish())
    }

    pub fn into_json(self) -> String {
        let page = |&chapter: &usize| {
            let mut json = format!("[{chapter},");
            put_json_string(&mut json, &anchors::path_between(self.catalog.book, self.chapter, chapter));
            json + "]"
        };
        let pages: Vec<_> = self.pages.iter().map(page).collect();
        let lists = [self.lines.joined, self.sections.joined, self.popups.joined];
        format!("[[{}],[{}],\"{}\"]", pages.join(","), self.atoms.join(","), lists.join("\",\""))
    }

    fn push_atom(&mut self, spelling: &str, meaning: Meaning) {
        let atom = self.atom(spelling, meaning);
        self.lines.open.push(atom);
    }

    fn atom(&mut self, spelling: &str, meaning: Meaning) -> usize {
        let mut namesakes = self.atom_numbers.get(spelling).into_iter().flatten();
        if let Some(&(_, number)) = namesakes.find(|(known, _)| *known == meaning) {
            return number;
        }
        let (json, number) = (self.atom_json(spelling, meaning), self.atoms.len());
        self.atoms.push(json);
        self.atom_numbers.entry(spelling.into()).or_default().push((meaning, number));
        number
    }

    fn atom_json(&mut self, spelling: &str, meaning: Meaning) -> String {
        let mut json = String::new();
        put_json_string(&mut json, spelling);
        let Some((kind, declaration)) = meaning else { return json };
        put!(&mut json, ",\"{}\"", class_of(kind));
        if let Some(home) = declaration.and_then(|id| self.catalog.entry(id).home.as_ref()) {
            let page = self.pages.iter().position(|page| *page == home.chapter).unwrap_or(self.pages.len());
            if page == self.pages.len() {
                self.pages.push(home.chapter);
            }
            put!(&mut json, ",{page}");
            if home.anchor != spelling {
                json.push(',');
                put_json_string(&mut json, &home.anchor);
            }
        }
        format!("[{json}]")
    }
}

/// Different lists of numbers, themselves numbered in order of arrival.
#[derive(Default)]
struct Lists {
    numbers: FxHashMap<Box<str>, usize>,
    joined: String,
    /// The next list, so far.
    open: Packed,
}

impl Lists {
    /// The number of the list that is open.
    fn finish(&mut self) -> usize {
        let (list, next) = (self.open.as_str(), self.numbers.len());
        let number = self.numbers.get(list).copied().unwrap_or(next);
        if number == next {
            self.numbers.insert(list.into(), next);
            self.joined.extend([if next == 0 { "" } else { "," }, list]);
        }
        self.open.clear();
        number
    }
}
