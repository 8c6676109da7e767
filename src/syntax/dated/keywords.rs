//! Old forms of declarations, pragmas and expressions.

use std::ops::Range;

use super::draft::Draft;
use super::occurrences::Names;
use crate::syntax::token::Kind;

const PRAGMAS: [&str; 9] =
    ["#infix", "#prefix", "#postfix", "#assoc", "#name", "#open", "#abbrev", "#query", "#nostrengthen"];

pub(super) fn rewrite(draft: &mut Draft, names: &Names, with_renaming: bool) {
    if PRAGMAS.contains(&draft.text(0)) {
        return pragmas(draft);
    }
    if with_renaming {
        reserved_words(draft);
    }
    let first = draft.all().find(|&index| !is_stratification(draft, index)).unwrap_or(0);
    let is_datatype = matches!(draft.text(first), "datatype" | "codatatype") && draft.kind(first + 1) == Kind::Name;
    if is_datatype || draft.kind(first).declares_data() || draft.kind(first) == Kind::Lf {
        families(draft, first);
    } else if matches!(draft.kind(0), Kind::Rec | Kind::Let) {
        expressions(draft, names);
    }
    if !matches!(draft.kind(first), Kind::Name | Kind::Lf | Kind::Schema) {
        draft.all().for_each(|index| late_implicit_binder(draft, index));
    }
}

/// `#infix` is `--infix`. Recovery takes a run of them without their dots for one entry.
fn pragmas(draft: &mut Draft) {
    let starts: Vec<usize> = draft.all().filter(|&index| PRAGMAS.contains(&draft.text(index))).collect();
    for &start in &starts {
        let pragma = draft.text(start).replacen('#', "--", 1);
        draft.replace(start, Kind::Pragma, pragma);
    }
}

/// Words that were names until Harpoon and copatterns came. Each use gets the same new name, in whatever file.
fn reserved_words(draft: &mut Draft) {
    if draft.kind(0) == Kind::Proof && draft.kind(1) == Kind::Name {
        return;
    }
    let has_programs = matches!(draft.kind(0), Kind::Rec | Kind::Let);
    for index in draft.all() {
        let is_name = match draft.kind(index) {
            Kind::As | Kind::By | Kind::Suffices | Kind::Toshow => true,
            Kind::Proof => draft.back(index, 1) != Kind::And || draft.kind(index + 1) == Kind::Colon,
            Kind::Fun => draft.is_boxed(index) || !has_programs,
            _ => false,
        };
        if is_name {
            let name = format!("{}_", draft.text(index));
            draft.replace(index, Kind::Name, name);
        }
    }
}

/// `#positive`, and `#stratified` with its number.
fn is_stratification(draft: &Draft, index: usize) -> bool {
    let is_number = draft.kind(index) == Kind::Number && index > 0 && draft.text(index - 1) == "#stratified";
    !draft.is_boxed(index) && (is_number || matches!(draft.text(index), "#stratified" | "#positive"))
}

/// A group of families, whose first keyword is the word `first`.
fn families(draft: &mut Draft, first: usize) {
    let is_stratified = draft.all().any(|index| draft.text(index) == "#stratified");
    let marks: Vec<usize> = draft.all().filter(|&index| is_stratification(draft, index)).collect();
    marks.into_iter().for_each(|mark| draft.remove(mark));

    let end = draft.all().end - usize::from(draft.back(draft.all().end, 1) == Kind::Semicolon);
    let mut keyword = String::new();
    for family in split(draft, first..end, Kind::And) {
        let has_keyword = draft.kind(family.start + 1) != Kind::Colon;
        let mut parts = split(draft, family.clone(), Kind::Equals).into_iter();
        let Some(head) = parts.next().filter(|head| head.len() > 2) else { continue };
        if draft.kind(head.end - 1) == Kind::Prop {
            draft.replace(head.end - 1, Kind::Ctype, "ctype");
        }
        match draft.text(family.start) {
            _ if !has_keyword && keyword == "LF" => {}
            _ if !has_keyword => draft.put_before(family.start, &format!("{keyword} ")),
            "datatype" if draft.kind(head.end - 1) != Kind::Ctype => draft.replace(family.start, Kind::Lf, "LF"),
            "datatype" if is_stratified || has_negative_use(draft, draft.text(first + 1), head.end..end) => {
                draft.replace(family.start, Kind::Stratified, "stratified");
            }
            "datatype" => draft.replace(family.start, Kind::Inductive, "inductive"),
            "codatatype" => draft.replace(family.start, Kind::Coinductive, "coinductive"),
            _ => {}
        }
        if has_keyword {
            keyword = draft.text(family.start).to_owned();
        }
        match parts.next() {
            Some(members) => self::members(draft, members, keyword == "coinductive"),
            None if matches!(draft.kind(head.end - 1), Kind::Type | Kind::Ctype) => draft.put_after(head.end - 1, " ="),
            None => {}
        }
    }
}

