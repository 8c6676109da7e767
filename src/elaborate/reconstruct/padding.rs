//! `..` for a domain that has more entries than the substitution lists. Beluga puts the innermost variable for each of
//! them. That is the meaning wherever it is well typed; elsewhere `..` is the weakening of a prefix of the context.

use super::equate::Claim;
use super::names::Meaning;
use super::{ContextHead, Reconstruction, Variable};
use crate::diagnostic::{Certainty, Code, Mend, Problem};
use crate::elaborate::failure::{Elaborated, Failure, ill_typed};
use crate::kernel::*;
use crate::source::Span;

/// How one reconstruction reads a short `..`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// Padded wherever the innermost variable has the types of the missing entries.
    Padding {
        was_used: bool,
    },
    Weakening,
}

impl Default for Reading {
    fn default() -> Self {
        Reading::Padding { was_used: false }
    }
}

/// By how much a `..` falls short.
#[derive(Clone, Copy)]
struct Shortfall {
    /// The entries of the context after its variable.
    explicit: u32,
    /// The entries of the domain after that variable.
    missing: u32,
}

impl<'a> Reconstruction<'a, '_> {
    /// Runs `work`, a whole statement or body, in the first reading that is well typed; or else in the one that gets
    /// further.
    pub(super) fn in_best_reading<T>(&mut self, work: impl Fn(&mut Self) -> Elaborated<T>) -> Elaborated<T> {
        let start = self.start();
        let mut result = work(self);
        if self.reading == (Reading::Padding { was_used: true })
            && let Some(padded) = self.progress(&result)
        {
            self.restart(start, Reading::Weakening);
            result = work(self);
            if self.progress(&result).is_some_and(|weakened| weakened <= padded) {
                self.restart(start, Reading::default());
                result = work(self);
            }
        }
        if self.progress(&result).is_some() {
            self.doubt_padding();
        }
        result
    }

    /// `None` on success. Otherwise it is larger for fewer errors, and then for a later first one.
    fn progress<T>(&self, result: &Elaborated<T>) -> Option<(std::cmp::Reverse<usize>, Option<Span>)> {
        let failures = || self.failures.iter().chain(result.as_ref().err());
        let places = || failures().filter_map(Failure::problem).map(|problem| problem.span);
        failures().next().map(|_| (std::cmp::Reverse(places().count()), places().min()))
    }

    /// Where neither reading is well typed, the author has to say which was meant. Padding may be what went wrong,
    /// while a weakening surprises nobody.
    fn doubt_padding(&mut self) {
        if self.reading != (Reading::Padding { was_used: true }) {
            self.warnings.retain(|warning| warning.code != Code::Padded);
        }
        let padded = self.warnings.iter_mut().filter(|warning| warning.code == Code::Padded);
        for mend in padded.flat_map(|warning| &mut warning.mends) {
            mend.certainty = Certainty::Likely;
        }
    }

    /// `Ψ ⊢ .. ⇐ Φ`, where `dots` starts the substitution at `span`.
    pub(super) fn dots(
        &mut self,
        context: Context<'a>,
        domain: Context<'a>,
        dots: Span,
        span: Span,
    ) -> Elaborated<Subst<'a>> {
        if self.current_box.head == ContextHead::None {
            let problem = ill_typed(span, "`..` is the identity on a context variable, and this context has none");
            return Err(problem.help("list the variables, as in `M[x, y]`, or write `M[]`").into());
        }
        let Some(shortfall) = self.shortfall(context, domain) else { return self.weakening(context, domain, span) };
        if self.reading != Reading::Weakening
            && let Some(padded) = self.tentatively(|this| this.padding(context, domain, shortfall, span))
        {
            self.reading = Reading::Padding { was_used: true };
            let problem = Problem::warning(Code::Padded, span, "this substitution is filled up with the innermost variable")
                .note("`..` stands for the context variable alone, and Beluga puts that variable for each entry that is left out");
            self.spell_out(problem, dots, (0..shortfall.missing).map(|_| 0));
            return Ok(padded);
        }
        let subst = self.weakening(context, domain, span)?;
        let problem = Problem::warning(Code::Padded, span, "this substitution is filled up as a weakening")
            .note("Beluga puts the innermost variable for each entry that is left out, which is ill typed here");
        let first = if let Subst::Shift(shift) = subst { shift } else { 0 };
        self.spell_out(problem, dots, (first..first + shortfall.missing).rev());
        Ok(subst)
    }

    /// `None` where the two readings agree, or there is no variable to pad with.
    fn shortfall(&self, context: Context<'a>, domain: Context<'a>) -> Option<Shortfall> {
        let length = |context| self.store.entries(context).1.len() as u32;
        let wanted = length(domain);
        if wanted == 0 {
            return None;
        }
        // A match may have refined the variable that the author wrote. What it now stands for is part of `..`.
        let entries = length(context);
        let explicit = if self.current_box.head == ContextHead::Named { self.current_box.depth } else { entries };
        let missing = wanted.checked_sub(entries.checked_sub(explicit)?)?;
        let agree = (explicit, missing) == (1, 1) && self.has_known_head(context);
        (explicit > 0 && missing > 0 && !agree).then_some(Shortfall { explicit, missing })
    }

    fn has_known_head(&self, context: Context<'a>) -> bool {
        self.store.entries(context).0.is_none_or(|variable| self.store.flexible(variable).is_none())
    }

    fn padding(
        &mut self,
        context: Context<'a>,
        domain: Context<'a>,
        Shortfall { explicit, missing }: Shortfall,
        span: Span,
    ) -> Elaborated<Subst<'a>> {
        let terms = self.store.terms;
        let start = self.store.prefix(domain, missing).ok_or(Failure::Consequence)?;
        let mut subst = self.shift(context, start, explicit, span)?;
        let innermost = terms.apply_type(self.store.entries(context).1[0].ty, Subst::Shift(1));
        for entry in self.store.entries(domain).1[..missing as usize].iter().rev() {
            self.equate(span, Claim::Types(context, terms.apply_type(entry.ty, subst), innermost))?;
            subst = terms.extend(subst, terms.variable(0));
        }
        Ok(subst)
    }

    /// The domain is a prefix of the context.
    fn weakening(&mut self, context: Context<'a>, domain: Context<'a>, span: Span) -> Elaborated<Subst<'a>> {
        let kept = if self.has_known_head(context) { self.store.entries(domain).1.len() } else { 0 };
        let dropped = self.store.entries(context).1.len().saturating_sub(kept);
        self.shift(context, domain, dropped as u32, span)
    }

    /// The domain is the context without its last `count` entries.
    fn shift(&mut self, context: Context<'a>, domain: Context<'a>, count: u32, span: Span) -> Elaborated<Subst<'a>> {
        let prefix = self.store.prefix(context, count).unwrap_or(context);
        self.equate(span, Claim::Domains(domain, prefix))?;
        Ok(if matches!(prefix, Context::Empty) { Subst::Empty } else { Subst::Shift(count) })
    }

    /// Warns, with the edit that lists these variables after the dots if all have names.
    fn spell_out(&mut self, problem: Problem, dots: Span, indices: impl Iterator<Item = u32>) {
        let names: Option<Vec<&str>> = indices.map(|index| self.name_of_lf_variable(index)).collect();
        self.warnings.push(match names.map(|names| names.join(", ")) {
            Some(names) => problem
                .mend(Mend::new(Certainty::Certain, format!("write `.., {names}`")).after(dots, format!(", {names}"))),
            None => problem.help("name the entries of the context, and list them after `..`"),
        });
    }

    fn name_of_lf_variable(&self, index: u32) -> Option<&str> {
        let level = self.current_box.depth.checked_sub(index + 1)?;
        let is_it = |variable| matches!(variable, Variable::Lf(own) if own == level);
        let name = self.locals.iter().rfind(|local| is_it(local.variable))?.name.text;
        let is_visible = matches!(self.lookup(name), Meaning::Local(variable, _) if is_it(variable));
        (is_visible && name != "_").then_some(name)
    }
}
