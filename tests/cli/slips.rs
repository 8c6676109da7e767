//! Everyday slips. `tests/slips/NAME.bel` is accepted, and `NAME.toml` lists slips in it: each must give one error,
//! with the given help, and with an edit that makes the file accepted again.

use std::collections::BTreeMap;
use std::fs;

use serde::Deserialize;
use serde_json::Value;

use crate::edits::applied;
use crate::project::Project;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Slip {
    /// It stands once in the file.
    find: String,
    replace: String,
    /// The line of the error, counted from that on which the slip starts.
    #[serde(default)]
    line: i64,
    help: String,
}

fn errors(text: &str) -> Vec<Value> {
    let mut diagnostics = Project::new(&[("a.bel", text)]).diagnostics(&["a.bel"]);
    diagnostics.retain(|diagnostic| diagnostic["severity"] == "error");
    diagnostics
}

fn each_slip_is_mended(name: &str) {
    let read = |extension| fs::read_to_string(format!("tests/slips/{name}.{extension}")).unwrap();
    let (proof, slips): (String, BTreeMap<String, Slip>) = (read("bel"), toml::from_str(&read("toml")).unwrap());
    assert_eq!(errors(&proof), [Value::Null; 0]);
    for (name, slip) in slips {
        assert_eq!(proof.matches(&slip.find).count(), 1, "{name}");
        let first_line = proof[..proof.find(&slip.find).unwrap()].matches('\n').count() as i64 + 1;
        let text = proof.replace(&slip.find, &slip.replace);
        let found = errors(&text);
        let [error] = &found[..] else { panic!("{name}: {found:#?}") };
        assert_eq!((&error["line"], &error["help"]), (&(first_line + slip.line).into(), &slip.help.into()), "{name}");
        assert_eq!(errors(&applied(&text, &error["edits"][0])), [Value::Null; 0], "{name}");
    }
}

#[test]
fn in_type_preservation() {
    each_slip_is_mended("preservation");
}

#[test]
fn with_blocks() {
    each_slip_is_mended("blocks");
}

#[test]
fn with_substitutions_and_related_contexts() {
    each_slip_is_mended("substitutions");
}

#[test]
fn in_twelf_style() {
    each_slip_is_mended("twelf");
}

#[test]
fn with_data_and_codata() {
    each_slip_is_mended("codata");
}

#[test]
fn with_intrinsic_types() {
    each_slip_is_mended("evaluation");
}

#[test]
fn with_a_logical_relation() {
    each_slip_is_mended("reducibility");
}

#[test]
fn with_subtyping_and_named_fields() {
    each_slip_is_mended("subtyping");
}

#[test]
fn in_a_script() {
    each_slip_is_mended("harpoon");
}

const MISMATCH: &str = "LF nat : type = | z : nat | s : nat -> nat;
LF less_or_equal : nat -> nat -> type = ;
rec lemma : [ |- less_or_equal (s (s M)) N] -> [ |- less_or_equal M (s (s (s z)))] -> [ |- nat] = ?;
rec f : [ |- less_or_equal (s z) K] -> [ |- nat] = fn d => lemma d ?;
";

#[test]
fn a_mismatch_names_the_callee_and_marks_what_differs() {
    let run = Project::new(&[("a.bel", MISMATCH)]).run(&["check", "a.bel"]);
    run.says("^ in argument 1 of `lemma`").says("they differ in `(s M)` against `z`");
    run.says("found: [ |- less_or_equal (s z) K]\n                                          ^\n");
    run.says(
        "`lemma` has the type [ |- less_or_equal (s (s M)) N] -> [ |- less_or_equal M (s (s (s z)))] -> [ |- nat]",
    );
}

#[test]
fn long_types_are_broken_at_the_width_but_not_in_json() {
    let project = Project::new(&[("a.bel", MISMATCH)]);
    let output = |arguments: &[&str]| project.command(arguments).env("COLUMNS", "70").output().unwrap();
    let terminal = String::from_utf8(output(&["check", "a.bel"]).stderr).unwrap();
    let rows = "`lemma` has the type [ |- less_or_equal (s (s M)) N] ->\n            [ |- less_or_equal M (s (s (s z)))] -> [ |- nat]\n";
    assert!(terminal.contains(rows), "{terminal}");
    let json = String::from_utf8(output(&["check", "--json", "a.bel"]).stdout).unwrap();
    assert!(json.contains("(s (s M)) N] -> [ |- less_or_equal M") && !json.contains('^'), "{json}");
}
