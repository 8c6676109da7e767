//! From the surface tree to core terms, which the kernel checks again.

mod declare;
mod failure;
mod fingerprint;
mod globals;
#[cfg(test)]
mod inspect;
mod ledger;
mod log;
mod negation;
mod notation;
mod reconstruct;
mod reliance;
mod schedule;
mod scopes;
mod scratch;
mod trial;

use bumpalo::Bump;
use typed_arena::Arena;

use self::ledger::Ledger;
use self::log::Log;
use self::schedule::Schedule;
use self::scopes::Scopes;
pub(crate) use self::scratch::Claims;
use crate::diagnostic::{Code, Problem};
use crate::facts::{Declaration, DeclarationId, Detail, Facts, NameKind, Reason, Status};
use crate::kernel::Signature;
use crate::source::Span;
use crate::syntax::tree::{Entry, EntryKind, FilePragmas, Name, Pragma};
use crate::workers::Workers;

/// How to judge one entry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Policy {
    /// An unverified declaration is an error.
    pub strict: bool,
    pub allow_coverage: bool,
    pub allow_termination: bool,
    /// Record the value of each `let` in the facts.
    pub show_values: bool,
    /// Record the shapes of statements and derivations.
    pub typesets: bool,
    /// Record the fingerprint of each statement in the facts.
    pub note_fingerprints: bool,
}

/// Checks entries in order against one growing signature. It recurses on terms: run it on a large stack.
pub(crate) struct Checker<'s> {
    signature: Signature<'s>,
    scopes: Scopes<'s>,
    ledger: Ledger,
    log: Log,
    schedule: Schedule<'s>,
    /// The groups of functions whose bodies wait.
    jobs: Vec<declare::Job<'s>>,
    /// What the open scratch text has set aside.
    set_aside: Option<scratch::SetAside<'s>>,
    detail: Detail,
}

/// All that a checker knows between two entries. The default is the state before any.
#[derive(Clone, Default)]
pub(crate) struct Snapshot<'s> {
    signature: Signature<'s>,
    scopes: Scopes<'s>,
    ledger: Ledger,
    log: Log,
}

impl<'s> Checker<'s> {
    /// What it adds to the signature is kept in `arenas`.
    pub fn new(from: Snapshot<'s>, detail: Detail, arenas: &'s Arena<Bump>, workers: Workers) -> Self {
        let Snapshot { signature, scopes, ledger, log } = from;
        let schedule = Schedule::new(arenas, workers);
        Checker { signature, scopes, ledger, log, schedule, jobs: Vec::new(), set_aside: None, detail }
    }

