//! Contexts, boxes and their types.

use super::equate::Claim;
use super::names::Meaning;
use super::{BoxState, ContextHead, Reconstruction, Variable};
use crate::diagnostic::{Certainty, Mend};
use crate::elaborate::failure::{Elaborated, Failure, ill_typed};
use crate::facts::NameKind;
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::fixity::Applied;
use crate::syntax::tree::{self, MetaTypeKind, Name, ObjectKind, SubstHead};
use crate::unknowns::{OpenSchemas, context_type, known};

impl<'a, 's> Reconstruction<'a, 's> {
    /// Runs `work` as the inside of a box with this context.
    pub(super) fn in_box<T>(
        &mut self,
        context: &tree::Context<'s>,
        work: impl FnOnce(&mut Self) -> Elaborated<T>,
    ) -> Elaborated<T> {
        self.nested(context.span, |this| {
            let head = match context.head {
                None => ContextHead::None,
                Some(Name { text: "_", .. }) => ContextHead::Blank,
                Some(_) => ContextHead::Named,
            };
            this.current_box = BoxState { depth: 0, head };
            work(this)
        })
    }

    /// A context on its own; its variables stay in scope. A new context variable gets `schema`.
    pub(super) fn context(&mut self, written: &tree::Context<'s>, schema: Option<Global>) -> Elaborated<Context<'a>> {
        let head = self.context_head(written.head, schema)?;
        written.entries.iter().try_fold(head, |context, &(name, ty)| {
            let ty = self.entry_type(context, ty.ok_or_else(|| self.untyped(name))?)?;
            Ok(self.bind_lf(context, name, ty))
        })
    }

    /// The context of a pattern. An entry without a type has the shape of the one that it matches, among `shapes` from
    /// the innermost on, or else of the schema's only element.
    pub(super) fn pattern_context(
        &mut self,
        written: &tree::Context<'s>,
        schema: Option<Global>,
        shapes: &[&Entry<'a>],
    ) -> Elaborated<Context<'a>> {
        let mut context = self.context_head(written.head, schema)?;
        for (&(name, ty), index) in written.entries.iter().zip((0..written.entries.len()).rev()) {
            let ty = match (ty, shapes.get(index)) {
                (Some(ty), _) => self.entry_type(context, ty)?,
                (None, Some(shape)) => self.general_type(context, shape.ty),
                (None, None) => match schema.and_then(|id| self.store.signature.schema(id)) {
                    Some([element]) => self.store.fresh_element(context, element, self.reach()),
                    _ => return Err(self.untyped(name)),
                },
            };
            context = self.bind_lf(context, name, ty);
        }
        Ok(context)
    }

    fn context_head(&mut self, head: Option<Name<'s>>, schema: Option<Global>) -> Elaborated<Context<'a>> {
        let Some(name) = head else { return Ok(Context::Empty) };
        let schema = schema.or(self.free.schema);
        let meaning = match self.lookup(name.text) {
            _ if name.text == "_" => {
                let context = self.unknown_context(schema);
                self.annotate_blank(name.span, Object::Context(context), context_type(schema));
                return Ok(context);
            }
            meaning @ Meaning::Local(..) => meaning,
            meaning @ Meaning::Global(_)
                if !self.free.is_allowed()
                    || !self.free.in_pattern() && self.kind_of(meaning) == NameKind::LfConstant =>
            {
                meaning
            }
            Meaning::Global(_) | Meaning::Free => {
                self.allow_free(name)?;
                self.declare_free(name, context_type(schema))
            }
        };
        match meaning {
            Meaning::Local(Variable::Meta(id), binder) if let MetaType::Context(own) = self.store.slot(id).ty => {
                self.store.slot_mut(id).ty = context_type(known(own).or(schema));
                self.annotate_meta(name.span, binder, id);
                Ok(Context::Variable(Meta::Free(id)))
            }
            _ => Err(self.misused(name, meaning, "a context variable")),
        }
    }

    /// The expected context under the written names. Entries may lack types, and `_` stands for any prefix.
    fn matching_context(&mut self, written: &tree::Context<'s>, expected: Context<'a>) -> Elaborated<Context<'a>> {
        let (mut prefix, mut known) = (expected, Few::new());
        for (_, ty) in written.entries.iter().rev() {
            let entry = match self.store.view_context(prefix) {
                Context::Extend(entry) => Some(entry),
                _ if ty.is_none() => self.last_entry(prefix),
                _ => None,
            };
            let Some(entry) = entry else { break };
            known.push(entry);
            prefix = entry.rest;
        }
        let (outer, inner) = written.entries.split_at(written.entries.len() - known.len());
        let mut context = match (written.head, outer) {
            (Some(Name { text: "_", span }), []) => {
                self.annotate_blank(span, Object::Context(prefix), context_type(self.schema_in(prefix)));
                prefix
            }
            _ => {
                let found = self.context(&tree::Context { entries: outer, ..*written }, self.schema_in(prefix))?;
                let fits = self.equate(written.span, Claim::Contexts(prefix, found));
                fits.map_err(|failure| self.offer_context(failure, written.span, expected))?;
                found
            }
        };
        for (&(name, ty), entry) in inner.iter().zip(known.into_iter().rev()) {
            if let Some(ty) = ty {
                let found = self.entry_type(context, ty)?;
                self.equate(ty.span, Claim::Types(context, entry.ty, found))?;
            }
            context = self.bind_lf(context, name, entry.ty);
        }
        Ok(context)
    }

    /// The schema of the context's variable.
    pub(super) fn schema_in(&self, context: Context<'a>) -> Option<Global> {
        self.store.known_schema(self.store.entries(context).0?)
    }

    pub(super) fn meta_type(&mut self, ty: &'s tree::MetaType<'s>) -> Elaborated<MetaType<'a>> {
        match &ty.kind {
            MetaTypeKind::Schema(path) => Ok(MetaType::Context(self.resolve_declaration(path, &[NameKind::Schema])?)),
            MetaTypeKind::Term(context, ty) => self.in_box(context, |this| {
                let context = this.context(context, None)?;
                Ok(MetaType::Term(context, this.lf_type(context, ty)?))
            }),
            MetaTypeKind::Parameter(context, written) => self.in_box(context, |this| {
                let context = this.context(context, None)?;
                let ty = this.entry_type(context, written)?;
                this.check_parameter_type(context, ty, written.span)?;
                Ok(MetaType::Parameter(context, ty))
            }),
            &MetaTypeKind::Subst { ref range, ref domain, renaming } => {
                let range = self.in_box(range, |this| this.context(range, None))?;
                Ok(MetaType::Subst { range, domain: self.in_box(domain, |this| this.context(domain, None))?, renaming })
            }
        }
    }

