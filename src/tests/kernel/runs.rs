//! A generated function that is verified returns a well-typed value on every small closed argument.

use bumpalo::Bump;

use super::choices::Choices;
use super::generate::Generator;
use super::programs::{SIGNATURE, program};
use super::session::{Function, Session, admit};
use super::trial::Trial;
use super::{Tally, for_each_seed};
use crate::diagnostic::Code;
use crate::eval::Halt;
use crate::kernel::*;

/// Each with what shows it in the text of a function.
const FEATURES: &[(&str, &str)] = &[
    ("a block", "#p"),
    ("a substitution variable", "$S"),
    ("a substitution", "[.., "),
    ("an observation", " .head in"),
    ("a module", ".f [g"),
    ("a function as an argument", "(fn w"),
];

fn takes_a_function(ty: CompType<'_>) -> bool {
    match *ty {
        CompKind::Arrow(CompKind::Arrow(..), _) => true,
        CompKind::Arrow(_, rest) | CompKind::Pi(_, rest) => takes_a_function(rest),
        _ => false,
    }
}

#[test]
fn a_verified_function_returns_a_value_of_its_type() {
    let (arena, mut tally) = (Bump::new(), Tally::default());
    let mut session = Session::new(&arena, SIGNATURE);
    let base = session.checker.signature().clone();
    for_each_seed(120, |mut rng| {
        let text = program(&mut rng);
        let (problems, functions) = session.attempt(&text);
        let is_verdict = |code| !matches!(code, Code::Internal | Code::Limit | Code::Syntax | Code::Scope);
        let failure = problems.iter().find(|problem| !is_verdict(problem.code));
        assert!(failure.is_none(), "{text}\n{failure:?}");
        let terminates = problems.iter().all(|problem| problem.code != Code::Termination);
        let (own, mut signature) = (Bump::new(), base.clone());
        let mut values = Generator::new(&own, &session, &base, Choices::none());
        let mut free_ids = (session.ids().count() as u32..).map(Global);
        for function in functions {
            if !admit(&mut signature, &[function]) || takes_a_function(function.ty) {
                continue;
            }
            let source = source_of(&text, function);
            let trial = Trial::new(&mut signature, &mut values, function, free_ids.next().unwrap(), 24);
            if signature.standing(function.id) == Standing::Verified {
                let outcome = trial.run(&signature);
                assert!(outcome.is_ok(), "{outcome:?} in\n{source}\nof\n{text}");
                tally.note("verified");
                for (feature, _) in FEATURES.iter().filter(|(_, mark)| source.contains(mark)) {
                    tally.note(format!("verified with {feature}"));
                    if signature.subsumes(function.id) {
                        tally.note(format!("verified with subsumption and {feature}"));
                    }
                }
            } else if terminates {
                match trial.run(&signature) {
                    Err(Halt::NoBranch(_)) => tally.note("unverified, and misses a value"),
                    Err(Halt::Widened(_)) => tally.note("unverified, and beyond subsumption"),
                    _ => {}
                }
            }
        }
    });
    tally.require(&[
        ("verified", 100),
        ("unverified, and misses a value", 2),
        ("unverified, and beyond subsumption", 4),
    ]);
    let with = |start| FEATURES.iter().map(move |(feature, _)| (format!("verified with {start}{feature}"), 1));
    tally.require(&with("").chain(with("subsumption and ")).collect::<Vec<_>>());
}

fn source_of<'t>(text: &'t str, function: Function<'_>) -> &'t str {
    &text[function.body.origin.0 as usize..function.body.origin.1 as usize]
}
