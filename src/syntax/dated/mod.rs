//! Mends for code in the syntax of Beluga 1.0 and before.
//!
//! The grammar knows none of the old forms. They are looked for only in a declaration that has an error, so no
//! accepted program changes, and all of them are mended at once.

mod boxes;
mod comments;
mod draft;
mod keywords;
mod occurrences;
mod overloading;
mod walk;

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use self::draft::Draft;
use self::occurrences::Names;
use super::tree::{Entry, EntryKind, Pragma};
use crate::diagnostic::{Certainty, Code, Mend, Problem, Severity};
use crate::source::{Change, Span};

/// An entry that is not a module, with its text.
#[derive(Clone, Copy)]
struct Written<'s> {
    entry: &'s Entry<'s>,
    text: &'s str,
}

/// Adds a mend to the first error of each declaration that has an old form. `texts` are those of one signature, in
/// the order of checking.
pub(crate) fn offer_mends(texts: &[(Span, &str)], problems: &mut [Problem]) {
    let is_candidate = |problem: &Problem| {
        problem.severity == Severity::Error && matches!(problem.code, Code::Syntax | Code::Scope | Code::Typing)
    };
    if !problems.iter().any(is_candidate) {
        return;
    }
    let arena = Bump::new();
    let (mut entries, mut modules) = (Vec::new(), FxHashSet::default());
    for &(span, text) in texts {
        flatten(super::parse(&arena, text, span.start).0.entries, span, text, &mut entries, &mut modules);
    }
    let names = walk::names(&entries, modules);
    entries.sort_by_key(|written| written.entry.span);

    let fixities = comments::Fixities::of(texts);
    let mut done = FxHashSet::default();
    for problem in problems.iter_mut().filter(|problem| is_candidate(problem)) {
        let before = &entries[..entries.partition_point(|written| written.entry.span.start <= problem.span.start)];
        let Some(written) = before.last().filter(|last| problem.span.start < last.entry.span.end) else { continue };
        if done.insert(written.entry.span) {
            let mend = brought_forward(written, problem, &names)
                .or_else(|| overloading::mend(problem, written, &names))
                .or_else(|| fixities.mend(written, &names));
            // A mend that was found by trial has no other help, and says more.
            let place = if problem.help.is_none() { problem.mends.len() } else { 0 };
            problem.mends.splice(place..place, mend);
        }
    }
}

fn flatten<'s>(
    entries: &'s [Entry<'s>],
    whole: Span,
    text: &'s str,
    into: &mut Vec<Written<'s>>,
    modules: &mut FxHashSet<&'s str>,
) {
    for entry in entries {
        match entry.kind {
            EntryKind::Module { name, entries } => {
                modules.insert(name.text);
                flatten(entries, whole, text, into, modules);
            }
            EntryKind::Pragma(Pragma::Abbreviate { alias, .. }) => _ = modules.insert(alias.text),
            _ => {
                let bytes = (entry.span.start - whole.start) as usize..(entry.span.end - whole.start) as usize;
                into.push(Written { entry, text: &text[bytes] });
            }
        }
    }
}

/// The mend must take the parser further. A word that has become reserved is renamed only if all then parses, since
/// a keyword in the wrong place may as well be a slip.
fn brought_forward(written: &Written, error: &Problem, names: &Names) -> Option<Mend> {
    let unread = unread_tokens(written.text);
    let changes = [true, false].into_iter().find_map(|with_renaming| {
        let mut draft = Draft::new(written.text, written.entry.span);
        keywords::rewrite(&mut draft, names, with_renaming);
        boxes::rewrite(&mut draft, names, error);
        let changes = draft.changes();
        let is_better = |left: usize| left == 0 || (!with_renaming && left < unread);
        (!changes.is_empty() && is_better(unread_tokens(&applied(written, &changes)))).then_some(changes)
    })?;
    let title = "write this declaration in the syntax of Beluga 1.1, as `mdbook-beluga fix` does";
    Some(Mend { changes, ..Mend::new(Certainty::Certain, title) })
}

/// How many tokens are left at the first syntax error.
fn unread_tokens(text: &str) -> usize {
    let first = super::parse(&Bump::new(), text, 0).1.iter().map(|problem| problem.span.start).min();
    first.map_or(0, |start| super::lexer::tokens(text).iter().filter(|token| token.start >= start).count())
}

fn applied(written: &Written, changes: &[Change]) -> String {
    let byte = |offset: u32| (offset - written.entry.span.start) as usize;
    let mut text = String::new();
    let mut done = 0;
    for change in changes {
        text.extend([&written.text[done..byte(change.span.start)], &change.text]);
        done = byte(change.span.end);
    }
    text + &written.text[done..]
}
