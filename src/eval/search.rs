//! Depth-first search for LF proofs: assumptions first, then constants in the order of their declaration.

use crate::kernel::*;
use crate::unknowns::Guess;

/// What is looked for, and how hard.
#[derive(Clone, Copy)]
pub(crate) struct Quest<'a, 'q> {
    pub context: Context<'a>,
    pub ty: Type<'a>,
    /// Meta-variables that a proof may use where their context is a prefix of its own.
    pub assumptions: &'q [MetaId],
    /// The height of the tallest proof.
    pub max_height: u32,
    /// The clauses that may be tried.
    pub max_tries: u32,
}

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
    quest: Quest<'a, 'f>,
    proof: Term<'a>,
    tries: u32,
}

/// Calls `found` on each proof of the type, whose unknowns are solved meanwhile, while it returns true.
pub(crate) fn search<'a>(
    store: &mut Store<'a>,
    quest: Quest<'a, '_>,
    found: &mut dyn FnMut(&mut Store<'a>, Term<'a>) -> bool,
) -> Ended {
    let Quest { context, ty, .. } = quest;
    let proof = store.fresh_term("", context, ty, Reach::WHOLE);
    let goal = Goal { context, ty, proof, height: 0, rest: None };
    Search { found, quest, proof, tries: 0 }.solve(store, Some(&goal)).err().unwrap_or(Ended::Exhausted)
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
        let Some(family) = goal.ty.target().filter(|_| goal.height < self.quest.max_height) else { return Ok(()) };
        let (_, entries) = store.entries(goal.context);
        let assumptions = (0..).zip(entries).filter(|(_, entry)| entry.ty.target() == Some(family));
        let constants = store.signature.family(family).into_iter().flat_map(|family| &family.constants);
        let metas: Vec<_> =
            self.quest.assumptions.iter().filter_map(|&id| weakened(store, id, goal.context, family)).collect();
        for base in assumptions
            .map(|(index, _)| Base::Variable(index))
            .chain(metas)
            .chain(constants.copied().map(Base::Constant))
        {
            self.tries += 1;
            if self.tries > self.quest.max_tries || terms.is_exhausted() {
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
        let proof = store.fresh_term(name, goal.context, domain, Reach::WHOLE);
        if name.is_empty() {
            rest = Some(terms.alloc(Goal { ty: domain, proof, height: goal.height + 1, rest, ..goal }));
        }
        spine.push(proof);
        (ty, subst) = (codomain, terms.extend(subst, proof));
    }
    store.unify_types(terms.apply_type(ty, subst), goal.ty).ok()?;
    store.unify(goal.proof, terms.root(head, terms.slice(&spine))).ok()?;
    store.retry_guessing().ok().map(|()| rest)
}

/// A meta-variable of the family as a head in `context`.
fn weakened<'a>(store: &mut Store<'a>, id: MetaId, context: Context<'a>, family: Global) -> Option<Base<'a>> {
    let MetaType::Term(own, ty) = store.slot(id).ty else { return None };
    if ty.target() != Some(family) {
        return None;
    }
    if matches!(store.view_context(own), Context::Empty) {
        return Some(Base::Meta(Meta::Free(id), Subst::Empty));
    }
    let shift = store.entries(context).1.len().checked_sub(store.entries(own).1.len())? as u32;
    let prefix = store.prefix(context, shift)?;
    store.holds(|store| store.unify_contexts(own, prefix)).then_some(Base::Meta(Meta::Free(id), Subst::Shift(shift)))
}
