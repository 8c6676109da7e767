//! The typing judgments. They solve no unknown: everything is explicit, and equality is conversion.

mod branch;
mod lf;
mod meta;
mod program;
mod subsumption;

use rustc_hash::FxHashSet;

use super::solve::Store;
use super::standing::Uses;
use super::term::*;
use super::totality::Size;

pub use program::{BodyReport, MatchKind, Task, check_body};
pub use subsumption::{Flow, KeptFields, Subsumption, only_fields};

#[derive(Clone, Copy, Debug)]
pub struct Error {
    pub kind: ErrorKind,
    /// The innermost expression around the fault; the default in a declaration without expressions.
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// Names the rule that failed.
    IllFormed(&'static str),
    NotInSchema(Global),
    /// A constant for a family that takes no more.
    Frozen(Global),
    /// A branch declares or defines a variable in a way that the steps before do not justify.
    Refinement,
    TooMuchWork,
    TooManySplits,
}

type Judged<T = ()> = Result<T, ErrorKind>;

fn require(holds: bool, rule: &'static str) -> Judged {
    if holds { Ok(()) } else { Err(ErrorKind::IllFormed(rule)) }
}

/// Is shown what a message may want to print, while the refinements of that place hold. It cannot change a verdict:
/// it only reads the store, and works [aside](Terms::aside).
pub trait Observer {
    fn uncovered<'a>(&mut self, _: &Store<'a>, _: Gap<'a>) {}

    /// A use of a function in its own group.
    fn recursive_call<'a>(&mut self, _: &Store<'a>, _: Site<'a, '_>) {}

    /// An argument that is refused, because it is no context of the schema.
    fn foreign_context<'a>(&mut self, _: &Store<'a>, _: Origin, _: Context<'a>, _schema: Global) {}

    /// An argument that is a context of the schema only by subsumption.
    fn subsumed<'a>(&mut self, _argument: &Expr<'a>, _: &Subsumption<'a>) {}
}

impl Observer for () {}

/// No branch of the match at `origin` takes `patterns`, which are arguments for a function of type `ty`.
#[derive(Clone, Copy)]
pub struct Gap<'a> {
    pub origin: Origin,
    pub is_case: bool,
    pub patterns: &'a [Pattern<'a>],
    pub ty: CompType<'a>,
    /// A variable from outside the match was split on the way, so the patterns alone may not show the case.
    pub splits_type: bool,
}

/// What is known at a recursive call.
pub struct Site<'a, 'r> {
    pub origin: Origin,
    pub parameters: &'r [(Size<'a>, CompType<'a>)],
    pub arguments: &'r [(Size<'a>, CompType<'a>)],
    /// The program variables in scope.
    pub locals: &'r [Local<'a>],
    pub known: &'r super::totality::Sizes<'a>,
}

#[derive(Clone, Copy)]
pub struct Local<'a> {
    pub name: &'a str,
    pub ty: CompType<'a>,
    pub size: Size<'a>,
}

/// Decides judgments in the meta-context of its store, and notes the declarations that they use.
pub struct Judge<'a> {
    pub store: Store<'a>,
    pub uses: FxHashSet<Global>,
    /// A context passed for this schema though it may have other entries. Types stay right, but matches that were
    /// shown to cover the schema may not cover that context.
    pub widened: Option<Global>,
    /// Some context was passed for a schema that is not its own, by subsumption or beyond it.
    pub subsumes: bool,
}

impl<'a> Judge<'a> {
    pub fn new(store: Store<'a>) -> Self {
        Judge {
            store,
            uses: FxHashSet::with_capacity_and_hasher(28, Default::default()),
            widened: None,
            subsumes: false,
        }
    }

    /// A spent budget makes terms invalid, so whatever was concluded meanwhile counts for nothing.
    pub fn conclude<T>(&self, result: Judged<T>) -> Judged<T> {
        if self.store.terms.is_exhausted() { Err(ErrorKind::TooMuchWork) } else { result }
    }

    pub fn into_uses(self) -> Uses {
        let mut declarations: Vec<Global> = self.uses.into_iter().collect();
        declarations.sort_unstable();
        Uses { declarations, widened: self.widened, subsumes: self.subsumes }
    }
}
