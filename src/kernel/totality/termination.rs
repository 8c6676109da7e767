//! Termination of a group of functions, by a lexicographic order on their arguments.

use super::Advice;
use super::order::{Edge, EdgeId, Graph, Measure, Order, Position, Relation};
use super::size_change::always_shrinks;

#[derive(Default)]
pub struct Termination {
    /// Each call between functions that claim to be total, and what it makes smaller in their declared orders.
    pub declared: Vec<(EdgeId, Option<Relation>)>,
    /// If some call makes nothing smaller there: the cycles of calls that shrink, outermost first, each with its
    /// measure. One without has passed by the size-change principle.
    pub levels: Vec<(Vec<EdgeId>, Option<Measure>)>,
    /// The calls on cycles along which nothing is known to shrink.
    pub looping: Vec<EdgeId>,
}

/// `orders` holds the declared order of each function, or `None` for one that is not claimed to be total. Such a
/// function is never verified, nor is any that calls it, so the cycles through it need not shrink.
pub fn check_termination(edges: &[&Edge], orders: &[Option<&[usize]>], advice: &dyn Advice) -> Termination {
    let (calls, mut result) = (Graph { edges, advice }, Termination::default());
    for id in calls.ids() {
        let call = calls.edge(id);
        if let (Some(caller), Some(callee)) = (orders[call.from.0], orders[call.to.0]) {
            result.declared.push((id, lexicographic(call, caller, callee)));
        }
    }
    if result.declared.iter().any(|(_, decrease)| decrease.is_none()) {
        let claimed: Vec<EdgeId> = result.declared.iter().map(|&(id, _)| id).collect();
        search(calls, &claimed, &mut result);
    }
    result
}

/// Compares along the declared orders, and then by guardedness.
fn lexicographic(call: &Edge, caller: &[usize], callee: &[usize]) -> Option<Relation> {
    let levels = caller.iter().zip(callee).map(|(&own, &other)| (Position::Argument(own), Position::Argument(other)));
    let guard = (caller.len() == callee.len()).then_some((Position::Guard, Position::Guard));
    let relate = |(parameter, argument)| Relation { parameter, argument, order: call.order(parameter, argument) };
    let first_change = levels.chain(guard).map(relate).find(|relation| relation.order != Order::AtMost);
    first_change.filter(|relation| relation.order == Order::Less)
}

/// Finds for each cycle a measure that never grows and sometimes shrinks, and goes on with the calls that keep it. An
/// endless path would stay in one component and shrink its measure only finitely often, so it would end in those calls.
fn search(calls: Graph<'_>, chosen: &[EdgeId], result: &mut Termination) {
    for component in calls.cycles(chosen) {
        match calls.measure(&component, Order::Less).or_else(|| calls.measure(&component, Order::AtMost)) {
            Some(measure) => {
                let keeps = |&id: &EdgeId| calls.edge(id).under(&measure) != Some(Order::Less);
                let keeping: Vec<EdgeId> = component.iter().copied().filter(keeps).collect();
                result.levels.push((component, Some(measure)));
                search(calls, &keeping, result);
            }
            None if always_shrinks(&calls.select(&component)) => result.levels.push((component, None)),
            None => result.looping.extend(component),
        }
    }
}
