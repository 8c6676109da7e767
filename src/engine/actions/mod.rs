//! What an editor or a page may do for the author at a place. Each action is tried first, and offered only if it checks.

mod layout;
mod missing;
mod trial;

use self::layout::Place;
pub(super) use self::missing::offer_missing_cases;
use self::trial::{Trial, Verdict};
use super::script::Script;
use super::session::Session;
use crate::diagnostic::{Certainty, Mend};
use crate::facts::{Detail, Moves, Split};
use crate::source::Span;
use crate::workers::{Cancelled, Workers};

/// More fillings than this are not tried.
const MAX_FILLINGS: usize = 40;

impl Session {
    /// The actions at the holes and the incomplete matches that a span of code touches. Each replaces what it is about.
    pub fn actions(&mut self, script: &Script, at: Span, workers: &Workers) -> Result<Vec<Mend>, Cancelled> {
        self.actions_among(script, at, &|_| true, workers)
    }

    /// Only those whose titles are wanted are tried.
    pub fn actions_among(
        &mut self,
        script: &Script,
        at: Span,
        is_wanted: &dyn Fn(&str) -> bool,
        workers: &Workers,
    ) -> Result<Vec<Mend>, Cancelled> {
        let Some(code) = script.code_at(at.start) else { return Ok(Vec::new()) };
        let findings = self.look_at(script, &[at], Detail::Moves, workers)?;
        let trial = Trial::new(self, script, &findings.problems, workers);
        let touches = |span: Span| span.start <= at.end && at.start <= span.end;
        let mut actions = Vec::new();
        for problem in findings.problems.iter().filter(|problem| touches(problem.span)) {
            actions.extend(missing::complete(&trial, code, problem)?);
        }
        // A branch that stands for several elements of a schema is reconstructed once for each.
        if let Some(moves) = findings.facts.moves.iter().find(|moves| touches(moves.hole)) {
            actions.extend(Hole::new(&trial, Place::new(code, moves.hole), moves)?.actions(is_wanted)?);
        }
        Ok(actions)
    }
}

struct Hole<'h> {
    trial: &'h Trial<'h>,
    place: Place<'h>,
    moves: &'h Moves,
    /// It stands for the rest of a Harpoon script.
    is_script: bool,
}

impl<'h> Hole<'h> {
    fn new(trial: &'h Trial<'h>, place: Place<'h>, moves: &'h Moves) -> Result<Self, Cancelled> {
        let solve = Mend::new(Certainty::Likely, "").replace(moves.hole, "solve ?");
        let is_script = place.may_be_in_script() && trial.run(&solve)?.is_sound();
        Ok(Hole { trial, place, moves, is_script })
    }

    fn actions(&self, is_wanted: &dyn Fn(&str) -> bool) -> Result<Vec<Mend>, Cancelled> {
        let is_term = self.place.is_in_box();
        let mut proposals = Vec::new();
        if !is_term && !self.moves.binders.is_empty() {
            let binder = |(keyword, names): &(&str, Vec<String>)| format!("{keyword} {} => ", names.join(", "));
            let text = self.moves.binders.iter().map(binder).collect::<String>() + "?";
            proposals.push(self.write("introduce the arguments".to_owned(), &text));
        }
        let fillings = if is_term { &self.moves.terms } else { &self.moves.expressions };
        proposals
            .extend(fillings.iter().take(MAX_FILLINGS).map(|text| self.write(format!("fill with `{text}`"), text)));

        let mut actions = Vec::new();
        for action in proposals.into_iter().filter(|action| is_wanted(&action.title)) {
            actions.extend(self.trial.run(&action)?.is_sound().then_some(action));
        }
        for split in self.moves.splits.iter().filter(|split| !is_term && is_wanted(&title(split))) {
            actions.extend(self.split(split)?);
        }
        Ok(actions)
    }

    fn write(&self, title: String, text: &str) -> Mend {
        let text = if self.is_script { format!("solve {text}") } else { self.place.fitted(text) };
        Mend::new(Certainty::Likely, title).replace(self.moves.hole, text).respelt(self.trial.spelling)
    }

    /// Each pattern is written as plainly as it checks, and a case that can never be taken is left out.
    fn split(&self, split: &Split) -> Result<Option<Mend>, Cancelled> {
        let mut cases: Vec<&[String]> = split.cases.iter().map(Vec::as_slice).collect();
        loop {
            let patterns: Vec<&str> = cases.iter().map(|spellings| spellings[0].as_str()).collect();
            let action = self.write(title(split), &self.place.case(&split.scrutinee, &patterns));
            let verdict = self.trial.run(&action)?;
            let Verdict { faults, unreachable, .. } = &verdict;
            // Each case has a line of its own, and they are the last lines.
            let text = &action.changes[0].text;
            let case_at = |offset: &u32| {
                let later = text.get((offset - self.moves.hole.start) as usize..)?.matches('\n').count();
                cases.len().checked_sub(later + 1)
            };
            let (wrong, idle): (Vec<_>, Vec<_>) =
                (faults.iter().filter_map(case_at).collect(), unreachable.iter().filter_map(case_at).collect());
            if wrong.is_empty() && (idle.is_empty() || !verdict.is_sound()) {
                return Ok(verdict.is_sound().then_some(action));
            }
            // A case that cannot be written at all may have no instance. Coverage will tell.
            let next = cases.iter().enumerate().filter_map(|(index, &spellings)| match wrong.contains(&index) {
                true => Some(&spellings[1..]).filter(|rest| !rest.is_empty()),
                false => (!wrong.is_empty() || !idle.contains(&index)).then_some(spellings),
            });
            cases = next.collect();
        }
    }
}

fn title(split: &Split) -> String {
    format!("split on {}", split.variable)
}
