//! `case`, and the branches that one written branch may stand for.

use super::Reconstruction;
use super::branches::Arm;
use super::expression::at;
use super::refine::{Matched, Scrutinee};
use crate::elaborate::failure::Elaborated;
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::tree::{self, PatternKind};

impl<'a, 's> Reconstruction<'a, 's> {
    pub(super) fn case(
        &mut self,
        span: Span,
        subject: &'s tree::Expr<'s>,
        written: &'s [tree::Branch<'s>],
        negated: bool,
        goal: CompType<'a>,
    ) -> Elaborated<Expr<'a>> {
        let mut scrutinee = self.scrutinee(subject)?;
        if !self.binds_only(written) && self.stays_open(&scrutinee)? {
            if let [only] = written {
                self.learn_from_annotation(&only.pattern, scrutinee.ty);
            }
            self.require_known(&scrutinee, subject.span)?;
        }
        if written.is_empty() {
            scrutinee.expr = self.refutation(scrutinee.expr, scrutinee.ty);
        }
        self.branches_on(span, scrutinee, written, negated, goal)
    }

    /// A tuple of variables refines nothing, so the unknowns of what it matches can wait.
    fn binds_only(&self, written: &[tree::Branch<'s>]) -> bool {
        match written {
            [only] if let PatternKind::Tuple(items) = only.pattern.kind => {
                items.iter().all(|item| self.as_variable_pattern(item).is_some())
            }
            _ => false,
        }
    }

    pub(super) fn branches_on(
        &mut self,
        span: Span,
        scrutinee: Scrutinee<'a>,
        written: &'s [tree::Branch<'s>],
        negated: bool,
        goal: CompType<'a>,
    ) -> Elaborated<Expr<'a>> {
        let terms = self.store.terms;
        let is_incomplete = self.has_gap(span);
        let elaborate =
            |this: &mut Self, branch, element| this.case_branch((&scrutinee, is_incomplete), branch, element, goal);
        let mut ambiguous = Vec::new();
        let mut branches = self.each_branch(scrutinee.domain(terms).ty, written, |this, written| {
            let (branch, elements) = elaborate(this, written, 0)?;
            ambiguous.extend((1..elements).map(|element| (written, element, matched_field(&branch))));
            Ok(Arm { branch, span: written.pattern.span, is_ambiguous: elements > 1 })
        });
        // `#p.k` stands for each element of the schema for which its branch checks, unless the author tells them apart.
        for (branch, element, field) in ambiguous {
            let is_apart = |(written, own): (&tree::Branch<'s>, &Branch<'a>)| {
                matched_field(own) == field && written.prefix.iter().any(|binder| binder.name.text.starts_with('#'))
            };
            if !written.iter().zip(branches).any(is_apart)
                && let Some((copy, _)) = self.tentatively(|this| elaborate(this, branch, element))
            {
                branches = terms.slice(&[branches, &[copy]].concat());
            }
        }
        let (scrutinee, branches) =
            if is_incomplete { self.narrowed(scrutinee, branches) } else { (scrutinee, branches) };
        let branches = self.with_refuted_cases(span, scrutinee.domain(terms), branches);
        Ok(at(span, ExprKind::Case { scrutinee: terms.alloc(scrutinee.expr), branches, negated }))
    }

    /// The branch with its `#p.k` taken for one of the elements that it may belong to, and the number of those.
    fn case_branch(
        &mut self,
        (scrutinee, is_incomplete): (&Scrutinee<'a>, bool),
        written: &'s tree::Branch<'s>,
        element: usize,
        goal: CompType<'a>,
    ) -> Elaborated<(Branch<'a>, usize)> {
        let mut elements = 0;
        let pattern = |this: &mut Self, matched: &mut Matched<'a, 's>| {
            this.free.element = element;
            let pattern = this.branch_pattern(written, scrutinee.ty, matched)?;
            matched.take(written.pattern.span, pattern, scrutinee);
            if is_incomplete {
                this.equate_with_earlier_match(written.pattern.span, scrutinee, pattern, matched);
            }
            if !this.incomplete_matches.is_empty() {
                this.remember_match(scrutinee.expr, pattern, &mut this.values.len());
            }
            elements = this.free.elements;
            Ok(goal)
        };
        let branch = self.branch(written.arrow, pattern, |this, goal| this.check(&written.body, goal))?;
        Ok((branch, elements))
    }
}

/// The projection at the head of a branch's box pattern.
fn matched_field(branch: &Branch<'_>) -> Option<u32> {
    match branch.patterns {
        [Pattern::Object(Object::Term(TermNode { kind: TermKind::Root(head, _), .. }))] => Some(head.field),
        _ => None,
    }
}
