//! The next steps at a hole: bind the arguments, split a variable, or write something that fits.

mod fill;
mod names;
mod split;

use self::names::Writer;
use super::Reconstruction;
use crate::facts::Moves;
use crate::kernel::*;
use crate::source::Span;

/// In units of the kernel's budget.
const ALLOWANCE: u32 = 50_000_000;

impl<'a> Reconstruction<'a, '_> {
    /// Leaves the store as it was.
    pub(super) fn note_moves(&mut self, hole: Span, goal: CompType<'a>) {
        if !self.wants_moves {
            return;
        }
        let moves = self.store.terms.aside(ALLOWANCE, || {
            let writer = Writer::new(self);
            let store = &mut self.store;
            let (expressions, terms) = fill::fillings(store, &writer, goal);
            Moves { hole, binders: binders(&writer, goal), splits: split::splits(store, &writer), expressions, terms }
        });
        if let Some(facts) = &mut self.facts {
            facts.moves.push(moves);
        }
    }
}

fn binders(writer: &Writer<'_, '_>, mut goal: CompType<'_>) -> Vec<(&'static str, Vec<String>)> {
    let mut fresh = writer.fresh_names();
    let mut binders: Vec<(&str, Vec<String>)> = Vec::new();
    loop {
        let (keyword, name, rest) = match *goal {
            CompKind::Pi(binder, rest) if binder.implicit => {
                goal = rest;
                continue;
            }
            CompKind::Pi(binder, rest) => ("mlam", fresh.meta(binder.name, binder.ty), rest),
            CompKind::Arrow(domain, rest) => ("fn", fresh.value(domain), rest),
            _ => return binders,
        };
        match binders.last_mut() {
            Some((last, names)) if *last == keyword => names.push(name),
            _ => binders.push((keyword, vec![name])),
        }
        goal = rest;
    }
}
