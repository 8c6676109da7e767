//! One token that is missing, extra or mistaken, and the habits of other languages.

use super::{Cause, Guess, Guesses, Sort, likely};
use crate::diagnostic::{Certainty, Mend};
use crate::source::Span;
use crate::syntax::Kind;

/// How many tokens before an error may hold its cause.
const REACH: usize = 40;
const MISSING: [&str; 22] = [
    ";", "in", "of", "=>", "|", ")", "]", "}", ">", "⊢", ",", ":", "=", "/", ".", "→", "(", "[", "let", "case", "fn",
    "\\",
];
const MISTAKEN: [&str; 21] = [
    "=>", "→", ".", ",", ";", ":", "=", "in", "of", "⊢", "|", ")", "]", "}", "::", "fn", "fun", "mlam", "case", "+",
    "*",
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
        let code = self.site.code;
        let is_certain = matches!(word, ";" | "in" | "of" | "=>" | "|");
        let certainty = if is_certain { Certainty::Certain } else { Certainty::Likely };
        let leads = matches!(word, "|" | "(" | "[" | "\\" | "case" | "fn") || KEYWORDS.contains(&word);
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
        if !is_word || site.at.contains(&index) {
            self.blame(
                span,
                format!("stray `{old}`"),
                likely(format!("remove this `{old}`")).replace(code.spaced(index..index + 1), ""),
            );
        }
        for word in MISTAKEN.into_iter().filter(|&word| word != old) {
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

    fn blame(&mut self, span: Span, message: String, mend: Mend) {
        self.found.push(Guess { mend, sort: Sort::Notation, cause: Some(Cause { span, message, related: None }) });
    }

    pub(super) fn foreign_syntax(&mut self) {
        let (site, code) = (self.site, self.site.code);
        for index in (site.at.start.saturating_sub(REACH)..site.at.end.min(code.count())).rev() {
            let (word, token) = (code.word(index), code.token(index));
            let next = |kinds: &[Kind]| {
                (index + 1..code.count().min(index + REACH)).find(|&it| kinds.contains(&code.kind(it)))
            };
            match word {
                "--" | "//" | "#" => {
                    let mend = likely(format!("a comment begins with `%`: write it in place of `{word}`"));
                    self.blame(token, format!("`{word}` begins no comment"), mend.replace(token, "%"));
                }
                "match" if let Some(with) = (index..code.count()).find(|&it| code.word(it) == "with") => {
                    let mend = likely("write `case … of` in place of `match … with`").replace(token, "case");
                    self.blame(token, "there is no `match`".to_owned(), mend.replace(code.token(with), "of"));
                }
                "total" if code.kind_before(index) != Kind::Slash => {
                    let Some(end) = next(&[Kind::Fn, Kind::Mlam, Kind::Fun, Kind::Case, Kind::Let]) else { continue };
                    let text = format!("/ {} /", code.source(index..end));
                    self.rewrite(Sort::Notation, "a totality declaration stands between slashes", index..end, &text);
                }
                "(" if code.kind(index + 2) == Kind::Colon
                    && let Some(close) = code.closer(index) =>
                {
                    let end = close + 1 + usize::from(code.kind(close + 1) == Kind::Arrow);
                    let text = format!("{{{}}}", code.source(index + 1..close));
                    self.rewrite(Sort::Notation, "a quantifier stands in braces, with no arrow", index..end, &text);
                }
                "forall" | "∀" | "Π" | "Pi" if let Some(end) = next(&[Kind::Dot, Kind::GluedDot, Kind::Comma]) => {
                    let text = format!("{{{}}}", code.source(index + 1..end));
                    self.rewrite(Sort::Notation, "a quantifier stands in braces", index..end + 1, &text);
                }
                _ if matches!(word, "\\" | "lambda" | "fn" | "fun") || word.starts_with('λ') => {
                    let Some(end) = next(&[Kind::Dot, Kind::GluedDot, Kind::Arrow, Kind::FatArrow]) else { continue };
                    self.foreign_abstraction(index, end);
                }
                _ => {}
            }
        }
    }

    /// The tokens from `start` through `end` bind some names, in the manner of another language or another level.
    fn foreign_abstraction(&mut self, start: usize, end: usize) {
        let code = self.site.code;
        let untyped = (start + 1..end).take_while(|&index| code.kind(index) != Kind::Colon);
        let written = untyped.filter(|&index| code.kind(index) == Kind::Name).map(|index| code.word(index));
        let joined = code.word(start).strip_prefix('λ').filter(|name| !name.is_empty());
        let names: Vec<&str> = joined.into_iter().chain(written).collect();
        let gap = if code.token(end).end == code.token(end + 1).start { " " } else { "" };
        let (reason, text) = if code.is_lf(start) {
            let lambdas: Vec<_> = names.iter().map(|name| format!("\\{name}.")).collect();
            ("in LF, each λ is a backslash, one name without a type, and a dot", lambdas.join(" "))
        } else {
            ("a function takes names without types, after `fn`", format!("fn {} =>", names.join(", ")))
        };
        self.rewrite(Sort::Notation, reason, start..end + 1, &(text + gap));
    }
}
