//! What stands around an error.

use super::code::{Boxed, Code, Phrase, Tokens};
use super::vocabulary::Vocabulary;
use crate::diagnostic::{self, Problem};
use crate::syntax::Kind;

/// How many phrases, variables and contexts are guessed with.
const MAX_PHRASES: usize = 14;
const MAX_VARIABLES: usize = 20;
const MAX_CONTEXTS: usize = 6;
/// How many tokens are searched for the use of a variable.
const LOOKAHEAD: usize = 200;

pub(super) struct Site<'t> {
    pub code: &'t Code<'t>,
    pub vocabulary: &'t Vocabulary,
    pub problem: &'t Problem,
    /// The tokens that the error points at.
    pub at: Tokens,
    /// Those at the error, then those inside it and around it. For a match that does not cover, those of its patterns.
    pub phrases: Vec<Phrase>,
    /// The other phrases on the way to the error, the nearest first.
    pub earlier: Vec<Phrase>,
    /// The function whose body holds the error.
    pub function: Option<Function>,
    /// The tokens before the error that are not in another branch, the nearest first.
    pub way: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct Function {
    pub name: usize,
    pub statement: Tokens,
    /// With both its slashes.
    pub totality: Tokens,
    pub body: Tokens,
}

impl<'t> Site<'t> {
    pub fn new(code: &'t Code<'t>, vocabulary: &'t Vocabulary, problem: &'t Problem) -> Self {
        let at = code.tokens_in(problem.span);
        let function = function_at(code, at.start);
        let way = way_to(code, at.start, function.as_ref().map_or(0, |function| function.statement.end));
        let mut all = Vec::new();
        code.phrases(0..code.count(), &mut all);
        let is_gap = problem.code == diagnostic::Code::Coverage;
        let regions =
            if is_gap && code.kind(at.start) == Kind::Case { patterns(code, at.end) } else { vec![at.clone()] };
        let touches = |tokens: Tokens| regions.iter().any(|it| tokens.start < it.end && it.start < tokens.end);
        let (mut phrases, mut earlier): (Vec<_>, Vec<_>) = all.into_iter().partition(|it| touches(it.whole()));
        if !is_gap {
            // A call is blamed by its head, and its arguments lie beside that.
            let call = phrases.iter().find(|it| it.atoms[0] == at).map_or(at.clone(), Phrase::whole);
            phrases.extend(earlier.extract_if(.., |it| call.contains(&it.whole().start)));
            phrases.sort_by_key(|it| {
                it.whole().len().abs_diff(at.len()) + if touches(it.whole()) { 0 } else { call.len() }
            });
            phrases.truncate(MAX_PHRASES);
        }
        earlier.retain(|it| way.binary_search_by(|index| it.whole().start.cmp(index)).is_ok());
        earlier.sort_by_key(|it| std::cmp::Reverse(it.whole().end));
        earlier.truncate(MAX_PHRASES);
        Site { code, vocabulary, problem, at, phrases, earlier, function, way }
    }

