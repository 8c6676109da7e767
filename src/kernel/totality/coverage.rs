//! Coverage by splitting, after Schürmann and Pfenning (2003) and Dunfield and Pientka (2009).
//!
//! A goal is a list of arguments with variables in it, and stands for all its instances. It is covered when a branch
//! matches it. Otherwise a variable that some branch is waiting for is split into all its cases, and only a clash
//! removes a case. A goal that no branch can take is excused when one of its variables has no value.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::matching::{Attempt, Need};
use super::split::{Case, Target};
use crate::kernel::solve::{Mode, Store};
use crate::kernel::term::*;
use crate::kernel::typing::{ErrorKind, Gap, Observer};

const MAX_SPLITS: u32 = 100_000;
/// The search stops at this many missing cases.
pub const MAX_MISSING: u32 = 8;
/// How many splits that no pattern asks for may follow one another.
const MAX_GUESSES: u32 = 2;
/// The type of a reserved slot that no branch has taken yet.
const UNUSED: MetaType<'_> = MetaType::Subst { range: Context::Empty, domain: Context::Empty, renaming: false };

pub struct Coverage<'a, 'r> {
    pub(super) store: &'r mut Store<'a>,
    observer: &'r mut dyn Observer,
    /// The goal as the observer would be shown it, without its patterns.
    gap: Gap<'a>,
    pub(super) branches: &'r [Branch<'a>],
    /// The slots that a branch's own variables take while it is tried.
    pub(super) reserved: Range<usize>,
    pub(super) values: Vec<Value<'a>>,
    /// The goal's arguments and observations, as places in `values`.
    pub(super) arguments: Vec<usize>,
    /// The type of the function after them.
    pub(super) result: CompType<'a>,
    /// Parameters that already stand for one element of a schema.
    pub(super) of_one_element: Vec<MetaId>,
    splits: u32,
    missing: u32,
    /// How many of the splits that led to this goal were guesses.
    pub(super) guesses: u32,
}

