//! Unification as coverage uses it: it may get stuck, but it must lose no solution and invent none.

use bumpalo::Bump;

use super::enumerate::at_least;
use super::generate::{Generator, SIGNATURE, every_feature, features};
use super::printing::Writer;
use super::reference::Reference;
use super::session::Session;
use super::{Tally, for_each_seed};
use crate::kernel::*;

/// Two objects of one type, over the variables that have the `declared` types.
struct Problem<'a> {
    declared: Vec<MetaType<'a>>,
    sides: [Object<'a>; 2],
    ty: MetaType<'a>,
}

/// Solves the problem, and holds the outcome to those of `instances` that are solutions.
fn judge<'a>(
    (arena, session): (&'a Bump, &Session<'_>),
    store: &mut Store<'a>,
    problem: &Problem<'a>,
    instances: &[Vec<Object<'a>>],
    tally: &mut Tally,
) {
    let &Problem { sides: [left, right], ty, .. } = problem;
    let writer = Writer::new(session, store);
    let shown =
        format!("{}\n{} = {}", writer.binders(store), writer.object(store, left, ty), writer.object(store, right, ty));

    let mut ground = Reference::of(arena, store);
    assert!(ground.has_type(left, ty) && ground.has_type(right, ty), "an ill-typed problem: {shown}");
    let mut solutions = instances.to_vec();
    solutions.retain(|instance| {
        ground.assign(instance);
        ground.equal(left, right, ty)
    });
    let met = [left, right].map(|side| features(store, side, ty)).concat();
    store.mode = Mode::Refine;
    let outcome = match store.unify_objects(left, right).and_then(|()| store.retry()) {
        Err(Clash) => {
            assert!(solutions.is_empty(), "a clash, but {shown}\nhas the solution {:?}", solutions[0]);
            "clash"
        }
        Ok(()) if store.postponed.is_empty() => {
            let solved = Reference::of(arena, store);
            assert_well_typed(&solved, store, &shown);
            assert!(solved.equal(left, right, ty), "the solution does not equate {shown}");
            if store.assigned().is_empty() { "trivial" } else { "solved" }
        }
        Ok(()) => "stuck",
    };
    // Even an equation that is stuck has refined variables on the way.
    let is_refined = !store.assigned().is_empty();
    for solution in solutions.iter().filter(|_| is_refined) {
        store.probe(Mode::Refine, |store| assert_instance(arena, store, &problem.declared, solution, &shown));
        tally.note(format!("solutions kept when {outcome}"));
    }
    if !instances.is_empty() {
        tally.note(outcome);
        met.into_iter().for_each(|feature| tally.note(feature));
    }
}

fn assert_well_typed<'a>(reference: &Reference<'a>, store: &Store<'a>, shown: &str) {
    for (id, slot) in store.slots().iter().enumerate() {
        let object = slot.value.unwrap_or(store.object_of(MetaId(id as u32)));
        assert!(reference.has_type(object, slot.ty), "variable {id} is ill typed after {shown}\n{object:?}");
    }
}

