//! The structural order.
//!
//! Every value has an ordinal size. That of an LF term counts the heads of its η-long form, where one head of a family
//! outweighs any number of the families declared before it. That of a context counts its entries. A constructor or a
//! tuple exceeds the natural sum of its parts, a function is the supremum of its results, and codata has size zero. A
//! variable-for-variable substitution changes no size.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Order;
use crate::kernel::solve::Store;
use crate::kernel::term::*;
use crate::kernel::typing::Local;

/// What is known of a value.
#[derive(Clone, Copy, Debug)]
pub enum Size<'a> {
    Unknown,
    /// That of a program variable.
    Local(usize),
    /// No larger than a program variable: a result of that function.
    AtMost(usize),
    /// With the type of its box.
    Object(Object<'a>, CompType<'a>),
    /// A constructor or a tuple, with its parts.
    Built(Option<Global>, &'a [Size<'a>]),
}

/// What the enclosing matches have shown.
#[derive(Default)]
pub struct Sizes<'a> {
    pub bounds: Vec<Bound<'a>>,
}

/// A program variable is at least as large as `shape`, which mentions only later program variables.
#[derive(Clone, Copy)]
pub struct Bound<'a> {
    pub local: usize,
    pub shape: Size<'a>,
    pub is_equal: bool,
}

impl<'a> Sizes<'a> {
    /// A value matched a pattern of this shape.
    pub fn learn(&mut self, locals: &mut [Local<'a>], value: Size<'a>, shape: Size<'a>) {
        match (value, shape) {
            (Size::Unknown, _) => {}
            (Size::AtMost(local), _) => self.bounds.push(Bound { local, shape, is_equal: false }),
            (_, Size::Local(alias)) => locals[alias].size = value,
            (Size::Local(local), _) => self.bounds.push(Bound { local, shape, is_equal: true }),
            (Size::Built(a, values), Size::Built(b, shapes)) if a == b => {
                for (&value, &shape) in values.iter().zip(shapes) {
                    self.learn(locals, value, shape);
                }
            }
            _ => {}
        }
    }

    /// How `small` is known to compare with `large`.
    pub fn compare(&self, store: &Store<'a>, small: Size<'a>, large: Size<'a>) -> Order {
        Comparison { store, bounds: &self.bounds, known: FxHashMap::default() }.compare(small, large)
    }
}

struct Comparison<'a, 'c> {
    store: &'c Store<'a>,
    bounds: &'c [Bound<'a>],
    /// Two nests of constructors meet each pair of their parts in many ways.
    known: FxHashMap<[Place<'a>; 2], Order>,
}

/// A [`Size::Built`], by where its parts are.
type Place<'a> = (Option<Global>, Range<*const Size<'a>>);

impl<'a> Comparison<'a, '_> {
    fn compare(&mut self, small: Size<'a>, large: Size<'a>) -> Order {
        if matches!(small, Size::Unknown) || !self.store.terms.spend(16) {
            return Order::Unknown;
        }
        let all = self.bounds;
        let bounds = |local| all.iter().filter(move |bound| bound.local == local);
        let by_large = match (small, large) {
            (Size::Local(a) | Size::AtMost(a), Size::Local(b)) if a == b => return Order::AtMost,
            (_, Size::Local(local)) => Order::best(bounds(local).map(|bound| self.compare(small, bound.shape))),
            (Size::Object(small, own), Size::Object(large, ty)) => match self.store.compare_objects(small, large) {
                Order::Unknown if self.store.is_unchanged((small, own), (large, ty)) => Order::AtMost,
                order => order,
            },
            (Size::Built(own, own_parts), Size::Built(tag, parts)) => {
                let key = [(own, own_parts.as_ptr_range()), (tag, parts.as_ptr_range())];
                self.known.get(&key).copied().unwrap_or_else(|| {
                    let order = match self.compare_with_parts(small, parts) {
                        Order::Unknown if own == tag && own_parts.len() == parts.len() => {
                            Order::sum(own_parts.iter().zip(parts).map(|(&own, &part)| self.compare(own, part)))
                        }
                        order => order,
                    };
                    *self.known.entry(key).or_insert(order)
                })
            }
            (_, Size::Built(_, parts)) => self.compare_with_parts(small, parts),
            _ => Order::Unknown,
        };
        match (small, large) {
            (Size::Local(local), Size::Object(..)) => {
                let shapes = bounds(local).filter(|bound| bound.is_equal);
                Order::best(shapes.map(|bound| self.compare(bound.shape, large)))
            }
            _ => by_large,
        }
    }

    fn compare_with_parts(&mut self, small: Size<'a>, parts: &[Size<'a>]) -> Order {
        if parts.iter().any(|&part| self.compare(small, part) != Order::Unknown) { Order::Less } else { Order::Unknown }
    }
}

