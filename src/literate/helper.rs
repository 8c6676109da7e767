//! mdBook's `{{#name arguments}}`, found as its `links` preprocessor finds them: without regard to Markdown.

use std::ops::Range;

use super::bytes_of;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Helper<'t> {
    /// The byte of the backslash in `\{{#…}}`. The escape covers all up to the last `}}` of its line.
    Escaped(usize),
    Call {
        bytes: Range<usize>,
        name: &'t str,
        arguments: &'t str,
    },
}

pub(super) fn find(text: &str) -> Vec<Helper<'_>> {
    let mut helpers = Vec::new();
    let mut from = 0;
    // Both only move forward, which keeps the search linear on text full of braces.
    let mut line_end = 0;
    let mut closing = 0;
    while let Some(found) = text[from..].find("{{") {
        let start = from + found;
        from = start + 1;
        if closing <= start {
            let Some(found) = text[start..].find('}') else { break };
            closing = start + found;
        }
        if text[..start].ends_with('\\') && text[start..].starts_with("{{#") && line_end <= start {
            line_end = text[start..].find('\n').map_or(text.len(), |found| start + found);
            if let Some(last) = text[start..line_end].rfind("}}") {
                helpers.push(Helper::Escaped(start - 1));
                from = start + last + 2;
                continue;
            }
        }
        if text[closing..].starts_with("}}")
            && let Some((name, arguments)) = call(&text[start + 2..closing])
        {
            from = closing + 2;
            helpers.push(Helper::Call { bytes: start..from, name, arguments });
        }
    }
    helpers
}

fn call(inside: &str) -> Option<(&str, &str)> {
    let inside = inside.trim_start().strip_prefix('#')?;
    let rest = inside.trim_start_matches(|character: char| character.is_ascii_alphanumeric() || character == '_');
    let name = &inside[..bytes_of(rest, inside).start];
    (!name.is_empty() && rest.chars().next().is_none_or(char::is_whitespace)).then(|| (name, rest.trim()))
}

/// Text that mdBook shows as `text`, expanding nothing. Only `{{#` can be escaped: in `{{ #`, the braces are parted.
pub(crate) fn escape_helpers(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let covered = line.find("{{#").and_then(|start| Some(start..start + line[start..].rfind("}}")?));
        for (at, character) in line.char_indices() {
            if covered.as_ref().is_some_and(|covered| covered.start == at) {
                escaped.push('\\');
            }
            escaped.push(character);
            let opens = line[at..].strip_prefix("{{").is_some_and(|rest| rest.trim_start().starts_with('#'));
            if opens && !covered.as_ref().is_some_and(|covered| covered.contains(&at)) {
                escaped.push(' ');
            }
        }
    }
    escaped
}
