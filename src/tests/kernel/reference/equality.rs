//! Equality up to β and η.

use super::*;

impl<'a> Reference<'a> {
    /// Two objects of one type.
    pub fn equal(&self, left: Object<'a>, right: Object<'a>, ty: MetaType<'a>) -> bool {
        self.same_objects(unscoped(left), unscoped(right), unscoped(ty))
    }

    pub fn equal_meta_types(&self, left: MetaType<'a>, right: MetaType<'a>) -> bool {
        self.same_meta_types(unscoped(left), unscoped(right))
    }

    pub fn equal_comp_types(&mut self, left: CompType<'a>, right: CompType<'a>) -> bool {
        self.same_comp_types(unscoped(left), unscoped(right))
    }

    /// Whether `result`, over `range`, means what `object` does where its variables mean what `subst` says.
    pub fn is_substituted(&self, result: Object<'a>, object: Object<'a>, subst: Subst<'a>, range: Context<'a>) -> bool {
        let identity = self.open(range, Scope::default()).identity;
        let inner = self.evaluate_subst(subst, identity, Scope::default());
        self.same_meanings((unscoped(result), identity), (unscoped(object), inner))
    }

    pub(super) fn same_objects(
        &self,
        left: Scoped<'a, Object<'a>>,
        right: Scoped<'a, Object<'a>>,
        ty: Scoped<'a, MetaType<'a>>,
    ) -> bool {
        let identity = self.open(ty.0.context(), ty.1).identity;
        self.same_meanings((left, identity), (right, identity))
    }

