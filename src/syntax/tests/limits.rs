use bumpalo::Bump;

use super::{BASE, parsed, text_at};
use crate::diagnostic::Code;
use crate::syntax::{NESTING_LIMIT, lexer, parse};

/// The codes of the problems in `text`, and how many entries it has.
fn outcome(text: String) -> (Vec<Code>, usize) {
    let run = move || {
        let arena = Bump::new();
        let (file, problems) = parse(&arena, &text, 0);
        (problems.iter().map(|problem| problem.code).collect(), file.entries.len())
    };
    std::thread::Builder::new().stack_size(1 << 29).spawn(run).unwrap().join().unwrap()
}

#[test]
fn every_way_to_nest_works_near_the_limit_and_fails_once_past_it() {
    for (before, open, middle, close, after) in [
        ("c : p ", "(s ", "z", ")", "."),
        ("c : ", "a -> ", "a", "", "."),
        ("c : ", "", "a", " <- a", "."),
        ("c : ", "{x:a} ", "a", "", "."),
        ("c : p ", "\\x. ", "x", "", "."),
        ("c : ", "", "p", " z", "."),
        ("c : p (", "", "z", " : a", ")."),
        ("let v = [⊢ ", "", "b", ".1", "];"),
        ("let v = [⊢ ", "", "M", "[]", "];"),
        ("let v = [⊢ M[", "$S[", "..", "]", "]];"),
        ("let v = [⊢ ", "<", "x", ">", "];"),
        ("let v = [", "", "g", ", x:a", "];"),
        ("let v = ", "let x = y in ", "x", "", ";"),
        ("let v = ", "S (", "Z", ")", ";"),
        ("let v = ", "", "fn x", " x", " => x;"),
        ("let v = ", "", "s", " .tl", ";"),
        ("let v = let ", "(", "x", ")", " = y in x;"),
        ("let v : ", "(g:w) ", "A", "", " = x;"),
        ("let v : ", "(", "A", ")", " = x;"),
        ("proof p : A = ", "by x as y; ", "?", "", ";"),
        ("", "module M = struct ", "", "end ", ""),
    ] {
        let text = |depth| format!("{before}{}{middle}{}{after}\nb : type.", open.repeat(depth), close.repeat(depth));
        assert_eq!(outcome(text(NESTING_LIMIT - 5)), (vec![], 2), "{}", text(2));
        assert_eq!(outcome(text(NESTING_LIMIT + 5)), (vec![Code::Limit], 2), "{}", text(2));
    }
}

#[test]
fn chains_that_stack_on_each_other_add_up() {
    let chain = " <- a".repeat(NESTING_LIMIT * 2 / 3);
    assert_eq!(outcome(format!("c : (a{chain}){chain}.")), (vec![Code::Limit], 1));
    assert_eq!(outcome(format!("c : a{chain}. d : a{chain}.")), (vec![], 2));
}

#[test]
fn constructors_and_branches_are_not_nesting() {
    let (constants, branches) = ("| c : a ".repeat(NESTING_LIMIT * 2), "| x => x ".repeat(NESTING_LIMIT * 2));
    assert_eq!(outcome(format!("LF a : type = {constants}; let v = case x of {branches};")), (vec![], 2));
}

/// Cuts the text at each token, drops each token, and puts each of its tokens in the place of each other.
#[test]
fn any_one_slip_is_reported_within_the_text_and_spares_the_first_entry() {
    let intact = "first : type.\n";
    let text = "--infix & 4 left.\nk : {x:a} p (\\y.y) <- a.\nmodule M = struct %{{ d }}%\n\
        coinductive C : (g:w) ctype = | (h : C) :: $[g ⊢# g] * A;\nend\nLF a : type = | c : a and b : type = ;\n\
        rec f : C = / total 1 / fun .h => let [g ⊢ #p.1[.., <é; ?>]] = x in y;\n\
        proof p : A = split x as case #: { | ; ? };\ndatatype – \"";
    let tokens: Vec<_> = lexer::tokens(text).iter().map(|token| token.start as usize..token.end as usize).collect();
    let mut replacements: Vec<_> = tokens.iter().map(|token| &text[token.clone()]).chain(["%{", "}%"]).collect();
    replacements.sort_unstable();
    replacements.dedup();
    for token in &tokens {
        let (before, after) = (&text[..token.start], &text[token.end..]);
        let edits = replacements.iter().map(|replacement| format!("{intact}{before}{replacement}{after}"));
        for edited in edits.chain([format!("{intact}{before}")]) {
            let (tree, problems) = parsed(&edited);
            assert!(tree.starts_with("(twelf first:TYPE)"), "{edited}");
            assert!(problems.len() >= tree.matches("(broken").count(), "{edited}");
            for problem in problems {
                assert!(problem.span.start >= BASE + intact.len() as u32, "{edited}\n{problem:?}");
                assert!(!text_at(&edited, problem.span).is_empty(), "{edited}\n{problem:?}");
            }
        }
    }
}
