//! The blanks and plain comments between two entries, where an author marks the sections of a file.

use std::ops::Range;

use super::titles;

/// Comment lines with a blank line, or the start of the file, before them.
pub(super) struct Paragraph {
    /// Of whole lines.
    pub bytes: Range<usize>,
    pub title: Option<String>,
    pub style: Style,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// A title and nothing else but rules, which are `heavy` if drawn with `=`, `*` or `#`.
    Banner { heavy: bool },
    /// It has a blank line after it, or a rule.
    Apart,
    /// It leads up to the entry below.
    Attached,
}

/// The whole lines of `gap` that are certain to lie outside block comments, by their ranges in `text`.
fn free_lines(text: &str, gap: Range<usize>) -> Vec<Range<usize>> {
    let content = &text[gap.clone()];
    let enclosed = content.find("%{").map_or(0..0, |first| first..content.rfind("}%").unwrap_or(content.len()) + 1);
    let mut lines = Vec::new();
    let mut start = 0;
    for line in content.split_inclusive('\n') {
        let end = start + line.len();
        let is_whole = (start > 0 || gap.start == 0) && line.ends_with('\n');
        if is_whole && (end <= enclosed.start || start >= enclosed.end) {
            lines.push(gap.start + start..gap.start + end);
        }
        start = end;
    }
    lines
}

/// Where the entry after the gap begins, with the comments that lead up to it.
pub(super) fn boundary(text: &str, gap: Range<usize>) -> Option<usize> {
    let blank = free_lines(text, gap.clone()).into_iter().find(|line| text[line.clone()].trim().is_empty());
    let (first_line, _) = text[gap.clone()].split_once('\n')?;
    blank.map(|line| line.end).or((!first_line.contains("%{")).then_some(gap.start + first_line.len() + 1))
}

pub(super) fn paragraphs(text: &str, gap: Range<usize>) -> Vec<Paragraph> {
    let is_comment = |line: &Range<usize>| text[line.clone()].trim_start().starts_with('%');
    let lines = free_lines(text, gap);
    let runs = lines.chunk_by(|one, next| one.end == next.start && is_comment(one) == is_comment(next));
    let is_blank = |line: Option<&str>| line.is_none_or(|line| line.trim().is_empty());
    let paragraph = |run: &[Range<usize>]| {
        let bytes = run[0].start..run[run.len() - 1].end;
        let stands_apart = is_blank(text[bytes.end..].lines().next());
        is_blank(text[..bytes.start].lines().next_back()).then(|| Paragraph::new(text, bytes, stands_apart))
    };
    runs.filter(|run| is_comment(&run[0])).filter_map(paragraph).collect()
}

impl Paragraph {
    fn new(text: &str, bytes: Range<usize>, stands_apart: bool) -> Self {
        let comment = &text[bytes.clone()];
        let lines: Vec<_> = comment.lines().map(words).filter(|words| !words.is_empty()).collect();
        let has_rule = |rules: &[&str]| rules.iter().any(|rule| comment.contains(rule));
        let heavy = has_rule(&["====", "****", "####"]);
        let is_ruled = heavy || has_rule(&["----", "%%%"]);
        // Between rules, a title may run over several lines.
        let joined = lines.join(" ");
        let is_one_phrase = is_ruled && lines.iter().skip(1).all(|line| line.starts_with(char::is_lowercase));
        let title = if is_one_phrase { titles::of_comment(&[&joined]) } else { titles::of_comment(&lines) };
        let style = match (is_ruled, stands_apart) {
            _ if is_one_phrase && title.is_some() => Style::Banner { heavy },
            (false, false) => Style::Attached,
            _ => Style::Apart,
        };
        Paragraph { bytes, title: title.map(str::to_owned), style }
    }
}

/// A line of a comment without the rules at its ends. A single mark may belong to the words, as in `λ*`.
fn words(line: &str) -> &str {
    const MARKS: [char; 5] = ['%', '-', '=', '*', '#'];
    let line = line.trim().trim_matches('%').trim();
    let is_rule = |rest: &str, of: &str| of.len() - rest.len() > 1;
    let rest = line.trim_start_matches(MARKS);
    let line = if is_rule(rest, line) { rest } else { line };
    let rest = line.trim_end_matches(MARKS);
    if is_rule(rest, line) { rest.trim() } else { line.trim() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_inside_a_block_comment_parts_two_entries() {
        let text = "a. %{ x\n\n%=== Not this ===\n\n}%\n\n%--- But this ---%\nb.";
        let gap = 2..text.len() - 2;
        assert_eq!(boundary(text, gap.clone()), text.find("%---"));
        assert_eq!(paragraphs(text, gap).iter().map(|it| it.title.as_deref()).collect::<Vec<_>>(), [Some("But this")]);
        assert_eq!(boundary("a. %{ x\n}% b.", 2..11), None);
    }
}