/// A part of the goal.
#[derive(Clone)]
pub(super) enum Value<'a> {
    Open(CompType<'a>),
    Object(Object<'a>),
    Constructor(Global, Few<usize>),
    Tuple(Few<usize>),
    Observe(Global, Few<usize>),
}

impl<'a, 'r> Coverage<'a, 'r> {
    /// Whether the well-typed `branches` define a function of the gap's type on all arguments; or on `first`, if given.
    pub fn check(
        store: &'r mut Store<'a>,
        observer: &'r mut dyn Observer,
        gap: Gap<'a>,
        branches: &'r [Branch<'a>],
        first: Option<Object<'a>>,
    ) -> Result<bool, ErrorKind> {
        store.probe(Mode::Refine, |store| {
            let declared = |branch: &Branch<'a>| branch.steps.iter().filter(|s| matches!(s, Step::Declare(..))).count();
            let start = store.slots().len();
            let reserved = start..start + branches.iter().map(declared).max().unwrap_or(0);
            for _ in reserved.clone() {
                store.declare("", UNUSED);
            }
            let mut coverage = Coverage {
                store,
                observer,
                gap,
                branches,
                reserved,
                values: Vec::new(),
                arguments: Vec::new(),
                result: gap.ty,
                of_one_element: Vec::new(),
                splits: 0,
                missing: 0,
                guesses: 0,
            };
            match (first, *gap.ty) {
                (Some(object), CompKind::Arrow(_, result)) => {
                    coverage.values = vec![Value::Object(object)];
                    coverage.arguments = vec![0];
                    coverage.result = result;
                }
                // Taking an argument unifies nothing, so it cannot clash.
                (_, CompKind::Arrow(..)) => _ = coverage.enter(Target::Result, Case::Expand),
                _ => {}
            }
            coverage.cover(&(0..branches.len()).collect::<Vec<_>>(), 0)?;
            Ok(coverage.missing == 0)
        })
    }

    fn cover(&mut self, candidates: &[usize], depth: u32) -> Result<(), ErrorKind> {
        self.splits += 1;
        if self.splits > MAX_SPLITS {
            return Err(ErrorKind::TooManySplits);
        }
        if self.store.terms.is_exhausted() {
            return Err(ErrorKind::TooMuchWork);
        }
        let mut waiting = Vec::new();
        for &branch in candidates {
            match self.attempt(branch, depth) {
                Attempt::Matches => return Ok(()),
                Attempt::Never => {}
                Attempt::Waits(needs) => waiting.push((branch, needs)),
            }
        }
        let needs = || waiting.iter().flat_map(|(_, needs)| needs);
        if let Some((target, cases)) = self.first_split(needs().filter(|need| !need.is_guess)) {
            return self.split(target, cases, &waiting, depth);
        }
        // A pattern such as `M[..]` may take every case of a variable that subordination cannot strengthen.
        if self.guesses < MAX_GUESSES
            && let Some((target, cases)) = self.first_split(needs())
        {
            let missing = std::mem::take(&mut self.missing);
            self.guesses += 1;
            self.split(target, cases, &waiting, depth)?;
            self.guesses -= 1;
            let is_covered = self.missing == 0;
            self.missing = missing;
            if is_covered {
                return Ok(());
            }
        }
        if self.is_empty() {
            return Ok(());
        }
        // The goal is missing whatever this split finds: it only says which forms a refuted value may have.
        if depth == 0
            && self.branches.is_empty()
            && let Some((target, cases)) = self.split_of_scrutinee()
        {
            self.split(target, cases, &[], depth)?;
        }
        if depth > 0 || self.missing == 0 {
            self.report_missing();
        }
        Ok(())
    }

    fn split_of_scrutinee(&mut self) -> Option<(Target, Vec<Case>)> {
        let place = *self.arguments.first()?;
        let target = match self.values[place] {
            Value::Object(Object::Term(term)) => match self.store.as_head(term)?.base {
                Base::Meta(Meta::Free(id), _) => Target::Meta(id),
                _ => return None,
            },
            _ => Target::Value(place),
        };
        Some((target, self.cases(target)?))
    }

    fn first_split<'n>(&mut self, mut needs: impl Iterator<Item = &'n Need>) -> Option<(Target, Vec<Case>)> {
        needs.find_map(|need| Some((need.target, self.cases(need.target)?)))
    }

    fn split(
        &mut self,
        target: Target,
        cases: Vec<Case>,
        waiting: &[(usize, Few<Need>)],
        depth: u32,
    ) -> Result<(), ErrorKind> {
        // A branch that wants one constructor here is tried in that case alone.
        let mut by_constructor: FxHashMap<Option<Global>, Vec<usize>> = FxHashMap::default();
        for (branch, needs) in waiting {
            let constructor = needs.iter().find(|need| need.target == target).and_then(|need| need.constructor);
            by_constructor.entry(constructor).or_default().push(*branch);
        }
        let gap = self.gap;
        self.gap.splits_type |= matches!(target, Target::Meta(id) if id.index() < self.reserved.start);
        for case in cases {
            let mut candidates: Vec<usize> = match case {
                Case::Member(id) => {
                    [Some(id), None].iter().filter_map(|key| by_constructor.get(key)).flatten().copied().collect()
                }
                _ => waiting.iter().map(|&(branch, _)| branch).collect(),
            };
            candidates.sort_unstable();
            self.in_case(target, case, |this| this.cover(&candidates, depth + 1)).transpose()?;
            if self.missing >= if self.guesses > 0 { 1 } else { MAX_MISSING } {
                break;
            }
        }
        self.gap = gap;
        Ok(())
    }

    /// Runs `work` on the goal as it is in one case of a split. `None` if that case clashes.
    pub(super) fn in_case<T>(&mut self, target: Target, case: Case, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let (mark, result) = (self.store.mark(), self.result);
        let (values, arguments, parameters) = (self.values.len(), self.arguments.len(), self.of_one_element.len());
        let replaced = if let Target::Value(place) = target { Some((place, self.values[place].clone())) } else { None };
        let entered = self.enter(target, case).and_then(|()| self.store.retry());
        let outcome = entered.is_ok().then(|| work(self));
        if let Some((place, value)) = replaced {
            self.values[place] = value;
        }
        self.values.truncate(values);
        self.arguments.truncate(arguments);
        self.of_one_element.truncate(parameters);
        self.result = result;
        self.store.undo(mark);
        outcome
    }

    fn report_missing(&mut self) {
        self.missing += 1;
        if self.guesses == 0 {
            let patterns = self.patterns(&self.arguments);
            let gap = Gap { patterns, ..self.gap };
            self.store.terms.aside(BUDGET, || self.observer.uncovered(self.store, gap));
        }
    }

    fn patterns(&self, places: &[usize]) -> &'a [Pattern<'a>] {
        self.store.terms.map(places, |place| match &self.values[place] {
            Value::Open(_) => Pattern::Variable("_"),
            Value::Object(object) => Pattern::Object(*object),
            Value::Constructor(id, parts) => Pattern::Constructor(*id, self.patterns(parts)),
            Value::Tuple(parts) => Pattern::Tuple(self.patterns(parts)),
            Value::Observe(id, parts) => Pattern::Observe(*id, self.patterns(parts)),
        })
    }
}
