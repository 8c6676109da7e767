//! What `build` may remove and write, and what it must not.

use std::fs::{self, File};
use std::time::SystemTime;

use crate::mdbook::mdbook;
use crate::project::{NAT, Project, Run, UNBOUND, block};

const TWO_BACK_ENDS: &str = "[output.html]\n[output.markdown]";

fn book(settings: &str) -> Project {
    Project::book(settings, &[&format!("# Numbers\n\n{}", block("", NAT)), "# Second\n"])
}

/// Each file with its bytes.
fn contents(project: &Project) -> Vec<(String, Vec<u8>)> {
    project.list(".").into_iter().map(|file| (file.clone(), fs::read(project.path(&file)).unwrap())).collect()
}

#[track_caller]
fn assert_refused(project: &Project, call: &[&str], named: &str) {
    let before = contents(project);
    project.run(call).exits(2).says(named);
    assert!(contents(project) == before, "a file was changed");
}

/// Makes a site what a copy of it is, and what mdBook and the first release write.
fn remove_marks(project: &Project, folder: &str) {
    for file in project.list(folder) {
        File::open(project.path(folder).join(file)).unwrap().set_modified(SystemTime::now()).unwrap();
    }
}

fn rename_second_chapter(project: &Project) {
    fs::rename(project.path("src/2.md"), project.path("src/renamed.md")).unwrap();
    project.write("src/SUMMARY.md", "- [One](1.md)\n- [Two](renamed.md)\n");
}

#[test]
fn a_folder_that_is_no_site_is_refused_for_every_back_end() {
    for (settings, file) in [
        ("", "book/thesis.tex"),
        ("", "book/index.html"),
        ("", "book/notes-20240101.txt"),
        ("[output.markdown]", "book/1.md"),
        (TWO_BACK_ENDS, "book/html/thesis.tex"),
        (TWO_BACK_ENDS, "book/markdown/notes.md"),
    ] {
        let project = book(settings);
        project.write(file, "mine");
        assert_refused(&project, &["build"], file);
        assert_refused(&project, &["build", "--dest-dir", "book"], file);
    }
}

#[test]
fn files_beside_the_folders_of_several_back_ends_stay() {
    let project = book(TWO_BACK_ENDS);
    project.write("site/notes.txt", "mine");
    project.run(&["build", "--dest-dir", "site"]).exits(0).says("site/html\n").says("site/markdown\n");
    assert_eq!(project.read("site/notes.txt"), "mine");
}

#[test]
fn a_part_of_the_book_is_refused_even_in_an_earlier_site() {
    for (settings, text, file, content) in [
        ("", "{{#beluga load ../book/n.bel}}", "book/n.bel", NAT),
        ("", "{{#include ../book/part.md}}", "book/part.md", "Text."),
        ("[output.html]\nadditional-css = ['book/my.css']", "", "book/my.css", "p {}"),
        ("[output.html]\ntheme = 'book/theme'", "", "book/theme/head.hbs", ""),
    ] {
        let project = book("");
        project.run(&["build"]).exits(0);
        remove_marks(&project, "book");
        project.write("book.toml", settings).write("src/2.md", text).write(file, content);
        assert_refused(&project, &["build"], "is a part of the book");
    }
}

#[test]
fn a_folder_with_chapters_or_settings_is_refused() {
    let project = book("[output.markdown]\n[build]\nbuild-dir = 'src/part'");
    project.write("src/SUMMARY.md", "- [A](part/a.md)\n").write("src/part/a.md", "# A\n");
    assert_refused(&project, &["build"], "src/part/a.md");
    let settings = "[book]\nsrc = '../text'\n[build]\nbuild-dir = '.'\n";
    let project = Project::new(&[("b/book.toml", settings), ("text/SUMMARY.md", "")]);
    assert_refused(&project, &["build", "b"], "b/book.toml");
}

#[test]
fn a_repository_is_refused() {
    for file in ["site/.git/HEAD", "site/.git", "site/css/.hg/store"] {
        let project = book("");
        project.run(&["build", "--dest-dir", "site"]).exits(0);
        remove_marks(&project, "site");
        project.write(file, "mine");
        assert_refused(&project, &["build", "--dest-dir", "site"], "belongs to a repository");
    }
}

#[test]
fn a_file_that_was_added_to_a_site_is_refused() {
    for (settings, file) in [("", "book/CNAME"), ("", "book/css/my.css"), ("[output.markdown]", "book/notes.md")] {
        let project = book(settings);
        project.run(&["build"]).exits(0);
        project.write(file, "mine");
        assert_refused(&project, &["build"], file);
    }
}

