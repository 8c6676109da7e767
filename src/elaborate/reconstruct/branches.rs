//! The branches of one match, each checked whatever becomes of the others, and what is amiss among them.

use std::ops::Range;

use super::Reconstruction;
use super::misspelt::Suspicion;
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

/// The place of a branch's patterns, and of their variables among the pattern names.
struct Heading {
    span: Span,
    names: Range<usize>,
}

/// Branches that are never taken, and the places of the earlier ones that take their values.
struct Shadow {
    earlier: Vec<usize>,
    never_taken: Vec<Span>,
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
        let (mut branches, mut headings) = (Vec::with_capacity(written.len()), Few::new());
        let mut shadows: Vec<Shadow> = Vec::new();
        for branch in written {
            let (failures, first_name) = (self.failures.len(), self.pattern_names.len());
            let arm = elaborate(self, branch).map_err(|failure| self.failures.push(failure));
            let names = first_name..self.pattern_names.len();
            if self.failures.len() > failures {
                self.blame_misspelling(failures, names.clone(), |this| Ok(elaborate(this, branch)?.branch));
            }
            let Ok(arm) = arm else { continue };
            let earlier = if arm.is_ambiguous { Vec::new() } else { self.shadowing(ty, &branches, &arm.branch) };
            match shadows.iter_mut().find(|shadow| shadow.earlier == earlier) {
                Some(shadow) => shadow.never_taken.push(arm.span),
                None if earlier.is_empty() => {}
                None => shadows.push(Shadow { earlier, never_taken: vec![arm.span] }),
            }
            branches.push(arm.branch);
            headings.push(Heading { span: arm.span, names });
        }
        self.warn_of_branches(&headings, &branches, &shadows);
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

    /// No place gets two messages.
    fn warn_of_branches(&mut self, headings: &[Heading], branches: &[Branch<'a>], shadows: &[Shadow]) {
        let unreachable = shadows.iter().map(|shadow| self.unreachable(shadow, headings, branches));
        let names = headings.iter().flat_map(|heading| &self.pattern_names[heading.names.clone()]);
        let mut warnings: Vec<Problem> = Vec::new();
        for warning in unreachable.chain(names.filter_map(|name| self.typo(name))) {
            let errors = self.failures.iter().filter_map(Failure::problem);
            if warnings.iter().chain(errors).all(|other| other.span != warning.span) {
                warnings.push(warning);
            }
        }
        self.warnings.append(&mut warnings);
    }

    /// The warning stands at the name that is to blame, if there is one.
    fn unreachable(&self, shadow: &Shadow, headings: &[Heading], branches: &[Branch<'a>]) -> Problem {
        let names_of = |&place: &usize| &self.pattern_names[headings[place].names.clone()];
        let names: Vec<_> = shadow.earlier.iter().flat_map(names_of).copied().collect();
        let never_taken = |problem: Problem, &span: &Span| problem.related(span, "never taken");
        let is_plausible = |suspicion: &Suspicion<'s>| {
            suspicion.is_spelt_alike()
                || branches.iter().all(|branch| self.head_constant(branch) != Some(suspicion.constant))
        };
        if let Some(suspicion) = self.suspicions(&names).into_iter().find(is_plausible) {
            let message = format!("{}, and a later branch is never taken", self.is_a_variable(suspicion));
            let problem = Problem::warning(Code::Unreachable, suspicion.name.span, message);
            return shadow.never_taken.iter().fold(problem, never_taken).mend(self.respelling(suspicion));
        }
        let label =
            if shadow.earlier.len() == 1 { "this takes all its values" } else { "this takes some of its values" };
        let problem = Problem::warning(Code::Unreachable, shadow.never_taken[0], "this branch is never taken");
        let problem =
            shadow.earlier.iter().fold(problem, |problem, &place| problem.related(headings[place].span, label));
        let help = match names[..] {
            [only] if let Some(help) = self.why_it_takes_all(only) => help,
            _ => "branches are tried in order: remove it, or move it up".to_owned(),
        };
        shadow.never_taken[1..].iter().fold(problem, never_taken).help(help)
    }

    fn head_constant(&self, branch: &Branch<'a>) -> Option<Global> {
        match *branch.patterns {
            [Pattern::Constructor(id, _)] => Some(id),
            [Pattern::Object(Object::Term(term))]
                if let TermKind::Root(head, _) = self.store.view(term).kind
                    && let Base::Constant(id) = head.base =>
            {
                Some(id)
            }
            _ => None,
        }
    }
}
