//! Unification with the author's place in mind, and the words for its failures.

use super::Reconstruction;
use crate::diagnostic::Problem;
use crate::elaborate::failure::{Elaborated, ill_typed};
use crate::facts::Text;
use crate::kernel::*;
use crate::print::Printer;
use crate::source::Span;
use crate::unknowns::Guess;

/// A message tells this many unknowns apart.
const MAX_NUMBERED: usize = 100;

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

impl<'a> Claim<'a> {
    fn walk(self, walk: &mut Walk<'a, '_>) {
        match self {
            Claim::Types(_, a, b) => [a, b].into_iter().for_each(|ty| walk.ty(ty)),
            Claim::Terms(_, a, b) => [a, b].into_iter().for_each(|term| walk.term(term)),
            Claim::Contexts(a, b) | Claim::Domains(a, b) => [a, b].into_iter().for_each(|it| walk.context(it)),
            Claim::MetaTypes(a, b) => [a, b].into_iter().for_each(|ty| walk.meta_type(ty)),
            Claim::Objects(_, a, b) => [a, b].into_iter().for_each(|object| walk.object(object)),
            Claim::CompTypes(a, b) => [a, b].into_iter().for_each(|ty| walk.comp_type(ty)),
        }
    }

    /// What is found takes an argument, and what is expected takes none.
    fn lacks_arguments(self) -> bool {
        match self {
            Claim::Types(_, expected, found) => {
                matches!((expected.kind, found.kind), (TypeKind::Atom(..), TypeKind::Pi(..)))
            }
            Claim::CompTypes(expected, found) => {
                std::ptr::eq(expected.result(), expected) && !std::ptr::eq(found.result(), found)
            }
            _ => false,
        }
    }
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

    fn undecided(&self, span: Span, claim: Claim<'a>) -> Problem {
        let mut problem = self.mismatch(span, claim);
        problem.message = match self.store.mode {
            Mode::Refine => "cannot tell what this pattern says about the type of what it matches",
            _ => "cannot find implicit arguments that make these equal",
        }
        .to_owned();
        let problem =
            problem.note("the equation is outside the pattern fragment, so it need not have one best solution");
        problem.help("give the arguments, or bind a variable that cannot use its whole context as `M[]` or `M[..]`")
    }

    pub(super) fn mismatch(&self, span: Span, claim: Claim<'a>) -> Problem {
        let mut naming = self.naming();
        for (id, slot) in
            (0..).map(MetaId).zip(self.store.slots()).skip(self.metas.iter().max().map_or(0, |id| id.index()))
        {
            if slot.value.is_none() && !slot.is_unknown() {
                naming.invent(&self.store, &self.globals.symbols, id, |_| false);
            }
        }
        let unknowns =
            self.dependencies(|walk| claim.walk(walk)).into_iter().filter(|&id| self.store.slot(id).is_unknown());
        unknowns.take(MAX_NUMBERED).for_each(|id| naming.number_unknown(&self.store, &self.globals.symbols, id));
        let mut printer = Printer::new(&self.store, &self.globals, &naming);
        let [expected, found] = [0, 1].map(|side| {
            printer.text(|printer| match claim {
                Claim::Types(context, a, b) => printer.within(context, |printer| printer.ty([a, b][side])),
                Claim::Terms(context, a, b) => printer.within(context, |printer| printer.term([a, b][side])),
                Claim::Contexts(a, b) | Claim::Domains(a, b) => printer.context_object([a, b][side]),
                Claim::MetaTypes(a, b) => printer.meta_type([a, b][side]),
                Claim::Objects(ty, a, b) => printer.object([a, b][side], ty),
                Claim::CompTypes(a, b) => printer.comp_type([a, b][side]),
            })
        });
        let message = match claim {
            _ if self.store.mode == Mode::Refine => "this pattern can never match",
            Claim::Contexts(..) => "mismatched contexts",
            Claim::Domains(..) => "this variable lives in another context",
            Claim::Terms(..) | Claim::Objects(..) => "mismatched terms",
            Claim::Types(..) | Claim::MetaTypes(..) | Claim::CompTypes(..) => "mismatched types",
        };
        let problem = self.tell_namesakes_apart(ill_typed(span, message), &expected, &found);
        let (expected, found) = (expected.plain, found.plain);
        let Claim::Domains(own, here) = claim else {
            let help = claim.lacks_arguments().then(|| "this needs more arguments".to_owned());
            return Problem { help, ..problem.note(format!("expected: {expected}\n   found: {found}")) };
        };
        let ((start, entries), (start_here, _)) = (self.store.entries(own), self.store.entries(here));
        problem.note(format!("its context: {expected}\n  used from: {found}")).help(match start {
            Some(_) if start != start_here => "only a substitution leads from one context variable to another",
            _ if !entries.is_empty() => "give a term for each variable of its context, as in `M[.., x]`",
            Some(_) => "weaken it with `[..]`, as in `M[..]`",
            None => "a closed variable is written with `[]`, as in `M[]`",
        })
    }

    /// Two sides may read alike, when a name is declared again or in two modules.
    fn tell_namesakes_apart(&self, problem: Problem, expected: &Text, found: &Text) -> Problem {
        let declarations = |text: &Text| -> Vec<Global> {
            text.mentions.iter().filter_map(|mention| Some(Global(mention.declaration?.0))).collect()
        };
        let name = |id| self.globals.symbol(id).name;
        let mut pairs = declarations(expected).into_iter().zip(declarations(found));
        let Some((wanted, other)) = pairs.find(|&(one, other)| one != other && name(one) == name(other)) else {
            return problem;
        };
        problem
            .related(self.globals.name_span(wanted), format!("the `{}` that is expected", name(wanted)))
            .related(self.globals.name_span(other), format!("the `{}` that is found", name(other)))
    }

    /// An error that shows the type that was wanted at a place.
    pub(super) fn unfit(&self, span: Span, message: &str, write: impl FnOnce(&mut Printer<'a, '_>)) -> Problem {
        ill_typed(span, message).note(format!("expected: {}", self.show(write)))
    }

    pub(super) fn show(&self, write: impl FnOnce(&mut Printer<'a, '_>)) -> String {
        Printer::new(&self.store, &self.globals, &self.naming()).text(write).plain
    }
}
