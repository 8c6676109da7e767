//! Hands parsed entries to the checker, each under the policy of the blocks that it lies in.

use std::collections::BTreeSet;

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use typed_arena::Arena;
use unicode_normalization::UnicodeNormalization;

use super::manuscript::{Item, ItemKind, Run};
use crate::diagnostic::{Code, Problem};
use crate::elaborate::{Checker, Policy};
use crate::facts::{DeclarationId, Facts};
use crate::literate::{Attributes, Role};
use crate::source::{Sources, Span};
use crate::syntax::parse;
use crate::syntax::tree::{Entry, EntryKind, File, Pragma};
use crate::workers::Workers;

pub(super) struct Feed<'s> {
    arenas: &'s Arena<Bump>,
    arena: &'s Bump,
    sources: &'s Sources,
    checker: Checker<'s>,
    workers: Workers,
    policy: Policy,
    findings: Findings,
}

#[derive(Debug, Default)]
pub(super) struct Findings {
    pub problems: Vec<Problem>,
    pub facts: Facts,
    /// What the name in a reference or a directive meant at its place, by the offset of that place.
    pub meanings: FxHashMap<u32, DeclarationId>,
    /// The entries that reach into a `partial` block, in order.
    pub partial: Vec<Span>,
    /// The offsets at which a block starts between two entries.
    pub breaks: BTreeSet<u32>,
}

/// The items of a run that are still to come.
struct Cursor<'r> {
    markdown: Span,
    items: &'r [Item],
    /// Those blocks of the run's code that change the policy.
    marked: &'r [(Attributes, Span)],
}

impl<'s> Feed<'s> {
    pub fn new(
        arenas: &'s Arena<Bump>,
        sources: &'s Sources,
        policy: Policy,
        annotate: bool,
        workers: &Workers,
    ) -> Self {
        let arena = &*arenas.alloc(Bump::new());
        Feed {
            arenas,
            arena,
            sources,
            checker: Checker::new(arena, annotate).with_threads(arenas, workers.clone()),
            workers: workers.clone(),
            policy,
            findings: Findings::default(),
        }
    }

    /// Checks whole files in order, while another thread parses ahead.
    pub fn files(&mut self, texts: &[Span]) {
        let (sources, other): (_, &'s mut Bump) = (self.sources, self.arenas.alloc(Bump::new()));
        let parser = |arena: &'s Bump| move |file: usize| parse(arena, sources.text(texts[file]), texts[file].start);
        let helper = move || {
            // Unlike a shared reference, it can go to another thread.
            let unique = other;
            parser(unique)
        };
        let sizes: Vec<_> = texts.iter().map(|&text| sources.text(text).len()).collect();
        self.workers.clone().work_ahead(&sizes, parser(self.arena), helper, |(file, problems)| {
            self.findings.problems.extend(problems);
            self.file(file);
        });
    }

    fn file(&mut self, file: File<'s>) {
        self.checker.begin_file(file.pragmas);
        self.check_all(file.entries, self.policy);
        self.checker.end_file();
    }

    pub fn run(&mut self, markdown: Span, run: &Run) {
        let marked = run.items.iter().filter_map(|item| match item.kind {
            ItemKind::Block(attributes @ Attributes { role: Role::Signature, partial, eval, .. }, code)
                if partial || eval =>
            {
                Some((attributes, code))
            }
            _ => None,
        });
        let marked: Vec<_> = marked.collect();
        let mut cursor = Cursor { markdown, items: &run.items, marked: &marked };
        let file = self.parse(run.code);
        self.checker.begin_file(file.pragmas);
        self.interleave(file.entries, &mut cursor);
        self.visit_before(u32::MAX, &mut cursor);
        self.checker.end_file();
        if let Some(Item { kind: ItemKind::Load(texts), .. }) = run.items.last() {
            self.files(texts);
        }
    }

    pub fn finish(mut self) -> Findings {
        let (problems, facts) = self.checker.finish();
        self.findings.problems.extend(problems);
        Findings { facts, ..self.findings }
    }

    fn parse(&mut self, text: Span) -> File<'s> {
        let (file, problems) = parse(self.arena, self.sources.text(text), text.start);
        self.findings.problems.extend(problems);
        file
    }

    fn check_all(&mut self, entries: &'s [Entry<'s>], policy: Policy) {
        for (index, entry) in entries.iter().enumerate() {
            self.checker.check(entry, &entries[index + 1..], policy);
        }
    }

    /// Each item is visited after the last entry that ends before it, also inside a module.
    fn interleave(&mut self, entries: &'s [Entry<'s>], cursor: &mut Cursor) {
        let mut negated = false;
        for (index, entry) in entries.iter().enumerate() {
            let between = cursor.items.iter().take_while(|item| item.reached <= entry.span.start);
            self.findings.breaks.extend(between.map(|item| item.reached));
            match entry.kind {
                // `--not` is about the module as a whole.
                EntryKind::Module { name, entries } if !negated => {
                    self.visit_before(entry.span.start + 1, cursor);
                    self.checker.begin_module(name);
                    self.interleave(entries, cursor);
                    self.visit_before(entry.span.end, cursor);
                    self.checker.end_module(name, entry.span);
                }
                _ => {
                    self.visit_before(entry.span.end, cursor);
                    let policy = self.policy_at(entry.span, cursor);
                    self.checker.check(entry, &entries[index + 1..], policy);
                }
            }
            if !matches!(entry.kind, EntryKind::Documentation(_)) {
                negated = matches!(entry.kind, EntryKind::Pragma(Pragma::Not));
            }
        }
    }

    fn policy_at(&mut self, entry: Span, cursor: &Cursor) -> Policy {
        let first = cursor.marked.partition_point(|(_, block)| block.end <= entry.start);
        let blocks = cursor.marked[first..].iter().take_while(|(_, block)| block.start < entry.end);
        if blocks.clone().any(|(attributes, _)| attributes.partial) {
            self.findings.partial.push(entry);
        }
        blocks.fold(self.policy, |policy, (attributes, _)| adjusted(policy, *attributes))
    }

    fn visit_before(&mut self, offset: u32, cursor: &mut Cursor) {
        while let Some((item, rest)) = cursor.items.split_first().filter(|(item, _)| item.reached < offset) {
            cursor.items = rest;
            let name = match &item.kind {
                ItemKind::Block(attributes @ Attributes { role: Role::Scratch | Role::Fail(_), .. }, code) => {
                    self.scratch(*attributes, *code);
                    None
                }
                ItemKind::ReferenceStart(name, _) => Some(name.as_str()),
                ItemKind::Directive(request) => request.name(),
                _ => None,
            };
            if let Some(meaning) = name.and_then(|name| self.checker.lookup(&name.nfc().collect::<String>())) {
                self.findings.meanings.insert(cursor.markdown.part(item.bytes.clone()).start, meaning);
            }
        }
    }

    fn scratch(&mut self, attributes: Attributes, code: Span) {
        let file = self.parse(code);
        self.checker.begin_scratch(file.pragmas);
        self.check_all(file.entries, adjusted(self.policy, attributes));
        self.checker.end_scratch();
    }
}

/// A `fail` block shows an error, so `allow` does not reach into it.
fn adjusted(mut policy: Policy, attributes: Attributes) -> Policy {
    policy.strict &= !attributes.partial;
    policy.show_values |= attributes.eval;
    if let Role::Fail(code) = attributes.role {
        policy.strict |= code == Some(Code::Trust);
        policy.allow_coverage = false;
        policy.allow_termination = false;
    }
    policy
}
