//! A refinement as a list of steps that the kernel can check one by one.

use rustc_hash::FxHashSet;

use super::Reconstruction;
use crate::elaborate::failure::Elaborated;
use crate::kernel::*;
use crate::source::Span;
use crate::unknowns::walk_patterns;

impl<'a> Reconstruction<'a, '_> {
    /// The steps of a branch whose own variables start at `first`. Those that it declares join Δ.
    pub(super) fn steps(
        &mut self,
        first: MetaId,
        refined: &[MetaId],
        patterns: &[Pattern<'a>],
        span: Span,
    ) -> Elaborated<&'a [Step<'a>]> {
        let mut named = Few::new();
        for &(name, id) in &self.free.variables {
            let Some(id) = id else { continue };
            named.push(self.store.object_of(id));
            if let Some(variable) = self.as_variable(id).filter(|&variable| variable >= first) {
                self.store.slot_mut(variable).name = name.text;
            }
        }
        let steps = ordered_steps(&mut self.store, first, refined, |walk| {
            walk_patterns(walk, patterns);
            named.into_iter().for_each(|object| walk.object(object));
        });
        let start = self.metas.len();
        for step in steps {
            if let Step::Declare(id, ..) = *step {
                self.store.slot_mut(id).role = Role::Variable;
                self.metas.push(id);
            }
        }
        self.require_schemas(&self.metas[start..], span)?;
        Ok(steps)
    }

    /// The variable without a value that `id` is another name for.
    pub(super) fn as_variable(&self, id: MetaId) -> Option<MetaId> {
        as_variable(&self.store, id)
    }
}

/// Declares the variables from `first` on that `roots` needs, and defines the older ones that were refined, each after
/// all that its type and its value mention.
pub(super) fn ordered_steps<'a>(
    store: &mut Store<'a>,
    first: MetaId,
    refined: &[MetaId],
    roots: impl FnOnce(&mut Walk<'a, '_>),
) -> &'a [Step<'a>] {
    // With their values set aside, the refined variables show where they are mentioned.
    let values: Vec<_> = refined.iter().filter_map(|&id| Some((id, store.slot_mut(id).value.take()?))).collect();
    let seen = FxHashSet::with_capacity_and_hasher(56, Default::default());
    let mut order = StepOrder { store, first, values: &values, seen, steps: Vec::with_capacity(16) };
    for &id in refined {
        order.add(id);
    }
    roots(&mut store.walk(&mut |id| order.add(id)));
    let steps = store.terms.slice(&order.steps);
    for (id, value) in values {
        store.slot_mut(id).value = Some(value);
    }
    steps
}

struct StepOrder<'a, 'r> {
    store: &'r Store<'a>,
    first: MetaId,
    values: &'r [(MetaId, Object<'a>)],
    seen: FxHashSet<MetaId>,
    steps: Vec<Step<'a>>,
}

impl StepOrder<'_, '_> {
    fn add(&mut self, id: MetaId) {
        if id < self.first && self.values.is_empty() || !self.seen.insert(id) {
            return;
        }
        let (store, slot) = (self.store, self.store.slot(id));
        store.walk(&mut |inner| self.add(inner)).meta_type(slot.ty);
        if id >= self.first {
            self.steps.push(Step::Declare(id, slot.name, slot.ty));
        } else if let Some(&(_, value)) = self.values.iter().find(|(own, _)| *own == id) {
            store.walk(&mut |inner| self.add(inner)).object(value);
            self.steps.push(Step::Define(id, value));
        }
    }
}

pub(super) fn as_variable(store: &Store<'_>, id: MetaId) -> Option<MetaId> {
    if store.slot(id).value.is_none() {
        return Some(id);
    }
    let is_closed = matches!(store.view_context(store.slot(id).ty.context()), Context::Empty);
    let is_identity = |subst| is_closed || matches!(subst, Subst::Shift(0));
    let meta = match store.object_of(id) {
        Object::Context(context) if let Context::Variable(meta) = store.view_context(context) => meta,
        Object::Term(term)
            if let TermKind::Root(Head { base: Base::Meta(meta, subst), field: 0 }, []) = store.view(term).kind
                && (matches!(subst, Subst::Empty) && is_closed || matches!(subst, Subst::Shift(0))) =>
        {
            meta
        }
        Object::Subst(subst)
            if let Subst::Variable(&SubstClosure { meta, skip: 0, subst, .. }) = store.view_subst(subst)
                && is_identity(subst) =>
        {
            meta
        }
        _ => return None,
    };
    if let Meta::Free(id) = meta { Some(id) } else { None }
}
