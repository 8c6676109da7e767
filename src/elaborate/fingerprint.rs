//! What a declaration says, as plain data: statements can then be compared though no signature holds both.

use crate::facts::{DeclarationId, Node};
use crate::kernel::*;

/// Terms share their parts, so a small one can unfold into more than this.
const MAX_NODES: usize = 1 << 20;

/// `None` if the kernel has not admitted it, or it is too large.
pub(super) fn fingerprint(signature: &Signature<'_>, id: Global) -> Option<Vec<Node>> {
    let mut fingerprint = Fingerprint(Vec::new());
    match signature.get(id) {
        Declaration::Absent => return None,
        Declaration::Family(family) => fingerprint.ty(family.kind)?,
        Declaration::Constant(ty) => fingerprint.ty(ty)?,
        Declaration::Schema(elements) => {
            for element in *elements {
                fingerprint.entries("some", element.some)?;
                fingerprint.ty(element.ty)?;
            }
        }
        Declaration::Data { sort, kind, .. } => {
            fingerprint.node("data", *sort as usize)?;
            fingerprint.comp_type(kind)?;
        }
        Declaration::Constructor(ty) | Declaration::Observation(ty) | Declaration::Function { ty, .. } => {
            fingerprint.comp_type(ty)?;
        }
    }
    Some(fingerprint.0)
}

struct Fingerprint(Vec<Node>);

impl Fingerprint {
    fn node(&mut self, sort: &'static str, number: usize) -> Option<()> {
        self.0.push(Node::Other(sort, number));
        (self.0.len() < MAX_NODES).then_some(())
    }

    fn global(&mut self, id: Global) -> Option<()> {
        self.0.push(Node::Declaration(DeclarationId(id.0)));
        Some(())
    }

    fn meta(&mut self, meta: Meta) -> Option<()> {
        match meta {
            Meta::Bound(index) => self.node("meta", index as usize),
            Meta::Free(_) => None,
        }
    }

    fn terms(&mut self, sort: &'static str, terms: &[Term<'_>]) -> Option<()> {
        self.node(sort, terms.len())?;
        terms.iter().try_for_each(|term| self.term(term))
    }

    fn term(&mut self, term: Term<'_>) -> Option<()> {
        match term.kind {
            TermKind::Lambda(_, body) => self.terms("lambda", &[body]),
            TermKind::Tuple(items) => self.terms("tuple", items),
            TermKind::Root(head, arguments) => {
                self.node("field", head.field as usize)?;
                self.base(head.base)?;
                self.terms("spine", arguments)
            }
            TermKind::Invalid => None,
        }
    }

    fn base(&mut self, base: Base<'_>) -> Option<()> {
        match base {
            Base::Constant(id) => self.global(id),
            Base::Variable(index) => self.node("variable", index as usize),
            Base::Meta(meta, subst) => self.meta(meta).and_then(|()| self.subst(subst)),
            Base::Entry(closure) => self.subst(Subst::Variable(closure)),
        }
    }

    fn subst(&mut self, subst: Subst<'_>) -> Option<()> {
        match subst {
            Subst::Empty => self.node("empty", 0),
            Subst::Shift(count) => self.node("shift", count as usize),
            Subst::Variable(closure) => {
                self.node("skip", closure.skip as usize)?;
                self.meta(closure.meta)?;
                self.subst(closure.subst)
            }
            Subst::Extend(extension) => {
                self.terms("extend", &[extension.last])?;
                self.subst(extension.rest)
            }
        }
    }

    fn entries(&mut self, sort: &'static str, entries: &[(&str, Type<'_>)]) -> Option<()> {
        self.node(sort, entries.len())?;
        entries.iter().try_for_each(|(_, ty)| self.ty(ty))
    }

    fn ty(&mut self, ty: Type<'_>) -> Option<()> {
        match ty.kind {
            TypeKind::Atom(family, indices) => self.global(family).and_then(|()| self.terms("spine", indices)),
            TypeKind::Pi(name, domain, codomain) => self.entries("pi", &[(name, domain), ("", codomain)]),
            TypeKind::Block(fields) => self.entries("block", fields),
            TypeKind::Sort => self.node("type", 0),
        }
    }

    fn context(&mut self, context: Context<'_>) -> Option<()> {
        match context {
            Context::Empty => self.node("empty", 0),
            Context::Variable(meta) => self.meta(meta),
            Context::Extend(entry) => {
                self.entries("entry", &[(entry.name, entry.ty)])?;
                self.context(entry.rest)
            }
        }
    }

    fn meta_type(&mut self, ty: MetaType<'_>) -> Option<()> {
        self.context(ty.context())?;
        match ty {
            MetaType::Context(schema) => self.global(schema),
            MetaType::Term(_, ty) => self.entries("term", &[("", ty)]),
            MetaType::Parameter(_, ty) => self.entries("parameter", &[("", ty)]),
            MetaType::Subst { domain, renaming, .. } => {
                self.node("substitution", renaming.into())?;
                self.context(domain)
            }
        }
    }

    fn object(&mut self, object: Object<'_>) -> Option<()> {
        match object {
            Object::Context(context) => self.context(context),
            Object::Term(term) => self.term(term),
            Object::Subst(subst) => self.subst(subst),
        }
    }

    fn comp_types(&mut self, sort: &'static str, types: &[CompType<'_>]) -> Option<()> {
        self.node(sort, types.len())?;
        types.iter().try_for_each(|ty| self.comp_type(ty))
    }

    fn comp_type(&mut self, ty: CompType<'_>) -> Option<()> {
        match *ty {
            CompKind::Box(ty) => self.node("box", 0).and_then(|()| self.meta_type(ty)),
            CompKind::Data(family, indices) => {
                self.global(family)?;
                self.node("indices", indices.len())?;
                indices.iter().try_for_each(|&index| self.object(index))
            }
            CompKind::Arrow(domain, codomain) => self.comp_types("arrow", &[domain, codomain]),
            CompKind::Pi(binder, body) => {
                self.node("binder", binder.implicit.into())?;
                self.meta_type(binder.ty)?;
                self.comp_type(body)
            }
            CompKind::Product(factors) => self.comp_types("product", factors),
            CompKind::Sort => self.node("ctype", 0),
        }
    }
}
