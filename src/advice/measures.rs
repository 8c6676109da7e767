//! The search for a measure at each node of a graph of calls, or of occurrences in constructors.

use std::collections::BTreeSet;

use crate::kernel::*;

/// The edges that one search may look at. When they are spent, no measure is found.
const MAX_TRIES: usize = 1_000_000;
/// How many arguments one measure may take the largest of.
const MAX_WIDTH: usize = 3;
/// How many sets of arguments are tried at one node.
const MAX_CHOICES: usize = 500;

/// A measure under which each edge has at least this order, and some edge decreases. Every node has an edge from it.
pub(super) fn find(edges: &[&Edge], least: Order) -> Option<Measure> {
    (1..=MAX_WIDTH).find_map(|width| {
        let mut search = Search { edges, least, width, measure: Measure::default(), tries: 0 };
        search.extend().then_some(search.measure)
    })
}

struct Search<'e> {
    edges: &'e [&'e Edge],
    least: Order,
    width: usize,
    measure: Measure,
    tries: usize,
}

impl Search<'_> {
    /// Gives the remaining nodes a measure, or leaves them without.
    fn extend(&mut self) -> bool {
        let (edges, measure) = (self.edges, &self.measure);
        self.tries += edges.len();
        let mut orders = edges.iter().filter_map(|edge| edge.under(measure));
        if self.tries > MAX_TRIES || orders.clone().any(|order| order < self.least) {
            return false;
        }
        let open = edges.iter().filter(|edge| !measure.contains_key(&edge.from));
        let Some(node) = open.min_by_key(|edge| !measure.contains_key(&edge.to)).map(|edge| edge.from) else {
            return orders.any(|order| order == Order::Less);
        };
        let outgoing = edges.iter().filter(|edge| edge.from == node).flat_map(|edge| &edge.relations);
        let positions: BTreeSet<Position> = outgoing.clone().map(|relation| relation.parameter).collect();
        self.tries += outgoing.count();
        for choice in choices(&positions, self.width) {
            self.measure.insert(node, choice);
            if self.extend() {
                return true;
            }
        }
        self.measure.remove(&node);
        false
    }
}

/// Small sets first, and later arguments first: indices come before what they index. The guard stands alone.
fn choices(positions: &BTreeSet<Position>, width: usize) -> Vec<Vec<Position>> {
    let mut sets: Vec<Vec<Position>> = positions.iter().rev().map(|&position| vec![position]).collect();
    let mut next = 0;
    while let Some(set) = sets.get(next).filter(|set| set.len() < width && sets.len() < MAX_CHOICES).cloned() {
        if set[0] != Position::Guard {
            sets.extend(positions.range(..set[0]).rev().map(|&first| [&[first], &set[..]].concat()));
        }
        next += 1;
    }
    sets
}
