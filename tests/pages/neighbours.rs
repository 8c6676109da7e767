//! Our markup on its way through other preprocessors, and through mdBook itself.

use serde_json::json;

use crate::browser::{Browser, select};
use crate::site::{Site, handed_on};

const NAT: &str = "```beluga\nLF nat : type = | z : nat;\n```\n";

#[test]
fn front_matter_stays_first() {
    for header in ["---\nauthor: me\n---\n", "+++\nauthor = 'me'\n+++\n"] {
        let content = handed_on("html", &format!("{header}# Title\n\n{NAT}"));
        let rest = content.strip_prefix(header).unwrap_or_else(|| panic!("{content:.80}"));
        assert!(rest.starts_with("<style>") && rest.contains("\n\n# Title\n"), "{rest:.80}");
    }
}

#[test]
fn code_holds_nothing_that_a_preprocessor_for_formulas_looks_for() {
    let code = "LF tm : type = | l`a$m : (tm -> tm) -> tm;\nschema ctx = tm; % \\(x\\) $y$ `z`\n\
                rec f$ : (g:ctx) (h:ctx) {$S : $[h |- g]} [g |- tm] -> [h |- tm] =\n\
                / total / mlam $S => fn m => let [_ |- M] = m in [_ |- l`a$m \\x. M[$S[..]]];\n";
    let markdown =
        format!("$a$\n\n```beluga,rules\n{code}```\n\n{{{{#beluga index}}}}\n\n{{{{#beluga graph}}}}\n\n$b$\n");
    let content = handed_on("html", &markdown).replace("$a$", "").replace("$b$", "");
    for bait in ["$", "`", "\\(", "\\[", "\\\\"] {
        assert!(!content.contains(bait), "{bait}");
    }
    assert!(Site::of_chapter(&markdown).page("page.html").text.contains(code));
}

#[test]
fn a_reference_in_a_heading_is_no_link_inside_a_link() {
    let markdown = format!("# A\n\n## The family [`nat`] again\n\n{NAT}\n## [z][`nat`]\n\n[`z`]\n: Zero, a [`nat`].\n");
    let site = Site::of_chapter(&markdown);
    let page = site.page("page.html");
    assert_eq!(page.attributes("class").iter().filter(|class| **class == "bel-reference").count(), 1);
    assert_eq!(["z", "section:z"].map(|id| page.tag_of(id)), [Some("a"), Some("h2")]);

    let Some(mut browser) = Browser::start() else { return };
    browser.open(&site.path("page.html"));
    let entries = "[...document.querySelectorAll('.on-this-page a')].map((each) => each.textContent)";
    assert_eq!(browser.evaluate(entries), json!(["The family nat again", "z"]));
}

#[test]
fn the_copy_of_a_nested_first_chapter_has_links_that_work() {
    let Some(mut browser) = Browser::start() else { return };
    let first = "See [`nat`] and [`top`].\n";
    let top = "```beluga\nLF top : nat -> type = ;\n```\n";
    let site = Site::of_chapters(&[("part/a.md", first), ("part/b.md", NAT), ("c.md", top)]);
    let address = |page: &str| json!(format!("file://{}", site.path(page).display()));
    for page in ["index.html", "part/a.html"] {
        browser.open(&site.path(page));
        let links = browser.evaluate("[...document.querySelectorAll('.bel-reference')].map((each) => each.href)");
        assert_eq!(links, json!([address("part/b.html#nat"), address("c.html#top")]), "{page}");
        browser.evaluate("document.querySelectorAll('.bel-reference')[1].focus({ focusVisible: true })");
        let in_popup = browser.evaluate(&format!("{}.href", select(".bel-popup a:nth-child(2)")));
        assert_eq!(in_popup, address("part/b.html#nat"), "{page}");
    }
}
