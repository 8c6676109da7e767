//! The places in a live book where the script puts a button.

use sha2::{Digest, Sha256};

use super::markup::put;
use super::page::Page;
use crate::document::{Block, PieceKind};
use crate::literate::Role;

pub(super) fn write_block_slot(page: &mut Page, block: &Block) {
    let is_checked = matches!(block.attributes.role, Role::Signature | Role::Scratch | Role::Fail(_));
    let Some(digest) = page.catalog.plan.live.filter(|_| is_checked) else { return };
    let (piece, key) = (page.piece, attempt_key(page, block));
    put!(
        &mut page.out,
        "<div class=\"bel-live\" data-live=\"{digest}\" data-piece=\"{piece}\" data-key=\"{key}\"></div>"
    );
}

pub(super) fn write_book_slot(page: &mut Page) {
    if let Some(digest) = page.catalog.plan.live {
        put!(&mut page.out, "<div class=\"bel-live\" data-live=\"{digest}\"></div>");
    }
}

/// What a reader's attempt is kept under. It outlasts any change to the book but one to the block or to its page's name.
fn attempt_key(page: &Page, block: &Block) -> String {
    let book = page.catalog.book;
    let (chapter, code) = (&book.chapters[page.chapter], book.sources.text(block.code));
    let is_twin = |other: &Block| {
        (other.code.end - other.code.start) as usize == code.len() && book.sources.text(other.code) == code
    };
    let earlier = chapter.pieces[..page.piece].iter();
    let twins = earlier.filter(|piece| matches!(&piece.kind, PieceKind::Block(other) if is_twin(other))).count();
    short_digest(&format!("{}\n{twins}\n{code}", chapter.page))
}

pub(crate) fn short_digest(text: &str) -> String {
    Sha256::digest(text)[..6].iter().map(|byte| format!("{byte:02x}")).collect()
}
