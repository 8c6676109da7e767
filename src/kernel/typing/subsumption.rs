//! Schema subsumption: passing a context with richer entries than a function's schema describes.
//!
//! The call means: strengthen the arguments to the context without the extra fields, call the function there, and
//! weaken its result. That is possible when the function's type has the context only at the head of boxes, and no
//! box that the function receives can use an extra field. Otherwise the call is well typed, as in Beluga, but
//! not verified.

use super::{ErrorKind, Judge, Judged};
use crate::kernel::solve::Store;
use crate::kernel::term::*;

const MAX_CHOICES: usize = 256;

impl<'a> Judge<'a> {
    /// `Δ ⊢ Ψ : schema`. `body` is the rest of the type, if Ψ is the argument of a function.
    pub(super) fn check_schema(&mut self, context: Context<'a>, schema: Global, body: Option<CompType<'a>>) -> Judged {
        self.check_context(context)?;
        let store = &mut self.store;
        if store.has_schema(context, schema) {
            return Ok(());
        }
        let (variable, entries) = store.entries(context);
        let dropped = variable.and_then(|v| store.schema_of(v)).and_then(|own| extra_families(store, own, schema));
        let dropped = dropped.filter(|_| entries.iter().all(|entry| store.fits_schema(entry.rest, entry.ty, schema)));
        let dropped = dropped.ok_or(ErrorKind::NotInSchema(schema))?;
        // What the indices of the entries that the function sees are made of, and what it receives.
        let elements = store.signature.schema(schema).unwrap_or_default();
        let mut needed =
            elements.iter().flat_map(|element| element.some).map(|&(_, ty)| (Context::Empty, ty)).collect();
        let is_subsumed = body.is_some_and(|body| received(body, 0, false, &mut needed))
            && needed.into_iter().all(|(explicit, ty)| cannot_use(store, context, explicit, ty, &dropped));
        self.subsumes = true;
        if !is_subsumed {
            self.widened = Some(schema);
        }
        Ok(())
    }
}

/// The families of the fields that must go for every element of `own` to become an element of `schema` or vanish.
fn extra_families(store: &mut Store<'_>, own: Global, schema: Global) -> Option<Vec<Global>> {
    let mut dropped = Vec::new();
    let mut any_stays = false;
    for element in store.signature.schema(own)? {
        let kept = store.for_any_instance(own, element, |store, context, ty| {
            let wanted = store.signature.schema(schema).unwrap_or_default();
            let choices = wanted.iter().flat_map(|wanted| subsequences(ty, wanted.ty));
            let fits = |kept: &Vec<bool>| {
                only_fields(store, ty, kept).is_some_and(|part| store.fits_schema(context, part, schema))
            };
            choices.filter(fits).max_by_key(|kept| kept.iter().filter(|&&is_kept| is_kept).count())
        });
        any_stays |= kept.is_some();
        for (position, (_, ty)) in element.ty.fields().enumerate() {
            if !kept.as_ref().is_some_and(|kept| kept[position]) {
                dropped.push(ty.target()?);
            }
        }
    }
    any_stays.then_some(dropped)
}

/// The first ways to choose fields of `ty` that have the families of the fields of `wanted`, in order.
fn subsequences(ty: Type<'_>, wanted: Type<'_>) -> Vec<Vec<bool>> {
    let wanted: Vec<_> = wanted.fields().map(|(_, ty)| ty.target()).collect();
    let count = |choice: &[bool]| choice.iter().filter(|&&is_kept| is_kept).count();
    let mut choices = vec![Vec::new()];
    for (_, field) in ty.fields() {
        let options = |choice: &Vec<bool>| {
            let kept = (wanted.get(count(choice)) == Some(&field.target())).then(|| [&choice[..], &[true]].concat());
            kept.into_iter().chain([[&choice[..], &[false]].concat()])
        };
        choices = choices.iter().flat_map(options).take(MAX_CHOICES).collect();
    }
    choices.retain(|choice| count(choice) == wanted.len());
    choices
}

/// The block of the chosen fields, unless one of them mentions another field.
fn only_fields<'a>(store: &mut Store<'a>, ty: Type<'a>, kept: &[bool]) -> Option<Type<'a>> {
    let terms = store.terms;
    let (mut fields, mut weakening) = (Vec::new(), IDENTITY);
    for ((_, ty), &is_kept) in ty.fields().zip(kept) {
        if is_kept {
            fields.push(("", store.in_mode(crate::kernel::Mode::Infer, |store| store.invert_type(ty, weakening))?));
            weakening = terms.lift(weakening);
        } else {
            weakening = terms.compose(weakening, Subst::Shift(1));
        }
    }
    Some(terms.block(terms.slice(&fields)))
}

/// Collects the boxes over the variable `Bound(index)` that flow into a value of type `ty`, or out of it if `inward`
/// is set. False if the variable stands anywhere but at the head of a box of terms.
fn received<'a>(ty: CompType<'a>, index: u32, inward: bool, found: &mut Vec<(Context<'a>, Type<'a>)>) -> bool {
    let has_variable = |mut context: Context<'a>| {
        while let Context::Extend(entry) = context {
            context = entry.rest;
        }
        matches!(context, Context::Variable(meta) if meta == Meta::Bound(index))
    };
    let mut boxed = |ty: MetaType<'a>, inward: bool| match ty {
        MetaType::Context(_) => true,
        MetaType::Term(context, ty) | MetaType::Parameter(context, ty) => {
            found.extend((inward && has_variable(context)).then_some((context, ty)));
            // A block that lost a field is another variable.
            !has_variable(context) || ty.target().is_some()
        }
        MetaType::Subst { range, domain, .. } => !has_variable(range) && !has_variable(domain),
    };
    match *ty {
        CompKind::Box(ty) => boxed(ty, inward),
        CompKind::Pi(binder, body) => boxed(binder.ty, !inward) && received(body, index + 1, inward, found),
        CompKind::Arrow(domain, codomain) => {
            received(domain, index, !inward, found) && received(codomain, index, inward, found)
        }
        CompKind::Product(factors) => factors.iter().all(|factor| received(factor, index, inward, found)),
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
