//! The actions at a hole, and at a match that lacks cases.

use std::path::{Path, PathBuf};

use bumpalo::Bump;

use crate::diagnostic::{Code, Mend, Problem, Severity};
use crate::engine::{Manuscript, Options, Outcome, Session};
use crate::facts::Detail;
use crate::source::{Reader, Span};
use crate::syntax::parse;
use crate::syntax::tree::{Body, Entry, EntryKind, Expr, ExprKind};
use crate::workers::Workers;

const CALCULUS: &str = "\
LF tp : type = | o : tp | arr : tp -> tp -> tp;
LF tm : type = | app : tm -> tm -> tm | lam : (tm -> tm) -> tm;
--name tm M.
LF same : tm -> tm -> type =
| s_app : same M M' -> same N N' -> same (app M N) (app M' N')
| s_lam : ({x:tm} same x x -> same (M x) (N x)) -> same (lam M) (lam N);
schema ctx = block (x:tm, u:same x x);
inductive Pair : ctype = | Both : [ |- tp] -> {A : [ |- tp]} Pair;
LF void : type = ;
";

/// Files in order. Offsets start at 0, and leave one free after each file.
fn development<'t>(texts: impl IntoIterator<Item = &'t str>) -> Manuscript {
    let mut reader = Reader::without_files();
    let files = texts.into_iter().map(|text| reader.sources.add_file("a.bel".into(), text.to_owned())).collect();
    Manuscript::of_texts(reader, files, Options::default())
}

fn manuscript(text: &str) -> Manuscript {
    development([text])
}

fn check(text: &str) -> Outcome {
    manuscript(text).check(Detail::Verdicts, &Workers::default())
}

fn actions(session: &mut Session, text: &str, at: usize) -> Vec<Mend> {
    let at = Span { start: at as u32, end: at as u32 };
    session.actions(&manuscript(text).script(), at, &Workers::default()).unwrap()
}

fn applied(text: &str, action: &Mend) -> String {
    applied_at(0, text, action)
}

fn applied_at(base: u32, text: &str, action: &Mend) -> String {
    let mut text = text.to_owned();
    for change in action.changes.iter().rev() {
        text.replace_range((change.span.start - base) as usize..(change.span.end - base) as usize, &change.text);
    }
    text
}

/// The title of each action at the first hole, with what `code` becomes.
fn offered(code: &str) -> Vec<(String, String)> {
    let text = format!("{CALCULUS}{code}");
    let actions = actions(&mut Session::new(Detail::Verdicts), &text, text.find('?').unwrap());
    let result = |action: &Mend| applied(&text, action)[CALCULUS.len()..].replace("[ |-", "[|-").replace('⊢', "|-");
    actions.iter().map(|action| (action.title.replace("[ |-", "[|-").replace('⊢', "|-"), result(action))).collect()
}

#[track_caller]
fn after(code: &str, title: &str) -> String {
    let offered = offered(code);
    offered.iter().find(|(own, _)| own == title).unwrap_or_else(|| panic!("{offered:#?}")).1.clone()
}

fn fillings(code: &str) -> Vec<String> {
    let titles = offered(code).into_iter().map(|(title, _)| title);
    titles.filter_map(|title| Some(title.strip_prefix("fill with ")?.trim_matches('`').to_owned())).collect()
}

#[test]
fn the_arguments_get_names_that_hide_nothing() {
    let statement = "rec d : (g:ctx) {M : [g |- tm]} [g |- same M N] -> [g |- same N M] -> Pair -> Pair =";
    assert_eq!(
        after(&format!("{statement} ?;"), "introduce the arguments"),
        format!("{statement} mlam M => fn d1, d2, p => ?;")
    );
}

#[test]
fn a_split_writes_parameters_and_binders_at_the_indentation_of_its_place() {
    let statement = "rec f : (g:ctx) [g |- same M N] -> Pair = / total / fn d =>\n";
    let split = "  case d of\n  | [g |- #p.2] => ?\n  | [g |- s_app D D1] => ?\n  | [g |- s_lam (\\x. \\u. D)] => ?;";
    assert_eq!(after(&format!("{statement}  ?;"), "split on d"), format!("{statement}{split}"));
}

