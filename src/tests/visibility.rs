//! What a page shows means what was checked.

use super::engine::{accepts, chapter, errors, rejects};

const VOID: &str = "|LF void : type = ;";
const NAT: &str = "|LF nat : type = | z : nat | s : nat -> nat;";
const PARTED: &str = "a hidden block holds part of a statement";

#[test]
fn a_statement_is_shown_whole_or_not_at_all() {
    accepts(&[VOID, "|rec f : [ |- void] -> [ |- void] =", "hidden|/ total / fn x => x;"]);
    accepts(&[VOID, "hidden|rec f : [ |- void] -> [ |- void] =", "|/ total / fn x => x;"]);
    accepts(&[VOID, "|rec f : [ |- void] ->", "hidden|% Nothing.", "fold|[ |- void] = / total / fn x => x;"]);
    rejects(&[VOID, "|rec f :", "hidden|[ |- void] ->", "|[ |- void] = / total / fn x => x;"], PARTED);
    rejects(&[VOID, "|rec f : [ |- void]", "hidden|-> [ |- void] = / total / fn x => x;"], PARTED);
    rejects(&[NAT, "|LF even : nat -> type = | two :", "hidden|even z ->", "|even (s (s z));"], PARTED);
    rejects(&[NAT, "|t : type. c : t", "hidden|<- nat", "|."], PARTED);
    rejects(&[NAT, VOID, "|schema ctx = nat", "hidden|+ void;"], PARTED);
    rejects(&[NAT, "|typedef T : ctype = [ |- nat]", "hidden|-> [ |- nat];"], PARTED);
    rejects(&["hidden|stratified", "|T : ctype = | C : T;"], PARTED);
    rejects(&[NAT, "|module M = struct let x : [ |- nat]", "hidden|-> [ |- nat] = fn y => y; end;"], PARTED);
}

#[test]
fn a_block_in_a_footnote_that_is_dropped_is_hidden() {
    let note = "\n[^a]: A note.\n\n    ```beluga\n    -> [ |- void] = / total / fn x => x;\n    ```\n";
    let book = |prose: &str| errors(&(chapter(&[VOID, "|rec f : [ |- void]"]) + prose + note));
    assert_eq!(book("See[^a].\n"), [""; 0]);
    assert!(book("")[0].contains(PARTED) && book("See[^a].\n\n[^a]: The first.\n")[0].contains(PARTED));
}

#[test]
fn whole_cases_and_constructors_may_be_hidden() {
    let proof = "|rec f : [ |- nat] -> [ |- nat] = / total / fn n => case n of | [ |- z] => n";
    accepts(&["|LF nat : type = | z : nat", "hidden|| s : nat -> nat;", proof, "hidden|| [ |- s N] => n;"]);
}

#[test]
fn a_comment_ends_in_its_block() {
    accepts(&["|%{ a %{ b }% }%", NAT]);
    for (open, close) in [("hidden|%{", "hidden|}%"), ("|%{{ a", "|b }}%"), ("|%{ %{ }%", "|}%")] {
        rejects(&[open, "|rec loop : [ |- nothing] = loop;", close], "runs on into another block");
    }
    rejects(&["|%{", NAT], "syntax");
}

#[test]
fn a_partial_mark_is_in_sight() {
    let statement = "rec f : [ |- void] = / total /";
    accepts(&[VOID, &format!("partial|{statement}"), "hidden partial|?;"]);
    rejects(&[VOID, &format!("|{statement}"), "hidden partial|?;"], "cannot see");
    rejects(&[VOID, &format!("hidden partial|{statement} ?;")], "cannot see");
}

#[test]
fn a_negation_is_shown_with_its_entry() {
    let wrong = "rec f : [ |- void] = / total / f;";
    accepts(&[VOID, &format!("hidden|--not {wrong}")]);
    rejects(&[VOID, "hidden|--not", &format!("|{wrong}")], "`--not`");
    rejects(&[VOID, "|--not", &format!("hidden|{wrong}"), NAT], "`--not`");
}

#[test]
fn hidden_code_gives_no_name_in_a_statement_another_meaning() {
    let (other, absurd) = ("LF void : type = | it : void;", "rec absurd : [ |- void] = / total / [ |- it];");
    let (hidden, shown) = (format!("hidden|{other}"), format!("|{absurd}"));
    accepts(&[&hidden, &shown]);
    accepts(&[VOID, &format!("|{other}"), &shown]);
    accepts(&[NAT, &format!("hidden{NAT}"), "|let one : [ |- nat] = [ |- s z];"]);
    assert_eq!(errors(&(chapter(&[VOID, &hidden]) + "\n{{#beluga show void}}\n\n" + &chapter(&[&shown]))), [""; 0]);

    let misread = "makes `void` mean another declaration";
    rejects(&[VOID, &hidden, &shown], misread);
    rejects(&[VOID, &hidden, &format!("scratch|{absurd}")], misread);
    rejects(&[VOID, &format!("|module M = struct {other} end;"), "hidden|--open M.", &shown], misread);
    rejects(&[&format!("|{other}"), "hidden|module M = struct", VOID, "hidden|end;", &shown], misread);
    let qualified = "|rec absurd : [ |- M.void] = / total / [ |- M.it];";
    rejects(&["|module M = struct", VOID, &hidden, "|end;", qualified], misread);
    let wrapper = "LF box : type = | put : void -> box;";
    let boxed = "|rec absurd : [ |- box] = / total / [ |- put it];";
    rejects(&[VOID, &format!("|{wrapper}"), &hidden, &format!("hidden|{wrapper}"), boxed], "makes `box` mean");
}

#[test]
fn a_hidden_pragma_overrides_none_in_sight() {
    let operator = "|LF o : type = | imp : o -> o -> o;";
    accepts(&[operator, "hidden|--infix imp 5 left."]);
    rejects(&[operator, "|--infix imp 5 right.", "hidden|--infix imp 5 left."], "how the operator `imp` is read");
}

#[test]
fn a_family_that_a_forgotten_theorem_splits_does_not_grow() {
    let families = "|void : type. inner : type. outer : type. wrap : inner -> outer. other : type.";
    let empty = "rec empty : [ |- outer] -> [ |- void] = / total / fn x => impossible x;";
    accepts(&[families, &format!("scratch|{empty}"), "|c : other."]);
    accepts(&[families, "scratch|rec same : [ |- inner] -> [ |- inner] = / total / fn x => x;", "|c : inner."]);
    rejects(&[families, &format!("scratch|{empty}"), "|c : outer."], "`outer` takes no more constants");
    rejects(&[families, &format!("scratch|{empty}"), "|c : inner."], "`inner` takes no more constants");
}
