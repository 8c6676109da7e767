use crate::project::{NAT, Project, UNBOUND, UNCOVERED};

fn imported(code: &str) -> Project {
    let project = Project::new(&[("my_proof.bel", code)]);
    project.run(&["import", "my_proof.bel", "--out", "out"]).exits(0);
    project
}

#[test]
fn comments_become_prose_and_their_headings_chapters() {
    let project = imported(&format!(
        "%{{{{\n    # Numbers *&* more\n\n    See [`nat`].\n}}}}%\n{NAT}\n%{{{{ ## One }}}}%\nlet one : [ |- nat] = ?;\n"
    ));
    let summary = "# Summary\n\n- [Numbers \\& more](01-numbers-more.md)\n  - [One](02-one.md)\n";
    let appendices = "\n---\n\n[Index](declarations.md)\n[What is verified](trust.md)\n";
    assert_eq!(project.read("out/src/SUMMARY.md"), [summary, appendices].concat());
    let first = format!("# Numbers *&* more\n\nSee [`nat`].\n\n```beluga\n{NAT}```\n");
    assert_eq!(project.read("out/src/01-numbers-more.md"), first);
    project.expect("out", &["warning hole out/src/02-one.md:4"]).says("3 verified, 1 unverified");
    project.run(&["build", "out"]).exits(0);
}

#[test]
fn each_file_of_a_list_is_a_chapter() {
    let project = Project::new(&[("all.cfg", "a/x.bel\nb/x.bel\n"), ("a/x.bel", NAT), ("b/x.bel", UNCOVERED)]);
    project.run(&["import", "all.cfg", "--out", "out"]).exits(0).says("rejected with 1 error");
    project.expect("out", &["coverage out/src/02-x.md:4"]);
    project.run(&["import", "all.cfg", "--out", "allowed", "--allow", "coverage"]).exits(0);
    project.expect("allowed", &["warning coverage allowed/src/02-x.md:4"]);
}

#[test]
fn nothing_in_a_comment_changes_the_verdict() {
    for comment in [
        "%{{ ```beluga\nnot code\n``` }}%",
        "%{{ ```belgua\nnot code\n``` }}%",
        "%{{ ```\nnever closed }}%",
        "%{{ <!-- never closed }}%",
        "%{{ [`nothing`] and [text][`nothing`] }}%",
        "%{{ {{#include absent.md}} and\n{{ #beluga load absent.bel}} . }}%",
        "%{\n```\n{{#include absent.bel}}\n}%",
    ] {
        imported(&format!("{comment}\n{NAT}")).expect("out", &[]).says("3 verified");
        imported(&format!("{comment}\n{UNBOUND}")).run(&["check", "out"]).exits(1).says("error[scope]").says("1 error");
    }
}

#[test]
fn chapters_are_cut_only_where_a_file_may_end() {
    let cut = "%{{ # Heading }}%\n";
    imported(&format!("tp : type.\n{cut}unit : tp.\n")).expect("out", &[]);
    imported(&format!("{NAT}--not\n{cut}let x : [ |- nat] = [ |- s];\n")).run(&["check", "out"]).says("accepted");
    imported(&format!("module M = struct\n{NAT}{cut}let x = [ |- z];\nend\n")).expect("out", &[]);
    let partial = UNCOVERED.replace("/ total /", "");
    imported(&format!("--coverage\n{NAT}{cut}{partial}")).run(&["check", "out"]).exits(1).says("error[coverage]");
    imported(&format!("LF p : type =\n{cut}| a : p;\n")).expect("out", &["syntax out/src/01-my-proof.md:5"]);
    imported(&format!("LF p : type = (;\n{cut}{NAT}")).expect("out", &["syntax out/src/01-my-proof.md:4"]);
}

