//! Graphs whose edges compare arguments, and the search for a measure at each node.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

/// The edges that one search may look at. When they are spent, no measure is found.
const MAX_TRIES: u32 = 1_000_000;

/// How many arguments one measure may take the largest of.
const MAX_WIDTH: usize = 3;
/// How many sets of arguments are tried at one node.
const MAX_CHOICES: usize = 500;

/// The pseudo-argument of corecursion: how many observations the caller's result must still withstand.
pub const GUARD: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// A parameter of the source, an argument of the target, and how the argument compares with the parameter. In
    /// ascending order.
    pub relations: Vec<(usize, usize, Order)>,
}

impl Edge {
    pub fn relate(&mut self, parameter: usize, argument: usize, order: Order) {
        if order != Order::Unknown {
            self.relations.push((parameter, argument, order));
        }
    }

    pub fn order(&self, parameter: usize, argument: usize) -> Order {
        let found = self.relations.binary_search_by_key(&(parameter, argument), |relation| (relation.0, relation.1));
        found.map_or(Order::Unknown, |index| self.relations[index].2)
    }
}

/// The measured arguments of each node. Its measure is the size of the largest.
pub(super) type Measure = FxHashMap<usize, Vec<usize>>;

impl Edge {
    /// How the target's measure compares with the source's, once both have one.
    pub(super) fn under(&self, measure: &Measure) -> Option<Order> {
        let (parameters, arguments) = (measure.get(&self.from)?, measure.get(&self.to)?);
        arguments
            .iter()
            .map(|&argument| Order::best(parameters.iter().map(|&parameter| self.order(parameter, argument))))
            .min()
    }
}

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

/// A measure under which each chosen edge has at least the given order, and some edge decreases. Every node must have
/// an edge from it.
pub(super) fn measure_of(edges: &[&Edge], chosen: &[usize], least: Order) -> Option<Measure> {
    let edges: Vec<&Edge> = chosen.iter().map(|&index| edges[index]).collect();
    (1..=MAX_WIDTH).find_map(|width| {
        let mut measure = Measure::default();
        extend(&edges, (least, width), &mut measure, &mut 0).then_some(measure)
    })
}

fn extend(edges: &[&Edge], (least, width): (Order, usize), measure: &mut Measure, tries: &mut u32) -> bool {
    *tries += edges.len() as u32;
    if *tries > MAX_TRIES || edges.iter().any(|edge| edge.under(measure).is_some_and(|order| order < least)) {
        return false;
    }
    let open = edges.iter().filter(|edge| !measure.contains_key(&edge.from));
    let Some(node) = open.min_by_key(|edge| !measure.contains_key(&edge.to)).map(|edge| edge.from) else {
        return edges.iter().any(|edge| edge.under(measure) == Some(Order::Less));
    };
    let outgoing = edges.iter().filter(|edge| edge.from == node).flat_map(|edge| &edge.relations);
    let positions: BTreeSet<usize> = outgoing.clone().map(|relation| relation.0).collect();
    *tries += outgoing.count() as u32;
    let found = choices(&positions, width).into_iter().any(|choice| {
        measure.insert(node, choice);
        extend(edges, (least, width), measure, tries)
    });
    if !found {
        measure.remove(&node);
    }
    found
}

/// Small sets first, and later arguments first: indices come before what they index. [`GUARD`] is no size, so it
/// stands alone.
fn choices(positions: &BTreeSet<usize>, width: usize) -> Vec<Vec<usize>> {
    let mut sets: Vec<Vec<usize>> = positions.iter().rev().map(|&position| vec![position]).collect();
    let mut next = 0;
    while let Some(set) = sets.get(next).filter(|set| set.len() < width && sets.len() < MAX_CHOICES).cloned() {
        sets.extend(
            positions.range(..set[0]).rev().filter(|_| set[0] != GUARD).map(|&first| [&[first], &set[..]].concat()),
        );
        next += 1;
    }
    sets
}
