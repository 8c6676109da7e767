//! Checks the declaration that an action changes, from the state before it.

use crate::diagnostic::{Code, Mend, Problem, Severity};
use crate::engine::script::Script;
use crate::engine::session::Session;
use crate::source::{Span, Spelling};
use crate::workers::{Cancelled, Workers};

pub(super) struct Trial<'t> {
    /// Paused before the place of every action that is tried.
    session: &'t Session,
    script: &'t Script,
    workers: &'t Workers,
    /// How many faults the text has up to there.
    faults: usize,
    pub spelling: Spelling,
}

pub(super) struct Verdict {
    /// The offsets of the faults in the new text, and of its branches that are never taken.
    pub faults: Vec<u32>,
    pub unreachable: Vec<u32>,
    has_more_faults: bool,
    pub problems: Vec<Problem>,
}

impl Verdict {
    pub fn is_sound(&self) -> bool {
        self.faults.is_empty() && !self.has_more_faults
    }
}

/// That a declaration with a hole is not verified is no news.
fn is_fault(problem: &&Problem) -> bool {
    problem.code == Code::Coverage || (problem.severity == Severity::Error && problem.code != Code::Trust)
}

impl<'t> Trial<'t> {
    pub fn new(session: &'t Session, script: &'t Script, problems: &[Problem], workers: &'t Workers) -> Self {
        Trial {
            session,
            script,
            workers,
            faults: problems.iter().filter(is_fault).count(),
            spelling: script.spelling(),
        }
    }

    pub fn run(&self, action: &Mend) -> Result<Verdict, Cancelled> {
        let problems = self.session.attempt(self.script, &action.changes, self.workers)?;
        let (first, last) = (&action.changes[0], &action.changes[action.changes.len() - 1]);
        let growth = action.changes.iter().map(|it| it.text.len() as i64 - i64::from(it.span.end - it.span.start));
        let new = Span { start: first.span.start, end: (i64::from(last.span.end) + growth.sum::<i64>()) as u32 };
        let start = |problem: &Problem| Some(problem.span.start).filter(|start| (new.start..new.end).contains(start));
        Ok(Verdict {
            faults: problems.iter().filter(is_fault).filter_map(start).collect(),
            unreachable: problems.iter().filter(|it| it.code == Code::Unreachable).filter_map(start).collect(),
            has_more_faults: problems.iter().filter(is_fault).count() > self.faults,
            problems,
        })
    }
}
