//! A book after checking: all that a renderer needs.

mod continuity;
mod definitions;
mod draft;

use std::ops::Range;

pub(crate) use self::continuity::{Continuity, Gap};
pub(crate) use self::definitions::definitions_behind;
pub(crate) use self::draft::{Remark, Remarks};
use crate::facts::{DeclarationId, Facts};
use crate::literate::{Attributes, Heading};
use crate::notation::Notation;
use crate::source::{Sources, Span};

/// A book with errors is rendered only as a draft.
#[derive(Debug)]
pub(crate) struct CheckedBook {
    /// In SUMMARY order, without drafts.
    pub chapters: Vec<Chapter>,
    pub facts: Facts,
    pub notation: Notation,
    /// Gives the text of any span.
    pub sources: Sources,
    /// The texts that make up the signature, loaded files included, in the order of checking.
    pub code: Vec<Span>,
    /// Whether an unverified declaration outside a `partial` block was an error.
    pub strict: bool,
    /// What a draft shows of its problems.
    pub draft: Option<Remarks>,
}

#[derive(Debug)]
pub(crate) struct Chapter {
    pub title: String,
    /// Its page below the root of the site, with `/` and not percent-encoded: `part/index.html`.
    pub page: String,
    /// Its Markdown, with includes expanded and lines that end in a line feed alone.
    pub markdown: Span,
    /// In order, and no two overlap.
    pub pieces: Vec<Piece>,
}

impl Chapter {
    /// Whether the reference that starts at this piece has no text of its own, and so stands for a theorem's number.
    pub fn is_bare_reference(&self, piece: usize) -> bool {
        matches!(&self.pieces[piece..], [start, end @ Piece { kind: PieceKind::ReferenceEnd, .. }, ..] if start.bytes.end == end.bytes.start)
    }
}

/// A part of a chapter's Markdown that a renderer replaces.
#[derive(Debug)]
pub(crate) struct Piece {
    /// Never ends in a line feed. `markdown.part(bytes)` is the span for a problem with the piece.
    pub bytes: Range<usize>,
    pub kind: PieceKind,
}

#[derive(Debug)]
pub(crate) enum PieceKind {
    /// From the opening fence through the closing one.
    Block(Block),
    /// Stands alone on its line, but prose may follow on the next.
    Directive(Directive),
    /// The `[` of ``[`name`]`` or ``[text][`name`]``. The text of the link stays in the Markdown.
    ReferenceStart(DeclarationId),
    /// The `]` or ``][`name`]`` after that text.
    ReferenceEnd,
    /// `$…$` or `$$…$$`, found only under `math = true`.
    Math { latex: String, display: bool },
}

impl PieceKind {
    /// The declarations whose statements a directive puts on the page.
    pub fn displays(&self) -> &[DeclarationId] {
        match self {
            PieceKind::Directive(Directive::Show(id) | Directive::Type(id)) => std::slice::from_ref(id),
            PieceKind::Directive(Directive::Theorem(theorem)) => std::slice::from_ref(&theorem.subject),
            PieceKind::Directive(Directive::Rules(ids) | Directive::Syntax(ids)) => ids,
            _ => &[],
        }
    }
}

#[derive(Debug)]
pub(crate) struct Block {
    pub attributes: Attributes,
    /// Its code: empty, or ending in a line feed. The blocks of a chapter that add to the signature follow each
    /// other in one text, so a declaration's span may run over several.
    pub code: Span,
    /// For a `fail` block, its errors as plain text in the terminal's layout; otherwise empty.
    pub errors: String,
}

#[derive(Debug)]
pub(crate) struct Theorem {
    pub subject: DeclarationId,
    pub heading: Heading,
}

#[derive(Debug)]
pub(crate) enum Directive {
    /// The whole text of each file that it checked.
    Load(Vec<Span>),
    Show(DeclarationId),
    Type(DeclarationId),
    /// The constants, constructors and schemas to draw.
    Rules(Vec<DeclarationId>),
    /// The families of a grammar.
    Syntax(Vec<DeclarationId>),
    Theorem(Theorem),
    Graph(Option<DeclarationId>),
    Index,
    Trust,
    /// `trust NAME`: what must be read to believe this function or value.
    Belief(DeclarationId),
}
