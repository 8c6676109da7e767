//! Names in patterns that were probably meant as constants. Such a name is a variable, which matches anything.

use super::Reconstruction;
use super::names::Meaning;
use super::refine::Matched;
use crate::diagnostic::{Certainty, Code, Mend, Problem};
use crate::elaborate::failure::{Elaborated, Failure, ill_typed, unresolved};
use crate::facts::NameKind;
use crate::kernel::*;
use crate::syntax::tree::Name;

/// How many constants are tried in a branch that fails.
const MAX_TRIALS: usize = 6;

/// A new variable of a pattern, and the family of its type.
#[derive(Clone, Copy)]
pub(super) struct PatternName<'s> {
    pub name: Name<'s>,
    pub family: Global,
    /// It stands in a box whose context is not empty, so it may have been meant as a parameter.
    is_open: bool,
}

/// A name, and a constant that it may have been meant as.
#[derive(Clone, Copy)]
pub(super) struct Suspicion<'s> {
    pub name: Name<'s>,
    pub constant: Global,
    likeness: Likeness,
}

impl Suspicion<'_> {
    pub fn is_spelt_alike(&self) -> bool {
        self.likeness < Likeness::Style
    }
}

/// The closest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    /// A word with one slip of the fingers, or without its module.
    Typo,
    /// The same but for case, or one starts with the other, as `zero` and `z`.
    Kindred,
    /// A word that starts in the same case.
    Style,
}

impl<'a, 's> Reconstruction<'a, 's> {
    pub(super) fn note_pattern_names(&mut self, matched: &Matched<'a, 's>) {
        for &(name, id) in &self.free.variables {
            if let Some(MetaType::Term(context, ty)) = id.map(|id| self.store.slot(id).ty)
                && let TypeKind::Atom(family, _) = ty.kind
            {
                self.pattern_names.push(PatternName { name, family, is_open: !matches!(context, Context::Empty) });
            }
        }
        for &(name, ty) in &matched.values {
            if let CompKind::Data(family, _) = *ty {
                self.pattern_names.push(PatternName { name, family, is_open: false });
            }
        }
    }

