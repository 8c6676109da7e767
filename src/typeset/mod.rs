//! Rules, grammars and statements as mathematics, from the checker's shapes and the book's notation.
//!
//! The result is one tree, which pages write as MathML and the package as LaTeX. Nothing here can fail: what is too
//! large gives `None`, and is shown as code.

mod grammar;
mod letters;
mod math;
mod numbers;
pub(crate) mod package;
mod phrase;
mod sentence;

pub(crate) use self::grammar::Category;
pub(crate) use self::letters::Letter;
pub(crate) use self::math::{Math, Sign};
pub(crate) use self::numbers::{Numbered, Numbers};
use self::phrase::Setter;
pub(crate) use self::sentence::{Inline, Prose, Remarks};
use crate::document::CheckedBook;
use crate::facts::shape::{Context, Shape};
use crate::facts::{Declaration, DeclarationId, Facts, NameKind};
use crate::notation::{EntryId, Notation};

/// A formula is at most about this many characters wide. A template may repeat its holes, so a small term can pass it.
const MAX_WIDTH: usize = 4_000;

#[derive(Clone, Copy)]
pub(crate) struct Typesetter<'b> {
    facts: &'b Facts,
    notation: &'b Notation,
}

#[derive(Debug)]
pub(crate) struct Inference {
    pub premises: Vec<Prose>,
    pub conclusion: Prose,
}

impl<'b> Typesetter<'b> {
    pub fn new(book: &'b CheckedBook) -> Self {
        Typesetter { facts: &book.facts, notation: &book.notation }
    }

    /// The type of a function, a value or a constant, as a sentence.
    pub fn statement(self, id: DeclarationId, remarks: &mut Remarks) -> Option<Prose> {
        let shape = self.shape(id)?;
        let sentence = Setter::new(self, shape).sentence(shape, remarks);
        self.fits(&sentence).then_some(sentence)
    }

    /// A constant or a constructor as a rule, or a schema as the rules for its variables.
    pub fn rules(self, id: DeclarationId, remarks: &mut Remarks) -> Option<Vec<Inference>> {
        let shape = self.shape(id)?;
        let mut setter = Setter::new(self, shape);
        let rules = match shape {
            Shape::Schema(elements) => elements.iter().flat_map(|fields| setter.variable_rules(fields)).collect(),
            _ => vec![setter.inference(shape, remarks)],
        };
        let fits = |rule: &Inference| rule.premises.iter().chain([&rule.conclusion]).all(|line| self.fits(line));
        rules.iter().all(fits).then_some(rules)
    }

    /// The conclusion of a step in a proof tree. Unless it is the root, it answers for only the last `introduced`
    /// entries of its context.
    pub fn step(self, conclusion: &Shape, introduced: Option<usize>) -> Option<Math> {
        let mut setter = Setter::new(self, conclusion);
        let phrase = match (conclusion, introduced) {
            (Shape::Boxed(context, ty), Some(introduced)) => {
                setter.judgment(context, context.entries.len().saturating_sub(introduced), ty)
            }
            _ => setter.phrase(conclusion, &Context::default()),
        };
        (self.width(&phrase.math) <= MAX_WIDTH).then_some(phrase.math)
    }

    pub fn grammar(self, families: &[DeclarationId]) -> Option<Vec<Category>> {
        let categories = grammar::categories(self, families)?;
        let mut productions = categories.iter().flat_map(|category| &category.productions);
        productions.all(|production| self.width(production) <= MAX_WIDTH).then_some(categories)
    }

    /// The right side of an entry, with its own variables.
    pub fn sample(self, entry: EntryId) -> Math {
        let letter = |name: &Option<String>| Math::Letter(Letter::of(name.as_deref().unwrap_or_default()));
        let fillings = self.notation.entries[entry.0].holes.iter().map(letter).collect();
        Math::Notation { entry, is_assumed: false, fillings }
    }

    /// About how many characters it takes.
    pub fn width(self, math: &Math) -> usize {
        match math {
            Math::Letter(letter) => letter.stem.chars().count() + letter.subscript.len(),
            Math::Name(_, name) | Math::Operator(_, name) => name.chars().count() + 1,
            Math::Sign(_) => 1,
            Math::Row(parts) => parts.iter().map(|part| self.width(part)).fold(0, usize::saturating_add),
            Math::Notation { entry, is_assumed, fillings } => {
                let template = self.notation.entries[entry.0].template(*is_assumed);
                let widths: Vec<_> = fillings.iter().map(|filling| self.width(filling)).collect();
                template.holes().iter().map(|(hole, _)| widths[hole.0]).fold(template.width(), usize::saturating_add)
            }
        }
    }

    fn fits(self, prose: &Prose) -> bool {
        prose.iter().all(|inline| !matches!(inline, Inline::Math(math) if self.width(math) > MAX_WIDTH))
    }

    fn shape(self, id: DeclarationId) -> Option<&'b Shape> {
        self.facts.shapes.statements.get(&id)
    }

    fn declaration(self, id: DeclarationId) -> &'b Declaration {
        &self.facts.declarations[id.0 as usize]
    }

    fn is_lf_family(self, id: DeclarationId) -> bool {
        self.declaration(id).kind == NameKind::LfFamily
    }
}
