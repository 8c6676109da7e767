//! From a checked book to the Markdown and HTML of its pages.
//!
//! Each piece of a chapter is replaced by one line of HTML. The style sheet and the script travel inside the chapter,
//! so that a book installs nothing, unless the book has them as files.

mod anchors;
mod assets;
mod belief;
mod block;
mod catalog;
mod draft;
mod grammar;
mod graph;
mod index;
mod inference;
mod lexical;
mod listing;
mod live;
mod markup;
mod math;
mod notation;
mod page;
mod phrases;
mod popups;
mod prose;
mod table;
mod theorem;
mod trust;

use rustc_hash::FxHashSet;

pub(crate) use self::assets::{Asset, Editor};
use self::catalog::Catalog;
pub(crate) use self::lexical::Grammar;
use self::lexical::Highlighter;
use self::listing::Listings;
pub(crate) use self::live::short_digest;
use self::markup::put;
use self::page::Page;
use self::prose::Headings;
use crate::document::{CheckedBook, Directive, Piece, PieceKind};
use crate::mathml::Converted;
use crate::source::Span;
use crate::workers::Workers;

/// What mdBook knows of the site.
#[derive(Default)]
pub(crate) struct SitePlan<'p> {
    /// For each chapter, the titles above it in the table of contents, the outermost first.
    pub parents: Vec<&'p [String]>,
    /// What mdBook adds to every page, so that no chapter need carry it.
    pub shared: &'p [Asset],
    /// In a live book, the digest of the file that holds the checker.
    pub live: Option<&'p str>,
}

/// The new content of each chapter, for mdBook's `html` renderer.
pub(crate) fn html(
    book: &CheckedBook,
    converted: &Converted,
    plan: &SitePlan,
    grammar: &Grammar,
    workers: &Workers,
) -> Vec<String> {
    let catalog = Catalog::new(book, converted, plan);
    let mut anchors = vec![FxHashSet::default(); book.chapters.len()];
    for home in catalog.all().filter_map(|(id, _)| catalog.entry(id).home.as_ref()) {
        anchors[home.chapter].extend([&home.anchor].into_iter().chain(&home.alias).map(String::as_str));
    }
    let carried = Asset::ALL.into_iter().filter(|asset| !plan.shared.contains(asset));
    let (catalog, anchors, assets) = (&catalog, &anchors, &carried.map(Asset::element).collect::<String>());
    let worker = || {
        let mut writer = Writer { catalog, highlighter: Highlighter::new(grammar), assets };
        move |number| writer.chapter(number, &anchors[number])
    };
    let sizes: Vec<_> = book.chapters.iter().map(|chapter| book.sources.text(chapter.markdown).len()).collect();
    let helpers = (1..workers.cores().min(sizes.len())).map(|_| worker);
    workers.share(&sizes, worker(), helpers)
}

struct Writer<'c> {
    catalog: &'c Catalog<'c>,
    highlighter: Highlighter<'c>,
    assets: &'c str,
}

impl Writer<'_> {
    fn chapter(&mut self, number: usize, anchors: &FxHashSet<&str>) -> String {
        let catalog = self.catalog;
        let chapter = &catalog.book.chapters[number];
        let markdown = catalog.book.sources.text(chapter.markdown);
        if chapter.pieces.is_empty() && catalog.book.draft.is_none() {
            return markdown.to_owned();
        }
        let headings = Headings::find(markdown, &chapter.pieces, anchors);
        let mut renamings = headings.renamings.iter().peekable();
        let mut copy_prose = |out: &mut String, mut from: usize, to: usize| {
            while let Some((at, insertion)) = renamings.next_if(|(at, _)| *at <= to) {
                let at = from.max(*at);
                out.extend([&markdown[from..at], insertion]);
                from = at;
            }
            out.push_str(&markdown[from..to]);
        };

        let mut page = Page::new(catalog, number);
        let shown = chapter.pieces.iter().filter_map(|piece| shown_code(catalog, piece));
        let mut listings = Listings::new(catalog, &mut self.highlighter, shown);
        draft::write_banner(&mut page);
        let banner = std::mem::take(&mut page.out);
        let mut copied = 0;
        for (index, piece) in chapter.pieces.iter().enumerate() {
            copy_prose(&mut page.out, copied, piece.bytes.start);
            copied = piece.bytes.end;
            page.piece = index;
            match &piece.kind {
                PieceKind::Block(block) if block.attributes.hidden => block::write_hidden(&mut page, block),
                PieceKind::Block(block) => block::write(&mut page, &mut listings, block),
                PieceKind::Directive(directive) => write_directive(&mut page, &mut listings, directive),
                PieceKind::ReferenceStart(id) if chapter.is_bare_reference(index) => {
                    theorem::write_reference(&mut page, *id, !headings.hold(piece));
                }
                // A link cannot hold another.
                PieceKind::ReferenceStart(_) if headings.hold(piece) => page.raw("<span>"),
                PieceKind::ReferenceEnd if headings.hold(piece) => page.raw("</span>"),
                PieceKind::ReferenceStart(id) => {
                    put!(&mut page.out, "<a class=\"bel-reference\" data-bel=\"{number}\"");
                    page.mention(*id);
                    page.raw(">");
                }
                PieceKind::ReferenceEnd => page.raw("</a>"),
                PieceKind::Math { display, .. } => {
                    math::write_formula(&mut page, chapter.markdown.part(piece.bytes.clone()), *display);
                }
            }
            draft::write_remarks(&mut page);
        }
        copy_prose(&mut page.out, copied, markdown.len());
        // Ours comes as early as it can: the chapter may end inside a fence or a comment.
        let (table, content) = page.finish();
        let (header, content) = content.split_at(prose::front_matter(&content));
        [header, self.assets, &table, "\n\n", &banner, content].concat()
    }
}

fn write_directive<'c>(page: &mut Page<'c>, listings: &mut Listings<'_, 'c>, directive: &Directive) {
    let catalog = page.catalog;
    match *directive {
        Directive::Load(ref files) => index::write_load(page, files),
        Directive::Show(id) => block::write_excerpt(page, listings, id, catalog.declaration(id).span),
        Directive::Type(id) => block::write_excerpt(page, listings, id, catalog.declaration(id).statement_span),
        Directive::Rules(ref ids) => page.frame("bel-figure", |page| inference::write_rules(page, ids)),
        Directive::Syntax(ref families) => grammar::write(page, families),
        Directive::Theorem(ref stated) => theorem::write(page, stated),
        Directive::Graph(root) => graph::write(page, root),
        Directive::Index => index::write_index(page),
        Directive::Trust => trust::write(page),
        Directive::Belief(id) => belief::write(page, id),
    }
}

fn shown_code(catalog: &Catalog, piece: &Piece) -> Option<Span> {
    match &piece.kind {
        PieceKind::Block(block) if !block.attributes.hidden => Some(block.code),
        PieceKind::Directive(Directive::Show(id)) => Some(catalog.declaration(*id).span),
        PieceKind::Directive(Directive::Type(id)) => Some(catalog.declaration(*id).statement_span),
        _ => None,
    }
}
