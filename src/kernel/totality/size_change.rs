//! The size-change principle (Lee, Jones and Ben-Amram, 2001), for calls that pass their arguments round.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::order::{Edge, Order};

/// The relations that may be composed. When they are spent, the calls are not known to terminate.
const MAX_WORK: usize = 200_000;

/// Whether each cycle of calls that repeats itself makes some argument smaller than it was.
pub(super) fn always_shrinks(calls: &[&Edge]) -> bool {
    let mut pending: Vec<Edge> = calls.iter().map(|&call| call.clone()).collect();
    let (mut seen, mut work) = (FxHashSet::default(), 0);
    while let Some(path) = pending.pop() {
        if !seen.insert(path.clone()) {
            continue;
        }
        let shrinks = path.relations.iter().any(|&(from, to, order)| from == to && order == Order::Less);
        if work > MAX_WORK || path.from == path.to && !shrinks && follow(&path, &path, &mut work) == path {
            return false;
        }
        work += calls.len();
        pending.extend(calls.iter().filter(|call| call.from == path.to).map(|call| follow(&path, call, &mut work)));
    }
    true
}

/// What is known across one path of calls and then another.
fn follow(first: &Edge, second: &Edge, work: &mut usize) -> Edge {
    let mut best = BTreeMap::new();
    for &(parameter, middle, order) in &first.relations {
        let onward = &second.relations[second.relations.partition_point(|relation| relation.0 < middle)..];
        for &(_, argument, later) in onward.iter().take_while(|relation| relation.0 == middle) {
            *work += 1;
            let known = best.entry((parameter, argument)).or_insert(Order::AtMost);
            *known = order.max(later).max(*known);
        }
    }
    let relations = best.into_iter().map(|((parameter, argument), order)| (parameter, argument, order)).collect();
    Edge { from: first.from, to: second.to, relations }
}
