//! What each name means, by the rules of scope alone.
//!
//! The elaborator knows this too, but only as far as the first error of a branch, and only by checking types. An editor
//! needs it everywhere, after each keystroke. A test holds the two to the same answers.

mod entries;
mod programs;
mod prose;
mod scope;
mod terms;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::facts::NameKind;
use crate::source::Span;

#[derive(Debug, Default)]
pub(crate) struct Index {
    definitions: Vec<Definition>,
    /// Those that define a name too. Their order, like that of the definitions, does not depend on any spelling.
    pub uses: Vec<Use>,
    pub branches: Vec<Branch>,
    /// Each whole text of Beluga.
    pub texts: Vec<Span>,
    /// Each block of notation.
    pub notation: Vec<Span>,
    bindings: Vec<Binding>,
    /// The innermost binding throughout a span. A later one overrides an earlier one.
    regions: Vec<(Span, Option<BindingId>)>,
    /// The free variables of each statement and pattern.
    free: Vec<(Span, Vec<DefinitionId>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DefinitionId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct BindingId(usize);

/// A declaration or a variable.
#[derive(Debug)]
pub(crate) struct Definition {
    pub name: Rc<str>,
    pub kind: NameKind,
    /// For a free variable, its first occurrence.
    pub name_span: Span,
    /// `None` for a variable.
    pub declared: Option<Declared>,
}

#[derive(Debug)]
pub(crate) struct Declared {
    pub span: Span,
    pub module: Option<DefinitionId>,
    pub family: Option<DefinitionId>,
    /// What a module exports.
    pub members: Vec<DefinitionId>,
    pub tenure: Tenure,
}

/// How long a declaration lasts, the longest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tenure {
    Signature,
    /// Prose can name it, and no later code.
    Exercise,
    Forgotten,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Use {
    pub span: Span,
    pub definition: DefinitionId,
}

/// A branch, a clause, or the body of a `let`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    /// The span by which the facts know its proof state.
    pub arrow: Span,
    pub whole: Span,
}

/// A link in the chain of the names in scope.
#[derive(Debug)]
struct Binding {
    definition: DefinitionId,
    outer: Option<BindingId>,
    /// What its name meant before.
    hidden: Option<BindingId>,
}

impl Index {
    pub fn get(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id.0]
    }

    pub fn declarations(&self) -> impl Iterator<Item = (DefinitionId, &Definition, &Declared)> {
        let all = self.definitions.iter().enumerate();
        all.filter_map(|(id, definition)| Some((DefinitionId(id), definition, definition.declared.as_ref()?)))
    }

    /// The name that holds an offset, or else one that ends there.
    pub fn use_at(&self, offset: u32) -> Option<Use> {
        self.uses.iter().filter(|it| touches(it.span, offset)).min_by_key(|it| it.span.end == offset).copied()
    }

    /// The names that mean something at an offset of code, the innermost first.
    pub fn in_scope(&self, offset: u32) -> Vec<DefinitionId> {
        let innermost = self.regions.iter().rfind(|(span, _)| touches(*span, offset)).and_then(|region| region.1);
        let bound = std::iter::successors(innermost, |id| self.bindings[id.0].outer);
        let free = self.free.iter().filter(|(span, _)| touches(*span, offset)).flat_map(|(_, free)| free);
        let mut seen = FxHashSet::default();
        let all = free.copied().chain(bound.map(|id| self.bindings[id.0].definition));
        all.filter(|&id| seen.insert(&*self.get(id).name)).collect()
    }

    /// Those around an offset, the innermost first.
    pub fn branches_at(&self, offset: u32) -> impl Iterator<Item = &Branch> {
        self.branches.iter().rev().filter(move |branch| touches(branch.whole, offset))
    }

    /// With the modules around it.
    pub fn full_name(&self, id: DefinitionId) -> String {
        let mut names: Vec<&str> = self.with_modules(id).map(|id| &*self.get(id).name).collect();
        names.reverse();
        names.join(".")
    }

    pub fn members(&self, module: DefinitionId) -> &[DefinitionId] {
        self.get(module).declared.as_ref().map_or(&[], |declared| &declared.members)
    }

    fn member(&self, module: DefinitionId, name: &str) -> Option<DefinitionId> {
        self.members(module).iter().copied().rfind(|&id| *self.get(id).name == *name)
    }

    /// A declaration, and then the modules around it.
    fn with_modules(&self, id: DefinitionId) -> impl Iterator<Item = DefinitionId> {
        std::iter::successors(Some(id), |&id| self.get(id).declared.as_ref()?.module)
    }
}

/// Whether a cursor at this offset is in the span or at either end of it.
pub(super) fn touches(span: Span, offset: u32) -> bool {
    (span.start..=span.end).contains(&offset)
}
