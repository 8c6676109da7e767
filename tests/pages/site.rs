//! Builds books with the binary, and reads their pages.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use html5gum::{DefaultEmitter, Token, Tokenizer};
use mdbook_driver::MDBook;
use mdbook_preprocessor::{Preprocessor, PreprocessorContext};
use tempfile::TempDir;
use walkdir::WalkDir;

pub struct Site {
    folder: TempDir,
}

/// A page as its start tags, each with its attributes, and its text outside scripts and styles.
pub struct Html {
    pub tags: Vec<(String, BTreeMap<String, String>)>,
    pub text: String,
}

impl Site {
    pub fn case_study() -> Site {
        Site::build(&Path::new(env!("CARGO_MANIFEST_DIR")).join("book"))
    }

    pub fn sample() -> Site {
        Site::build(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/pages/sample"))
    }

    /// A book of one chapter, `page.md`.
    pub fn of_chapter(markdown: &str) -> Site {
        Site::of_chapters(&[("page.md", markdown)])
    }

    /// A book of these chapters, each after its path, which is also its title.
    pub fn of_chapters(chapters: &[(&str, &str)]) -> Site {
        Site::build(write_book(chapters).path())
    }

    pub fn build(book: &Path) -> Site {
        let folder = TempDir::new().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_mdbook-beluga"));
        let output = command.arg("build").arg(book).arg("--dest-dir").arg(folder.path()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Site { folder }
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.folder.path().join(file)
    }

    /// Every file, by its path below the root, with `/`.
    pub fn files(&self) -> BTreeMap<String, Vec<u8>> {
        let files = WalkDir::new(self.folder.path()).into_iter().map(Result::unwrap);
        let named = files.filter(|file| file.file_type().is_file()).map(|file| {
            let name = file.path().strip_prefix(self.folder.path()).unwrap().to_str().unwrap().replace('\\', "/");
            (name, fs::read(file.path()).unwrap())
        });
        named.collect()
    }

    pub fn chapters(&self) -> Vec<String> {
        let is_chapter = |name: &String| !["print.html", "toc.html", "404.html"].contains(&&name[..]);
        self.files().into_keys().filter(|name| name.ends_with(".html")).filter(is_chapter).collect()
    }

    pub fn page(&self, file: &str) -> Html {
        let source = fs::read_to_string(self.path(file)).unwrap();
        let mut emitter = DefaultEmitter::<()>::default();
        emitter.naively_switch_states(true);
        let string = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
        let mut html = Html { tags: Vec::new(), text: String::new() };
        let mut is_text = true;
        for Ok(token) in Tokenizer::new_with_emitter(&source, emitter) {
            match token {
                Token::StartTag(tag) => {
                    is_text = !matches!(&tag.name[..], b"script" | b"style");
                    let attributes = tag.attributes.iter().map(|(name, value)| (string(name), string(value)));
                    html.tags.push((string(&tag.name), attributes.collect()));
                }
                Token::EndTag(_) => is_text = true,
                Token::String(text) if is_text => html.text.push_str(&string(&text)),
                _ => {}
            }
        }
        html
    }
}

pub fn write_book(chapters: &[(&str, &str)]) -> TempDir {
    let book = TempDir::new().unwrap();
    for (path, markdown) in chapters {
        let path = book.path().join("src").join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, markdown).unwrap();
    }
    let summary: String = chapters.iter().map(|(path, _)| format!("- [{path}]({path})\n")).collect();
    fs::write(book.path().join("src/SUMMARY.md"), summary).unwrap();
    fs::write(book.path().join("book.toml"), "[preprocessor.beluga]\n").unwrap();
    book
}

/// What the next preprocessor is given for a chapter.
pub fn handed_on(renderer: &str, markdown: &str) -> String {
    let folder = write_book(&[("page.md", markdown)]);
    let book = MDBook::load(folder.path()).unwrap();
    let context = PreprocessorContext::new(book.root, book.config, renderer.to_owned());
    mdbook_beluga::Beluga::default().run(&context, book.book).unwrap().chapters().next().unwrap().content.clone()
}

impl Html {
    pub fn attributes(&self, name: &str) -> Vec<&str> {
        self.tags.iter().filter_map(|(_, attributes)| attributes.get(name)).map(String::as_str).collect()
    }

    /// The name of the element that has this id.
    pub fn tag_of(&self, id: &str) -> Option<&str> {
        let tag = self.tags.iter().find(|(_, attributes)| attributes.get("id").is_some_and(|own| own == id));
        tag.map(|(name, _)| &name[..])
    }
}
