//! Finds the mend for an error by trial: it guesses at small changes to the declaration, checks each changed text, and
//! keeps what removes the error. It runs only after an error, and changes no verdict: some error always stays.

mod code;
mod guess;
mod site;
mod trial;
mod vocabulary;

use rustc_hash::FxHashSet;

use self::code::Code;
use self::guess::{Cause, Guess, Sort};
use self::site::Site;
use self::trial::{Effect, Trials};
use self::vocabulary::Vocabulary;
use crate::diagnostic::{self, Certainty, Mend, Problem, Severity};
use crate::elaborate::{Checker, Policy};
use crate::source::Span;
use crate::syntax::tree::{Entry, EntryKind, Pragma};

/// The work that a whole run may spend on trials, in bytes of text that are checked.
const EFFORT: usize = 2_000_000;
/// No more errors than this get mends.
const MAX_ERRORS: usize = 200;
/// A longer text gets no mends.
const MAX_TEXT: u32 = 40_000;
/// So many entries after the one with an error may be checked with it.
const MAX_FOLLOWERS: usize = 8;
/// So many guesses of one kind are offered side by side.
const MAX_RIVALS: usize = 3;

/// The problems of a finished check, which a second pass over the same entries improves.
pub(crate) struct Mender {
    problems: Vec<Problem>,
    /// The errors that are still to be looked at, by their starts.
    waiting: Vec<u32>,
    effort: usize,
    /// The errors whose slip may lie in an earlier declaration.
    general: FxHashSet<Span>,
}

/// What a mender has made of the problems of the first texts. It holds as long as those texts stay as they are.
pub(crate) struct Progress {
    problems: Vec<Problem>,
    effort: usize,
    general: FxHashSet<Span>,
}

impl Mender {
    /// It will look at those errors for which `is_wanted` holds.
    pub fn new(problems: Vec<Problem>, is_wanted: impl Fn(&Problem) -> bool) -> Self {
        let wanted = problems.iter().filter(|problem| is_mendable(problem) && is_wanted(problem)).take(MAX_ERRORS);
        let mut waiting: Vec<u32> = wanted.map(|problem| problem.span.start).collect();
        waiting.sort_unstable();
        Mender { problems, waiting, effort: EFFORT, general: FxHashSet::default() }
    }

    /// The offsets of the errors that it waits for.
    pub fn places(&self) -> impl Iterator<Item = u32> + Clone {
        self.waiting.iter().copied()
    }

    /// Whether some errors may have been passed over, which would depend on later texts too.
    pub fn is_full(&self) -> bool {
        self.waiting.len() == MAX_ERRORS
    }

    /// It must have visited the texts whose offsets are `done`, and no other.
    pub fn progress(&self, done: impl Fn(u32) -> bool) -> Progress {
        let problems = self.problems.iter().filter(|problem| done(problem.span.start)).cloned().collect();
        Progress { problems, effort: self.effort, general: self.general.clone() }
    }

    /// Takes up from an earlier mender, and so need not visit the texts that it had done.
    pub fn resume(&mut self, progress: &Progress, done: impl Fn(u32) -> bool) {
        self.waiting.retain(|&start| !done(start));
        self.problems.retain(|problem| !done(problem.span.start));
        self.problems.extend_from_slice(&progress.problems);
        (self.effort, self.general) = (progress.effort, progress.general.clone());
    }

    /// A name that is misspelt where it is declared, or an operator without its pragma, is reported at its first use.
    pub fn into_problems(mut self) -> Vec<Problem> {
        let mut seen = FxHashSet::default();
        self.problems.retain(|problem| {
            let Some(mend) = problem.mends.first().filter(|_| self.general.contains(&problem.span)) else {
                return true;
            };
            seen.insert((problem.message.clone(), mend.title.clone()))
        });
        self.problems
    }

