//! The slips that people make, each as the change that would undo it. Nothing here knows whether a guess is right.

mod arguments;
mod binders;
mod boxes;
mod foreign;
mod names;
mod punctuation;
mod steps;
mod structure;
mod substitutions;

use rustc_hash::FxHashSet;

use super::code::{Phrase, Tokens};
use super::site::Site;
use crate::diagnostic::{Certainty, Code, Mend};
use crate::source::Span;

/// A title quotes a phrase of up to this many characters.
const MAX_QUOTED: usize = 70;

pub(super) struct Guess {
    pub mend: Mend,
    pub sort: Sort,
    pub cause: Option<Cause>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    /// The text was read in another shape than it was meant, so the error only misleads.
    Structure,
    /// It writes properly what the author seems to mean.
    Notation,
    /// It changes what is said.
    Meaning,
    /// It changes what is said, and others may do as well at the same place.
    Choice,
}

impl Sort {
    /// Such a guess is worth offering even if the text has further errors.
    pub fn is_about_form(self) -> bool {
        matches!(self, Sort::Structure | Sort::Notation)
    }
}

/// The error to report, if the slip is not where it was noticed.
pub(super) struct Cause {
    pub span: Span,
    pub message: String,
    pub related: Option<(Span, String)>,
}

/// The likeliest first.
pub(super) fn all(site: &Site<'_>) -> Vec<Guess> {
    let mut guesses = Guesses { site, found: Vec::new() };
    let near = &site.phrases[..];
    if site.problem.code != Code::Termination {
        guesses.swallowed_branches();
    }
    match site.problem.code {
        Code::Syntax => {
            guesses.foreign_syntax();
            guesses.misspelt_keywords();
            guesses.operators();
            guesses.keywords();
            guesses.bare_abstraction();
            guesses.reserved_name();
            guesses.boxing(near);
            guesses.punctuation();
            guesses.parentheses(near);
        }
        Code::Coverage => {
            guesses.notation(near);
            guesses.other_constants(near);
        }
        Code::Positivity => guesses.keywords(),
        Code::Termination => {
            guesses.totality();
            guesses.other_variables(near);
            guesses.exchanged_arguments(near);
            guesses.other_constants(near);
        }
        _ => guesses.for_ill_typed(),
    }
    let mut seen = FxHashSet::default();
    let changes = |mend: &Mend| mend.changes.iter().map(|it| (it.span, it.text.clone())).collect::<Vec<_>>();
    guesses.found.retain(|guess| seen.insert(changes(&guess.mend)));
    guesses.found
}

struct Guesses<'g> {
    site: &'g Site<'g>,
    found: Vec<Guess>,
}

impl Guesses<'_> {
    fn for_ill_typed(&mut self) {
        let (near, earlier) = (&self.site.phrases[..], &self.site.earlier[..]);
        self.declared_too_late();
        self.operators();
        self.keywords();
        self.totality();
        self.misspelt_keywords();
        self.joined_operator();
        self.unboxed_patterns();
        self.binders();
        self.unapplied_variables();
        self.notation(near);
        self.parentheses(near);
        self.missing_unboxing();
        self.exchanged_arguments(near);
        self.other_variables(near);
        self.missing_separators();
        self.missing_arguments(near);
        self.extra_arguments(near);
        self.other_constants(near);
        self.blank_contexts(near);
        self.exchanged_binders();
        self.other_schemas();
        self.idle_patterns();
        self.missing_steps();
        self.name_of_another_sort();
        self.missing_heads();
        self.holes_for_arguments(near);
        self.notation(earlier);
        self.other_variables(earlier);
        self.exchanged_arguments(earlier);
        self.other_constants(earlier);
    }

    fn notation(&mut self, phrases: &[Phrase]) {
        self.sigils(phrases);
        self.applied_observations();
        self.unboxing_binders();
        self.boxing(phrases);
        self.closed_variables();
        self.projections(phrases);
        self.substitutions(phrases);
        self.unweakened_boxes(phrases);
        self.abstractions(phrases);
        self.contexts(phrases);
    }

    fn add(&mut self, sort: Sort, mend: Mend) {
        self.found.push(Guess { mend, sort, cause: None });
    }

    /// Puts a text for some tokens, under the title "`reason`: write …".
    fn rewrite(&mut self, sort: Sort, reason: &str, tokens: Tokens, text: &str) {
        self.rewrite_in(sort, reason, tokens.clone(), (tokens, text));
    }

    /// The same, with a title that quotes all of `whole`.
    fn rewrite_in(&mut self, sort: Sort, reason: &str, whole: Tokens, (tokens, text): (Tokens, &str)) {
        let code = self.site.code;
        let (whole, span) = (code.span(whole), code.span(tokens));
        if code.text_of(span) == text {
            return;
        }
        let before = code.text_of(Span { end: span.start, ..whole });
        let after = code.text_of(Span { start: span.end, ..whole });
        let title = match quoted(&format!("{before}{text}{after}")).or_else(|| quoted(text)) {
            Some(quoted) => format!("{reason}: write {quoted}"),
            None => reason.to_owned(),
        };
        self.add(sort, likely(title).replace(span, text));
    }
}

fn likely(title: impl Into<String>) -> Mend {
    Mend::new(Certainty::Likely, title)
}

/// Code on one line and in backticks, if it is short.
fn quoted(text: &str) -> Option<String> {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    (line.chars().count() <= MAX_QUOTED).then(|| format!("`{line}`"))
}

fn boxed(context: &str, contents: &str) -> String {
    format!("[{context}{}⊢ {contents}]", if context.is_empty() { "" } else { " " })
}
