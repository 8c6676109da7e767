//! One token that is missing, extra or mistaken.

use super::{Cause, Guess, Guesses, Sort, likely};
use crate::diagnostic::{Certainty, Mend};
use crate::source::Span;
use crate::syntax::Kind;

/// How many tokens before an error may hold its cause.
pub(super) const REACH: usize = 40;
/// The likeliest first.
#[rustfmt::skip]
const MISSING: &[&str] = &[
    ";", "in", "of", "=>", "|", ")", "]", "}", "⊢", ",", ":", "=", "/", ".", "→", "(", "[", "\\",
    "let", "case", "fn", "solve", "by", "block", ": type", ": ctype",
];
#[rustfmt::skip]
const MISTAKEN: &[&str] = &[
    "=>", "→", ".", ",", ";", ":", "=", "in", "of", "⊢", "|", ")", "]", "}", ">", "::", "+", "*", "$[", "#[",
    "fn", "fun", "mlam", "case",
];
/// What a declaration starts with.
const KEYWORDS: [&str; 5] = ["rec", "LF", "inductive", "schema", "let"];

impl Guesses<'_> {
    /// From the error backwards: the parser notices a slip only when the text can go on in no way.
    pub(super) fn punctuation(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let related = site.problem.related.iter().map(|&(span, _)| span).filter(|span| code.holds(span.start));
        let last = related.map(|span| code.tokens_in(span).end).fold(site.at.end, usize::max).min(code.count());
        let mut places: Vec<usize> = (last.saturating_sub(REACH + site.at.len())..=last).rev().collect();
        // What is missing is most often missing at the end of a line.
        places.sort_by_key(|&place| !(code.begins_line(place) || place == code.count()) || place + 12 < last);
        for &place in &places {
            for word in MISSING {
                self.missing(place, word);
            }
            if place > 0 && code.parent(place - 1).is_some_and(|open| code.kind(open) == Kind::OpenAngle) {
                self.missing(place, ">");
            }
            if place < code.count() {
                self.mistaken(place);
            }
        }
        for keyword in KEYWORDS {
            self.missing(0, keyword);
            if code.kind(1) == Kind::Name {
                self.rewrite(Sort::Notation, "this declaration starts with another keyword", 0..1, keyword);
            }
        }
    }

    /// Two phrases with nothing between them read as one application.
    pub(super) fn missing_separators(&mut self) {
        let gaps = self.site.phrases.iter().flat_map(|phrase| &phrase.atoms[1..]).map(|atom| atom.start);
        for place in gaps.take(REACH) {
            for word in ["→", ",", "*", "+"] {
                self.missing(place, word);
            }
        }
    }

    fn missing(&mut self, place: usize, word: &str) {
        let (code, word) = (self.site.code, self.site.code.spelling.of_symbol(word));
        let is_certain = matches!(word, ";" | "in" | "of" | "=>" | "⇒" | "|");
        let certainty = if is_certain { Certainty::Certain } else { Certainty::Likely };
        let leads = matches!(word, "|" | "(" | "[" | "\\" | "case" | "fn" | "solve" | "by" | "block")
            || KEYWORDS.contains(&word);
        let (span, mend) = match place.checked_sub(1).filter(|_| !leads) {
            Some(before) => {
                let gap = if matches!(word, ";" | ")" | "]" | "}" | ">" | "," | ".") { "" } else { " " };
                let touches = code.token(before).end == code.token(place).start && !gap.is_empty();
                let text = format!("{gap}{word}{}", if touches { " " } else { "" });
                let title = format!("add `{word}` after `{}`", self.ending_at(before));
                (code.token(before), Mend::new(certainty, title).after(code.token(before), text))
            }
            None => {
                let gap = if matches!(word, "(" | "[" | "\\") { "" } else { " " };
                let end = code.closer(place).map_or(place, |close| close.min(place + 8));
                let title = format!("add `{word}` before `{}`", code.source(place..end + 1));
                (code.token(place), Mend::new(certainty, title).before(code.token(place), format!("{word}{gap}")))
            }
        };
        self.blame(span, format!("missing `{word}`"), mend);
    }

    /// A token, or the brackets that it closes if they are short.
    fn ending_at(&self, index: usize) -> &str {
        let code = self.site.code;
        let open = (index.saturating_sub(8)..index).find(|&open| code.closer(open) == Some(index));
        Some(code.source(open.unwrap_or(index)..index + 1))
            .filter(|text| !text.contains('\n'))
            .unwrap_or(code.word(index))
    }

    fn mistaken(&mut self, index: usize) {
        let (site, code) = (self.site, self.site.code);
        let (old, span) = (code.word(index), code.token(index));
        let is_word = matches!(code.kind(index), Kind::Name | Kind::HashName | Kind::DollarName | Kind::Number);
        if code.kind(index) == Kind::Documentation
            || is_word && index + 1 < site.at.start && !self.may_be_operator(index)
        {
            return;
        }
        if is_word && site.at.contains(&index) {
            // Only a text that then checks shows that a name was not meant.
            self.add(Sort::Meaning, likely(format!("remove this `{old}`")).replace(code.spaced(index..index + 1), ""));
        } else if !is_word {
            self.blame(
                span,
                format!("stray `{old}`"),
                likely(format!("remove this `{old}`")).replace(code.spaced(index..index + 1), ""),
            );
        }
        for word in MISTAKEN.iter().map(|word| code.spelling.of_symbol(word)).filter(|&word| word != old) {
            let is_tight = matches!(word, "." | "," | ";" | ")" | "]" | "}");
            let place = if is_tight { code.spaced(index..index + 1) } else { span };
            let before =
                if !is_tight && code.spaced(index..index + 1) == span && !code.begins_line(index) { " " } else { "" };
            let after =
                if code.token(index + 1).start == span.end && index + 1 < code.count() && !is_tight { " " } else { "" };
            let mend =
                likely(format!("write `{word}` in place of `{old}`")).replace(place, format!("{before}{word}{after}"));
            self.blame(span, format!("`{old}` stands where `{word}` belongs"), mend);
        }
    }

    pub(super) fn blame(&mut self, span: Span, message: String, mend: Mend) {
        self.found.push(Guess { mend, sort: Sort::Notation, cause: Some(Cause { span, message, related: None }) });
    }
}
