//! Branches that are never taken, because those before them take all their values.
//!
//! The pattern of the branch becomes a goal, which the earlier ones have to cover. That is tried only where a glance
//! at the patterns shows that they overlap, which is rare.

use super::Reconstruction;
use super::coverage::{Domain, take_argument};
use crate::kernel::*;

/// In a longer match, a branch is compared only with this many before it.
const MAX_COMPARED: usize = 200;
/// What one question may cost for each earlier branch, in units of the kernel's budget. A branch that is taken sends
/// coverage looking for an empty type, which a warning is not worth.
const ALLOWANCE: u32 = 12_000;

impl<'a> Reconstruction<'a, '_> {
    /// The places of the `earlier` branches that take all that `branch` would, in a function of type `ty`. Empty if
    /// it is not known to be unreachable.
    pub(super) fn shadowing(&self, ty: CompType<'a>, earlier: &[Branch<'a>], branch: &Branch<'a>) -> Vec<usize> {
        let overlaps = |other: &Branch<'a>| {
            other.patterns.len() <= branch.patterns.len() && may_overlap(&self.store, other.patterns, branch.patterns)
        };
        let mut rivals = Vec::from_iter(
            (earlier.len().saturating_sub(MAX_COMPARED)..earlier.len()).filter(|&place| overlaps(&earlier[place])),
        );
        if rivals.is_empty() || only_refutes(&branch.body) {
            return Vec::new();
        }
        let Some(mut region) = self.scope_after(branch.steps, ty).and_then(|store| Region::of(store, branch, ty))
        else {
            return Vec::new();
        };
        let mut is_taken_by = |places: &[usize]| region.is_covered(places.iter().map(|&place| &earlier[place]));
        // A branch without any value is not the fault of the earlier ones.
        if !is_taken_by(&rivals) || is_taken_by(&[]) {
            return Vec::new();
        }
        if rivals.len() > 1
            && let Some(&single) = rivals.iter().find(|&&place| is_taken_by(&[place]))
        {
            rivals = vec![single];
        }
        rivals
    }
}

/// Whether every way through a body ends in `impossible`. Beluga often wants such a branch written out.
fn only_refutes(body: &Expr<'_>) -> bool {
    match body.kind {
        ExprKind::Case { branches, .. } => branches.iter().all(|branch| only_refutes(&branch.body)),
        ExprKind::Let(_, _, rest) => only_refutes(rest),
        _ => false,
    }
}

/// The values that one branch matches.
struct Region<'a> {
    store: Store<'a>,
    arguments: Vec<Part>,
    /// The types of its program variables.
    open: Vec<CompType<'a>>,
}

enum Part {
    Open,
    /// A variable whose value is the object that stands here.
    Object(MetaId),
    /// A constructor or an observation; or a tuple.
    Built(Option<Global>, Vec<Part>),
}

impl<'a> Region<'a> {
    fn of(store: Store<'a>, branch: &Branch<'a>, ty: CompType<'a>) -> Option<Self> {
        let mut telescope = Telescope::new(store.terms, ty);
        let mut region = Region { store, arguments: Vec::new(), open: Vec::new() };
        region.arguments = region.arguments(branch.patterns, &mut telescope)?;
        Some(region)
    }

    fn arguments(&mut self, patterns: &[Pattern<'a>], telescope: &mut Telescope<'a>) -> Option<Vec<Part>> {
        let (terms, signature) = (self.store.terms, self.store.signature);
        let mut parts = Vec::new();
        for &pattern in patterns {
            parts.push(match pattern {
                Pattern::Observe(id, implicit) => {
                    *telescope = Telescope::new(terms, signature.value_type(id)?);
                    let implicit = self.arguments(implicit, telescope)?;
                    telescope.take_value();
                    Part::Built(Some(id), implicit)
                }
                Pattern::Object(object) => self.part(pattern, take_argument(terms, telescope, Some(object))?)?,
                _ => self.part(pattern, take_argument(terms, telescope, None)?)?,
            });
        }
        Some(parts)
    }

    fn part(&mut self, pattern: Pattern<'a>, ty: CompType<'a>) -> Option<Part> {
        Some(match (pattern, *ty) {
            (Pattern::Variable(_), _) => {
                self.open.push(ty);
                Part::Open
            }
            (Pattern::Object(object), CompKind::Box(ty)) => {
                let id = self.store.declare("", ty);
                self.store.assign(id, object);
                Part::Object(id)
            }
            (Pattern::Tuple(items), CompKind::Product(factors)) => {
                let parts = items.iter().zip(factors).map(|(&item, ty)| self.part(item, ty));
                Part::Built(None, parts.collect::<Option<_>>()?)
            }
            (Pattern::Constructor(id, arguments), _) => {
                let mut telescope = Telescope::new(self.store.terms, self.store.signature.value_type(id)?);
                Part::Built(Some(id), self.arguments(arguments, &mut telescope)?)
            }
            _ => return None,
        })
    }

    fn is_covered<'b>(&mut self, branches: impl Iterator<Item = &'b Branch<'a>>) -> bool
    where
        'a: 'b,
    {
        let terms = self.store.terms;
        let within = |branch: &Branch<'a>| {
            let (mut steps, mut open) = (branch.steps.to_vec(), Vec::new());
            restrict(&self.arguments, branch.patterns, &mut steps, &mut open)?;
            let patterns = terms.slice(&[Pattern::Tuple(terms.slice(&open))]);
            Some(Branch { steps: terms.slice(&steps), patterns, body: branch.body })
        };
        let branches: Vec<_> = branches.filter_map(within).collect();
        let (domain, allowance) = (Domain::tuples_of(terms, &self.open), ALLOWANCE * (branches.len() as u32 + 1));
        terms.aside(allowance, || domain.is_covered(&mut self.store, &branches, &mut ()))
    }
}

