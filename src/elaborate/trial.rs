//! Texts that are checked only to see whether a mend works.

use bumpalo::Bump;

use super::{Checker, Policy};
use crate::diagnostic::Problem;
use crate::facts::{Declaration, DeclarationId, Reason, Status};
use crate::kernel::Global;
use crate::syntax::parse;

pub(crate) struct Tried {
    pub problems: Vec<Problem>,
    /// If not, the text was not checked.
    pub is_parsed: bool,
    /// No declaration is rejected, not even in silence, for the sake of an earlier error.
    pub is_complete: bool,
    /// About how much of the kernel's budget it took.
    pub work: u64,
}

impl Checker<'_> {
    /// Checks some entries as if they came next, and forgets them. `base` is the offset of the text. What it leaves in
    /// the facts makes them useless for a reader.
    pub fn try_text(&mut self, text: &str, base: u32, policy: Policy) -> Tried {
        let (_, problems) = parse(&Bump::new(), text, base);
        if !problems.is_empty() {
            return Tried { problems, is_parsed: false, is_complete: false, work: 0 };
        }
        self.check_bodies();
        let arena = self.schedule.desk.lasting;
        let entries = parse(arena, arena.alloc_str(text), base).0.entries;
        let (signature, log, file) = (self.signature.clone(), std::mem::take(&mut self.log), self.scopes.file.clone());
        let scopes = self.scopes.interrupt(file.pragmas);
        self.scopes.file = file;
        for (index, entry) in entries.iter().enumerate() {
            self.check(entry, &entries[index + 1..], Policy { strict: false, ..policy });
        }
        self.check_bodies();
        let is_rejected =
            |id| matches!(self.ledger.status(&self.signature, id), Status::Unverified(Reason::Rejected, _));
        let is_complete = !self.scopes.ids_from(scopes.checkpoint.first_id).any(is_rejected);
        self.scopes.resume(scopes);
        self.signature = signature;
        let own = std::mem::replace(&mut self.log, log);
        // What the kernel or the evaluator built last is still in the scratch arena.
        let built = self.schedule.scratch().allocated_bytes() - self.schedule.scratch().chunk_capacity();
        Tried { work: own.work + built as u64, problems: own.into_problems(), is_parsed: true, is_complete }
    }

    /// Leaves the waiting functions without bodies. A text on trial needs only their statements.
    pub fn skip_bodies(&mut self) {
        self.jobs.clear();
    }

    /// Whether a `--not` awaits the next entry.
    pub fn expects_failure(&self) -> bool {
        self.scopes.file.negation.is_some()
    }

    /// The declarations that their bare names mean here, and that can be used.
    pub fn usable_names(&self) -> impl Iterator<Item = (DeclarationId, &Declaration)> {
        let globals = &self.scopes.globals;
        let all = self.scopes.ids_from(Global(0));
        let usable = all.filter(|&id| globals.get(globals.symbol(id).name) == Some(id) && globals.is_usable(id));
        usable.map(|id| (DeclarationId(id.0), self.ledger.get(id)))
    }
}
