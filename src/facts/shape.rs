//! Statements as trees, for typesetting. Implicit arguments are left out, as in printed text. Variables go by name:
//! no binder hides another, and each field of a block in a context is a variable of its own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::DeclarationId;

/// Filled only for a book that typesets.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shapes {
    /// Each declaration's type, kind or elements, unless it was rejected or is too large.
    pub statements: FxHashMap<DeclarationId, Shape>,
    pub conventions: FxHashMap<DeclarationId, Convention>,
    /// The families of which the signature binds or assumes a variable somewhere.
    pub with_variables: FxHashSet<DeclarationId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A constant or a family with its explicit arguments, which are η-long.
    Declared(DeclarationId, Vec<Shape>),
    /// An LF variable with its arguments.
    Bound(String, Vec<Shape>),
    /// `M[σ]`. The arguments of a function `M` count as what is put for the variables of its body.
    Meta(String, Substitution),
    Lambda(String, Box<Shape>),
    Tuple(Vec<Shape>),
    Context(Context),
    Substitution(Substitution),
    /// `[Ψ ⊢ …]`
    Boxed(Context, Box<Shape>),
    /// An LF function type: `{x:tm} oft x A -> oft M B`.
    Assuming(Vec<Assumption>, Box<Shape>),
    Block(Vec<Assumption>),
    /// What is quantified over and assumed, and what follows.
    Statement(Vec<Condition>, Box<Shape>),
    Product(Vec<Shape>),
    /// The type of a context, a parameter or a substitution, where it stands as a proposition.
    Object(Sort, Box<Shape>),
    /// The fields of each element.
    Schema(Vec<Vec<Assumption>>),
    /// `type` or `ctype`.
    Universe,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Context {
    pub variable: Option<String>,
    /// Outermost first.
    pub entries: Vec<Assumption>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assumption {
    /// Empty for the left side of an arrow.
    pub name: String,
    pub ty: Shape,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Substitution {
    pub base: SubstitutionBase,
    /// Each variable of the domain with what is put for it, outermost first.
    pub entries: Vec<(String, Shape)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SubstitutionBase {
    Empty,
    /// `..`
    Identity,
    /// `$S[σ]`, as a [`Shape::Meta`].
    Variable(Box<Shape>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Variable(Quantified),
    Premise(Shape),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Quantified {
    pub name: String,
    pub is_implicit: bool,
    /// It is implicit, and where the rest mentions it, its type says no more than that use does. A context's schema
    /// is not counted.
    pub is_evident: bool,
    pub sort: Sort,
    /// For a context, its schema; for a substitution, its domain boxed in its range.
    pub ty: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Term,
    Parameter,
    Context,
    Substitution,
    Renaming,
}

/// What pragmas say about a declaration.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Convention {
    pub operator: Option<(Placement, Precedence)>,
    /// What `--name` calls the meta-variables and the bound variables of a family.
    pub variable_name: Option<String>,
    pub bound_name: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Precedence {
    pub level: u32,
    /// The side on which an operand of the same level needs no brackets.
    pub grouping: Option<Side>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Shape {
    pub fn meta(name: impl Into<String>) -> Self {
        Shape::Meta(name.into(), Substitution { base: SubstitutionBase::Empty, entries: Vec::new() })
    }

    /// The conditions and the conclusion of a statement; any other shape is its own conclusion.
    pub fn as_statement(&self) -> (&[Condition], &Shape) {
        match self {
            Shape::Statement(conditions, conclusion) => (conditions, conclusion),
            _ => (&[], self),
        }
    }

    /// The declaration at the head of a type, under its box and its assumptions.
    pub fn head(&self) -> Option<DeclarationId> {
        match self {
            Shape::Declared(id, _) => Some(*id),
            Shape::Boxed(_, inner) | Shape::Assuming(_, inner) => inner.head(),
            _ => None,
        }
    }

    /// The shapes directly inside it.
    pub fn parts(&self) -> Vec<&Shape> {
        fn types(entries: &[Assumption]) -> impl Iterator<Item = &Shape> {
            entries.iter().map(|entry| &entry.ty)
        }
        match self {
            Shape::Declared(_, parts) | Shape::Bound(_, parts) | Shape::Tuple(parts) | Shape::Product(parts) => {
                parts.iter().collect()
            }
            Shape::Meta(_, Substitution { base, entries }) | Shape::Substitution(Substitution { base, entries }) => {
                let base = if let SubstitutionBase::Variable(base) = base { Some(&**base) } else { None };
                base.into_iter().chain(entries.iter().map(|(_, term)| term)).collect()
            }
            Shape::Lambda(_, inner) | Shape::Object(_, inner) => vec![inner],
            Shape::Context(Context { entries, .. }) | Shape::Block(entries) => types(entries).collect(),
            Shape::Boxed(Context { entries, .. }, inner) | Shape::Assuming(entries, inner) => {
                types(entries).chain([&**inner]).collect()
            }
            Shape::Statement(conditions, conclusion) => {
                conditions.iter().map(Condition::ty).chain([&**conclusion]).collect()
            }
            Shape::Schema(elements) => elements.iter().flat_map(|fields| types(fields)).collect(),
            Shape::Universe => Vec::new(),
        }
    }

    /// Visits it and all the shapes inside it, from the left.
    pub fn walk<'s>(&'s self, visit: &mut impl FnMut(&'s Shape)) {
        visit(self);
        for part in self.parts() {
            part.walk(visit);
        }
    }

    pub fn mentions(&self, variable: &str) -> bool {
        let own = match self {
            // A parameter keeps its projection: `#p.1`.
            Shape::Meta(name, _) => name.split('.').next(),
            Shape::Bound(name, _) => Some(name.as_str()),
            Shape::Context(context) | Shape::Boxed(context, _) => context.variable.as_deref(),
            _ => None,
        };
        own == Some(variable) || self.parts().into_iter().any(|part| part.mentions(variable))
    }
}

impl Condition {
    pub fn ty(&self) -> &Shape {
        match self {
            Condition::Variable(Quantified { ty, .. }) | Condition::Premise(ty) => ty,
        }
    }

    pub fn is_implicit(&self) -> bool {
        matches!(self, Condition::Variable(Quantified { is_implicit: true, .. }))
    }
}

impl Shapes {
    pub fn note_variables(&mut self, statement: &Shape) {
        let mut note =
            |entries: &[Assumption]| self.with_variables.extend(entries.iter().filter_map(|it| it.ty.head()));
        statement.walk(&mut |part| match part {
            Shape::Assuming(entries, _) | Shape::Boxed(Context { entries, .. }, _) => note(entries),
            Shape::Schema(elements) => elements.iter().for_each(|fields| note(fields)),
            _ => {}
        });
    }

    /// What a declaration is applied to.
    pub fn parameters(&self, id: DeclarationId) -> Option<Vec<&Condition>> {
        let (conditions, _) = self.statements.get(&id)?.as_statement();
        Some(conditions.iter().filter(|condition| !condition.is_implicit()).collect())
    }

    /// Whether a type is that of an indexed family, and so says something about its indices.
    pub fn is_judgment(&self, ty: &Shape) -> bool {
        let kind = ty.head().and_then(|family| self.statements.get(&family));
        kind.is_none_or(|kind| !kind.as_statement().0.is_empty())
    }
}
