//! Branches: what a pattern teaches about the variables in scope, as steps that the kernel can check.

use rustc_hash::FxHashSet;

use super::equate::Claim;
use super::expression::at;
use super::free::{FreeVariables, Place};
use super::pattern::bound_twice;
use super::{Reconstruction, Variable};
use crate::elaborate::failure::{Elaborated, ill_typed, span_of};
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::tree::{self, Name};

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
    pub fn take(&mut self, span: Span, pattern: Pattern<'a>, ty: CompType<'a>, value: Option<Object<'a>>) {
        if let (Pattern::Object(object), CompKind::Box(ty), Some(value)) = (pattern, *ty, value) {
            self.equations.push((span, Claim::Objects(ty, value, object)));
        }
        self.patterns.push(pattern);
    }
}

impl<'a, 's> Reconstruction<'a, 's> {
    /// Infers what is matched, and returns its object if it is literally a box. Unless the match `binds_only`, its
    /// type must be known.
    pub(super) fn scrutinee(
        &mut self,
        written: &'s tree::Expr<'s>,
        binds_only: bool,
    ) -> Elaborated<(Expr<'a>, CompType<'a>, Option<Object<'a>>)> {
        let (expr, ty) = self.infer(written)?;
        self.retry()?;
        let value = match expr.kind {
            ExprKind::Annotated(&Expr { kind: ExprKind::Box(object), .. }, _) => Some(object),
            _ => None,
        };
        let roots = |walk: &mut Walk<'a, '_>| {
            walk.comp_type(ty);
            value.into_iter().for_each(|object| walk.object(object));
        };
        if !binds_only && self.has_unknown(roots) && self.guess().map(|()| self.has_unknown(roots))? {
            if self.holes.is_empty() {
                self.settle()?;
                let found = self.show(|printer| printer.comp_type(ty));
                let problem = ill_typed(written.span, "cannot infer all the implicit arguments of what is matched");
                return Err(problem.note(format!("its type is {found}")).into());
            }
            for id in self.dependencies(roots) {
                if self.store.slot(id).is_unknown() {
                    self.store.slot_mut(id).role = Role::Variable;
                    self.assumed.push(id);
                }
            }
        }
        Ok((expr, ty, value))
    }

    /// Elaborates each of `written`. One that fails is left out, and its failure kept.
    pub(super) fn each_branch<T>(
        &mut self,
        written: &'s [T],
        mut elaborate: impl FnMut(&mut Self, &'s T) -> Elaborated<Branch<'a>>,
    ) -> &'a [Branch<'a>] {
        let mut branches = Vec::with_capacity(written.len());
        for branch in written {
            match elaborate(self, branch) {
                Ok(branch) => branches.push(branch),
                Err(failure) => self.failures.push(failure),
            }
        }
        self.store.terms.slice(&branches)
    }

    /// Runs `pattern`, solves its equations, and runs `body` on the goal that it returned, under that refinement.
    pub(super) fn branch(
        &mut self,
        span: Span,
        pattern: impl FnOnce(&mut Self, &mut Matched<'a, 's>) -> Elaborated<CompType<'a>>,
        body: impl FnOnce(&mut Self, CompType<'a>) -> Elaborated<Expr<'a>>,
    ) -> Elaborated<Branch<'a>> {
        let outer = (std::mem::take(&mut self.store.postponed), self.metas.len(), self.annotations.len());
        let (first, mut refined) = (self.store.next_id(), Vec::new());
        let branch = self.nested(span, |this| {
            let mut matched = Matched::default();
            this.free = FreeVariables::at(Place::Pattern(this.locals.len()));
            let goal = pattern(this, &mut matched)?;
            this.resume_deferred()?;
            this.retry()?;
            if let Some((name, _)) = matched.values.iter().find(|(name, _)| this.free.find(name.text).is_some()) {
                return Err(bound_twice(*name));
            }
            let names_before = this.facts.is_some().then(|| this.outer_naming());
            let assigned = this.store.assigned().len();
            this.store.mode = Mode::Refine;
            let solved = matched.equations.iter().try_for_each(|&(span, claim)| this.equate(span, claim));
            matched.boxes.iter().for_each(|&ty| _ = this.store.fresh_object("", ty, true));
            let solved = solved.and_then(|()| this.settle());
            this.store.mode = Mode::Infer;
            refined.extend(this.store.assigned()[assigned..].iter().filter(|&&id| id < first));
            solved?;
            let steps = this.steps(first, &refined, &matched.patterns, span)?;
            for (name, id) in std::mem::take(&mut this.free).variables {
                id.into_iter().for_each(|id| this.bind(name, Variable::Meta(id)));
            }
            matched.values.iter().for_each(|&(name, ty)| this.bind_value(name, ty));
            if let Some(names) = names_before {
                let learned = refined.iter().filter_map(|&id| Some((names.get(id)?.to_owned(), id))).collect();
                this.annotate_state(span, goal, false, learned);
            }
            let body = this.scope(|this| body(this, goal));
            this.flush_annotations(outer.2);
            Ok(Branch { steps, patterns: this.store.terms.slice(&matched.patterns), body: body? })
        });
        refined.into_iter().for_each(|id| self.store.slot_mut(id).value = None);
        (self.store.postponed, self.free) = (outer.0, FreeVariables::default());
        self.metas.truncate(outer.1);
        self.annotations.truncate(outer.2);
        branch
    }

