//! The definitions that give a statement its meaning: what one must read to believe it, whatever its proof.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::facts::{Declaration, DeclarationId, Facts, NameKind, Subject};

/// All that the statement of `theorem` mentions, and all that those definitions mention in turn, in the order of
/// checking. A family means what its constants say, so it comes with all of them, each right after it.
pub(crate) fn definitions_behind(facts: &Facts, theorem: DeclarationId) -> Vec<DeclarationId> {
    let declared = |id: DeclarationId| &facts.declarations[id.0 as usize];
    let mut members = FxHashMap::<DeclarationId, Vec<DeclarationId>>::default();
    for (id, member) in (0..).map(DeclarationId).zip(&facts.declarations) {
        // A scratch block may extend a family that is still open, but only for its own theorems.
        let counts = !member.forgotten || declared(theorem).forgotten;
        if let Some(family) = member.family.filter(|_| counts) {
            members.entry(family).or_default().push(id);
        }
    }

    let mut reached = BTreeSet::new();
    let mut pending = vec![theorem];
    while let Some(id) = pending.pop() {
        let next = declared(id);
        // Only a theorem has a proof to leave out.
        let uses = facts.statement_uses.get(&id).unwrap_or(&next.uses);
        let stated = uses.iter().copied().chain(typedefs_in(facts, next));
        let relatives = members.get(&id).into_iter().flatten().copied().chain(next.family);
        pending.extend(stated.chain(relatives).filter(|found| reached.insert(*found)));
    }

    let mut definitions = Vec::from_iter(reached);
    definitions.sort_by_key(|id| (declared(*id).family.unwrap_or(*id), *id));
    definitions
}

/// The kernel sees only the expansion of a `typedef`, but a reader sees its name.
fn typedefs_in<'f>(facts: &'f Facts, declaration: &Declaration) -> impl Iterator<Item = DeclarationId> + use<'f> {
    let statement = declaration.statement_span;
    let before = |offset| facts.occurrences.partition_point(|occurrence| occurrence.span.start < offset);
    let written = &facts.occurrences[before(statement.start)..before(statement.end)];
    written.iter().filter_map(|occurrence| match occurrence.subject {
        Subject::Declaration(id) if facts.declarations[id.0 as usize].kind == NameKind::Typedef => Some(id),
        _ => None,
    })
}
