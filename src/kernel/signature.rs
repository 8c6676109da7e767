//! The declarations that the kernel has admitted.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::standing::Standing;
use super::term::*;
use super::totality::Advice;

const PAGE: usize = 64;

/// Anyone may read it; only [`super::admit`] adds to it.
#[derive(Clone)]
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
    /// For a family that may not be as it was written: itself or a member, which is not verified.
    pub(super) doubts: FxHashMap<Global, Global>,
    /// The functions that pass a context for a schema that is not its own.
    pub(super) subsuming: FxHashSet<Global>,
    pub(super) advice: &'static dyn Advice,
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
    pub parts: Vec<Global>,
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

impl<'s> Signature<'s> {
    pub fn new(advice: &'static dyn Advice) -> Self {
        let (identity, pages, open_families, open_data, statement_standings, doubts, subsuming) = Default::default();
        Signature { identity, pages, open_families, open_data, statement_standings, doubts, subsuming, advice }
    }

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

    pub fn subsumes(&self, function: Global) -> bool {
        self.subsuming.contains(&function)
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