    /// Some entry of the context, or a field of one, could have the type.
    fn check_parameter_type(&mut self, context: Context<'a>, ty: Type<'a>, span: Span) -> Elaborated {
        let (variable, entries) = self.store.entries(context);
        let elements = self.schema_in(context).and_then(|schema| self.store.signature.schema(schema));
        let is_possible = elements.is_none() && (variable.is_some() || entries.is_empty())
            || (0..).zip(entries).any(|(index, entry)| {
                let entry = self.store.terms.apply_type(entry.ty, Subst::Shift(index + 1));
                may_have_type(&mut self.store, Base::Variable(index), entry, ty)
            })
            || elements.unwrap_or_default().iter().any(|element| {
                self.store.probe(Mode::Refine, |store| {
                    let entry = store.fresh_element(context, element, Reach::WHOLE);
                    let parameter = store.fresh("#p", MetaType::Parameter(context, entry));
                    may_have_type(store, Base::Meta(Meta::Free(parameter), IDENTITY), entry, ty)
                })
            });
        if is_possible { Ok(()) } else { Err(ill_typed(span, "no entry of this context can have this type").into()) }
    }

    /// `Δ ⊢ c ⇐ U`
    pub(super) fn object(&mut self, written: &'s tree::Object<'s>, ty: MetaType<'a>) -> Elaborated<Object<'a>> {
        let object = self.in_box(&written.context, |this| {
            let context = match (written.kind, ty) {
                (ObjectKind::Context, MetaType::Context(schema)) => {
                    return this.schematic_context(written, known(schema));
                }
                (ObjectKind::Context, _) | (_, MetaType::Context(_)) => return Err(this.wrong_sort(written, ty)),
                _ => this.matching_context(&written.context, ty.context())?,
            };
            this.contents(context, written, ty)
        })?;
        self.annotate_box(written.span, ty);
        self.retry().map(|()| object)
    }

    pub(super) fn wrong_sort(&self, written: &tree::Object<'s>, ty: MetaType<'a>) -> Failure {
        let (found, help) = match (written.kind, ty) {
            (ObjectKind::Context, MetaType::Subst { .. }) => ("a context", "a substitution is written `$[h ⊢ …]`"),
            (ObjectKind::Context, _) => ("a context", "a box without a turnstile is a context; write `[⊢ …]`"),
            (ObjectKind::Term(_), MetaType::Subst { .. }) => ("a term", "a substitution is written `$[h ⊢ …]`"),
            (_, MetaType::Context(_)) => ("not a context", "a context is written without a turnstile, as in `[g]`"),
            _ => ("a substitution", "a term is written `[g ⊢ …]`, without `$`"),
        };
        let mut problem = self.unfit(written.span, &format!("this is {found}"), |printer| printer.meta_type(ty));
        problem.mends.extend(mend_of_sort(written, ty));
        problem.help(help).into()
    }

    /// What stands after the turnstile, in the elaborated context of `ty`.
    pub(super) fn contents(
        &mut self,
        context: Context<'a>,
        written: &'s tree::Object<'s>,
        ty: MetaType<'a>,
    ) -> Elaborated<Object<'a>> {
        let terms = self.store.terms;
        match (written.kind, ty) {
            (ObjectKind::Term(term), MetaType::Term(_, ty)) => {
                Ok(Object::Term(self.term(context, Applied::of(term), ty)?))
            }
            (ObjectKind::Term(&tree::Term { kind: tree::TermKind::Blank, span }), MetaType::Parameter(..)) => {
                let object = self.store.fresh_object("", ty, Reach::WHOLE);
                self.annotate_blank(span, object, ty);
                Ok(object)
            }
            (ObjectKind::Term(term), MetaType::Parameter(_, entry)) => {
                let value = self.term(context, Applied::of(term), entry)?;
                if !self.store.is_variable(value) {
                    return Err(self
                        .unfit(term.span, "a parameter must be a variable", |printer| printer.meta_type(ty))
                        .into());
                }
                Ok(Object::Term(value))
            }
            // `$[h ⊢ m]` passes for a term, and `[h ⊢ m]` for a substitution of one entry.
            (ObjectKind::Subst(tree::Subst { head: SubstHead::Empty, terms: [term], .. }), MetaType::Term(_, ty)) => {
                Ok(Object::Term(self.term(context, Applied::of(term), ty)?))
            }
            (ObjectKind::Term(term), MetaType::Subst { domain, .. })
                if let Context::Extend(&Entry { rest, ty: entry, .. }) = self.store.view_context(domain)
                    && matches!(self.store.view_context(rest), Context::Empty) =>
            {
                let last = self.term(context, Applied::of(term), terms.apply_type(entry, Subst::Empty))?;
                self.as_renaming(terms.extend(Subst::Empty, last), term.span, ty)
            }
            (ObjectKind::Subst(subst), MetaType::Subst { domain, renaming, .. }) => {
                let value = self.subst(context, subst, domain, renaming)?;
                self.as_renaming(value, subst.span, ty)
            }
            _ => Err(self.wrong_sort(written, ty)),
        }
    }

