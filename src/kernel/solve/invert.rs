//! Applying the inverse of a pattern substitution, with the occurs check and pruning.

use super::Store;
use crate::kernel::term::*;

/// A variable and one of its fields; field 0 is the whole.
type Place = (u32, u32);

/// The inverse of a pattern: a substitution of distinct variables and projections.
pub(super) struct Inverse {
    /// Where each entry comes from in the range, and where it stands in the domain.
    places: smallvec::SmallVec<[(Place, Place); 4]>,
    /// The shift that ends the pattern, if it keeps the rest of the context.
    shift: Option<u32>,
    length: u32,
}

impl Inverse {
    pub fn of<'a>(store: &Store<'a>, mut subst: Subst<'a>) -> Option<Inverse> {
        let mut inverse = Inverse { places: Default::default(), shift: None, length: 0 };
        loop {
            match store.view_subst(subst) {
                Subst::Empty => return Some(inverse),
                Subst::Variable(_) => return None,
                Subst::Shift(shift) => {
                    inverse.shift = Some(shift);
                    return inverse.places.iter().all(|&((index, _), _)| index < shift).then_some(inverse);
                }
                Subst::Extend(extension) => {
                    match store.view(extension.last).kind {
                        TermKind::Tuple(fields) => {
                            (1..).zip(fields).try_for_each(|(field, term)| inverse.add(store, term, field))?
                        }
                        _ => inverse.add(store, extension.last, 0)?,
                    }
                    inverse.length += 1;
                    subst = extension.rest;
                }
            }
        }
    }

    fn add<'a>(&mut self, store: &Store<'a>, term: Term<'a>, target_field: u32) -> Option<()> {
        let Head { base: Base::Variable(index), field } = store.as_head(term)? else { return None };
        store.terms.spend(self.places.len() as u32 / 8);
        let overlaps = |&((i, f), _): &(Place, Place)| i == index && (f == field || f == 0 || field == 0);
        if self.places.iter().any(overlaps) {
            return None;
        }
        self.places.push(((index, field), (self.length, target_field)));
        Some(())
    }

    fn is_identity(&self) -> bool {
        self.shift == Some(0)
    }

    fn find(&self, (index, field): Place) -> Option<Place> {
        if let Some(shift) = self.shift
            && index >= shift
        {
            return Some((index - shift + self.length, field));
        }
        self.places.iter().find_map(|&(from, to)| match from {
            _ if from == (index, field) => Some(to),
            (whole, 0) if whole == index && to.1 == 0 => Some((to.0, field)),
            _ => None,
        })
    }

    fn has_part_of(&self, index: u32) -> bool {
        self.places.iter().any(|&((other, _), _)| other == index)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// Every instance has a variable outside the pattern, or holds the variable being solved.
    Impossible,
    Stuck,
}

#[derive(Clone, Copy)]
pub(super) struct Inversion<'i> {
    inverse: &'i Inverse,
    /// The variable being solved, which must not occur.
    solving: Option<MetaId>,
    prune: bool,
    /// No instantiation can make this position vanish.
    rigid: bool,
    /// The position is below a constant or a variable.
    below_head: bool,
    /// The binders passed so far.
    depth: u32,
}

