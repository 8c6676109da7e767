//! Subordination: which variables can occur in the terms of a family, and fresh variables that live without the rest.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Store;
use super::invert::Restriction;
use crate::kernel::term::*;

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
    /// and in its schema count as constants do. `None` if the schema is not known.
    pub fn subordinates(&self, context: Context<'a>, family: Global) -> Option<Rc<FxHashSet<Global>>> {
        let (variable, entries) = self.entries(context);
        self.subordinates_among(variable, &entries, family)
    }

    fn subordinates_among(
        &self,
        variable: Option<Meta>,
        entries: &[&Entry<'a>],
        family: Global,
    ) -> Option<Rc<FxHashSet<Global>>> {
        let elements = match variable {
            Some(variable) => self.signature.schema(self.schema_of(variable)?)?,
            None => &[],
        };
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
                let local = nestings.iter().filter(|nesting| nesting.1 == outer).map(|nesting| nesting.0);
                pending.extend(declared.chain(local).filter(|&inner| found.insert(inner)));
            }
            Rc::new(found)
        };
        let declared = self.subordinates.borrow_mut().entry(family).or_insert_with(|| reach(&[])).clone();
        let adds = nestings.iter().any(|(inner, outer)| declared.contains(outer) && !declared.contains(inner));
        Some(if adds { reach(&nestings) } else { declared })
    }

    /// The part of the context that a term of `family` can use.
    fn relevant(&mut self, context: Context<'a>, family: Global) -> Option<Restriction<'a>> {
        match self.view_context(context) {
            Context::Empty => None,
            Context::Variable(variable) if let Some(schema) = self.schema_of(variable) => {
                let known = self.is_relevant.get(&(schema, family)).copied();
                let is_relevant = known.unwrap_or_else(|| self.relevant_part(context, family).is_none());
                if known.is_none() {
                    self.is_relevant.insert((schema, family), is_relevant);
                }
                (!is_relevant).then_some(Restriction {
                    context: Context::Empty,
                    weakening: Subst::Empty,
                    drops: true,
                    splits_block: false,
                })
            }
            _ => self.relevant_part(context, family),
        }
    }

    fn relevant_part(&mut self, context: Context<'a>, family: Global) -> Option<Restriction<'a>> {
        let (variable, entries) = self.entries(context);
        // A context whose schema is unknown is kept, and taken to hold no functions: only reconstruction has one.
        let known = variable.and_then(|variable| self.schema_of(variable));
        let below = self.subordinates_among(known.and(variable), &entries, family)?;
        let counts = |ty: Type<'a>| ty.target().is_none_or(|target| target == family || below.contains(&target));
        let keep_variable = known
            .and_then(|schema| self.signature.schema(schema))
            .is_none_or(|elements| elements.iter().any(|element| element.ty.fields().any(|(_, ty)| counts(ty))));
        if keep_variable && entries.iter().all(|entry| entry.ty.fields().all(|(_, ty)| counts(ty))) {
            return None;
        }
        let keep = |_: &mut Self, index: u32, field| {
            entries[index as usize].ty.fields().any(|(other, ty)| other == field && counts(ty))
        };
        self.restrict(context, keep_variable, true, keep).filter(|restriction| restriction.drops)
    }

    /// A most general term of a type, made of fresh variables of atomic type.
    pub fn fresh_term(&mut self, name: &'a str, context: Context<'a>, ty: Type<'a>, strengthen: bool) -> Term<'a> {
        let terms = self.terms;
        match ty.plain().kind {
            TypeKind::Pi(bound, domain, codomain) => {
                let body = self.fresh_term(name, terms.declare(context, bound, domain), codomain, strengthen);
                terms.lambda(bound, body)
            }
            TypeKind::Block(fields) => {
                let mut earlier = IDENTITY;
                terms.tuple(terms.map(fields, |(_, ty)| {
                    let field = self.fresh_term(name, context, terms.apply_type(ty, earlier), strengthen);
                    earlier = terms.extend(earlier, field);
                    field
                }))
            }
            TypeKind::Atom(family, _) => {
                if strengthen
                    && let Some(part) = self.relevant(context, family)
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
        strengthen: bool,
    ) -> Option<(Term<'a>, Type<'a>)> {
        let (terms, mut spine) = (self.terms, Few::new());
        let (mut ty, mut subst) = self.head_type(context, head)?;
        while let TypeKind::Pi(name, domain, codomain) = ty.kind {
            let argument = self.fresh_term(name, context, terms.apply_type(domain, subst), strengthen);
            spine.push(argument);
            (ty, subst) = (codomain, terms.extend(subst, argument));
        }
        Some((terms.root(head, terms.slice(&spine)), terms.apply_type(ty, subst)))
    }

    /// A most general object of a type.
    pub fn fresh_object(&mut self, name: &'a str, ty: MetaType<'a>, strengthen: bool) -> Object<'a> {
        match ty {
            MetaType::Term(context, ty) => Object::Term(self.fresh_term(name, context, ty, strengthen)),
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
