//! Subordination: which variables can occur in the terms of a family, and fresh variables that live without the rest.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Store;
use super::pattern::Place;
use super::prune::{Pruning, Restriction, Tail};
use crate::kernel::signature::Element;
use crate::kernel::term::*;

/// Chooses the part of its context that a fresh variable of a family lives in. `None` is all of it.
#[derive(Clone, Copy)]
pub struct Reach(pub for<'a> fn(&mut Store<'a>, Context<'a>, Global) -> Option<Restriction<'a>>);

impl Reach {
    pub const WHOLE: Reach = Reach(|_, _, _| None);
    pub const RELEVANT: Reach = Reach(|store, context, family| store.relevant(context, family));
}

/// Calls `nest(inner, outer)` for each argument family and target family of each function type in `ty`.
pub fn for_each_nesting(ty: Type<'_>, nest: &mut impl FnMut(Global, Global)) {
    match ty.kind {
        TypeKind::Atom(..) | TypeKind::Sort => {}
        TypeKind::Block(fields) => fields.iter().for_each(|(_, ty)| for_each_nesting(ty, nest)),
        TypeKind::Pi(..) => {
            let (outer, mut rest) = (ty.target(), ty);
            while let TypeKind::Pi(_, domain, codomain) = rest.kind {
                if let (Some(inner), Some(outer)) = (domain.target(), outer) {
                    nest(inner, outer);
                }
                for_each_nesting(domain, nest);
                rest = codomain;
            }
        }
    }
}

impl<'a> Store<'a> {
    /// The families that can occur in a term or an index of `family`, itself included. Function types in the context
    /// and in its schema count as constants do.
    pub fn subordinates(&self, context: Context<'a>, family: Global) -> Option<Rc<FxHashSet<Global>>> {
        let (variable, entries) = self.entries(context);
        let elements = variable.map_or(Some(&[][..]), |variable| self.elements(variable))?;
        Some(self.subordinates_among(elements, &entries, family))
    }

