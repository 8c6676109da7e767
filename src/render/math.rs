//! LaTeX in prose, as MathML.

use math_core::{LatexToMathML, MathDisplay};

use super::markup::put;
use crate::diagnostic::{Code, Problem};
use crate::source::Span;

/// The converter recurses on groups, so their depth is bounded.
const MAX_NESTING: usize = 100;

/// HTML that can stand in a paragraph, a heading or a table cell.
pub(super) fn convert(latex: &str, display: bool, span: Span) -> Result<String, Box<Problem>> {
    if nesting(latex) > MAX_NESTING {
        let message = format!("this formula nests more than {MAX_NESTING} groups");
        return Err(Box::new(Problem::error(Code::Limit, span, message)));
    }
    let (style, class) = if display { (MathDisplay::Block, "bel-display") } else { (MathDisplay::Inline, "bel-math") };
    match LatexToMathML::default().convert_with_local_state(latex, style) {
        Ok(converted) => Ok(format!("<span class=\"{class}\">{}</span>", shield(&converted.mathml))),
        Err(error) => {
            let problem = Problem::error(Code::Book, span, "this formula cannot be converted to MathML");
            let help = "write `\\$` for a dollar sign that starts no formula";
            Err(Box::new(problem.note(error.error_message()).help(help)))
        }
    }
}

fn nesting(latex: &str) -> usize {
    let depths = latex.bytes().scan(0usize, |depth, byte| {
        *depth = depth.saturating_add_signed(isize::from(byte == b'{') - isize::from(byte == b'}'));
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}

/// Text between inline tags is still Markdown, so its punctuation becomes entities.
fn shield(html: &str) -> String {
    let mut shielded = String::with_capacity(html.len());
    // The character that ends the tag or the entity that is being copied.
    let mut copying = None;
    for character in html.chars() {
        match (copying, character) {
            (Some(end), _) if character == end => copying = None,
            (Some(_), _) => {}
            (None, '<') => copying = Some('>'),
            (None, '&') => copying = Some(';'),
            (None, _) if character.is_ascii_punctuation() || character == '\n' => {
                put!(&mut shielded, "&#{};", u32::from(character));
                continue;
            }
            (None, _) => {}
        }
        shielded.push(character);
    }
    shielded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markdown_cannot_read_a_formula() {
        let html = convert(r"[a](b) < \text{*c* <i> \&}", false, Span::default()).unwrap();
        assert!(html.contains("&#91;") && html.contains("&#42;c&#42;") && html.contains("&lt;"), "{html}");
        assert!(!html.contains(['[', '*']) && !html.contains("<i>"), "{html}");
    }

    #[test]
    fn a_wrong_formula_is_an_error() {
        assert_eq!(convert(r"\nosuchcommand", true, Span::default()).unwrap_err().code, Code::Book);
        assert_eq!(convert(&"{".repeat(5000), true, Span::default()).unwrap_err().code, Code::Limit);
    }
}
