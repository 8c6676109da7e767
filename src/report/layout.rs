//! Notes at a given width: a long type is broken where it holds together least, and what differs is underlined.

use std::ops::Range;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// A line goes on this far in, unless it can go on under what follows a short label.
const INDENT: usize = 2;
const LONGEST_LABEL: usize = 18;
/// With less room than this, breaking would only make it worse.
const LEAST_ROOM: usize = 30;

/// `marked` are bytes of the note. With no `room`, no line is broken.
pub(super) fn lay_out(note: &str, marked: &[Range<usize>], room: Option<usize>) -> String {
    let (mut rows, mut offset) = (Vec::new(), 0);
    for line in note.split('\n') {
        let hanging = hanging_indent(line);
        for (number, bytes) in pieces(line, hanging, room.map(|room| room.max(LEAST_ROOM))).into_iter().enumerate() {
            let margin = " ".repeat(if number == 0 { 0 } else { hanging });
            let underline = |(at, character): (usize, char)| {
                let is_marked = marked.iter().any(|mark| mark.contains(&(offset + bytes.start + at)));
                if is_marked { "^" } else { " " }.repeat(character.width().unwrap_or(0))
            };
            let under: String = line[bytes.clone()].char_indices().map(underline).collect();
            rows.push(format!("{margin}{}", &line[bytes]));
            rows.extend(under.contains('^').then(|| format!("{margin}{}", under.trim_end())));
        }
        offset += line.len() + 1;
    }
    rows.join("\n")
}

/// A line such as `expected: …` or `  d : …` goes on under its type.
fn hanging_indent(line: &str) -> usize {
    let label = line.find(": ").map(|colon| line[..colon + 2].width()).filter(|&width| width <= LONGEST_LABEL);
    label.unwrap_or(line.len() - line.trim_start().len() + INDENT)
}

/// The bytes of each row. The space at which a line is broken belongs to none.
fn pieces(line: &str, hanging: usize, room: Option<usize>) -> Vec<Range<usize>> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    let gaps = gaps(line);
    let mut left = &gaps[gaps.partition_point(|gap| gap.column < hanging)..];
    let (mut origin, width) = (0, line.width());
    while let Some(limit) = room.map(|room| origin + room - if start == 0 { 0 } else { hanging.min(room / 2) })
        && width > limit
    {
        let fitting = left.partition_point(|gap| gap.column <= limit).max(1).min(left.len());
        // A row that is nearly empty is no gain, however well the type parts there.
        let cost = |gap: &Gap| (gap.column < origin + (limit - origin) / 4, gap.firmness);
        let Some(best) = (0..fitting).rev().min_by_key(|&index| cost(&left[index])) else { break };
        pieces.push(start..left[best].byte);
        (start, origin, left) = (left[best].byte + 1, left[best].column + 1, &left[best + 1..]);
    }
    pieces.push(start..line.len());
    pieces
}

/// A space, and how firmly the text holds together across it.
struct Gap {
    byte: usize,
    column: usize,
    firmness: usize,
}

fn gaps(line: &str) -> Vec<Gap> {
    let (mut gaps, mut depth, mut column, mut is_quoted) = (Vec::new(), 0_usize, 0, false);
    for (byte, character) in line.char_indices() {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            '`' => is_quoted = !is_quoted,
            ' ' => {
                let follows = |ends: &[&str]| ends.iter().any(|end| line[..byte].ends_with(end));
                let within =
                    if follows(&["→", "->", "⊢", "|-"]) { 0 } else { 1 + usize::from(!follows(&["}", ","])) };
                gaps.push(Gap { byte, column, firmness: 3 * (depth + usize::from(is_quoted)) + within });
            }
            _ => {}
        }
        column += character.width().unwrap_or(0);
    }
    gaps
}

#[cfg(test)]
mod tests {
    use super::lay_out;

    const NOTE: &str = "expected: [g ⊢ oft M (arr A B)] → [g ⊢ oft N A] → [g ⊢ oft (app M N) B]";

    #[test]
    fn a_long_type_is_broken_after_an_arrow_and_goes_on_under_itself() {
        let rows =
            ["expected: [g ⊢ oft M (arr A B)] →", "          [g ⊢ oft N A] →", "          [g ⊢ oft (app M N) B]"];
        assert_eq!(lay_out(NOTE, &[], Some(40)), rows.join("\n"));
        assert_eq!(lay_out(NOTE, &[], Some(80)), NOTE);
        assert_eq!(lay_out(NOTE, &[], None), NOTE);
    }

    #[test]
    fn a_mark_follows_its_text_to_a_later_row() {
        let start = NOTE.find("(app").unwrap();
        let laid_out = lay_out(NOTE, std::slice::from_ref(&(start..start + 9)), Some(40));
        assert!(laid_out.ends_with("\n          [g ⊢ oft (app M N) B]\n                   ^^^^^^^^^"), "{laid_out}");
    }
}
