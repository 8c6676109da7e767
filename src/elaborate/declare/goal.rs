//! The warning for a hole.

use crate::diagnostic::{Code, Problem};
use crate::facts::{Hypothesis, ProofState};

pub(super) fn hole_warning(state: &ProofState) -> Problem {
    let mut problem = Problem::warning(Code::Hole, state.span, "this hole is still to be filled");
    for (title, hypotheses) in [("context", &state.metas), ("hypotheses", &state.values)] {
        let line = |Hypothesis { name, text, .. }: &Hypothesis| format!("\n  {name} : {}", text.plain);
        if !hypotheses.is_empty() {
            problem = problem.note(format!("{title}:{}", hypotheses.iter().map(line).collect::<String>()));
        }
    }
    problem.note(format!("goal: {}", state.goal.plain))
}
