//! What the tests of the kernel read from a checker.

use super::Checker;
use crate::diagnostic::Problem;
use crate::kernel::Signature;
use crate::print::Symbol;

impl<'s> Checker<'s> {
    pub fn signature(&self) -> &Signature<'s> {
        &self.signature
    }

    /// One for each declaration so far, by id.
    pub fn symbols(&self) -> &[Symbol<'s>] {
        &self.scopes.globals.symbols
    }

    /// Checks the bodies that wait, and takes what has been found.
    pub fn take_problems(&mut self) -> Vec<Problem> {
        self.check_bodies();
        let start = super::Log::default().mark();
        let problems = self.log.since(start).to_vec();
        self.log.drop_since(start);
        problems
    }
}
