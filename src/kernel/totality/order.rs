//! Graphs whose edges compare arguments, and the search for one measured argument at each node.

use rustc_hash::{FxHashMap, FxHashSet};

/// The assignments that one search may try. When they are spent, no measure is found.
const MAX_TRIES: u32 = 200_000;

/// The pseudo-argument of corecursion: how many observations the caller's result must still withstand.
pub const GUARD: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    Unknown,
    AtMost,
    Less,
}

impl Order {
    pub fn best(orders: impl Iterator<Item = Order>) -> Order {
        orders.max().unwrap_or(Order::Unknown)
    }

    /// How two sums compare, given how their terms do.
    pub fn sum(mut orders: impl Iterator<Item = Order>) -> Order {
        let total = orders.try_fold(Order::AtMost, |total, order| (order != Order::Unknown).then(|| total.max(order)));
        total.unwrap_or(Order::Unknown)
    }
}

/// A call, or an occurrence of a family in a constructor.
#[derive(Clone, Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// A parameter of the source, an argument of the target, and how the argument compares with the parameter.
    pub relations: Vec<(usize, usize, Order)>,
}

impl Edge {
    pub fn relate(&mut self, parameter: usize, argument: usize, order: Order) {
        if order != Order::Unknown {
            self.relations.push((parameter, argument, order));
        }
    }

    pub fn order(&self, parameter: usize, argument: usize) -> Order {
        let found = self.relations.iter().find(|relation| (relation.0, relation.1) == (parameter, argument));
        found.map_or(Order::Unknown, |relation| relation.2)
    }
}

/// The measured argument of each node.
pub(super) type Measure = FxHashMap<usize, usize>;

/// Groups the edges of `chosen` that lie on cycles by their strongly connected component.
pub(super) fn cycles(edges: &[&Edge], chosen: &[usize]) -> Vec<Vec<usize>> {
    let (mut forward, mut backward) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
    for edge in chosen.iter().map(|&index| edges[index]) {
        forward.entry(edge.from).or_default().push(edge.to);
        backward.entry(edge.to).or_default().push(edge.from);
    }
    let reach = |steps: &FxHashMap<usize, Vec<usize>>, start| {
        let (mut found, mut pending) = (FxHashSet::from_iter([start]), vec![start]);
        while let Some(node) = pending.pop() {
            pending.extend(steps.get(&node).into_iter().flatten().filter(|&&next| found.insert(next)));
        }
        found
    };
    let (mut placed, mut components) = (FxHashSet::default(), Vec::new());
    for node in chosen.iter().map(|&index| edges[index].from) {
        if !placed.contains(&node) {
            let nodes = &reach(&forward, node) & &reach(&backward, node);
            let is_inside = |&index: &usize| nodes.contains(&edges[index].from) && nodes.contains(&edges[index].to);
            components.push(chosen.iter().copied().filter(is_inside).collect::<Vec<_>>());
            placed.extend(nodes);
        }
    }
    components.retain(|component| !component.is_empty());
    components
}

/// A measure under which each edge has at least its given order, and some edge decreases. Every node must have an
/// edge from it. Later arguments are preferred, since indices come before what they index.
pub(super) fn find_measure(edges: &[(&Edge, Order)]) -> Option<Measure> {
    let (mut measure, mut tries) = (Measure::default(), 0);
    extend(edges, &mut measure, &mut tries).then_some(measure)
}

fn extend(edges: &[(&Edge, Order)], measure: &mut Measure, tries: &mut u32) -> bool {
    let order = |measure: &Measure, edge: &Edge| Some(edge.order(*measure.get(&edge.from)?, *measure.get(&edge.to)?));
    *tries += 1;
    if *tries > MAX_TRIES || edges.iter().any(|&(edge, least)| order(measure, edge).is_some_and(|order| order < least))
    {
        return false;
    }
    let open = edges.iter().map(|&(edge, _)| edge).filter(|edge| !measure.contains_key(&edge.from));
    let Some(next) = open.min_by_key(|edge| !measure.contains_key(&edge.to)) else {
        return edges.iter().any(|&(edge, _)| order(measure, edge) == Some(Order::Less));
    };
    let mut choices: Vec<usize> = next.relations.iter().map(|relation| relation.0).collect();
    choices.dedup();
    let found = choices.into_iter().rev().any(|choice| {
        measure.insert(next.from, choice);
        extend(edges, measure, tries)
    });
    if !found {
        measure.remove(&next.from);
    }
    found
}
