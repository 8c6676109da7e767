//! Typing of matches: their steps, patterns and copatterns.

use super::program::{Body, MatchKind, Standpoint};
use super::{ErrorKind, Gap, Judged, require};
use crate::kernel::admit::Claim;
use crate::kernel::signature::Declaration;
use crate::kernel::term::*;
use crate::kernel::totality::{Coverage, Size};

impl<'a> Body<'a, '_> {
    pub fn check_case(&mut self, case: &Expr<'a>, ty: CompType<'a>, standpoint: Standpoint) -> Judged {
        let Expr { kind: ExprKind::Case { scrutinee, branches, negated }, origin } = *case else {
            return Err(ErrorKind::IllFormed("a match has branches"));
        };
        let (scrutinee_type, size) = self.infer(scrutinee, Standpoint::Inspected)?;
        for branch in branches {
            self.origin = origin;
            self.scoped(|this| {
                this.check_steps(branch.steps)?;
                let [pattern] = branch.patterns else { return Err(ErrorKind::IllFormed("one pattern")) };
                let shape = this.check_pattern(pattern, scrutinee_type)?;
                this.sizes.learn(&mut this.locals, size, shape);
                this.check(&branch.body, ty, standpoint).map(drop)
            })?;
        }
        let value = match scrutinee.kind {
            // For `impossible` the type says more than the value: the value's variables are in scope anyway.
            ExprKind::Annotated(&Expr { kind: ExprKind::Box(object), .. }, _) if !branches.is_empty() => Some(object),
            _ => None,
        };
        let ty = self.judge.store.terms.comp(CompKind::Arrow(scrutinee_type, ty));
        let whole = Gap { origin, is_case: true, patterns: &[], ty, splits_type: false };
        let fault = match self.covers(whole, branches, value)? {
            Some(covers) if negated => MatchKind::Negated { covers },
            None | Some(true) => return Ok(()),
            Some(false) if branches.is_empty() => MatchKind::Possible,
            Some(false) => MatchKind::Uncovered,
        };
        self.report.faulty_matches.push((origin, fault));
        Ok(())
    }

    pub fn check_fun(
        &mut self,
        origin: Origin,
        clauses: &[Branch<'a>],
        ty: CompType<'a>,
        standpoint: Standpoint,
    ) -> Judged {
        require(!clauses.is_empty(), "a `fun` has a clause")?;
        for clause in clauses {
            self.origin = origin;
            self.scoped(|this| this.check_clause(clause, ty, standpoint))?;
        }
        let whole = Gap { origin, is_case: false, patterns: &[], ty, splits_type: false };
        if self.covers(whole, clauses, None)? == Some(false) {
            self.report.faulty_matches.push((origin, MatchKind::Uncovered));
        }
        Ok(())
    }

    /// Enters a branch. Each step is checked under those before it, so no definition can justify its own type.
    pub fn check_steps(&mut self, steps: &[Step<'a>]) -> Judged {
        steps.iter().try_for_each(|&step| self.check_step(step)).map_err(|kind| match kind {
            ErrorKind::IllFormed(_) => ErrorKind::Refinement,
            kind => kind,
        })
    }

    fn check_step(&mut self, step: Step<'a>) -> Judged {
        match step {
            Step::Declare(id, name, ty) => {
                self.judge.check_meta_type(ty)?;
                self.declare(id, name, ty)
            }
            Step::Define(id, value) => {
                let slot = self.judge.store.find(Meta::Free(id)).filter(|slot| slot.value.is_none());
                let ty = slot.ok_or(ErrorKind::IllFormed("a refined variable is in scope and has no value"))?.ty;
                self.judge.check_object(value, ty)?;
                require(!self.judge.store.occurs(id, value), "a refinement is not circular")?;
                self.judge.store.assign(id, value);
                Ok(())
            }
        }
    }

    /// `Δ ⊢ p ⇐ T`. Binds the pattern's program variables, and returns its shape.
    fn check_pattern(&mut self, pattern: &Pattern<'a>, ty: CompType<'a>) -> Judged<Size<'a>> {
        let (terms, signature) = (self.judge.store.terms, self.judge.store.signature);
        match (*pattern, *ty) {
            (Pattern::Variable(name), _) => Ok(self.bind(name, ty)),
            (Pattern::Object(object), CompKind::Box(boxed)) => {
                self.judge.check_object(object, boxed)?;
                Ok(Size::Object(object, ty))
            }
            (Pattern::Tuple(items), CompKind::Product(factors)) if items.len() == factors.len() => {
                let shapes: Judged<Few<_>> =
                    items.iter().zip(factors).map(|(p, ty)| self.check_pattern(p, ty)).collect();
                Ok(Size::Built(None, terms.slice(&shapes?)))
            }
            (Pattern::Constructor(id, arguments), CompKind::Data(..)) => {
                let &Declaration::Constructor(declared) = signature.get(id) else {
                    return Err(ErrorKind::IllFormed("a pattern has a constructor"));
                };
                self.judge.uses.insert(id);
                let mut telescope = Telescope::new(terms, declared);
                let shapes =
                    terms.try_map(arguments, |argument| Ok(self.take_pattern(&argument, &mut telescope)?.0))?;
                self.convert(telescope.rest(), ty, "a pattern has the type of its scrutinee")?;
                Ok(Size::Built(Some(id), shapes))
            }
            _ => Err(ErrorKind::IllFormed("a pattern fits the form of its type")),
        }
    }

    /// Checks a pattern as the next argument.
    fn take_pattern(
        &mut self,
        pattern: &Pattern<'a>,
        telescope: &mut Telescope<'a>,
    ) -> Judged<(Size<'a>, CompType<'a>)> {
        let ty = match (telescope.peek(), *pattern) {
            (Some(Parameter::Value(domain)), _) => {
                telescope.take_value();
                domain
            }
            (Some(Parameter::Object(binder)), Pattern::Object(object)) => {
                telescope.take_object(object);
                self.judge.store.terms.comp(CompKind::Box(binder.ty))
            }
            _ => return Err(ErrorKind::IllFormed("only a function takes an argument")),
        };
        Ok((self.check_pattern(pattern, ty)?, ty))
    }

    fn check_clause(&mut self, branch: &Branch<'a>, ty: CompType<'a>, mut standpoint: Standpoint) -> Judged {
        let (terms, signature) = (self.judge.store.terms, self.judge.store.signature);
        self.check_steps(branch.steps)?;
        let mut telescope = Telescope::new(terms, ty);
        for pattern in branch.patterns {
            let &Pattern::Observe(id, implicit) = pattern else {
                let (shape, ty) = self.take_pattern(pattern, &mut telescope)?;
                self.take_parameter(standpoint, shape, ty);
                continue;
            };
            let &Declaration::Observation(declared) = signature.get(id) else {
                return Err(ErrorKind::IllFormed("a copattern has an observation"));
            };
            self.judge.uses.insert(id);
            let observed = telescope.rest();
            telescope = Telescope::new(terms, declared);
            for argument in implicit {
                require(matches!(telescope.shape(), CompKind::Pi(..)), "an observation takes meta-objects")?;
                self.take_pattern(argument, &mut telescope)?;
            }
            let Some(Parameter::Value(expected)) = telescope.peek() else {
                return Err(ErrorKind::IllFormed("an observation has all its arguments"));
            };
            self.convert(observed, expected, "an observation fits what it observes")?;
            telescope.take_value();
            if standpoint != Standpoint::Inspected {
                standpoint = Standpoint::Guarded;
            }
        }
        self.check(&branch.body, telescope.rest(), standpoint).map(drop)
    }

    /// Whether `branches` leave no gap: on all arguments, or on the given one. `None` if nothing asks for that.
    fn covers(&mut self, whole: Gap<'a>, branches: &[Branch<'a>], value: Option<Object<'a>>) -> Judged<Option<bool>> {
        self.origin = whole.origin;
        if matches!(self.task.claim, Claim::Nothing) && !branches.is_empty() {
            return Ok(None);
        }
        Coverage::check(&mut self.judge.store, self.observer, whole, branches, value).map(Some)
    }
}
