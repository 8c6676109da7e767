//! Statements are checked in order, and bodies later, on all cores. A body sees the names of its own place, and the
//! results are entered in order, so no outcome depends on the number of threads.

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
    pub misfits: Vec<(Origin, String)>,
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
            Judged { checked, missing: witness.missing, calls: witness.calls, misfits: witness.misfits }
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
        let sizes: Vec<usize> = jobs.iter().map(size).collect();
        let wanted = (sizes.iter().sum::<usize>() / BYTES_PER_THREAD).min(jobs.len());
        let outs = self
            .arenas
            .filter(|_| wanted > 1)
            .into_iter()
            .flat_map(|arenas| (1..wanted.min(self.workers.cores())).map(|_| arenas.alloc(Bump::new())));
        let outs: Vec<&'s mut Bump> = outs.collect();
        let mut scratch = std::mem::take(&mut self.scratch);
        let placed: Vec<_> = jobs.iter().map(|job| (self.place(job.end, job.pragmas), job)).collect();
        let run = |arenas: (&mut Bump, &'s Bump), index: usize| placed[index].0.run(arenas, placed[index].1);
        let helpers = outs.into_iter().map(|out| {
            move || {
                // Unlike a shared reference, it can go to another thread.
                let unique = out;
                let (mut scratch, out) = (new_scratch(), &*unique);
                move |index| run((&mut scratch, out), index)
            }
        });
        let results = self.workers.share(&sizes, |index| run((&mut scratch, self.arena), index), helpers);
        self.scratch = scratch;
        let current = (self.policy, self.file.pragmas, self.widening);
        for (job, (members, findings, judged)) in jobs.iter().zip(results) {
            (self.policy, self.file.pragmas, self.widening) = (job.policy, job.pragmas, job.widening);
            self.absorb(findings);
            self.define(&members, judged);
            if job.policy.strict {
                members.iter().for_each(|member| self.require_verified(member.definition.id));
            }
        }
        (self.policy, self.file.pragmas, self.widening) = current;
    }
}
