//! `let`: a plain binding, or a match with one branch.

use super::equate::Claim;
use super::expression::{Application, at};
use super::free::{FreeVariables, Place};
use super::refine::Scrutinee;
use super::{Reconstruction, Variable};
use crate::elaborate::failure::Elaborated;
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::fixity::Applied;
use crate::syntax::tree::{self, Name};
use crate::unknowns::CopyOut;

/// The annotation of a `let` as a type of its own, and the unknowns that its new names stand for.
struct Statement<'a, 's> {
    ty: CompType<'a>,
    names: Vec<(Name<'s>, MetaId)>,
}

impl<'a, 's> Reconstruction<'a, 's> {
    pub(super) fn let_in(
        &mut self,
        span: Span,
        value: &'s tree::Expr<'s>,
        branch: &'s tree::Branch<'s>,
        goal: CompType<'a>,
    ) -> Elaborated<Expr<'a>> {
        if let Some((pattern, annotation)) = branch.claim(value) {
            let branch = self.out.alloc(tree::Branch { pattern: *pattern, ..*branch });
            return self.local_claim(span, (value, annotation), branch, goal);
        }
        match self.plain_variable(branch) {
            Some(name) => {
                let value = self.infer_binding(value)?;
                self.plain_let(span, name, value, branch, goal)
            }
            None => self.case(branch.pattern.span, value, std::slice::from_ref(branch), false, goal),
        }
    }

    fn plain_let(
        &mut self,
        span: Span,
        name: Name<'s>,
        (value, ty): (Expr<'a>, CompType<'a>),
        branch: &'s tree::Branch<'s>,
        goal: CompType<'a>,
    ) -> Elaborated<Expr<'a>> {
        let terms = self.store.terms;
        self.bind_value(name, ty);
        self.annotate_state(branch.arrow, goal, false, &[]);
        let body = self.check(&branch.body, goal)?;
        Ok(at(span, ExprKind::Let(name.text, terms.alloc(value), terms.alloc(body))))
    }

    /// `let p : T = e in …`, where `e` can only be checked: it is checked against `T`, and then matched against `p`.
    fn local_claim(
        &mut self,
        span: Span,
        (value, annotation): (&'s tree::Expr<'s>, &'s tree::Type<'s>),
        branch: &'s tree::Branch<'s>,
        goal: CompType<'a>,
    ) -> Elaborated<Expr<'a>> {
        let Statement { ty, names } = self.statement(annotation)?;
        let checked = self.check(value, ty)?;
        let expr = at(value.span, ExprKind::Annotated(self.store.terms.alloc(checked), ty));
        for (name, id) in names {
            self.bind(name, Variable::Meta(id));
        }
        if let Some(name) = self.plain_variable(branch) {
            return self.plain_let(span, name, (expr, ty), branch, goal);
        }
        let scrutinee = Scrutinee::new(expr, ty);
        self.require_known(&scrutinee, annotation.span)?;
        self.branches_on(branch.pattern.span, scrutinee, std::slice::from_ref(branch), false, goal)
    }

    /// Unlike a pattern, a statement sees the variables in scope.
    fn statement(&mut self, annotation: &'s tree::Type<'s>) -> Elaborated<Statement<'a, 's>> {
        let metas = self.metas.len();
        self.free = FreeVariables::at(Place::Claim);
        let ty = self.comp_type(annotation).and_then(|ty| self.resume_deferred().map(|()| ty));
        self.metas.truncate(metas);
        let variables = std::mem::take(&mut self.free).variables;
        let (ty, names) = (ty?, Vec::from_iter(variables.into_iter().filter_map(|(name, id)| Some((name, id?)))));
        for &(name, id) in &names {
            self.tentatively(|this| this.take_for_implicit_namesake(name, id));
        }
        Ok(Statement { ty, names })
    }

    /// A new name that is spelt like an implicit argument can hardly mean anything else.
    fn take_for_implicit_namesake(&mut self, name: Name<'s>, id: MetaId) -> Elaborated {
        let Some(&namesake) = self.metas.iter().rfind(|&&other| self.store.slot(other).name == name.text) else {
            return Ok(());
        };
        let (expected, found) = (self.store.slot(namesake).ty, self.store.slot(id).ty);
        if !matches!(expected, MetaType::Context(_)) {
            self.equate(name.span, Claim::MetaTypes(expected, found))?;
        }
        self.equate(name.span, Claim::Objects(expected, self.store.object_of(namesake), self.store.object_of(id)))
    }

    /// Lets the annotation of a pattern say what the scrutinee leaves open, if it can.
    pub(super) fn learn_from_annotation(&mut self, pattern: &'s tree::Pattern<'s>, ty: CompType<'a>) {
        if let Some((_, annotation)) = pattern.annotated() {
            self.tentatively(|this| {
                let stated = this.statement(annotation)?.ty;
                this.equate(annotation.span, Claim::CompTypes(stated, ty))?;
                this.retry()
            });
        }
    }

    /// The right side of a plain `let`. It keeps the implicit binders that its type starts with.
    pub(super) fn infer_binding(&mut self, expr: &'a tree::Expr<'s>) -> Elaborated<(Expr<'a>, CompType<'a>)> {
        let written = self.flatten(Applied::of(expr))?;
        let application = self.application(written)?;
        let open = if written.arguments.is_empty() { self.open_in_result(&application) } else { Vec::new() };
        let (value, ty) = application.finish(self.store.terms, written.span);
        Ok(if open.is_empty() { (value, ty) } else { self.abstract_implicitly(&open, value, ty, written.span) })
    }

    /// The implicit arguments of an observation that only its result mentions. They are binders of that result.
    fn open_in_result(&self, application: &Application<'a>) -> Vec<MetaId> {
        let Some(observed) = application.observed else { return Vec::new() };
        let fixed = self.dependencies(|walk| walk.comp_type(observed));
        let mut open = self.dependencies(|walk| walk.comp_type(application.telescope.rest()));
        open.retain(|id| self.store.slot(*id).is_unknown() && !fixed.contains(id));
        open
    }

    fn abstract_implicitly(
        &mut self,
        variables: &[MetaId],
        mut value: Expr<'a>,
        mut ty: CompType<'a>,
        span: Span,
    ) -> (Expr<'a>, CompType<'a>) {
        let terms = self.store.terms;
        for &id in variables.iter().rev() {
            self.store.slot_mut(id).role = Role::Variable;
            value = at(span, ExprKind::Mlam(id, self.store.slot(id).name, terms.alloc(value)));
            ty = CopyOut::new(&self.store, terms).keeping_variables().bind_pi(id, true, |copier| copier.comp_type(ty));
        }
        (at(span, ExprKind::Annotated(terms.alloc(value), ty)), ty)
    }
}
