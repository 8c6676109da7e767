//! One name for each meta-variable, in all that is shown at a place.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::elaborate::reconstruct::free::is_blank;
use crate::elaborate::reconstruct::{Reconstruction, Variable};
use crate::facts::NameKind;
use crate::kernel::MetaId;
use crate::print::{Naming, stem};
use crate::source::Span;

/// Δ at each use of a function that may be recursive, so that what the kernel finds there is told in the same names.
#[derive(Default)]
pub(in crate::elaborate) struct NamesAtCalls {
    scopes: Vec<Vec<ShownName>>,
    /// The index of each call's scope.
    calls: FxHashMap<Span, usize>,
}

impl NamesAtCalls {
    pub(super) fn add(&mut self, calls: Vec<Span>, names: Vec<ShownName>) {
        self.calls.extend(calls.into_iter().map(|call| (call, self.scopes.len())));
        self.scopes.push(names);
    }

    pub fn append(&mut self, other: NamesAtCalls) {
        self.calls.extend(other.calls.into_iter().map(|(call, scope)| (call, self.scopes.len() + scope)));
        self.scopes.extend(other.scopes);
    }

    pub fn get(&self, call: Span) -> Option<&[ShownName]> {
        Some(&self.scopes[*self.calls.get(&call)?])
    }
}

pub(in crate::elaborate) struct ShownName {
    /// The name that the kernel is given.
    pub declared: String,
    pub shown: Option<String>,
}

impl<'s> Reconstruction<'_, 's> {
    /// The author's names for the meta-variables that can be named here. One that a later variable has hidden is marked,
    /// and the others are numbered from the outermost in, so that they keep their names in inner scopes.
    pub(in crate::elaborate::reconstruct) fn naming(&self) -> Naming {
        let mut naming = Naming::default();
        let (mut visible, mut hidden, mut seen) = (Vec::new(), FxHashMap::default(), FxHashSet::default());
        for (name, variable) in self.written_variables() {
            match (variable, seen.insert(name)) {
                (Variable::Meta(id), true) => visible.push((id, name)),
                (Variable::Meta(id), false) => _ = hidden.insert(id, name),
                (_, true) => naming.reserve(name),
                (_, false) => {}
            }
        }
        // A variable keeps its own name rather than take that of another which was refined to it.
        visible.sort_by_key(|&(id, _)| self.store.slot(id).value.is_some());
        for &(id, name) in &visible {
            naming.claim(self.bearer(&naming, id), name);
        }
        let owners: FxHashMap<&str, MetaId> = visible.into_iter().map(|(id, name)| (name, id)).collect();
        let is_constant =
            |name: &str| self.globals.get(name).is_some_and(|id| self.globals.symbol(id).kind == NameKind::LfConstant);
        for &id in &self.metas {
            let slot = self.store.slot(id);
            let (name, bearer) = (hidden.get(&id).copied().unwrap_or(slot.name), self.bearer(&naming, id));
            let is_named = naming.get(id).is_some() || self.as_variable(id).and_then(|it| naming.get(it)) == Some(name);
            if is_named {
                continue;
            }
            if hidden.contains_key(&id) || owners.get(name).is_some_and(|&owner| owner > id) {
                naming.claim_hidden(bearer, name);
            } else {
                naming.claim_like(bearer, &stem(name, slot.ty, &self.globals.symbols), is_constant);
            }
        }
        naming
    }

    /// The named meta-variables and program variables, innermost first.
    fn written_variables(&self) -> impl Iterator<Item = (&'s str, Variable)> {
        let free = self.free.variables.iter().rev().filter_map(|&(name, id)| Some((name, Variable::Meta(id?))));
        let bound = self.locals.iter().rev().map(|local| (local.name, local.variable));
        let named =
            free.chain(bound).filter(|&(name, variable)| !is_blank(name) && !matches!(variable, Variable::Lf(_)));
        named.map(|(name, variable)| (name.text, variable))
    }

    /// What gets a variable's name: the variable that it was refined to, if that has none, or else itself.
    fn bearer(&self, naming: &Naming, id: MetaId) -> MetaId {
        self.as_variable(id).filter(|&other| naming.get(other).is_none()).unwrap_or(id)
    }

    pub(super) fn shown_names(&self, naming: &Naming) -> Vec<ShownName> {
        let shown = |&id: &MetaId| ShownName {
            declared: self.store.slot(id).name.to_owned(),
            shown: naming.get(id).map(str::to_owned),
        };
        self.metas.iter().map(shown).collect()
    }
}
