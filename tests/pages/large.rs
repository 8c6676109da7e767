//! A large development after `import`: its pages, its graph, and the files that its pages share.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::json;
use tempfile::TempDir;

use crate::accessibility::assert_accessible;
use crate::browser::{Browser, select};
use crate::site::{Site, write_book};
use crate::wrapping::assert_nothing_cut_off;

fn run(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_mdbook-beluga")).current_dir(folder).args(arguments).output().unwrap()
}

/// Imports files, in order, into the folder `book`.
fn import(files: &[(String, String)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, code) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), code).unwrap();
    }
    fs::write(folder.path().join("all.cfg"), files.iter().map(|(name, _)| format!("{name}\n")).collect::<String>())
        .unwrap();
    assert!(run(folder.path(), &["import", "all.cfg", "--out", "book"]).status.success());
    folder
}

/// Each rests on the one before.
fn lemmas(numbers: std::ops::Range<usize>) -> String {
    let statement = "[|- le A B] -> [|- le B C] -> [|- le C D] -> [|- le D E] -> [|- le E F] -> [|- le A B]";
    let lemma = |number: usize| {
        let proof = if number == 0 { "a".to_owned() } else { format!("lemma{} a b c d e", number - 1) };
        format!("rec lemma{number} : {statement} = / total / fn a, b, c, d, e => {proof};\n")
    };
    numbers.map(lemma).collect()
}

const ORDER: &str = "LF nat : type = | z : nat | s : nat -> nat;\nLF le : nat -> nat -> type = | le_z : le z N;\n";

#[test]
fn no_page_passes_400_kb() {
    let constants: String =
        (0..150).map(|number| format!("\n| constant_{number} : le A B -> le B C -> rule")).collect();
    let mut files = vec![("long.bel".to_owned(), format!("{ORDER}{}", lemmas(0..250)))];
    files.extend((0..20).map(|number| (format!("again{number}.bel"), format!("LF rule : type = {constants};\n"))));
    let site = Site::build(&import(&files).path().join("book"));
    let pages = site.files();
    assert!(pages.contains_key("02-long.html") && pages.contains_key("trust.html"));
    for name in site.chapters() {
        assert!(pages[&name].len() <= 400_000, "{name} has {} bytes", pages[&name].len());
    }
    let index = site.page("declarations.html");
    assert!(index.text.contains("constant_149 : le A B "));
    assert_eq!(index.attributes("href").iter().filter(|href| href.ends_with("#constant_149")).count(), 20);
}

#[test]
fn a_huge_graph_draws_parts_of_the_book_that_open() {
    let Some(mut browser) = Browser::start() else { return };
    let file = |number: usize| (format!("part_{}/f{number}.bel", number / 21), lemmas(4 * number..4 * number + 4));
    let mut files: Vec<_> = (0..42).map(file).collect();
    files[0].1.insert_str(0, ORDER);
    let folder = import(&files);
    let book = folder.path().join("book");
    fs::write(book.join("src/trust.md"), "# Graph\n\n{{#beluga graph}}\n").unwrap();
    let site = Site::build(&book);
    assert!(!fs::read_to_string(site.path("01-f0.html")).unwrap().contains("<style>"));

    browser.open(&site.path("trust.html"));
    let shown = "[...document.querySelectorAll('.bel-graph svg a')].filter((each) => each.checkVisibility())";
    let titles = format!("{shown}.map((each) => each.textContent)");
    assert_eq!(browser.evaluate(&titles), json!(["Part 0", "Part 1"]));
    assert_eq!(browser.evaluate("document.querySelectorAll('.bel-graph > .bel-components path').length"), 1);
    browser.click(&format!("{shown}[1]"));
    browser.wait_until(&format!("{shown}.length == 2 + 21"));
    browser.click(&format!("{shown}[3]"));
    browser.wait_until(&format!("{titles}.slice(23).join() == 'lemma88,lemma89,lemma90,lemma91'"));
    assert_accessible(&mut browser);

    browser.click(&format!("{shown}[23]"));
    browser.wait_until("document.readyState == 'complete' && document.querySelector(':target')?.id == 'lemma88'");
    assert_eq!(browser.evaluate(&format!("{} != null", select(".b-l"))), true);
    assert_nothing_cut_off(&mut browser);
    browser.assert_quiet();
}

#[test]
fn many_chapters_with_no_nesting_are_drawn_in_runs() {
    let chapter = |number: usize| {
        let code = if number == 0 { ORDER.to_owned() } else { lemmas(4 * number - 4..4 * number) };
        (format!("{number}.md"), format!("```beluga\n{code}```\n"))
    };
    let chapters: Vec<_> = (0..43).map(chapter).collect();
    let chapters = chapters.iter().map(|(name, markdown)| (&name[..], &markdown[..]));
    let chapters: Vec<_> = chapters.chain([("graph.md", "{{#beluga graph}}\n")]).collect();
    let graph = Site::of_chapters(&chapters).page("graph.html");
    assert_eq!(graph.attributes("class").iter().filter(|class| **class == "bel-part").count(), 8);
    assert!(graph.text.contains("6.md … 11.md") && graph.text.contains("lemma167"), "{}", graph.text);
}

#[test]
fn shared_files_are_kept_current_and_no_file_of_the_author_is_replaced() {
    let book = write_book(&[("page.md", "```beluga\nLF a : type = ;\n```\n")]);
    let config = "[output.html]\nadditional-css = [\"./mdbook-beluga.css\"]\n[preprocessor.beluga]\n";
    fs::write(book.path().join("book.toml"), config).unwrap();
    let style = book.path().join("mdbook-beluga.css");
    let page = fs::read_to_string(Site::build(book.path()).path("page.html")).unwrap();
    assert!(!page.contains(".b-k") && page.contains("belReady") && !book.path().join("mdbook-beluga.js").exists());
    let current = fs::read_to_string(&style).unwrap();
    assert!(current.contains(".b-k"));

    let written = style.metadata().unwrap().modified().unwrap();
    Site::build(book.path());
    assert_eq!(style.metadata().unwrap().modified().unwrap(), written);
    fs::write(&style, current.replace(".b-k", ".older")).unwrap();
    Site::build(book.path());
    assert_eq!(fs::read_to_string(&style).unwrap(), current);

    fs::write(&style, "p { color: red }").unwrap();
    let refusal = run(book.path(), &["build"]);
    assert!(!refusal.status.success() && String::from_utf8_lossy(&refusal.stderr).contains("mdbook-beluga.css"));
    assert_eq!(fs::read_to_string(&style).unwrap(), "p { color: red }");
}
