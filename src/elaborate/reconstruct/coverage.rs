//! Questions to the kernel's coverage checker about the scope that is being reconstructed. The answers only steer
//! reconstruction and its warnings: the kernel judges the finished body afresh.

use super::Reconstruction;
use crate::kernel::*;
use crate::unknowns::{CopyOut, context_type};

impl<'a> Reconstruction<'a, '_> {
    /// A store of its own with Δ and what `ty` mentions, as they are after `steps`. `None` if that holds an unknown.
    pub(super) fn scope_after(&self, steps: &[Step<'a>], ty: CompType<'a>) -> Option<Store<'a>> {
        let declared = steps.iter().filter_map(|step| if let Step::Declare(id, ..) = step { Some(id) } else { None });
        let alive = self.dependencies(|walk| {
            self.metas.iter().chain(declared).for_each(|&id| walk.object(self.store.object_of(id)));
            walk.comp_type(ty);
        });
        if alive.iter().any(|&id| self.store.slot(id).is_unknown()) {
            return None;
        }
        let mut store = copy_of(&self.store, Terms::new(self.arena));
        // The variables of finished branches would count as hypotheses.
        for id in (0..store.next_id().0).map(MetaId) {
            if store.slot(id).value.is_none() {
                store.slot_mut(id).ty = context_type(None);
            }
        }
        for id in alive {
            store.slot_mut(id).ty = self.store.slot(id).ty;
        }
        for &step in steps {
            if let Step::Define(id, value) = step {
                store.assign(id, value);
            }
        }
        Some(store)
    }
}

/// The same variables and values, none of them an unknown.
pub(super) fn copy_of<'a>(store: &Store<'a>, terms: Terms<'a>) -> Store<'a> {
    let mut copy = Store::new(terms, store.signature);
    for slot in store.slots() {
        let id = copy.declare(slot.name, slot.ty);
        if let Some(value) = slot.value {
            copy.assign(id, value);
        }
    }
    copy
}

/// What a match has to cover: the arguments of a function of type `ty`, or just `first`.
#[derive(Clone, Copy)]
pub(super) struct Domain<'a> {
    pub ty: CompType<'a>,
    pub first: Option<Object<'a>>,
}

impl<'a> Domain<'a> {
    pub fn tuples_of(terms: Terms<'a>, factors: &[CompType<'a>]) -> Self {
        let product = terms.comp(CompKind::Product(terms.slice(factors)));
        Domain { ty: terms.comp(CompKind::Arrow(product, &CompKind::Sort)), first: None }
    }

    pub fn is_covered(self, store: &mut Store<'a>, branches: &[Branch<'a>], observer: &mut dyn Observer) -> bool {
        let heads =
            store.terms.map(branches, |branch| Branch { body: Expr { kind: ExprKind::Hole, ..branch.body }, ..branch });
        let heads =
            CopyOut::new(store, store.terms).keeping_variables().numbering_from(store.next_id()).branches(heads);
        let gap = Gap { origin: Origin::default(), is_case: false, patterns: &[], ty: self.ty, splits_type: false };
        Coverage::check(store, observer, gap, heads, self.first) == Ok(true) && !store.terms.is_exhausted()
    }
}

/// The type of the next argument, where that of a `Π` is a box; `object` is the argument if it is one.
pub(super) fn take_argument<'a>(
    terms: Terms<'a>,
    telescope: &mut Telescope<'a>,
    object: Option<Object<'a>>,
) -> Option<CompType<'a>> {
    match telescope.peek()? {
        Parameter::Value(ty) => {
            telescope.take_value();
            Some(ty)
        }
        Parameter::Object(binder) => {
            telescope.take_object(object?);
            Some(terms.comp(CompKind::Box(binder.ty)))
        }
    }
}
