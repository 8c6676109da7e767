//! A text as tokens, brackets and phrases. That is enough to guess with, and it is there even if the text does not parse.

use std::ops::Range;

use crate::source::{Change, Span, Spelling};
use crate::syntax::{Kind, Token, tokens};

/// Some tokens, by index.
pub(super) type Tokens = Range<usize>;

pub(super) struct Code<'t> {
    text: &'t str,
    pub base: u32,
    pub spelling: Spelling,
    tokens: Vec<Token>,
    /// For an opening bracket, the one that closes it.
    closers: Vec<Option<usize>>,
    /// The innermost bracket that is open at each token.
    parents: Vec<Option<usize>>,
    /// The box that each token stands in.
    boxes: Vec<Option<usize>>,
}

/// Atoms side by side: an application of any sort, or one atom alone. An atom is a name with its projection and its
/// substitution, something in brackets, or a λ-abstraction.
#[derive(Clone)]
pub(super) struct Phrase {
    pub atoms: Vec<Tokens>,
}

impl Phrase {
    pub fn whole(&self) -> Tokens {
        self.atoms[0].start..self.atoms[self.atoms.len() - 1].end
    }
}

/// The brackets of a box and its turnstile, by index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Boxed {
    pub open: usize,
    pub turnstile: Option<usize>,
    pub close: usize,
}

impl Boxed {
    pub fn whole(self) -> Tokens {
        self.open..self.close + 1
    }

    pub fn context(self) -> Tokens {
        self.open + 1..self.turnstile.unwrap_or(self.close)
    }

    pub fn contents(self) -> Tokens {
        self.turnstile.unwrap_or(self.open) + 1..self.close
    }
}

impl<'t> Code<'t> {
    pub fn new(text: &'t str, base: u32) -> Self {
        let tokens = tokens(text);
        let (mut closers, mut parents, mut boxes) = (vec![None; tokens.len()], Vec::new(), Vec::new());
        let (mut open, mut current_box): (Vec<usize>, _) = (Vec::new(), None);
        for (index, token) in tokens.iter().enumerate() {
            if let Some(opener) = open.pop_if(|&mut opener| tokens[opener].kind.closer() == Some(token.kind)) {
                closers[opener] = Some(index);
                current_box = current_box.filter(|&own| own != opener);
            }
            parents.push(open.last().copied());
            boxes.push(current_box);
            if let Some(closer) = token.kind.closer() {
                open.push(index);
                current_box = current_box.or((closer == Kind::CloseBracket).then_some(index));
            }
        }
        Code { text, base, spelling: Spelling::of([text].into_iter()), tokens, closers, parents, boxes }
    }

    /// The number of tokens, without the end of the text.
    pub fn count(&self) -> usize {
        self.tokens.len() - 1
    }

