//! Runs a function on all its small closed arguments.

use bumpalo::Bump;

use super::enumerate::at_least;
use super::generate::Generator;
use super::session::{Function, admit, expression};
use crate::eval::{Halt, evaluate};
use crate::kernel::*;

/// A value of the signature: the tuple of all the calls.
#[derive(Clone, Copy)]
pub struct Trial(Global);

impl Trial {
    /// Defines the trial of a declared function, under an id that is free. `values` has the data of the signature,
    /// and the arguments grow until there are `enough`.
    pub fn new<'s>(
        signature: &mut Signature<'s>,
        values: &mut Generator<'s>,
        function: Function<'s>,
        id: Global,
        enough: usize,
    ) -> Self {
        let (terms, arguments) =
            (values.terms, at_least(enough, 12, |budget| values.all_arguments(function.ty, budget)));
        assert!(!terms.is_exhausted(), "too many values for {:?}", function.ty);
        assert!(arguments.len() >= 4, "too few values for {:?}", function.ty);
        let head = terms.alloc(expression(ExprKind::Global(function.id)));
        let (calls, types): (Vec<_>, Vec<_>) = arguments
            .iter()
            .map(|(arguments, ty)| (expression(ExprKind::Apply(head, terms.slice(arguments))), *ty))
            .unzip();
        let ty = terms.comp(CompKind::Product(terms.slice(&types)));
        let body = terms.alloc(expression(ExprKind::Tuple(terms.slice(&calls))));
        assert!(admit(signature, &[Function { id, ty, body }]), "an ill-typed value for {:?}", function.ty);
        Trial(id)
    }

    /// Makes the calls, once the function has a body, and has the kernel check their values.
    pub fn run(self, signature: &Signature<'_>) -> Result<(), Halt> {
        let arena = Bump::new();
        let mut store = Store::new(Terms::new(&arena), signature);
        let value = evaluate(&mut store, self.0, &|_| true)?.as_expr(&store);
        let ty = signature.value_type(self.0).expect("a declared trial");
        let checked = signature.check_value(&arena, &value, ty, &mut ()).map(drop);
        assert_eq!(checked, Ok(()), "an ill-typed result");
        Ok(())
    }

    /// Whether a branch takes each value that a match meets. The function must terminate.
    pub fn passes(self, signature: &Signature<'_>) -> bool {
        match self.run(signature) {
            Ok(()) => true,
            Err(Halt::NoBranch(_)) => false,
            Err(halt) => panic!("{halt:?}"),
        }
    }
}
