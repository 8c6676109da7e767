//! Exercises, their solutions, and the errors that a hole gives.

use super::engine::{accepts, chapter, errors, rejects};

const NAT: &str = "|LF nat : type = | z : nat | s : nat -> nat; LF eq : nat -> nat -> type = | refl : eq N N;";
const EXERCISE: &str = "exercise|rec sym : [ |- eq M N] -> [ |- eq N M] = / total / ?;";
const PROOF: &str = "= / total / fn d => let [ |- refl] = d in d;";
const CHANGED: &str = "does not state what the exercise does";

#[test]
fn an_exercise_is_forgotten_and_its_solution_stays() {
    let user = "|let same : [ |- eq z z] = sym [ |- refl];";
    rejects(&[NAT, EXERCISE, user], "scope");
    accepts(&[NAT, EXERCISE, &format!("solution|rec sym : [ |- eq A B] -> [ |- eq B A] {PROOF}"), user]);
    accepts(&[NAT, EXERCISE, &format!("solution scratch|rec flip : [ |- eq M N] -> [ |- eq N M] {PROOF}")]);
    assert_eq!(errors(&(chapter(&[NAT, EXERCISE]) + "Prove [`sym`].")), [""; 0]);
}

#[test]
fn a_solution_proves_the_same_statements() {
    rejects(&[NAT, EXERCISE, &format!("solution|rec sym : [ |- eq M N] -> [ |- eq M N] {PROOF}")], CHANGED);
    rejects(
        &[NAT, EXERCISE, &format!("solution|rec other : [ |- eq M N] -> [ |- eq M N] {PROOF}")],
        "does not prove `sym`",
    );
    let redeclared = "solution|LF eq : nat -> nat -> type = | any : eq M N;";
    let trivial = format!("{redeclared} rec sym : [ |- eq M N] -> [ |- eq N M] = / total / fn d => [ |- any];");
    rejects(&[NAT, EXERCISE, &trivial], CHANGED);
    let twice = "exercise|let one : [ |- nat] = ?; let two : [ |- nat] = ?;";
    rejects(&[NAT, twice, "solution|let one = [ |- z];"], "does not prove `two`");
    accepts(&[NAT, twice, "solution|let one = [ |- z];", "solution|let two = one;"]);
}

#[test]
fn a_solution_is_verified() {
    let solution = |body| format!("solution|rec sym : [ |- eq M N] -> [ |- eq N M] = {body};");
    rejects(&[NAT, EXERCISE, &solution("/ total / ?")], "trust");
    rejects(&[NAT, EXERCISE, &solution("/ trust / fn d => sym d")], "trust");
    rejects(&[NAT, EXERCISE, &solution("/ total 1 / fn d => sym d")], "termination");
    let negated = "solution|--not rec sym : [ |- eq M N] -> [ |- eq N M] = / total / fn d => d;";
    rejects(&[NAT, EXERCISE, negated], "solves nothing");
}

#[test]
fn a_family_of_the_exercise_is_defined_again_in_the_same_way() {
    let block = |role, step, body| {
        let family = format!("LF even : nat -> type = | base : even z | step : even N -> even {step};");
        format!("{role}|{family} let two : [ |- even (s (s z))] = {body};")
    };
    let exercise = block("exercise", "(s (s N))", "?");
    accepts(&[NAT, &exercise, &block("solution", "(s (s N))", "[ |- step base]")]);
    rejects(&[NAT, &exercise, &block("solution", "(s N)", "[ |- step (step base)]")], CHANGED);
}

#[test]
fn solutions_find_their_exercises_by_name() {
    let sym = format!("solution|rec sym : [ |- eq M N] -> [ |- eq N M] {PROOF}");
    accepts(&[NAT, EXERCISE, "exercise|let one : [ |- nat] = ?;", &sym, "solution|let one = [ |- z];"]);
    rejects(&[NAT, &sym], "no exercise comes before");
    rejects(&[NAT, "exercise|LF t : type = ;"], "nothing to prove");
}

#[test]
fn a_hole_is_one_error_however_many_rest_on_it() {
    let users = "|let two = one; let three = two; let four = one;";
    rejects(&[NAT, "|let one : [ |- nat] = ?;", users], "`one` is not verified: it has a hole");
    rejects(&[NAT, "partial|let one : [ |- nat] = ?;", "|let two = one; let three = two;"], "`two` is not verified");
}
