//! Choices that may lose solutions. The kernel's unifier makes none, and leaves such an equation stuck.

use super::OpenSchemas;
use crate::kernel::*;

pub(crate) trait Guess<'a> {
    /// Runs `unify`. Unless the store refines, an unknown that keeps a new equation stuck is pruned.
    fn guessing(&mut self, unify: impl FnOnce(&mut Self) -> Result<(), Clash>) -> Result<(), Clash>;

    /// Tries the postponed equations again, and prunes likewise.
    fn retry_guessing(&mut self) -> Result<(), Clash>;

    /// `A[σ⁻¹]`, if `σ` is a pattern and the unknowns of `A` can be pruned to fit.
    fn guess_inverse(&mut self, ty: Type<'a>, subst: Subst<'a>) -> Option<Type<'a>>;

    /// Takes `X[σ] = X[τ]` to mean `σ = τ`, and `X[σ] = Y[σ]` to mean `X = Y` if both have one type. In
    /// `X[ρ] = Y[σ]` it takes `Y` to use all of `σ`, which it prunes to fit the pattern `ρ`.
    fn simpler(&mut self, equation: Equation<'a>) -> Option<Equation<'a>>;
}

impl<'a> Guess<'a> for Store<'a> {
    #[inline]
    fn guessing(&mut self, unify: impl FnOnce(&mut Self) -> Result<(), Clash>) -> Result<(), Clash> {
        let (assigned, postponed) = (self.assigned().len(), self.postponed.len());
        let mut unified = unify(self);
        if unified.is_ok() && self.postponed.len() > postponed {
            unified = prune_stuck(self, postponed);
        }
        self.pass_on_schemas(assigned);
        unified
    }

    #[inline]
    fn retry_guessing(&mut self) -> Result<(), Clash> {
        if self.postponed.is_empty() {
            return Ok(());
        }
        let assigned = self.assigned().len();
        let unified = self.retry().and_then(|()| prune_stuck(self, 0));
        self.pass_on_schemas(assigned);
        unified
    }

    fn guess_inverse(&mut self, ty: Type<'a>, subst: Subst<'a>) -> Option<Type<'a>> {
        loop {
            if let Some(inverted) = self.invert_type(ty, subst) {
                return Some(inverted);
            }
            let inverse = Inverse::of(self, subst)?;
            if !(Pruner { store: self, inverse, solving: None, places: Places::Rigid }).ty(ty, 0) {
                return None;
            }
        }
    }

    fn simpler(&mut self, equation: Equation<'a>) -> Option<Equation<'a>> {
        let Equation::Terms(left, right) = equation else { return None };
        let mut prunes = |side, other| prune_for(self, Object::Term(side), Object::Term(other), Places::All);
        if prunes(left, right) || prunes(right, left) {
            return Some(equation);
        }
        let closure = |term: Term<'a>| match term.kind {
            TermKind::Root(Head { base: Base::Meta(Meta::Free(id), subst), field: 0 }, []) => Some((id, subst)),
            _ => None,
        };
        let ((a, left), (b, right)) = (closure(left)?, closure(right)?);
        if a == b {
            return Some(Equation::Substs(left, right));
        }
        let contexts = [a, b].map(|id| self.slot(id).ty.context());
        let agree = |store: &mut Self| {
            store.unify_contexts(contexts[0], contexts[1])?;
            store.unify_substs(left, right)
        };
        if self.is_pattern(left) || !self.holds(agree) {
            return None;
        }
        let (a_type, b_type) = (term_type(self, a)?, term_type(self, b)?);
        if self.probe(self.mode, |store| store.unify_types(a_type, b_type)).is_err() {
            return None;
        }
        self.unify_types(a_type, b_type).ok()?;
        Some(Equation::Terms(self.terms.meta(a, IDENTITY), self.terms.meta(b, IDENTITY)))
    }
}

fn term_type<'a>(store: &Store<'a>, id: MetaId) -> Option<Type<'a>> {
    match store.slot(id).ty {
        MetaType::Term(_, ty) | MetaType::Parameter(_, ty) => Some(ty),
        MetaType::Context(_) | MetaType::Subst { .. } => None,
    }
}

