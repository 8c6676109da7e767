//! Tests of the kernel. They stand outside its folder, which holds only trusted code.
//!
//! The random ones are seeded. `MDBOOK_BELUGA_PROPERTY_SCALE=N` runs N times as many cases, and a failure is shrunk.

mod book;
mod choices;
mod corrupt;
mod corruption;
mod coverage;
mod enumerate;
mod generate;
mod patterns;
mod printing;
mod programs;
mod reference;
mod runs;
mod session;
mod sizes;
mod standing;
mod substitution;
mod trial;
mod unification;

use std::collections::BTreeMap;

use choices::{Choices, try_seed};

fn scale() -> u64 {
    std::env::var("MDBOOK_BELUGA_PROPERTY_SCALE").map_or(1, |scale| scale.parse().expect("the scale is a number"))
}

/// Runs a property on `count` seeds, times the scale.
fn for_each_seed(count: u64, mut property: impl FnMut(Choices)) {
    for seed in 0..count * scale() {
        try_seed(seed, &mut property);
    }
}

/// How often each outcome was met, so that a property cannot hold for want of cases.
#[derive(Debug, Default)]
struct Tally(BTreeMap<String, u64>);

impl Tally {
    fn note(&mut self, outcome: impl Into<String>) {
        *self.0.entry(outcome.into()).or_default() += 1;
    }

    fn require(&self, minimums: &[(impl AsRef<str>, u64)]) {
        println!("{:?}", self.0);
        for (outcome, minimum) in minimums.iter().map(|(outcome, minimum)| (outcome.as_ref(), *minimum)) {
            let count = self.0.get(outcome).copied().unwrap_or(0);
            assert!(count >= minimum, "`{outcome}` was met {count} times, and should be at least {minimum} times");
        }
    }
}