impl<'i> Inversion<'i> {
    pub fn new(inverse: &'i Inverse, solving: Option<MetaId>, prune: bool) -> Self {
        Inversion { inverse, solving, prune, rigid: true, below_head: false, depth: 0 }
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

    fn find(self, (index, field): Place) -> Option<Place> {
        let Some(outer) = index.checked_sub(self.depth) else { return Some((index, field)) };
        self.inverse.find((outer, field)).map(|(index, field)| (index + self.depth, field))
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
                let inverted = match head.base {
                    Base::Constant(_) => head,
                    Base::Variable(index) => match self.find((index, head.field)) {
                        Some((index, field)) => Head { base: Base::Variable(index), field },
                        None if head.field == 0 && self.inverse.has_part_of(index - self.depth) => {
                            return Err(Failure::Stuck);
                        }
                        None => return Err(self.failure()),
                    },
                    Base::Entry(closure) => {
                        Head { base: Base::Entry(self.closure(store, closure)?), field: head.field }
                    }
                    Base::Meta(meta, subst) => {
                        if self.solving.is_some_and(|id| meta == Meta::Free(id)) {
                            // `M[σ] = c (M[τ])` has no solution when `τ` keeps sizes.
                            let is_larger = self.below_head && store.is_flat_renaming(subst) && spine.is_empty();
                            return Err(if is_larger { self.failure() } else { Failure::Stuck });
                        }
                        let context = store.find(meta).ok_or(Failure::Stuck)?.ty.context();
                        match self.flexibly().subst(store, subst, context) {
                            Ok(subst) => Head { base: Base::Meta(meta, subst), field: head.field },
                            Err(_) => {
                                self.prune(store, meta, subst, spine)?;
                                return self.term(store, term);
                            }
                        }
                    }
                };
                let keeps_spine = matches!(head.base, Base::Constant(_)) || store.is_variable_head(head);
                let inner = Inversion { rigid: self.rigid && keeps_spine, below_head: true, ..self };
                Ok(terms.root(inverted, terms.try_map(spine, |argument| inner.term(store, argument))?))
            }
        }
    }

    pub fn ty<'a>(self, store: &mut Store<'a>, ty: Type<'a>) -> Result<Type<'a>, Failure> {
        let terms = store.terms;
        if self.solving.is_none() && (self.inverse.is_identity() || ty.is_within(self.depth)) {
            return Ok(ty);
        }
        Ok(match ty.kind {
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
        })
    }

    /// Inverts `σ` entry by entry along its domain, so that a block can be taken apart.
    pub fn subst<'a>(self, store: &mut Store<'a>, subst: Subst<'a>, domain: Context<'a>) -> Result<Subst<'a>, Failure> {
        let terms = store.terms;
        match (store.view_subst(subst), store.view_context(domain)) {
            (Subst::Empty, _) | (_, Context::Empty) => Ok(Subst::Empty),
            (Subst::Shift(shift), _) if self.inverse.is_identity() => Ok(Subst::Shift(shift)),
            (Subst::Shift(shift), _) if self.inverse.shift.is_some_and(|own| shift >= own + self.depth) => {
                self.find((shift, 0)).map(|(shift, _)| Subst::Shift(shift)).ok_or(Failure::Stuck)
            }
            (Subst::Variable(closure), _) => Ok(Subst::Variable(self.closure(store, closure)?)),
            (subst, Context::Extend(entry)) => {
                let rest = self.subst(store, terms.skip(subst, 1), entry.rest)?;
                let last = terms.lookup(subst, 0);
                let last = match (self.term(store, last), entry.ty.plain().kind) {
                    (Err(_), TypeKind::Block(fields)) => {
                        let fields: Few<u32> = (1..=fields.len() as u32).collect();
                        terms
                            .tuple(terms.try_map(&fields, |field| self.term(store, terms.eliminate(last, field, &[])))?)
                    }
                    (last, _) => last?,
                };
                Ok(terms.extend(rest, last))
            }
            (_, Context::Variable(_)) => Err(Failure::Stuck),
        }
    }

    fn closure<'a>(self, store: &mut Store<'a>, closure: &SubstClosure<'a>) -> Result<&'a SubstClosure<'a>, Failure> {
        if self.solving.is_some_and(|id| closure.meta == Meta::Free(id)) {
            return Err(Failure::Stuck);
        }
        let range = store.find(closure.meta).ok_or(Failure::Stuck)?.ty.context();
        let subst = self.flexibly().subst(store, closure.subst, range)?;
        Ok(store.terms.closure(closure.meta, closure.skip, subst))
    }

    /// Takes from `X` the entries for which `σ` has a variable outside the pattern. That loses no solution if `X[σ]`
    /// stands in a rigid position and no other entry of `σ` can discard its arguments.
    fn prune<'a>(self, store: &mut Store<'a>, meta: Meta, subst: Subst<'a>, spine: &[Term<'a>]) -> Result<(), Failure> {
        let terms = store.terms;
        let id = store.flexible(meta).filter(|_| self.prune && self.rigid).ok_or(Failure::Stuck)?;
        let (variable, entries) = store.entries(store.slot(id).ty.context());
        let entry = |index, field| terms.eliminate(terms.lookup(subst, index), field, &[]);
        let tail = store.view_subst(terms.skip(subst, entries.len() as u32));
        let cannot_discard = |(index, declared): (u32, &&'a Entry<'a>)| {
            declared
                .ty
                .fields()
                .all(|(field, ty)| matches!(ty.kind, TypeKind::Atom(..)) || store.is_variable(entry(index, field)))
        };
        let is_safe = spine.is_empty() && store.is_renaming(tail) && (0..).zip(&entries).all(cannot_discard);
        if !is_safe && !store.may_guess() {
            return Err(Failure::Stuck);
        }
        let keep_variable = match (tail, self.inverse.shift) {
            (Subst::Shift(shift), None) => {
                // A pattern that reaches past the shift has met a context that is not known yet.
                if self.inverse.places.iter().any(|&((index, _), _)| index + self.depth >= shift) {
                    return Err(Failure::Stuck);
                }
                variable.is_none()
            }
            _ => true,
        };
        let keep = |store: &mut Store<'a>, index, field| match store.as_head(entry(index, field)) {
            Some(Head { base: Base::Variable(index), field }) => self.find((index, field)).is_some(),
            _ => true,
        };
        store.prune(id, keep_variable, keep)
    }
}

