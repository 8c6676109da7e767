//! Beluga's concrete syntax: text in, a surface tree with spans out.

pub(crate) mod tree;

use bumpalo::Bump;

use crate::diagnostic::Problem;

/// Parses `text`, whose first byte has offset `base`. Always returns a tree: an entry that does not parse is
/// reported, and stands in the tree as [`tree::EntryKind::Broken`].
pub(crate) fn parse<'s>(_arena: &'s Bump, _text: &'s str, _base: u32) -> (tree::File<'s>, Vec<Problem>) {
    (tree::File { pragmas: tree::FilePragmas::default(), entries: &[] }, Vec::new())
}
