//! Attributes, directives, references and the keys of `book.toml`.

use crate::project::{LOOPING, NAT, Project, UNBOUND, UNCOVERED, block};

const HOLE: &str = "let hole : [ |- nat] = ?;\n";

/// A book whose second chapter is `text`, after one that declares the numbers.
fn book(settings: &str, text: &str) -> Project {
    Project::book(settings, &[&block("", NAT), text])
}

/// The second chapter, as back ends other than `html` get it.
fn plain(text: &str) -> String {
    let project = book("[output.markdown]", text);
    project.run(&["build"]).exits(0);
    project.read("book/2.md")
}

#[test]
fn shown_or_not_a_block_is_checked_unless_ignored() {
    for attributes in [",hidden", " fold", ", scratch", ",partial", ",eval", ",rules"] {
        book("", &block(attributes, UNBOUND)).expect(".", &["scope src/2.md:2"]);
    }
    book("", &block(",ignore", UNBOUND)).expect(".", &[]);
}

#[test]
fn wrong_attributes_are_errors() {
    for (attributes, code, advice) in [
        (",hiden", NAT, "did you mean `hidden`?"),
        (",ignroe", UNBOUND, "did you mean `ignore`?"),
        (",editable", NAT, "the choices are `hidden`"),
        (",fold=yes", NAT, "takes no value"),
        (",fail=scoep", UNBOUND, "did you mean `scope`?"),
        (",fail,ignore", UNBOUND, "exclude each other"),
    ] {
        book("", &block(attributes, code)).expect(".", &["book src/2.md:1"]).says(advice);
    }
}

#[test]
fn a_fail_block_must_fail_as_its_fence_says() {
    book("", &(block(",fail", UNBOUND) + &block(",fail=coverage", UNCOVERED))).expect(".", &[]);
    book("", &block(",fail=syntax", "LF open : type =\n")).expect(".", &[]);
    book("", &format!("Text.\n\n{}", block(",fail", NAT))).expect(".", &["book src/2.md:3"]).says("it is accepted");
    book("", &block(",fail=typing", UNBOUND)).expect(".", &["book src/2.md:1"]).says("rejected with `scope`");
    book("allow = ['coverage']", &block(",fail=coverage", UNCOVERED)).expect(".", &[]);
    book("strict = false", &block(",fail=trust", HOLE)).expect(".", &[]);
}

#[test]
fn giving_up_does_not_satisfy_a_fail_block() {
    let deep = format!("let n = [ |- {}z{}];\n", "(s ".repeat(100_000), ")".repeat(100_000));
    book("", &block(",fail", &deep)).expect(".", &["limit src/2.md:1"]);
    book("", &block(",fail=limit", &deep)).expect(".", &[]);
}

#[test]
fn scratch_and_fail_blocks_are_forgotten() {
    let user = block("", "LF q : p -> type = ;\n");
    book("", &(block(",scratch", "LF p : type = ;\n") + &user)).expect(".", &["scope src/2.md:5"]).says("forgotten");
    book("", &(block(",fail", &format!("LF p : type = ;\n{UNBOUND}")) + &user)).expect(".", &["scope src/2.md:6"]);
    book("", &(block(",hidden", "LF p : type = ;\n") + &user)).expect(".", &[]).says("5 declarations");
}

#[test]
fn a_declaration_runs_over_blocks_but_not_over_chapters() {
    let (start, end) = (block("", "LF p : type =\n| a : p\n"), block("", "| b : p;\n"));
    book("", &format!("{start}Prose.\n{}{end}", block(",fail", "LF q : p -> type = ;\n"))).expect(".", &[]);
    Project::book("", &[&start, &block("", NAT)]).expect(".", &["syntax src/1.md:2"]).says("never finished");
}

