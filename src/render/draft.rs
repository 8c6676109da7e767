//! What only a draft shows: that it is one, and its problems.

use super::page::Page;
use super::phrases;
use crate::document::Remark;

/// Opens each page of a draft, with the problems that belong to no block.
pub(super) fn write_banner(page: &mut Page) {
    let Some(remarks) = &page.catalog.book.draft else { return };
    let standing = match remarks.errors {
        0 => "The book has no error.".to_owned(),
        errors => format!("The book has {}, and is not accepted.", phrases::count(errors, "error")),
    };
    page.frame("bel-block bel-partial bel-draft", |page| {
        page.element("div", "bel-notice", |page| page.words(&format!("This is a draft. {standing}")));
        write_all(page, remarks.at(page.chapter, None));
    });
    page.raw("\n\n");
}

/// The problems of the piece that has just been written.
pub(super) fn write_remarks(page: &mut Page) {
    let remarks = page.catalog.book.draft.as_ref().map(|remarks| remarks.at(page.chapter, Some(page.piece)));
    if let Some(remarks @ [_, ..]) = remarks {
        let class = if remarks.iter().any(|remark| remark.is_error) { "bel-fail" } else { "bel-partial" };
        page.frame(&format!("bel-block bel-remarks {class}"), |page| write_all(page, remarks));
    }
}

fn write_all(page: &mut Page, remarks: &[Remark]) {
    for Remark { is_error, text } in remarks {
        let class = if *is_error { "bel-error" } else { "bel-error bel-warning" };
        page.element("pre", class, |page| page.words(text.trim_end()));
    }
}
