//! Enters a judged group of bodies, and puts the kernel's verdicts on coverage and termination into words.

use std::collections::BTreeSet;

use super::bodies::{Judged, Mode};
use super::function::{Member, arguments};
use super::progress::{Decrease, Explanation};
use super::witness::{Call, MissingCase};
use crate::diagnostic::{Code, Missing, Problem, Severity};
use crate::elaborate::failure::{Failure, span_of};
use crate::elaborate::{Checker, Policy};
use crate::facts::{Detail, NameKind, Progress, Reason, RecursiveCall};
use crate::kernel::{Checked, Claim, EdgeId, MAX_MISSING, MatchKind, Node, Order, Origin, Position};
use crate::source::Span;

type Fault = Option<(Reason, Span)>;

impl<'s> Checker<'s> {
    pub(super) fn define(
        &mut self,
        members: &[Member<'s>],
        Judged { checked, missing, calls, misfits }: Judged<'s>,
        mode: Mode,
    ) {
        self.signature.define_functions(&checked);
        let mut faults: Vec<Fault> = vec![None; members.len()];
        for (position, member) in members.iter().enumerate() {
            match checked.report(position) {
                None => faults[position] = Some((Reason::Rejected, self.ledger.get(member.definition.id).name_span)),
                Some(Err(error)) => {
                    faults[position] = Some((Reason::Rejected, span_of(error.origin)));
                    let mut refusal = self.refusal(error.kind, span_of(error.origin));
                    if let Failure::Wrong(problem) = &mut refusal {
                        problem.notes.extend(misfits.iter().filter(|it| it.0 == error.origin).map(|it| it.1.clone()));
                    }
                    self.log.fail(refusal);
                }
                Some(Ok((report, uses))) => {
                    self.ledger.add_uses(member.definition.id, uses);
                    self.ledger.has_hole |= report.hole.is_some() && self.set_aside.is_none();
                    let whole = self.ledger.get(member.definition.id).name_span;
                    if let Some(fault) = self.warn_if_widened(uses, report.widening.map_or(whole, span_of)) {
                        self.ledger.blame(member.definition.id, fault);
                    }
                    for &(origin, kind) in &report.faulty_matches {
                        let fault = self.faulty_match(member, origin, kind, &missing, mode);
                        faults[position] = worse(faults[position], fault);
                    }
                    faults[position] = worse(faults[position], report.hole.map(|hole| (Reason::Hole, span_of(hole))));
                }
            }
        }
        self.explain_termination(members, &checked, &calls, &mut faults, mode.policy);
        self.refuse_trusted_recursion(members, &checked, mode.policy);
        self.note_progress(members, &checked, &calls);
        for (member, fault) in members.iter().zip(faults) {
            if let Some(fault) = worse(fault, member.excuse) {
                self.ledger.blame(member.definition.id, fault);
            }
        }
    }

    fn faulty_match(
        &mut self,
        member: &Member<'s>,
        origin: Origin,
        kind: MatchKind,
        missing: &[MissingCase],
        Mode { pragmas, policy }: Mode,
    ) -> Fault {
        let span = span_of(origin);
        let is_value = self.scopes.globals.symbol(member.definition.id).kind == NameKind::Value;
        let is_demanded = !is_value || pragmas.coverage || pragmas.warn_coverage;
        let cases = missing.iter().filter(|case| case.origin == origin);
        let missing: Vec<&str> = cases.clone().map(|case| case.pattern.as_str()).collect();
        let mut problem = match kind {
            MatchKind::Negated { covers: true } if is_demanded => {
                Problem::error(Code::Coverage, span, "this case analysis covers, but `--not` says that it does not")
            }
            MatchKind::Negated { .. } => return Some((Reason::NegatedCase, span)),
            MatchKind::Uncovered if !is_demanded => return Some((Reason::Coverage, span)),
            MatchKind::Uncovered => Problem::error(Code::Coverage, span, "this match does not cover every case")
                .note(format!("no branch for:\n| {} => ?", missing.join(" => ?\n| "))),
            MatchKind::Possible => Problem::error(Code::Coverage, span, "this is not known to be impossible")
                .note(format!("it may be:\n| {}", missing.join("\n| "))),
        };
        let is_complete = missing.len() < MAX_MISSING as usize;
        if kind == MatchKind::Uncovered && cases.clone().all(|case| !case.is_stuck) {
            problem.missing =
                Some(Missing { patterns: missing.iter().map(|&case| case.to_owned()).collect(), is_complete });
        }
        if !is_complete {
            problem = problem.note("more may be missing: the search stops at this many");
        }
        if policy.allow_coverage || pragmas.warn_coverage {
            problem.severity = Severity::Warning;
        }
        let reason = if problem.severity == Severity::Error { Reason::Rejected } else { Reason::Coverage };
        self.log.push(problem);
        Some((reason, span))
    }

    fn explain_termination(
        &mut self,
        members: &[Member<'s>],
        checked: &Checked<'s>,
        described: &[Call],
        faults: &mut [Fault],
        policy: Policy,
    ) {
        let termination = Explanation::of(checked, members.len());
        let calls: Vec<_> = checked.calls().collect();
        let looping: Vec<usize> =
            (0..calls.len()).filter(|&index| termination.decreases[index] == Decrease::None).collect();
        // Every call of a bad cycle is suspect. To blame are those that break the declared order, and first of all
        // those that keep the argument that most other calls shrink.
        let has_hole = |index: usize| {
            let (origin, edge) = calls[index];
            let is_hole =
                |&position: &usize| members[edge.from.0].hole_arguments.contains(&(span_of(*origin), position));
            matches!(&members[edge.to.0].definition.claim, Claim::Total(order) if order.iter().any(is_hole))
        };
        let mut blamed = looping.clone();
        blamed.retain(|&index| termination.against_declaration.contains(&EdgeId(index)) && !has_hole(index));
        let shrinks = |index: usize, position| calls[index].1.order(position, position) == Order::Less;
        let is_hopeless = |&index: &usize| {
            let edge = &calls[index].1;
            if edge.from != edge.to {
                return edge.decreases().next().is_none();
            }
            let own =
                || looping.iter().filter(|&&other| (calls[other].1.from, calls[other].1.to) == (edge.from, edge.from));
            let positions = own().flat_map(|&other| &calls[other].1.relations).map(|relation| relation.parameter);
            let likeliest = positions
                .collect::<BTreeSet<_>>()
                .into_iter()
                .max_by_key(|&position| own().filter(|&&other| shrinks(other, position)).count());
            likeliest.is_none_or(|position| !shrinks(index, position))
        };
        if blamed.iter().any(is_hopeless) {
            blamed.retain(is_hopeless);
        }
        let (reason, severity) = match policy.allow_termination {
            _ if blamed.is_empty() => (Reason::Hole, Severity::Warning),
            true => (Reason::Termination, Severity::Warning),
            false => (Reason::Rejected, Severity::Error),
        };
        for (origin, edge) in blamed.iter().chain(&looping).map(|&index| calls[index]) {
            faults[edge.from.0] = worse(faults[edge.from.0], Some((reason, span_of(*origin))));
        }
        for (origin, edge) in blamed.into_iter().map(|index| calls[index]) {
            let call = described.iter().find(|call| call.origin == *origin);
            let problem = self.looping_call(&members[edge.from.0], &members[edge.to.0], span_of(*origin), call);
            self.log.push(Problem { severity, ..problem });
        }
        for (position, member) in members.iter().enumerate().filter(|_| looping.is_empty()) {
            let mut against = termination.against_declaration.iter().map(|id| calls[id.0]);
            if let Some(&(origin, _)) = against.find(|(_, call)| call.from == Node(position)) {
                let problem = self.wrong_measure(member, span_of(origin), &termination.found[position]);
                self.log.push(problem);
            }
        }
    }

    /// `/ total /` without a measure says that the function takes no part in recursion, trusted or not.
    fn refuse_trusted_recursion(&mut self, members: &[Member<'s>], checked: &Checked<'s>, policy: Policy) {
        for (origin, edge) in checked.calls() {
            let callee = &members[edge.to.0].definition;
            if matches!(members[edge.from.0].excuse, Some((Reason::Trusted, _)))
                && matches!(&callee.claim, Claim::Total(order) if order.is_empty())
            {
                let message = format!(
                    "`{}` has no measure, so its own group cannot call it",
                    self.scopes.globals.symbol(callee.id).name
                );
                let report = if policy.allow_termination { Problem::warning } else { Problem::error };
                self.log.push(report(Code::Termination, span_of(*origin), message));
            }
        }
    }

    fn note_progress(&mut self, members: &[Member<'s>], checked: &Checked<'s>, described: &[Call]) {
        if self.detail != Detail::Everything {
            return;
        }
        for ((origin, edge), decrease) in checked.calls().zip(&Explanation::of(checked, members.len()).decreases) {
            let progress = match (*decrease, described.iter().find(|call| call.origin == *origin)) {
                _ if members[edge.from.0].excuse.is_some() => continue,
                (Decrease::Argument { parameter: Position::Guard, .. }, _) => Progress::Guarded,
                (
                    Decrease::Argument {
                        parameter: Position::Argument(parameter),
                        argument: Position::Argument(argument),
                    },
                    Some(call),
                ) => Progress::Smaller {
                    argument: call.arguments[argument].clone(),
                    than: call.parameters[parameter].clone(),
                },
                (Decrease::Later, _) => Progress::Deferred,
                _ => continue,
            };
            self.ledger.facts.recursive_calls.push(RecursiveCall { span: span_of(*origin), progress });
        }
    }

    fn looping_call(&self, caller: &Member<'s>, callee: &Member<'s>, span: Span, call: Option<&Call>) -> Problem {
        let name = self.scopes.globals.symbol(callee.definition.id).name;
        let mut problem =
            Problem::error(Code::Termination, span, format!("this call of `{name}` is not known to terminate"))
                .label("no order on the arguments decreases at every call");
        problem.related.extend(caller.claim_span.map(|span| (span, "declared total here".to_owned())));
        let Some(call) = call else { return problem };
        let implicit = self.signature.value_type(callee.definition.id).map(arguments).unwrap_or_default();
        let explicit = call.arguments.iter().zip(implicit).filter(|(_, implicit)| implicit.is_none());
        let written: String = explicit.map(|(argument, _)| format!(" {}", argument.plain)).collect();
        let known = if call.smaller.is_empty() {
            "nothing is known to be smaller here".to_owned()
        } else {
            call.smaller.join("\n")
        };
        let help = if call.smaller.is_empty() {
            "match on an argument first, and make the call on a part of it"
        } else {
            "pass something smaller for the argument that the other calls shrink"
        };
        problem.note(format!("the call is: {name}{written}")).note(known).help(help)
    }

    fn wrong_measure(&self, member: &Member<'s>, call: Span, found: &[Vec<Position>]) -> Problem {
        let id = member.definition.id;
        let arguments = self.signature.value_type(id).map(arguments).unwrap_or_default();
        let number = |position: usize| arguments[..=position].iter().filter(|implicit| implicit.is_none()).count();
        let describe = |&position: &Position| match position {
            Position::Guard => "the number of observations".to_owned(),
            Position::Argument(position) => match arguments.get(position) {
                Some(Some(name)) => format!("the implicit argument `{name}`"),
                Some(None) => format!("argument {}", number(position)),
                None => "an argument of its result".to_owned(),
            },
        };
        let name = self.scopes.globals.symbol(id).name;
        let message = match found {
            [] => format!("the declared order of `{name}` does not decrease, but no cycle of calls returns to it"),
            _ if found.iter().any(Vec::is_empty) => {
                format!("the declared order of `{name}` does not decrease, but its arguments take turns to shrink")
            }
            _ => {
                let level = |positions: &Vec<Position>| {
                    let names: Vec<String> = positions.iter().map(describe).collect();
                    format!("{}{}", if names.len() > 1 { "the larger of " } else { "" }, names.join(" and "))
                };
                let order: Vec<String> = found.iter().map(level).collect();
                format!("the declared order of `{name}` does not decrease, but {} does", order.join(", then "))
            }
        };
        let mut problem = Problem::warning(Code::WrongMeasure, member.claim_span.unwrap_or(call), message)
            .related(call, "not smaller at this call");
        if let Claim::Total(declared) = &member.definition.claim
            && let Some(implicit) = declared.iter().find_map(|&position| *arguments.get(position)?)
        {
            problem = problem.note(format!("labels count implicit arguments too, so the order names `{implicit}`"));
        }
        if let Claim::Total(declared) = &member.definition.claim
            && declared.iter().copied().map(Position::Argument).eq(found.concat())
        {
            return problem.note("it shrinks on every cycle of calls, though not at every call");
        }
        let explicit = |positions: &Vec<Position>| match positions[..] {
            [Position::Argument(position)] if arguments.get(position) == Some(&None) => {
                Some(number(position).to_string())
            }
            _ => None,
        };
        match found.iter().map(explicit).collect::<Option<Vec<_>>>().as_deref() {
            None | Some([]) => problem,
            Some([only]) => problem.help(format!("write `/ total {only} /`")),
            Some(several) => problem.help(format!("write `/ total {{{}}} /`", several.join(" "))),
        }
    }
}

/// The fault that explains most: an error before all others, and a hole before a missing claim.
fn worse(first: Fault, second: Fault) -> Fault {
    let rank = |(reason, _): &(Reason, Span)| match reason {
        Reason::Rejected => 0,
        Reason::Hole => 1,
        Reason::Trusted | Reason::NoTotalityDeclaration | Reason::NegatedCase => 2,
        Reason::Coverage | Reason::Termination | Reason::WiderContext | Reason::ExpectedFailure => 3,
    };
    first.into_iter().chain(second).min_by_key(rank)
}
