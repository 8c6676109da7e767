//! LF types, terms and substitutions.

use super::{BoundMeta, Domain, Shaper, Variable};
use crate::facts::DeclarationId;
use crate::facts::shape::{Assumption, Shape, Substitution, SubstitutionBase};
use crate::kernel::*;
use crate::print::naming::unused;

impl<'a> Shaper<'a, '_> {
    pub(super) fn ty(&mut self, ty: Type<'a>) -> Option<Shape> {
        self.count_node()?;
        match ty.kind {
            TypeKind::Sort => Some(Shape::Universe),
            TypeKind::Atom(family, spine) => self.application(family, spine),
            TypeKind::Block(fields) => self.fields(fields).map(Shape::Block),
            TypeKind::Pi(..) => self.scoped(|this| {
                let (mut assumptions, mut rest) = (Vec::new(), ty);
                while let TypeKind::Pi(name, domain, codomain) = rest.kind {
                    let name = if name.is_empty() { String::new() } else { this.fresh(name, Some(domain)) };
                    assumptions.push(Assumption { name: name.clone(), ty: this.ty(domain)? });
                    this.variables.push(Variable::Bound(name));
                    rest = codomain;
                }
                Some(Shape::Assuming(assumptions, this.ty(rest)?.into()))
            }),
        }
    }

    fn application(&mut self, id: Global, spine: &[Term<'a>]) -> Option<Shape> {
        let (mut rest, mut arguments) = (self.store.signature.classifier(id)?, Vec::new());
        for (position, argument) in spine.iter().enumerate() {
            let TypeKind::Pi(_, domain, codomain) = rest.kind else { return None };
            if position >= self.symbols[id.0 as usize].implicit {
                arguments.push(self.term(argument, Some(domain))?);
            }
            rest = codomain;
        }
        Some(Shape::Declared(DeclarationId(id.0), arguments))
    }

    /// Only the arrows of the type are read, to η-expand the term.
    pub(super) fn term(&mut self, term: Term<'a>, ty: Option<Type<'a>>) -> Option<Shape> {
        self.count_node()?;
        let term = self.store.view(term);
        let (declared, domain, codomain) = match ty.map(|ty| ty.kind) {
            Some(TypeKind::Pi(name, domain, codomain)) => (name, Some(domain), Some(codomain)),
            _ => ("", None, None),
        };
        let name = match term.kind {
            TermKind::Lambda(name, _) => self.fresh(name, domain),
            TermKind::Root(head, spine) if domain.is_some() => {
                self.fresh(self.next_parameter(head, spine.len()).unwrap_or(declared), domain)
            }
            TermKind::Root(head, spine) => return self.root(head, spine),
            TermKind::Tuple(fields) => return self.terms(fields).map(Shape::Tuple),
            TermKind::Invalid => return None,
        };
        self.scoped(|this| {
            this.variables.push(Variable::Bound(name.clone()));
            Some(Shape::Lambda(name, this.term(this.store.terms.body(term), codomain)?.into()))
        })
    }

    fn terms(&mut self, terms: &[Term<'a>]) -> Option<Vec<Shape>> {
        terms.iter().map(|term| self.term(term, None)).collect()
    }

    /// What a function variable calls the parameter after those that it has been given.
    fn next_parameter(&self, head: Head<'a>, given: usize) -> Option<&str> {
        let function = match head.base {
            Base::Variable(index) => self.variable(index)?.names().first()?,
            Base::Meta(meta, _) => &self.meta(meta)?.name,
            Base::Constant(_) | Base::Entry(_) => return None,
        };
        self.parameters.get(function)?.get(given).map(String::as_str)
    }

    fn variable(&self, index: u32) -> Option<&Variable> {
        self.variables.iter().rev().nth(index as usize)
    }

    pub(super) fn meta(&self, meta: Meta) -> Option<&BoundMeta> {
        let Meta::Bound(index) = meta else { return None };
        self.metas.iter().rev().nth(index as usize)
    }

    fn root(&mut self, head: Head<'a>, spine: &[Term<'a>]) -> Option<Shape> {
        let field = (head.field as usize).checked_sub(1);
        let (name, substitution) = match head.base {
            Base::Constant(id) => return self.application(id, spine),
            Base::Variable(index) => match (self.variable(index)?.clone(), field) {
                (Variable::Bound(name), _) => return Some(Shape::Bound(name, self.terms(spine)?)),
                (Variable::Block(names), Some(field)) => {
                    return Some(Shape::Bound(names.get(field)?.clone(), self.terms(spine)?));
                }
                (Variable::Block(names), None) => {
                    return Some(Shape::Tuple(names.into_iter().map(|name| Shape::Bound(name, Vec::new())).collect()));
                }
                (Variable::Schematic(name), _) => {
                    (name, Substitution { base: SubstitutionBase::Empty, entries: Vec::new() })
                }
            },
            Base::Meta(meta, subst) => {
                let (name, substitution) = self.closure(meta, subst)?;
                (if field.is_some() { format!("{name}.{}", head.field) } else { name }, substitution)
            }
            Base::Entry(closure) => {
                let entry = self.meta(closure.meta)?.replaced.variables.iter().rev().nth(closure.skip as usize)?;
                let name = entry.names().get(field.unwrap_or(0))?.clone();
                (name, Substitution { base: self.substitution_variable(closure)?, entries: Vec::new() })
            }
        };
        self.applied(name, substitution, spine)
    }

    /// `M N` as `M[N/x]`.
    fn applied(&mut self, function: String, mut substitution: Substitution, spine: &[Term<'a>]) -> Option<Shape> {
        for (position, argument) in self.terms(spine)?.into_iter().enumerate() {
            let mut parameters = self.parameters.remove(&function).unwrap_or_default();
            if parameters.len() == position {
                let is_own = |name: &str| substitution.entries.iter().any(|(other, _)| other == name);
                parameters.push(match &argument {
                    Shape::Bound(name, arguments) if arguments.is_empty() && !is_own(name) => name.clone(),
                    _ => unused("x", |name| is_own(name) || self.is_taken(name)),
                });
            }
            substitution.entries.push((parameters[position].clone(), argument));
            self.parameters.insert(function.clone(), parameters);
        }
        Some(Shape::Meta(function, substitution))
    }

    fn closure(&mut self, meta: Meta, subst: Subst<'a>) -> Option<(String, Substitution)> {
        self.count_node()?;
        let (name, domain) = self.meta(meta).map(|meta| (meta.name.clone(), meta.context.clone()))?;
        Some((name, self.substitution(subst, &domain)?))
    }

    fn substitution_variable(&mut self, closure: &SubstClosure<'a>) -> Option<SubstitutionBase> {
        let (name, substitution) = self.closure(closure.meta, closure.subst)?;
        Some(SubstitutionBase::Variable(Shape::Meta(name, substitution).into()))
    }

    pub(super) fn substitution(
        &mut self,
        subst: Subst<'a>,
        Domain { is_open, variables }: &Domain,
    ) -> Option<Substitution> {
        let (store, length) = (self.store, variables.len() as u32);
        let without = |count| store.view_subst(store.terms.skip(subst, count));
        let is_whole_variable = |count: &u32| matches!(without(*count), Subst::Variable(closure) if closure.skip == 0);
        let written = (0..length).find(is_whole_variable).unwrap_or(length);
        let base = match without(written) {
            Subst::Variable(closure) => self.substitution_variable(closure)?,
            _ if *is_open => SubstitutionBase::Identity,
            _ => SubstitutionBase::Empty,
        };
        let mut entries = Vec::new();
        for (index, variable) in (0..written).rev().zip(&variables[(length - written) as usize..]) {
            let term = store.terms.lookup(subst, index);
            for (field, name) in (1..).zip(variable.names()) {
                let field = if let Variable::Block(_) = variable { field } else { 0 };
                entries.push((name.clone(), self.term(store.terms.eliminate(term, field, &[]), None)?));
            }
        }
        Some(Substitution { base, entries })
    }
}
