//! The names in scope, as the index is made.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binding, BindingId, Definition, DefinitionId, Index, Use};
use crate::facts::NameKind;
use crate::source::Span;
use crate::syntax::tree::{Name, Path};

#[derive(Default)]
pub(super) struct Scope {
    pub index: Index,
    innermost: Option<BindingId>,
    by_name: FxHashMap<Rc<str>, BindingId>,
    /// `None` where an unbound name is an error.
    open: Option<Open>,
    /// The members of a group whose statements are still to come.
    pub pending: FxHashSet<DefinitionId>,
}

/// A statement or a pattern, in which an unbound name is a free variable.
struct Open {
    /// In a pattern, the first binding of its own. It sees no older variable.
    first_visible: Option<BindingId>,
    variables: Vec<DefinitionId>,
}

impl Scope {
    /// A new variable, which is not yet in scope.
    pub fn define(&mut self, name: Name<'_>, kind: NameKind) -> DefinitionId {
        let id = DefinitionId(self.index.definitions.len());
        self.index.definitions.push(Definition { name: name.text.into(), kind, name_span: name.span, declared: None });
        self.note(name.span, id);
        id
    }

    pub fn get_mut(&mut self, id: DefinitionId) -> &mut Definition {
        &mut self.index.definitions[id.0]
    }

    pub fn note(&mut self, span: Span, definition: DefinitionId) {
        self.index.uses.push(Use { span, definition });
    }

    pub fn bind(&mut self, definition: DefinitionId) {
        let id = BindingId(self.index.bindings.len());
        let hidden = self.by_name.insert(self.index.get(definition).name.clone(), id);
        self.index.bindings.push(Binding { definition, outer: self.innermost.replace(id), hidden });
    }

    pub fn bind_variable(&mut self, name: Name<'_>, kind: NameKind) {
        if !is_blank(name) {
            let id = self.define(name, kind);
            self.bind(id);
        }
    }

    /// Records that the names now in scope are so between two offsets.
    pub fn hold(&mut self, start: u32, end: u32) {
        self.index.regions.push((Span { start, end }, self.innermost));
    }

    pub fn mark(&self) -> Option<BindingId> {
        self.innermost
    }

    /// Takes all that was bound since the mark out of scope.
    pub fn restore(&mut self, mark: Option<BindingId>) {
        while let Some(id) = self.innermost.filter(|&id| Some(id) != mark) {
            let Binding { definition, outer, hidden } = self.index.bindings[id.0];
            let name = &self.index.get(definition).name;
            match hidden {
                Some(hidden) => self.by_name.insert(name.clone(), hidden),
                None => self.by_name.remove(name),
            };
            self.innermost = outer;
        }
    }

    pub fn nested(&mut self, work: impl FnOnce(&mut Self)) {
        let mark = self.mark();
        work(self);
        self.restore(mark);
    }

    /// Gives its free variables.
    pub fn statement(&mut self, span: Span, work: impl FnOnce(&mut Self)) -> Vec<DefinitionId> {
        self.with_free_variables(span, None, work)
    }

    /// Brings the variables of the pattern into scope.
    pub fn pattern_of(&mut self, span: Span, work: impl FnOnce(&mut Self)) {
        for id in self.with_free_variables(span, Some(BindingId(self.index.bindings.len())), work) {
            self.bind(id);
        }
    }

    fn with_free_variables(
        &mut self,
        span: Span,
        first_visible: Option<BindingId>,
        work: impl FnOnce(&mut Self),
    ) -> Vec<DefinitionId> {
        self.open = Some(Open { first_visible, variables: Vec::new() });
        self.nested(work);
        let variables = self.open.take().map(|open| open.variables).unwrap_or_default();
        self.index.free.push((span, variables.clone()));
        variables
    }

    pub fn in_pattern(&self) -> bool {
        self.open.as_ref().is_some_and(|open| open.first_visible.is_some())
    }

    pub fn is_declaration(&self, id: DefinitionId) -> bool {
        self.index.get(id).declared.is_some()
    }

    pub fn kind(&self, id: DefinitionId) -> NameKind {
        self.index.get(id).kind
    }

    /// A variable that a pattern cannot see still hides a declaration from it.
    pub fn lookup(&self, name: &str) -> Option<DefinitionId> {
        let Some(&id) = self.by_name.get(name) else { return self.free(name) };
        let definition = self.index.bindings[id.0].definition;
        if self.is_declaration(definition) {
            return self.free(name).or_else(|| self.declaration(name));
        }
        let is_visible = self.open.as_ref().is_none_or(|open| Some(id) >= open.first_visible);
        if is_visible { Some(definition) } else { self.free(name) }
    }

    /// What a name would mean if no variable hid it. A pending member leaves it to an older one of its kind.
    pub fn declaration(&self, name: &str) -> Option<DefinitionId> {
        let meanings = std::iter::successors(self.by_name.get(name).copied(), |id| self.index.bindings[id.0].hidden);
        let mut declarations =
            meanings.map(|id| self.index.bindings[id.0].definition).filter(|&id| self.is_declaration(id));
        let latest = declarations.next()?;
        let older = self.pending.contains(&latest).then(|| declarations.next()).flatten();
        older.filter(|&older| self.kind(older) == self.kind(latest)).or(Some(latest))
    }

    fn free(&self, name: &str) -> Option<DefinitionId> {
        self.open.as_ref()?.variables.iter().copied().rfind(|&id| *self.index.get(id).name == *name)
    }

    /// An occurrence of a free variable, if there can be one here.
    pub fn introduce(&mut self, name: Name<'_>, kind: NameKind) {
        if let Some(id) = self.free(name.text) {
            return self.note_variable(name, id);
        }
        if self.open.is_some() && !is_blank(name) {
            let id = self.define(name, kind);
            self.open.iter_mut().for_each(|open| open.variables.push(id));
        }
    }

    /// `a <- b` stands in the tree as `b -> a`, so the first occurrence of a free variable may be met late.
    pub fn note_variable(&mut self, name: Name<'_>, id: DefinitionId) {
        self.note(name.span, id);
        let definition = self.get_mut(id);
        definition.name_span = definition.name_span.min(name.span);
    }

    /// Notes a path whose first name means `first`, as far as it leads through modules. Gives what it reaches, and the
    /// names after that.
    pub fn follow<'s>(&mut self, first: DefinitionId, path: Path<'s>) -> Option<(DefinitionId, Path<'s>)> {
        self.note(path[0].span, first);
        match &path[1..] {
            rest @ [member, ..] if self.kind(first) == NameKind::Module => {
                self.follow(self.index.member(first, member.text)?, rest)
            }
            rest => Some((first, rest)),
        }
    }

    /// The same, for a path that can only name a declaration.
    pub fn follow_declaration<'s>(&mut self, path: Path<'s>) -> Option<(DefinitionId, Path<'s>)> {
        self.follow(self.declaration(path.first()?.text)?, path)
    }
}

/// A name that a patch has put in has no text.
fn is_blank(name: Name<'_>) -> bool {
    matches!(name.text, "" | "_" | "#_" | "$_")
}

/// The kind of a meta-variable, as far as its name tells.
pub(super) fn kind_by_sigil(name: Name<'_>) -> NameKind {
    match name.text.as_bytes().first() {
        Some(b'#') => NameKind::ParameterVariable,
        Some(b'$') => NameKind::SubstitutionVariable,
        _ => NameKind::MetaVariable,
    }
}
