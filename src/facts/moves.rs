//! What an author may write at a hole. These are proposals: the engine offers only those that check.

use crate::source::Span;

#[derive(Clone, Debug)]
pub(crate) struct Moves {
    pub hole: Span,
    /// Each keyword, `fn` or `mlam`, with the names that it binds.
    pub binders: Vec<(&'static str, Vec<String>)>,
    pub splits: Vec<Split>,
    /// Expressions that fit, with `?` for their own arguments.
    pub expressions: Vec<String>,
    /// The same for a hole inside a box.
    pub terms: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Split {
    pub variable: String,
    pub scrutinee: String,
    /// For each case, the ways to write its pattern, from the plainest to the most explicit.
    pub cases: Vec<Vec<String>>,
}
