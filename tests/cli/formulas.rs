//! Formulas in prose: `check` and `build` agree on them, and their text stays text.

use html5gum::{Token, Tokenizer};

use crate::project::{Project, block};

fn book(chapters: &[&str]) -> Project {
    Project::book("math = true", chapters)
}

/// Both commands must find the same one error.
#[track_caller]
fn rejects(chapters: &[&str], error: &str, message: &str) {
    let project = book(chapters);
    project.expect(".", &[error]).says(message);
    project.run(&["build"]).exits(1).says(message);
}

/// The tags and the text of the first chapter's formulas.
fn formulas(chapters: &[&str]) -> (Vec<String>, String) {
    let project = book(chapters);
    project.expect(".", &[]);
    project.run(&["build"]).exits(0);
    let (page, mut tags, mut text, mut is_inside) = (project.read("book/1.html"), Vec::new(), String::new(), false);
    for Ok(token) in Tokenizer::new(&page) {
        match token {
            Token::StartTag(tag) if is_inside || tag.name == b"math" => {
                is_inside = true;
                tags.push(String::from_utf8_lossy(&tag.name).into_owned());
                tags.extend(tag.attributes.keys().map(|name| format!("@{}", String::from_utf8_lossy(name))));
            }
            Token::EndTag(tag) if tag.name == b"math" => is_inside = false,
            Token::String(words) if is_inside => text += &String::from_utf8_lossy(&words),
            _ => {}
        }
    }
    (tags, text)
}

#[test]
fn a_wrong_formula_is_an_error_at_its_line() {
    rejects(&["# A\n\n$$a +\n\\nosuch b$$\n"], "book src/1.md:4", "unknown command `\\nosuch`");
    rejects(&["\n$\\frac{a}$\n"], "book src/1.md:2", "cannot be converted");
    rejects(
        &[&format!("${}x{}$", "\\left(".repeat(500), "\\right)".repeat(500))],
        "limit src/1.md:1",
        "nests more than",
    );
    rejects(&[&format!("${} x$", "\\hat".repeat(50_000))], "limit src/1.md:1", "more than 3000 commands");
    book(&[&format!("${} x$", "\\sqrt".repeat(3_000))]).expect(".", &[]);
}

#[test]
fn equations_are_numbered_through_their_chapter() {
    let equation = |label: &str| format!("$$\\begin{{equation}} 0 \\label{{{label}}} \\end{{equation}}$$\n\n");
    let chapter = format!("$\\eqref{{b}}$\n\n{}{}$\\eqref{{a}}$\n", equation("a"), equation("b"));
    assert_eq!(formulas(&[&chapter, &equation("a")]).1, "(2)0(1)0(2)(1)");
    rejects(&[&equation("a"), "\n$\\eqref{a}$\n"], "book src/2.md:2", "has the label `a`");
    book(&[&equation("a").repeat(2)]).expect(".", &["warning book src/1.md:3"]);
}

#[test]
fn text_in_a_formula_stays_text() {
    let markup = "</mo><script>x</script>";
    for command in ["operatorname", "operatorname*", "operatornamewithlimits", "text", "texttt"] {
        let (tags, text) = formulas(&[&format!("$\\{command}{{{markup}}}$")]);
        assert!(!tags.contains(&"script".to_owned()) && text == markup, "{command}: {tags:?} {text}");
    }
    assert_eq!(formulas(&[r"$\operatorname<$ $\operatorname{\&lt;}$ $\text{*a*\_[b](c)}$"]).1, "<&lt;*a*_[b](c)");
    rejects(&[r#"$\eqref{x"onclick="y}$"#], "book src/1.md:1", "cannot be converted");
}

#[test]
fn macros_hold_in_the_whole_book() {
    let macros = block(",notation", "\\newcommand{\\pair}[2]{(#1, #2)}\n\\newcommand\\twice[1]{\\pair{#1}{#1}}\n");
    assert_eq!(formulas(&["$\\twice 1 \\pair{23}4$", &macros]).1, "(1,1)(23,4)");
    rejects(&["$\\pair{1}$", &macros], "book src/1.md:1", "lacks argument 2");
    rejects(&["$\\piar 1 2$", &macros], "book src/1.md:1", "did you mean `\\pair`?");
    rejects(&[&macros, &block(",notation", "\\newcommand{\\pair}{x}\n")], "book src/2.md:2", "defined twice");
}

#[test]
fn a_wrong_macro_gives_one_error() {
    let chapter = |definitions: &str| block(",notation", definitions) + "$\\a$\n";
    rejects(&[&chapter("\\newcommand{\\a}{\\nosuch}\n")], "book src/1.md:2", "unknown command `\\nosuch`");
    rejects(&[&chapter("\\newcommand{\\a}{\\a\\a}\n")], "limit src/1.md:4", "without end");
    rejects(&[&block(",notation", "\\newcommand{\\a}[1]{#2}\n")], "book src/1.md:2", "does not take");
    rejects(&[&block(",notation", "\\def\\a{x}\n")], "book src/1.md:2", "no definition of a macro");
}
