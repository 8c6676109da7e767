//! Text in; tokens, a tree or the problems out, as text to compare.

mod errors;
mod limits;
mod show;
mod tokens;
mod trees;

use bumpalo::Bump;

use crate::diagnostic::Problem;
use crate::source::Span;
use show::Show;

/// Not zero, so that a span which forgets it is wrong.
const BASE: u32 = 1000;

fn text_at(text: &str, span: Span) -> &str {
    &text[(span.start - BASE) as usize..(span.end - BASE) as usize]
}

/// The entries of `text` as S-expressions, and its problems.
fn parsed(text: &str) -> (String, Vec<Problem>) {
    let arena = Bump::new();
    let (file, problems) = super::parse(&arena, text, BASE);
    (file.entries.iter().map(Show::show).collect::<Vec<_>>().join(" "), problems)
}
