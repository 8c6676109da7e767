//! Markdown that other preprocessors give a meaning to, where it can hold or bring `beluga` blocks.

use std::borrow::Cow;
use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};

use super::{after_fence, attributes, bytes_of, is_margin};
use crate::diagnostic::{Code, Problem};
use crate::source::{Reader, Span};

/// mdbook-admonish makes a box of a fence in this language, around the Markdown inside it.
const ADMONISH: &str = "admonish";

/// Whether Markdown has a block that we would check.
pub(crate) fn has_beluga_block(markdown: &str) -> bool {
    has_beluga_fence(markdown) && fences(markdown, Options::empty()).any(|(info, _)| attributes::names_beluga(&info))
}

fn has_beluga_fence(text: &str) -> bool {
    let is_mark = |character: char| is_margin(character) || character.is_ascii_digit() || "-+*.):".contains(character);
    let names_beluga = |line: &str| after_fence(line.trim_start_matches(is_mark)).is_some_and(attributes::names_beluga);
    (text.contains("```") || text.contains("~~~")) && text.lines().any(names_beluga)
}

/// The info string and the bytes of each fenced block.
fn fences(markdown: &str, options: Options) -> impl Iterator<Item = (String, Range<usize>)> {
    Parser::new_ext(markdown, options).into_offset_iter().filter_map(|(event, bytes)| match event {
        Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => Some((info.into_string(), bytes)),
        _ => None,
    })
}

fn language(info: &str) -> &str {
    info.split([' ', '\t', ',']).next().unwrap_or_default()
}

/// The text with a thematic break of the same length for each fence of an admonition, so that what stands inside is
/// read as Markdown, whether mdbook-admonish runs before us or after.
pub(super) fn with_open_admonitions<'t>(reader: &Reader, text: &'t str, options: Options) -> Cow<'t, str> {
    if !reader.neighbours.iter().any(|name| name == ADMONISH) {
        return Cow::Borrowed(text);
    }
    let mut opened = text.to_owned();
    for (_, bytes) in fences(text, options).filter(|(info, _)| language(info) == ADMONISH) {
        let mut lines = text[bytes].lines().map(|line| line.trim_matches(is_margin));
        let Some(first) = lines.next() else { continue };
        let marks = &first[..first.len() - first.trim_start_matches(['`', '~']).len()];
        let last = lines.next_back().filter(|last| last.starts_with(marks) && after_fence(last) == Some(""));
        for fence in [first].into_iter().chain(last) {
            opened.replace_range(bytes_of(fence, text), &"_".repeat(fence.len()));
        }
    }
    Cow::Owned(opened)
}

/// Warns if `block`, in the language of another preprocessor, holds a `beluga` fence.
pub(super) fn warn_of_enclosed(reader: &mut Reader, info: &str, block: Span) {
    let language = language(info);
    if language != ADMONISH && !reader.neighbours.iter().any(|name| name == language) {
        return;
    }
    let text = reader.sources.text(block);
    if let Some(line) = text.lines().find(|line| has_beluga_fence(line)) {
        let fence = block.part(bytes_of(line.trim_matches(is_margin), text));
        let message = format!("a `beluga` block inside a fence in the language `{language}` is not checked");
        reader.problems.push(Problem::warning(Code::Book, fence, message).help("move it out of that fence"));
    }
}

/// Warns if another preprocessor's helper, such as `{{#mdinclude FILE}}`, names a file with a `beluga` block.
pub(super) fn warn_of_brought(reader: &mut Reader, name: &str, arguments: &str, helper: Span) {
    let file = arguments.split([' ', '\t', '\n', ':']).next().unwrap_or_default();
    let path = reader.locate(reader.sources.file_of(helper).path(), file);
    // Reading counts against the limit, since a chapter may name one large file many times.
    let text = if reader.exhausted() { None } else { reader.files.read(&path).ok() };
    let Some(text) = text else { return };
    if let Err(failure) = reader.spend(text.len()) {
        reader.miss(failure, helper);
    } else if has_beluga_block(&text) {
        let message = format!("the `beluga` blocks that `{name}` brings from `{file}` are not checked here");
        reader.problems.push(Problem::warning(Code::Book, helper, message).help("use `{{#include …}}` for this file"));
    }
}