#[test]
fn a_split_inside_a_branch_leaves_the_later_branches_to_the_outer_match() {
    let code = |body| {
        format!("rec f : [|- tp] -> Pair = / total / fn t => case t of\n| [|- arr A B] => {body}\n| [|- o] => ?;")
    };
    let inner = "(case [|- A] of\n  | [|- o] => ?\n  | [|- arr T T1] => ?)";
    assert_eq!(after(&code("?"), "split on A"), code(inner));
}

#[test]
fn contexts_data_and_empty_types_are_split() {
    let body = |ty: &str, binder: &str, name: &str| {
        let split = after(&format!("rec f : {ty} Pair = / total / {binder} => ?;"), &format!("split on {name}"));
        split.split_once("=> ").unwrap().1.to_owned()
    };
    assert_eq!(body("[|- void] ->", "fn v", "v"), "impossible v;");
    assert_eq!(body("Pair ->", "fn p", "p"), "case p of\n  | Both t [|- A] => ?;");
    assert_eq!(body("{g:ctx}", "mlam g", "g"), "case [g] of\n  | [] => ?\n  | [g1, b:block (x:tm, u:same x x)] => ?;");
}

#[test]
fn a_hole_is_filled_only_with_what_fits() {
    let statement = "rec f : (g:ctx) {D : [g |- same M M]} [g |- same M M] -> [|- tp] ->";
    let goal = |goal: &str, body: &str| fillings(&format!("{statement} {goal} = mlam D => fn d, t => {body};"));
    assert_eq!(goal("[g |- same M M]", "?"), ["d", "[_ |- D]"]);
    assert_eq!(goal("[g |- same (app M M) (app M M)]", "?"), ["[_ |- s_app ? ?]"]);
    assert_eq!(goal("[g |- same (app M M) (app M M)]", "[_ |- s_app ? D]"), ["D"]);
    assert_eq!(goal("Pair", "?"), ["Both ? ?"]);
    assert_eq!(goal("[|- void]", "?"), [""; 0]);
}

#[test]
fn the_hole_of_a_script_is_solved() {
    let code = |rest| format!("proof f : Pair -> Pair = / total / intros {{ | p : Pair ; {rest} }};");
    assert_eq!(after(&code("?"), "fill with `p`"), code("solve p"));
}

#[test]
fn the_missing_cases_go_after_the_last_branch() {
    let mended = |body: &str| {
        let text = format!("{CALCULUS}rec f : [|- tp] -> [|- tp] = / total / fn t =>\n  {body};");
        let text = applied(&text, &check(&text).problems[0].mends[0]);
        assert!(check(&text).accepted(), "{text}");
        text.split_once("fn t =>\n  ").unwrap().1.replace("[ |-", "[|-").replace('⊢', "|-")
    };
    assert_eq!(mended("case t of\n  | [|- arr A B] => t"), "case t of\n  | [|- arr A B] => t\n  | [|- o] => ?;");
    assert_eq!(
        mended("case t of\n  | [|- arr A B] => case t of u => u"),
        "case t of\n  | [|- arr A B] => (case t of u => u)\n  | [|- o] => ?;"
    );
    assert_eq!(mended("let [|- arr A B] = t in t"), "(case t of\n    | [|- arr A B] => t\n    | [|- o] => ?);");
}

#[test]
fn more_missing_cases_than_an_error_lists_are_all_added() {
    let constants: String = (0..30).map(|number| format!("| c{number} : t ")).collect();
    let text =
        format!("LF t : type = {constants};\nrec f : [|- t] -> [|- t] = / total / fn x => case x of | [|- c0] => x;");
    let [action] = &actions(&mut Session::new(Detail::Verdicts), &text, text.find("case").unwrap())[..] else {
        panic!("not one action")
    };
    let text = applied(&text, action);
    assert!(check(&text).accepted() && text.matches("=> ?").count() == 29, "{text}");
}

