//! Notation: what is refused, and how statements read.

use crate::project::{Project, block};

/// Seven lines, with its fences.
const CALCULUS: &str = "```beluga
LF tp : type = | o : tp | arr : tp -> tp -> tp;
LF tm : type = | app : tm -> tm -> tm | lam : (tm -> tm) -> tm | fst : tm -> tm;
LF oft : tm -> tp -> type = ; LF step : tm -> tm -> type = ; LF never : type = ;
schema ctx = some [a:tp] block (x:tm, u:oft x a);
inductive Both : (g:ctx) [g |- tm] -> [g |- tm] -> ctype = ;
```
";

const NOTATION: &str = r"arr A B = A → B @ 3 right
app M N = M\,N @ 9 left
fst M = \mathrm{fst}\,M @ 9
lam \x. M = λx.\,M @ 1 right
[Γ |- oft M A] = \Gamma \vdash M : A
[_ |- step M N] = M ↦ N
ctx: (x:tm, _:oft x A) = x{:}A
Both [_ |- M] [_ |- M] = 2M
Both [G |- M] [G |- N] = G \vdash M + N
";

/// The text of the elements of one class, which are `div`s, with `_` before each subscript.
fn texts(page: &str, class: &str) -> Vec<String> {
    let text_of = |rest: &str| {
        let markup = rest[..rest.find("</div>").unwrap()].replace("</mi><mn>", "_");
        let text: String = markup.split('<').map(|part| part.rsplit('>').next().unwrap()).collect();
        text.replace("&nbsp;", " ").replace('\u{a0}', " ")
    };
    page.split(&format!("<div class=\"{class}\">")).skip(1).map(text_of).collect()
}

fn page(chapter: &str) -> String {
    let project = Project::book("strict = false", &[&[CALCULUS, &block(",notation", NOTATION), chapter].concat()]);
    project.run(&["build"]).exits(0);
    project.read("book/1.html")
}

/// Each type must read as the sentence beside it.
#[track_caller]
fn assert_sentences(cases: &[(&str, &str)]) {
    let state = |(number, (ty, _)): (usize, &(&str, &str))| {
        block("", &format!("rec t{number} : {ty} = ?;\n")) + &format!("\n{{{{#beluga theorem t{number}}}}}\n\n")
    };
    let page = page(&cases.iter().enumerate().map(state).collect::<String>());
    let wanted: Vec<_> = (1..).zip(cases).map(|(number, (_, text))| format!("Theorem {number}. {text}")).collect();
    assert_eq!(texts(&page, "bel-claim"), wanted);
}

#[test]
fn brackets_stand_only_where_precedence_needs_them() {
    assert_sentences(&[
        ("[|- step (app (app M N) O) (app M (app N O))]", "MNO↦M(NO)."),
        (r"[|- step (app (lam \x. lam \y. app x y) M) (app M (lam \x. x))]", "(λx.λy.xy)M↦M(λx.x)."),
        ("[|- step (app (fst M) N) (fst (app M N))]", "(fstM)N↦fst(MN)."),
        ("[|- oft M1 (arr (arr A B) (arr o C'))]", "⋅⊢M_1:(A→B)→o→C′."),
    ]);
}

#[test]
fn binders_and_substitutions_read_as_on_paper() {
    assert_sentences(&[
        (r"(g:ctx) [g |- step (app (lam \x. M) N) M[.., N]]", "(λx.M)N↦M[N/x]."),
        ("(g:ctx) [g |- oft M A[]] -> [g, b:block (y:tm, u:oft y B[]) |- oft M[..] A[]]", "If Γ⊢M:A, then Γ,y:B⊢M:A."),
        ("(g:ctx) (h:ctx) [g |- oft M A[]] -> [h |- oft M[$S] A[]]", "If Γ⊢M:A, then Δ⊢M[S]:A."),
        ("[x:tm, y:tm |- step M M[y, x]]", "M↦M[y/x,x/y]."),
        ("(g:ctx) Both [g |- M] [g |- M] -> Both [g |- M] [g |- N]", "If 2M, then Γ⊢M+N."),
    ]);
}

#[test]
fn no_premise_is_dropped() {
    assert_sentences(&[
        ("{X:[|- never]} [|- step M M]", "For every X:never, M↦M."),
        ("{D:[|- step M N]} [|- step N M]", "If M↦N, then N↦M."),
        ("[u:never |- step M[] M[]]", "u:never⊢M↦M."),
        ("[|- {x:tm} oft x A[] -> step x x]", "x:A⊢x↦x."),
        // This is not the schema's element, so it must not look like it.
        ("[x:tm, y:tm, u:oft x o |- oft y o]", "x:tm,y:tm,u:(x:o)⊢y:o."),
        (
            "({M:[|- tm]} [|- step M M] -> [|- never]) -> [|- never]",
            "If (for every M:tm, if M↦M, then never), then never.",
        ),
    ]);
}

#[test]
fn different_variables_keep_different_letters() {
    assert_sentences(&[("(γ:ctx) [γ |- oft Γ o]", "γ⊢Γ:o.")]);
    // One has a subscript, and the other is spelt out.
    let page = page(&(block("", "rec t : [|- step M1 M_1] = ?;\n") + "{{#beluga theorem t}}\n"));
    assert!(page.contains("<mn>1</mn>") && page.contains(">M_1</mi>"));
}

#[test]
fn a_theorem_has_one_number_and_shows_its_standing() {
    let proofs = block("", "rec a : [|- tp] = / total / [|- o];\nrec b : [|- never] = ?;\n");
    let stated = "{{#beluga theorem a lemma \"<i>\"}}\n\n{{#beluga theorem b}}\n\n";
    let first = "{{#beluga theorem b}}\n\nSee [][`a`] and [][`tp`].\n";
    let project = Project::book("strict = false", &[first, &[CALCULUS, stated, &proofs].concat()]);
    project.run(&["build"]).exits(0);
    let (first, second) = (project.read("book/1.html"), project.read("book/2.html"));
    assert_eq!(texts(&second, "bel-claim"), ["Lemma 1 (&lt;i&gt;). tp.", "Theorem 2. never."]);
    assert_eq!(texts(&first, "bel-claim"), ["Theorem 2. never."]);
    assert_eq!(texts(&first, "bel-status bel-unverified"), ["Not proved: b is unverified because it has a hole."]);
    assert!(first.contains("href=\"2.html#theorem:a\"") && first.contains(">tp</a>."));
    assert!(second.contains("id=\"theorem:a\"") && !first.contains("id=\"theorem:"));
}

#[test]
fn rules_are_code_until_the_book_has_notation() {
    let rules = block(",rules", "LF ok : tm -> type = | fine : ({x:tm} oft x A -> ok (M x)) -> ok (lam M);\n");
    assert_eq!(texts(&page(&rules), "bel-judgment"), ["x:A⊢ok(M)", "oft x A", "ok (M x)"]);
    assert_eq!(texts(&page("{{#beluga rules ctx}}\n"), "bel-conclusion"), ["Γ⊢x:A"]);
    let project = Project::book("", &[&[CALCULUS, &rules].concat()]);
    project.run(&["build"]).exits(0);
    assert!(!project.read("book/1.html").contains("<math"));
}

#[test]
fn a_grammar_has_variables_where_the_signature_binds_them() {
    let page =
        page(&(block(",scratch", "LF aside : type = | a : (tp -> tp) -> aside;\n") + "{{#beluga syntax tp tm}}\n"));
    assert_eq!(texts(&page, "bel-letters"), ["A,B::=", "M,N::="]);
    assert_eq!(texts(&page, "bel-productions"), [["o", "A→B"].concat(), ["x", "MN", "λx.M", "fstM"].concat()]);
}

#[test]
fn a_list_of_types_takes_its_variables_from_the_context_beside_it() {
    let code = "LF list : type = | nil : list | snoc : list -> tp -> list; schema bare = tm;
        inductive Has : {L:[|- list]} (g:bare) [g |- tm] -> ctype = ;
        rec t : Has [|- snoc (snoc L A) B] [g, x:tm, y:tm |- x] -> Has [|- snoc L A] [g |- M] = ?;\n";
    let notation = "[_, x:tm |- snoc L T] = L, x{:}T @ 1 left\nHas [|- L] [_ |- M] = L ⊢ M\n";
    let page = page(&(block("", code) + &block(",notation", notation) + "{{#beluga theorem t}}\n"));
    assert_eq!(texts(&page, "bel-claim"), ["Theorem 1. If L,x:A,y:B⊢x, then snoc(L,A)⊢M."]);
}

#[test]
fn a_notation_that_repeats_its_variable_cannot_blow_up_a_page() {
    let term = format!("{}M{}", "fst (".repeat(60), ")".repeat(60));
    let notation = block(",notation", "fst M = (M, M)\n");
    let theorem = block(",partial", &format!("rec t : [|- step ({term}) M] = ?;\n")) + "{{#beluga theorem t}}\n";
    let project = Project::book("", &[&[CALCULUS, &notation, &theorem].concat()]);
    project.run(&["build"]).exits(0);
    assert!(texts(&project.read("book/1.html"), "bel-claim")[0].contains("fst (fst"));
}

#[test]
fn a_wrong_line_is_one_error_for_check_and_build() {
    for (line, code, message) in [
        ("ap M N = M N", "scope", "did you mean `app`?"),
        ("oft M unit = M", "scope", "`unit` is not in scope"),
        ("app M = M", "book", "takes 2 arguments"),
        ("Both [G |- M] = G M", "book", "takes 2 arguments"),
        ("Both [G] [G |- M] = G M", "book", "must be a term in its box"),
        ("app o N = N", "typing", "a term of `tp` cannot stand here"),
        (r"app (\x. M) N = x M N", "book", "binds no variable"),
        (r"lam \x. M x = x M", "book", "cannot be applied"),
        ("app M N = M", "book", "does not show `N`"),
        (r"app M N = M \text{N}", "book", "does not show `N`"),
        (r"app M N = M \phantom{N}", "book", "hides `N`"),
        (r"app M N = M \nosuch N", "book", "unknown command `\\nosuch`"),
        ("app M N = M { N", "book", "cannot be converted"),
        ("app M N = M N @ left", "book", "no precedence"),
        ("app M N =", "book", "expected LaTeX"),
        ("app M N", "syntax", "expected `=`"),
        ("ctx: (x:tm, _:oft M A) = x M A", "book", "no element of `ctx`"),
        ("ctx: (x:tm, _:_) = x", "book", "no element of `ctx`"),
        ("ctx = C", "book", "not an LF constant or a family"),
        ("fst M = M\nfst N = N", "book", "already has a notation"),
    ] {
        let project = Project::book("", &[&[CALCULUS, &block(",notation", &format!("{line}\n"))].concat()]);
        project.expect(".", &[&format!("{code} src/1.md:{}", 8 + line.lines().count())]).says(message);
        project.run(&["build"]).exits(1).says(message);
    }
}

#[test]
fn a_wrong_directive_is_an_error() {
    for (directive, message) in [
        ("theorem tp", "states nothing"),
        ("theorem nosuch", "no declaration is named"),
        ("theorem app \"open", "wrong arguments"),
        ("syntax tp ctx", "no grammar"),
        ("rules tp app", "put `tm` before it"),
        ("rules ctx", "only in a book with notation"),
    ] {
        let project = Project::book("", &[&format!("{CALCULUS}{{{{#beluga {directive}}}}}\n")]);
        project.expect(".", &["book src/1.md:8"]).says(message);
    }
}

#[test]
fn an_error_in_a_declaration_is_not_repeated_by_its_notation() {
    let chapter = block("", "LF a : type = | b : a ->;\n") + &block(",notation", "b X = X\n");
    Project::book("", &[&chapter]).expect(".", &["syntax src/1.md:2"]);
}
