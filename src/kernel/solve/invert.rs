//! Applying the inverse of a pattern substitution, with the occurs check and pruning.

use super::Store;
use super::pattern::{Inverse, Place};
use super::prune::Pruning;
use crate::kernel::term::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Every instance has a variable outside the pattern, or holds the variable being solved.
    Impossible,
    Stuck,
}

#[derive(Clone, Copy)]
pub(super) struct Inversion<'i> {
    inverse: &'i Inverse,
    /// The variable being solved, which must not occur.
    solving: Option<MetaId>,
    pruning: Pruning,
    /// No instantiation can make this position vanish.
    rigid: bool,
    /// The position is below a constant or a variable.
    below_head: bool,
    /// The binders passed so far.
    depth: u32,
}

impl<'i> Inversion<'i> {
    pub fn new(inverse: &'i Inverse, solving: Option<MetaId>, pruning: Pruning) -> Self {
        Inversion { inverse, solving, pruning, rigid: true, below_head: false, depth: 0 }
    }

    fn under_binder(self) -> Self {
        Inversion { depth: self.depth + 1, ..self }
    }

    fn flexibly(self) -> Self {
        Inversion { rigid: false, ..self }
    }

    fn failure(self) -> Failure {
        if self.rigid { Failure::Impossible } else { Failure::Stuck }
    }

    pub fn term<'a>(self, store: &mut Store<'a>, term: Term<'a>) -> Result<Term<'a>, Failure> {
        let terms = store.terms;
        if (self.inverse.is_identity() || term.is_within(self.depth))
            && !self.solving.is_some_and(|id| store.occurs(id, Object::Term(term)))
        {
            return if terms.is_exhausted() { Err(Failure::Stuck) } else { Ok(term) };
        }
        match store.view(term).kind {
            TermKind::Invalid => Err(Failure::Stuck),
            TermKind::Lambda(name, body) => Ok(terms.lambda(name, self.under_binder().term(store, body)?)),
            TermKind::Tuple(fields) => Ok(terms.tuple(terms.try_map(fields, |field| self.term(store, field))?)),
            TermKind::Root(head, spine) => {
                let Some(inverted) = self.head(store, head, spine)? else { return self.term(store, term) };
                let keeps_spine = matches!(head.base, Base::Constant(_)) || store.is_variable_head(head);
                let inner = Inversion { rigid: self.rigid && keeps_spine, below_head: true, ..self };
                Ok(terms.root(inverted, terms.try_map(spine, |argument| inner.term(store, argument))?))
            }
        }
    }