    /// Declares the variables from `first` on that the branch needs, and defines the older ones that it refined, each
    /// after all that its type and its value mention.
    fn steps(
        &mut self,
        first: MetaId,
        refined: &[MetaId],
        patterns: &[Pattern<'a>],
        span: Span,
    ) -> Elaborated<&'a [Step<'a>]> {
        let mut named = Few::new();
        for &(name, id) in &self.free.variables {
            let Some(id) = id else { continue };
            named.push(self.store.object_of(id));
            if let Some(variable) = self.as_variable(id).filter(|&variable| variable >= first) {
                self.store.slot_mut(variable).name = name.text;
            }
        }
        // With their values set aside, the refined variables show where they are mentioned.
        let values: Vec<_> =
            refined.iter().filter_map(|&id| Some((id, self.store.slot_mut(id).value.take()?))).collect();
        let mut order = StepOrder {
            store: &self.store,
            first,
            values: &values,
            seen: FxHashSet::with_capacity_and_hasher(56, Default::default()),
            steps: Vec::with_capacity(16),
        };
        refined.iter().for_each(|&id| order.add(id));
        let mut add = |id| order.add(id);
        let mut walk = self.store.walk(&mut add);
        walk.patterns(patterns);
        named.into_iter().for_each(|object| walk.object(object));
        let steps = order.steps;
        values.into_iter().for_each(|(id, value)| self.store.slot_mut(id).value = Some(value));
        let start = self.metas.len();
        for step in &steps {
            if let Step::Declare(id, ..) = *step {
                self.store.slot_mut(id).role = Role::Variable;
                self.metas.push(id);
            }
        }
        self.require_schemas(&self.metas[start..], span)?;
        Ok(self.store.terms.slice(&steps))
    }

    /// The variable without a value that `id` is another name for.
    pub(super) fn as_variable(&self, id: MetaId) -> Option<MetaId> {
        if self.store.slot(id).value.is_none() {
            return Some(id);
        }
        let is_closed = matches!(self.store.view_context(self.store.slot(id).ty.context()), Context::Empty);
        let is_identity = |subst| is_closed || matches!(subst, Subst::Shift(0));
        let meta = match self.store.object_of(id) {
            Object::Context(context) if let Context::Variable(meta) = self.store.view_context(context) => meta,
            Object::Term(term)
                if let TermKind::Root(Head { base: Base::Meta(meta, subst), field: 0 }, []) =
                    self.store.view(term).kind
                    && (matches!(subst, Subst::Empty) && is_closed || matches!(subst, Subst::Shift(0))) =>
            {
                meta
            }
            Object::Subst(subst)
                if let Subst::Variable(&SubstClosure { meta, skip: 0, subst, .. }) = self.store.view_subst(subst)
                    && is_identity(subst) =>
            {
                meta
            }
            _ => return None,
        };
        if let Meta::Free(id) = meta { Some(id) } else { None }
    }

