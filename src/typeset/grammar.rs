//! Families as a grammar: `M, N ::= x | M N | λx. M`.

use rustc_hash::FxHashMap;

use super::phrase::Setter;
use super::{Letter, Math, Typesetter};
use crate::facts::DeclarationId;
use crate::facts::shape::{Context, Convention, Shape};

#[derive(Debug)]
pub(crate) struct Category {
    pub family: DeclarationId,
    pub letters: Math,
    pub productions: Vec<Math>,
}

/// An argument of a constant: its family, and those of the variables that it binds.
struct Argument {
    family: DeclarationId,
    bound: Vec<DeclarationId>,
}

/// Which family each letter stands for. No letter stands for two.
struct Alphabet<'b> {
    book: Typesetter<'b>,
    terms: Vec<(String, DeclarationId)>,
    variables: FxHashMap<DeclarationId, String>,
}

pub(super) fn categories(book: Typesetter<'_>, families: &[DeclarationId]) -> Option<Vec<Category>> {
    let mut alphabet = Alphabet { book, terms: Vec::new(), variables: FxHashMap::default() };
    for &family in families {
        if let Some(name) = alphabet.convention(family).and_then(|convention| convention.variable_name.as_ref()) {
            alphabet.claim(name, family);
        }
    }
    let mut productions = Vec::new();
    for &family in families {
        let members =
            (0..).map(DeclarationId).zip(&book.facts.declarations).filter(|(_, it)| it.family == Some(family));
        productions.push(members.map(|(member, _)| alphabet.production(member)).collect::<Option<Vec<_>>>()?);
    }
    let categories = families.iter().zip(productions).map(|(&family, mut productions)| {
        if book.facts.shapes.with_variables.contains(&family) {
            productions.insert(0, Math::Letter(Letter::of(&alphabet.variable(family, None))));
        }
        alphabet.term(family);
        let letters = alphabet.terms.iter().filter(|(_, owner)| *owner == family);
        Category { family, letters: Math::list(letters.map(|(stem, _)| Math::Letter(Letter::of(stem)))), productions }
    });
    Some(categories.collect())
}

impl<'b> Alphabet<'b> {
    fn convention(&self, family: DeclarationId) -> Option<&'b Convention> {
        self.book.facts.shapes.conventions.get(&family)
    }

    fn is_taken(&self, stem: &str) -> bool {
        self.terms.iter().map(|(other, _)| other).chain(self.variables.values()).any(|other| other == stem)
    }

    /// Whether the letter of a name is the family's, now or already.
    fn claim(&mut self, name: &str, family: DeclarationId) -> bool {
        let claim = (Letter::of(name).stem, family);
        if !self.is_taken(&claim.0) {
            self.terms.push(claim.clone());
        }
        self.terms.contains(&claim)
    }

    /// The first letter of a family. If it has none yet: the one from `--name`, a capital of its name, or its name.
    fn term(&mut self, family: DeclarationId) -> String {
        if let Some((stem, _)) = self.terms.iter().find(|(_, owner)| *owner == family) {
            return stem.clone();
        }
        let name = &self.book.declaration(family).name;
        let capitals = name.chars().filter(|it| it.is_alphabetic()).map(|it| it.to_uppercase().collect());
        let conventional = self.convention(family).and_then(|convention| convention.variable_name.clone());
        let mut wishes = conventional.into_iter().chain(capitals).chain(('A'..='Z').map(String::from));
        wishes.find(|wish| self.claim(wish, family)).unwrap_or_else(|| name.clone())
    }

    fn variable(&mut self, family: DeclarationId, wish: Option<&str>) -> String {
        if !self.variables.contains_key(&family) {
            let conventional = self.convention(family).and_then(|convention| convention.bound_name.as_deref());
            let wishes = conventional.into_iter().chain(wish).map(|name| Letter::of(name).stem);
            let mut wishes = wishes.chain(('x'..='z').chain('a'..'x').map(String::from));
            let stem = wishes.find(|stem| !self.is_taken(stem));
            self.variables.insert(family, stem.unwrap_or_else(|| self.book.declaration(family).name.clone()));
        }
        self.variables[&family].clone()
    }

    /// The variables are those of the constant's notation, where the alphabet allows, and otherwise numbered.
    fn production(&mut self, constant: DeclarationId) -> Option<Math> {
        let parameters = self.book.facts.shapes.parameters(constant)?;
        let arguments: Vec<_> = parameters.iter().map(|parameter| argument(parameter.ty())).collect::<Option<_>>()?;
        let written = self.written_names(constant, arguments.len()).filter(|names| {
            names.iter().zip(&arguments).all(|((_, body), argument)| self.claim(body, argument.family))
        });
        let families: Vec<_> = arguments.iter().map(|argument| argument.family).collect();
        let mut shapes = Vec::new();
        for (place, Argument { family, bound }) in arguments.iter().enumerate() {
            let written = written.as_ref().map(|names| &names[place]);
            let body =
                written.map_or_else(|| numbered(self.term(*family), &families, place), |names| names.1.to_owned());
            let mut shape = Shape::meta(body);
            for (place, family) in bound.iter().enumerate().rev() {
                let wish = written.and_then(|names| names.0.get(place).copied());
                shape = Shape::Lambda(numbered(self.variable(*family, wish), bound, place), shape.into());
            }
            shapes.push(shape);
        }
        let production = Shape::Declared(constant, shapes);
        Some(Setter::new(self.book, &production).phrase(&production, &Context::default()).math)
    }

    /// For each argument, what the constant's most general notation calls its bound variables and its body.
    fn written_names(&self, constant: DeclarationId, arity: usize) -> Option<Vec<(Vec<&'b str>, &'b str)>> {
        let (_, entry) = self.book.notation.of(constant).last()?;
        let names = (0..arity).map(|place| {
            let (bound, body) = entry.form.argument_holes(place)?;
            let bound = bound.into_iter().filter_map(|hole| entry.holes[hole.0].as_deref());
            Some((bound.collect(), entry.holes[body.0].as_deref()?))
        });
        names.collect()
    }
}

fn argument(ty: &Shape) -> Option<Argument> {
    let bound = match ty {
        Shape::Assuming(entries, _) => entries.iter().map(|entry| entry.ty.head()).collect::<Option<_>>()?,
        _ => Vec::new(),
    };
    Some(Argument { family: ty.head()?, bound })
}

/// The letter for the family at `place`, with a number if that family comes more than once.
fn numbered(stem: String, families: &[DeclarationId], place: usize) -> String {
    let count = |families_so_far: &[DeclarationId]| families_so_far.iter().filter(|it| **it == families[place]).count();
    if count(families) == 1 { stem } else { format!("{stem}{}", count(&families[..=place])) }
}
