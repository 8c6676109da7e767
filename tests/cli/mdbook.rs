//! The preprocessor protocol, by itself and under mdBook 0.5.

use std::io::Write;
use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::project::{BINARY, NAT, Project, Run, UNBOUND, block};

fn preprocess(project: &Project, renderer: &str, parent: &str, child: &str) -> Run {
    let chapter = |path: Option<&str>, content: &str, sub_items: Value| {
        json!({ "Chapter": { "name": "Title", "content": content, "number": null, "sub_items": sub_items,
                             "path": path, "source_path": path, "parent_names": [] } })
    };
    let child = chapter(Some("child.md"), child, json!([]));
    let items = json!([chapter(None, "", json!([chapter(Some("parent.md"), parent, json!([child]))])), "Separator"]);
    let context = json!({ "root": ".", "config": {}, "renderer": renderer, "mdbook_version": "0.5.4" });
    let mut process =
        project.command(&[]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    process.stdin.take().unwrap().write_all(json!([context, { "items": items }]).to_string().as_bytes()).unwrap();
    process.wait_with_output().unwrap().into()
}

#[test]
fn every_renderer_gets_the_check_and_its_own_chapters() {
    let project = Project::new(&[]);
    for (renderer, link) in [("html", "href=\"parent.html#nat\""), ("markdown", "See `nat`."), ("test", "See `nat`.")] {
        project.run(&["supports", renderer]).exits(0);
        let run = preprocess(&project, renderer, &block("", NAT).replace('\n', "\r\n"), "See [`nat`].");
        let book: Value = serde_json::from_str(&run.exits(0).stdout).unwrap();
        let child = &book["items"][0]["Chapter"]["sub_items"][0]["Chapter"]["sub_items"][0]["Chapter"];
        assert!(child["content"].as_str().unwrap().contains(link), "{renderer}");
        assert_eq!(
            preprocess(&project, renderer, "", &block("", UNBOUND)).exits(1).says("src/child.md:2:21").stdout,
            ""
        );
    }
}

/// `mdbook` from the `PATH`, with our binary put first on it.
pub fn mdbook(project: &Project) -> Option<Command> {
    if !Command::new("mdbook").arg("--version").output().is_ok_and(|run| run.stdout.starts_with(b"mdbook v0.5")) {
        assert!(std::env::var_os("MDBOOK_BELUGA_REQUIRE_MDBOOK").is_none(), "mdBook 0.5 is not on the PATH");
        // Not `eprintln!`, which the test harness would hide.
        std::io::stderr().write_all(b"skipped: mdBook 0.5 is not on the PATH\n").unwrap();
        return None;
    }
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = Path::new(BINARY).parent().map(Path::to_owned).into_iter().chain(std::env::split_paths(&path));
    let mut command = Command::new("mdbook");
    command.env("PATH", std::env::join_paths(folders).unwrap()).current_dir(project.path(""));
    Some(command)
}

#[test]
fn mdbook_and_build_make_the_same_site() {
    let project = Project::new(&[]);
    let Some(mut mdbook) = mdbook(&project) else { return };
    let book = concat!(env!("CARGO_MANIFEST_DIR"), "/book");
    Run::from(mdbook.args(["build", book, "--dest-dir"]).arg(project.path("theirs")).output().unwrap()).exits(0);
    project.run(&["build", book, "--dest-dir", "ours"]).exits(0);
    // The search index, and the hash in its name, depend on the crates that this mdBook was built with.
    let files = |site: &str| {
        let (index, files): (Vec<_>, Vec<_>) =
            project.list(site).into_iter().partition(|file| file.starts_with("searchindex"));
        let text = |file: &str| std::fs::read(project.path(site).join(file)).unwrap().escape_ascii().to_string();
        files.into_iter().map(|file| (text(&file).replace(&index[0], "searchindex.js"), file)).collect::<Vec<_>>()
    };
    let (ours, theirs) = (files("ours"), files("theirs"));
    assert_eq!(ours.len(), theirs.len());
    for (ours, theirs) in ours.iter().zip(&theirs) {
        assert!(ours == theirs, "{} differs", ours.1);
    }
}

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

#[test]
fn serve_goes_on_after_an_error_and_does_not_loop() {
    let project = Project::new(&[]);
    let Some(mut mdbook) = mdbook(&project) else { return };
    project.run(&["init", "b"]).exits(0);
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port().to_string();
    let log = std::fs::File::create(project.path("log")).unwrap();
    let _server = Server(mdbook.args(["serve", "b", "-n", "127.0.0.1", "-p", &port]).stderr(log).spawn().unwrap());
    let pause = |tenths: u64| std::thread::sleep(Duration::from_millis(100 * tenths));
    let wait_for = |file: &str, text: &str| {
        let holds = || std::fs::read_to_string(project.path(file)).is_ok_and(|found| found.contains(text));
        let seen = (0..1200).any(|_| {
            pause(1);
            holds()
        });
        assert!(seen, "no {text:?} in {file}:\n{}", project.read("log"));
    };

    wait_for("log", "Watching for changes");
    // The watcher first takes note of the files as they are.
    pause(20);
    project.write("b/src/proof.md", block("", UNBOUND));
    wait_for("log", "error[scope]");
    project.write("b/src/proof.md", block("", "LF mended : type = ;\n"));
    wait_for("b/book/proof.html", "mended");
    pause(30);
    assert_eq!(project.read("log").matches("Book building has started").count(), 3, "{}", project.read("log"));
}