    /// What these variables may have been meant as, the likeliest first.
    pub(super) fn suspicions(&self, names: &[PatternName<'s>]) -> Vec<Suspicion<'s>> {
        let suspect = |&PatternName { name, family, .. }: &PatternName<'s>| self.resembling(name, family, 0);
        let mut suspicions: Vec<_> = names.iter().flat_map(suspect).collect();
        suspicions.sort_by_key(|suspicion| suspicion.likeness);
        suspicions
    }

    /// The constants of a family that can be named here, take so many explicit arguments, and are like the name.
    fn resembling(&self, name: Name<'s>, family: Global, arguments: usize) -> impl Iterator<Item = Suspicion<'s>> {
        let signature = self.store.signature;
        let constants = signature.family(family).map(|family| &family.constants[..]).or(signature.constructors(family));
        constants.unwrap_or_default().iter().filter_map(move |&constant| {
            let text = self.globals.symbol(constant).name;
            let likeness = likeness(name.text, text)?;
            let fits = self.arity(constant) == arguments && self.spelling(constant).is_some_and(|own| own != name.text);
            fits.then_some(Suspicion { name, constant, likeness })
        })
    }

    /// The name of a declaration, after as many of its modules as it needs.
    fn spelling(&self, id: Global) -> Option<String> {
        let symbol = self.globals.symbol(id);
        if self.globals.get(symbol.name) == Some(id) {
            return Some(symbol.name.to_owned());
        }
        let module = symbol.module.filter(|&module| self.globals.member(module, symbol.name) == Some(id))?;
        Some(format!("{}.{}", self.spelling(module)?, symbol.name))
    }

    /// What the author may have expected of the only variable of a pattern, if it is spelt like no other constant.
    pub(super) fn why_it_takes_all(&self, PatternName { name, is_open, .. }: PatternName<'s>) -> Option<String> {
        let (text, is_local) = (name.text, matches!(self.lookup(name.text), Meaning::Local(..)));
        let is_constant = |id| self.globals.symbol(id).kind == NameKind::LfConstant;
        if is_local && self.globals.get(text).is_some_and(is_constant) {
            Some(format!(
                "a variable hides the constant `{text}`, so the pattern binds a new `{text}`: rename that variable"
            ))
        } else if is_local {
            Some(format!("`{text}` in a pattern is a new variable, and is not compared with the `{text}` in scope"))
        } else if is_open && text.starts_with(char::is_lowercase) {
            Some(format!("`{text}` matches any term; a variable of the context is matched by `#{text}`"))
        } else {
            None
        }
    }

    fn arity(&self, constant: Global) -> usize {
        if let Some(ty) = self.store.signature.classifier(constant) {
            let rest = |ty: &Type<'a>| if let TypeKind::Pi(_, _, rest) = ty.kind { Some(rest) } else { None };
            return std::iter::successors(Some(ty), rest).count() - 1 - self.globals.symbol(constant).implicit;
        }
        let rest = |ty: &CompType<'a>| {
            if let CompKind::Pi(_, rest) | CompKind::Arrow(_, rest) = **ty { Some(rest) } else { None }
        };
        let is_explicit =
            |ty: &CompType<'a>| matches!(ty, CompKind::Arrow(..) | CompKind::Pi(Binder { implicit: false, .. }, _));
        std::iter::successors(self.store.signature.value_type(constant), rest).filter(is_explicit).count()
    }

    /// The warning for a variable of an accepted branch that is one slip away from a constant.
    pub(super) fn typo(&self, variable: &PatternName<'s>) -> Option<Problem> {
        let PatternName { name, family, .. } = *variable;
        if !is_word(name.text) {
            return None;
        }
        let suspicion = self.resembling(name, family, 0).find(|suspicion| suspicion.likeness == Likeness::Typo)?;
        Some(Problem::warning(Code::Scope, name.span, self.is_a_variable(suspicion)).mend(self.respelling(suspicion)))
    }

    /// The error for a branch that fails, if it checks with a constant in the place of one of its variables.
    pub(super) fn misspelling(
        &mut self,
        names: &[PatternName<'s>],
        mut elaborate: impl FnMut(&mut Self) -> Elaborated<Branch<'a>>,
    ) -> Option<Failure> {
        if self.respelt.is_some() {
            return None;
        }
        let suspicion = self.suspicions(names).into_iter().take(MAX_TRIALS).find(|&suspicion| {
            self.respelt = Some(suspicion);
            let checks = self.tentatively(&mut elaborate).is_some();
            self.respelt = None;
            checks
        })?;
        let constant = self.globals.symbol(suspicion.constant).name;
        let problem = ill_typed(suspicion.name.span, self.is_a_variable(suspicion))
            .note(format!("the branch is ill typed as it is, and checks with `{constant}`"));
        Some(problem.mend(self.respelling(suspicion)).into())
    }

    /// The error for a new name with arguments in a box of a pattern, if it is like a constant that takes them.
    pub(super) fn misspelt_head(&self, name: Name<'s>, expected: Type<'a>, arguments: usize) -> Option<Problem> {
        let suspicion =
            self.resembling(name, expected.target()?, arguments).min_by_key(|suspicion| suspicion.likeness)?;
        let mut problem =
            ill_typed(name.span, format!("`{}` is not a constant, and a variable takes no arguments", name.text));
        problem.unbound = Some(name.text.to_owned());
        Some(problem.mend(self.respelling(suspicion)))
    }

    /// Offers a constructor of the expected family for an undeclared name with arguments.
    pub(super) fn offer_constructor(
        &self,
        failure: Failure,
        name: Name<'s>,
        ty: CompType<'a>,
        arguments: usize,
    ) -> Failure {
        match (failure, *ty) {
            (Failure::Unresolved(problem), CompKind::Data(family, _)) if problem.advice().is_none() => {
                let likeliest = self.resembling(name, family, arguments).min_by_key(|suspicion| suspicion.likeness);
                unresolved(likeliest.into_iter().fold(*problem, |problem, it| problem.mend(self.respelling(it))))
            }
            (failure, _) => failure,
        }
    }

    pub(super) fn is_a_variable(&self, Suspicion { name, constant, .. }: Suspicion<'s>) -> String {
        let sort = if self.globals.symbol(constant).kind == NameKind::Constructor { "constructor" } else { "constant" };
        format!("`{}` is not a {sort}, so it is a variable that matches anything", name.text)
    }

    pub(super) fn respelling(&self, Suspicion { name, constant, .. }: Suspicion<'s>) -> Mend {
        let constant = self.spelling(constant).unwrap_or_default();
        Mend::new(Certainty::Likely, format!("write `{constant}`")).replace(name.span, constant)
    }
}

/// Variables are mostly a letter or two, with digits and primes.
fn is_word(name: &str) -> bool {
    name.chars().filter(|letter| letter.is_alphabetic()).nth(2).is_some()
}

fn likeness(name: &str, constant: &str) -> Option<Likeness> {
    let same_case = name.starts_with(char::is_uppercase) == constant.starts_with(char::is_uppercase);
    let is_numbered = name.trim_end_matches(|mark: char| mark == '\'' || mark.is_numeric()) == constant;
    let alike = is_word(name) && same_case;
    if name == constant {
        Some(Likeness::Typo)
    } else if is_numbered {
        None
    } else if alike && name.len().abs_diff(constant.len()) <= 4 && strsim::osa_distance(name, constant) == 1 {
        Some(Likeness::Typo)
    } else if name.eq_ignore_ascii_case(constant) || alike && (name.starts_with(constant) || constant.starts_with(name))
    {
        Some(Likeness::Kindred)
    } else {
        alike.then_some(Likeness::Style)
    }
}
