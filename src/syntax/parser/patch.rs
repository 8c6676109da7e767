//! A tree for an entry that is still being typed. Tokens that are missing are put in, with no width, and stray ones are
//! left out, so all that remains keeps its span. An editor learns names and types from it; no verdict rests on it.

use super::{Cause, Expected, Failure, Kind, Parser, Token};
use crate::diagnostic::Problem;
use crate::syntax::tree::{Entry, EntryKind, File};

/// In one entry.
const MAX_FAULTS: usize = 64;
/// At one fault: enough to close all that is open there.
const MAX_INSERTIONS: usize = 24;
/// Each attempt reads its entry again. This bounds the tokens of all the attempts on one text.
const ALLOWANCE: usize = 2_000_000;

/// Some tokens, and how far the parser gets in them.
struct Attempt<'s> {
    tokens: Vec<Token>,
    outcome: Result<EntryKind<'s>, Box<Failure>>,
}

impl Attempt<'_> {
    fn fault(&self) -> Option<usize> {
        self.outcome.as_ref().err().map(|failure| failure.at.min(self.tokens.len() - 1))
    }

    /// The end of the first written token that was not taken. A tree is further than any.
    fn reach(&self) -> u32 {
        self.fault().map_or(u32::MAX, |at| self.tokens[at].end + u32::from(self.tokens[at].kind == Kind::EndOfText))
    }

    /// The tokens that could stand at the fault.
    fn wanted(&self) -> Vec<Kind> {
        let Err(failure) = &self.outcome else { return Vec::new() };
        match failure.cause {
            Cause::Known(_) | Cause::Unexpected(Expected::Token(Kind::EndOfText), _) => Vec::new(),
            Cause::Unexpected(Expected::Token(kind) | Expected::Terminator(kind), _) => vec![kind],
            Cause::Unexpected(Expected::Closer(opener), _) => self.tokens[opener].kind.closer().into_iter().collect(),
            Cause::Unexpected(Expected::Name | Expected::Phrase(_), _) => vec![Kind::Hole, Kind::Blank, Kind::Name],
        }
    }
}

struct Patcher<'s> {
    parser: Parser<'s>,
    /// Those of the whole text.
    tokens: Vec<Token>,
    allowance: usize,
}

impl<'s> Parser<'s> {
    /// The file, with a tree for each broken entry that can be given one. The problems are those of the text as it is.
    pub(super) fn patched_file(mut self) -> (File<'s>, Vec<Problem>) {
        let file = self.file();
        let (problems, tokens) = (std::mem::take(&mut self.problems), std::mem::take(&mut self.tokens));
        let mut patcher = Patcher { parser: self, tokens, allowance: ALLOWANCE };
        (File { entries: patcher.entries(file.entries), ..file }, problems)
    }
}

impl<'s> Patcher<'s> {
    fn entries(&mut self, entries: &[Entry<'s>]) -> &'s [Entry<'s>] {
        let patch = |&Entry { kind, span }: &Entry<'s>| {
            let kind = match kind {
                EntryKind::Module { name, entries } => EntryKind::Module { name, entries: self.entries(entries) },
                EntryKind::Broken(_) => self.entry(span.start, span.end).unwrap_or(kind),
                _ => kind,
            };
            Entry { kind, span }
        };
        let entries: Vec<_> = entries.iter().map(patch).collect();
        self.parser.slice(&entries)
    }

    /// At each fault it takes whichever gets further: to put in what is wanted, or to leave out what is there.
    fn entry(&mut self, start: u32, end: u32) -> Option<EntryKind<'s>> {
        let (start, end) = (start - self.parser.base, end - self.parser.base);
        let index = |offset| self.tokens.partition_point(|token| token.start < offset);
        let last = Token { kind: Kind::EndOfText, start: end, end };
        let mut attempt = self.attempt([&self.tokens[index(start)..index(end)], &[last]].concat())?;
        for _ in 0..MAX_FAULTS {
            let Some(fault) = attempt.fault() else { break };
            let (shortened, completed) = (self.without(&attempt, fault), self.completed(&attempt));
            attempt = shortened.into_iter().chain(completed).max_by_key(Attempt::reach)?;
        }
        attempt.outcome.ok()
    }

    fn without(&mut self, attempt: &Attempt<'s>, index: usize) -> Option<Attempt<'s>> {
        let mut tokens = attempt.tokens.clone();
        (tokens.remove(index).kind != Kind::EndOfText).then(|| self.attempt(tokens))?
    }

    /// Puts in tokens until the one at the fault is taken.
    fn completed(&mut self, attempt: &Attempt<'s>) -> Option<Attempt<'s>> {
        let mut longer = self.with_wanted(attempt)?;
        for _ in 1..MAX_INSERTIONS {
            if longer.reach() > attempt.reach() {
                return Some(longer);
            }
            longer = self.with_wanted(&longer)?;
        }
        None
    }

    fn with_wanted(&mut self, attempt: &Attempt<'s>) -> Option<Attempt<'s>> {
        let fault = attempt.fault()?;
        let here = attempt.tokens[fault.checked_sub(1)?].end;
        attempt.wanted().into_iter().find_map(|kind| {
            let mut tokens = attempt.tokens.clone();
            tokens.insert(fault, Token { kind, start: here, end: here });
            self.attempt(tokens).filter(|longer| longer.fault().is_none_or(|next| next > fault))
        })
    }

    fn attempt(&mut self, tokens: Vec<Token>) -> Option<Attempt<'s>> {
        self.allowance = self.allowance.checked_sub(tokens.len())?;
        let parser = &mut self.parser;
        (parser.tokens, parser.position, parser.deepest) = (tokens, 0, 0);
        let outcome = parser.entry().and_then(|kind| {
            if parser.at(Kind::EndOfText) {
                return Ok(kind);
            }
            // The terminator came too early.
            parser.position -= 1;
            parser.unexpected(Expected::Token(Kind::EndOfText), None)
        });
        Some(Attempt { tokens: std::mem::take(&mut parser.tokens), outcome })
    }
}
