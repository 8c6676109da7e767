//! Steps that a proof has left out.

use super::{Guesses, Sort, boxed, likely};
use crate::facts::NameKind;
use crate::mending::code::{Phrase, Tokens};
use crate::mending::site::distinct;
use crate::syntax::Kind;

/// So many variables are each matched against each pattern.
const MAX_MATCHED: usize = 8;
/// So many names are applied to what is there, alone and with so many variables beside it.
const MAX_HEADS: usize = 16;
const MAX_COMPANIONS: usize = 2;
/// So many of the nearest patterns are tried with each constant.
const MAX_IDLE: usize = 3;

impl Guesses<'_> {
    /// `D` is used in a box, and only `d` is bound.
    pub(super) fn missing_unboxing(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let (Some(name), Some(around)) = (&site.problem.unbound, code.box_around(site.at.start)) else { return };
        let is_value = |&index: &usize| !code.is_lf(index) && code.word(index).to_lowercase() == name.to_lowercase();
        let Some(binder) = site.way.iter().copied().rfind(is_value) else { return };
        let ends_binder = |&index: &usize| matches!(code.kind(index), Kind::FatArrow | Kind::In);
        let Some(end) = (binder..site.at.start).find(ends_binder) else { return };
        for context in distinct([code.source(around.context())].into_iter().chain(site.contexts())) {
            let (value, pattern) = (code.word(binder), boxed(context, name));
            let text = format!("let {pattern} = {value} in");
            let title = format!("take `{value}` out of its box first: write `{text}`");
            self.add(Sort::Meaning, likely(title).after(code.token(end), format!(" {text}")));
        }
    }

    /// A box pattern that is only a variable learns nothing: a constant was meant in its place, or around it.
    pub(super) fn idle_patterns(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let is_idle = |whole: &Tokens| {
            let is_all = code.box_around(whole.start).is_some_and(|around| around.contents() == *whole);
            is_all && whole.len() == 1 && site.is_variable(whole.start) && site.is_in_pattern(whole.start)
        };
        for whole in site.earlier.iter().map(Phrase::whole).filter(is_idle).take(MAX_IDLE) {
            let (name, span) = (code.source(whole.clone()), code.span(whole));
            for head in site.vocabulary.heads(true).into_iter().take(MAX_HEADS) {
                let text =
                    if name.starts_with(char::is_lowercase) { head.to_owned() } else { format!("{head} {name}") };
                let title = format!("`{name}` is a variable, so this match tells nothing: write `{text}`");
                self.add(Sort::Meaning, likely(title).replace(span, text));
            }
        }
    }

    /// A hypothesis that was not matched.
    pub(super) fn missing_steps(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let Some(step) = site.step_start().filter(|_| site.function.is_some()) else { return };
        let (values, contexts) = (site.variables(false), site.contexts());
        // The case of one derivation often decides that of another.
        let matched =
            site.earlier.iter().filter(|phrase| site.is_in_pattern(phrase.whole().start)).filter_map(|phrase| {
                let head = code.word(phrase.whole().start);
                Some((site.vocabulary.kind(head)?, format!("{head}{}", " _".repeat(phrase.atoms.len() - 1))))
            });
        for (kind, member) in &distinct(matched.take(2).chain(site.vocabulary.sole_members.iter().cloned())) {
            let patterns = match kind {
                NameKind::LfConstant => contexts.iter().take(2).map(|context| boxed(context, member)).collect(),
                _ => vec![member.clone()],
            };
            for pattern in patterns {
                let metas = site.variables(true).into_iter().map(|name| boxed(contexts[0], name));
                for value in values.iter().map(|&name| name.to_owned()).chain(metas).take(MAX_MATCHED) {
                    let text = format!("let {pattern} = {value} in");
                    let title = format!("only a match tells what `{value}` says of its indices: write `{text}` first");
                    self.add(Sort::Meaning, likely(title).before(code.token(step), text + " "));
                }
            }
        }
    }

    /// A constructor or a lemma that was to be applied to what is there.
    pub(super) fn missing_heads(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let parts = site.phrases.iter().flat_map(|phrase| {
            let arguments = phrase.atoms[1..].iter().map(|atom| (atom.clone(), true));
            arguments.chain([(phrase.whole(), false)]).map(move |(tokens, is_argument)| (phrase, tokens, is_argument))
        });
        let is_near = |tokens: &Tokens| tokens.start <= site.at.start && site.at.end <= tokens.end;
        for (phrase, tokens, is_argument) in parts.filter(|(_, tokens, _)| is_near(tokens)).take(2) {
            let text = code.source(tokens.clone());
            let text = if is_argument || phrase.atoms.len() == 1 { text.to_owned() } else { format!("({text})") };
            let mut lists = vec![text.clone()];
            for other in site.variables(code.is_lf(tokens.start)).into_iter().take(MAX_COMPANIONS) {
                lists.extend([format!("{text} {other}"), format!("{other} {text}")]);
            }
            for list in lists {
                for head in site.vocabulary.heads(code.is_lf(tokens.start)).into_iter().take(MAX_HEADS) {
                    let applied = if is_argument { format!("({head} {list})") } else { format!("{head} {list}") };
                    self.rewrite(Sort::Meaning, &format!("`{head}` would make it fit"), tokens.clone(), &applied);
                }
            }
        }
    }
}
