//! The grammar of some families.

use super::math;
use super::page::{Detail, Page};
use super::phrases::{self, Phrase};
use crate::facts::{DeclarationId, Status};
use crate::typeset::{Category, Inline, Typesetter};

pub(super) fn write(page: &mut Page, families: &[DeclarationId]) {
    let catalog = page.catalog;
    let code = |page: &mut Page| {
        for &id in families.iter().flat_map(|family| [family].into_iter().chain(&catalog.entry(*family).members)) {
            let statement = phrases::statement(Phrase::default().declaration(catalog, id), catalog.declaration(id));
            page.element("div", "bel-line", |page| page.text(&statement, Detail::Full));
        }
    };
    page.frame("bel-figure", |page| match Typesetter::new(catalog.book).grammar(families) {
        Some(categories) => {
            page.element("div", "bel-grammar", |page| categories.iter().for_each(|it| write_category(page, it)));
            math::write_footer(page, &Vec::new(), code);
        }
        None => code(page),
    });
}

fn write_category(page: &mut Page, Category { family, letters, productions }: &Category) {
    let catalog = page.catalog;
    let mark = if catalog.declaration(*family).status == Status::Verified { "" } else { " (unverified)" };
    let name = Phrase::default().declaration(catalog, *family).words(mark);
    page.element("div", "bel-code", |page| page.text(&name.0, Detail::Full));
    page.element("div", "bel-letters", |page| {
        math::write(page, letters, Detail::Full);
        page.raw("<span class=\"bel-math\"><math><mo lspace=\".5em\" rspace=\".5em\">::=</mo></math></span>");
    });
    page.element("div", "bel-productions", |page| {
        for production in productions {
            page.element("span", "bel-production", |page| {
                math::write_prose(page, &vec![Inline::Math(production.clone())])
            });
        }
    });
}
