//! What can be written at a place.

use std::collections::BTreeSet;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::index::Tenure;
use super::symbols::symbols;
use super::{Atlas, DefinitionId, Inspector, touches};
use crate::facts::{Facts, NameKind};
use crate::literate::{self, Request};
use crate::source::Span;
use crate::syntax::{Class, Lexeme};
use crate::workers::{Cancelled, Workers};

/// The likeliest first. They are not narrowed to what has been typed: an editor does that in its own way.
#[derive(Debug, Default)]
pub(crate) struct Completions {
    /// How many bytes before the cursor each of them replaces.
    pub typed: usize,
    pub offers: Vec<Offer>,
}

#[derive(Debug)]
pub(crate) struct Offer {
    pub label: String,
    pub text: String,
    pub sort: Sort,
    /// The type of a name.
    pub detail: Option<String>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Sort {
    Name(NameKind),
    /// An attribute or a directive.
    Word,
    Symbol,
}

impl Atlas {
    pub fn complete(
        &self,
        (file, byte): (&Path, usize),
        inspector: &mut Inspector,
        workers: &Workers,
    ) -> Result<Completions, Cancelled> {
        let Some(source) = self.file(file) else { return Ok(Completions::default()) };
        let line = &source.text()[source.line(byte).1.start..byte];
        let Some((text, offset)) = self.code_at(file, byte) else { return self.in_prose(line, inspector, workers) };
        if let Some(command) =
            line.trim_end_matches(|it: char| it.is_ascii_alphanumeric() || it == '_').strip_suffix('\\')
        {
            let offer = |(command, symbol): (String, char)| Offer {
                label: format!("\\{command}"),
                text: symbol.to_string(),
                sort: Sort::Symbol,
                detail: Some(symbol.to_string()),
            };
            return Ok(Completions { typed: line.len() - command.len(), offers: symbols().map(offer).collect() });
        }

        let mut before = self.lexemes(text);
        before.retain(|lexeme| lexeme.span.start < offset);
        if before.last().is_some_and(|last| last.class == Class::Comment && offset <= last.span.end) {
            return Ok(Completions::default());
        }
        before.retain(|lexeme| lexeme.class != Class::Comment);
        let word = before.pop_if(|last| matches!(last.class, Class::Name | Class::Keyword) && offset <= last.span.end);
        let start = word.map_or(offset, |word| word.span.start);
        // Blanks are in no span, so they take the scope of the token before them, unless that ends a declaration.
        let last =
            before.last().filter(|last| word.is_none() && ![";", "end"].contains(&self.sources().text(last.span)));
        let anchor = last.map_or(start, |last| last.span.end.min(offset));

        let facts = self.facts_at(anchor, inspector, workers)?;
        let mut names = self.candidates(&before, start, self.index.in_scope(anchor));
        names.retain(|&id| !touches(self.index.get(id).name_span, offset));
        let names = names.into_iter().map(|id| (self.index.get(id).name.to_string(), id));
        Ok(Completions {
            typed: ((offset - start) as usize).min(line.len()),
            offers: self.offers(names, anchor, &facts),
        })
    }

    /// After a dot come the members of a module, or else observations. That of a λ is followed by anything.
    fn candidates(&self, before: &[Lexeme], start: u32, mut in_scope: Vec<DefinitionId>) -> Vec<DefinitionId> {
        let text = |lexeme: &Lexeme| self.sources().text(lexeme.span);
        let [rest @ .., owner, dot] = before else { return in_scope };
        if text(dot) != "." || dot.span.end != start || rest.last().is_some_and(|it| text(it) == "\\") {
            return in_scope;
        }
        let owners = self.candidates(rest, owner.span.start, in_scope.clone());
        match owners.into_iter().find(|&id| *self.index.get(id).name == *text(owner)) {
            Some(module) if self.index.get(module).kind == NameKind::Module => self.index.members(module).to_vec(),
            _ => {
                in_scope.retain(|&id| self.index.get(id).kind == NameKind::Observation);
                in_scope
            }
        }
    }

    fn in_prose(&self, line: &str, inspector: &mut Inspector, workers: &Workers) -> Result<Completions, Cancelled> {
        let word = line.rsplit(|it: char| it.is_whitespace() || it == '`').next().unwrap_or_default();
        let before = &line[..line.len() - word.len()];
        let arguments = before.rsplit_once("{{#beluga ").map(|(_, rest)| rest).filter(|_| !line.contains("}}"));
        if let Some((typed, known)) = literate::next_on_fence(line) {
            return Ok(words(typed, known));
        }
        match arguments.map(|arguments| arguments.split_whitespace().next()) {
            Some(None) => return Ok(words(word, literate::VERBS.to_vec())),
            Some(Some(verb)) if Request::takes_name(verb) => {}
            _ if before.ends_with("[`") => {}
            _ => return Ok(Completions::default()),
        }
        let Some(end) = self.script.passages.last().map(|last| last.code.span.end) else {
            return Ok(Completions::default());
        };
        let facts = self.facts_at(end, inspector, workers)?;
        let declarations = self.index.declarations().filter(|(.., declared)| declared.tenure != Tenure::Forgotten);
        let mut seen = BTreeSet::new();
        let names = declarations.map(|(id, ..)| (self.index.full_name(id), id)).filter(|it| seen.insert(it.0.clone()));
        Ok(Completions { typed: word.len(), offers: self.offers(names, end, &facts) })
    }

    fn offers(&self, names: impl Iterator<Item = (String, DefinitionId)>, offset: u32, facts: &Facts) -> Vec<Offer> {
        let statements: FxHashMap<Span, &String> =
            facts.declarations.iter().map(|it| (it.name_span, &it.statement.plain)).collect();
        let offer = |(label, id): (String, DefinitionId)| {
            let definition = self.index.get(id);
            let detail = match definition.declared {
                Some(_) => statements.get(&definition.name_span).map(|&it| it.clone()).filter(|it| !it.is_empty()),
                None => self.variable_type(id, offset, facts),
            };
            Offer { text: label.clone(), label, sort: Sort::Name(definition.kind), detail }
        };
        names.map(offer).collect()
    }
}

fn words(typed: &str, known: Vec<&str>) -> Completions {
    let offer = |word: &str| Offer { label: word.to_owned(), text: word.to_owned(), sort: Sort::Word, detail: None };
    Completions { typed: typed.len(), offers: known.into_iter().map(offer).collect() }
}
