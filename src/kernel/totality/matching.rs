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

#[derive(Clone, Copy)]
pub(super) struct Need {
    pub target: Target,
    /// The one constant or constructor that the branch takes there.
    pub constructor: Option<Global>,
    /// No pattern asks for this split, so nothing bounds a series of them.
    pub is_guess: bool,
}

impl Need {
    fn new(target: Target, constructor: Option<Global>) -> Self {
        Need { target, constructor, is_guess: false }
    }
}

type Equations<'a> = Few<(Object<'a>, Object<'a>)>;

impl<'a> Coverage<'a, '_> {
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
            Ok(()) if !store.postponed.is_empty() => Attempt::Waits(needs_of(store)),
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
    for contexts in [true, false] {
        for &(pattern, goal) in equations {
            if matches!(pattern, Object::Context(_)) == contexts {
                store.unify_objects(pattern, goal)?;
            }
        }
        store.retry()?;
        if store.postponed.iter().any(|stuck| matches!(stuck.equation, Equation::Contexts(..))) {
            break;
        }
    }
    Ok(())
}

/// Every variable of the branch got a value from the goal.
fn has_witnesses<'a>(store: &mut Store<'a>, steps: &[Step<'a>], goal_end: usize) -> bool {
    let declared = steps.iter().filter_map(|step| if let Step::Declare(id, ..) = step { Some(*id) } else { None });
    let pruned = (goal_end..store.slots().len()).map(|index| MetaId(index as u32));
    declared.chain(pruned).all(|id| store.has_witness(id))
}

/// Later equations come first: a derivation stands after its indices, and splitting it decides them.
fn needs_of(store: &Store<'_>) -> Few<Need> {
    let (mut needs, mut strengthenings, mut guesses) = (Few::new(), Few::new(), Few::new());
    let of_goal = |meta| match meta {
        Meta::Free(id) if !store.slot(id).is_unknown() => Some(id),
        _ => None,
    };
    for stuck in store.postponed.iter().rev() {
        match stuck.equation {
            Equation::Contexts(left, right) => {
                if let (Context::Variable(meta), Context::Empty | Context::Extend(_))
                | (Context::Empty | Context::Extend(_), Context::Variable(meta)) = (left, right)
                {
                    needs.extend(of_goal(meta).map(|id| Need::new(Target::Meta(id), None)));
                }
            }
            Equation::Substs(..) => {}
            Equation::Terms(left, right) => {
                for (side, other) in [(right, left), (left, right)] {
                    let mut strengthen = |id| {
                        let need = Need::new(Target::Strengthen(id), None);
                        strengthenings.extend(of_goal(Meta::Free(id)).map(|_| need));
                    };
                    store.walk(&mut strengthen).term(side);
                    let (TermKind::Root(head, _), TermKind::Root(rival, _)) = (side.kind, other.kind) else { continue };
                    let (Base::Meta(meta, _) | Base::Entry(&SubstClosure { meta, .. })) = head.base else {
                        continue;
                    };
                    let Some(id) = of_goal(meta) else { continue };
                    let constructor = match rival.base {
                        Base::Constant(constant) => Some(constant),
                        _ if store.is_variable_head(rival) => None,
                        _ => {
                            guesses.push(Need { is_guess: true, ..Need::new(Target::Meta(id), None) });
                            continue;
                        }
                    };
                    if constructor.is_none() || !store.occurs(id, Object::Term(other)) {
                        needs.push(Need::new(Target::Meta(id), constructor));
                    }
                }
            }
        }
    }
    needs.extend(strengthenings.into_iter().chain(guesses));
    needs
}
