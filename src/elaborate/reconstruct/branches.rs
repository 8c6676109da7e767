//! The branches of one match, each checked whatever becomes of the others, and what is amiss among them.

use std::ops::Range;

use super::Reconstruction;
use crate::diagnostic::{Code, Problem};
use crate::elaborate::failure::{Elaborated, Failure};
use crate::kernel::*;
use crate::source::Span;

/// A branch as it was written.
pub(super) struct Arm<'a> {
    pub branch: Branch<'a>,
    /// The place of its patterns.
    pub span: Span,
    /// It may also stand for other branches than this one.
    pub is_ambiguous: bool,
}

impl<'a> Arm<'a> {
    pub fn new(branch: Branch<'a>, span: Span) -> Self {
        Arm { branch, span, is_ambiguous: false }
    }
}

impl<'a, 's> Reconstruction<'a, 's> {
    /// Elaborates the branches of a function of type `ty`. One that fails is left out, and its failure kept.
    pub(super) fn each_branch<T>(
        &mut self,
        ty: CompType<'a>,
        written: &'s [T],
        mut elaborate: impl FnMut(&mut Self, &'s T) -> Elaborated<Arm<'a>>,
    ) -> &'a [Branch<'a>] {
        let outer_names = self.pattern_names.len();
        let (mut branches, mut heads) = (Vec::with_capacity(written.len()), Few::new());
        let mut unreachable = Vec::new();
        for branch in written {
            let (failures, first_name) = (self.failures.len(), self.pattern_names.len());
            let arm = elaborate(self, branch).map_err(|failure| self.failures.push(failure));
            let names = first_name..self.pattern_names.len();
            if self.failures.len() > failures {
                self.blame_misspelling(failures, names.clone(), |this| Ok(elaborate(this, branch)?.branch));
            }
            let Ok(arm) = arm else { continue };
            let shadowing = if arm.is_ambiguous { Vec::new() } else { self.shadowing(ty, &branches, &arm.branch) };
            if !shadowing.is_empty() {
                unreachable.push((arm.span, shadowing));
            }
            branches.push(arm.branch);
            heads.push((arm.span, names));
        }
        self.warn_of_branches(&heads, &unreachable);
        self.pattern_names.truncate(outer_names);
        self.store.terms.slice(&branches)
    }

    /// If one of its names is to blame for a branch, that is the only error from the `first` on.
    fn blame_misspelling(
        &mut self,
        first: usize,
        names: Range<usize>,
        elaborate: impl FnMut(&mut Self) -> Elaborated<Branch<'a>>,
    ) {
        let own = self.pattern_names[names.clone()].to_vec();
        let misspelling = self.misspelling(&own, elaborate);
        self.pattern_names.truncate(names.end);
        if let Some(failure) = misspelling {
            self.failures.truncate(first);
            self.failures.push(failure);
        }
    }

    /// `heads` has the place and the names of each pattern; `unreachable` the patterns that others shadow. A name that
    /// is to blame gets one warning for all that it shadows.
    fn warn_of_branches(&mut self, heads: &[(Span, Range<usize>)], unreachable: &[(Span, Vec<usize>)]) {
        let mut warnings: Vec<Problem> = Vec::new();
        for (span, shadowing) in unreachable {
            let suspects = |&place: &usize| self.suspicions(&self.pattern_names[heads[place].1.clone()]);
            let Some(suspicion) = shadowing.iter().flat_map(suspects).next() else {
                let label =
                    if shadowing.len() == 1 { "this takes all its values" } else { "this takes some of its values" };
                let problem = Problem::warning(Code::Unreachable, *span, "this branch is never taken");
                let problem = shadowing.iter().fold(problem, |problem, &place| problem.related(heads[place].0, label));
                warnings.push(problem.help("branches are tried in order: remove it, or move it up"));
                continue;
            };
            let never_taken = (*span, "never taken".to_owned());
            if let Some(earlier) = warnings.iter_mut().find(|warning| warning.span == suspicion.name.span) {
                earlier.related.push(never_taken);
                continue;
            }
            let message = format!("{}, and a later branch is never taken", self.is_a_variable(suspicion));
            let problem = Problem::warning(Code::Unreachable, suspicion.name.span, message);
            warnings.push(Problem { related: vec![never_taken], ..problem }.mend(self.respelling(suspicion)));
        }
        for variable in heads.iter().flat_map(|(_, names)| &self.pattern_names[names.clone()]) {
            if let Some(typo) = self.typo(variable)
                && warnings
                    .iter()
                    .chain(self.failures.iter().filter_map(Failure::problem))
                    .all(|other| other.span != typo.span)
            {
                warnings.push(typo);
            }
        }
        self.warnings.append(&mut warnings);
    }
}
