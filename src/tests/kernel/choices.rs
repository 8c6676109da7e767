//! The choices that generators make. They are drawn from a seed and recorded, so that proptest can shrink a failure:
//! it lowers and drops recorded choices while the property still fails. A generator's first option is its simplest.

use std::cell::RefCell;
use std::ops::{Bound, Range, RangeBounds};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use proptest::num::usize::BinarySearch;
use proptest::strategy::{NewTree, Strategy};
use proptest::test_runner::{Config, TestError, TestRunner};

const MAX_SHRINKS: u32 = 4_000;

pub enum Choices {
    Drawn(fastrand::Rng, Rc<RefCell<Vec<usize>>>),
    /// After the last, each choice is the first option.
    Replayed(std::vec::IntoIter<usize>),
}

/// Runs a property on a seed. If it fails, it is run once more on the simplest choices that make it fail.
pub fn try_seed(seed: u64, property: &mut dyn FnMut(Choices)) {
    let recorded = Rc::new(RefCell::new(Vec::new()));
    let drawn = Choices::Drawn(fastrand::Rng::with_seed(seed), recorded.clone());
    if catch_unwind(AssertUnwindSafe(|| property(drawn))).is_ok() {
        return;
    }
    let simplest = shrink(recorded.take(), property);
    println!("the property fails on seed {seed}, which shrinks to this:");
    property(Choices::Replayed(simplest.into_iter()));
    panic!("the property fails on seed {seed}, and not on its replay");
}

fn shrink(mut recorded: Vec<usize>, property: &mut dyn FnMut(Choices)) -> Vec<usize> {
    let property = RefCell::new(property);
    loop {
        let config = Config { max_shrink_iters: MAX_SHRINKS, failure_persistence: None, cases: 1, ..Config::default() };
        let simpler = (AtMost(recorded.len()), recorded.iter().copied().map(AtMost).collect::<Vec<_>>());
        let simpler = simpler.prop_map(|(length, choices)| choices[..length].to_vec());
        let outcome = TestRunner::new(config).run(&simpler, |choices| {
            property.borrow_mut()(Choices::Replayed(choices.into_iter()));
            Ok(())
        });
        match outcome {
            Err(TestError::Fail(_, shrunk)) if shrunk != recorded => recorded = shrunk,
            _ => return recorded,
        }
    }
}

/// This number, which shrinks towards zero.
#[derive(Debug)]
struct AtMost(usize);

impl Strategy for AtMost {
    type Tree = BinarySearch;
    type Value = usize;

    fn new_tree(&self, _: &mut TestRunner) -> NewTree<Self> {
        Ok(BinarySearch::new(self.0))
    }
}

impl Choices {
    /// For a generator that only enumerates.
    pub fn none() -> Self {
        Choices::Replayed(Vec::new().into_iter())
    }

    fn between(&mut self, start: Bound<usize>, end: Bound<usize>) -> usize {
        let start = if let Bound::Included(start) = start { start } else { 0 };
        match end {
            Bound::Included(last) => start + self.below(last + 1 - start),
            Bound::Excluded(end) => start + self.below(end - start),
            Bound::Unbounded => panic!("a choice has finitely many options"),
        }
    }

    fn below(&mut self, count: usize) -> usize {
        match self {
            Choices::Drawn(random, recorded) => {
                let choice = random.usize(..count);
                recorded.borrow_mut().push(choice);
                choice
            }
            Choices::Replayed(choices) => choices.next().unwrap_or(0) % count,
        }
    }

    pub fn usize(&mut self, range: impl RangeBounds<usize>) -> usize {
        self.between(range.start_bound().cloned(), range.end_bound().cloned())
    }

    pub fn u32(&mut self, range: impl RangeBounds<u32>) -> u32 {
        let widen = |&bound: &u32| bound as usize;
        self.between(range.start_bound().map(widen), range.end_bound().map(widen)) as u32
    }

    pub fn i32(&mut self, range: Range<i32>) -> i32 {
        range.start + self.below(range.len()) as i32
    }

    pub fn bool(&mut self) -> bool {
        self.below(2) == 1
    }

    pub fn choice<I: IntoIterator<IntoIter: ExactSizeIterator>>(&mut self, options: I) -> Option<I::Item> {
        let mut options = options.into_iter();
        if options.len() == 0 { None } else { options.nth(self.below(options.len())) }
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for first in 0..items.len() {
            items.swap(first, self.usize(first..items.len()));
        }
    }
}

#[test]
fn a_failure_shrinks_to_its_simplest_choices() {
    let mut last = Vec::new();
    let mut property = |mut choices: Choices| {
        last = (0..choices.usize(..50)).map(|_| choices.usize(..100)).collect();
        assert!(last.iter().all(|&number| number < 70));
    };
    assert!(catch_unwind(AssertUnwindSafe(|| try_seed(3, &mut property))).is_err());
    last.retain(|&number| number > 0);
    assert_eq!(last, [70]);
}
