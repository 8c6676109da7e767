//! Reads from the kernel's verdict on termination what each call achieves, for messages and pages.

use crate::kernel::*;

/// Why a call cannot be repeated for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decrease {
    /// The argument is smaller than the caller's parameter, and nothing before it in the order grows.
    Argument { parameter: Position, argument: Position },
    /// Every way back to the caller passes a call that decreases.
    Later,
    /// It lies on a cycle of calls along which nothing is known to decrease.
    None,
}

pub(super) struct Explanation {
    /// For each call.
    pub decreases: Vec<Decrease>,
    /// The calls that do not decrease in the declared order.
    pub against_declaration: Vec<EdgeId>,
    /// If there are such calls: for each function, the order that the search found. Each of its levels is the largest
    /// of some arguments, or is empty where the size-change principle took over.
    pub found: Vec<Vec<Vec<Position>>>,
}

impl Explanation {
    /// For a group of this many `members`.
    pub fn of(checked: &Checked<'_>, members: usize) -> Self {
        let calls: Vec<&Edge> = checked.calls().map(|(_, call)| call).collect();
        let Termination { declared, levels, looping } = checked.termination();
        let against_declaration: Vec<_> = declared.iter().filter(|(_, it)| it.is_none()).map(|&(id, _)| id).collect();
        let (mut decreases, mut found) = (vec![Decrease::Later; calls.len()], vec![Vec::new(); members]);
        let mut note = |id: EdgeId, relation: Option<Relation>| {
            if let Some(Relation { parameter, argument, .. }) = relation {
                decreases[id.0] = Decrease::Argument { parameter, argument };
            }
        };
        for &(id, relation) in declared.iter().filter(|_| against_declaration.is_empty()) {
            note(id, relation);
        }
        for (component, measure) in levels {
            for &id in component {
                match measure {
                    Some(measure) => note(id, decrease_under(calls[id.0], measure)),
                    None => found[calls[id.0].from.0].push(Vec::new()),
                }
            }
            for (function, positions) in measure.iter().flatten() {
                found[function.0].push(positions.clone());
            }
        }
        for id in looping {
            decreases[id.0] = Decrease::None;
        }
        Explanation { decreases, against_declaration, found }
    }
}

fn decrease_under(call: &Edge, measure: &Measure) -> Option<Relation> {
    call.under(measure).filter(|&order| order == Order::Less)?;
    let (parameters, arguments) = (&measure[&call.from], &measure[&call.to]);
    call.decreases().find(|it| parameters.contains(&it.parameter) && arguments.contains(&it.argument)).copied()
}
