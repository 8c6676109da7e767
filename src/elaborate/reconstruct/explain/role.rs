//! Whose argument or result an error is about.

use crate::diagnostic::{Code, Problem};
use crate::elaborate::failure::{Failure, ill_typed};
use crate::elaborate::reconstruct::Reconstruction;
use crate::kernel::*;
use crate::print::{Naming, Printer};
use crate::source::Span;

impl Reconstruction<'_, '_> {
    /// Says that a failure lies in an explicit argument, counted from 0, unless an inner application has claimed it.
    pub(in crate::elaborate::reconstruct) fn in_argument(
        &self,
        failure: Failure,
        callee: ExprKind<'_>,
        position: usize,
    ) -> Failure {
        self.amend(failure, callee, |problem, name, ty| {
            problem
                .label(format!("in argument {} of `{name}`", position + 1))
                .note(format!("`{name}` has the type {ty}"))
        })
    }

    pub(in crate::elaborate::reconstruct) fn in_result(&self, failure: Failure, callee: ExprKind<'_>) -> Failure {
        self.amend(failure, callee, |problem, name, ty| {
            problem.note(format!("this is the result of `{name}`, which has the type {ty}"))
        })
    }

    pub(in crate::elaborate::reconstruct) fn in_lf_result(&self, failure: Failure, term: Term<'_>) -> Failure {
        match term.kind {
            TermKind::Root(Head { base: Base::Constant(id), .. }, [_, ..]) => {
                self.in_result(failure, ExprKind::Global(id))
            }
            _ => failure,
        }
    }

    /// `position` counts the explicit arguments before the one at `span`, which give the type `found`.
    pub(in crate::elaborate::reconstruct) fn extra_argument(
        &self,
        span: Span,
        (callee, position): (ExprKind<'_>, usize),
        found: &str,
    ) -> Failure {
        let problem = ill_typed(span, "one argument too many").note(format!("without it the type is already {found}"));
        self.amend(problem.into(), callee, |problem, name, ty| {
            let count =
                if position == 1 { "1 explicit argument".to_owned() } else { format!("{position} explicit arguments") };
            problem.label(format!("`{name}` takes {count}")).note(format!("`{name}` has the type {ty}"))
        })
    }

    fn amend(
        &self,
        failure: Failure,
        callee: ExprKind<'_>,
        add: impl FnOnce(Problem, &str, String) -> Problem,
    ) -> Failure {
        let problem = match failure {
            Failure::Wrong(problem) if problem.code == Code::Typing && problem.label.is_none() => *problem,
            failure => return failure,
        };
        match callee {
            ExprKind::Global(id) => {
                let statement = Printer::new(&self.store, &self.globals, &Naming::default()).statement(id, false);
                add(problem, self.globals.symbol(id).name, statement.text.plain)
            }
            ExprKind::Variable(level) => {
                let (name, ty) = self.values[level];
                add(problem, name, self.show(|printer| printer.comp_type(ty)))
            }
            _ => problem,
        }
        .into()
    }
}
