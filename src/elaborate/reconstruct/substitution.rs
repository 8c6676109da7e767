//! Written substitutions, checked against a known domain.

use super::equate::Claim;
use super::lf::WrittenHead;
use super::names::Meaning;
use super::{ContextHead, Reconstruction, Variable};
use crate::diagnostic::Problem;
use crate::elaborate::failure::{Elaborated, ill_typed};
use crate::kernel::*;
use crate::syntax::fixity::{Applied, Item};
use crate::syntax::tree::{self, Name, SubstHead};
use crate::unknowns::{OpenSchemas, context_type};

impl<'a, 's> Reconstruction<'a, 's> {
    /// The substitution after a meta-variable that lives in `domain`. None written is the identity.
    pub(super) fn subst_for(
        &mut self,
        context: Context<'a>,
        head: WrittenHead<'s>,
        domain: Context<'a>,
    ) -> Elaborated<Subst<'a>> {
        match head.subst {
            Some(subst) => self.subst(context, subst, domain, false),
            None => {
                self.equate(head.name.span, Claim::Domains(domain, context))?;
                Ok(self.store.identity(context))
            }
        }
    }

    /// `Ψ ⊢ σ ⇐ Φ`. A new variable in it is a renaming if `renaming` says so.
    pub(super) fn subst(
        &mut self,
        context: Context<'a>,
        subst: &'s tree::Subst<'s>,
        domain: Context<'a>,
        renaming: bool,
    ) -> Elaborated<Subst<'a>> {
        let terms = self.store.terms;
        let (mut rest, mut types) = (domain, Few::new());
        for _ in subst.terms {
            let Some(entry) = self.last_entry(rest) else {
                let domain = self.show(|printer| printer.contents(Object::Context(domain), context_type(None)));
                let problem = ill_typed(subst.span, "this substitution has too many entries");
                let problem = problem.note(format!("its domain is {domain}"));
                let help = subst.terms.iter().find_map(|term| self.lexical_help(term.path()?[0].text));
                return Err(Problem { help, ..problem }.into());
            };
            types.push(entry.ty);
            rest = entry.rest;
        }
        let mut result = match subst.head {
            SubstHead::Empty
                if self.current_box.head != ContextHead::None
                    && self.store.entries(rest).0.is_some_and(|it| self.store.flexible(it).is_none()) =>
            {
                let rest = self.show(|printer| printer.context_object(rest));
                let problem = ill_typed(subst.span, format!("this substitution gives nothing for `{rest}`"));
                return Err(problem.help("`..` keeps the variables of a context, as in `M[.., x]`").into());
            }
            SubstHead::Empty => self.equate(subst.span, Claim::Domains(rest, Context::Empty)).map(|()| Subst::Empty)?,
            SubstHead::Identity(dots) => self.dots(context, rest, dots, subst.span)?,
            SubstHead::Variable(name, own) => self.subst_variable(context, name, own, rest, renaming)?,
        };
        for (term, ty) in subst.terms.iter().zip(types.into_iter().rev()) {
            result = terms.extend(result, self.term(context, Applied::of(term), terms.apply_type(ty, result))?);
        }
        Ok(result)
    }

    /// The last entry of a context. An unknown context gets one, if its schema leaves no choice.
    pub(super) fn last_entry(&mut self, context: Context<'a>) -> Option<&'a Entry<'a>> {
        match self.store.view_context(context) {
            Context::Extend(entry) => Some(entry),
            Context::Empty => None,
            Context::Variable(meta) => {
                let (id, schema) = (self.store.flexible(meta)?, self.store.known_schema(meta)?);
                let [element] = self.store.signature.schema(schema)? else { return None };
                let rest = self.unknown_context(Some(schema));
                let ty = self.store.fresh_element(rest, element, self.reach());
                self.store.assign(id, Object::Context(self.store.terms.declare(rest, "", ty)));
                self.last_entry(context)
            }
        }
    }

    pub(super) fn unknown_context(&mut self, schema: Option<Global>) -> Context<'a> {
        Context::Variable(Meta::Free(self.store.fresh("", context_type(schema))))
    }

    pub(super) fn subst_variable(
        &mut self,
        context: Context<'a>,
        name: Name<'s>,
        subst: Option<&'s tree::Subst<'s>>,
        domain: Context<'a>,
        renaming: bool,
    ) -> Elaborated<Subst<'a>> {
        let mut meaning = self.lookup(name.text);
        if let Meaning::Free = meaning {
            let Some(introduced) = self.introduce_subst(context, name, subst, domain, renaming)? else {
                return Ok(self.defer_subst(context, name, subst, domain, renaming));
            };
            meaning = introduced;
        }
        let Meaning::Local(Variable::Meta(id), binder) = meaning else {
            return Err(self.misused(name, meaning, "a substitution variable"));
        };
        let MetaType::Subst { range, domain: own, .. } = self.store.slot(id).ty else {
            return Err(self.misused(name, meaning, "a substitution variable"));
        };
        self.annotate_meta(name.span, binder, id);
        self.equate(name.span, Claim::Contexts(domain, own))?;
        let subst = self.subst_for(context, WrittenHead { meaning, name, field: None, subst }, range)?;
        Ok(self.store.terms.subst_variable(Meta::Free(id), 0, subst))
    }
}
