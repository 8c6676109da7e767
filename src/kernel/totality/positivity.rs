//! Well-foundedness of a group of data types: strict positivity, and stratification.

use super::order::{Edge, EdgeId, Graph, Node, Order};
use crate::kernel::admit::DataDefinition;
use crate::kernel::signature::{DataSort, Declaration};
use crate::kernel::solve::Store;
use crate::kernel::term::*;

/// A constructor or an observation that makes its group ill founded.
#[derive(Clone, Copy, Debug)]
pub struct Violation {
    pub member: Global,
    /// The family of the group that it mentions.
    pub mentions: Global,
    /// It needed a smaller index, rather than a positive position.
    pub stratified: bool,
}

struct Occurrence {
    edge: Edge,
    member: Global,
    side: Side,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    StrictlyPositive,
    /// To the left of some arrow.
    Negative,
}

/// Every cycle of occurrences that has a negative one must make an index smaller, in a lexicographic order that no
/// occurrence makes larger. That suffices; as in Beluga, an inductive family is also never negative in itself, and a
/// stratified one has an index that all its own occurrences make smaller.
pub fn check_positivity<'a>(store: &mut Store<'a>, group: &[DataDefinition<'a>]) -> Result<(), Violation> {
    let occurrences = occurrences(store, group);
    let edges: Vec<&Edge> = occurrences.iter().map(|occurrence| &occurrence.edge).collect();
    let graph = Graph { edges: &edges, advice: store.signature.advice };
    let has_sort = |node: Node, sort| sort_of(store, group[node.0].family) == Some(sort);
    let violation = |id: EdgeId| Violation {
        member: occurrences[id.0].member,
        mentions: group[graph.edge(id).to.0].family,
        stratified: has_sort(graph.edge(id).from, DataSort::Stratified),
    };
    let is_negative = |id: &EdgeId| occurrences[id.0].side == Side::Negative;
    let loops = || graph.ids().filter(|&id| graph.edge(id).from == graph.edge(id).to);
    if let Some(id) = loops().filter(is_negative).find(|&id| has_sort(graph.edge(id).from, DataSort::Inductive)) {
        return Err(violation(id));
    }
    for (node, definition) in (0..).map(Node).zip(group) {
        let has_index = matches!(store.signature.data_kind(definition.family), Some(CompKind::Pi(..)));
        let own: Vec<EdgeId> = loops().filter(|&id| graph.edge(id).from == node).collect();
        let fails = |own: &[EdgeId]| !own.is_empty() && graph.measure(own, Order::Less).is_none();
        if has_sort(node, DataSort::Stratified) && has_index && fails(&own) {
            // Blames the first occurrence that cannot join those before it.
            let first = (0..own.len()).find(|&last| fails(&own[..=last]));
            return Err(violation(own[first.unwrap_or(0)]));
        }
    }
    let mut pending = graph.cycles(&graph.ids().collect::<Vec<_>>());
    while let Some(mut component) = pending.pop() {
        let shrinks = |&id: &EdgeId| graph.edge(id).decreases().next().is_some();
        let Some(suspect) = component.iter().copied().filter(is_negative).min_by_key(shrinks) else { continue };
        let measure = graph.measure(&component, Order::AtMost).ok_or_else(|| violation(suspect))?;
        component.retain(|&id| graph.edge(id).under(&measure) != Some(Order::Less));
        pending.extend(graph.cycles(&component));
    }
    Ok(())
}

fn occurrences<'a>(store: &mut Store<'a>, group: &[DataDefinition<'a>]) -> Vec<Occurrence> {
    let mut occurrences = Vec::new();
    for (from, definition) in (0..).map(Node).zip(group) {
        for &(member, ty) in &definition.members {
            let (premises, conclusion) = match sort_of(store, definition.family) {
                Some(DataSort::Coinductive) => open_backwards(store, ty),
                _ => open(store, ty),
            };
            let CompKind::Data(_, own) = *conclusion else { continue };
            let mut found = |store: &Store<'a>, family, indices: &[Object<'a>], side| {
                let Some(to) = group.iter().position(|definition| definition.family == family) else { return };
                let edge =
                    Edge::new((from, Node(to)), own, indices, |&small, &large| store.compare_objects(small, large));
                occurrences.push(Occurrence { edge, member, side });
            };
            for premise in premises {
                visit(store, premise, Side::StrictlyPositive, &mut found);
            }
        }
    }
    occurrences
}

fn sort_of(store: &Store<'_>, family: Global) -> Option<DataSort> {
    match store.signature.get(family) {
        Declaration::Data { sort, .. } => Some(*sort),
        _ => None,
    }
}

/// Declares a variable for each leading `Π`.
fn open_binders<'a>(store: &mut Store<'a>, ty: CompType<'a>) -> Telescope<'a> {
    let mut telescope = Telescope::new(store.terms, ty);
    while let Some(Parameter::Object(binder)) = telescope.peek() {
        let id = store.declare(binder.name, binder.ty);
        telescope.take_object(store.object_of(id));
    }
    telescope
}

/// The premises and the result of a type, with a variable for each `Π`.
fn open<'a>(store: &mut Store<'a>, mut ty: CompType<'a>) -> (Vec<CompType<'a>>, CompType<'a>) {
    let mut premises = Vec::new();
    loop {
        match *open_binders(store, ty).rest() {
            CompKind::Arrow(domain, codomain) => {
                premises.push(domain);
                ty = codomain;
            }
            result => return (premises, store.terms.comp(result)),
        }
    }
}

/// An observation is read backwards: what it observes is built from what it returns.
fn open_backwards<'a>(store: &mut Store<'a>, ty: CompType<'a>) -> (Vec<CompType<'a>>, CompType<'a>) {
    match *open_binders(store, ty).rest() {
        CompKind::Arrow(observed, result) => (vec![result], observed),
        _ => (Vec::new(), ty),
    }
}

fn visit<'a>(
    store: &mut Store<'a>,
    ty: CompType<'a>,
    side: Side,
    found: &mut impl FnMut(&Store<'a>, Global, &[Object<'a>], Side),
) {
    if !store.terms.spend(1) {
        return;
    }
    let (premises, result) = open(store, ty);
    for premise in premises {
        visit(store, premise, Side::Negative, found);
    }
    match *result {
        CompKind::Data(family, indices) => found(store, family, indices, side),
        CompKind::Product(factors) => factors.iter().for_each(|factor| visit(store, factor, side, found)),
        CompKind::Box(_) | CompKind::Sort | CompKind::Arrow(..) | CompKind::Pi(..) => {}
    }
}