#[test]
fn chapters_nest_by_list_and_by_folder_and_have_telling_titles() {
    let family = "LF a : type = ;\n";
    let project = Project::new(&[
        ("my_calculus/all.cfg", "% Of MyLogic.\nrun/first.cfg\nrun/mylogic.cfg\n"),
        ("my_calculus/run/first.cfg", "../defs/1_definitions.bel\n../defs/tp.bel\n../lemmas/subst/main.bel\n"),
        ("my_calculus/run/mylogic.cfg", "../defs/tp.bel\n../lemmas/a/b/x.bel\n../lemmas/a/b/y.bel\n"),
        ("my_calculus/defs/1_definitions.bel", &format!("% A family.\n{family}")),
        ("my_calculus/defs/tp.bel", &format!("%=======%\n% 2. Types\n%=======%\n\n{family}")),
        ("my_calculus/lemmas/subst/main.bel", family),
        ("my_calculus/lemmas/a/b/x.bel", &format!("% The whole work:\n% Sec 2.1: Soundness\n\n{family}")),
        ("my_calculus/lemmas/a/b/y.bel", &format!("%%% Syntax\n{family}\n%%% Semantics\n{family}")),
    ]);
    project.run(&["import", "my_calculus/all.cfg", "--out", "out"]).exits(0);
    let summary = project.read("out/src/SUMMARY.md");
    let expected = [
        "- [First](part-1.md)",
        "  - [Defs](part-2.md)",
        "    - [Definitions](01-1-definitions.md)",
        "    - [Types (first)](02-tp.md)",
        "  - [Subst](03-main.md)",
        "- [Mylogic](part-3.md)",
        "  - [Types (mylogic)](04-tp.md)",
        "  - [Lemmas / A / B](part-4.md)",
        "    - [Soundness](05-x.md)",
        "    - [Y](06-y.md)",
    ];
    assert_eq!(summary.lines().filter(|line| line.contains("- [")).collect::<Vec<_>>(), expected);
    assert!(project.read("out/book.toml").contains("title = \"My calculus\""));
    let contents = "# Defs\n\n- [Definitions](01-1-definitions.md)\n- [Types (first)](02-tp.md)\n";
    assert_eq!(project.read("out/src/part-2.md"), contents);
    let block = format!("```beluga\n{family}```\n");
    assert_eq!(project.read("out/src/02-tp.md"), format!("# Types\n\n{block}"));
    assert_eq!(project.read("out/src/06-y.md"), format!("# Y\n\n## Syntax\n\n{block}\n## Semantics\n\n{block}"));
}

#[test]
fn a_long_file_is_cut_at_its_own_sections_and_keeps_its_code_and_its_verdict() {
    let proofs = |name: &str| -> String {
        let proof = |n| format!("% Lemma {n}\nrec {name}{n} : [ |- nat] -> [ |- nat] = / total / fn x => x;\n\n");
        (0..150).map(proof).collect()
    };
    let partial = UNCOVERED.replace("/ total /", "");
    let [first, second] = ["f", "g"].map(proofs);
    let code = format!("--coverage\n{NAT}\n{first}%---- Later ----%\n\n{second}{}{partial}", proofs("h"));
    let project = imported(&code);
    project.run(&["check", "out"]).exits(1).says("error[coverage]").says("1 error");
    let summary = project.read("out/src/SUMMARY.md");
    let expected =
        "- [My proof](01-my-proof.md)\n  - [Later](02-my-proof.md)\n  - [My proof, part 3](03-my-proof.md)\n";
    assert!(summary.contains(expected), "{summary}");

    let chapters = ["01", "02", "03"].map(|number| project.read(&format!("out/src/{number}-my-proof.md"))).concat();
    let is_code = |line: &&str| !line.is_empty() && !["#", "```", "--", "%-"].iter().any(|it| line.starts_with(it));
    assert!(chapters.lines().filter(is_code).eq(code.lines().filter(is_code)));
}

#[test]
fn import_overwrites_nothing() {
    let project = imported(NAT);
    project.run(&["import", "my_proof.bel", "--out", "out"]).exits(0);
    project.write("out/src/01-my-proof.md", "edited").run(&["import", "my_proof.bel", "--out", "out"]).exits(2);
    assert_eq!(project.read("out/src/01-my-proof.md"), "edited");
}
