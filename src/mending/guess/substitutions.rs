//! How a meta-variable is given the variables that it may use: by a substitution, under λs.

use super::{Guesses, Sort, likely};
use crate::mending::code::{Boxed, Phrase, Tokens};
use crate::mending::site::distinct;
use crate::syntax::Kind;

/// So many meta-variables are each tried with every substitution.
const MAX_VARIABLES: usize = 5;
/// No more LF variables than this are put in a substitution or a λ.
const MAX_ENTRIES: usize = 6;
const BINDERS: [&str; 4] = ["x", "u", "y", "v"];

/// An LF variable in scope, and its number of fields if it is a block.
#[derive(Clone, Copy)]
struct Bound<'t> {
    name: &'t str,
    fields: usize,
}

impl Bound<'_> {
    fn projections(self) -> Vec<String> {
        match self.fields {
            0 => vec![self.name.to_owned()],
            count => (1..=count).map(|field| format!("{}.{field}", self.name)).collect(),
        }
    }
}

impl<'g> Guesses<'g> {
    /// The meta-variables among the phrases, each with its phrase and its box.
    fn meta_variables<'p>(&self, phrases: &'p [Phrase]) -> Vec<(&'p Phrase, Tokens, Boxed)> {
        let (site, code) = (self.site, self.site.code);
        let is_bound = |around, index| self.bound_at(around, index).iter().any(|it| it.name == code.word(index));
        let found = site.atoms(phrases).into_iter().filter_map(|(phrase, atom)| {
            let around = code.box_around(atom.start).filter(|around| around.turnstile.is_some())?;
            let is_entry = code.parent(atom.start) == Some(around.open)
                && around.context().contains(&atom.start)
                && phrase.atoms.len() == 1;
            (site.is_variable(atom.start) && !is_entry && !is_bound(around, atom.start))
                .then_some((phrase, atom, around))
        });
        let limit =
            if site.problem.code == crate::diagnostic::Code::Coverage { 4 * MAX_VARIABLES } else { MAX_VARIABLES };
        found.take(limit).collect()
    }

    /// The entries of the box's context and the λs around a token, outermost first.
    fn bound_at(&self, around: Boxed, index: usize) -> Vec<Bound<'g>> {
        let code = self.site.code;
        let mut bound = Vec::new();
        for entry in code.split(around.context(), Kind::Comma).into_iter().filter(|entry| entry.end <= index) {
            let fields = self.count_fields(code.word(entry.start), entry.start);
            if entry.len() > 1 || entry.start > around.open + 1 {
                bound.push(Bound { name: code.word(entry.start), fields });
            }
        }
        let is_around = |&it: &usize| code.parent(it).and_then(|parent| code.closer(parent)) > Some(index);
        let lambdas = (around.open..index).filter(|&it| code.kind(it) == Kind::Backslash).filter(is_around);
        bound.extend(lambdas.map(|backslash| Bound { name: code.word(backslash + 1), fields: 0 }));
        bound.split_off(bound.len().saturating_sub(MAX_ENTRIES))
    }

    /// An entry without a type has that of the nearest one of its name.
    fn count_fields(&self, name: &str, index: usize) -> usize {
        let code = self.site.code;
        let typed = (0..code.count()).filter(|&it| code.word(it) == name && code.kind(it + 1) == Kind::Colon);
        let block =
            typed.min_by_key(|it| it.abs_diff(index)).map(|it| it + 2).filter(|&it| code.kind(it) == Kind::Block);
        let fields = block.and_then(|block| Some(block + 2..code.closer(block + 1)?));
        fields.map_or(0, |fields| code.split(fields, Kind::Comma).len())
    }

    /// All the meta-variables of a box lack the same weakening.
    fn weakenings(&mut self, around: Boxed) {
        let (site, code) = (self.site, self.site.code);
        let is_meta = |&index: &usize| {
            let is_bound = self.bound_at(around, index).iter().any(|it| it.name == code.word(index));
            site.is_variable(index) && !is_bound && code.kind_before(index) != Kind::Backslash
        };
        let bare = around.contents().filter(is_meta).filter(|&index| code.kind(index + 1) != Kind::OpenBracket);
        let bare: Vec<usize> = bare.collect();
        let list = distinct(bare.iter().map(|&index| format!("`{}[..]`", code.word(index)))).join(" and ");
        let mend = likely(format!("these live in a shorter context, and must be weakened: write {list}"));
        if bare.len() > 1 {
            self.add(Sort::Notation, bare.iter().fold(mend, |mend, &index| mend.after(code.token(index), "[..]")));
        }
    }

    pub(super) fn substitutions(&mut self, phrases: &[Phrase]) {
        let code = self.site.code;
        for (phrase, atom, around) in self.meta_variables(phrases) {
            let open = atom.clone().find(|&index| code.kind(index) == Kind::OpenBracket);
            let head = code.source(atom.start..open.unwrap_or(atom.end));
            let bound = self.bound_at(around, atom.start);
            if let Some(open) = open {
                let entries = code.split(open + 1..atom.end - 1, Kind::Comma);
                for (reason, entries) in amended(entries.iter().map(|it| code.source(it.clone())).collect(), &bound) {
                    self.rewrite(Sort::Notation, reason, atom.clone(), &format!("{head}[{entries}]"));
                }
                self.rewrite(Sort::Notation, &format!("`{head}` may use the whole context here"), atom.clone(), head);
                self.exchanges("two entries are exchanged", atom.clone(), &entries);
            }
            for last in phrase.atoms.iter().skip(1).rev().filter(|_| phrase.atoms[0] == atom) {
                let arguments = phrase.atoms[1..].iter().take_while(|it| it.start <= last.start);
                let list = arguments.map(|it| code.source(it.clone())).collect::<Vec<_>>().join(", ");
                for text in [format!("{head}[.., {list}]"), format!("{head}[{list}]")] {
                    let reason = "in a box, a meta-variable takes a substitution and no arguments";
                    self.rewrite(Sort::Notation, reason, atom.start..last.end, &text);
                }
            }
            self.rewrite(Sort::Notation, &format!("`{head}` is closed"), atom.clone(), &format!("{head}[]"));
            let reason = format!("`{head}` lives in a shorter context, and must be weakened");
            self.rewrite(Sort::Notation, &reason, atom.clone(), &format!("{head}[..]"));
            let reason = format!("`{head}` needs a term for each variable of its context");
            for list in lists(&bound) {
                for text in [format!("{head}[.., {list}]"), format!("{head}[{list}]")] {
                    self.rewrite(Sort::Notation, &reason, atom.clone(), &text);
                }
            }
            let substitutions = self.site.variables(true).into_iter().filter(|name| name.starts_with('$'));
            for name in substitutions.chain(
                (0..around.open)
                    .map(|it| code.word(it))
                    .filter(|it| it.len() > 1 && it.starts_with('$') && *it != "$["),
            ) {
                let reason = format!("`{name}` takes `{head}` to this context");
                self.rewrite(Sort::Notation, &reason, atom.clone(), &format!("{head}[{name}]"));
            }
        }
    }

    pub(super) fn unweakened_boxes(&mut self, phrases: &[Phrase]) {
        for around in self.site.boxes(phrases).into_iter().filter(|around| around.turnstile.is_some()).take(2) {
            self.weakenings(around);
        }
    }

    /// A variable that is used in the empty context is closed wherever it stands.
    pub(super) fn closed_variables(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let is_bare = |&index: &usize| site.is_variable(index) && code.kind(index + 1) != Kind::OpenBracket;
        let is_closed = |index: usize| code.box_around(index).is_some_and(|around| around.context().is_empty());
        let is_open = |&index: &usize| code.box_around(index).is_some_and(|it| !it.context().is_empty());
        let reach: Vec<usize> = match &site.function {
            Some(_) => site.way.iter().rev().copied().chain(site.at.clone()).collect(),
            None => {
                let end = (site.at.end..code.count()).find(|&it| matches!(code.kind(it), Kind::Equals | Kind::Bar));
                site.way.iter().rev().copied().chain(site.at.start..end.unwrap_or(code.count())).collect()
            }
        };
        let is_marked =
            |index: usize| code.kind(index + 1) == Kind::OpenBracket && code.kind(index + 2) == Kind::CloseBracket;
        let closed = reach.iter().copied().filter(|&it| site.is_variable(it) && (is_closed(it) || is_marked(it)));
        let all = distinct(closed.map(|index| code.word(index)));
        let own: Vec<&str> = site.at.clone().filter(|&it| site.is_variable(it)).map(|it| code.word(it)).collect();
        for names in [all, own] {
            let bare = reach.iter().copied().filter(is_bare).filter(is_open);
            let uses: Vec<usize> = bare.filter(|&index| names.contains(&code.word(index))).collect();
            let list = distinct(uses.iter().map(|&index| format!("`{}[]`", code.word(index)))).join(" and ");
            let mend = likely(format!("a variable that is closed says so in every context: write {list}"));
            if !uses.is_empty() {
                self.add(Sort::Notation, uses.iter().fold(mend, |mend, &index| mend.after(code.token(index), "[]")));
            }
        }
    }

    /// Too few λs, or too many.
    pub(super) fn abstractions(&mut self, phrases: &[Phrase]) {
        let (site, code) = (self.site, self.site.code);
        let fresh = BINDERS.map(|name| {
            let is_bound = code.box_around(site.at.start).is_some_and(|it| it.whole().any(|it| code.word(it) == name));
            if is_bound { site.fresh(name) } else { name.to_owned() }
        });
        let atoms =
            site.atoms(phrases).into_iter().filter(|(phrase, atom)| code.is_lf(atom.start) && *atom != phrase.atoms[0]);
        for (phrase, atom) in atoms.take(MAX_VARIABLES) {
            let text = code.source(atom.clone());
            if site.is_variable(atom.start) {
                for count in 1..=fresh.len() {
                    let lambdas: String = fresh[..count].iter().map(|name| format!("\\{name}. ")).collect();
                    let (reason, list) =
                        ("an argument of function type is written with its λ", fresh[..count].join(", "));
                    let name = code.word(atom.start);
                    for body in [
                        text.to_owned(),
                        format!("{name}[.., {list}]"),
                        format!("{name}[.., <{}>]", list.replace(',', ";")),
                    ] {
                        self.rewrite_in(
                            Sort::Notation,
                            reason,
                            phrase.whole(),
                            (atom.clone(), &format!("({lambdas}{body})")),
                        );
                    }
                }
            }
            let first = atom.start + usize::from(code.kind(atom.start) == Kind::OpenParen);
            let lambdas = (first..atom.end).step_by(3).take_while(|&index| code.kind(index) == Kind::Backslash);
            for lambda in lambdas.collect::<Vec<_>>().into_iter().rev() {
                let (own, rest) = (code.source(lambda..lambda + 3), code.word(lambda + 3));
                let binder = fresh.iter().skip(usize::from(own == "\\x.")).find(|name| !own.contains(name.as_str()));
                let added = format!("\\{}.", binder.map_or("w", String::as_str));
                for text in [format!("{own} {added}"), format!("{added} {own}")] {
                    self.rewrite_in(Sort::Notation, "a λ is missing", phrase.whole(), (lambda..lambda + 3, &text));
                }
                self.rewrite_in(Sort::Notation, "there is one λ too many", phrase.whole(), (lambda..lambda + 4, rest));
            }
        }
    }
}

