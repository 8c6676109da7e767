//! What rests on what, as SVG.

mod layout;

use rustc_hash::{FxHashMap, FxHashSet};

use self::layout::{Point, Size};
use super::catalog::Catalog;
use super::markup::{Escaped, class_of, put};
use super::page::Page;
use crate::facts::{DeclarationId, NameKind, Status};

/// A graph of more declarations than this shows its theorems alone.
const CROWDED: usize = 30;

/// In pixels, for the font sizes that the style sheet sets: a character of a name, and one of its module.
const LETTER: Size = Size { width: 7.3, height: 18.0 };
const SMALL_LETTER: Size = Size { width: 5.5, height: 10.0 };
const PADDING: Size = Size { width: 8.0, height: 3.0 };

/// One declaration, or several that are mutually recursive.
struct Node {
    members: Vec<DeclarationId>,
    /// The earlier nodes that it uses.
    uses: Vec<usize>,
}

/// The graph of the whole signature, or of what `root` rests on.
pub(super) fn write(page: &mut Page, root: Option<DeclarationId>) {
    let catalog = page.catalog;
    let root = root.map(|root| catalog.whole(root));
    let mut drawn = candidates(catalog, root);
    let is_theorem = |id: &DeclarationId| catalog.declaration(*id).kind == NameKind::Function;
    let only_theorems = drawn.len() > CROWDED && drawn.iter().any(is_theorem);
    if only_theorems {
        drawn.retain(|id| is_theorem(id) || Some(*id) == root);
    }
    let mut nodes = nodes(catalog, &drawn);
    drop_implied_uses(&mut nodes);
    page.frame("bel-graph", |page| {
        page.element("div", "bel-components", |page| {
            components(&nodes).iter().for_each(|component| write_component(page, &nodes, component));
        });
        page.element("div", "bel-caption", |page| {
            page.words("Each declaration rests on those joined to it from above. ");
            page.words("A use that follows from the others has no line of its own.");
            page.words(if only_theorems { " Types and values are left out." } else { "" });
        });
    });
}

/// In the order of checking, with a family standing for its constructors.
fn candidates(catalog: &Catalog, root: Option<DeclarationId>) -> Vec<DeclarationId> {
    let Some(root) = root else {
        let all = catalog.all().filter(|(_, each)| !each.forgotten && each.kind != NameKind::Module);
        return all.filter(|(_, each)| each.family.is_none()).map(|(id, _)| id).collect();
    };
    let mut reached = FxHashSet::from_iter([root]);
    let mut pending = vec![root];
    while let Some(id) = pending.pop() {
        pending.extend(uses(catalog, id).filter(|used| reached.insert(*used)));
    }
    let mut reached: Vec<_> = reached.into_iter().collect();
    reached.sort_unstable();
    reached
}

fn uses<'c>(catalog: &'c Catalog, id: DeclarationId) -> impl Iterator<Item = DeclarationId> + use<'c> {
    let parts = std::iter::once(id).chain(catalog.entry(id).members.iter().copied());
    parts.flat_map(|part| &catalog.declaration(part).uses).map(|used| catalog.whole(*used))
}

/// Only a member of a recursive group uses a later declaration, and the two then share a node with all between them.
fn nodes(catalog: &Catalog, drawn: &[DeclarationId]) -> Vec<Node> {
    let mut nodes: Vec<Node> = Vec::new();
    let mut node_of = FxHashMap::default();
    let mut group_end = None;
    for &id in drawn {
        match nodes.last_mut() {
            Some(group) if Some(id) <= group_end => group.members.push(id),
            _ => nodes.push(Node { members: vec![id], uses: Vec::new() }),
        }
        node_of.insert(id, nodes.len() - 1);
        group_end = group_end.max(uses(catalog, id).filter(|used| drawn.binary_search(used).is_ok()).max());
    }
    for (index, node) in nodes.iter_mut().enumerate() {
        // A use may pass through declarations that are not drawn.
        let mut seen: FxHashSet<_> = node.members.iter().copied().collect();
        let mut pending = node.members.clone();
        while let Some(id) = pending.pop() {
            for used in uses(catalog, id).filter(|used| seen.insert(*used)) {
                match node_of.get(&used) {
                    Some(&earlier) if earlier < index => node.uses.push(earlier),
                    Some(_) => {}
                    None => pending.push(used),
                }
            }
        }
    }
    nodes
}

/// The transitive reduction.
fn drop_implied_uses(nodes: &mut [Node]) {
    // For each node, the bit set of all that it rests on.
    let mut foundations: Vec<Vec<u64>> = Vec::with_capacity(nodes.len());
    for (index, node) in nodes.iter_mut().enumerate() {
        let mut reached = vec![0u64; index.div_ceil(64)];
        node.uses.sort_unstable_by(|one, other| other.cmp(one));
        node.uses.retain(|&used| {
            let is_new = reached[used / 64] & (1 << (used % 64)) == 0;
            reached[used / 64] |= 1 << (used % 64);
            reached.iter_mut().zip(&foundations[used]).for_each(|(word, more)| *word |= more);
            is_new
        });
        foundations.push(reached);
    }
}

