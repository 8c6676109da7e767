//! Termination of a group of functions, by a lexicographic order on their arguments.

use super::Advice;
use super::order::{Edge, EdgeId, Graph, Measure, Order, Position};
use super::size_change::always_shrinks;

/// Why a call cannot be repeated for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decrease {
    /// The argument is smaller than the caller's parameter, and nothing before it in the order grows.
    Argument { parameter: Position, argument: Position },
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
    pub against_declaration: Vec<EdgeId>,
    /// If there are such calls: for each function, the order that the search found. Each of its levels is the largest
    /// of some arguments, or is empty where the size-change principle took over.
    pub found: Vec<Vec<Vec<Position>>>,
}

/// `declared` holds the order of each function, or `None` for one that is not claimed to be total. Such a function is
/// never verified, nor is any that calls it, so the cycles through it need not decrease.
pub fn check_termination(edges: &[&Edge], declared: &[Option<&[usize]>], advice: &dyn Advice) -> Termination {
    let calls = Graph { edges, advice };
    let mut result = Termination {
        decreases: vec![Decrease::Later; edges.len()],
        against_declaration: Vec::new(),
        found: vec![Vec::new(); declared.len()],
    };
    let mut claimed = Vec::new();
    for id in calls.ids() {
        let call = calls.edge(id);
        let (Some(caller), Some(callee)) = (declared[call.from.0], declared[call.to.0]) else { continue };
        claimed.push(id);
        match lexicographic(call, caller, callee) {
            Decrease::None => result.against_declaration.push(id),
            decrease => result.decreases[id.0] = decrease,
        }
    }
    if !result.against_declaration.is_empty() {
        result.decreases.fill(Decrease::Later);
        search(calls, &claimed, &mut result);
    }
    result
}

/// Compares along the declared orders, and then by guardedness.
fn lexicographic(call: &Edge, caller: &[usize], callee: &[usize]) -> Decrease {
    let levels = caller.iter().zip(callee).map(|(&own, &other)| (Position::Argument(own), Position::Argument(other)));
    let guard = (caller.len() == callee.len()).then_some((Position::Guard, Position::Guard));
    for (parameter, argument) in levels.chain(guard) {
        match call.order(parameter, argument) {
            Order::Less => return Decrease::Argument { parameter, argument },
            Order::AtMost => {}
            Order::Unknown => break,
        }
    }
    Decrease::None
}

/// Finds for each cycle a measure that never grows and sometimes shrinks, and goes on with the calls that keep it. An
/// endless path would stay in one component and shrink its measure only finitely often, so it would end in those calls.
fn search(calls: Graph<'_>, chosen: &[EdgeId], result: &mut Termination) {
    for component in calls.cycles(chosen) {
        let measure = calls.measure(&component, Order::Less).or_else(|| calls.measure(&component, Order::AtMost));
        let Some(measure) = measure else {
            let shrinks = always_shrinks(&calls.select(&component));
            for id in component {
                if shrinks {
                    result.found[calls.edge(id).from.0].push(Vec::new());
                } else {
                    result.decreases[id.0] = Decrease::None;
                }
            }
            continue;
        };
        for (function, positions) in &measure {
            result.found[function.0].push(positions.clone());
        }
        let mut keeping = Vec::new();
        for id in component {
            match decrease_under(calls.edge(id), &measure) {
                Some(decrease) => result.decreases[id.0] = decrease,
                None => keeping.push(id),
            }
        }
        search(calls, &keeping, result);
    }
}

fn decrease_under(call: &Edge, measure: &Measure) -> Option<Decrease> {
    call.under(measure).filter(|&order| order == Order::Less)?;
    let (parameters, arguments) = (&measure[&call.from], &measure[&call.to]);
    let relation =
        call.decreases().find(|it| parameters.contains(&it.parameter) && arguments.contains(&it.argument))?;
    Some(Decrease::Argument { parameter: relation.parameter, argument: relation.argument })
}
