//! Distinct names for the meta-variables in scope.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Symbol;
use crate::kernel::{MetaId, MetaType, Store};

#[derive(Default)]
pub(crate) struct Naming {
    names: FxHashMap<MetaId, String>,
    taken: FxHashSet<String>,
}

impl Naming {
    /// Gives a variable the author's name, unless either is in use.
    pub fn claim(&mut self, id: MetaId, name: &str) {
        if !self.names.contains_key(&id) && self.taken.insert(name.to_owned()) {
            self.names.insert(id, name.to_owned());
        }
    }

    /// Keeps a name from being made up.
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    /// Makes up a name for a variable that has none, unlike those for which `is_declared` holds.
    pub fn invent(
        &mut self,
        store: &Store<'_>,
        symbols: &[Symbol<'_>],
        id: MetaId,
        is_declared: impl Fn(&str) -> bool,
    ) {
        if !self.names.contains_key(&id) {
            let stem = stem(store.slot(id).name, store.slot(id).ty, symbols);
            self.claim(id, &unused(&stem, |name| self.taken.contains(name) || is_declared(name)));
        }
    }

    /// Tells an unknown from the others of its kind: `?X`, `?X1`.
    pub fn number_unknown(&mut self, store: &Store<'_>, symbols: &[Symbol<'_>], id: MetaId) {
        let stem = format!("?{}", stem(store.slot(id).name, store.slot(id).ty, symbols));
        self.claim(id, &unused(&stem, |name| self.taken.contains(name)));
    }

    pub fn get(&self, id: MetaId) -> Option<&str> {
        self.names.get(&id).map(String::as_str)
    }

    pub(super) fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name)
    }
}

/// A name with the sigil of its type: the given one, or one that suits the type.
pub(super) fn stem(name: &str, ty: MetaType<'_>, symbols: &[Symbol<'_>]) -> String {
    let bare = name.trim_start_matches(['#', '$']);
    let (sigil, default) = match ty {
        MetaType::Context(_) => ("", "g"),
        MetaType::Term(_, ty) => ("", ty.target().and_then(|id| symbols[id.0 as usize].variable_name).unwrap_or("X")),
        MetaType::Parameter(..) => ("#", "p"),
        MetaType::Subst { .. } => ("$", "S"),
    };
    format!("{sigil}{}", if matches!(bare, "" | "_") { default } else { bare })
}

/// The name itself, or else the name with the first number that makes it free.
pub(super) fn unused(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    if !is_taken(name) {
        return name.to_owned();
    }
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (1..).map(|number| format!("{stem}{number}")).find(|name| !is_taken(name)).unwrap_or_default()
}
