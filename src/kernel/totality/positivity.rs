//! Well-foundedness of a group of data types: strict positivity, and stratification.

use super::order::{Edge, Order, cycles, measure_of};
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
    /// It stands to the left of some arrow.
    negative: bool,
}

/// Every cycle of occurrences that has a negative one must make an index smaller, in a lexicographic order that no
/// occurrence makes larger. That suffices; as in Beluga, an inductive family is also never negative in itself, and a
/// stratified one has an index that all its own occurrences make smaller.
pub fn check_positivity<'a>(store: &mut Store<'a>, group: &[DataDefinition<'a>]) -> Result<(), Violation> {
    let mut occurrences = Vec::new();
    for (from, definition) in group.iter().enumerate() {
        for &(member, ty) in &definition.members {
            let (mut premises, result) = open(store, ty);
            // An observation is read backwards: what it observes is built from what it returns.
            let conclusion = match sort_of(store, definition.family) {
                Some(DataSort::Coinductive) => {
                    let mut telescope = open_binders(store, ty);
                    let Some(Parameter::Value(observed)) = telescope.peek() else { continue };
                    telescope.take_value();
                    premises = vec![telescope.rest()];
                    observed
                }
                _ => result,
            };
            let CompKind::Data(_, own) = *conclusion else { continue };
            let mut found = |store: &Store<'a>, family, indices: &[Object<'a>], negative| {
                let Some(to) = group.iter().position(|definition| definition.family == family) else { return };
                let mut edge = Edge { from, to, relations: Vec::new() };
                for (parameter, &large) in own.iter().enumerate() {
                    for (argument, &small) in indices.iter().enumerate() {
                        edge.relate(parameter, argument, store.compare_objects(small, large));
                    }
                }
                occurrences.push(Occurrence { edge, member, negative });
            };
            premises.into_iter().for_each(|premise| visit(store, premise, false, &mut found));
        }
    }
    let edges: Vec<&Edge> = occurrences.iter().map(|occurrence| &occurrence.edge).collect();
    let is_stratified = |node: usize| sort_of(store, group[node].family) == Some(DataSort::Stratified);
    let violation = |index: usize| Violation {
        member: occurrences[index].member,
        mentions: group[edges[index].to].family,
        stratified: is_stratified(edges[index].from),
    };
    let is_negative = |&index: &usize| occurrences[index].negative;
    let is_own = |&index: &usize| edges[index].from == edges[index].to;
    let is_inductive = |index: &usize| sort_of(store, group[edges[*index].from].family) == Some(DataSort::Inductive);
    if let Some(index) = (0..edges.len()).filter(is_negative).filter(is_own).find(is_inductive) {
        return Err(violation(index));
    }
    for (node, definition) in group.iter().enumerate() {
        if is_stratified(node) && matches!(store.signature.data_kind(definition.family), Some(CompKind::Pi(..))) {
            let own: Vec<usize> = (0..edges.len()).filter(is_own).filter(|&index| edges[index].from == node).collect();
            let fails = |own: &[usize]| !own.is_empty() && measure_of(&edges, own, Order::Less).is_none();
            if fails(&own) {
                // Blames the first occurrence that cannot join those before it.
                return Err(violation(own[(0..own.len()).find(|&last| fails(&own[..=last])).unwrap_or(0)]));
            }
        }
    }
    let mut pending = cycles(&edges, &(0..edges.len()).collect::<Vec<_>>());
    while let Some(mut component) = pending.pop() {
        let shrinks = |&index: &usize| edges[index].relations.iter().any(|relation| relation.2 == Order::Less);
        let Some(suspect) = component.iter().copied().filter(is_negative).min_by_key(shrinks) else { continue };
        let measure = measure_of(&edges, &component, Order::AtMost).ok_or_else(|| violation(suspect))?;
        component.retain(|&index| edges[index].under(&measure) != Some(Order::Less));
        pending.extend(cycles(&edges, &component));
    }
    Ok(())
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

fn visit<'a>(
    store: &mut Store<'a>,
    ty: CompType<'a>,
    negative: bool,
    found: &mut impl FnMut(&Store<'a>, Global, &[Object<'a>], bool),
) {
    if !store.terms.spend(1) {
        return;
    }
    let (premises, result) = open(store, ty);
    premises.into_iter().for_each(|premise| visit(store, premise, true, found));
    match *result {
        CompKind::Data(family, indices) => found(store, family, indices, negative),
        CompKind::Product(factors) => factors.iter().for_each(|factor| visit(store, factor, negative, found)),
        CompKind::Box(_) | CompKind::Sort | CompKind::Arrow(..) | CompKind::Pi(..) => {}
    }
}