    /// Runs `work`, at whose end no equation may be left.
    pub(super) fn scope(&mut self, work: impl FnOnce(&mut Self) -> Elaborated<Expr<'a>>) -> Elaborated<Expr<'a>> {
        let holes = self.holes.len();
        self.inner_scope(|this| {
            let expr = work(this)?;
            match this.settle() {
                // What a hole leaves undecided cannot be checked until it is filled.
                Err(_) if this.holes.len() > holes && !this.store.postponed.is_empty() => {
                    this.store.postponed.clear();
                    Ok(Expr { kind: ExprKind::Hole, ..expr })
                }
                settled => settled.map(|()| expr),
            }
        })
    }

    /// Runs `work` under new meta-variables. If it has a hole, the unknowns that it leaves are assumed.
    pub(super) fn inner_scope(&mut self, work: impl FnOnce(&mut Self) -> Elaborated<Expr<'a>>) -> Elaborated<Expr<'a>> {
        let (first, holes, annotations) = (self.store.next_id(), self.holes.len(), self.annotations.len());
        let expr = work(self).and_then(|expr| self.retry().map(|()| expr));
        self.flush_annotations(annotations);
        let expr = expr?;
        if self.holes.len() == holes && self.assumed.iter().all(|&id| id < first) {
            return Ok(expr);
        }
        let is_open = |id: MetaId| id >= first && (self.store.slot(id).is_unknown() || self.assumed.contains(&id));
        let mut open = self.dependencies(|walk| walk_expr(walk, &expr));
        open.retain(|&id| is_open(id));
        self.assumed.retain(|&id| id < first);
        self.require_schemas(&open, span_of(expr.origin))?;
        let terms = self.store.terms;
        let steps = terms.map(&open, |id| {
            let slot = self.store.slot_mut(id);
            slot.role = Role::Variable;
            Step::Declare(id, slot.name, slot.ty)
        });
        let origin = self.holes.get(holes).map_or(span_of(expr.origin), |hole| hole.span);
        Ok(if steps.is_empty() { expr } else { at(origin, ExprKind::Assume(steps, terms.alloc(expr))) })
    }
}

struct StepOrder<'a, 'r> {
    store: &'r Store<'a>,
    first: MetaId,
    values: &'r [(MetaId, Object<'a>)],
    seen: FxHashSet<MetaId>,
    steps: Vec<Step<'a>>,
}

impl StepOrder<'_, '_> {
    fn add(&mut self, id: MetaId) {
        if id < self.first && self.values.is_empty() || !self.seen.insert(id) {
            return;
        }
        let (store, slot) = (self.store, self.store.slot(id));
        store.walk(&mut |inner| self.add(inner)).meta_type(slot.ty);
        if id >= self.first {
            self.steps.push(Step::Declare(id, slot.name, slot.ty));
        } else if let Some(&(_, value)) = self.values.iter().find(|(own, _)| *own == id) {
            store.walk(&mut |inner| self.add(inner)).object(value);
            self.steps.push(Step::Define(id, value));
        }
    }
}

fn walk_expr<'a>(walk: &mut Walk<'a, '_>, expr: &Expr<'a>) {
    let mut branches: &[Branch<'a>] = &[];
    let mut parts: Few<&Expr<'a>> = Few::new();
    match expr.kind {
        ExprKind::Variable(_) | ExprKind::Global(_) | ExprKind::Hole => {}
        ExprKind::Box(object) => walk.object(object),
        ExprKind::Apply(head, arguments) => parts.extend([head].into_iter().chain(arguments)),
        ExprKind::Tuple(items) => parts.extend(items),
        ExprKind::Fn(_, body) | ExprKind::Mlam(_, _, body) | ExprKind::Assume(_, body) => parts.push(body),
        ExprKind::Let(_, value, body) => parts.extend([value, body]),
        ExprKind::Fun(own) => branches = own,
        ExprKind::Case { scrutinee, branches: own, .. } => (branches, _) = (own, parts.push(scrutinee)),
        ExprKind::Annotated(inner, ty) => {
            walk.comp_type(ty);
            parts.push(inner);
        }
    }
    parts.extend(branches.iter().map(|branch| &branch.body));
    parts.into_iter().for_each(|part| walk_expr(walk, part));
}
