//! The declarations that the kernel has admitted.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::term::*;

const PAGE: usize = 64;

/// Anyone may read it; only [`super::admit`] writes to it.
#[derive(Clone, Default)]
pub struct Signature<'s> {
    pub(super) identity: Identity,
    /// A clone shares the pages that it does not write to.
    pages: Vec<Arc<[(Declaration<'s>, Standing); PAGE]>>,
    /// The LF families that may still get constants.
    pub(super) open_families: FxHashSet<Global>,
    /// The computation families that await their members.
    pub(super) open_data: Vec<Global>,
    /// For each function that awaits its body, the standing of its type.
    pub(super) statement_standings: FxHashMap<Global, Standing>,
}

/// Tells a signature from its clones, which may go on differently.
#[derive(Default)]
pub(super) struct Identity(pub Arc<()>);

impl Clone for Identity {
    fn clone(&self) -> Self {
        Identity::default()
    }
}

#[derive(Clone)]
pub enum Declaration<'s> {
    /// An id that was handed out and never declared.
    Absent,
    Family(Family<'s>),
    Constant(Type<'s>),
    Schema(&'s [Element<'s>]),
    /// `members` is `None` until they are defined.
    Data {
        sort: DataSort,
        kind: CompType<'s>,
        members: Option<Vec<Global>>,
    },
    Constructor(CompType<'s>),
    /// Its type is `Π Δ. observed -> result`.
    Observation(CompType<'s>),
    Function {
        ty: CompType<'s>,
        body: Option<&'s Expr<'s>>,
    },
}

#[derive(Clone)]
pub struct Family<'s> {
    pub kind: Type<'s>,
    pub constants: Vec<Global>,
    /// The families whose terms stand directly in this one's terms or indices.
    pub(super) parts: Vec<Global>,
}

/// `some [Φ] ty`, with `Φ ⊢ ty`.
#[derive(Clone, Copy, Debug)]
pub struct Element<'s> {
    pub some: &'s [(&'s str, Type<'s>)],
    pub ty: Type<'s>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataSort {
    Inductive,
    Stratified,
    Coinductive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Verified,
    /// Not defined, or with a fault of its own.
    Faulty,
    RestsOn(Global),
}

impl<'s> Signature<'s> {
    pub fn get(&self, id: Global) -> &Declaration<'s> {
        self.entry(id).map_or(&Declaration::Absent, |(declaration, _)| declaration)
    }

    pub fn standing(&self, id: Global) -> Standing {
        self.entry(id).map_or(Standing::Faulty, |&(_, standing)| standing)
    }

    pub fn family(&self, id: Global) -> Option<&Family<'s>> {
        match self.get(id) {
            Declaration::Family(family) => Some(family),
            _ => None,
        }
    }

    /// The type of an LF constant, or the kind of an LF family.
    pub fn classifier(&self, id: Global) -> Option<Type<'s>> {
        match self.get(id) {
            Declaration::Family(family) => Some(family.kind),
            Declaration::Constant(ty) => Some(ty),
            _ => None,
        }
    }

    pub fn schema(&self, id: Global) -> Option<&'s [Element<'s>]> {
        match self.get(id) {
            Declaration::Schema(elements) => Some(elements),
            _ => None,
        }
    }

    /// The type of whatever a program can name.
    pub fn value_type(&self, id: Global) -> Option<CompType<'s>> {
        match self.get(id) {
            Declaration::Constructor(ty) | Declaration::Observation(ty) | Declaration::Function { ty, .. } => Some(ty),
            _ => None,
        }
    }

    pub fn data_kind(&self, id: Global) -> Option<CompType<'s>> {
        match self.get(id) {
            Declaration::Data { kind, .. } => Some(kind),
            _ => None,
        }
    }

    /// The constructors of a finished inductive or stratified family.
    pub fn constructors(&self, id: Global) -> Option<&[Global]> {
        match self.get(id) {
            Declaration::Data { sort, members, .. } if *sort != DataSort::Coinductive => members.as_deref(),
            _ => None,
        }
    }

    /// The observations of a finished coinductive family.
    pub fn observations(&self, id: Global) -> Option<&[Global]> {
        match self.get(id) {
            Declaration::Data { sort: DataSort::Coinductive, members, .. } => members.as_deref(),
            _ => None,
        }
    }

    pub fn is_open(&self, family: Global) -> bool {
        self.open_families.contains(&family)
    }

    fn entry(&self, id: Global) -> Option<&(Declaration<'s>, Standing)> {
        Some(&self.pages.get(id.0 as usize / PAGE)?[id.0 as usize % PAGE])
    }

    pub(super) fn entry_mut(&mut self, id: Global) -> &mut (Declaration<'s>, Standing) {
        while self.entry(id).is_none() {
            self.pages.push(Arc::new([const { (Declaration::Absent, Standing::Faulty) }; PAGE]));
        }
        &mut Arc::make_mut(&mut self.pages[id.0 as usize / PAGE])[id.0 as usize % PAGE]
    }
}
