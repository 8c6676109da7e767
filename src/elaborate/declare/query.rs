//! `--query`: counts the proofs of an LF type, each checked by the kernel.

use crate::diagnostic::{Code, Problem};
use crate::elaborate::Checker;
use crate::elaborate::failure::{Elaborated, Failure};
use crate::elaborate::reconstruct::dependencies;
use crate::eval::{Ended, Quest, search};
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::tree;
use crate::unknowns::CopyOut;

const MAX_HEIGHT: u32 = 100;
const MAX_TRIES: u32 = 100_000;

impl<'s> Checker<'s> {
    /// `None` is no bound.
    pub(super) fn query(
        &mut self,
        (expected, tries): (Option<u32>, Option<u32>),
        name: Option<tree::Name<'s>>,
        goal: &'s tree::Term<'s>,
        span: Span,
    ) -> Elaborated {
        self.signature.freeze();
        let (mut ty, variables) =
            self.reconstruct(goal.span, |it| it.lf_statement(goal)).ok_or(Failure::Consequence)?;
        if ty.target().is_none() {
            return Err(Problem::error(Code::Typing, goal.span, "a query must be a type, not a kind").into());
        }
        if tries == Some(0) {
            return Ok(());
        }
        self.schedule.desk.scratch.reset();
        let mut store = Store::new(Terms::new(self.schedule.scratch()), &self.signature);
        let (terms, mut unknowns) = (store.terms, Subst::Empty);
        for _ in 0..variables {
            let TypeKind::Pi(name, domain, codomain) = ty.kind else { break };
            let unknown = store.fresh_term(name, Context::Empty, terms.apply_type(domain, unknowns), Reach::WHOLE);
            (ty, unknowns) = (codomain, terms.extend(unknowns, unknown));
        }
        let ty = terms.apply_type(ty, unknowns);
        let (mut found, mut verdict, mut scratch) = (0, Ok(()), bumpalo::Bump::new());
        let quest =
            Quest { context: Context::Empty, ty, assumptions: &[], max_height: MAX_HEIGHT, max_tries: MAX_TRIES };
        let ended = search(&mut store, quest, &mut |store, proof| {
            scratch.reset();
            verdict = check_solution(&scratch, store, proof, ty);
            found += 1;
            verdict.is_ok()
                && tries.is_none_or(|tries| found < tries)
                && expected.is_none_or(|expected| found <= expected)
        });
        let is_cut_short = ended == Ended::OutOfTries || terms.is_exhausted() || verdict == Err(ErrorKind::TooMuchWork);
        if !is_cut_short {
            verdict.map_err(|kind| self.refusal(kind, span))?;
        }
        if let Some(expected) = expected.filter(|&expected| expected != found) {
            let count = if found > expected { format!("more than {expected}") } else { found.to_string() };
            let query = name.map_or("this query".to_owned(), |name| format!("the query for `{}`", name.text));
            let problem =
                Problem::warning(Code::Typing, span, format!("{query} expects {expected} solutions, and has {count}"));
            self.log.push(if is_cut_short { problem.note("the search was cut short") } else { problem });
        }
        Ok(())
    }
}

/// Checks the proof for all values of the unknowns that it leaves.
fn check_solution<'a>(
    scratch: &bumpalo::Bump,
    store: &Store<'a>,
    proof: Term<'a>,
    ty: Type<'a>,
) -> Result<(), ErrorKind> {
    let terms = store.terms;
    let variables = dependencies(store, |walk| {
        walk.ty(ty);
        walk.term(proof);
    });
    let at = |kind| Expr { kind, origin: Origin::default() };
    let bind = |body, &id| at(ExprKind::Mlam(id, "", terms.alloc(body)));
    let value = variables.iter().rev().fold(at(ExprKind::Box(Object::Term(proof))), bind);
    let mut copier = CopyOut::new(store, Terms::new(scratch));
    let ty = for_all(&mut copier, &variables, terms.comp(CompKind::Box(MetaType::Term(Context::Empty, ty))));
    store.signature.check_value(scratch, copier.expr(&value), ty, &mut ()).map(drop)
}

fn for_all<'a, 'o>(copier: &mut CopyOut<'a, 'o, '_>, variables: &[MetaId], ty: CompType<'a>) -> CompType<'o> {
    match variables {
        [] => copier.comp_type(ty),
        [id, rest @ ..] => copier.bind_pi(*id, true, |copier| for_all(copier, rest, ty)),
    }
}
