//! The laws of substitution. Each must hold for the reference, and the kernel must see that it holds.

use bumpalo::Bump;

use super::generate::{Generator, SIGNATURE, every_feature, features};
use super::reference::Reference;
use super::session::{Session, expression};
use super::{Tally, for_each_seed};
use crate::kernel::*;

struct Case<'a, 't> {
    arena: &'a Bump,
    random: Generator<'a>,
    terms: Terms<'a>,
    /// The types of the variables of Δ.
    declared: Vec<MetaType<'a>>,
    tally: &'t mut Tally,
}

/// Runs a law, which gives up with `None` where generation does, and requires that it met every feature.
fn check_law(seeds: u64, others: &[(&str, u64)], law: impl Fn(&mut Case<'_, '_>) -> Option<()>) {
    let (lasting, mut tally) = (Bump::new(), Tally::default());
    let session = Session::new(&lasting, SIGNATURE);
    for_each_seed(seeds, |rng| {
        let arena = &Bump::new();
        let mut random = Generator::new(arena, &session, session.checker.signature(), rng);
        let declared = random.meta_context(6);
        law(&mut Case { arena, terms: random.terms, random, declared, tally: &mut tally });
    });
    tally.require(&[&every_feature(5), others].concat());
}

fn subst_type<'a>(range: Context<'a>, domain: Context<'a>) -> MetaType<'a> {
    MetaType::Subst { range, domain, renaming: false }
}

