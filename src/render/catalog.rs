//! The facts of a book, arranged for look-up, and the place where each declaration is shown.

use rustc_hash::FxHashMap;

use super::SitePlan;
use super::anchors::{self, Anchors};
use crate::document::{CheckedBook, Continuity, Directive, PieceKind};
use crate::facts::{Declaration, DeclarationId, Evaluation, Occurrence, Progress, ProofState};
use crate::literate::Attributes;
use crate::mathml::Converted;
use crate::source::Span;
use crate::typeset::Numbers;

pub(super) struct Catalog<'b> {
    pub book: &'b CheckedBook,
    pub plan: &'b SitePlan<'b>,
    pub continuity: Continuity<'b>,
    pub converted: &'b Converted,
    pub numbers: Numbers<'b>,
    entries: Vec<Entry>,
    /// These four are in the order of their spans.
    declarations: Vec<DeclarationId>,
    occurrences: Vec<&'b Occurrence>,
    states: Vec<&'b ProofState>,
    evaluations: Vec<&'b Evaluation>,
    /// By the offset at which the function's name ends, qualified or not.
    recursive_calls: FxHashMap<u32, &'b Progress>,
}

/// What the book adds to the checker's account of a declaration.
#[derive(Default)]
pub(super) struct Entry {
    pub origin: Option<Origin>,
    /// `None` when no page shows it.
    pub home: Option<Home>,
    /// A family stands for its constructors here.
    pub users: Vec<DeclarationId>,
    /// The constructors of a family.
    pub members: Vec<DeclarationId>,
}

/// The block or the loaded file that declares it.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub chapter: usize,
    pub text: Span,
    pub attributes: Attributes,
}

/// Where links to a declaration lead.
pub(super) struct Home {
    pub chapter: usize,
    pub piece: usize,
    pub anchor: String,
    /// The bare name of a module's member, when nothing else in the book has it.
    pub alias: Option<String>,
}

/// The ways of showing a declaration, the best place for a link first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Showing {
    Block,
    Source,
    Statement,
    Rule,
    Loaded,
    Indexed,
}

impl<'b> Catalog<'b> {
    pub fn new(book: &'b CheckedBook, converted: &'b Converted, plan: &'b SitePlan<'b>) -> Self {
        let facts = &book.facts;
        let mut catalog = Catalog {
            book,
            converted,
            numbers: Numbers::new(book),
            plan,
            continuity: Continuity::new(book),
            entries: facts.declarations.iter().map(|_| Entry::default()).collect(),
            declarations: (0..).map(DeclarationId).take(facts.declarations.len()).collect(),
            occurrences: facts.occurrences.iter().collect(),
            states: facts.states.iter().collect(),
            evaluations: facts.evaluations.iter().collect(),
            recursive_calls: facts.recursive_calls.iter().map(|call| (call.span.end, &call.progress)).collect(),
        };
        catalog.declarations.sort_by_key(|id| facts.declarations[id.0 as usize].name_span);
        catalog.occurrences.sort_by_key(|occurrence| occurrence.span);
        catalog.occurrences.dedup_by_key(|occurrence| occurrence.span);
        catalog.states.sort_by_key(|state| state.span);
        catalog.states.dedup_by_key(|state| state.span);
        catalog.evaluations.sort_by_key(|value| facts.declarations[value.declaration.0 as usize].name_span);
        catalog.find_relatives();
        catalog.find_origins();
        catalog.find_homes();
        catalog
    }

    /// In the order of checking.
    pub fn all(&self) -> impl Iterator<Item = (DeclarationId, &'b Declaration)> + use<'b> {
        (0..).map(DeclarationId).zip(&self.book.facts.declarations)
    }

    pub fn declaration(&self, id: DeclarationId) -> &'b Declaration {
        &self.book.facts.declarations[id.0 as usize]
    }

    pub fn entry(&self, id: DeclarationId) -> &Entry {
        &self.entries[id.0 as usize]
    }

    /// The family of a constructor; any other declaration stands for itself.
    pub fn whole(&self, id: DeclarationId) -> DeclarationId {
        self.declaration(id).family.unwrap_or(id)
    }

    pub fn declared_in(&self, span: Span) -> &[DeclarationId] {
        starting_in(&self.declarations, span, |id| self.declaration(*id).name_span)
    }

    /// The last declaration whose name starts before this span.
    pub fn declared_before(&self, span: Span) -> Option<DeclarationId> {
        self.declared_in(Span { start: 0, end: span.start }).last().copied()
    }

    pub fn occurrences_in(&self, span: Span) -> &[&'b Occurrence] {
        starting_in(&self.occurrences, span, |occurrence| occurrence.span)
    }

    pub fn states_in(&self, span: Span) -> &[&'b ProofState] {
        starting_in(&self.states, span, |state| state.span)
    }