    /// Mends the first of `entries`, which `checker` is about to check. `text` starts at the offset `base`.
    pub fn visit<'s>(&mut self, checker: &mut Checker<'s>, entries: &[Entry<'s>], text: (&str, u32), policy: Policy) {
        let (text, base) = text;
        // Under `--not`, a change that breaks the entry would seem to mend it.
        if self.waiting.is_empty() || checker.expects_failure() {
            return;
        }
        let entries = &entries[..entries.len().min(1 + MAX_FOLLOWERS)];
        let source = |span: Span| &text[(span.start - base) as usize..(span.end - base) as usize];
        let mut count = 1 + entries[1..].iter().take_while(|entry| is_remainder(entry, source(entry.span))).count();
        let own = entries[0].span.to(entries[count - 1].span);
        let first = self.waiting.partition_point(|&start| start < own.start);
        let end = self.waiting.partition_point(|&start| start < own.end);
        if self.waiting.drain(first..end).count() == 0 || self.effort == 0 {
            return;
        }
        count += entries[count..].iter().take_while(|entry| self.may_belong_before(entry, own)).count();
        let span = own.to(entries[count - 1].span);
        if span.end - span.start > MAX_TEXT {
            return;
        }
        let code = Code::new(source(span), span.start);
        let mut problems: Vec<_> = self.problems.extract_if(.., |it| code.holds(it.span.start)).collect();
        problems.sort_by_key(|problem| problem.span.start);
        let vocabulary = Vocabulary::new(checker, &code);
        let mut trials = Trials::new(checker, policy, &code, &mut self.effort);
        let mut position = 0;
        while let Some(problem) = problems.get(position) {
            if is_mendable(problem) && problem.span.start < own.end && trials.begin_search() {
                position = mend(&mut trials, (&code, &vocabulary), &mut problems, position);
            }
            position += 1;
        }
        let adds_pragma =
            |it: &Problem| it.mends.iter().flat_map(|mend| &mend.changes).any(|it| it.text.starts_with("--"));
        let is_misspelt = |it: &Problem| it.unbound.as_ref().is_some_and(|name| name.chars().count() > 2);
        self.general.extend(problems.iter().filter(|it| adds_pragma(it) || is_misspelt(it)).map(|it| it.span));
        self.problems.append(&mut problems);
    }

    /// A fixity pragma, or the declaration of a name that the text at `own` has missed.
    fn may_belong_before(&self, entry: &Entry<'_>, own: Span) -> bool {
        let is_missed =
            |name: &str| self.problems.iter().any(|it| own.contains(it.span) && it.unbound.as_deref() == Some(name));
        match entry.kind {
            EntryKind::Pragma(Pragma::Fixity { .. }) => true,
            EntryKind::Functions(group) => group.iter().any(|function| is_missed(function.name.text)),
            EntryKind::Families(group) => group.iter().any(|family| is_missed(family.name.text)),
            EntryKind::Data(group) => group.iter().any(|data| is_missed(data.name.text)),
            _ => false,
        }
    }
}

/// An error in the text of a declaration, rather than in what it rests on or in the size of its terms.
fn is_mendable(problem: &Problem) -> bool {
    use diagnostic::Code::*;
    problem.severity == Severity::Error
        && matches!(problem.code, Syntax | Scope | Typing | Coverage | Termination | Positivity)
}

/// What a stray `;` or `.` has cut off from the entry before it.
fn is_remainder(entry: &Entry<'_>, text: &str) -> bool {
    matches!(entry.kind, EntryKind::Broken(_)) && !Code::new(text, 0).begins_declaration()
}