#[cfg(unix)]
#[test]
fn links_lose_nothing() {
    use std::os::unix::fs::symlink;
    let project = book("");
    project.run(&["build"]).exits(0);
    project.write("notes/mine.txt", "mine");
    symlink("../notes", project.path("book/notes")).unwrap();
    assert_refused(&project, &["build"], "book/notes");
    symlink("notes", project.path("to-notes")).unwrap();
    assert_refused(&project, &["build", "--dest-dir", "to-notes"], "mine.txt");
    symlink("src", project.path("to-src")).unwrap();
    assert_refused(&project, &["build", "--dest-dir", "to-src"], "SUMMARY.md");

    symlink("../notes", project.path("src/out")).unwrap();
    project.write("src/SUMMARY.md", "- [New](out/new.md)\n").run(&["build", "--dest-dir", "site"]).exits(1);
    assert_eq!(project.list("notes"), ["mine.txt"]);
}

#[test]
fn a_rebuild_leaves_what_a_first_build_would() {
    let project = book("[output.html.redirect]\n'/old/page.html' = '../1.html'\n[output.markdown]");
    project.write("src/pictures/a.png", "picture").run(&["build"]).exits(0);
    rename_second_chapter(&project);
    fs::remove_dir_all(project.path("src/pictures")).unwrap();
    project.write("book.toml", TWO_BACK_ENDS).write("book/html/.DS_Store", "");
    assert!(!project.run(&["build"]).exits(0).stderr.contains("warning"));
    project.run(&["build", "--dest-dir", "fresh"]).exits(0);
    assert_eq!(project.list("book"), project.list("fresh"));
    assert!(!project.path("book/html/pictures").exists());
}

#[test]
fn a_site_without_marks_is_rebuilt_after_the_book_has_changed() {
    let styled = "[output.html]\nadditional-css = ['my.css']\nredirect = { '/old.html' = '1.html' }\n[output.markdown]";
    for later in [TWO_BACK_ENDS, ""] {
        let project = book(styled);
        project.write("my.css", "p {}").write("src/a.txt", "old").run(&["build"]).exits(0);
        remove_marks(&project, "book");
        rename_second_chapter(&project);
        project.write("book.toml", later).write("src/a.txt", "new").run(&["build"]).exits(0);
        project.run(&["build", "--dest-dir", "fresh"]).exits(0);
        let kept = |file: &String| later.is_empty() && file == "html/a.txt";
        assert_eq!(project.list("book").into_iter().filter(|it| !kept(it)).collect::<Vec<_>>(), project.list("fresh"));
    }
}

#[test]
fn what_cannot_be_told_from_an_authors_file_is_kept() {
    for (settings, file) in [("", "book/notes.txt"), ("[output.markdown]", "book/notes.md")] {
        let project = book(settings);
        project.run(&["build"]).exits(0);
        remove_marks(&project, "book");
        project.write(file, "mine").write("src/1.md", "# Numbers\n\nEdited.\n");
        for _ in 0..2 {
            project.run(&["build"]).exits(0).says("warning: kept").says(file);
            assert_eq!(project.read(file), "mine");
        }
    }
}

#[test]
fn a_site_of_mdbook_is_rebuilt_and_mdbook_spares_the_book() {
    let project = book("");
    let Some(mut mdbook) = mdbook(&project) else { return };
    Run::from(mdbook.arg("build").output().unwrap()).exits(0);
    rename_second_chapter(&project);
    assert!(!project.run(&["build"]).exits(0).stderr.contains("warning"));
    assert!(project.path("book/renamed.html").exists() && !project.path("book/2.html").exists());

    project.write("book/n.bel", NAT).write("src/1.md", "{{#beluga load ../book/n.bel}}\n");
    let run = Run::from(mdbook.output().unwrap());
    assert_ne!(run.says("book/n.bel").status, Some(0));
    assert_eq!(project.read("book/n.bel"), NAT);
    project.write("book/.git/HEAD", "mine").write("src/1.md", "");
    Run::from(mdbook.output().unwrap()).says("belongs to a repository");
    assert_eq!(project.read("book/.git/HEAD"), "mine");
}

#[test]
fn a_site_among_the_chapters_is_not_copied_into_itself() {
    let project = book("");
    for _ in 0..2 {
        project.run(&["build", "--dest-dir", "src/site"]).exits(0);
    }
    assert!(project.path("src/site/1.html").exists() && !project.path("src/site/site").exists());
}

