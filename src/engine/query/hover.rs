//! What is known of a place: a type, implicit arguments, or a proof state.

use std::path::Path;

use super::index::{Definition, Use};
use super::{Atlas, Inspector, Spot};
use crate::facts::{Declaration, Facts, Hypothesis, NameKind, Occurrence, ProofState, Status, Subject};
use crate::source::Span;
use crate::syntax::Class;
use crate::workers::{Cancelled, Workers};

const BAR: &str = "────────────────────";

#[derive(Debug)]
pub(crate) enum Section {
    /// Lines of Beluga.
    Code(String),
    /// A sentence, with code in backticks.
    Prose(String),
}

impl Atlas {
    pub fn hover(
        &self,
        (file, byte): (&Path, usize),
        inspector: &mut Inspector,
        workers: &Workers,
    ) -> Result<Option<(Spot, Vec<Section>)>, Cancelled> {
        let (code, named) = (self.code_at(file, byte), self.use_at(file, byte));
        let definition = named.map(|named| self.index.get(named.definition).name_span.start);
        let Some(inspected) = code.map(|(_, offset)| offset).or(definition) else { return Ok(None) };
        let facts = self.facts_at(inspected, inspector, workers)?;

        let unnamed = code.filter(|&(_, offset)| named.is_none_or(|named| named.span.end == offset));
        let unnamed = unnamed.and_then(|(text, offset)| self.unnamed(text, offset, &facts, named.is_some()));
        let found = unnamed.or_else(|| named.map(|named| (named.span, self.named(named, &facts))));
        Ok(found.map(|(span, sections)| (self.spot(span), sections)))
    }

    fn named(&self, Use { span, definition }: Use, facts: &Facts) -> Vec<Section> {
        let Definition { name, kind, name_span, declared } = self.index.get(definition);
        let is_here =
            |occurrence: &&Occurrence| occurrence.span.start == span.start && occurrence.subject != Subject::Box;
        let occurrence = facts.occurrences.iter().find(is_here);
        let untyped = || match kind {
            NameKind::Module => Section::Code(format!("module {name}")),
            _ => Section::Prose(format!("The type of `{name}` is not known here.")),
        };
        let mut sections = match facts.declarations.iter().find(|declaration| declaration.name_span == *name_span) {
            Some(declaration) if !declaration.statement.plain.is_empty() => statement(declaration, facts),
            _ if declared.is_some() => vec![untyped()],
            _ => {
                // That of `b.1` is the type of the field.
                let typed =
                    occurrence.and_then(|it| Some((self.sources().text(it.span), it.ty.as_ref()?.plain.clone())));
                let typed = typed.or_else(|| Some((name, self.variable_type(definition, span.start, facts)?)));
                vec![typed.map_or_else(untyped, |(name, ty)| Section::Code(format!("{name} : {ty}")))]
            }
        };
        sections.extend(occurrence.into_iter().flat_map(|it| listed("Here", &it.instances, "=")));
        sections
    }

