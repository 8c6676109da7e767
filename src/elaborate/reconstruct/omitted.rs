//! Cases that the author left out because a hypothesis in scope refutes them. Their branches are written here, as
//! `impossible` on all the program variables.

use super::Reconstruction;
use super::coverage::{Domain, copy_of};
use super::expression::at;
use super::steps::ordered_steps;
use crate::kernel::*;
use crate::source::Span;
use crate::unknowns::{CopyOut, walk_patterns};

/// Coverage shows only so many missing cases at a time.
const MAX_ROUNDS: usize = 32;

impl<'a> Reconstruction<'a, '_> {
    /// Whether the kernel found, in an earlier reconstruction of this body, that the match at `span` leaves a gap.
    pub(super) fn has_gap(&self, span: Span) -> bool {
        self.incomplete_matches.contains(&span)
    }

    pub(super) fn with_refuted_cases(
        &mut self,
        span: Span,
        domain: Domain<'a>,
        mut branches: &'a [Branch<'a>],
    ) -> &'a [Branch<'a>] {
        if !self.has_gap(span) {
            return branches;
        }
        let terms = self.store.terms;
        let is_settled = |&level: &usize| !self.has_unknown(|walk| walk.comp_type(self.values[level].1));
        let levels: Vec<usize> = (0..self.values.len()).filter(is_settled).collect();
        let hypotheses = Domain::tuples_of(terms, terms.map(&levels, |level| self.values[level].1));
        let scrutinee = at(span, ExprKind::Tuple(terms.map(&levels, |level| at(span, ExprKind::Variable(level)))));
        let body = at(span, ExprKind::Case { scrutinee: terms.alloc(scrutinee), branches: &[], negated: false });
        for _ in 0..MAX_ROUNDS {
            let mut cases = self.missing_cases(domain, branches, body);
            cases.retain(|case| {
                self.scope_after(case.steps, hypotheses.ty)
                    .is_some_and(|mut store| hypotheses.is_covered(&mut store, &[], &mut ()))
            });
            branches = terms.slice(&[branches, &cases].concat());
            if cases.len() < MAX_MISSING as usize {
                break;
            }
        }
        branches
    }

    /// A branch with this body for each missing case.
    fn missing_cases(&mut self, domain: Domain<'a>, branches: &[Branch<'a>], body: Expr<'a>) -> Vec<Branch<'a>> {
        let Some(mut store) = self.scope_after(&[], domain.ty) else { return Vec::new() };
        let first = store.next_id();
        let mut gaps =
            Gaps { out: self.store.terms, first, next: first, assigned: store.assigned().len(), cases: Vec::new() };
        domain.is_covered(&mut store, branches, &mut gaps);
        for &step in gaps.cases.iter().flat_map(|case| case.steps) {
            if let Step::Declare(_, name, ty) = step {
                self.store.declare(name, ty);
            }
        }
        gaps.cases.into_iter().map(|case| Branch { body, ..case }).collect()
    }
}

/// Turns each gap into the steps and patterns of a branch.
struct Gaps<'o> {
    out: Terms<'o>,
    /// The first variable that splitting made.
    first: MetaId,
    /// The number that the next variable of a branch gets.
    next: MetaId,
    /// How many variables had a value before the splitting.
    assigned: usize,
    cases: Vec<Branch<'o>>,
}

impl Observer for Gaps<'_> {
    fn uncovered<'a>(&mut self, observed: &Store<'a>, gap: Gap<'a>) {
        // Without its stuck equations, such a case is no well-typed pattern.
        if !observed.postponed.is_empty() {
            return;
        }
        let mut store = copy_of(observed, observed.terms);
        let mut refined = observed.assigned()[self.assigned..].to_vec();
        refined.retain(|&id| id < self.first);
        let steps = ordered_steps(&mut store, self.first, &refined, |walk| walk_patterns(walk, gap.patterns));
        for &id in &refined {
            store.slot_mut(id).value = None;
        }
        let case = Branch { steps, patterns: gap.patterns, body: Expr { kind: ExprKind::Hole, origin: gap.origin } };
        self.cases
            .extend(CopyOut::new(&store, self.out).keeping_variables().numbering_from(self.next).branches(&[case]));
        self.next.0 += steps.iter().filter(|step| matches!(step, Step::Declare(..))).count() as u32;
    }

    fn recursive_call<'a>(&mut self, _: &Store<'a>, _: Site<'a, '_>) {}

    fn foreign_context<'a>(&mut self, _: &Store<'a>, _: Origin, _: Context<'a>, _: Global) {}
}
