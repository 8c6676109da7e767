//! The words that pages say about declarations. Each phrase is a [`Text`], so that its names become links.

use std::ops::Range;

use super::catalog::Catalog;
use crate::facts::{Declaration, DeclarationId, Hypothesis, Mention, NameKind, Progress, Status, Text};

/// A type of more characters than this is broken after its outermost arrows.
const LONG_LINE: usize = 72;

/// A chain of uses is shown up to this length, and then its end.
const LONG_CHAIN: usize = 8;

#[derive(Default)]
pub(super) struct Phrase(pub Text);

impl Phrase {
    pub fn words(mut self, words: &str) -> Self {
        self.0.plain.push_str(words);
        self
    }

    pub fn name(mut self, name: &str, kind: NameKind, declaration: Option<DeclarationId>) -> Self {
        let start = self.length();
        self.0.plain.push_str(name);
        self.0.mentions.push(Mention { bytes: start..self.length(), kind, declaration });
        self
    }

    pub fn declaration(self, catalog: &Catalog, id: DeclarationId) -> Self {
        let declaration = catalog.declaration(id);
        self.name(&declaration.qualified_name(), declaration.kind, Some(id))
    }

    pub fn text(mut self, text: &Text) -> Self {
        let shift = self.length();
        self.0.plain.push_str(&text.plain);
        let moved = |old: &Mention| Mention { bytes: old.bytes.start + shift..old.bytes.end + shift, ..*old };
        self.0.mentions.extend(text.mentions.iter().map(moved));
        self
    }

    /// Puts each premise of a long type on a line of its own, and the binders too where they crowd one.
    pub fn broken(mut self) -> Self {
        let plain = &mut self.0.plain;
        if plain.chars().count() <= LONG_LINE {
            return self;
        }
        let mut breaks = Vec::new();
        let (mut line_start, mut after_binders) = (0, None);
        for word in outermost_words(plain) {
            let is_last = word.end == plain.len();
            if is_binder(&plain[word.clone()]) && !is_last {
                after_binders = Some(word.end);
            } else if is_last || matches!(&plain[word.clone()], "→" | "->") {
                let is_long = plain[line_start..word.end].chars().count() > LONG_LINE;
                breaks.extend(after_binders.take().filter(|_| is_long));
                breaks.extend((!is_last).then_some(word.end));
                line_start = word.end;
            }
        }
        // A line feed takes the place of a space, so the mentions stay where they are.
        breaks.into_iter().for_each(|at| plain.replace_range(at..=at, "\n"));
        self
    }

    fn length(&self) -> u32 {
        u32::try_from(self.0.plain.len()).expect("a printed text is shorter than 4 GB")
    }
}

/// The stretches between the spaces that are outside all brackets.
fn outermost_words(text: &str) -> Vec<Range<usize>> {
    let (mut words, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth -= 1,
            b' ' if depth == 0 => words.push(std::mem::replace(&mut start, at + 1)..at),
            _ => {}
        }
    }
    words.push(start..text.len());
    words
}

/// `{x:A}` or `(x:A)`.
fn is_binder(word: &str) -> bool {
    let inside = word.strip_prefix(['{', '(']).and_then(|inside| inside.split_once(':'));
    inside.is_some_and(|(name, _)| !name.contains([' ', '(', '[', '{']))
}

/// `name : type`.
pub(super) fn typing(hypothesis: &Hypothesis) -> Text {
    Phrase::default().name(&hypothesis.name, hypothesis.kind, None).words(" : ").text(&hypothesis.text).broken().0
}

/// What follows the name of a declaration: ` : type`.
pub(super) fn statement(name: Phrase, declaration: &Declaration) -> Text {
    match declaration.kind {
        _ if declaration.statement.plain.is_empty() => name.0,
        NameKind::Schema => name.words(" = ").text(&declaration.statement).0,
        _ => name.words(" : ").text(&declaration.statement).broken().0,
    }
}

