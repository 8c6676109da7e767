//! Statements are checked in order, and bodies later, on all cores. A body sees the names of its own place, and the
//! results are entered in order, so no outcome depends on the number of threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use bumpalo::Bump;

use super::function::Member;
use super::witness::{Call, Witness};
use crate::diagnostic::Problem;
use crate::elaborate::failure::{Elaborated, Failure, too_much_work};
use crate::elaborate::globals::Scope;
use crate::elaborate::reconstruct::Reconstruction;
use crate::elaborate::{Checker, Policy};
use crate::facts::Facts;
use crate::kernel::{Checked, CompType, Decrease, Global, Origin, Signature};
use crate::source::Span;
use crate::syntax::tree::{Body, FilePragmas};

/// A thread pays for itself with about this many bytes of bodies.
const BYTES_PER_THREAD: usize = 3_000;
/// Reserved, not used: as much as the deepest input within the limits needs.
const STACK_BYTES: usize = 1 << 30;

/// Starts a thread with the stack that deep terms need, if one can be had.
pub(crate) fn spawn_deep<'scope, T: Send + 'scope>(
    scope: &'scope std::thread::Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<std::thread::ScopedJoinHandle<'scope, T>> {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok()
}

/// Room for the work on any ordinary declaration, so that each one reuses the pages that the last has touched.
pub(in crate::elaborate) fn new_scratch() -> Bump {
    Bump::try_with_capacity(32 << 20).unwrap_or_default()
}

/// A group of functions whose bodies wait.
pub(in crate::elaborate) struct Job<'s> {
    members: Vec<Member<'s>>,
    bodies: Vec<(Body<'s>, CompType<'s>, Span)>,
    /// The first declaration after the group.
    end: Global,
    pragmas: FilePragmas,
    policy: Policy,
    widening: Option<Span>,
}

/// What reconstruction has to tell, besides its result.
#[derive(Default)]
pub(super) struct Findings {
    failures: Vec<Failure>,
    warnings: Vec<Problem>,
    facts: Facts,
}

/// The kernel's verdict on a group, with what it showed on the way.
pub(super) struct Judged<'s> {
    pub checked: Checked<'s>,
    pub missing: Vec<(Origin, String)>,
    pub calls: Vec<Call>,
}

/// All that the checking of a text may read.
#[derive(Clone, Copy)]
pub(super) struct Place<'p, 's> {
    signature: &'p Signature<'s>,
    scope: Scope<'p, 's>,
    strengthen: bool,
    annotate: bool,
}

