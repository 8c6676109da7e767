//! Hidden text never changes what visible text means.

mod readings;
mod sight;

use std::collections::VecDeque;

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use self::readings::Readings;
use self::sight::{Block, Sight, blocks};
use super::manuscript::{Draft, ItemKind};
use crate::diagnostic::{Code, Problem};
use crate::document::Chapter;
use crate::facts::{DeclarationId, Facts, Reason, Status};
use crate::literate::{Attributes, Role};
use crate::source::{Sources, Span};
use crate::syntax::open_comment;
use crate::syntax::parse;
use crate::syntax::tree::{Entry, EntryKind, Name, Pragma};

/// The errors of a book whose pages would mislead. What they are about loses its standing, so that no draft shows it
/// as verified.
pub(super) fn judge(sources: &Sources, drafts: &[Draft], chapters: &[Chapter], facts: &mut Facts) -> Vec<Problem> {
    let runs = drafts.iter().flat_map(|draft| draft.runs.iter().map(|run| (run, blocks(sources, draft.markdown, run))));
    let runs: Vec<_> = runs.collect();
    let mut faults: Vec<_> =
        runs.iter().filter_map(|(run, blocks)| straddling_comment(sources, run.code, blocks)).collect();
    if runs.iter().flat_map(|(_, blocks)| blocks).any(|block| block.attributes.hidden) {
        let arena = Bump::new();
        let readings = Readings::new(sources, displayed(chapters, facts));
        let mut judge = Judge { sources, arena: &arena, readings, asides: VecDeque::new(), faults };
        for (run, blocks) in &runs {
            judge.asides.extend(run.items.iter().filter_map(|item| match item.kind {
                ItemKind::Block(Attributes { role: Role::Scratch, hidden: false, .. }, code) => {
                    Some((item.reached, code))
                }
                _ => None,
            }));
            judge.text(run.code, blocks);
            judge.asides_before(u32::MAX);
            if let Some(ItemKind::Load(files)) = run.items.last().map(|item| &item.kind) {
                files.iter().for_each(|&file| judge.text(file, &[]));
            }
        }
        faults = judge.faults;
    }
    for (code, problem) in &faults {
        let is_touched = |span: Span| code.start < span.end && span.start < code.end;
        for declared in facts.declarations.iter_mut().filter(|declared| is_touched(declared.span)) {
            declared.status = Status::Unverified(Reason::Rejected, problem.span);
        }
    }
    faults.into_iter().map(|(_, problem)| problem).collect()
}

/// An error, after the code that it is about.
type Fault = (Span, Problem);

/// The names, where they are declared, of what directives put on a page.
fn displayed(chapters: &[Chapter], facts: &Facts) -> FxHashSet<Span> {
    let pieces = chapters.iter().flat_map(|chapter| &chapter.pieces);
    let ids: FxHashSet<_> = pieces.flat_map(|piece| piece.kind.displays()).collect();
    let shown = (0..).map(DeclarationId).zip(&facts.declarations);
    let shown = shown.filter(|(id, declared)| ids.contains(id) || ids.contains(&declared.family.unwrap_or(*id)));
    shown.map(|(_, declared)| declared.name_span).collect()
}

/// Each block is highlighted by itself, so what such a comment hides from the checker would look like code.
fn straddling_comment(sources: &Sources, code: Span, blocks: &[Block]) -> Option<Fault> {
    let opening = |block: &Block| {
        let start = Some(sources.text(block.code)).filter(|text| text.contains("%{")).and_then(open_comment)?;
        Some(block.code.part(start..start + "%{".len()))
    };
    let opening = blocks.iter().find_map(opening)?;
    let rest = Span { end: code.end, ..opening };
    // The parser reports one that is never closed.
    if open_comment(sources.text(rest)) == Some(0) {
        return None;
    }
    let problem = Problem::error(Code::Book, opening, "this comment runs on into another block");
    Some((rest, problem.help("close it in its own block; to leave a block unchecked, mark it `ignore`")))
}

struct Judge<'s> {
    sources: &'s Sources,
    arena: &'s Bump,
    readings: Readings<'s>,
    /// The `scratch` blocks in sight that are still to come, each after the offset that the run has reached there.
    asides: VecDeque<(u32, Span)>,
    faults: Vec<Fault>,
}

impl<'s> Judge<'s> {
    fn text(&mut self, code: Span, blocks: &[Block]) {
        let (file, _) = parse(self.arena, self.sources.text(code), code.start);
        self.entries(&Sight::new(self.sources, code, blocks), file.entries);
    }