impl<'a> Store<'a> {
    /// Compares objects, which may live in different contexts.
    pub fn compare_objects(&self, small: Object<'a>, large: Object<'a>) -> Order {
        match (small, large) {
            (Object::Term(small), Object::Term(large)) => {
                match self.compare_terms(self.under_lambdas(small).0, large) {
                    Order::Unknown if self.is_light_instance_of_part(small, large) => Order::Less,
                    order => order,
                }
            }
            (Object::Context(small), Object::Context(large)) => {
                let ((own, own_entries), (variable, entries)) = (self.entries(small), self.entries(large));
                match own_entries.len().cmp(&entries.len()) {
                    _ if own.is_some() && own != variable => Order::Unknown,
                    std::cmp::Ordering::Less => Order::Less,
                    std::cmp::Ordering::Equal => Order::AtMost,
                    std::cmp::Ordering::Greater => Order::Unknown,
                }
            }
            // Substitutions have size zero, so that rebuilding a constructor around one loses nothing.
            (Object::Subst(_), Object::Subst(_)) => Order::AtMost,
            _ => Order::Unknown,
        }
    }

    fn compare_terms(&self, small: Term<'a>, large: Term<'a>) -> Order {
        let large = self.under_lambdas(large).0;
        match large.kind {
            _ if self.same_size(small, large, 0) => Order::AtMost,
            TermKind::Root(head, spine)
                if (matches!(head.base, Base::Constant(_)) || self.is_variable_head(head))
                    && spine.iter().any(|part| self.compare_terms(small, part) != Order::Unknown) =>
            {
                Order::Less
            }
            _ => Order::Unknown,
        }
    }

    /// `M[σ] < c S`, when `M` is a part of `S` and `σ` adds only heads that `c` outweighs.
    fn is_light_instance_of_part(&self, small: Term<'a>, large: Term<'a>) -> bool {
        let TermKind::Root(Head { base: Base::Meta(Meta::Free(id), subst), field: 0 }, []) =
            self.under_lambdas(small).0.kind
        else {
            return false;
        };
        let TermKind::Root(Head { base: Base::Constant(constant), .. }, _) = self.under_lambdas(large).0.kind else {
            return false;
        };
        let Some(family) = self.signature.classifier(constant).and_then(|ty| ty.target()) else { return false };
        let is_light = |term| self.is_variable(term) || self.is_outweighed(self.view(term), family);
        self.all_flat_entries(subst, is_light)
            && self.compare_terms(self.terms.meta(id, IDENTITY), large) == Order::Less
    }

