//! Occurrences of a free variable that do not show its type. An unknown stands for each until another one has.

use super::equate::Claim;
use super::lf::Written;
use super::{BoxState, Local, Reconstruction};
use crate::diagnostic::Problem;
use crate::elaborate::failure::{Elaborated, ill_typed};
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::tree::{self, Name};

pub(super) struct Deferred<'a, 's> {
    context: Context<'a>,
    occurrence: Occurrence<'a, 's>,
    locals: Vec<Local<'s>>,
    current_box: BoxState,
}

#[derive(Clone, Copy)]
enum Occurrence<'a, 's> {
    Term {
        written: Written<'a, 's>,
        ty: Type<'a>,
        placeholder: Term<'a>,
    },
    /// `$S[σ]`
    Subst {
        name: Name<'s>,
        subst: Option<&'s tree::Subst<'s>>,
        domain: Context<'a>,
        renaming: bool,
        placeholder: Subst<'a>,
    },
}

impl Occurrence<'_, '_> {
    fn head_span(self) -> Span {
        match self {
            Occurrence::Term { written, .. } => written.head.span,
            Occurrence::Subst { name, .. } => name.span,
        }
    }
}

impl<'a, 's> Reconstruction<'a, 's> {
    pub(super) fn defer(&mut self, context: Context<'a>, written: Written<'a, 's>, ty: Type<'a>) -> Term<'a> {
        let placeholder = self.store.fresh_term("", context, ty, Reach::WHOLE);
        self.wait(context, Occurrence::Term { written, ty, placeholder });
        placeholder
    }

    pub(super) fn defer_subst(
        &mut self,
        context: Context<'a>,
        name: Name<'s>,
        subst: Option<&'s tree::Subst<'s>>,
        domain: Context<'a>,
        renaming: bool,
    ) -> Subst<'a> {
        let id = self.store.fresh("", MetaType::Subst { range: context, domain, renaming });
        let placeholder = self.store.terms.subst_variable(Meta::Free(id), 0, self.store.identity(context));
        self.wait(context, Occurrence::Subst { name, subst, domain, renaming, placeholder });
        placeholder
    }

    fn wait(&mut self, context: Context<'a>, occurrence: Occurrence<'a, 's>) {
        let (locals, current_box) = (self.locals.clone(), self.current_box);
        self.free.deferred.push(Deferred { context, occurrence, locals, current_box });
    }

    /// Elaborates the occurrences that waited, as long as that makes progress.
    pub(super) fn resume_deferred(&mut self) -> Elaborated {
        let typed = |this: &Self| this.free.variables.iter().filter(|(_, id)| id.is_some()).count();
        while let Some(first) = self.free.deferred.first() {
            let (span, before) = (first.occurrence.head_span(), (typed(self), self.free.deferred.len()));
            self.retry()?;
            for Deferred { context, occurrence, locals, current_box } in std::mem::take(&mut self.free.deferred) {
                let outer_locals = std::mem::replace(&mut self.locals, locals);
                let outer_box = std::mem::replace(&mut self.current_box, current_box);
                let resumed = self.resume(context, occurrence);
                (self.locals, self.current_box) = (outer_locals, outer_box);
                let (span, claim) = resumed?;
                self.equate(span, claim)?;
            }
            let is_stalled = (typed(self), self.free.deferred.len()) == before;
            if is_stalled && self.free.is_last_resort {
                let untyped = self.free.variables.iter().find(|(_, id)| id.is_none());
                return Err(undetermined(untyped.map_or(Name { text: "_", span }, |&(name, _)| name)).into());
            }
            self.free.is_last_resort |= is_stalled;
        }
        Ok(())
    }

    /// Elaborates an occurrence, and returns its equation with the unknown that stood for it.
    fn resume(&mut self, context: Context<'a>, occurrence: Occurrence<'a, 's>) -> Elaborated<(Span, Claim<'a>)> {
        Ok(match occurrence {
            Occurrence::Term { written, ty, placeholder } => {
                (written.span, Claim::Terms(context, placeholder, self.term(context, written, ty)?))
            }
            Occurrence::Subst { name, subst, domain, renaming, placeholder } => {
                let found = self.subst_variable(context, name, subst, domain, renaming)?;
                let ty = MetaType::Subst { range: context, domain, renaming };
                (name.span, Claim::Objects(ty, Object::Subst(placeholder), Object::Subst(found)))
            }
        })
    }
}

fn undetermined(name: Name<'_>) -> Problem {
    let mut problem = ill_typed(name.span, format!("cannot infer the type of the free variable `{}`", name.text))
        .note("it must occur once with only distinct bound variables as its arguments or its substitution")
        .help("check the spelling, or declare it with a binder; in a box, write `M[.., x]` and not `M x`");
    problem.unbound = Some(name.text.to_owned());
    problem
}
