//! A temporary folder to run the binary in.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_mdbook-beluga");
/// One line that declares three names.
pub const NAT: &str = "LF nat : type = | z : nat | s : nat -> nat;\n";
/// One line with a `scope` error in column 21.
pub const UNBOUND: &str = "LF bad : type = | b:missing;\n";
/// One line with a match that does not cover.
pub const UNCOVERED: &str = "rec f : [ |- nat] -> [ |- nat] = / total / fn n => case n of | [ |- z] => n;\n";
/// One line with a call that loops.
pub const LOOPING: &str = "rec spin : [ |- nat] -> [ |- nat] = / total 1 / fn n => spin n;\n";

pub fn block(attributes: &str, code: &str) -> String {
    format!("```beluga{attributes}\n{code}```\n")
}

pub struct Project(tempfile::TempDir);

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let project = Project(tempfile::tempdir().unwrap());
        for (name, text) in files {
            project.write(name, text);
        }
        project
    }

    /// A book with the chapters `src/1.md`, `src/2.md` and so on, and `settings` from line 2 of its `book.toml`.
    pub fn book(settings: &str, chapters: &[&str]) -> Self {
        let project = Project::new(&[("book.toml", &format!("[preprocessor.beluga]\n{settings}\n"))]);
        let mut summary = String::new();
        for (number, text) in (1..).zip(chapters) {
            summary += &format!("- [Chapter {number}]({number}.md)\n");
            project.write(&format!("src/{number}.md"), text);
        }
        project.write("src/SUMMARY.md", summary);
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The files below a folder, in order.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = walkdir::WalkDir::new(self.path(folder)).sort_by_file_name().into_iter().map(Result::unwrap);
        let files = entries.filter(|entry| entry.file_type().is_file());
        files.map(|file| file.path().strip_prefix(self.path(folder)).unwrap().display().to_string()).collect()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// `check --json`, whose exit status must agree with its diagnostics.
    pub fn diagnostics(&self, arguments: &[&str]) -> Vec<Value> {
        let run = self.run(&[&["check", "--json"], arguments].concat());
        let diagnostics: Vec<Value> = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        run.exits(diagnostics.iter().any(|diagnostic| diagnostic["severity"] == "error").into());
        diagnostics
    }

    /// Each diagnostic as `CODE FILE:LINE`, after `warning ` if it is one.
    pub fn check(&self, arguments: &[&str]) -> Vec<String> {
        let brief = |it: Value| {
            let prefix = if it["severity"] == "warning" { "warning " } else { "" };
            format!("{prefix}{} {}:{}", it["code"].as_str().unwrap(), it["file"].as_str().unwrap(), it["line"])
        };
        self.diagnostics(arguments).into_iter().map(brief).collect()
    }

    #[track_caller]
    pub fn expect(&self, path: &str, diagnostics: &[&str]) -> Run {
        let run = self.run(&["check", path]);
        assert_eq!(self.check(&[path]), diagnostics, "\n{}", run.stderr);
        run
    }
}

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(&self, status: i32) -> &Self {
        assert_eq!(self.status, Some(status), "\n{}{}", self.stderr, self.stdout);
        self
    }

    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no {text:?} in\n{}{}",
            self.stderr,
            self.stdout
        );
        self
    }
}
