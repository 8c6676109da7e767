//! Texts that are checked and then forgotten.

use super::Checker;
use super::log::Mark;
use super::scopes::Interrupted;
use crate::kernel::Signature;
use crate::syntax::tree::FilePragmas;

pub(super) struct SetAside<'s> {
    signature: Signature<'s>,
    scopes: Interrupted<'s>,
    log: Mark,
}

/// What becomes of the theorems of a text that is forgotten.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Claims {
    /// A reader is told that they are verified.
    Stand,
    Dropped,
}

impl Checker<'_> {
    /// Starts a text whose declarations `end_scratch` takes out of scope again. It stands inside a file, and in no
    /// other such text.
    pub fn begin_scratch(&mut self, pragmas: FilePragmas) {
        assert!(self.set_aside.is_none(), "scratch texts do not nest");
        self.check_bodies();
        let (signature, scopes) = (self.signature.clone(), self.scopes.interrupt(pragmas));
        self.set_aside = Some(SetAside { signature, scopes, log: self.log.mark() });
    }

    pub fn end_scratch(&mut self, claims: Claims) {
        self.refuse_dangling_negation();
        self.check_bodies();
        let Some(SetAside { signature, scopes, log }) = self.set_aside.take() else { return };
        for id in self.scopes.ids_from(scopes.checkpoint.first_id) {
            self.ledger.seal(&self.signature, id);
        }
        if claims == Claims::Stand {
            self.rely_on_families(&signature, scopes.checkpoint.first_id);
        }
        self.log.set_aside_since(log);
        self.scopes.resume(scopes);
        self.signature = signature;
    }
}
