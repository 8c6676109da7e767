//! What the pop-ups of a page say, as a table that its script reads.
//!
//! The table is `[names, lines, sections, pop-ups]`. Each part refers to the one before by number, and holds each
//! item once:
//! - a name is `[spelling, class]`, with the number of its link if it has one;
//! - a line is a list of names and strings, with a space between two names;
//! - a section is its role, then its lines;
//! - a pop-up is a list of sections.

use rustc_hash::FxHashMap;

use super::catalog::Catalog;
use super::markup::{class_of, put, put_json_string};
use super::phrases::{self, Phrase};
use crate::facts::{DeclarationId, Hypothesis, Mention, NameKind, Occurrence, ProofState, Subject, Text};

pub(super) struct Popups<'c> {
    catalog: &'c Catalog<'c>,
    /// mdBook adjusts links for print.html only in `href` attributes, so the page holds these as elements.
    links: Vec<DeclarationId>,
    link_numbers: FxHashMap<DeclarationId, usize>,
    names: Items,
    lines: Items,
    sections: Items,
    popups: Items,
    /// The statement, and the kind and status, of each declaration met so far.
    summaries: FxHashMap<DeclarationId, (usize, usize)>,
    /// Most variables occur several times with one type.
    variables: FxHashMap<(&'c str, NameKind, &'c Option<Text>, &'c [Hypothesis]), usize>,
}

impl<'c> Popups<'c> {
    pub fn new(catalog: &'c Catalog<'c>) -> Self {
        Popups {
            catalog,
            links: Vec::new(),
            link_numbers: FxHashMap::default(),
            names: Items::default(),
            lines: Items::default(),
            sections: Items::default(),
            popups: Items::default(),
            summaries: FxHashMap::default(),
            variables: FxHashMap::default(),
        }
    }

    /// A declaration that is mentioned outside code.
    pub fn mention(&mut self, id: DeclarationId) -> usize {
        let (statement, status) = self.summary(id);
        self.popup([Some(statement), Some(status)])
    }

    /// The name of a declaration, where it is declared.
    pub fn declaration(&mut self, id: DeclarationId) -> usize {
        let (statement, status) = self.summary(id);
        let implicit = self.section("implicit", self.catalog.declaration(id).implicit.iter().map(phrases::typing));
        let users = &self.catalog.entry(id).users;
        let users = self.section("users", (!users.is_empty()).then(|| phrases::names(self.catalog, users)));
        self.popup([Some(statement), implicit, users, Some(status)])
    }

    /// `None` when nothing is known of it.
    pub fn occurrence(&mut self, occurrence: &'c Occurrence, spelling: &'c str) -> Option<usize> {
        let equations = occurrence.instances.iter().map(phrases::equation);
        let typed = |subject: Phrase| occurrence.ty.as_ref().map(|ty| subject.words(" : ").text(ty).broken().0);
        Some(match occurrence.subject {
            Subject::Declaration(id) => {
                let (statement, status) = self.summary(id);
                let here = self.section("here", occurrence.ty.clone().map(|ty| Phrase(ty).broken().0));
                let instances = self.section("instances", equations);
                let call = self.section("call", self.catalog.recursive_call(occurrence.span).map(phrases::progress));
                self.popup([Some(statement), here, instances, call, Some(status)])
            }
            Subject::Variable { kind, .. } => {
                let key = (spelling, kind, &occurrence.ty, &occurrence.instances[..]);
                if let Some(known) = self.variables.get(&key) {
                    return Some(*known);
                }
                let name = || Phrase::default().name(spelling, kind, None);
                let sections = [
                    self.section("type", [typed(name()).unwrap_or_else(|| name().0)]),
                    self.section("value", equations),
                    self.section("kind", [Phrase::default().words(phrases::kind(kind)).0]),
                ];
                let popup = self.popup(sections);
                self.variables.insert(key, popup);
                popup
            }
            Subject::Box | Subject::Blank => {
                let subject = if occurrence.subject == Subject::Box { "[…]" } else { spelling };
                let ty = self.section("type", typed(Phrase::default().words(subject)));
                let value = self.section("value", equations);
                ty.or(value)?;
                self.popup([ty, value])
            }
        })
    }

