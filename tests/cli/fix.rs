//! What `fix` does to files.

use std::fs;

use crate::project::{NAT, Project, UNBOUND, block};

const OLD: &str = "% Two functions → one group.\nrec f : [ ⊢ nat] → [ ⊢ nat] = / total / fn n ⇒ n\nand g : [ ⊢ nat] = / total / [ ⊢ z];";

fn mended(text: &str) -> String {
    text.replace("and g", "and rec g")
}

#[test]
fn encoding_and_line_ends_are_kept() {
    let text = format!("{NAT}{OLD}");
    let mixed = text.replacen('\n', "\r\n", 1).replace(".\n", ".\r");
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let project = Project::new(&[]);
    for text in [text.replace('\n', "\r\n"), mixed, text.replace("% Two", "%{").replace(".\n", "}%").replace('\n', " ")]
    {
        for encode in encodings {
            project.write("a.bel", encode(&text)).run(&["fix", "a.bel"]).exits(0).says("fixed `a.bel`");
            assert_eq!(fs::read(project.path("a.bel")).unwrap(), encode(&mended(&text)));
        }
    }
}

#[test]
fn a_second_run_changes_nothing() {
    let project = Project::new(&[("a.bel", &format!("{NAT}{OLD}\n{UNBOUND}"))]);
    project.run(&["fix", "a.bel"]).exits(1).says("changed 1 file;").says("a.bel:5:21");
    let modified = || project.path("a.bel").metadata().unwrap().modified().unwrap();
    let first = modified();
    project.run(&["fix", "a.bel"]).exits(1).says("changed 0 files");
    assert_eq!((modified(), project.read("a.bel")), (first, mended(&format!("{NAT}{OLD}\n{UNBOUND}"))));
}

#[test]
fn a_dry_run_prints_a_diff_and_writes_nothing() {
    let text = format!("{NAT}let a = [ |- z]\nlet b = a;\n");
    let project = Project::new(&[("a.bel", &text)]);
    let diff =
        format!("--- a.bel\n+++ a.bel\n@@ -1,3 +1,3 @@\n {NAT}-let a = [ |- z]\n+let a = [ |- z];\n let b = a;\n");
    assert_eq!(project.run(&["fix", "--dry-run", "a.bel"]).exits(0).stdout, diff);
    assert_eq!(project.read("a.bel"), text);
}

#[test]
fn chapters_are_mended_in_their_checked_blocks_only() {
    let chapter = |code: &str| {
        let (first, second) = code.split_once("\nand").unwrap();
        let quoted = format!("> {}", block("", &format!("and{second}\n")).trim_end().replace('\n', "\n> "));
        let kept = [",ignore", ",fail=syntax"].map(|attributes| block(attributes, &format!("{OLD}\n"))).join("\n");
        format!("```\u{a0}beluga\n{NAT}{first}\n```\n\nProse and g.\n\n{quoted}\n\n{kept}")
    };
    let second = format!("{}\n{{{{#beluga load loaded.bel}}}}\n", block("", "{{#include part.bel:2:4}}\n"));
    let project = Project::book("", &[&chapter(OLD), &second]);
    project.write("src/part.bel", format!("and g\n{OLD}")).write("src/loaded.bel", OLD);
    project.run(&["fix", "."]).exits(0).says("changed 3 files");
    assert_eq!(project.read("src/1.md"), chapter(&mended(OLD)));
    assert_eq!(project.read("src/part.bel"), format!("and g\n{}", mended(OLD)));
    assert_eq!(project.read("src/loaded.bel"), mended(OLD));
}

#[test]
fn a_file_that_is_read_twice_is_mended_once() {
    let project = Project::new(&[("a.bel", &format!("{NAT}{OLD}")), ("x.cfg", "a.bel\n./a.bel"), ("y.cfg", "a.bel")]);
    project.run(&["fix", "x.cfg", "y.cfg", "a.bel"]).exits(0).says("changed 1 file;");
    assert_eq!(project.read("a.bel"), format!("{NAT}{}", mended(OLD)));
}

#[test]
fn what_is_accepted_stays_accepted() {
    // The second list wants the function renamed, and the first needs it as it is.
    let shared = format!("{NAT}let nat = [ |- z];\n");
    let project = Project::new(&[
        ("shared.bel", &shared),
        ("x.bel", "let v = nat;\n"),
        ("y.bel", "let w : [ |- nat] = [ |- z];\n"),
        ("x.cfg", "shared.bel\nx.bel"),
        ("y.cfg", "shared.bel\ny.bel"),
    ]);
    project.run(&["fix", "."]).exits(1);
    assert_eq!(project.read("shared.bel"), shared);
    project.run(&["fix", "y.cfg"]).exits(0);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let text = format!("{NAT}{OLD}");
    let project = Project::new(&[("real/a.bel", &text), ("b.bel", &text)]);
    symlink("real/a.bel", project.path("link.bel")).unwrap();
    let permit =
        |name: &str, mode: u32| fs::set_permissions(project.path(name), PermissionsExt::from_mode(mode)).unwrap();
    permit("real/a.bel", 0o640);
    permit("b.bel", 0o444);
    project.run(&["fix", "link.bel", "b.bel"]).exits(2).says("`b.bel`: it is read-only");
    assert_eq!(project.read("real/a.bel"), text);

    project.run(&["fix", "link.bel"]).exits(0);
    assert!(project.path("link.bel").is_symlink());
    assert_eq!(project.read("real/a.bel"), mended(&text));
    assert_eq!(project.path("real/a.bel").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

/// A limit on the size of files kills the process in the middle of its write.
#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_run_leaves_the_file_whole() {
    let text = format!("{NAT}{}{OLD}", "% A long comment.\n".repeat(1000));
    let project = Project::new(&[("a.bel", &text)]);
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "ulimit -c 0; ulimit -f 1; exec \"$0\" fix a.bel", crate::project::BINARY]);
    assert!(!shell.current_dir(project.path("")).output().unwrap().status.success());
    assert_eq!(project.read("a.bel"), text);
}