impl<'a> Store<'a> {
    /// `A[σ⁻¹]`, if `σ` is a pattern. It prunes flexible variables of `A`.
    pub fn invert_type(&mut self, ty: Type<'a>, subst: Subst<'a>) -> Option<Type<'a>> {
        if ty.is_within(0) || matches!(subst, Subst::Shift(0)) {
            return Some(ty);
        }
        let inverse = Inverse::of(self, subst)?;
        Inversion::new(&inverse, None, true).ty(self, ty).ok()
    }

    pub fn is_pattern(&self, subst: Subst<'a>) -> bool {
        Inverse::of(self, subst).is_some()
    }

    /// `X := X'[σ]`, where `X'` lives in the part of the context that `keep` chooses by variable and field. Stuck
    /// unless that drops something.
    pub(super) fn prune(
        &mut self,
        id: MetaId,
        keep_variable: bool,
        keep: impl FnMut(&mut Self, u32, u32) -> bool,
    ) -> Result<(), Failure> {
        let restriction = self.restrict(self.slot(id).ty.context(), keep_variable, self.may_guess(), keep);
        self.move_to(id, restriction.ok_or(Failure::Stuck)?)
    }

    pub(super) fn move_to(&mut self, id: MetaId, restriction: Restriction<'a>) -> Result<(), Failure> {
        let Restriction { context, weakening, drops, splits_block } = restriction;
        if !drops {
            return Err(Failure::Stuck);
        }
        let ty = match self.slot(id).ty {
            MetaType::Term(_, ty) => MetaType::Term(context, self.invert_type(ty, weakening).ok_or(Failure::Stuck)?),
            // A parameter may be the very block that was taken apart.
            MetaType::Parameter(..) if splits_block => return Err(Failure::Stuck),
            MetaType::Parameter(..) if matches!(context, Context::Empty) => return Err(Failure::Impossible),
            MetaType::Parameter(_, ty) => {
                MetaType::Parameter(context, self.invert_type(ty, weakening).ok_or(Failure::Stuck)?)
            }
            _ => return Err(Failure::Stuck),
        };
        if self.slot(id).value.is_none() {
            let pruned = self.fresh(self.slot(id).name, ty);
            self.assign(id, Object::Term(self.terms.meta(pruned, weakening)));
        }
        Ok(())
    }

    /// The part of a context that `keep` chooses, unless a kept entry's type needs a dropped one. With `prune`, such a
    /// type is pruned to fit: the caller must know that it cannot depend on what is dropped.
    pub(super) fn restrict(
        &mut self,
        context: Context<'a>,
        keep_variable: bool,
        prune: bool,
        mut keep: impl FnMut(&mut Self, u32, u32) -> bool,
    ) -> Option<Restriction<'a>> {
        let terms = self.terms;
        let (variable, entries) = self.entries(context);
        let (kept, weakening) = match variable {
            Some(variable) if keep_variable => (Context::Variable(variable), IDENTITY),
            _ => (Context::Empty, Subst::Empty),
        };
        let drops = variable.is_some() && !keep_variable;
        let mut result = Restriction { context: kept, weakening, drops, splits_block: false };
        for (index, entry) in (0..entries.len() as u32).zip(&entries).rev() {
            let mut fields: Few<u32> = entry.ty.fields().map(|(f, _)| f).filter(|&f| keep(self, index, f)).collect();
            if fields.len() == entry.ty.fields().count() {
                fields = Few::from_slice(&[0]);
            } else {
                result.drops = true;
                result.splits_block |= !fields.is_empty();
            }
            if !result.drops {
                (result.context, result.weakening) = (Context::Extend(entry), IDENTITY);
                continue;
            }
            result.weakening = terms.compose(result.weakening, Subst::Shift(1));
            for field in fields {
                let whole = terms.apply_type(entry.ty, Subst::Shift(1));
                let (name, ty) = match whole.kind {
                    TypeKind::Block(all) if field > 0 => {
                        (all[field as usize - 1].0, terms.field_type(Base::Variable(0), whole, field)?)
                    }
                    _ => (entry.name, whole),
                };
                let inverse = Inverse::of(self, result.weakening)?;
                let ty = Inversion::new(&inverse, None, prune).ty(self, ty).ok()?;
                result.context = terms.declare(result.context, name, ty);
                let variable = terms.root(Head { base: Base::Variable(0), field }, &[]);
                result.weakening = terms.extend(result.weakening, variable);
            }
        }
        Some(result)
    }
}

/// `Ψ ⊢ weakening : context`, for a part of Ψ.
pub(super) struct Restriction<'a> {
    pub context: Context<'a>,
    pub weakening: Subst<'a>,
    pub drops: bool,
    pub splits_block: bool,
}
