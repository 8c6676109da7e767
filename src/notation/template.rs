//! The right side of an entry: LaTeX with holes.

use super::latex::{append, argument, first_token, tokens};
use super::pattern::Hole;
use super::resolve::MAX_HOLES;
use super::{Macros, symbols};
use crate::diagnostic::{Code, Problem};
use crate::facts::shape::Side;
use crate::source::Span;

/// A hole is written as a character of Unicode's private use area, from this one on.
const FIRST_MARK: u32 = 0xf_0000;

/// Their argument is a word, so it holds no variable.
const WORDS: [&str; 8] =
    ["\\mathrm", "\\mathsf", "\\mathtt", "\\mathit", "\\operatorname", "\\begin", "\\end", "\\color"];
const SPACES: [&str; 8] = ["\\,", "\\:", "\\;", "\\!", "\\ ", "~", "\\quad", "\\qquad"];

#[derive(Clone, Debug)]
pub(crate) struct Template {
    /// With a mark for each hole.
    marked: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part<'t> {
    Latex(&'t str),
    Hole(Hole),
}

/// How a hole stands in its template, which decides whether what fills it needs brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    /// Between symbols, or in braces.
    Enclosed,
    /// At one end of the template.
    Outer(Side),
    /// Inside, with only space between it and another hole.
    Adjacent,
    /// Under a script or a prime.
    Base,
    /// It is all of the template.
    Whole,
}

impl Template {
    pub(super) fn read(source: &str, span: Span, holes: &[Option<String>]) -> Result<Self, Box<Problem>> {
        if source.is_empty() || source.chars().any(|character| Self::hole_of(character).is_some()) {
            let problem = Problem::error(Code::Book, span, "expected LaTeX after the `=` of a notation");
            return Err(Box::new(problem));
        }
        let (mut marked, mut rest) = (String::new(), source);
        while !rest.is_empty() {
            let (length, hole) = next_word(rest, holes);
            match hole {
                Some(hole) => marked.push(Self::mark(hole)),
                None => marked.push_str(&rest[..length]),
            }
            rest = &rest[length..];
        }
        Ok(Template { marked })
    }

    /// Puts in the macros. Each variable must still be there afterwards.
    pub(super) fn expand(&mut self, macros: &Macros, span: Span, holes: &[Option<String>]) -> Result<(), Box<Problem>> {
        self.marked = macros.expand(&self.marked, span)?.split_whitespace().collect::<Vec<_>>().join(" ");
        let names = (0..).map(Hole).zip(holes).filter_map(|(hole, name)| Some((hole, name.as_ref()?)));
        match names.into_iter().find(|(hole, _)| !self.marked.contains(Self::mark(*hole))) {
            Some((_, name)) => {
                let problem = Problem::error(Code::Book, span, format!("this notation does not show `{name}`"));
                let problem = problem.note("a variable is a word of its own, outside `\\text{…}` and its like");
                Err(Box::new(problem.help("to leave an argument out, write `_` for it in the pattern")))
            }
            None => Ok(()),
        }
    }

    pub fn marked(&self) -> &str {
        &self.marked
    }

    fn mark(hole: Hole) -> char {
        char::from_u32(FIRST_MARK + hole.0 as u32).expect("the marks of holes are characters")
    }

    pub fn hole_of(mark: char) -> Option<Hole> {
        let place = u32::from(mark).checked_sub(FIRST_MARK)? as usize;
        (place < MAX_HOLES).then_some(Hole(place))
    }

