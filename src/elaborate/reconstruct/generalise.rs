//! Whole statements and bodies. The free variables and leftover unknowns of a statement become its implicit binders.

use rustc_hash::FxHashSet;

use super::Reconstruction;
use super::comp_type::{Ending, OpenType};
use super::explain::UNDETERMINED;
use super::free::{FreeVariables, Place};
use crate::elaborate::failure::{Elaborated, Failure, ill_typed, span_of};
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::tree::{self, Body};
use crate::unknowns::{CopyOut, known};

impl<'a, 's> Reconstruction<'a, 's> {
    /// An LF kind or type, and the number of its implicit binders.
    pub fn lf_statement(&mut self, written: &'s tree::Term<'s>) -> Elaborated<(Type<'s>, usize)> {
        (self.is_pure_lf, self.free) = (true, FreeVariables::at(Place::Statement));
        let ty = self.lf_classifier(Context::Empty, written, true)?;
        let (binders, ty) = self.generalise_lf(ty, written.span)?;
        Ok((binders.iter().rev().fold(ty, |ty, &(name, domain)| self.out.pi(name, domain, ty)), binders.len()))
    }

    /// A schema element. A `some` parameter that its type does not need is left out: nothing could witness it.
    pub fn element(&mut self, written: &'s tree::Element<'s>) -> Elaborated<Element<'s>> {
        (self.is_pure_lf, self.free) = (true, FreeVariables::at(Place::Statement));
        self.nested(written.ty.span, |this| {
            for parameter in written.some {
                let ty = this.lf_type(Context::Empty, parameter.ty)?;
                let id = this.store.declare(parameter.name.text, MetaType::Term(Context::Empty, ty));
                this.bind_meta(parameter.name, id);
            }
            let ty = this.entry_type(Context::Empty, written.ty)?;
            let (some, ty) = this.generalise_lf(ty, written.ty.span)?;
            Ok(Element { some: this.out.slice(&some), ty })
        })
    }

    fn generalise_lf(&mut self, ty: Type<'a>, span: Span) -> Elaborated<(Vec<(&'s str, Type<'s>)>, Type<'s>)> {
        self.resume_deferred()?;
        self.settle()?;
        let mut variables = self.dependencies(|walk| walk.ty(ty));
        while variables.iter().fold(false, |raised, &id| self.raise(id) | raised) {
            variables = self.dependencies(|walk| walk.ty(ty));
        }
        self.fix(&variables);
        let mut copier = CopyOut::new(&self.store, self.out);
        let binders = variables
            .iter()
            .map(|&id| copier.bind_lf(id))
            .map(|(name, ty)| (if name.is_empty() { "_" } else { name }, ty));
        let (binders, ty) = (binders.collect(), copier.ty(ty));
        self.refuse_stray(&copier, span).map(|()| (binders, ty))
    }

    /// Makes an unknown in a context a closed function of that context.
    fn raise(&mut self, id: MetaId) -> bool {
        let (terms, slot) = (self.store.terms, *self.store.slot(id));
        let MetaType::Term(context @ Context::Extend(_), ty) = slot.ty else { return false };
        let closed = self.store.fresh(slot.name, MetaType::Term(Context::Empty, self.abstract_over(context, ty)));
        let indices: Few<u32> = (0..self.store.entries(context).1.len() as u32).rev().collect();
        let head = Base::Meta(Meta::Free(closed), Subst::Empty).whole();
        self.store.assign(id, Object::Term(terms.root(head, terms.map(&indices, |index| terms.variable(index)))));
        true
    }

    /// Ends a statement: its leftover unknowns are variables from now on.
    fn fix(&mut self, variables: &[MetaId]) {
        variables.iter().for_each(|&id| self.store.slot_mut(id).role = Role::Variable);
        self.metas.extend(variables);
        self.flush_annotations(0);
    }

    pub(super) fn dependencies(&self, roots: impl FnOnce(&mut Walk<'a, '_>)) -> Vec<MetaId> {
        dependencies(&self.store, roots)
    }

    /// The declaration that a pragma names.
    pub fn pragma_subject(&mut self, path: tree::Path<'s>, kinds: &[crate::facts::NameKind]) -> Elaborated<Global> {
        let id = self.resolve_declaration(path, kinds)?;
        self.flush_annotations(0);
        Ok(id)
    }

    /// A computation type or kind, and the number of its implicit binders. They come after its leading context binders.
    pub fn comp_statement(
        &mut self,
        written: &'s tree::Type<'s>,
        ending: Ending<'s>,
    ) -> Elaborated<(CompType<'s>, usize)> {
        self.in_best_reading(|this| this.generalise_comp(written, ending))
    }

    fn generalise_comp(
        &mut self,
        written: &'s tree::Type<'s>,
        ending: Ending<'s>,
    ) -> Elaborated<(CompType<'s>, usize)> {
        self.free = FreeVariables::at(Place::Statement);
        let mut ty = self.open_type(written, ending)?;
        self.resume_deferred()?;
        self.fit_inferred_contexts(0)?;
        self.settle()?;
        let mut bound = Vec::new();
        let mut variables = self.dependencies(|walk| ty.walk(&self.store, walk, &mut bound));
        variables.retain(|id| !bound.contains(id));
        self.require_schemas(&variables, written.span)?;
        self.fix(&variables);
        let mut binders = Vec::new();
        while let OpenType::Pi { variable, implicit, body } = ty
            && matches!(self.store.slot(variable).ty, MetaType::Context(_))
        {
            binders.push((variable, implicit));
            ty = *body;
        }
        binders.extend(variables.iter().map(|&id| (id, true)));
        for (variable, implicit) in binders.into_iter().rev() {
            ty = OpenType::Pi { variable, implicit, body: self.store.terms.alloc(ty) };
        }
        let mut copier = CopyOut::new(&self.store, self.out);
        let ty = ty.close(&mut copier);
        if let Some((id, _)) = copier.stray {
            return Err(self.bound_too_early(written, &variables, id).into());
        }
        Ok((ty, variables.len()))
    }

    pub(super) fn require_schemas(&self, variables: &[MetaId], span: Span) -> Elaborated {
        let Some(&id) = variables
            .iter()
            .find(|&&id| matches!(self.store.slot(id).ty, MetaType::Context(schema) if known(schema).is_none()))
        else {
            return Ok(());
        };
        Err(match self.free.variables.iter().find(|(_, own)| *own == Some(id)) {
            Some((name, _)) => ill_typed(name.span, format!("the schema of `{}` is not known", name.text))
                .help(format!("declare it, as in `({}:ctx)`", name.text)),
            None => ill_typed(span, "cannot infer a context here"),
        }
        .into())
    }

    /// The body of a function, or of a `let` with a type.
    pub fn body(&mut self, body: Body<'s>, ty: CompType<'s>) -> Elaborated<&'s Expr<'s>> {
        self.in_best_reading(|this| {
            let expr = this.scope(|this| match body {
                Body::Expr(expr) => this.check(expr, ty),
                Body::Script(script) => this.script(script, ty, &Default::default()),
            })?;
            this.export(expr, None).map(|(expr, _)| expr)
        })
    }

    /// The body and the type of a `let` without one.
    pub fn inferred_body(&mut self, written: &'s tree::Expr<'s>) -> Elaborated<(&'s Expr<'s>, CompType<'s>)> {
        self.in_best_reading(|this| {
            let mut ty = &CompKind::Sort;
            let expr = this.scope(|this| {
                let expr;
                (expr, ty) = this.infer_binding(written)?;
                Ok(expr)
            })?;
            this.export(expr, Some(ty))
        })
    }

    fn export(&mut self, expr: Expr<'a>, ty: Option<CompType<'a>>) -> Elaborated<(&'s Expr<'s>, CompType<'s>)> {
        if !self.failures.is_empty() {
            return Err(Failure::Consequence);
        }
        let mut copier = CopyOut::new(&self.store, self.out);
        let exported = (copier.expr(&expr), copier.comp_type(ty.unwrap_or(&CompKind::Sort)));
        self.refuse_stray(&copier, span_of(expr.origin)).map(|()| exported)
    }

    fn refuse_stray(&self, copier: &CopyOut<'a, 's, '_>, whole: Span) -> Elaborated {
        let Some((id, origin)) = copier.stray else { return Ok(()) };
        let (slot, span) = (self.store.slot(id), if origin == Origin::default() { whole } else { span_of(origin) });
        let message = match (slot.is_unknown(), slot.name) {
            (true, "" | "_") => "cannot infer a `_` or an implicit argument here".to_owned(),
            (true, name) => format!("cannot infer the implicit argument `{name}` here"),
            (false, name) => format!("this needs `{name}` outside its scope"),
        };
        let ty = self.show(|printer| printer.meta_type(slot.ty));
        let problem = ill_typed(span, message).note(format!("its type is {ty}"));
        Err(if slot.is_unknown() { problem.help(UNDETERMINED) } else { problem }.into())
    }
}

/// The variables that `roots` visits, each after those of its type, in order of first occurrence.
pub(in crate::elaborate) fn dependencies<'a>(store: &Store<'a>, roots: impl FnOnce(&mut Walk<'a, '_>)) -> Vec<MetaId> {
    fn add(store: &Store<'_>, id: MetaId, seen: &mut FxHashSet<MetaId>, order: &mut Vec<MetaId>) {
        if seen.insert(id) {
            store.walk(&mut |inner| add(store, inner, seen, order)).meta_type(store.slot(id).ty);
            order.push(id);
        }
    }
    let (mut seen, mut order) = (FxHashSet::with_capacity_and_hasher(14, Default::default()), Vec::with_capacity(14));
    roots(&mut store.walk(&mut |id| add(store, id, &mut seen, &mut order)));
    order
}