/// Gives the problem at `position` the mends that work, and drops the problems that go with it. Returns where it then is.
fn mend(
    trials: &mut Trials<'_, '_>,
    (code, vocabulary): (&Code<'_>, &Vocabulary),
    problems: &mut Vec<Problem>,
    position: usize,
) -> usize {
    // An error that a later entry has caused, as by evaluation, would seem to go with any change.
    if !matches!(trials.effect(&Mend::new(Certainty::Likely, ""), problems, position), Some(Effect::None)) {
        return position;
    }
    let mut problem = problems[position].clone();
    let (mut cured, mut working) = (None, Vec::new());
    for mend in std::mem::take(&mut problem.mends) {
        // A mend that reaches out of this text cannot be tried here, and is left as it is.
        match trials.effect(&mend, problems, position) {
            Some(Effect::None) => {}
            Some(Effect::Cures { stays, .. }) => {
                cured.get_or_insert(stays);
                working.push(mend);
            }
            _ => problem.mends.push(mend),
        }
    }
    // New branches always make a match cover, though the slip may be in the old ones.
    if cured.is_none() || problem.code == diagnostic::Code::Coverage {
        let guesses = guess::all(&Site::new(code, vocabulary, &problem));
        let (found, stays) = search(trials, guesses, problems, position);
        if stays.is_some() || problem.mends.is_empty() && working.is_empty() {
            adopt(&mut problem, found, code);
        }
        cured = stays.or(cured);
    } else {
        problem.mends.clear();
    }
    problem.mends.append(&mut working);
    problems[position] = problem;
    let Some(mut stays) = cured else { return position };
    stays[position] = true;
    let mut staying = stays.iter();
    problems.retain(|_| staying.next() == Some(&true));
    stays[..position].iter().filter(|&&stays| stays).count()
}

/// The best guess with its rivals, and the problems that it leaves if it cures.
fn search(
    trials: &mut Trials<'_, '_>,
    guesses: Vec<Guess>,
    problems: &[Problem],
    position: usize,
) -> (Vec<Guess>, Option<Vec<bool>>) {
    let (mut partial, mut further, mut guesses) = (None, None, guesses.into_iter());
    while let Some(mut guess) = guesses.next() {
        match trials.effect(&guess.mend, problems, position) {
            // While an error stays, coverage and termination are not judged, so a change of meaning passes too easily.
            Some(Effect::Cures { stays, is_whole: false }) if !guess.sort.is_about_form() => {
                partial.get_or_insert((vec![guess], Some(stays)));
            }
            Some(Effect::Cures { stays, .. }) => {
                let (sort, first) = (guess.sort, guess.mend.changes[0].span);
                let is_rival = |other: &Guess| sort == Sort::Choice && other.mend.changes[0].span == first;
                let cures = |other: &Guess| {
                    matches!(trials.effect(&other.mend, problems, position), Some(Effect::Cures { is_whole: true, .. }))
                };
                let rivals = guesses.take_while(is_rival).filter(cures);
                return (std::iter::once(guess).chain(rivals).take(MAX_RIVALS).collect(), Some(stays));
            }
            Some(Effect::Advances) if !guess.sort.is_about_form() => {}
            // Any match that is cut short leaves gaps, so only the layout can speak for that.
            Some(Effect::LeavesGaps) if guess.sort == Sort::Structure && guess.mend.certainty == Certainty::Likely => {}
            Some(Effect::Advances | Effect::LeavesGaps) => {
                guess.mend.certainty = Certainty::Likely;
                further.get_or_insert((vec![guess], None));
            }
            _ => {}
        }
    }
    partial.or(further).unwrap_or_default()
}

/// A guess that works takes the place of advice that was not tried.
fn adopt(problem: &mut Problem, guesses: Vec<Guess>, code: &Code<'_>) {
    let Some(first) = guesses.first() else { return };
    let changed = first.mend.changes[0].span;
    let is_elsewhere = !first.mend.changes.iter().any(|change| code.share_a_line(change.span, problem.span));
    // The parser says what could have come next, which is seldom what is wrong further back.
    let is_misleading = |cause: &Cause| problem.message.starts_with("expected") && cause.span.end < problem.span.start;
    match &first.cause {
        Some(cause) if is_elsewhere || is_misleading(cause) || first.sort == Sort::Structure => {
            let consequence = (problem.span, format!("so here: {}", problem.message));
            *problem = Problem::error(problem.code, cause.span, &cause.message);
            problem.related = vec![cause.related.clone().unwrap_or(consequence)];
        }
        _ if is_elsewhere => problem.related.push((code.visible(changed), "the mend is here".to_owned())),
        _ => {}
    }
    problem.help = None;
    problem.mends = guesses.into_iter().map(|guess| guess.mend).collect();
}
