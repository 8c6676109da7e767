//! Typing of programs, without coverage and termination.

use super::typing::require;
use super::*;

type Locals<'a> = Vec<ProgramType<'a>>;

impl<'a> Reference<'a> {
    /// `· ⊢ body ⇐ ty`, for a well-formed type.
    pub fn is_well_typed(&mut self, body: &Expr<'a>, ty: CompType<'a>) -> bool {
        self.check(&mut Vec::new(), body, unscoped(ty)).is_some()
    }

    /// Runs `work`, and forgets what it declared and refined.
    fn apart<T>(&mut self, locals: &Locals<'a>, work: impl FnOnce(&mut Self, &mut Locals<'a>) -> T) -> T {
        let metas = self.metas.clone();
        let result = work(self, &mut locals.clone());
        self.metas = metas;
        result
    }

    fn check_comp_type(&mut self, Scoped(ty, scope): ProgramType<'a>) -> Option<()> {
        match *ty {
            CompKind::Box(ty) => self.check_meta_type(Scoped(ty, scope)),
            CompKind::Arrow(domain, codomain) => {
                [domain, codomain].into_iter().try_for_each(|part| self.check_comp_type(Scoped(part, scope)))
            }
            CompKind::Product(factors) => {
                factors.iter().try_for_each(|&part| self.check_comp_type(Scoped(part, scope)))
            }
            CompKind::Pi(binder, body) => self.apart(&Vec::new(), |this, _| {
                this.check_meta_type(Scoped(binder.ty, scope))?;
                let variable = this.declare_meta(Scoped(binder.ty, scope));
                this.check_comp_type(this.instantiate(body, scope, variable))
            }),
            CompKind::Data(family, indices) => {
                let kind = unscoped(self.signature.data_kind(family)?);
                let rest = indices.iter().try_fold(kind, |kind, &index| self.pass(kind, Scoped(index, scope)))?;
                require(matches!(rest.0, CompKind::Sort))
            }
            CompKind::Sort => None,
        }
    }

    /// A `Π` applied to an object.
    fn pass(&self, Scoped(ty, scope): ProgramType<'a>, object: Scoped<'a, Object<'a>>) -> Option<ProgramType<'a>> {
        let CompKind::Pi(binder, body) = *ty else { return None };
        self.check_object(object, Scoped(binder.ty, scope))?;
        Some(self.instantiate(body, scope, object))
    }

    fn check(&mut self, locals: &mut Locals<'a>, expr: &Expr<'a>, expected: ProgramType<'a>) -> Option<()> {
        let Scoped(ty, scope) = expected;
        match (expr.kind, *ty) {
            (ExprKind::Box(object), CompKind::Box(ty)) => self.check_object(unscoped(object), Scoped(ty, scope)),
            (ExprKind::Tuple(items), CompKind::Product(factors)) if items.len() == factors.len() => {
                items.iter().zip(factors).try_for_each(|(item, &ty)| self.check(locals, item, Scoped(ty, scope)))
            }
            (ExprKind::Fn(_, body), CompKind::Arrow(domain, codomain)) => self.apart(locals, |this, locals| {
                locals.push(Scoped(domain, scope));
                this.check(locals, body, Scoped(codomain, scope))
            }),
            (ExprKind::Mlam(id, _, body), CompKind::Pi(binder, rest)) => self.apart(locals, |this, locals| {
                require(id.index() == this.metas.len())?;
                let variable = this.declare_meta(Scoped(binder.ty, scope));
                this.check(locals, body, this.instantiate(rest, scope, variable))
            }),
            (ExprKind::Let(_, value, body), _) => self.apart(locals, |this, locals| {
                let value_type = this.infer(locals, value)?;
                locals.push(value_type);
                this.check(locals, body, expected)
            }),
            (ExprKind::Case { scrutinee, branches, .. }, _) => {
                let matched = self.infer(locals, scrutinee)?;
                self.check_branches(locals, branches, |this, locals, patterns| {
                    let [pattern] = patterns else { return None };
                    this.check_pattern(locals, pattern, matched).map(|()| expected)
                })
            }
            (ExprKind::Fun(clauses @ [_, ..]), _) => {
                self.check_branches(locals, clauses, |this, locals, patterns| this.take(locals, patterns, expected))
            }
            _ => {
                let found = self.infer(locals, expr)?;
                require(self.same_comp_types(found, expected))
            }
        }
    }

    fn infer(&mut self, locals: &mut Locals<'a>, expr: &Expr<'a>) -> Option<ProgramType<'a>> {
        match expr.kind {
            ExprKind::Variable(level) => locals.get(level).copied(),
            ExprKind::Global(id) => self.signature.value_type(id).map(unscoped),
            ExprKind::Annotated(inner, ty) => {
                self.check_comp_type(unscoped(ty))?;
                self.check(locals, inner, unscoped(ty)).map(|()| unscoped(ty))
            }
            ExprKind::Apply(function, arguments) => {
                let ty = self.infer(locals, function)?;
                arguments.iter().try_fold(ty, |ty, argument| match (*ty.0, argument.kind) {
                    (CompKind::Arrow(domain, rest), _) => {
                        self.check(locals, argument, Scoped(domain, ty.1)).map(|()| Scoped(rest, ty.1))
                    }
                    (_, ExprKind::Box(object)) => self.pass(ty, unscoped(object)),
                    _ => None,
                })
            }
            ExprKind::Tuple(items) => {
                let factors: Option<Vec<_>> = items.iter().map(|item| self.infer(locals, item)).collect();
                let terms = Terms::new(self.arena);
                Some(unscoped(terms.comp(CompKind::Product(terms.map(&factors?, |factor| spell_out(terms, factor))))))
            }
            _ => None,
        }
    }

    /// `enter` checks the patterns of a branch, and gives the type of its body.
    fn check_branches(
        &mut self,
        locals: &Locals<'a>,
        branches: &[Branch<'a>],
        enter: impl Fn(&mut Self, &mut Locals<'a>, &[Pattern<'a>]) -> Option<ProgramType<'a>>,
    ) -> Option<()> {
        branches.iter().try_for_each(|branch| {
            self.apart(locals, |this, locals| {
                branch.steps.iter().try_for_each(|&step| this.check_step(step))?;
                let ty = enter(this, locals, branch.patterns)?;
                this.check(locals, &branch.body, ty)
            })
        })
    }

    fn check_step(&mut self, step: Step<'a>) -> Option<()> {
        match step {
            Step::Declare(id, _, ty) => {
                require(id.index() == self.metas.len())?;
                self.check_meta_type(unscoped(ty))?;
                self.declare_meta(unscoped(ty));
            }
            Step::Define(id, value) => {
                let &(ty, None) = self.metas.get(id.index())? else { return None };
                self.check_object(unscoped(value), ty)?;
                self.outcast.set(Some(id));
                let is_acyclic = self.same_objects(unscoped(value), unscoped(value), ty);
                self.outcast.set(None);
                require(is_acyclic)?;
                self.metas[id.index()].1 = Some(value);
            }
        }
        Some(())
    }

    fn check_pattern(&mut self, locals: &mut Locals<'a>, pattern: &Pattern<'a>, ty: ProgramType<'a>) -> Option<()> {
        match (*pattern, *ty.0) {
            (Pattern::Variable(_), _) => {
                locals.push(ty);
                Some(())
            }
            (Pattern::Object(object), CompKind::Box(boxed)) => self.check_object(unscoped(object), Scoped(boxed, ty.1)),
            (Pattern::Tuple(items), CompKind::Product(factors)) if items.len() == factors.len() => items
                .iter()
                .zip(factors)
                .try_for_each(|(item, &part)| self.check_pattern(locals, item, Scoped(part, ty.1))),
            (Pattern::Constructor(id, arguments), CompKind::Data(..)) => {
                let &Declaration::Constructor(declared) = self.signature.get(id) else { return None };
                let built = self.take(locals, arguments, unscoped(declared))?;
                require(self.same_comp_types(built, ty))
            }
            _ => None,
        }
    }

    /// What is left of a type after patterns as its arguments and observations.
    fn take(
        &mut self,
        locals: &mut Locals<'a>,
        patterns: &[Pattern<'a>],
        ty: ProgramType<'a>,
    ) -> Option<ProgramType<'a>> {
        patterns.iter().try_fold(ty, |ty, pattern| match (*pattern, *ty.0) {
            (Pattern::Observe(id, implicit), _) => {
                let &Declaration::Observation(declared) = self.signature.get(id) else { return None };
                let Scoped(rest, scope) = self.take(locals, implicit, unscoped(declared))?;
                let CompKind::Arrow(observed, result) = *rest else { return None };
                self.same_comp_types(Scoped(observed, scope), ty).then_some(Scoped(result, scope))
            }
            (_, CompKind::Arrow(domain, rest)) => {
                self.check_pattern(locals, pattern, Scoped(domain, ty.1)).map(|()| Scoped(rest, ty.1))
            }
            (Pattern::Object(object), _) => self.pass(ty, unscoped(object)),
            _ => None,
        })
    }
}

/// The factors of an inferred tuple have different scopes, so here alone the kernel's instantiation is borrowed.
fn spell_out<'a>(terms: Terms<'a>, Scoped(ty, scope): ProgramType<'a>) -> CompType<'a> {
    let objects: Vec<_> = scope.0.iter().map(|object| object.0).collect();
    terms.for_bound(&objects).comp_type(ty)
}
