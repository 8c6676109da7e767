//! What a reader must read to believe one theorem.

use super::index::write_entries;
use super::page::{Detail, Page};
use super::phrases::{self, Phrase};
use crate::document::definitions_behind;
use crate::facts::DeclarationId;

pub(super) fn write(page: &mut Page, theorem: DeclarationId) {
    let catalog = page.catalog;
    let definitions = definitions_behind(&catalog.book.facts, theorem);
    let wholes: Vec<_> = definitions.iter().copied().filter(|id| catalog.whole(*id) == *id).collect();
    let (standing, verdict) = match phrases::fault(catalog, theorem) {
        None => ("bel-status bel-verified", Phrase::default().words("The proof is verified.")),
        Some(fault) => {
            let verdict = Phrase::default().words("The proof is unverified because ").text(&fault).words(".");
            ("bel-status bel-unverified", verdict)
        }
    };
    let advice = match wholes.is_empty() {
        true => verdict.words(" The statement rests on no definition."),
        false => verdict.words(" To believe the statement, read ").text(&phrases::names(catalog, &wholes)).words("."),
    };
    page.frame("bel-block", |page| {
        page.element("div", "bel-result", |page| write_entries(page, &[theorem]));
        page.element("div", "bel-result", |page| {
            page.element("div", standing, |page| page.text(&advice.0, Detail::Full));
            if !wholes.is_empty() {
                page.raw("<details><summary>");
                page.words(&format!("{} in full", phrases::count(wholes.len(), "definition")));
                page.raw("</summary>");
                write_entries(page, &definitions);
                page.raw("</details>");
            }
        });
    });
}
