use super::{BASE, parsed, text_at};
use crate::diagnostic::Code;

/// Checks each problem as `line «spanned text» message / help / notes`, and then the entries.
#[track_caller]
fn fails(text: &str, expected: &[&str]) {
    let (tree, problems) = parsed(text);
    let shown = problems.into_iter().map(|problem| {
        assert_eq!((problem.code, problem.label.is_some()), (Code::Syntax, true));
        let line = text[..(problem.span.start - BASE) as usize].matches('\n').count() + 1;
        let words: Vec<_> = [problem.message].into_iter().chain(problem.help).chain(problem.notes).collect();
        format!("{line} «{}» {}", text_at(text, problem.span), words.join(" / "))
    });
    assert_eq!(shown.chain([tree]).collect::<Vec<_>>(), expected);
}

#[test]
fn spacing_that_joins_tokens() {
    fails("c : a->b.", &["1 «a->» `->` needs a space before it / write `a ->`", "(broken [c])"]);
    fails("let v = fn x=> x;", &["1 «x=>» `=>` needs a space before it / write `x =>`", "(broken [v])"]);
    fails(
        "let v = fn x⇒ x;",
        &["1 «;» expected `=>`, found `;` / `x⇒` is read as one name; put spaces around `⇒`", "(broken [v])"],
    );
    fails(
        "LF a : type= | c : a;",
        &["1 «|» expected `=`, found `|` / `type=` is read as one name; put spaces around `=`", "(broken [a c])"],
    );
    fails(
        "let v = let x= f y in x;",
        &[
            "1 «in» expected `=`, found the keyword `in` / `x=` is read as one name; put spaces around `=`",
            "(broken [v])",
        ],
    );
    fails(
        "rec f : A = /total/ z;",
        &["1 «/total/» `/total/` is read as one name / put spaces around the slashes: `/ total /`", "(broken [f])"],
    );
    fails(
        "rec f : A = / total/ z;",
        &["1 «total/» `total/` is read as one name / put spaces around the slashes: `/ total /`", "(broken [f])"],
    );
    fails(
        "let v = [g ⊢#p];",
        &[
            "1 «⊢#» `⊢#` is the turnstile of a renaming / put a space before the parameter variable: `⊢ #p`",
            "(broken [v])",
        ],
    );
    fails(
        "b : a.c : a.",
        &[
            "1 «:» expected `.`, found `:` / a dot that touches the next name joins the two; put a space after it",
            "(broken [b c])",
        ],
    );
    fails("c : p \\x..x.", &["1 «..» expected `.`, found `..` / `..` is one token; a λ takes one dot", "(broken [c])"]);
}

