//! From the surface tree to core terms, which the kernel checks again.

mod declare;
mod failure;
mod globals;
#[cfg(test)]
mod inspect;
mod reconstruct;

use bumpalo::Bump;

use self::failure::{Elaborated, Failure};
use self::globals::{Checkpoint, Globals};
use crate::diagnostic::{Code, Problem, Severity};
use crate::facts::{Declaration, DeclarationId, Facts, NameKind, Reason, Status};
use crate::kernel::{Global, Signature};
use crate::source::Span;
use crate::syntax::fixity::Fixity;
use crate::syntax::tree::{Associativity, Entry, EntryKind, FilePragmas, Name, Pragma};

/// How to judge one entry.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Policy {
    /// An unverified declaration is an error.
    pub strict: bool,
    pub allow_coverage: bool,
    pub allow_termination: bool,
    /// Record the value of each `let` in the facts.
    pub show_values: bool,
}

/// Checks entries in order against one growing signature. It recurses on terms: run it on a large stack.
pub(crate) struct Checker<'s> {
    arena: &'s Bump,
    /// Holds the work on one declaration.
    scratch: Bump,
    /// Where other threads keep what they make. Without it all is done on this one.
    arenas: Option<&'s typed_arena::Arena<Bump>>,
    workers: crate::workers::Workers,
    jobs: Vec<declare::Job<'s>>,
    signature: Signature<'s>,
    globals: Globals<'s>,
    annotate: bool,
    facts: Facts,
    problems: Vec<Problem>,
    /// Those of the texts that were forgotten, and whether an entry that stays did not parse.
    scratch_problems: Vec<Problem>,
    has_broken_entry: bool,
    /// Some failure of the current entry is of a kind that `--not` does not expect.
    is_unresolved: bool,
    /// Where the current entry passes a context for a schema that does not describe it.
    widening: Option<Span>,
    /// The functions that pass a context for a schema that is not its own.
    subsuming: rustc_hash::FxHashSet<Global>,
    /// Some body so far has a hole.
    has_hole: bool,
    policy: Policy,
    file: FileState<'s>,
    associativity: Associativity,
    modules: Vec<OpenModule<'s>>,
    /// What each open scratch text has set aside.
    set_aside: Vec<SetAside<'s>>,
}

#[derive(Default)]
struct FileState<'s> {
    pragmas: FilePragmas,
    /// A `--not` that awaits its entry.
    negation: Option<Span>,
    /// Fixity pragmas that stand just before the declarations that they are for.
    early_fixities: Vec<(Name<'s>, Fixity)>,
}

struct SetAside<'s> {
    checkpoint: Checkpoint,
    signature: Signature<'s>,
    file: FileState<'s>,
    associativity: Associativity,
    problems: usize,
}

struct OpenModule<'s> {
    name: &'s str,
    checkpoint: Checkpoint,
    associativity: Associativity,
    members: Vec<Global>,
}

impl<'s> Checker<'s> {
    /// With `annotate`, the facts hold all that a page shows.
    pub fn new(arena: &'s Bump, annotate: bool) -> Self {
        Checker {
            arena,
            scratch: declare::new_scratch(),
            arenas: None,
            workers: Default::default(),
            jobs: Vec::new(),
            signature: Signature::default(),
            globals: Globals::default(),
            annotate,
            facts: Facts::default(),
            problems: Vec::new(),
            scratch_problems: Vec::new(),
            has_broken_entry: false,
            is_unresolved: false,
            widening: None,
            subsuming: Default::default(),
            has_hole: false,
            policy: Policy::default(),
            file: FileState::default(),
            associativity: Associativity::None,
            modules: Vec::new(),
            set_aside: Vec::new(),
        }
    }

    /// Lets bodies be checked on all cores.
    pub fn with_threads(self, arenas: &'s typed_arena::Arena<Bump>, workers: crate::workers::Workers) -> Self {
        Checker { arenas: Some(arenas), workers, ..self }
    }

    /// Starts a file or a chapter.
    pub fn begin_file(&mut self, pragmas: FilePragmas) {
        self.file = FileState { pragmas, ..FileState::default() };
    }

    /// Ends a file or a chapter.
    pub fn end_file(&mut self) {
        self.refuse_dangling_negation();
        self.signature.freeze();
    }