impl<'a> Case<'a, '_> {
    fn reference(&self) -> Reference<'a> {
        Reference::of(self.arena, &self.random.store)
    }

    /// A term or a substitution over a context, and its type.
    fn phrase(&mut self, context: Context<'a>) -> Option<(Object<'a>, MetaType<'a>)> {
        (0..4).find_map(|_| {
            let ty = match self.random.one_in(3) {
                true => subst_type(context, self.random.context()),
                false => MetaType::Term(context, self.random.ty(context, 1)?),
            };
            Some((self.random.object(ty, 2)?, ty))
        })
    }

    /// A substitution for a domain, and its range.
    fn subst_from(&mut self, domain: Context<'a>) -> Option<(Subst<'a>, Context<'a>)> {
        (0..4).find_map(|_| {
            let (range, renaming) = (self.random.context(), self.random.one_in(4));
            Some((self.random.subst(range, domain, 1, renaming)?, range))
        })
    }

    fn apply(&self, object: Object<'a>, subst: Subst<'a>) -> Object<'a> {
        match object {
            Object::Term(term) => Object::Term(self.terms.apply(term, subst)),
            Object::Subst(first) => Object::Subst(self.terms.compose(first, subst)),
            Object::Context(_) => unreachable!(),
        }
    }

    fn apply_type(&self, ty: MetaType<'a>, subst: Subst<'a>, range: Context<'a>) -> MetaType<'a> {
        match ty {
            MetaType::Term(_, ty) => MetaType::Term(range, self.terms.apply_type(ty, subst)),
            MetaType::Subst { domain, .. } => subst_type(range, domain),
            _ => unreachable!(),
        }
    }

    fn is_convertible(&mut self, left: Object<'a>, right: Object<'a>) -> bool {
        self.random.store.holds(|store| store.unify_objects(left, right))
    }

    #[track_caller]
    fn assert_equal(&mut self, left: Object<'a>, right: Object<'a>, ty: MetaType<'a>) {
        assert!(self.reference().equal(left, right, ty), "the sides differ:\n{left:?}\n{right:?}");
        assert!(self.is_convertible(left, right), "the kernel does not see that these are equal:\n{left:?}\n{right:?}");
        features(&self.random.store, left, ty).into_iter().for_each(|feature| self.tally.note(feature));
    }

    fn kernel_accepts(&self, object: Object<'a>, ty: MetaType<'a>) -> bool {
        let (terms, store) = (self.terms, &self.random.store);
        let node = |kind| terms.alloc(expression(kind));
        let steps: Vec<_> = (0..).zip(store.slots()).map(|(id, slot)| Step::Declare(MetaId(id), "", slot.ty)).collect();
        let typed = node(ExprKind::Annotated(node(ExprKind::Box(object)), terms.comp(CompKind::Box(ty))));
        let program = node(ExprKind::Assume(terms.slice(&steps), node(ExprKind::Let("", typed, node(ExprKind::Hole)))));
        store.signature.check_value(self.arena, program, &CompKind::Product(&[]), &mut ()).is_ok()
    }

    #[track_caller]
    fn assert_typed(&mut self, object: Object<'a>, ty: MetaType<'a>) {
        assert!(self.reference().has_type(object, ty), "ill typed:\n{object:?}\n{ty:?}");
        assert!(self.kernel_accepts(object, ty), "the kernel refuses:\n{object:?}\n{ty:?}");
    }

    /// The identity with every function and block expanded, which no short cut recognises.
    fn long_identity(&self, context: Context<'a>) -> Subst<'a> {
        let terms = self.terms;
        let Context::Extend(entry) = context else { return self.random.store.identity(context) };
        let variable = match entry.ty.kind {
            TypeKind::Pi(..) => terms.lambda("x", terms.body(terms.variable(0))),
            TypeKind::Block(_) => {
                let fields: Vec<_> =
                    entry.ty.fields().map(|(i, _)| terms.eliminate(terms.variable(0), i, &[])).collect();
                terms.tuple(terms.slice(&fields))
            }
            _ => terms.variable(0),
        };
        terms.extend(terms.compose(self.long_identity(entry.rest), Subst::Shift(1)), variable)
    }
}

#[test]
fn substitution_keeps_types_and_means_evaluation_in_an_environment() {
    check_law(400, &[], |case| {
        let domain = case.random.context();
        let ((phrase, ty), (subst, range)) = (case.phrase(domain)?, case.subst_from(domain)?);
        case.assert_typed(phrase, ty);
        case.assert_typed(Object::Subst(subst), subst_type(range, domain));
        let (result, ty) = (case.apply(phrase, subst), case.apply_type(ty, subst, range));
        case.assert_typed(result, ty);
        assert!(case.reference().is_substituted(result, phrase, subst, range));
        features(&case.random.store, result, ty).into_iter().for_each(|feature| case.tally.note(feature));
        Some(())
    });
}

#[test]
fn the_identity_changes_nothing() {
    check_law(300, &[], |case| {
        let domain = case.random.context();
        let ((phrase, ty), identity) = (case.phrase(domain)?, case.long_identity(domain));
        case.assert_equal(case.apply(phrase, identity), phrase, ty);
        let (subst, range) = case.subst_from(domain)?;
        case.assert_equal(case.apply(Object::Subst(identity), subst), Object::Subst(subst), subst_type(range, domain));
        Some(())
    });
}

/// `M[σ][τ] = M[σ ∘ τ]`. Where `M` is a substitution, that is associativity.
#[test]
fn composition_is_substitution_in_turn_and_is_associative() {
    check_law(400, &[("composition", 100), ("associativity", 40)], |case| {
        let domain = case.random.context();
        let ((phrase, ty), (first, middle)) = (case.phrase(domain)?, case.subst_from(domain)?);
        let (second, range) = case.subst_from(middle)?;
        let both = case.terms.compose(first, second);
        let in_turn = case.apply(case.apply(phrase, first), second);
        case.assert_equal(in_turn, case.apply(phrase, both), case.apply_type(ty, both, range));
        case.tally.note(if matches!(phrase, Object::Subst(_)) { "associativity" } else { "composition" });
        Some(())
    });
}

/// `M[↑][σ, N] = M[σ]` and `M[↑][σ[↑], x] = M[σ][↑]`.
#[test]
fn a_weakened_phrase_ignores_the_new_variable() {
    check_law(300, &[], |case| {
        let (terms, domain) = (case.terms, case.random.context());
        let ((phrase, ty), (subst, range)) = (case.phrase(domain)?, case.subst_from(domain)?);
        let (entry, weakened) = (case.random.entry_type(domain)?, case.apply(phrase, Subst::Shift(1)));
        case.assert_typed(weakened, case.apply_type(ty, Subst::Shift(1), terms.declare(domain, "x", entry)));
        let (result, ty) = (case.apply(phrase, subst), case.apply_type(ty, subst, range));
        let entry = terms.apply_type(entry, subst);
        let wider = case.apply_type(ty, Subst::Shift(1), terms.declare(range, "x", entry));
        case.assert_equal(case.apply(weakened, terms.lift(subst)), case.apply(result, Subst::Shift(1)), wider);
        let last = case.random.term(range, entry, 1)?;
        case.assert_equal(case.apply(weakened, terms.extend(subst, last)), result, ty);
        Some(())
    });
}

/// `⟦θ⟧(M[σ]) = (⟦θ⟧M)[⟦θ⟧σ]`, and values in the store mean the same as `⟦θ⟧`.
#[test]
fn substitution_commutes_with_instantiation() {
    check_law(800, &[("instantiated", 100)], |case| {
        let domain = case.random.context();
        let ((phrase, ty), (subst, range)) = (case.phrase(domain)?, case.subst_from(domain)?);
        let (result, ty) = (case.apply(phrase, subst), case.apply_type(ty, subst, range));
        case.random.meta_context(8);
        let objects = case.random.instance(&case.declared, 1)?;
        let instance = case.terms.for_free(&objects);
        let (instantiated, new_type) = (instance.object(result), instance.meta_type(ty));
        case.assert_typed(instantiated, new_type);
        case.assert_equal(instantiated, case.apply(instance.object(phrase), instance.subst(subst)), new_type);
        features(&case.random.store, result, ty).into_iter().for_each(|feature| case.tally.note(feature));
        (0..).zip(&objects).for_each(|(id, &object)| case.random.store.assign(MetaId(id), object));
        case.assert_equal(result, instantiated, ty);
        case.tally.note("instantiated");
        Some(())
    });
}

#[test]
fn conversion_and_typing_say_no_where_the_reference_does() {
    let outcomes = [("equal", 30), ("different", 100), ("has the other type", 20), ("lacks the other type", 100)];
    check_law(400, &outcomes, |case| {
        let context = case.random.context();
        let ((phrase, ty), (_, other_type)) = (case.phrase(context)?, case.phrase(context)?);
        let has_type = case.reference().has_type(phrase, other_type);
        assert_eq!(case.kernel_accepts(phrase, other_type), has_type, "{phrase:?}\n{other_type:?}");
        case.tally.note(if has_type { "has the other type" } else { "lacks the other type" });
        let other = case.random.object(ty, 2)?;
        let is_equal = case.reference().equal(phrase, other, ty);
        assert_eq!(case.is_convertible(phrase, other), is_equal, "{phrase:?}\n{other:?}");
        case.tally.note(if is_equal { "equal" } else { "different" });
        features(&case.random.store, phrase, ty).into_iter().for_each(|feature| case.tally.note(feature));
        Some(())
    });
}
