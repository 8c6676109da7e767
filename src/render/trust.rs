//! The trust report: what is verified, what is not, and by what.

use sha2::{Digest, Sha256};

use super::catalog::Catalog;
use super::index::write_by_chapter;
use super::live;
use super::markup::put;
use super::notation;
use super::page::{Detail, Page};
use super::phrases::{self, Phrase};
use crate::document::{Piece, PieceKind};
use crate::facts::{NameKind, Status};
use crate::literate::Task;

/// The names of a report on more declarations than these have no pop-ups, and then no links, to keep its page small.
const MOST_WITH_POPUPS: usize = 800;
const MOST_WITH_LINKS: usize = 4000;

pub(super) fn write(page: &mut Page) {
    let catalog = page.catalog;
    let is_partial = |id| {
        catalog.entry(id).origin.is_some_and(|origin| origin.attributes.partial && origin.attributes.task.is_none())
    };
    let judged = catalog.all().filter(|(_, each)| each.kind != NameKind::Module);
    let listed = judged.filter(|(id, each)| !each.forgotten || is_partial(*id)).map(|(id, _)| id);
    let (verified, unverified): (Vec<_>, Vec<_>) =
        listed.partition(|id| catalog.declaration(*id).status == Status::Verified);
    let partial = unverified.iter().filter(|id| is_partial(**id)).count();
    let mut unverified_count = phrases::count(unverified.len(), "declaration");
    match partial {
        0 => {}
        _ if partial == unverified.len() => unverified_count.push_str(", all in partial blocks"),
        _ => put!(&mut unverified_count, ", {partial} of them in partial blocks"),
    }
    let mode = match catalog.book.strict {
        true => "Strict: outside partial blocks, an unverified declaration is an error",
        false => "Not strict: unverified declarations are allowed",
    };
    let pieces = catalog.book.chapters.iter().flat_map(|chapter| &chapter.pieces);
    let is_exercise = |piece: &&Piece| matches!(&piece.kind, PieceKind::Block(block) if block.attributes.task == Some(Task::Exercise));
    let exercises = pieces.filter(is_exercise).count();
    let mut figures = vec![
        ("Verified", "", phrases::count(verified.len(), "declaration")),
        ("Unverified", "", unverified_count),
        ("Mode", "", mode.to_owned()),
        ("Checker", "", concat!(env!("CARGO_PKG_NAME"), " ", env!("CARGO_PKG_VERSION")).to_owned()),
        ("SHA-256 of the code", "bel-code", hash(catalog)),
    ];
    if exercises > 0 {
        figures
            .insert(2, ("Exercises", "", format!("{}, on which nothing rests", phrases::count(exercises, "exercise"))));
    }
    let detail = match verified.len() + unverified.len() {
        ..=MOST_WITH_POPUPS => Detail::Full,
        count if count <= MOST_WITH_LINKS => Detail::Linked,
        _ => Detail::Plain,
    };
    page.frame("bel-trust", |page| {
        page.element("div", "bel-figures", |page| {
            for (label, class, figure) in &figures {
                page.element("span", "bel-label", |page| page.words(label));
                page.element("span", class, |page| page.words(figure));
            }
        });
        live::write_book_slot(page);
        if !unverified.is_empty() {
            page.raw("<h2>Unverified</h2>");
            for &id in &unverified {
                let name = Phrase::default().declaration(catalog, id);
                let name = name.words(if is_partial(id) { ", in a partial block: " } else { ": " });
                let line = name.text(&phrases::fault(catalog, id).unwrap_or_default()).words(".");
                page.element("div", "bel-status bel-unverified", |page| page.text(&line.0, detail));
            }
        }
        notation::write_all(page);
        let wholes: Vec<_> = verified.iter().copied().filter(|id| catalog.whole(*id) == *id).collect();
        if !wholes.is_empty() {
            page.raw("<h2>Verified</h2>");
            write_by_chapter(page, &wholes, |page, ids| {
                let names = phrases::names(catalog, ids);
                page.element("div", "bel-status bel-verified", |page| page.text(&names, detail));
            });
        }
    });
}

/// Of the code that makes up the signature, joined in the order of checking.
fn hash(catalog: &Catalog) -> String {
    let mut hasher = Sha256::new();
    catalog.book.code.iter().for_each(|code| hasher.update(catalog.book.sources.text(*code)));
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