    /// Starts a text whose declarations `end_scratch` takes out of scope again. It stands inside a file.
    pub fn begin_scratch(&mut self, pragmas: FilePragmas) {
        self.check_bodies();
        let file = std::mem::replace(&mut self.file, FileState { pragmas, ..FileState::default() });
        let (checkpoint, signature) = (self.globals.checkpoint(), self.signature.clone());
        self.set_aside.push(SetAside {
            checkpoint,
            signature,
            file,
            associativity: self.associativity,
            problems: self.problems.len(),
        });
    }

    pub fn end_scratch(&mut self) {
        self.refuse_dangling_negation();
        self.check_bodies();
        let Some(SetAside { checkpoint, signature, file, associativity, problems }) = self.set_aside.pop() else {
            return;
        };
        self.scratch_problems.extend(self.problems.drain(problems..));
        (self.signature, self.file, self.associativity) = (signature, file, associativity);
        self.globals.restore(checkpoint);
        self.modules.iter_mut().for_each(|module| module.members.retain(|&id| id < checkpoint.first_id));
    }

    /// Starts a module, whose entries follow.
    pub fn begin_module(&mut self, name: Name<'s>) {
        self.signature.freeze();
        let (checkpoint, associativity) = (self.globals.checkpoint(), self.associativity);
        self.modules.push(OpenModule { name: name.text, checkpoint, associativity, members: Vec::new() });
    }

    pub fn end_module(&mut self, name: Name<'s>, span: Span) {
        self.refuse_dangling_negation();
        self.signature.freeze();
        self.check_bodies();
        let Some(module) = self.modules.pop() else { return };
        self.globals.restore(module.checkpoint);
        self.associativity = module.associativity;
        let id = self.add(name, NameKind::Module, span, span.to(name.span));
        self.globals.define_module(id, module.members);
        self.globals.set_usable(id);
        self.declaration(id).statement_span = Span { end: name.span.end, ..span };
        self.declaration(id).status = Status::Verified;
        self.publish(id);
    }

