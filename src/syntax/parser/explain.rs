//! The words for a failure. The token that a rule could not take is often not the mistake, so the likelier causes
//! are tried first.

use super::{Cause, Expected, Failure, Kind, Parser};
use crate::diagnostic::{Certainty, Code, Mend, Problem};
use crate::source::Span;

/// What editors put in place of `-` and `--`.
const DASHES: [char; 7] = ['\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{2014}', '\u{2015}', '\u{2212}'];

fn error(span: Span, message: impl Into<String>) -> Problem {
    Problem::error(Code::Syntax, span, message)
}

/// The mend of a slip that has one reading.
pub(super) fn certain(title: impl Into<String>) -> Mend {
    Mend::new(Certainty::Certain, title)
}

fn quoted(kind: Kind) -> String {
    format!("`{}`", kind.spelling().unwrap_or_default())
}

impl Parser<'_> {
    /// Words the failure of the entry that began at `start`. It was `cut_short` if it failed at what follows it.
    pub(super) fn explain(&self, start: usize, failure: Failure, cut_short: bool) -> Problem {
        let at = failure.at;
        let (expected, help) = match failure.cause {
            Cause::Known(problem) => return problem,
            Cause::Unexpected(expected, help) => (expected, help),
        };
        let lexical =
            self.malformed_token(at).or_else(|| self.pasted_dash(start, at)).or_else(|| self.broken_arrow(at));
        if let Some(problem) = lexical {
            return problem;
        }
        let wanted = self.describe(expected);
        let problem = match expected {
            _ if self.kind(at) == Kind::EndOfText => self.left_open(start, at, expected),
            Expected::Terminator(terminator) if cut_short => self.missing_terminator(terminator, at),
            _ if cut_short => error(self.span(at - 1), "this declaration is not finished")
                .label(format!("expected {wanted} after this"))
                .related(self.span(at), "the next one starts here"),
            _ => {
                let message = format!("expected {wanted}, found {}", self.found(at));
                let problem = error(self.span(at), message).label(format!("expected {wanted}"));
                match self.joined_symbol(start, at, expected) {
                    Some((help, mend)) => problem.help(help).mend(mend),
                    None => {
                        let mends = self.mistaken_token(start, at, expected).into_iter().collect();
                        Problem { help: self.misplaced(at, expected, help), mends, ..problem }
                    }
                }
            }
        };
        match expected {
            Expected::Closer(opener) => problem.related(self.span(opener), "this is still open"),
            _ => problem,
        }
    }

    /// The entry before the token `next` lacks only its `;` or `.`.
    pub(super) fn missing_terminator(&self, terminator: Kind, next: usize) -> Problem {
        let (mend, terminator) = (self.terminated(terminator, next), quoted(terminator));
        error(self.span(next - 1), format!("missing {terminator} at the end of this declaration"))
            .label(format!("expected {terminator} after this"))
            .help(format!("add {terminator}"))
            .mend(mend)
    }

    fn terminated(&self, terminator: Kind, next: usize) -> Mend {
        certain(format!("add {}", quoted(terminator)))
            .after(self.span(next - 1), terminator.spelling().unwrap_or_default())
    }

    fn left_open(&self, start: usize, end: usize, expected: Expected) -> Problem {
        let named = self.kind(start).is_keyword() && self.kind(start + 1) == Kind::Name;
        let heading = self.span(start).to(self.span(start + usize::from(named)));
        let help = match expected {
            Expected::Terminator(terminator) => format!("end it with {}", quoted(terminator)),
            _ => "a declaration must end in the file or chapter in which it starts".to_owned(),
        };
        let problem = error(heading, "this declaration is never finished")
            .label("it starts here")
            .related(self.span(end - 1), format!("expected {} after this", self.describe(expected)))
            .help(help);
        match expected {
            Expected::Terminator(terminator) => problem.mend(self.terminated(terminator, end)),
            _ => problem,
        }
    }

    pub(super) fn describe(&self, expected: Expected) -> String {
        match expected {
            Expected::Token(kind) | Expected::Terminator(kind) => quoted(kind),
            Expected::Closer(opener) => self.kind(opener).closer().map(quoted).unwrap_or_default(),
            Expected::Name => "a name".to_owned(),
            Expected::Phrase(phrase) => phrase.to_owned(),
        }
    }

    fn found(&self, at: usize) -> String {
        match self.kind(at) {
            Kind::Documentation => "a documentation comment".to_owned(),
            kind if kind.is_keyword() => format!("the keyword `{}`", self.spelling(at)),
            _ => format!("`{}`", self.spelling(at)),
        }
    }

    /// A token that is wrong wherever it stands.
    fn malformed_token(&self, at: usize) -> Option<Problem> {
        let (span, text) = (self.span(at), self.spelling(at));
        Some(match self.kind(at) {
            Kind::UnclosedComment => {
                let (opener, help) = if text.starts_with("%{{") {
                    ("%{{", "a documentation comment ends with `}}%`")
                } else {
                    ("%{", "close it with `}%`; comments nest, so each `%{` inside it needs its own")
                };
                let span = Span { end: span.start + opener.len() as u32, ..span };
                error(span, "this comment is never closed").label("it starts here").help(help)
            }
            Kind::StrayCommentEnd => error(span, "`}%` closes no comment")
                .label("no `%{` is open")
                .help("to begin a comment after a brace, put a space between them"),
            Kind::Invalid if text.starts_with('"') => {
                error(span, "Beluga has no strings").label("a name cannot hold `\"`").help("a prime is written `'`")
            }
            Kind::Invalid if !text.is_ascii() => error(span, format!("the curly quote `{text}` cannot stand in code"))
                .label("a typographic quote")
                .help("remove it; two primes are written `''`"),
            Kind::Invalid if text == "$" => error(span, "this `$` marks nothing")
                .label("expected a name or `[` right after it")
                .help("write `$S` or `$[h |- g]`, with no space"),
            Kind::Invalid => error(span, format!("the control character U+{:04X} is not allowed", text.as_bytes()[0]))
                .label("it may be invisible")
                .help("remove it")
                .mend(Mend::new(Certainty::Likely, "remove the character").replace(span, "")),
            _ => return None,
        })
    }

    /// A typographic dash where the `-` of `->`, `<-`, `|-` or a pragma belongs.
    fn pasted_dash(&self, start: usize, at: usize) -> Option<Problem> {
        (start..=at + 1).filter(|&index| self.kind(index) == Kind::Name).find_map(|index| {
            let text = self.spelling(index);
            let dash = text.chars().find(|character| DASHES.contains(character))?;
            let touches = |left: usize, kind: Kind, other: usize| self.kind(other) == kind && self.touches_next(left);
            let meant = if text.ends_with(dash) && touches(index, Kind::CloseAngle, index + 1) {
                "->"
            } else if !text.trim_start_matches('-').starts_with(dash) {
                return None;
            } else if index == start {
                (at <= start + 1).then_some("--")?
            } else if touches(index - 1, Kind::Bar, index - 1) {
                "|-"
            } else {
                touches(index - 1, Kind::OpenAngle, index - 1).then_some("<-")?
            };
            let message = format!("the dash `{dash}` (U+{:04X}) is not `-`", u32::from(dash));
            let dashes = match meant {
                "->" => text.len() - dash.len_utf8()..text.len(),
                "--" => 0..text.len() - text.trim_start_matches(|it| it == '-' || DASHES.contains(&it)).len(),
                _ => 0..text.find(dash)? + dash.len_utf8(),
            };
            let ascii = if meant == "--" { "--" } else { "-" };
            let mend = certain(format!("write `{meant}` in ASCII")).replace(self.span(index).part(dashes), ascii);
            Some(error(self.span(index), message).label("a typographic dash").help(&mend.title).mend(mend))
        })
    }

    /// `a->b` and `x=> e`, in which the name takes the first half of the arrow.
    fn broken_arrow(&self, at: usize) -> Option<Problem> {
        let name = at.checked_sub(1).filter(|&name| self.kind(at) == Kind::CloseAngle && self.touches_next(name))?;
        let text = self.spelling(name);
        let stem = text.strip_suffix(['-', '='])?;
        let arrow = format!("{}>", &text[stem.len()..]);
        let spaced = format!(" {arrow}{}", if self.touches_next(at) { " " } else { "" });
        let written = self.span(name).part(stem.len()..text.len()).to(self.span(at));
        Some(
            error(self.span(name).to(self.span(at)), format!("`{arrow}` needs a space before it"))
                .label(format!("read as the name `{text}`, then `>`"))
                .help(format!("write `{stem} {arrow}`"))
                .mend(certain(format!("put spaces around `{arrow}`")).replace(written, spaced)),
        )
    }

    /// Help for when a name just before has swallowed the symbol that was expected, as in `type=` or `x⇒`.
    fn joined_symbol(&self, start: usize, at: usize, expected: Expected) -> Option<(String, Mend)> {
        let symbol = match expected {
            Expected::Token(Kind::Equals) => '=',
            Expected::Token(Kind::FatArrow) => '⇒',
            Expected::Token(Kind::Slash) => '/',
            _ => return None,
        };
        let phrase = (start..=at).rev().take_while(|&index| index == at || !self.kind(index).is_keyword());
        let mut names = phrase.filter(|&index| self.kind(index) == Kind::Name);
        let index = names.find(|&index| self.spelling(index).contains(symbol))?;
        let name = self.spelling(index);
        let (before, after) = name.split_once(symbol)?;
        // A name with a symbol inside it, such as `a/b` or `==`, may be meant.
        let is_at_edge = before.is_empty() != after.is_empty() && !after.contains(symbol);
        let certainty = if is_at_edge { Certainty::Certain } else { Certainty::Likely };
        let mend = Mend::new(certainty, format!("put spaces around `{symbol}`"))
            .replace(self.span(index), format!("{before} {symbol} {after}").trim());
        Some((format!("`{name}` is read as one name; {}", mend.title), mend))
    }

    /// The mend of a token that stands for another, or for nothing.
    fn mistaken_token(&self, start: usize, at: usize, expected: Expected) -> Option<Mend> {
        let span = self.span(at);
        Some(match (self.kind(at), expected) {
            (Kind::Arrow, Expected::Token(Kind::FatArrow)) => {
                let arrow = if self.spelling(at).is_ascii() { "=>" } else { "⇒" };
                certain(format!("write `{arrow}`")).replace(span, arrow)
            }
            (Kind::Identity, Expected::Token(Kind::Dot)) => certain("write one dot").replace(span, "."),
            (Kind::Bar, Expected::Token(Kind::Equals))
                if self.kind(start) != Kind::Rec && self.kind(start).declares() =>
            {
                certain("add `=`").after(self.span(at - 1), " =")
            }
            (Kind::Semicolon, _) if at == start => certain("remove the `;`").replace(span, ""),
            (Kind::Semicolon, Expected::Terminator(Kind::Dot)) => {
                Mend::new(Certainty::Likely, "end it with `.`").replace(span, ".")
            }
            (Kind::Dot, Expected::Terminator(Kind::Semicolon)) => {
                Mend::new(Certainty::Likely, "end it with `;`").replace(span, ";")
            }
            _ => return None,
        })
    }

    /// Help that follows from the token that was found, or else the help that the rule gave.
    fn misplaced(&self, at: usize, expected: Expected, given: Option<&str>) -> Option<String> {
        let (kind, text) = (self.kind(at), self.spelling(at));
        let previous = self.kind(at.saturating_sub(1));
        let wants_name = expected == Expected::Name;
        let ends_phrase = matches!(expected, Expected::Terminator(_) | Expected::Closer(_));
        let help = match kind {
            Kind::Documentation => "it may stand only between declarations; inside one, use `%{ … }%`",
            Kind::Identity if expected == Expected::Token(Kind::Dot) => "`..` is one token; a λ takes one dot",
            Kind::FatArrow if text == "⇒" && (wants_name || ends_phrase) => {
                "`⇒` is the keyword `=>`, and cannot be a name; `⟹` can"
            }
            _ if wants_name && kind.is_keyword() => return Some(format!("`{text}` is reserved; choose another name")),
            _ if wants_name && kind.is_symbol() => return Some(format!("`{text}` is a symbol, and cannot be a name")),
            _ if let Some(given) = given => given,
            Kind::Number if wants_name => "a name cannot begin with a digit",
            Kind::Identity => {
                "a substitution is written in brackets: `M ..` is now `M[..]`, and `M .. x` is `M[.., x]`"
            }
            _ if previous == Kind::Identity => "the entries of a substitution are separated by commas: `M[.., x]`",
            Kind::Arrow if expected == Expected::Token(Kind::FatArrow) => "`->` is for types; here write `=>`",
            Kind::In if expected == Expected::Terminator(Kind::Semicolon) => "no `let` is waiting for this `in`",
            Kind::FatArrow if ends_phrase => "if a new branch begins before this, put `|` in front of it",
            Kind::HashName | Kind::DollarName if expected != Expected::Token(Kind::FatArrow) => {
                "such a variable stands in a box: `[g |- #p]`, `$[h |- $S]`"
            }
            Kind::HashBracket => "`#[…]` is only a type; a parameter is passed in a plain box, `[g |- #p]`",
            _ if ends_phrase && kind.begins_expression() && !self.begins_line(at) => {
                return Some(format!("as an argument, `{text} …` needs parentheses"));
            }
            _ => return None,
        };
        Some(help.to_owned())
    }
}
