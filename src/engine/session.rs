//! Checks one book or development again and again, each time going on from the state before what has changed.

use std::rc::Rc;
use std::sync::Arc;

use bumpalo::Bump;
use self_cell::self_cell;
use typed_arena::Arena;

use super::actions;
use super::feed::{Feed, Findings, Paused, Until, last_pause};
use super::manuscript::Manuscript;
use super::outcome::Outcome;
use super::script::{Passage, Position, Script};
use crate::diagnostic::{Code, Problem};
use crate::facts::Detail;
use crate::mending::{Mender, Progress};
use crate::source::{Change, Span};
use crate::workers::{Cancelled, Workers};

/// Each stage holds a copy of the checker's tables, so memory stays bounded only if their number does.
const MAX_STAGES: usize = 6;
/// Trying a mend means checking again all that comes before it. Large developments live with gaps in coverage and
/// termination, and should not pay for that at every check, so such an error gets trials only this near the start.
const MAX_BYTES_FOR_TOTALITY: usize = 128 << 10;

/// Its results are those of a check from the start. It recurses on terms: use it on a large stack.
pub(crate) struct Session {
    detail: Detail,
    /// The last script, of which the stages have checked a prefix.
    script: Script,
    /// In order; each goes on from the one before.
    stages: Vec<Rc<Stage>>,
    /// The mends for so many passages. Without it, an error early in a book would make each edit check from there.
    mending: Option<(usize, Progress)>,
}

/// What the terms of a stage live in.
struct Ground {
    earlier: Option<Rc<Stage>>,
    passages: Vec<Arc<Passage>>,
    arenas: Arena<Bump>,
}

self_cell!(
    /// A paused check, with the memory that it borrows.
    struct Stage {
        owner: Ground,
        #[covariant]
        dependent: Paused,
    }
);

impl Session {
    /// `detail` is what it notes of all the code that it passes.
    pub fn new(detail: Detail) -> Self {
        Session { detail, script: Script::default(), stages: Vec::new(), mending: None }
    }

    /// Checks all of a manuscript. It keeps the state before `focus`, a span of code where the next edit is expected,
    /// or else before the first change since the last call.
    pub fn check(
        &mut self,
        manuscript: Manuscript,
        focus: Option<Span>,
        workers: &Workers,
    ) -> Result<Outcome, Cancelled> {
        let script = manuscript.script();
        let changed = self.follow(&script);
        self.pause_before(focus.and_then(|focus| script.position(focus.start)).unwrap_or(changed), workers)?;
        let mut findings = self.run(&script, Until::Pause(script.end()), self.detail, workers)?;
        findings.problems = self.mended(&script, findings.problems, workers)?;
        actions::offer_missing_cases(&script, &mut findings.problems);
        findings.polish(&script, self.detail);
        Ok(manuscript.settle(&script, findings))
    }

    /// Checks only as far as some spans of code, and notes everything about the declarations that they touch. The
    /// findings are empty if the script checks none of them.
    pub fn inspect(&mut self, script: &Script, code: &[Span], workers: &Workers) -> Result<Findings, Cancelled> {
        self.look_at(script, code, Detail::Everything, workers)
    }

    pub(super) fn look_at(
        &mut self,
        script: &Script,
        code: &[Span],
        detail: Detail,
        workers: &Workers,
    ) -> Result<Findings, Cancelled> {
        let positions = code.iter().flat_map(|span| [span.start, span.end]).filter_map(|at| script.position(at));
        let (Some(first), Some(last)) = (positions.clone().min(), positions.max()) else {
            return Ok(Findings::default());
        };
        self.follow(script);
        self.pause_before(first, workers)?;
        let mut findings = self.run(script, Until::Past(last), detail, workers)?;
        findings.polish(script, detail);
        Ok(findings)
    }

    /// The problems up to the end of the declaration that some changes are in. The last look must have been at that one.
    pub(super) fn attempt(
        &self,
        script: &Script,
        changes: &[Change],
        workers: &Workers,
    ) -> Result<Vec<Problem>, Cancelled> {
        let Some(position) = changes.first().and_then(|change| script.position(change.span.start)) else {
            return Ok(Vec::new());
        };
        Ok(self.run(&script.changed(changes), Until::Past(position), Detail::Verdicts, workers)?.problems)
    }

    /// Drops the stages that do not hold of a new script, and gives the point of its first change.
    fn follow(&mut self, script: &Script) -> Position {
        let changed = self.script.first_difference(script);
        self.drop_stages_from(changed);
        self.mending.take_if(|(passages, _)| changed.passage < *passages);
        self.script = script.clone();
        changed
    }