    pub fn pause(mut self) -> Snapshot<'s> {
        self.check_bodies();
        let Checker { signature, scopes, ledger, log, .. } = self;
        Snapshot { signature, scopes, ledger, log }
    }

    /// A problem's span lies in its entry.
    pub fn finish(self) -> (Vec<Problem>, Facts) {
        let Snapshot { signature, scopes, mut ledger, mut log } = self.pause();
        notation::note_conventions(&mut ledger.facts.shapes, &scopes.globals.symbols);
        let facts = ledger.into_facts(&signature);
        // Failures that follow from another are silent. That other one must stand.
        let is_rejected =
            |own: &&Declaration| !own.forgotten && matches!(own.status, Status::Unverified(Reason::Rejected, _));
        if let Some(rejected) = facts.declarations.iter().find(is_rejected).filter(|_| !log.has_error()) {
            let message = format!("`{}` could not be checked", rejected.name);
            log.push(Problem::error(Code::Internal, rejected.name_span, message));
        }
        (log.into_problems(), facts)
    }

    /// Starts a file or a chapter.
    pub fn begin_file(&mut self, pragmas: FilePragmas) {
        self.scopes.begin_file(pragmas);
    }

    /// Ends a file or a chapter.
    pub fn end_file(&mut self) {
        self.refuse_dangling_negation();
        self.signature.freeze();
    }

    /// Starts a module, whose entries follow.
    pub fn begin_module(&mut self, name: Name<'s>) {
        self.signature.freeze();
        self.scopes.begin_module(name.text);
    }

    pub fn end_module(&mut self, name: Name<'s>, span: Span) {
        self.refuse_dangling_negation();
        self.signature.freeze();
        self.check_bodies();
        let Some(members) = self.scopes.end_module() else { return };
        let id = self.add(name, NameKind::Module, span, name.span);
        self.scopes.globals.define_module(id, members);
        self.scopes.globals.set_usable(id);
        self.scopes.publish(id);
    }

    /// The declaration that a name, perhaps qualified, means at this point.
    pub fn lookup(&self, name: &str) -> Option<DeclarationId> {
        self.scopes.lookup(name).map(|id| DeclarationId(id.0))
    }

    /// Checks the next entry of the file. `following` are the entries after it, which a fixity pragma looks at.
    pub fn check(&mut self, entry: &Entry<'s>, following: &[Entry<'s>], policy: Policy) {
        if matches!(entry.kind, EntryKind::Documentation(_)) {
            return;
        }
        let first = self.scopes.globals.next_id();
        match self.scopes.file.negation.take() {
            Some(pragma) => self.expect_failure(pragma, entry, following),
            None => {
                self.entry(entry, following, policy);
                if matches!(entry.kind, EntryKind::Twelf(_) | EntryKind::Broken(_)) {
                    self.doubt_open_families(first);
                }
            }
        }
        if policy.note_fingerprints {
            for id in self.scopes.ids_from(first) {
                self.ledger.get_mut(id).fingerprint = fingerprint::fingerprint(&self.signature, id);
            }
        }
        if !matches!(entry.kind, EntryKind::Module { .. } | EntryKind::Functions(_)) {
            for id in self.scopes.ids_from(first) {
                self.require_verified(id, policy);
            }
        }
    }

    fn entry(&mut self, entry: &Entry<'s>, following: &[Entry<'s>], policy: Policy) {
        let (span, first) = (entry.span, self.scopes.globals.next_id());
        if !matches!(entry.kind, EntryKind::Twelf(_) | EntryKind::Pragma(_) | EntryKind::Broken(_)) {
            self.signature.freeze();
        }
        if matches!(
            entry.kind,
            EntryKind::Let { .. }
                | EntryKind::Pragma(Pragma::Open(_) | Pragma::Abbreviate { .. } | Pragma::Name { .. } | Pragma::Not)
        ) {
            self.check_bodies();
        }
        match entry.kind {
            EntryKind::Twelf(declaration) => self.twelf(declaration, span),
            EntryKind::Families(families) => self.families(families, span),
            EntryKind::Schema { name, elements } => self.schema(name, elements, span),
            EntryKind::Data(group) => self.data(group, span),
            EntryKind::Typedef { name, kind, body } => self.typedef(name, kind, body, span),
            EntryKind::Functions(group) => self.functions(group, span, policy),
            EntryKind::Let { name, ty, value } => self.value(name, ty, value, span, policy),
            EntryKind::Module { name, entries } => {
                self.begin_module(name);
                for (position, inner) in entries.iter().enumerate() {
                    self.check(inner, &entries[position + 1..], policy);
                }
                self.end_module(name, span);
            }
            EntryKind::Pragma(Pragma::Not) => self.scopes.file.negation = Some(span),
            EntryKind::Pragma(pragma) => {
                let result = self.pragma(pragma, span, following);
                self.log.report(result);
            }
            EntryKind::Documentation(_) => {}
            EntryKind::Broken(names) => {
                self.log.has_broken_entry |= self.set_aside.is_none();
                for &name in names {
                    let id = self.add(name, NameKind::Function, span, span);
                    self.scopes.publish(id);
                }
            }
        }
        for id in self.scopes.ids_from(first) {
            self.scopes.globals.conclude(id);
        }
        if policy.typesets {
            self.note_shapes(first);
        }
        if !matches!(entry.kind, EntryKind::Pragma(_)) {
            self.check_early_fixities();
        }
    }
}
