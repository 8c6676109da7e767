//! Pruning: moving a variable to a part of its context, when no solution uses the rest.

use super::Store;
use super::invert::{Failure, Inversion};
use super::pattern::{Inverse, Place};
use crate::kernel::term::*;

/// Whether an inversion may prune the variables that it meets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pruning {
    Off,
    On,
}

/// What becomes of the context variable when a context is restricted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tail {
    Keep,
    Drop,
}

/// `Ψ ⊢ weakening : context`, for a proper part of Ψ.
pub struct Restriction<'a> {
    pub(super) context: Context<'a>,
    pub(super) weakening: Subst<'a>,
    pub(super) splits_block: bool,
}

impl<'a> Store<'a> {
    /// Whether `X[σ]` keeps every variable that `X` uses. Only a λ in `σ` can discard one, by ignoring its argument, so
    /// it suffices that `σ` puts a variable for each function that a term of the type of `X` can apply.
    pub(super) fn discards_nothing(&self, id: MetaId, subst: Subst<'a>) -> bool {
        let (terms, ty) = (self.terms, self.slot(id).ty);
        let can_be_applied = |entry: Type<'a>| match (entry.kind, ty) {
            (TypeKind::Atom(..), _) => false,
            (_, MetaType::Term(context, &TypeNode { kind: TypeKind::Atom(family, _), .. })) => {
                let below = self.subordinates(context, family).zip(entry.target());
                below.is_none_or(|(below, target)| below.contains(&target))
            }
            _ => true,
        };
        let (variable, entries) = self.entries(ty.context());
        let entries_keep = (0..).zip(&entries).all(|(index, entry)| {
            let is_variable = |field| self.is_variable(terms.lookup_field(subst, index, field));
            entry.ty.fields().all(|(field, ty)| !can_be_applied(ty) || is_variable(field))
        });
        let has_no_function = |variable| {
            let elements = self.elements(variable);
            elements.is_some_and(|all| all.iter().flat_map(|it| it.ty.fields()).all(|(_, ty)| !can_be_applied(ty)))
        };
        let tail = terms.skip(subst, entries.len() as u32);
        entries_keep && (self.is_renaming(tail) || variable.is_some_and(has_no_function))
    }

    /// The context of `X` without the entries for which `σ` has a variable outside a pattern, `depth` binders up.
    pub fn part_inside(
        &mut self,
        (id, subst): (MetaId, Subst<'a>),
        (inverse, depth): (&Inverse, u32),
        types: Pruning,
    ) -> Option<Restriction<'a>> {
        let (terms, context) = (self.terms, self.slot(id).ty.context());
        let length = self.entries(context).1.len() as u32;
        let tail = match (self.view_subst(terms.skip(subst, length)), inverse.shift) {
            // The pattern names variables that the shift covers too.
            (Subst::Shift(shift), None) if inverse.reaches(shift.saturating_sub(depth)) => return None,
            (Subst::Shift(_), None) => Tail::Drop,
            _ => Tail::Keep,
        };
        self.restrict(context, tail, types, |store, place| {
            match store.as_head(terms.lookup_field(subst, place.index, place.field)) {
                Some(Head { base: Base::Variable(index), field }) => {
                    inverse.find(Place { index, field }, depth).is_some()
                }
                _ => true,
            }
        })
    }

    /// `X := X'[weakening]`, where `X'` lives in a part of the context that holds all that any solution for `X` uses.
    ///
    /// The type of `X` is pruned to fit. That loses nothing: a term that lives in a well-formed part of its context has
    /// its type there (strengthening), so in no solution does the type mention what is dropped.
    pub fn move_to(&mut self, id: MetaId, part: Restriction<'a>) -> Result<(), Failure> {
        let Restriction { context, weakening, splits_block } = part;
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
        if self.is_open(id) {
            let pruned = self.fresh(self.slot(id).name, ty);
            self.assign(id, Object::Term(self.terms.meta(pruned, weakening)));
        }
        Ok(())
    }

    /// The part of a context that `keep` chooses. `None` if that is all of it, or if a kept entry's type needs a dropped
    /// entry. Such `types` may be pruned only if the caller knows that no instance of them mentions what is dropped.
    pub(super) fn restrict(
        &mut self,
        context: Context<'a>,
        tail: Tail,
        types: Pruning,
        mut keep: impl FnMut(&mut Self, Place) -> bool,
    ) -> Option<Restriction<'a>> {
        let terms = self.terms;
        let (variable, entries) = self.entries(context);
        let (mut kept, mut weakening) = match (variable, tail) {
            (Some(variable), Tail::Keep) => (Context::Variable(variable), IDENTITY),
            _ => (Context::Empty, Subst::Empty),
        };
        let mut drops = variable.is_some() && tail == Tail::Drop;
        let mut splits_block = false;
        for (index, entry) in (0..entries.len() as u32).zip(&entries).rev() {
            let all = entry.ty.fields().map(|(field, _)| field);
            let mut fields: Few<u32> = all.filter(|&field| keep(self, Place { index, field })).collect();
            if fields.len() == entry.ty.fields().count() {
                fields = Few::from_slice(&[0]);
            } else {
                drops = true;
                splits_block |= !fields.is_empty();
            }
            if !drops {
                (kept, weakening) = (Context::Extend(entry), IDENTITY);
                continue;
            }
            weakening = terms.compose(weakening, Subst::Shift(1));
            for field in fields {
                let whole = terms.apply_type(entry.ty, Subst::Shift(1));
                let name = match whole.kind {
                    TypeKind::Block(all) if field > 0 => all[field as usize - 1].0,
                    _ => entry.name,
                };
                let ty = terms.field_type(Base::Variable(0), whole, field)?;
                let inverse = Inverse::of(self, weakening)?;
                let ty = Inversion::new(&inverse, None, types).ty(self, ty).ok()?;
                kept = terms.declare(kept, name, ty);
                weakening = terms.extend(weakening, terms.root(Head { base: Base::Variable(0), field }, &[]));
            }
        }
        drops.then_some(Restriction { context: kept, weakening, splits_block })
    }
}