    pub fn evaluations_in(&self, span: Span) -> &[&'b Evaluation] {
        starting_in(&self.evaluations, span, |value| self.declaration(value.declaration).name_span)
    }

    pub fn recursive_call(&self, name: Span) -> Option<&'b Progress> {
        self.recursive_calls.get(&name.end).copied()
    }

    fn find_relatives(&mut self) {
        for (id, declaration) in self.all() {
            if let Some(family) = declaration.family {
                self.entries[family.0 as usize].members.push(id);
            }
            let user = self.whole(id);
            for &used in &declaration.uses {
                if used != user && declaration.forgotten == self.declaration(used).forgotten {
                    self.entries[used.0 as usize].users.push(user);
                }
            }
        }
        for entry in &mut self.entries {
            entry.users.sort_unstable();
            entry.users.dedup();
        }
    }

    fn find_origins(&mut self) {
        for (chapter, _, kind) in pieces(self.book) {
            let (texts, attributes) = match kind {
                PieceKind::Block(block) => (std::slice::from_ref(&block.code), block.attributes),
                PieceKind::Directive(Directive::Load(files)) => (&files[..], Attributes::default()),
                _ => continue,
            };
            for &text in texts {
                for id in self.declared_in(text).to_vec() {
                    self.entries[id.0 as usize].origin = Some(Origin { chapter, text, attributes });
                }
            }
        }
    }

    fn find_homes(&mut self) {
        let mut best = vec![None; self.entries.len()];
        for (chapter, piece, kind) in pieces(self.book) {
            let Some((showing, shown)) = self.shown_by(kind) else { continue };
            for id in shown {
                let offer = (showing, chapter, piece);
                let best = &mut best[id.0 as usize];
                *best = Some(offer.min(best.unwrap_or(offer)));
            }
        }

        let mut namesakes = FxHashMap::<&str, usize>::default();
        let (kept, forgotten): (Vec<_>, Vec<_>) = self.all().partition(|(_, declaration)| !declaration.forgotten);
        for (_, declaration) in &kept {
            *namesakes.entry(&declaration.name).or_default() += 1;
        }
        let mut pages: Vec<_> = self.book.chapters.iter().map(|_| Anchors::default()).collect();
        // An example that is forgotten never takes the anchor of a part of the signature.
        for (id, declaration) in kept.into_iter().chain(forgotten) {
            let Some((_, chapter, piece)) = best[id.0 as usize] else { continue };
            let page = &mut pages[chapter];
            let anchor = page.claim(anchors::declaration_stem(&declaration.modules, &declaration.name));
            let bare = anchors::declaration_stem(&[], &declaration.name);
            let is_unique = match namesakes.get(&declaration.name[..]) {
                Some(&count) => count == 1 && !declaration.forgotten,
                None => self.entry(id).origin.is_some_and(|origin| origin.attributes.task.is_some()),
            };
            let alias = (is_unique && !page.is_claimed(&bare)).then(|| page.claim(bare));
            self.entries[id.0 as usize].home = Some(Home { chapter, piece, anchor, alias });
        }
    }

    fn shown_by(&self, piece: &PieceKind) -> Option<(Showing, Vec<DeclarationId>)> {
        let within = |span| self.declared_in(span).to_vec();
        Some(match piece {
            PieceKind::Block(block) if !block.attributes.hidden => (Showing::Block, within(block.code)),
            PieceKind::Directive(directive) => match directive {
                Directive::Show(id) => (Showing::Source, within(self.declaration(*id).span)),
                Directive::Type(id) => (Showing::Statement, within(self.declaration(*id).statement_span)),
                Directive::Rules(ids) => (Showing::Rule, ids.clone()),
                Directive::Load(files) => (Showing::Loaded, files.iter().flat_map(|file| within(*file)).collect()),
                Directive::Index => {
                    (Showing::Indexed, self.all().filter(|(_, each)| !each.forgotten).map(|(id, _)| id).collect())
                }
                Directive::Syntax(_)
                | Directive::Theorem(_)
                | Directive::Graph(_)
                | Directive::Trust
                | Directive::Belief(_) => return None,
            },
            _ => return None,
        })
    }
}

/// Each piece of the book, after the number of its chapter and its own number there.
fn pieces(book: &CheckedBook) -> impl Iterator<Item = (usize, usize, &PieceKind)> {
    book.chapters.iter().enumerate().flat_map(|(number, chapter)| {
        chapter.pieces.iter().enumerate().map(move |(index, piece)| (number, index, &piece.kind))
    })
}

fn starting_in<T>(sorted: &[T], span: Span, span_of: impl Fn(&T) -> Span) -> &[T] {
    let before = |offset| sorted.partition_point(|item| span_of(item).start < offset);
    &sorted[before(span.start)..before(span.end)]
}
