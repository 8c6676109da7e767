//! mdBook's `{{#name arguments}}`, found as its `links` preprocessor finds them: without regard to Markdown.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use super::{bytes_of, nearest};

/// The helpers that mdBook expands.
pub(super) const OF_MDBOOK: [&str; 5] = ["include", "rustdoc_include", "playground", "playpen", "title"];

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Helper<'t> {
    /// From the backslash of `\{{#…}}` through the last `}}` of its line, all of which it covers.
    Escaped(Range<usize>),
    Call {
        bytes: Range<usize>,
        name: &'t str,
        arguments: &'t str,
    },
}

pub(super) fn find(text: &str) -> Vec<Helper<'_>> {
    Helpers::of(text).collect()
}

/// Its positions only move forward, which keeps the search linear on text full of braces.
struct Helpers<'t> {
    text: &'t str,
    from: usize,
    /// The end of the last line in which an escape was tried.
    line_end: usize,
    /// The next `}`.
    closing: usize,
}

impl<'t> Helpers<'t> {
    fn of(text: &'t str) -> Self {
        Helpers { text, from: 0, line_end: 0, closing: 0 }
    }

    /// Passes over all that a backslash before the byte `start` covers, if one would be an escape.
    fn escape(&mut self, start: usize) -> Option<usize> {
        if !self.text[start..].starts_with("{{#") || start < self.line_end {
            return None;
        }
        self.line_end = self.text[start..].find('\n').map_or(self.text.len(), |found| start + found);
        self.from = start + self.text[start..self.line_end].rfind("}}")? + 2;
        Some(self.from)
    }
}

impl<'t> Iterator for Helpers<'t> {
    type Item = Helper<'t>;

    fn next(&mut self) -> Option<Helper<'t>> {
        let text = self.text;
        loop {
            let start = self.from + text[self.from..].find("{{")?;
            self.from = start + 1;
            if self.closing <= start {
                self.closing = start + text[start..].find('}')?;
            }
            if text[..start].ends_with('\\')
                && let Some(end) = self.escape(start)
            {
                return Some(Helper::Escaped(start - 1..end));
            }
            if text[self.closing..].starts_with("}}")
                && let Some((name, arguments)) = call(&text[start + 2..self.closing])
            {
                self.from = self.closing + 2;
                return Some(Helper::Call { bytes: start..self.from, name, arguments });
            }
        }
    }
}

fn call(inside: &str) -> Option<(&str, &str)> {
    let inside = inside.trim_start().strip_prefix('#')?;
    let rest = inside.trim_start_matches(|character: char| character.is_ascii_alphanumeric() || character == '_');
    let name = &inside[..bytes_of(rest, inside).start];
    (!name.is_empty() && rest.chars().next().is_none_or(char::is_whitespace)).then(|| (name, rest.trim()))
}

/// The helper of ours that `name` is a slip for. A longer word for an include, such as `mdinclude`, belongs to
/// another preprocessor.
pub(super) fn meant_by(name: &str) -> Option<&'static str> {
    let meant = nearest(name, ["beluga", "include"]).filter(|meant| *meant != name)?;
    (!name.contains("include") || name.len() <= "include".len() + 1).then_some(meant)
}

/// Text that mdBook shows as `text`, expanding nothing. Only a `{{#…}}` within a line can be escaped. Of any other
/// that would be acted on, the braces are parted.
pub(crate) fn escape_helpers(text: &str) -> String {
    let is_acted_on = |name: &str| name == "beluga" || OF_MDBOOK.contains(&name) || meant_by(name).is_some();
    let mut escaped = String::with_capacity(text.len());
    let mut done = 0;
    let mut helpers = Helpers::of(text);
    while let Some(helper) = helpers.next() {
        let (at, insertion) = match helper {
            Helper::Escaped(bytes) => (bytes.start, '\\'),
            Helper::Call { bytes, .. } if helpers.escape(bytes.start).is_some() => (bytes.start, '\\'),
            Helper::Call { bytes, name, .. } if is_acted_on(name) => {
                helpers.from = bytes.start + 1;
                (bytes.start + 1, ' ')
            }
            Helper::Call { .. } => continue,
        };
        escaped += &text[done..at];
        escaped.push(insertion);
        done = at;
    }
    escaped + &text[done..]
}

/// The text without the backslashes of its escapes, as `links` leaves it.
pub(crate) fn unescape_helpers(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut done = 0;
    for helper in Helpers::of(text) {
        if let Helper::Escaped(bytes) = helper {
            plain += &text[done..bytes.start];
            done = bytes.start + 1;
        }
    }
    plain + &text[done..]
}

/// Gives back to `text` the escapes that `links` took from `original`. Other preprocessors may have changed what lies
/// between them, so helpers that read the same are matched in their order.
pub(crate) fn restore_escapes(text: &str, original: &str) -> String {
    let mut were_escaped: BTreeMap<&str, VecDeque<bool>> = BTreeMap::new();
    for helper in Helpers::of(original) {
        match helper {
            Helper::Call { bytes, .. } => were_escaped.entry(&original[bytes]).or_default().push_back(false),
            Helper::Escaped(bytes) => {
                let covered = &original[bytes.start + 1..bytes.end];
                if let Some(Helper::Call { bytes, .. }) = Helpers::of(covered).next() {
                    were_escaped.entry(&covered[bytes]).or_default().push_back(true);
                }
            }
        }
    }
    let mut restored = String::with_capacity(text.len());
    let mut done = 0;
    let mut helpers = Helpers::of(text);
    while let Some(helper) = helpers.next() {
        let at = match helper {
            Helper::Escaped(bytes) => bytes.start,
            Helper::Call { bytes, .. } => {
                let was_escaped = were_escaped.get_mut(&text[bytes.clone()]).and_then(VecDeque::pop_front);
                if was_escaped != Some(true) || helpers.escape(bytes.start).is_none() {
                    continue;
                }
                bytes.start
            }
        };
        restored += &text[done..at];
        restored.push('\\');
        done = at;
    }
    restored + &text[done..]
}
