//! `check`, `build` and `init`.

use std::process::Stdio;

use crate::project::{NAT, Project, Run, UNBOUND, block};

#[test]
fn help_has_examples_and_version_has_the_version() {
    let project = Project::new(&[]);
    project.run(&["--help"]).exits(0).says("mdbook-beluga init my-book");
    for command in ["check", "fix", "build", "tangle", "init", "import"] {
        project.run(&[command, "--help"]).exits(0).says(&format!("\n  mdbook-beluga {command} "));
    }
    assert_eq!(project.run(&["--version"]).stdout, concat!("mdbook-beluga ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn a_wrong_call_or_path_exits_with_two() {
    let project = Project::new(&[("empty/notes.txt", "")]);
    let calls: [&[&str]; 9] = [
        &[],
        &["check"],
        &["chek", "empty"],
        &["check", "--allow", "typing", "empty"],
        &["check", "--json", "absent.bel"],
        &["check", "empty"],
        &["build", "empty"],
        &["tangle", "absent", "--out", "out"],
        &["import", "absent.bel", "--out", "out"],
    ];
    for call in calls {
        assert_eq!(project.run(call).exits(2).says("error: ").stdout, "");
    }
    assert_eq!(project.list("."), ["empty/notes.txt"]);
}

#[test]
fn check_ends_with_its_counts() {
    let project = Project::new(&[("a.bel", &format!("{NAT}let hole : [ |- nat] = ?;\nlet user = hole;\n"))]);
    assert_eq!(
        project.run(&["check", "a.bel"]).exits(0).stdout,
        "accepted with 1 warning: 5 declarations, 3 verified, 2 unverified\n"
    );
    project.run(&["check", "--strict", "a.bel"]).exits(1).says("rejected with ").says("3 verified, 2 unverified");
}

#[test]
fn json_gives_the_place_and_the_words() {
    let project = Project::new(&[("sub/a.bel", &format!("{NAT}LF λ : nta -> type = ;\n"))]);
    let [found] = &project.diagnostics(&["./sub/a.bel"])[..] else { panic!("not one diagnostic") };
    let fields = ["severity", "code", "file", "line", "column"].map(|key| found[key].to_string());
    assert_eq!(fields, ["\"error\"", "\"scope\"", "\"sub/a.bel\"", "2", "8"]);
    assert!(found["message"].as_str().unwrap().contains("`nta`") && found["help"].as_str().unwrap().contains("`nat`"));
}

#[test]
fn each_path_has_a_signature_of_its_own_and_a_list_has_one() {
    let project = Project::new(&[
        ("dev/a.bel", NAT),
        ("dev/b.elf", "LF p : nat -> type = ;\n"),
        ("all.cfg", "% the lot\n\n  dev/inner.cfg  \ndev/b.elf"),
        ("dev/inner.cfg", "a.bel\n"),
    ]);
    assert_eq!(project.check(&["dev/a.bel", "dev/b.elf"]), ["scope dev/b.elf:1"]);
    project.expect("all.cfg", &[]).says("4 declarations");
    project
        .write("all.cfg", "dev/b.elf\ndev/a.bel")
        .expect("all.cfg", &["scope dev/b.elf:1"])
        .says("later, in `dev/a.bel`");
    project.write("all.cfg", "\ndev/c.bel\ndev/b.elf").expect("all.cfg", &["input all.cfg:2"]);
    project.write("all.cfg", "% nothing\n").expect("all.cfg", &["input all.cfg:1"]);
}

#[test]
fn a_folder_is_checked_once_through() {
    let project = Project::new(&[
        (".hidden/a.bel", UNBOUND),
        ("book/book.toml", ""),
        ("book/src/SUMMARY.md", "- [A](a.md)\n"),
        ("book/src/a.md", &block("", UNBOUND)),
        ("book/src/unlisted.md", &block("", UNBOUND)),
        ("dev/a.bel", NAT),
        ("dev/all.cfg", "a.bel\nb.bel\n"),
        ("dev/b.bel", "LF p : nat -> type = ;\n"),
        ("dev/unlisted.bel", UNBOUND),
        ("notes.md", &block("", UNBOUND)),
    ]);
    project.expect(".", &["scope book/src/a.md:2", "scope dev/unlisted.bel:1", "scope notes.md:2"]);
}

#[test]
fn a_closed_pipe_keeps_the_verdict() {
    let project = Project::new(&[("good.bel", NAT), ("bad.bel", UNBOUND)]);
    let calls: [(&[&str], i32); 4] = [
        (&["check", "good.bel"], 0),
        (&["check", "bad.bel"], 1),
        (&["check", "--json", "bad.bel"], 1),
        (&["--help"], 0),
    ];
    for (call, status) in calls {
        let closed = || Stdio::from(std::io::pipe().unwrap().1);
        Run::from(project.command(call).stdout(closed()).stderr(closed()).output().unwrap()).exits(status);
    }
}

#[test]
fn init_makes_a_book_that_builds() {
    let project = Project::new(&[]);
    project.run(&["init", "my \"book\""]).exits(0);
    project.expect("my \"book\"", &[]).says("8 verified, 0 unverified");
    project.run(&["build", "my \"book\""]).exits(0);
    assert!(project.read("my \"book\"/book/proof.html").contains("href=\"numbers.html#add\""));
    let settings = project.read("my \"book\"/book.toml");
    project.run(&["init", "my \"book\""]).exits(0).says("already");
    assert_eq!(project.read("my \"book\"/book.toml"), settings);
}

#[test]
fn init_only_adds_to_an_existing_book() {
    let settings = "# Mine.\r\n[book]\r\ntitle = 'T'";
    let project = Project::new(&[("book.toml", settings), ("src/SUMMARY.md", "")]);
    project.run(&["init", "."]).exits(0);
    assert_eq!(project.read("book.toml"), format!("{settings}\r\n\r\n[preprocessor.beluga]\r\n"));
    assert_eq!(project.list("."), ["book.toml", "src/SUMMARY.md"]);

    project.write("book.toml", "preprocessor = { links = {} }\n").run(&["init", "."]).exits(2).says("inline table");
    assert_eq!(project.read("book.toml"), "preprocessor = { links = {} }\n");
}

#[test]
fn init_overwrites_nothing() {
    let project = Project::new(&[("src/proof.md", "mine")]);
    project.run(&["init", "."]).exits(2).says("proof.md");
    assert_eq!((project.list("."), project.read("src/proof.md")), (vec!["src/proof.md".to_owned()], "mine".to_owned()));
}

/// A limit on the size of files kills the process in the middle of its first write.
#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_run_leaves_no_half_written_file() {
    let code = format!("{NAT}{}", "% A long comment.\n".repeat(1000));
    let project = Project::book("", &[&block("", NAT)]);
    project.run(&["tangle", ".", "--out", "out"]).exits(0);
    let before = project.read("out/1.bel");
    project.write("src/1.md", block("", &code)).write("a.bel", code);
    for call in ["tangle . --out out", "import a.bel --out new"] {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &format!("ulimit -c 0; ulimit -f 1; exec \"$0\" {call}"), crate::project::BINARY]);
        assert!(!shell.current_dir(project.path("")).output().unwrap().status.success());
    }
    assert_eq!(project.read("out/1.bel"), before);
    assert!(!project.path("new/src/01-a.md").exists());
    project.run(&["import", "a.bel", "--out", "new"]).exits(0);
    project.expect("new", &[]);
}

#[test]
fn build_fails_on_a_wrong_proof_and_keeps_the_last_site() {
    let project = Project::new(&[("book.toml", ""), ("src/SUMMARY.md", "- [A](README.md)\n"), ("src/a.bel", NAT)]);
    project.write("src/README.md", block("", "{{#include a.bel}}\n"));
    project.run(&["build", "--dest-dir", "site"]).exits(0);
    let page = project.read("site/index.html");
    assert!(page.contains("id=\"nat\""));
    project.write("src/a.bel", UNBOUND).run(&["build", "--dest-dir", "site"]).exits(1).says("src/a.bel:1:21");
    assert_eq!(project.read("site/index.html"), page);
}

#[test]
fn build_empties_no_folder_of_the_authors() {
    let project = Project::book("", &[&block("", NAT)]);
    project.write("notes/mine.txt", "mine");
    let before = project.list(".");
    for folder in [".", "src", "notes"] {
        project.run(&["build", "--dest-dir", folder]).exits(2).says("would be emptied");
    }
    assert_eq!(project.list("."), before);
}
