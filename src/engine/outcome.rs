//! Settles what the blocks, references and directives of a checked manuscript come to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::feed::Findings;
use super::manuscript::{Draft, Item, ItemKind, Manuscript, Order};
use super::names::Names;
use super::script::Script;
use super::{Options, expectation};
use crate::diagnostic::{Code, Problem, Severity};
use crate::document::{Block, Chapter, CheckedBook, Directive, Piece, PieceKind};
use crate::facts::{DeclarationId, NameKind, Reason, Status};
use crate::literate::{Attributes, Request, Role};
use crate::report::{self, Report, Style};
use crate::source::{Sources, Span};

#[derive(Debug)]
pub(crate) struct Outcome {
    pub book: CheckedBook,
    pub problems: Vec<Problem>,
    pub parts: Vec<Part>,
    /// What the book was judged by.
    pub options: Options,
    order: Order,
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
        let position = |problem: &Problem| self.order.position(problem.span);
        let place = |problem: &Problem| self.book.sources.place(problem.span);
        self.problems.sort_by_key(|problem| (position(problem), problem.span.start));
        // Within a block, the faults of its includes belong among those of its code.
        for block in self.problems.chunk_by_mut(|one, other| position(one) == position(other)) {
            if block.iter().all(|problem| place(problem).file == place(&block[0]).file) {
                block.sort_by_key(|problem| place(problem).bytes.start);
            }
        }
        Report::new(self.book.sources, self.problems, self.book.facts)
    }
}

impl Manuscript {
    pub(super) fn settle(self, script: &Script, mut findings: Findings) -> Outcome {
        let sources = &self.reader.sources;
        let drafts = if self.reader.exhausted() { &[] } else { self.chapters.as_slice() };
        let meanings = script.askers.iter().zip(&findings.meanings);
        let meanings = meanings.filter_map(|(&asker, &meaning)| Some((asker, meaning?))).collect();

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
            found,
            problems: Vec::new(),
        };
        let chapters = drafts.iter().map(|draft| settler.chapter(draft, self.settings.readme_is_index)).collect();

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
        problems.extend(self.reader.problems);

        let parts = parts(drafts, &findings);
        let code = parts.iter().map(|part| part.code).collect();
        let strict = self.settings.options.strict;
        let book = CheckedBook { chapters, facts: findings.facts, sources: self.reader.sources, code, strict };
        Outcome { book, problems, parts, options: self.settings.options, order: self.order }
    }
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

struct Settler<'a> {
    sources: &'a Sources,
    root: &'a Path,
    findings: &'a Findings,
    /// What the name in a reference or a directive meant at its place, by the offset of that place.
    meanings: FxHashMap<u32, DeclarationId>,
    names: &'a Names<'a>,
    /// The parser's and the checker's problems, by the position of their block. `fail` blocks take theirs out.
    found: BTreeMap<u32, Vec<Problem>>,
    problems: Vec<Problem>,
}

impl Settler<'_> {
    fn chapter(&mut self, draft: &Draft, readme_is_index: bool) -> Chapter {
        let is_readme = draft.path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("readme"));
        let page =
            if is_readme && readme_is_index { draft.path.with_file_name("index.md") } else { draft.path.clone() };
        let page = page.with_extension("html").iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
        let items = draft.runs.iter().flat_map(|run| &run.items);
        let pieces =
            items.filter_map(|item| Some(Piece { bytes: item.bytes.clone(), kind: self.piece(item, draft.markdown)? }));
        Chapter { title: draft.title.clone(), page, markdown: draft.markdown, pieces: pieces.collect() }
    }

    fn piece(&mut self, item: &Item, markdown: Span) -> Option<PieceKind> {
        let here = markdown.part(item.bytes.clone());
        Some(match &item.kind {
            &ItemKind::Block(attributes, code) => {
                let errors = match attributes.role {
                    Role::Fail(wanted) => self.expected_errors(here, code, wanted),
                    _ => String::new(),
                };
                PieceKind::Block(Block { attributes, code, errors })
            }
            ItemKind::Load(texts) => PieceKind::Directive(Directive::Load(texts.clone())),
            ItemKind::Directive(request) => PieceKind::Directive(self.directive(request, here, markdown)?),
            ItemKind::ReferenceStart(name, whole) => PieceKind::ReferenceStart(self.resolve(name, *whole, markdown)?),
            ItemKind::ReferenceEnd => PieceKind::ReferenceEnd,
            ItemKind::Math { latex, display } => PieceKind::Math { latex: latex.clone(), display: *display },
        })
    }

    fn expected_errors(&mut self, block: Span, code: Span, wanted: Option<Code>) -> String {
        let fence = block.part(0..self.sources.text(block).lines().next().map_or(0, str::len));
        let mut problems = self.found.remove(&block.start).unwrap_or_default();
        problems.sort_by_key(|problem| problem.span.start);
        match expectation::judge(fence, wanted, problems) {
            Ok(errors) => {
                let described =
                    errors.iter().map(|error| report::describe(self.sources, error, Style::Page(self.root)));
                return described.collect::<Vec<_>>().join("\n\n");
            }
            Err(_) if self.is_spoilt(block, code) => {}
            Err(problem) => self.problems.push(*problem),
        }
        String::new()
    }

    /// Whether an earlier error, which is reported, kept a block from being checked in full.
    fn is_spoilt(&self, block: Span, code: Span) -> bool {
        let mut earlier = self.found.range(..block.start).flat_map(|(_, problems)| problems);
        let mut declared = self.findings.facts.declarations.iter().filter(|declared| code.contains(declared.name_span));
        earlier.any(|problem| problem.severity == Severity::Error)
            && declared.any(|it| matches!(it.status, Status::RestsOn(_) | Status::Unverified(Reason::Rejected, _)))
    }

    fn directive(&mut self, request: &Request, here: Span, markdown: Span) -> Option<Directive> {
        let subject = match request.name() {
            Some(name) => Some(self.resolve(name, here, markdown)?),
            None => None,
        };
        match request {
            Request::Show(_) => subject.map(Directive::Show),
            Request::Type(_) => subject.map(Directive::Type),
            Request::Rules(name) => {
                let declared = self.names.declaration(subject?);
                let is_rejected = matches!(declared.status, Status::Unverified(Reason::Rejected, _));
                if !is_rejected && !matches!(declared.kind, NameKind::LfFamily | NameKind::DataFamily) {
                    let error =
                        Problem::error(Code::Book, here, format!("`{name}` is not a family, so it has no rules"));
                    self.problems.push(error.related(declared.name_span, "declared here"));
                }
                subject.map(Directive::Rules)
            }
            Request::Graph(_) => Some(Directive::Graph(subject)),
            Request::Index => Some(Directive::Index),
            Request::Trust => Some(Directive::Trust),
            Request::Load(_) => None,
        }
    }

    fn resolve(&mut self, name: &str, at: Span, markdown: Span) -> Option<DeclarationId> {
        if let Some(meaning) = self.meanings.get(&at.start) {
            return Some(*meaning);
        }
        let resolved = self.names.resolve(&name.nfc().collect::<String>(), at, markdown);
        resolved.map_err(|problem| self.problems.push(*problem)).ok()
    }
}
