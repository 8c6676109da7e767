//! The index, and the list of what a `load` directive checked.

use rustc_hash::FxHashMap;

use super::catalog::Catalog;
use super::markup::put;
use super::page::{Detail, Page};
use super::phrases::{self, Phrase};
use crate::facts::{DeclarationId, Status, Text};
use crate::source::Span;

/// A list says less of each declaration rather than take its page past this many bytes.
const BUDGET: usize = 320_000;

/// About how many bytes of markup an entry has, and a link.
const ENTRY_BYTES: usize = 90;
const LINK_BYTES: usize = 45;

/// How the entries of one list are written.
struct Entries {
    /// For a declaration, the later ones with its name and statement, which then have a link each and no entry.
    repeats: FxHashMap<DeclarationId, Vec<DeclarationId>>,
    has_statements: bool,
    /// The bytes that the entries still to come need at the least.
    reserved: usize,
}

pub(super) fn write_index(page: &mut Page) {
    let mut listed: Vec<_> = page.catalog.all().filter(|(_, each)| !each.forgotten).map(|(id, _)| id).collect();
    let mut entries = Entries::plan(page, &mut listed);
    page.frame("bel-index", |page| {
        page.raw("<div class=\"bel-filter\"><input type=\"search\" autocomplete=\"off\" spellcheck=\"false\"");
        page.raw(" aria-label=\"Filter the declarations\" placeholder=\"Filter by name or statement\">");
        page.raw("<output></output></div>");
        write_by_chapter(page, &listed, |page, ids| entries.write(page, ids));
    });
}

/// Lists what no other piece shows, so that links to it have somewhere to lead.
pub(super) fn write_load(page: &mut Page, files: &[Span]) {
    let catalog = page.catalog;
    let declared: Vec<_> = files.iter().flat_map(|file| catalog.declared_in(*file)).copied().collect();
    let mut unshown: Vec<_> = declared.iter().copied().filter(|id| page.is_home_of(*id)).collect();
    let mut entries = Entries::plan(page, &mut unshown);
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
            page.element("div", "bel-result", |page| entries.write(page, &unshown));
        });
    });
}

/// Each declaration with its statement, as the index has it.
pub(super) fn write_entries(page: &mut Page, ids: &[DeclarationId]) {
    let mut listed = ids.to_vec();
    Entries::plan(page, &mut listed).write(page, &listed);
}

impl Entries {
    /// Gives up as little as the budget asks: entries for repeats, which it takes out of `listed`, then statements.
    fn plan(page: &Page, listed: &mut Vec<DeclarationId>) -> Self {
        let mut entries = Entries { repeats: FxHashMap::default(), has_statements: true, reserved: 0 };
        let needed = |entries: &Entries, listed: &[_]| listed.iter().map(|id| entries.bytes(page.catalog, *id)).sum();
        if needed(&entries, listed) > BUDGET {
            entries.set_repeats_aside(page, listed);
            entries.has_statements = needed(&entries, listed) <= BUDGET;
        }
        Entries { reserved: needed(&entries, listed), ..entries }
    }

    /// One that is unverified keeps its entry, as does one whose links lead to this list.
    fn set_repeats_aside(&mut self, page: &Page, listed: &mut Vec<DeclarationId>) {
        let mut firsts = FxHashMap::default();
        listed.retain(|&id| {
            let declaration = page.catalog.declaration(id);
            if declaration.status != Status::Verified || page.is_home_of(id) {
                return true;
            }
            let key = (&declaration.modules, &declaration.name, as_written(page.catalog, &declaration.statement));
            let first = *firsts.entry(key).or_insert(id);
            if first != id {
                self.repeats.entry(first).or_default().push(id);
            }
            first == id
        });
    }

    fn bytes(&self, catalog: &Catalog, id: DeclarationId) -> usize {
        let declaration = catalog.declaration(id);
        let statement = if self.has_statements { declaration.statement.plain.len() } else { 0 };
        let links = 1 + self.repeats.get(&id).map_or(0, Vec::len);
        ENTRY_BYTES + statement + links * (LINK_BYTES + declaration.name.len())
    }

    /// Mutual families are all declared before their constructors, but each is listed with its own.
    fn write(&mut self, page: &mut Page, ids: &[DeclarationId]) {
        let mut ids = ids.to_vec();
        ids.sort_by_key(|id| (page.catalog.whole(*id), *id));
        for id in ids {
            let is_member = page.catalog.declaration(id).family.is_some();
            let class = if is_member { "bel-entry bel-member" } else { "bel-entry" };
            page.element("div", class, |page| self.write_entry(page, id));
            self.reserved -= self.bytes(page.catalog, id);
        }
    }

    fn write_entry(&self, page: &mut Page, id: DeclarationId) {
        let declaration = page.catalog.declaration(id);
        if declaration.status != Status::Verified {
            page.element("span", "bel-label bel-fault", |page| page.words("unverified "));
        } else if declaration.family.is_none() {
            page.element("span", "bel-label", |page| page.words(&format!("{} ", phrases::kind(declaration.kind))));
        }
        page.declared_name(id, &declaration.qualified_name(), Detail::Linked);
        if self.has_statements {
            let detail = if page.out.len() + self.reserved < BUDGET { Detail::Linked } else { Detail::Plain };
            page.text(&phrases::statement(Phrase::default(), declaration), detail);
        }
        if let Some(repeats) = self.repeats.get(&id) {
            page.element("div", "bel-repeats", |page| {
                page.words("Declared again:");
                for (number, &repeat) in (2..).zip(repeats) {
                    page.raw(" <a");
                    page.href(repeat);
                    put!(&mut page.out, ">{number}</a>");
                }
            });
        }
    }
}

/// The stretches of a statement, without the marks that tell namesakes apart.
fn as_written<'t>(catalog: &Catalog<'t>, statement: &'t Text) -> Vec<&'t str> {
    let stretches =
        phrases::stretches(statement).map(|(stretch, mention)| (stretch, mention.and_then(|it| it.declaration)));
    stretches.map(|(stretch, id)| id.map_or(stretch, |id| &catalog.declaration(id).name)).collect()
}

pub(super) fn write_by_chapter(
    page: &mut Page,
    ids: &[DeclarationId],
    mut content: impl FnMut(&mut Page, &[DeclarationId]),
) {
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
