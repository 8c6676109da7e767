//! What is offered where.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::client::{Client, list};
use crate::folder::{DOUBLE, Folder, NAT, TERMS, block};

const CHAPTER: &str = "src/2.md";

fn editor() -> (Folder, Client) {
    let first = format!("{NAT}{TERMS}module Lib = struct let inner = [⊢ z]; end;\n");
    let first = format!("{}\n```beluga,scratch\nlet forgotten = [⊢ z];\n```\n", block(&first));
    let folder = Folder::book(&[&first, "", &block("let later = [⊢ z];\n")]);
    let client = folder.edit(&[CHAPTER]);
    (folder, client)
}

/// By their labels, at the `‸` of a new text for the second chapter.
fn offers(client: &mut Client, marked: &str) -> BTreeMap<String, Value> {
    client.set(CHAPTER, &marked.replace('‸', ""));
    let items = client.ask("textDocument/completion", client.at(CHAPTER, marked));
    list(&items).iter().map(|item| (item["label"].as_str().unwrap().to_owned(), item.clone())).collect()
}

fn accept(client: &mut Client, item: &Value) -> String {
    client.apply(&json!({ "changes": { client.uri(CHAPTER): [item["textEdit"]] } }));
    client.text(CHAPTER)
}

#[test]
fn the_names_in_scope_are_offered_with_their_types_in_unfinished_code() {
    let (_folder, mut client) = editor();
    let start = DOUBLE.replace("=> n\n", "=> let other = n in other\n");
    let start = &start[..start.find("in [⊢ s").unwrap()];
    for end in ["in ‸", "in ‸;", "in dou‸;", "in double (‸", "in [⊢ s (s ‸", "in [⊢ s ‸];", "in\n‸\n| x => x;"]
    {
        let offers = offers(&mut client, &block(&format!("{start}{end}\n")));
        for (name, ty) in [
            ("M", "[⊢ nat]"),
            ("N", "[⊢ nat]"),
            ("n", "[⊢ nat]"),
            ("s", "nat -> nat"),
            ("double", "[⊢ nat] -> [⊢ nat]"),
        ] {
            assert_eq!(offers.get(name).map(|it| &it["detail"]), Some(&json!(ty)), "`{name}` after `{end}`");
        }
        for name in ["other", "x", "later", "forgotten", "inner"] {
            assert!(!offers.contains_key(name), "`{name}` after `{end}`");
        }
    }
}

#[test]
fn a_scope_ends_with_its_box_or_its_declaration() {
    let (_folder, mut client) = editor();
    let mut has = |code: &str, name: &str| offers(&mut client, &block(&format!("{code}\n"))).contains_key(name);
    assert!(has("let a = [x:tm ⊢ lam \\y.app ‸", "x") && has("let a = [x:tm ⊢ lam \\y.‸", "y"));
    assert!(!has("let a = ([x:tm ⊢ x], ‸", "x"));
    assert!(has("let a = [⊢ z]; ‸", "a") && !has("let a = ‸;", "a"));
    assert!(has("c : oft Term ‸", "Term") && !has("c : oft Term base. ‸", "Term"));
    assert!(has("let a = Lib.‸", "inner") && !has("let a = Lib.‸", "nat"));
    assert!(has("--open Lib.\nlet a = ‸", "inner"));
    assert!(!has("% let a = ‸", "nat"));
}

#[test]
fn a_command_becomes_its_symbol() {
    let (_folder, mut client) = editor();
    let item = offers(&mut client, &block("%{😀}% let a = [\\gam‸ \\vdash\n"))["\\gamma"].clone();
    assert_eq!(accept(&mut client, &item), block("%{😀}% let a = [γ \\vdash\n"));
    let item = offers(&mut client, &block("let a = [γ\\‸\n"))["\\vdash"].clone();
    assert_eq!(accept(&mut client, &item), block("let a = [γ⊢\n"));
    assert!(offers(&mut client, "A formula: $\\gam‸").is_empty());
}

#[test]
fn prose_is_offered_attributes_directives_and_declarations() {
    let (_folder, mut client) = editor();
    let attributes = offers(&mut client, "- ```beluga,fold,hi‸\n  ```\n");
    assert!(attributes.contains_key("partial") && !attributes.contains_key("fold"));
    assert_eq!(accept(&mut client, &attributes["hidden"]), "- ```beluga,fold,hidden\n  ```\n");
    assert!(offers(&mut client, "```beluga,fail=‸\n```\n").contains_key("coverage"));
    assert!(offers(&mut client, "```rust,‸\n```\n").is_empty());
    assert!(offers(&mut client, "{{#beluga ‸").contains_key("rules"));
    assert!(offers(&mut client, "{{#beluga rules o‸}}").contains_key("oft"));
    assert!(offers(&mut client, "{{#beluga load ‸}}").is_empty());
    let references = offers(&mut client, "See [`la‸`].");
    assert_eq!(references["later"]["detail"], "[⊢ nat]");
    assert!(references.contains_key("Lib.inner") && !references.contains_key("forgotten"));
    assert_eq!(accept(&mut client, &references["later"]), "See [`later`].");
    assert!(offers(&mut client, "Plain ‸words").is_empty());
}
