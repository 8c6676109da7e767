//! Lists of declarations: the index, the trust report, and the contents of loaded files.

use sha2::{Digest, Sha256};

use super::catalog::Catalog;
use super::markup::put;
use super::page::{Detail, Page};
use super::phrases::{self, Phrase};
use crate::document::{Piece, PieceKind};
use crate::facts::{DeclarationId, NameKind, Status};
use crate::literate::Task;
use crate::source::Span;

/// Once a page is this long, the names inside its listed statements are no longer links.
const LINKED_BYTES: usize = 200_000;

pub(super) fn write_index(page: &mut Page) {
    let listed: Vec<_> = page.catalog.all().filter(|(_, each)| !each.forgotten).map(|(id, _)| id).collect();
    page.frame("bel-index", |page| {
        page.raw("<div class=\"bel-filter\"><input type=\"search\" autocomplete=\"off\" spellcheck=\"false\"");
        page.raw(" aria-label=\"Filter the declarations\" placeholder=\"Filter by name or statement\">");
        page.raw("<output></output></div>");
        write_by_chapter(page, &listed, write_entries);
    });
}

/// Lists what no other piece shows, so that links to it have somewhere to lead.
pub(super) fn write_load(page: &mut Page, files: &[Span]) {
    let catalog = page.catalog;
    let declared: Vec<_> = files.iter().flat_map(|file| catalog.declared_in(*file)).copied().collect();
    let unshown: Vec<_> = declared.iter().copied().filter(|id| page.is_home_of(*id)).collect();
    let names = files.iter().filter_map(|file| {
        let sources = &catalog.book.sources;
        Some(sources.file(sources.place(*file).file).path().file_name()?.to_string_lossy())
    });
    let names = names.collect::<Vec<_>>().join(", ");
    let summary = |page: &mut Page| {
        page.element("span", "bel-code", |page| page.words(&names));
        page.words(&format!("{} checked here", phrases::count(declared.len(), "declaration")));
    };
    page.frame("bel-block", |page| {
        if unshown.is_empty() {
            return page.element("div", "bel-statuses", summary);
        }
        page.element("details", "bel-fold", |page| {
            page.element("summary", "bel-files", summary);
            page.element("div", "bel-result", |page| write_entries(page, &unshown));
        });
    });
}

/// Mutual families are all declared before their constructors, but each is listed with its own.
fn write_entries(page: &mut Page, ids: &[DeclarationId]) {
    let mut ids = ids.to_vec();
    ids.sort_by_key(|id| (page.catalog.whole(*id), *id));
    ids.into_iter().for_each(|id| write_entry(page, id));
}

fn write_entry(page: &mut Page, id: DeclarationId) {
    let declaration = page.catalog.declaration(id);
    page.element("div", if declaration.family.is_some() { "bel-entry bel-member" } else { "bel-entry" }, |page| {
        if declaration.status != Status::Verified {
            page.element("span", "bel-label bel-fault", |page| page.words("unverified "));
        } else if declaration.family.is_none() {
            page.element("span", "bel-label", |page| page.words(&format!("{} ", phrases::kind(declaration.kind))));
        }
        page.declared_name(id, &phrases::qualified(declaration), Detail::Linked);
        let detail = if page.out.len() < LINKED_BYTES { Detail::Linked } else { Detail::Plain };
        page.text(&phrases::statement(Phrase::default(), declaration), detail);
    });
}

pub(super) fn write_trust(page: &mut Page) {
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
    page.frame("bel-trust", |page| {
        page.element("div", "bel-figures", |page| {
            for (label, class, figure) in &figures {
                page.element("span", "bel-label", |page| page.words(label));
                page.element("span", class, |page| page.words(figure));
            }
        });
        if !unverified.is_empty() {
            page.raw("<h2>Unverified</h2>");
            for &id in &unverified {
                let name = Phrase::default().declaration(catalog, id);
                let name = name.words(if is_partial(id) { ", in a partial block: " } else { ": " });
                let line = name.text(&phrases::fault(catalog, id).unwrap_or_default()).words(".");
                page.element("div", "bel-status bel-unverified", |page| page.text(&line.0, Detail::Full));
            }
        }
        let wholes: Vec<_> = verified.iter().copied().filter(|id| catalog.whole(*id) == *id).collect();
        if !wholes.is_empty() {
            page.raw("<h2>Verified</h2>");
            write_by_chapter(page, &wholes, |page, ids| {
                let names = phrases::names(catalog, ids);
                page.element("div", "bel-status bel-verified", |page| page.text(&names, Detail::Full));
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

fn write_by_chapter(page: &mut Page, ids: &[DeclarationId], mut content: impl FnMut(&mut Page, &[DeclarationId])) {
    let catalog = page.catalog;
    let chapter = |id: &DeclarationId| catalog.entry(*id).origin.map(|origin| origin.chapter);
    for group in ids.chunk_by(|one, other| chapter(one) == chapter(other)) {
        page.element("section", "bel-group", |page| {
            if let Some(chapter) = chapter(&group[0]) {
                page.element("div", "bel-title", |page| page.words(&catalog.book.chapters[chapter].title));
            }
            content(page, group);
        });
    }
}
