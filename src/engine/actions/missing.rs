//! Writes the cases that a match lacks.

use bumpalo::Bump;

use super::layout::{branches, indentation, line_before};
use super::trial::Trial;
use crate::diagnostic::{Certainty, Mend, Problem};
use crate::engine::feed::parse_code;
use crate::engine::script::{Code, Script};
use crate::source::Span;
use crate::syntax::tree::{Body, Entry, EntryKind, Expr, ExprKind};
use crate::workers::Cancelled;

/// The text is parsed again for each, so only so many errors get the mend.
const MAX_MENDS: usize = 50;
/// Coverage shows only a few missing cases at a time.
const MAX_ROUNDS: usize = 64;

/// Gives each error that lists all the missing cases of its match the mend that adds them.
pub(in crate::engine) fn offer_missing_cases(script: &Script, problems: &mut [Problem]) {
    let is_complete = |problem: &&mut Problem| problem.missing.as_ref().is_some_and(|missing| missing.is_complete);
    for problem in problems.iter_mut().filter(is_complete).take(MAX_MENDS) {
        let (code, missing) = (script.code_at(problem.span.start), problem.missing.as_ref());
        let mend = code.zip(missing).and_then(|(code, missing)| with_cases(code, problem.span, &missing.patterns));
        problem.mends.extend(mend);
    }
}

/// The same for an error that lists only the first of them: each round of checking shows the next.
pub(super) fn complete(trial: &Trial, code: &Code, problem: &Problem) -> Result<Option<Mend>, Cancelled> {
    let Some(missing) = problem.missing.as_ref().filter(|missing| !missing.is_complete) else { return Ok(None) };
    let mut patterns = missing.patterns.clone();
    for _ in 0..MAX_ROUNDS {
        let Some(action) = with_cases(code, problem.span, &patterns) else { break };
        let problems = trial.run(&action)?.problems;
        let is_near = |other: &&Problem| other.span.start.abs_diff(problem.span.start) <= "(".len() as u32;
        match problems.iter().filter(is_near).find_map(|other| other.missing.as_ref()) {
            Some(more) => patterns.extend_from_slice(&more.patterns),
            None => return Ok(Some(action.respelt(trial.spelling))),
        }
    }
    Ok(None)
}

/// `at` is where the error about the match stands.
fn with_cases(code: &Code, at: Span, patterns: &[String]) -> Option<Mend> {
    let arena = Bump::new();
    let found = find_in_entries(parse_code(&arena, code).0.entries, at)?;
    let title = if patterns.len() == 1 { "add the missing case" } else { "add the missing cases" };
    let mut mend = Mend::new(Certainty::Likely, title);
    let nested = format!("{}  ", indentation(line_before(code, found.span.start)));
    let (start, body) = match found.kind {
        ExprKind::Case { branches: [.., last], .. } => (last.pattern.span.start, &last.body),
        ExprKind::Fun([.., last]) => (last.arrow.start, &last.body),
        ExprKind::Let { value, branch } => {
            let pattern = code.slice(Span { start: found.span.start + "let".len() as u32, ..branch.pattern.span });
            let head = format!("(case {} of\n{nested}|{pattern} =>", code.slice(value.span));
            mend = mend.replace(Span { end: branch.arrow.end, ..found.span }, head);
            (found.span.start, &branch.body)
        }
        _ => return None,
    };
    let (line, is_let) = (line_before(code, start), matches!(found.kind, ExprKind::Let { .. }));
    let margin = if !is_let && line.trim_start().starts_with('|') { indentation(line) } else { &nested };
    let mut added = branches(margin, patterns) + if is_let { ")" } else { "" };
    if let Some(open) = open_match(body) {
        mend = mend.before(open, "(");
        added.insert(0, ')');
    }
    Some(mend.after(body.span, added))
}

/// The match at the end of an expression, which would take the branches that follow for its own.
fn open_match(expr: &Expr<'_>) -> Option<Span> {
    match expr.kind {
        ExprKind::Case { .. } | ExprKind::Fun(_) => Some(expr.span),
        ExprKind::Fn(_, body) | ExprKind::Mlam(_, body) => open_match(body),
        ExprKind::Let { branch, .. } => open_match(&branch.body),
        ExprKind::Juxtaposition([.., last]) => open_match(last),
        _ => None,
    }
}

fn find_in_entries<'s>(entries: &'s [Entry<'s>], at: Span) -> Option<&'s Expr<'s>> {
    match entries.iter().find(|entry| entry.span.contains(at))?.kind {
        EntryKind::Module { entries, .. } => find_in_entries(entries, at),
        EntryKind::Let { value, .. } => find(value, at),
        EntryKind::Functions(group) => group.iter().find_map(|function| match function.body {
            Body::Expr(body) => find(body, at),
            Body::Script(_) => None,
        }),
        _ => None,
    }
}

fn find<'s>(expr: &'s Expr<'s>, at: Span) -> Option<&'s Expr<'s>> {
    match expr.kind {
        _ if !expr.span.contains(at) => None,
        ExprKind::Case { .. } | ExprKind::Fun(_) if expr.span.start == at.start => Some(expr),
        ExprKind::Let { branch, .. } if branch.pattern.span == at => Some(expr),
        _ => expr.parts().into_iter().find_map(|part| find(part, at)),
    }
}
