//! Old forms of boxes and substitutions.
//!
//! Beluga 1.0 wrote every box with `[`, and told the substitution variable `#S` from the parameter variable `#p` by
//! its capital.

use std::collections::BTreeSet;
use std::ops::Range;

use super::draft::Draft;
use super::occurrences::Names;
use crate::diagnostic::{Code, Problem};
use crate::source::Span;
use crate::syntax::token::Kind;

/// A box with a turnstile, by the indices of its words.
struct Boxed {
    opener: usize,
    turnstile: usize,
    contents: Range<usize>,
    /// The variable that it is the type of.
    binder: Option<usize>,
}

pub(super) fn rewrite(draft: &mut Draft, names: &Names, error: &Problem) {
    let openers: Vec<usize> = draft.all().filter(|&index| opens_box(draft, index)).collect();
    let contexts = context_variables(draft, &openers);
    // A constant where a context is wanted is an error of scope, which no turnstile mends.
    for &opener in openers.iter().filter(|_| error.code != Code::Scope) {
        add_turnstile(draft, opener, names);
    }
    older_marks(draft, names);
    let boxes: Vec<Boxed> = openers.iter().filter_map(|&opener| Boxed::at(draft, opener)).collect();
    let sorter = Sorter { names, contexts };
    let substitutions = sorter.substitution_variables(draft, &boxes, error.span);
    rename(draft, &boxes, &substitutions);
    for boxed in &boxes {
        sorter.mark(draft, boxed);
    }
    for index in draft.all().rev().filter(|&index| draft.is_boxed(index)).collect::<Vec<_>>() {
        match draft.kind(index) {
            Kind::OpenAngle => tuple(draft, index),
            Kind::Identity | Kind::DollarName => spaced_substitution(draft, index, names),
            Kind::Caret if draft.kind(index + 1) == Kind::Comma => (index..index + 2).for_each(|it| draft.remove(it)),
            _ => {}
        }
    }
}

/// In a frame of Harpoon, the type of a variable is boxed with parentheses.
fn opens_box(draft: &Draft, index: usize) -> bool {
    let is_box = match draft.kind(index) {
        Kind::OpenBracket | Kind::HashBracket | Kind::DollarBracket => draft.back(index, 1) != Kind::Some,
        Kind::OpenParen | Kind::HashParen | Kind::DollarParen => draft.back(index, 1) == Kind::Colon,
        _ => false,
    };
    is_box && !draft.is_boxed(index) && draft.partner(index).is_some()
}

fn inside(draft: &Draft, opener: usize) -> Range<usize> {
    opener + 1..draft.past(opener) - 1
}

impl Boxed {
    fn at(draft: &Draft, opener: usize) -> Option<Self> {
        let words = inside(draft, opener);
        let turnstile = draft.outermost(words.clone()).find(|&index| draft.kind(index).is_turnstile())?;
        let is_binder = draft.back(opener, 1) == Kind::Colon
            && match draft.back(opener, 2) {
                Kind::Name => draft.back(opener, 3) == Kind::OpenBrace,
                kind => matches!(kind, Kind::HashName | Kind::DollarName),
            };
        Some(Boxed { opener, turnstile, contents: turnstile + 1..words.end, binder: is_binder.then(|| opener - 2) })
    }

    /// Whether it holds a list. A block without parentheses takes all the commas after it.
    fn has_comma(&self, draft: &Draft) -> bool {
        let kinds = draft.outermost(self.contents.clone()).map(|index| draft.kind(index));
        kinds.take_while(|kind| *kind != Kind::Block).any(|kind| kind == Kind::Comma)
    }
}

/// The box whose contents start at a word.
fn starting_at(boxes: &[Boxed], index: usize) -> Option<&Boxed> {
    boxes.binary_search_by_key(&index, |boxed| boxed.contents.start).ok().map(|found| &boxes[found])
}