/// The stretches between the outermost `separator`s.
fn split(draft: &Draft, words: Range<usize>, separator: Kind) -> Vec<Range<usize>> {
    let ends = draft.outermost(words.clone()).filter(|&index| draft.kind(index) == separator).chain([words.end]);
    ends.scan(words.start, |start, end| Some(std::mem::replace(start, end + 1)..end)).collect()
}

/// Whether a family stands before an arrow within parentheses, which no inductive family may.
fn has_negative_use(draft: &Draft, family: &str, words: Range<usize>) -> bool {
    draft.outermost(words).filter(|&index| draft.kind(index) == Kind::OpenParen).any(|opener| {
        let parts = split(draft, opener + 1..draft.past(opener) - 1, Kind::Arrow);
        parts.iter().rev().skip(1).flat_map(Range::clone).any(|index| draft.text(index) == family)
    })
}

fn members(draft: &mut Draft, members: Range<usize>, are_observations: bool) {
    for member in split(draft, members, Kind::Bar).into_iter().filter(|member| !member.is_empty()) {
        if draft.kind(member.end - 1) == Kind::Dot {
            draft.replace(member.end - 1, Kind::Dot, "");
        }
        if !are_observations {
            continue;
        }
        let find = |kind| draft.outermost(member.clone()).find(|&index| draft.kind(index) == kind);
        if let (None, Some(arrow)) = (find(Kind::DoubleColon), find(Kind::Arrow)) {
            draft.replace(arrow, Kind::DoubleColon, "::");
        }
    }
}

/// `A -> (g:ctx) B` is `A -> ((g:ctx) B)`.
fn late_implicit_binder(draft: &mut Draft, opener: usize) {
    let is_binder = |opener: usize| {
        draft.kind(opener) == Kind::OpenParen
            && draft.kind(opener + 2) == Kind::Colon
            && !draft.is_boxed(opener)
            && !draft.outermost(opener + 1..draft.past(opener) - 1).any(|index| draft.kind(index).is_turnstile())
    };
    if opener < 2 || draft.kind(opener - 1) != Kind::Arrow || !is_binder(opener) {
        return;
    }
    let follows_binder = draft.kind(opener - 2) == Kind::CloseBrace || draft.partner(opener - 2).is_some_and(is_binder);
    let ends_type =
        |kind: Kind| kind.is_closer() || matches!(kind, Kind::Equals | Kind::Bar | Kind::Semicolon | Kind::And);
    let end = draft.outermost(opener..draft.all().end).find(|&index| ends_type(draft.kind(index)));
    if let Some(end) = end.filter(|_| !follows_binder) {
        draft.put_before(opener, "(");
        draft.put_after(end - 1, ")");
    }
}

/// Inner forms come first, since an outer one may add to the same last word.
fn expressions(draft: &mut Draft, names: &Names) {
    for index in draft.all().rev() {
        let is_typed_name = |index| draft.kind(index) == Kind::Name && draft.kind(index + 1) == Kind::Colon;
        match draft.kind(index) {
            _ if draft.is_boxed(index) => {}
            Kind::And if draft.kind(0) == Kind::Rec && is_typed_name(index + 1) => draft.put_before(index + 1, "rec "),
            Kind::Of => empty_case(draft, index),
            Kind::In => context_of_impossible(draft, index),
            Kind::Total => labels(draft, index),
            Kind::Name if draft.text(index) == "FN" && begins_expression(draft, index) && binds(draft, index) => {
                draft.replace(index, Kind::Mlam, "mlam");
            }
            Kind::Name if names.is_observation(draft.text(index)) => observation(draft, index),
            _ => {}
        }
    }
}

