//! What the checker found out, as plain data for readers.

mod wording;

use std::collections::BTreeMap;
pub(crate) mod shape;

mod moves;

use std::ops::Range;

pub(crate) use self::moves::{Moves, Split};
use self::shape::{Shape, Shapes};
use crate::source::Span;
pub(crate) use wording::hidden_name;

/// How much the checker notes for readers. It has no bearing on any verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Detail {
    /// The declarations, without their texts.
    Verdicts,
    /// The declarations, with their printed statements.
    Statements,
    /// All that a page shows.
    Everything,
    /// That, and what may be written at each hole.
    Moves,
}

/// Everything is in the order of checking, as far as the [`Detail`] asks for it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    pub declarations: Vec<Declaration>,
    pub occurrences: Vec<Occurrence>,
    pub states: Vec<ProofState>,
    pub recursive_calls: Vec<RecursiveCall>,
    pub evaluations: Vec<Evaluation>,
    pub moves: Vec<Moves>,
    pub shapes: Shapes,
    /// For each function and value, those of its [`Declaration::uses`] that its checked type mentions.
    pub statement_uses: BTreeMap<DeclarationId, Vec<DeclarationId>>,
}

/// A place in [`Facts::declarations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DeclarationId(pub u32);

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NameKind {
    LfFamily,
    LfConstant,
    Schema,
    /// An inductive, stratified or coinductive family.
    DataFamily,
    Constructor,
    Observation,
    Typedef,
    /// A `rec` or a `proof`.
    Function,
    /// A top-level `let`.
    Value,
    Module,
    LfVariable,
    MetaVariable,
    ParameterVariable,
    SubstitutionVariable,
    ContextVariable,
    ProgramVariable,
}

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub name: String,
    /// The modules around it, outermost first.
    pub modules: Vec<String>,
    pub kind: NameKind,
    pub name_span: Span,
    /// Its whole source: for a member of an `and` group, its own part.
    pub span: Span,
    /// Its source up to the end of its type.
    pub statement_span: Span,
    /// Its type or kind as an author would write it; for a schema, its elements.
    pub statement: Text,
    /// The reconstructed implicit arguments, with their types.
    pub implicit: Vec<Hypothesis>,
    /// The family of a constant, constructor or observation.
    pub family: Option<DeclarationId>,
    /// A constant, constructor or observation read as an inference rule.
    pub rule: Option<Rule>,
    /// What its checked statement and body mention, in order and without itself.
    pub uses: Vec<DeclarationId>,
    pub status: Status,
    /// Made between `begin_scratch` and `end_scratch`: no part of the signature.
    pub forgotten: bool,
    /// Noted only where the policy asks for it, and not if it is huge.
    pub fingerprint: Option<Vec<Node>>,
}

impl Declaration {
    /// `Module.name`
    pub fn qualified_name(&self) -> String {
        self.modules.iter().flat_map(|module| [module, "."]).chain([&self.name[..]]).collect()
    }
}

/// A node of a core type or kind, in prefix order and without the names of variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Declaration(DeclarationId),
    /// Its sort, and an index or the number of its parts.
    Other(&'static str, usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Verified,
    /// The fault is its own, at this place.
    Unverified(Reason, Span),
    /// It uses this unverified declaration. Following these links ends at a [`Status::Unverified`].
    RestsOn(DeclarationId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Hole,
    Trusted,
    NoTotalityDeclaration,
    /// `case … of --not`.
    NegatedCase,
    /// A match does not cover.
    Coverage,
    /// No order decreases, or corecursion is unguarded.
    Termination,
    /// It passes a context for a schema that does not describe all its entries.
    WiderContext,
    /// It failed under `--not`, as it was told to.
    ExpectedFailure,
    /// It has an error.
    Rejected,
}

impl Reason {
    /// Completes "`name` is unverified because …".
    pub fn explanation(self) -> &'static str {
        match self {
            Reason::Hole => "it has a hole",
            Reason::Trusted => "it is declared `/ trust /`",
            Reason::NoTotalityDeclaration => "it has no totality declaration",
            Reason::NegatedCase => "it has a case analysis marked `--not`",
            Reason::Coverage => "one of its matches does not cover",
            Reason::Termination => "it is not known to terminate",
            Reason::WiderContext => "it passes a context that may have more entries than the schema allows",
            Reason::ExpectedFailure => "it fails under `--not`",
            Reason::Rejected => "it has an error",
        }
    }
}

