//! `fail` blocks.

use crate::diagnostic::{Code, Problem, Severity};
use crate::source::Span;

/// Holds the problems of a `fail` block against what its fence asks for. Gives the errors to show under the block.
pub(super) fn judge(
    fence: Span,
    wanted: Option<Code>,
    mut problems: Vec<Problem>,
) -> Result<Vec<Problem>, Box<Problem>> {
    problems.retain(|problem| problem.severity == Severity::Error);
    let gave_up = |code| matches!(code, Code::Limit | Code::Unsupported | Code::Internal) && Some(code) != wanted;
    let blame = |code, message: String, cause: &Problem| {
        Box::new(Problem::error(code, fence, message).related(cause.span, cause.message.clone()))
    };
    if let Some(cause) = problems.iter().find(|problem| gave_up(problem.code)) {
        return Err(blame(
            cause.code,
            "the checker gave up on this `fail` block, which is no rejection".to_owned(),
            cause,
        ));
    }
    match (problems.first(), wanted) {
        (None, _) => {
            let error = Problem::error(Code::Book, fence, "this block is marked `fail`, but it is accepted");
            Err(Box::new(error.help("use `scratch` for a block that is to be checked and then forgotten")))
        }
        (Some(first), Some(wanted)) if problems.iter().all(|problem| problem.code != wanted) => {
            let message =
                format!("this block should be rejected with `{wanted}`, but it is rejected with `{}`", first.code);
            Err(blame(Code::Book, message, first))
        }
        _ => Ok(problems),
    }
}
