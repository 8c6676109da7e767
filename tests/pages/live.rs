//! Editing and checking in the page.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use serde_json::{Value, json};

use crate::accessibility::assert_accessible;
use crate::browser::{Browser, select};
use crate::site::{Site, write_book};

const NUMBERS: &str = "```beluga
LF nat : type = | z : nat | s : nat → nat;
LF even : nat → type = | ez : even z | ess : even N → even (s (s N));
```

```beluga
rec pred : [ ⊢ nat] → [ ⊢ nat] = / total / fn n ⇒ case n of
| [ ⊢ z] ⇒ n
```

```beluga
| [ ⊢ s N] ⇒ [ ⊢ N];
```

```beluga,ignore
not checked
```
";
const STATEMENT: &str = "rec down : [ ⊢ even (s (s N))] → [ ⊢ even N] =";
const PROOF: &str = "/ total / fn e ⇒ let [ ⊢ ess E] = e in [ ⊢ E];";
const UNFINISHED: &str = "Not finished: 1 hole to fill.";

fn site() -> Site {
    let exercise = format!(
        "```beluga,exercise\n{STATEMENT}\n/ total / fn e ⇒ ?;\n```\n\n```beluga,solution\n{STATEMENT} {PROOF}\n```\n"
    );
    let book = write_book(&[("numbers.md", NUMBERS), ("more/try.md", &exercise), ("trust.md", "{{#beluga trust}}\n")]);
    fs::write(book.path().join("book.toml"), "[preprocessor.beluga]\nlive = true\n").unwrap();
    Site::build(book.path())
}

fn button(name: &str) -> String {
    format!("[...document.querySelectorAll('.bel button')].find((it) => it.innerText.startsWith({}))", json!(name))
}

fn press(browser: &mut Browser, name: &str) {
    browser.wait_until(&format!("{} !== undefined", button(name)));
    browser.click(&button(name));
}

/// Waits for it.
fn verdict(browser: &mut Browser) -> String {
    let status = select(".bel [role=status][data-state]:not([data-state=checking])");
    browser.wait_until(&format!("{status} !== null"));
    browser.text(&status)
}

fn attempt(browser: &mut Browser, text: &str) -> String {
    browser.evaluate(&format!("{0}.focus(); {0}.select()", select(".bel textarea")));
    browser.call("Input.insertText", json!({ "text": text }));
    verdict(browser)
}

fn written(browser: &mut Browser) -> Value {
    browser.evaluate(&format!("{}.value", select(".bel textarea")))
}

fn try_it(browser: &mut Browser) {
    press(browser, "Try it");
    assert_eq!(verdict(browser), UNFINISHED);
}

#[test]
fn every_exercise_of_the_case_study_is_solved_by_its_solution() {
    let Some(mut browser) = Browser::start() else { return };
    let site = Site::case_study();
    assert!(fs::metadata(site.path("mdbook-beluga-live.js")).unwrap().len() < 1_000_000);
    let has_exercise = |page: &String| site.page(page).attributes("class").iter().any(|it| it.contains("bel-exercise"));
    let pages: Vec<_> = site.chapters().into_iter().filter(has_exercise).collect();
    assert!(pages.len() >= 20, "{pages:?}");
    for page in pages {
        browser.open(&site.path(&page));
        assert_eq!(browser.evaluate("document.querySelectorAll('.bel-exercise').length"), 1, "{page}");
        try_it(&mut browser);
        let solution = browser.evaluate(&format!("{}.textContent", select(".bel-solution pre > code")));
        assert_eq!(attempt(&mut browser, solution.as_str().unwrap()), "Solved.", "{page}");
    }
    browser.open(&site.path("trust.html"));
    press(&mut browser, "Check the whole book");
    assert!(verdict(&mut browser).starts_with("In this browser, the book is accepted"));
    browser.assert_quiet();
}

#[test]
fn no_cheat_is_a_solution() {
    let Some(mut browser) = Browser::start() else { return };
    let site = site();
    browser.open(&site.path("more/try.html"));
    try_it(&mut browser);
    let cheats = [
        "rec down : [ ⊢ even N] → [ ⊢ even N] = / total / fn e ⇒ e;".to_owned(),
        format!("{STATEMENT} fn e ⇒ down e;"),
        format!("{STATEMENT} / total 1 / fn e ⇒ down e;"),
        format!("{STATEMENT} / total / fn e ⇒ ?solved;"),
        format!("{STATEMENT} / trust / fn e ⇒ down e;"),
        format!("LF even : nat → type = | any : even N;\n{STATEMENT} / total / fn e ⇒ [ ⊢ any];"),
        format!("{} / total / fn e ⇒ down e;", STATEMENT.replace("down", "Solved")),
    ];
    for cheat in cheats {
        assert_eq!(attempt(&mut browser, &format!("{STATEMENT} {PROOF}")), "Solved.");
        let verdict = attempt(&mut browser, &cheat);
        assert!(
            !verdict.to_lowercase().contains("solved") && !verdict.starts_with("Not checked"),
            "{cheat}: {verdict}"
        );
    }
    browser.assert_quiet();
}

#[test]
fn an_exercise_is_done_by_clicks_and_kept_until_it_is_reset() {
    let Some(mut browser) = Browser::start() else { return };
    let site = site();
    browser.open(&site.path("more/try.html"));
    assert_eq!(browser.evaluate("document.querySelectorAll('script[src*=live]').length"), 0);
    try_it(&mut browser);
    let original = written(&mut browser);
    assert!(browser.text(&select(".bel-editor .bel-goal")).ends_with("⊢ even N]"));
    press(&mut browser, "Split");
    press(&mut browser, "Fill");
    assert_eq!(verdict(&mut browser), "Solved.");
    let solution = written(&mut browser);

    for page in ["more/try.html", "print.html"] {
        browser.open(&site.path(page));
        assert_eq!((verdict(&mut browser), written(&mut browser)), ("Solved.".to_owned(), solution.clone()));
    }
    press(&mut browser, "Reset");
    assert_eq!((verdict(&mut browser), written(&mut browser)), (UNFINISHED.to_owned(), original));
    browser.open(&site.path("more/try.html"));
    assert_eq!(browser.evaluate("document.querySelectorAll('script[src*=live]').length"), 0);
    browser.assert_quiet();
}

#[test]
fn an_edited_block_is_marked_and_its_declaration_loses_the_verdict_of_the_book() {
    let Some(mut browser) = Browser::start() else { return };
    let site = site();
    browser.resize(390, 800);
    browser.open(&site.path("numbers.html"));
    assert_eq!(browser.evaluate("document.querySelectorAll('.bel-live > button').length"), 3);
    assert!(browser.text(&select("main")).contains("pred is verified"));
    browser.click("document.querySelectorAll('.bel-live > button')[1]");
    assert_eq!(verdict(&mut browser), "The checker accepts this.");

    let markup = "<img src=x onerror=alert(1)>";
    let text = format!("% {markup}\nrec pred : [ ⊢ nat] → [ ⊢ nat] = / total / fn n ⇒ case n of\n| [ ⊢ z] ⇒ [ ⊢ ez]");
    assert_eq!(attempt(&mut browser, &text), "Rejected, with 1 error.");
    assert!(browser.text(&select(".b-error")).contains("ez"));
    let page = browser.text(&select("main"));
    assert!(page.contains("Edited by you") && page.contains(markup) && !page.contains("verified"), "{page}");
    assert_eq!(browser.evaluate("document.querySelectorAll('main img').length"), 0);
    assert_eq!(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"), true);
    assert_accessible(&mut browser);

    press(&mut browser, "Close");
    assert!(browser.text(&select("main")).contains("pred is verified"));
    browser.assert_quiet();
}

#[test]
fn the_keyboard_types_symbols_turns_no_page_and_gets_out() {
    let Some(mut browser) = Browser::start() else { return };
    let site = site();
    browser.open(&site.path("more/try.html"));
    try_it(&mut browser);
    attempt(&mut browser, "  ");
    for key in r"[\gamma \vdash \pi. s?]".chars().chain(['\r', 'x']).map(String::from) {
        let name = if key == "\r" { "Enter" } else { &key };
        browser.call("Input.dispatchKeyEvent", json!({ "type": "keyDown", "key": name, "text": key }));
    }
    browser.press("ArrowLeft");
    browser.tap(&button("→"));
    browser.wait_until(&format!("{}.value.includes('→')", select(".bel textarea")));
    assert_eq!(written(&mut browser).as_str().unwrap().replace('→', ""), "  [γ ⊢ \\pi. s?]\n  x");
    browser.press("Tab");
    assert_eq!(browser.evaluate("document.activeElement.tagName"), "BUTTON");
    browser.assert_quiet();
}

#[test]
fn the_next_attempt_works_after_a_loop_an_overflow_and_a_checker_that_hangs() {
    let Some(mut browser) = Browser::start() else { return };
    let site = site();
    browser.open(&site.path("more/try.html"));
    try_it(&mut browser);
    let proof = format!("{STATEMENT} {PROOF}");
    let endless = "rec spin : [ ⊢ nat] → [ ⊢ nat] = fn n ⇒ spin n;\nlet never = spin [ ⊢ z];".to_owned();
    let deep = format!("let deep = [ ⊢ {}z{}];", "s (".repeat(20_000), ")".repeat(20_000));
    for text in [endless, deep] {
        let verdict = attempt(&mut browser, &text);
        assert!(verdict.starts_with("Rejected") || verdict.starts_with("Not checked: "), "{verdict}");
        assert_eq!(attempt(&mut browser, &proof), "Solved.");
    }
    // The next question is lost, so no answer comes.
    browser.evaluate(
        "const post = Worker.prototype.postMessage;
         Worker.prototype.postMessage = () => { Worker.prototype.postMessage = post; }",
    );
    assert!(attempt(&mut browser, &format!("{proof} ")).contains("took too long"));
    assert_eq!(attempt(&mut browser, &proof), "Solved.");
}

#[test]
fn it_works_under_a_sub_path_and_without_storage() {
    let Some(mut browser) = Browser::start() else { return };
    let site = site();
    let (files, server) = (site.files(), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = server.local_addr().unwrap();
    std::thread::spawn(move || {
        for mut stream in server.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            let path = request.first().and_then(|line| line.strip_prefix("GET /a/b/")?.split([' ', '?']).next());
            let response = match path.and_then(|path| files.get(path)) {
                Some(file) => [b"HTTP/1.0 200 OK\r\n\r\n", &file[..]].concat(),
                None => b"HTTP/1.0 404 Not Found\r\n\r\n".to_vec(),
            };
            stream.write_all(&response).ok();
        }
    });
    browser.visit(&format!("http://{address}/a/b/more/try.html"));
    browser.evaluate("Object.defineProperty(window, 'localStorage', { get() { throw new Error('forbidden'); } }); 0");
    try_it(&mut browser);
    assert_eq!(attempt(&mut browser, &format!("{STATEMENT} {PROOF}")), "Solved.");
}

#[test]
fn a_page_does_not_use_the_file_of_another_build() {
    let Some(mut browser) = Browser::start() else { return };
    let site = site();
    let file = site.path("mdbook-beluga-live.js");
    fs::write(&file, fs::read_to_string(&file).unwrap().replace("{ digest: \"", "{ digest: \"0")).unwrap();
    browser.open(&site.path("more/try.html"));
    press(&mut browser, "Try it");
    browser.wait_until(&format!("{}?.textContent.includes('reload') === true", select(".bel [role=status]")));
}
