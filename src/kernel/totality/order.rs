//! Graphs whose edges compare arguments, and measures that shrink along them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Advice;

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

/// A function or a family, by its place in its group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(pub usize);

/// An edge, by its place among those of its group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EdgeId(pub usize);

/// What has a size at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Position {
    /// An argument or an index, from 0, implicit ones included.
    Argument(usize),
    /// For corecursion: how many observations the result must still withstand.
    Guard,
}

/// How an argument of an edge's target compares with a parameter of its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Relation {
    pub parameter: Position,
    pub argument: Position,
    pub order: Order,
}

/// A call, or an occurrence of a family in a constructor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub from: Node,
    pub to: Node,
    /// Those that are known, in ascending order of parameter and then argument.
    pub relations: Vec<Relation>,
}

/// The measured positions of each node. Its measure is the size of the largest.
pub type Measure = FxHashMap<Node, Vec<Position>>;

impl Edge {
    /// Relates each argument to each parameter by `compare(argument, parameter)`.
    pub fn new<T>(nodes: (Node, Node), parameters: &[T], arguments: &[T], compare: impl Fn(&T, &T) -> Order) -> Edge {
        let mut edge = Edge { from: nodes.0, to: nodes.1, relations: Vec::new() };
        for (parameter, large) in parameters.iter().enumerate() {
            for (argument, small) in arguments.iter().enumerate() {
                edge.relate(Position::Argument(parameter), Position::Argument(argument), compare(small, large));
            }
        }
        edge
    }

    pub fn relate(&mut self, parameter: Position, argument: Position, order: Order) {
        if order != Order::Unknown {
            self.relations.push(Relation { parameter, argument, order });
        }
    }

    pub fn order(&self, parameter: Position, argument: Position) -> Order {
        let found = self.relations.binary_search_by_key(&(parameter, argument), |it| (it.parameter, it.argument));
        found.map_or(Order::Unknown, |index| self.relations[index].order)
    }

    /// The relations that make something smaller.
    pub fn decreases(&self) -> impl Iterator<Item = &Relation> {
        self.relations.iter().filter(|relation| relation.order == Order::Less)
    }

    /// How the target's measure compares with the source's, once both have one.
    pub fn under(&self, measure: &Measure) -> Option<Order> {
        let (parameters, arguments) = (measure.get(&self.from)?, measure.get(&self.to)?);
        let bound = |&argument| Order::best(parameters.iter().map(|&parameter| self.order(parameter, argument)));
        arguments.iter().map(bound).min()
    }
}

/// The edges of a group.
#[derive(Clone, Copy)]
pub(super) struct Graph<'g> {
    pub edges: &'g [&'g Edge],
    pub advice: &'g dyn Advice,
}

impl<'g> Graph<'g> {
    pub fn edge(self, id: EdgeId) -> &'g Edge {
        self.edges[id.0]
    }

    pub fn ids(self) -> impl Iterator<Item = EdgeId> {
        (0..self.edges.len()).map(EdgeId)
    }

    pub fn select(self, chosen: &[EdgeId]) -> Vec<&'g Edge> {
        chosen.iter().map(|&id| self.edge(id)).collect()
    }

    /// Groups the edges of `chosen` that lie on cycles by their strongly connected component.
    pub fn cycles(self, chosen: &[EdgeId]) -> Vec<Vec<EdgeId>> {
        let edges = self.select(chosen);
        let (mut forward, mut backward) = (Neighbours::default(), Neighbours::default());
        for edge in &edges {
            forward.entry(edge.from).or_default().push(edge.to);
            backward.entry(edge.to).or_default().push(edge.from);
        }
        let (mut placed, mut components) = (FxHashSet::default(), Vec::<Vec<EdgeId>>::new());
        for edge in edges {
            if !placed.contains(&edge.from) {
                let nodes = &reachable(&forward, edge.from) & &reachable(&backward, edge.from);
                let is_inside = |&id: &EdgeId| nodes.contains(&self.edge(id).from) && nodes.contains(&self.edge(id).to);
                components.push(chosen.iter().copied().filter(is_inside).collect());
                placed.extend(nodes);
            }
        }
        components.retain(|component| !component.is_empty());
        components
    }

    /// A measure under which each chosen edge has at least the given order, and some edge decreases.
    pub fn measure(self, chosen: &[EdgeId], least: Order) -> Option<Measure> {
        let edges = self.select(chosen);
        let measure = self.advice.measure(&edges, least)?;
        // A number of observations is no size, so there is no larger of the two.
        let has_one_sort = |positions: &Vec<Position>| positions.len() == 1 || !positions.contains(&Position::Guard);
        let orders = || edges.iter().map(|edge| edge.under(&measure).unwrap_or(Order::Unknown));
        let shrinks = orders().all(|order| order >= least) && Order::sum(orders()) == Order::Less;
        (shrinks && measure.values().all(has_one_sort)).then_some(measure)
    }
}

type Neighbours = FxHashMap<Node, Vec<Node>>;

fn reachable(neighbours: &Neighbours, start: Node) -> FxHashSet<Node> {
    let (mut found, mut pending) = (FxHashSet::default(), vec![start]);
    while let Some(node) = pending.pop() {
        if found.insert(node) {
            pending.extend(neighbours.get(&node).into_iter().flatten());
        }
    }
    found
}
