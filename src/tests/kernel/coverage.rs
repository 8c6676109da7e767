//! A match that is said to cover takes every small closed value of its type.

use bumpalo::Bump;

use super::choices::Choices;
use super::generate::Generator;
use super::patterns::{SIGNATURE, SUBJECTS, Subject, patterns};
use super::session::{Function, Session, admit};
use super::trial::Trial;
use super::{Tally, for_each_seed};
use crate::diagnostic::Code;

use crate::kernel::*;

/// A signature with the trial of `matcher`, which has no body yet.
struct Bench<'s> {
    signature: Signature<'s>,
    matcher: Function<'s>,
    trial: Trial,
}

impl<'s> Bench<'s> {
    fn new(arena: &'s Bump, session: &mut Session<'s>, base: &'s Signature<'s>, subject: &Subject) -> Self {
        let (problems, functions) = session.attempt(&source(subject, &["anything".to_owned()]));
        assert!(problems.is_empty(), "{problems:#?}");
        let (matcher, mut signature) = (functions[0], base.clone());
        signature.declare_function(arena, matcher.id, matcher.ty).unwrap();
        let mut values = Generator::new(arena, session, base, Choices::none());
        let trial = Trial::new(&mut signature, &mut values, matcher, Global(matcher.id.0 + 1), 60);
        Bench { signature, matcher, trial }
    }

    /// Whether the kernel says that the match in `body` covers, and whether it takes all the values.
    fn run(&self, body: &'s Expr<'s>) -> (bool, bool) {
        let mut signature = self.signature.clone();
        assert!(admit(&mut signature, &[Function { body, ..self.matcher }]));
        (signature.standing(self.matcher.id) == Standing::Verified, self.trial.passes(&signature))
    }
}

/// Pattern `n` is on line `n + 1`, from 0.
fn source((statement, start, _): &Subject, patterns: &[String]) -> String {
    let branches: String = patterns.iter().map(|pattern| format!("\n| {pattern} => Only")).collect();
    format!("rec matcher : {statement} Unit = / total / {start} of{branches};")
}

/// The match without its ill-typed patterns. Most of those clash with the indices, so that it may cover without them.
fn elaborate<'s>(
    session: &mut Session<'s>,
    subject: &Subject,
    mut patterns: Vec<String>,
) -> Option<(String, &'s Expr<'s>)> {
    while !patterns.is_empty() {
        let text = source(subject, &patterns);
        let (problems, functions) = session.attempt(&text);
        let mut lines = Vec::new();
        for problem in problems.iter().filter(|problem| !matches!(problem.code, Code::Coverage | Code::Unreachable)) {
            assert_eq!(problem.code, Code::Typing, "{text}\n{problem:#?}");
            lines.push(text[..problem.span.start as usize].matches('\n').count());
        }
        if lines.is_empty() {
            return Some((text, functions[0].body));
        }
        assert!(!lines.contains(&0), "{text}\n{problems:#?}");
        patterns = (1..).zip(patterns).filter(|(line, _)| !lines.contains(line)).map(|(_, pattern)| pattern).collect();
    }
    None
}

#[test]
fn a_match_that_covers_takes_every_small_value() {
    let (arena, mut tally) = (Bump::new(), Tally::default());
    let mut session = Session::new(&arena, SIGNATURE);
    let base = session.checker.signature().clone();
    for subject in SUBJECTS {
        let bench = Bench::new(&arena, &mut session, &base, subject);
        let mut own = Tally::default();
        for_each_seed(16, |mut rng| {
            let Some((text, body)) = elaborate(&mut session, subject, patterns(&mut rng, &subject.2)) else { return };
            let outcome = match bench.run(body) {
                (true, true) => "covers",
                (true, false) => panic!("this is said to cover, but misses a value:\n{text}"),
                (false, true) => "no small value shows the gap",
                (false, false) => "misses a value",
            };
            own.note(outcome);
            tally.note(outcome);
            let features =
                [("a parameter", "#"), ("a projection", ".1["), ("an annotation", " : ["), ("strengthening", "[])")];
            for (feature, _) in
                features.iter().filter(|(_, mark)| text.split_once('\n').is_some_and(|it| it.1.contains(mark)))
            {
                tally.note(format!("{outcome} with {feature}"));
            }
        });
        print!("{} ", subject.0);
        own.require(&[("covers", 1), ("misses a value", 1)]);
    }
    tally.require(&[("covers", 100), ("misses a value", 80)]);
    for feature in ["a parameter", "a projection", "an annotation", "strengthening"] {
        tally.require(&[(&format!("covers with {feature}"), 3), (&format!("misses a value with {feature}"), 3)]);
    }
}
