//! The book's proof with a part taken out. Each variant is checked at its place, strictly, and must be rejected.

use std::ops::Range;

use bumpalo::Bump;

use super::Tally;
use super::session::{Session, book, slice};
use crate::diagnostic::{Code, Severity};
use crate::source::Span;
use crate::syntax::tree::*;

/// What is done, where, and the new text there.
type Edit = (&'static str, Range<usize>, String);

fn range(span: Span) -> Range<usize> {
    span.start as usize..span.end as usize
}

fn edited(text: &str, entry: &Entry<'_>, place: &Range<usize>, new: &str) -> String {
    let whole = range(entry.span);
    [&text[whole.start..place.start], new, &text[place.end..whole.end]].concat()
}

/// Requires of each edit of each entry an error with this code.
fn require_rejected(code: Code, edits: impl Fn(&str, &Entry<'_>) -> Vec<Edit>) -> Tally {
    let (arena, mut tally, mut survivors) = (Bump::new(), Tally::default(), Vec::new());
    let mut session = Session::new(&arena, "");
    for file in book() {
        session.load(&file, &mut |session, text, entry| {
            for (kind, place, new) in edits(text, entry) {
                let variant = edited(text, entry, &place, &new);
                let (problems, _) = session.attempt(&variant);
                if !problems.iter().any(|problem| problem.severity == Severity::Error && problem.code == code) {
                    let messages: Vec<_> = problems.iter().map(|problem| &problem.message).collect();
                    let first = variant.lines().next().unwrap_or_default();
                    survivors.push(format!("{first}\nwith `{new}` for `{}`: {messages:?}", &text[place]));
                }
                tally.note(kind);
            }
        });
    }
    assert!(survivors.is_empty(), "no {code:?} error in:\n\n{}", survivors.join("\n\n"));
    tally
}

fn bodies<'s>(entry: &Entry<'s>) -> Vec<(Option<&'s Function<'s>>, &'s Expr<'s>)> {
    let body = |function: &'s Function<'s>| match function.body {
        Body::Expr(body) => (Some(function), body),
        Body::Script(_) => panic!("the edits do not reach into the script of `{}`", function.name.text),
    };
    match entry.kind {
        EntryKind::Functions(group) => group.iter().map(body).collect(),
        EntryKind::Let { value, .. } => vec![(None, value)],
        _ => Vec::new(),
    }
}

/// A branch that only refutes its case takes no value, and the kernel may see that without being told.
fn refutes(body: &Expr<'_>) -> bool {
    matches!(body.kind, ExprKind::Impossible(_))
}

/// An edit for each branch within `expr` that proves something. A match that loses its only branch becomes `impossible`.
fn drop_branches(text: &str, expr: &Expr<'_>, edits: &mut Vec<Edit>) {
    let impossible =
        |value: &Expr<'_>| ("only branch", range(expr.span), format!("impossible ({})", slice(text, value.span)));
    let mut drop_each = |arms: Vec<(usize, &Expr<'_>)>| {
        let end = |position: usize| arms[position].1.span.end as usize;
        for position in (0..arms.len()).filter(|&position| !refutes(arms[position].1)) {
            let place = if position == 0 { arms[0].0..arms[1].0 } else { end(position - 1)..end(position) };
            edits.push(("one of several branches", place, String::new()));
        }
    };
    let parts: Vec<&Expr<'_>> = match expr.kind {
        ExprKind::Path(_) | ExprKind::Object(_) | ExprKind::Blank | ExprKind::Hole(_) => Vec::new(),
        ExprKind::Tuple(items) | ExprKind::Juxtaposition(items) => items.iter().collect(),
        ExprKind::Parenthesised(inner)
        | ExprKind::Observed(inner, _)
        | ExprKind::Fn(_, inner)
        | ExprKind::Mlam(_, inner)
        | ExprKind::Impossible(inner) => vec![inner],
        ExprKind::Let { value, branch } | ExprKind::Case { scrutinee: value, branches: [branch], .. } => {
            let mut pattern = &branch.pattern;
            while let PatternKind::Annotated(inner, _) | PatternKind::Parenthesised(inner) = pattern.kind {
                pattern = inner;
            }
            // A `let` that only names a value is no match.
            if !matches!(pattern.kind, PatternKind::Path([name]) if name.text.starts_with(char::is_lowercase))
                && !refutes(&branch.body)
            {
                edits.push(impossible(value));
            }
            vec![value, &branch.body]
        }
        ExprKind::Case { scrutinee, branches, .. } => {
            let start = |branch: &Branch<'_>| match branch.prefix.first() {
                Some(binder) => text[..binder.name.span.start as usize].rfind('{').expect("a prefix has a brace"),
                None => branch.pattern.span.start as usize,
            };
            drop_each(branches.iter().map(|branch| (start(branch), &branch.body)).collect());
            branches.iter().map(|branch| &branch.body).chain([scrutinee]).collect()
        }
        ExprKind::Fun(clauses) => {
            let start = |clause: &Clause<'_>| match clause.copatterns[0] {
                Copattern::Pattern(pattern) => pattern.span.start as usize,
                Copattern::Observations(path) => text[..=path[0].span.start as usize].rfind('.').expect("a dot"),
            };
            if clauses.len() > 1 {
                drop_each(clauses.iter().map(|clause| (start(clause), &clause.body)).collect());
            }
            clauses.iter().map(|clause| &clause.body).collect()
        }
    };
    parts.into_iter().for_each(|part| drop_branches(text, part, edits));
}

