//! The MathML of a template, cut at its holes and at the symbols that link to its declaration.

use super::converter::shield;
use crate::notation::{Hole, Template};

/// What is no reason to follow a link, unless the notation has nothing else.
const PUNCTUATION: &str = ",.:;()[]⊢∶";
const FENCES: &str = "()[]{}|‖⟨⟩⌊⌋⌈⌉⟦⟧";
/// The other operators that have no space around them.
const TIGHT: &str = ",.;!′/∀∃∄¬∂∇";

#[derive(Debug, Default)]
pub(crate) struct Fragment {
    pub segments: Vec<Segment>,
}

#[derive(Debug)]
pub(crate) enum Segment {
    Markup(String),
    /// The text of a token.
    Symbol(String),
    /// Where a line may be broken, if the template is not inside another element.
    Break,
    Hole {
        hole: Hole,
        /// Whether it is inside an element of the template, and so must be one element itself.
        is_enclosed: bool,
    },
}

/// A start tag, and what follows it up to the next tag.
struct Tag<'m> {
    markup: &'m str,
    name: &'m str,
    text: &'m str,
    /// The names of the elements around it.
    parents: Vec<&'m str>,
}

impl Fragment {
    /// Fails with a hole of the template that the MathML does not show as a formula.
    pub(super) fn new(mathml: &str, template: &Template) -> Result<Self, Hole> {
        let tags = tags(mathml.trim_start_matches("<math>").trim_end_matches("</math>"));
        let is_symbol = |tag: &Tag| tag.is_linkable() && !is_among(PUNCTUATION, tag.text);
        let has_symbol = tags.iter().any(is_symbol);
        let (mut segments, mut shown) = (Vec::new(), Vec::new());
        let (mut tags, mut may_break) = (tags.iter().peekable(), false);
        while let Some(tag) = tags.next() {
            if let Some(hole) = tag.text.chars().chain(tag.markup.chars()).find_map(Template::hole_of) {
                if tag.name != "mi" || tag.text.chars().count() != 1 || tag.parents.contains(&"mphantom") {
                    return Err(hole);
                }
                shown.push(hole);
                segments.push(Segment::Hole { hole, is_enclosed: !tag.parents.is_empty() });
                tags.next();
            } else if is_symbol(tag) || tag.is_linkable() && !has_symbol {
                segments.extend([Segment::Markup(tag.opening_of_link()), Segment::Symbol(shield(tag.text))]);
            } else {
                segments.push(Segment::Markup(shield(&[tag.markup, tag.text].concat())));
            }
            if may_break && tag.parents.is_empty() && tags.peek().is_some() {
                segments.push(Segment::Break);
            }
            may_break = tag.may_end_line();
        }
        match template.holes().into_iter().find(|(hole, _)| !shown.contains(hole)) {
            Some((hole, _)) => Err(hole),
            None => Ok(Fragment { segments }),
        }
    }

    pub(super) fn bare(template: &Template) -> Self {
        let segments = template.holes().into_iter().map(|(hole, _)| Segment::Hole { hole, is_enclosed: true });
        Fragment { segments: segments.collect() }
    }
}

impl Tag<'_> {
    /// An operator that holds a link no longer stretches, so accents and growing fences are left alone.
    fn is_linkable(&self) -> bool {
        let is_accent =
            self.parents.last().is_some_and(|parent| parent.starts_with("mover") || parent.starts_with("munder"));
        let grows = is_among(FENCES, self.text) && !self.markup.contains("stretchy=\"false\"");
        let is_token = matches!(self.name, "mi" | "mn" | "mtext") || self.name == "mo" && !is_accent && !grows;
        is_token && !self.text.trim().is_empty() && !self.text.chars().any(|it| Template::hole_of(it).is_some())
    }

    fn is_tight(&self) -> bool {
        is_among(FENCES, self.text) || is_among(TIGHT, self.text)
    }

    /// Whether a line may end after it: it is a relation, a binary operator or some words.
    fn may_end_line(&self) -> bool {
        self.name == "mtext" || self.name == "mo" && !self.is_tight() && !self.markup.contains("rspace=\"0\"")
    }

    /// An operator that holds a link is spaced as a relation, unless it says otherwise.
    fn opening_of_link(&self) -> String {
        let sides = [("lspace", "0"), ("rspace", if is_among(",;", self.text) { ".17em" } else { "0" })];
        let is_unsaid = |(side, _): &(&str, &str)| self.name == "mo" && self.is_tight() && !self.markup.contains(side);
        let spacing: String =
            sides.into_iter().filter(is_unsaid).map(|(side, space)| format!(" {side}=\"{space}\"")).collect();
        shield(&format!("{}{spacing}>", self.markup.trim_end_matches('>')))
    }
}

fn is_among(characters: &str, text: &str) -> bool {
    text.trim().parse::<char>().is_ok_and(|character| characters.contains(character))
}

/// The converter's markup is regular: each `<` starts a tag.
fn tags(mut markup: &str) -> Vec<Tag<'_>> {
    let (mut tags, mut parents) = (Vec::new(), Vec::new());
    while let Some(end) = markup.find('>') {
        let (tag, after) = markup.split_at(end + 1);
        let text;
        (text, markup) = after.split_at(after.find('<').unwrap_or(after.len()));
        let name = tag[1..].split([' ', '>']).next().unwrap_or_default();
        if name.starts_with('/') {
            parents.pop();
        }
        tags.push(Tag { markup: tag, name, text, parents: parents.clone() });
        if !name.starts_with('/') && !tag.ends_with("/>") {
            parents.push(name);
        }
    }
    tags
}
