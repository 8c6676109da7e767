//! Showing that a goal has no instance: some variable splits into cases that all clash, at once or after more splits.

use super::coverage::Coverage;
use super::split::{Case, Target};
use crate::kernel::term::*;

/// How many splits may come before the one that leaves no case.
const MAX_DEPTH: u32 = 3;
/// A variable with more cases than this is not worth looking under.
const MAX_WIDTH: usize = 3;
/// The variables and cases that may be tried for one goal before the search stops going deeper.
const MAX_EFFORT: u32 = 400;

impl Coverage<'_, '_> {
    pub(super) fn is_empty(&mut self) -> bool {
        let mut effort = 0;
        let deepest = if self.guesses > 0 { 0 } else { MAX_DEPTH };
        (0..=deepest).any(|depth| effort < MAX_EFFORT && self.refute(depth, &mut effort))
    }

    fn refute(&mut self, depth: u32, effort: &mut u32) -> bool {
        let mut narrow: Vec<(Target, Vec<Case>)> = Vec::new();
        for target in self.variables() {
            *effort += 1;
            let Some(cases) = self.cases(target) else { continue };
            let mut surviving = Vec::new();
            for case in cases {
                *effort += u32::from(depth > 0);
                if self.in_case(target, case, |_| ()).is_some() {
                    surviving.push(case);
                }
                if surviving.len() > if depth == 0 { 0 } else { MAX_WIDTH } {
                    break;
                }
            }
            if surviving.is_empty() {
                return true;
            }
            if depth > 0 && surviving.len() <= MAX_WIDTH {
                narrow.push((target, surviving));
            }
        }
        narrow.sort_by_key(|(_, cases)| cases.len());
        narrow.into_iter().any(|(target, cases)| {
            cases.into_iter().all(|case| {
                *effort < MAX_EFFORT && self.in_case(target, case, |this| this.refute(depth - 1, effort)) != Some(false)
            })
        })
    }

    /// The goal's program variables, and the terms and parameters in scope; the newest first.
    fn variables(&self) -> Vec<Target> {
        if !self.store.terms.spend((self.store.slots().len() + 4 * self.values.len()) as u32) {
            return Vec::new();
        }
        let (store, advice) = (&*self.store, self.store.signature.advice);
        let is_worth_trying = |&id: &MetaId| self.is_goal_variable(id) && advice.may_be_empty(store, id);
        let metas = (0..self.store.next_id().0).map(MetaId).filter(is_worth_trying).map(Target::Meta);
        metas.chain((0..self.values.len()).map(Target::Value)).rev().collect()
    }
}
