//! The protocol, without a browser.

use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::{Bundle, Page};
use crate::engine::{Manuscript, Options};
use crate::facts::Detail;
use crate::source::{Buffers, Reader};
use crate::workers::Workers;

const NUMBERS: &str = "LF nat : type = | z : nat | s : nat → nat;
LF even : nat → type = | ez : even z | ess : even N → even (s (s N));";
const STATEMENT: &str = "rec down : [ ⊢ even (s (s N))] → [ ⊢ even N] =";
const PROOF: &str = "/ total / fn e ⇒ let [ ⊢ ess E] = e in [ ⊢ E];";

/// A page of a book of one chapter, whose pieces are these blocks, each after its attributes.
fn page(blocks: &[(&str, &str)]) -> Page {
    let fenced = blocks.iter().map(|(attributes, code)| format!("```beluga,{attributes}\n{code}\n```\n\n"));
    let (mut buffers, path) = (Buffers::default(), Path::new("chapter.md"));
    buffers.insert(path, &fenced.collect::<String>());
    let manuscript = Manuscript::of_file(Reader::new(Arc::new(buffers)), path, Options::default());
    let outcome = manuscript.check(Detail::Verdicts, &Workers::default());
    assert!(outcome.accepted(), "{:?}", outcome.problems);
    let mut page = Page::default();
    let opened = ask(&mut page, json!({ "ask": "open", "book": Bundle::of(&outcome.book, outcome.settings.options) }));
    assert!(opened["failure"].is_null(), "{opened}");
    page
}

fn exercise() -> Page {
    let (exercise, solution) = (format!("{STATEMENT} / total / fn e ⇒ ?;"), format!("{STATEMENT} {PROOF}"));
    page(&[("", NUMBERS), ("exercise", &exercise), ("solution", &solution)])
}

fn ask(page: &mut Page, question: Value) -> Value {
    page.answer(question.to_string().as_bytes())
}

fn check(page: &mut Page, piece: usize, text: &str) -> Value {
    ask(page, json!({ "ask": "check", "block": { "chapter": 0, "piece": piece }, "text": text }))
}

/// The text before a range of an answer, in it, and after it.
fn cut(text: &str, range: &Value) -> [String; 3] {
    let units: Vec<u16> = text.encode_utf16().collect();
    let [start, end] = [0, 1].map(|index| range[index].as_u64().unwrap() as usize);
    [&units[..start], &units[start..end], &units[end..]].map(|part| String::from_utf16(part).unwrap())
}

fn edited(text: &str, edit: &Value) -> String {
    let [before, _, after] = cut(text, &edit["range"]);
    [&before, edit["text"].as_str().unwrap(), &after].concat()
}

#[test]
fn only_a_proof_of_the_statement_solves_an_exercise() {
    let (mut page, proof) = (exercise(), format!("{STATEMENT} {PROOF}"));
    let cheats = [
        (String::new(), "rejected"),
        (format!("%{{ {proof} }}%"), "rejected"),
        (format!("--not {STATEMENT} fn e ⇒ e;"), "unfinished"),
        ("rec down : [ ⊢ even N] → [ ⊢ even N] = / total / fn e ⇒ e;".to_owned(), "rejected"),
        (format!("{STATEMENT} / total / fn e ⇒ ?;"), "unfinished"),
        (format!("{STATEMENT} fn e ⇒ down e;"), "unfinished"),
        (format!("{STATEMENT} / trust / fn e ⇒ down e;"), "unfinished"),
        (format!("{STATEMENT} / total 1 / fn e ⇒ down e;"), "rejected"),
        (format!("{} fn e ⇒ ?;\n{STATEMENT} / total / fn e ⇒ up e;", STATEMENT.replace("down", "up")), "unfinished"),
        (format!("LF even : nat → type = | any : even N;\n{STATEMENT} / total / fn e ⇒ [ ⊢ any];"), "rejected"),
        (format!("any : even N.\n{STATEMENT} / total / fn e ⇒ [ ⊢ any];"), "rejected"),
        // The book's own `down` comes later.
        (format!("{} / total / fn e ⇒ down e;", STATEMENT.replace("down", "mine")), "rejected"),
    ];
    for (cheat, verdict) in cheats {
        let answer = check(&mut page, 1, &cheat);
        assert_eq!(answer["verdict"], verdict, "{cheat}: {answer}");
        assert_eq!(check(&mut page, 1, &proof)["verdict"], "solved", "after {cheat}");
    }
}

