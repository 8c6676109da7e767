//! The size-change principle (Lee, Jones and Ben-Amram, 2001), for calls that pass their arguments round.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::order::{Edge, Order, Relation};

/// The relations that may be composed. When they are spent, the calls are not known to terminate.
const MAX_WORK: usize = 200_000;

/// Whether each cycle of calls that repeats itself makes some argument smaller than it was.
pub(super) fn always_shrinks(calls: &[&Edge]) -> bool {
    close(calls).is_some()
}

/// Follows every path of calls, and stops at a cycle that need not shrink.
fn close(calls: &[&Edge]) -> Option<()> {
    let mut pending: Vec<Edge> = calls.iter().map(|&call| call.clone()).collect();
    let (mut seen, mut work) = (FxHashSet::default(), MAX_WORK);
    while let Some(path) = pending.pop() {
        if !seen.insert(path.clone()) {
            continue;
        }
        let shrinks = path.decreases().any(|relation| relation.parameter == relation.argument);
        if path.from == path.to && !shrinks && follow(&path, &path, &mut work)? == path {
            return None;
        }
        work = work.checked_sub(calls.len())?;
        for call in calls.iter().filter(|call| call.from == path.to) {
            pending.push(follow(&path, call, &mut work)?);
        }
    }
    Some(())
}

/// What is known across one path of calls and then another, if there is `work` left.
fn follow(first: &Edge, second: &Edge, work: &mut usize) -> Option<Edge> {
    let mut best = BTreeMap::new();
    for &Relation { parameter, argument: middle, order } in &first.relations {
        let onward = &second.relations[second.relations.partition_point(|relation| relation.parameter < middle)..];
        for later in onward.iter().take_while(|relation| relation.parameter == middle) {
            *work = work.checked_sub(1)?;
            let known = best.entry((parameter, later.argument)).or_insert(Order::AtMost);
            *known = order.max(later.order).max(*known);
        }
    }
    let relations = best.into_iter().map(|((parameter, argument), order)| Relation { parameter, argument, order });
    Some(Edge { from: first.from, to: second.to, relations: relations.collect() })
}
