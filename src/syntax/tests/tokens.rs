use crate::syntax::lexer::tokens;
use crate::syntax::token::Kind;

/// Checks the tokens before the last: a kind, with its text where that varies.
#[track_caller]
fn lexes(text: &str, expected: &str) {
    let mut tokens = tokens(text);
    assert_eq!(tokens.pop().map(|last| (last.kind, last.start as usize)), Some((Kind::EndOfText, text.len())));
    let shown = tokens.iter().map(|token| match token.kind.spelling() {
        Some(_) => format!("{:?}", token.kind),
        None => format!("{:?}({})", token.kind, &text[token.start as usize..token.end as usize]),
    });
    assert_eq!(shown.collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn the_longest_match_wins() {
    lexes("a+b/c' M₁ ≈ x#1$ _a ⇒* --", "Name(a+b/c') Name(M₁) Name(≈) Name(x#1$) Name(_a) Name(⇒*) Name(--)");
    lexes("a->b", "Name(a-) CloseAngle Name(b)");
    lexes("a ->b a→b a<-b", "Name(a) Arrow Name(b) Name(a→b) Name(a) BackArrow Name(b)");
    lexes("x=> =>e", "Name(x=) CloseAngle FatArrow Name(e)");
    lexes("/total/ (f)/ types", "Name(/total/) OpenParen Name(f) CloseParen Slash Name(types)");
    lexes("12a", "Number(12) Name(a)");
}

#[test]
fn a_tie_goes_to_the_symbol_or_keyword() {
    lexes(
        "→ ← ⇒ … ^ * = / + _ LF lf",
        "Arrow BackArrow FatArrow Identity Caret Star Equals Slash Plus Blank Lf Name(lf)",
    );
    lexes("--x --x1 ? ?goal ?1", "Pragma(--x) Name(--x1) Hole(?) Hole(?goal) Name(?1)");
}

#[test]
fn sigils_and_turnstiles() {
    lexes("#p #_ $S $_ #1 $", "HashName(#p) HashName(#_) DollarName($S) DollarName($_) Hash Number(1) Invalid($)");
    lexes("#[ #( $[ $(", "HashBracket HashParen DollarBracket DollarParen");
    lexes(
        "g⊢z|-z⊢#p|-#|",
        "Name(g) Turnstile Name(z) Turnstile Name(z) RenamingTurnstile Name(p) RenamingTurnstile Bar",
    );
}

#[test]
fn a_dot_is_glued_only_to_a_name_or_number_that_touches_it() {
    lexes("M .a b.2", "Name(M) GluedDot Name(a) Name(b) GluedDot Number(2)");
    lexes(". a .%{ }%b ._ .rec ...", "Dot Name(a) Dot Name(b) Dot Blank Dot Rec Identity Dot");
}

#[test]
fn comments() {
    lexes("a % b\nc % d\re % f\r\ng%", "Name(a) Name(c) Name(e) Name(g)");
    lexes("a %{ b %{ c }% % d }% e", "Name(a) Name(e)");
    lexes("%{{ a %{{ b }}% c", "Documentation(%{{ a %{{ b }}%) Name(c)");
    lexes("a %{ %{ }% b", "Name(a) UnclosedComment(%{ %{ }% b)");
    lexes("%{{x}%", "UnclosedComment(%{{x}%)");
    lexes("} }%", "CloseBrace StrayCommentEnd");
}

#[test]
fn unicode_spaces_and_byte_order_marks_separate_tokens() {
    lexes(
        "\u{feff}a\u{a0}b\u{202f}c\u{3000}d\u{200b}e\u{feff}f\t\u{c}",
        "Name(a) Name(b) Name(c) Name(d) Name(e) Name(f)",
    );
}

#[test]
fn what_the_grammar_never_uses_is_one_invalid_token() {
    lexes("“a” #”", "Invalid(“) Name(a) Invalid(”) Hash Invalid(”)");
    lexes("\"a b\" \"c\n\0", "Invalid(\"a b\") Invalid(\") Name(c) Invalid(\0)");
}
