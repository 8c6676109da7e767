//! The searches that steer coverage and termination. The kernel checks what they find, so they need no trust.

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

    fn measure(&self, edges: &[&Edge], least: Order) -> Option<Measure> {
        measures::find(edges, least)
    }
}
