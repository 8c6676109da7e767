//! Definitions, references, symbols and renames.

use serde_json::{Value, json};

use crate::client::{Client, list};
use crate::folder::{DOUBLE, Folder, NAT, TERMS, block};

fn locations(client: &Client, answer: &Value) -> Vec<String> {
    list(answer).iter().map(|it| client.describe(&client.name(it["uri"].as_str().unwrap()), &it["range"])).collect()
}

fn definition(client: &mut Client, name: &str, marked: &str) -> Vec<String> {
    let answer = client.ask("textDocument/definition", client.at(name, marked));
    locations(client, &answer)
}

/// Applies it, or gives the reason for its refusal.
fn rename(client: &mut Client, (name, marked): (&str, &str), new: &str) -> Result<(), String> {
    let mut params = client.at(name, marked);
    params["newName"] = new.into();
    let edit = client.request("textDocument/rename", params).map_err(|error| error["message"].to_string())?;
    client.apply(&edit);
    Ok(())
}

fn book() -> Folder {
    let last = "{{#beluga show double}}\n\n[The double][`double`], or `double`.\n\n```beluga,fail\nlet bad = double double; % double\n```\n";
    let folder =
        Folder::book(&[&format!("Soon [`double`].\n\n{}", block(NAT)), &block("{{#include double.bel}}\n"), last]);
    folder.write("src/double.bel", DOUBLE);
    folder
}

#[test]
fn definitions_and_references_cross_chapters_includes_and_prose() {
    let folder = book();
    let mut client = folder.edit(&["src/1.md"]);
    assert_eq!(definition(&mut client, "src/1.md", "[`dou‸ble`]"), ["src/double.bel:1 double"]);
    assert_eq!(definition(&mut client, "src/double.bel", "[⊢ ‸z]"), ["src/1.md:4 z"]);
    assert_eq!(definition(&mut client, "src/double.bel", "=> n‸"), ["src/double.bel:2 n"]);
    let mut params = client.at("src/3.md", "show ‸double");
    params["context"] = json!({ "includeDeclaration": false });
    let answer = client.ask("textDocument/references", params);
    let places = ["1.md:1", "3.md:1", "3.md:3", "3.md:6", "3.md:6", "double.bel:4"];
    assert_eq!(locations(&client, &answer), places.map(|place| format!("src/{place} double")));
}

#[test]
fn a_rename_reaches_prose_and_directives_and_nothing_else() {
    let folder = book();
    let mut client = folder.edit(&["src/3.md"]);
    rename(&mut client, ("src/3.md", "= ‸double"), "twice").unwrap();
    assert_eq!(
        client.text("src/3.md"),
        "{{#beluga show twice}}\n\n[The double][`twice`], or `double`.\n\n```beluga,fail\nlet bad = twice twice; % double\n```\n"
    );
    assert_eq!(client.text("src/double.bel"), DOUBLE.replace("double", "twice"));
    assert!(client.text("src/1.md").starts_with("Soon [`twice`]") && client.all_diagnostics().is_empty());
}

#[test]
fn a_rename_reaches_pragmas_measures_modules_and_broken_code() {
    let text = format!(
        "{NAT}module Lib = struct\n--infix OP 5 left.\nOP : nat -> nat -> type.\n--name OP D.\nend;\n\
         rec FUN : [⊢ z Lib.OP z] -> [⊢ nat] = / total d (FUN d) / fn d => wrong (FUN d;\n\
         let other = ([⊢ z], FUN);\nrec own : [⊢ nat] -> [⊢ nat] = fn FUN' => FUN';\n"
    );
    let folder = Folder::new(&[("a.bel", &text)]);
    let mut client = folder.edit(&["a.bel"]);
    for (marked, new) in [("Lib.‸OP", "≈"), ("(‸FUN d;", "f"), ("module ‸Lib", "L")] {
        rename(&mut client, ("a.bel", marked), new).unwrap();
    }
    assert_eq!(
        client.text("a.bel"),
        text.replace("OP", "≈").replace("Lib", "L").replace("FUN", "f").replace("f'", "FUN'")
    );
}

#[test]
fn a_rename_reaches_each_development_that_shares_the_declaration() {
    let uses = "let zero = [⊢ z];\n";
    let lists = [("a.cfg", "nat.bel\na.bel\n"), ("b.cfg", "nat.bel\nb.bel\n")];
    let folder = Folder::new(&[lists[0], lists[1], ("nat.bel", NAT), ("a.bel", uses), ("b.bel", uses)]);
    let mut client = folder.edit(&["a.bel"]);
    rename(&mut client, ("a.bel", "⊢ ‸z"), "o").unwrap();
    assert_eq!(client.text("b.bel"), "let zero = [⊢ o];\n");
}

