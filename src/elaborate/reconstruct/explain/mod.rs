//! The words for what reconstruction refuses. Nothing here runs on a text that is accepted.

mod advice;
mod mismatch;
mod role;

use super::Reconstruction;
use crate::diagnostic::Problem;
use crate::elaborate::failure::ill_typed;
use crate::print::Printer;
use crate::source::Span;

/// The help for an unknown that nothing has solved.
pub(super) const UNDETERMINED: &str =
    "nothing determines it: write out each `_` here, or state the type, as in `let x : T = … in`";

impl<'a> Reconstruction<'a, '_> {
    /// An error that shows the type that was wanted at a place.
    pub(super) fn unfit(&self, span: Span, message: &str, write: impl FnOnce(&mut Printer<'a, '_>)) -> Problem {
        ill_typed(span, message).note(format!("expected: {}", self.show(write)))
    }

    pub(super) fn show(&self, write: impl FnOnce(&mut Printer<'a, '_>)) -> String {
        Printer::new(&self.store, &self.globals, &self.naming()).text(write).plain
    }
}
