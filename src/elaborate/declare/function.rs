//! Groups of functions: their statements, their totality declarations and their bodies.

use super::member_span;
use crate::diagnostic::{Code, Problem};
use crate::elaborate::failure::{Elaborated, ill_typed};
use crate::elaborate::reconstruct::Ending;
use crate::elaborate::{Checker, Policy};
use crate::facts::{DeclarationId, Detail, NameKind, Reason};
use crate::kernel::{Claim, CompKind, CompType, Definition, Global};
use crate::source::Span;
use crate::syntax::tree::{self, Totality};

/// A function of a group.
#[derive(Clone)]
pub(super) struct Member<'s> {
    pub definition: Definition<'s>,
    /// Why it is unverified however its body turns out.
    pub excuse: Option<(Reason, Span)>,
    /// Its totality declaration.
    pub claim_span: Option<Span>,
    /// The calls that have a hole for an argument, and its position.
    pub hole_arguments: Vec<(Span, usize)>,
}

impl<'s> Checker<'s> {
    pub(in crate::elaborate) fn functions(&mut self, group: &'s [tree::Function<'s>], span: Span, policy: Policy) {
        self.require_distinct(group.iter().map(|function| function.name));
        let mut declared = Vec::new();
        for (position, function) in group.iter().enumerate() {
            let own = member_span(function.span, span, position + 1 == group.len());
            let id = self.add(function.name, NameKind::Function, own, function.ty.span);
            self.scopes.publish(id);
            declared.push((id, None));
        }
        for (function, (id, ty)) in group.iter().zip(&mut declared) {
            *ty = self.function_statement(*id, function.ty);
            self.scopes.globals.conclude(*id);
        }
        if let Some(silent) = group.iter().find(|function| function.totality.is_none())
            && let Some((_, other)) = group.iter().find_map(|function| function.totality)
        {
            let message =
                format!("`{}` needs a totality declaration, as others of its group have one", silent.name.text);
            self.log.push(Problem::error(Code::Termination, silent.name.span, message).related(other, "declared here"));
        }
        let (mut members, mut bodies) = (Vec::new(), Vec::new());
        for (function, (id, ty)) in group.iter().zip(declared) {
            let Some(ty) = ty else { continue };
            let unclaimed = if self.scopes.file.pragmas.coverage || self.scopes.file.pragmas.warn_coverage {
                Claim::Covers
            } else {
                Claim::Nothing
            };
            let (claim, excuse) = match function.totality {
                None if group.iter().any(|other| other.totality.is_some()) => {
                    (unclaimed, Some((Reason::Rejected, function.name.span)))
                }
                None => (unclaimed, Some((Reason::NoTotalityDeclaration, function.name.span))),
                Some((Totality::Trust, span)) => (unclaimed, Some((Reason::Trusted, span))),
                Some((totality, span)) => match self.log.report(declared_order(function, totality, ty)) {
                    Some(order) => (Claim::Total(order), None),
                    None => (Claim::Covers, Some((Reason::Rejected, span))),
                },
            };
            bodies.push((function.body, ty, function.span));
            members.push(Member {
                definition: Definition { id, body: None, claim },
                excuse,
                claim_span: function.totality.map(|(_, span)| span),
                hole_arguments: Vec::new(),
            });
        }
        self.postpone_bodies(members, bodies, policy);
    }

    pub(super) fn function_statement(&mut self, id: Global, written: &'s tree::Type<'s>) -> Option<CompType<'s>> {
        let (ty, _) =
            self.reconstruct(written.span, |reconstruction| reconstruction.comp_statement(written, Ending::Type))?;
        self.declare_function(id, ty, written.span)
    }

    pub(super) fn declare_function(&mut self, id: Global, ty: CompType<'s>, span: Span) -> Option<CompType<'s>> {
        let verdict = self.signature.declare_function(self.schedule.scratch(), id, ty);
        self.admitted(id, span, verdict)?;
        if self.detail == Detail::Everything {
            // The body has not yet added its own.
            let uses = self.ledger.get(id).uses.clone();
            self.ledger.facts.statement_uses.insert(DeclarationId(id.0), uses);
        }
        self.describe(id);
        Some(ty)
    }
}

/// Each argument of a function: the name of its binder if it is implicit.
pub(super) fn arguments(mut ty: CompType<'_>) -> Vec<Option<&str>> {
    let mut arguments = Vec::new();
    loop {
        let (implicit, rest) = match *ty {
            CompKind::Pi(binder, rest) => (binder.implicit.then_some(binder.name), rest),
            CompKind::Arrow(_, rest) => (None, rest),
            _ => return arguments,
        };
        arguments.push(implicit);
        ty = rest;
    }
}

/// The measured positions among all arguments. Numbers count the explicit ones, and labels count all.
fn declared_order(function: &tree::Function<'_>, totality: Totality<'_>, ty: CompType<'_>) -> Elaborated<Vec<usize>> {
    let (arguments, own) = (arguments(ty), function.name.text);
    match totality {
        Totality::Trust => Ok(Vec::new()),
        Totality::Numeric(numbers) => {
            let explicit: Vec<usize> = (0..arguments.len()).filter(|&position| arguments[position].is_none()).collect();
            let position = |&(number, span): &(u32, Span)| {
                let position = (number as usize).checked_sub(1).and_then(|index| explicit.get(index));
                let problem = || {
                    ill_typed(span, format!("`{own}` has no argument {number}"))
                        .note(format!("it has {} explicit ones", explicit.len()))
                };
                position.copied().ok_or_else(|| problem().into())
            };
            numbers.iter().map(position).collect()
        }
        Totality::Named { function: name, .. } if name.text != own => {
            let message = format!("the totality declaration of `{own}` names `{}`", name.text);
            Err(Problem::error(Code::Scope, name.span, message).into())
        }
        Totality::Named { labels, .. } if labels.len() > arguments.len() => {
            let problem = ill_typed(labels[arguments.len()].span, format!("more labels than `{own}` has arguments"));
            Err(problem.note(format!("it has {}, implicit ones included", arguments.len())).into())
        }
        Totality::Named { order, labels, .. } => {
            let position = |measure: &tree::Name<'_>| {
                let mut positions = (0..labels.len()).filter(|&position| labels[position].text == measure.text);
                let (code, complaint) = match (positions.next(), positions.next()) {
                    (Some(position), None) => return Ok(position),
                    (None, _) => (Code::Scope, "is not one of the labels"),
                    (Some(_), Some(_)) => (Code::Termination, "labels two arguments, so it is no measure"),
                };
                Err(Problem::error(code, measure.span, format!("`{}` {complaint}", measure.text)).into())
            };
            order.iter().map(position).collect()
        }
    }
}