/// Printed Beluga on one line, in the author's names and operators.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Text {
    pub plain: String,
    /// The names in `plain`, left to right.
    pub mentions: Vec<Mention>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mention {
    pub bytes: Range<u32>,
    pub kind: NameKind,
    pub declaration: Option<DeclarationId>,
}

/// `name : text` or `name = text`, as the field that holds it says.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Hypothesis {
    pub name: String,
    pub kind: NameKind,
    pub text: Text,
}

/// A name, a box or a `_` in the source. Boxes hold other occurrences; no two overlap otherwise.
#[derive(Clone, Debug)]
pub(crate) struct Occurrence {
    pub span: Span,
    pub subject: Subject,
    /// The type here, after refinement. `None` for a declaration: see its statement.
    pub ty: Option<Text>,
    /// `name = value`: what a declaration's implicit arguments became here, or what a `_` or a refined variable is.
    pub instances: Vec<Hypothesis>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    /// A use of a declaration or, at its `name_span`, the declaration itself.
    Declaration(DeclarationId),
    /// A variable, known by the span of its binder; that of a free variable is its first occurrence.
    Variable {
        kind: NameKind,
        binder: Span,
    },
    Box,
    Blank,
}

/// What is known, and what is left to show, on entering a branch, after a `let` or at a hole.
#[derive(Clone, Debug)]
pub(crate) struct ProofState {
    /// The branch's `=>`, the `in` of the `let`, the hole, or the label of a Harpoon case.
    pub span: Span,
    pub is_hole: bool,
    /// `name : type` for contexts and meta-variables.
    pub metas: Vec<Hypothesis>,
    /// `name : type` for program variables.
    pub values: Vec<Hypothesis>,
    /// `name = value`: what this match taught.
    pub learned: Vec<Hypothesis>,
    pub goal: Text,
}

/// A use of an induction hypothesis.
#[derive(Clone, Debug)]
pub(crate) struct RecursiveCall {
    /// The function's name in the call.
    pub span: Span,
    pub progress: Progress,
}

#[derive(Clone, Debug)]
pub(crate) enum Progress {
    Smaller {
        argument: Text,
        than: Text,
    },
    /// A corecursive call under an observation.
    Guarded,
    /// Nothing grows, and every way back to the caller makes progress.
    Deferred,
}

/// Premises over a conclusion. A premise may itself be hypothetical: `{x:tm} oft x A -> oft (M x) B` has the
/// parameter `x`, one premise and a conclusion.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    /// `name : type` for the explicit binders.
    pub parameters: Vec<Hypothesis>,
    pub premises: Vec<Rule>,
    pub conclusion: Text,
}

/// The value of a top-level `let`, which the kernel has checked against its type.
#[derive(Clone, Debug)]
pub(crate) struct Evaluation {
    pub declaration: DeclarationId,
    pub value: Text,
    /// The value as a proof tree, when it is a derivation: built by constructors of an indexed family.
    pub derivation: Option<Derivation>,
}

#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    /// The constructor, or the assumption, that concludes it.
    pub rule: Text,
    /// `name : type` for the variables and assumptions that this premise introduces.
    pub assumptions: Vec<Hypothesis>,
    pub premises: Vec<Derivation>,
    pub conclusion: Text,
    /// The conclusion in its whole context, if the book typesets and the tree is not huge.
    pub shape: Option<Shape>,
}
