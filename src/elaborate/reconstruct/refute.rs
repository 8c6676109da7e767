//! `impossible` on a function. Beluga takes every function type for empty, so proofs write `impossible f` where `f`
//! refutes something that is in scope. We find that argument, and the kernel checks the application.

use super::Reconstruction;
use super::expression::Application;
use crate::elaborate::failure::span_of;
use crate::eval::{Quest, search};
use crate::kernel::*;
use crate::unknowns::CopyOut;

const MAX_HEIGHT: u32 = 3;
const MAX_TRIES: u32 = 2_000;

impl<'a> Reconstruction<'a, '_> {
    /// The expression applied to as many boxes as its type takes and a short search finds.
    pub(super) fn refutation(&mut self, expr: Expr<'a>, ty: CompType<'a>) -> Expr<'a> {
        let (terms, span) = (self.store.terms, span_of(expr.origin));
        let mut application = Application::new(terms, expr, span, ty);
        while let Some(Parameter::Value(&CompKind::Box(MetaType::Term(context, ty)))) = application.telescope.peek()
            && let Some(proof) = self.prove(context, ty)
        {
            application.arguments.push(Expr { kind: ExprKind::Box(Object::Term(proof)), ..expr });
            application.telescope.take_value();
        }
        application.finish(terms, span).0
    }

    fn prove(&mut self, context: Context<'a>, ty: Type<'a>) -> Option<Term<'a>> {
        let quest = Quest { context, ty, assumptions: &self.metas, max_height: MAX_HEIGHT, max_tries: MAX_TRIES };
        let mut found = None;
        self.store.probe(Mode::Infer, |store| {
            search(store, quest, &mut |store, proof| {
                let mut is_complete = true;
                store.walk(&mut |id| is_complete &= !store.slot(id).is_unknown()).term(proof);
                found = is_complete.then(|| CopyOut::new(store, store.terms).keeping_variables().term(proof));
                found.is_none()
            })
        });
        found
    }
}
