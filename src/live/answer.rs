//! What a page is told.

use serde_json::{Value, json};

use super::revision::Revision;
use crate::diagnostic::{Code, Mend, Problem, Severity};
use crate::engine::Outcome;
use crate::facts::{Declaration, Facts, NameKind, Status};
use crate::source::{Place, Sources};

/// No more characters of a value are sent.
const MAX_VALUE: usize = 20_000;

pub(super) fn of_whole(outcome: Outcome) -> Value {
    let report = outcome.into_report();
    let diagnostics: Vec<_> = report.diagnostics().iter().map(|diagnostic| diagnostic.json()).collect();
    json!({ "accepted": report.accepted(), "summary": report.summary(), "diagnostics": diagnostics })
}

pub(super) fn of_revision(outcome: &Outcome, revision: &Revision) -> Value {
    let (sources, facts) = (&outcome.book.sources, &outcome.book.facts);
    let is_own =
        |declared: &&Declaration| declared.span.start < revision.code.end && revision.code.start < declared.span.end;
    let own: Vec<_> = facts.declarations.iter().filter(is_own).collect();
    let unverified =
        own.iter().filter(|declared| declared.family.is_none()).filter_map(|declared| doubt(facts, declared));
    let unverified: Vec<_> = unverified.collect();

    // That a declaration is not verified is said once, with its reason.
    let is_shown = |problem: &&Problem| match problem.severity {
        Severity::Error => problem.code != Code::Trust,
        Severity::Warning => revision.code.contains(problem.span),
    };
    let mut problems: Vec<_> = outcome.problems.iter().filter(is_shown).collect();
    problems.sort_by_key(|problem| problem.span);
    let has_error = problems.iter().any(|problem| problem.severity == Severity::Error);
    let verdict = match (has_error, revision.is_attempt) {
        (true, _) => "rejected",
        (false, true) if outcome.accepted() => "solved",
        (false, false) if unverified.is_empty() => "accepted",
        (false, _) => "unfinished",
    };
    let values = facts.evaluations.iter().filter_map(|evaluation| {
        let declared = Some(&facts.declarations[evaluation.declaration.0 as usize]).filter(is_own)?;
        let value: String = evaluation.value.plain.chars().take(MAX_VALUE).collect();
        Some(json!({ "name": declared.name, "value": value }))
    });
    json!({
        "verdict": verdict,
        "unverified": unverified,
        "problems": problems.iter().map(|problem| described(sources, revision, problem)).collect::<Vec<_>>(),
        "values": values.collect::<Vec<_>>(),
    })
}

/// Why a declaration is not verified.
fn doubt(facts: &Facts, declared: &Declaration) -> Option<Value> {
    let reason = match declared.status {
        _ if declared.kind == NameKind::Module => return None,
        Status::Verified => return None,
        Status::Unverified(reason, _) => reason.explanation().to_owned(),
        Status::RestsOn(used) => format!("it uses `{}`", facts.declarations[used.0 as usize].name),
    };
    Some(json!({ "name": declared.name, "reason": reason }))
}

fn described(sources: &Sources, revision: &Revision, problem: &Problem) -> Value {
    let place = sources.place(problem.span);
    // A problem in another part of the declaration is known by its line.
    let file = sources.file(place.file);
    let elsewhere = (place.file != revision.file && problem.code != Code::Book)
        .then(|| file.text()[file.line(place.bytes.start).1].trim());
    json!({
        "severity": problem.severity.name(),
        "code": problem.code.name(),
        "range": range(sources, revision, &place),
        "elsewhere": elsewhere,
        "message": problem.message,
        "label": problem.label,
        "notes": problem.notes,
        "help": problem.help,
        "edits": edits(sources, revision, &problem.mends),
    })
}

/// Those mends that change only the reader's text.
pub(super) fn edits(sources: &Sources, revision: &Revision, mends: &[Mend]) -> Vec<Value> {
    let edit = |mend: &Mend| {
        let edit = sources.edit(&mend.changes)?;
        Some(json!({ "title": mend.title, "range": range(sources, revision, &edit.place)?, "text": edit.text }))
    };
    mends.iter().filter_map(edit).collect()
}

fn range(sources: &Sources, revision: &Revision, place: &Place) -> Option<[usize; 2]> {
    let units = |byte| sources.file(place.file).text()[..byte].encode_utf16().count();
    (place.file == revision.file).then(|| [place.bytes.start, place.bytes.end].map(units))
}
