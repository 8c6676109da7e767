//! Inference rules and proof trees: premises over a line, with the rule's name beside it.

use super::markup::put;
use super::math;
use super::page::{Detail, Page};
use super::phrases::{self, Phrase};
use crate::facts::{DeclarationId, Derivation, NameKind, Rule};
use crate::typeset::{Inference, Math, Remarks, Typesetter};

/// A tree of more steps than this is collapsed.
const LARGE_TREE: usize = 12;

/// What lies further from the root than this is left out, as is a subtree that would pass `TREE_BYTES` of HTML.
const TREE_DEPTH: usize = 40;
const TREE_BYTES: usize = 48_000;

/// The characters of a tree that fit across the page, and those lost to each level of stacked premises.
const COLUMNS: usize = 100;
const INDENT: usize = 2;

/// Draws those of the declarations that are rules or schemas: in the book's notation if it has any, and else as code.
pub(super) fn write_rules(page: &mut Page, ids: &[DeclarationId]) {
    let catalog = page.catalog;
    let is_rule = |id: &DeclarationId| catalog.declaration(*id).rule.is_some();
    let ids: Vec<_> = ids.iter().copied().filter(|id| is_rule(id) || is_schema(page, *id)).collect();
    if catalog.book.notation.entries.is_empty() || ids.is_empty() {
        return write_code_rules(page, &ids);
    }
    let (typesetter, mut remarks) = (Typesetter::new(catalog.book), Remarks::default());
    let typeset = ids.iter().map(|id| Some((*id, typesetter.rules(*id, &mut remarks)?)));
    let Some(typeset): Option<Vec<_>> = typeset.collect() else { return write_code_rules(page, &ids) };
    // The rules of a schema stand with those of the family after it.
    let is_together = |one: DeclarationId, other| catalog.whole(one) == catalog.whole(other) || !is_rule(&one);
    for family in typeset.chunk_by(|(one, _), (other, _)| is_together(*one, *other)) {
        page.element("div", "bel-rules bel-typeset", |page| {
            for (id, rules) in family {
                rules.iter().for_each(|rule| write_inference(page, *id, rule));
            }
        });
    }
    math::write_footer(page, &remarks.prose(), |page| {
        for &id in ids.iter().filter(|id| !is_rule(id)) {
            let schema = phrases::statement(Phrase::default().declaration(catalog, id), catalog.declaration(id));
            page.element("div", "bel-line", |page| page.text(&schema, Detail::Full));
        }
        write_code_rules(page, &ids);
    });
}

fn is_schema(page: &Page, id: DeclarationId) -> bool {
    page.catalog.declaration(id).kind == NameKind::Schema
}

fn write_inference(page: &mut Page, id: DeclarationId, rule: &Inference) {
    page.element("div", "bel-rule", |page| {
        page.element("div", "bel-premises", |page| {
            for premise in &rule.premises {
                page.element("div", "bel-judgment", |page| math::write_prose(page, premise));
            }
        });
        page.element("div", "bel-conclusion", |page| math::write_prose(page, &rule.conclusion));
        write_name(page, id);
    });
}

fn write_name(page: &mut Page, id: DeclarationId) {
    let name = &page.catalog.declaration(id).name;
    page.element("div", "bel-name", |page| page.declared_name(id, name, Detail::Full));
}

fn write_code_rules(page: &mut Page, ids: &[DeclarationId]) {
    let catalog = page.catalog;
    let rules: Vec<_> = ids.iter().filter_map(|id| Some((*id, catalog.declaration(*id).rule.as_ref()?))).collect();
    for family in rules.chunk_by(|(one, _), (other, _)| catalog.whole(*one) == catalog.whole(*other)) {
        page.element("div", "bel-rules", |page| {
            for (id, rule) in family {
                page.element("div", "bel-rule", |page| {
                    page.element("div", "bel-premises", |page| write_premises(page, rule));
                    page.element("div", "bel-conclusion", |page| page.text(&rule.conclusion, Detail::Full));
                    write_name(page, *id);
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
    let book = page.catalog.book;
    let write_tree = |page: &mut Page, typesetter| {
        let detail = if steps <= LARGE_TREE { Detail::Linked } else { Detail::Plain };
        let tree = Tree { detail, start: page.out.len(), typesetter };
        let class = if typesetter.is_some() { "bel-tree bel-typeset" } else { "bel-tree" };
        page.element("div", class, |page| tree.write(page, derivation, 0));
    };
    if book.notation.entries.is_empty() {
        write_tree(page, None);
    } else {
        write_tree(page, Some(Typesetter::new(book)));
        math::write_footer(page, &Vec::new(), |page| write_tree(page, None));
    }
    page.raw("</details>");
}

struct Tree<'b> {
    detail: Detail,
    /// The length of the page before the tree.
    start: usize,
    /// `None` for a tree of code.
    typesetter: Option<Typesetter<'b>>,
}

impl Tree<'_> {
    /// Premises stand side by side where they fit, and otherwise one above the other.
    fn write(&self, page: &mut Page, step: &Derivation, depth: usize) {
        let typeset = self.typeset(step, depth);
        // A typeset conclusion has its assumptions in its context.
        let is_hypothetical = !step.assumptions.is_empty() && typeset.is_none();
        if is_hypothetical {
            page.raw("<div class=\"bel-hypothetical\">");
            page.element("div", "bel-assumptions", |page| {
                for assumption in &step.assumptions {
                    page.element("div", "bel-parameter", |page| page.text(&phrases::typing(assumption), self.detail));
                }
            });
        }
        let fits = self.width(step, depth, COLUMNS.saturating_sub(depth * INDENT)).is_some();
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
                page.element("div", "bel-conclusion", |page| match &typeset {
                    Some(conclusion) => math::write(page, conclusion, self.detail),
                    None => page.text(&step.conclusion, self.detail),
                });
                page.element("div", "bel-name", |page| page.text(&step.rule, Detail::Full));
            },
        );
        if is_hypothetical {
            page.raw("</div>");
        }
    }

    fn typeset(&self, step: &Derivation, depth: usize) -> Option<Math> {
        self.typesetter?.step(step.shape.as_ref()?, (depth > 0).then_some(step.assumptions.len()))
    }

    /// The characters that a tree takes with all its premises side by side, if they are within `room`.
    fn width(&self, step: &Derivation, depth: usize, room: usize) -> Option<usize> {
        let name = step.rule.plain.chars().count() + 1;
        let room = room.checked_sub(name)?;
        let mut above = 0;
        for premise in &step.premises {
            let gap = if above == 0 { 0 } else { INDENT };
            above += gap + self.width(premise, depth + 1, room.checked_sub(above + gap)?)?;
        }
        let typeset = self.typesetter.zip(self.typeset(step, depth)).map(|(typesetter, math)| typesetter.width(&math));
        let line = above.max(typeset.unwrap_or_else(|| step.conclusion.plain.chars().count()));
        (line <= room).then_some(line + name)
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
