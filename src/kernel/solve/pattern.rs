//! Patterns: substitutions of distinct variables and projections, which can be inverted.

use smallvec::SmallVec;

use super::Store;
use crate::kernel::term::*;

/// A variable and one of its fields; field 0 is the whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub index: u32,
    pub field: u32,
}

impl Place {
    fn overlaps(self, other: Place) -> bool {
        self.index == other.index && (self.field == other.field || self.field == 0 || other.field == 0)
    }
}

/// The inverse of a pattern.
pub struct Inverse {
    /// Where each entry comes from in the range, and where it stands in the domain.
    places: SmallVec<[(Place, Place); 4]>,
    /// The shift that ends the pattern, if it keeps the rest of the context.
    pub(super) shift: Option<u32>,
    length: u32,
}

impl Inverse {
    pub fn of<'a>(store: &Store<'a>, mut subst: Subst<'a>) -> Option<Inverse> {
        let mut inverse = Inverse { places: SmallVec::new(), shift: None, length: 0 };
        while let Subst::Extend(extension) = store.view_subst(subst) {
            if let TermKind::Tuple(fields) = store.view(extension.last).kind {
                for (field, term) in (1..).zip(fields) {
                    inverse.add(store, term, field)?;
                }
            } else {
                inverse.add(store, extension.last, 0)?;
            }
            inverse.length += 1;
            subst = extension.rest;
        }
        match store.view_subst(subst) {
            Subst::Empty => Some(inverse),
            Subst::Shift(shift) if !inverse.reaches(shift) => Some(Inverse { shift: Some(shift), ..inverse }),
            _ => None,
        }
    }

    fn add<'a>(&mut self, store: &Store<'a>, term: Term<'a>, target_field: u32) -> Option<()> {
        let Head { base: Base::Variable(index), field } = store.as_head(term)? else { return None };
        store.terms.spend(self.places.len() as u32 / 8);
        let place = Place { index, field };
        if self.has_part_of(place) {
            return None;
        }
        self.places.push((place, Place { index: self.length, field: target_field }));
        Some(())
    }

    pub(super) fn is_identity(&self) -> bool {
        self.shift == Some(0)
    }

    /// Whether an entry is this variable of the range, or one further out.
    pub(super) fn reaches(&self, index: u32) -> bool {
        self.places.iter().any(|(source, _)| source.index >= index)
    }

    pub(super) fn has_part_of(&self, place: Place) -> bool {
        self.places.iter().any(|(source, _)| source.overlaps(place))
    }

    /// What a variable of the range comes from, under `depth` binders.
    pub(super) fn find(&self, place: Place, depth: u32) -> Option<Place> {
        let Some(index) = place.index.checked_sub(depth) else { return Some(place) };
        let found = match self.shift {
            Some(shift) if index >= shift => Place { index: index - shift + self.length, ..place },
            _ => self.places.iter().find_map(|&(source, target)| match source {
                _ if source.index != index => None,
                _ if source.field == place.field => Some(target),
                _ if source.field == 0 && target.field == 0 => Some(Place { field: place.field, ..target }),
                _ => None,
            })?,
        };
        Some(Place { index: found.index + depth, ..found })
    }
}