    fn as_renaming(&self, subst: Subst<'a>, span: Span, ty: MetaType<'a>) -> Elaborated<Object<'a>> {
        if matches!(ty, MetaType::Subst { renaming: true, .. }) && !self.store.is_renaming(subst) {
            let message = "a renaming can hold only variables and other renamings";
            return Err(self.unfit(span, message, |printer| printer.meta_type(ty)).into());
        }
        Ok(Object::Subst(subst))
    }

    pub(super) fn has_unknown(&self, roots: impl FnOnce(&mut Walk<'a, '_>)) -> bool {
        let mut found = false;
        roots(&mut self.store.walk(&mut |id| found |= self.store.slot(id).is_unknown()));
        found
    }

    /// A box whose type is inferred holds a term of atomic type, or a meta-variable of the type that it was given.
    fn require_applied(&self, span: Span, context: Context<'a>, term: Term<'a>, ty: Type<'a>) -> Elaborated {
        let is_variable = matches!(term.kind, TermKind::Root(Head { base: Base::Meta(..), .. }, []));
        if is_variable || !matches!(ty.kind, TypeKind::Pi(..)) {
            return Ok(());
        }
        let found = self.show(|printer| printer.within(context, |printer| printer.ty(ty)));
        let problem = ill_typed(span, "the term in this box needs more arguments");
        Err(problem.note(format!("its type is {found}, and a box holds a term of atomic type")).into())
    }

    /// `Δ ⊢ c ⇒ U`
    pub(super) fn infer_object(&mut self, written: &'s tree::Object<'s>) -> Elaborated<(Object<'a>, MetaType<'a>)> {
        let unknown = || ill_typed(written.span, "cannot infer the type of this box");
        let (object, ty) = self.in_box(&written.context, |this| {
            let context = this.context(&written.context, None)?;
            match written.kind {
                ObjectKind::Context => {
                    let schema = this.schema_in(context).ok_or_else(unknown)?;
                    Ok((Object::Context(context), MetaType::Context(schema)))
                }
                ObjectKind::Term(term) => {
                    let term = this.flatten(Applied::of(term))?;
                    let (term, ty) = this.neutral(context, term, None)?.ok_or_else(unknown)?;
                    this.require_applied(written.span, context, term, ty)?;
                    let sort = if ty.target().is_some() { MetaType::Term } else { MetaType::Parameter };
                    Ok((Object::Term(term), sort(context, ty)))
                }
                ObjectKind::Subst(subst) => {
                    let (SubstHead::Variable(name, _), []) = (subst.head, subst.terms) else {
                        return Err(unknown().into());
                    };
                    let Meaning::Local(Variable::Meta(id), _) = this.lookup(name.text) else {
                        return Err(this.unbound(name).into());
                    };
                    let MetaType::Subst { domain, .. } = this.store.slot(id).ty else { return Err(unknown().into()) };
                    let subst = this.subst(context, subst, domain, false)?;
                    let renaming = matches!(this.store.slot(id).ty, MetaType::Subst { renaming: true, .. })
                        && this.store.is_renaming(subst);
                    Ok((Object::Subst(subst), MetaType::Subst { range: context, domain, renaming }))
                }
            }
        })?;
        self.annotate_box(written.span, ty);
        self.retry().map(|()| (object, ty))
    }
}

