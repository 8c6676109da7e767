//! Whether a declaration is verified, given what it rests on.

use rustc_hash::FxHashSet;

use super::signature::{Declaration, Signature};
use super::term::Global;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Verified,
    /// Not defined, or with a fault of its own.
    Faulty,
    RestsOn(Global),
}

/// What an entry rests on.
#[derive(Default)]
pub struct Uses {
    /// The declarations that it mentions, in order.
    pub declarations: Vec<Global>,
    /// A schema for which it passes a context that may have other entries. That is a fault.
    pub widened: Option<Global>,
    pub subsumes: bool,
}

impl Signature<'_> {
    /// The standing of an LF declaration. LF typing looks at nothing but the declarations that it mentions.
    pub(super) fn standing_on_mentions(&self, uses: &Uses) -> Standing {
        if uses.widened.is_some() {
            return Standing::Faulty;
        }
        let unverified = uses.declarations.iter().find(|&&used| self.standing(used) != Standing::Verified);
        unverified.map_or(Standing::Verified, |&used| Standing::RestsOn(used))
    }

    /// The standing of anything else. Coverage, strengthening and sizes reason about all terms of a family, so it also
    /// rests on each constant of each family that can occur in those terms. Every type that these rules meet comes from
    /// a type that this declaration, or one that it uses, mentions.
    pub fn standing_on(&self, uses: &Uses) -> Standing {
        match self.standing_on_mentions(uses) {
            Standing::Verified => self.doubt_below(&uses.declarations).map_or(Standing::Verified, Standing::RestsOn),
            standing => standing,
        }
    }

    fn doubt_below(&self, families: &[Global]) -> Option<Global> {
        if self.doubts.is_empty() {
            return None;
        }
        let (mut seen, mut pending) = (FxHashSet::default(), families.to_vec());
        while let Some(id) = pending.pop() {
            if let Some(&doubt) = self.doubts.get(&id) {
                return Some(doubt);
            }
            if let Some(family) = self.family(id).filter(|_| seen.insert(id)) {
                pending.extend(&family.parts);
            }
        }
        None
    }

    /// Notes that a family was written with a member that is not verified, or that was refused and so is missing.
    pub fn doubt(&mut self, family: Global, member: Global) {
        self.doubts.entry(family).or_insert(member);
    }

    pub(super) fn set_standing(&mut self, id: Global, standing: Standing) {
        self.entry_mut(id).1 = standing;
        match *self.get(id) {
            _ if standing == Standing::Verified => {}
            Declaration::Family(_) => self.doubt(id, id),
            Declaration::Constant(ty) if let Some(family) = ty.target() => self.doubt(family, id),
            _ => {}
        }
    }

    /// Withdraws the standing of a declaration that nothing verified uses.
    pub fn distrust(&mut self, id: Global) {
        self.set_standing(id, Standing::Faulty);
    }
}
