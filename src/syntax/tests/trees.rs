use bumpalo::Bump;

use super::{BASE, parsed, text_at};
use crate::syntax::parse;
use crate::syntax::tree::{Body, EntryKind, ExprKind};

#[track_caller]
fn entries(text: &str, expected: &str) {
    let (tree, problems) = parsed(text);
    assert!(problems.is_empty(), "{problems:#?}");
    assert_eq!(tree, expected);
}

#[track_caller]
fn lf(text: &str, expected: &str) {
    entries(&format!("c : {text} . "), &format!("(twelf c:{expected})"));
}

#[track_caller]
fn boxed(text: &str, expected: &str) {
    expr(&format!("[⊢ {text}]"), &format!("(box (ctx - []) {expected})"));
}

#[track_caller]
fn ty(text: &str, expected: &str) {
    entries(&format!("let v : {text} = e;"), &format!("(let v {expected} e)"));
}

#[track_caller]
fn expr(text: &str, expected: &str) {
    entries(&format!("let v = {text};"), &format!("(let v - {expected})"));
}

#[track_caller]
fn script(text: &str, expected: &str) {
    entries(&format!("proof p : T = {text};"), &format!("(functions [(p T - {expected})])"));
}

#[test]
fn lf_arrows_and_binders() {
    lf("a -> b c → type", "(-> a (-> [b c] TYPE))");
    lf("c <- b ← a", "(-> a (-> b c))");
    lf("a -> {x:b} -> d <- c", "(-> a (pi x:b (-> c d)))");
    lf("p (m : a) \\x.\\_. x & y -> q", "[p (paren (: m a)) (λ x (λ _ (-> [x & y] q)))]");
    lf("M .a _", "[M.a _]");
}

#[test]
fn a_glued_dot_serves_as_a_plain_one() {
    entries("a : type.b : (a).c : a.", "(twelf a:TYPE) (twelf b:(paren a)) (twelf c:a)");
    boxed("\\x.x.y", "(λ x x.y)");
}

#[test]
fn contextual_terms() {
    boxed("#p.x b.1.y", "[#p.x (project (project b 1) y)]");
    boxed("#p.2[..] (#p[]).1", "[(under (project #p 2) (.. [])) (project (paren (under #p (^ []))) 1)]");
    boxed("M[…, <x; f y>] N[^] ?h", "[(under M (.. [(tuple [x [f y]])])) (under N (^ [])) (hole ?h)]");
    boxed("M[$S[$R], x] N[a, b]", "[(under M ($S ($R - []) [x])) (under N (^ [a b]))]");
    boxed("block (a)", "(block [_:a])");
}

#[test]
fn contexts() {
    expr("f [] [^] [x, y] [_, x:a]", "[f (ctx - []) (ctx - []) (ctx x [y:-]) (ctx _ [x:a])]");
    expr("[b:block x:a, u:p x]", "(ctx - [b:(block [x:a u:[p x]])])");
    expr("[b:block (x:a), u:a]", "(ctx - [b:(block [x:a]) u:a])");
    expr("f $[h ⊢ ] $[h ⊢# $_]", "[f ($box (ctx h []) (^ [])) ($box (ctx h []) ($_ - []))]");
}

#[test]
fn a_box_in_a_type_has_every_reading_that_parses() {
    ty("[g ⊢ a]", "(either (type (ctx g []) a) (box (ctx g []) a))");
    ty("R [g]", "[R (either - (ctx g []))]");
    ty("#(g ⊢ a)", "(either (parameter (ctx g []) a) -)");
    ty("$[h ⊢ g]", "(either (subst (ctx h []) (ctx g [])) ($box (ctx h []) (^ [g])))");
    ty(
        "$[h ⊢# g, x:a, y:b x]",
        "(either (renaming (ctx h []) (ctx g [x:a y:[b x]])) ($box (ctx h []) (^ [g (: x a) (: y [b x])])))",
    );
    ty("$[h ⊢ $S, m]", "(either - ($box (ctx h []) ($S - [m])))");
}

#[test]
fn a_parenthesis_in_a_type_opens_a_binder_a_box_or_a_group() {
    ty("(g:ctx) (M:(g ⊢ a)) -> T", "(implicit g:ctx (implicit M:(type (ctx g []) a) T))");
    ty("(x:a (b c) ⊢ a) -> T", "(-> (either (type (ctx - [x:[a (paren [b c])]]) a) -) T)");
    ty("A * (B * C) * D -> {g:M.w} E", "(-> (* [A (paren (* [B C])) D]) (pi g:M.w E))");
    ty("C <- B <- A", "(-> A (-> B C))");
}

#[test]
fn keyword_forms_extend_to_the_right() {
    expr("mlam g, #p $_ => fn x _ => impossible f x", "(mlam [g #p $_] (fn [x _] (impossible [f x])))");
    expr("case x of A => case y of B => b | C => c", "(case x [(=> [] A (case y [(=> [] B b) (=> [] C c)]))])");
    expr("case x of --not | S (y : N) => z", "(not x [(=> [] [S (paren (: y N))] z)])");
    expr("let {g:w} (a, _) : T = (b, ?) in a", "(let (tuple [b (hole ?)]) (=> [g:w] (: (tuple [a _]) T) a))");
}

