//! Why elaboration stopped.

use crate::diagnostic::{Code, Problem};
use crate::kernel::Origin;
use crate::source::Span;

pub(super) type Elaborated<T = ()> = Result<T, Failure>;

pub(super) enum Failure {
    Wrong(Box<Problem>),
    /// A name or an operator is misused: `--not` does not expect that.
    Unresolved(Box<Problem>),
    /// It follows from an error that was already reported.
    Consequence,
}

impl Failure {
    pub fn problem(&self) -> Option<&Problem> {
        match self {
            Failure::Wrong(problem) | Failure::Unresolved(problem) => Some(problem),
            Failure::Consequence => None,
        }
    }
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Failure::Wrong(Box::new(problem))
    }
}

pub(super) fn ill_typed(span: Span, message: impl Into<String>) -> Problem {
    Problem::error(Code::Typing, span, message)
}

pub(super) fn unresolved(problem: Problem) -> Failure {
    Failure::Unresolved(Box::new(problem))
}

pub(super) fn too_much_work(span: Span) -> Problem {
    Problem::error(Code::Limit, span, "checking this declaration builds terms that are too large or too deep")
        .help("split it into lemmas")
}

pub(super) fn origin(span: Span) -> Origin {
    Origin(span.start, span.end)
}

pub(super) fn span_of(Origin(start, end): Origin) -> Span {
    Span { start, end }
}