    pub fn state(&mut self, state: &ProofState) -> usize {
        let sections = [
            self.section("learned", state.learned.iter().map(phrases::equation)),
            self.section("context", state.metas.iter().map(phrases::typing)),
            self.section("hypotheses", state.values.iter().map(phrases::typing)),
            self.section("goal", [Phrase(state.goal.clone()).broken().0]),
        ];
        self.popup(sections)
    }

    /// The declarations that names link to, and the table as JSON.
    pub fn finish(self) -> (Vec<DeclarationId>, String) {
        let parts = [self.names, self.lines, self.sections, self.popups].map(|items| items.json);
        (self.links, format!("[[{}]]", parts.join("],[")))
    }

    fn summary(&mut self, id: DeclarationId) -> (usize, usize) {
        if let Some(known) = self.summaries.get(&id) {
            return *known;
        }
        let declaration = self.catalog.declaration(id);
        let statement = phrases::statement(Phrase::default().declaration(self.catalog, id), declaration);
        let kind = Phrase::default().words(phrases::kind(declaration.kind));
        let (role, status) = match phrases::fault(self.catalog, id) {
            Some(fault) => ("fault", kind.words(", unverified because ").text(&fault)),
            None if declaration.kind == NameKind::Function => ("kind", kind.words(", verified")),
            None => ("kind", kind),
        };
        let lines = [self.line(&statement), self.line(&status.0)];
        let summary = (self.section_of("type", &lines[..1]), self.section_of(role, &lines[1..]));
        self.summaries.insert(id, summary);
        summary
    }

    fn popup<const N: usize>(&mut self, sections: [Option<usize>; N]) -> usize {
        let mut item = String::new();
        sections.iter().flatten().for_each(|section| put!(&mut item, "{section},"));
        self.popups.number(item)
    }

    /// `None` when it has no lines.
    fn section(&mut self, role: &str, lines: impl IntoIterator<Item = Text>) -> Option<usize> {
        let lines: Vec<_> = lines.into_iter().map(|line| self.line(&line)).collect();
        (!lines.is_empty()).then(|| self.section_of(role, &lines))
    }

    fn section_of(&mut self, role: &str, lines: &[usize]) -> usize {
        let mut item = format!("\"{role}\",");
        lines.iter().for_each(|line| put!(&mut item, "{line},"));
        self.sections.number(item)
    }

    fn line(&mut self, text: &Text) -> usize {
        let mut item = String::with_capacity(2 * text.plain.len());
        let mut stretches = phrases::stretches(text).peekable();
        let mut after_name = false;
        while let Some((stretch, mention)) = stretches.next() {
            let before_name = stretches.peek().is_some_and(|(_, next)| next.is_some());
            match mention {
                Some(mention) => {
                    let name = self.name(stretch, mention);
                    put!(&mut item, "{name},{}", if before_name { "\"\"," } else { "" });
                }
                None if stretch == " " && after_name && before_name => {}
                None => {
                    put_json_string(&mut item, stretch);
                    item.push(',');
                }
            }
            after_name = mention.is_some();
        }
        self.lines.number(item)
    }

    fn name(&mut self, spelling: &str, mention: &Mention) -> usize {
        let mut item = String::with_capacity(spelling.len() + 16);
        put_json_string(&mut item, spelling);
        item.extend([",\"", class_of(mention.kind), "\","]);
        if let Some(id) = mention.declaration.filter(|id| self.catalog.entry(*id).home.is_some()) {
            let link = *self.link_numbers.entry(id).or_insert_with(|| {
                self.links.push(id);
                self.links.len() - 1
            });
            put!(&mut item, "{link},");
        }
        self.names.number(item)
    }
}

/// Different JSON arrays, numbered in order of arrival.
#[derive(Default)]
struct Items {
    numbers: FxHashMap<String, usize>,
    json: String,
}

impl Items {
    /// Takes the elements of an array, each followed by a comma.
    fn number(&mut self, elements: String) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(elements).or_insert_with_key(|elements| {
            self.json.extend([if next == 0 { "[" } else { ",[" }, elements.trim_end_matches(','), "]"]);
            next
        })
    }
}
