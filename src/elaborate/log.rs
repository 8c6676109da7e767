//! The problems so far.

use rustc_hash::FxHashSet;

use super::failure::{Elaborated, Failure};
use crate::diagnostic::{Problem, Severity};

#[derive(Clone, Default)]
pub(super) struct Log {
    problems: Vec<Problem>,
    /// Those of the texts that were forgotten.
    set_aside: Vec<Problem>,
    /// How many failures were of a kind that `--not` does not expect.
    unresolved: usize,
    /// The parser has reported an entry that stays.
    pub has_broken_entry: bool,
    /// What reconstruction has spent of its budgets.
    pub work: u64,
}

/// A point in the log.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    problems: usize,
    unresolved: usize,
}

impl Log {
    pub fn push(&mut self, problem: Problem) {
        self.problems.push(problem);
    }

    pub fn extend(&mut self, problems: impl IntoIterator<Item = Problem>) {
        self.problems.extend(problems);
    }

    pub fn fail(&mut self, failure: Failure) {
        match failure {
            Failure::Wrong(problem) => self.push(*problem),
            Failure::Unresolved(problem) => {
                self.unresolved += 1;
                self.push(*problem);
            }
            Failure::Consequence => {}
        }
    }

    /// Keeps the failure, if there is one.
    pub fn report<T>(&mut self, result: Elaborated<T>) -> Option<T> {
        result.map_err(|failure| self.fail(failure)).ok()
    }

    pub fn mark(&self) -> Mark {
        Mark { problems: self.problems.len(), unresolved: self.unresolved }
    }

    pub fn since(&self, mark: Mark) -> &[Problem] {
        &self.problems[mark.problems..]
    }

    pub fn has_unresolved_since(&self, mark: Mark) -> bool {
        self.unresolved > mark.unresolved
    }

    pub fn drop_since(&mut self, mark: Mark) {
        self.problems.truncate(mark.problems);
    }

    pub fn set_aside_since(&mut self, mark: Mark) {
        self.set_aside.extend(self.problems.drain(mark.problems..));
    }

    /// Whether an error stands for an entry that stays.
    pub fn has_error(&self) -> bool {
        self.has_broken_entry || self.problems.iter().any(|problem| problem.severity == Severity::Error)
    }

    pub fn into_problems(mut self) -> Vec<Problem> {
        self.problems.append(&mut self.set_aside);
        // A branch that stands for several elements of a schema is judged once for each.
        let mut seen = FxHashSet::default();
        self.problems.retain(|problem| seen.insert((problem.span, problem.message.clone())));
        self.problems
    }
}
