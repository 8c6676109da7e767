//! Top-level `let`: checked like a total function without recursion, and then evaluated.

use super::function::Member;
use crate::diagnostic::{Code, Problem};
use crate::elaborate::failure::{Elaborated, span_of};
use crate::elaborate::{Checker, Policy};
use crate::eval::{self, Halt};
use crate::facts::{DeclarationId, Detail, Evaluation, NameKind, Reason, Status};
use crate::kernel::{Claim, CompType, Definition, Global, Store, Terms};
use crate::print::{Naming, Printer};
use crate::source::Span;
use crate::syntax::tree::{self, Body, Name};

impl<'s> Checker<'s> {
    pub(in crate::elaborate) fn value(
        &mut self,
        name: Name<'s>,
        ty: Option<&'s tree::Type<'s>>,
        value: &'s tree::Expr<'s>,
        span: Span,
        policy: Policy,
    ) {
        let id = self.add(name, NameKind::Value, span, ty.map_or(name.span, |ty| ty.span));
        if let Some(ty) = self.define_value(id, ty, value, policy) {
            let evaluation = self.evaluate(id, ty, value.span, policy);
            match self.log.report(evaluation) {
                Some(evaluation) => self.ledger.facts.evaluations.extend(evaluation),
                None => {
                    self.signature.distrust(id);
                    self.ledger.blame(id, (Reason::Rejected, value.span));
                }
            }
        }
        self.scopes.publish(id);
    }

    fn define_value(
        &mut self,
        id: Global,
        ty: Option<&'s tree::Type<'s>>,
        value: &'s tree::Expr<'s>,
        policy: Policy,
    ) -> Option<CompType<'s>> {
        let (body, ty) = match ty {
            Some(written) => {
                let ty = self.function_statement(id, written)?;
                (self.reconstruct(value.span, |reconstruction| reconstruction.body(Body::Expr(value), ty))?, ty)
            }
            None => {
                let (body, ty) = self.reconstruct(value.span, |reconstruction| reconstruction.inferred_body(value))?;
                (body, self.declare_function(id, ty, value.span)?)
            }
        };
        let definition = Definition { id, body: Some(body), claim: Claim::Total(Vec::new()) };
        self.define_now(&[Member { definition, excuse: None, claim_span: None, hole_arguments: Vec::new() }], policy);
        Some(ty)
    }

    /// Has the kernel check the value, and returns it if it is to be shown. A run that meets a hole has no value.
    fn evaluate(&mut self, id: Global, ty: CompType<'s>, span: Span, policy: Policy) -> Elaborated<Option<Evaluation>> {
        self.schedule.desk.scratch.reset();
        let mut store = Store::new(Terms::new(self.schedule.scratch()), &self.signature);
        let too_long = || {
            let (steps, depth) = (eval::MAX_STEPS, eval::MAX_DEPTH);
            let note = format!("the limits are {steps} steps, {depth} nested calls, and the size of terms");
            Problem::error(Code::Limit, span, "the evaluation of this `let` did not finish").note(note).into()
        };
        let status = |id: Global| self.ledger.status(&self.signature, id);
        // What has failed would only fail again.
        let has_failed = |id| matches!(status(id), Status::Unverified(Reason::Rejected | Reason::ExpectedFailure, _));
        let mut withhold = |cause: Span, reason: &str| {
            let problem = Problem::warning(Code::Unsupported, span, "the value of this `let` cannot be computed");
            self.log.extend(policy.show_values.then(|| problem.related(cause, reason)));
            Ok(None)
        };
        let value = match eval::evaluate(&mut store, id, &|id| !has_failed(id)) {
            Ok(value) => value,
            Err(Halt::NeedsDropped(origin)) => {
                let problem = Problem::error(Code::Internal, span, "this run needs a field that subsumption dropped");
                return Err(problem
                    .related(span_of(origin), "dropped from this context")
                    .help("please report it as a bug")
                    .into());
            }
            Err(Halt::Widened(function)) => {
                return withhold(self.scopes.globals.name_span(function), "this passes a context of another schema");
            }
            Err(Halt::Undecided(origin)) => return withhold(span_of(origin), "this needs higher-order matching"),
            Err(Halt::Incomplete) => return Ok(None),
            // Beluga evaluates nothing after a hole, so a file may count on that.
            Err(_) if self.ledger.has_hole && status(id) != Status::Verified => return Ok(None),
            Err(Halt::TooLong) => return Err(too_long()),
            Err(Halt::NoBranch(origin)) => {
                let message = format!(
                    "no branch takes a value that the evaluation of `{}` meets",
                    self.scopes.globals.symbol(id).name
                );
                // A text that will be forgotten answers for its own failures.
                let (blamed, other) = if self.set_aside.is_none() {
                    (span_of(origin), (span, "evaluated here"))
                } else {
                    (span, (span_of(origin), "in this match"))
                };
                return Err(Problem::error(Code::Coverage, blamed, message).related(other.0, other.1).into());
            }
        };
        let expr = value.as_expr(&store);
        if store.terms.is_exhausted() {
            return Err(too_long());
        }
        self.signature
            .check_value(self.schedule.scratch(), &expr, ty, &mut ())
            .map_err(|kind| self.refusal(kind, span))?;
        Ok((self.detail >= Detail::Statements && policy.show_values).then(|| {
            let (pattern, scope, naming) = (value.as_pattern(&store), self.scopes.globals.now(), Naming::default());
            let mut printer = Printer::new(&store, &scope, &naming);
            let value = printer.text(|printer| printer.pattern(pattern, ty));
            Evaluation {
                declaration: DeclarationId(id.0),
                value,
                derivation: printer.derivation(pattern, ty, policy.typesets),
            }
        }))
    }
}