#[test]
fn observations_and_copatterns() {
    expr("f x .hd (g y) .tl .M.hd", "[f x.hd (observe (paren [g y]) tl.M.hd)]");
    expr("fun x .hd => a | (S n), .tl.hd y => b", "(fun [(=> [x.hd] a) (=> [(paren [S n]) (observe tl.hd) y] b)])");
}

#[test]
fn declarations() {
    entries(
        "LF a : type = c : a | d : b and b : type = and LF e : type = |;",
        "(LF [(a TYPE [c:a d:b]) (b TYPE []) (e TYPE [])])",
    );
    entries(
        "schema w = a + block b + some [] (x:a) + some [t:a, s:b] block x:a, u:p x;",
        "(schema w [(some [] a) (some [] b) (some [] (block [x:a])) (some [t:a s:b] (block [x:a u:[p x]]))])",
    );
    entries(
        "stratified A : ctype = K : A and coinductive B : ctype = | h : B :: A -> A | (t : B) :: B;",
        "(data [(Stratified A CTYPE [K:A]) (Coinductive B CTYPE [h:(-> B (-> A A)) t:(-> B B)])])",
    );
    entries("typedef T : {g:w} ctype = A;", "(typedef T (pi g:w CTYPE) A)");
    entries(
        "module M = struct %{{ x }}% module N = struct end end; a : type.",
        "(module M [\" x \" (module N [])]) (twelf a:TYPE)",
    );
}

#[test]
fn totality_declarations() {
    for (written, expected) in [
        ("trust", "(trust)"),
        ("total", "(total [])"),
        ("total 2", "(total [2])"),
        ("total {2 1}", "(total [2 1])"),
        ("total (f)", "(total [] f [])"),
        ("total x (f _ x)", "(total [x] f [_ x])"),
        ("total {x y} (f x y)", "(total [x y] f [x y])"),
    ] {
        let text = format!("rec f : T = / {written} / e and proof p : T = ?;");
        entries(&text, &format!("(functions [(f T {expected} e) (p T - (hole ?))])"));
    }
}

#[test]
fn pragmas() {
    entries(
        "--infix M.& 4 left. --infix ≈. --prefix s 9. --postfix !.",
        "(Infix M.& 4 Left) (Infix ≈ - -) (Prefix s 9 -) (Postfix ! - -)",
    );
    entries("--assoc none. --name a A x. --name b B. --not", "(assoc None) (name a A x) (name b B -) (not)");
    entries("--open M.N. --abbrev M.N Q.", "(open M.N) (abbrev M.N Q)");
    entries("--query 1 * D : p X. --query * 2 (q).", "(query 1 - D [p X]) (query - 2 - (paren q))");
    let arena = Bump::new();
    let pragmas = parse(&arena, "% first\n--nostrengthen --coverage", 0).0.pragmas;
    assert_eq!((pragmas.coverage, pragmas.warn_coverage, pragmas.no_strengthen), (true, false, true));
}

#[test]
fn scripts() {
    script(
        "by a as x; by b as Y unboxed; unbox c as Z; strengthen d as W; solve f x",
        "(Boxed a x (Unboxed b Y (Unboxed c Z (Strengthened d W (solve [f x])))))",
    );
    script("intros { g:w, h:w | x:A ; impossible x }", "(intros (frame [g:w h:w] [x:A] (impossible x)))");
    script("suffices by f toshow A { ?a } {g:w} B { ?b }", "(suffices f [A:(hole ?a) (pi g:w B):(hole ?b)])");
    for (label, expected) in [
        ("M.empty", "M.empty"),
        ("head", "head"),
        ("empty context", "EmptyContext"),
        ("extended by 2", "ExtendedBy(2)"),
        ("head variable", "HeadVariable"),
        ("#", "Parameter { element: 1, field: None }"),
        ("#.2", "Parameter { element: 1, field: Some(2) }"),
        ("#3.2", "Parameter { element: 3, field: Some(2) }"),
    ] {
        script(
            &format!("split x as case {label}: {{ | ; ? }}"),
            &format!("(split x [({expected} (frame [] [] (hole ?)))])"),
        );
    }
}

#[test]
fn names_are_composed_and_their_primes_straight() {
    lf("M’ ‘e\u{301}’", "[M' '\u{e9}']");
    lf("cafe\u{301} caf\u{e9}", "[caf\u{e9} caf\u{e9}]");
}

#[test]
fn spans_hold_their_tokens_and_no_comment_around_them() {
    let text = " rec f : A = / trust / e %{ }% and rec e\u{301} : B = let x = (y) in x % last\n ; ";
    let arena = Bump::new();
    let entry = parse(&arena, text, BASE).0.entries[0];
    let EntryKind::Functions([first, second]) = entry.kind else { panic!("{entry:?}") };
    let Body::Expr(body) = second.body else { panic!("{second:?}") };
    let ExprKind::Let { value, branch } = body.kind else { panic!("{body:?}") };
    let spans =
        [entry.span, first.span, first.totality.unwrap().1, second.name.span, body.span, value.span, branch.arrow];
    assert_eq!(
        spans.map(|span| text_at(text, span)),
        [text.trim(), "rec f : A = / trust / e", "/ trust /", "e\u{301}", "let x = (y) in x", "(y)", "in"]
    );
}