    /// Token by token.
    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        tokens(&self.marked)
            .map(|token| token.chars().next().and_then(Self::hole_of).map_or(Part::Latex(token), Part::Hole))
    }

    /// What follows `Γ \vdash`, if the template starts so: how the judgment reads as an assumption.
    pub fn after_turnstile(&self, context: Hole) -> Option<Template> {
        let rest = self.marked.strip_prefix(Self::mark(context))?.trim_start();
        let turnstile = Some(first_token(rest)).filter(|token| matches!(*token, "\\vdash" | "⊢"))?;
        let rest = rest[turnstile.len()..].trim_start();
        let is_alone = !rest.contains(Self::mark(context)) && !rest.starts_with(['^', '_', '\'']);
        is_alone.then(|| Template { marked: rest.to_owned() })
    }

    /// Its holes from the left, each as often as it is used.
    pub fn holes(&self) -> Vec<(Hole, Edge)> {
        let parts = self.visible_parts();
        let (mut holes, mut depth) = (Vec::new(), 0);
        for (place, part) in parts.iter().enumerate() {
            let (before, after) = (place.checked_sub(1).map(|place| parts[place]), parts.get(place + 1).copied());
            let edge = match (before, after) {
                (Some(Part::Latex("^" | "_")), _) => Edge::Enclosed,
                (_, Some(Part::Latex("^" | "_" | "'"))) => Edge::Base,
                (None, None) => Edge::Whole,
                (None, _) => Edge::Outer(Side::Left),
                (_, None) if depth == 0 => Edge::Outer(Side::Right),
                (Some(Part::Hole(_)), _) | (_, Some(Part::Hole(_))) => Edge::Adjacent,
                _ => Edge::Enclosed,
            };
            match part {
                Part::Hole(hole) => holes.push((*hole, edge)),
                Part::Latex("{") => depth += 1,
                Part::Latex("}") => depth -= 1,
                Part::Latex(_) => {}
            }
        }
        holes
    }

    /// Whether it starts or ends with a hole, in braces or not, so that it may need brackets itself.
    pub fn is_open(&self) -> bool {
        let parts = self.visible_parts();
        let is_script = |before: &[Part]| matches!(before, [.., Part::Latex("^" | "_")]);
        match parts[..] {
            [Part::Hole(_), ..] | [Part::Latex("{"), Part::Hole(_), Part::Latex("}"), ..] => true,
            [ref before @ .., Part::Hole(_)] => !is_script(before),
            _ => false,
        }
    }

    fn visible_parts(&self) -> Vec<Part<'_>> {
        self.parts()
            .filter(|part| !matches!(part, Part::Latex(token) if *token == " " || SPACES.contains(token)))
            .collect()
    }

    /// About how many characters wide it is, without its holes.
    pub fn width(&self) -> usize {
        let is_shown = |part: &Part| matches!(part, Part::Latex(token) if !matches!(*token, "{" | "}" | "^" | "_"));
        self.parts().filter(is_shown).count()
    }

    /// The LaTeX, with what `fill` writes for each hole.
    pub fn write(&self, out: &mut String, mut fill: impl FnMut(&mut String, Hole)) {
        for part in self.parts() {
            match part {
                Part::Latex(token) => append(out, &symbols::portable(token)),
                Part::Hole(hole) => fill(out, hole),
            }
        }
    }
}

/// The length of what `text` starts with, and its hole if it is a variable: the longest that ends with its word.
fn next_word(text: &str, holes: &[Option<String>]) -> (usize, Option<Hole>) {
    let token = first_token(text);
    let is_letter = |character: char| character.is_ascii_alphabetic();
    let letter = symbols::character_of(token);
    let spelt = |name: &str| {
        // `\Gamma` is `Γ`.
        let (start, name) =
            letter.and_then(|letter| name.strip_prefix(letter)).map_or((0, name), |rest| (token.len(), rest));
        let after = text[start..].strip_prefix(name)?;
        (!name.ends_with(is_letter) || !after.starts_with(is_letter)).then_some(text.len() - after.len())
    };
    let variables = (0..).map(Hole).zip(holes).filter_map(|(hole, name)| Some((spelt(name.as_ref()?)?, Some(hole))));
    variables.max_by_key(|(length, _)| *length).unwrap_or_else(|| {
        let rest = match argument(&text[token.len()..]) {
            Some((_, rest)) if WORDS.contains(&token) || token.starts_with("\\text") && token != "\\textstyle" => rest,
            _ if token.starts_with(is_letter) => text.trim_start_matches(is_letter),
            _ => &text[token.len()..],
        };
        (text.len() - rest.len(), None)
    })
}
