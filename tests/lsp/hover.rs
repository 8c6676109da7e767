//! Hovers and colours.

use serde_json::json;

use crate::client::{Client, list};
use crate::folder::{DOUBLE, Folder, NAT, TERMS, block};

const INVERT: &str = "rec invert : (g:ctx) [g ⊢ oft (app M N) B[]] -> [g ⊢ oft M A[]] -> [g ⊢ tm] = / total /
fn d, e => case d of
| [g ⊢ #p.2] => [g ⊢ #p.1]
| [g ⊢ t_app D E] : [g ⊢ oft (app F X) _] => let p = [g ⊢ t_app D E] in ?;
";

#[track_caller]
fn assert_hover(client: &mut Client, (name, marked): (&str, &str), parts: &[&str]) {
    let hover = client.ask("textDocument/hover", client.at(name, marked));
    let text = hover["contents"]["value"].as_str().unwrap_or_default();
    assert!(parts.iter().all(|part| text.contains(part)), "at `{marked}`:\n{text}");
}

#[test]
fn a_hover_shows_types_implicit_arguments_and_proof_states() {
    let folder = Folder::book(&[&block(TERMS), &format!("On [`t_lam`].\n\n{}", block(INVERT))]);
    let mut client = folder.edit(&["src/2.md"]);
    let mut hover = |marked, parts: &[&str]| assert_hover(&mut client, ("src/2.md", marked), parts);
    hover("= [g ⊢ t_‸app", &["t_app : oft M (arr A B) ", "Implicit arguments", "M : tm", "M = F", "N = X"]);
    hover("[`‸t_lam`]", &["t_lam : ({x:tm} oft x A"]);
    hover("case d‸ of", &["d : [g ⊢ oft (app M N) B[]]"]);
    hover("rec ‸invert", &["invert : ", "unverified"]);
    hover("in ‸?", &["g : ctx", "E : [g ⊢ oft X ", "e : [g ⊢ oft F A[]]", "─\n[g ⊢ tm]"]);
    hover("in ?‸", &["p : [g ⊢ oft (app F X)"]);
    for branch in ["_] ‸=> let", "‸| [g ⊢ t_app", "| ‸[g ⊢ t_app"] {
        hover(branch, &["D : [g ⊢ oft F (arr", "─\n[g ⊢ tm]"]);
    }
    assert!(client.ask("textDocument/hover", client.at("src/2.md", "‸On")).is_null());
}

#[test]
fn a_hover_works_in_a_declaration_that_has_an_error() {
    let folder = Folder::new(&[("a.bel", "")]);
    let mut client = folder.edit(&["a.bel"]);
    for (old, new) in [
        ("=> n\n", "=> wrong\n"),
        ("=> n\n", "=>\n"),
        ("=> n\n", "=> (n\n"),
        ("=> n\n", "=> n)\n"),
        ("=> n\n", "=> let [⊢ K] = \n"),
        ("[⊢ s (s M)];", "[⊢ s (s M"),
        ("[⊢ s (s M)];", "[⊢ s (s M) M];"),
        ("fn n =>", "fn n"),
    ] {
        client.set("a.bel", &format!("{NAT}{}let two = [⊢ s z];\n", DOUBLE.replace(old, new)));
        assert_eq!(client.diagnostics("a.bel").iter().filter(|it| it["severity"] == 1).count(), 1, "{new}");
        assert_hover(&mut client, ("a.bel", "= ‸double [⊢ N]"), &["double : [⊢ nat] -> [⊢ nat]"]);
        assert_hover(&mut client, ("a.bel", "double [⊢ ‸N]"), &["N : [⊢ nat]"]);
        assert_hover(&mut client, ("a.bel", "(s ‸M"), &["M : [⊢ nat]"]);
    }
    // The checker never comes to these.
    client.set("a.bel", &format!("{NAT}{}", DOUBLE.replace("double [⊢ N] in", "wrong in let x = n in")));
    assert_hover(&mut client, ("a.bel", "in [⊢ ‸s"), &["s : nat -> nat"]);
    assert_hover(&mut client, ("a.bel", "x = ‸n"), &["n : [⊢ nat]"]);
}

#[test]
fn tokens_have_the_colours_of_their_meanings_even_after_an_error() {
    let code = "%{ 😀\n}% LF nat : type = | z : nat;\nrec f : [⊢ nat] -> [⊢ nat] = fn z => wrong (f z ?";
    let quoted: String = block(&format!("{code}\n")).lines().map(|line| format!("> {line}\r\n")).collect();
    let folder = Folder::new(&[("a.md", &format!("See [`f`] and type.\r\n\r\n{quoted}"))]);
    let mut client = Client::spawn(&folder.path(""));
    let legend = client.initialize(json!({}))["capabilities"]["semanticTokensProvider"]["legend"].clone();
    client.open("a.md");
    let tokens = client.ask("textDocument/semanticTokens/full", client.document("a.md"));
    let numbers: Vec<u64> = list(&tokens["data"]).iter().map(|it| it.as_u64().unwrap()).collect();
    let (mut line, mut start, mut coloured) = (0, 0, Vec::new());
    for &[down, right, length, kind, _] in numbers.as_chunks().0 {
        (line, start) = (line + down, if down == 0 { start + right } else { right });
        let range = json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": start + length } });
        let text = client.describe("a.md", &range).split_once(' ').unwrap().1.to_owned();
        coloured.push(format!("{text}:{}", legend["tokenTypes"][kind as usize].as_str().unwrap()));
    }
    coloured.retain(|token| !token.ends_with(":operator"));
    assert_eq!(
        coloured.join(" "),
        "f:function %{ 😀:comment }%:comment LF:keyword nat:type type:keyword z:enumMember nat:type rec:keyword \
         f:function nat:type nat:type fn:keyword z:variable f:function z:variable ?:macro"
    );
}
