//! Blocks, attributes, includes and directives, from pulldown-cmark's events.

mod attributes;
mod directive;
mod footnotes;
mod helper;
mod include;
mod neighbours;
mod scan;

use std::ops::Range;

pub(crate) use attributes::{Attributes, Role, Task, next_on_fence};
pub(crate) use directive::{Heading, Request, VERBS};
pub(crate) use helper::{escape_helpers, restore_escapes, unescape_helpers};
pub(crate) use include::{Expansion, Includer};
pub(crate) use neighbours::has_beluga_block;
pub(crate) use scan::scan;

use crate::source::{Excerpt, is_margin};

/// The switches that change how Markdown is parsed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    pub definition_lists: bool,
    pub math: bool,
}

impl Default for Dialect {
    fn default() -> Self {
        Dialect { definition_lists: true, math: false }
    }
}

/// A part of a chapter that concerns us.
#[derive(Debug)]
pub(crate) struct Element {
    pub bytes: Range<usize>,
    pub kind: ElementKind,
}

#[derive(Debug)]
pub(crate) enum ElementKind {
    Block(Attributes, Excerpt),
    Directive(Request),
    /// The opening bracket of a reference, with the name and the bytes of the whole reference.
    ReferenceStart(String, Range<usize>),
    ReferenceEnd,
    Math {
        latex: String,
        display: bool,
    },
}

/// The candidate that `word` is most likely a slip for.
pub(crate) fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let length = word.chars().count();
    let tolerance = (length / 3).clamp(1, 4);
    let comparable = |candidate: &&str| length <= 200 && candidate.chars().count().abs_diff(length) <= tolerance;
    let measured = |candidate: &'a str| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate);
    let (distance, best) = candidates.into_iter().filter(comparable).map(measured).min()?;
    (distance <= tolerance).then_some(best)
}

/// A help that names the nearest of a few known words, or else all of them.
pub(crate) fn suggest(word: &str, known: &[&str]) -> String {
    match nearest(word, known.iter().copied()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("the choices are `{}`", known.join("`, `")),
    }
}

/// A fence that no line of `text` can close.
pub(crate) fn fence_for(text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(3.max(longest + 1))
}

/// A no-break space around a fence is invisible, and would leave its block unchecked.
pub(crate) fn mend_fences(markdown: String) -> String {
    const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];
    if !NO_BREAK_SPACES.iter().any(|space| markdown.contains(*space)) {
        return markdown;
    }
    let mend = |line: &str| match after_fence(line) {
        Some(_) => line.replace(NO_BREAK_SPACES, " "),
        None => line.to_owned(),
    };
    markdown.split_inclusive('\n').map(mend).collect()
}

/// The info string, if the line looks like a fence.
fn after_fence(line: &str) -> Option<&str> {
    let line = line.trim_start_matches(is_margin);
    let info = line.strip_prefix("```").or_else(|| line.strip_prefix("~~~"))?.trim_start_matches(['`', '~']);
    (!info.contains('`')).then(|| info.trim())
}

/// The bytes of `part`, which is a slice of `whole`.
pub(crate) fn bytes_of(part: &str, whole: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - whole.as_ptr().addr();
    start..start + part.len()
}