#[test]
fn old_spellings() {
    fails(
        "datatype a : type = | c : a;",
        &[
            "1 «datatype» `datatype` is an old spelling / a family of kind `type` is declared with `LF`",
            "(broken [a c])",
        ],
    );
    fails(
        "datatype A : ctype = | C : A;",
        &[
            "1 «datatype» `datatype` is an old spelling / \
             a family of kind `ctype` is declared with `inductive` or `stratified`",
            "(broken [A C])",
        ],
    );
    fails(
        "#infix & 4 left.",
        &["1 «#infix» `#infix` is an old spelling / it is now written `--infix op 5 right.`", "(broken [])"],
    );
    fails(
        "let v : [tp] = x;",
        &[
            "1 «[tp]» expected a type, found a context / \
             a closed type is written `[|- tp]`, and a context of a schema is bound by `{g:tp}`",
            "(broken [v])",
        ],
    );
    fails(
        "let v : [ctx] -> A = x;",
        &[
            "1 «[ctx]» expected a type, found a context / \
             a closed type is written `[|- ctx]`, and a context of a schema is bound by `{g:ctx}`",
            "(broken [v])",
        ],
    );
    fails(
        "let v = [s z];",
        &[
            "1 «z» expected `|-`, found `z` / \
             a box with no turnstile is a context; a closed term or type is written `[|- …]`",
            "(broken [v])",
        ],
    );
    fails(
        "let v = [g. tm];",
        &[
            "1 «.» expected `|-`, found `.` / a turnstile has replaced the dot: `[g. tm]` is now `[g |- tm]`",
            "(broken [v])",
        ],
    );
    fails(
        "let v = [g ⊢ M .. x];",
        &[
            "1 «..» expected `]`, found `..` / \
             a substitution is written in brackets: `M ..` is now `M[..]`, and `M .. x` is `M[.., x]`",
            "(broken [v])",
        ],
    );
    fails(
        "let v = [g ⊢ M[.. x]];",
        &[
            "1 «x» expected `]`, found `x` / the entries of a substitution are separated by commas: `M[.., x]`",
            "(broken [v])",
        ],
    );
    fails(
        "let v = [h ⊢ $S];",
        &[
            "1 «$S» expected an LF term or type, found `$S` / \
             a substitution is boxed with `$[`, as in `$[h |- $S, m]` or `$[h |- ]`, and applied as in `M[$S, m]`",
            "(broken [v])",
        ],
    );
    fails(
        "let v : {M:[tp]} A = x;",
        &[
            "1 «]» expected `|-`, found `]` / \
             a box with no turnstile is a context; a closed term or type is written `[|- …]`",
            "(broken [v])",
        ],
    );
    fails(
        "rec f : A = x and g : A = y;",
        &[
            "1 «g» expected `rec` or `proof`, found `g` / repeat the keyword after `and`: `and rec g : …`",
            "(broken [f g])",
        ],
    );
    fails(
        "inductive A : ctype = and B : ctype = ;",
        &[
            "1 «B» expected `inductive`, `stratified` or `coinductive`, found `B` / \
             repeat the keyword after `and`: `and inductive B : …`",
            "(broken [A B])",
        ],
    );
    fails(
        "LF a : type = and b : type;",
        &[
            "1 «;» expected `=`, found `;` / a family has `=` after its kind, even with no constructors: `name : \
             kind = | c : …`",
            "(broken [a b])",
        ],
    );
    fails(
        "LF a : type = | c : a. | d : a.;",
        &[
            "1 «.» expected `;`, found `.` / a constructor takes no dot: `|` separates them, and `;` ends the last",
            "(broken [a c d])",
        ],
    );
}

#[test]
fn a_sigil_must_fit_its_type() {
    fails(
        "let v : {#p:[g ⊢ a]} A = x;",
        &[
            "1 «#p» the sigil of `#p` does not fit its type / a parameter type has the sigil too: `{#p:#[g |- a]}`",
            "(broken [v])",
        ],
    );
    fails(
        "let v : {$S:[h ⊢ g]} A = x;",
        &[
            "1 «$S» the sigil of `$S` does not fit its type / \
             a substitution type has the sigil too: `{$S:$[h |- g]}`",
            "(broken [v])",
        ],
    );
    fails(
        "let v : {S:$[h ⊢ g]} A = x;",
        &["1 «S» the sigil of `S` does not fit its type / name it `$S`", "(broken [v])"],
    );
    fails(
        "let v = let {$p:#[g ⊢ a]} x = y in x;",
        &["1 «$p» the sigil of `$p` does not fit its type / name it `#p`", "(broken [v])"],
    );
}

