//! Branches: what a pattern teaches about the variables in scope.

use super::coverage::Domain;
use super::equate::Claim;
use super::explain::UNDETERMINED;
use super::free::{FreeVariables, Place};
use super::{Reconstruction, Variable};
use crate::diagnostic::{Code, Problem};
use crate::elaborate::failure::{Elaborated, Failure, ill_typed, unresolved};
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::tree::{self, Name};
use crate::unknowns::LIKELY_RELEVANT;

/// What is matched.
#[derive(Clone, Copy)]
pub(super) struct Scrutinee<'a> {
    pub expr: Expr<'a>,
    pub ty: CompType<'a>,
    /// Its object, if it is literally a box.
    pub value: Option<Object<'a>>,
}

impl<'a> Scrutinee<'a> {
    pub fn new(expr: Expr<'a>, ty: CompType<'a>) -> Self {
        let value = match expr.kind {
            ExprKind::Annotated(&Expr { kind: ExprKind::Box(object), .. }, _) => Some(object),
            _ => None,
        };
        Scrutinee { expr, ty, value }
    }

    /// What a match on it has to cover.
    pub fn domain(&self, terms: Terms<'a>) -> Domain<'a> {
        Domain { ty: terms.comp(CompKind::Arrow(self.ty, &CompKind::Sort)), first: self.value }
    }

    fn walk(&self, walk: &mut Walk<'a, '_>) {
        walk.comp_type(self.ty);
        if let Some(object) = self.value {
            walk.object(object);
        }
    }
}

/// What the patterns of a branch gave.
#[derive(Default)]
pub(super) struct Matched<'a, 's> {
    pub patterns: Few<Pattern<'a>>,
    /// To be solved with every variable flexible.
    pub equations: Few<(Span, Claim<'a>)>,
    pub values: Few<(Name<'s>, CompType<'a>)>,
    /// The types of the terms that are matched. Their indices depend only on what such a term can use.
    pub boxes: Few<MetaType<'a>>,
}

impl<'a> Matched<'a, '_> {
    /// The pattern of a `case`. A scrutinee that is literally a box is refined to it.
    pub fn take(&mut self, span: Span, pattern: Pattern<'a>, scrutinee: &Scrutinee<'a>) {
        if let (Pattern::Object(object), CompKind::Box(ty), Some(value)) = (pattern, *scrutinee.ty, scrutinee.value) {
            self.equations.push((span, Claim::Objects(ty, value, object)));
        }
        self.patterns.push(pattern);
    }
}

/// The state around a branch, to come back to.
struct Outer<'a> {
    postponed: Vec<Postponed<'a>>,
    metas: usize,
    annotations: usize,
    inferred_contexts: usize,
    matched_values: usize,
    /// The first variable that is the branch's own.
    first: MetaId,
    /// The older variables that the pattern gave a value.
    refined: Vec<MetaId>,
}

