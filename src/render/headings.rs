//! Keeps a heading such as "Completeness" from taking the anchor of the declaration `completeness`.

use mdbook_markdown::pulldown_cmark::{Event, Tag, TagEnd};
use mdbook_markdown::{MarkdownOptions, new_cmark_parser};
use rustc_hash::FxHashSet;

/// The insertions into `markdown`, in order, that give each such heading the id `section:ID`. An id that the author
/// wrote out is left as it is.
pub(super) fn renamings(markdown: &str, anchors: &FxHashSet<&str>) -> Vec<(usize, String)> {
    let mut insertions = Vec::new();
    let mut heading = None;
    for (event, bytes) in new_cmark_parser(markdown, &MarkdownOptions::default()).into_offset_iter() {
        match event {
            Event::Start(Tag::Heading { id: None, classes, attrs, .. }) => {
                heading = Some((String::new(), !classes.is_empty() || !attrs.is_empty()));
            }
            Event::Text(words) | Event::Code(words) => heading.iter_mut().for_each(|(text, _)| text.push_str(&words)),
            Event::End(TagEnd::Heading(_)) => {
                let Some((text, has_attributes)) = heading.take() else { continue };
                let id = automatic_id(&text);
                if !anchors.contains(&id[..]) {
                    continue;
                }
                let source = markdown[bytes.clone()].trim_end();
                // A heading of several lines ends in its underline.
                let title = source.rsplit_once('\n').map_or(source, |(title, _)| title).trim_end();
                let number = insertions.iter().filter(|(_, _, earlier)| *earlier == id).count();
                let name = if number == 0 { format!("#section:{id}") } else { format!("#section:{id}-{number}") };
                insertions.push(match title.rfind('{').filter(|_| has_attributes) {
                    Some(brace) => (bytes.start + brace + 1, format!("{name} "), id),
                    None => (bytes.start + title.len(), format!(" {{{name}}}"), id),
                });
            }
            _ => {}
        }
    }
    insertions.into_iter().map(|(at, text, _)| (at, text)).collect()
}

/// The id that mdBook gives a heading with this text.
fn automatic_id(text: &str) -> String {
    let text = text.trim().to_lowercase().replace(char::is_whitespace, "-");
    text.replace(|character: char| !character.is_alphanumeric() && !"_-".contains(character), "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_clashing_headings_are_renamed() {
        let mut markdown = "# Closed\n\n## Open\n\n`thm`\n---\n\n## Closed {.x}\n\n## Thm {#mine}\n".to_owned();
        for (at, text) in renamings(&markdown, &["closed", "thm"].into_iter().collect()).into_iter().rev() {
            markdown.insert_str(at, &text);
        }
        let expected = "# Closed {#section:closed}\n\n## Open\n\n`thm` {#section:thm}\n---\n\n\
                        ## Closed {#section:closed-1 .x}\n\n## Thm {#mine}\n";
        assert_eq!(markdown, expected);
    }
}
