//! Typeset mathematics in a browser.

use std::path::Path;

use serde_json::json;

use crate::accessibility::assert_accessible;
use crate::browser::{Browser, select};
use crate::site::Site;
use crate::wrapping::assert_nothing_cut_off;

fn calculi() -> Site {
    Site::build(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/calculus"))
}

#[test]
fn a_symbol_leads_to_its_declaration_and_an_item_to_its_code() {
    let Some(mut browser) = Browser::start() else { return };
    let site = calculi();
    browser.open(&site.path("intrinsic.html"));
    let (symbol, code) = (select(".bel-claim mo a"), select(".bel-theorem .bel-line"));
    assert_eq!(browser.evaluate(&format!("[{symbol}.textContent, {symbol}.hash]")), json!(["⇓", "#eval"]));
    browser.hover(&symbol);
    browser.wait_until(&format!("{}?.textContent.includes('eval : exp')", select(".bel-popup")));

    assert_eq!(browser.evaluate(&format!("{code}.checkVisibility()")), json!(false));
    browser.click(&select(".bel-theorem summary"));
    browser.wait_until(&format!("{code}.checkVisibility()"));
    assert_eq!(browser.text(&code), "results : [⊢ eval E V] -> [⊢ value V]");
    browser.assert_quiet();
}

#[test]
fn mathematics_is_accessible_and_fits_the_page() {
    let Some(mut browser) = Browser::start() else { return };
    let site = calculi();
    for page in ["intrinsic.html", "subtyping.html", "trust.html"] {
        browser.open(&site.path(page));
        assert_nothing_cut_off(&mut browser);
        assert_accessible(&mut browser);
        assert_fits_a_phone(&mut browser);
    }
    let site = Site::case_study();
    for page in ["declarative.html", "logical.html", "products.html", "soundness.html", "translation.html"] {
        browser.open(&site.path(page));
        assert_fits_a_phone(&mut browser);
    }
}

#[track_caller]
fn assert_fits_a_phone(browser: &mut Browser) {
    browser.resize(390, 800);
    browser.evaluate("document.querySelectorAll('.bel details').forEach((each) => (each.open = true))");
    let scrolling = "[...document.querySelectorAll('.bel-claim, .bel-rules, .bel-figure, .bel-notation')]
        .filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.textContent)";
    assert_eq!(browser.evaluate(scrolling), json!([]));
}

#[test]
fn the_trust_page_lists_hidden_notation() {
    let site = Site::of_chapter(
        "```beluga\nLF nat : type = | s : nat -> nat;\n```\n\n```beluga,notation,hidden\ns _ = 7\n```\n\n\
         Above.\n\n{{#beluga trust}}\n",
    );
    let text = site.page("page.html").text;
    let (above, below) = text.split_once("Above.").unwrap();
    assert!(!above.contains("s _") && below.contains("s _7"), "{text}");
}

#[test]
fn neighbouring_hypothetical_premises_stand_apart() {
    let Some(mut browser) = Browser::start() else { return };
    let site = Site::of_chapter(
        "```beluga,rules\nLF a : type = ;\nLF b : a -> type =\n\
         | both : ({x:a} b x -> b x) -> ({y:a} b y -> b y) -> b X;\n```\n",
    );
    browser.open(&site.path("page.html"));
    let edges = "[...document.querySelectorAll('.bel-hypothetical')].map((each) => getComputedStyle(each))
        .map((style) => [style.borderLeftWidth, style.borderRightWidth])";
    assert_eq!(browser.evaluate(edges), json!([["1px", "1px"], ["1px", "1px"]]));
}