/// The names that head a context, or are bound with a schema.
fn context_variables(draft: &Draft, openers: &[usize]) -> BTreeSet<String> {
    let heads = openers.iter().map(|opener| opener + 1).filter(|&head| {
        let next = draft.kind(head + 1);
        next.is_turnstile() || matches!(next, Kind::Comma | Kind::CloseBracket | Kind::Dot | Kind::GluedDot)
    });
    let bound = draft.all().filter(|&index| {
        matches!(draft.back(index, 1), Kind::OpenBrace | Kind::OpenParen)
            && [1, 2].map(|distance| draft.kind(index + distance)) == [Kind::Colon, Kind::Name]
            && draft.kind(index + 3).is_closer()
            && !draft.is_boxed(index)
    });
    heads.chain(bound).filter(|&index| draft.kind(index) == Kind::Name).map(|it| draft.text(it).to_owned()).collect()
}

/// `[g. tm]` is `[g ⊢ tm]`, `[nat]` is `[⊢ nat]`, and `[ctx] ->` is `{_:ctx} ->`.
fn add_turnstile(draft: &mut Draft, opener: usize, names: &Names) {
    let words: Vec<usize> = draft.outermost(inside(draft, opener)).collect();
    if draft.kind(opener) != Kind::OpenBracket || words.iter().any(|&index| draft.kind(index).is_turnstile()) {
        return;
    }
    let is_dot = |&&index: &&usize| {
        matches!(draft.kind(index), Kind::Dot | Kind::GluedDot)
            && draft.back(index, 2) != Kind::Backslash
            && draft.kind(index + 1) != Kind::Number
            && !(draft.kind(index) == Kind::GluedDot && names.is_module(draft.text(index - 1)))
    };
    let (turnstile, first) = (draft.turnstile(), draft.text(opener + 1));
    if let Some(&dot) = words.iter().find(is_dot) {
        let before = if dot > opener + 1 && draft.touches_next(dot - 1) { " " } else { "" };
        let after = if draft.touches_next(dot) { " " } else { "" };
        return draft.replace(dot, Kind::Turnstile, format!("{before}{turnstile}{after}"));
    }
    let is_variable =
        || draft.all().any(|it| draft.text(it) == first && !draft.is_boxed(it) && draft.back(it, 1) != Kind::Colon);
    if names.is_lf(first) && !matches!(draft.kind(opener + 2), Kind::Comma | Kind::Colon) && !is_variable() {
        draft.put_before(opener + 1, &format!("{turnstile} "));
    } else if names.is_schema(first) && words.len() == 1 && draft.kind(opener + 3) == Kind::Arrow && !is_variable() {
        draft.replace(opener, Kind::OpenBrace, "{_:");
        draft.replace(opener + 2, Kind::CloseBrace, "}");
    }
}

/// The `::` of `{M :: [g ⊢ tm]}`, and `·` for the empty substitution.
fn older_marks(draft: &mut Draft, names: &Names) {
    for index in draft.all() {
        let starts_substitution = matches!(draft.back(index, 1), Kind::Turnstile | Kind::OpenBracket);
        if draft.kind(index) == Kind::DoubleColon && draft.back(index, 2) == Kind::OpenBrace {
            draft.replace(index, Kind::Colon, ":");
        } else if draft.text(index) == "·" && starts_substitution && !names.is_declared("·") {
            draft.replace(index, Kind::Caret, "^");
        }
    }
}

fn is_capital(name: &str) -> bool {
    name.strip_prefix('#').is_some_and(|bare| bare.starts_with(char::is_uppercase))
}

/// Tells substitutions and their types from terms and theirs.
struct Sorter<'a> {
    names: &'a Names<'a>,
    contexts: BTreeSet<String>,
}

