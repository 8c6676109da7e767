//! What must be known of the Markdown around our pieces.

use std::ops::Range;

use mdbook_markdown::pulldown_cmark::{Event, Tag, TagEnd};
use mdbook_markdown::{MarkdownOptions, new_cmark_parser};
use rustc_hash::FxHashSet;

use super::markup::RAW_LINE;
use crate::document::{Piece, PieceKind};

/// The headings of a chapter, and the terms of its definition lists. mdBook makes each a link to itself.
#[derive(Default)]
pub(super) struct Headings {
    ranges: Vec<Range<usize>>,
    /// The insertions, in order, that keep a heading such as "Completeness" from taking the anchor of the declaration
    /// `completeness`. They give it the id `section:ID`. An id that the author wrote out is left as it is.
    pub renamings: Vec<(usize, String)>,
}

impl Headings {
    /// `anchors` are those of the chapter's declarations.
    pub fn find(markdown: &str, pieces: &[Piece], anchors: &FxHashSet<&str>) -> Self {
        let mut headings = Headings::default();
        let mut renamed = Vec::new();
        let mut heading = None;
        for (event, bytes) in new_cmark_parser(markdown, &MarkdownOptions::default()).into_offset_iter() {
            if let Event::Start(Tag::Heading { .. } | Tag::DefinitionListTitle) = event {
                headings.ranges.push(bytes.clone());
            }
            match event {
                Event::Start(Tag::Heading { id: None, classes, attrs, .. }) => {
                    heading = Some((String::new(), !classes.is_empty() || !attrs.is_empty()));
                }
                Event::Text(words) | Event::Code(words) => {
                    if let Some((text, _)) = heading.as_mut().filter(|_| !ends_reference(pieces, bytes.start)) {
                        text.push_str(&words);
                    }
                }
                Event::End(TagEnd::Heading(_)) => {
                    let Some((text, has_attributes)) = heading.take() else { continue };
                    let id = automatic_id(&text);
                    if !anchors.contains(&id[..]) {
                        continue;
                    }
                    let source = markdown[bytes.clone()].trim_end();
                    // A heading of several lines ends in its underline.
                    let title = source.rsplit_once('\n').map_or(source, |(title, _)| title).trim_end();
                    let number = renamed.iter().filter(|earlier| **earlier == id).count();
                    let name = if number == 0 { format!("#section:{id}") } else { format!("#section:{id}-{number}") };
                    headings.renamings.push(match title.rfind('{').filter(|_| has_attributes) {
                        Some(brace) => (bytes.start + brace + 1, format!("{name} ")),
                        None => (bytes.start + title.len(), format!(" {{{name}}}")),
                    });
                    renamed.push(id);
                }
                _ => {}
            }
        }
        headings
    }

    pub fn hold(&self, piece: &Piece) -> bool {
        let next = self.ranges.partition_point(|range| range.end <= piece.bytes.start);
        self.ranges.get(next).is_some_and(|range| range.start <= piece.bytes.start)
    }
}

/// Whether an offset lies in the ``][`name`]`` of a reference, which the page does not show.
fn ends_reference(pieces: &[Piece], at: usize) -> bool {
    let piece = pieces.get(pieces.partition_point(|piece| piece.bytes.end <= at));
    piece.is_some_and(|piece| piece.bytes.start <= at && matches!(piece.kind, PieceKind::ReferenceEnd))
}

/// The id that mdBook gives a heading with this text.
fn automatic_id(text: &str) -> String {
    let text = text.trim().to_lowercase().replace(char::is_whitespace, "-");
    text.replace(|character: char| !character.is_alphanumeric() && !"_-".contains(character), "")
}

/// The length of the header between lines of `---` or `+++` that starts a chapter, or 0. The preprocessor that reads
/// such a header looks for it at the very start.
pub(super) fn front_matter(markdown: &str) -> usize {
    let mut lines = markdown.split_inclusive('\n');
    let Some(first) = lines.next().filter(|line| matches!(line.trim_end(), "---" | "+++")) else { return 0 };
    let fence = first.trim_end();
    let mut length = first.len();
    for line in lines {
        length += line.len();
        if line.trim_end() == fence || (fence, line.trim_end()) == ("---", "...") {
            return if lets_html_follow(&markdown[..length]) { length } else { 0 };
        }
    }
    0
}

/// Two rules may be no header, and the second may then lie inside a fence or a comment.
fn lets_html_follow(markdown: &str) -> bool {
    let probe = format!("{markdown}\n{RAW_LINE}");
    let mut events = new_cmark_parser(&probe, &MarkdownOptions::default()).into_offset_iter();
    events.any(|(event, bytes)| event == Event::Start(Tag::HtmlBlock) && bytes.start > markdown.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_clashing_headings_are_renamed() {
        let mut markdown = "# Closed\n\n## Open\n\n`thm`\n---\n\n## Closed {.x}\n\n## Thm {#mine}\n".to_owned();
        let headings = Headings::find(&markdown, &[], &["closed", "thm"].into_iter().collect());
        for (at, text) in headings.renamings.into_iter().rev() {
            markdown.insert_str(at, &text);
        }
        let expected = "# Closed {#section:closed}\n\n## Open\n\n`thm` {#section:thm}\n---\n\n\
                        ## Closed {#section:closed-1 .x}\n\n## Thm {#mine}\n";
        assert_eq!(markdown, expected);
    }

    #[test]
    fn front_matter_is_closed_and_outside_all_else() {
        for header in ["---\na: b\n---\n", "+++\na = 1\n+++\n", "--- \na:\n  - b\n...\n"] {
            assert_eq!(front_matter(&format!("{header}# Title\n\n---\n")), header.len(), "{header}");
        }
        for other in ["---\nA rule.\n", "\n---\na: b\n---\n", "---\n```yaml\n---\n```\n", "---\n<!--\n---\n-->\n"] {
            assert_eq!(front_matter(other), 0, "{other}");
        }
    }
}