/// Lists of the variables in scope that a substitution may end in.
fn lists(bound: &[Bound<'_>]) -> Vec<String> {
    let mut lists = Vec::new();
    for start in 0..bound.len() {
        for end in (start + 1..=bound.len()).rev() {
            let names: Vec<_> = bound[start..end].iter().map(|it| it.name).collect();
            let fields: Vec<_> = bound[start..end].iter().map(|it| it.projections()).collect();
            lists.push(names.join(", "));
            lists.push(fields.concat().join(", "));
            lists.push(fields.iter().map(|it| it[0].as_str()).collect::<Vec<_>>().join(", "));
            lists.extend((names.len() > 1).then(|| format!("<{}>", names.join("; "))));
        }
    }
    lists
}

/// The entries of a substitution, each time with one slip undone.
fn amended(entries: Vec<&str>, bound: &[Bound<'_>]) -> Vec<(&'static str, String)> {
    let with = |range: std::ops::Range<usize>, new: &[&str]| {
        [&entries[..range.start], new, &entries[range.end..]].concat().join(", ")
    };
    let (mut all, count) = (Vec::new(), entries.len());
    let first = usize::from(entries.first().is_some_and(|head| matches!(*head, ".." | "…") || head.starts_with('$')));
    if first == 0 {
        all.push(("`..` keeps the variables of the context", with(0..0, &[".."])));
    } else {
        all.push(("there is no context variable for `..` to keep", with(0..1, &[])));
        all.push(("the substitution variable must be weakened", with(0..1, &[&format!("{}[..]", entries[0])])));
    }
    for start in first..count {
        for end in (start + 2..=count).rev() {
            let tuple = format!("<{}>", entries[start..end].join("; "));
            all.push(("a block takes one entry, which is a tuple", with(start..end, &[&tuple])));
        }
        if let Some(fields) = entries[start].strip_prefix('<').and_then(|it| it.strip_suffix('>')) {
            all.push((
                "its context has no block, so each takes an entry",
                with(start..start + 1, &[&fields.replace(';', ",")]),
            ));
        }
        if let Some(block) = bound.iter().find(|it| it.name == entries[start] && it.fields > 0) {
            all.push((
                "its context has no block, so each field takes an entry",
                with(start..start + 1, &[&block.projections().join(", ")]),
            ));
        }
        all.push(("the substitution has an entry too many", with(start..start + 1, &[])));
    }
    for extra in
        bound.iter().flat_map(|it| [it.name.to_owned()].into_iter().chain(it.projections())).chain(["_".to_owned()])
    {
        all.extend(
            (first..=count).rev().map(|place| ("the substitution lacks an entry", with(place..place, &[&extra]))),
        );
    }
    all
}