impl<'s> Place<'_, 's> {
    pub fn reconstruct<T>(
        self,
        (scratch, out): (&mut Bump, &'s Bump),
        findings: &mut Findings,
        span: Span,
        work: impl FnOnce(&mut Reconstruction<'_, 's>) -> Elaborated<T>,
    ) -> Option<T> {
        scratch.reset();
        let facts = self.annotate.then_some(&mut findings.facts);
        let mut reconstruction =
            Reconstruction::new((scratch, out), self.signature, self.scope, self.strengthen, facts);
        let result = work(&mut reconstruction);
        if reconstruction.is_exhausted() {
            findings.failures.push(too_much_work(span).into());
            return None;
        }
        findings.warnings.append(&mut reconstruction.warnings);
        findings.failures.append(&mut reconstruction.failures);
        result.map_err(|failure| findings.failures.push(failure)).ok()
    }

    fn judge(self, scratch: &mut Bump, members: &[Member<'s>]) -> Judged<'s> {
        let mut judge = |describe_calls| {
            let definitions = members.iter().map(|member| member.definition.clone()).collect();
            let mut witness = Witness::new(self.scope, describe_calls);
            let checked = self.signature.check_functions(scratch, definitions, &mut witness);
            Judged { checked, missing: witness.missing, calls: witness.calls }
        };
        // Calls are printed only when something will show them.
        match judge(self.annotate) {
            judged if !self.annotate && judged.checked.termination().decreases.contains(&Decrease::None) => judge(true),
            judged => judged,
        }
    }

    fn run(self, (scratch, out): (&mut Bump, &'s Bump), job: &Job<'s>) -> (Vec<Member<'s>>, Findings, Judged<'s>) {
        let (mut members, mut findings) = (job.members.clone(), Findings::default());
        for (member, &(body, ty, span)) in members.iter_mut().zip(&job.bodies) {
            member.definition.body = self.reconstruct((scratch, out), &mut findings, span, |reconstruction| {
                let body = reconstruction.body(body, ty);
                member.hole_arguments = std::mem::take(&mut reconstruction.hole_arguments);
                body
            });
        }
        let judged = self.judge(scratch, &members);
        (members, findings, judged)
    }
}

impl<'s> Checker<'s> {
    pub(super) fn place(&self, end: Global, pragmas: FilePragmas) -> Place<'_, 's> {
        let (scope, strengthen) = (self.globals.before(end), !pragmas.no_strengthen);
        Place { signature: &self.signature, scope, strengthen, annotate: self.annotate }
    }

    pub(super) fn absorb(&mut self, Findings { failures, warnings, mut facts }: Findings) {
        self.problems.extend(warnings);
        failures.into_iter().for_each(|failure| _ = self.report::<()>(Err(failure)));
        self.facts.occurrences.append(&mut facts.occurrences);
        self.facts.states.append(&mut facts.states);
    }

    pub(super) fn define_now(&mut self, members: &[Member<'s>]) {
        let mut scratch = std::mem::take(&mut self.scratch);
        let judged = self.place(self.globals.next_id(), self.file.pragmas).judge(&mut scratch, members);
        self.scratch = scratch;
        self.define(members, judged);
    }

    pub(super) fn postpone_bodies(&mut self, members: Vec<Member<'s>>, bodies: Vec<(Body<'s>, CompType<'s>, Span)>) {
        let (end, pragmas) = (self.globals.next_id(), self.file.pragmas);
        self.jobs.push(Job { members, bodies, end, pragmas, policy: self.policy, widening: self.widening });
    }

    /// Checks the bodies that wait. Whatever changes the meaning of an older name, or needs a body, comes after this.
    pub(in crate::elaborate) fn check_bodies(&mut self) {
        if self.jobs.is_empty() {
            return;
        }
        let jobs = std::mem::take(&mut self.jobs);
        let size = |job: &Job<'s>| job.bodies.iter().map(|(.., span)| (span.end - span.start) as usize).sum::<usize>();
        let wanted = (jobs.iter().map(size).sum::<usize>() / BYTES_PER_THREAD).min(jobs.len());
        let helpers = self
            .arenas
            .filter(|_| wanted > 1)
            .map_or(Vec::new(), |arenas| (1..wanted.min(self.threads())).map(|_| arenas.alloc(Bump::new())).collect());
        // The largest go first, so that the threads end together.
        let mut queue: Vec<usize> = (0..jobs.len()).collect();
        queue.sort_by_key(|&index| std::cmp::Reverse(size(&jobs[index])));
        let (mut scratch, next) = (std::mem::take(&mut self.scratch), AtomicUsize::new(0));
        let places: Vec<_> = jobs.iter().map(|job| self.place(job.end, job.pragmas)).collect();
        let work = |scratch: &mut Bump, out: &'s Bump| {
            let taken = std::iter::from_fn(|| queue.get(next.fetch_add(1, Ordering::Relaxed)));
            taken.map(|&index| (index, places[index].run((scratch, out), &jobs[index]))).collect::<Vec<_>>()
        };
        let mut results = std::thread::scope(|scope| {
            let start = |out: &'s mut Bump| spawn_deep(scope, move || work(&mut new_scratch(), out));
            let threads: Vec<_> = helpers.into_iter().filter_map(start).collect();
            let mut results = work(&mut scratch, self.arena);
            for thread in threads {
                results.extend(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            results
        });
        self.scratch = scratch;
        results.sort_by_key(|&(index, _)| index);
        let current = (self.policy, self.file.pragmas, self.widening);
        for (job, (_, (members, findings, judged))) in jobs.iter().zip(results) {
            (self.policy, self.file.pragmas, self.widening) = (job.policy, job.pragmas, job.widening);
            self.absorb(findings);
            self.define(&members, judged);
            if job.policy.strict {
                members.iter().for_each(|member| self.require_verified(member.definition.id));
            }
        }
        (self.policy, self.file.pragmas, self.widening) = current;
    }

    fn threads(&self) -> usize {
        *self.threads.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
    }
}
