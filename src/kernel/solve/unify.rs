//! Higher-order pattern unification, and conversion as its case without unknowns.
//!
//! There are three outcomes. An equation is solved; or it is a [`Clash`]; or it is stuck, and waits in
//! `Store::postponed`. Both sides must have one type in one context, given the equations that are waiting.

use super::{Mode, Role, Store};
use crate::kernel::term::*;

/// The two sides differ. What that proves depends on the [`Mode`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clash;

pub(super) type Unified = Result<(), Clash>;

#[derive(Clone, Copy, Debug)]
pub enum Equation<'a> {
    Terms(Term<'a>, Term<'a>),
    Substs(Subst<'a>, Subst<'a>),
    Contexts(Context<'a>, Context<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Postponed<'a> {
    pub equation: Equation<'a>,
    pub cause: u32,
}

impl<'a> Store<'a> {
    /// Whether `unify` holds with nothing postponed and nothing solved: the two sides are convertible.
    #[inline]
    pub fn holds(&mut self, unify: impl FnOnce(&mut Self) -> Unified) -> bool {
        let assigned = self.assigned().len();
        self.probe(Mode::Infer, |store| {
            unify(store).is_ok() && store.postponed.is_empty() && store.assigned().len() == assigned
        })
    }

    /// Tries the postponed equations again until none moves. After a clash `cause` is that of the equation.
    #[inline]
    pub fn retry(&mut self) -> Unified {
        if self.postponed.is_empty() {
            return Ok(());
        }
        let result = self.retry_rounds();
        self.rounds = 0;
        result
    }

    fn retry_rounds(&mut self) -> Unified {
        while !self.postponed.is_empty() {
            self.rounds += 1;
            let assigned = self.assigned().len();
            for Postponed { equation, cause } in std::mem::take(&mut self.postponed) {
                self.cause = cause;
                match equation {
                    Equation::Terms(left, right) => self.unify(left, right)?,
                    Equation::Substs(left, right) => self.unify_substs(left, right)?,
                    Equation::Contexts(left, right) => self.unify_contexts(left, right)?,
                }
            }
            if self.assigned().len() == assigned {
                break;
            }
        }
        Ok(())
    }

    /// Once the budget is spent, one stuck equation is enough to keep the outcome from being "solved".
    pub(super) fn postpone(&mut self, equation: Equation<'a>) -> Unified {
        if !self.terms.is_exhausted() || self.postponed.is_empty() {
            self.postponed.push(Postponed { equation, cause: self.cause });
        }
        Ok(())
    }

    /// An equation that only a value for a variable of Δ could decide.
    pub(super) fn blocked(&mut self, equation: Equation<'a>) -> Unified {
        if self.mode == Mode::Infer { Err(Clash) } else { self.postpone(equation) }
    }

    #[inline]
    pub fn unify(&mut self, left: Term<'a>, right: Term<'a>) -> Unified {
        if std::ptr::eq(left, right) && !matches!(left.kind, TermKind::Invalid) {
            Ok(())
        } else {
            self.unify_distinct(left, right)
        }
    }

    fn unify_distinct(&mut self, left: Term<'a>, right: Term<'a>) -> Unified {
        let (left, right) = (self.view(left), self.view(right));
        let (TermKind::Root(left_head, left_spine), TermKind::Root(right_head, right_spine)) =
            (&left.kind, &right.kind)
        else {
            return self.unify_up_to_eta(left, right);
        };
        match (left_head.base, right_head.base) {
            _ if std::ptr::eq(left, right) => Ok(()),
            (Base::Constant(a), Base::Constant(b)) if a == b => self.unify_spines(left_spine, right_spine),
            (Base::Variable(a), Base::Variable(b)) if a == b && left_head.field == right_head.field => {
                self.unify_spines(left_spine, right_spine)
            }
            (Base::Constant(_) | Base::Variable(_), Base::Constant(_) | Base::Variable(_)) => Err(Clash),
            (Base::Meta(a, first), Base::Meta(b, second))
                if a == b
                    && first.is_same_shift(second)
                    && left_head.field == right_head.field
                    && left_spine.is_empty()
                    && right_spine.is_empty() =>
            {
                Ok(())
            }
            _ if self.solve_directly(left, right) => Ok(()),
            _ => self.unify_open(left, right),
        }
    }

    #[inline(never)]
    fn unify_up_to_eta(&mut self, left: Term<'a>, right: Term<'a>) -> Unified {
        let terms = self.terms;
        match (left.kind, right.kind) {
            (TermKind::Invalid, _) | (_, TermKind::Invalid) => self.postpone(Equation::Terms(left, right)),
            (TermKind::Tuple(fields), _) | (_, TermKind::Tuple(fields)) => {
                (1..=fields.len() as u32).try_for_each(|field| {
                    self.unify(terms.eliminate(left, field, &[]), terms.eliminate(right, field, &[]))
                })
            }
            _ => self.unify(terms.body(left), terms.body(right)),
        }
    }

    pub(super) fn unify_spines(&mut self, left: &[Term<'a>], right: &[Term<'a>]) -> Unified {
        if left.len() != right.len() {
            return Err(Clash);
        }
        left.iter().zip(right).try_for_each(|(left, right)| self.unify(left, right))
    }

    pub fn unify_types(&mut self, left: Type<'a>, right: Type<'a>) -> Unified {
        if std::ptr::eq(left, right) {
            return Ok(());
        }
        match (left.kind, right.kind) {
            (TypeKind::Atom(a, left), TypeKind::Atom(b, right)) if a == b => self.unify_spines(left, right),
            (TypeKind::Pi(_, left_domain, left), TypeKind::Pi(_, right_domain, right)) => {
                self.unify_types(left_domain, right_domain)?;
                self.unify_types(left, right)
            }
            (TypeKind::Block(left), TypeKind::Block(right)) if left.len() == right.len() => {
                left.iter().zip(right).try_for_each(|((_, left), (_, right))| self.unify_types(left, right))
            }
            (TypeKind::Sort, TypeKind::Sort) => Ok(()),
            _ => Err(Clash),
        }
    }

    /// Substitutions with one domain are equal when they agree on each of its variables.
    pub fn unify_substs(&mut self, left: Subst<'a>, right: Subst<'a>) -> Unified {
        let terms = self.terms;
        let (left, right) = (self.view_subst(left), self.view_subst(right));
        match (left, right) {
            (Subst::Empty, _) | (_, Subst::Empty) => Ok(()),
            (Subst::Shift(a), Subst::Shift(b)) if a == b => Ok(()),
            (Subst::Variable(_), _) | (_, Subst::Variable(_)) if self.solve_subst(left, right)? => Ok(()),
            (Subst::Extend(_), _) | (_, Subst::Extend(_)) => {
                self.unify_substs(terms.skip(left, 1), terms.skip(right, 1))?;
                self.unify(terms.lookup(left, 0), terms.lookup(right, 0))
            }
            _ => self.unify_subst_tails(left, right),
        }
    }

    pub fn unify_contexts(&mut self, left: Context<'a>, right: Context<'a>) -> Unified {
        let (left, right) = (self.view_context(left), self.view_context(right));
        match (left, right) {
            (Context::Empty, Context::Empty) => Ok(()),
            (Context::Extend(left), Context::Extend(right)) if std::ptr::eq(left, right) => Ok(()),
            (Context::Extend(left), Context::Extend(right)) => {
                self.terms.spend(1);
                self.unify_contexts(left.rest, right.rest)?;
                self.unify_types(left.ty, right.ty)
            }
            (Context::Variable(a), Context::Variable(b)) if a == b => Ok(()),
            (Context::Variable(a), Context::Variable(b)) => match (self.flexible(a), self.flexible(b)) {
                (Some(a), Some(b)) => {
                    // The variable that stays must have the narrower schema.
                    let (older, newer) = (a.min(b), a.max(b));
                    let (wide, narrow) = if self.is_narrower(newer, older) { (older, newer) } else { (newer, older) };
                    self.solve_context(wide, Context::Variable(Meta::Free(narrow)))
                }
                (Some(a), None) => self.solve_context(a, right),
                (None, Some(b)) => self.solve_context(b, left),
                (None, None) => self.blocked(Equation::Contexts(left, right)),
            },
            (Context::Variable(meta), other) | (other, Context::Variable(meta)) => match self.flexible(meta) {
                Some(id) => self.solve_context(id, other),
                None => self.blocked(Equation::Contexts(left, right)),
            },
            (Context::Empty, Context::Extend(_)) | (Context::Extend(_), Context::Empty) => Err(Clash),
        }
    }

    fn is_narrower(&mut self, a: MetaId, b: MetaId) -> bool {
        match (self.schema_of(Meta::Free(a)), self.schema_of(Meta::Free(b))) {
            (Some(a), Some(b)) => !self.schema_includes(a, b) && self.schema_includes(b, a),
            _ => false,
        }
    }

    /// The value need not be of the variable's schema. A refinement then stands for more instances than there are, which
    /// loses none; and whoever needs a witness asks [`Store::has_witness`].
    fn solve_context(&mut self, id: MetaId, value: Context<'a>) -> Unified {
        if self.entries(value).0 == Some(Meta::Free(id)) {
            return Err(Clash);
        }
        self.assign(id, Object::Context(value));
        Ok(())
    }

    pub fn unify_objects(&mut self, left: Object<'a>, right: Object<'a>) -> Unified {
        match (left, right) {
            (Object::Context(left), Object::Context(right)) => self.unify_contexts(left, right),
            (Object::Term(left), Object::Term(right)) => self.unify(left, right),
            (Object::Subst(left), Object::Subst(right)) => self.unify_substs(left, right),
            _ => Err(Clash),
        }
    }

    pub fn unify_meta_types(&mut self, left: MetaType<'a>, right: MetaType<'a>) -> Unified {
        match (left, right) {
            (MetaType::Context(a), MetaType::Context(b)) => {
                if self.schema_includes(a, b) && self.schema_includes(b, a) { Ok(()) } else { Err(Clash) }
            }
            (MetaType::Term(left_context, left), MetaType::Term(right_context, right))
            | (MetaType::Parameter(left_context, left), MetaType::Parameter(right_context, right)) => {
                self.unify_contexts(left_context, right_context)?;
                self.unify_types(left, right)
            }
            (
                MetaType::Subst { range: left_range, domain: left, renaming: a },
                MetaType::Subst { range: right_range, domain: right, renaming: b },
            ) if a == b => {
                self.unify_contexts(left_range, right_range)?;
                self.unify_contexts(left, right)
            }
            _ => Err(Clash),
        }
    }

    pub fn unify_comp_types(&mut self, left: CompType<'a>, right: CompType<'a>) -> Unified {
        match (*left, *right) {
            _ if std::ptr::eq(left, right) => Ok(()),
            _ if !self.terms.spend(1) => self.postpone(Equation::Terms(INVALID, INVALID)),
            (CompKind::Box(left), CompKind::Box(right)) => self.unify_meta_types(left, right),
            (CompKind::Data(a, left), CompKind::Data(b, right)) if a == b && left.len() == right.len() => {
                left.iter().zip(right).try_for_each(|(&left, &right)| self.unify_objects(left, right))
            }
            (CompKind::Arrow(left_domain, left), CompKind::Arrow(right_domain, right)) => {
                self.unify_comp_types(left_domain, right_domain)?;
                self.unify_comp_types(left, right)
            }
            (CompKind::Product(left), CompKind::Product(right)) if left.len() == right.len() => {
                left.iter().zip(right).try_for_each(|(left, right)| self.unify_comp_types(left, right))
            }
            (CompKind::Pi(a, left), CompKind::Pi(b, right)) if a.implicit == b.implicit => {
                self.unify_meta_types(a.ty, b.ty)?;
                let variable = self.declare(a.name, a.ty);
                self.slot_mut(variable).role = Role::Bound;
                let variable = [self.object_of(variable)];
                let instance = self.terms.for_bound(&variable);
                self.unify_comp_types(instance.comp_type(left), instance.comp_type(right))
            }
            (CompKind::Sort, CompKind::Sort) => Ok(()),
            _ => Err(Clash),
        }
    }
}