    /// A stage that ends inside a passage also rests on the character after it, which ends its last token.
    fn drop_stages_from(&mut self, limit: Position) {
        self.stages.retain(|stage| {
            let position = stage.borrow_dependent().position;
            position < limit || (position == limit && position.offset == 0)
        });
    }

    /// Makes the last stage end as shortly before `limit` as it can.
    fn pause_before(&mut self, limit: Position, workers: &Workers) -> Result<(), Cancelled> {
        self.drop_stages_from(limit);
        let offset = self.script.passages.get(limit.passage).map_or(0, |passage| last_pause(passage, limit.offset));
        let target = Position { offset, ..limit };
        if target <= self.stages.last().map_or_else(Position::default, |stage| stage.borrow_dependent().position) {
            return Ok(());
        }
        self.stages.truncate(MAX_STAGES - 1);
        let (earlier, passages) = (self.stages.last().cloned(), self.script.passages.clone());
        let stage = Stage::try_new(Ground { earlier, passages, arenas: Arena::new() }, |ground| {
            let from = state_of(ground.earlier.as_deref());
            let mut feed = Feed::new(from, self.script.policy, self.detail, &ground.arenas, workers);
            feed.advance(&ground.passages, Until::Pause(target));
            feed.pause()
        })?;
        self.stages.push(Rc::new(stage));
        Ok(())
    }

    /// Goes on from the last stage, which `script` must agree with.
    fn run(&self, script: &Script, until: Until, detail: Detail, workers: &Workers) -> Result<Findings, Cancelled> {
        let arenas = Arena::new();
        let mut feed = Feed::new(state_of(self.stages.last().map(Rc::as_ref)), script.policy, detail, &arenas, workers);
        feed.advance(&script.passages, until);
        feed.finish()
    }

    /// Goes over the errors again, each in the state that it was found in, and tries mends for it.
    fn mended(
        &mut self,
        script: &Script,
        problems: Vec<Problem>,
        workers: &Workers,
    ) -> Result<Vec<Problem>, Cancelled> {
        let is_wanted = |problem: &Problem| {
            let is_near = || script.bytes_before(problem.span.start) <= MAX_BYTES_FOR_TOTALITY;
            let is_totality = matches!(problem.code, Code::Coverage | Code::Termination);
            !script.expects_error_at(problem.span.start) && (!is_totality || is_near())
        };
        let mut mender = Mender::new(problems, is_wanted);
        let before = |passage: usize| move |offset| script.position(offset).is_some_and(|at| at.passage < passage);
        if !mender.is_full() {
            if let Some((passage, progress)) = &self.mending {
                mender.resume(progress, before(*passage));
            }
            let settled = self.stages.last().map_or(0, |stage| stage.borrow_dependent().position.passage);
            if mender.places().any(before(settled)) {
                self.mend_before(Position::before(settled), script, &mut mender, workers)?;
                self.mending = Some((settled, mender.progress(before(settled))));
            }
        }
        self.mend_before(script.end(), script, &mut mender, workers)?;
        Ok(mender.into_problems())
    }

    fn mend_before(
        &self,
        end: Position,
        script: &Script,
        mender: &mut Mender,
        workers: &Workers,
    ) -> Result<(), Cancelled> {
        let positions = mender.places().filter_map(|offset| script.position(offset)).filter(|&position| position < end);
        if let (Some(first), Some(last)) = (positions.clone().min(), positions.max()) {
            let stage = self.stages.iter().rfind(|stage| stage.borrow_dependent().position < first);
            let arenas = Arena::new();
            let feed = Feed::new(state_of(stage.map(Rc::as_ref)), script.policy, Detail::Verdicts, &arenas, workers);
            feed.mending(mender).advance(&script.passages, Until::Past(last));
        }
        workers.go_on()
    }
}

fn state_of(stage: Option<&Stage>) -> Paused<'_> {
    stage.map(|stage| stage.borrow_dependent().clone()).unwrap_or_default()
}

impl Manuscript {
    /// Checks it once, from the start.
    ///
    /// # Panics
    ///
    /// If the workers are cancelled: a check that may be goes through a [`Session`].
    pub fn check(self, detail: Detail, workers: &Workers) -> Outcome {
        Session::new(detail).check(self, None, workers).expect("these workers are never cancelled")
    }
}
