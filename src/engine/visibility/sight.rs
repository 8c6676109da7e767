//! Which tokens of a run a reader sees.

use crate::engine::manuscript::{ItemKind, Run};
use crate::literate::{Attributes, Role};
use crate::source::{Sources, Span};
use crate::syntax::words;

pub(super) struct Block {
    pub attributes: Attributes,
    pub fence: Span,
    pub code: Span,
}

/// The blocks of a run that add to the signature.
pub(super) fn blocks(sources: &Sources, markdown: Span, run: &Run) -> Vec<Block> {
    let blocks = run.items.iter().filter_map(|item| match item.kind {
        ItemKind::Block(attributes, code) if attributes.role == Role::Signature => {
            Some(Block { attributes, fence: sources.first_line(markdown.part(item.bytes.clone())), code })
        }
        _ => None,
    });
    blocks.collect()
}

pub(super) struct Sight<'b> {
    blocks: &'b [Block],
    words: Vec<Span>,
}

impl<'b> Sight<'b> {
    pub fn new(sources: &Sources, code: Span, blocks: &'b [Block]) -> Self {
        Sight { blocks, words: words(sources.text(code), code.start) }
    }

    pub fn words_in(&self, span: Span) -> &[Span] {
        let before = |offset| self.words.partition_point(|word| word.start < offset);
        &self.words[before(span.start)..before(span.end)]
    }

    /// The blocks that a span reaches into.
    pub fn blocks_of(&self, span: Span) -> impl Iterator<Item = &'b Block> + Clone {
        let first = self.blocks.partition_point(|block| block.code.end <= span.start);
        self.blocks[first..].iter().take_while(move |block| block.code.start < span.end)
    }

    pub fn is_hidden(&self, word: Span) -> bool {
        self.blocks_of(word).any(|block| block.attributes.hidden)
    }

    /// The first hidden and the first shown token, if there are both.
    pub fn mixture(&self, span: Span) -> Option<(Span, Span)> {
        let find = |hidden| self.words_in(span).iter().copied().find(|&word| self.is_hidden(word) == hidden);
        find(true).zip(find(false))
    }
}