#[test]
fn forms_that_the_language_lacks() {
    fails(
        "c : a -> b <- a.",
        &[
            "1 «<-» `->` and `<-` cannot be mixed without parentheses / `c <- b <- a` means `a -> b -> c`",
            "(broken [c])",
        ],
    );
    fails(
        "k : type <- a.",
        &["1 «<-» a kind cannot be written with `<-` / turn it round: `… -> type`", "(broken [k])"],
    );
    fails("c : {x} a.", &["1 «}» expected `:`, found `}` / a binder needs its type: `{x:tm}`", "(broken [c])"]);
    fails(
        "c : p \\(x:a). x.",
        &["1 «(» expected a name, found `(` / a λ binds one name and gives it no type: `\\x. \\y. m`", "(broken [c])"],
    );
    fails(
        "c : a = m.",
        &[
            "1 «=» expected `.`, found `=` / LF has no definitions; to list a family's constants, begin with `LF`",
            "(broken [c])",
        ],
    );
    fails(
        "c : p ?.",
        &["1 «?» expected an LF term or type, found `?` / an LF declaration cannot have holes", "(broken [c])"],
    );
    fails(
        "let v = [⊢ m : a];",
        &["1 «:» expected `]`, found `:` / an ascription in a box needs parentheses: `[|- (m : a)]`", "(broken [v])"],
    );
    fails(
        "let v = [g ⊢ #p[..].1];",
        &["1 «.» a projection cannot follow a substitution / project first: `#p.1[..]`", "(broken [v])"],
    );
    fails(
        "let v = (x : A);",
        &["1 «:» expected `)`, found `:` / only patterns take a type annotation: `let x : T = e in …`", "(broken [v])"],
    );
    fails(
        "let v = f fn x => x;",
        &["1 «fn» expected `;`, found the keyword `fn` / as an argument, `fn …` needs parentheses", "(broken [v])"],
    );
    fails(
        "let v = case x of;",
        &[
            "1 «;» expected a branch, found `;` / a case analysis with no branch is written `impossible e`",
            "(broken [v])",
        ],
    );
    fails(
        "let v : A -> (g:w) B = x;",
        &[
            "1 «(» an implicit binder cannot stand here / \
             move it to the front of the type, or make it explicit with `{…}`",
            "(broken [v])",
        ],
    );
    fails(
        "inductive A : type = ;",
        &[
            "1 «type» expected a type, found the keyword `type` / \
             a computation kind ends in `ctype`; a family of kind `type` is declared with `LF`",
            "(broken [A])",
        ],
    );
    fails(
        "schema w = (a -> a) -> a;",
        &[
            "1 «->» expected `;`, found `->` / \
             a `(` at the start of an element encloses all of it: `((a -> b) -> c)`",
            "(broken [w])",
        ],
    );
    fails(
        "rec f : A = / total [x y] (f x y) / z;",
        &[
            "1 «[» there is no simultaneous order `[…]` / \
             list the arguments in braces, for a lexicographic order: `{x y}`",
            "(broken [f])",
        ],
    );
    fails(
        "--query 1 * p z.",
        &[
            "1 «p» a query's goal cannot begin with a name / \
             name the solution, as in `--query 1 * D : goal.`, or put the goal in parentheses",
            "(broken [])",
        ],
    );
    fails(
        "--infix & 99999999999.",
        &["1 «99999999999» this number is too large / the largest is 4294967295", "(broken [])"],
    );
    fails(
        "--infix left 4 &.",
        &[
            "1 «&» expected `left`, `right`, `none` or `.`, found `&` / \
             the operator comes first, then its precedence and associativity: `--infix op 5 right.`",
            "(broken [])",
        ],
    );
    fails(
        "--mode p.",
        &[
            "1 «--mode» unknown pragma `--mode` / \
             the pragmas are `--infix`, `--prefix`, `--postfix`, `--assoc`, `--name`, `--open`, `--abbrev`, \
             `--query`, `--not`, `--coverage`, `--warncoverage`, `--nostrengthen`",
            "(broken [])",
        ],
    );
}

#[test]
fn what_cannot_be_a_name() {
    fails(
        "LF a : type = | ⇒ : a;",
        &["1 «⇒» expected a name, found `⇒` / `⇒` is the keyword `=>`, and cannot be a name; `⟹` can", "(broken [a])"],
    );
    fails(
        "LF a : type = | rec : a | c : a;",
        &[
            "1 «rec» expected a name, found the keyword `rec` / `rec` is reserved; choose another name",
            "(broken [a c])",
        ],
    );
    fails(
        "of : a -> type.",
        &["1 «of» expected a name, found the keyword `of` / `of` is reserved; choose another name", "(broken [])"],
    );
    fails(
        "LF a : type = | + : a;",
        &["1 «+» expected a name, found `+` / `+` is a symbol, and cannot be a name", "(broken [a])"],
    );
    fails(
        "LF a : type = | 0 : a;",
        &["1 «0» expected a name, found `0` / a name cannot begin with a digit", "(broken [a])"],
    );
}

