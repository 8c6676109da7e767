//! The border between programs and LF: boxes, and the contexts in them.

use super::{Guesses, Sort, boxed, likely};
use crate::diagnostic::Code;
use crate::facts::NameKind;
use crate::mending::code::{Boxed, Phrase, Tokens};
use crate::mending::site::distinct;
use crate::syntax::Kind;

/// So many boxes are each tried with every context.
const MAX_BOXES: usize = 6;

impl Guesses<'_> {
    pub(super) fn boxing(&mut self, phrases: &[Phrase]) {
        let (site, code) = (self.site, self.site.code);
        for (phrase, atom) in site.atoms(phrases).into_iter().filter(|(_, atom)| site.at.contains(&atom.start)) {
            let is_head = phrase.atoms[0] == atom;
            match code.box_around(atom.start) {
                Some(around) if is_head => self.computation_in_box(around, phrase.whole()),
                Some(around) => self.computation_in_box(around, atom),
                None if code.is_lf(atom.start) || code.box_at(atom.start).is_some() => {}
                None if is_head => {
                    self.missing_box(phrase.whole());
                    self.head_outside_box(phrase);
                }
                None => self.missing_box(atom),
            }
        }
        for phrase in phrases.iter().filter(|phrase| !site.is_variable(phrase.whole().start)) {
            self.missing_boxes(phrase);
            if let Some(around) = code.box_around(phrase.whole().start) {
                self.computation_in_box(around, phrase.whole());
            }
        }
        for own in site.boxes(phrases).into_iter().take(MAX_BOXES) {
            self.other_sort_of_box(own);
        }
    }

    /// Outside a box, a pattern takes the name of an LF constant for a new variable.
    pub(super) fn unboxed_patterns(&mut self) {
        let (site, code) = (self.site, self.site.code);
        for whole in site.earlier.iter().map(Phrase::whole).filter(|whole| site.is_in_pattern(whole.start)) {
            if !code.is_lf(whole.start) && site.vocabulary.kind(code.word(whole.start)) == Some(NameKind::LfConstant) {
                self.missing_box(whole);
            }
        }
    }

    /// A context that has no name here can still be left to inference.
    pub(super) fn blank_contexts(&mut self, phrases: &[Phrase]) {
        for own in self.site.boxes(phrases).into_iter().filter(|own| own.turnstile.is_some()).take(MAX_BOXES) {
            let text = boxed("_", self.site.code.source(own.contents()));
            self.rewrite(Sort::Notation, "another context is needed, which can be inferred", own.whole(), &text);
        }
    }

    /// A variable that is used in a box was bound to the whole box, and not to what is in it.
    pub(super) fn unboxing_binders(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let (name, Some(around)) = (code.word(site.at.start), code.box_around(site.at.start)) else { return };
        let is_binder = |&index: &usize| code.word(index) == name && code.box_around(index).is_none();
        let Some(binder) = site.way.iter().copied().find(is_binder) else { return };
        if code.kind_before(binder) == Kind::As {
            let text = format!("{name} unboxed");
            self.rewrite_in(Sort::Notation, "to use it in a box", binder - 1..binder + 1, (binder..binder + 1, &text));
        } else if site.is_in_pattern(binder) {
            for context in distinct([code.source(around.context())].into_iter().chain(site.contexts())) {
                let reason = format!("to use `{name}` in a box, bind it in one");
                self.rewrite(Sort::Notation, &reason, binder..binder + 1, &boxed(context, name));
            }
        }
    }

    /// `s [⊢ N]` for `[⊢ s N]`.
    fn head_outside_box(&mut self, phrase: &Phrase) {
        let code = self.site.code;
        let boxes: Option<Vec<Boxed>> = phrase.atoms[1..].iter().map(|atom| code.box_at(atom.start)).collect();
        let Some(boxes @ [first, ..]) = boxes.as_deref() else { return };
        let argument = |own: &Boxed| match code.source(own.contents()) {
            text if own.contents().len() == 1 => format!(" {text}"),
            text => format!(" ({text})"),
        };
        let (head, arguments) = (code.source(phrase.atoms[0].clone()), boxes.iter().map(argument).collect::<String>());
        let text = boxed(code.source(first.context()), &format!("{head}{arguments}"));
        self.rewrite(
            Sort::Notation,
            &format!("`{head}` is LF, so it is applied inside the box"),
            phrase.whole(),
            &text,
        );
    }

    /// Several arguments of one application lack their boxes.
    fn missing_boxes(&mut self, phrase: &Phrase) {
        let (site, code) = (self.site, self.site.code);
        let (values, variables) = (site.variables(false), site.context_variables());
        let is_value = |word: &str| site.function.is_some() && values.contains(&word);
        let is_bare =
            |atom: &Tokens| atom.len() == 1 && site.is_variable(atom.start) && !is_value(code.word(atom.start));
        if code.is_lf(phrase.whole().start) || phrase.atoms.iter().filter(|atom| is_bare(atom)).count() < 2 {
            return;
        }
        for context in site.contexts() {
            let each = phrase.atoms.iter().map(|atom| match code.source(atom.clone()) {
                text if !is_bare(atom) => text.to_owned(),
                text if variables.contains(&text) => format!("[{text}]"),
                text => boxed(context, text),
            });
            let text = each.collect::<Vec<_>>().join(" ");
            self.rewrite(Sort::Notation, "outside LF, each of these must stand in brackets", phrase.whole(), &text);
        }
    }

    fn missing_box(&mut self, tokens: Tokens) {
        let (site, code) = (self.site, self.site.code);
        let is_grouped =
            code.kind(tokens.start) == Kind::OpenParen && code.closer(tokens.start) == Some(tokens.end - 1);
        let text = code.source(if is_grouped { tokens.start + 1..tokens.end - 1 } else { tokens.clone() });
        if site.context_variables().contains(&text) {
            self.rewrite(Sort::Notation, "a context is passed in brackets", tokens.clone(), &format!("[{text}]"));
        }
        let sigil = if text.starts_with('$') { "$" } else { "" };
        for context in site.contexts() {
            let reason = "outside LF, this must stand in a box";
            self.rewrite(Sort::Notation, reason, tokens.clone(), &format!("{sigil}{}", boxed(context, text)));
        }
    }

    /// A program variable or a call, which LF cannot mention.
    fn computation_in_box(&mut self, around: Boxed, tokens: Tokens) {
        let (site, code) = (self.site, self.site.code);
        let (head, text) = (code.word(tokens.start), code.source(tokens.clone()));
        let kind = site.vocabulary.kind(head);
        let is_declared = matches!(kind, Some(NameKind::Function | NameKind::Value | NameKind::Constructor));
        if !is_declared && kind != Some(NameKind::DataFamily) && !site.variables(false).contains(&head) {
            return;
        }
        if tokens == around.contents() {
            self.rewrite(Sort::Notation, &format!("`{head}` is not LF, so it needs no box"), around.whole(), text);
            let mut phrases = Vec::new();
            code.phrases(tokens.clone(), &mut phrases);
            let arguments = phrases.iter().rev().take(1).flat_map(|phrase| &phrase.atoms[1..]);
            let each =
                arguments.map(|atom| format!(" {}", boxed(code.source(around.context()), code.source(atom.clone()))));
            let applied = format!("{head}{}", each.collect::<String>());
            self.rewrite(
                Sort::Notation,
                &format!("`{head}` is not LF: it stands outside the box"),
                around.whole(),
                &applied,
            );
        }
        let Some(step) = site.step_start() else { return };
        let name = site.fresh(&if is_declared { "R".to_owned() } else { head.to_uppercase() });
        let own = code.source(around.context());
        let is_grouped = code.kind(tokens.start - 1) == Kind::OpenParen && code.kind(tokens.end) == Kind::CloseParen;
        let replaced = code.span(if is_grouped { tokens.start - 1..tokens.end + 1 } else { tokens.clone() });
        let arguments = (tokens.start + 1..tokens.end).map(|index| code.word(index));
        let is_meta = |word: &str| site.variables(true).contains(&word);
        let boxed_call = arguments.fold(head.to_owned(), |call, word| match word {
            _ if is_meta(word) => format!("{call} {}", boxed(own, word)),
            _ => format!("{call} {word}"),
        });
        for context in distinct([own].into_iter().chain(site.contexts())) {
            for value in distinct([text, &boxed_call].into_iter()) {
                let unboxing = format!("let {} = {value} in", boxed(context, &name));
                let title = format!("take it out of its box first: write `{unboxing}`, and use `{name}` here");
                let mend = likely(title).before(code.token(step), unboxing + " ");
                self.add(Sort::Notation, mend.replace(replaced, &name));
            }
        }
    }

    /// A term, a substitution and a context each have a box of their own.
    fn other_sort_of_box(&mut self, own: Boxed) {
        let (site, code) = (self.site, self.site.code);
        let (whole, contents) = (code.source(own.whole()), code.source(own.contents()));
        match (code.kind(own.open), own.turnstile) {
            _ if code.is_lf(own.open) => {
                self.rewrite(Sort::Notation, "an LF declaration has no boxes", own.whole(), contents)
            }
            (Kind::OpenBracket, Some(_)) => {
                let reason = "a substitution and its type stand in `$[…]`";
                self.rewrite(Sort::Notation, reason, own.whole(), &format!("${whole}"));
                if code.kind_before(own.open) == Kind::Colon && code.kind_before(own.open - 1) == Kind::HashName {
                    self.rewrite(
                        Sort::Notation,
                        "a parameter's type stands in `#[…]`",
                        own.whole(),
                        &format!("#{whole}"),
                    );
                }
                for context in [code.source(own.context()), contents] {
                    self.rewrite(Sort::Notation, "a context has no turnstile", own.whole(), &format!("[{context}]"));
                }
            }
            (Kind::OpenBracket, None) => {
                for context in site.contexts() {
                    let reason = "a box without a turnstile is a context";
                    self.rewrite(Sort::Notation, reason, own.whole(), &boxed(context, contents));
                }
                if code.kind_before(own.open) == Kind::Colon {
                    self.rewrite(Sort::Notation, "a schema stands without brackets", own.whole(), contents);
                }
            }
            _ => self.rewrite(Sort::Notation, "a term stands in a plain box", own.whole(), &whole[1..]),
        }
    }

    pub(super) fn contexts(&mut self, phrases: &[Phrase]) {
        let (site, code) = (self.site, self.site.code);
        let is_gap = site.problem.code == Code::Coverage;
        let boxes = site.boxes(phrases);
        for own in boxes.iter().copied().take(if is_gap { boxes.len() } else { MAX_BOXES }) {
            let entries = code.split(own.context(), Kind::Comma);
            let shorter = entries.len().checked_sub(2).map(|last| code.source(own.open + 1..entries[last].end));
            let written = code.source(own.context());
            let variables = site.context_variables().into_iter().filter(|_| code.kind(own.open + 2) == Kind::Colon);
            let mut longer: Vec<_> = variables.map(|variable| format!("{variable}, {written}")).collect();
            let lambda =
                site.way.iter().find(|&&index| code.kind(index) == Kind::Backslash).filter(|_| !written.is_empty());
            if let Some(name) = lambda.map(|backslash| code.word(backslash + 1)) {
                let types = site.vocabulary.families.iter().flat_map(|family| [family.clone(), format!("{family} _")]);
                longer.extend(types.take(2 * MAX_BOXES).map(|ty| format!("{written}, {name}:{ty}")));
            }
            for context in distinct(site.contexts().into_iter().chain(shorter).chain(longer.iter().map(String::as_str)))
            {
                let text = match own.turnstile {
                    _ if context == written || context == "_" => continue,
                    Some(_) => boxed(context, code.source(own.contents())),
                    None => format!("[{context}]"),
                };
                let sigil = code.word(own.open).trim_end_matches('[');
                let reason = match context {
                    "" => "the context here is empty".to_owned(),
                    _ => format!("the context here is `{context}`"),
                };
                self.rewrite(Sort::Notation, &reason, own.whole(), &format!("{sigil}{text}"));
            }
        }
    }
}
