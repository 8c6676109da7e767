//! The equations that have a meta-variable at the head of a side.

use super::invert::{Failure, Inversion};
use super::pattern::Place;
use super::unify::Unified;
use super::{Clash, Equation, Inverse, Pruning, Reach, Store, Tail};
use crate::kernel::term::*;

/// Imitation can feed itself for ever, as on `M[ρ] = s N[ρ], N[ρ] = s M[ρ]`. Such equations stay stuck.
const MAX_IMITATING_ROUNDS: u32 = 8;

/// A side of an equation, in weak head normal form.
#[derive(Clone, Copy)]
struct Side<'a> {
    term: Term<'a>,
    head: Head<'a>,
    spine: &'a [Term<'a>],
}

impl<'a> Store<'a> {
    /// The common case: the newer flexible side is `M[id]`, or `M[]` against a closed term. Then `M` is the other side.
    #[inline]
    pub(super) fn solve_directly(&mut self, left: Term<'a>, right: Term<'a>) -> bool {
        let flexible = |term: Term<'a>| match term.kind {
            TermKind::Root(Head { base: Base::Meta(meta, _) | Base::Entry(&SubstClosure { meta, .. }), .. }, _) => {
                self.flexible(meta)
            }
            _ => None,
        };
        let (a, b) = (flexible(left), flexible(right));
        let (newer, side, value) = if a > b { (a, left, right) } else { (b, right, left) };
        let (Some(id), TermKind::Root(Head { base: Base::Meta(_, subst), field: 0 }, [])) = (newer, &side.kind) else {
            return false;
        };
        let is_solution = a != b
            && (matches!(subst, Subst::Shift(0)) || matches!(subst, Subst::Empty) && value.is_within(0))
            && matches!(self.slot(id).ty, MetaType::Term(_, &TypeNode { kind: TypeKind::Atom(..), .. }))
            && !self.occurs(id, Object::Term(value));
        if is_solution {
            self.assign(id, Object::Term(value));
        }
        is_solution
    }

    #[inline(never)]
    pub(super) fn unify_open(&mut self, left: Term<'a>, right: Term<'a>) -> Unified {
        let equation = Equation::Terms(left, right);
        let (TermKind::Root(left_head, left_spine), TermKind::Root(right_head, right_spine)) = (left.kind, right.kind)
        else {
            return self.postpone(equation);
        };
        let mut a = Side { term: left, head: left_head, spine: left_spine };
        let mut b = Side { term: right, head: right_head, spine: right_spine };
        if self.expand_head(a) || self.expand_head(b) {
            return self.unify(left, right);
        }
        if let (Some((a_meta, a_subst)), Some((b_meta, b_subst))) = (closure_of(a.head), closure_of(b.head))
            && a_meta == b_meta
            && entry_index(a.head) == entry_index(b.head)
            && a.head.field == b.head.field
        {
            return self.unify_same_head(a_meta, (a, a_subst), (b, b_subst));
        }
        // Solve the newer variable where there is a choice, and prune only when nothing else helps.
        if self.flexible_head(a) < self.flexible_head(b) {
            std::mem::swap(&mut a, &mut b);
        }
        if self.flexible_head(a).is_none() {
            return if self.differ(a.head, b.head) { Err(Clash) } else { self.blocked(equation) };
        }
        let both_flexible = self.flexible_head(b).is_some();
        if both_flexible && self.solve_either(a, b, Pruning::Off)? || self.solve_either(a, b, Pruning::On)? {
            return Ok(());
        }
        if self.differ(a.head, b.head) {
            Err(Clash)
        } else if self.imitate(a, b)? || self.imitate(b, a)? {
            self.unify(left, right)
        } else {
            self.postpone(equation)
        }
    }

    /// `M[ρ] = other`, where `ρ` is a renaming but no pattern. A renaming keeps the shape of a term, so `M` starts with
    /// the constant that `other` starts with, or is a variable if `other` is one.
    fn imitate(&mut self, side: Side<'a>, other: Side<'a>) -> Result<bool, Clash> {
        let (terms, Base::Meta(meta, subst)) = (self.terms, side.head.base) else { return Ok(false) };
        let Some(id) = self.flexible(meta) else { return Ok(false) };
        let MetaType::Term(context, ty) = self.slot(id).ty else { return Ok(false) };
        if self.rounds > MAX_IMITATING_ROUNDS
            || self.is_pattern(subst)
            || !self.is_flat_renaming(subst)
            || self.occurs(id, Object::Term(other.term))
        {
            return Ok(false);
        }
        if other.spine.is_empty() && self.is_variable_head(other.head) {
            let parameter = self.fresh("", MetaType::Parameter(context, ty));
            self.assign(id, Object::Term(terms.meta(parameter, IDENTITY)));
        } else if let Base::Constant(_) = other.head.base
            && let Some((value, found)) = self.fresh_application(context, other.head, Reach::RELEVANT)
            && self.assign_if_open(id, Object::Term(value))
        {
            self.unify_types(ty, found)?;
        }
        Ok(!self.is_open(id))
    }

    fn flexible_head(&self, side: Side<'a>) -> Option<MetaId> {
        self.flexible(closure_of(side.head)?.0)
    }

    /// Whether no instances of two heads, not both constants or bound variables, are equal. A plain parameter may be
    /// a projection, but a projected parameter is that projection of a block.
    fn differ(&self, a: Head<'a>, b: Head<'a>) -> bool {
        match (a.base, b.base) {
            (Base::Constant(_), _) => self.is_variable_head(b),
            (_, Base::Constant(_)) => self.is_variable_head(a),
            _ => {
                let is_fixed = |head: Head<'a>| head.field != 0 || matches!(head.base, Base::Variable(_));
                a.field != b.field && is_fixed(a) && is_fixed(b) && self.is_variable_head(a) && self.is_variable_head(b)
            }
        }
    }

    /// Replaces a flexible head that is applied, projected or an entry by its η-expansion.
    fn expand_head(&mut self, side: Side<'a>) -> bool {
        let Some(id) = self.flexible_head(side) else { return false };
        match self.slot(id).ty {
            MetaType::Subst { .. } => self.expand_subst(id),
            MetaType::Term(context, ty) if !matches!(ty.kind, TypeKind::Atom(..)) => {
                let value = self.fresh_term(self.slot(id).name, context, ty, Reach::WHOLE);
                self.assign(id, Object::Term(value));
                true
            }
            _ => false,
        }
    }

    /// `$S := $S', M` when the domain of `$S` ends in an entry.
    pub fn expand_subst(&mut self, id: MetaId) -> bool {
        let (name, ty) = (self.slot(id).name, self.slot(id).ty);
        let MetaType::Subst { range, domain, renaming } = ty else { return false };
        let Context::Extend(entry) = self.view_context(domain) else { return false };
        let rest = self.fresh(name, MetaType::Subst { range, domain: entry.rest, renaming });
        let rest = self.view_subst(self.terms.subst_variable(Meta::Free(rest), 0, IDENTITY));
        let ty = self.terms.apply_type(entry.ty, rest);
        let last = if renaming {
            self.terms.meta(self.fresh("#p", MetaType::Parameter(range, ty)), IDENTITY)
        } else {
            self.fresh_term("", range, ty, Reach::WHOLE)
        };
        self.assign(id, Object::Subst(self.terms.extend(rest, last)));
        true
    }

    /// `X[σ] S = X[τ] S'`. Equal substitutions suffice, but are needed only when `X` is rigid.
    fn unify_same_head(&mut self, meta: Meta, a: (Side<'a>, Subst<'a>), b: (Side<'a>, Subst<'a>)) -> Unified {
        let ((a, a_subst), (b, b_subst)) = (a, b);
        let Some(id) = self.flexible(meta) else {
            self.unify_substs(a_subst, b_subst)?;
            return self.unify_spines(a.spine, b.spine);
        };
        if self.holds(|store| store.unify_substs(a_subst, b_subst)) {
            if a.spine.is_empty() || self.is_variable_head(a.head) {
                return self.unify_spines(a.spine, b.spine);
            }
            if self.holds(|store| store.unify_spines(a.spine, b.spine)) {
                return Ok(());
            }
        } else if self.intersect(id, a_subst, b_subst)? {
            return self.unify(a.term, b.term);
        }
        self.postpone(Equation::Terms(a.term, b.term))
    }

    /// Two patterns for one variable: it can use only the entries on which they agree. Such an entry is one variable of
    /// the range on both sides, so the patterns agree on its type too, and that may be pruned.
    fn intersect(&mut self, id: MetaId, a: Subst<'a>, b: Subst<'a>) -> Result<bool, Clash> {
        let terms = self.terms;
        let context = self.slot(id).ty.context();
        let length = self.entries(context).1.len() as u32;
        if Inverse::of(self, a).is_none()
            || Inverse::of(self, b).is_none()
            || !self.holds(|store| store.unify_substs(terms.skip(a, length), terms.skip(b, length)))
        {
            return Ok(false);
        }
        let agree = |store: &mut Self, Place { index, field }| {
            store.holds(|store| store.unify(terms.lookup_field(a, index, field), terms.lookup_field(b, index, field)))
        };
        let Some(part) = self.restrict(context, Tail::Keep, Pruning::On, agree) else { return Ok(false) };
        Ok(unless_stuck(self.move_to(id, part))?.is_some())
    }

    fn solve_either(&mut self, a: Side<'a>, b: Side<'a>, pruning: Pruning) -> Result<bool, Clash> {
        Ok(self.solve(a, b, pruning)? || self.solve(b, a, pruning)?)
    }

    /// `X[σ] = other`, when `X` is flexible and `σ` is a pattern.
    fn solve(&mut self, side: Side<'a>, other: Side<'a>, pruning: Pruning) -> Result<bool, Clash> {
        let Base::Meta(meta, subst) = side.head.base else { return Ok(false) };
        let (Some(id), Some(inverse)) = (self.flexible(meta), Inverse::of(self, subst)) else { return Ok(false) };
        let assigned = self.assigned().len();
        let inversion = Inversion::new(&inverse, Some(id), pruning);
        let solved = match self.slot(id).ty {
            MetaType::Parameter(..) if self.is_renaming(subst) => self.solve_parameter(id, side, other, inversion)?,
            MetaType::Term(..) => {
                let value = unless_stuck(inversion.term(self, other.term))?;
                value.is_some_and(|value| self.assign_if_open(id, Object::Term(value)))
            }
            _ => false,
        };
        // Pruning may have changed either side, so a failure is judged afresh.
        if !solved && self.assigned().len() != assigned {
            self.unify(side.term, other.term)?;
            return Ok(true);
        }
        Ok(solved)
    }

    fn solve_parameter(
        &mut self,
        id: MetaId,
        side: Side<'a>,
        other: Side<'a>,
        inversion: Inversion<'_>,
    ) -> Result<bool, Clash> {
        let MetaType::Parameter(context, ty) = self.slot(id).ty else { return Ok(false) };
        let variable = match side.head.field {
            _ if !self.is_variable_head(other.head) => return Ok(false),
            0 => other.head,
            field if field == other.head.field => other.head.base.whole(),
            _ => return Ok(false),
        };
        let Some(value) = unless_stuck(inversion.term(self, self.terms.root(variable, &[])))? else { return Ok(false) };
        // A block that `σ` takes apart comes back as a tuple, which is no variable.
        let head = self.as_head(value).filter(|&head| self.is_variable_head(head));
        let Some((found, subst)) = head.and_then(|head| self.head_type(context, head)) else {
            return Ok(false);
        };
        if !self.assign_if_open(id, Object::Term(value)) {
            return Ok(false);
        }
        self.unify_types(ty, self.terms.apply_type(found, subst))?;
        self.unify_spines(side.spine, other.spine)?;
        Ok(true)
    }

    /// `$S[σ] = τ`, when `$S` is flexible. False when neither side can be solved for as it stands.
    pub(super) fn solve_subst(&mut self, left: Subst<'a>, right: Subst<'a>) -> Result<bool, Clash> {
        let flexible = |subst| match subst {
            Subst::Variable(closure) => self.flexible(closure.meta).map(|id| (id, closure)),
            _ => None,
        };
        let mut sides = [(flexible(left), right), (flexible(right), left)];
        sides.sort_by_key(|(side, _)| std::cmp::Reverse(side.map(|(id, _)| id)));
        for (side, other) in sides {
            let Some((id, closure)) = side else { continue };
            let MetaType::Subst { domain, renaming, .. } = self.slot(id).ty else { continue };
            let assigned = self.assigned().len();
            if closure.skip > 0 {
                self.expand_subst(id);
            } else if let Some(inverse) = Inverse::of(self, closure.subst)
                && (!renaming || self.is_renaming(other) && self.is_renaming(closure.subst))
                && let Ok(value) = Inversion::new(&inverse, Some(id), Pruning::On).subst(self, other, domain)
                && (!renaming || self.is_renaming(value))
            {
                self.assign(id, Object::Subst(value));
                return Ok(true);
            }
            if self.assigned().len() != assigned {
                self.unify_substs(left, right)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Shifts and variables that no solution has made equal.
    pub(super) fn unify_subst_tails(&mut self, left: Subst<'a>, right: Subst<'a>) -> Unified {
        let closures = [left, right].map(|subst| match subst {
            Subst::Variable(closure) => Some(closure),
            _ => None,
        });
        let any_flexible = closures.iter().flatten().any(|closure| self.flexible(closure.meta).is_some());
        if let [Some(a), Some(b)] = closures
            && a.meta == b.meta
            && a.skip == b.skip
        {
            if !any_flexible {
                return self.unify_substs(a.subst, b.subst);
            }
            if self.holds(|store| store.unify_substs(a.subst, b.subst)) {
                return Ok(());
            }
        }
        let terms = self.terms;
        match closures.iter().flatten().find_map(|closure| self.domain(closure)) {
            Some(Context::Extend(_)) => {
                self.unify_substs(terms.skip(left, 1), terms.skip(right, 1))?;
                self.unify(terms.lookup(left, 0), terms.lookup(right, 0))
            }
            Some(Context::Variable(domain)) if !any_flexible && self.flexible(domain).is_none() => {
                self.blocked(Equation::Substs(left, right))
            }
            _ => self.postpone(Equation::Substs(left, right)),
        }
    }
}

fn closure_of(head: Head<'_>) -> Option<(Meta, Subst<'_>)> {
    match head.base {
        Base::Meta(meta, subst) | Base::Entry(&SubstClosure { meta, subst, .. }) => Some((meta, subst)),
        Base::Constant(_) | Base::Variable(_) => None,
    }
}

fn entry_index(head: Head<'_>) -> Option<u32> {
    match head.base {
        Base::Entry(closure) => Some(closure.skip),
        _ => None,
    }
}

fn unless_stuck<T>(result: Result<T, Failure>) -> Result<Option<T>, Clash> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Failure::Stuck) => Ok(None),
        Err(Failure::Impossible) => Err(Clash),
    }
}