    fn same_meanings(
        &self,
        (left, here): (Scoped<'a, Object<'a>>, Environment<'a>),
        (right, there): (Scoped<'a, Object<'a>>, Environment<'a>),
    ) -> bool {
        match (left.0, right.0) {
            (Object::Context(a), Object::Context(b)) => {
                self.same_contexts(self.open(a, left.1), &self.flatten(b, right.1))
            }
            (Object::Term(a), Object::Term(b)) => {
                self.same(self.evaluate(a, here, left.1), self.evaluate(b, there, right.1))
            }
            (Object::Subst(a), Object::Subst(b)) => {
                self.same_environments(self.evaluate_subst(a, here, left.1), self.evaluate_subst(b, there, right.1))
            }
            _ => false,
        }
    }

    pub(super) fn same(&self, left: Value<'a>, right: Value<'a>) -> bool {
        let (left, right) = (self.force(left), self.force(right));
        if let Value::Neutral(Atom::Name(name), 0, []) = left {
            let mut wildcards = self.wildcards.borrow_mut();
            if let Some((_, met)) = wildcards.iter_mut().find(|(wildcard, _)| *wildcard == name) {
                let met = *met.get_or_insert(right);
                drop(wildcards);
                return self.same(met, right);
            }
        }
        match (left, right) {
            (Value::Function(..), _) | (_, Value::Function(..)) => {
                let variable = self.fresh();
                self.same(self.apply(left, variable), self.apply(right, variable))
            }
            (Value::Tuple(fields), _) | (_, Value::Tuple(fields)) => {
                (1..=fields.len() as u32).all(|field| self.same(self.project(left, field), self.project(right, field)))
            }
            (Value::Neutral(a, i, left), Value::Neutral(b, j, right)) => {
                i == j && self.same_atoms(a, b) && self.all_same(left, right)
            }
            (Value::Delayed(..), _) | (_, Value::Delayed(..)) => unreachable!(),
        }
    }

    pub(super) fn all_same(&self, left: &[Value<'a>], right: &[Value<'a>]) -> bool {
        left.len() == right.len() && left.iter().zip(right).all(|(&left, &right)| self.same(left, right))
    }

    fn same_metas(&self, a: MetaId, b: MetaId) -> bool {
        a == b && self.outcast.get() != Some(a)
    }

    fn same_atoms(&self, left: Atom<'a>, right: Atom<'a>) -> bool {
        match (left, right) {
            (Atom::Constant(a), Atom::Constant(b)) => a == b,
            (Atom::Name(a), Atom::Name(b)) => a == b,
            (Atom::Meta(a, left), Atom::Meta(b, right)) => self.same_metas(a, b) && self.same_environments(left, right),
            (Atom::Entry(a, i, left), Atom::Entry(b, j, right)) => {
                self.same_metas(a, b) && i == j && self.same_environments(left, right)
            }
            _ => false,
        }
    }

    fn same_environments(&self, left: Environment<'a>, right: Environment<'a>) -> bool {
        self.all_same(left.values, right.values)
            && match (left.tail, right.tail) {
                (Tail::None, Tail::None) | (Tail::Identity, Tail::Identity) => true,
                (Tail::Variable(a, &left), Tail::Variable(b, &right)) => {
                    self.same_metas(a, b) && self.same_environments(left, right)
                }
                _ => false,
            }
    }

    pub(super) fn same_types(&self, left: Classifier<'a>, right: Classifier<'a>) -> bool {
        let (Classifier(a, mut here, own), Classifier(b, mut there, other)) = (left, right);
        let parts = |ty: Type<'a>| match ty.kind {
            TypeKind::Pi(_, domain, codomain) => vec![domain, codomain],
            TypeKind::Block(fields) => fields.iter().map(|&(_, ty)| ty).collect(),
            TypeKind::Atom(..) | TypeKind::Sort => Vec::new(),
        };
        match (a.kind, b.kind) {
            (TypeKind::Atom(a, left), TypeKind::Atom(b, right)) => {
                let same = |(left, right): (&Term<'a>, &Term<'a>)| {
                    self.same(self.evaluate(left, here, own), self.evaluate(right, there, other))
                };
                a == b && left.iter().zip(right).all(same)
            }
            (TypeKind::Pi(..), TypeKind::Pi(..)) | (TypeKind::Block(_), TypeKind::Block(_)) => {
                let (left, right) = (parts(a), parts(b));
                left.len() == right.len()
                    && left.into_iter().zip(right).all(|(a, b)| {
                        let is_same = self.same_types(Classifier(a, here, own), Classifier(b, there, other));
                        let variable = self.fresh();
                        (here, there) = (self.bind(here, variable), self.bind(there, variable));
                        is_same
                    })
            }
            _ => false,
        }
    }

    pub(super) fn same_contexts(&self, left: Named<'a>, right: &Flat<'a>) -> bool {
        left.variable == right.variable
            && left.variable.is_none_or(|id| self.same_metas(id, id))
            && left.types.len() == right.entries.len()
            && right.entries.iter().enumerate().all(|(position, &Scoped(ty, scope))| {
                self.same_types(left.types[position], Classifier(ty, left.identity.first(position), scope))
            })
    }

    fn same_meta_types(&self, left: Scoped<'a, MetaType<'a>>, right: Scoped<'a, MetaType<'a>>) -> bool {
        let named = self.open(left.0.context(), left.1);
        self.same_contexts(named, &self.flatten(right.0.context(), right.1))
            && match (left.0, right.0) {
                (MetaType::Context(a), MetaType::Context(b)) => a == b,
                (MetaType::Term(_, a), MetaType::Term(_, b))
                | (MetaType::Parameter(_, a), MetaType::Parameter(_, b)) => {
                    self.same_types(Classifier(a, named.identity, left.1), Classifier(b, named.identity, right.1))
                }
                (MetaType::Subst { domain: a, renaming: r, .. }, MetaType::Subst { domain: b, renaming: s, .. }) => {
                    r == s && self.same_contexts(self.open(a, left.1), &self.flatten(b, right.1))
                }
                _ => false,
            }
    }

    pub(super) fn same_comp_types(&mut self, left: ProgramType<'a>, right: ProgramType<'a>) -> bool {
        let (here, there) = (left.1, right.1);
        let mut same = |a, b| self.same_comp_types(Scoped(a, here), Scoped(b, there));
        match (*left.0, *right.0) {
            (CompKind::Arrow(a, c), CompKind::Arrow(b, d)) => same(a, b) && same(c, d),
            (CompKind::Product(a), CompKind::Product(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
            }
            (CompKind::Box(a), CompKind::Box(b)) => self.same_meta_types(Scoped(a, here), Scoped(b, there)),
            (CompKind::Data(family, left), CompKind::Data(other, right)) if family == other => {
                let mut kind = unscoped(self.signature.data_kind(family).expect("a family"));
                left.iter().zip(right).all(|(&a, &b)| {
                    let Scoped(&CompKind::Pi(binder, body), scope) = kind else { return false };
                    kind = self.instantiate(body, scope, Scoped(a, here));
                    self.same_objects(Scoped(a, here), Scoped(b, there), Scoped(binder.ty, scope))
                })
            }
            (CompKind::Pi(a, left), CompKind::Pi(b, right))
                if a.implicit == b.implicit && self.same_meta_types(Scoped(a.ty, here), Scoped(b.ty, there)) =>
            {
                let variable = self.declare_meta(Scoped(a.ty, here));
                let (left, right) = (self.instantiate(left, here, variable), self.instantiate(right, there, variable));
                let is_same = self.same_comp_types(left, right);
                self.metas.pop();
                is_same
            }
            _ => false,
        }
    }
}