    /// The atoms of some phrases with the phrase of each, those at the error first.
    pub fn atoms<'p>(&self, phrases: &'p [Phrase]) -> Vec<(&'p Phrase, Tokens)> {
        let mut atoms: Vec<_> =
            phrases.iter().flat_map(|phrase| phrase.atoms.iter().map(move |atom| (phrase, atom.clone()))).collect();
        atoms.sort_by_key(|(_, atom)| !self.at.contains(&atom.start));
        atoms
    }

    /// The boxes that the phrases are or stand in.
    pub fn boxes(&self, phrases: &[Phrase]) -> Vec<Boxed> {
        let starts = self.atoms(phrases).into_iter().map(|(_, atom)| atom.start);
        distinct(starts.filter_map(|start| self.code.box_at(start).or(self.code.box_around(start))))
    }

    pub fn is_variable(&self, index: usize) -> bool {
        matches!(self.code.kind(index), Kind::Name | Kind::HashName | Kind::DollarName)
            && self.vocabulary.kind(self.code.word(index)).is_none()
    }

    /// The variables that may be in scope and can stand in a box, or else those that can stand outside one.
    pub fn variables(&self, in_box: bool) -> Vec<&'t str> {
        let code = self.code;
        let nearby = self.phrases.iter().flat_map(Phrase::whole);
        let is_wanted = |&index: &usize| {
            let is_field = code.kind_before(index) == Kind::GluedDot && code.kind_before(index - 2) != Kind::Backslash;
            let is_meta = code.is_lf(index) || binder_keyword(code, index) == Some(Kind::Mlam);
            self.is_variable(index) && !is_field && is_meta == in_box
        };
        let indices = self.way.iter().copied().chain(nearby).filter(|&index| index > 1).filter(is_wanted);
        let mut names = distinct(indices.map(|index| code.word(index)));
        names.truncate(MAX_VARIABLES);
        names
    }

    /// The contexts that the text writes, the nearest first, and then those that need no name.
    pub fn contexts(&self) -> Vec<&'t str> {
        let code = self.code;
        let mut boxes: Vec<Boxed> = (0..code.count()).filter_map(|index| code.box_at(index)).collect();
        boxes.retain(|it| it.turnstile.is_some());
        boxes.sort_by_key(|it| it.open.abs_diff(self.at.start));
        let mut contexts = distinct(boxes.iter().map(|it| code.source(it.context())));
        contexts.truncate(MAX_CONTEXTS);
        distinct(contexts.into_iter().chain(self.context_variables()).chain(["", "_"]))
    }

    pub fn context_variables(&self) -> Vec<&'t str> {
        let code = self.code;
        let is_head = |&index: &usize| {
            code.kind(index) == Kind::Name
                && code.box_around(index).is_some_and(|it| it.open + 1 == index)
                && (code.kind(index + 1) == Kind::Comma || code.kind(index + 1).is_turnstile())
        };
        let heads = self.way.iter().copied().chain(0..code.count()).filter(is_head);
        distinct(heads.map(|index| code.word(index))).into_iter().take(MAX_CONTEXTS).collect()
    }

    pub fn is_in_pattern(&self, index: usize) -> bool {
        let is_separator = |kind: Kind| matches!(kind, Kind::Bar | Kind::FatArrow | Kind::Equals);
        let decides = |&kind: &Kind| is_separator(kind) || kind.is_keyword() && kind != Kind::Block;
        let before = (0..index).rev().map(|index| self.code.kind(index)).find(decides);
        self.function.is_some() && matches!(before, Some(Kind::Bar | Kind::Let | Kind::Of | Kind::Fun))
    }

    /// The variables that are used soon after a token, and that nothing seems to bind.
    pub fn needed_after(&self, start: usize) -> Vec<&'t str> {
        let code = self.code;
        let before = self.way.iter().copied().chain(self.at.start..start);
        let mut known: Vec<&str> = before.map(|index| code.word(index)).collect();
        let mut needed = Vec::new();
        for index in (start..code.count()).take(LOOKAHEAD).filter(|&index| self.is_variable(index)) {
            if !known.contains(&code.word(index)) {
                known.push(code.word(index));
                let is_bound =
                    self.is_in_pattern(index) || matches!(binder_keyword(code, index), Some(Kind::Fn | Kind::Mlam));
                needed.extend((!is_bound).then(|| code.word(index)));
            }
        }
        needed.truncate(MAX_CONTEXTS);
        needed
    }

    /// Where a `let` could be put, to come just before the error.
    pub fn step_start(&self) -> Option<usize> {
        let is_start = |&index: &usize| matches!(self.code.kind(index), Kind::FatArrow | Kind::In | Kind::Slash);
        self.way.iter().copied().find(is_start).map(|index| index + 1)
    }

    /// A name like `wanted` that the text does not use.
    pub fn fresh(&self, wanted: &str) -> String {
        let is_free = |name: &String| (0..self.code.count()).all(|index| self.code.word(index) != name);
        let stem = wanted.trim_end_matches(|last: char| last.is_ascii_digit() || last == '\'');
        let numbered = (1..).map(|number| format!("{stem}{number}"));
        std::iter::once(wanted.to_owned()).chain(numbered).find(is_free).unwrap_or_default()
    }
}

pub(super) fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    /// No guess looks further.
    const MAX_ITEMS: usize = 64;
    let mut kept = Vec::new();
    for item in items {
        if kept.len() < MAX_ITEMS && !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

/// What precedes the list of names that a token is in.
pub(super) fn binder_keyword(code: &Code<'_>, index: usize) -> Option<Kind> {
    let is_listed = |kind: &Kind| matches!(kind, Kind::Name | Kind::HashName | Kind::DollarName | Kind::Comma);
    (0..index).rev().map(|index| code.kind(index)).find(|kind| !is_listed(kind))
}

fn function_at(code: &Code<'_>, index: usize) -> Option<Function> {
    let is_keyword = |index: usize| matches!(code.kind(index), Kind::Rec | Kind::Proof | Kind::And);
    let name = (0..index).rev().find(|&index| is_keyword(index) && code.kind(index + 2) == Kind::Colon)? + 1;
    if !matches!(code.kind(0), Kind::Rec | Kind::Proof) {
        return None;
    }
    let end = (index..code.count()).find(|&index| is_keyword(index)).unwrap_or(code.count());
    let equals = code.outermost(name..end, Kind::Equals).next().filter(|&equals| equals < index)?;
    let body = match code.kind(equals + 1) {
        Kind::Slash => code.outermost(equals + 2..end, Kind::Slash).next()? + 1,
        _ => equals + 1,
    };
    Some(Function { name, statement: name + 2..equals, totality: equals + 1..body, body: body..end })
}

fn way_to(code: &Code<'_>, index: usize, first: usize) -> Vec<usize> {
    let (mut way, mut skipped) = (Vec::new(), None);
    for before in (first..index).rev() {
        let is_around = code.parent(before).is_none_or(|parent| code.closer(parent) >= Some(index));
        match code.kind(before) {
            Kind::Bar if is_around && skipped.is_none() => skipped = Some(code.parent(before)),
            Kind::Of | Kind::Fun if skipped == Some(code.parent(before)) => skipped = None,
            _ if skipped.is_none() => way.push(before),
            _ => {}
        }
    }
    way
}

/// The patterns of the branches that follow the `of` at a token.
fn patterns(code: &Code<'_>, of: usize) -> Vec<Tokens> {
    let end = code.parent(of).and_then(|parent| code.closer(parent)).unwrap_or(code.count());
    let pattern = |branch: Tokens| Some(branch.start..code.outermost(branch, Kind::FatArrow).next()?);
    code.split(of + 1..end, Kind::Bar).into_iter().filter_map(pattern).collect()
}
