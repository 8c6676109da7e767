//! Checks a text with a mend applied, and compares its problems with those that it had.

use super::code::Code;
use crate::diagnostic::{self, Mend, Problem, Severity};
use crate::elaborate::{Checker, Policy};
use crate::source::{Change, Span};

/// The search for one error spends at most this much of the effort.
const EFFORT_PER_ERROR: usize = 700_000;
/// A match that does not cover, or a call that loops, is seldom a slip; and such a text goes through the whole kernel.
const TOTALITY_WEIGHT: usize = 12;
/// Parsing a text costs about this fraction of checking it.
const PARSES_PER_CHECK: usize = 6;
/// Guessing costs about as much as checking this many bytes for each token.
const BYTES_PER_TOKEN: usize = 20;
/// Units of the kernel's budget that count as one byte of text.
const WORK_PER_BYTE: u64 = 200;

pub(super) enum Effect {
    /// The error stays, or another takes its place.
    None,
    /// The error goes, and another comes in its wake.
    Moves,
    /// The error goes, and what it had hidden further on comes to light.
    Advances,
    /// The text is then well typed, though a match does not cover.
    LeavesGaps,
    /// The error goes, and nothing new comes.
    Cures {
        /// For each of the old problems, whether it stays.
        stays: Vec<bool>,
        /// No error stays.
        is_whole: bool,
    },
}

pub(super) struct Trials<'t, 's> {
    checker: &'t mut Checker<'s>,
    policy: Policy,
    code: &'t Code<'t>,
    effort: &'t mut usize,
    /// Of the effort, by the search for the current error.
    spent: usize,
}

impl<'t, 's> Trials<'t, 's> {
    pub fn new(checker: &'t mut Checker<'s>, policy: Policy, code: &'t Code<'t>, effort: &'t mut usize) -> Self {
        Trials { checker, policy, code, effort, spent: 0 }
    }

    /// Pays for the guessing. False if the effort is spent.
    pub fn begin_search(&mut self) -> bool {
        self.spent = 0;
        *self.effort = self.effort.saturating_sub(self.code.count() * BYTES_PER_TOKEN);
        *self.effort > 0
    }

    /// What a mend does to the problem at `position`. `None` if it cannot be tried.
    pub fn effect(&mut self, mend: &Mend, old: &[Problem], position: usize) -> Option<Effect> {
        if *self.effort == 0 || self.spent > EFFORT_PER_ERROR {
            return None;
        }
        let text = self.code.changed(&mend.changes)?;
        let tried = self.checker.try_text(&text, self.code.base, self.policy);
        let cost = if tried.is_parsed { text.len() } else { text.len() / PARSES_PER_CHECK };
        let weight = if is_about_totality(&old[position]) { TOTALITY_WEIGHT } else { 1 };
        let cost = (cost * weight).max((tried.work / WORK_PER_BYTE) as usize);
        (*self.effort, self.spent) = (self.effort.saturating_sub(cost), self.spent + cost);

        // A problem that is not looked for on trial stays whatever the mend, and so does what explains a reading.
        let mut stays: Vec<bool> =
            old.iter().map(|it| !is_compared(it) || it.code == diagnostic::Code::Padded).collect();
        let mut new = Vec::new();
        for mut problem in tried.problems.into_iter().filter(is_compared) {
            problem.span.start = original(problem.span.start, &mend.changes);
            let is_same = |other: &Problem| other.span.start == problem.span.start && other.message == problem.message;
            match old.iter().position(is_same) {
                Some(known) => stays[known] = true,
                None => new.push(problem),
            }
        }
        let is_error = |problem: &Problem| problem.severity == Severity::Error;
        let has_old_error = old.iter().zip(&stays).any(|(it, &stays)| stays && is_compared(it) && is_error(it));
        Some(match &new[..] {
            _ if stays[position] => Effect::None,
            [] if tried.is_parsed && (tried.is_complete || has_old_error) => {
                Effect::Cures { stays, is_whole: !has_old_error }
            }
            [_, ..] if !is_about_totality(&old[position]) && new.iter().all(is_gap) => Effect::LeavesGaps,
            _ if new.iter().all(|it| self.is_further(it, &old[position], mend, tried.is_parsed)) => Effect::Advances,
            _ => Effect::Moves,
        })
    }

    /// Whether a new problem is another slip, which the old one had hidden.
    fn is_further(&self, new: &Problem, old: &Problem, mend: &Mend, is_parsed: bool) -> bool {
        let start = Span { end: new.span.start, ..new.span };
        let is_past = |span: Span| span.end <= start.start && !self.code.share_a_line(span, start);
        match old.code {
            diagnostic::Code::Coverage => false,
            diagnostic::Code::Syntax if !is_parsed => false,
            diagnostic::Code::Syntax => !mend.changes.iter().any(|change| self.code.share_a_line(change.span, start)),
            _ if !mend.changes.iter().any(|change| self.code.share_a_line(change.span, old.span)) => false,
            _ => is_parsed && is_past(old.span) && mend.changes.iter().all(|change| is_past(change.span)),
        }
    }
}

/// Trials are never strict, and a hole is no fault of a mend.
fn is_compared(problem: &Problem) -> bool {
    !matches!(problem.code, diagnostic::Code::Trust | diagnostic::Code::Hole | diagnostic::Code::WrongMeasure)
}

fn is_about_totality(problem: &Problem) -> bool {
    matches!(problem.code, diagnostic::Code::Coverage | diagnostic::Code::Termination)
}

fn is_gap(problem: &Problem) -> bool {
    problem.code == diagnostic::Code::Coverage
}

/// The offset in the old text of an offset in the changed one. New text lies at the start of what it replaces.
fn original(mut offset: u32, changes: &[Change]) -> u32 {
    for Change { span, text } in changes {
        match offset.checked_sub(span.start) {
            None => break,
            Some(inside) if (inside as usize) < text.len() => return span.start,
            Some(inside) => offset = span.end + inside - text.len() as u32,
        }
    }
    offset
}
