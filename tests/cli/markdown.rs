//! Which text is checked, and where its errors are placed.

use crate::project::{NAT, Project, UNBOUND, block};

fn chapter(text: &str) -> Project {
    Project::new(&[("a.md", text)])
}

#[test]
fn errors_in_containers_keep_their_line_and_column() {
    for (text, line, column) in [
        (format!("> ```beluga\n> {NAT}>\n> {UNBOUND}> ```\n"), 4, 23),
        (format!("1. item\n\n   ~~~BELUGA\n   {UNBOUND}   ~~~\n"), 4, 24),
        (format!("- ```beluga\n\t{UNBOUND}  ```\n"), 2, 22),
        (format!("x[^n]\n\n[^n]: note\n\n    ```beluga\n    {UNBOUND}    ```\n"), 6, 25),
        (format!("```beluga\n%{{ λλ }}% {}", UNBOUND.trim_end()), 2, 30),
    ] {
        let found = chapter(&text).diagnostics(&["a.md"]);
        let places: Vec<_> = found.iter().map(|it| (it["line"].as_u64(), it["column"].as_u64())).collect();
        assert_eq!(places, [(Some(line), Some(column))], "{text}");
    }
}

#[test]
fn quoted_blocks_are_not_checked() {
    let wrong = block("", UNBOUND);
    let text =
        format!("<!--\n{wrong}-->\n\n````text\n{wrong}````\n\n```beluga-log\n{UNBOUND}```\n\n    ```beluga\n    x\n");
    chapter(&text).expect("a.md", &[]);
    chapter(&format!("<!-- -->\n{wrong}")).expect("a.md", &["scope a.md:3"]);
}

#[test]
fn a_fence_that_markdown_does_not_see_is_pointed_out() {
    chapter(&format!("<div>\n{}</div>\n", block("", NAT))).expect("a.md", &["warning book a.md:2"]);
    chapter(&format!("<div>\n\n{}</div>\n", block("", NAT))).expect("a.md", &[]);
}

#[test]
fn a_near_miss_of_the_language_is_an_error_without_a_cascade() {
    for language in ["belgua", "Belugas", "bluga", "{.beluga}", "beluga:hidden", "beluga-hidden", "hidden,beluga"] {
        let text = format!("```{language}\n{NAT}```\n{}", block("", "LF p : nat -> type = ;\n"));
        chapter(&text).expect("a.md", &["book a.md:1"]).says("would not be checked");
    }
    chapter("```bel\nx\n```\n").expect("a.md", &["warning book a.md:1"]);
}

#[test]
fn chapters_are_checked_in_the_order_of_the_summary() {
    let project = Project::book("", &[&block("", "LF p : nat -> type = ;\n"), &block("", NAT)]);
    project.write("src/unlisted.md", block("", UNBOUND));
    project.expect(".", &["scope src/1.md:2"]).says("`nat` is declared later, in chapter \"Chapter 2\"");
    project.write("src/SUMMARY.md", "- [Draft]()\n  - [Numbers](./2.md)\n    - [Uses](1.md)\n").expect(".", &[]);
}

#[test]
fn a_missing_chapter_is_placed_in_the_summary() {
    let project = Project::book("", &[&block("", NAT)]);
    project.write("src/SUMMARY.md", "# Summary\n\n- [One](1.md)\n- [Two](2.md)\n");
    project.expect(".", &["input src/SUMMARY.md:4"]);
    assert_eq!(project.list("src"), ["1.md", "SUMMARY.md"]);
}

#[test]
fn errors_in_included_text_are_placed_in_its_file() {
    let code = format!("% ANCHOR: all\n% ANCHOR: nat\n{NAT}% ANCHOR_END: nat\n{UNBOUND}% ANCHOR_END: all\n");
    let project = Project::new(&[("code/a.bel", &code), ("code/part.md", &block("", "{{#include a.bel}}\n"))]);
    for (selector, wrong) in [
        ("", true),
        (":all", true),
        (":nat", false),
        (":5", true),
        (":3", false),
        (":4:", true),
        ("::4", false),
        (":2:5", true),
    ] {
        project.write("a.md", format!("> ```beluga\n> {{{{#include code/a.bel{selector}}}}}\n> ```\n"));
        assert_eq!(project.check(&["a.md"]), Vec::from_iter(wrong.then_some("scope code/a.bel:5")), "{selector}");
    }
    project.write("a.md", format!("{{{{ #include code/part.md }}}}\n\n{}", block("", "LF q : nut = ;\n")));
    project.expect("a.md", &["scope code/a.bel:5", "scope a.md:4"]);
    project.write("a.md", block("", "% \\{{#include code/a.bel}}\n")).expect("a.md", &[]);
}

#[test]
fn a_missing_include_is_one_error() {
    let project = Project::new(&[("a.bel", &format!("% ANCHOR: numbers\n{NAT}"))]);
    for (target, expected, advice) in [
        ("b.bel", "input a.md:2", "cannot read `b.bel`"),
        ("a.bel:nubmers", "book a.md:2", "did you mean `numbers`?"),
        ("a.bel:7:9", "book a.md:2", "none of the 2 lines"),
    ] {
        project.write("a.md", block("", &format!("{{{{#include {target}}}}}\nLF p : nat -> type = ;\n")));
        project.expect("a.md", &[expected]).says(advice);
    }
    project.write("a.md", "{{#include b.md}}\n").expect("a.md", &["input a.md:1"]);
    project.write("a.md", "{{#inlcude a.bel}}\n").expect("a.md", &["book a.md:1"]);
    project.write("a.md", "```c\n{{#include b.c}}\n```\n").expect("a.md", &["warning input a.md:2"]);
}

#[test]
fn included_text_cannot_close_its_block_in_silence() {
    let project = Project::new(&[("a.bel", &format!("{NAT}```\n{UNBOUND}"))]);
    project.write("a.md", block("", "{{#include a.bel}}\n")).expect("a.md", &["book a.md:1"]).says("longer fence");
}

#[test]
fn diagnostics_come_in_the_order_of_reading() {
    let text = [block(",scratch", UNBOUND), "[`nothing`]\n".to_owned(), block("", UNBOUND), block(",hiden", ";\n")];
    let expected = ["scope a.md:2", "book a.md:4", "scope a.md:6", "book a.md:8", "syntax a.md:9"];
    chapter(&text.concat()).expect("a.md", &expected);
}
