//! A numbered statement in words and notation, and references to it.

use super::markup::{Escaped, put};
use super::page::{Detail, Page};
use super::phrases::{self, Phrase};
use super::{anchors, math};
use crate::document::Theorem;
use crate::facts::{DeclarationId, NameKind};
use crate::typeset::{Numbered, Remarks, Typesetter};

pub(super) fn write(page: &mut Page, theorem: &Theorem) {
    let (catalog, id) = (page.catalog, theorem.subject);
    let numbered = catalog.numbers.get(id).expect("each stated theorem has a number");
    let mut remarks = Remarks::default();
    let sentence = Typesetter::new(catalog.book).statement(id, &mut remarks);
    let code = |page: &mut Page| {
        let statement = phrases::statement(Phrase::default().declaration(catalog, id), catalog.declaration(id));
        page.element("div", "bel-line", |page| page.text(&statement, Detail::Full));
    };
    page.frame("bel-theorem", |page| {
        page.element("div", "bel-claim", |page| {
            write_heading(page, numbered);
            match &sentence {
                Some(sentence) => math::write_prose(page, sentence),
                None => code(page),
            }
        });
        page.element("div", "bel-footer", |page| {
            let remarks = remarks.prose();
            if sentence.is_some() && !remarks.is_empty() {
                page.element("div", "bel-remarks", |page| math::write_prose(page, &remarks));
            }
            write_standing(page, id);
            math::write_code(page, code);
        });
    });
}

fn write_heading(page: &mut Page, numbered: &Numbered) {
    page.raw("<a class=\"bel-number\"");
    if (numbered.chapter, numbered.piece) == (page.chapter, page.piece) {
        let anchor = anchor(page, numbered.theorem.subject);
        put!(&mut page.out, " id=\"{}\"", Escaped(&anchor));
    }
    write_href(page, numbered);
    page.end_link(&numbered.label());
    if let Some(title) = &numbered.theorem.heading.title {
        page.words(&format!(" ({title})"));
    }
    page.words(". ");
}

fn write_standing(page: &mut Page, id: DeclarationId) {
    let catalog = page.catalog;
    let name = |words| Phrase::default().words(words).declaration(catalog, id);
    let is_proof = matches!(catalog.declaration(id).kind, NameKind::Function | NameKind::Value);
    let (class, standing) = match phrases::fault(catalog, id) {
        Some(fault) => {
            ("bel-status bel-unverified", name("Not proved: ").words(" is unverified because ").text(&fault))
        }
        None if is_proof => ("bel-status bel-verified", name("Verified: the proof is ")),
        None => ("bel-status", name("By definition: this is the rule ")),
    };
    page.element("div", class, |page| page.text(&standing.words(".").0, Detail::Full));
}

/// The start tag and the text of a reference that has no text of its own.
pub(super) fn write_reference(page: &mut Page, id: DeclarationId, is_link: bool) {
    let catalog = page.catalog;
    let numbered = catalog.numbers.get(id);
    if !is_link {
        page.raw("<span>");
    } else {
        put!(&mut page.out, "<a class=\"bel-reference\" data-bel=\"{}\"", page.chapter);
        match numbered {
            Some(numbered) => write_href(page, numbered),
            None => page.href(id),
        }
        let popup = page.popups.mention(id);
        page.popup(popup);
        page.raw(">");
    }
    // This text is still Markdown.
    for character in catalog.numbers.label(catalog.book, id).chars() {
        match character.is_ascii_punctuation() {
            true => put!(&mut page.out, "&#{};", u32::from(character)),
            false => page.out.push(character),
        }
    }
}

pub(super) fn write_href(page: &mut Page, numbered: &Numbered) {
    let path = anchors::path_between(page.catalog.book, page.chapter, numbered.chapter);
    let anchor = anchor(page, numbered.theorem.subject);
    put!(&mut page.out, " href=\"{}#{}\"", Escaped(&path), Escaped(&anchor));
}

/// `theorem:Module.name`, which stays when the numbers change. Namesakes on one page are told apart by their number.
fn anchor(page: &Page, id: DeclarationId) -> String {
    let catalog = page.catalog;
    let stem = |id| anchors::declaration_stem(&catalog.declaration(id).modules, &catalog.declaration(id).name);
    let is_namesake =
        |other: &&Numbered| catalog.declaration(other.theorem.subject).name == catalog.declaration(id).name;
    let namesakes = catalog.numbers.all.iter().filter(is_namesake).map(|other| other.theorem.subject);
    match namesakes.take_while(|other| *other != id).filter(|other| stem(*other) == stem(id)).count() {
        0 => format!("theorem:{}", stem(id)),
        earlier => format!("theorem:{}:{}", stem(id), earlier + 1),
    }
}
