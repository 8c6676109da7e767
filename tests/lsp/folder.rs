//! A temporary folder to edit in.

use std::fs;
use std::path::PathBuf;

use crate::client::Client;

pub const NAT: &str = "LF nat : type = | z : nat | s : nat -> nat;\n";
pub const DOUBLE: &str = "rec double : [⊢ nat] -> [⊢ nat] = / total 1 /
fn n => case n of
| [⊢ z] => n
| [⊢ s N] => let [⊢ M] = double [⊢ N] in [⊢ s (s M)];
";
pub const TERMS: &str = "LF tp : type = | base : tp | arr : tp -> tp -> tp;
LF tm : type = | app : tm -> tm -> tm | lam : (tm -> tm) -> tm;
LF oft : tm -> tp -> type =
| t_app : oft M (arr A B) -> oft N A -> oft (app M N) B
| t_lam : ({x:tm} oft x A -> oft (M x) B) -> oft (lam M) (arr A B);
schema ctx = some [A:tp] block (x:tm, u:oft x A);
";

pub fn block(code: &str) -> String {
    format!("```beluga\n{code}```\n")
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    /// Its path needs escapes in a URI.
    pub fn new(files: &[(&str, &str)]) -> Self {
        let folder = Folder(tempfile::Builder::new().prefix("my proofs é#[1]%").tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// A book with the chapters `src/1.md`, `src/2.md` and so on.
    pub fn book(chapters: &[&str]) -> Self {
        let summary: String = (1..=chapters.len()).map(|number| format!("- [Chapter]({number}.md)\n")).collect();
        let folder = Folder::new(&[("book.toml", "[preprocessor.beluga]\n"), ("src/SUMMARY.md", &summary)]);
        (1..).zip(chapters).for_each(|(number, text)| folder.write(&format!("src/{number}.md"), text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// An editor with these files open.
    pub fn edit(&self, names: &[&str]) -> Client {
        let mut client = Client::start(self.0.path());
        names.iter().for_each(|name| client.open(name));
        client
    }
}