    /// A hole, a `_`, a box, or the head of a branch. `ends_name` says that a name ends at the offset.
    fn unnamed(&self, text: Span, offset: u32, facts: &Facts, ends_name: bool) -> Option<(Span, Vec<Section>)> {
        let lexemes = self.lexemes(text);
        let next = lexemes.partition_point(|lexeme| lexeme.span.end <= offset);
        let ended = next.checked_sub(1).filter(|&last| lexemes[last].span.end == offset);
        let under = lexemes.get(next).filter(|lexeme| lexeme.span.start <= offset).map(|_| next);
        let position = ended.filter(|&last| lexemes[last].class == Class::Hole).or(under.filter(|_| !ends_name))?;
        let span = lexemes[position].span;
        if lexemes[position].class == Class::Comment {
            return None;
        }
        if let Some(state) = facts.states.iter().find(|state| state.span.contains(span)) {
            return Some((state.span, proof_state(state)));
        }

        // A `|` stands before its branch, and the `{` of a prefix too.
        let mut head = lexemes[position..].iter().map(|lexeme| lexeme.span);
        let head = head.find(|&span| !["|", "{", "let"].contains(&self.sources().text(span))).unwrap_or(span);
        let is_hole = lexemes[position].class == Class::Hole;
        let branch = self.index.branches_at(head.start).find(|branch| is_hole || head.start < branch.arrow.end);
        let state = branch.and_then(|branch| facts.states.iter().find(|state| state.span == branch.arrow));
        let mut sections = Vec::new();
        if is_hole {
            sections.push(Section::Prose("An error comes before this hole. Its branch starts from:".to_owned()));
            return Some((span, sections.into_iter().chain(proof_state(state?)).collect()));
        }
        let is_unnamed = |it: &&Occurrence| matches!(it.subject, Subject::Box | Subject::Blank);
        let occurrence = facts.occurrences.iter().filter(is_unnamed).rfind(|it| it.span.contains(span));
        if let Some(Occurrence { subject, ty: Some(ty), instances, .. }) = occurrence {
            let subject = if *subject == Subject::Blank { "_" } else { "[…]" };
            sections.push(Section::Code(format!("{subject} : {}", ty.plain)));
            sections.extend(listed("Here", instances, "="));
        }
        sections.extend(state.into_iter().flat_map(proof_state));
        (!sections.is_empty()).then(|| (occurrence.map_or(span, |it| it.span), sections))
    }

    /// Its type at an offset in its scope, as far as the checker has come.
    pub(super) fn variable_type(&self, id: super::DefinitionId, offset: u32, facts: &Facts) -> Option<String> {
        let Definition { name, kind, name_span, .. } = self.index.get(id);
        let states = self.index.branches_at(offset).filter(|it| (name_span.end..=offset).contains(&it.arrow.end));
        let mut states = states.filter_map(|branch| facts.states.iter().find(|state| state.span == branch.arrow));
        let refined = states.next().filter(|_| *kind != NameKind::LfVariable).and_then(|state| {
            state.values.iter().chain(state.metas.iter()).find(|hypothesis| hypothesis.name == **name)
        });
        let bound = || facts.occurrences.iter().find(|it| it.span == *name_span)?.ty.as_ref();
        Some(refined.map(|hypothesis| &hypothesis.text).or_else(bound)?.plain.clone())
    }
}

fn statement(declaration: &Declaration, facts: &Facts) -> Vec<Section> {
    let Declaration { name, kind, statement, implicit, status, .. } = declaration;
    let sign = if *kind == NameKind::Schema { "=" } else { ":" };
    let mut sections = vec![Section::Code(format!("{name} {sign} {}", statement.plain))];
    sections.extend(listed("Implicit arguments", implicit, ":"));
    let reason = match status {
        Status::Verified => return sections,
        Status::Unverified(reason, _) => reason.explanation().to_owned(),
        Status::RestsOn(used) => format!("it uses `{}`", facts.declarations[used.0 as usize].name),
    };
    sections.push(Section::Prose(format!("It is unverified, because {reason}.")));
    sections
}

fn proof_state(state: &ProofState) -> Vec<Section> {
    let known = [lines(&state.metas, ":"), lines(&state.values, ":")].concat();
    let mut sections = vec![Section::Code(format!("{known}{BAR}\n{}", state.goal.plain))];
    sections.extend(listed("This match shows that", &state.learned, "="));
    sections
}

fn listed(title: &str, hypotheses: &[Hypothesis], sign: &str) -> Vec<Section> {
    if hypotheses.is_empty() {
        return Vec::new();
    }
    vec![Section::Prose(format!("{title}:")), Section::Code(lines(hypotheses, sign).trim_end().to_owned())]
}

fn lines(hypotheses: &[Hypothesis], sign: &str) -> String {
    hypotheses.iter().map(|it| format!("{} {sign} {}\n", it.name, it.text.plain)).collect()
}
