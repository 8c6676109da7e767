//! `{{#beluga trust NAME}}`: what must be read to believe a statement.

use crate::project::{NAT, Project, block};

/// The names that the directive lists for `theorem`, declared in `chapter` after the numbers.
fn listed(chapter: &str, theorem: &str) -> Vec<String> {
    let directive = format!("{{{{#beluga trust {theorem}}}}}\n");
    let project = Project::book("[output.markdown]", &[&block("", NAT), chapter, &directive]);
    project.run(&["build"]).exits(0);
    let page = project.read("book/3.md");
    let (_, definitions) = page.split_once("read:").unwrap();
    definitions.lines().filter_map(|line| Some(line.split_once(" : ")?.0.to_owned())).collect()
}

#[test]
fn what_only_the_proof_uses_is_left_out() {
    let code = "LF helper : type = | help : helper;
        rec lemma : [ |- helper] -> [ |- nat] = / total / fn h => [ |- z];
        rec theorem : [ |- nat] = / total / lemma [ |- help];
        let inferred = lemma [ |- help];\n";
    assert_eq!(listed(&block("", code), "theorem"), ["nat", "z", "s"]);
    assert_eq!(listed(&block("", code), "inferred"), ["nat", "z", "s"]);
    assert_eq!(listed(&block("", code), "lemma"), ["nat", "z", "s", "helper", "help"]);
}

#[test]
fn a_family_brings_its_rules_and_what_they_mention() {
    let code = "LF side : type = | condition : side;
        LF even : nat -> type = | ez : even z | es : odd N -> even (s N)
        and odd : nat -> type = | os : side -> even N -> odd (s N);
        inductive Even : [ |- nat] -> ctype = | Boxed : [ |- even N] -> Even [ |- N];
        LF unrelated : nat -> type = ;
        rec theorem : Even [ |- z] = / total / Boxed [ |- ez];\n";
    let expected = ["nat", "z", "s", "side", "condition", "even", "ez", "es", "odd", "os", "Even", "Boxed"];
    assert_eq!(listed(&block("", code), "theorem"), expected);
}

#[test]
fn a_schema_counts_even_where_it_is_not_written() {
    let code = "LF mark : type = ;
        schema marks = mark;
        inductive Any : (g:marks) [g |- nat] -> ctype = | Some : Any [g |- N];
        rec theorem : Any [g |- z] = / total / Some;\n";
    assert_eq!(listed(&block("", code), "theorem"), ["nat", "z", "s", "mark", "marks", "Any", "Some"]);
}

#[test]
fn typedefs_are_listed_though_the_checker_expands_them() {
    let code = "typedef Number : ctype = [ |- nat];
        typedef Map : ctype = Number -> Number;
        typedef Unused : ctype = [ |- nat];
        rec theorem : Map = / total / fn n => let (m : Unused) = n in m;\n";
    assert_eq!(listed(&block("", code), "theorem"), ["nat", "z", "s", "Number", "Map"]);
}

#[test]
fn a_hidden_constant_is_listed_and_a_forgotten_one_is_not() {
    let chapter = [
        block("", "false : type.\n"),
        block(",scratch", "supposed : false.\n"),
        block(",hidden", "cheat : false.\n"),
        block("", "rec theorem : [ |- false] = / total / [ |- cheat];\n"),
    ];
    assert_eq!(listed(&chapter.concat(), "theorem"), ["false", "cheat"]);
}

#[test]
fn the_page_links_each_definition_and_gives_the_verdict() {
    let proofs = block("", "LF other : type = ;\nlet proved : [ |- nat] = [ |- z];\n")
        + &block(",partial", "let open : [ |- nat] = ?;\n");
    let chapters = [&block("", NAT), &proofs, "{{#beluga trust proved}}\n", "{{#beluga trust open}}\n"];
    let project = Project::book("", &chapters);
    project.run(&["build"]).exits(0);
    let (proved, open) = (project.read("book/3.html"), project.read("book/4.html"));
    assert!(proved.contains("The proof is verified. To believe the statement, read "), "{proved}");
    assert!(proved.contains("1 definition in full") && proved.contains("href=\"1.html#"), "{proved}");
    assert!(!proved.contains(">other<"), "{proved}");
    assert!(open.contains("The proof is unverified because it has a hole."), "{open}");
}

#[test]
fn only_a_theorem_has_a_statement_to_believe() {
    for (directive, advice) in [
        ("{{#beluga trust nat}}", "is not a function or a `let`"),
        ("{{#beluga trust nothing}}", "no declaration is named"),
        ("{{#beluga trust z s}}", "`{{#beluga trust [NAME]}}`"),
    ] {
        Project::book("", &[&block("", NAT), directive]).expect(".", &["book src/2.md:1"]).says(advice);
    }
}