    /// `None` if the head has been pruned, and must be looked at again.
    fn head<'a>(self, store: &mut Store<'a>, head: Head<'a>, spine: &[Term<'a>]) -> Result<Option<Head<'a>>, Failure> {
        let base = match head.base {
            Base::Constant(_) => head.base,
            Base::Variable(index) => return self.variable(Place { index, field: head.field }).map(Some),
            Base::Entry(closure) => Base::Entry(self.closure(store, closure)?),
            Base::Meta(meta, subst) if self.is_solving(meta) => {
                // `M[σ] = c (M[τ])` has no solution when `τ` keeps sizes.
                let is_larger = self.below_head && store.is_flat_renaming(subst) && spine.is_empty();
                return Err(if is_larger { self.failure() } else { Failure::Stuck });
            }
            Base::Meta(meta, subst) => {
                let context = store.find(meta).ok_or(Failure::Stuck)?.ty.context();
                match self.flexibly().subst(store, subst, context) {
                    Ok(subst) => Base::Meta(meta, subst),
                    Err(_) if spine.is_empty() => return self.prune(store, meta, subst).map(|()| None),
                    Err(_) => return Err(Failure::Stuck),
                }
            }
        };
        Ok(Some(Head { base, field: head.field }))
    }

    fn variable<'a>(self, place: Place) -> Result<Head<'a>, Failure> {
        match self.inverse.find(place, self.depth) {
            Some(Place { index, field }) => Ok(Head { base: Base::Variable(index), field }),
            // A whole block may still be put together from its fields.
            None if self.inverse.has_part_of(Place { index: place.index - self.depth, ..place }) => Err(Failure::Stuck),
            None => Err(self.failure()),
        }
    }

    fn is_solving(self, meta: Meta) -> bool {
        self.solving.is_some_and(|id| meta == Meta::Free(id))
    }

    pub fn ty<'a>(self, store: &mut Store<'a>, ty: Type<'a>) -> Result<Type<'a>, Failure> {
        let terms = store.terms;
        if self.solving.is_none() && (self.inverse.is_identity() || ty.is_within(self.depth)) {
            return Ok(ty);
        }
        let inverted = match ty.kind {
            TypeKind::Atom(family, spine) => terms.atom(family, terms.try_map(spine, |index| self.term(store, index))?),
            TypeKind::Pi(name, domain, codomain) => {
                terms.pi(name, self.ty(store, domain)?, self.under_binder().ty(store, codomain)?)
            }
            TypeKind::Block(fields) => {
                let mut inner = self;
                terms.block(terms.try_map(fields, |(name, ty)| {
                    let ty = inner.ty(store, ty)?;
                    inner = inner.under_binder();
                    Ok((name, ty))
                })?)
            }
            TypeKind::Sort => ty,
        };
        Ok(terms.with_field_name(inverted, ty.field_name))
    }

    /// Inverts `σ` entry by entry along its domain, so that a block can be taken apart.
    pub fn subst<'a>(self, store: &mut Store<'a>, subst: Subst<'a>, domain: Context<'a>) -> Result<Subst<'a>, Failure> {
        let terms = store.terms;
        match (store.view_subst(subst), store.view_context(domain)) {
            (Subst::Empty, _) | (_, Context::Empty) => Ok(Subst::Empty),
            (Subst::Shift(shift), _) if self.inverse.is_identity() => Ok(Subst::Shift(shift)),
            (Subst::Shift(shift), _) if self.inverse.shift.is_some_and(|own| shift >= own + self.depth) => {
                let first = self.inverse.find(Place { index: shift, field: 0 }, self.depth).ok_or(Failure::Stuck)?;
                Ok(Subst::Shift(first.index))
            }
            (Subst::Variable(closure), _) => Ok(Subst::Variable(self.closure(store, closure)?)),
            (subst, Context::Extend(entry)) => {
                let rest = self.subst(store, terms.skip(subst, 1), entry.rest)?;
                let last = terms.lookup(subst, 0);
                let last = match (self.term(store, last), entry.ty.kind) {
                    (Err(_), TypeKind::Block(fields)) => {
                        let fields: Few<_> =
                            (1..=fields.len() as u32).map(|it| terms.eliminate(last, it, &[])).collect();
                        terms.tuple(terms.try_map(&fields, |field| self.term(store, field))?)
                    }
                    (last, _) => last?,
                };
                Ok(terms.extend(rest, last))
            }
            (_, Context::Variable(_)) => Err(Failure::Stuck),
        }
    }

    fn closure<'a>(self, store: &mut Store<'a>, closure: &SubstClosure<'a>) -> Result<&'a SubstClosure<'a>, Failure> {
        if self.is_solving(closure.meta) {
            return Err(Failure::Stuck);
        }
        let range = store.find(closure.meta).ok_or(Failure::Stuck)?.ty.context();
        let subst = self.flexibly().subst(store, closure.subst, range)?;
        Ok(store.terms.closure(closure.meta, closure.skip, subst))
    }

    /// Takes from `X` the entries for which `σ` has a variable outside the pattern. That loses no solution if `X[σ]`
    /// stands in a rigid position and discards nothing: a use of such an entry would show in the whole term.
    fn prune<'a>(self, store: &mut Store<'a>, meta: Meta, subst: Subst<'a>) -> Result<(), Failure> {
        let id = store.flexible(meta).ok_or(Failure::Stuck)?;
        if self.pruning == Pruning::Off || !self.rigid || !store.discards_nothing(id, subst) {
            return Err(Failure::Stuck);
        }
        // `X` need not use the entries that stay, so nothing is known of their types.
        let part = store.part_inside((id, subst), (self.inverse, self.depth), Pruning::Off);
        store.move_to(id, part.ok_or(Failure::Stuck)?)
    }
}

impl<'a> Store<'a> {
    /// `A[σ⁻¹]`, if `σ` is a pattern. It prunes flexible variables of `A`, also when it fails. So a caller that
    /// refines must know that no instance of `A` mentions a variable outside `σ`.
    pub fn invert_type(&mut self, ty: Type<'a>, subst: Subst<'a>) -> Option<Type<'a>> {
        if ty.is_within(0) || matches!(subst, Subst::Shift(0)) {
            return Some(ty);
        }
        let inverse = Inverse::of(self, subst)?;
        Inversion::new(&inverse, None, Pruning::On).ty(self, ty).ok()
    }

    pub fn is_pattern(&self, subst: Subst<'a>) -> bool {
        Inverse::of(self, subst).is_some()
    }
}