/// The values in the store can be refined to `solution`. The kernel finds the refinement and the reference checks it.
fn assert_instance<'a>(
    arena: &'a Bump,
    store: &mut Store<'a>,
    types: &[MetaType<'a>],
    solution: &[Object<'a>],
    shown: &str,
) {
    let variables: Vec<_> = (0..types.len() as u32).map(|id| store.object_of(MetaId(id))).collect();
    let refined =
        variables.iter().zip(solution).try_for_each(|(&variable, &value)| store.unify_objects(variable, value));
    assert!(refined.and_then(|()| store.retry()).is_ok(), "{shown}\nloses the solution {solution:?}");
    let reference = Reference::of(arena, store);
    assert_well_typed(&reference, store, shown);
    for ((&variable, &value), &ty) in variables.iter().zip(solution).zip(types) {
        assert!(reference.equal(variable, value, ty), "{shown}\nis not seen to keep the solution {solution:?}");
    }
}

/// A type at which the variables are likely to occur.
fn problem_type<'a>(random: &mut Generator<'a>, declared: &[MetaType<'a>]) -> Option<MetaType<'a>> {
    let (terms, model) = (random.terms, *random.rng.choice(declared)?);
    let context = if random.one_in(2) { model.context() } else { random.context() };
    Some(match model {
        MetaType::Subst { domain, .. } if random.one_in(2) => {
            MetaType::Subst { range: context, domain, renaming: false }
        }
        MetaType::Term(own, ty) => MetaType::Term(context, terms.apply_type(ty, random.subst(context, own, 0, false)?)),
        _ => MetaType::Term(context, random.ty(context, 0)?),
    })
}

#[test]
fn outcomes_agree_with_all_small_ground_instances() {
    let (lasting, mut tally) = (Bump::new(), Tally::default());
    let session = Session::new(&lasting, SIGNATURE);
    for_each_seed(600, |rng| {
        let arena = &Bump::new();
        let mut random = Generator::new(arena, &session, session.checker.signature(), rng);
        let declared = random.meta_context(2);
        let problem = (0..8).find_map(|_| {
            let (ty, depth) = (problem_type(&mut random, &declared)?, random.rng.i32(0..3));
            let sides = [random.object(ty, depth.min(1))?, random.object(ty, depth)?];
            let is_open = |side| (0..declared.len() as u32).any(|id| random.store.occurs(MetaId(id), side));
            let is_trivial = Reference::of(arena, &random.store).equal(sides[0], sides[1], ty);
            (is_open(sides[0]) && !is_trivial).then(|| Problem { declared: declared.clone(), sides, ty })
        });
        let Some(problem) = problem else { return };
        let instances = at_least(30, 3, |budget| random.all_instances(&declared, budget));
        judge((arena, &session), &mut random.store, &problem, &instances, &mut tally);
    });
    tally.require(&[("solved", 80), ("clash", 25), ("stuck", 15)]);
    tally.require(&[("solutions kept when solved", 500), ("solutions kept when stuck", 20)]);
    tally.require(&every_feature(5));
}

/// Larger problems: the sides are one phrase under two parts of one ground instance, which therefore solves them.
#[test]
fn a_planted_solution_is_never_lost() {
    let (lasting, mut tally) = (Bump::new(), Tally::default());
    let session = Session::new(&lasting, SIGNATURE);
    for_each_seed(1000, |rng| {
        let arena = &Bump::new();
        let mut random = Generator::new(arena, &session, session.checker.signature(), rng);
        let Some((problem, solution)) = plant(arena, &mut random) else { return };
        judge((arena, &session), &mut random.store, &problem, &[solution], &mut tally);
    });
    tally.require(&[("solved", 40), ("stuck", 10)]);
}

fn plant<'a>(arena: &'a Bump, random: &mut Generator<'a>) -> Option<(Problem<'a>, Vec<Object<'a>>)> {
    let declared = random.meta_context(4);
    let ty = problem_type(random, &declared)?;
    let phrase = random.object(ty, 3)?;
    random.usable = 0..0;
    let solution = random.instance(&declared, 2)?;
    // A value can be put in on one side alone only where it fits the open type, and no other type depends on it.
    let reference = Reference::of(arena, &random.store);
    let mut part = || {
        let choose = |id: usize| match reference.has_type(solution[id], declared[id]) && random.one_in(2) {
            true if !matches!(declared[id], MetaType::Context(_)) => solution[id],
            _ => random.store.object_of(MetaId(id as u32)),
        };
        let objects: Vec<_> = (0..declared.len()).map(choose).collect();
        Some(random.terms.for_free(&objects).object(phrase)).filter(|&side| reference.has_type(side, ty))
    };
    let sides = [part()?, part()?];
    Some((Problem { declared, sides, ty }, solution))
}