#[test]
fn comments_and_pragmas_out_of_place() {
    fails(
        "a : type.\n%{ %{ }%\nb : type.",
        &[
            "2 «%{» this comment is never closed / \
             close it with `}%`; comments nest, so each `%{` inside it needs its own",
            "(twelf a:TYPE) (broken [])",
        ],
    );
    fails(
        "c : a %{{ x }%",
        &["1 «%{{» this comment is never closed / a documentation comment ends with `}}%`", "(broken [c])"],
    );
    fails(
        "a : type. }%",
        &[
            "1 «}%» `}%` closes no comment / to begin a comment after a brace, put a space between them",
            "(twelf a:TYPE) (broken [])",
        ],
    );
    fails(
        "LF a : type = %{{ x }}% | c : a;",
        &[
            "1 «%{{ x }}%» expected a name, found a documentation comment / \
             it may stand only between declarations; inside one, use `%{ … }%`",
            "(broken [a c])",
        ],
    );
    fails(
        "%{{ x }}%\n--coverage\na : type.",
        &[
            "2 «--coverage» `--coverage` must come first in its file / \
             move it above every declaration and documentation comment",
            "\" x \" (broken []) (twelf a:TYPE)",
        ],
    );
    fails("--coverage.\na : type.", &["1 «.» `--coverage` takes no dot", "(twelf a:TYPE)"]);
    fails(
        "-- a remark\na : type.",
        &["1 «--» expected a declaration, found `--` / a comment begins with `%`", "(broken []) (twelf a:TYPE)"],
    );
}

#[test]
fn pasted_characters() {
    fails("c : a –> b.", &["1 «–» the dash `–` (U+2013) is not `-` / write `->` in ASCII", "(broken [c])"]);
    fails("let v = [g |– x];", &["1 «–» the dash `–` (U+2013) is not `-` / write `|-` in ASCII", "(broken [v])"]);
    fails("let v = [⊢ b <— a];", &["1 «—» the dash `—` (U+2014) is not `-` / write `<-` in ASCII", "(broken [v])"]);
    fails("—infix & 4.", &["1 «—infix» the dash `—` (U+2014) is not `-` / write `--` in ASCII", "(broken [])"]);
    fails(
        "let v = “x”;",
        &["1 «“» the curly quote `“` cannot stand in code / remove it; two primes are written `''`", "(broken [v])"],
    );
    fails("c : p \"x\".", &["1 «\"x\"» Beluga has no strings / a prime is written `'`", "(broken [c])"]);
    fails("c : a \u{7}.", &["1 «\u{7}» the control character U+0007 is not allowed / remove it", "(broken [c])"]);
}

#[test]
fn a_missing_terminator_is_blamed_on_its_own_declaration() {
    fails(
        "LF a : type = | c : a\nrec f : A = x;",
        &["1 «a» missing `;` at the end of this declaration / add `;`", "(broken [a c]) (functions [(f A - x)])"],
    );
    fails(
        "rec f : A = x\nlet v = f;",
        &["1 «x» missing `;` at the end of this declaration / add `;`", "(broken [f]) (let v - f)"],
    );
    fails(
        "schema w = a\nb : type.\nc : b.",
        &["1 «a» missing `;` at the end of this declaration / add `;`", "(broken [w]) (twelf b:TYPE) (twelf c:b)"],
    );
    fails(
        "a : type\nb : type.",
        &["1 «type» missing `.` at the end of this declaration / add `.`", "(broken [a]) (twelf b:TYPE)"],
    );
    fails(
        "rec f : A = x\n%{{ d }}%\nrec g : A = y;",
        &["1 «x» missing `;` at the end of this declaration / add `;`", "(broken [f]) \" d \" (functions [(g A - y)])"],
    );
    fails(
        "--infix & 4 left\na : type.",
        &["1 «left» missing `.` at the end of this declaration / add `.`", "(Infix & 4 Left) (twelf a:TYPE)"],
    );
    fails(
        "module M = struct\nlet v = x\nend",
        &["2 «x» missing `;` at the end of this declaration / add `;`", "(module M [(broken [v])])"],
    );
    fails(
        "LF a : type =\n| c : a\n  d : a;",
        &["3 «:» expected `;`, found `:` / put `|` before each constructor", "(broken [a c d])"],
    );
    fails(
        "rec f : A = (x\nrec g : A = y;",
        &["1 «x» this declaration is not finished", "(broken [f]) (functions [(g A - y)])"],
    );
}

