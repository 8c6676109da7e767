//! The meta-context Δ as a table. A refinement or a solution is a value in the table, and a trail undoes it.
//!
//! No value mentions its own variable, so normalisation ends. Types may form a cycle: `M := N[σ]`, where the type of `N`
//! mentions `M`. That is sound, since the table only stands for the closed instances of its variables, in the order of
//! their declaration, that satisfy each value as an equation. No rule needs Δ to be ordered anew, and a walk that goes
//! from a variable to its type pays for each step. But pruning may come back through a type to the very variable that is
//! being solved, so whoever prunes looks at [`Store::is_open`] before it assigns.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Postponed;
use crate::kernel::signature::Signature;
use crate::kernel::term::*;

pub struct Store<'a> {
    pub terms: Terms<'a>,
    pub signature: &'a Signature<'a>,
    pub mode: Mode,
    /// The equations that are stuck for now.
    pub postponed: Vec<Postponed<'a>>,
    /// Copied into each equation that gets stuck, so that the caller can tell where it came from.
    pub cause: u32,
    /// How often the postponed equations have been tried in a row.
    pub(super) rounds: u32,
    slots: Vec<Slot<'a>>,
    trail: Vec<MetaId>,
    /// What the signature alone puts below each family.
    pub(super) subordinates: RefCell<FxHashMap<Global, Rc<FxHashSet<Global>>>>,
    /// Whether a term of a family can use a variable of a schema.
    pub(super) is_relevant: FxHashMap<(Global, Global), bool>,
}

#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub name: &'a str,
    pub ty: MetaType<'a>,
    pub value: Option<Object<'a>>,
    pub role: Role,
}

/// When unification may solve a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Always.
    Unknown,
    /// When it refines: a variable of Δ.
    Variable,
    /// Never: it stands for the variable of a `Π`.
    Bound,
}

impl Slot<'_> {
    pub fn is_unknown(&self) -> bool {
        self.role == Role::Unknown
    }
}

/// Which variables unification may solve, and what it makes of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Only unknowns. A failure says that no solution was found, and not that there is none.
    Infer,
    /// Only unknowns. An equation that a refinement of the other variables could solve is postponed.
    Match,
    /// All variables. A solution is most general, and a failure means that no instance satisfies the equation.
    Refine,
}

/// A state to come back to.
pub struct Mark<'a> {
    slots: usize,
    trail: usize,
    postponed: Vec<Postponed<'a>>,
}

impl<'a> Store<'a> {
    pub fn new(terms: Terms<'a>, signature: &'a Signature<'a>) -> Self {
        Store {
            terms,
            signature,
            mode: Mode::Infer,
            postponed: Vec::new(),
            cause: 0,
            rounds: 0,
            slots: Vec::with_capacity(64),
            trail: Vec::with_capacity(64),
            subordinates: RefCell::default(),
            is_relevant: FxHashMap::default(),
        }
    }

    pub fn slots(&self) -> &[Slot<'a>] {
        &self.slots
    }

    #[inline]
    pub fn slot(&self, id: MetaId) -> &Slot<'a> {
        &self.slots[id.index()]
    }

    pub fn slot_mut(&mut self, id: MetaId) -> &mut Slot<'a> {
        &mut self.slots[id.index()]
    }

    /// The slot of a variable that is in scope.
    #[inline]
    pub fn find(&self, meta: Meta) -> Option<&Slot<'a>> {
        match meta {
            Meta::Free(id) => self.slots.get(id.index()),
            Meta::Bound(_) => None,
        }
    }

    pub fn next_id(&self) -> MetaId {
        MetaId(self.slots.len() as u32)
    }

    pub fn declare(&mut self, name: &'a str, ty: MetaType<'a>) -> MetaId {
        self.push(Slot { name, ty, value: None, role: Role::Variable })
    }

    /// A variable that the current mode may solve.
    pub fn fresh(&mut self, name: &'a str, ty: MetaType<'a>) -> MetaId {
        let role = if self.mode == Mode::Refine { Role::Variable } else { Role::Unknown };
        self.push(Slot { name, ty, value: None, role })
    }

    #[inline]
    fn push(&mut self, slot: Slot<'a>) -> MetaId {
        self.terms.spend(24);
        let id = self.next_id();
        self.slots.push(slot);
        id
    }

    #[inline]
    pub fn is_open(&self, id: MetaId) -> bool {
        self.slot(id).value.is_none()
    }

    /// A second value would forget the equation that gave the first.
    #[inline]
    pub fn assign(&mut self, id: MetaId, value: Object<'a>) {
        let slot = &mut self.slots[id.index()];
        assert!(slot.value.is_none(), "no variable is assigned twice");
        slot.value = Some(value);
        self.trail.push(id);
    }

    /// Assigns unless pruning has done so meanwhile, and tells which.
    pub(in crate::kernel) fn assign_if_open(&mut self, id: MetaId, value: Object<'a>) -> bool {
        let is_open = self.is_open(id);
        if is_open {
            self.assign(id, value);
        }
        is_open
    }

    /// The variables given a value so far, in order.
    pub fn assigned(&self) -> &[MetaId] {
        &self.trail
    }

    /// The variable, if the current mode may solve it. It must have no value.
    #[inline]
    pub fn flexible(&self, meta: Meta) -> Option<MetaId> {
        match (meta, self.find(meta)?.role, self.mode) {
            (Meta::Free(id), Role::Unknown, _) | (Meta::Free(id), Role::Variable, Mode::Refine) => Some(id),
            _ => None,
        }
    }

    /// The variable as an object: `M[id]`, `$S[id]` or `g`.
    pub fn object_of(&self, id: MetaId) -> Object<'a> {
        match self.slot(id).ty {
            MetaType::Context(_) => Object::Context(Context::Variable(Meta::Free(id))),
            MetaType::Term(context, _) | MetaType::Parameter(context, _) => {
                Object::Term(self.terms.meta(id, self.identity(context)))
            }
            MetaType::Subst { range, .. } => {
                Object::Subst(self.terms.subst_variable(Meta::Free(id), 0, self.identity(range)))
            }
        }
    }

    /// The identity, in the form that shows a closed term to be closed.
    pub fn identity(&self, context: Context<'a>) -> Subst<'a> {
        if matches!(context, Context::Empty) { Subst::Empty } else { IDENTITY }
    }

    #[inline]
    pub fn mark(&self) -> Mark<'a> {
        Mark { slots: self.slots.len(), trail: self.trail.len(), postponed: self.postponed.clone() }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark<'a>) {
        for id in &self.trail[mark.trail..] {
            self.slots[id.index()].value = None;
        }
        self.trail.truncate(mark.trail);
        self.slots.truncate(mark.slots);
        self.postponed = mark.postponed;
    }

    /// Runs `work` in a mode, apart from the postponed equations, and undoes all that it did.
    pub fn probe<T>(&mut self, mode: Mode, work: impl FnOnce(&mut Self) -> T) -> T {
        let postponed = std::mem::take(&mut self.postponed);
        let mark = Mark { slots: self.slots.len(), trail: self.trail.len(), postponed };
        let result = self.in_mode(mode, work);
        self.undo(mark);
        result
    }

    pub fn in_mode<T>(&mut self, mode: Mode, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.mode, mode);
        let result = work(self);
        self.mode = outer;
        result
    }
}
