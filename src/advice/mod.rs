//! The searches that steer coverage, termination and subsumption. The kernel checks what they find.

mod fields;
mod measures;
mod splits;

use crate::kernel::*;

struct Heuristics;

impl Default for Signature<'_> {
    fn default() -> Self {
        Signature::new(&Heuristics)
    }
}

impl Advice for Heuristics {
    fn splits(&self, store: &Store<'_>) -> Few<Need> {
        splits::needs_of(store)
    }

    fn may_be_empty(&self, store: &Store<'_>, id: MetaId) -> bool {
        splits::may_be_empty(store.signature, store.slot(id).ty)
    }

    fn fields(&self, entry: Type<'_>, wanted: Type<'_>) -> Vec<Vec<bool>> {
        fields::subsequences(entry, wanted)
    }

    fn measure(&self, edges: &[&Edge], least: Order) -> Option<Measure> {
        measures::find(edges, least)
    }
}
