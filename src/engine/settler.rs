//! Settles what the blocks, references and directives of a chapter come to.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::directive::Resolved;
use super::expectation;
use super::feed::Findings;
use super::manuscript::{Draft, Item, ItemKind};
use super::names::Names;
use crate::diagnostic::{Code, Problem, Severity};
use crate::document::{Block, Chapter, Directive, Piece, PieceKind};
use crate::facts::{DeclarationId, Reason, Status};
use crate::literate::{Request, Role};
use crate::report::{self, Style};
use crate::source::{Sources, Span};

pub(super) struct Settler<'a> {
    pub sources: &'a Sources,
    pub root: &'a Path,
    pub findings: &'a Findings,
    /// What each name in a reference or a directive meant at its place, by the offset of that place.
    pub meanings: FxHashMap<(u32, &'a str), DeclarationId>,
    pub names: &'a Names<'a>,
    /// The code of each exercise.
    pub exercises: &'a [Span],
    /// The parser's and the checker's problems, by the position of their block. `fail` blocks take theirs out.
    pub found: BTreeMap<u32, Vec<Problem>>,
    pub problems: Vec<Problem>,
}

impl Settler<'_> {
    pub fn chapter(&mut self, draft: &Draft, readme_is_index: bool) -> Chapter {
        let is_readme = draft.path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("readme"));
        let page =
            if is_readme && readme_is_index { draft.path.with_file_name("index.md") } else { draft.path.clone() };
        let page = page.with_extension("html").iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
        let mut pieces = Vec::new();
        let mut is_linked = false;
        for item in draft.runs.iter().flat_map(|run| &run.items) {
            let kind = self.piece(item, draft.markdown);
            match item.kind {
                ItemKind::ReferenceStart(..) => is_linked = kind.is_some(),
                // A reference to nothing stays whole in a draft.
                ItemKind::ReferenceEnd if !is_linked => continue,
                _ => {}
            }
            pieces.extend(kind.map(|kind| Piece { bytes: item.bytes.clone(), kind }));
        }
        Chapter { title: draft.title.clone(), page, markdown: draft.markdown, pieces }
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
        let fence = self.sources.first_line(block);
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
        let subjects: Vec<_> = request.names().iter().map(|name| self.resolve(name, here, markdown)).collect();
        let Findings { facts, notation, .. } = self.findings;
        let subjects = subjects.into_iter().collect::<Option<_>>()?;
        Resolved { request, subjects, span: here, facts, has_notation: notation.is_given }.settle(&mut self.problems)
    }

    fn resolve(&mut self, name: &str, at: Span, markdown: Span) -> Option<DeclarationId> {
        if let Some(meaning) = self.meanings.get(&(at.start, name)) {
            return Some(*meaning);
        }
        let resolved = self.names.resolve(&name.nfc().collect::<String>(), at, markdown, self.exercises);
        resolved.map_err(|problem| self.problems.push(*problem)).ok()
    }
}
