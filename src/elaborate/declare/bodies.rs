//! Statements are checked in order, and bodies later, on all cores. A body sees the names of its own place, and the
//! results are entered in order, so no outcome depends on the number of threads.

use bumpalo::Bump;

use super::function::Member;
use super::goal::hole_warning;
use super::witness::{Call, MissingCase, Wanted, Witness};
use crate::diagnostic::Problem;
use crate::elaborate::failure::{Elaborated, Failure, span_of, too_much_work};
use crate::elaborate::globals::Scope;
use crate::elaborate::reconstruct::{NamesAtCalls, Reconstruction};
use crate::elaborate::schedule::Desk;
use crate::elaborate::{Checker, Policy};
use crate::facts::{Detail, Facts};
use crate::kernel::{Checked, CompType, Global, MatchKind, Origin, Signature};
use crate::source::Span;
use crate::syntax::tree::{Body, FilePragmas};

/// A group of functions whose bodies wait.
pub(in crate::elaborate) struct Job<'s> {
    members: Vec<Member<'s>>,
    bodies: Vec<(Body<'s>, CompType<'s>, Span)>,
    /// The first declaration after the group.
    end: Global,
    mode: Mode,
}

/// What the place of an entry asks of it.
#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub pragmas: FilePragmas,
    pub policy: Policy,
}

/// What reconstruction has to tell, besides its result.
#[derive(Default)]
pub(super) struct Findings {
    failures: Vec<Failure>,
    warnings: Vec<Problem>,
    facts: Facts,
    work: u64,
}

/// The kernel's verdict on a group, with what it showed on the way.
pub(super) struct Judged<'s> {
    pub checked: Checked<'s>,
    pub missing: Vec<MissingCase>,
    pub calls: Vec<Call>,
    pub misfits: Vec<(Origin, String)>,
}

impl Judged<'_> {
    fn looping_calls(&self) -> Vec<Origin> {
        let calls: Vec<_> = self.checked.calls().collect();
        let mut looping = self.checked.termination().looping.clone();
        looping.sort_by_key(|id| id.0);
        looping.into_iter().map(|id| calls[id.0].0).collect()
    }
}

/// All that the checking of a text may read.
#[derive(Clone, Copy)]
pub(super) struct Place<'p, 's> {
    signature: &'p Signature<'s>,
    scope: Scope<'p, 's>,
    strengthen: bool,
    annotate: bool,
    wants_moves: bool,
    /// Known once the bodies are reconstructed.
    names: Option<&'p NamesAtCalls>,
}

impl<'p, 's> Place<'p, 's> {
    pub fn new(signature: &'p Signature<'s>, scope: Scope<'p, 's>, pragmas: FilePragmas, detail: Detail) -> Self {
        Place {
            signature,
            scope,
            strengthen: !pragmas.no_strengthen,
            annotate: detail >= Detail::Everything,
            wants_moves: detail == Detail::Moves,
            names: None,
        }
    }

    pub fn reconstruct<T>(
        self,
        Desk { scratch, lasting }: &mut Desk<'s>,
        findings: &mut Findings,
        span: Span,
        mut work: impl FnMut(&mut Reconstruction<'_, 's>) -> Elaborated<T>,
    ) -> Option<T> {
        scratch.reset();
        let known = findings.facts.states.len();
        let facts = self.annotate.then_some(&mut findings.facts);
        let mut reconstruction =
            Reconstruction::new((scratch, lasting), self.signature, self.scope, self.strengthen, facts);
        reconstruction.wants_moves = self.wants_moves;
        let (budget, result) = (reconstruction.store.terms.left(), work(&mut reconstruction));
        findings.work += u64::from(budget.saturating_sub(reconstruction.store.terms.left()));
        if reconstruction.is_exhausted() {
            findings.failures.push(too_much_work(span).into());
            return None;
        }
        findings.warnings.append(&mut reconstruction.warnings);
        findings.failures.append(&mut reconstruction.failures);
        if reconstruction.has_hole() {
            drop(reconstruction);
            // A goal is one of the facts. Only a text that has one pays for them unasked.
            let mut noted = Facts::default();
            if !self.annotate {
                scratch.reset();
                let facts = Some(&mut noted);
                let _ = work(&mut Reconstruction::new(
                    (scratch, lasting),
                    self.signature,
                    self.scope,
                    self.strengthen,
                    facts,
                ));
            }
            let states = if self.annotate { &findings.facts.states[known..] } else { &noted.states };
            findings.warnings.extend(states.iter().filter(|state| state.is_hole).map(hole_warning));
        }
        result.map_err(|failure| findings.failures.push(failure)).ok()
    }