/// The connected parts, each in rising order.
fn components(nodes: &[Node]) -> Vec<Vec<usize>> {
    let mut neighbours: Vec<_> = nodes.iter().map(|node| node.uses.clone()).collect();
    for (index, node) in nodes.iter().enumerate() {
        node.uses.iter().for_each(|used| neighbours[*used].push(index));
    }
    let mut is_placed = vec![false; nodes.len()];
    let mut components = Vec::new();
    for first in 0..nodes.len() {
        let (mut component, mut pending) = (Vec::new(), vec![first]);
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_placed[index], true) {
                component.push(index);
                pending.extend(&neighbours[index]);
            }
        }
        component.sort_unstable();
        components.extend((!component.is_empty()).then_some(component));
    }
    components.sort_by_key(|component| component.len() == 1);
    components
}

fn write_component(page: &mut Page, nodes: &[Node], component: &[usize]) {
    let catalog = page.catalog;
    let nodes: Vec<_> = component.iter().map(|index| &nodes[*index]).collect();
    let sizes: Vec<_> = nodes.iter().map(|node| size(catalog, node)).collect();
    let local = |index: &usize| component.partition_point(|earlier| earlier < index);
    let uses: Vec<Vec<_>> = nodes.iter().map(|node| node.uses.iter().map(local).collect()).collect();
    let drawing = layout::arrange(&sizes, &uses);

    let Size { width, height } = drawing.size;
    put!(&mut page.out, "<svg width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\"");
    page.raw(" role=\"group\" aria-label=\"Dependency graph\">");
    for edge in &drawing.edges {
        put!(&mut page.out, "<path data-from=\"{}\" data-to=\"{}\" d=\"", edge.from, edge.to);
        write_route(&mut page.out, &edge.route);
        page.raw("\"></path>");
    }
    for (index, ((node, size), centre)) in nodes.iter().zip(&sizes).zip(&drawing.centres).enumerate() {
        let (left, top) = (centre.x - size.width / 2.0, centre.y - size.height / 2.0);
        let is_verified = node.members.iter().all(|id| catalog.declaration(*id).status == Status::Verified);
        let class = if is_verified { "" } else { " class=\"bel-doubtful\"" };
        put!(&mut page.out, "<g data-node=\"{index}\"{class}><rect x=\"{left:.0}\" y=\"{top:.0}\" rx=\"5\"");
        put!(&mut page.out, " width=\"{:.0}\" height=\"{:.0}\"></rect>", size.width, size.height);
        let mut line = top + PADDING.height;
        if let Some(module) = module(catalog, node) {
            line += SMALL_LETTER.height;
            put!(&mut page.out, "<text class=\"bel-module\" x=\"{:.0}\" y=\"{:.0}\">", centre.x, line - PADDING.height);
            put!(&mut page.out, "{}</text>", Escaped(&module));
        }
        for &id in &node.members {
            let declaration = catalog.declaration(id);
            put!(&mut page.out, "<a class=\"{}\"", class_of(declaration.kind));
            page.mention(id);
            put!(&mut page.out, "><text x=\"{:.0}\" y=\"{:.0}\">", centre.x, line + LETTER.height / 2.0);
            put!(&mut page.out, "{}</text></a>", Escaped(&declaration.name));
            line += LETTER.height;
        }
        page.raw("</g>");
    }
    page.raw("</svg>");
}

fn module(catalog: &Catalog, node: &Node) -> Option<String> {
    let modules = &catalog.declaration(node.members[0]).modules;
    (!modules.is_empty()).then(|| modules.join("."))
}

fn size(catalog: &Catalog, node: &Node) -> Size {
    let module = module(catalog, node);
    let names = node.members.iter().map(|id| (&catalog.declaration(*id).name, LETTER));
    let mut size = Size { width: 0.0, height: 0.0 };
    for (line, letter) in module.iter().map(|module| (module, SMALL_LETTER)).chain(names) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn implied_uses_are_dropped_and_parts_are_separated() {
        let uses: [&[usize]; 5] = [&[], &[0], &[], &[0, 1, 1], &[0]];
        let mut nodes = uses.map(|uses| Node { members: Vec::new(), uses: uses.to_vec() });
        drop_implied_uses(&mut nodes);
        assert_eq!(nodes.each_ref().map(|node| &node.uses[..]), [&[][..], &[0], &[], &[1], &[0]]);
        assert_eq!(components(&nodes), [vec![0, 1, 3, 4], vec![2]]);
    }
}