impl Sorter<'_> {
    /// Whether the type in a binder is that of a substitution: its right side is a context.
    fn is_substitution_type(&self, draft: &Draft, boxed: &Boxed, binder: usize) -> bool {
        let (first, variable) = (boxed.contents.start, draft.text(binder));
        let is_context = |name: &str| {
            let is_marked = is_capital(variable) || variable.starts_with('$');
            let is_declared = self.names.is_declared(name);
            if variable.starts_with(['#', '$']) && self.contexts.contains(name) {
                return true;
            }
            !is_declared && (is_marked || self.contexts.contains(name))
        };
        matches!(draft.kind(boxed.opener), Kind::DollarBracket | Kind::DollarParen)
            || draft.kind(boxed.turnstile) == Kind::RenamingTurnstile
            || boxed.contents.is_empty()
            || matches!(draft.kind(first), Kind::Caret | Kind::Hash | Kind::HashName)
            || draft.kind(first + 1) == Kind::Colon
            || boxed.has_comma(draft)
            || (boxed.contents.len() == 1 && is_context(draft.text(first)))
    }

    /// The names, other than `$S`, that stand for substitutions. A capital alone is not enough, since `#P` can now be
    /// a parameter.
    fn substitution_variables(&self, draft: &Draft, boxes: &[Boxed], error: Span) -> BTreeSet<String> {
        let (mut found, mut parameters) = (BTreeSet::new(), BTreeSet::new());
        for (boxed, binder) in boxes.iter().filter_map(|boxed| Some((boxed, boxed.binder?))) {
            let is_plain = matches!(draft.kind(boxed.opener), Kind::OpenBracket | Kind::OpenParen);
            let is_old = is_plain || is_capital(draft.text(binder));
            let sort = if self.is_substitution_type(draft, boxed, binder) { &mut found } else { &mut parameters };
            if draft.kind(binder) != Kind::DollarName && (is_old || draft.kind(binder) == Kind::HashName) {
                sort.insert(draft.text(binder).to_owned());
            }
        }
        let is_dated =
            !found.is_empty() || !draft.changes().is_empty() || boxes.iter().any(|it| is_old_object(draft, it));
        let shows_itself = |index: usize| match starting_at(boxes, index) {
            Some(boxed) if boxed.binder.is_none() => {
                let whole = draft.span(boxed.opener..boxed.contents.end + 1);
                is_dated
                    || whole.contains(error)
                    || error.contains(whole)
                    || draft.kind(boxed.opener) == Kind::DollarBracket
            }
            Some(_) => false,
            None if draft.is_boxed(index) => draft.back(index, 1) == Kind::OpenBracket && draft.is_boxed(index - 1),
            None => is_dated,
        };
        let capitals = draft.all().filter(|&index| is_capital(draft.text(index)));
        let is_term = |&index: &usize| {
            draft.kind(index + 1) == Kind::GluedDot || draft.back(index, 1) == Kind::OpenParen && draft.is_boxed(index)
        };
        parameters.extend(capitals.clone().filter(is_term).map(|index| draft.text(index).to_owned()));
        for index in capitals {
            let name = draft.text(index);
            if !found.contains(name) && !parameters.contains(name) && shows_itself(index) {
                found.insert(name.to_owned());
            }
        }
        found
    }

    /// Gives a box its sigil, and parts a turnstile from a variable or joins it to its `#`.
    fn mark(&self, draft: &mut Draft, boxed: &Boxed) {
        let first = boxed.contents.start;
        let is_renaming = draft.kind(first) == Kind::HashName
            && (boxed.binder.is_some() || self.contexts.contains(&draft.text(first)[1..]) && !is_object(draft, boxed));
        if is_renaming || draft.kind(first) == Kind::Hash {
            draft.close_gap(boxed.turnstile);
        } else if draft.kind(boxed.turnstile) == Kind::Turnstile && draft.was_glued_hash(first) {
            draft.put_before(first, " ");
        }
        let sigil = match boxed.binder {
            Some(binder) if draft.kind(binder) == Kind::DollarName => {
                self.is_substitution_type(draft, boxed, binder).then_some('$')
            }
            Some(binder) => (draft.kind(binder) == Kind::HashName).then_some('#'),
            None => (is_renaming || is_old_object(draft, boxed) || self.is_index_of_kind(draft, boxed)).then_some('$'),
        };
        if let Some(sigil) = sigil {
            let bracket = draft.text(boxed.opener).trim_start_matches(['#', '$']).to_owned();
            draft.replace(boxed.opener, draft.kind(boxed.opener), format!("{sigil}{bracket}"));
        }
    }

    /// `[h ⊢ g] -> ctype`
    fn is_index_of_kind(&self, draft: &Draft, boxed: &Boxed) -> bool {
        let name = draft.text(boxed.contents.start);
        boxed.contents.len() == 1
            && self.contexts.contains(name)
            && !self.names.is_declared(name)
            && !is_object(draft, boxed)
    }
}

