//! What a reader does with a page, in a browser, from `file://`.

use serde_json::json;

use crate::browser::{Browser, select};
use crate::site::Site;
use crate::wrapping::assert_nothing_cut_off;

const POPUP: &str = "document.querySelector('.bel-popup')";

/// A script for the token of the code with this spelling, counted from 0.
fn token(spelling: &str, index: usize) -> String {
    format!("[...document.querySelectorAll('pre [data-t]')].filter(e => e.textContent == {})[{index}]", json!(spelling))
}

/// Waits for the pop-up of an element, requires it to lie within the window, and gives its text.
fn popup_of(browser: &mut Browser, element: &str) -> String {
    browser.wait_until(&format!("({element}).hasAttribute('aria-describedby')"));
    let is_within = "box.left >= 0 && box.top >= 0 && box.right <= innerWidth && box.bottom <= innerHeight";
    assert_eq!(browser.evaluate(&format!("{{ const box = {POPUP}.getBoundingClientRect(); {is_within} }}")), true);
    browser.text(POPUP)
}

fn hover(browser: &mut Browser, element: &str) -> String {
    browser.press("Escape");
    browser.hover(element);
    popup_of(browser, element)
}

/// Runs a scenario on a page of the sample book, which must leave the console quiet.
fn on_sample(page: &str, scenario: impl FnOnce(&mut Browser)) {
    let Some(mut browser) = Browser::start() else { return };
    let site = Site::sample();
    browser.open(&site.path(page));
    scenario(&mut browser);
    browser.assert_quiet();
}

#[test]
fn hovering_shows_types() {
    on_sample("more/proofs.html", |browser| {
        assert_eq!(hover(browser, &token("D", 1)), "D : [ |- plus P z P] meta-variable");
        assert_eq!(hover(browser, &token("[ |- plus_z]", 0)), "[…] : [ |- plus z z z]");
        let constructor = hover(browser, &token("plus_s", 0));
        assert_eq!(constructor, "plus_s : plus M N K -> plus (s M) N (s K) With M = P N = z K = P LF constant");
        let call = hover(browser, &select(".b-i"));
        assert!(call.contains("Induction hypothesis [ |- P] is smaller than [ |- s P]"), "{call}");
        let declaration = hover(browser, &select("#plus_zero"));
        assert!(declaration.ends_with("Used by two, twenty function, verified"), "{declaration}");
    });
}

#[test]
fn a_name_in_a_popup_leads_to_another_chapter() {
    on_sample("more/proofs.html", |browser| {
        hover(browser, &token("D", 1));
        browser.click(&select(".bel-popup .b-t"));
        browser.wait_until("location.href.endsWith('/numbers.html#plus') && document.readyState == 'complete'");
        assert_eq!(browser.text(&select(":target")), "plus");
    });
}

#[test]
fn variables_light_up_by_binding() {
    on_sample("more/proofs.html", |browser| {
        browser.click(&select(".bel-fold summary"));
        hover(browser, &token("x", 3));
        let is_lit = |index| format!("{}.classList.contains('b-lit')", token("x", index));
        assert_eq!([0, 1, 2, 3].map(|index| browser.evaluate(&is_lit(index))), [false, false, true, true]);
    });
}

#[test]
fn a_proof_state_opens_and_is_not_copied() {
    on_sample("more/proofs.html", |browser| {
        let listing = "document.querySelectorAll('.bel pre')[1]";
        browser.click(&format!("{listing}.querySelector('.b-s')"));
        let state = browser.text(&select(".bel-panel"));
        assert_eq!(state, "The match gives N = s P Context P : [ |- nat] Goal [ |- plus (s P) z (s P)]");

        browser.evaluate("document.addEventListener('copy', event => window.copied = event.target.value)");
        browser.hover(listing);
        let button = format!("{listing}.querySelector('.clip-button')");
        browser.wait_until(&format!("getComputedStyle({button}).visibility == 'visible'"));
        browser.click(&button);
        let code = "| [ |- s P] =>\n  let [ |- D] = plus_zero [ |- P] in [ |- plus_s D];\n";
        assert_eq!(browser.evaluate("window.copied"), code);

        browser.click(&format!("{listing}.querySelector('.b-s')"));
        assert_eq!(browser.evaluate(&format!("{} == null", select(".bel-panel"))), true);
    });
}

