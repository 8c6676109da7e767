//! The core language, and the substitutions that need no knowledge of its variables.

mod computation;
mod instantiate;
mod lf;
mod substitute;

use std::cell::Cell;

use bumpalo::Bump;

pub use computation::*;
pub use instantiate::{Parameter, Telescope};
pub use lf::*;

/// Work that one declaration may cause. A node costs [`NODE_COST`], so this also bounds its memory.
pub const BUDGET: u32 = 100_000_000;
const NODE_COST: u32 = 20;

/// Builds terms in an arena. Once the budget is spent every new term is [`TermKind::Invalid`], which no judgment
/// accepts and no unification calls a clash.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    arena: &'a Bump,
    budget: &'a Cell<u32>,
}

impl<'a> Terms<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        Terms { arena, budget: arena.alloc(Cell::new(BUDGET)) }
    }

    pub fn alloc<T>(self, value: T) -> &'a T {
        self.arena.alloc(value)
    }

    pub fn slice<T: Copy>(self, items: &[T]) -> &'a [T] {
        if items.is_empty() { &[] } else { self.arena.alloc_slice_copy(items) }
    }

    pub fn map<S: Copy, T: Copy>(self, items: &[S], mut change: impl FnMut(S) -> T) -> &'a [T] {
        if items.is_empty() { &[] } else { self.arena.alloc_slice_fill_with(items.len(), |i| change(items[i])) }
    }

    pub fn try_map<S: Copy, T: Copy, E>(
        self,
        items: &[S],
        mut change: impl FnMut(S) -> Result<T, E>,
    ) -> Result<&'a [T], E> {
        let changed: Result<Few<T>, E> = items.iter().map(|&item| change(item)).collect();
        Ok(self.slice(&changed?))
    }

    pub fn text(self, text: &str) -> &'a str {
        self.arena.alloc_str(text)
    }

    /// Pays for some work; false when the budget is spent.
    #[inline]
    pub fn spend(self, cost: u32) -> bool {
        let left = self.budget.get().saturating_sub(cost);
        self.budget.set(left);
        left > 0
    }

    #[inline]
    pub fn is_exhausted(self) -> bool {
        self.budget.get() == 0
    }

    /// What is left of the budget.
    pub fn left(self) -> u32 {
        self.budget.get()
    }

    /// Runs `work` on a budget of its own, so that it cannot change a verdict. No judgment may see a term that it builds.
    pub fn aside<T>(self, allowance: u32, work: impl FnOnce() -> T) -> T {
        let own = self.budget.replace(allowance);
        let result = work();
        self.budget.set(own);
        result
    }
}

/// A list that is nearly always short.
pub type Few<T> = smallvec::SmallVec<[T; 8]>;
