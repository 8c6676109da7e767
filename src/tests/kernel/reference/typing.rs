//! Typing of contextual LF and of meta-objects. `None` is a refusal.

use super::*;

pub(super) fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

impl<'a> Reference<'a> {
    /// The type is well formed, and the object has it.
    pub fn has_type(&self, object: Object<'a>, ty: MetaType<'a>) -> bool {
        self.check_meta_type(unscoped(ty)).and_then(|()| self.check_object(unscoped(object), unscoped(ty))).is_some()
    }

    pub(super) fn check_meta_type(&self, Scoped(ty, scope): Scoped<'a, MetaType<'a>>) -> Option<()> {
        let named = self.check_context(ty.context(), scope)?;
        match ty {
            MetaType::Context(schema) => self.signature.schema(schema).map(drop),
            MetaType::Term(_, ty) => self.check_type(named, ty, scope),
            MetaType::Parameter(_, ty) => self.check_entry(named, ty, scope),
            MetaType::Subst { domain, .. } => self.check_context(domain, scope).map(drop),
        }
    }

    pub(super) fn check_object(
        &self,
        Scoped(object, scope): Scoped<'a, Object<'a>>,
        Scoped(ty, outer): Scoped<'a, MetaType<'a>>,
    ) -> Option<()> {
        let named = self.open(ty.context(), outer);
        match (object, ty) {
            (Object::Context(context), MetaType::Context(schema)) => {
                self.check_schema(self.check_context(context, scope)?, schema)
            }
            (Object::Term(term), MetaType::Term(_, ty)) => {
                self.check_term(named, term, scope, Classifier(ty, named.identity, outer)).map(drop)
            }
            (Object::Term(term), MetaType::Parameter(_, ty)) => {
                require(self.is_variable(self.check_term(named, term, scope, Classifier(ty, named.identity, outer))?))
            }
            (Object::Subst(subst), MetaType::Subst { domain, renaming, .. }) => {
                let environment = self.check_subst(named, subst, scope, &self.flatten(domain, outer))?;
                require(!renaming || self.is_renaming(environment))
            }
            _ => None,
        }
    }

    /// The variable of Δ that a name means. A `Π` that is being checked is bound to a variable of its own.
    fn declared(&self, meta: Meta, scope: Scope<'a>) -> Option<(MetaId, Scoped<'a, MetaType<'a>>)> {
        let meta = match meta {
            Meta::Free(_) => meta,
            Meta::Bound(index) => match scope.0.iter().rev().nth(index as usize)?.0 {
                Object::Context(Context::Variable(meta))
                | Object::Subst(Subst::Variable(&SubstClosure { meta, .. }))
                | Object::Term(&TermNode { kind: TermKind::Root(Head { base: Base::Meta(meta, _), .. }, _), .. }) => {
                    meta
                }
                _ => return None,
            },
        };
        let Meta::Free(id) = meta else { return None };
        Some((id, self.metas.get(id.index())?.0))
    }