#[test]
fn an_attempt_cannot_add_to_a_family_of_the_book() {
    let family = "nat : type. z : nat. s : nat → nat. even : nat → type. ez : even z. ess : even N → even (s (s N)).";
    let mut page = page(&[("", family), ("exercise", "let two : [ ⊢ even (s (s z))] = ?;")]);
    let cheat = check(&mut page, 1, "any : even N.\nlet two : [ ⊢ even (s (s z))] = [ ⊢ any];");
    assert_eq!(cheat["verdict"], "rejected", "{cheat}");
    assert_eq!(check(&mut page, 1, "let two : [ ⊢ even (s (s z))] = [ ⊢ ess ez];")["verdict"], "solved");
}

#[test]
fn an_attempt_keeps_the_constants_that_the_exercise_adds() {
    let function = "rec same : [ ⊢ nat] → [ ⊢ nat] = / total / fn n ⇒";
    let mut page = page(&[("", "nat : type. z : nat."), ("exercise", &format!("one : nat.\n{function} ?;"))]);
    assert_eq!(check(&mut page, 1, &format!("{function} case n of | [ ⊢ z] ⇒ n;"))["verdict"], "rejected");
    assert_eq!(check(&mut page, 1, &format!("one : nat.\n{function} n;"))["verdict"], "solved");
}

#[test]
fn a_hole_has_its_goal_and_its_actions_lead_to_a_solution() {
    let (mut page, mut text) = (exercise(), format!("% 𝔸\n{STATEMENT} / total / fn e ⇒ ?;"));
    let notes = &check(&mut page, 1, &text)["problems"][0]["notes"];
    assert!(notes.as_array().unwrap().contains(&json!("goal: [⊢ even N]")), "{notes}");
    for verb in ["split", "fill"] {
        let range = check(&mut page, 1, &text)["problems"][0]["range"].take();
        assert_eq!(cut(&text, &range)[1], "?");
        let question = json!({ "ask": "actions", "block": { "chapter": 0, "piece": 1 }, "text": text, "at": range[0] });
        let actions = ask(&mut page, question)["actions"].take();
        let action = actions.as_array().unwrap().iter().find(|it| it["title"].as_str().unwrap().starts_with(verb));
        text = edited(&text, action.unwrap_or_else(|| panic!("no {verb} in {actions}")));
    }
    assert_eq!(check(&mut page, 1, &text)["verdict"], "solved", "{text}");
}

#[test]
fn an_error_has_its_place_and_its_mend() {
    let (mut page, text) = (exercise(), format!("% 𝔸\n{STATEMENT} {}", PROOF.replace("ess E", "esss E")));
    let problem = check(&mut page, 1, &text)["problems"][0].take();
    assert_eq!(cut(&text, &problem["range"])[1], "esss");
    assert_eq!(check(&mut page, 1, &edited(&text, &problem["edits"][0]))["verdict"], "solved");
}

#[test]
fn a_part_of_a_declaration_is_checked_with_its_other_parts() {
    let first = "rec pred : [ ⊢ nat] → [ ⊢ nat] = / total / fn n ⇒ case n of\n| [ ⊢ z] ⇒ n";
    let mut page =
        page(&[("", NUMBERS), ("", first), ("", "| [ ⊢ s N] ⇒ [ ⊢ N];"), ("scratch", "let one = [ ⊢ s z];")]);
    assert_eq!(check(&mut page, 1, first)["verdict"], "accepted");
    assert_eq!(check(&mut page, 2, "| [ ⊢ s N] ⇒ n;")["verdict"], "accepted");
    assert_ne!(check(&mut page, 2, "| [ ⊢ s z] ⇒ n;")["verdict"], "accepted");
    let answer = check(&mut page, 1, &first.replace("→ [ ⊢ nat]", "→ [ ⊢ even z]").replace("z] ⇒ n", "z] ⇒ [ ⊢ ez]"));
    assert_eq!(answer["problems"][0]["elsewhere"], "| [ ⊢ s N] ⇒ [ ⊢ N];", "{answer}");
    let values = &check(&mut page, 3, "let two = pred [ ⊢ s (s (s z))];")["values"];
    assert_eq!(values, &json!([{ "name": "two", "value": "[ ⊢ s (s z)]" }]));
}

#[test]
fn the_whole_book_is_checked_as_it_was_handed_over() {
    let mut page = page(&[("", NUMBERS), ("fail=typing", "let one : [ ⊢ even (s z)] = [ ⊢ ez];")]);
    assert_eq!(ask(&mut page, json!({ "ask": "book" }))["accepted"], true);
    assert_eq!(check(&mut page, 1, "let one : [ ⊢ even z] = [ ⊢ ez];")["verdict"], "accepted");
    page.book.chapters[0].parts[0].code = NUMBERS.replace("even z", "even N");
    assert_eq!(ask(&mut page, json!({ "ask": "book" }))["accepted"], false);
}

#[test]
fn a_wrong_question_is_a_failure() {
    let mut page = exercise();
    assert!(check(&mut page, 9, "")["failure"].is_string());
    assert!(page.answer(b"{")["failure"].is_string());
}
