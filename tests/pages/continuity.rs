//! Declarations that run over several blocks, some of them hidden.

use crate::site::{Site, handed_on};

const NAT: &str = "```beluga\nLF nat : type = | z : nat | s : nat -> nat;\n```\n\n";
const START: &str = "rec pred : [|- nat] -> [|- nat] = / total / fn n => case n of\n";
const CASES: [&str; 3] = ["| [|- z] => n\n", "| [|- s z] =>\n  [|- z]\n", "| [|- s (s N)] => [|- s N];\n"];

/// The words of the page from the first block on, without the code. Each block is its attributes and its code.
fn remarks(before: &str, blocks: &[(&str, &str)]) -> String {
    let fenced = blocks.iter().map(|(attributes, code)| format!("§\n\n```beluga{attributes}\n{code}```\n\n"));
    let mut text = Site::of_chapter(&format!("{before}{}§\n", fenced.collect::<String>())).page("page.html").text;
    for (attributes, code) in blocks {
        assert_eq!(text.contains(code), attributes.is_empty(), "{code}");
        text = text.replace(code, " … ");
    }
    let between = &text[text.find('§').unwrap()..text.rfind('§').unwrap()];
    between.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_verdict_stands_under_the_last_block() {
    let last = format!("{}rec same : [|- nat] -> [|- nat] = / total / fn n => n;\n", CASES[2]);
    assert_eq!(
        remarks(NAT, &[("", START), ("", &CASES[..2].concat()), ("", &last)]),
        "§ … pred continues below § pred, continued … pred continues below \
         § pred, continued … pred is verified. same is verified."
    );
}

#[test]
fn a_hidden_case_leaves_a_mark() {
    let first = [START, CASES[0]].concat();
    assert_eq!(
        remarks(NAT, &[("", &first), (",hidden", CASES[1]), ("", CASES[2])]),
        "§ … pred continues below § 2 hidden lines of pred § pred, continued … pred is verified."
    );
    assert_eq!(
        remarks(NAT, &[("", &first), (",hidden", &CASES[1..].concat())]),
        "§ … pred continues below § 3 hidden lines of pred pred is verified."
    );
}

#[test]
fn a_hidden_constructor_leaves_a_mark_in_either_style() {
    let blocks = [("", "LF t : type =\n| a : t\n"), (",hidden", "| b : t;\nLF other : type = ;\n")];
    assert_eq!(remarks("", &blocks), "§ … t continues below § 1 hidden line of t");
    let blocks = [("", "t : type.\na : t.\n"), (",hidden", "b : t.\nc : t.\nother : type.\nd : other.\n")];
    assert_eq!(remarks("", &blocks), "§ … § 2 hidden lines of t");
}

#[test]
fn other_back_ends_get_the_mark_too() {
    let [first, hidden, last] = CASES;
    let markdown =
        format!("{NAT}```beluga\n{START}{first}```\n\n```beluga,hidden\n{hidden}```\n\n```beluga\n{last}```\n");
    let expected = markdown.replace(&format!(",hidden\n{hidden}"), "\n% 2 hidden lines of pred\n");
    assert_eq!(handed_on("markdown", &markdown), expected);
}

#[test]
fn neither_a_wholly_hidden_declaration_nor_a_module_is_marked() {
    let first = [START, CASES[0]].concat();
    let blocks = [("", "module M = struct\n"), (",hidden", &first), (",hidden", &CASES[1..].concat()), ("", "end;\n")];
    assert_eq!(remarks(NAT, &blocks), "§ … § § § …");
}
