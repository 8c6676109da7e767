//! Text for the author's own code: it uses only names that are in scope, and its new names hide none.

use rustc_hash::FxHashSet;

use crate::elaborate::globals::Scope;
use crate::elaborate::reconstruct::free::is_blank;
use crate::elaborate::reconstruct::{Reconstruction, Variable};
use crate::facts::{NameKind, Text};
use crate::kernel::*;
use crate::print::{Naming, Printer, stem};

pub(super) struct Writer<'a, 's> {
    pub globals: Scope<'a, 's>,
    /// The variables that can be named here, outermost first.
    pub metas: Vec<(&'s str, MetaId)>,
    pub values: Vec<(&'s str, CompType<'a>)>,
    /// What the goal calls the other variables of Δ.
    unwritten: Vec<(String, MetaId)>,
}

impl<'a, 's> Writer<'a, 's> {
    pub fn new(place: &Reconstruction<'a, 's>) -> Self {
        let (mut metas, mut values, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for local in place.locals.iter().rev().filter(|local| !is_blank(local.name) && seen.insert(local.name.text)) {
            match local.variable {
                Variable::Meta(id) => metas.push((local.name.text, place.as_variable(id).unwrap_or(id))),
                Variable::Program(level) => values.push((local.name.text, place.values[level].1)),
                Variable::Lf(_) => {}
            }
        }
        metas.reverse();
        values.reverse();
        let naming = place.naming();
        let is_plain = |name: &&str| name.chars().all(|it| it.is_alphanumeric() || "#$_'".contains(it));
        let unwritten = place.metas.iter().filter_map(|&id| Some((naming.get(id).filter(is_plain)?.to_owned(), id)));
        Writer { globals: place.globals, metas, values, unwritten: unwritten.collect() }
    }

    pub fn fresh_names(&self) -> Fresh<'a, 's> {
        let written = self.metas.iter().map(|&(name, _)| name).chain(self.values.iter().map(|&(name, _)| name));
        let taken = written.map(str::to_owned).chain(self.unwritten.iter().map(|(name, _)| name.clone()));
        Fresh { globals: self.globals, taken: taken.collect() }
    }

    /// The names that the goal shows. A variable that matching has made another name for a newer one hands it on.
    pub fn naming(&self, store: &Store<'a>) -> Naming {
        let mut naming = Naming::default();
        let unwritten = self.unwritten.iter().map(|(name, id)| (name.as_str(), *id));
        let mut named: Vec<_> = self.metas.iter().rev().copied().chain(unwritten).collect();
        named.sort_by_key(|&(_, id)| store.slot(id).value.is_some());
        for (name, id) in named {
            if let Some(variable) = crate::elaborate::reconstruct::steps::as_variable(store, id) {
                naming.claim(variable, name);
            }
            naming.reserve(name);
        }
        self.values.iter().for_each(|(name, _)| naming.reserve(name));
        naming
    }

    /// What `write` prints, with `_` for each variable that cannot be named here.
    pub fn expression(&self, store: &Store<'a>, write: impl FnOnce(&mut Printer<'a, '_>)) -> String {
        let naming = self.naming(store);
        let Text { plain, mentions } = Printer::new(store, &self.globals, &naming).text(write);
        let (mut written, mut done) = (String::new(), 0);
        for mention in mentions {
            let bytes = mention.bytes.start as usize..mention.bytes.end as usize;
            let is_variable = mention.declaration.is_none() && mention.kind != NameKind::LfVariable;
            let is_written = || self.metas.iter().any(|(name, _)| *name == &plain[bytes.clone()]);
            if is_variable && bytes.start >= done && !is_written() {
                written += &plain[done..bytes.start];
                written += if mention.kind == NameKind::SubstitutionVariable { "$_" } else { "_" };
                done = bytes.end + substitution_length(&plain[bytes.end..]);
            }
        }
        written + &plain[done..]
    }
}

/// The bytes of the `[…]` that a text starts with.
fn substitution_length(text: &str) -> usize {
    if !text.starts_with('[') {
        return 0;
    }
    let mut depth = 0;
    let closes = |character| {
        depth += i32::from(character == '[') - i32::from(character == ']');
        depth == 0
    };
    text.find(closes).map_or(text.len(), |at| at + 1)
}

pub(super) struct Fresh<'a, 's> {
    globals: Scope<'a, 's>,
    taken: FxHashSet<String>,
}

impl Fresh<'_, '_> {
    pub fn meta(&mut self, given: &str, ty: MetaType<'_>) -> String {
        self.like(&stem(given, ty, &self.globals.symbols))
    }

    /// After the family of its type.
    pub fn value(&mut self, ty: CompType<'_>) -> String {
        let symbols = &self.globals.symbols;
        let model = match *ty {
            CompKind::Box(ty) => stem("", ty, symbols),
            CompKind::Data(family, _) => symbols[family.0 as usize].name.to_owned(),
            CompKind::Arrow(..) | CompKind::Pi(..) => "f".to_owned(),
            CompKind::Product(_) | CompKind::Sort => "p".to_owned(),
        };
        let initial = model.chars().find(char::is_ascii_alphabetic).unwrap_or('x');
        self.like(&initial.to_ascii_lowercase().to_string())
    }

    fn like(&mut self, wanted: &str) -> String {
        let bare = wanted.trim_end_matches(|last: char| last.is_ascii_digit() || last == '\'');
        let (mut name, mut number) = (wanted.to_owned(), 0);
        while self.taken.contains(&name) || self.globals.get(&name).is_some() {
            number += 1;
            name = format!("{bare}{number}");
        }
        self.taken.insert(name.clone());
        name
    }
}
