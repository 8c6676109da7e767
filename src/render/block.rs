//! A block of code, with what the checker says about it underneath.

use super::catalog::Catalog;
use super::inference;
use super::listing::Listings;
use super::live;
use super::markup::RAW_LINE;
use super::notation;
use super::page::{Detail, Page};
use super::phrases::{self, Phrase};
use crate::document::Block;
use crate::facts::{DeclarationId, Evaluation, NameKind, ProofState, Status, Text};
use crate::literate::{Role, Task};
use crate::source::Span;

/// A value of more bytes than this is collapsed, and its names are not marked up.
const LARGE_VALUE: usize = 400;

/// No more bytes of a value are shown.
const HUGE_VALUE: usize = 20_000;

/// The summary of a folded block names this many of its declarations.
const NAMES_IN_SUMMARY: usize = 4;

pub(super) fn write<'c>(page: &mut Page<'c>, listings: &mut Listings<'_, 'c>, block: &Block) {
    let (catalog, attributes) = (page.catalog, block.attributes);
    let (class, notice) = match attributes.role {
        Role::Notation => return notation::write_block(page, block),
        Role::Ignore => ("bel-block bel-ignore", Some("Not checked")),
        Role::Fail(_) if block.errors.is_empty() => ("bel-block bel-fail", Some("Not rejected as it should be")),
        Role::Fail(_) => ("bel-block bel-fail", Some("Rejected by the checker")),
        _ if attributes.task == Some(Task::Exercise) => ("bel-block bel-partial bel-exercise", Some("Exercise")),
        _ if attributes.task == Some(Task::Solution) => ("bel-block bel-solution", Some("Solution")),
        _ if attributes.partial => ("bel-block bel-partial", Some("Partial: need not be verified")),
        Role::Scratch => ("bel-block", Some("Checked, then forgotten")),
        Role::Signature => ("bel-block", None),
    };
    let is_accepted = matches!(attributes.role, Role::Signature | Role::Scratch);
    let (continued, unfinished) = (catalog.continuity.continued(block.code), catalog.continuity.unfinished(block.code));
    page.frame(&with_seams(catalog, class, block.code), |page| {
        if let Some(notice) = notice {
            page.element("div", "bel-notice", |page| page.words(notice));
        }
        if let Some(id) = continued {
            write_seam(page, Phrase::default().declaration(catalog, id).words(", continued"));
        }
        if attributes.fold {
            page.element("details", "bel-fold", |page| {
                write_summary(page, block.code);
                listings.write(page, block.code);
            });
        } else {
            listings.write(page, block.code);
        }
        if let Some(id) = unfinished {
            write_seam(page, Phrase::default().declaration(catalog, id).words(" continues below"));
        }
        if !block.errors.is_empty() {
            page.element("pre", "bel-error", |page| page.words(block.errors.trim_end()));
        }
        if attributes.rules {
            inference::write_rules(page, catalog.declared_in(block.code));
        }
        if is_accepted {
            write_findings(page, block.code);
        }
        live::write_block_slot(page, block);
    });
}

/// Marks the place of a hidden block that holds part of a declaration in sight, with the verdict if that ends here.
pub(super) fn write_hidden(page: &mut Page, block: &Block) {
    let catalog = page.catalog;
    let gaps = catalog.continuity.gaps(block.code);
    if gaps.is_empty() {
        return page.raw(RAW_LINE);
    }
    let mut ended = ending_in(catalog, block.code);
    ended.retain(|id| catalog.continuity.is_shown(*id));
    page.frame(&with_seams(catalog, "bel-block bel-gap", block.code), |page| {
        for gap in gaps {
            write_seam(page, Phrase::default().words(&gap.lead()).declaration(catalog, gap.declaration));
        }
        write_evaluations(page, &ended);
        write_statuses(page, &ended);
    });
}

/// Adds the classes that open the edges across which a declaration runs.
fn with_seams(catalog: &Catalog, class: &str, code: Span) -> String {
    let above = catalog.continuity.continued(code).map_or("", |_| " bel-continued");
    let below = catalog.continuity.unfinished(code).map_or("", |_| " bel-unfinished");
    [class, above, below].concat()
}

fn write_seam(page: &mut Page, phrase: Phrase) {
    page.element("div", "bel-seam", |page| page.text(&phrase.0, Detail::Full));
}

/// What is said of a declaration as a whole stands under its last block.
fn ending_in(catalog: &Catalog, code: Span) -> Vec<DeclarationId> {
    let continued =
        catalog.continuity.continued(code).filter(|id| catalog.declaration(*id).name_span.start < code.start);
    let touched = continued.into_iter().chain(catalog.declared_in(code).iter().copied());
    touched.filter(|id| Some(*id) != catalog.continuity.unfinished(code)).collect()
}

/// The answer to `show` and `type`.
pub(super) fn write_excerpt<'c>(page: &mut Page<'c>, listings: &mut Listings<'_, 'c>, id: DeclarationId, code: Span) {
    let code = with_indentation(page.catalog, id, code);
    page.frame("bel-block", |page| {
        listings.write(page, code);
        write_holes(page, code);
        write_statuses(page, page.catalog.declared_in(code));
    });
}

