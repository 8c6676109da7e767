//! New code in the manner of the code around it: its parentheses and its indentation.

use crate::engine::script::Code;
use crate::source::Span;
use crate::syntax::words;

/// A span of code that is to be replaced.
pub(super) struct Place<'c> {
    /// The tokens before it, and the one after it.
    before: Vec<&'c str>,
    after: &'c str,
    /// Its line up to its start.
    line: &'c str,
}

impl<'c> Place<'c> {
    pub fn new(code: &'c Code, span: Span) -> Self {
        let words = words(&code.text, code.span.start);
        let before = words.iter().take_while(|word| word.end <= span.start).map(|&word| code.slice(word)).collect();
        let after = words.iter().find(|word| word.start >= span.end).map_or("", |&word| code.slice(word));
        Place { before, after, line: line_before(code, span.start) }
    }

    pub fn is_in_box(&self) -> bool {
        let mut depth = 0;
        let in_entry =
            self.before.iter().rev().take_while(|word| !matches!(**word, "rec" | "proof" | "=" | "=>" | "⇒"));
        in_entry.into_iter().any(|word| {
            depth += i32::from(*word == "]") - i32::from(word.ends_with('['));
            depth < 0
        })
    }

    pub fn may_be_in_script(&self) -> bool {
        !self.is_in_box() && self.before.iter().rfind(|word| matches!(**word, "rec" | "proof")) == Some(&"proof")
    }

    /// In parentheses, where it would else take in what follows or be torn apart.
    pub fn fitted(&self, text: &str) -> String {
        let is_atom = !text.contains(' ') || text.starts_with(['[', '(']) || text.starts_with("$[");
        if is_atom || !self.needs_parentheses(text.starts_with("case ")) {
            text.to_owned()
        } else {
            format!("({text})")
        }
    }

    fn needs_parentheses(&self, has_branches: bool) -> bool {
        let last = self.before.last().copied().unwrap_or_default();
        let starts = matches!(last, "=" | "/" | "=>" | "⇒" | "in" | "(" | "," | "solve" | "." | "|-" | "⊢");
        let ends = matches!(self.after, ";" | ")" | "," | "]" | "}" | "and" | "|" | "");
        // The last branch of a match may get another after it.
        let is_in_branch = self.after == "|" || (last != "(" && self.line.trim_start().starts_with('|'));
        !starts || !ends || (has_branches && is_in_branch)
    }

    /// A match with a hole in each branch. The branches stand under the `case` if that starts its line.
    pub fn case(&self, scrutinee: &str, patterns: &[&str]) -> String {
        if patterns.is_empty() {
            return format!("impossible {scrutinee}");
        }
        let step = match (self.line.trim().is_empty(), self.needs_parentheses(true)) {
            (true, false) => "",
            (true, true) => " ",
            (false, _) => "  ",
        };
        format!("case {scrutinee} of{}", branches(&format!("{}{step}", indentation(self.line)), patterns))
    }
}

/// Each on a new line.
pub(super) fn branches(indentation: &str, patterns: &[impl AsRef<str>]) -> String {
    patterns.iter().map(|pattern| format!("\n{indentation}| {} => ?", pattern.as_ref())).collect()
}

pub(super) fn line_before(code: &Code, offset: u32) -> &str {
    code.slice(Span { end: offset, ..code.span }).rsplit('\n').next().unwrap_or_default()
}

pub(super) fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start().len()]
}
