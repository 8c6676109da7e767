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
    assert_eq!(project.read("out/src/SUMMARY.md"), summary);
    let first = format!("# Numbers *&* more\n\nSee [`nat`].\n\n```beluga\n{NAT}```\n");
    assert_eq!(project.read("out/src/01-numbers-more.md"), first);
    project.expect("out", &[]).says("3 verified, 1 unverified");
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
fn import_overwrites_nothing() {
    let project = imported(NAT);
    project.run(&["import", "my_proof.bel", "--out", "out"]).exits(0);
    project.write("out/src/01-my-proof.md", "edited").run(&["import", "my_proof.bel", "--out", "out"]).exits(2);
    assert_eq!(project.read("out/src/01-my-proof.md"), "edited");
}