    fn judge(self, scratch: &mut Bump, members: &[Member<'s>]) -> Judged<'s> {
        let mut judge = |wanted: Wanted<'_>| {
            let definitions = members.iter().map(|member| member.definition.clone()).collect();
            let mut witness = Witness::new(self.scope, wanted, self.names);
            let checked = self.signature.check_functions(scratch, definitions, &mut witness);
            Judged { checked, missing: witness.missing, calls: witness.calls, misfits: witness.misfits }
        };
        // Calls are printed only when something will show them.
        let judged = judge(if self.annotate { Wanted::All } else { Wanted::None });
        match judged.looping_calls() {
            looping if self.annotate && !looping.is_empty() => judge(Wanted::Explained(&looping)),
            _ => judged,
        }
    }

    fn run(self, desk: &mut Desk<'s>, job: &Job<'s>) -> (Vec<Member<'s>>, Findings, Judged<'s>) {
        let (mut members, mut findings) = (job.members.clone(), Findings::default());
        let mut names = NamesAtCalls::default();
        for (member, &(body, ty, span)) in members.iter_mut().zip(&job.bodies) {
            member.definition.body = self.reconstruct(desk, &mut findings, span, |reconstruction| {
                let body = reconstruction.body(body, ty);
                member.hole_arguments = std::mem::take(&mut reconstruction.hole_arguments);
                names.append(std::mem::take(&mut reconstruction.account.names_at_calls));
                body
            });
        }
        let place = Place { names: Some(&names), ..self };
        let judged = place.judge(&mut desk.scratch, &members);
        let (members, judged) = place.complete(desk, job, &members, &judged).unwrap_or((members, judged));
        // The error for a call names its variables as a page would.
        if !self.annotate && !judged.looping_calls().is_empty() {
            let (members, findings, judged) = Place { annotate: true, ..self }.run(desk, job);
            return (members, Findings { facts: Facts::default(), ..findings }, judged);
        }
        (members, findings, judged)
    }

    /// Reconstructs the bodies with an incomplete match again, which then uses what is known where it stands.
    fn complete(
        self,
        desk: &mut Desk<'s>,
        job: &Job<'s>,
        members: &[Member<'s>],
        judged: &Judged<'s>,
    ) -> Option<(Vec<Member<'s>>, Judged<'s>)> {
        if judged.missing.is_empty() {
            return None;
        }
        let (quiet, mut members, mut completed) = (Place { annotate: false, ..self }, members.to_vec(), Vec::new());
        for (position, (member, &(body, ty, span))) in members.iter_mut().zip(&job.bodies).enumerate() {
            let Some(Ok((report, _))) = judged.checked.report(position) else { continue };
            let uncovered = report.faulty_matches.iter().filter(|(_, kind)| *kind == MatchKind::Uncovered);
            let incomplete: Vec<Span> = uncovered.map(|&(origin, _)| span_of(origin)).collect();
            if incomplete.is_empty() {
                continue;
            }
            let second = quiet.reconstruct(desk, &mut Findings::default(), span, |reconstruction| {
                reconstruction.incomplete_matches.clone_from(&incomplete);
                reconstruction.body(body, ty)
            });
            member.definition.body = second.or(member.definition.body);
            completed.push(position);
        }
        let judged = self.judge(&mut desk.scratch, &members);
        let is_well_typed = |&position: &usize| matches!(judged.checked.report(position), Some(Ok(_)));
        completed.iter().all(is_well_typed).then_some((members, judged))
    }
}

impl<'s> Checker<'s> {
    pub(super) fn absorb(&mut self, Findings { failures, warnings, mut facts, work }: Findings) {
        self.log.work += work;
        self.log.extend(warnings);
        for failure in failures {
            self.log.fail(failure);
        }
        self.ledger.facts.occurrences.append(&mut facts.occurrences);
        self.ledger.facts.states.append(&mut facts.states);
        self.ledger.facts.moves.append(&mut facts.moves);
    }

    pub(super) fn define_now(&mut self, members: &[Member<'s>], policy: Policy) {
        let mode = Mode { pragmas: self.scopes.file.pragmas, policy };
        let place = Place::new(&self.signature, self.scopes.globals.now(), mode.pragmas, self.detail);
        let judged = place.judge(&mut self.schedule.desk.scratch, members);
        self.define(members, judged, mode);
    }

    pub(super) fn postpone_bodies(
        &mut self,
        members: Vec<Member<'s>>,
        bodies: Vec<(Body<'s>, CompType<'s>, Span)>,
        policy: Policy,
    ) {
        let mode = Mode { pragmas: self.scopes.file.pragmas, policy };
        self.jobs.push(Job { members, bodies, end: self.scopes.globals.next_id(), mode });
    }

    /// Checks the bodies that wait. Whatever changes the meaning of an older name, or needs a body, comes after this.
    pub(in crate::elaborate) fn check_bodies(&mut self) {
        if self.jobs.is_empty() {
            return;
        }
        let jobs = std::mem::take(&mut self.jobs);
        let size = |job: &Job<'s>| job.bodies.iter().map(|(.., span)| (span.end - span.start) as usize).sum::<usize>();
        let sizes: Vec<usize> = jobs.iter().map(size).collect();
        let place = |job: &Job<'s>| {
            Place::new(&self.signature, self.scopes.globals.before(job.end), job.mode.pragmas, self.detail)
        };
        let places: Vec<_> = jobs.iter().map(place).collect();
        let results = self.schedule.run(&sizes, |desk, index| places[index].run(desk, &jobs[index]));
        for (job, (members, findings, judged)) in jobs.iter().zip(results) {
            self.absorb(findings);
            self.define(&members, judged, job.mode);
            for member in &members {
                self.require_verified(member.definition.id, job.mode.policy);
            }
        }
    }
}