#[test]
fn a_declaration_left_open_is_blamed_at_its_start() {
    fails(
        "a : type.\nrec f : A =\n  fn x =>\n",
        &[
            "2 «rec f» this declaration is never finished / \
             a declaration must end in the file or chapter in which it starts",
            "(twelf a:TYPE) (broken [f])",
        ],
    );
    fails(
        "LF a : type =\n| c : a",
        &["1 «LF a» this declaration is never finished / end it with `;`", "(broken [a c])"],
    );
    fails(
        "let v = f (x\n",
        &[
            "1 «let v» this declaration is never finished / \
             a declaration must end in the file or chapter in which it starts",
            "(broken [v])",
        ],
    );
    fails(
        "module M = struct\na : type.",
        &[
            "1 «module M» the module `M` is never closed / add `end` after its last declaration",
            "(module M [(twelf a:TYPE)])",
        ],
    );
}

#[test]
fn each_independent_error_comes_once() {
    fails(
        "a : ).\nb : type.\nc : \\x. (.\nd : b.",
        &[
            "1 «)» expected an LF term or type, found `)`",
            "3 «.» expected an LF term or type, found `.`",
            "(broken [a]) (twelf b:TYPE) (broken [c]) (twelf d:b)",
        ],
    );
    fails(
        "rec f : A = let x = y\nlet z = x in z\nand rec g : A = [⊢ <a; b>];\nlet v = );\nlet w = v;",
        &[
            "2 «let» expected `in`, found the keyword `let`",
            "4 «)» expected an expression, found `)`",
            "(broken [f g]) (broken [v]) (let w - v)",
        ],
    );
    fails(
        "proof p : A = intros { | x : A ;\nby x y;\nsolve x };\nlet v = p;",
        &["2 «;» expected `as`, found `;`", "(broken [p]) (let v - p)"],
    );
    fails(
        "coinductive C : ctype = | (h : C) : A | t : {g:w} C :: (M:[x:a, y:a ⊢ a]) C;\nb : type.",
        &[
            "1 «:» expected `::`, found `:` / an observation is declared as `name : Observed :: Result`",
            "(broken [C h t]) (twelf b:TYPE)",
        ],
    );
    fails(
        "module M struct\nlet v = x;\nmodule N = struct end\nend;\nb : type.",
        &["1 «struct» expected `=`, found the keyword `struct`", "(broken [M]) (twelf b:TYPE)"],
    );
    fails(
        "module M = struct\nlet v = ;\nlet w = v;\nend",
        &["2 «;» expected an expression, found `;`", "(module M [(broken [v]) (let w - v)])"],
    );
    fails(
        "LF a : type = | c : a;\n| d : a;\nb : type.",
        &[
            "2 «|» expected a declaration, found `|` / \
             to go on with the declaration above, remove the `;` or `.` that ends it",
            "(LF [(a TYPE [c:a])]) (broken [d]) (twelf b:TYPE)",
        ],
    );
    fails(
        "LF a : type = | c : a;;\nb : type.",
        &[
            "1 «;» expected a declaration, found `;` / remove it: no declaration is open",
            "(LF [(a TYPE [c:a])]) (broken []) (twelf b:TYPE)",
        ],
    );
    fails(
        "function f : A = x;\nb : type.",
        &[
            "1 «function» expected a declaration, found `function` / \
             a declaration begins with a keyword such as `LF` or `rec`, or with `name :`",
            "(broken [f]) (twelf b:TYPE)",
        ],
    );
}
