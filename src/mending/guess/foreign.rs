//! The habits of other languages, and keywords that are misspelt.

use super::punctuation::REACH;
use super::{Guesses, Sort, likely};
use crate::diagnostic::Code;
use crate::syntax::Kind;

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "LF", "schema", "inductive", "stratified", "coinductive", "typedef", "rec", "proof", "module", "struct", "type",
    "ctype", "block", "some", "total", "trust", "fn", "fun", "mlam", "case", "of", "let", "in", "impossible", "and",
    "intros", "split", "solve", "unboxed", "suffices",
];
const SYNONYMS: &[(&[&str], &str)] = &[
    (&["theorem", "Theorem", "lemma", "Lemma", "def", "Fixpoint"], "rec"),
    (&["data"], "inductive"),
    (&["Set", "Prop"], "type"),
    (&["absurd", "contradiction"], "impossible"),
];

impl Guesses<'_> {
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
                "(" | "/*" if word == "/*" || code.kind(index + 1) == Kind::Star => self.foreign_comment(index),
                ":" | "|" if matches!(code.word(index + 1), "-" | "=") => {
                    self.rewrite(
                        Sort::Notation,
                        "the turnstile is one symbol",
                        index..index + 2,
                        code.spelling.of_symbol("⊢"),
                    );
                }
                "{" if let Some(close) = code.closer(index) => self.shared_quantifier(index, close),
                "match" if let Some(with) = (index..code.count()).find(|&it| code.word(it) == "with") => {
                    let mend = likely("write `case … of` in place of `match … with`").replace(token, "case");
                    self.blame(token, "there is no `match`".to_owned(), mend.replace(code.token(with), "of"));
                }
                "some"
                    if code.kind(index + 1) != Kind::OpenBracket
                        && let Some(end) = next(&[Kind::Block]) =>
                {
                    let list = code.source(index + 1..end);
                    let text = format!("[{}]", list.trim_matches(['(', ')', '{', '}', '.']));
                    self.rewrite(Sort::Notation, "the parameters of a schema stand in brackets", index + 1..end, &text);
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

    /// `{M N:T}`, with or without commas.
    fn shared_quantifier(&mut self, open: usize, close: usize) {
        let code = self.site.code;
        let Some(colon) = (open..close).find(|&index| code.kind(index) == Kind::Colon) else { return };
        let names = (open + 1..colon).filter(|&index| code.kind(index) != Kind::Comma);
        let each: Vec<_> =
            names.map(|name| format!("{{{}:{}}}", code.word(name), code.source(colon + 1..close))).collect();
        self.rewrite(Sort::Notation, "a quantifier binds one name", open..close + 1, &each.join(" "));
    }

    /// `(* … *)` or `/* … */`.
    fn foreign_comment(&mut self, start: usize) {
        let code = self.site.code;
        let rest = code.span(start..code.count());
        let closing = if code.word(start) == "(" { "*)" } else { "*/" };
        let Some(end) = code.text_of(rest).find(closing).filter(|&end| end >= 2) else { return };
        let (opener, closer) = (rest.part(0..2), rest.part(end..end + 2));
        let mend = likely("a comment stands between `%{` and `}%`").replace(opener, "%{").replace(closer, "}%");
        self.blame(opener, format!("`{}` begins no comment", code.text_of(opener)), mend);
    }

    /// A keyword that was taken for a name, here and wherever it stands from here on.
    pub(super) fn reserved_name(&mut self) {
        let (code, start) = (self.site.code, self.site.at.start);
        if !code.kind(start).is_keyword() {
            return;
        }
        let (word, name) = (code.word(start), self.site.fresh(&format!("{}'", code.word(start))));
        let mend = likely(format!("`{word}` is reserved: choose another name, such as `{name}`"));
        let uses = (start..code.count()).filter(|&index| code.word(index) == word);
        self.add(Sort::Notation, mend.clone().replace(code.token(start), &name));
        self.add(Sort::Notation, uses.fold(mend, |mend, index| mend.replace(code.token(index), &name)));
    }

    pub(super) fn misspelt_keywords(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let reach = if site.problem.code == Code::Syntax { REACH } else { 0 };
        let nearby = (site.at.start.saturating_sub(reach)..=site.at.start).rev().chain([0]);
        for index in nearby.filter(|&index| code.kind(index) == Kind::Name && site.is_variable(index)) {
            let word = code.word(index);
            let is_near = |keyword: &&&str| match strsim::osa_distance(&word.to_lowercase(), &keyword.to_lowercase()) {
                0 => true,
                distance => word.len() > 2 && distance <= 1 + keyword.len() / 8,
            };
            let synonym = SYNONYMS.iter().filter(|(foreign, _)| foreign.contains(&word)).map(|(_, own)| own);
            for keyword in KEYWORDS.iter().filter(is_near).chain(synonym) {
                let mend =
                    likely(format!("write `{keyword}` in place of `{word}`")).replace(code.token(index), *keyword);
                self.blame(code.token(index), format!("`{word}` is no keyword"), mend);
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
