//! Arguments that are exchanged, missing, extra or wrongly grouped.

use super::{Guesses, Sort, boxed, likely, quoted};
use crate::facts::NameKind;
use crate::mending::code::{Phrase, Tokens};
use crate::source::Span;
use crate::syntax::Kind;

/// A longer application is not taken apart in every way.
const MAX_ATOMS: usize = 12;
/// So many phrases are tried with each variable as a further argument.
const MAX_COMPLETED: usize = 4;

fn short(phrases: &[Phrase]) -> impl Iterator<Item = &Phrase> {
    phrases.iter().filter(|phrase| phrase.atoms.len() <= MAX_ATOMS)
}

impl Guesses<'_> {
    pub(super) fn exchanged_arguments(&mut self, phrases: &[Phrase]) {
        let code = self.site.code;
        for phrase in short(phrases) {
            // The first atom is an argument only of an infix operator.
            let skipped = usize::from(phrase.atoms.get(1).is_none_or(|second| !self.may_be_operator(second.start)));
            self.exchanges("two arguments are exchanged", phrase.whole(), &phrase.atoms[skipped..]);
            for atom in &phrase.atoms {
                let separator = if code.kind(atom.start) == Kind::OpenAngle { Kind::Semicolon } else { Kind::Comma };
                if matches!(code.kind(atom.start), Kind::OpenParen | Kind::OpenAngle) {
                    let components = code.split(atom.start + 1..atom.end - 1, separator);
                    self.exchanges("two components are exchanged", atom.clone(), &components);
                }
            }
        }
    }

    pub(super) fn may_be_operator(&self, index: usize) -> bool {
        let word = self.site.code.word(index);
        self.site.code.kind(index) == Kind::Name && !word.starts_with(char::is_alphanumeric)
    }

    /// Each two of `parts` in each other's place.
    pub(super) fn exchanges(&mut self, reason: &str, whole: Tokens, parts: &[Tokens]) {
        let code = self.site.code;
        for (position, second) in parts.iter().enumerate().take(MAX_ATOMS) {
            for first in parts[..position].iter().rev() {
                let between = Span { start: code.span(first.clone()).end, end: code.span(second.clone()).start };
                let moved = match code.kind(second.start) {
                    Kind::Backslash => format!("({})", code.source(second.clone())),
                    _ => code.source(second.clone()).to_owned(),
                };
                let text = format!("{moved}{}{}", code.text_of(between), code.source(first.clone()));
                self.rewrite_in(Sort::Meaning, reason, whole.clone(), (first.start..second.end, &text));
            }
        }
    }

    pub(super) fn extra_arguments(&mut self, phrases: &[Phrase]) {
        let code = self.site.code;
        for phrase in short(phrases) {
            let mut arguments = phrase.atoms[1..].to_vec();
            arguments.sort_by_key(|atom| !self.site.at.contains(&atom.start));
            let leading = (2..phrase.atoms.len() - 1).map(|last| phrase.atoms[1].start..phrase.atoms[last].end);
            for extra in arguments.into_iter().chain(leading) {
                let what = quoted(code.source(extra.clone())).unwrap_or_else(|| "it".to_owned());
                let several = if phrase.atoms.contains(&extra) { "an argument" } else { "some arguments" };
                let title = format!("`{}` has {several} too many: remove {what}", code.word(phrase.atoms[0].start));
                self.add(Sort::Meaning, likely(title).replace(code.spaced(extra), ""));
            }
        }
        for (_, call) in
            self.site.atoms(phrases).into_iter().filter(|(it, atom)| it.atoms.len() == 2 && *atom == it.atoms[0])
        {
            let title = format!("the argument fits as it is: remove `{}`", code.source(call.clone()));
            self.add(
                Sort::Meaning,
                likely(title).replace(Span { end: code.token(call.end).start, ..code.span(call) }, ""),
            );
        }
    }

    pub(super) fn missing_arguments(&mut self, phrases: &[Phrase]) {
        let site = self.site;
        for phrase in self.applications(phrases) {
            let start = phrase.whole().start;
            let mut fillers: Vec<String> = Vec::new();
            if site.is_in_pattern(start) {
                fillers.extend(site.needed_after(phrase.whole().end).into_iter().map(str::to_owned));
            } else if site.code.is_lf(start) {
                // In a statement, any name would do, and would tie the argument to another place.
                fillers.extend(site.variables(true).into_iter().filter(|_| site.function.is_some()).map(str::to_owned));
            } else {
                let contexts = site.contexts();
                fillers.extend(site.context_variables().iter().map(|name| format!("[{name}]")));
                fillers.extend(contexts.iter().filter(|it| it.contains(':')).map(|context| format!("[{context}]")));
                fillers.extend(site.variables(false).into_iter().map(str::to_owned));
                // In a statement, any name would do, and `_` alone is no index.
                let metas = if site.function.is_some() { site.variables(true) } else { vec!["_"] };
                fillers.extend(metas.into_iter().map(|name| boxed(contexts[0], name)));
            }
            fillers.extend(["_", "_ _", "_ _ _"].map(str::to_owned));
            self.insertions(phrase, &fillers);
        }
    }

    pub(super) fn holes_for_arguments(&mut self, phrases: &[Phrase]) {
        for phrase in self.applications(phrases) {
            self.insertions(phrase, &["?", "? ?"].map(str::to_owned));
        }
    }

    /// The phrases that start with something which may take arguments.
    fn applications<'p>(&self, phrases: &'p [Phrase]) -> Vec<&'p Phrase> {
        let site = self.site;
        let may_apply = |phrase: &&Phrase| {
            let head = phrase.atoms[0].start;
            site.code.kind(head) == Kind::Name && (site.code.box_around(head).is_none() || !site.is_variable(head))
        };
        short(phrases).filter(may_apply).take(MAX_COMPLETED).collect()
    }

    fn insertions(&mut self, phrase: &Phrase, fillers: &[String]) {
        let code = self.site.code;
        let head = code.word(phrase.atoms[0].start);
        for filler in fillers {
            let places = phrase.atoms.iter().enumerate().filter(|(_, it)| code.kind(it.start) != Kind::Backslash);
            for (before, atom) in places.rev() {
                let reason = match filler.as_str() {
                    "_ _" | "? ?" => format!("two arguments of `{head}` are missing"),
                    "_ _ _" => format!("three arguments of `{head}` are missing"),
                    _ => format!("argument {} of `{head}` is missing", before + 1),
                };
                let text = format!("{} {filler}", code.source(atom.clone()));
                self.rewrite_in(Sort::Meaning, &reason, phrase.whole(), (atom.clone(), &text));
            }
        }
    }

    pub(super) fn parentheses(&mut self, phrases: &[Phrase]) {
        let code = self.site.code;
        for phrase in short(phrases) {
            let (atoms, whole) = (&phrase.atoms, phrase.whole());
            for (position, first) in atoms.iter().enumerate().filter(|(_, it)| code.kind(it.start) == Kind::Name) {
                for last in atoms[position + 1..].iter().rev().filter(|last| (first.start..last.end) != whole) {
                    let text = format!("({})", code.source(first.start..last.end));
                    let reason = "an argument that is itself an application needs parentheses";
                    self.rewrite_in(Sort::Notation, reason, whole.clone(), (first.start..last.end, &text));
                }
            }
            for atom in atoms.iter().filter(|atom| code.closer(atom.start) == Some(atom.end - 1)) {
                let parts = code.split(atom.start + 1..atom.end - 1, Kind::Comma);
                let reason = match (code.kind(atom.start), parts.len()) {
                    (Kind::OpenParen, 1) => "these parentheses make one argument of several",
                    (Kind::OpenParen, _) => "arguments stand side by side, not in a tuple",
                    _ => continue,
                };
                let bare: Vec<_> = parts.into_iter().map(|part| code.source(part)).collect();
                let gap = if code.spaced(atom.clone()) == code.span(atom.clone()) { " " } else { "" };
                self.rewrite_in(
                    Sort::Notation,
                    reason,
                    whole.clone(),
                    (atom.clone(), &format!("{gap}{}", bare.join(" "))),
                );
            }
        }
    }

    /// `s hd` or `hd s` for `s .hd`.
    pub(super) fn applied_observations(&mut self) {
        let (site, code) = (self.site, self.site.code);
        for (_, atom) in site.atoms(&site.phrases) {
            let name = code.word(atom.start);
            if site.vocabulary.kind(name) == Some(NameKind::Observation)
                && code.kind_before(atom.start) != Kind::GluedDot
            {
                self.rewrite(
                    Sort::Notation,
                    "an observation has a dot",
                    atom.start..atom.start + 1,
                    &format!(".{name}"),
                );
            }
        }
        for phrase in &site.phrases {
            let head = code.word(phrase.atoms[0].start);
            if let [_, observed] = &phrase.atoms[..]
                && site.vocabulary.kind(head) == Some(NameKind::Observation)
            {
                let text = format!("{} .{head}", code.source(observed.clone()));
                self.rewrite(Sort::Notation, "an observation follows what it observes", phrase.whole(), &text);
            }
        }
    }
}
