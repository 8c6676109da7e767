//! Every name of a signature, with the namespace that its place gives it. Beluga 1.0 kept these apart.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Space {
    Family,
    /// LF constants, and the variables of LF and of boxes.
    Term,
    Schema,
    Context,
    /// Computation types.
    Data,
    /// Constructors, observations, functions and program variables.
    Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Declared,
    /// Bound within its entry, or at a place in a pattern where it may be.
    Bound,
    /// In a statement, where a name that is not in scope is bound implicitly.
    Stated,
    Used,
    /// Used with arguments.
    Applied,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Occurrence {
    pub span: Span,
    pub space: Space,
    pub role: Role,
    /// The number of its entry.
    pub entry: usize,
    /// If it is bound here, the offset at which its scope has ended at the latest.
    pub until: u32,
}

#[derive(Default)]
pub(super) struct Names<'s> {
    /// In the order of checking.
    pub occurrences: FxHashMap<&'s str, Vec<Occurrence>>,
    /// The texts of the entries that could not be walked.
    pub unknown: Vec<&'s str>,
    /// What those that do not parse seem to declare.
    pub broken: FxHashSet<&'s str>,
    pub observations: FxHashSet<&'s str>,
    /// Those that a pragma gives a fixity.
    pub operators: FxHashSet<&'s str>,
    pub modules: FxHashSet<&'s str>,
}

impl<'s> Names<'s> {
    pub fn declarations(&self, name: &str) -> impl Iterator<Item = Occurrence> {
        self.occurrences.get(name).into_iter().flatten().filter(|it| it.role == Role::Declared).copied()
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.broken.contains(name) || self.declarations(name).next().is_some()
    }

    /// Whether it is an LF family or constant.
    pub fn is_lf(&self, name: &str) -> bool {
        self.declarations(name).last().is_some_and(|it| matches!(it.space, Space::Family | Space::Term))
    }

    /// Whether it is declared, and also occurs in another namespace.
    pub fn is_overloaded(&self, name: &str) -> bool {
        let declared = self.declarations(name).next();
        declared.is_some_and(|declared| self.occurrences[name].iter().any(|it| it.space != declared.space))
    }

    pub fn is_schema(&self, name: &str) -> bool {
        self.declarations(name).last().is_some_and(|it| it.space == Space::Schema)
    }

    pub fn is_observation(&self, name: &str) -> bool {
        let is_rebound = |it: &Occurrence| it.space == Space::Value && it.role == Role::Bound;
        self.observations.contains(name)
            && self.declarations(name).count() == 1
            && !self.occurrences[name].iter().any(is_rebound)
    }

    pub fn is_module(&self, name: &str) -> bool {
        self.modules.contains(name)
    }
}