/// Whether a box is an argument or a pattern, and so no type.
fn is_object(draft: &Draft, boxed: &Boxed) -> bool {
    let after_type =
        matches!(draft.back(boxed.opener, 1), Kind::Colon | Kind::Arrow | Kind::CloseBrace | Kind::CloseParen);
    !(after_type && draft.kind(boxed.contents.end + 1) == Kind::Arrow)
}

/// Whether a box with no sigil holds what can only be a substitution.
fn is_old_object(draft: &Draft, boxed: &Boxed) -> bool {
    let is_substitution = boxed.contents.is_empty()
        || draft.kind(boxed.turnstile) == Kind::RenamingTurnstile
        || matches!(draft.kind(boxed.contents.start), Kind::Caret | Kind::Identity | Kind::DollarName)
        || boxed.has_comma(draft);
    is_substitution && draft.kind(boxed.opener) == Kind::OpenBracket
}

/// Gives each of the variables its `$`. A name with no sigil is also a label of a measure, where it stays.
fn rename(draft: &mut Draft, boxes: &[Boxed], variables: &BTreeSet<String>) {
    let mut after_mlam = false;
    for index in draft.all() {
        let kind = draft.kind(index);
        after_mlam = kind == Kind::Mlam || (after_mlam && kind != Kind::FatArrow);
        if !variables.contains(draft.text(index)) {
            continue;
        }
        let is_context = starting_at(boxes, index).is_some_and(|boxed| boxed.binder.is_some());
        let is_variable = draft.is_boxed(index) || after_mlam || draft.kind(index + 1) == Kind::Colon;
        if is_variable && !is_context {
            let name = format!("${}", draft.text(index).trim_start_matches('#'));
            draft.replace(index, Kind::DollarName, name);
        }
    }
}

/// `<a, b>` is `<a; b>`.
fn tuple(draft: &mut Draft, opener: usize) {
    let commas: Vec<usize> =
        draft.outermost(inside(draft, opener)).filter(|&it| draft.kind(it) == Kind::Comma).collect();
    commas.into_iter().for_each(|comma| draft.replace(comma, Kind::Semicolon, ";"));
}

/// `M .. x` is `M[.., x]`, and so is `M[.. x]`. `head` is the `..` or the substitution variable.
fn spaced_substitution(draft: &mut Draft, head: usize, names: &Names) {
    if draft.back(head, 1) == Kind::DollarName {
        return;
    }
    let first = if draft.kind(head) == Kind::Identity { head + 1 } else { draft.past_atom(head).unwrap_or(head + 1) };
    let ends: Vec<usize> = std::iter::successors(Some(first), |&start| draft.past_atom(start)).collect();
    // In `.. s z`, a comma may be all that is missing.
    if ends.len() > 2 && names.is_lf(draft.text(first)) {
        return;
    }
    let previous = draft.back(head, 1);
    if previous != Kind::OpenBracket && !previous.is_turnstile() {
        let variable = head - if draft.back(head, 2) == Kind::GluedDot && previous == Kind::Number { 3 } else { 1 };
        let starts_term = matches!(
            draft.back(variable, 1),
            Kind::OpenParen | Kind::Turnstile | Kind::Dot | Kind::GluedDot | Kind::Arrow | Kind::Colon | Kind::Comma
        );
        if !starts_term || !matches!(draft.kind(variable), Kind::Name | Kind::HashName) {
            return;
        }
        draft.close_gap(head - 1);
        draft.put_before(head, "[");
        draft.put_after(ends[ends.len() - 1] - 1, "]");
    }
    for end in &ends[..ends.len() - 1] {
        draft.put_after(end - 1, ",");
    }
}
