//! One name in two of the old namespaces, such as a function that is called after a family.
//!
//! Giving all of a name's occurrences in one namespace a new name keeps the old meaning, whatever their scopes.

use std::collections::BTreeSet;

use super::Written;
use super::occurrences::{Names, Occurrence, Role, Space};
use crate::diagnostic::{Certainty, Code, Mend, Problem};

/// For an error at a name that is declared twice in one group, or that a name of another sort hides. In a pattern, a
/// hidden constant becomes a variable, and the error may show anywhere after it.
pub(super) fn mend(problem: &Problem, written: &Written, names: &Names) -> Option<Mend> {
    if problem.code == Code::Syntax || (problem.code == Code::Scope && problem.unbound.is_some()) {
        return None;
    }
    let words: BTreeSet<&str> = words(written.text).collect();
    let suspects = words.into_iter().filter(|word| problem.code == Code::Scope || names.is_overloaded(word));
    suspects.filter_map(|word| names.occurrences.get_key_value(word)).find_map(|(name, all)| {
        let mut own = all.iter().enumerate().filter(|(_, it)| written.entry.span.contains(it.span));
        own.find_map(|(at, &here)| {
            let (renamed, certainty) = match here.role {
                _ if problem.code == Code::Typing => hider_in_pattern(here, &all[..at])?,
                _ if here.span != problem.span => return None,
                Role::Declared => namesake(here, all)?,
                _ => hider(here, &all[..at]).or_else(|| implicit_variable(name, here, names))?,
            };
            renaming(name, renamed, here, certainty, names)
        })
    })
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| character.is_whitespace() || "()[]{}<>,:;.|⊢\\".contains(character))
}

/// Renames the occurrences of `name` in one namespace: in the entry of `here`, or everywhere if it is declared.
fn renaming(name: &str, renamed: Space, here: Occurrence, certainty: Certainty, names: &Names) -> Option<Mend> {
    // A use that is not known would keep the old name, and change its meaning.
    if names.unknown.iter().any(|text| words(text).any(|word| word == name)) {
        return None;
    }
    let all = &names.occurrences[name];
    let is_global = all.iter().any(|it| it.space == renamed && it.role == Role::Declared);
    let mut fresh = format!("{name}'");
    while names.occurrences.contains_key(fresh.as_str()) || names.is_declared(&fresh) {
        fresh.push('\'');
    }
    let title =
        format!("rename the {} `{name}` to `{fresh}`: all sorts of names share one scope", noun(renamed, is_global));
    let occurrences = all.iter().filter(|it| it.space == renamed && (is_global || it.entry == here.entry));
    Some(occurrences.fold(Mend::new(certainty, title), |mend, it| mend.replace(it.span, &fresh)))
}

/// The member of a group that has the name of a family of that group.
fn namesake(here: Occurrence, all: &[Occurrence]) -> Option<(Space, Certainty)> {
    let other = all.iter().find(|it| it.entry == here.entry && it.role == Role::Declared && it.space != here.space)?;
    let member = [here.space, other.space].into_iter().find(|space| matches!(space, Space::Term | Space::Value))?;
    Some((member, Certainty::Certain))
}

/// The latest binding of another sort, if one of the right sort comes before it.
fn hider(here: Occurrence, earlier: &[Occurrence]) -> Option<(Space, Certainty)> {
    let is_in_scope = |it: &Occurrence| it.entry == here.entry && here.span.start < it.until;
    let binds = |it: &&Occurrence| it.role == Role::Declared || (it.role == Role::Bound && is_in_scope(it));
    let mut bindings = earlier.iter().rev().filter(binds).skip_while(|it| it.space == here.space);
    let hider = bindings.next()?;
    bindings.find(|it| it.space == here.space)?;
    // A lone variable may instead lack its box, or the match that takes it out of one.
    let may_be_meant =
        hider.role == Role::Bound && here.role != Role::Applied && matches!(here.space, Space::Term | Space::Value);
    Some((hider.space, if may_be_meant { Certainty::Likely } else { Certainty::Certain }))
}

/// Outside patterns, a name that is hidden is an error of scope.
fn hider_in_pattern(here: Occurrence, earlier: &[Occurrence]) -> Option<(Space, Certainty)> {
    let may_be_constant = here.space == Space::Term && matches!(here.role, Role::Bound | Role::Applied);
    let is_constant = |it: &Occurrence| it.space == Space::Term && it.role == Role::Declared;
    (may_be_constant && earlier.iter().any(is_constant)).then(|| hider(here, earlier))?
}

/// A variable of a statement that has the name of something declared. The author may instead have taken a
/// constructor for a constant, unless the name was a variable before.
fn implicit_variable(name: &str, here: Occurrence, names: &Names) -> Option<(Space, Certainty)> {
    let declared = names.declarations(name).next()?;
    let is_variable = |it: &Occurrence| it.space == Space::Term && it.entry < declared.entry;
    let is_certain = names.occurrences[name].iter().any(is_variable) && !names.is_lf(&name.to_lowercase());
    let is_implicit = here.role == Role::Stated && name.starts_with(char::is_uppercase) && !names.is_lf(name);
    is_implicit.then_some((Space::Term, if is_certain { Certainty::Certain } else { Certainty::Likely }))
}

fn noun(space: Space, is_global: bool) -> &'static str {
    match space {
        Space::Family => "LF family",
        Space::Schema => "schema",
        Space::Data => "type",
        Space::Term if is_global => "LF constant",
        Space::Value if is_global => "constructor or function",
        Space::Context | Space::Term | Space::Value => "variable",
    }
}