/// Turns patterns for the parts into conditions on their objects, and patterns for those that are open. Where the
/// patterns end, they take anything. `None` if they have another constructor.
fn restrict<'a>(
    parts: &[Part],
    patterns: &[Pattern<'a>],
    steps: &mut Vec<Step<'a>>,
    open: &mut Vec<Pattern<'a>>,
) -> Option<()> {
    let patterns = patterns.iter().copied().chain(std::iter::repeat(Pattern::Variable("_")));
    for (part, pattern) in parts.iter().zip(patterns) {
        match (part, pattern) {
            (Part::Open, _) => open.push(pattern),
            (Part::Object(_), Pattern::Variable(_)) => {}
            (&Part::Object(id), Pattern::Object(object)) => steps.push(Step::Define(id, object)),
            (Part::Built(_, parts), Pattern::Variable(_)) => restrict(parts, &[], steps, open)?,
            (Part::Built(None, parts), Pattern::Tuple(inner)) => restrict(parts, inner, steps, open)?,
            (Part::Built(Some(own), parts), Pattern::Constructor(id, inner) | Pattern::Observe(id, inner))
                if *own == id =>
            {
                restrict(parts, inner, steps, open)?
            }
            _ => return None,
        }
    }
    Some(())
}

/// False where two lists of patterns plainly take different values. A wrong answer costs only time, or a warning.
fn may_overlap<'a>(store: &Store<'a>, left: &[Pattern<'a>], right: &[Pattern<'a>]) -> bool {
    left.iter().zip(right).rev().all(|pair| match pair {
        (Pattern::Constructor(a, left), Pattern::Constructor(b, right))
        | (Pattern::Observe(a, left), Pattern::Observe(b, right)) => a == b && may_overlap(store, left, right),
        (Pattern::Tuple(left), Pattern::Tuple(right)) => may_overlap(store, left, right),
        (Pattern::Object(Object::Term(left)), Pattern::Object(Object::Term(right))) => {
            terms_overlap(store, left, right)
        }
        (&Pattern::Object(Object::Context(left)), &Pattern::Object(Object::Context(right))) => {
            contexts_overlap(store, left, right)
        }
        _ => true,
    })
}

fn terms_overlap<'a>(store: &Store<'a>, left: Term<'a>, right: Term<'a>) -> bool {
    let (TermKind::Root(a, left), TermKind::Root(b, right)) =
        (store.under_lambdas(left).0.kind, store.under_lambdas(right).0.kind)
    else {
        return true;
    };
    let spines_overlap = || left.iter().zip(right).rev().all(|(left, right)| terms_overlap(store, left, right));
    match (a.base, b.base) {
        (Base::Constant(a), Base::Constant(b)) => a == b && spines_overlap(),
        (Base::Constant(_), _) => !store.is_variable_head(b),
        (_, Base::Constant(_)) => !store.is_variable_head(a),
        (Base::Variable(i), Base::Variable(j)) => i == j && a.field == b.field && spines_overlap(),
        (Base::Variable(index), Base::Meta(_, Subst::Shift(shift)))
        | (Base::Meta(_, Subst::Shift(shift)), Base::Variable(index)) => index >= shift,
        _ => a.field == b.field || a.field == 0 || b.field == 0,
    }
}

fn contexts_overlap<'a>(store: &Store<'a>, left: Context<'a>, right: Context<'a>) -> bool {
    match (store.view_context(left), store.view_context(right)) {
        (Context::Empty, Context::Extend(_)) | (Context::Extend(_), Context::Empty) => false,
        (Context::Extend(left), Context::Extend(right)) => {
            let families = |ty: Type<'a>| ty.fields().map(|(_, ty)| ty.target());
            families(left.ty).eq(families(right.ty)) && contexts_overlap(store, left.rest, right.rest)
        }
        _ => true,
    }
}
