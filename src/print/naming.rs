//! Distinct names for the meta-variables in scope.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Symbol;
use crate::facts::hidden_name;
use crate::kernel::{MetaId, MetaType, Store, Type, TypeKind};

#[derive(Default)]
pub(crate) struct Naming {
    names: FxHashMap<MetaId, String>,
    taken: FxHashSet<String>,
    /// The last number that was put after a stem, or after a hidden name.
    numbers: FxHashMap<String, usize>,
}

impl Naming {
    /// Gives a variable the author's name, unless either is in use.
    pub fn claim(&mut self, id: MetaId, name: &str) {
        if !self.names.contains_key(&id) && self.taken.insert(name.to_owned()) {
            self.names.insert(id, name.to_owned());
        }
    }

    /// Names a variable whose name a later one has taken.
    pub fn claim_hidden(&mut self, id: MetaId, name: &str) {
        let earlier = self.numbers.entry(hidden_name(name, 0)).or_default();
        let marked = hidden_name(name, *earlier);
        *earlier += 1;
        self.claim(id, &marked);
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
        self.claim_like(id, &stem(store.slot(id).name, store.slot(id).ty, symbols), is_declared);
    }

    /// Gives a variable that has none this name, or else a numbered one.
    pub fn claim_like(&mut self, id: MetaId, wanted: &str, is_declared: impl Fn(&str) -> bool) {
        if self.names.contains_key(&id) {
            return;
        }
        let mut name = wanted.to_owned();
        while self.taken.contains(&name) || is_declared(&name) {
            let number = self.numbers.entry(unnumbered(wanted).to_owned()).or_default();
            *number += 1;
            name = format!("{}{number}", unnumbered(wanted));
        }
        self.claim(id, &name);
    }

    pub fn get(&self, id: MetaId) -> Option<&str> {
        self.names.get(&id).map(String::as_str)
    }

    pub(super) fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name)
    }
}

/// A name with the sigil of its type: the given one, or one that suits the type.
pub(crate) fn stem(name: &str, ty: MetaType<'_>, symbols: &[Symbol<'_>]) -> String {
    let given = Some(name.trim_start_matches(['#', '$'])).filter(|bare| !matches!(*bare, "" | "_"));
    match ty {
        MetaType::Context(_) => given.unwrap_or("g").to_owned(),
        MetaType::Term(_, ty) => given.map_or_else(|| suited_to(ty, symbols), str::to_owned),
        MetaType::Parameter(..) => format!("#{}", given.unwrap_or("p")),
        MetaType::Subst { .. } => format!("${}", given.unwrap_or("S")),
    }
}

/// What `--name` says; else `D` for a derivation of a relation, and the initial of its family for any other term.
pub(super) fn suited_to(mut ty: Type<'_>, symbols: &[Symbol<'_>]) -> String {
    while let TypeKind::Pi(_, _, codomain) = ty.kind {
        ty = codomain;
    }
    let TypeKind::Atom(family, indices) = ty.kind else { return "X".to_owned() };
    let family = &symbols[family.0 as usize];
    match family.variable_name {
        Some(name) => name.to_owned(),
        None if indices.len() > 1 => "D".to_owned(),
        None => family.name.chars().next().filter(char::is_ascii_alphabetic).unwrap_or('X').to_ascii_uppercase().into(),
    }
}

/// The name itself, or else the name with the first number that makes it free.
pub(super) fn unused(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    if !is_taken(name) {
        return name.to_owned();
    }
    (1..).map(|number| format!("{}{number}", unnumbered(name))).find(|name| !is_taken(name)).unwrap_or_default()
}

/// A name without the digits and primes at its end.
fn unnumbered(name: &str) -> &str {
    let stem = name.trim_end_matches(|last: char| last.is_numeric() || matches!(last, '\'' | '′'));
    if stem.is_empty() { name } else { stem }
}