#[test]
fn the_keyboard_reaches_types_links_and_states() {
    on_sample("more/proofs.html", |browser| {
        let focused = "document.activeElement";
        browser.evaluate(&format!("{}.focus()", select("main h1 a")));
        browser.press("Tab");
        assert!(popup_of(browser, focused).starts_with("plus_zero : {N"));
        browser.press("ArrowRight");
        assert_eq!(popup_of(browser, focused), "N : [ |- nat] meta-variable");
        browser.press(" ");
        assert_eq!(browser.evaluate(&format!("{focused}.matches('.bel-popup a[href]')")), true);
        browser.press("Escape");
        assert_eq!(browser.evaluate(&format!("{POPUP}.hidden && {focused}.id")), "plus_zero,N");

        for key in ["End", "ArrowLeft", "ArrowLeft", "Enter"] {
            browser.press(key);
        }
        assert!(browser.text(&select(".bel-panel")).ends_with("Goal [ |- plus z z z]"));
    });
}

#[test]
fn on_a_phone_the_first_tap_shows_and_the_second_follows() {
    on_sample("more/proofs.html", |browser| {
        browser.resize(360, 640);
        browser.call("Emulation.setTouchEmulationEnabled", json!({ "enabled": true }));
        browser.evaluate("window.isOldPage = true; location.reload()");
        browser.wait_until("!window.isOldPage && document.readyState == 'complete'");
        let name = token("plus_z", 0);
        browser.tap(&name);
        assert!(popup_of(browser, &name).starts_with("plus_z : plus z N N"));
        assert_eq!(browser.evaluate("location.hash"), "");
        browser.tap(&name);
        browser.wait_until("location.hash == '#plus_z'");
    });
}

#[test]
fn every_theme_has_readable_contrast() {
    // The lowest contrast, as WCAG defines it, of any text in a block against the block, and that background's light.
    let measure = "{
        const canvas = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true });
        const light = (colour) => {
            canvas.fillStyle = colour;
            canvas.fillRect(0, 0, 1, 1);
            const linear = (v) => v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4;
            const [r, g, b] = [...canvas.getImageData(0, 0, 1, 1).data].map((v) => linear(v / 255));
            return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
        };
        const ground = light(getComputedStyle(document.querySelector('.bel-block')).backgroundColor);
        const inks = [...document.querySelectorAll('.bel-block :is(a, span, code, summary, .bel-notice)')]
            .map((each) => light(getComputedStyle(each).color));
        [Math.min(...inks.map((ink) => Math.max(ink / ground, ground / ink))), ground]
    }";
    on_sample("more/proofs.html", |browser| {
        for (theme, is_dark) in [("navy", true), ("rust", false), ("coal", true), ("light", false), ("ayu", true)] {
            browser.choose_theme(theme);
            let measured = browser.evaluate(measure);
            assert!(measured[0].as_f64().unwrap() >= 4.5, "{theme}: {measured}");
            assert_eq!(measured[1].as_f64().unwrap() < 0.2, is_dark, "{theme}: {measured}");
        }
    });
}

#[test]
fn colours_and_rules_remain_without_scripts() {
    on_sample("numbers.html", |browser| {
        browser.reload_without_scripts();
        let colour = |selector| format!("getComputedStyle({}).color", select(selector));
        let colours = [".b-k", ".b-t", ".b-c"].map(|selector| browser.evaluate(&colour(selector)));
        assert!(colours[0] != colours[1] && colours[1] != colours[2] && colours[0] != colours[2], "{colours:?}");
        let rule = format!("{}.closest('.bel-rule')", select(".bel-hypothetical"));
        assert_eq!(browser.text(&rule), "x : tm oft x A oft (M x) B oft (lam M) (A ⟹ B) of_lam");
    });
}

