//! The hypotheses and constructors that fit a goal.

use super::names::Writer;
use crate::elaborate::reconstruct::dependencies;
use crate::kernel::*;

/// As expressions, and as terms inside a box.
pub(super) fn fillings<'a>(
    store: &mut Store<'a>,
    writer: &Writer<'a, '_>,
    goal: CompType<'a>,
) -> (Vec<String>, Vec<String>) {
    let (mut expressions, mut terms) = (Vec::new(), Vec::new());
    for &(name, ty) in writer.values.iter().rev() {
        expressions
            .extend(attempt(store, |store| fits(store.unify_comp_types(ty, goal), store).map(|()| name.to_owned())));
    }
    match *goal {
        CompKind::Product(factors) => expressions.push(format!("({})", vec!["?"; factors.len()].join(", "))),
        CompKind::Data(family, _) => {
            for &id in store.signature.constructors(family).unwrap_or_default() {
                expressions.extend(attempt(store, |store| constructed(store, writer, id, goal)));
            }
        }
        CompKind::Box(ty) => {
            for head in heads(store, writer, ty) {
                if let Some((boxed, bare)) = attempt(store, |store| in_box(store, writer, head, ty)) {
                    expressions.push(boxed);
                    terms.push(bare);
                }
            }
        }
        _ => {}
    }
    (expressions, terms)
}

fn attempt<'a, T>(store: &mut Store<'a>, work: impl FnOnce(&mut Store<'a>) -> Option<T>) -> Option<T> {
    store.probe(Mode::Infer, work)
}

fn fits(unified: Result<(), Clash>, store: &mut Store<'_>) -> Option<()> {
    (unified.is_ok() && store.retry().is_ok()).then_some(())
}

/// `_` for an argument that the goal determines.
fn constructed<'a>(store: &mut Store<'a>, writer: &Writer<'a, '_>, id: Global, goal: CompType<'a>) -> Option<String> {
    let (mut telescope, mut arguments) = (Telescope::new(store.terms, store.signature.value_type(id)?), Vec::new());
    while let Some(parameter) = telescope.peek() {
        match parameter {
            Parameter::Object(binder) => {
                let object = store.fresh_object(binder.name, binder.ty, Reach::WHOLE);
                telescope.take_object(object);
                arguments.extend((!binder.implicit).then_some(Some(object)));
            }
            Parameter::Value(_) => {
                telescope.take_value();
                arguments.push(None);
            }
        }
    }
    fits(store.unify_comp_types(telescope.rest(), goal), store)?;
    let is_known =
        |object| dependencies(store, |walk| walk.object(object)).iter().all(|&id| !store.slot(id).is_unknown());
    let arguments: Vec<_> = arguments.into_iter().map(|it| if it.is_some_and(is_known) { "_" } else { "?" }).collect();
    Some(writer.expression(store, |printer| printer.applied(id, &arguments)))
}

#[derive(Clone, Copy)]
enum Candidate<'a> {
    Meta(MetaId),
    Head(Head<'a>),
}

fn heads<'a>(store: &Store<'a>, writer: &Writer<'a, '_>, goal: MetaType<'a>) -> Vec<Candidate<'a>> {
    let mut heads: Vec<_> = writer.metas.iter().rev().map(|&(_, id)| Candidate::Meta(id)).collect();
    let MetaType::Term(context, &TypeNode { kind: TypeKind::Atom(family, _), .. }) = goal else { return heads };
    for (index, entry) in (0..).zip(store.entries(context).1) {
        let fields = entry.ty.fields().filter(|(_, ty)| ty.target() == Some(family));
        heads.extend(fields.map(|(field, _)| Candidate::Head(Head { base: Base::Variable(index), field })));
    }
    for &(_, id) in &writer.metas {
        let MetaType::Parameter(own, ty) = store.slot(id).ty else { continue };
        let Some(subst) = weakening(store, own, context) else { continue };
        let fields = ty.fields().filter(|&(field, ty)| field > 0 && ty.target() == Some(family));
        heads.extend(fields.map(|(field, _)| Candidate::Head(Head { base: Base::Meta(Meta::Free(id), subst), field })));
    }
    let constants = store.signature.family(family).into_iter().flat_map(|family| &family.constants);
    heads.extend(constants.map(|&id| Candidate::Head(Base::Constant(id).whole())));
    heads
}

/// From a context to one that may extend it.
fn weakening<'a>(store: &Store<'a>, from: Context<'a>, to: Context<'a>) -> Option<Subst<'a>> {
    if matches!(store.view_context(from), Context::Empty) {
        return Some(Subst::Empty);
    }
    Some(Subst::Shift(store.entries(to).1.len().checked_sub(store.entries(from).1.len())? as u32))
}

/// With its box, and without.
fn in_box<'a>(
    store: &mut Store<'a>,
    writer: &Writer<'a, '_>,
    candidate: Candidate<'a>,
    goal: MetaType<'a>,
) -> Option<(String, String)> {
    let terms = store.terms;
    let object = match (candidate, goal) {
        (Candidate::Meta(id), MetaType::Term(context, ty)) => {
            let (MetaType::Term(own, found) | MetaType::Parameter(own, found)) = store.slot(id).ty else { return None };
            let subst = weakening(store, own, context)?;
            if let Subst::Shift(count) = subst {
                store.unify_contexts(own, store.prefix(context, count)?).ok()?;
            }
            fits(store.unify_types(terms.apply_type(found, subst), ty), store)?;
            Object::Term(terms.meta(id, subst))
        }
        (Candidate::Meta(id), _) => {
            fits(store.unify_meta_types(store.slot(id).ty, goal), store)?;
            store.object_of(id)
        }
        (Candidate::Head(head), MetaType::Term(context, ty)) => {
            let (_, found) = store.fresh_application(context, head, Reach::WHOLE)?;
            fits(store.unify_types(found, ty), store)?;
            let (classifier, _) = store.head_type(context, head)?;
            let bare = writer.expression(store, |printer| {
                let written = printer.within(context, |it| it.text(|it| it.applied_to_holes(head, classifier)));
                printer.append(written);
            });
            let empty = writer.expression(store, |printer| printer.object(Object::Term(INVALID), goal));
            return Some((format!("{}{bare}]", empty.strip_suffix("_]")?), bare));
        }
        (Candidate::Head(_), _) => return None,
    };
    let boxed = writer.expression(store, |printer| printer.object(object, goal));
    Some((boxed, writer.expression(store, |printer| printer.contents(object, goal))))
}
