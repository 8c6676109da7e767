//! How a body takes the arguments that its statement promises: `fn`, `mlam`, and the totality declaration.

use super::{Guesses, Sort, likely};
use crate::facts::NameKind;
use crate::mending::code::Tokens;
use crate::mending::site::{Function, binder_keyword, distinct};
use crate::syntax::Kind;

const MAX_MEASURE: u32 = 6;
/// So many free variables are each applied to so many bound ones.
const MAX_APPLIED: usize = 8;
const MAX_QUANTIFIED: usize = 3;
const WRONG_ORDER: &str = "the arguments are bound in the wrong order";

/// `fn x, y =>` or `mlam X, Y =>`.
struct Abstraction {
    keyword: usize,
    names: Vec<usize>,
    arrow: usize,
}

impl Abstraction {
    fn whole(&self) -> Tokens {
        self.keyword..self.arrow + 1
    }
}

fn abstraction(keyword: &str, names: &[&str]) -> String {
    if names.is_empty() { String::new() } else { format!("{keyword} {} =>", names.join(", ")) }
}

impl<'g> Guesses<'g> {
    /// Those on the way to the error or at it, the nearest first.
    fn enclosing_abstractions(&self) -> Vec<Abstraction> {
        let (site, code) = (self.site, self.site.code);
        let next =
            (site.at.start..code.count()).find(|&index| code.kind(index) == Kind::FatArrow).map(|arrow| arrow + 1);
        let next = next.filter(|_| matches!(binder_keyword(code, site.at.start), Some(Kind::Fn | Kind::Mlam)));
        let keywords = next.into_iter().chain([site.at.start]).chain(site.way.iter().copied());
        let read = |keyword: usize| {
            let arrow = (keyword..code.count()).find(|&index| code.kind(index) == Kind::FatArrow)?;
            let names = (keyword + 1..arrow).filter(|&index| code.kind(index) != Kind::Comma).collect();
            Some(Abstraction { keyword, names, arrow })
        };
        keywords.filter(|&index| matches!(code.kind(index), Kind::Fn | Kind::Mlam)).filter_map(read).take(4).collect()
    }

    /// The binders of the statement that open with a bracket of this kind, by the index of that bracket.
    fn quantifiers(&self, function: &Function, bracket: Kind) -> Vec<usize> {
        let code = self.site.code;
        code.outermost(function.statement.clone(), bracket).filter(|&open| code.kind(open + 2) == Kind::Colon).collect()
    }

    pub(super) fn binders(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let Some(function) = &site.function else { return self.missing_quantifier() };
        let abstractions = self.enclosing_abstractions();
        for pair in abstractions.windows(2).filter(|pair| pair[1].arrow + 1 == pair[0].keyword) {
            self.exchanges(WRONG_ORDER, pair[1].keyword..pair[0].arrow + 1, &[pair[1].whole(), pair[0].whole()]);
        }
        for own in &abstractions {
            self.wrong_abstraction(own);
        }
        let bound: Vec<&str> = abstractions.iter().flat_map(|it| &it.names).map(|&index| code.word(index)).collect();
        let explicit = self.quantifiers(function, Kind::OpenBrace).into_iter().map(|open| code.word(open + 1));
        let unbound: Vec<&str> = explicit.filter(|name| !bound.contains(name)).collect();
        let mut missing = vec![("mlam", unbound.join(", "))];
        missing.extend(unbound.iter().map(|&name| ("mlam", name.to_owned())));
        missing.extend(site.problem.unbound.iter().flat_map(|name| [("fn", name.clone()), ("mlam", name.clone())]));
        let values = site.variables(false).into_iter().filter(|name| !bound.contains(name)).take(2);
        let needed = values.chain(site.needed_after(site.at.end));
        missing.extend(
            needed.map(|name| (if name.starts_with(char::is_lowercase) { "fn" } else { "mlam" }, name.to_owned())),
        );
        missing.push(("mlam", site.fresh("X")));
        missing.push(("fn", site.fresh("x")));
        for (keyword, names) in distinct(missing.into_iter().filter(|(_, names)| !names.is_empty())) {
            self.missing_abstraction(function, &abstractions, keyword, &names);
        }
        for open in self.quantifiers(function, Kind::OpenParen) {
            let Some(close) = code.closer(open).filter(|_| bound.contains(&code.word(open + 1))) else { continue };
            let reason = "an argument in parentheses is implicit; to bind it with `mlam`, put it in braces";
            self.rewrite(Sort::Notation, reason, open..close + 1, &format!("{{{}}}", code.source(open + 1..close)));
        }
        for open in self.quantifiers(function, Kind::OpenBrace) {
            let Some(close) = code.closer(open).filter(|_| unbound.contains(&code.word(open + 1))) else { continue };
            let reason = "an argument in braces must be bound by `mlam` and passed; to leave it implicit";
            self.rewrite(Sort::Notation, reason, open..close + 1, &format!("({})", code.source(open + 1..close)));
        }
    }

