//! Where the tokens and the comments of a text lie, for those who need no tree.

use super::lexer::tokens;
use super::token::Kind;
use crate::source::Span;

/// The tokens of a text whose first byte has offset `base`, without documentation.
pub(crate) fn words(text: &str, base: u32) -> Vec<Span> {
    let code = tokens(text).into_iter().filter(|token| !matches!(token.kind, Kind::Documentation | Kind::EndOfText));
    code.map(|token| Span { start: base + token.start, end: base + token.end }).collect()
}

/// The byte at which a comment starts that is still open at the end of the text.
pub(crate) fn open_comment(text: &str) -> Option<usize> {
    tokens(text).iter().find(|token| token.kind == Kind::UnclosedComment).map(|token| token.start as usize)
}