    fn check_context(&self, context: Context<'a>, scope: Scope<'a>) -> Option<Named<'a>> {
        match context {
            Context::Empty => {}
            Context::Variable(meta) => require(matches!(self.declared(meta, scope)?.1.0, MetaType::Context(_)))?,
            Context::Extend(entry) => self.check_entry(self.check_context(entry.rest, scope)?, entry.ty, scope)?,
        }
        Some(self.open(context, scope))
    }

    /// A context variable must have this very schema, and the parameters of elements must be of first order.
    fn check_schema(&self, named: Named<'a>, schema: Global) -> Option<()> {
        let fits = |ty, element: &Element<'a>| {
            let first = self.names.get();
            let parameters = element.some.iter().fold(NO_VALUES, |earlier, _| self.bind(earlier, self.fresh()));
            self.wildcards.replace((first..self.names.get()).map(|name| (name, None)).collect());
            let is_instance = self.same_types(Classifier(element.ty, parameters, Scope::default()), ty);
            self.wildcards.take().iter().all(|(_, met)| met.is_some()) && is_instance
        };
        let elements = self.signature.schema(schema)?;
        require(named.types.iter().all(|&ty| elements.iter().any(|element| fits(ty, element))))?;
        let has_schema = |id: MetaId| matches!(self.metas[id.index()].0.0, MetaType::Context(own) if own == schema);
        require(named.variable.is_none_or(has_schema))
    }

    fn check_entry(&self, mut named: Named<'a>, ty: Type<'a>, scope: Scope<'a>) -> Option<()> {
        let TypeKind::Block(fields) = ty.kind else { return self.check_type(named, ty, scope) };
        for &(_, field) in fields {
            self.check_type(named, field, scope)?;
            named = self.declare(named, Classifier(field, named.identity, scope)).0;
        }
        require(!fields.is_empty())
    }

    fn check_type(&self, named: Named<'a>, ty: Type<'a>, scope: Scope<'a>) -> Option<()> {
        match ty.kind {
            TypeKind::Atom(family, indices) => {
                let kind = Classifier(self.signature.family(family)?.kind, NO_VALUES, Scope::default());
                require(matches!(self.check_spine(named, indices, scope, kind)?.0.kind, TypeKind::Sort))
            }
            TypeKind::Pi(_, domain, codomain) => {
                self.check_type(named, domain, scope)?;
                self.check_type(self.declare(named, Classifier(domain, named.identity, scope)).0, codomain, scope)
            }
            TypeKind::Block(_) | TypeKind::Sort => None,
        }
    }

    /// Returns the value of the term.
    fn check_term(&self, named: Named<'a>, term: Term<'a>, scope: Scope<'a>, ty: Classifier<'a>) -> Option<Value<'a>> {
        let Classifier(_, mut environment, outer) = ty;
        match (term.kind, ty.0.kind) {
            (TermKind::Lambda(_, body), TypeKind::Pi(_, domain, codomain)) => {
                let (inner, variable) = self.declare(named, Classifier(domain, environment, outer));
                self.check_term(inner, body, scope, Classifier(codomain, self.bind(environment, variable), outer))?;
            }
            (TermKind::Tuple(items), TypeKind::Block(fields)) if items.len() == fields.len() => {
                for (item, &(_, field)) in items.iter().zip(fields) {
                    let value = self.check_term(named, item, scope, Classifier(field, environment, outer))?;
                    environment = self.bind(environment, value);
                }
            }
            (TermKind::Root(head, spine), _) => {
                let found = self.check_spine(named, spine, scope, self.infer_head(named, head, scope)?)?;
                require(self.same_types(found, ty))?;
            }
            _ => return None,
        }
        Some(self.evaluate(term, named.identity, scope))
    }

    /// Returns what is left of the type.
    fn check_spine(
        &self,
        named: Named<'a>,
        spine: &[Term<'a>],
        scope: Scope<'a>,
        ty: Classifier<'a>,
    ) -> Option<Classifier<'a>> {
        spine.iter().try_fold(ty, |Classifier(ty, environment, outer), argument| {
            let TypeKind::Pi(_, domain, codomain) = ty.kind else { return None };
            let value = self.check_term(named, argument, scope, Classifier(domain, environment, outer))?;
            Some(Classifier(codomain, self.bind(environment, value), outer))
        })
    }

    fn infer_head(&self, named: Named<'a>, head: Head<'a>, scope: Scope<'a>) -> Option<Classifier<'a>> {
        let whole = match head.base {
            Base::Constant(id) => match *self.signature.get(id) {
                Declaration::Constant(ty) => Classifier(ty, NO_VALUES, Scope::default()),
                _ => return None,
            },
            Base::Variable(index) => *named.types.iter().rev().nth(index as usize)?,
            Base::Meta(meta, subst) => match self.declared(meta, scope)?.1 {
                Scoped(MetaType::Term(context, ty) | MetaType::Parameter(context, ty), outer) => {
                    Classifier(ty, self.check_subst(named, subst, scope, &self.flatten(context, outer))?, outer)
                }
                _ => return None,
            },
            Base::Entry(closure) => {
                let mut domain = self.check_closure(named, closure, scope)?;
                let Scoped(ty, outer) = domain.entries.pop()?;
                let environment = self.evaluate_subst(Subst::Variable(closure), named.identity, scope);
                Classifier(ty, environment.first(domain.entries.len()), outer)
            }
        };
        if head.field == 0 {
            return Some(whole);
        }
        let TypeKind::Block(fields) = whole.0.kind else { return None };
        let (_, ty) = fields.get(head.field as usize - 1)?;
        let block = self.evaluate_base(head.base, named.identity, scope);
        let earlier = (1..head.field).fold(whole.1, |earlier, field| self.bind(earlier, self.project(block, field)));
        Some(Classifier(ty, earlier, whole.2))
    }

    /// Returns the domain of the closure.
    fn check_closure(&self, named: Named<'a>, closure: &SubstClosure<'a>, scope: Scope<'a>) -> Option<Flat<'a>> {
        let (id, Scoped(ty, outer)) = self.declared(closure.meta, scope)?;
        let mut domain = self.domain(id)?;
        self.check_subst(named, closure.subst, scope, &self.flatten(ty.context(), outer))?;
        domain.entries.truncate(domain.entries.len().checked_sub(closure.skip as usize)?);
        Some(domain)
    }

    /// Returns the meaning of the substitution.
    fn check_subst(
        &self,
        named: Named<'a>,
        subst: Subst<'a>,
        scope: Scope<'a>,
        domain: &Flat<'a>,
    ) -> Option<Environment<'a>> {
        let found = match subst {
            Subst::Empty => self.open(Context::Empty, scope),
            Subst::Shift(count) => named.first(named.types.len().checked_sub(count as usize)?),
            Subst::Variable(closure) => self.name(&self.check_closure(named, closure, scope)?),
            Subst::Extend(extension) => {
                let (&Scoped(ty, outer), entries) = domain.entries.split_last()?;
                let rest =
                    self.check_subst(named, extension.rest, scope, &Flat { entries: entries.to_vec(), ..*domain })?;
                return Some(
                    self.bind(rest, self.check_term(named, extension.last, scope, Classifier(ty, rest, outer))?),
                );
            }
        };
        self.same_contexts(found, domain).then(|| self.evaluate_subst(subst, named.identity, scope))
    }

    fn is_variable(&self, mut value: Value<'a>) -> bool {
        let (first_binder, mut binders) = (self.names.get(), Vec::new());
        while let Value::Function(..) = value {
            binders.push(self.fresh());
            value = self.apply(value, binders[binders.len() - 1]);
        }
        let Value::Neutral(atom, _, spine) = value else { return false };
        self.all_same(spine, &binders)
            && match atom {
                Atom::Constant(_) => false,
                Atom::Name(name) => name < first_binder,
                Atom::Meta(id, inner) | Atom::Entry(id, _, inner) => self.gives_variables(id, inner),
            }
    }

    fn gives_variables(&self, id: MetaId, inner: Environment<'a>) -> bool {
        matches!(self.metas[id.index()].0.0, MetaType::Parameter(..) | MetaType::Subst { renaming: true, .. })
            && self.is_renaming(inner)
    }

    fn is_renaming(&self, environment: Environment<'a>) -> bool {
        environment.values.iter().all(|&value| self.is_variable(self.force(value)))
            && !matches!(environment.tail, Tail::Variable(id, &inner) if !self.gives_variables(id, inner))
    }
}
