//! What a book's notation needs of the checker.

use super::Checker;
use crate::facts::shape::Shapes;
use crate::facts::{DeclarationId, Facts};
use crate::kernel::{Global, Store, Terms};
use crate::print::{Shaper, Symbol, convention};
use crate::syntax::fixity::Fixity;

impl Checker<'_> {
    pub fn facts_so_far(&self) -> &Facts {
        &self.ledger.facts
    }

    pub fn fixity(&self, id: DeclarationId) -> Option<Fixity> {
        self.scopes.globals.symbol(Global(id.0)).fixity
    }

    /// Notes the shapes of the declarations from `first` on.
    pub(super) fn note_shapes(&mut self, first: Global) {
        for id in self.scopes.ids_from(first).filter(|id| self.scopes.globals.is_usable(*id)) {
            let store = Store::new(Terms::new(self.schedule.scratch()), &self.signature);
            let Some(shape) = Shaper::new(&store, &self.scopes.globals.symbols).declaration(id) else { continue };
            if !self.ledger.get(id).forgotten {
                self.ledger.facts.shapes.note_variables(&shape);
            }
            self.ledger.facts.shapes.statements.insert(DeclarationId(id.0), shape);
        }
    }
}

/// A pragma may come long after its declaration, so these are noted last.
pub(super) fn note_conventions(shapes: &mut Shapes, symbols: &[Symbol<'_>]) {
    shapes.conventions = shapes.statements.keys().map(|id| (*id, convention(&symbols[id.0 as usize]))).collect();
}