/// Each `case` with its scrutinee.
fn matches<'s>(entries: &'s [Entry<'s>], found: &mut Vec<(Span, &'s Expr<'s>)>) {
    for entry in entries {
        let mut pending: Vec<&Expr> = Vec::new();
        match entry.kind {
            EntryKind::Module { entries, .. } => matches(entries, found),
            EntryKind::Functions(group) => pending.extend(group.iter().filter_map(|function| match function.body {
                Body::Expr(body) => Some(body),
                Body::Script(_) => None,
            })),
            _ => {}
        }
        while let Some(expr) = pending.pop() {
            if let ExprKind::Case { scrutinee, negated: false, .. } = expr.kind {
                found.push((expr.span, scrutinee));
            }
            pending.extend(expr.parts());
        }
    }
}

/// Puts a hole for each match of some accepted files, and splits what it matched. Gives the number of splits.
fn split_everywhere(files: &[String], failures: &mut Vec<String>) -> usize {
    let (mut session, workers) = (Session::new(Detail::Verdicts), &Workers::default());
    let (mut base, mut splits) = (0, 0);
    for (number, text) in files.iter().enumerate() {
        let (arena, mut found) = (Bump::new(), Vec::new());
        matches(parse(&arena, text, 0).0.entries, &mut found);
        found.sort_by_key(|&(whole, _)| whole);
        let script = |text: &str| development(files[..number].iter().map(String::as_str).chain([text])).script();
        for (whole, scrutinee) in found {
            let matched = &text[scrutinee.span.start as usize..scrutinee.span.end as usize];
            // A box that is one variable is split as that variable, and refines it.
            let variable = matched.trim_end_matches(']').rsplit([' ', '[']).next().unwrap_or_default();
            let head = format!("{}let matched = {matched} in ", &text[..whole.start as usize]);
            let holed = format!("{head}?{}", &text[whole.end as usize..]);
            let hole = Span { start: base + head.len() as u32, end: base + head.len() as u32 };
            let mut problems = |text: &str| session.inspect(&script(text), &[hole], workers).unwrap().problems;
            let is_fault = |problem: &&Problem| problem.severity == Severity::Error || problem.code == Code::Coverage;
            let known = problems(&holed);
            // Under `--not` the match may be what fails.
            if !known.iter().any(|problem| problem.code == Code::Hole && problem.span.start == hole.start) {
                continue;
            }
            let titles = ["split on matched".to_owned(), format!("split on {}", variable.split('.').next().unwrap())];
            let is_wanted = |title: &str| titles.iter().any(|wanted| wanted == title);
            let actions = session.actions_among(&script(&holed), hole, &is_wanted, workers).unwrap();
            for action in &actions {
                let found = session.inspect(&script(&applied_at(base, &holed, action)), &[hole], workers).unwrap();
                let count = |problems: &[Problem]| problems.iter().filter(is_fault).count();
                assert_eq!(count(&found.problems), count(&known), "{action:?}");
            }
            if actions.is_empty() {
                failures.push(text[whole.start as usize..].chars().take(160).collect());
            }
            splits += 1;
        }
        base += text.len() as u32 + 1;
    }
    splits
}

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

#[test]
fn every_match_of_the_case_study_can_be_written_by_a_split() {
    let read = |name: &str| std::fs::read_to_string(folder("proofs").join(name)).unwrap();
    let files: Vec<_> = read("book.cfg").lines().filter(|line| line.ends_with(".bel")).map(read).collect();
    let mut failures = Vec::new();
    let splits = split_everywhere(&files, &mut failures);
    assert!(failures.is_empty() && splits > 50, "of {splits}: {failures:#?}");
}

#[test]
fn every_match_of_the_accepted_cases_can_be_written_by_a_split() {
    let (mut failures, mut splits) = (Vec::new(), 0);
    for entry in walkdir::WalkDir::new(folder("tests/cases/accept")).sort_by_file_name() {
        let path = entry.unwrap().into_path();
        if path.extension().is_some_and(|extension| extension == "bel") {
            let text = crate::source::decode(std::fs::read(&path).unwrap()).unwrap();
            let known = failures.len();
            splits += split_everywhere(&[text], &mut failures);
            failures[known..].iter_mut().for_each(|failure| failure.insert_str(0, &format!("{}: ", path.display())));
        }
    }
    assert!(failures.is_empty() && splits > 100, "of {splits}: {failures:#?}");
}
