//! Holds each solution to the statements of its exercise. A reader's attempt is judged as one more solution.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Code, Problem};
use crate::facts::{Declaration, DeclarationId, Facts, NameKind, Node, Status};
use crate::literate::Task;
use crate::source::Span;

/// An `exercise` or a `solution` block.
pub(super) struct TaskBlock {
    pub task: Task,
    pub fence: Span,
    pub code: Span,
}

/// What some blocks declare.
struct Side {
    fence: Span,
    declared: Vec<DeclarationId>,
}

/// `blocks` are in the order of reading. `is_rejected` says that some error already stands, which may be why a
/// solution is not verified.
pub(super) fn judge(blocks: &[TaskBlock], facts: &Facts, is_rejected: bool) -> Vec<Problem> {
    let mut judge = Judge { facts, is_rejected, problems: Vec::new() };
    for (exercise, solution) in judge.pair(blocks) {
        if judge.statements(&exercise).next().is_none() && !is_rejected {
            let problem = Problem::error(Code::Book, exercise.fence, "this exercise has nothing to prove");
            judge
                .problems
                .push(problem.help("state it as a `rec`, a `proof` or a `let`, with `?` for what is left to do"));
        }
        if let Some(solution) = solution {
            judge.solve(&exercise, &solution);
            judge.compare_additions(&exercise, &solution);
        }
    }
    judge.problems
}

struct Judge<'f> {
    facts: &'f Facts,
    is_rejected: bool,
    problems: Vec<Problem>,
}

impl<'f> Judge<'f> {
    fn get(&self, id: DeclarationId) -> &'f Declaration {
        &self.facts.declarations[id.0 as usize]
    }

    fn statements(&self, side: &Side) -> impl Iterator<Item = DeclarationId> {
        let is_statement = |id: &DeclarationId| matches!(self.get(*id).kind, NameKind::Function | NameKind::Value);
        side.declared.iter().copied().filter(is_statement)
    }

    /// A solution belongs to the last exercise with which it shares the name of a statement. One that shares none goes
    /// on from the block before it.
    fn pair(&mut self, blocks: &[TaskBlock]) -> Vec<(Side, Option<Side>)> {
        let mut by_place: Vec<_> = (0..).map(DeclarationId).take(self.facts.declarations.len()).collect();
        by_place.sort_by_key(|&id| self.get(id).name_span);
        let before = |offset| by_place.partition_point(|&id| self.get(id).name_span.start < offset);
        let mut pairs: Vec<(Side, Option<Side>)> = Vec::new();
        let (mut exercise_of, mut current) = (FxHashMap::default(), None);
        let mut strays = Vec::new();
        for &TaskBlock { task, fence, code } in blocks {
            let side = Side { fence, declared: by_place[before(code.start)..before(code.end)].to_vec() };
            let names: Vec<&str> = self.statements(&side).map(|id| self.get(id).name.as_str()).collect();
            if task == Task::Exercise {
                exercise_of.extend(names.into_iter().map(|name| (name, pairs.len())));
                current = Some(pairs.len());
                pairs.push((side, None));
                continue;
            }
            current = names.iter().filter_map(|name| exercise_of.get(name).copied()).max().or(current);
            match current.map(|index| &mut pairs[index].1) {
                Some(Some(solution)) => solution.declared.extend(side.declared),
                Some(solution) => *solution = Some(side),
                None => strays.push(Problem::error(Code::Book, fence, "no exercise comes before this solution")),
            }
        }
        self.problems.extend(strays);
        pairs
    }

    fn solve(&mut self, exercise: &Side, solution: &Side) {
        let asked: Vec<_> = self.statements(exercise).collect();
        let given: Vec<_> = self.statements(solution).collect();
        let is_asked = |id: DeclarationId| asked.iter().any(|&own| self.get(own).name == self.get(id).name);
        let mut others: Vec<_> = given.iter().copied().filter(|&id| !is_asked(id)).collect();
        for &statement in &asked {
            let (declared, name) = (self.get(statement), &self.get(statement).name);
            let is_same = |&id: &DeclarationId| {
                Comparison { facts: self.facts, sides: [exercise, solution], assumed: FxHashSet::default() }
                    .says_the_same(statement, id)
            };
            let namesakes: Vec<_> = given.iter().copied().filter(|&id| self.get(id).name == *name).collect();
            let proofs = match others.iter().position(is_same) {
                Some(position) if namesakes.is_empty() => vec![others.remove(position)],
                _ => namesakes,
            };
            let mut problems: Vec<_> = proofs.iter().filter_map(|id| self.fault(*id, is_same(id))).collect();
            // A declaration that did not parse or check may have been meant for it.
            let is_spoilt =
                declared.fingerprint.is_none() || others.iter().any(|&id| self.get(id).fingerprint.is_none());
            if proofs.is_empty() && !(self.is_rejected && is_spoilt) {
                problems.push(Problem::error(Code::Book, solution.fence, format!("this does not prove `{name}`")));
            }
            if declared.fingerprint.is_some() || !self.is_rejected {
                let related = |problem: Problem| problem.related(declared.statement_span, "the exercise asks for this");
                self.problems.extend(problems.into_iter().map(related));
            }
        }
    }

    /// A family in Twelf's style may still be open. A constant more is an axiom, and one less is a case less to cover.
    fn compare_additions(&mut self, exercise: &Side, solution: &Side) {
        let additions = |side: &Side| -> Vec<DeclarationId> {
            let is_addition = |id: &DeclarationId| self.get(*id).family.is_some_and(|it| !side.declared.contains(&it));
            side.declared.iter().copied().filter(is_addition).collect()
        };
        let (asked, given) = (additions(exercise), additions(solution));
        let mut comparison =
            Comparison { facts: self.facts, sides: [exercise, solution], assumed: FxHashSet::default() };
        let agreed = asked.iter().zip(&given).take_while(|(asked, given)| comparison.is_same(**asked, **given)).count();
        let (span, message) = match (asked.get(agreed), given.get(agreed)) {
            (None, None) => return,
            (_, Some(&id)) => {
                (self.get(id).name_span, format!("the exercise does not give `{}` to this family", self.get(id).name))
            }
            (Some(&id), None) => (solution.fence, format!("this leaves out the constant `{}`", self.get(id).name)),
        };
        if !self.is_rejected {
            self.problems.push(Problem::error(Code::Book, span, message));
        }
    }

    fn fault(&self, proof: DeclarationId, is_same: bool) -> Option<Problem> {
        let Declaration { name, name_span, fingerprint, status, .. } = self.get(proof);
        if !is_same && (fingerprint.is_some() || !self.is_rejected) {
            let problem =
                Problem::error(Code::Book, *name_span, format!("`{name}` does not state what the exercise does"));
            return Some(problem.note("the types differ, or a name in them means another declaration here"));
        }
        let problem =
            || Problem::error(Code::Trust, *name_span, format!("`{name}` is not verified, so it solves nothing"));
        (*status != Status::Verified && !self.is_rejected).then(problem)
    }
}