#[test]
fn only_partial_blocks_may_be_unverified_in_a_strict_book() {
    book("", &block("", HOLE)).expect(".", &["warning hole src/2.md:2", "trust src/2.md:2"]);
    book("", &block(",partial", HOLE)).expect(".", &[]).says("3 verified, 1 unverified");
    book("", &(block(",partial", HOLE) + &block("", "let user = hole;\n"))).expect(".", &["trust src/2.md:5"]);
    let lenient = book("strict = false", &block("", HOLE));
    lenient.expect(".", &["warning hole src/2.md:2"]);
    assert_eq!(lenient.check(&["--strict", "."]), ["warning hole src/2.md:2", "trust src/2.md:2"]);
}

#[test]
fn the_holes_of_partial_blocks_and_exercises_are_reported_when_asked_for() {
    let exercise = "rec swap : {N : [ |- nat]} [ |- nat] -> [ |- nat] * [ |- nat] = / total / mlam K => fn k => ?;\n";
    let project = book("", &(block(",partial", HOLE) + &block(",exercise", exercise)));
    project.expect(".", &[]);
    assert_eq!(project.check(&["--holes", "."]), ["warning hole src/2.md:2", "warning hole src/2.md:5"]);
    let notes = project.diagnostics(&["--holes", "."])[1]["notes"].to_string().replace("|-", "⊢").replace("[ ⊢", "[⊢");
    assert_eq!(notes, r#"["context:\n  K : [⊢ nat]","hypotheses:\n  k : [⊢ nat]","goal: [⊢ nat] * [⊢ nat]"]"#);
}

#[test]
fn blocks_inside_a_module_keep_their_own_attributes() {
    let module = |inside: &str| {
        let open = block("", "module M = struct\nLF p : type = | a : p;\n");
        book("", &format!("{open}{inside}{}", block("", "end\n")))
    };
    module(&block(",scratch", "let x = [ |- a];\n")).expect(".", &[]);
    module(&block(",fail", "let x = [ |- a];\n")).expect(".", &["book src/2.md:5"]);
    module(&(block(",partial", HOLE) + &block("", HOLE))).expect(".", &["warning hole src/2.md:9", "trust src/2.md:9"]);
}

#[test]
fn allow_makes_warnings_of_unverified_declarations() {
    let text = block("", &format!("{UNCOVERED}{LOOPING}"));
    book("", &text).expect(".", &["coverage src/2.md:2", "termination src/2.md:3"]);
    book("allow = ['coverage']", &text).expect(".", &["warning coverage src/2.md:2", "termination src/2.md:3"]);
    let both = ["warning coverage src/2.md:2", "warning termination src/2.md:3"];
    book("allow = ['coverage', 'termination']", &text).expect(".", &both).says("2 unverified");
    assert_eq!(book("", &text).check(&["--allow", "coverage,termination", "."]), both);
}

#[test]
fn wrong_settings_are_placed_in_book_toml() {
    for (settings, advice) in [
        ("math = true\nstirct = false", "did you mean `strict`?"),
        ("\nstrict = 'no'", "`strict = false`"),
        ("\nallow = ['covrage']", "did you mean `coverage`?"),
        ("\nallow = 'coverage'", "[\"coverage\", \"termination\"]"),
        ("\nmath = ", "book.toml:3"),
    ] {
        let project = book(settings, "");
        project.expect(".", &["book book.toml:3"]).says(advice);
        project.run(&["build"]).exits(1).says("book.toml:3");
    }
    book("command = 'x'\nbefore = ['links']\noptional = true\nrenderers = ['html']", "").expect(".", &[]);
}

#[test]
fn references_are_checked_and_may_look_ahead() {
    let ahead = "[`nat`], [the numbers][`nat`], [`nat`][], [`a b`], `[x]` and [`other`].\n\n[`other`]: other.html\n";
    Project::book("", &[ahead, &block("", NAT)]).expect(".", &[]);
    book("", "\nSee [`nta`].").expect(".", &["book src/2.md:2"]).says("did you mean `nat`?");
    let inner = block("", &format!("module M = struct\n{NAT}end\n"));
    Project::book("", &["[`z`] and [`M.z`]", &block("", NAT), &inner]).expect(".", &[]);
    book("", "[the numbers][`Nat`]").expect(".", &["book src/2.md:1"]);
    Project::book("", &["[`z`]", &block("", NAT), &block("", NAT)]).expect(".", &["book src/1.md:1"]).says("2 times");
    book("", &(block("", "LF p : type = | ;;\n") + "[`p`]")).expect(".", &["syntax src/2.md:2"]);
}

#[test]
fn a_name_means_what_it_means_at_its_place() {
    let show = "{{#beluga show v}}\n\n";
    let text = [&block(",hidden", "let v = [ |- z];\n"), show, &block(",hidden", "let v = [ |- s z];\n"), show];
    let shown = plain(&text.concat());
    let values: Vec<_> = shown.lines().filter(|line| line.starts_with("let")).collect();
    assert_eq!(values, ["let v = [ |- z];", "let v = [ |- s z];"]);
}

#[test]
fn wrong_directives_are_errors() {
    for (text, advice) in [
        ("{{#beluga shwo nat}}", "did you mean `show`?"),
        ("{{#belgua show nat}}", "did you mean `beluga`?"),
        ("{{#beluga show}}", "`{{#beluga show NAME}}`"),
        ("{{#beluga index nat}}", "`{{#beluga index}}`"),
        ("{{#beluga}}", "the choices are"),
        ("{{#beluga type nothing}}", "no declaration is named"),
        ("{{#beluga rules z}}", "not a family"),
        ("See {{#beluga trust}}.", "a line of its own"),
    ] {
        book("", text).expect(".", &["book src/2.md:1"]).says(advice);
    }
    book("", "`{{#beluga x}}` \\{{#beluga x}}\n\n<!-- {{#beluga x}} -->\n\n```\n{{#beluga x}}\n```\n").expect(".", &[]);
}

#[test]
fn load_checks_files_at_its_place() {
    let user = block("", "LF q : p z -> type = ;\n");
    let project = book("", &format!("{{{{#beluga load ../my dev/all.cfg}}}}\n\n{{{{#beluga type p}}}}\n\n{user}"));
    project.expect(".", &["input src/2.md:1"]);
    project.write("my dev/all.cfg", "p.bel\n").write("my dev/p.bel", "LF p : nat -> type = ;\n").expect(".", &[]);
    project.run(&["build"]).exits(0);
    project.write("my dev/p.bel", format!("LF p : nat -> type = ;\n{UNBOUND}")).expect(".", &["scope my dev/p.bel:2"]);
    project.write("src/2.md", format!("{user}{{{{#beluga load ../my dev/all.cfg}}}}\n"));
    project.expect(".", &["scope src/2.md:2", "scope my dev/p.bel:2"]).says("declared later");
}

#[test]
fn other_back_ends_get_plain_markdown() {
    assert_eq!(plain("[`nat`], [zero][`z`] and [`s`][].\n"), "`nat`, zero and `s`.\n");
    assert_eq!(plain("> - {{#beluga type nat}}\n"), "> - ```beluga\n>   LF nat : type\n>   ```\n");
    assert_eq!(plain("{{#beluga rules nat}}"), "```beluga\nz : nat\ns : nat -> nat\n```");
    assert_eq!(plain("{{#beluga graph s}}"), "```text\ns uses nat\n```");
    assert_eq!(plain(&block(",fold", "% \\{{#include x}}\n")), "```beluga\n% {{#include x}}\n```\n");
    assert!(
        plain(&(block(",partial", HOLE) + "{{#beluga trust}}")).contains("hole is unverified because it has a hole")
    );
    let failure = plain(&block(",fail", UNBOUND));
    assert!(failure.contains("```text\nerror[scope]") && failure.contains("--> src/2.md:2:21"), "{failure}");
}

#[test]
fn mathematics_is_found_only_when_it_is_switched_on() {
    let text = "$[`nothing`]$";
    book("", text).expect(".", &["book src/2.md:1"]);
    let project = book("math = true", "$a^2$");
    project.run(&["build"]).exits(0);
    assert!(project.read("book/2.html").contains("<msup>"));
}
