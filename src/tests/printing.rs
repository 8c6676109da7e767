//! What pages and messages print.

use super::engine::{book, chapter};
use crate::facts::{Derivation, Detail, Facts, Hypothesis, Progress};
use crate::host::on_deep_stack;
use crate::workers::Workers;

const TERMS: &str = "
LF never : type = ;
LF ty : type = | o : ty | arr : ty → ty → ty;
LF tm : ty → type = | c : tm o | lam : (tm A → tm B) → tm (arr A B);
LF good : tm A → type = | any : good M;
schema ctx = some [A:ty] tm A;
";

/// Those of an accepted chapter of one block.
fn facts(attributes: &str, code: &str) -> Facts {
    let outcome =
        book(&[&chapter(&[&format!("{attributes}|{code}")])], &[]).check(Detail::Everything, &Workers::default());
    assert!(outcome.accepted(), "{}", outcome.into_report());
    outcome.book.facts
}

fn statement(code: &str, name: &str) -> String {
    let facts = facts("partial", &format!("{TERMS}{code}"));
    facts.declarations.into_iter().find(|it| it.name == name).unwrap().statement.plain
}

fn lines(hypotheses: &[Hypothesis], sign: &str) -> Vec<String> {
    hypotheses.iter().map(|it| format!("{} {sign} {}", it.name, it.text.plain)).collect()
}

#[test]
fn a_statement_keeps_the_implicit_binders_that_a_reader_cannot_restore() {
    for (written, printed) in [
        ("(X:[⊢ never]) [⊢ never]", "(X:[⊢ never]) [⊢ never]"),
        ("((X:[⊢ never]) [⊢ never]) → [⊢ ty]", "((X:[⊢ never]) [⊢ never]) → [⊢ ty]"),
        ("(M:[⊢ tm o]) [⊢ good M]", "(M:[⊢ tm o]) [⊢ good M]"),
        ("[⊢ good (M : tm A)] → [⊢ good (N : tm A)]", "(M:[⊢ tm A]) (N:[⊢ tm A]) [⊢ good M] → [⊢ good N]"),
        ("(M:[⊢ tm A]) [⊢ good M] → [⊢ tm A]", "(M:[⊢ tm A]) [⊢ good M] → [⊢ tm A]"),
        ("(M:[⊢ tm A]) [⊢ good M]", "[⊢ good M]"),
        ("(g:ctx) [g ⊢ good (lam \\x. M)] → [g ⊢ good N]", "(g:ctx) [g ⊢ good (lam (\\x. M))] → [g ⊢ good N]"),
    ] {
        assert_eq!(statement(&format!("rec f : {written} = ?;"), "f"), printed);
    }
}

#[test]
fn a_rule_keeps_them_too() {
    let code = "LF p : tm A → type = | base : p (M : tm o) | all : p M;\ninductive T : ctype = | K : (X:[⊢ never]) T;";
    let facts = facts("", &format!("{TERMS}{code}"));
    let parameters = |name: &str| {
        let declaration = facts.declarations.iter().find(|it| it.name == name).unwrap();
        lines(&declaration.rule.as_ref().unwrap().parameters, ":")
    };
    assert_eq!(parameters("base"), ["M : tm o"]);
    assert_eq!(parameters("all"), [""; 0]);
    assert_eq!(parameters("K"), ["X : [⊢ never]"]);
}

#[test]
fn a_name_that_two_declarations_have_says_which_it_means() {
    let module = "module M = struct LF never : type = | yes : never; let absurd : [⊢ never] = [⊢ yes]; end;";
    assert_eq!(statement(module, "absurd"), "[⊢ M.never]");
    let again = "LF unit : type = | one : unit; let early : [⊢ unit] = [⊢ one]; LF unit : type = ;";
    assert_eq!(statement(again, "early"), "[⊢ unit°]");
    assert_eq!(statement("module M = struct LF own : type = | k : own → own; end;", "k"), "own → own");
}