    /// Every head of every instance of a term is of a family declared before `family`, as subordination shows. Then
    /// a substitution of it adds finitely many weights `ω^j`, each with `j` below the `k` of `family`, and their sum is
    /// less than the one `ω^k` that the part has lost. A λ is not taken: it may copy its argument, of any weight.
    fn is_outweighed(&self, term: Term<'a>, family: Global) -> bool {
        let is_earlier = |context, ty: Type<'a>| {
            let below = ty.target().and_then(|own| self.subordinates(context, own));
            below.is_some_and(|below| below.iter().all(|&own| own < family))
        };
        match term.kind {
            TermKind::Root(Head { base: Base::Constant(id), .. }, spine) => {
                self.signature.classifier(id).is_some_and(|ty| is_earlier(Context::Empty, ty))
                    && spine
                        .iter()
                        .all(|part| self.is_variable(part) || self.is_outweighed(self.under_lambdas(part).0, family))
            }
            TermKind::Root(Head { base: Base::Meta(meta, subst), field: 0 }, []) => {
                let Some(MetaType::Term(context, ty)) = self.find(meta).map(|slot| slot.ty) else { return false };
                matches!(ty.kind, TypeKind::Atom(..)) && is_earlier(context, ty) && self.is_flat_renaming(subst)
            }
            _ => false,
        }
    }

    /// Two boxes of one simple type hold terms of one size. That of a variable depends on its type, which
    /// [`Self::compare_objects`] does not know.
    fn is_unchanged(&self, left: (Object<'a>, CompType<'a>), right: (Object<'a>, CompType<'a>)) -> bool {
        let open = |(object, ty): (Object<'a>, CompType<'a>)| match (object, *ty) {
            (Object::Term(term), CompKind::Box(MetaType::Term(context, ty) | MetaType::Parameter(context, ty))) => {
                Some((term, context, ty))
            }
            _ => None,
        };
        let (Some((left, own, a)), Some((right, other, b))) = (open(left), open(right)) else { return false };
        let entries = || self.entries(own).1.into_iter().zip(self.entries(other).1);
        let alike = || entries().take_while(|(a, b)| same_simple_type(a.ty, b.ty)).count() as u32;
        same_simple_type(a, b) && self.same_argument(left, right, alike())
    }

    /// Two terms in weak head normal form have one head, and arguments of the same sizes. The innermost `alike`
    /// variables are known to have the same simple types on both sides.
    fn same_size(&self, left: Term<'a>, right: Term<'a>, alike: u32) -> bool {
        let (TermKind::Root(a, left), TermKind::Root(b, right)) = (&left.kind, &right.kind) else { return false };
        // Any other head may become a λ, which copies or drops its arguments.
        let keeps_spines = || left.is_empty() || self.is_variable_head(*a) && self.is_variable_head(*b);
        let is_same_head = match (a.base, b.base) {
            _ if a.field != b.field || left.len() != right.len() => false,
            (Base::Constant(a), Base::Constant(b)) => a == b,
            (Base::Variable(a), Base::Variable(b)) => a == b && a < alike,
            (Base::Meta(a, own), Base::Meta(b, other)) => {
                a == b && keeps_spines() && self.same_entries(own, other, alike)
            }
            _ => false,
        };
        is_same_head && left.iter().zip(*right).all(|(left, right)| self.same_argument(left, right, alike))
    }

    /// Two terms of one simple type have the same size.
    fn same_argument(&self, left: Term<'a>, right: Term<'a>, alike: u32) -> bool {
        if self.is_variable(left) && self.is_variable(right) {
            return true;
        }
        let ((left, own), (right, other)) = (self.under_lambdas(left), self.under_lambdas(right));
        self.same_size(left, right, if own == other { alike + own } else { 0 })
    }

    /// Two substitutions with one domain change sizes alike. A λ may copy or drop its argument, so none is allowed.
    fn same_entries(&self, left: Subst<'a>, right: Subst<'a>, alike: u32) -> bool {
        if self.is_flat_renaming(left) && self.is_flat_renaming(right) {
            return true;
        }
        match (self.view_subst(left), self.view_subst(right)) {
            (Subst::Variable(a), Subst::Variable(b)) => {
                a.meta == b.meta && a.skip == b.skip && self.same_entries(a.subst, b.subst, alike)
            }
            (Subst::Extend(a), Subst::Extend(b)) => {
                self.same_entries(a.rest, b.rest, alike)
                    && (self.is_variable(a.last) && self.is_variable(b.last)
                        || self.same_size(self.view(a.last), self.view(b.last), alike))
            }
            _ => false,
        }
    }
}

/// The types are equal but for their indices.
fn same_simple_type(left: Type<'_>, right: Type<'_>) -> bool {
    match (left.kind, right.kind) {
        (TypeKind::Atom(a, _), TypeKind::Atom(b, _)) => a == b,
        (TypeKind::Pi(_, a, left), TypeKind::Pi(_, b, right)) => {
            same_simple_type(a, b) && same_simple_type(left, right)
        }
        (TypeKind::Block(a), TypeKind::Block(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|((_, a), (_, b))| same_simple_type(a, b))
        }
        _ => false,
    }
}
