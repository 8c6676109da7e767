//! What an error tells its author.

use crate::project::{NAT, Project, Run};

#[track_caller]
fn after_numbers(code: &str, expected: &[&str]) -> Run {
    Project::new(&[("a.bel", &format!("{NAT}{code}\n"))]).expect("a.bel", expected)
}

#[test]
fn independent_errors_come_in_one_run_without_cascades() {
    let code = "LF p : nat -> type = | a : p z | b : p (;\n\
                let x : [ |- p z] = [ |- a];\n\
                let y : [ |- nat] = [ |- s];\n\
                let w = y;\n\
                let v = nothing;";
    after_numbers(code, &["syntax a.bel:2", "typing a.bel:4", "scope a.bel:6"]);
}

#[test]
fn a_type_error_shows_the_line_and_both_types_in_the_authors_names() {
    let function = "rec f : {Mine : [ |- nat]} [ |- eq Mine z] = mlam Mine => [ |- refl];";
    after_numbers(&format!("LF eq : nat -> nat -> type = | refl : eq N N;\n{function}"), &["typing a.bel:3"])
        .says("--> a.bel:3:64")
        .says(&format!("3 | {function}"))
        .says("^^^^")
        .says("eq Mine z");
}

#[test]
fn common_slips_get_their_help() {
    after_numbers("let one = [ |- z];\nlet two = oen;", &["scope a.bel:3"]).says("did you mean `one`?");
    after_numbers("LF p : type = | a : nat→p;", &["scope a.bel:2"]).says("nat → p");
    after_numbers("LF ≈ : nat -> nat -> type = ;\n--infix ≈ 5.\nLF p : type = | a : M≈N -> p;", &["scope a.bel:4"])
        .says("M ≈ N");
    after_numbers("let one = [ |- z]\nlet two = one;", &["syntax a.bel:2"]).says("missing `;`");
}

#[test]
fn a_missing_substitution_is_suggested() {
    let schema = "schema ctx = nat;";
    let closed = "rec f : {g : ctx} {N : [ |- nat]} [g |- nat] = mlam g, N => [g |- N];";
    after_numbers(&format!("{schema}\n{closed}"), &["typing a.bel:3"]).says("[]`");
    let open = "rec f : {g : ctx} {N : [g |- nat]} [g, x : nat |- nat] = mlam g, N => [g, x : nat |- N];";
    after_numbers(&format!("{schema}\n{open}"), &["typing a.bel:3"]).says("[..]`");
}

#[test]
fn a_misspelt_constant_in_lf_is_a_warning() {
    let declare = |name: &str| format!("LF tm : type = | zero : tm;\nLF value : tm -> type = | v : value {name};");
    after_numbers(&declare("zreo"), &["warning scope a.bel:3"]).says("`zero`");
    after_numbers(&declare("M"), &[]);
}

#[test]
fn two_declarations_of_one_name_are_told_apart() {
    let code = "module M = struct LF nat : type = | zero : nat; end\nlet x : [ |- nat] = [ |- M.zero];";
    after_numbers(code, &["typing a.bel:3"]).says("the `nat` that is expected").says("the `nat` that is found");
}

#[test]
fn a_member_of_a_module_is_printed_as_it_must_be_written() {
    let modules = "module M = struct module N = struct LF tm : type = | one : tm; end end";
    let wrong = "let x : [ |- nat] = [ |- M.N.one];";
    after_numbers(&format!("{modules} {wrong}"), &["typing a.bel:2"]).says("found: M.N.tm");
    after_numbers(&format!("{modules} --open M. {wrong}"), &["typing a.bel:2"]).says("found: N.tm");
    after_numbers(&format!("{modules} --open M.N. {wrong}"), &["typing a.bel:2"]).says("found: tm");
}

#[test]
fn weakening_is_not_suggested_between_two_context_variables() {
    let code = "schema c = nat;\nrec f : {g:c} {h:c} {N:[g |- nat]} [h |- nat] = mlam g, h, N => [h |- N];";
    after_numbers(code, &["typing a.bel:3"]).says("only a substitution leads from one context variable");
}

#[test]
fn an_implicit_context_of_the_wrong_schema_is_shown() {
    let code = "LF tm : type = ; schema c = nat;\nrec f : (g:c) [g |- nat] -> [ |- nat] = fn n => f [x:tm |- z];";
    after_numbers(code, &["typing a.bel:3"]).says("entries of the schema: nat").says("the context: [x:tm]");
}

#[test]
fn unknowns_are_told_apart_and_missing_arguments_are_named() {
    let family = "LF le : nat -> nat -> type = | up : le M N -> le M (s N);";
    let code = format!("{family}\nrec f : [ |- le M N] -> [ |- nat] = fn d => case d of | [ |- up] => [ |- z];");
    after_numbers(&code, &["typing a.bel:3"]).says("expected: le N1 N2").says("argument 1 of `up` is missing");
}

#[test]
fn a_refutation_that_fails_lists_the_forms_that_remain() {
    let family = "LF le : nat -> nat -> type = | least : le z N | up : le M N -> le (s M) (s N) | same : le N N;";
    let code = format!("{family}\nrec f : [ |- le (s M) N] -> [ |- nat] = / total / fn d => impossible d;");
    let run = after_numbers(&code, &["coverage a.bel:3"]);
    run.says("it may be:\n          | [ |- up D]\n          | [ |- same]\n");
}

#[test]
fn a_looping_call_in_an_inner_match_is_not_blamed_on_parentheses() {
    let code = "rec f : [ |- nat] -> [ |- nat] -> [ |- nat] = / total 1 / fn m, n => case m of | [ |- z] => n\n\
                | [ |- s M] => case n of | [ |- z] => f [ |- s (s M)] [ |- s z] | [ |- s N] => n;";
    after_numbers(code, &["termination a.bel:3"]).says("is not known to terminate");
}

#[test]
fn a_member_of_a_module_is_found_by_its_bare_name() {
    after_numbers("module M = struct let one = [ |- s z]; end;\nlet copy = one;", &["scope a.bel:3"])
        .says("write `M.one`");
}

#[test]
fn a_substitution_without_its_identity_is_named() {
    let code = "schema c = nat;\nrec f : {g:c} {N:[g, x:nat |- nat]} [g |- nat] = mlam g, N => [g |- N[z]];";
    after_numbers(code, &["typing a.bel:3"]).says("gives nothing for `[g]`").says("`N[.., z]`");
}
