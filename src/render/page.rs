//! One chapter's page while it is written: its links, its ids and its pop-ups.

use rustc_hash::{FxHashMap, FxHashSet};

use super::anchors;
use super::catalog::Catalog;
use super::markup::{Escaped, RAW_LINE, class_of, put, put_number};
use super::phrases;
use super::popups::Popups;
use super::table::Popup;
use crate::facts::{DeclarationId, Text};

pub(super) struct Page<'c> {
    pub catalog: &'c Catalog<'c>,
    pub popups: Popups<'c>,
    /// The chapter's new content so far.
    pub out: String,
    pub chapter: usize,
    /// The number of the piece that is being written.
    pub piece: usize,
    urls: FxHashMap<DeclarationId, Option<String>>,
    anchored: FxHashSet<DeclarationId>,
}

/// How much a printed text says about its names. Each step costs several times the bytes of the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    Plain,
    /// Declared names are links.
    Linked,
    /// They have pop-ups too, and variables are coloured.
    Full,
}

impl<'c> Page<'c> {
    pub fn new(catalog: &'c Catalog<'c>, chapter: usize) -> Self {
        let (urls, anchored) = Default::default();
        Page { catalog, popups: Popups::new(catalog, chapter), out: String::new(), chapter, piece: 0, urls, anchored }
    }

    pub fn raw(&mut self, html: &str) {
        self.out.push_str(html);
    }

    pub fn words(&mut self, words: &str) {
        Escaped(words).put(&mut self.out);
    }

    /// Writes the one line of HTML that stands for a block or a directive.
    pub fn frame(&mut self, class: &str, content: impl FnOnce(&mut Self)) {
        put!(&mut self.out, "{RAW_LINE}<div class=\"bel {class}\" data-bel=\"{}\">", self.chapter);
        content(self);
        self.raw("</div>");
    }

    pub fn element(&mut self, tag: &str, class: &str, content: impl FnOnce(&mut Self)) {
        self.out.extend(["<", tag, " class=\"", class, "\">"]);
        content(self);
        self.out.extend(["</", tag, ">"]);
    }

    /// Writes the attribute that gives an element a pop-up.
    pub fn popup(&mut self, popup: Popup) {
        self.raw(" data-t=\"");
        put_number(&mut self.out, popup.0);
        self.raw("\"");
    }

    /// Ends the start tag of an `<a>`, and writes the rest of it.
    pub fn end_link(&mut self, words: &str) {
        self.raw(">");
        self.words(words);
        self.raw("</a>");
    }

    /// Writes an `href` attribute, if some page shows the declaration.
    pub fn href(&mut self, id: DeclarationId) {
        let url = self.urls.entry(id).or_insert_with(|| url(self.catalog, self.chapter, id));
        if let Some(url) = url {
            self.out.extend([" href=\"", url, "\""]);
        }
    }

    /// Writes the attributes that make an `<a>` a link to a declaration, with its pop-up.
    pub fn mention(&mut self, id: DeclarationId) {
        self.href(id);
        let popup = self.popups.mention(id);
        self.popup(popup);
    }

    pub fn is_home_of(&self, id: DeclarationId) -> bool {
        let home = self.catalog.entry(id).home.as_ref();
        home.is_some_and(|home| (home.chapter, home.piece) == (self.chapter, self.piece))
    }

    /// Writes a name where it is declared or listed. If links lead to this piece, they lead here.
    pub fn declared_name(&mut self, id: DeclarationId, spelling: &str, detail: Detail) {
        let is_target = self.is_home_of(id) && self.anchored.insert(id);
        let home = self.catalog.entry(id).home.as_ref().filter(|_| is_target);
        if let Some(alias) = home.and_then(|home| home.alias.as_ref()) {
            put!(&mut self.out, "<span id=\"{}\"></span>", Escaped(alias));
        }
        put!(&mut self.out, "<a class=\"{} b-d\"", class_of(self.catalog.declaration(id).kind));
        if let Some(home) = home {
            put!(&mut self.out, " id=\"{}\"", Escaped(&home.anchor));
        }
        self.href(id);
        if detail == Detail::Full {
            let popup = self.popups.declaration(id);
            self.popup(popup);
        }
        self.end_link(spelling);
    }

    pub fn text(&mut self, text: &Text, detail: Detail) {
        for (stretch, mention) in phrases::stretches(text) {
            match (mention, mention.and_then(|mention| mention.declaration), detail) {
                (Some(mention), Some(id), Detail::Linked | Detail::Full) => {
                    self.out.extend(["<a class=\"", class_of(mention.kind), "\""]);
                    match detail {
                        Detail::Full => self.mention(id),
                        _ => self.href(id),
                    }
                    self.end_link(stretch);
                }
                (Some(mention), None, Detail::Full) => {
                    self.element("span", class_of(mention.kind), |page| page.words(stretch));
                }
                _ => self.words(stretch),
            }
        }
    }

    /// The line that holds the table of pop-ups, and the content.
    pub fn finish(self) -> (String, String) {
        let mut table = format!("{RAW_LINE}<script type=\"application/json\" data-bel-table=\"{}\"", self.chapter);
        // mdBook copies the first chapter to the root of the site, where the script must mend its links.
        let page = &self.catalog.book.chapters[self.chapter].page;
        if let (0, Some(slash)) = (self.chapter, page.rfind('/')) {
            put!(&mut table, " data-folder=\"{}\"", Escaped(&anchors::relative_url("", &page[..=slash])));
        }
        table.extend([">", &self.popups.into_json(), "</script>"]);
        (table, self.out)
    }
}

/// The link from a chapter to a declaration, escaped for an attribute.
fn url(catalog: &Catalog, from: usize, id: DeclarationId) -> Option<String> {
    let home = catalog.entry(id).home.as_ref()?;
    let path = anchors::path_between(catalog.book, from, home.chapter);
    Some(format!("{}#{}", Escaped(&path), Escaped(&home.anchor)))
}