/// Takes in the blanks before the first line, so that the lines stay aligned.
fn with_indentation(catalog: &Catalog, id: DeclarationId, code: Span) -> Span {
    let Some(origin) = catalog.entry(id).origin.filter(|origin| origin.text.start < code.start) else { return code };
    let before = catalog.book.sources.text(Span { start: origin.text.start, end: code.start });
    match before.rsplit('\n').next() {
        Some(line) if line.trim().is_empty() => Span { start: code.start - line.len() as u32, ..code },
        _ => code,
    }
}

fn write_summary(page: &mut Page, code: Span) {
    let catalog = page.catalog;
    let declared = catalog.declared_in(code).iter().map(|id| catalog.declaration(*id));
    let mut names: Vec<_> = declared.filter(|each| each.family.is_none()).map(|each| &each.name[..]).collect();
    if names.len() > NAMES_IN_SUMMARY {
        names.splice(NAMES_IN_SUMMARY.., ["…"]);
    }
    page.raw("<summary>");
    page.element("span", "bel-code", |page| page.words(&names.join(", ")));
    page.words(&phrases::count(catalog.book.sources.text(code).lines().count(), "line"));
    page.raw("</summary>");
}

fn write_findings(page: &mut Page, code: Span) {
    write_holes(page, code);
    let ended = ending_in(page.catalog, code);
    write_evaluations(page, &ended);
    write_statuses(page, &ended);
}

fn write_evaluations(page: &mut Page, ids: &[DeclarationId]) {
    let catalog = page.catalog;
    for evaluation in ids.iter().flat_map(|id| catalog.evaluations_in(catalog.declaration(*id).name_span)) {
        page.element("div", "bel-result", |page| write_evaluation(page, evaluation));
    }
}

fn write_holes(page: &mut Page, code: Span) {
    let holes: Vec<_> = page.catalog.states_in(code).iter().filter(|state| state.is_hole).collect();
    for (index, hole) in holes.iter().enumerate() {
        let spelling = page.catalog.book.sources.text(hole.span);
        let title = match spelling {
            "?" | "_" if holes.len() == 1 => None,
            "?" | "_" => Some(format!("{} of {}", index + 1, holes.len())),
            _ => Some(spelling.to_owned()),
        };
        page.element("div", "bel-result bel-facts", |page| write_hole(page, hole, title));
    }
}

/// The same markup as the script makes for a proof state.
fn write_hole(page: &mut Page, hole: &ProofState, title: Option<String>) {
    let sections: [(_, _, Vec<Text>); 4] = [
        ("hole", "Hole", title.iter().map(|title| Phrase::default().words(title).0).collect()),
        ("context", "Context", hole.metas.iter().map(phrases::typing).collect()),
        ("hypotheses", "Hypotheses", hole.values.iter().map(phrases::typing).collect()),
        ("goal", "Goal", vec![Phrase(hole.goal.clone()).broken().0]),
    ];
    for (role, label, lines) in sections.iter().filter(|(_, _, lines)| !lines.is_empty()) {
        page.element("span", &format!("bel-section bel-{role}"), |page| {
            page.element("span", "bel-label", |page| page.words(label));
            page.element("span", "bel-lines", |page| {
                for line in lines {
                    page.element("span", "bel-line", |page| page.text(line, Detail::Full));
                }
            });
        });
    }
}

fn write_evaluation(page: &mut Page, evaluation: &Evaluation) {
    let name = Phrase::default().declaration(page.catalog, evaluation.declaration).words(" = ");
    let value = &evaluation.value.plain;
    if value.len() <= LARGE_VALUE {
        page.element("div", "bel-line", |page| page.text(&name.text(&evaluation.value).0, Detail::Full));
    } else {
        page.raw("<details><summary>");
        page.element("span", "bel-code", |page| page.text(&name.words("…").0, Detail::Plain));
        page.words(&format!("a term of {}", phrases::count(value.chars().count(), "character")));
        page.raw("</summary>");
        let (shown, rest) = value.split_at(value.floor_char_boundary(HUGE_VALUE));
        page.element("div", "bel-line", |page| {
            page.words(shown);
            if !rest.is_empty() {
                page.words(&format!(" … and {}", phrases::count(rest.chars().count(), "more character")));
            }
        });
        page.raw("</details>");
    }
    if let Some(derivation) = &evaluation.derivation {
        inference::write_derivation(page, derivation);
    }
}

/// A line for each theorem, and for anything else that is unverified.
fn write_statuses(page: &mut Page, ids: &[DeclarationId]) {
    let catalog = page.catalog;
    let mut reported = ids.to_vec();
    reported.retain(|id| {
        let declaration = catalog.declaration(*id);
        declaration.kind == NameKind::Function || declaration.status != Status::Verified && declaration.family.is_none()
    });
    if reported.is_empty() {
        return;
    }
    page.element("div", "bel-statuses", |page| {
        for id in reported {
            let name = Phrase::default().declaration(catalog, id);
            let (class, mut status) = match phrases::fault(catalog, id) {
                None => ("bel-status bel-verified", name.words(" is verified.")),
                Some(fault) => {
                    ("bel-status bel-unverified", name.words(" is unverified because ").text(&fault).words("."))
                }
            };
            let users = &catalog.entry(id).users;
            if !users.is_empty() {
                status = status.words(" Used by ").text(&phrases::names(catalog, users)).words(".");
            }
            page.element("div", class, |page| page.text(&status.0, Detail::Full));
        }
    });
}