#[test]
fn the_index_filters_and_the_graph_links() {
    on_sample("overview.html", |browser| {
        browser.click(&select(".bel-filter input"));
        browser.call("Input.insertText", json!({ "text": "OF_ lam" }));
        let shown = "[...document.querySelectorAll('.bel-entry:not([hidden]) .b-d')].map(e => e.textContent)";
        assert_eq!(browser.evaluate(shown), json!(["of_lam"]));

        let graph = "document.querySelectorAll('.bel-graph')[1]";
        let nodes = browser.evaluate(&format!("[...{graph}.querySelectorAll('text')].map(e => e.textContent)"));
        assert_eq!(nodes, json!(["nat", "plus", "exercise", "corollary"]));
        browser.click(&format!("{graph}.querySelector('.bel-doubtful text')"));
        browser.wait_until("location.href.endsWith('/more/proofs.html#exercise')");
    });
}

#[test]
fn awkward_text_stays_text_in_popups_rules_and_graphs() {
    on_sample("print.html", |browser| {
        // The page prints itself just after it has loaded, which opens the folds and disturbs the pointer.
        browser.wait_until("[...document.querySelectorAll('.bel-fold')].every((fold) => fold.open)");
        let name = "it's`a`*b*";
        assert_eq!(hover(browser, &token(name, 1)), format!("{name} : &amp -> &amp LF constant"));
        let link = browser.evaluate(&format!("{}.getAttribute('href')", select(".bel-popup .b-t")));
        assert_eq!(link, "#&amp");
        let texts = |selector| format!("[...document.querySelectorAll('{selector}')].map(e => e.textContent)");
        assert!(browser.evaluate(&texts(".bel-name")).as_array().unwrap().contains(&json!(name)));
        assert!(browser.evaluate(&texts("svg text")).as_array().unwrap().contains(&json!("&lt'")));
        assert_eq!(browser.evaluate("'escaped' in window"), false);
    });
}

#[test]
fn a_popup_of_the_print_page_leads_to_the_right_namesake() {
    let Some(mut browser) = Browser::start() else { return };
    let family = "```beluga\nLF a : type = | a-1 : a;\n```\n";
    let user = "```beluga\nrec f : [|- a] -> [|- a] = / total / fn x => x;\nlet v = f [|- a-1];\n```\n";
    let site = Site::of_chapters(&[("one.md", family), ("two.md", family), ("three.md", user)]);
    browser.open(&site.path("print.html"));
    browser.evaluate(&format!("{}.focus({{ focusVisible: true }})", token("x", 0)));
    popup_of(&mut browser, &token("x", 0));
    let target = format!("document.getElementById({}.hash.slice(1))", select(".bel-popup .b-t"));
    let found = browser.evaluate(&format!("[{target}.textContent, {target}.closest('[data-bel]').dataset.bel]"));
    assert_eq!(found, json!(["a", "1"]));
}

#[test]
fn the_case_study_works_on_every_page() {
    let Some(mut browser) = Browser::start() else { return };
    let site = Site::case_study();
    let mut jumped = false;
    for chapter in site.chapters() {
        browser.open(&site.path(&chapter));
        assert_nothing_cut_off(&mut browser);
        browser.resize(380, 700);
        let sticking_out = "[...document.querySelectorAll('.bel, .bel-rules > *, .bel-display')]
            .filter((each) => each.getBoundingClientRect().right > innerWidth).map((each) => each.textContent)";
        assert_eq!(browser.evaluate(sticking_out), json!([]), "{chapter}");

        let link = select(".bel-block > pre a[href$='.html#closed']");
        if !jumped && browser.evaluate(&format!("{link} != null")) == true {
            let popup = hover(&mut browser, &link);
            assert!(popup.starts_with("closed : ") && popup.ends_with("function, verified"), "{popup}");
            browser.click(&link);
            browser.wait_until("document.querySelector(':target')?.id == 'closed'");
            jumped = true;
        }
    }
    assert!(jumped, "no chapter uses `closed` from another");
    browser.assert_quiet();
}
