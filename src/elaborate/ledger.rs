//! The facts so far. Whether a declaration is verified is the kernel's to say; the ledger only knows why not.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::facts::{Declaration, DeclarationId, Facts, NameKind, Reason, Status};
use crate::kernel::{Global, Signature, Standing, Uses};
use crate::source::Span;

/// Why a declaration is not verified, and where.
pub(super) type Fault = (Reason, Span);

#[derive(Clone, Default)]
pub(super) struct Ledger {
    /// A declaration counts as rejected here until it is sealed.
    pub facts: Facts,
    faults: FxHashMap<Global, Fault>,
    /// The kernel's word on the body of each `typedef`. Its signature has only their expansions.
    typedefs: FxHashMap<Global, Standing>,
    /// The LF families that may not grow, each with a forgotten theorem that relies on that.
    pub relied_on: FxHashMap<Global, Global>,
    /// Those for which strict checking has given an error.
    pub refused: FxHashSet<Global>,
    /// Some body that stays has a hole.
    pub has_hole: bool,
}

impl Ledger {
    pub fn get(&self, id: Global) -> &Declaration {
        &self.facts.declarations[id.0 as usize]
    }

    pub fn get_mut(&mut self, id: Global) -> &mut Declaration {
        &mut self.facts.declarations[id.0 as usize]
    }

    pub fn add_uses(&mut self, id: Global, uses: &Uses) {
        let known = &mut self.get_mut(id).uses;
        known.extend(uses.declarations.iter().filter(|&&used| used != id).map(|used| DeclarationId(used.0)));
        known.sort();
        known.dedup();
    }

    pub fn admit_typedef(&mut self, id: Global, standing: Standing) {
        self.typedefs.insert(id, standing);
    }

    /// Gives the reason for a declaration that the kernel finds faulty.
    pub fn blame(&mut self, id: Global, fault: Fault) {
        self.faults.insert(id, fault);
    }

    pub fn fault(&self, id: Global) -> Option<Fault> {
        self.faults.get(&id).copied()
    }

    pub fn status(&self, signature: &Signature<'_>, id: Global) -> Status {
        let (declared, fault) = (self.get(id), self.fault(id));
        let standing = match declared.kind {
            NameKind::Module | NameKind::Typedef if fault.is_some() => Standing::Faulty,
            NameKind::Module => Standing::Verified,
            NameKind::Typedef => self.typedefs.get(&id).copied().unwrap_or(Standing::Faulty),
            _ => signature.standing(id),
        };
        let (reason, place) = fault.unwrap_or((Reason::Rejected, declared.name_span));
        match standing {
            Standing::Verified => Status::Verified,
            Standing::RestsOn(used) => Status::RestsOn(DeclarationId(used.0)),
            Standing::Faulty => Status::Unverified(reason, place),
        }
    }

    /// Writes the status into the facts, before the signature that holds the declaration is dropped.
    pub fn seal(&mut self, signature: &Signature<'_>, id: Global) {
        self.get_mut(id).status = self.status(signature, id);
    }

    pub fn into_facts(mut self, signature: &Signature<'_>) -> Facts {
        for id in (0..self.facts.declarations.len() as u32).map(Global) {
            if !self.get(id).forgotten {
                self.seal(signature, id);
            }
        }
        let mut facts = self.facts;
        // An occurrence that waited for the type of its head was noted twice, and an operator's path once per use.
        facts.occurrences.sort_by_key(|occurrence| (occurrence.span.start, std::cmp::Reverse(occurrence.span.end)));
        facts.occurrences.dedup_by_key(|occurrence| occurrence.span);
        facts.states.sort_by_key(|state| state.span);
        facts
    }
}
