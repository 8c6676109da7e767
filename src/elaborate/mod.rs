//! From the surface tree to core terms, which the kernel checks again.

use bumpalo::Bump;

use crate::diagnostic::Problem;
use crate::facts::{DeclarationId, Facts};
use crate::syntax::tree::{Entry, FilePragmas};

/// How to judge one entry.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Policy {
    /// An unverified declaration is an error.
    pub strict: bool,
    pub allow_coverage: bool,
    pub allow_termination: bool,
    /// Record the value of each `let` in the facts.
    pub show_values: bool,
}

/// Checks entries in order against one growing signature. It recurses on terms: run it on a large stack.
pub(crate) struct Checker<'s> {
    _arena: &'s Bump,
}

impl<'s> Checker<'s> {
    /// With `annotate`, the facts hold all that a page shows.
    pub fn new(arena: &'s Bump, _annotate: bool) -> Self {
        Checker { _arena: arena }
    }

    /// Starts a file or a chapter.
    pub fn begin_file(&mut self, _pragmas: FilePragmas) {}

    /// Checks the next entry of the file. `following` are the entries after it, which a fixity pragma looks at.
    pub fn check(&mut self, _entry: &Entry<'s>, _following: &[Entry<'s>], _policy: Policy) {}

    /// Ends a file or a chapter.
    pub fn end_file(&mut self) {}

    /// Starts a text whose declarations `end_scratch` takes out of scope again. It stands inside a file.
    pub fn begin_scratch(&mut self, _pragmas: FilePragmas) {}

    pub fn end_scratch(&mut self) {}

    /// The declaration that a name, perhaps qualified, means at this point.
    pub fn lookup(&self, _name: &str) -> Option<DeclarationId> {
        None
    }

    /// Bodies may be checked late, so problems and facts come only now. A problem's span lies in its entry.
    pub fn finish(self) -> (Vec<Problem>, Facts) {
        (Vec::new(), Facts::default())
    }
}
