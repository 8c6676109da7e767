//! One name written for another.

use super::{Guesses, Sort, boxed, likely};
use crate::diagnostic::Code;
use crate::mending::code::{Phrase, Tokens};
use crate::mending::site::distinct;
use crate::syntax::Kind;

/// So many names of the text are each tried against all that is in scope.
const MAX_REPLACED: usize = 8;
const FIELDS: [&str; 4] = ["1", "2", "3", "4"];

impl Guesses<'_> {
    pub(super) fn other_variables(&mut self, phrases: &[Phrase]) {
        let (site, code) = (self.site, self.site.code);
        let (values, metas, contexts) = (site.variables(false), site.variables(true), site.contexts());
        let mut atoms = site.atoms(phrases);
        let holds_a_name = |atom: &Tokens| code.box_at(atom.start).is_some_and(|own| own.contents().len() == 1);
        atoms.retain(|(_, atom)| site.is_variable(atom.start) || holds_a_name(atom));
        // A pattern that names a variable twice, or an unknown name, is the only slip that a pattern's names can have.
        atoms.retain(|(_, atom)| !site.is_in_pattern(atom.start) || site.at.contains(&atom.start));
        for (_, atom) in atoms.into_iter().take(MAX_REPLACED) {
            let name = atom.start..atom.start + 1;
            if code.box_at(atom.start).is_some() {
                self.choices(atom, values.iter().copied());
            } else if site.is_in_pattern(atom.start) {
                let fresh = site.fresh(code.word(atom.start));
                self.rewrite(Sort::Meaning, "a variable that is named twice must have one value", name, &fresh);
            } else if code.is_lf(atom.start) {
                self.choices(name, metas.iter().copied());
                let blocks = metas.iter().filter(|name| name.starts_with('#') || name.starts_with(char::is_lowercase));
                let fields: Vec<_> =
                    blocks.flat_map(|name| FIELDS[..2].iter().map(move |it| format!("{name}.{it}"))).collect();
                self.choices(atom, fields.iter().map(String::as_str));
            } else {
                let boxes: Vec<_> = metas.iter().map(|name| boxed(contexts[0], name)).collect();
                self.choices(name, values.iter().copied().chain(boxes.iter().map(String::as_str)));
            }
        }
    }

    pub(super) fn other_constants(&mut self, phrases: &[Phrase]) {
        let (site, code) = (self.site, self.site.code);
        let observations = phrases.iter().flat_map(Phrase::whole).filter(|&it| code.kind_before(it) == Kind::GluedDot);
        let names = site.atoms(phrases).into_iter().map(|(_, atom)| atom.start).chain(observations);
        let declared = names.filter(|&index| code.kind(index) == Kind::Name && !site.is_variable(index));
        for index in distinct(declared).into_iter().take(MAX_REPLACED) {
            self.choices(index..index + 1, site.vocabulary.alternatives(code.word(index)).iter().map(String::as_str));
        }
    }

    /// The name at the error is not declared, or belongs to another family or another sort of declaration.
    pub(super) fn name_of_another_sort(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let (own, name) = (site.at.start..site.at.start + 1, code.word(site.at.start));
        let is_unbound = site.problem.unbound.as_deref() == Some(name);
        if !is_unbound && site.vocabulary.kind(name).is_none() {
            return;
        }
        let mut statement = site.function.iter().flat_map(|function| function.statement.clone());
        if is_unbound && statement.any(|index| code.word(index) == name) {
            let reason = format!("`{name}` is implicit, so it has no name in the body unless a pattern gives it one");
            self.rewrite(Sort::Notation, &reason, own.clone(), "_");
        }
        let is_label = code.kind_before(own.start) == Kind::Case && code.kind(own.end) == Kind::Colon;
        if site.function.is_some() || !is_unbound {
            // In a pattern, the name of a function would be a new variable.
            let fits = |&head: &&str| !site.is_in_pattern(own.start) || !site.vocabulary.is_function(head);
            self.choices(
                own.clone(),
                site.vocabulary.heads(is_label || code.is_lf(own.start)).into_iter().filter(fits),
            );
        }
        if site.problem.code == Code::Scope {
            // A body bears out a guess at its statement. Elsewhere nearly any family would do.
            let has_body = matches!(code.kind(0), Kind::Rec | Kind::Proof);
            let types = site.vocabulary.families.iter().chain(&site.vocabulary.schemas).map(String::as_str);
            self.choices(
                own,
                types.filter(|other| has_body || !is_unbound || 2 * strsim::osa_distance(name, other) <= name.len()),
            );
        }
    }

    /// `M≈N` is one name.
    pub(super) fn joined_operator(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let name = code.word(site.at.start);
        let is_sign = |character: char| !character.is_alphanumeric() && !"_'#$".contains(character);
        let (Some(start), Some((last, sign))) = (name.find(is_sign), name.rmatch_indices(is_sign).next()) else {
            return;
        };
        if site.is_variable(site.at.start) {
            let (left, rest) = name.split_at(start);
            let (operator, right) = rest.split_at(last + sign.len() - start);
            let text = format!("{left} {} {right}", code.spelling.of_symbol(operator));
            let reason = format!("`{name}` is read as one name");
            self.rewrite(Sort::Notation, &reason, site.at.start..site.at.start + 1, text.trim());
        }
    }

    /// The names that are spelt most like the old one come first.
    fn choices<'n>(&mut self, old: Tokens, others: impl Iterator<Item = &'n str>) {
        let (span, written) = (self.site.code.span(old.clone()), self.site.code.source(old));
        let mut others: Vec<_> = others.filter(|&other| other != written).collect();
        others.sort_by_cached_key(|other| strsim::osa_distance(&other.to_lowercase(), &written.to_lowercase()));
        for other in others {
            let title = format!("`{other}` would fit here: write it in place of `{written}`");
            self.add(Sort::Choice, likely(title).replace(span, other));
        }
    }

    /// `p` for `#p` and `S` for `$S`, here or wherever the name stands.
    pub(super) fn sigils(&mut self, phrases: &[Phrase]) {
        let (site, code) = (self.site, self.site.code);
        let variables = site.atoms(phrases).into_iter().map(|(_, atom)| atom.start).filter(|&it| site.is_variable(it));
        for index in variables.filter(|index| site.at.contains(index) || site.at.len() <= 2).take(MAX_REPLACED) {
            let name = code.word(index);
            let is_binder = |&it: &usize| name.get(1..) == Some(code.word(it)) && code.kind(it) == Kind::Name;
            if let Some(binder) = site.way.iter().copied().find(is_binder).filter(|_| code.kind(index) != Kind::Name) {
                self.rewrite(
                    Sort::Notation,
                    "a variable has its sigil where it is bound too",
                    binder..binder + 1,
                    name,
                );
            }
            let sigils = [("$", "a substitution variable has a `$`"), ("#", "a parameter variable has a `#`")];
            for (sigil, reason) in sigils.into_iter().filter(|_| code.kind(index) == Kind::Name) {
                let marked = format!("{sigil}{name}");
                let is_field = code.kind(index + 1) == Kind::GluedDot;
                if sigil == "$" || is_field || (0..code.count()).any(|other| code.word(other) == marked) {
                    self.rewrite(Sort::Notation, reason, index..index + 1, &marked);
                    let mend = likely(format!("{reason}: write `{marked}` for each `{name}`"));
                    let all = (0..code.count()).filter(|&other| code.word(other) == name);
                    self.add(Sort::Notation, all.fold(mend, |mend, other| mend.replace(code.token(other), &marked)));
                }
            }
        }
    }

    /// A block for its field, a field for its block, or one field for another.
    pub(super) fn projections(&mut self, phrases: &[Phrase]) {
        let (site, code) = (self.site, self.site.code);
        let mut atoms = site.atoms(phrases);
        atoms.retain(|(_, atom)| code.box_around(atom.start).is_some() && site.is_variable(atom.start));
        for (_, atom) in atoms.into_iter().take(MAX_REPLACED) {
            let (name, is_projected) = (code.word(atom.start), code.kind(atom.start + 1) == Kind::GluedDot);
            let head = atom.start..atom.start + if is_projected { 3 } else { 1 };
            if !is_projected && !name.starts_with('#') && !name.starts_with(char::is_lowercase) {
                continue;
            }
            let reason = if is_projected { "another field fits here" } else { "a block is used through its fields" };
            for field in FIELDS {
                self.rewrite(Sort::Notation, reason, head.clone(), &format!("{name}.{field}"));
            }
            self.rewrite(Sort::Notation, "no field is wanted here", head, name);
        }
    }
}