    pub fn subordinates_among(
        &self,
        elements: &[Element<'a>],
        entries: &[&Entry<'a>],
        family: Global,
    ) -> Rc<FxHashSet<Global>> {
        let mut nestings = Vec::new();
        for ty in entries.iter().map(|entry| entry.ty).chain(elements.iter().map(|element| element.ty)) {
            for_each_nesting(ty, &mut |inner, outer| nestings.push((inner, outer)));
        }
        let signature = self.signature;
        let reach = |nestings: &[(Global, Global)]| {
            let mut found = FxHashSet::with_capacity_and_hasher(14, Default::default());
            found.insert(family);
            let mut pending = vec![family];
            while let Some(outer) = pending.pop() {
                let declared = signature.family(outer).into_iter().flat_map(|family| family.parts.iter().copied());
                let local = nestings.iter().filter(|&&(_, own)| own == outer).map(|&(inner, _)| inner);
                for inner in declared.chain(local) {
                    if found.insert(inner) {
                        pending.push(inner);
                    }
                }
            }
            Rc::new(found)
        };
        let declared = self.subordinates.borrow_mut().entry(family).or_insert_with(|| reach(&[])).clone();
        let adds = nestings.iter().any(|(inner, outer)| declared.contains(outer) && !declared.contains(inner));
        if adds { reach(&nestings) } else { declared }
    }

    /// The part of the context that a term of `family` can use.
    fn relevant(&mut self, context: Context<'a>, family: Global) -> Option<Restriction<'a>> {
        let schema = match self.view_context(context) {
            Context::Empty => return None,
            Context::Extend(_) => return self.relevant_part(context, family),
            Context::Variable(variable) => self.schema_of(variable)?,
        };
        let known = self.is_relevant.get(&(schema, family)).copied();
        let is_relevant = known.unwrap_or_else(|| self.relevant_part(context, family).is_none());
        if known.is_none() {
            self.is_relevant.insert((schema, family), is_relevant);
        }
        (!is_relevant).then_some(Restriction { context: Context::Empty, weakening: Subst::Empty, splits_block: false })
    }

    fn relevant_part(&mut self, context: Context<'a>, family: Global) -> Option<Restriction<'a>> {
        let (variable, entries) = self.entries(context);
        let elements = variable.map_or(Some(&[][..]), |variable| self.elements(variable))?;
        let below = self.subordinates_among(elements, &entries, family);
        let mut fields = elements.iter().flat_map(|element| element.ty.fields());
        let is_used = variable.is_none() || fields.any(|(_, ty)| is_among(ty, &below));
        self.part_among(context, &entries, if is_used { Tail::Keep } else { Tail::Drop }, &below)
    }

    /// The part of a context, which has these `entries`, whose families are `below` some family. The indices of such a
    /// family are below it too, so the types that stay mention nothing that goes, and may be pruned.
    pub fn part_among(
        &mut self,
        context: Context<'a>,
        entries: &[&Entry<'a>],
        tail: Tail,
        below: &FxHashSet<Global>,
    ) -> Option<Restriction<'a>> {
        let mut fields = entries.iter().flat_map(|entry| entry.ty.fields());
        if tail == Tail::Keep && fields.all(|(_, ty)| is_among(ty, below)) {
            return None;
        }
        self.restrict(context, tail, Pruning::On, |_, Place { index, field }| {
            entries[index as usize].ty.fields().any(|(other, ty)| other == field && is_among(ty, below))
        })
    }

    /// A most general term of a type, made of fresh variables of atomic type.
    pub fn fresh_term(&mut self, name: &'a str, context: Context<'a>, ty: Type<'a>, reach: Reach) -> Term<'a> {
        let terms = self.terms;
        match ty.kind {
            TypeKind::Pi(bound, domain, codomain) => {
                let body = self.fresh_term(name, terms.declare(context, bound, domain), codomain, reach);
                terms.lambda(bound, body)
            }
            TypeKind::Block(fields) => {
                let mut earlier = IDENTITY;
                terms.tuple(terms.map(fields, |(_, ty)| {
                    let field = self.fresh_term(name, context, terms.apply_type(ty, earlier), reach);
                    earlier = terms.extend(earlier, field);
                    field
                }))
            }
            TypeKind::Atom(family, _) => {
                if let Some(part) = (reach.0)(self, context, family)
                    && let Some(ty) = self.invert_type(ty, part.weakening)
                {
                    return terms.meta(self.fresh(name, MetaType::Term(part.context, ty)), part.weakening);
                }
                terms.meta(self.fresh(name, MetaType::Term(context, ty)), self.identity(context))
            }
            TypeKind::Sort => INVALID,
        }
    }

    /// A head applied to most general arguments, and its atomic type.
    pub fn fresh_application(
        &mut self,
        context: Context<'a>,
        head: Head<'a>,
        reach: Reach,
    ) -> Option<(Term<'a>, Type<'a>)> {
        let (terms, mut spine) = (self.terms, Few::new());
        let (mut ty, mut subst) = self.head_type(context, head)?;
        while let TypeKind::Pi(name, domain, codomain) = ty.kind {
            let argument = self.fresh_term(name, context, terms.apply_type(domain, subst), reach);
            spine.push(argument);
            (ty, subst) = (codomain, terms.extend(subst, argument));
        }
        Some((terms.root(head, terms.slice(&spine)), terms.apply_type(ty, subst)))
    }

    /// A most general object of a type.
    pub fn fresh_object(&mut self, name: &'a str, ty: MetaType<'a>, reach: Reach) -> Object<'a> {
        match ty {
            MetaType::Term(context, ty) => Object::Term(self.fresh_term(name, context, ty, reach)),
            _ => {
                let id = self.fresh(name, ty);
                self.object_of(id)
            }
        }
    }

    /// Moves a variable to the part of its context that it can use. False if that changes nothing.
    pub fn strengthen(&mut self, id: MetaId) -> bool {
        let MetaType::Term(context, ty) = self.slot(id).ty else { return false };
        let TypeKind::Atom(family, _) = ty.kind else { return false };
        self.relevant(context, family).is_some_and(|part| self.move_to(id, part).is_ok())
    }
}

fn is_among(ty: Type<'_>, families: &FxHashSet<Global>) -> bool {
    ty.target().is_none_or(|target| families.contains(&target))
}
