//! Core terms as [`Shape`]s.

mod lf;

use rustc_hash::FxHashMap;

use super::naming::{stem, unused};
use super::{Symbol, premises};
use crate::facts::DeclarationId;
use crate::facts::shape::{
    self, Assumption, Condition, Convention, Placement, Precedence, Quantified, Shape, Side, Sort,
};
use crate::kernel::*;
use crate::syntax::fixity::Fixity;
use crate::syntax::tree::{Associativity, Position};

/// What has more nodes than this, or more variables in scope, is no formula that anyone could read.
const MAX_NODES: u32 = 1_000;
const MAX_VARIABLES: usize = 100;

/// Its methods give `None` for what is too large.
pub(crate) struct Shaper<'a, 'p> {
    store: &'p Store<'a>,
    symbols: &'p [Symbol<'p>],
    /// The LF variables in scope, innermost last.
    variables: Vec<Variable>,
    /// The `Π`-bound meta-variables in scope, innermost last.
    metas: Vec<BoundMeta>,
    /// What the parameters of each function variable are called: as the variables that it was first applied to.
    parameters: FxHashMap<String, Vec<String>>,
    nodes: u32,
}

#[derive(Clone)]
enum Variable {
    Bound(String),
    Block(Vec<String>),
    /// Bound by the whole of an LF declaration.
    Schematic(String),
}

struct BoundMeta {
    name: String,
    /// The context that it lives in.
    context: Domain,
    /// For a substitution, the context that it replaces.
    replaced: Domain,
}

/// A context, as what a substitution replaces.
#[derive(Clone)]
struct Domain {
    is_open: bool,
    variables: Vec<Variable>,
}

impl Variable {
    fn names(&self) -> &[String] {
        match self {
            Variable::Bound(name) | Variable::Schematic(name) => std::slice::from_ref(name),
            Variable::Block(names) => names,
        }
    }
}

