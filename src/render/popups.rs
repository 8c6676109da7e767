//! What the pop-ups of a page say.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::catalog::Catalog;
use super::phrases::{self, Phrase};
use super::table::{Line, Popup, Section, Table};
use crate::facts::{DeclarationId, Hypothesis, NameKind, Occurrence, ProofState, Subject, Text};

pub(super) struct Popups<'c> {
    catalog: &'c Catalog<'c>,
    table: Table<'c>,
    /// The statement, and the kind and status, of each declaration met so far.
    summaries: FxHashMap<DeclarationId, (Section, Section)>,
    /// Most variables occur several times with one type, and stand in several proof states.
    claims: FxHashMap<Claim<'c>, Line>,
}

/// `subject : text` or `subject = text`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Claim<'c> {
    subject: &'c str,
    /// `None` for a subject that is no name.
    kind: Option<NameKind>,
    relation: Relation,
    text: &'c Text,
}

/// Claims that read alike seldom differ, and the rest is dear to hash.
impl Hash for Claim<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.subject, &self.text.plain).hash(hasher);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Relation {
    HasType,
    Equals,
}

impl<'c> Popups<'c> {
    pub fn new(catalog: &'c Catalog<'c>, chapter: usize) -> Self {
        let (summaries, claims) = Default::default();
        Popups { catalog, table: Table::new(catalog, chapter), summaries, claims }
    }

    /// A declaration that is mentioned outside code.
    pub fn mention(&mut self, id: DeclarationId) -> Popup {
        let (statement, status) = self.summary(id);
        self.table.popup([Some(statement), Some(status)])
    }

    /// The name of a declaration, where it is declared.
    pub fn declaration(&mut self, id: DeclarationId) -> Popup {
        let (statement, status) = self.summary(id);
        let implicit = self.claims("implicit", Relation::HasType, &self.catalog.declaration(id).implicit);
        let users = &self.catalog.entry(id).users;
        let users = (!users.is_empty()).then(|| self.section("users", &phrases::names(self.catalog, users)));
        self.table.popup([Some(statement), implicit, users, Some(status)])
    }

    /// It is empty for a box or a blank of which nothing is known.
    pub fn occurrence(&mut self, occurrence: &'c Occurrence, spelling: &'c str) -> Popup {
        let ty = occurrence.ty.as_ref();
        match occurrence.subject {
            Subject::Declaration(id) => {
                let (statement, status) = self.summary(id);
                let here = ty.map(|ty| self.section("here", &Phrase(ty.clone()).broken().0));
                let instances = self.claims("instances", Relation::Equals, &occurrence.instances);
                let call = self.catalog.recursive_call(occurrence.span);
                let call = call.map(|call| self.section("call", &phrases::progress(call)));
                self.table.popup([Some(statement), here, instances, call, Some(status)])
            }
            Subject::Variable { kind, .. } => {
                let ty = match ty {
                    Some(ty) => self.typing(spelling, Some(kind), ty),
                    None => self.section("type", &Phrase::default().name(spelling, kind, None).0),
                };
                let value = self.claims("value", Relation::Equals, &occurrence.instances);
                let kind = self.table.words(phrases::kind(kind));
                let kind = self.table.section("kind", &[kind]);
                self.table.popup([Some(ty), value, Some(kind)])
            }
            Subject::Box | Subject::Blank => {
                let subject = if occurrence.subject == Subject::Box { "[…]" } else { spelling };
                let ty = ty.map(|ty| self.typing(subject, None, ty));
                let value = self.claims("value", Relation::Equals, &occurrence.instances);
                self.table.popup([ty, value])
            }
        }
    }

    pub fn state(&mut self, state: &'c ProofState) -> Popup {
        let sections = [
            self.claims("learned", Relation::Equals, &state.learned),
            self.claims("context", Relation::HasType, &state.metas),
            self.claims("hypotheses", Relation::HasType, &state.values),
            Some(self.section("goal", &Phrase(state.goal.clone()).broken().0)),
        ];
        self.table.popup(sections)
    }

    pub fn into_json(self) -> String {
        self.table.into_json()
    }

    fn summary(&mut self, id: DeclarationId) -> (Section, Section) {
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
        let summary = (self.section("type", &statement), self.section(role, &status.0));
        self.summaries.insert(id, summary);
        summary
    }

    fn section(&mut self, role: &str, text: &Text) -> Section {
        let line = self.table.line(text);
        self.table.section(role, &[line])
    }

    fn typing(&mut self, subject: &'c str, kind: Option<NameKind>, text: &'c Text) -> Section {
        let line = self.claim(Claim { subject, kind, relation: Relation::HasType, text });
        self.table.section("type", &[line])
    }

    /// `None` when there are none.
    fn claims(&mut self, role: &str, relation: Relation, hypotheses: &'c [Hypothesis]) -> Option<Section> {
        let claim = |it: &'c Hypothesis| Claim { subject: &it.name, kind: Some(it.kind), relation, text: &it.text };
        let lines: Vec<_> = hypotheses.iter().map(|hypothesis| self.claim(claim(hypothesis))).collect();
        (!lines.is_empty()).then(|| self.table.section(role, &lines))
    }

    fn claim(&mut self, claim: Claim<'c>) -> Line {
        *self.claims.entry(claim).or_insert_with(|| {
            let subject = match claim.kind {
                Some(kind) => Phrase::default().name(claim.subject, kind, None),
                None => Phrase::default().words(claim.subject),
            };
            let phrase = match claim.relation {
                Relation::HasType => subject.words(" : ").text(claim.text).broken(),
                Relation::Equals => subject.words(" = ").text(claim.text),
            };
            self.table.line(&phrase.0)
        })
    }
}
