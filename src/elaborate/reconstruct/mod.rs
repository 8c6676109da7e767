//! Reconstruction of one statement or one body: names, implicit arguments and refinements.
//!
//! Nothing here is trusted. What it makes goes to the kernel, which checks it again.

mod annotate;
mod binding;
mod branches;
mod case;
mod comp_type;
mod coverage;
mod deferred;
mod equate;
mod explain;
mod expression;
mod free;
mod generalise;
mod harpoon;
mod label;
mod lf;
mod misspelt;
mod moves;
mod names;
mod object;
mod omitted;
mod padding;
mod pattern;
mod refine;
mod refute;
mod rematch;
mod schema;
mod scope;
mod steps;
mod substitution;
mod unreachable;

pub(super) use annotate::{NamesAtCalls, ShownName};
use bumpalo::Bump;
pub(super) use comp_type::Ending;
pub(super) use generalise::dependencies;

use super::failure::{Elaborated, Failure};
use super::globals::Scope;
use crate::diagnostic::{Code, Problem};
use crate::facts::Facts;
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::tree::Name;
use crate::unknowns::LIKELY_RELEVANT;

/// Operators can nest a term more deeply than the parser sees.
const MAX_NESTING: u32 = 30_000;

/// Works in a scratch arena `'a`, and hands its results out in the arena `'s` of the signature.
pub(super) struct Reconstruction<'a, 's> {
    pub store: Store<'a>,
    arena: &'a Bump,
    out_arena: &'s Bump,
    out: Terms<'s>,
    globals: Scope<'a, 's>,
    strengthen: bool,
    /// Where annotations go, if they are wanted.
    facts: Option<&'a mut Facts>,
    /// Whether they include what may be written at each hole.
    pub wants_moves: bool,
    annotations: Vec<annotate::Annotation<'a>>,
    pub account: annotate::Account,

    /// The named variables of all sorts, innermost last.
    locals: Vec<Local<'s>>,
    /// Δ and Γ. A meta-variable that has been refined stays listed.
    metas: Vec<MetaId>,
    values: Vec<(&'s str, CompType<'a>)>,
    current_box: BoxState,
    /// Outside boxes, LF has no substitutions and no holes, and `_` is a free variable.
    is_pure_lf: bool,
    free: free::FreeVariables<'a, 's>,
    /// What each postponed equation came from.
    causes: Vec<(Span, equate::Claim<'a>)>,
    /// The contexts that were left to inference, and have not yet been compared with their schemas.
    inferred_contexts: Vec<schema::InferredContext<'a>>,
    reading: padding::Reading,
    nesting: u32,

    /// The matches in which the kernel found a gap, if this is the second reconstruction of a body.
    pub incomplete_matches: Vec<Span>,
    /// What enclosing matches have found the program variable of a level to be. Kept only if a match is incomplete.
    matched_values: Vec<(usize, Expr<'a>)>,
    /// The variables of the patterns of the enclosing matches.
    pattern_names: Vec<misspelt::PatternName<'s>>,
    /// A name that patterns read as a constant, to see whether that was meant.
    respelt: Option<misspelt::Suspicion<'s>>,

    holes: Vec<Name<'s>>,
    /// Unknowns that stand for a hole, and that a match has had to treat as fixed.
    assumed: Vec<MetaId>,
    /// The head of each application that has a hole for an argument, and which argument that is.
    pub hole_arguments: Vec<(Span, usize)>,
    /// The errors of branches. Each branch is checked whatever became of the others.
    pub failures: Vec<Failure>,
    pub warnings: Vec<Problem>,
}

#[derive(Clone, Copy)]
struct Local<'s> {
    name: Name<'s>,
    variable: Variable,
}

#[derive(Clone, Copy)]
enum Variable {
    /// Counted from the outermost named variable of its box.
    Lf(u32),
    Meta(MetaId),
    Program(usize),
}

#[derive(Clone, Copy, Default)]
struct BoxState {
    /// How many LF variables have names.
    depth: u32,
    head: ContextHead,
}

/// What a written context starts with.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum ContextHead {
    #[default]
    None,
    Blank,
    Named,
}

/// How many facts there were before a reconstruction.
#[derive(Clone, Copy, Default)]
struct Start {
    occurrences: usize,
    states: usize,
    moves: usize,
}

