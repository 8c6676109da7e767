//! Notation as a table of patterns and what they look like.

use super::math;
use super::page::Page;
use super::phrases;
use crate::document::Block;
use crate::facts::shape::{Precedence, Side};
use crate::notation::EntryId;
use crate::source::Span;
use crate::typeset::{Inline, Typesetter};

pub(super) fn write_block(page: &mut Page, block: &Block) {
    let notation = &page.catalog.book.notation;
    let is_own = |span| block.code.contains(span);
    let spans = notation.entries.iter().map(|it| it.pattern_span).chain(notation.macros.all.iter().map(|it| it.span));
    let count = phrases::count(spans.filter(|span| is_own(*span)).count(), "definition");
    page.frame("bel-block", |page| {
        if block.attributes.fold {
            return page.element("details", "bel-fold", |page| {
                page.element("summary", "bel-files", |page| page.words(&format!("Notation, {count}")));
                write_table(page, is_own);
            });
        }
        page.element("div", "bel-notice", |page| page.words("Notation"));
        write_table(page, is_own);
    });
}

/// All of it, hidden or not: a reader who believes a formula believes its notation.
pub(super) fn write_all(page: &mut Page) {
    let notation = &page.catalog.book.notation;
    if notation.entries.is_empty() && notation.macros.all.is_empty() {
        return;
    }
    page.raw("<h2>Notation</h2><p>Rules, grammars and statements are typeset from the code by this table, ");
    page.raw("and by nothing else that the author wrote. What a pattern matches with <code>_</code> is not shown.</p>");
    page.element("div", "bel-block", |page| write_table(page, |_| true));
}

fn write_table(page: &mut Page, is_wanted: impl Fn(Span) -> bool) {
    let book = page.catalog.book;
    let source = |span| book.sources.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
    page.element("div", "bel-notation", |page| {
        for (place, entry) in book.notation.entries.iter().enumerate().filter(|(_, it)| is_wanted(it.pattern_span)) {
            page.raw("<a class=\"bel-code bel-pattern\"");
            page.mention(entry.head);
            page.end_link(&source(entry.pattern_span));
            page.element("span", "bel-sample", |page| {
                math::write_prose(page, &vec![Inline::Math(Typesetter::new(book).sample(EntryId(place)))]);
                let modules = &page.catalog.declaration(entry.head).modules;
                let module = (!modules.is_empty()).then(|| format!("in {}", modules.join(".")));
                let notes: Vec<_> = entry.precedence.map(describe).into_iter().chain(module).collect();
                if !notes.is_empty() {
                    page.element("span", "bel-label", |page| page.words(&notes.join(", ")));
                }
            });
        }
        for defined in book.notation.macros.all.iter().filter(|defined| is_wanted(defined.span)) {
            page.element("span", "bel-code bel-macro", |page| page.words(&source(defined.span)));
        }
    });
}

fn describe(Precedence { level, grouping }: Precedence) -> String {
    match grouping {
        Some(Side::Left) => format!("precedence {level}, left"),
        Some(Side::Right) => format!("precedence {level}, right"),
        None => format!("precedence {level}"),
    }
}
