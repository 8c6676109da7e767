//! Whether one branch matches the goal. Only [`Attempt::Matches`] must be right; the rest steers the search.

use super::coverage::{Coverage, Value};
use super::split::Target;
use crate::kernel::solve::{Clash, Equation, Mode, Role, Store};
use crate::kernel::term::*;

/// Splitting can chase equations such as `M = s N, N = s M` for ever, so at every so many levels a branch must show
/// that some instance of the goal could match it.
const DOUBT_INTERVAL: u32 = 32;

#[expect(clippy::large_enum_variant, reason = "it is taken apart at once, and a box would cost each attempt")]
pub(super) enum Attempt {
    Matches,
    Never,
    /// The splits that might help, best first.
    Waits(Few<Need>),
}

/// A split that a branch waits for.
#[derive(Clone, Copy)]
pub struct Need {
    pub target: Target,
    /// The one constant or constructor that the branch takes there.
    pub constructor: Option<Global>,
    /// No pattern asks for this split, so nothing bounds a series of them.
    pub is_guess: bool,
}

impl Need {
    pub fn new(target: Target, constructor: Option<Global>) -> Self {
        Need { target, constructor, is_guess: false }
    }
}

type Equations<'a> = Few<(Object<'a>, Object<'a>)>;

impl<'a> Coverage<'a, '_> {
    /// The branch's steps were typed with its variables in the next free slots, so those are reserved for them, and the
    /// goal's come after. No part of the goal mentions a reserved slot: only these unknowns are solved here, and that is
    /// undone. What one attempt leaves there is harmless, since the next declares anew each slot that it mentions, and
    /// [`Coverage::cases`] splits none. Else the type of a pattern's variable, which may be empty, could excuse a goal.
    pub(super) fn attempt(&mut self, branch: usize, depth: u32) -> Attempt {
        let Branch { steps, patterns, .. } = self.branches[branch];
        let (mut equations, mut needs) = (Equations::new(), Few::new());
        if self.align(patterns, &self.arguments, &mut equations, &mut needs).is_err() {
            return Attempt::Never;
        }
        if patterns.len() > self.arguments.len() {
            needs.push(Need::new(Target::Result, None));
        }
        if !needs.is_empty() {
            return Attempt::Waits(needs);
        }
        let mut definitions = Equations::new();
        for &step in steps {
            match step {
                Step::Declare(id, _, ty) => {
                    let slot = self.store.slot_mut(id);
                    (slot.ty, slot.role) = (ty, Role::Unknown);
                }
                Step::Define(id, value) => definitions.push((value, self.store.object_of(id))),
            }
        }
        equations.insert_from_slice(0, &definitions);
        let is_doubted = depth % DOUBT_INTERVAL == DOUBT_INTERVAL - 1;
        if is_doubted && self.store.probe(Mode::Refine, |store| solve(store, &equations).is_err()) {
            return Attempt::Never;
        }
        let goal_end = self.store.slots().len();
        self.store.probe(Mode::Match, |store| match solve(store, &equations) {
            Err(Clash) => Attempt::Never,
            Ok(()) if !store.postponed.is_empty() => Attempt::Waits(advised_splits(store)),
            Ok(()) if has_witnesses(store, steps, goal_end) => Attempt::Matches,
            Ok(()) => Attempt::Waits(Few::new()),
        })
    }

    /// Compares the constructors of patterns and goal, and collects the equations between their objects.
    fn align(
        &self,
        patterns: &[Pattern<'a>],
        places: &[usize],
        equations: &mut Equations<'a>,
        needs: &mut Few<Need>,
    ) -> Result<(), Clash> {
        self.store.terms.spend(8 * patterns.len() as u32);
        patterns.iter().zip(places).try_for_each(|(pattern, &place)| match (*pattern, &self.values[place]) {
            (Pattern::Variable(_), Value::Observe(..)) => Err(Clash),
            (Pattern::Variable(_), _) => Ok(()),
            (Pattern::Object(object), &Value::Object(goal)) => {
                equations.push((object, goal));
                Ok(())
            }
            (Pattern::Constructor(id, _), Value::Open(_)) => {
                needs.push(Need::new(Target::Value(place), Some(id)));
                Ok(())
            }
            (Pattern::Tuple(inner), Value::Tuple(parts)) => self.align(inner, parts, equations, needs),
            (Pattern::Constructor(a, inner), Value::Constructor(b, parts))
            | (Pattern::Observe(a, inner), Value::Observe(b, parts))
                if a == *b =>
            {
                self.align(inner, parts, equations, needs)
            }
            _ => Err(Clash),
        })
    }
}

/// Terms can be compared only once their contexts are known to have one shape, so contexts come first.
fn solve<'a>(store: &mut Store<'a>, equations: &Equations<'a>) -> Result<(), Clash> {
    let is_of_contexts = |(pattern, _): &&(Object<'a>, Object<'a>)| matches!(pattern, Object::Context(_));
    for &(pattern, goal) in equations.iter().filter(is_of_contexts) {
        store.unify_objects(pattern, goal)?;
    }
    store.retry()?;
    if store.postponed.iter().any(|stuck| matches!(stuck.equation, Equation::Contexts(..))) {
        return Ok(());
    }
    for &(pattern, goal) in equations.iter().filter(|equation| !is_of_contexts(equation)) {
        store.unify_objects(pattern, goal)?;
    }
    store.retry()
}

/// Advice may split only variables: a goal with further arguments or observations is not that of a `case`.
fn advised_splits(store: &Store<'_>) -> Few<Need> {
    let mut needs = store.signature.advice.splits(store);
    needs.retain(|need| matches!(need.target, Target::Meta(_) | Target::Strengthen(_)));
    needs
}

/// Every variable of the branch got a value from the goal.
fn has_witnesses<'a>(store: &mut Store<'a>, steps: &[Step<'a>], goal_end: usize) -> bool {
    let declared = steps.iter().filter_map(|step| if let Step::Declare(id, ..) = step { Some(*id) } else { None });
    let pruned = (goal_end..store.slots().len()).map(|index| MetaId(index as u32));
    declared.chain(pruned).all(|id| store.has_witness(id))
}