impl<'a, 'p> Shaper<'a, 'p> {
    pub fn new(store: &'p Store<'a>, symbols: &'p [Symbol<'p>]) -> Self {
        Shaper { store, symbols, variables: Vec::new(), metas: Vec::new(), parameters: FxHashMap::default(), nodes: 0 }
    }

    pub fn declaration(mut self, id: Global) -> Option<Shape> {
        let signature = self.store.signature;
        if let Some(elements) = signature.schema(id) {
            return elements.iter().map(|element| self.element(element)).collect::<Option<_>>().map(Shape::Schema);
        }
        let (mut shape, omissible) = if let Some(ty) = signature.classifier(id) {
            let implicit = self.symbols[id.0 as usize].implicit;
            (self.lf_statement(ty, implicit)?, premises::omissible_lf(self.store, self.symbols, ty, implicit))
        } else {
            let ty = signature.value_type(id).or(signature.data_kind(id))?;
            (self.comp_type(ty)?, premises::omissible(self.store, self.symbols, ty))
        };
        if let Shape::Statement(conditions, _) = &mut shape {
            for (condition, is_omissible) in conditions.iter_mut().zip(omissible) {
                if let Condition::Variable(variable) = condition {
                    variable.is_evident = is_omissible || variable.is_implicit && variable.sort == Sort::Context;
                }
            }
        }
        Some(shape)
    }

    fn count_node(&mut self) -> Option<()> {
        self.nodes += 1;
        (self.nodes <= MAX_NODES && self.variables.len() + self.metas.len() <= MAX_VARIABLES).then_some(())
    }

    fn is_taken(&self, name: &str) -> bool {
        let variables = self.variables.iter().flat_map(Variable::names);
        variables.chain(self.metas.iter().map(|meta| &meta.name)).any(|other| other == name)
    }

    /// A name that hides none: the author's, or else one that suits the type.
    fn fresh(&self, name: &str, ty: Option<Type<'a>>) -> String {
        let conventional = ty.and_then(|ty| self.symbols[ty.target()?.0 as usize].bound_name);
        let name = if matches!(name, "" | "_") { conventional.unwrap_or("x") } else { name };
        unused(name, |name| self.is_taken(name))
    }

    /// Runs `work`, and then forgets the variables that it brought into scope.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (variables, metas) = (self.variables.len(), self.metas.len());
        let result = work(self);
        self.variables.truncate(variables);
        self.metas.truncate(metas);
        result
    }

    fn lf_statement(&mut self, mut ty: Type<'a>, implicit: usize) -> Option<Shape> {
        let mut conditions = Vec::new();
        while let TypeKind::Pi(name, domain, codomain) = ty.kind {
            let (shape, is_implicit) = (self.ty(domain)?, conditions.len() < implicit);
            if name.is_empty() && !is_implicit {
                conditions.push(Condition::Premise(shape));
                self.variables.push(Variable::Bound(String::new()));
            } else {
                let name = self.fresh(if matches!(name, "" | "_") { "X" } else { name }, None);
                self.variables.push(Variable::Schematic(name.clone()));
                let variable = Quantified { name, is_implicit, is_evident: false, sort: Sort::Term, ty: shape };
                conditions.push(Condition::Variable(variable));
            }
            ty = codomain;
        }
        Some(Shape::Statement(conditions, self.ty(ty)?.into()))
    }

    fn element(&mut self, element: &Element<'a>) -> Option<Vec<Assumption>> {
        self.scoped(|this| {
            for (name, _) in element.some {
                // They are written in small letters only because they are bound.
                let capitalised: String =
                    name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect();
                this.variables.push(Variable::Schematic(this.fresh(&capitalised, None)));
            }
            this.declare("", element.ty)
        })
    }

    pub fn comp_type(&mut self, ty: CompType<'a>) -> Option<Shape> {
        self.count_node()?;
        Some(match *ty {
            CompKind::Sort => Shape::Universe,
            CompKind::Box(ty) => match self.meta_type(ty)? {
                (Sort::Term, shape) => shape,
                (sort, shape) => Shape::Object(sort, shape.into()),
            },
            CompKind::Data(family, indices) => Shape::Declared(DeclarationId(family.0), self.indices(family, indices)?),
            CompKind::Product(factors) => {
                Shape::Product(factors.iter().map(|factor| self.comp_type(factor)).collect::<Option<_>>()?)
            }
            CompKind::Arrow(..) | CompKind::Pi(..) => self.scoped(|this| this.comp_statement(ty))?,
        })
    }

    fn comp_statement(&mut self, mut ty: CompType<'a>) -> Option<Shape> {
        let mut conditions = Vec::new();
        loop {
            let condition;
            (condition, ty) = match *ty {
                CompKind::Arrow(domain, codomain) => (Condition::Premise(self.comp_type(domain)?), codomain),
                CompKind::Pi(binder, body) => (Condition::Variable(self.bind(binder)?), body),
                _ => return Some(Shape::Statement(conditions, self.comp_type(ty)?.into())),
            };
            conditions.push(condition);
        }
    }

    fn bind(&mut self, binder: &Binder<'a>) -> Option<Quantified> {
        let (sort, ty) = self.meta_type(binder.ty)?;
        let replaced = if let MetaType::Subst { domain, .. } = binder.ty { domain } else { Context::Empty };
        let (context, replaced) = (self.domain(binder.ty.context())?, self.domain(replaced)?);
        let name = unused(&stem(binder.name, binder.ty, self.symbols), |name| self.is_taken(name));
        self.metas.push(BoundMeta { name: name.clone(), context, replaced });
        Some(Quantified { name, is_implicit: binder.implicit, is_evident: false, sort, ty })
    }

    fn meta_type(&mut self, ty: MetaType<'a>) -> Option<(Sort, Shape)> {
        Some(match ty {
            MetaType::Context(schema) => (Sort::Context, Shape::Declared(DeclarationId(schema.0), Vec::new())),
            MetaType::Term(context, ty) => (Sort::Term, self.judgment(context, ty)?),
            MetaType::Parameter(context, ty) => (Sort::Parameter, self.judgment(context, ty)?),
            MetaType::Subst { range, domain, renaming } => {
                let domain = Shape::Context(self.scoped(|this| this.context(domain))?);
                (if renaming { Sort::Renaming } else { Sort::Substitution }, self.boxed(range, |_| Some(domain))?)
            }
        })
    }

    /// `[Ψ ⊢ A]`
    pub fn judgment(&mut self, context: Context<'a>, ty: Type<'a>) -> Option<Shape> {
        self.boxed(context, |this| this.ty(ty))
    }

    fn boxed(&mut self, context: Context<'a>, inner: impl FnOnce(&mut Self) -> Option<Shape>) -> Option<Shape> {
        self.scoped(|this| Some(Shape::Boxed(this.context(context)?, inner(this)?.into())))
    }

    fn indices(&mut self, family: Global, indices: &[Object<'a>]) -> Option<Vec<Shape>> {
        let mut kind = Telescope::new(self.store.terms, self.store.signature.data_kind(family)?);
        let mut explicit = Vec::new();
        for &index in indices {
            let Parameter::Object(binder) = kind.peek()? else { return None };
            kind.take_object(index);
            if !binder.implicit {
                explicit.push(self.object(index, binder.ty)?);
            }
        }
        Some(explicit)
    }

    fn object(&mut self, object: Object<'a>, ty: MetaType<'a>) -> Option<Shape> {
        match (object, ty) {
            (Object::Context(context), _) => self.scoped(|this| this.context(context)).map(Shape::Context),
            (Object::Term(term), MetaType::Term(context, ty) | MetaType::Parameter(context, ty)) => {
                self.boxed(context, |this| this.term(term, Some(ty)))
            }
            (Object::Subst(subst), MetaType::Subst { range, domain, .. }) => {
                let domain = self.domain(domain)?;
                self.boxed(range, |this| this.substitution(subst, &domain).map(Shape::Substitution))
            }
            _ => None,
        }
    }

    fn domain(&mut self, context: Context<'a>) -> Option<Domain> {
        self.scoped(|this| {
            let is_open = this.context(context)?.variable.is_some();
            Some(Domain { is_open, variables: this.variables.clone() })
        })
    }

    /// Its variables stay in scope.
    fn context(&mut self, context: Context<'a>) -> Option<shape::Context> {
        let (variable, declared) = self.store.entries(context);
        let variable = match variable {
            Some(meta) => Some(self.meta(meta)?.name.clone()),
            None => None,
        };
        let mut entries = Vec::new();
        for entry in declared.iter().rev() {
            entries.extend(self.declare(entry.name, entry.ty)?);
        }
        Some(shape::Context { variable, entries })
    }

    /// Brings an entry into scope, and gives its fields.
    fn declare(&mut self, name: &str, ty: Type<'a>) -> Option<Vec<Assumption>> {
        let (variable, fields) = match ty.kind {
            TypeKind::Block(fields) => {
                let fields = self.fields(fields)?;
                (Variable::Block(fields.iter().map(|field| field.name.clone()).collect()), fields)
            }
            _ => {
                let name = self.fresh(name, Some(ty));
                (Variable::Bound(name.clone()), vec![Assumption { name, ty: self.ty(ty)? }])
            }
        };
        self.variables.push(variable);
        Some(fields)
    }

    fn fields(&mut self, fields: &[(&'a str, Type<'a>)]) -> Option<Vec<Assumption>> {
        let declared: Option<Vec<_>> =
            self.scoped(|this| fields.iter().map(|(name, ty)| this.declare(name, ty)).collect());
        Some(declared?.concat())
    }
}

pub(crate) fn convention(symbol: &Symbol<'_>) -> Convention {
    let operator = |Fixity { position, precedence, associativity }| {
        let (placement, grouping) = match (position, associativity) {
            (Position::Prefix, _) => (Placement::Prefix, Some(Side::Right)),
            (Position::Postfix, _) => (Placement::Postfix, Some(Side::Left)),
            (Position::Infix, Associativity::Left) => (Placement::Infix, Some(Side::Left)),
            (Position::Infix, Associativity::Right) => (Placement::Infix, Some(Side::Right)),
            (Position::Infix, Associativity::None) => (Placement::Infix, None),
        };
        (placement, Precedence { level: precedence, grouping })
    };
    Convention {
        operator: symbol.fixity.map(operator),
        variable_name: symbol.variable_name.map(str::to_owned),
        bound_name: symbol.bound_name.map(str::to_owned),
    }
}
