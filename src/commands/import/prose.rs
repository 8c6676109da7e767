//! A documentation comment as Markdown that leaves the verdict as it was.

use mdbook_markdown::pulldown_cmark::{Event, HeadingLevel, Tag, TagEnd};
use mdbook_markdown::{MarkdownOptions, new_cmark_parser};

use crate::literate::{self, Dialect, Element, ElementKind, Role, escape_helpers, fence_for};
use crate::source::Reader;

/// A heading of the first or second level.
pub(super) struct Heading {
    pub level: u8,
    pub title: String,
    /// Of its Markdown, in bytes.
    pub length: usize,
}

/// The comment's Markdown, cut before each such heading.
pub(super) fn sections(comment: &str, is_declared: &dyn Fn(&str) -> bool) -> Vec<(Option<Heading>, String)> {
    let markdown = inert(escape_helpers(&unindented(comment)), is_declared);
    let mut starts: Vec<(usize, Option<Heading>)> = vec![(0, None)];
    let mut depth = 0;
    let mut in_heading = false;
    for (event, bytes) in new_cmark_parser(&markdown, &MarkdownOptions::default()).into_offset_iter() {
        match event {
            Event::Start(tag) => {
                if let (Tag::Heading { level: level @ (HeadingLevel::H1 | HeadingLevel::H2), .. }, 0) = (tag, depth) {
                    starts.push((
                        bytes.start,
                        Some(Heading { level: level as u8, title: String::new(), length: bytes.len() }),
                    ));
                    in_heading = true;
                }
                depth += 1;
            }
            Event::End(tag) => {
                in_heading &= !matches!(tag, TagEnd::Heading(_));
                depth -= 1;
            }
            Event::Text(text) | Event::Code(text) if in_heading => {
                if let Some((_, Some(heading))) = starts.last_mut() {
                    heading.title += &text;
                }
            }
            _ => {}
        }
    }
    let ends: Vec<usize> = starts.iter().skip(1).map(|(start, _)| *start).chain([markdown.len()]).collect();
    let cut = starts.into_iter().zip(ends).map(|((start, heading), end)| {
        let text = markdown[start..end].trim_end().to_owned() + "\n";
        (
            heading
                .filter(|heading| !heading.title.is_empty())
                .map(|it| Heading { length: it.length.min(text.len()), ..it }),
            text,
        )
    });
    cut.filter(|(_, text)| text != "\n").collect()
}

/// Markdown that shows just this text.
pub(super) fn literal(text: &str) -> String {
    let escape = |character: char| ["\\`*_[]<>&{}#~".contains(character).then_some('\\'), Some(character)];
    text.chars().flat_map(escape).flatten().collect()
}

/// Markdown would take an indented comment as code.
fn unindented(comment: &str) -> String {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let (first, rest) = comment.split_once('\n').unwrap_or((comment, ""));
    let common = rest.lines().filter(|line| !line.trim().is_empty()).map(indentation).min().unwrap_or(0);
    let lines = [first.trim_start()].into_iter().chain(rest.lines().map(|line| &line[common.min(indentation(line))..]));
    lines.collect::<Vec<_>>().join("\n").trim_matches('\n').trim_end().to_owned()
}

/// Marks the comment's own blocks `ignore`, and escapes references to nothing. A comment that would still be an error,
/// or would swallow the code after it, as with an unclosed fence, is shown as it is.
fn inert(mut markdown: String, is_declared: &dyn Fn(&str) -> bool) -> String {
    let original = markdown.clone();
    for Element { bytes, kind } in elements(&markdown).unwrap_or_default().into_iter().rev() {
        match kind {
            ElementKind::Block(..) => {
                let fence = markdown[bytes.clone()].lines().next().unwrap_or_default();
                let info = literate::bytes_of(fence.trim_start().trim_start_matches(['`', '~']), &markdown);
                markdown.replace_range(info, "beluga,ignore");
            }
            ElementKind::ReferenceStart(name, whole) if !is_declared(&name) => {
                markdown.insert(whole.start + markdown[whole.clone()].rfind('[').unwrap_or(0), '\\');
            }
            _ => {}
        }
    }
    let is_inert = |element: &Element| match &element.kind {
        ElementKind::Block(attributes, _) => attributes.role == Role::Ignore,
        ElementKind::ReferenceStart(name, _) => is_declared(name),
        ElementKind::Directive(_) => false,
        ElementKind::ReferenceEnd | ElementKind::Math { .. } => true,
    };
    if elements(&markdown).is_some_and(|elements| elements.iter().all(is_inert)) {
        return markdown;
    }
    let fence = fence_for(&original);
    format!("{fence}text\n{original}\n{fence}")
}

/// The elements of Markdown that has no error and lets a block follow it.
fn elements(markdown: &str) -> Option<Vec<Element>> {
    let mut reader = Reader::without_files();
    let text = reader.sources.add_file("comment".into(), format!("{markdown}\n\n```beluga\n```\n"));
    let mut elements = literate::scan(&mut reader, text, Vec::new(), Dialect::default());
    let follows = elements.pop().is_some_and(|last| last.bytes.start > markdown.len());
    (follows && reader.problems.is_empty()).then_some(elements)
}
