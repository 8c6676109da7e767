//! Typing of contextual LF. Each judgment assumes that its context and its given type are well formed.

use super::{ErrorKind, Judge, Judged, require};
use crate::kernel::term::*;

impl<'a> Judge<'a> {
    /// `Δ; Ψ ⊢ K kind`
    pub fn check_kind(&mut self, context: Context<'a>, kind: Type<'a>) -> Judged {
        match kind.kind {
            TypeKind::Sort => Ok(()),
            TypeKind::Pi(name, domain, codomain) => {
                self.check_type(context, domain)?;
                self.check_kind(self.store.terms.declare(context, name, domain), codomain)
            }
            _ => Err(ErrorKind::IllFormed("a kind ends in `type`")),
        }
    }

    /// `Δ; Ψ ⊢ A type`
    pub fn check_type(&mut self, context: Context<'a>, ty: Type<'a>) -> Judged {
        match ty.kind {
            TypeKind::Atom(id, spine) => {
                let family = self.store.signature.family(id).ok_or(ErrorKind::IllFormed("a type has a family"))?;
                self.uses.insert(id);
                let rest = self.infer_spine(context, spine, family.kind, Subst::Empty)?;
                require(matches!(rest.kind, TypeKind::Sort), "a family has all its indices")
            }
            TypeKind::Pi(name, domain, codomain) => {
                self.check_type(context, domain)?;
                self.check_type(self.store.terms.declare(context, name, domain), codomain)
            }
            TypeKind::Block(_) | TypeKind::Sort => Err(ErrorKind::IllFormed("a type is an atom or a function type")),
        }
    }

    /// The type of a context entry or a parameter: a type, or a block of types.
    pub fn check_entry_type(&mut self, context: Context<'a>, ty: Type<'a>) -> Judged {
        let TypeKind::Block(fields) = ty.kind else { return self.check_type(context, ty) };
        require(!fields.is_empty(), "a block has a field")?;
        self.check_entries(context, fields).map(drop)
    }

    /// Checks each type in the context of those before it.
    pub fn check_entries(&mut self, context: Context<'a>, entries: &[(&'a str, Type<'a>)]) -> Judged<Context<'a>> {
        let mut context = context;
        for &(name, ty) in entries {
            self.check_type(context, ty)?;
            context = self.store.terms.declare(context, name, ty);
        }
        Ok(context)
    }

    /// `Δ ⊢ Ψ context`
    pub fn check_context(&mut self, context: Context<'a>) -> Judged {
        match context {
            Context::Empty => Ok(()),
            Context::Variable(meta) => require(self.store.schema_of(meta).is_some(), "a context variable is in scope"),
            Context::Extend(entry) => {
                self.check_context(entry.rest)?;
                self.check_entry_type(entry.rest, entry.ty)
            }
        }
    }

    /// `Δ; Ψ ⊢ M ⇐ A`
    pub fn check_term(&mut self, context: Context<'a>, term: Term<'a>, ty: Type<'a>) -> Judged {
        let terms = self.store.terms;
        require(terms.spend(1), "there is work left")?;
        match (term.kind, ty.kind) {
            (TermKind::Lambda(name, body), TypeKind::Pi(_, domain, codomain)) => {
                self.check_term(terms.declare(context, name, domain), body, codomain)
            }
            (TermKind::Tuple(values), TypeKind::Block(fields)) if values.len() == fields.len() => {
                let mut earlier = IDENTITY;
                for (value, (_, ty)) in values.iter().zip(fields) {
                    self.check_term(context, value, terms.apply_type(ty, earlier))?;
                    earlier = terms.extend(earlier, value);
                }
                Ok(())
            }
            // Most implicit arguments are a variable of Δ under the identity, which needs no substitution applied.
            (
                TermKind::Root(Head { base: Base::Meta(meta, subst @ (Subst::Empty | Subst::Shift(0))), field: 0 }, []),
                _,
            ) if let Some(MetaType::Term(own, found)) = self.store.find(meta).map(|slot| slot.ty)
                && own.is_same(if matches!(subst, Subst::Empty) { Context::Empty } else { context }) =>
            {
                self.convert(found, ty)
            }
            (TermKind::Root(head, spine), _) => {
                let (head_type, subst) = self.infer_head(context, head)?;
                let found = self.infer_spine(context, spine, head_type, subst)?;
                self.convert(found, ty)
            }
            _ => Err(ErrorKind::IllFormed("a λ has a function type and a tuple has a block type")),
        }
    }

    fn convert(&mut self, found: Type<'a>, expected: Type<'a>) -> Judged {
        let is_same = matches!((found.kind, expected.kind), (TypeKind::Atom(a, []), TypeKind::Atom(b, [])) if a == b);
        require(is_same || self.store.holds(|store| store.unify_types(found, expected)), "a term has the expected type")
    }

    /// `Δ; Ψ ⊢ h ⇒ A[σ]`
    fn infer_head(&mut self, context: Context<'a>, head: Head<'a>) -> Judged<(Type<'a>, Subst<'a>)> {
        match head.base {
            Base::Constant(id) => {
                self.uses.insert(id);
            }
            Base::Variable(_) => {}
            Base::Meta(meta, subst) | Base::Entry(&SubstClosure { meta, subst, .. }) => {
                let slot = self.store.find(meta).ok_or(ErrorKind::IllFormed("a meta-variable is in scope"))?;
                self.check_subst(context, subst, slot.ty.context())?;
            }
        }
        self.store.head_type(context, head).ok_or(ErrorKind::IllFormed("a head is declared"))
    }

    /// `Δ; Ψ ⊢ S : A[σ] > B`: a head of type `A[σ]`, applied to `S`, has type `B`.
    fn infer_spine(
        &mut self,
        context: Context<'a>,
        spine: &[Term<'a>],
        mut ty: Type<'a>,
        mut subst: Subst<'a>,
    ) -> Judged<Type<'a>> {
        let terms = self.store.terms;
        for argument in spine {
            let TypeKind::Pi(_, domain, codomain) = ty.kind else {
                return Err(ErrorKind::IllFormed("only a function takes an argument"));
            };
            self.check_term(context, argument, terms.apply_type(domain, subst))?;
            (ty, subst) = (codomain, terms.extend(subst, argument));
        }
        Ok(terms.apply_type(ty, subst))
    }

    /// `Δ; Ψ ⊢ σ ⇐ Φ`
    pub fn check_subst(&mut self, context: Context<'a>, subst: Subst<'a>, domain: Context<'a>) -> Judged {
        let found = match subst {
            Subst::Empty => Some(Context::Empty),
            Subst::Shift(shift) => self.store.prefix(context, shift),
            Subst::Variable(closure) => {
                let slot = self.store.find(closure.meta).ok_or(ErrorKind::IllFormed("a meta-variable is in scope"))?;
                self.check_subst(context, closure.subst, slot.ty.context())?;
                self.store.domain(closure)
            }
            Subst::Extend(extension) => {
                let Context::Extend(entry) = self.store.view_context(domain) else {
                    return Err(ErrorKind::IllFormed("a substitution is as long as its domain"));
                };
                self.check_subst(context, extension.rest, entry.rest)?;
                return self.check_term(context, extension.last, self.store.terms.apply_type(entry.ty, extension.rest));
            }
        };
        let fits = match (found, domain) {
            (Some(found), _) if found.is_same(domain) => true,
            (Some(found), _) => self.store.holds(|store| store.unify_contexts(found, domain)),
            (None, _) => false,
        };
        require(fits, "a substitution has the expected domain")
    }
}