#[test]
fn a_back_end_that_fails_leaves_the_last_site() {
    let project = book("");
    project.run(&["build"]).exits(0);
    project.write("theme/index.hbs", "{{#if}}");
    let before = contents(&project);
    assert_ne!(project.run(&["build"]).status, Some(0));
    assert!(contents(&project) == before);
}

#[test]
fn nothing_is_written_outside_the_site() {
    for (settings, named) in [
        ("[output.html.redirect]\n'/../../away.html' = '1.html'", "away.html"),
        ("[output.html]\nadditional-js = ['../away.js']", "away.js"),
        ("[output.html]\ninput-404 = '../away.md'", "away.md"),
    ] {
        assert_refused(&book(settings), &["build"], named);
    }
    let project = book("");
    project.write("src/SUMMARY.md", "- [A](1.md)\n- [B](../new/b.md)\n- [C](../c.md)\n");
    project.write("c.md", "# C\n").write("c.html", "mine");
    let before = contents(&project);
    project.expect(".", &["book src/SUMMARY.md:2", "book src/SUMMARY.md:3"]);
    project.run(&["build"]).exits(1).says("outside the site");
    assert!(contents(&project) == before);
    project.write("src/SUMMARY.md", "- [C](../c.md)\n");
    if let Some(mut mdbook) = mdbook(&project) {
        Run::from(mdbook.arg("build").output().unwrap()).says("outside the site");
        assert_eq!(project.read("c.html"), "mine");
    }
}

#[test]
fn no_stub_takes_the_place_of_a_chapter() {
    for (listed, file) in [("caf\u{e9}.md", "cafe\u{301}.md"), ("part\\c.md", "part/c.md"), ("Intro.md", "intro.md")] {
        let project = Project::new(&[("src/SUMMARY.md", &format!("- [C]({listed})\n"))]);
        project.write(&format!("src/{file}"), block("", UNBOUND));
        let before = project.list(".");
        project.run(&["build"]).exits(1).says(file);
        assert_eq!(project.list("."), before);
        // The stub that mdBook makes, on a file system that tells the two names apart.
        if !project.path("src").join(listed).exists() {
            project.write(&format!("src/{listed}"), "# C\n");
            project.expect(".", &[&format!("book src/{listed}:1")]).says(file);
        }
    }
}

#[test]
fn blocks_that_a_stub_or_the_404_page_leaves_unchecked_are_named() {
    let project = Project::new(&[("src/SUMMARY.md", "- [C](profo.md)\n"), ("src/proof.md", &block("", UNBOUND))]);
    project.run(&["build"]).exits(0).says("made the stub `src/profo.md`").says("src/proof.md");
    project.expect(".", &["warning book src/profo.md:1"]);
    project.write("src/profo.md", "# C\n\nText.\n").expect(".", &[]);
    project.write("src/404.md", block("", UNBOUND)).expect(".", &["warning book src/404.md:1"]);
}

#[test]
fn init_makes_no_book_whose_first_build_would_lose_a_file() {
    let project = Project::new(&[("book/thesis.tex", "mine")]);
    assert_refused(&project, &["init", "."], "book/thesis.tex");
}

#[test]
fn init_looks_at_the_file_and_not_at_the_environment() {
    let project = Project::new(&[("book.toml", "[book]\n")]);
    let mut init = project.command(&["init", "."]);
    Run::from(init.env("MDBOOK_PREPROCESSOR__BELUGA__STRICT", "false").output().unwrap()).exits(0);
    assert_eq!(project.read("book.toml"), "[book]\n\n[preprocessor.beluga]\n");
}

#[cfg(unix)]
#[test]
fn the_workflow_uploads_the_folder_with_the_pages() {
    let Ok(workflow) = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/.github/workflows/pages.yml")) else {
        // The packaged crate has no workflow.
        return;
    };
    let script = workflow.split_once("run: |\n").unwrap().1.split("      - ").next().unwrap();
    for (settings, folder) in [("", Some("site")), (TWO_BACK_ENDS, Some("site/html")), ("[output.markdown]", None)] {
        let project = book(settings);
        project.run(&["build", "--dest-dir", "site"]).exits(0);
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-ec", script])
            .current_dir(project.path(""))
            .env("RUNNER_TEMP", ".")
            .env("GITHUB_OUTPUT", "output");
        let found = shell.output().unwrap().status.success().then(|| project.read("output"));
        assert_eq!(found, folder.map(|folder| format!("folder=./{folder}\n")));
    }
}