impl<'a, 's> Reconstruction<'a, 's> {
    pub fn new(
        (arena, out): (&'a Bump, &'s Bump),
        signature: &'a Signature<'s>,
        globals: Scope<'a, 's>,
        strengthen: bool,
        facts: Option<&'a mut Facts>,
    ) -> Self {
        Self::over(Store::new(Terms::new(arena), signature), (arena, out), globals, strengthen, facts)
    }

    fn over(
        store: Store<'a>,
        (arena, out): (&'a Bump, &'s Bump),
        globals: Scope<'a, 's>,
        strengthen: bool,
        facts: Option<&'a mut Facts>,
    ) -> Self {
        Reconstruction {
            store,
            arena,
            out_arena: out,
            out: Terms::new(out),
            globals,
            strengthen,
            facts,
            wants_moves: false,
            annotations: Vec::new(),
            account: annotate::Account::default(),
            locals: Vec::new(),
            metas: Vec::new(),
            values: Vec::new(),
            current_box: BoxState::default(),
            is_pure_lf: false,
            free: free::FreeVariables::default(),
            causes: Vec::new(),
            inferred_contexts: Vec::new(),
            reading: padding::Reading::default(),
            nesting: 0,
            incomplete_matches: Vec::new(),
            matched_values: Vec::new(),
            pattern_names: Vec::new(),
            respelt: None,
            holes: Vec::new(),
            assumed: Vec::new(),
            hole_arguments: Vec::new(),
            failures: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Where a fresh unknown lives.
    fn reach(&self) -> Reach {
        if self.strengthen { LIKELY_RELEVANT } else { Reach::WHOLE }
    }

    pub fn has_hole(&self) -> bool {
        !self.holes.is_empty()
    }

    pub fn is_exhausted(&self) -> bool {
        self.store.terms.is_exhausted() || self.out.is_exhausted()
    }

    fn start(&self) -> Start {
        let start = |facts: &Facts| Start {
            occurrences: facts.occurrences.len(),
            states: facts.states.len(),
            moves: facts.moves.len(),
        };
        self.facts.as_deref().map(start).unwrap_or_default()
    }

    /// Forgets all that has been reconstructed.
    fn restart(&mut self, start: Start, reading: padding::Reading) {
        if let Some(facts) = &mut self.facts {
            facts.occurrences.truncate(start.occurrences);
            facts.states.truncate(start.states);
            facts.moves.truncate(start.moves);
        }
        let store = Store::new(Terms::new(self.arena), self.store.signature);
        let fresh = Self::over(store, (self.arena, self.out_arena), self.globals, self.strengthen, self.facts.take());
        *self = Reconstruction {
            reading,
            wants_moves: self.wants_moves,
            incomplete_matches: std::mem::take(&mut self.incomplete_matches),
            ..fresh
        };
    }

    /// Runs `work`, which adds no fact or message, and leaves no trace if it fails.
    fn tentatively<T>(&mut self, work: impl FnOnce(&mut Self) -> Elaborated<T>) -> Option<T> {
        let (mark, facts, holes) = (self.store.mark(), self.facts.take(), std::mem::take(&mut self.holes));
        let (failures, warnings, assumed) = (self.failures.len(), self.warnings.len(), self.assumed.clone());
        let inferred_contexts = self.inferred_contexts.len();
        let result = work(self).ok().filter(|_| self.failures.len() == failures);
        self.failures.truncate(failures);
        self.warnings.truncate(warnings);
        (self.facts, self.holes) = (facts, holes);
        if result.is_none() {
            self.store.undo(mark);
            self.assumed = assumed;
            self.inferred_contexts.truncate(inferred_contexts);
        }
        result
    }

    /// Runs `work` one level deeper, and takes the names that it bound out of scope.
    fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Elaborated<T>) -> Elaborated<T> {
        if self.nesting == MAX_NESTING {
            return Err(Problem::error(Code::Limit, span, format!("this nests more than {MAX_NESTING} deep")).into());
        }
        if self.store.terms.is_exhausted() {
            return Err(Failure::Consequence);
        }
        let outer = (self.locals.len(), self.values.len(), self.current_box);
        self.nesting += 1;
        let result = work(self);
        self.nesting -= 1;
        self.locals.truncate(outer.0);
        self.values.truncate(outer.1);
        self.current_box = outer.2;
        result
    }
}