/// `a, b, c`.
pub(super) fn names(catalog: &Catalog, ids: &[DeclarationId]) -> Text {
    let mut phrase = Phrase::default();
    for (index, id) in ids.iter().enumerate() {
        phrase = phrase.words(if index == 0 { "" } else { ", " }).declaration(catalog, *id);
    }
    phrase.0
}

/// Completes "unverified because …", through the chain of uses that leads to the fault.
pub(super) fn fault(catalog: &Catalog, id: DeclarationId) -> Option<Text> {
    let mut chain = Vec::new();
    let mut last = id;
    let reason = loop {
        match catalog.declaration(last).status {
            Status::Verified => return None,
            Status::Unverified(reason, _) => break reason.explanation(),
            Status::RestsOn(next) => last = next,
        }
        chain.push(last);
    };
    if chain.len() > LONG_CHAIN {
        chain.drain(LONG_CHAIN - 1..chain.len() - 1);
    }
    let mut phrase = Phrase::default();
    for (index, link) in chain.iter().enumerate() {
        phrase = phrase.words(if index == 0 { "it rests on " } else { ", which rests on " });
        phrase = phrase.declaration(catalog, *link);
    }
    let joint = if chain.is_empty() { "" } else { ", which is unverified because " };
    Some(phrase.words(joint).words(&reason.replace('`', "")).0)
}

pub(super) fn progress(progress: &Progress) -> Text {
    let phrase = Phrase::default();
    match progress {
        Progress::Smaller { argument, than } => phrase.text(argument).words(" is smaller than ").text(than).0,
        Progress::Guarded => phrase.words("guarded by an observation").0,
        Progress::Deferred => phrase.words("nothing grows here, and something shrinks on every way back").0,
    }
}

pub(super) fn kind(kind: NameKind) -> &'static str {
    match kind {
        NameKind::LfFamily => "LF family",
        NameKind::LfConstant => "LF constant",
        NameKind::Schema => "schema",
        NameKind::DataFamily => "data type",
        NameKind::Constructor => "constructor",
        NameKind::Observation => "observation",
        NameKind::Typedef => "type abbreviation",
        NameKind::Function => "function",
        NameKind::Value => "value",
        NameKind::Module => "module",
        NameKind::LfVariable => "LF variable",
        NameKind::MetaVariable => "meta-variable",
        NameKind::ParameterVariable => "parameter variable",
        NameKind::SubstitutionVariable => "substitution variable",
        NameKind::ContextVariable => "context variable",
        NameKind::ProgramVariable => "program variable",
    }
}

/// `1 line`, `2 lines`.
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The stretches of a text, in order, each with the name that it is, if any.
pub(super) fn stretches(text: &Text) -> impl Iterator<Item = (&str, Option<&Mention>)> {
    let mut mentions = text.mentions.iter().peekable();
    let mut at = 0;
    std::iter::from_fn(move || {
        let mention = mentions.next_if(|mention| mention.bytes.start as usize == at);
        let end = match mention {
            Some(mention) => mention.bytes.end as usize,
            None if at == text.plain.len() => return None,
            None => mentions.peek().map_or(text.plain.len(), |next| next.bytes.start as usize),
        };
        let stretch = text.plain.get(at..end)?;
        at = end;
        Some((stretch, mention))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_type_is_broken_and_only_outside_brackets() {
        let broken = |text: &str| Phrase::default().words(text).broken().0.plain;
        assert_eq!(broken("f : a → b"), "f : a → b");
        let lines = [
            "monotone : {δ:actx} (γ:actx) {$π:$[δ ⊢ γ]}",
            "Log [γ ⊢ M ≈ N] [⊢ A] [⊢ a long index] →",
            "({x:tm} a x → b) →",
            "{N:[⊢ tm]} c",
        ];
        assert_eq!(broken(&lines.join(" ")), lines.join("\n"));
    }
}
