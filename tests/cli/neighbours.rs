//! Beside other preprocessors and back ends. Those with no release for mdBook 0.5 have a stand-in here.

use std::io::Write;
use std::process::Command;

use mdbook_beluga::Beluga;
use mdbook_driver::MDBook;
use mdbook_preprocessor::book::Book;
use mdbook_preprocessor::errors::Result;
use mdbook_preprocessor::{Preprocessor, PreprocessorContext};
use mdbook_renderer::{RenderContext, Renderer};

use crate::mdbook::mdbook;
use crate::project::{NAT, Project, Run, UNBOUND, block};

/// A preprocessor that rewrites each chapter, or a back end that does nothing.
struct StandIn<F>(&'static str, F);

impl<F: Fn(&str) -> String> Preprocessor for StandIn<F> {
    fn name(&self) -> &str {
        self.0
    }

    fn run(&self, _: &PreprocessorContext, mut book: Book) -> Result<Book> {
        book.for_each_chapter_mut(|chapter| chapter.content = self.1(&chapter.content));
        Ok(book)
    }
}

impl Renderer for StandIn<()> {
    fn name(&self) -> &str {
        self.0
    }

    fn render(&self, _: &RenderContext) -> Result<()> {
        Ok(())
    }
}

/// The first chapter, as a back end gets it.
fn preprocessed(project: &Project, neighbour: impl Preprocessor + 'static, back_end: &'static str) -> Result<String> {
    let mut book = MDBook::load(project.path(""))?;
    let (book, _) = book
        .with_preprocessor(Beluga::default())
        .with_preprocessor(neighbour)
        .preprocess_book(&StandIn(back_end, ()))?;
    Ok(book.chapters().next().unwrap().content.clone())
}

fn admonish() -> impl Preprocessor {
    StandIn("admonish", |text: &str| text.replace("~~~admonish note", "<aside>\n").replace("~~~", "\n</aside>"))
}

fn admonition(code: &str) -> String {
    format!("~~~admonish note\nAbout [`nat`].\n\n{}~~~\n", block("", code))
}

#[test]
fn a_block_in_an_admonition_is_checked_in_either_order() {
    for order in ["", "after = ['links']"] {
        let project = Project::book(&format!("[preprocessor.admonish]\n{order}"), &[&admonition(NAT)]);
        project.expect(".", &[]).says("3 verified");
        let page = preprocessed(&project, admonish(), "html").unwrap();
        assert!(page.split_once("<aside>").unwrap().1.split_once("</aside>").unwrap().0.contains("id=\"nat\""));

        let quoted = admonition(&format!("{NAT}{UNBOUND}")).replace('\n', "\n> ");
        project.write("src/1.md", format!("> {quoted}")).expect(".", &["scope src/1.md:6"]);
        project.write("src/1.md", admonition(&format!("{NAT}{UNBOUND}")));
        assert!(preprocessed(&project, admonish(), "html").is_err());
    }
}

#[test]
fn a_block_in_the_fence_of_another_preprocessor_is_warned_of() {
    let fenced = |language: &str| format!("~~~{language}\n{}~~~\n", block("", UNBOUND));
    Project::book("", &[&fenced("admonish")]).expect(".", &["warning book src/1.md:2"]);
    Project::book("[preprocessor.spoiler]", &[&fenced("spoiler")]).expect(".", &["warning book src/1.md:2"]);
    Project::book("[preprocessor.spoiler]", &[&fenced("markdown")]).expect(".", &[]);
    Project::book("[preprocessor.mermaid]", &["```mermaid\ngraph TD; beluga --> b\n```\n"]).expect(".", &[]);
}

#[test]
fn the_helpers_of_other_preprocessors_are_left_alone() {
    let text = "{{#webinclude page.md}}\n\n{{#mdinclude b.md}}\n";
    let project = Project::book("[output.markdown]", &[text]);
    project.run(&["build"]).exits(0);
    assert_eq!(project.read("book/1.md"), text);
    project.write("src/b.md", block("", UNBOUND)).expect(".", &["warning book src/1.md:3"]);

    Project::book("", &["{{#includes b.md}}\n"]).expect(".", &["book src/1.md:1"]);
    Project::book("[preprocessor.includes]", &["{{#includes b.md}}\n"]).expect(".", &[]);
}

#[cfg(unix)]
#[test]
fn build_warns_of_a_block_that_a_later_preprocessor_brings() {
    let project = Project::book("[preprocessor.late]\ncommand = 'sh late.sh'", &["BLOCK\n"]);
    let script = r#"[ $# = 0 ] || exit 0; sed 's/.*\({"items":\)/\1/; s/]$//; s/BLOCK/~~~beluga\\n~~~/'"#;
    project.write("late.sh", script).run(&["build"]).exits(0).says("shows a `beluga` block that is not checked");
}

#[test]
fn after_links_escapes_hold_and_errors_keep_their_lines() {
    let text = |code: &str| {
        let code = format!("{{{{#include n.bel}}}}\n% \\{{{{#include n.bel}}}}\n{code}");
        format!("\\{{{{#include n.bel}}}}\n\n\\{{{{#beluga trust}}}}\n\n{}\n{{{{#beluga trust}}}}\n", block("", &code))
    };
    let project = Project::book("[output.markdown]", &[&text(NAT)]);
    project.write("src/n.bel", "% one\n% two\n% three\n");
    assert!(!project.run(&["build"]).exits(0).stderr.contains("warning"));
    let expected = project.read("book/1.md");
    for order in ["after = ['links']", "after = ['index']", "[preprocessor.links]\nbefore = ['beluga']"] {
        project.write("book.toml", format!("[preprocessor.beluga]\n{order}\n[output.markdown]"));
        project.write("src/1.md", text(NAT)).run(&["build"]).exits(0).says("after `links`");
        assert_eq!(project.read("book/1.md"), expected);
        project.write("src/1.md", text(UNBOUND)).run(&["build"]).exits(1).says("src/1.md:8:21");
    }
    for order in ["after = ['absent']", "after = ['index']\nbefore = ['links']"] {
        project.write("book.toml", format!("[preprocessor.beluga]\n{order}\n[output.markdown]"));
        assert!(!project.write("src/1.md", text(NAT)).run(&["build"]).exits(0).stderr.contains("after `links`"));
    }
}

#[test]
fn a_table_of_another_name_is_warned_of() {
    let project = Project::book("", &[&block("", NAT)]);
    project.write("book.toml", "[book]\n[preprocessor.proofs]\ncommand = 'mdbook-beluga'\nstrict = false\n");
    project.expect(".", &["warning book book.toml:2"]).says("[preprocessor.beluga]");
    assert_eq!(project.run(&["build"]).exits(0).stderr.matches("warning").count(), 1);
    if let Some(mut mdbook) = mdbook(&project) {
        Run::from(mdbook.arg("build").output().unwrap()).exits(0).says("[preprocessor.beluga]");
    }
}

#[test]
fn build_checks_a_book_whose_back_ends_all_pass_us_by() {
    Project::book("renderers = ['epub']", &[&block("", UNBOUND)]).run(&["build"]).exits(1).says("src/1.md:2:21");
}

#[test]
fn a_paragraph_with_a_reference_is_translated_in_either_order() {
    for order in ["", "after = ['gettext']"] {
        let settings = format!("{order}\n[preprocessor.gettext]\nafter = ['links']\nrenderers = ['html']");
        let project = Project::book(&settings, &[&format!("About [`nat`].\n\n{}", block("", NAT))]);
        let extracted = preprocessed(&project, StandIn("gettext", str::to_owned), "xgettext").unwrap();
        let message = extracted.lines().find(|line| line.starts_with("About")).unwrap().to_owned();
        let gettext = StandIn("gettext", move |text: &str| text.replace(&message, &message.replace("About", "Sur")));
        assert!(preprocessed(&project, gettext, "html").unwrap().contains("Sur <a "), "{order}");
    }
}

#[test]
fn other_back_ends_get_code_as_it_was_written() {
    let project = Project::book("[output.markdown]", &[""]);
    for code in ["%{{ # Numbers }}%\n", "%{{#Numbers\n}}%\n", "% {{ #other x}}\n"] {
        project.write("src/1.md", block("", code)).run(&["build"]).exits(0);
        assert_eq!(project.read("book/1.md"), block("", code));
    }
}

#[test]
fn a_list_item_that_starts_with_nothing_to_show_keeps_its_paragraphs() {
    let project = Project::book("[output.markdown]", &[""]);
    for start in ["```beluga,hidden\n    ```", "{{#beluga load n.bel}}"] {
        project.write("src/n.bel", NAT).write("src/1.md", format!("-   {start}\n\n    Prose.\n"));
        project.run(&["build"]).exits(0);
        let mut html = String::new();
        pulldown_cmark::html::push_html(&mut html, pulldown_cmark::Parser::new(&project.read("book/1.md")));
        assert!(html.contains("<p>Prose.</p>\n</li>"), "{html}");
    }
}

#[test]
fn an_imported_comment_includes_nothing() {
    let helpers = [
        "{{\n#include ../../secret.txt}}",
        "{{#include\n../../secret.txt}}",
        "{{{ #playground ../../secret.txt }}}",
        "\\{{#rustdoc_include ../../secret.txt\n}}",
        "{{#a}} {{#include ../../secret.txt\n}}",
        "{{ #a \\{{#b}} {{#include ../../secret.txt}}",
        "{{ #title {{#include ../../secret.txt}}",
    ];
    let comments: String = helpers.iter().map(|it| format!("%{{ {it} }}%\n%{{{{ {it} }}}}%\n")).collect();
    let project = Project::new(&[("d.bel", &format!("{NAT}{comments}")), ("secret.txt", "CLASSIFIED")]);
    project.run(&["import", "d.bel", "--out", "b"]).exits(0);
    project.run(&["build", "b"]).exits(0);
    let page = project.read("b/book/print.html");
    assert!(!page.contains("CLASSIFIED"));
    assert_eq!(page.matches("secret.txt").count(), 2 * helpers.len());
}

#[test]
fn the_real_katex_sets_formulas_and_leaves_code_alone() {
    if Command::new("mdbook-katex").arg("--version").output().is_err() {
        assert!(std::env::var_os("MDBOOK_BELUGA_REQUIRE_MDBOOK").is_none(), "mdbook-katex is not on the PATH");
        std::io::stderr().write_all(b"skipped: mdbook-katex is not on the PATH\n").unwrap();
        return;
    }
    let code = "schema ctx = nat;\nrec f : (g:ctx) (h:ctx) {$S:$[h |- g]} [g |- nat] -> [h |- nat] =\n\
                / total / mlam $S => fn m => let [_ |- M] = m in [_ |- M[$S]];\n";
    let text = format!("Before $x + y$.\n\n{}\nAfter $a + b$ and [`f`].\n", block("", &format!("{NAT}{code}")));
    for order in ["", "after = ['links']", "before = ['beluga']"] {
        let project = Project::book(&format!("[preprocessor.katex]\nno-css = true\n{order}"), &[&text]);
        project.run(&["build"]).exits(0);
        let page = project.read("book/1.html");
        assert_eq!(page.matches("<span class=\"katex\">").count(), 2, "{order}");
        assert!(page.contains("id=\"f\"") && !page.contains("katex-error"), "{order}");
    }
}
