use crate::project::{NAT, Project, UNBOUND, block};

const TANGLE: [&str; 4] = ["tangle", ".", "--out", "out"];

/// A written file, after its header.
fn body(project: &Project, name: &str) -> String {
    project.read(&format!("out/{name}")).split_once('\n').unwrap().1.trim_start().to_owned()
}

#[test]
fn only_the_signature_is_written() {
    let text = [
        block(",hidden", NAT),
        block(",partial", "let exercise : [ |- nat] = ?;\n"),
        block(",scratch", "let aside = [ |- z];\n"),
        block(",fail", UNBOUND),
        block(",ignore", "…\n"),
        block("", "let half : [ |- nat] =\n"),
        block(",partial", "?;\n"),
        block("", "let one =\n"),
        block(",fold", "\u{a0} [ |- s z];\n"),
    ];
    let project = Project::book("", &[&text.concat(), "No code.", "{{#beluga load more.bel}}"]);
    project.write("src/more.bel", "let two = one;").run(&TANGLE).exits(0);
    assert_eq!(body(&project, "1.bel"), format!("{NAT}\nlet one =\n  [ |- s z];\n"));
    assert_eq!(body(&project, "book.cfg"), "1.bel\nloaded/more.bel\n");
    project.run(&["check", "--strict", "out/book.cfg"]).exits(0).says("5 verified");
}

#[test]
fn a_book_that_would_not_check_is_not_written() {
    let needs_exercise = block(",partial", NAT) + &block("", "let one = [ |- s z];\n");
    for (text, place) in [(block("", UNBOUND), "src/1.md:2"), (needs_exercise, "src/1.md:5")] {
        let project = Project::book("", &[&text]);
        project.run(&TANGLE).exits(1).says(place);
        assert!(!project.path("out").exists());
    }
}

#[test]
fn only_its_own_files_are_replaced_and_removed() {
    let project = Project::book("", &[&block("", NAT), &block("", "let one = [ |- s z];\n")]);
    project.write("out/2.bel", "% mine").run(&TANGLE).exits(2).says("out/2.bel");
    assert_eq!((project.list("out"), project.read("out/2.bel")), (vec!["2.bel".to_owned()], "% mine".to_owned()));

    std::fs::rename(project.path("out/2.bel"), project.path("out/mine.bel")).unwrap();
    project.run(&TANGLE).exits(0);
    project.write("src/2.md", "").write("src/1.md", block("", "LF p : type = ;\n")).run(&TANGLE).exits(0);
    assert_eq!(project.list("out"), ["1.bel", "book.cfg", "mine.bel"]);
    assert_eq!(body(&project, "1.bel"), "LF p : type = ;\n");
}
