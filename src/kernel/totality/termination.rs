//! Termination of a group of functions, by a lexicographic order on their arguments.

use super::order::{Edge, GUARD, Order, cycles, measure_of};
use super::size_change::always_shrinks;

/// Why a call cannot be repeated for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decrease {
    /// The argument is smaller than the caller's parameter, and nothing before it in the order grows.
    Argument { parameter: usize, argument: usize },
    /// Every way back to the caller passes a call that decreases.
    Later,
    /// It lies on a cycle of calls along which nothing is known to decrease.
    None,
}

#[derive(Clone, Debug)]
pub struct Termination {
    /// For each call.
    pub decreases: Vec<Decrease>,
    /// The calls that do not decrease in the declared order.
    pub against_declaration: Vec<usize>,
    /// If there are such calls: for each function, the order that the search found. Each of its levels is the largest
    /// of some arguments, or is empty where the size-change principle took over.
    pub found: Vec<Vec<Vec<usize>>>,
}

/// `declared` holds the order of each function, or `None` for one that is not claimed to be total.
pub fn check_termination(calls: &[&Edge], declared: &[Option<&[usize]>]) -> Termination {
    let mut result =
        Termination { decreases: Vec::new(), against_declaration: Vec::new(), found: vec![Vec::new(); declared.len()] };
    let mut claimed = Vec::new();
    for (index, call) in calls.iter().enumerate() {
        let mut decrease = Decrease::Later;
        if let (Some(caller), Some(callee)) = (declared[call.from], declared[call.to]) {
            claimed.push(index);
            decrease = lexicographic(call, caller, callee);
            result.against_declaration.extend((decrease == Decrease::None).then_some(index));
        }
        result.decreases.push(decrease);
    }
    if !result.against_declaration.is_empty() {
        search(calls, &claimed, &mut result);
    }
    result
}

/// Compares along the declared orders, and then by guardedness.
fn lexicographic(call: &Edge, caller: &[usize], callee: &[usize]) -> Decrease {
    let guard = (caller.len() == callee.len()).then_some((GUARD, GUARD));
    for (parameter, argument) in caller.iter().copied().zip(callee.iter().copied()).chain(guard) {
        match call.order(parameter, argument) {
            Order::Less => return Decrease::Argument { parameter, argument },
            Order::AtMost => {}
            Order::Unknown => break,
        }
    }
    Decrease::None
}

/// Finds for each cycle a measure that never grows and sometimes shrinks, and goes on with the calls that keep it.
fn search(calls: &[&Edge], chosen: &[usize], result: &mut Termination) {
    chosen.iter().for_each(|&index| result.decreases[index] = Decrease::Later);
    for component in cycles(calls, chosen) {
        let Some(measure) =
            [Order::Less, Order::AtMost].into_iter().find_map(|least| measure_of(calls, &component, least))
        else {
            let edges: Vec<&Edge> = component.iter().map(|&index| calls[index]).collect();
            if always_shrinks(&edges) {
                edges.iter().for_each(|edge| result.found[edge.from].push(Vec::new()));
            } else {
                component.iter().for_each(|&index| result.decreases[index] = Decrease::None);
            }
            continue;
        };
        measure.iter().for_each(|(&function, positions)| result.found[function].push(positions.clone()));
        let mut level = Vec::new();
        for index in component {
            let call = calls[index];
            let is_measured = |&&(parameter, argument, order): &&(usize, usize, Order)| {
                order == Order::Less
                    && measure[&call.from].contains(&parameter)
                    && measure[&call.to].contains(&argument)
            };
            match (call.under(&measure), call.relations.iter().find(is_measured)) {
                (Some(Order::Less), Some(&(parameter, argument, _))) => {
                    result.decreases[index] = Decrease::Argument { parameter, argument }
                }
                _ => level.push(index),
            }
        }
        search(calls, &level, result);
    }
}
