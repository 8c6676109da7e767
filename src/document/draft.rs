//! The problems of a draft, by where its pages show them.

use std::collections::BTreeMap;

#[derive(Debug, Default)]
pub(crate) struct Remarks {
    /// By the number of the chapter, and that of the piece to stand under. Without one they open the page.
    pub placed: BTreeMap<(usize, Option<usize>), Vec<Remark>>,
    /// In the whole book.
    pub errors: usize,
}

#[derive(Debug)]
pub(crate) struct Remark {
    pub is_error: bool,
    /// Plain text in the terminal's layout.
    pub text: String,
}

impl Remarks {
    pub fn at(&self, chapter: usize, piece: Option<usize>) -> &[Remark] {
        self.placed.get(&(chapter, piece)).map_or(&[], Vec::as_slice)
    }
}
