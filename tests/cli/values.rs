//! The values that `eval` blocks show, and those that they cannot.

use crate::project::{Project, block};

const TERMS: &str = "LF tm : type = | c : tm | app : tm -> tm -> tm;\nLF junk : type = ;\n\
                     schema poor = tm;\nschema mixed = tm + junk;\n";

fn evaluating(declarations: &str, value: &str) -> Project {
    let chapter = block(",eval", &format!("let result = {value};\n"));
    Project::new(&[("a.md", &(block("", &format!("{TERMS}{declarations}\n")) + &chapter))])
}

#[test]
fn a_branch_for_a_narrower_schema_takes_only_its_own_contexts() {
    let code = "inductive Sort : ctype = | Poor : Sort | Mixed : Sort;\n\
                rec sort : {g:mixed} Sort = / total / mlam g => case [g] of | {h:poor} [h] => Poor | [k] => Mixed;\n";
    let shown = block(",eval", "let result = (sort [x:tm], sort [j:junk]);\n");
    let project = Project::book("", &[&(block("", &format!("{TERMS}{code}")) + &shown)]);
    project.run(&["build"]).exits(0);
    let page = project.read("book/index.html");
    let text: String = page.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect();
    assert!(text.contains("result = (Poor, Mixed)"));
}

#[test]
fn a_call_by_subsumption_runs_on_the_context_without_its_extra_entries() {
    let code = "rec copy : {g:poor} [g |- tm] -> [g |- tm] * [ |- tm] = / total / mlam g => fn m => case [g] of \
                | [] => (m, [ |- c]) | [h, x:tm] => ([h, x:tm |- app x x], [ |- app c c]);\
                rec wide : {g:mixed} [g |- tm] -> [g |- tm] * [ |- tm] = / total / mlam g => fn m => copy [g] m;\n";
    let calls = "let none = wide [j:junk] [j:junk |- c];\nlet one = wide [y:tm, j:junk] [y:tm, j:junk |- y];\n";
    let project = Project::book("", &[&(block("", &format!("{TERMS}{code}")) + &block(",eval", calls))]);
    project.run(&["build"]).exits(0);
    let page = project.read("book/index.html");
    let text: String = page.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect();
    assert!(text.contains("none = ([j:junk |- c], [ |- c])"), "{text}");
    assert!(text.contains("one = ([y:tm, j:junk |- app y y], [ |- app c c])"), "{text}");
}

#[test]
fn a_call_beyond_subsumption_is_not_run() {
    let code = "rec first : {g:poor} [g |- junk] -> [ |- tm] = / total / mlam g => fn j => [ |- c];\
                rec wide : {g:mixed} [g |- junk] -> [ |- tm] = mlam g => fn j => first [g] j;";
    let project = evaluating(code, "wide [j:junk] [j:junk |- j]");
    project.run(&["check", "a.md"]).says("passes a context of another schema");
}

#[test]
fn a_match_that_cannot_be_decided_does_not_fall_through() {
    let code = "rec argument : [x:tm |- tm] * [ |- tm] -> [ |- tm] = / total / fn p => case p of \
                | {F:[x:tm |- tm]} {X:[ |- tm]} ([x:tm |- F], [ |- F[X]]) => [ |- X] | (f, m) => m;";
    evaluating(code, "argument ([x:tm |- app x x], [ |- app c c])").expect("a.md", &[]);
    let undecided = evaluating(code, "argument ([x:tm |- c], [ |- c])");
    undecided.run(&["check", "a.md"]).exits(0).says("needs higher-order matching");
}
