//! Strict checking: an unverified declaration is an error that shows the chain to its cause.

use crate::diagnostic::{Code, Problem};
use crate::elaborate::{Checker, Policy};
use crate::facts::{Reason, Status};
use crate::kernel::Global;

/// A longer chain is shown by its two ends.
const MAX_CHAIN: usize = 12;

impl Checker<'_> {
    pub(in crate::elaborate) fn require_verified(&mut self, id: Global, policy: Policy) {
        if !policy.strict {
            return;
        }
        let (mut chain, mut last) = (Vec::new(), id);
        let (reason, place) = loop {
            // One error answers for all that rests on its cause.
            if self.ledger.refused.contains(&last) {
                self.ledger.refused.insert(id);
                return;
            }
            chain.push(self.ledger.get(last));
            match self.ledger.status(&self.signature, last) {
                Status::Verified => return,
                Status::Unverified(reason, place) => break (reason, place),
                Status::RestsOn(used) => last = Global(used.0),
            }
        };
        let is_answered = match reason {
            Reason::Rejected => true,
            Reason::ExpectedFailure => chain.len() == 1,
            Reason::Coverage => policy.allow_coverage,
            Reason::Termination => policy.allow_termination,
            Reason::Hole
            | Reason::Trusted
            | Reason::NoTotalityDeclaration
            | Reason::NegatedCase
            | Reason::WiderContext => false,
        };
        if is_answered {
            return;
        }
        let (name, root, why) = (&chain[0].name, &chain[chain.len() - 1].name, reason.explanation());
        let problem = if chain.len() == 1 {
            let problem = Problem::error(Code::Trust, place, format!("`{name}` is not verified: {why}"));
            match reason {
                Reason::NoTotalityDeclaration => {
                    problem.help("after the `=`, write `/ total /`, or `/ total 1 /` to recurse on argument 1")
                }
                _ => problem,
            }
        } else {
            let mut names: Vec<&str> = chain.iter().map(|link| link.name.as_str()).collect();
            if names.len() > MAX_CHAIN {
                names.splice(MAX_CHAIN / 2..names.len() - MAX_CHAIN / 2, ["…"]);
            }
            Problem::error(Code::Trust, chain[0].name_span, format!("`{name}` is not verified: it rests on `{root}`"))
                .related(place, format!("`{root}` is not verified: {why}"))
                .note(format!("`{}`", names.join("` uses `")))
        };
        self.log.push(problem);
        self.ledger.refused.insert(id);
    }
}
