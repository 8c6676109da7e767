//! What rests on what.

mod chapters;
mod layout;
mod structure;
mod svg;

use self::chapters::Part;
use self::svg::{Label, Target};
use super::catalog::Catalog;
use super::markup::put;
use super::page::{Detail, Page};
use super::phrases;
use crate::facts::{DeclarationId, NameKind};

/// A graph of more declarations than this shows its theorems alone.
const CROWDED: usize = 30;

/// One that would still draw more than this draws chapters, and so does the graph of an opened part, sooner.
const HUGE: usize = 150;
const HUGE_PART: usize = 60;

/// In characters: a longer title is broken into lines.
const TITLE_WIDTH: usize = 22;

/// The graph of the whole signature, or of what `root` rests on.
pub(super) fn write(page: &mut Page, root: Option<DeclarationId>) {
    let root = root.map(|root| page.catalog.whole(root));
    let ids = structure::candidates(page.catalog, root);
    let mut graph = Graph { root, parts_written: 0, has_omissions: false };
    page.frame("bel-graph", |page| {
        let parts = graph.write_picture(page, &ids, HUGE);
        page.element("div", "bel-caption", |page| {
            let subject = if parts.is_empty() { "declaration" } else { "part of the book" };
            page.words(&format!("Each {subject} rests on those joined to it from above. "));
            page.words("A use that follows from the others has no line of its own.");
            page.words(if graph.has_omissions { " Types and values are left out." } else { "" });
            page.words(if parts.is_empty() { "" } else { " Open a part to see what it holds." });
        });
        graph.write_parts(page, parts);
    });
}

struct Graph {
    root: Option<DeclarationId>,
    parts_written: usize,
    has_omissions: bool,
}

impl Graph {
    /// Draws the declarations or, if they are more than `most`, the parts of the book that hold them. Gives those
    /// parts, each with the anchor that its box leads to.
    fn write_picture<'d>(&mut self, page: &mut Page, ids: &'d [DeclarationId], most: usize) -> Vec<(String, Part<'d>)> {
        let catalog = page.catalog;
        let is_theorem = |id: &DeclarationId| catalog.declaration(*id).kind == NameKind::Function;
        let mut drawn = ids.to_vec();
        if ids.len() > CROWDED && ids.iter().any(is_theorem) {
            drawn.retain(|id| is_theorem(id) || Some(*id) == self.root);
        }
        let parts = if drawn.len() > most { chapters::divide(catalog, ids) } else { Vec::new() };
        if parts.len() <= 1 {
            self.has_omissions |= drawn.len() < ids.len();
            // The pop-ups of a whole large book would outweigh its graph.
            let detail = if self.parts_written == 0 { Detail::Full } else { Detail::Linked };
            let nodes = structure::connect(catalog, structure::recursive_groups(catalog, &drawn));
            let labels: Vec<_> = nodes.iter().map(|node| declarations_label(catalog, &node.members, detail)).collect();
            svg::write(page, &nodes, &labels);
            return Vec::new();
        }
        let anchors = (self.parts_written..).map(|number| format!("graph:{}:{}:{number}", page.chapter, page.piece));
        let parts: Vec<_> = anchors.zip(parts).collect();
        self.parts_written += parts.len();
        let nodes = structure::connect(catalog, parts.iter().map(|(_, part)| part.members.to_vec()).collect());
        let labels: Vec<_> = parts.iter().map(|(anchor, part)| part_label(part, anchor)).collect();
        svg::write(page, &nodes, &labels);
        parts
    }

    fn write_parts(&mut self, page: &mut Page, parts: Vec<(String, Part)>) {
        for (anchor, part) in parts {
            page.element("details", "bel-part", |page| {
                page.raw("<summary>");
                page.words(&part.title);
                put!(&mut page.out, "</summary><div id=\"{anchor}\">");
                let inner = self.write_picture(page, part.members, HUGE_PART);
                self.write_parts(page, inner);
                page.raw("</div>");
            });
        }
    }
}

fn declarations_label(catalog: &Catalog, members: &[DeclarationId], detail: Detail) -> Label {
    let modules = &catalog.declaration(members[0]).modules;
    let link = |id: &DeclarationId| (vec![catalog.declaration(*id).name.clone()], Target::Declaration(*id, detail));
    Label { remark: (!modules.is_empty()).then(|| modules.join(".")), links: members.iter().map(link).collect() }
}

fn part_label(part: &Part, anchor: &str) -> Label {
    let mut lines: Vec<String> = Vec::new();
    for word in part.title.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < TITLE_WIDTH => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    let links = vec![(lines, Target::Anchor(anchor.to_owned()))];
    Label { remark: Some(phrases::count(part.members.len(), "declaration")), links }
}