    fn entries(&mut self, sight: &Sight, entries: &'s [Entry<'s>]) {
        let mut negation = None;
        for entry in entries.iter().filter(|entry| !matches!(entry.kind, EntryKind::Documentation(_))) {
            let mut fault = negation.take().and_then(|pragma| parted_negation(sight, pragma, entry.span));
            if let EntryKind::Module { name, entries } = entry.kind {
                self.asides_before(entry.span.start + 1);
                let outer = self.readings.mark();
                self.entries(sight, entries);
                self.asides_before(entry.span.end);
                self.readings.end_module(outer, sight, name, entry.span);
            } else {
                self.asides_before(entry.span.end);
                let statements = statements(entry);
                let parted = || statements.iter().find_map(|&(_, statement)| parted_statement(sight, statement));
                fault = fault.or_else(parted).or_else(|| unseen_mark(sight, entry.span));
                fault = fault.or(self.readings.read(sight, entry, &statements));
            }
            self.faults.extend(fault.map(|problem| (entry.span, problem)));
            negation = matches!(entry.kind, EntryKind::Pragma(Pragma::Not)).then_some(entry.span);
        }
    }

    fn asides_before(&mut self, offset: u32) {
        while let Some((_, code)) = self.asides.pop_front_if(|(reached, _)| *reached < offset) {
            let (later, outer) = (std::mem::take(&mut self.asides), self.readings.mark());
            self.text(code, &[]);
            self.readings.forget(outer);
            self.asides = later;
        }
    }
}

/// The parts of an entry that mean something only as a whole, each with the name that it declares.
fn statements<'s>(entry: &Entry<'s>) -> Vec<(Option<Name<'s>>, Span)> {
    let up_to = |name: Name<'s>, end: Span| (Some(name), name.span.to(end));
    match entry.kind {
        EntryKind::Twelf(declared) => vec![up_to(declared.name, declared.ty.span)],
        EntryKind::Families(families) => {
            let constants = families.iter().flat_map(|family| family.constants).map(|it| up_to(it.name, it.ty.span));
            families.iter().map(|family| up_to(family.name, family.kind.span)).chain(constants).collect()
        }
        EntryKind::Data(group) => {
            // Its keyword says what sort of family it is.
            let heads = group.iter().map(|data| (Some(data.name), Span { end: data.kind.span.end, ..data.span }));
            let members = group.iter().flat_map(|data| data.members).map(|(name, ty)| up_to(*name, ty.span));
            heads.chain(members).collect()
        }
        EntryKind::Functions(group) => group.iter().map(|function| up_to(function.name, function.ty.span)).collect(),
        EntryKind::Let { name, ty, .. } => vec![up_to(name, ty.map_or(name.span, |ty| ty.span))],
        EntryKind::Schema { name, .. } | EntryKind::Typedef { name, .. } => {
            vec![(Some(name), Span { start: name.span.start, end: entry.span.end - ";".len() as u32 })]
        }
        EntryKind::Pragma(_) => vec![(None, entry.span)],
        EntryKind::Module { .. } | EntryKind::Documentation(_) | EntryKind::Broken(_) => Vec::new(),
    }
}

fn parted_statement(sight: &Sight, statement: Span) -> Option<Problem> {
    let (hidden, shown) = sight.mixture(statement)?;
    let problem = Problem::error(Code::Book, hidden, "a hidden block holds part of a statement that the page shows");
    Some(problem.related(shown, "the part that is shown").help("show the whole statement, or hide all of it"))
}

fn parted_negation(sight: &Sight, pragma: Span, entry: Span) -> Option<Problem> {
    let is_hidden = sight.is_hidden(pragma);
    let other = sight.words_in(entry).iter().find(|&&word| sight.is_hidden(word) != is_hidden)?;
    let problem = Problem::error(Code::Book, pragma, "only part of this `--not` and of what it is about is shown");
    Some(
        problem
            .related(*other, if is_hidden { "shown" } else { "hidden" })
            .help("show all of it, or use a `fail` block"),
    )
}

fn unseen_mark(sight: &Sight, entry: Span) -> Option<Problem> {
    let marked = sight.blocks_of(entry).filter(|block| block.attributes.partial);
    let hidden = marked.clone().next().filter(|_| marked.clone().all(|block| block.attributes.hidden))?;
    let problem = Problem::error(Code::Book, hidden.fence, "a reader cannot see that this block is marked `partial`");
    Some(problem.help("write `fold` for `hidden`, or mark a block that shows the declaration"))
}
