//! Books that grow in one way each.

use std::path::Path;
use std::{fs, io};

/// What grows, its three sizes, and the code of each chapter at a size.
pub type Growth = (&'static str, [usize; 3], fn(usize) -> Vec<String>);

pub const GROWTHS: [Growth; 4] = [
    ("developments in a chapter", [10, 100, 1000], |count| vec![(0..count).map(development).collect()]),
    ("chapters", [10, 100, 1000], |count| (0..count).map(development).collect()),
    ("cases in a match", [100, 1000, 10_000], |count| vec![wide_match(count)]),
    ("levels in a term", [90, 900, 9000], |depth| vec![deep_term(depth)]),
];

/// Eight declarations: a calculus, and proofs by induction under binders and on derivations.
pub fn development(number: usize) -> String {
    "LF tp@ : type = | base@ : tp@ | arr@ : tp@ -> tp@ -> tp@;
LF tm@ : type = | app@ : tm@ -> tm@ -> tm@ | lam@ : tp@ -> (tm@ -> tm@) -> tm@;
LF oft@ : tm@ -> tp@ -> type =
| t_app@ : oft@ M (arr@ A B) -> oft@ N A -> oft@ (app@ M N) B
| t_lam@ : ({x:tm@} oft@ x A -> oft@ (M x) B) -> oft@ (lam@ A M) (arr@ A B);
LF step@ : tm@ -> tm@ -> type =
| beta@ : step@ (app@ (lam@ A M) N) (M N)
| left@ : step@ M M' -> step@ (app@ M N) (app@ M' N);
LF eq@ : tp@ -> tp@ -> type = | refl@ : eq@ A A;
schema ctx@ = some [A:tp@] block (x:tm@, u:oft@ x A);

rec preservation@ : [⊢ step@ M N] -> [⊢ oft@ M A] -> [⊢ oft@ N A] = / total 1 /
fn s, d => case s of
| [⊢ beta@] => let [⊢ t_app@ (t_lam@ \\x. \\u. D) E] = d in [⊢ D[_, E]]
| [⊢ left@ S] =>
  let [⊢ t_app@ D E] = d in
  let [⊢ F] = preservation@ [⊢ S] [⊢ D] in [⊢ t_app@ F E];

rec unique@ : (g:ctx@) [g ⊢ oft@ M A[]] -> [g ⊢ oft@ M B[]] -> [⊢ eq@ A B] = / total 1 /
fn d, e => case d of
| [g ⊢ #p.2] => let [g ⊢ #q.2] = e in [⊢ refl@]
| [g ⊢ t_app@ D D'] =>
  let [g ⊢ t_app@ E E'] = e in
  let [⊢ refl@] = unique@ [g ⊢ D] [g ⊢ E] in [⊢ refl@]
| [g ⊢ t_lam@ \\x. \\u. D] =>
  let [g ⊢ t_lam@ \\x. \\u. E] = e in
  let [⊢ refl@] = unique@ [g, b:block (x:tm@, u:oft@ x _) ⊢ D[.., b.1, b.2]] [g, b ⊢ E[.., b.1, b.2]] in [⊢ refl@];

"
    .replace('@', &number.to_string())
}

fn wide_match(count: usize) -> String {
    let each = |line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let constants = each(&|n| format!("\n| c{n} : wide -> wide"));
    let branches = each(&|n| format!("\n| [⊢ c{n} X] => let [⊢ Y] = turn [⊢ X] in [⊢ c{} Y]", (n + 1) % count));
    format!(
        "LF wide : type = | stop : wide{constants};
rec turn : [⊢ wide] -> [⊢ wide] = / total 1 / fn w => case w of | [⊢ stop] => w{branches};\n"
    )
}

/// The numeral is built, used as a pattern, and taken apart by evaluation.
fn deep_term(depth: usize) -> String {
    let numeral = format!("{}z{}", "s (".repeat(depth), ")".repeat(depth));
    format!(
        "LF nat : type = | z : nat | s : nat -> nat;
rec zero : [⊢ nat] -> [⊢ nat] = / total 1 / fn n => case n of | [⊢ z] => n | [⊢ s N] => zero [⊢ N];
rec is_deep : [⊢ nat] -> [⊢ nat] = / total / fn n => case n of | [⊢ {numeral}] => [⊢ z] | other => other;
let deep = zero [⊢ {numeral}];\n"
    )
}

pub fn write_book(root: &Path, chapters: &[String]) -> io::Result<()> {
    fs::create_dir_all(root.join("src"))?;
    fs::write(root.join("book.toml"), "[preprocessor.beluga]\n")?;
    let summary: String = (0..chapters.len()).map(|number| format!("- [Chapter {number}]({number}.md)\n")).collect();
    fs::write(root.join("src/SUMMARY.md"), summary)?;
    chapters.iter().enumerate().try_for_each(|(number, code)| {
        let blocks: String =
            code.split_terminator("\n\n").map(|it| format!("```beluga\n{it}\n```\n\nProse.\n\n")).collect();
        fs::write(root.join(format!("src/{number}.md")), format!("# Chapter {number}\n\n{blocks}"))
    })
}
