//! Long lines, on a phone, on a wide screen and on paper.

use serde_json::json;

use crate::browser::{Browser, select};
use crate::site::Site;

const CODE: &str = "LF nat : type = | z : nat | s : nat -> nat;
%{ A comment with 𝟙 outside the basic plane, that goes on for much longer than any screen is wide, and then

   has_a_word_that_goes_on_for_much_longer_than_a_phone_is_wide_with_no_place_to_break_it_at_all_0123456789 }%
rec first : [ |- nat] -> [ |- nat] -> [ |- nat] -> [ |- nat] -> [ |- nat] -> [ |- nat] -> [ |- nat] -> [ |- nat] =
\t/ total /   \n        fn indented, second, third, fourth, fifth, sixth, seventh => let [ |- N] = indented in let [ |- M] = sixth in
                                                  [ |- s
  (s N)];
";

fn site() -> Site {
    let wrong = "let wrong : [ |- nat] -> [ |- nat] -> [ |- nat] -> [ |- nat] -> [ |- nat] -> [ |- nat] = [ |- z];";
    Site::of_chapter(&format!(
        "# Long\n\n```beluga\n{CODE}```\n\n```beluga,fail\n{wrong}\n```\n\n{{{{#beluga index}}}}\n\n\
         <details><summary>Mine</summary>\n\n```beluga,fold\nLF inside : type = ;\n```\n\n</details>\n"
    ))
}

/// Requires that the open page shows all of its code at 390 and 1,200 px, and in print.
pub fn assert_nothing_cut_off(browser: &mut Browser) {
    browser.evaluate(include_str!("cut_off.js"));
    for (medium, width) in [("screen", 390), ("print", 700), ("screen", 1200)] {
        browser.choose_medium(medium);
        browser.resize(width, 800);
        // The sidebar pushes a narrow page aside.
        browser.evaluate("document.querySelector('#mdbook-sidebar-toggle-anchor:checked')?.click()");
        browser.wait_until("document.getAnimations().length == 0");
        assert_eq!(browser.evaluate("cutOff()"), json!([]), "{medium}, {width} px");
    }
}

#[test]
fn no_code_is_cut_off_with_or_without_scripts() {
    let Some(mut browser) = Browser::start() else { return };
    let site = site();
    browser.open(&site.path("page.html"));
    assert_nothing_cut_off(&mut browser);
    browser.reload_without_scripts();
    assert_nothing_cut_off(&mut browser);

    browser.evaluate(&format!("{}.style.whiteSpace = 'pre'", select(".bel code")));
    assert_ne!(browser.evaluate("cutOff()"), json!([]));
}

#[test]
fn a_wrapped_line_hangs_under_its_own_start_and_is_copied_as_written() {
    let Some(mut browser) = Browser::start() else { return };
    let site = site();
    browser.resize(390, 800);
    browser.open(&site.path("page.html"));
    let starts = "{
        const line = document.getElementById('first,indented').closest('.b-l');
        const rows = Map.groupBy(line.querySelectorAll('a, .b-k'), (each) => each.offsetTop);
        [...rows.values()].map(([first]) => first.getBoundingClientRect().left)
    }";
    for medium in ["print", "screen"] {
        browser.choose_medium(medium);
        let starts: Vec<f64> = serde_json::from_value(browser.evaluate(starts)).unwrap();
        assert!(starts.len() > 2 && starts[1..].iter().all(|start| *start > starts[0] + 20.0), "{starts:?}");
    }

    let code = select(".bel code");
    assert_eq!(browser.evaluate(&format!("{code}.innerText")), CODE);
    let selected = browser.evaluate(&format!("getSelection().selectAllChildren({code}); getSelection().toString()"));
    assert_eq!(selected.as_str().unwrap().trim_end(), CODE.trim_end());

    // The last box runs over two lines.
    let boxes = browser.evaluate(&format!("[...{code}.querySelectorAll('span[data-t]')].map((e) => e.textContent)"));
    assert!(boxes.as_array().unwrap().ends_with(&["in", "[ |- s", "  (s N)]"].map(|text| json!(text))), "{boxes}");
}

#[test]
fn code_in_the_authors_own_details_is_printed() {
    let Some(mut browser) = Browser::start() else { return };
    let site = site();
    browser.open(&site.path("page.html"));
    browser.reload_without_scripts();
    let is_shown = format!("{}.checkVisibility()", select("#inside"));
    assert_eq!(browser.evaluate(&is_shown), false);
    browser.choose_medium("print");
    assert_eq!(browser.evaluate(&is_shown), true);
}
