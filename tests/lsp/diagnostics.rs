//! What is checked with what, and where its diagnostics stand.

use serde_json::json;

use crate::client::Client;
use crate::folder::{DOUBLE, Folder, NAT, block};

const ONE: &str = "let one = [⊢ s z];\n";

/// Each as `file:line text (code)`.
fn shown(client: &mut Client) -> Vec<String> {
    let all = client.all_diagnostics();
    all.iter()
        .map(|(name, it)| format!("{} ({})", client.describe(name, &it["range"]), it["code"].as_str().unwrap()))
        .collect()
}

#[test]
fn an_unsaved_edit_reaches_a_later_chapter_and_its_mend_clears_it() {
    let folder = Folder::book(&[&block(NAT), &format!("On [`z`].\n\n{}", block(ONE))]);
    let mut client = folder.edit(&["src/1.md"]);
    assert!(client.diagnostics("src/1.md").is_empty());
    client.replace("src/1.md", "z :", "zero :");
    assert_eq!(shown(&mut client), ["src/2.md:1 [`z`] (book)", "src/2.md:4 z (scope)"]);
    client.set("src/1.md", &block(NAT));
    assert!(shown(&mut client).is_empty());
}

#[test]
fn positions_count_utf16_in_lists_and_quotes_with_any_line_end() {
    let chapter = format!("> 1. 😀\n>\n>    ```beluga\n>    {NAT}>    %{{ 𝔸😀 }}% let é = [⊢ s wrong];\n>    ```\n");
    for chapter in [chapter.clone(), chapter.replace('\n', "\r\n"), format!("\u{feff}{chapter}")] {
        let folder = Folder::book(&[&chapter]);
        let mut client = folder.edit(&["src/1.md"]);
        assert_eq!(shown(&mut client), ["src/1.md:5 wrong (scope)"]);
        client.replace("src/1.md", "wrong", "z");
        assert!(shown(&mut client).is_empty());
    }
    let folder = Folder::new(&[("a.bel", "\u{feff}let one = wrong;\n")]);
    assert_eq!(shown(&mut folder.edit(&["a.bel"])), ["a.bel:1 wrong (scope)"]);
}

#[test]
fn an_included_or_loaded_file_is_checked_in_its_book() {
    let chapter = format!(
        "{}\n{{{{#beluga load ../../more/two.bel}}}}\n",
        block(&format!("{NAT}{{{{#include one.bel:one}}}}\n"))
    );
    let folder = Folder::new(&[
        ("text/book.toml", ""),
        ("text/src/SUMMARY.md", "- [One](1.md)\n"),
        ("text/src/1.md", &chapter),
        ("text/src/one.bel", &format!("not Beluga\n% ANCHOR: one\n{ONE}% ANCHOR_END: one\n")),
        ("more/two.bel", "let two = one;\n"),
    ]);
    let mut client = folder.edit(&["more/two.bel", "text/src/one.bel"]);
    assert!(shown(&mut client).is_empty());
    client.replace("text/src/one.bel", "let one", "let uno");
    assert_eq!(shown(&mut client), ["more/two.bel:1 one (scope)"]);
    client.close("text/src/one.bel");
    assert!(shown(&mut client).is_empty(), "the text on the disk counts again");
}

#[test]
fn a_shared_file_is_checked_in_each_development_that_lists_it() {
    let folder = Folder::new(&[
        ("common/nat.bel", NAT),
        ("run/a.cfg", "../common/nat.bel\n../a.bel\n"),
        ("run/b.cfg", "../common/nat.bel\n../b.bel\n"),
        ("a.bel", ONE),
        ("b.bel", "let zero = [⊢ z];\n"),
    ]);
    let mut client = folder.edit(&["common/nat.bel"]);
    client.replace("common/nat.bel", "z : nat", "zero : nat | wrong : gone");
    assert_eq!(shown(&mut client), ["a.bel:1 z (scope)", "b.bel:1 z (scope)", "common/nat.bel:1 gone (scope)"]);
    client.close("common/nat.bel");
    assert!(shown(&mut client).is_empty());
}

#[test]
fn a_home_is_found_with_no_root_and_follows_its_list() {
    let folder = Folder::new(&[("all.cfg", "nat.bel\n"), ("nat.bel", NAT), ("deep/one.bel", "let two = [⊢ z];\n")]);
    let mut client = Client::spawn(&folder.path(""));
    client.initialize(json!({ "rootUri": null, "capabilities": {} }));
    client.open("deep/one.bel");
    client.open("all.cfg");
    assert_eq!(shown(&mut client), ["deep/one.bel:1 z (scope)"]);
    client.set("all.cfg", "nat.bel\ndeep/one.bel\n");
    assert!(shown(&mut client).is_empty());
    client.set("all.cfg", "nat.bel\n");
    assert_eq!(shown(&mut client), ["deep/one.bel:1 z (scope)"]);
}

#[test]
fn files_may_be_deleted_and_may_be_new() {
    let folder = Folder::book(&[&block(NAT), &block(DOUBLE)]);
    let mut client = folder.edit(&["src/2.md"]);
    assert!(shown(&mut client).is_empty());
    std::fs::remove_file(folder.path("src/1.md")).unwrap();
    let changes = json!({ "changes": [{ "uri": client.uri("src/1.md"), "type": 3 }] });
    client.notify("workspace/didChangeWatchedFiles", changes);
    assert_eq!(shown(&mut client), ["src/SUMMARY.md:1 1.md (input)"]);
    client.open_with("src/1.md", &block(NAT));
    assert!(shown(&mut client).is_empty());
    std::fs::remove_dir_all(folder.path("src")).unwrap();
    client.replace("src/2.md", "double", "twice");
    assert!(!client.diagnostics("src/2.md").is_empty());
}

#[test]
fn markdown_is_left_alone_until_it_has_beluga() {
    let folder = Folder::new(&[("README.md", "Use a [`Vec`].\n"), ("setup.cfg", "[metadata]\n")]);
    let mut client = folder.edit(&["README.md", "setup.cfg"]);
    assert!(client.diagnostics("README.md").is_empty() && shown(&mut client).is_empty());
    client.set("README.md", &block(ONE));
    assert_eq!(shown(&mut client), ["README.md:2 s (scope)"]);
}

#[test]
fn the_last_of_many_hasty_edits_is_answered_and_no_stale_one_after_it() {
    let folder = Folder::book(&[&block(NAT), &block(&DOUBLE.repeat(20))]);
    let mut client = folder.edit(&["src/1.md"]);
    for round in 0..50 {
        client.set("src/1.md", &block(&format!("{NAT}let x = wrong{round};\n")));
    }
    assert_eq!(client.diagnostics("src/1.md").len(), 1);
    assert_eq!(shown(&mut client), ["src/1.md:3 wrong49 (scope)"]);
}
