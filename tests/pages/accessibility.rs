//! axe-core's rules, on our own markup.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::browser::{Browser, select, skip};
use crate::site::Site;

/// Requires that the open page breaks no rule, in a light and in a dark theme. mdBook's own markup is left out.
pub fn assert_accessible(browser: &mut Browser) {
    let Ok(axe) = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("node_modules/axe-core/axe.min.js"))
    else {
        return skip("MDBOOK_BELUGA_REQUIRE_NPM", "no axe-core, which `npm ci` installs");
    };
    browser.evaluate(&axe);
    // axe takes a formula for a picture, which could hold no link. MathML is a tree, and its symbols are links.
    browser.evaluate("axe.configure({ standards: { ariaRoles: { math: { childrenPresentational: false } } } })");
    // The style sheets are not fetched again, which `file://` would refuse. A pop-up stands outside all landmarks so
    // that nothing clips it, and belongs to its token by `aria-describedby`.
    let run = "axe.run({ include: ['.bel', '.bel-reference', '.bel-math', '.bel-display'] },
            { preload: false, resultTypes: ['violations'], rules: { region: { enabled: false } } })
        .then(({ violations, passes }) => ({
            broken: violations.flatMap(({ id, nodes }) => nodes.slice(0, 3).map((node) => [id, node.html, node.failureSummary])),
            held: passes.map(({ id }) => id),
        }))";
    for theme in ["light", "navy"] {
        browser.choose_theme(theme);
        browser.wait_until("[...document.styleSheets].length > 0 && document.getAnimations().length == 0");
        let outcome = browser.evaluate(run);
        assert!(outcome["broken"] == json!([]), "{theme}: {:#}", outcome["broken"]);
        assert!(outcome["held"].as_array().unwrap().contains(&json!("color-contrast")), "{theme}: {outcome}");
    }
}

#[test]
fn every_kind_of_piece_is_accessible() {
    let Some(mut browser) = Browser::start() else { return };
    let site = Site::sample();
    for (page, width) in [("numbers.html", 1200), ("overview.html", 390), ("more/proofs.html", 390)] {
        browser.resize(width, 800);
        browser.open(&site.path(page));
        browser.evaluate("document.querySelectorAll('.bel details').forEach((each) => (each.open = true))");
        if page == "more/proofs.html" {
            browser.click(&select(".b-s"));
            browser.hover(&select("#plus_zero"));
            browser.wait_until(&format!("!{}.hidden", select(".bel-popup")));
        }
        assert_accessible(&mut browser);
    }
}

#[test]
fn a_link_in_running_text_is_underlined() {
    let Some(mut browser) = Browser::start() else { return };
    let site = Site::sample();
    for (page, link) in [("numbers.html", ".bel-reference"), ("more/proofs.html", ".bel-status a")] {
        browser.open(&site.path(page));
        let style = format!("getComputedStyle({})", select(link));
        let line = browser.evaluate(&format!("[{style}.textDecorationLine, {style}.textDecorationStyle]"));
        assert_eq!(line, json!(["underline", "solid"]), "{link}");
    }
}
