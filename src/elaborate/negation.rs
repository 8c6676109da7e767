//! `--not`: the entry after it has to fail.

use super::{Checker, Policy};
use crate::diagnostic::{Code, Problem, Severity};
use crate::facts::Reason;
use crate::source::Span;
use crate::syntax::tree::Entry;

impl<'s> Checker<'s> {
    /// What the entry managed to declare stays, unverified; a name that it did not is not bound.
    pub(super) fn expect_failure(&mut self, pragma: Span, entry: &Entry<'s>, following: &[Entry<'s>]) {
        let (checkpoint, known) = (self.scopes.globals.checkpoint(), self.log.mark());
        self.entry(entry, following, Policy::default());
        self.check_bodies();
        let ids = self.scopes.ids_from(checkpoint.first_id);
        let (usable, failed): (Vec<_>, Vec<_>) = ids.clone().partition(|&id| self.scopes.globals.is_usable(id));
        let counts = |problem: &&Problem| problem.severity == Severity::Error || problem.code == Code::WrongMeasure;
        let is_verdict = |problem: &Problem| !matches!(problem.code, Code::Limit | Code::Internal | Code::Unsupported);
        let mut failures = self.log.since(known).iter().filter(counts).peekable();
        if failures.peek().is_none() {
            if failed.is_empty() {
                let problem =
                    Problem::error(Code::Typing, entry.span, "this is accepted, but `--not` says that it fails");
                self.log.push(problem.related(pragma, "expects a failure"));
            }
            return;
        }
        if self.log.has_unresolved_since(known) || !failures.all(is_verdict) {
            return;
        }
        self.log.drop_since(known);
        if !failed.is_empty() {
            self.scopes.forget_since(checkpoint);
            // The members of a module stay inside it.
            for id in usable {
                if self.scopes.globals.symbol(id).module.is_none() {
                    self.scopes.publish(id);
                }
            }
        }
        for id in failed {
            self.scopes.globals.withdraw(id);
        }
        for id in ids {
            self.signature.distrust(id);
            self.ledger.blame(id, (Reason::ExpectedFailure, pragma));
        }
    }

    pub(super) fn refuse_dangling_negation(&mut self) {
        let problem = |span| Problem::error(Code::Syntax, span, "no entry follows this `--not`");
        self.log.extend(self.scopes.file.negation.take().map(problem));
    }
}