/// Whether some instance of `variable : whole`, or of a field of it, has an instance of `ty`.
fn may_have_type<'a>(store: &mut Store<'a>, variable: Base<'a>, whole: Type<'a>, ty: Type<'a>) -> bool {
    let terms = store.terms;
    let fields = whole.fields().filter_map(|(field, _)| terms.field_type(variable, whole, field));
    fields.chain([whole]).any(|own| store.probe(Mode::Refine, |store| store.unify_types(own, ty).is_ok()))
}

/// The marks that a box of this type has, and that older releases of Beluga did without.
fn mend_of_sort(written: &tree::Object, ty: MetaType) -> Option<Mend> {
    let certain_if = |is_certain| if is_certain { Certainty::Certain } else { Certainty::Likely };
    match (written.kind, ty) {
        (ObjectKind::Term(term), MetaType::Subst { .. }) => {
            let is_blank = matches!(term.kind, tree::TermKind::Blank);
            let mend = Mend::new(certain_if(is_blank), "box it as a substitution").before(written.span, "$");
            Some(if is_blank { mend.replace(term.span, "$_") } else { mend })
        }
        (ObjectKind::Context, MetaType::Term(context, _)) => {
            let term = written.context.head.filter(|_| written.context.entries.is_empty())?;
            let is_closed = matches!(context, Context::Empty) && !term.text.starts_with(char::is_lowercase);
            Some(Mend::new(certain_if(is_closed), "box it as a closed term").before(term.span, "|- "))
        }
        _ => None,
    }
}