fn begins_expression(draft: &Draft, index: usize) -> bool {
    matches!(
        draft.back(index, 1),
        Kind::Equals
            | Kind::FatArrow
            | Kind::Slash
            | Kind::In
            | Kind::Case
            | Kind::Impossible
            | Kind::OpenParen
            | Kind::Comma
    )
}

/// Whether names and `=>` follow.
fn binds(draft: &Draft, keyword: usize) -> bool {
    let mut kinds = (keyword + 1..).map(|index| draft.kind(index));
    kinds.find(|kind| !matches!(kind, Kind::Name | Kind::Comma)) == Some(Kind::FatArrow)
}

/// `hd s` and `.hd s` are `s .hd`.
fn observation(draft: &mut Draft, name: usize) {
    let start = name - usize::from(draft.back(name, 1) == Kind::GluedDot);
    // Among copatterns, and in the call of a measure, nothing is observed.
    let context = (0..start).rev().map(|index| draft.kind(index));
    let is_excluded = context
        .filter(|kind| matches!(kind, Kind::Fun | Kind::Bar | Kind::FatArrow | Kind::Total | Kind::Slash))
        .map(|kind| matches!(kind, Kind::Fun | Kind::Bar | Kind::Total))
        .next();
    if is_excluded == Some(true) || !begins_expression(draft, start) {
        return;
    }
    if let Some(end) = draft.past_atom(name + 1) {
        let postfix = format!(" .{}", draft.text(name));
        draft.put_after(end - 1, &postfix);
        (start..=name).for_each(|index| draft.remove(index));
    }
}

/// `case e of {}`, also with the one pattern `[Ψ ⊢ {}]`, is `impossible e`.
fn empty_case(draft: &mut Draft, of: usize) {
    let pattern = of + 1 + usize::from(draft.kind(of + 1) == Kind::Bar);
    let end = draft.past(pattern);
    let braces = end.saturating_sub(if draft.kind(pattern) == Kind::OpenBracket { 3 } else { 2 });
    let is_empty = draft.kind(braces) == Kind::OpenBrace && draft.kind(braces + 1) == Kind::CloseBrace;
    if !is_empty || !matches!(draft.kind(end), Kind::Semicolon | Kind::CloseParen | Kind::And) {
        return;
    }
    let case = (0..of).rev().find(|&index| matches!(draft.kind(index), Kind::Case | Kind::Of));
    if let Some(case) = case.filter(|&index| draft.kind(index) == Kind::Case) {
        draft.replace(case, Kind::Impossible, "impossible");
        erase(draft, of..end);
    }
}

/// `impossible e in [g]` is `impossible e`. No `let` ends so, since a context is no value.
fn context_of_impossible(draft: &mut Draft, keyword: usize) {
    let end = draft.past(keyword + 1);
    let is_context = draft.kind(keyword + 1) == Kind::OpenBracket
        && !(keyword..end).any(|index| draft.kind(index).is_turnstile() || draft.kind(index) == Kind::Dot);
    let previous = || (0..keyword).rev().map(|index| draft.kind(index)).find(|kind| kind.is_keyword());
    if is_context && previous() == Some(Kind::Impossible) {
        erase(draft, keyword..end);
    }
}

/// The labels of a measure have no sigil.
fn labels(draft: &mut Draft, total: usize) {
    let is_of_measure = |kind: Kind| !matches!(kind, Kind::Slash | Kind::CloseParen) && !kind.is_keyword();
    let length = (total + 1..draft.all().end).take_while(|&index| is_of_measure(draft.kind(index))).count();
    for index in total + 1..total + 1 + length {
        if matches!(draft.kind(index), Kind::HashName | Kind::DollarName) {
            let label = draft.text(index)[1..].to_owned();
            draft.replace(index, Kind::Name, label);
        }
    }
}

/// Takes words away, with the spaces before and among them.
fn erase(draft: &mut Draft, words: Range<usize>) {
    for index in words {
        draft.close_gap(index - 1);
        draft.replace(index, Kind::Invalid, "");
    }
}