#[test]
fn a_variable_has_one_name_in_a_state_and_in_the_call_beside_it() {
    let code = "rec f : {g:ctx} {M:[g ⊢ tm A[]]} [⊢ ty] = / total 2 / mlam g, M ⇒ case [g ⊢ M] of
        | [g ⊢ #p] ⇒ [⊢ o] | [g ⊢ c] ⇒ [⊢ o] | [g ⊢ lam \\x. M] ⇒ f [g, x:tm _] [g, x ⊢ M];";
    let facts = facts("", &format!("{TERMS}{code}"));
    let mut learned = lines(&facts.states.last().unwrap().learned, "=");
    learned.sort();
    assert_eq!(learned, ["A = arr A1 B", "M° = lam (\\x. M)"]);
    let Progress::Smaller { argument, than } = &facts.recursive_calls[0].progress else {
        panic!("no argument shrinks")
    };
    assert_eq!([&argument.plain, &than.plain], ["[g, x:tm A1[] ⊢ M]", "[g ⊢ lam (\\x. M)]"]);
}

#[test]
fn an_invented_name_has_no_prime_before_its_number() {
    let code = "LF le : ty → ty → type = | up : le A A' → le A (arr o A');
        rec f : [⊢ le A A'] → [⊢ ty] = fn d ⇒ let [⊢ up D] = d in ?;";
    let facts = facts("partial", &format!("{TERMS}{code}"));
    assert_eq!(lines(&facts.states[0].learned, "="), ["A' = arr o A1"]);
}

#[test]
fn a_proof_tree_calls_a_binder_what_its_conclusion_does() {
    let code = "LF e : type = | abs : (e → e) → e;
        LF ok : e → type = | ok_abs : ({x:e} ok x → ok (M x)) → ok (abs M);
        let d : [⊢ ok (abs \\a. abs \\b. a)] = [⊢ ok_abs \\x. \\u. ok_abs \\y. \\v. u];";
    let facts = facts("eval", code);
    let step = |it: &Derivation| (lines(&it.assumptions, ":").join(", "), it.conclusion.plain.clone());
    let path = std::iter::successors(facts.evaluations[0].derivation.as_ref(), |it| it.premises.first());
    let expected =
        [("", "ok (abs (\\a. abs (\\b. a)))"), ("a : e, u : ok a", "ok (abs (\\b. a))"), ("b : e, v : ok b", "ok a")];
    assert_eq!(path.map(step).collect::<Vec<_>>(), expected.map(|(one, other)| (one.to_owned(), other.to_owned())));
}

#[test]
fn what_is_printed_is_spelt_as_the_code_is() {
    for ty in ["[ |- n] -> [ |- n]", "[|- n] -> [|- n]", "[⊢ n] → [⊢ n]", "[ ⊢ n] -> [ ⊢ n]"] {
        let facts = facts("", &format!("LF n : type = ; rec f : {ty} = / total / fn x => x;"));
        let statement = &facts.declarations[1].statement;
        assert_eq!(statement.plain, ty);
        let mentioned = statement.mentions.iter().map(|it| &ty[it.bytes.start as usize..it.bytes.end as usize]);
        assert_eq!(mentioned.collect::<Vec<_>>(), ["n", "n"]);
    }
}

#[test]
fn a_value_that_is_built_of_itself_goes_by_its_name() {
    let doublings: String = (0..40).map(|n| format!("let t{} = Fork t{n} t{n} in\n", n + 1)).collect();
    let code = |first: &str| {
        format!(
            "inductive Tree : ctype = | Leaf : Tree | Fork : Tree -> Tree -> Tree;
            rec f : Tree -> Tree -> Tree = / total 1 / fn t, t0 => case t of Leaf => t0 | Fork l r => {doublings} f {first} t40;"
        )
    };
    assert_eq!(facts("", &code("l")).recursive_calls.len(), 1);
    let looping = book(&[&chapter(&[&format!("|{}", code("t"))])], &[]).check(Detail::Verdicts, &Workers::default());
    assert!(looping.into_report().to_string().contains("the call is: f t t40"));
}

#[test]
fn facts_grow_in_proportion_to_the_text() {
    let printed = |count: usize| {
        let wide = format!("w {}", "z ".repeat(100));
        let steps: String = (0..count).map(|n| format!("let [ |- D{n}] = d in\n")).collect();
        let family = format!("LF n : type = | z : n; LF w : {}type = ;", "n -> ".repeat(100));
        let facts =
            facts("", &format!("{family} rec f : [ |- {wide}] -> [ |- n] = / total / fn d => {steps} [ |- z];"));
        facts.states.iter().flat_map(|state| &state.metas).map(|it| it.text.plain.len()).sum::<usize>()
    };
    // Each state lists all the variables before it, so all of them would take nine times as much.
    let (short, long) = on_deep_stack(|| (printed(150), printed(450))).unwrap().unwrap();
    assert!(short > 0 && long < 3 * short, "{short} and {long}");
}
