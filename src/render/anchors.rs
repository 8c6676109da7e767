//! The ids of declarations and variables. Readers keep links to them, so their spelling never changes.
//!
//! No name holds `.`, `,`, `:` or a parenthesis, so different declarations cannot get the same id.

use rustc_hash::FxHashMap;

use super::markup::put;
use crate::document::CheckedBook;

/// The ids given out on one page.
#[derive(Debug, Default)]
pub(super) struct Anchors {
    claims: FxHashMap<String, u32>,
}

impl Anchors {
    /// `stem` for its first claimant, then `stem:2`, `stem:3`, ….
    pub fn claim(&mut self, stem: String) -> String {
        let claims = self.claims.entry(stem.clone()).or_default();
        *claims += 1;
        if *claims == 1 { stem } else { format!("{stem}:{claims}") }
    }

    pub fn is_claimed(&self, stem: &str) -> bool {
        self.claims.contains_key(stem)
    }
}

/// `Module.name`.
pub(super) fn declaration_stem(modules: &[String], name: &str) -> String {
    let mut stem = String::new();
    for module in modules {
        spell(&mut stem, module);
        stem.push('.');
    }
    spell(&mut stem, name);
    // mdBook turns `.md` into `.html` anywhere in a link.
    stem.replace(".md", ".(6d)d")
}

/// `declaration,variable`.
pub(super) fn variable_stem(declaration: &str, name: &str) -> String {
    let mut stem = format!("{declaration},");
    spell(&mut stem, name);
    stem
}

/// What the fragment of a URL cannot hold becomes its code point, in parentheses.
fn spell(out: &mut String, name: &str) {
    for character in name.chars() {
        if character.is_ascii_alphanumeric() || "_-'+*/=&?!@~$".contains(character) {
            out.push(character);
        } else {
            put!(out, "({:x})", u32::from(character));
        }
    }
}

/// The link from one chapter to another, which is empty if they are the same.
pub(super) fn path_between(book: &CheckedBook, from: usize, to: usize) -> String {
    if from == to { String::new() } else { relative_url(&book.chapters[from].page, &book.chapters[to].page) }
}

/// The link from one page of the site to another.
pub(super) fn relative_url(from: &str, to: &str) -> String {
    let (mut from, mut to) = (from, to);
    while let (Some((here, rest_from)), Some((there, rest_to))) = (from.split_once('/'), to.split_once('/'))
        && here == there
    {
        (from, to) = (rest_from, rest_to);
    }
    let mut url = "../".repeat(from.matches('/').count());
    if url.is_empty() && to.contains(':') {
        url.push_str("./");
    }
    // print.html compares paths undecoded, so only what would be misread is encoded.
    url + &to.replace('%', "%25").replace('#', "%23").replace('?', "%3F").replace(".md", "%2Emd")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_name_is_its_own_anchor() {
        for name in ["closed", "log_monotone", "thm'", "a+b", "&"] {
            assert_eq!(declaration_stem(&[], name), name);
        }
    }

    #[test]
    fn other_names_are_spelt_in_ascii() {
        assert_eq!(declaration_stem(&[], "≈"), "(2248)");
        assert_eq!(declaration_stem(&["Unit".into()], "M₁"), "Unit.M(2081)");
        assert_eq!(declaration_stem(&["A".into()], "mdet"), "A.(6d)det");
        assert_eq!(variable_stem("thm", "#p"), "thm,(23)p");
    }

    #[test]
    fn later_claimants_are_numbered() {
        let mut anchors = Anchors::default();
        assert_eq!(["tm", "tp", "tm"].map(|stem| anchors.claim(stem.into())), ["tm", "tp", "tm:2"]);
    }

    #[test]
    fn links_are_relative() {
        assert_eq!(relative_url("a/b/x.html", "a/c/y.html"), "../c/y.html");
        assert_eq!(relative_url("x.html", "a b/c#.html"), "a b/c%23.html");
        assert_eq!(relative_url("x.html", "part:one.html"), "./part:one.html");
    }
}
