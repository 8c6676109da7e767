//! From what the checker found to the verdict on a manuscript.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::exercise::{self, TaskBlock};
use super::feed::Findings;
use super::manuscript::{Draft, ItemKind, Manuscript, Order};
use super::names::Names;
use super::script::Script;
use super::settler::Settler;
use super::{Settings, visibility};
use crate::diagnostic::{Code, Problem, Severity};
use crate::document::CheckedBook;
use crate::literate::{Attributes, Role, Task};
use crate::report::Report;
use crate::source::Span;
use crate::syntax::dated;

#[derive(Debug)]
pub(crate) struct Outcome {
    pub book: CheckedBook,
    pub problems: Vec<Problem>,
    pub parts: Vec<Part>,
    /// What the book was judged by.
    pub settings: Settings,
    pub(super) root: PathBuf,
    pub(super) order: Order,
}

/// What the checker took as one file.
#[derive(Debug)]
pub(crate) struct Part {
    /// The chapter's file, from the book's source folder; `None` for a loaded file.
    pub chapter: Option<PathBuf>,
    pub code: Span,
    /// Its `partial` blocks, and the entries that reach into them.
    pub partial: Vec<Span>,
    /// The offsets at which a block starts between two entries.
    pub breaks: Vec<u32>,
}

impl Outcome {
    pub fn accepted(&self) -> bool {
        self.problems.iter().all(|problem| problem.severity != Severity::Error)
    }

    pub fn into_report(mut self) -> Report {
        self.sort_problems();
        Report::new(self.book.sources, self.problems, self.book.facts)
    }

    /// As a reader meets them.
    pub(super) fn sort_problems(&mut self) {
        let position = |problem: &Problem| self.order.position(problem.span);
        let place = |problem: &Problem| self.book.sources.place(problem.span);
        self.problems.sort_by_key(|problem| (position(problem), problem.span.start));
        // Within a block, the faults of its includes belong among those of its code.
        for block in self.problems.chunk_by_mut(|one, other| position(one) == position(other)) {
            if block.iter().all(|problem| place(problem).file == place(&block[0]).file) {
                block.sort_by_key(|problem| place(problem).bytes.start);
            }
        }
    }
}

impl Manuscript {
    pub(super) fn settle(self, script: &Script, mut findings: Findings) -> Outcome {
        let sources = &self.reader.sources;
        let drafts = if self.reader.exhausted() { &[] } else { self.chapters.as_slice() };
        let meanings = script.askers.iter().zip(&findings.meanings);
        let meanings = meanings.filter_map(|((at, name), &meaning)| Some(((*at, name.as_str()), meaning?))).collect();
        findings.notation.finish(&mut findings.problems);

        if !self.settings.options.holes {
            drop_expected_holes(drafts, &mut findings);
        }
        let tasks = self.tasks();
        let exercises: Vec<_> = tasks.iter().filter(|it| it.task == Task::Exercise).map(|it| it.code).collect();

        let position = |span| self.order.position(span);
        let mut found: BTreeMap<u32, Vec<Problem>> = BTreeMap::new();
        for problem in std::mem::take(&mut findings.problems) {
            found.entry(position(problem.span)).or_default().push(problem);
        }
        let names = Names::new(&findings.facts, &position);
        let mut settler = Settler {
            sources,
            root: &self.root,
            findings: &findings,
            meanings,
            names: &names,
            exercises: &exercises,
            found,
            problems: Vec::new(),
        };
        let chapters: Vec<_> =
            drafts.iter().map(|draft| settler.chapter(draft, self.settings.readme_is_index)).collect();

        let Settler { found, mut problems, .. } = settler;
        let whereabouts = |span| match drafts.partition_point(|draft| draft.markdown.start <= position(span)) {
            0 => format!("`{}`", sources.file_of(span).path().display()),
            after => format!("chapter \"{}\"", drafts[after - 1].title),
        };
        for mut problem in found.into_values().flatten() {
            names.explain_unbound(&mut problem, whereabouts);
            problems.push(problem);
        }
        if let Some(gap) = self.reader.gap {
            problems.retain(|it| it.unbound.is_none() || (it.code != Code::Book && position(it.span) < position(gap)));
        }
        dated::offer_mends(&script.texts(), &mut problems);
        problems.extend(visibility::judge(sources, drafts, &chapters, &mut findings.facts));
        problems.extend(self.reader.problems);
        let is_rejected = problems.iter().any(|problem| problem.severity == Severity::Error);
        problems.extend(exercise::judge(&tasks, &findings.facts, is_rejected));

        let parts = parts(drafts, &findings);
        let code = parts.iter().map(|part| part.code).collect();
        let strict = self.settings.options.strict;
        let book = CheckedBook {
            chapters,
            facts: findings.facts,
            notation: findings.notation,
            sources: self.reader.sources,
            code,
            strict,
            draft: None,
        };
        Outcome { book, problems, parts, settings: self.settings, root: self.root, order: self.order }
    }

    fn tasks(&self) -> Vec<TaskBlock> {
        let blocks = self.chapters.iter().filter(|_| !self.reader.exhausted()).flat_map(Draft::blocks);
        let task = |(attributes, fenced, code): (Attributes, _, _)| {
            Some(TaskBlock { task: attributes.task?, fence: self.reader.sources.first_line(fenced), code })
        };
        blocks.filter_map(task).collect()
    }
}

/// The holes of `partial` and `exercise` blocks are there on purpose.
fn drop_expected_holes(drafts: &[Draft], findings: &mut Findings) {
    let blocks = drafts.iter().flat_map(Draft::blocks).filter(|(attributes, ..)| attributes.partial);
    let partial: Vec<Span> = blocks.map(|(.., code)| code).chain(findings.partial.iter().copied()).collect();
    findings.problems.retain(|it| it.code != Code::Hole || !partial.iter().any(|code| code.contains(it.span)));
}

fn parts(drafts: &[Draft], findings: &Findings) -> Vec<Part> {
    let mut parts = Vec::new();
    for (draft, run) in drafts.iter().flat_map(|draft| draft.runs.iter().map(move |run| (draft, run))) {
        let mut partial: Vec<Span> =
            findings.partial.iter().copied().filter(|entry| run.code.contains(*entry)).collect();
        let mut loaded: &[Span] = &[];
        for item in &run.items {
            match &item.kind {
                ItemKind::Block(Attributes { role: Role::Signature, partial: true, .. }, code) => partial.push(*code),
                ItemKind::Load(texts) => loaded = texts,
                _ => {}
            }
        }
        partial.sort();
        let breaks = findings.breaks.range(run.code.start..run.code.end).copied().collect();
        parts.push(Part { chapter: Some(draft.path.clone()), code: run.code, partial, breaks });
        parts.extend(loaded.iter().map(|code| Part {
            chapter: None,
            code: *code,
            partial: Vec::new(),
            breaks: Vec::new(),
        }));
    }
    parts.retain(|part| part.code.start < part.code.end);
    parts
}