    pub fn kind(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::EndOfText, |token| token.kind)
    }

    pub fn kind_before(&self, index: usize) -> Kind {
        index.checked_sub(1).map_or(Kind::EndOfText, |before| self.kind(before))
    }

    pub fn word(&self, index: usize) -> &'t str {
        self.source(index..index + 1)
    }

    pub fn token(&self, index: usize) -> Span {
        let Token { start, end, .. } = self.tokens[index.min(self.count())];
        Span { start: self.base + start, end: self.base + end }
    }

    /// No tokens lie right before the first of them.
    pub fn span(&self, tokens: Tokens) -> Span {
        let start = self.token(tokens.start).start;
        Span { start, end: if tokens.is_empty() { start } else { self.token(tokens.end - 1).end } }
    }

    /// The tokens, with the space before them.
    pub fn spaced(&self, tokens: Tokens) -> Span {
        let start = self.token(tokens.start.saturating_sub(1)).end;
        let span = self.span(tokens);
        if start <= span.start && self.text_of(Span { start, end: span.start }) == " " {
            Span { start, ..span }
        } else {
            span
        }
    }

    pub fn source(&self, tokens: Tokens) -> &'t str {
        self.text_of(self.span(tokens))
    }

    /// Empty unless the span lies in the text.
    pub fn text_of(&self, span: Span) -> &'t str {
        let offset = |offset: u32| offset.wrapping_sub(self.base) as usize;
        self.text.get(offset(span.start)..offset(span.end)).unwrap_or_default()
    }

    pub fn holds(&self, offset: u32) -> bool {
        (self.base..self.base + self.text.len() as u32).contains(&offset)
    }

    /// The tokens that a span touches; at least one.
    pub fn tokens_in(&self, span: Span) -> Tokens {
        let start = self.tokens.partition_point(|token| self.base + token.end <= span.start).min(self.count());
        start..self.tokens.partition_point(|token| self.base + token.start < span.end).max(start + 1)
    }

    /// A span that can be pointed at: for a place between tokens, the token before or after it.
    pub fn visible(&self, span: Span) -> Span {
        let next = self.tokens_in(span).start;
        match next.checked_sub(1).map(|before| self.token(before)) {
            _ if span.start < span.end => span,
            Some(before) if before.end == span.start => before,
            _ => self.token(next),
        }
    }

    pub fn share_a_line(&self, one: Span, other: Span) -> bool {
        let end = self.base + self.text.len() as u32;
        let gap = Span { start: one.end.min(other.end).min(end), end: one.start.max(other.start).min(end) };
        gap.start >= gap.end || !self.text_of(gap).contains('\n')
    }

    pub fn begins_line(&self, index: usize) -> bool {
        index == 0 || !self.share_a_line(self.token(index - 1), self.token(index))
    }

    /// The characters before a token on its line.
    pub fn column(&self, index: usize) -> usize {
        self.text[..self.tokens[index].start as usize].chars().rev().take_while(|&it| it != '\n').count()
    }

    /// `None` if a change lies outside the text.
    pub fn changed(&self, changes: &[Change]) -> Option<String> {
        let (mut text, mut copied) = (String::new(), 0);
        for change in changes {
            text += self.text.get(copied..change.span.start.checked_sub(self.base)? as usize)?;
            text += &change.text;
            copied = (change.span.end - self.base) as usize;
        }
        Some(text + self.text.get(copied..)?)
    }

    pub fn closer(&self, index: usize) -> Option<usize> {
        *self.closers.get(index)?
    }

    pub fn parent(&self, index: usize) -> Option<usize> {
        *self.parents.get(index)?
    }

    /// The tokens of a kind that lie in no bracket which opens among `tokens`.
    pub fn outermost(&self, tokens: Tokens, kind: Kind) -> impl DoubleEndedIterator<Item = usize> {
        let parent = self.parent(tokens.start);
        tokens.filter(move |&index| self.kind(index) == kind && self.parent(index) == parent)
    }

    /// The stretches between the outermost separators.
    pub fn split(&self, tokens: Tokens, separator: Kind) -> Vec<Tokens> {
        let mut start = tokens.start;
        let ends = self.outermost(tokens.clone(), separator).chain([tokens.end]);
        ends.map(|end| std::mem::replace(&mut start, end + 1)..end).filter(|part| !part.is_empty()).collect()
    }

    /// The box that a token opens.
    pub fn box_at(&self, open: usize) -> Option<Boxed> {
        let close = self.closer(open).filter(|&close| self.kind(close) == Kind::CloseBracket)?;
        let turnstile = (open..close).find(|&index| self.kind(index).is_turnstile());
        self.boxes[open].is_none().then_some(Boxed { open, turnstile, close })
    }

    pub fn box_around(&self, index: usize) -> Option<Boxed> {
        self.box_at((*self.boxes.get(index)?)?)
    }

    /// Whether the text starts as a declaration does.
    pub fn begins_declaration(&self) -> bool {
        match self.kind(0) {
            Kind::Name => {
                self.kind(1) == Kind::Colon
                    || self.kind(1) == Kind::Name && matches!(self.kind(2), Kind::Colon | Kind::Equals)
            }
            Kind::Let => !self.tokens.iter().any(|token| token.kind == Kind::In),
            kind => kind.declares() || matches!(kind, Kind::Pragma | Kind::HashName),
        }
    }

    /// Whether LF is written at a token.
    pub fn is_lf(&self, index: usize) -> bool {
        self.box_around(index).is_some() || matches!(self.kind(0), Kind::Lf | Kind::Schema | Kind::Name)
    }

    /// All the phrases among some tokens, each after those inside it.
    pub fn phrases(&self, tokens: Tokens, found: &mut Vec<Phrase>) {
        let (mut index, mut atoms) = (tokens.start, Vec::new());
        while index < tokens.end {
            let Some(end) = self.atom_end(index, tokens.end) else {
                found.extend((!atoms.is_empty()).then(|| Phrase { atoms: std::mem::take(&mut atoms) }));
                index += 1;
                continue;
            };
            atoms.push(index..end);
            if self.kind(index) == Kind::Backslash {
                self.phrases(index + 3..end, found);
                index = end;
            }
            while index < end {
                let close = self.closer(index).inspect(|&close| self.phrases(index + 1..close, found));
                index = close.unwrap_or(index) + 1;
            }
        }
        found.extend((!atoms.is_empty()).then_some(Phrase { atoms }));
    }

    fn atom_end(&self, start: usize, limit: usize) -> Option<usize> {
        let mut end = match self.kind(start) {
            Kind::Name | Kind::HashName | Kind::DollarName | Kind::Blank | Kind::Hole => start + 1,
            Kind::Backslash => return Some(self.lambda_end(start, limit)),
            Kind::OpenBrace => return None,
            _ => self.closer(start)? + 1,
        };
        loop {
            end = match (self.kind(end), self.kind(end + 1)) {
                (Kind::GluedDot, Kind::Name | Kind::Number) => end + 2,
                (Kind::OpenBracket, _) if self.boxes[end].is_some() => self.closer(end)? + 1,
                _ => return Some(end),
            };
        }
    }

    fn lambda_end(&self, start: usize, limit: usize) -> usize {
        let mut end = start + 3;
        while end < limit && self.kind(end) == Kind::Backslash {
            end += 3;
        }
        while let Some(next) = self.atom_end(end, limit).filter(|_| end < limit) {
            end = next;
        }
        end.min(limit)
    }
}
