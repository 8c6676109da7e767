//! Beluga's concrete syntax: text in, a surface tree with spans out.

pub(crate) mod dated;
pub(crate) mod fixity;
mod lexeme;
mod lexer;
mod parser;
#[cfg(test)]
mod tests;
mod token;
pub(crate) mod tree;

use bumpalo::Bump;
pub(crate) use lexer::tokens;
pub(crate) use token::{Kind, Token};

pub(crate) use self::lexeme::{Class, Lexeme, lexemes, open_comment, words};
pub(crate) use self::parser::parse_patched;
pub(crate) use self::parser::{Subject, parse_subject};
use crate::diagnostic::Problem;

/// How deep a tree may be, and how long a list that later steps turn into nested nodes. Past it comes a `limit` error.
pub(crate) const NESTING_LIMIT: usize = 10_000;

/// Parses `text`, whose first byte has offset `base`. Always returns a tree: an entry that does not parse is
/// reported, and stands in the tree as [`tree::EntryKind::Broken`]. It recurses on the tree: run it on a large stack.
pub(crate) fn parse<'s>(arena: &'s Bump, text: &'s str, base: u32) -> (tree::File<'s>, Vec<Problem>) {
    parser::parse(arena, text, base)
}