/// `mlam X => fn x => f [_ ⊢ X] x`, for as many arguments as the statement shows.
fn call_to_itself(function: &Function<'_>) -> String {
    let (mut ty, mut binders, mut call) = (function.ty, String::new(), function.name.text.to_owned());
    loop {
        let (binder, argument, rest) = match ty.kind {
            TypeKind::Arrow(_, rest) => (format!("fn x{} => ", call.len()), format!(" x{}", call.len()), rest),
            TypeKind::Pi { implicit: true, body, .. } => (String::new(), String::new(), body),
            TypeKind::Pi { binder: Binder { name: Name { text: name, .. }, ty }, body, .. } => {
                let argument = match ty.kind {
                    MetaTypeKind::Schema(_) => format!(" [{name}]"),
                    MetaTypeKind::Term(..) | MetaTypeKind::Parameter(..) => format!(" [_ ⊢ {name}]"),
                    MetaTypeKind::Subst { .. } => format!(" $[_ ⊢ {name}]"),
                };
                (format!("mlam {name} => "), argument, body)
            }
            _ => return binders + &call,
        };
        (ty, binders, call) = (rest, binders + &binder, call + &argument);
    }
}

fn dropped_branches(text: &str, entry: &Entry<'_>) -> Vec<Edit> {
    let mut edits = Vec::new();
    bodies(entry).into_iter().for_each(|(_, body)| drop_branches(text, body, &mut edits));
    edits
}

#[test]
fn every_dropped_branch_is_missed() {
    let tally = require_rejected(Code::Coverage, dropped_branches);
    tally.require(&[("one of several branches", 100), ("only branch", 50)]);
}

/// Matches of kinds that the book has none of: on a context, under a renaming, and on a module's constants.
const OTHER_MATCHES: &str = "
module Outer = struct module Inner = struct LF e : type = | leaf : e | node : e -> e; end end
schema es = Outer.Inner.e;
inductive Shape : (g:es) [g ⊢ Outer.Inner.e] -> ctype =
| Leaf : Shape [g ⊢ Outer.Inner.leaf]
| Node : {E : [g ⊢ Outer.Inner.e]} Shape [g ⊢ Outer.Inner.node E];
rec count : {g:es} [⊢ Outer.Inner.e] = / total /
mlam g ⇒ case [g] of | [] ⇒ [⊢ Outer.Inner.leaf] | [h, x:Outer.Inner.e] ⇒ [⊢ Outer.Inner.leaf];
rec first : [⊢ Outer.Inner.e] -> [⊢ Outer.Inner.e] = / total /
fn e ⇒ case e of | [⊢ Outer.Inner.leaf] ⇒ e | [⊢ Outer.Inner.node E] ⇒ [⊢ E];
rec renamed : (g:es) (h:es) {$R : $[h ⊢# g]} {E : [g ⊢ Outer.Inner.e]} Shape [h ⊢ E[$R]] -> [⊢ Outer.Inner.e] =
/ total / mlam $R, E ⇒ fn s ⇒ case s of | Leaf ⇒ [⊢ Outer.Inner.leaf] | Node [_ ⊢ _] ⇒ [⊢ Outer.Inner.leaf];
";

#[test]
fn the_missing_cases_can_be_pasted_in() {
    let (arena, mut tally) = (Bump::new(), Tally::default());
    let mut session = Session::new(&arena, "");
    for file in book().into_iter().chain([OTHER_MATCHES.to_owned()]) {
        session.load(&file, &mut |session, text, entry| {
            for (kind, place, _) in dropped_branches(text, entry).into_iter().filter(|(.., new)| new.is_empty()) {
                let (problems, _) = session.attempt(&edited(text, entry, &place, ""));
                let cases = problems.iter().find_map(|problem| problem.notes.first()?.strip_prefix("no branch for:"));
                let cases = cases.expect("the missing cases");
                let is_first = text[place.clone()].trim_end().ends_with('|');
                let pasted = if is_first { format!("{} | ", &cases["\n| ".len()..]) } else { cases.to_owned() };
                let (problems, _) = session.attempt(&edited(text, entry, &place, &pasted));
                assert!(
                    problems.iter().all(|problem| matches!(problem.code, Code::Trust | Code::Hole)),
                    "{cases}\n{problems:#?}"
                );
                tally.note(kind);
            }
        });
    }
    tally.require(&[("one of several branches", 100)]);
}

#[test]
fn no_theorem_proves_itself() {
    let tally = require_rejected(Code::Termination, |_, entry| {
        let edits = |(function, body): (Option<&Function<'_>>, &Expr<'_>)| {
            let function = function?;
            let bare = ("its own name", range(body.span), function.name.text.to_owned());
            Some([bare, ("a call on its own arguments", range(body.span), call_to_itself(function))])
        };
        bodies(entry).into_iter().filter_map(edits).flatten().collect()
    });
    tally.require(&[("its own name", 50), ("a call on its own arguments", 50)]);
}