/// Equality of statements, where a family or a schema that the exercise declares itself equals one that the solution
/// defines in the same way.
struct Comparison<'c> {
    facts: &'c Facts,
    sides: [&'c Side; 2],
    /// The pairs that are being compared: definitions are recursive.
    assumed: FxHashSet<(DeclarationId, DeclarationId)>,
}

impl Comparison<'_> {
    fn says_the_same(&mut self, asked: DeclarationId, given: DeclarationId) -> bool {
        let [Some(asked), Some(given)] = [asked, given].map(|id| &self.facts.declarations[id.0 as usize].fingerprint)
        else {
            return false;
        };
        asked.len() == given.len()
            && asked.iter().zip(given).all(|pair| match pair {
                (&Node::Declaration(asked), &Node::Declaration(given)) => self.is_same(asked, given),
                (asked, given) => asked == given,
            })
    }

    fn is_same(&mut self, asked: DeclarationId, given: DeclarationId) -> bool {
        if asked == given || self.assumed.contains(&(asked, given)) {
            return true;
        }
        // Two declarations must not be taken for one.
        if self.assumed.iter().any(|&(one, other)| one == asked || other == given) {
            return false;
        }
        self.assumed.insert((asked, given));
        let all = &self.facts.declarations;
        let [one, other] = [asked, given].map(|id| &all[id.0 as usize]);
        // A family in Twelf's style can get constants after its block.
        let members =
            |family| (0..).zip(all).filter(move |(_, it)| it.family == Some(family)).map(|(id, _)| DeclarationId(id));
        self.sides[0].declared.contains(&asked)
            && self.sides[1].declared.contains(&given)
            && (&one.name, one.kind) == (&other.name, other.kind)
            && self.says_the_same(asked, given)
            && members(asked).count() == members(given).count()
            && members(asked).zip(members(given)).all(|(asked, given)| self.is_same(asked, given))
    }
}
