//! Unification with the author's place in mind.

use super::Reconstruction;
use crate::elaborate::failure::Elaborated;
use crate::kernel::*;
use crate::source::Span;
use crate::unknowns::Guess;

/// What is expected, and what was found.
#[derive(Clone, Copy)]
pub(super) enum Claim<'a> {
    Types(Context<'a>, Type<'a>, Type<'a>),
    Terms(Context<'a>, Term<'a>, Term<'a>),
    /// The context of a box.
    Contexts(Context<'a>, Context<'a>),
    /// The context of a meta-variable, and the domain of the substitution that it was given.
    Domains(Context<'a>, Context<'a>),
    MetaTypes(MetaType<'a>, MetaType<'a>),
    Objects(MetaType<'a>, Object<'a>, Object<'a>),
    CompTypes(CompType<'a>, CompType<'a>),
}

impl<'a> Reconstruction<'a, '_> {
    pub(super) fn equate(&mut self, span: Span, claim: Claim<'a>) -> Elaborated {
        let (store, waiting) = (&mut self.store, self.causes.len() as u32);
        store.cause = waiting;
        let unified = store.guessing(|store| match claim {
            Claim::Types(_, expected, found) => store.unify_types(expected, found),
            Claim::Terms(_, expected, found) => store.unify(expected, found),
            Claim::Contexts(expected, found) | Claim::Domains(expected, found) => store.unify_contexts(expected, found),
            Claim::MetaTypes(expected, found) => store.unify_meta_types(expected, found),
            Claim::Objects(_, expected, found) => store.unify_objects(expected, found),
            Claim::CompTypes(expected, found) => store.unify_comp_types(expected, found),
        });
        if store.postponed.last().is_some_and(|last| last.cause == waiting) {
            self.causes.push((span, claim));
        }
        unified.map_err(|Clash| self.mismatch(span, claim).into())
    }

    /// Tries the postponed equations again.
    pub(super) fn retry(&mut self) -> Elaborated {
        self.store.retry_guessing().map_err(|Clash| {
            let (span, claim) = self.causes[self.store.cause as usize];
            self.mismatch(span, claim).into()
        })
    }

    /// Replaces stuck equations by simpler ones. That may lose solutions: in a pattern, coverage will miss them.
    pub(super) fn guess(&mut self) -> Elaborated {
        self.retry()?;
        let mut position = 0;
        while let Some(&stuck) = self.store.postponed.get(position) {
            self.store.cause = stuck.cause;
            match self.store.simpler(stuck.equation) {
                Some(equation) => {
                    let (span, claim) = self.causes[stuck.cause as usize];
                    self.store.postponed[position].equation = equation;
                    self.store.retry_guessing().map_err(|Clash| self.undecided(span, claim))?;
                    position = 0;
                }
                None => position += 1,
            }
        }
        Ok(())
    }

    /// Demands that no equation is left.
    pub(super) fn settle(&mut self) -> Elaborated {
        self.guess()?;
        let Some(stuck) = self.store.postponed.first() else { return Ok(()) };
        let (span, claim) = self.causes[stuck.cause as usize];
        Err(self.undecided(span, claim).into())
    }
}
