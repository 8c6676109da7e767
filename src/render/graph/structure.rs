//! The nodes and edges of a graph.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::facts::{DeclarationId, NameKind};
use crate::render::catalog::Catalog;

/// One declaration, several that are mutually recursive, or those of a part of the book.
pub(super) struct Node {
    pub members: Vec<DeclarationId>,
    /// The earlier nodes that it uses.
    pub uses: Vec<usize>,
}

/// In the order of checking, with a family standing for its constructors.
pub(super) fn candidates(catalog: &Catalog, root: Option<DeclarationId>) -> Vec<DeclarationId> {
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
pub(super) fn recursive_groups(catalog: &Catalog, drawn: &[DeclarationId]) -> Vec<Vec<DeclarationId>> {
    let mut groups: Vec<Vec<_>> = Vec::new();
    let mut group_end = None;
    for &id in drawn {
        match groups.last_mut() {
            Some(group) if Some(id) <= group_end => group.push(id),
            _ => groups.push(vec![id]),
        }
        group_end = group_end.max(uses(catalog, id).filter(|used| drawn.binary_search(used).is_ok()).max());
    }
    groups
}

/// A node for each group, which are in the order of checking, with the uses that do not follow from others.
pub(super) fn connect(catalog: &Catalog, groups: Vec<Vec<DeclarationId>>) -> Vec<Node> {
    let numbered = groups.iter().enumerate().flat_map(|(index, group)| group.iter().map(move |id| (*id, index)));
    let node_of: FxHashMap<_, _> = numbered.collect();
    let first = node_of.keys().min().copied();
    let mut nodes: Vec<_> = groups.into_iter().map(|members| Node { members, uses: Vec::new() }).collect();
    for (index, node) in nodes.iter_mut().enumerate() {
        // A use may pass through declarations that are not drawn.
        let mut seen: FxHashSet<_> = node.members.iter().copied().collect();
        let mut pending = node.members.clone();
        while let Some(id) = pending.pop() {
            for used in uses(catalog, id).filter(|used| Some(*used) >= first && seen.insert(*used)) {
                match node_of.get(&used) {
                    Some(&earlier) if earlier < index => node.uses.push(earlier),
                    Some(_) => {}
                    None => pending.push(used),
                }
            }
        }
    }
    drop_implied_uses(&mut nodes);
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
pub(super) fn components(nodes: &[Node]) -> Vec<Vec<usize>> {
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
