//! Visits the meta-variables that have no value, in the order that fixes implicit arguments: left to right, a context
//! before its contents, a variable before its substitution, and a substitution from right to left.

use super::Store;
use crate::kernel::term::*;

pub struct Walk<'a, 'w> {
    store: &'w Store<'a>,
    visit: &'w mut dyn FnMut(MetaId),
}

impl<'a> Store<'a> {
    pub fn walk<'w>(&'w self, visit: &'w mut dyn FnMut(MetaId)) -> Walk<'a, 'w> {
        Walk { store: self, visit }
    }

    #[inline]
    pub fn occurs(&self, id: MetaId, object: Object<'a>) -> bool {
        let mut found = false;
        self.walk(&mut |other| found |= other == id).object(object);
        found
    }
}

impl<'a> Walk<'a, '_> {
    pub fn meta(&mut self, meta: Meta) {
        if let Meta::Free(id) = meta {
            (self.visit)(id);
        }
    }

    pub fn term(&mut self, term: Term<'a>) {
        if !term.has_free_meta() {
            return;
        }
        // A shift changes no meta-variable, so it need not be applied.
        if let TermKind::Root(Head { base: Base::Meta(meta, Subst::Empty | Subst::Shift(_)), field: 0 }, []) = term.kind
        {
            return match self.store.value(meta) {
                Some(Object::Term(value)) if self.store.terms.spend(3) => self.term(value),
                _ => self.meta(meta),
            };
        }
        self.compound(term);
    }

    #[inline(never)]
    fn compound(&mut self, term: Term<'a>) {
        match self.store.view(term).kind {
            TermKind::Lambda(_, body) => self.term(body),
            TermKind::Tuple(fields) => fields.iter().for_each(|field| self.term(field)),
            TermKind::Invalid => {}
            TermKind::Root(head, spine) => {
                match head.base {
                    Base::Constant(_) | Base::Variable(_) => {}
                    Base::Meta(meta, subst) | Base::Entry(&SubstClosure { meta, subst, .. }) => {
                        self.meta(meta);
                        self.subst(subst);
                    }
                }
                spine.iter().for_each(|argument| self.term(argument));
            }
        }
    }

    pub fn subst(&mut self, subst: Subst<'a>) {
        match self.store.view_subst(subst) {
            Subst::Empty | Subst::Shift(_) => {}
            Subst::Variable(closure) => {
                self.meta(closure.meta);
                self.subst(closure.subst);
            }
            Subst::Extend(extension) => {
                self.term(extension.last);
                self.subst(extension.rest);
            }
        }
    }

    pub fn ty(&mut self, ty: Type<'a>) {
        match ty.kind {
            _ if !ty.has_free_meta() => {}
            TypeKind::Atom(_, spine) => spine.iter().for_each(|index| self.term(index)),
            TypeKind::Pi(_, domain, codomain) => {
                self.ty(domain);
                self.ty(codomain);
            }
            TypeKind::Block(fields) => fields.iter().for_each(|(_, ty)| self.ty(ty)),
            TypeKind::Sort => {}
        }
    }

    pub fn context(&mut self, context: Context<'a>) {
        match self.store.view_context(context) {
            Context::Empty => {}
            Context::Variable(meta) => self.meta(meta),
            Context::Extend(entry) => {
                self.context(entry.rest);
                self.ty(entry.ty);
            }
        }
    }

    #[inline]
    pub fn object(&mut self, object: Object<'a>) {
        match object {
            Object::Context(context) => self.context(context),
            Object::Term(term) => self.term(term),
            Object::Subst(subst) => self.subst(subst),
        }
    }

    pub fn meta_type(&mut self, ty: MetaType<'a>) {
        self.context(ty.context());
        match ty {
            MetaType::Context(_) => {}
            MetaType::Term(_, ty) | MetaType::Parameter(_, ty) => self.ty(ty),
            MetaType::Subst { domain, .. } => self.context(domain),
        }
    }

    pub fn comp_type(&mut self, ty: CompType<'a>) {
        match *ty {
            _ if !self.store.terms.spend(1) => {}
            CompKind::Box(ty) => self.meta_type(ty),
            CompKind::Data(_, indices) => indices.iter().for_each(|&index| self.object(index)),
            CompKind::Product(factors) => factors.iter().for_each(|factor| self.comp_type(factor)),
            CompKind::Arrow(domain, codomain) => {
                self.comp_type(domain);
                self.comp_type(codomain);
            }
            CompKind::Pi(binder, body) => {
                self.meta_type(binder.ty);
                self.comp_type(body);
            }
            CompKind::Sort => {}
        }
    }
}
