//! The file that a live book keeps among its sources.

use std::fs;

use crate::project::{NAT, Project, UNBOUND, block};

const FILE: &str = "src/mdbook-beluga-live.js";

fn book(settings: &str) -> Project {
    let settings = format!("[preprocessor.beluga]\n{settings}");
    Project::new(&[("book.toml", &settings), ("src/SUMMARY.md", "- [A](a.md)\n"), ("src/a.md", &block("", NAT))])
}

#[test]
fn only_the_build_of_a_live_book_writes_it() {
    let project = book("");
    project.run(&["build"]).exits(0);
    assert!(!project.read("book/a.html").contains("data-live="));
    project.write("book.toml", "[preprocessor.beluga]\nlive = true\n").run(&["check", "."]).exits(0);
    project.write("src/a.md", block("", UNBOUND)).run(&["build"]).exits(1);
    assert_eq!(project.list("src"), ["SUMMARY.md", "a.md"]);
}

#[test]
fn it_is_written_again_only_when_the_code_changes() {
    let project = book("live = true\n");
    let build = |chapter: &str| {
        project.write("src/a.md", chapter).run(&["build"]).exits(0);
        assert!(project.read(FILE) == project.read("book/mdbook-beluga-live.js"));
        (fs::metadata(project.path(FILE)).unwrap().modified().unwrap(), project.read(FILE))
    };
    let first = build(&block("", NAT));
    assert!(build(&format!("Prose.\n\n{}", block("", NAT))) == first);
    assert!(build(&block("", &format!("% A comment.\n{NAT}"))).1 != first.1);
}

#[test]
fn a_file_of_the_author_is_not_overwritten() {
    let project = book("live = true\n");
    project.write(FILE, "mine").run(&["build"]).exits(2).says("did not write it");
    assert_eq!(project.read(FILE), "mine");
}