impl<'a, 's> Reconstruction<'a, 's> {
    pub(super) fn scrutinee(&mut self, written: &'s tree::Expr<'s>) -> Elaborated<Scrutinee<'a>> {
        let (expr, ty) = self.infer(written)?;
        self.retry()?;
        Ok(Scrutinee::new(expr, ty))
    }

    /// Whether the scrutinee has an unknown that neither a guess nor a schema settles.
    pub(super) fn stays_open(&mut self, scrutinee: &Scrutinee<'a>) -> Elaborated<bool> {
        if !self.has_unknown(|walk| scrutinee.walk(walk)) {
            return Ok(false);
        }
        self.fit_inferred_contexts(0)?;
        self.guess()?;
        Ok(self.has_unknown(|walk| scrutinee.walk(walk)))
    }

    /// A pattern must not solve an unknown. After a hole, those of the scrutinee are assumed.
    pub(super) fn require_known(&mut self, scrutinee: &Scrutinee<'a>, span: Span) -> Elaborated {
        if !self.stays_open(scrutinee)? {
            return Ok(());
        }
        if self.holes.is_empty() {
            self.settle()?;
            let found = self.show(|printer| printer.comp_type(scrutinee.ty));
            let problem = ill_typed(span, "cannot infer all the implicit arguments of what is matched");
            return Err(problem.note(format!("its type is {found}")).help(UNDETERMINED).into());
        }
        for id in self.dependencies(|walk| scrutinee.walk(walk)) {
            if self.store.slot(id).is_unknown() {
                self.store.slot_mut(id).role = Role::Variable;
                self.assumed.push(id);
            }
        }
        Ok(())
    }

    /// Runs `pattern`, solves its equations, and runs `body` on the goal that it returned, under that refinement.
    pub(super) fn branch(
        &mut self,
        span: Span,
        pattern: impl FnOnce(&mut Self, &mut Matched<'a, 's>) -> Elaborated<CompType<'a>>,
        body: impl FnOnce(&mut Self, CompType<'a>) -> Elaborated<Expr<'a>>,
    ) -> Elaborated<Branch<'a>> {
        let mut outer = self.enter_branch();
        let branch = self.nested(span, |this| {
            let mut matched = Matched::default();
            let goal = pattern(this, &mut matched)?;
            this.conclude_pattern(&matched)?;
            this.refine(&matched, &mut outer)?;
            let steps = this.steps(outer.first, &outer.refined, &matched.patterns, span)?;
            this.bind_pattern_variables(&matched);
            this.annotate_state(span, goal, false, &outer.refined);
            let body = this.scope(|this| body(this, goal));
            this.flush_annotations(outer.annotations);
            Ok(Branch { steps, patterns: this.store.terms.slice(&matched.patterns), body: body? })
        });
        self.leave_branch(outer);
        branch
    }

    /// Starts a pattern, which sees neither the names nor the postponed equations around it.
    fn enter_branch(&mut self) -> Outer<'a> {
        self.free = FreeVariables::at(Place::Pattern(self.locals.len()));
        Outer {
            postponed: std::mem::take(&mut self.store.postponed),
            metas: self.metas.len(),
            annotations: self.annotations.len(),
            inferred_contexts: self.inferred_contexts.len(),
            matched_values: self.matched_values.len(),
            first: self.store.next_id(),
            refined: Vec::new(),
        }
    }

    fn leave_branch(&mut self, outer: Outer<'a>) {
        for id in outer.refined {
            self.store.slot_mut(id).value = None;
        }
        self.store.postponed = outer.postponed;
        self.free = FreeVariables::default();
        self.metas.truncate(outer.metas);
        self.annotations.truncate(outer.annotations);
        self.inferred_contexts.truncate(outer.inferred_contexts);
        self.matched_values.truncate(outer.matched_values);
    }

    fn conclude_pattern(&mut self, matched: &Matched<'a, 's>) -> Elaborated {
        self.resume_deferred()?;
        self.retry()?;
        self.note_pattern_names(matched);
        match matched.values.iter().find(|(name, _)| self.free.find(name.text).is_some()) {
            Some(&(name, _)) => Err(bound_twice(name)),
            None => Ok(()),
        }
    }

    /// Solves the pattern's equations with every variable flexible, and notes which older variables got a value.
    fn refine(&mut self, matched: &Matched<'a, 's>, outer: &mut Outer<'a>) -> Elaborated {
        let assigned = self.store.assigned().len();
        self.store.mode = Mode::Refine;
        let solved = self.solve_match(matched);
        self.store.mode = Mode::Infer;
        outer.refined.extend(self.store.assigned()[assigned..].iter().filter(|&&id| id < outer.first));
        solved
    }

    fn solve_match(&mut self, matched: &Matched<'a, 's>) -> Elaborated {
        for &(span, claim) in &matched.equations {
            self.equate(span, claim)?;
        }
        for &ty in &matched.boxes {
            self.strengthen_indices(ty);
        }
        self.settle()
    }

    /// Making a most general term of a type prunes its indices to what such a term can use.
    pub(super) fn strengthen_indices(&mut self, ty: MetaType<'a>) {
        self.store.fresh_object("", ty, LIKELY_RELEVANT);
    }

    fn bind_pattern_variables(&mut self, matched: &Matched<'a, 's>) {
        for (name, id) in std::mem::take(&mut self.free).variables {
            if let Some(id) = id {
                self.bind(name, Variable::Meta(id));
            }
        }
        for &(name, ty) in &matched.values {
            self.bind_value(name, ty);
        }
    }
}

pub(super) fn bound_twice(name: Name<'_>) -> Failure {
    unresolved(Problem::error(Code::Scope, name.span, format!("`{}` is bound twice in this pattern", name.text)))
}
