//! Mends, and proofs that are written by code actions.

use serde_json::{Value, json};

use crate::client::{Client, list};
use crate::folder::{Folder, NAT, block};

const CHAPTER: &str = "src/2.md";
const EQUALITY: &str = "LF tm : type = | app : tm -> tm -> tm | lam : (tm -> tm) -> tm;
LF eq : tm -> tm -> type =
| e_app : eq M M' -> eq N N' -> eq (app M N) (app M' N')
| e_lam : ({x:tm} eq x x -> eq (M x) (N x)) -> eq (lam M) (lam N);
schema ctx = block (x:tm, u:eq x x);
";

/// Applies the first action at a place whose title starts so.
#[track_caller]
fn act(client: &mut Client, marked: &str, title: &str) {
    let mut params = client.at(CHAPTER, marked);
    params["range"] = json!({ "start": params["position"], "end": params["position"] });
    params["context"] = json!({ "diagnostics": [] });
    let actions = client.ask("textDocument/codeAction", params);
    let titles: Vec<&Value> = list(&actions).iter().map(|action| &action["title"]).collect();
    let chosen = titles.iter().position(|it| it.as_str().unwrap().starts_with(title));
    let chosen = chosen.unwrap_or_else(|| panic!("no `{title}` among {titles:?} in\n{}", client.text(CHAPTER)));
    client.apply(&actions[chosen]["edit"]);
}

fn codes(client: &mut Client) -> Vec<String> {
    let mut codes: Vec<_> =
        client.diagnostics(CHAPTER).iter().map(|it| it["code"].as_str().unwrap().to_owned()).collect();
    codes.sort();
    codes.dedup();
    codes
}

/// The head of the branch for a constructor, and the meta-variables that it binds.
fn branch(client: &Client, constructor: &str) -> (String, Vec<String>) {
    let text = client.text(CHAPTER);
    let head = &text[text.find(&format!("⊢ {constructor}")).unwrap_or_else(|| panic!("{text}"))..];
    let head = &head[..head.find('?').unwrap()];
    let words = head.split(|it: char| !it.is_alphanumeric() && it != '\'');
    (head.to_owned(), words.filter(|word| word.starts_with(char::is_uppercase)).map(str::to_owned).collect())
}

#[test]
fn a_lemma_with_binders_is_proved_by_actions_and_typed_calls() {
    let lemma = block("rec refl : {g:ctx} {M:[g ⊢ tm]} [g ⊢ eq M M] = / total 2 /\n?;\n");
    let quoted: String = lemma.lines().map(|line| format!("> {line}\r\n")).collect();
    let folder = Folder::book(&[&block(EQUALITY), &quoted]);
    let mut client = folder.edit(&[CHAPTER]);
    act(&mut client, "‸?", "Introduce");
    act(&mut client, "‸?", "Split on M");
    assert_eq!(codes(&mut client), ["hole", "trust"]);

    let (head, _) = branch(&client, "#");
    act(&mut client, &format!("{head}‸?"), "Fill with [g ⊢ #");

    let (head, parts) = branch(&client, "app");
    let calls = format!("let [g ⊢ D] = refl [g] [g ⊢ {}] in let [g ⊢ E] = refl [g] [g ⊢ {}] in ", parts[0], parts[1]);
    client.replace(CHAPTER, &head, &format!("{head}{calls}"));
    act(&mut client, &format!("{calls}‸?"), "Fill with [g ⊢ e_app");

    let (head, parts) = branch(&client, "lam");
    let wider = "g, b:block (x:tm, u:eq x x)";
    let call = format!("let [{wider} ⊢ D[.., b.1, b.2]] = refl [{wider}] [g, b ⊢ {}[.., b.1]] in ", parts[0]);
    client.replace(CHAPTER, &head, &format!("{head}{call}"));
    act(&mut client, &format!("{call}‸?"), "Fill with [g ⊢ e_lam");

    // What is left are the premises of the two rules.
    for _ in 0..client.text(CHAPTER).matches('?').count() {
        act(&mut client, "‸?", "Fill with ");
    }
    let proof = client.text(CHAPTER);
    assert!(codes(&mut client).is_empty(), "{proof}");
    assert!(proof.split_inclusive('\n').all(|line| line.starts_with("> ") && line.ends_with("\r\n")), "{proof}");
    folder.write(CHAPTER, &proof);
    let report = mdbook_beluga::check(folder.path(""), Default::default()).unwrap();
    assert!(report.declarations().iter().any(|it| it.name() == "refl" && it.is_verified()));
}

#[test]
fn the_missing_cases_are_added_however_many_they_are() {
    for count in [3, 30] {
        let constants: String = (0..count).map(|number| format!("| c{number} : t ")).collect();
        let function = "rec f : [⊢ t] -> [⊢ t] = / total /\nfn x => case x of\n  | [⊢ c0] => x;\n";
        let folder = Folder::book(&[&block(&format!("LF t : type = {constants};\n")), &block(function)]);
        let mut client = folder.edit(&[CHAPTER]);
        act(&mut client, "‸case", "Add the missing cases");
        assert_eq!(client.text(CHAPTER).matches("\n  | [⊢ c").count(), count);
        assert_eq!(codes(&mut client), ["hole", "trust"]);
    }
}

#[test]
fn the_mend_of_a_diagnostic_is_an_action() {
    let text =
        |name: &str| format!("- 😀\n\n  ```beluga\n  let number = [⊢ z];\n  %{{😀}}% let other = {name};\n  ```\n");
    let folder = Folder::book(&[&block(NAT), &text("numbr")]);
    let mut client = folder.edit(&[CHAPTER]);
    act(&mut client, "num‸br", "");
    assert_eq!(client.text(CHAPTER), text("number"));
}