#[test]
fn a_rename_reaches_notation_and_what_is_typeset() {
    let notation = "```beluga,notation\narr A B = A \\to B % arr\n[G ⊢ oft M A] = G \\vdash M : A\nctx: (x:tm, _:oft x A) = x : A\n```\n";
    let text = format!("{notation}\n{{{{#beluga rules ctx oft}}}}\n");
    let folder = Folder::book(&[&block(TERMS), &text]);
    let mut client = folder.edit(&["src/2.md"]);
    rename(&mut client, ("src/2.md", "ctx ‸oft"), "has").unwrap();
    rename(&mut client, ("src/2.md", "‸arr A"), "to").unwrap();
    assert_eq!(client.text("src/2.md"), text.replace("oft", "has").replace("arr A", "to A"));
    assert_eq!(client.all_diagnostics(), []);
}

#[test]
fn an_exercise_and_its_solution_are_renamed_together() {
    let text =
        "```beluga,exercise\nlet one : [⊢ nat] = ?;\n```\n\n```beluga,solution\nlet one : [⊢ nat] = [⊢ s z];\n```\n";
    let folder = Folder::book(&[&block(NAT), text]);
    let mut client = folder.edit(&["src/2.md"]);
    rename(&mut client, ("src/2.md", "let ‸one"), "uno").unwrap();
    assert_eq!(client.text("src/2.md"), text.replace("one", "uno"));
}

#[test]
fn a_rename_that_would_capture_or_break_is_refused() {
    let more = "let one = [⊢ s z];\nlet two = double one;\nlet copy = one;\n\
                rec field : (g:ctx) [g ⊢ tm] -> [g ⊢ tm] = fn t => let [g ⊢ #p.x] = t in [g ⊢ #p.x];\n";
    let folder = Folder::new(&[("a.bel", &format!("{NAT}{TERMS}{DOUBLE}{more}"))]);
    let mut client = folder.edit(&["a.bel"]);
    for (marked, new, reason) in [
        ("fn ‸n", "double", "capture the `double` on line 11"),
        ("let [⊢ ‸M]", "z", "capture"),
        ("rec ‸double", "n", "capture"),
        ("| ‸z", "N", "capture"),
        ("| ‸base", "A", "capture"),
        ("oft ‸N A", "M", "capture"),
        ("let ‸two", "one", "capture"),
        ("| ‸t_lam", "t_app", "declared twice"),
        ("block (‸x", "y", "would give an error"),
        ("[g ⊢ ‸#p", "q", "different sorts"),
        ("let ‸two", "case", "not a name"),
        ("let ‸two", "a b", "not a name"),
        ("let ‸two", " a", "not a name"),
        ("‸let two", "a", "no name here"),
    ] {
        let refusal = rename(&mut client, ("a.bel", marked), new).expect_err(marked);
        assert!(refusal.contains(reason), "{marked}: {refusal}");
    }
    // It hides an `N` that is no longer used.
    rename(&mut client, ("a.bel", "let [⊢ ‸M]"), "N").unwrap();
    assert!(client.text("a.bel").contains(&DOUBLE.replace('M', "N")));
}

#[test]
fn symbols_are_listed_for_a_file_and_sought_in_the_workspace() {
    let folder = book();
    folder.write("other/lone.bel", "module Doubles = struct LF t : type = | c : t; end;\nrec broken : = ;\n");
    let mut client = Client::spawn(&folder.path(""));
    let nested = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    client.initialize(json!({ "workspaceFolders": [{ "uri": client.uri("") }], "capabilities": nested }));
    let found = client.ask("workspace/symbol", json!({ "query": "dbl" }));
    let found = list(&found).iter().map(|symbol| symbol["location"].clone()).collect();
    assert_eq!(locations(&client, &found), ["src/double.bel:1 double", "other/lone.bel:1 Doubles"]);

    let symbols = client.ask("textDocument/documentSymbol", client.document("other/lone.bel"));
    let constant = &symbols[0]["children"][0]["children"][0];
    assert_eq!(client.describe("other/lone.bel", &constant["range"]), "other/lone.bel:1 c : t");
    assert_eq!(symbols[1]["name"], "broken");

    let mut client = folder.edit(&["src/1.md"]);
    let flat = client.ask("textDocument/documentSymbol", client.document("src/1.md"));
    assert_eq!(list(&flat).iter().map(|symbol| &symbol["name"]).collect::<Vec<_>>(), ["nat", "z", "s"]);
}
