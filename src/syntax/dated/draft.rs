//! The tokens of one declaration, each with what is to be written in its place.

use std::borrow::Cow;
use std::ops::Range;

use crate::source::{Change, Span};
use crate::syntax::lexer;
use crate::syntax::token::Kind;

struct Word<'s> {
    kind: Kind,
    bytes: Range<usize>,
    text: Cow<'s, str>,
    before: String,
    after: String,
    /// The bracket that matches this one.
    partner: Option<usize>,
    /// How many square brackets enclose it.
    boxes: usize,
}

pub(super) struct Draft<'s> {
    text: &'s str,
    span: Span,
    words: Vec<Word<'s>>,
}

impl<'s> Draft<'s> {
    pub fn new(text: &'s str, span: Span) -> Self {
        let mut draft = Draft { text, span, words: Vec::new() };
        for token in lexer::tokens(text) {
            draft.push(token.kind, token.start as usize..token.end as usize);
        }
        draft.match_brackets();
        draft
    }

    /// `#` was a token of its own, so it may stand apart from its name, or touch the turnstile before it.
    fn push(&mut self, kind: Kind, bytes: Range<usize>) {
        let whole = self.text;
        let word = |kind, bytes: Range<usize>| {
            let text = Cow::Borrowed(&whole[bytes.clone()]);
            Word { kind, bytes, text, before: String::new(), after: String::new(), partner: None, boxes: 0 }
        };
        match self.words.last_mut() {
            Some(last)
                if kind == Kind::Name && last.kind == Kind::RenamingTurnstile && last.bytes.end == bytes.start =>
            {
                *last = word(Kind::Turnstile, last.bytes.start..last.bytes.end - 1);
                self.words.push(word(Kind::HashName, bytes.start - 1..bytes.end));
            }
            Some(last)
                if kind == Kind::Name && last.kind == Kind::Hash && &whole[last.bytes.end..bytes.start] == " " =>
            {
                let text = format!("#{}", &whole[bytes.clone()]).into();
                *last = Word { text, ..word(Kind::HashName, last.bytes.start..bytes.end) };
            }
            _ => self.words.push(word(kind, bytes)),
        }
    }

    fn match_brackets(&mut self) {
        let mut open: Vec<usize> = Vec::new();
        let mut boxes = 0;
        for index in 0..self.words.len() {
            let kind = self.kind(index);
            if let Some(opener) = open.pop_if(|opener| self.kind(*opener).closer() == Some(kind)) {
                self.words[opener].partner = Some(index);
                self.words[index].partner = Some(opener);
                boxes -= usize::from(kind == Kind::CloseBracket);
            }
            self.words[index].boxes = boxes;
            if kind.closer().is_some() {
                open.push(index);
                boxes += usize::from(kind.closer() == Some(Kind::CloseBracket));
            }
        }
    }

    /// The indices of its words.
    pub fn all(&self) -> Range<usize> {
        0..self.words.len() - 1
    }

    pub fn kind(&self, index: usize) -> Kind {
        self.words.get(index).map_or(Kind::EndOfText, |word| word.kind)
    }

    /// The kind of the word so many places back.
    pub fn back(&self, index: usize, distance: usize) -> Kind {
        index.checked_sub(distance).map_or(Kind::EndOfText, |earlier| self.kind(earlier))
    }

    /// As it is to be written.
    pub fn text(&self, index: usize) -> &str {
        self.words.get(index).map_or("", |word| &word.text)
    }

    pub fn span(&self, words: Range<usize>) -> Span {
        self.span.part(self.words[words.start].bytes.start..self.words[words.end - 1].bytes.end)
    }

    pub fn partner(&self, index: usize) -> Option<usize> {
        self.words.get(index)?.partner
    }

    pub fn is_boxed(&self, index: usize) -> bool {
        self.words.get(index).is_some_and(|word| word.boxes > 0)
    }

    pub fn touches_next(&self, index: usize) -> bool {
        self.words.get(index + 1).is_some_and(|next| self.words[index].bytes.end == next.bytes.start)
    }

    /// Whether a word began with a `#` that touched the word before it.
    pub fn was_glued_hash(&self, index: usize) -> bool {
        self.touches_next(index - 1) && self.text[self.words[index].bytes.clone()].starts_with('#')
    }

    /// The index after a word, or after all that it opens.
    pub fn past(&self, index: usize) -> usize {
        self.partner(index).unwrap_or(index).max(index) + 1
    }

    /// Those of some words that no bracket among them encloses. Of two brackets, the first.
    pub fn outermost(&self, words: Range<usize>) -> impl Iterator<Item = usize> {
        let indices = std::iter::successors(Some(words.start), |&index| Some(self.past(index)));
        indices.take_while(move |index| *index < words.end)
    }

    /// The index after a name with its projections and substitutions, or after a group in brackets.
    pub fn past_atom(&self, index: usize) -> Option<usize> {
        let is_atom =
            matches!(self.kind(index), Kind::Name | Kind::HashName | Kind::DollarName | Kind::Blank | Kind::Hole)
                || self.past(index) > index + 1;
        let mut end = self.past(index);
        while self.kind(end) == Kind::GluedDot {
            end += 2;
        }
        while self.is_boxed(index) && self.kind(end) == Kind::OpenBracket {
            end = self.past(end);
        }
        is_atom.then_some(end)
    }

    /// The turnstile in the spelling that the declaration uses.
    pub fn turnstile(&self) -> &'static str {
        if self.text.contains('⊢') { "⊢" } else { "|-" }
    }

    pub fn replace(&mut self, index: usize, kind: Kind, text: impl Into<String>) {
        self.words[index].kind = kind;
        self.words[index].text = Cow::Owned(text.into());
    }

    pub fn put_before(&mut self, index: usize, text: &str) {
        self.words[index].before += text;
    }

    pub fn put_after(&mut self, index: usize, text: &str) {
        self.words[index].after += text;
    }

    /// Takes a word away, with the spaces after it.
    pub fn remove(&mut self, index: usize) {
        self.words[index].text = Cow::Borrowed("");
        self.close_gap(index);
    }

    /// Takes away the spaces after a word, unless the line ends or a comment follows.
    pub fn close_gap(&mut self, index: usize) {
        let next = self.words[index + 1].bytes.start;
        if self.text[self.words[index].bytes.end..next].trim_matches([' ', '\t']).is_empty() {
            self.words[index].bytes.end = next;
        }
    }

    pub fn changes(&self) -> Vec<Change> {
        let change = |word: &Word| {
            let text = [word.before.as_str(), &word.text, &word.after].concat();
            (text != self.text[word.bytes.clone()]).then(|| Change { span: self.span.part(word.bytes.clone()), text })
        };
        self.words.iter().filter_map(change).collect()
    }
}