    fn wrong_abstraction(&mut self, own: &Abstraction) {
        let code = self.site.code;
        let names: Vec<&str> = own.names.iter().map(|&index| code.word(index)).collect();
        let reason = "`mlam` binds an argument in braces, and `fn` one before an arrow";
        for count in 0..=names.len() {
            let (first, second) = names.split_at(count);
            for (one, other) in [("mlam", "fn"), ("fn", "mlam")] {
                let text = format!("{} {}", abstraction(one, first), abstraction(other, second));
                self.rewrite(Sort::Notation, reason, own.whole(), text.trim());
            }
        }
        let single = (0..names.len()).map(|position| position..position + 1);
        for extra in single.chain((2..=names.len()).map(|count| 0..count)) {
            let kept = abstraction(code.word(own.keyword), &[&names[..extra.start], &names[extra.end..]].concat());
            let reason = format!("the statement has no explicit argument for `{}`", names[extra].join("`, `"));
            if kept.is_empty() {
                let title = format!("{reason}: remove `{}`", code.source(own.whole()));
                self.add(Sort::Notation, likely(title).replace(code.spaced(own.whole()), ""));
            } else {
                self.rewrite(Sort::Notation, &reason, own.whole(), &kept);
            }
        }
    }

    fn missing_abstraction(&mut self, function: &Function, present: &[Abstraction], keyword: &str, names: &str) {
        let code = self.site.code;
        let reason = "an argument of the statement is not bound";
        for own in present.iter().filter(|own| code.word(own.keyword) == keyword) {
            for place in (0..=own.names.len()).rev() {
                let mut all: Vec<&str> = own.names.iter().map(|&index| code.word(index)).collect();
                all.insert(place, names);
                self.rewrite(Sort::Notation, reason, own.whole(), &abstraction(keyword, &all));
            }
        }
        for start in
            [function.body.start].into_iter().chain(present.iter().flat_map(|own| [own.arrow + 1, own.keyword]))
        {
            let text = abstraction(keyword, &[names]);
            let title = format!("{reason}: write `{text}` before `{}`", code.word(start));
            self.add(Sort::Notation, likely(title).before(code.token(start), text + " "));
        }
    }

    /// A context variable of a statement that has no schema.
    fn missing_quantifier(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let name = code.word(site.at.start);
        let is_start = |&index: &usize| code.kind_before(index) == Kind::Colon && code.parent(index).is_none();
        let Some(start) = (0..=site.at.start).rfind(is_start).filter(|_| site.context_variables().contains(&name))
        else {
            return;
        };
        for schema in &site.vocabulary.schemas {
            for text in [format!("({name}:{schema})"), format!("{{{name}:{schema}}}")] {
                let title = format!("a context variable is declared with its schema: start the type with `{text}`");
                self.add(Sort::Notation, likely(title).before(code.token(start), text + " "));
            }
        }
    }

    /// The body needs other entries than the statement gives a context.
    pub(super) fn other_schemas(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let statement = site.function.iter().flat_map(|function| function.statement.clone());
        for index in statement.filter(|&index| site.vocabulary.kind(code.word(index)) == Some(NameKind::Schema)) {
            for schema in &site.vocabulary.schemas {
                let reason = format!("the body needs a context of the schema `{schema}`");
                self.rewrite_in(Sort::Meaning, &reason, index - 2..index + 1, (index..index + 1, schema));
            }
        }
    }

    /// In an LF declaration, a free variable stands under a quantifier and is not applied to what that binds.
    pub(super) fn unapplied_variables(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let is_quantified = |&index: &usize| code.kind_before(index) == Kind::OpenBrace;
        let quantified: Vec<usize> = site.way.iter().copied().filter(is_quantified).take(MAX_QUANTIFIED).collect();
        let Some(&first) = quantified.last().filter(|_| matches!(code.kind(0), Kind::Lf | Kind::Name)) else { return };
        let is_free = |&index: &usize| site.is_variable(index) && code.word(index).starts_with(char::is_uppercase);
        for index in (first..site.at.end).rev().filter(is_free).take(MAX_APPLIED) {
            for bound in quantified.iter().map(|&bound| code.word(bound)) {
                let (name, whole) = (code.word(index), index..index + 1);
                let reason = format!("`{name}` depends on `{bound}` only if it is applied to it");
                self.rewrite(Sort::Meaning, &reason, whole, &format!("({name} {bound})"));
            }
        }
    }

    pub(super) fn exchanged_binders(&mut self) {
        for own in self.enclosing_abstractions() {
            let names: Vec<Tokens> = own.names.iter().map(|&index| index..index + 1).collect();
            self.exchanges(WRONG_ORDER, own.whole(), &names);
        }
    }

    /// A declaration that is wrong, or that one member of a group lacks.
    pub(super) fn totality(&mut self) {
        let (site, code) = (self.site, self.site.code);
        let measures = (1..=MAX_MEASURE).map(|number| format!("/ total {number} /")).chain(["/ total /".to_owned()]);
        match &site.function {
            Some(function) if function.totality.contains(&site.at.start) => {
                if code.kind_before(site.at.start) == Kind::OpenParen {
                    let (name, whole) = (code.word(function.name), function.totality.clone());
                    self.rewrite_in(Sort::Notation, "it must name its own function", whole, (site.at.clone(), name));
                }
                for measure in measures {
                    let reason = "a number names the decreasing argument, and counts only explicit ones";
                    self.rewrite(Sort::Notation, reason, function.totality.clone(), &measure);
                }
            }
            _ if code.kind(site.at.end) == Kind::Colon && site.problem.code == crate::diagnostic::Code::Termination => {
                let Some(equals) = code.outermost(site.at.start..code.count(), Kind::Equals).next() else { return };
                for measure in measures {
                    let title = format!("write `{measure}` after its `=`");
                    self.add(Sort::Notation, likely(title).after(code.token(equals), format!(" {measure}")));
                }
            }
            _ => {}
        }
    }
}