/// Prunes for the postponed equations from the `first` on, while that helps.
fn prune_stuck(store: &mut Store<'_>, first: usize) -> Result<(), Clash> {
    let mut position = first;
    while let Some(stuck) = store.postponed.get(position).filter(|_| store.mode == Mode::Infer) {
        let sides = match stuck.equation {
            Equation::Terms(left, right) => [left, right].map(Object::Term),
            Equation::Substs(left, right) => [left, right].map(Object::Subst),
            Equation::Contexts(left, right) => [left, right].map(Object::Context),
        };
        position += 1;
        if prune_for(store, sides[0], sides[1], Places::Rigid) || prune_for(store, sides[1], sides[0], Places::Rigid) {
            store.retry()?;
            position = 0;
        }
    }
    Ok(())
}

/// If `side` is an unknown under a pattern, prunes one unknown of `other` to fit it.
fn prune_for<'a>(store: &mut Store<'a>, side: Object<'a>, other: Object<'a>, places: Places) -> bool {
    let (meta, pattern) = match side {
        Object::Term(&TermNode { kind: TermKind::Root(Head { base: Base::Meta(meta, subst), .. }, _), .. })
        | Object::Subst(Subst::Variable(&SubstClosure { meta, subst, .. })) => (meta, subst),
        _ => return false,
    };
    let Some(id) = store.flexible(meta).filter(|&id| store.is_open(id)) else { return false };
    let Some(inverse) = Inverse::of(store, pattern) else { return false };
    let mut pruner = Pruner { store, inverse, solving: Some(id), places };
    match other {
        Object::Term(term) => pruner.term(term, 0),
        Object::Subst(subst) => pruner.subst(subst, 0),
        Object::Context(_) => false,
    }
}

/// Takes from the first unknown that has any the entries that lie outside a pattern, even where a λ might have
/// discarded them, and from the types of its other entries too. Each method tells whether it did.
struct Pruner<'a, 'p> {
    store: &'p mut Store<'a>,
    inverse: Inverse,
    solving: Option<MetaId>,
    places: Places,
}

/// Where in a term an unknown is pruned.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Places {
    /// Below constants and variables.
    Rigid,
    /// Also in the substitution of a meta-variable.
    All,
}

impl<'a> Pruner<'a, '_> {
    fn term(&mut self, term: Term<'a>, depth: u32) -> bool {
        if !term.has_free_meta() {
            return false;
        }
        let (head, spine) = match self.store.view(term).kind {
            TermKind::Lambda(_, body) => return self.term(body, depth + 1),
            TermKind::Tuple(fields) => return fields.iter().any(|field| self.term(field, depth)),
            TermKind::Root(head, spine) => (head, spine),
            TermKind::Invalid => return false,
        };
        if let Base::Meta(meta, subst) = head.base
            && let Some(id) = self.store.flexible(meta).filter(|&id| Some(id) != self.solving)
            && let Some(part) = self.store.part_inside((id, subst), (&self.inverse, depth), Pruning::On)
            && self.store.move_to(id, part).is_ok()
        {
            return true;
        }
        if let (Base::Meta(_, subst), Places::All) = (head.base, self.places)
            && self.subst(subst, depth)
        {
            return true;
        }
        let is_rigid = matches!(head.base, Base::Constant(_)) || self.store.is_variable_head(head);
        is_rigid && spine.iter().any(|argument| self.term(argument, depth))
    }

    fn subst(&mut self, subst: Subst<'a>, depth: u32) -> bool {
        let Subst::Extend(extension) = self.store.view_subst(subst) else { return false };
        self.subst(extension.rest, depth) || self.term(extension.last, depth)
    }

    fn ty(&mut self, ty: Type<'a>, depth: u32) -> bool {
        match ty.kind {
            TypeKind::Atom(_, indices) => indices.iter().any(|index| self.term(index, depth)),
            TypeKind::Pi(_, domain, codomain) => self.ty(domain, depth) || self.ty(codomain, depth + 1),
            TypeKind::Block(fields) => (depth..).zip(fields).any(|(depth, (_, ty))| self.ty(ty, depth)),
            TypeKind::Sort => false,
        }
    }
}
