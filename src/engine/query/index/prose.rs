//! Names in references and directives.

use unicode_normalization::UnicodeNormalization;

use super::scope::Scope;
use super::{DefinitionId, Tenure};
use crate::engine::manuscript::{Item, ItemKind, Order};
use crate::literate::bytes_of;
use crate::source::{Sources, Span};

/// A name, perhaps qualified, in a chapter's Markdown.
pub(super) struct Mention {
    segments: Vec<(String, Span)>,
    chapter: Span,
}

pub(super) fn mentions_in(item: &Item, chapter: Span, sources: &Sources) -> Vec<Mention> {
    let mention = |whole: Span, name: &str| {
        let segment = |part: &str| (part.nfc().collect(), whole.part(bytes_of(part, sources.text(whole))));
        Mention { segments: name.split('.').map(segment).collect(), chapter }
    };
    match &item.kind {
        // The label comes after the text of the link.
        ItemKind::ReferenceStart(name, whole) => {
            sources.text(*whole).rmatches(name.as_str()).take(1).map(|name| mention(*whole, name)).collect()
        }
        ItemKind::Directive(request) => {
            let whole = chapter.part(item.bytes.clone());
            let words = sources.text(whole).trim_matches(['{', '}']).split_whitespace();
            let mut arguments = words.skip(["#beluga", "VERB"].len());
            let written = request.names().iter().filter_map(|name| arguments.find(|word| *word == name));
            written.map(|name| mention(whole, name)).collect()
        }
        _ => Vec::new(),
    }
}

impl Scope {
    /// Notes a name if it is in scope.
    pub fn look_up(&mut self, mention: &Mention) -> bool {
        let mut meanings: Vec<DefinitionId> = Vec::new();
        for (name, _) in &mention.segments {
            let meaning = meanings.last().map_or_else(|| self.lookup(name), |&module| self.index.member(module, name));
            let Some(meaning) = meaning else { return false };
            meanings.push(meaning);
        }
        mention.segments.iter().zip(meanings).for_each(|((_, span), id)| self.note(*span, id));
        true
    }

    /// A name that is not in scope means its only declaration, the next in its chapter, or the only one whose full name
    /// it is.
    pub fn look_ahead(&mut self, mentions: Vec<Mention>, order: &Order) {
        let kept = self.index.declarations().filter(|(.., declared)| declared.tenure != Tenure::Forgotten);
        let mut by_name: Vec<_> = kept.map(|(id, it, declared)| (it.name.clone(), declared.tenure, id)).collect();
        by_name.sort();
        for Mention { segments, chapter } in mentions {
            let Some((name, at)) = segments.last() else { continue };
            let index = &self.index;
            let is_meant = |id: &DefinitionId| {
                let names = index.with_modules(*id).map(|id| &*index.get(id).name).take(segments.len());
                names.eq(segments.iter().rev().map(|(name, _)| name.as_str()))
            };
            let first = by_name.partition_point(|(other, ..)| **other < **name);
            let namesakes = by_name[first..].iter().take_while(|(other, ..)| **other == **name);
            let namesakes = namesakes.filter(|(.., id)| is_meant(id));
            let longest = namesakes.clone().next().map(|(_, tenure, _)| tenure);
            let candidates: Vec<_> = namesakes.filter(|it| Some(&it.1) == longest).map(|&(.., id)| id).collect();

            let is_ahead =
                |id: &&DefinitionId| (at.start..=chapter.end).contains(&order.position(index.get(**id).name_span));
            let exact: Vec<_> =
                candidates.iter().filter(|id| index.with_modules(**id).count() == segments.len()).collect();
            let meant = match (candidates.as_slice(), candidates.iter().find(is_ahead), exact.as_slice()) {
                ([id], ..) | (_, Some(id), _) | (_, _, &[id]) => *id,
                _ => continue,
            };
            let meanings: Vec<_> = index.with_modules(meant).collect();
            segments.iter().rev().zip(meanings).for_each(|((_, span), id)| self.note(*span, id));
        }
    }
}
