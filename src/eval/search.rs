//! Depth-first proof search for `--query`: assumptions first, then constants in the order of their declaration.

use crate::kernel::*;

/// The height of the tallest proof that is looked for.
const MAX_HEIGHT: u32 = 100;
/// The clauses that one query may try.
const MAX_TRIES: u32 = 100_000;

/// Why a search ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ended {
    /// No other proof is within the bound on height.
    Exhausted,
    /// The caller wanted no more.
    Satisfied,
    OutOfTries,
}

/// The subgoals that are left, each an unknown proof.
#[derive(Clone, Copy)]
struct Goal<'a> {
    context: Context<'a>,
    ty: Type<'a>,
    proof: Term<'a>,
    height: u32,
    rest: Option<&'a Goal<'a>>,
}

struct Search<'a, 'f> {
    found: &'f mut dyn FnMut(&mut Store<'a>, Term<'a>) -> bool,
    proof: Term<'a>,
    tries: u32,
}

/// Calls `found` on each proof of the closed type `ty`, whose unknowns are solved meanwhile, while it returns true.
pub(crate) fn search<'a>(
    store: &mut Store<'a>,
    ty: Type<'a>,
    found: &mut dyn FnMut(&mut Store<'a>, Term<'a>) -> bool,
) -> Ended {
    let proof = store.fresh_term("", Context::Empty, ty, false);
    let goal = Goal { context: Context::Empty, ty, proof, height: 0, rest: None };
    Search { found, proof, tries: 0 }.solve(store, Some(&goal)).err().unwrap_or(Ended::Exhausted)
}

impl<'a> Search<'a, '_> {
    fn solve(&mut self, store: &mut Store<'a>, goal: Option<&Goal<'a>>) -> Result<(), Ended> {
        let terms = store.terms;
        let Some(&(mut goal)) = goal else {
            let wants_more = !store.postponed.is_empty() || (self.found)(store, self.proof);
            return if wants_more { Ok(()) } else { Err(Ended::Satisfied) };
        };
        while let TypeKind::Pi(name, domain, codomain) = goal.ty.kind {
            goal = Goal {
                context: terms.declare(goal.context, name, domain),
                ty: codomain,
                proof: terms.body(goal.proof),
                ..goal
            };
        }
        let Some(family) = goal.ty.target().filter(|_| goal.height < MAX_HEIGHT) else { return Ok(()) };
        let (_, entries) = store.entries(goal.context);
        let assumptions = (0..).zip(entries).filter(|(_, entry)| entry.ty.target() == Some(family));
        let constants = store.signature.family(family).into_iter().flat_map(|family| &family.constants);
        for base in assumptions.map(|(index, _)| Base::Variable(index)).chain(constants.copied().map(Base::Constant)) {
            self.tries += 1;
            if self.tries > MAX_TRIES || terms.is_exhausted() {
                return Err(Ended::OutOfTries);
            }
            let mark = store.mark();
            let ended = apply(store, base.whole(), goal).map_or(Ok(()), |next| self.solve(store, next));
            store.undo(mark);
            ended?;
        }
        Ok(())
    }
}

/// Concludes the goal by `head`. Its premises become goals, the one nearest the conclusion first.
fn apply<'a>(store: &mut Store<'a>, head: Head<'a>, goal: Goal<'a>) -> Option<Option<&'a Goal<'a>>> {
    let terms = store.terms;
    let (mut ty, mut subst) = store.head_type(goal.context, head)?;
    let (mut spine, mut rest) = (Few::new(), goal.rest);
    while let TypeKind::Pi(name, domain, codomain) = ty.kind {
        let domain = terms.apply_type(domain, subst);
        let proof = store.fresh_term(name, goal.context, domain, false);
        if name.is_empty() {
            rest = Some(terms.alloc(Goal { ty: domain, proof, height: goal.height + 1, rest, ..goal }));
        }
        spine.push(proof);
        (ty, subst) = (codomain, terms.extend(subst, proof));
    }
    store.unify_types(terms.apply_type(ty, subst), goal.ty).ok()?;
    store.unify(goal.proof, terms.root(head, terms.slice(&spine))).ok()?;
    store.retry().ok().map(|()| rest)
}