    /// Checks the next entry of the file. `following` are the entries after it, which a fixity pragma looks at.
    pub fn check(&mut self, entry: &Entry<'s>, following: &[Entry<'s>], policy: Policy) {
        self.policy = policy;
        if matches!(entry.kind, EntryKind::Documentation(_)) {
            return;
        }
        let first = self.globals.next_id();
        match self.file.negation.take() {
            Some(pragma) => self.expect_failure(pragma, entry, following),
            None => self.entry(entry, following),
        }
        if policy.strict && !matches!(entry.kind, EntryKind::Module { .. } | EntryKind::Functions(_)) {
            (first.0..self.globals.next_id().0).for_each(|id| self.require_verified(Global(id)));
        }
    }

    fn entry(&mut self, entry: &Entry<'s>, following: &[Entry<'s>]) {
        let (span, first) = (entry.span, self.globals.next_id());
        self.widening = None;
        if !matches!(entry.kind, EntryKind::Twelf(_) | EntryKind::Pragma(_) | EntryKind::Broken(_)) {
            self.signature.freeze();
        }
        if matches!(
            entry.kind,
            EntryKind::Let { .. } | EntryKind::Pragma(Pragma::Open(_) | Pragma::Abbreviate { .. } | Pragma::Not)
        ) {
            self.check_bodies();
        }
        match entry.kind {
            EntryKind::Twelf(declaration) => self.twelf(declaration, span),
            EntryKind::Families(families) => self.families(families, span),
            EntryKind::Schema { name, elements } => self.schema(name, elements, span),
            EntryKind::Data(group) => self.data(group, span),
            EntryKind::Typedef { name, kind, body } => self.typedef(name, kind, body, span),
            EntryKind::Functions(group) => self.functions(group, span),
            EntryKind::Let { name, ty, value } => self.value(name, ty, value, span),
            EntryKind::Module { name, entries } => {
                self.begin_module(name);
                for (position, inner) in entries.iter().enumerate() {
                    self.check(inner, &entries[position + 1..], self.policy);
                }
                self.end_module(name, span);
            }
            EntryKind::Pragma(Pragma::Not) => self.file.negation = Some(span),
            EntryKind::Pragma(pragma) => {
                let result = self.pragma(pragma, span, following);
                self.report(result);
            }
            EntryKind::Documentation(_) => {}
            EntryKind::Broken(names) => {
                self.has_broken_entry |= self.set_aside.is_empty();
                for &name in names {
                    let id = self.add(name, NameKind::Function, span, span);
                    self.publish(id);
                }
            }
        }
        (first.0..self.globals.next_id().0).for_each(|id| self.globals.conclude(Global(id)));
        if !matches!(entry.kind, EntryKind::Pragma(_)) {
            self.check_early_fixities();
        }
    }

    /// The entry after `--not`. What it managed to declare stays, unverified; a name that it did not is not bound.
    fn expect_failure(&mut self, pragma: Span, entry: &Entry<'s>, following: &[Entry<'s>]) {
        let (checkpoint, known, policy) = (self.globals.checkpoint(), self.problems.len(), self.policy);
        (self.policy, self.is_unresolved) = (Policy::default(), false);
        self.entry(entry, following);
        self.check_bodies();
        self.policy = policy;
        let ids = (checkpoint.first_id.0..self.globals.next_id().0).map(Global);
        let counts = |problem: &&Problem| problem.severity == Severity::Error || problem.code == Code::WrongMeasure;
        let is_verdict = |problem: &Problem| !matches!(problem.code, Code::Limit | Code::Internal | Code::Unsupported);
        let mut failures = self.problems[known..].iter().filter(counts).peekable();
        if failures.peek().is_none() {
            if ids.clone().all(|id| self.globals.is_usable(id)) {
                let problem =
                    Problem::error(Code::Typing, entry.span, "this is accepted, but `--not` says that it fails");
                self.problems.push(problem.related(pragma, "expects a failure"));
            }
            return;
        }
        if self.is_unresolved || !failures.all(is_verdict) {
            return;
        }
        self.problems.truncate(known);
        if ids.clone().any(|id| !self.globals.is_usable(id)) {
            self.globals.restore(checkpoint);
            self.modules.iter_mut().for_each(|module| module.members.retain(|&id| id < checkpoint.first_id));
            ids.clone()
                .filter(|&id| self.globals.is_usable(id))
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|id| self.publish(id));
        }
        for id in ids {
            if !self.globals.is_usable(id) {
                self.globals.withdraw(id);
            }
            self.signature.distrust(id);
            self.declaration(id).status = Status::Unverified(Reason::ExpectedFailure, pragma);
        }
    }

    fn refuse_dangling_negation(&mut self) {
        let problem = |span| Problem::error(Code::Syntax, span, "no entry follows this `--not`");
        self.problems.extend(self.file.negation.take().map(problem));
    }

    /// Keeps the failure, if there is one.
    fn report<T>(&mut self, result: Elaborated<T>) -> Option<T> {
        match result {
            Ok(value) => return Some(value),
            Err(Failure::Wrong(problem)) => self.problems.push(*problem),
            Err(Failure::Unresolved(problem)) => {
                self.is_unresolved = true;
                self.problems.push(*problem);
            }
            Err(Failure::Consequence) => {}
        }
        None
    }

    /// The declaration that a name, perhaps qualified, means at this point.
    pub fn lookup(&self, name: &str) -> Option<DeclarationId> {
        let mut segments = name.split('.');
        let first = self.globals.get(segments.next()?)?;
        segments.try_fold(first, |module, member| self.globals.member(module, member)).map(|id| DeclarationId(id.0))
    }

    /// A problem's span lies in its entry.
    pub fn finish(mut self) -> (Vec<Problem>, Facts) {
        self.check_bodies();
        // Failures that follow from another are silent. That other one must stand.
        let is_rejected =
            |own: &&Declaration| !own.forgotten && matches!(own.status, Status::Unverified(Reason::Rejected, _));
        if !self.has_broken_entry
            && self.problems.iter().all(|problem| problem.severity != Severity::Error)
            && let Some(rejected) = self.facts.declarations.iter().find(is_rejected)
        {
            self.problems.push(Problem::error(
                Code::Internal,
                rejected.name_span,
                format!("`{}` could not be checked", rejected.name),
            ));
        }
        self.problems.append(&mut self.scratch_problems);
        // A branch that stands for several elements of a schema is judged once for each.
        let mut seen = rustc_hash::FxHashSet::default();
        self.problems.retain(|problem| seen.insert((problem.span, problem.message.clone())));
        // An occurrence that waited for the type of its head was noted twice, and an operator's path once per use.
        self.facts
            .occurrences
            .sort_by_key(|occurrence| (occurrence.span.start, std::cmp::Reverse(occurrence.span.end)));
        self.facts.occurrences.dedup_by_key(|occurrence| occurrence.span);
        self.facts.states.sort_by_key(|state| state.span);
        (self.problems, self.facts)
    }
}
