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
use super::markup::{class_of, put_json_string, put_number};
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
    variables: FxHashMap<Variable<'c>, usize>,
    /// Most hypotheses stand in several proof states, and most instances at several uses.
    typings: FxHashMap<&'c Hypothesis, usize>,
    equations: FxHashMap<&'c Hypothesis, usize>,
}

/// Its spelling, its kind, its type and its value.
type Variable<'c> = (&'c str, NameKind, &'c Option<Text>, &'c [Hypothesis]);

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
            typings: FxHashMap::default(),
            equations: FxHashMap::default(),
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
        let implicit = self.typings("implicit", &self.catalog.declaration(id).implicit);
        let users = &self.catalog.entry(id).users;
        let users = self.section("users", (!users.is_empty()).then(|| phrases::names(self.catalog, users)));
        self.popup([Some(statement), implicit, users, Some(status)])
    }

    /// `None` when nothing is known of it.
    pub fn occurrence(&mut self, occurrence: &'c Occurrence, spelling: &'c str) -> Option<usize> {
        let typed = |subject: Phrase| occurrence.ty.as_ref().map(|ty| subject.words(" : ").text(ty).broken().0);
        Some(match occurrence.subject {
            Subject::Declaration(id) => {
                let (statement, status) = self.summary(id);
                let here = self.section("here", occurrence.ty.clone().map(|ty| Phrase(ty).broken().0));
                let instances = self.equations("instances", &occurrence.instances);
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
                    self.equations("value", &occurrence.instances),
                    self.section("kind", [Phrase::default().words(phrases::kind(kind)).0]),
                ];
                let popup = self.popup(sections);
                self.variables.insert(key, popup);
                popup
            }
            Subject::Box | Subject::Blank => {
                let subject = if occurrence.subject == Subject::Box { "[…]" } else { spelling };
                let ty = self.section("type", typed(Phrase::default().words(subject)));
                let value = self.equations("value", &occurrence.instances);
                ty.or(value)?;
                self.popup([ty, value])
            }
        })
    }

    pub fn state(&mut self, state: &'c ProofState) -> usize {
        let sections = [
            self.equations("learned", &state.learned),
            self.typings("context", &state.metas),
            self.typings("hypotheses", &state.values),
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
        sections.into_iter().flatten().for_each(|section| self.popups.push_number(section));
        self.popups.finish()
    }

    /// `None` when it has no lines.
    fn section(&mut self, role: &str, lines: impl IntoIterator<Item = Text>) -> Option<usize> {
        let lines: Vec<_> = lines.into_iter().map(|line| self.line(&line)).collect();
        (!lines.is_empty()).then(|| self.section_of(role, &lines))
    }

    fn typings(&mut self, role: &str, hypotheses: &'c [Hypothesis]) -> Option<usize> {
        self.remembered(role, hypotheses, |this| &mut this.typings, phrases::typing)
    }

    fn equations(&mut self, role: &str, hypotheses: &'c [Hypothesis]) -> Option<usize> {
        self.remembered(role, hypotheses, |this| &mut this.equations, phrases::equation)
    }

    fn remembered(
        &mut self,
        role: &str,
        hypotheses: &'c [Hypothesis],
        known: fn(&mut Self) -> &mut FxHashMap<&'c Hypothesis, usize>,
        phrase: fn(&Hypothesis) -> Text,
    ) -> Option<usize> {
        let line = |hypothesis| {
            known(self).get(hypothesis).copied().unwrap_or_else(|| {
                let line = self.line(&phrase(hypothesis));
                known(self).insert(hypothesis, line);
                line
            })
        };
        let lines: Vec<_> = hypotheses.iter().map(line).collect();
        (!lines.is_empty()).then(|| self.section_of(role, &lines))
    }

    fn section_of(&mut self, role: &str, lines: &[usize]) -> usize {
        self.sections.push_string(role);
        lines.iter().for_each(|&line| self.sections.push_number(line));
        self.sections.finish()
    }

    fn line(&mut self, text: &Text) -> usize {
        let mut stretches = phrases::stretches(text).peekable();
        let mut after_name = false;
        while let Some((stretch, mention)) = stretches.next() {
            let before_name = stretches.peek().is_some_and(|(_, next)| next.is_some());
            match mention {
                Some(mention) => {
                    let name = self.name(stretch, mention);
                    self.lines.push_number(name);
                    if before_name {
                        self.lines.push_string("");
                    }
                }
                None if stretch == " " && after_name && before_name => {}
                None => self.lines.push_string(stretch),
            }
            after_name = mention.is_some();
        }
        self.lines.finish()
    }

    fn name(&mut self, spelling: &str, mention: &Mention) -> usize {
        self.names.push_string(spelling);
        self.names.push_string(class_of(mention.kind));
        if let Some(id) = mention.declaration.filter(|id| self.catalog.entry(*id).home.is_some()) {
            let link = *self.link_numbers.entry(id).or_insert_with(|| {
                self.links.push(id);
                self.links.len() - 1
            });
            self.names.push_number(link);
        }
        self.names.finish()
    }
}

/// Different JSON arrays, numbered in order of arrival.
#[derive(Default)]
struct Items {
    numbers: FxHashMap<Box<str>, usize>,
    json: String,
    /// The elements of the next array, each followed by a comma.
    open: String,
}

impl Items {
    fn push_number(&mut self, number: usize) {
        put_number(&mut self.open, number);
        self.open.push(',');
    }

    fn push_string(&mut self, text: &str) {
        put_json_string(&mut self.open, text);
        self.open.push(',');
    }

    /// The number of the array whose elements were pushed.
    fn finish(&mut self) -> usize {
        self.open.pop();
        let (elements, next) = (self.open.as_str(), self.numbers.len());
        let number = self.numbers.get(elements).copied().unwrap_or(next);
        if number == next {
            self.numbers.insert(elements.into(), next);
            self.json.extend([if next == 0 { "[" } else { ",[" }, elements, "]"]);
        }
        self.open.clear();
        number
    }
}
