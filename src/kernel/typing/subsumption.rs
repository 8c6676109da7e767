//! Schema subsumption: passing a context with richer entries than a function's schema describes.
//!
//! The call means: strengthen the arguments to the context without the extra fields, call the function there, and
//! weaken its result. That is possible when the function's type has the context only at the head of boxes, and no
//! box that the function receives can use an extra field. Otherwise the call is well typed, as in Beluga, but
//! not verified.

use super::{ErrorKind, Judge, Judged};
use crate::kernel::signature::Element;
use crate::kernel::solve::{Mode, Store};
use crate::kernel::term::*;

/// For each field of an element, whether it stays. `None` if the element vanishes.
pub type KeptFields = Option<Vec<bool>>;

/// A call that passes a context, whose variable is of the schema `own`, to a function of type `Πg. body`.
pub struct Subsumption<'a> {
    pub own: Global,
    pub kept: Vec<KeptFields>,
    /// How many entries follow the variable. They all stay.
    pub entries: usize,
    pub body: CompType<'a>,
}

/// Whether a value goes to the function or comes from it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    In,
    Out,
}

impl Flow {
    pub fn reversed(self) -> Flow {
        if self == Flow::In { Flow::Out } else { Flow::In }
    }
}

impl<'a> Judge<'a> {
    /// `Δ ⊢ Ψ : schema`. `body` is the rest of the type, if Ψ is the argument of a function.
    pub(super) fn check_schema(
        &mut self,
        context: Context<'a>,
        schema: Global,
        body: Option<CompType<'a>>,
    ) -> Judged<Option<Subsumption<'a>>> {
        self.check_context(context)?;
        let (store, foreign) = (&mut self.store, ErrorKind::NotInSchema(schema));
        if store.has_schema(context, schema) {
            return Ok(None);
        }
        let (variable, entries) = store.entries(context);
        let own = variable.and_then(|variable| store.schema_of(variable)).ok_or(foreign)?;
        let elements = store.signature.schema(own).ok_or(foreign)?;
        let kept: Vec<KeptFields> = elements.iter().map(|element| kept_fields(store, own, element, schema)).collect();
        if kept.iter().all(Option::is_none) || !entries.iter().all(|it| store.fits_schema(it.rest, it.ty, schema)) {
            return Err(foreign);
        }
        let dropped = dropped_families(elements, &kept);
        // What the indices of the entries that the function sees are made of, and what it receives.
        let parameters = store.signature.schema(schema).unwrap_or_default().iter().flat_map(|element| element.some);
        let mut needed = parameters.map(|&(_, ty)| (Context::Empty, ty)).collect();
        let body = body.filter(|body| received(body, 0, Flow::Out, &mut needed));
        let body = body.filter(|_| needed.iter().all(|&(own, ty)| cannot_use(store, context, own, ty, &dropped)));
        self.subsumes = true;
        if body.is_none() {
            self.widened = Some(schema);
        }
        Ok(body.map(|body| Subsumption { own, kept, entries: entries.len(), body }))
    }
}

/// The most fields of an element of `own` that make an element of `schema`.
fn kept_fields<'a>(store: &mut Store<'a>, own: Global, element: &Element<'a>, schema: Global) -> KeptFields {
    store.for_any_instance(own, element, |store, context, ty| {
        let (wanted, advice) = (store.signature.schema(schema).unwrap_or_default(), store.signature.advice);
        let choices = wanted.iter().flat_map(|wanted| advice.fields(ty, wanted.ty));
        let fits = |kept: &Vec<bool>| {
            only_fields(store, ty, kept).is_some_and(|part| store.fits_schema(context, part, schema))
        };
        choices.filter(fits).max_by_key(|kept| kept.iter().filter(|&&is_kept| is_kept).count())
    })
}

fn dropped_families(elements: &[Element<'_>], kept: &[KeptFields]) -> Vec<Global> {
    let mut dropped = Vec::new();
    for (element, kept) in elements.iter().zip(kept) {
        for (position, (_, ty)) in element.ty.fields().enumerate() {
            if kept.as_ref().is_none_or(|kept| kept.get(position) != Some(&true)) {
                dropped.extend(ty.target());
            }
        }
    }
    dropped
}

/// The block of the chosen fields, unless one of them mentions another field.
pub fn only_fields<'a>(store: &mut Store<'a>, ty: Type<'a>, kept: &[bool]) -> Option<Type<'a>> {
    let terms = store.terms;
    let (mut fields, mut weakening) = (Vec::new(), IDENTITY);
    for ((_, ty), &is_kept) in ty.fields().zip(kept) {
        if is_kept {
            fields.push(("", store.in_mode(Mode::Infer, |store| store.invert_type(ty, weakening))?));
            weakening = terms.lift(weakening);
        } else {
            weakening = terms.compose(weakening, Subst::Shift(1));
        }
    }
    Some(terms.block(terms.slice(&fields)))
}

/// Collects the boxes over the variable `Bound(index)` that the function receives, where a value of type `ty` has this
/// `flow`. False if the variable stands anywhere but at the head of a box of terms.
fn received<'a>(ty: CompType<'a>, index: u32, flow: Flow, found: &mut Vec<(Context<'a>, Type<'a>)>) -> bool {
    let has_variable = |mut context: Context<'a>| {
        while let Context::Extend(entry) = context {
            context = entry.rest;
        }
        matches!(context, Context::Variable(meta) if meta == Meta::Bound(index))
    };
    let mut boxed = |ty: MetaType<'a>, flow: Flow| match ty {
        MetaType::Context(_) => true,
        MetaType::Term(context, ty) | MetaType::Parameter(context, ty) => {
            if flow == Flow::In && has_variable(context) {
                found.push((context, ty));
            }
            // A block that lost a field is another variable.
            !has_variable(context) || ty.target().is_some()
        }
        MetaType::Subst { range, domain, .. } => !has_variable(range) && !has_variable(domain),
    };
    match *ty {
        CompKind::Box(ty) => boxed(ty, flow),
        CompKind::Pi(binder, body) => boxed(binder.ty, flow.reversed()) && received(body, index + 1, flow, found),
        CompKind::Arrow(domain, codomain) => {
            received(domain, index, flow.reversed(), found) && received(codomain, index, flow, found)
        }
        CompKind::Product(factors) => factors.iter().all(|factor| received(factor, index, flow, found)),
        CompKind::Data(_, indices) => {
            indices.iter().all(|&index| !matches!(index, Object::Context(context) if has_variable(context)))
        }
        CompKind::Sort => true,
    }
}

/// No term of `ty`, in `context` extended by the entries of `explicit`, holds a variable of a dropped family.
fn cannot_use<'a>(
    store: &mut Store<'a>,
    context: Context<'a>,
    explicit: Context<'a>,
    mut ty: Type<'a>,
    dropped: &[Global],
) -> bool {
    let terms = store.terms;
    let (_, entries) = store.entries(explicit);
    let mut context = entries.iter().fold(context, |rest, entry| terms.declare(rest, entry.name, entry.ty));
    while let TypeKind::Pi(name, domain, codomain) = ty.kind {
        (context, ty) = (terms.declare(context, name, domain), codomain);
    }
    let below = ty.target().and_then(|family| store.subordinates(context, family));
    below.is_some_and(|below| dropped.iter().all(|family| !below.contains(family)))
}
