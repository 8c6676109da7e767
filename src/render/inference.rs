//! Inference rules and proof trees: premises over a line, with the rule's name beside it.

use super::markup::put;
use super::page::{Detail, Page};
use super::phrases;
use crate::facts::{DeclarationId, Derivation, Rule};

/// A tree of more steps than this is collapsed.
const LARGE_TREE: usize = 12;

/// What lies further from the root than this is left out, as is a subtree that would pass `TREE_BYTES` of HTML.
const TREE_DEPTH: usize = 40;
const TREE_BYTES: usize = 48_000;

/// The characters of a tree that fit across the page, and those lost to each level of stacked premises.
const COLUMNS: usize = 100;
const INDENT: usize = 2;

/// Draws those of the declarations that are rules.
pub(super) fn write_rules(page: &mut Page, ids: &[DeclarationId]) {
    let catalog = page.catalog;
    let rules: Vec<_> = ids.iter().filter_map(|id| Some((*id, catalog.declaration(*id).rule.as_ref()?))).collect();
    for family in rules.chunk_by(|(one, _), (other, _)| catalog.whole(*one) == catalog.whole(*other)) {
        page.element("div", "bel-rules", |page| {
            for (id, rule) in family {
                page.element("div", "bel-rule", |page| {
                    page.element("div", "bel-premises", |page| write_premises(page, rule));
                    page.element("div", "bel-conclusion", |page| page.text(&rule.conclusion, Detail::Full));
                    let name = &catalog.declaration(*id).name;
                    page.element("div", "bel-name", |page| page.declared_name(*id, name, Detail::Full));
                });
            }
        });
    }
}

fn write_premises(page: &mut Page, rule: &Rule) {
    for parameter in &rule.parameters {
        page.element("div", "bel-parameter", |page| page.text(&phrases::typing(parameter), Detail::Full));
    }
    for premise in &rule.premises {
        let conclusion = |page: &mut Page| {
            page.element("div", "bel-judgment", |page| page.text(&premise.conclusion, Detail::Full));
        };
        if premise.parameters.is_empty() && premise.premises.is_empty() {
            conclusion(page);
        } else {
            page.element("div", "bel-hypothetical", |page| {
                page.element("div", "bel-assumptions", |page| write_premises(page, premise));
                conclusion(page);
            });
        }
    }
}

pub(super) fn write_derivation(page: &mut Page, derivation: &Derivation) {
    let steps = steps(derivation);
    let open = if steps <= LARGE_TREE { " open" } else { "" };
    put!(&mut page.out, "<details{open}><summary>Proof tree, {}</summary>", phrases::count(steps, "step"));
    let tree = Tree { detail: if steps <= LARGE_TREE { Detail::Linked } else { Detail::Plain }, start: page.out.len() };
    page.element("div", "bel-tree", |page| tree.write(page, derivation, 0));
    page.raw("</details>");
}

struct Tree {
    detail: Detail,
    /// The length of the page before the tree.
    start: usize,
}

impl Tree {
    /// Premises stand side by side where they fit, and otherwise one above the other.
    fn write(&self, page: &mut Page, step: &Derivation, depth: usize) {
        if !step.assumptions.is_empty() {
            page.raw("<div class=\"bel-hypothetical\">");
            page.element("div", "bel-assumptions", |page| {
                for assumption in &step.assumptions {
                    page.element("div", "bel-parameter", |page| page.text(&phrases::typing(assumption), self.detail));
                }
            });
        }
        let fits = width(step, COLUMNS.saturating_sub(depth * INDENT)).is_some();
        let is_cut = depth >= TREE_DEPTH || page.out.len() - self.start > TREE_BYTES;
        page.element(
            "div",
            if fits || step.premises.is_empty() { "bel-rule" } else { "bel-rule bel-stacked" },
            |page| {
                page.element("div", "bel-premises", |page| match &step.premises[..] {
                    [_, ..] if is_cut => {
                        page.words(&format!("⋮ {} not shown", phrases::count(steps(step) - 1, "step")))
                    }
                    premises => premises.iter().for_each(|premise| self.write(page, premise, depth + 1)),
                });
                page.element("div", "bel-conclusion", |page| page.text(&step.conclusion, self.detail));
                page.element("div", "bel-name", |page| page.text(&step.rule, Detail::Full));
            },
        );
        if !step.assumptions.is_empty() {
            page.raw("</div>");
        }
    }
}

fn steps(root: &Derivation) -> usize {
    let (mut steps, mut pending) = (0, vec![root]);
    while let Some(step) = pending.pop() {
        steps += 1;
        pending.extend(&step.premises);
    }
    steps
}

/// The characters that a tree takes with all its premises side by side, if they are within `room`.
fn width(step: &Derivation, room: usize) -> Option<usize> {
    let name = step.rule.plain.chars().count() + 1;
    let room = room.checked_sub(name)?;
    let mut above = 0;
    for premise in &step.premises {
        let gap = if above == 0 { 0 } else { INDENT };
        above += gap + width(premise, room.checked_sub(above + gap)?)?;
    }
    let line = above.max(step.conclusion.plain.chars().count());
    (line <= room).then_some(line + name)
}
