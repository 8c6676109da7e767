//! A graph as SVG.

use super::layout::{self, Point, Size};
use super::structure::{self, Node};
use crate::facts::{DeclarationId, Status};
use crate::render::markup::{Escaped, class_of, put};
use crate::render::page::{Detail, Page};

/// In pixels, for the font sizes that the style sheet sets: a character of a name, and one of a remark.
const LETTER: Size = Size { width: 7.3, height: 18.0 };
const SMALL_LETTER: Size = Size { width: 5.5, height: 10.0 };
const PADDING: Size = Size { width: 8.0, height: 3.0 };

/// What a node's box says.
pub(super) struct Label {
    /// In small letters, above the rest.
    pub remark: Option<String>,
    /// The lines of each link.
    pub links: Vec<(Vec<String>, Target)>,
}

pub(super) enum Target {
    Declaration(DeclarationId, Detail),
    /// An id on this page.
    Anchor(String),
}

/// Draws each connected part by itself.
pub(super) fn write(page: &mut Page, nodes: &[Node], labels: &[Label]) {
    page.element("div", "bel-components", |page| {
        structure::components(nodes).iter().for_each(|component| write_component(page, nodes, labels, component));
    });
}

fn write_component(page: &mut Page, nodes: &[Node], labels: &[Label], component: &[usize]) {
    let sizes: Vec<_> = component.iter().map(|index| size(&labels[*index])).collect();
    let local = |index: &usize| component.partition_point(|earlier| earlier < index);
    let uses: Vec<Vec<_>> = component.iter().map(|index| nodes[*index].uses.iter().map(local).collect()).collect();
    let drawing = layout::arrange(&sizes, &uses);

    let Size { width, height } = drawing.size;
    put!(&mut page.out, "<svg width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\"");
    page.raw(" role=\"group\" aria-label=\"Dependency graph\">");
    for edge in &drawing.edges {
        put!(&mut page.out, "<path data-from=\"{}\" data-to=\"{}\" d=\"", edge.from, edge.to);
        write_route(&mut page.out, &edge.route);
        page.raw("\"></path>");
    }
    for (number, ((&index, size), centre)) in component.iter().zip(&sizes).zip(&drawing.centres).enumerate() {
        let (left, top) = (centre.x - size.width / 2.0, centre.y - size.height / 2.0);
        let is_verified = |id: &DeclarationId| page.catalog.declaration(*id).status == Status::Verified;
        let class = if nodes[index].members.iter().all(is_verified) { "" } else { " class=\"bel-doubtful\"" };
        put!(&mut page.out, "<g data-node=\"{number}\"{class}><rect x=\"{left:.0}\" y=\"{top:.0}\" rx=\"5\"");
        put!(&mut page.out, " width=\"{:.0}\" height=\"{:.0}\"></rect>", size.width, size.height);
        write_label(page, &labels[index], centre.x, top + PADDING.height);
        page.raw("</g>");
    }
    page.raw("</svg>");
}

fn write_label(page: &mut Page, label: &Label, x: f32, mut top: f32) {
    if let Some(remark) = &label.remark {
        top += SMALL_LETTER.height;
        put!(&mut page.out, "<text class=\"bel-module\" x=\"{x:.0}\" y=\"{:.0}\">", top - PADDING.height);
        put!(&mut page.out, "{}</text>", Escaped(remark));
    }
    for (lines, target) in &label.links {
        match *target {
            Target::Declaration(id, detail) => {
                put!(&mut page.out, "<a class=\"{}\"", class_of(page.catalog.declaration(id).kind));
                if detail == Detail::Full { page.mention(id) } else { page.href(id) }
            }
            Target::Anchor(ref anchor) => put!(&mut page.out, "<a class=\"b-t\" href=\"#{anchor}\""),
        }
        page.raw(">");
        for line in lines {
            put!(&mut page.out, "<text x=\"{x:.0}\" y=\"{:.0}\">{}</text>", top + LETTER.height / 2.0, Escaped(line));
            top += LETTER.height;
        }
        page.raw("</a>");
    }
}

fn size(label: &Label) -> Size {
    let lines = label.links.iter().flat_map(|(lines, _)| lines).map(|line| (line, LETTER));
    let mut size = Size { width: 0.0, height: 0.0 };
    for (line, letter) in label.remark.iter().map(|remark| (remark, SMALL_LETTER)).chain(lines) {
        // From the long arrows on, a glyph is mostly wider than a letter.
        let columns: f32 = line.chars().map(|each| if each < '\u{27f0}' { 1.0 } else { 2.0 }).sum();
        size = Size { width: size.width.max(columns * letter.width), height: size.height + letter.height };
    }
    Size { width: size.width + 2.0 * PADDING.width, height: size.height + 2.0 * PADDING.height }
}

/// A smooth path that passes each point going straight down.
fn write_route(out: &mut String, route: &[Point]) {
    put!(out, "M{:.0} {:.0}", route[0].x, route[0].y);
    for pair in route.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        if (from.x - to.x).abs() < 0.5 {
            put!(out, "V{:.0}", to.y);
        } else {
            let middle = f32::midpoint(from.y, to.y);
            put!(out, "C{:.0} {middle:.0} {:.0} {middle:.0} {:.0} {:.0}", from.x, to.x, to.x, to.y);
        }
    }
}
