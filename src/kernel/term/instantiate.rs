//! Putting meta-objects for meta-variables.

use super::*;

/// Objects for the loose bound variables, innermost last, or for the first variables of the store.
#[derive(Clone, Copy)]
pub struct Instantiation<'a, 'o> {
    terms: Terms<'a>,
    objects: &'o [Object<'a>],
    /// Which variables the objects are for: [`FREE`] or [`BOUND`].
    metas: u16,
    /// The `Π`s passed so far.
    depth: u32,
}

impl<'a> Terms<'a> {
    pub fn for_bound<'o>(self, objects: &'o [Object<'a>]) -> Instantiation<'a, 'o> {
        Instantiation { terms: self, objects, metas: BOUND, depth: 0 }
    }

    pub fn for_free<'o>(self, objects: &'o [Object<'a>]) -> Instantiation<'a, 'o> {
        Instantiation { terms: self, objects, metas: FREE, depth: 0 }
    }
}

impl<'a> Instantiation<'a, '_> {
    fn lookup(self, meta: Meta) -> Option<Object<'a>> {
        let position = match meta {
            Meta::Free(id) if self.metas == FREE => id.index(),
            Meta::Bound(index) if self.metas == BOUND => {
                self.objects.len().checked_sub(index.checked_sub(self.depth)? as usize + 1)?
            }
            _ => return None,
        };
        self.objects.get(position).copied()
    }

    fn touches(self, summary: Summary) -> bool {
        summary.metas & self.metas != 0
    }

    #[inline]
    pub fn term(self, term: Term<'a>) -> Term<'a> {
        match term.kind {
            _ if !self.touches(term.summary) => term,
            TermKind::Root(Head { base: Base::Meta(meta, subst @ (Subst::Empty | Subst::Shift(_))), field: 0 }, [])
                if let Some(Object::Term(value)) = self.lookup(meta) =>
            {
                self.terms.apply(value, subst)
            }
            _ => self.rebuild(term),
        }
    }

    fn rebuild(self, term: Term<'a>) -> Term<'a> {
        let terms = self.terms;
        if !terms.spend(1) {
            return INVALID;
        }
        match term.kind {
            TermKind::Lambda(name, body) => terms.lambda(name, self.term(body)),
            TermKind::Tuple(fields) => terms.tuple(terms.map(fields, |field| self.term(field))),
            TermKind::Invalid => term,
            TermKind::Root(Head { base, field }, spine) => {
                let spine = terms.map(spine, |argument| self.term(argument));
                let value = match base {
                    Base::Constant(_) | Base::Variable(_) => return terms.root(Head { base, field }, spine),
                    Base::Entry(closure) => terms.lookup(self.subst(Subst::Variable(closure)), 0),
                    Base::Meta(meta, subst) => match self.lookup(meta) {
                        Some(Object::Term(value)) => terms.apply(value, self.subst(subst)),
                        Some(_) => INVALID,
                        None => return terms.root(Head { base: Base::Meta(meta, self.subst(subst)), field }, spine),
                    },
                };
                terms.eliminate(value, field, spine)
            }
        }
    }

    pub fn subst(self, subst: Subst<'a>) -> Subst<'a> {
        let terms = self.terms;
        if !self.touches(subst.summary()) || terms.is_exhausted() {
            return subst;
        }
        match subst {
            Subst::Empty | Subst::Shift(_) => subst,
            Subst::Extend(extension) => terms.extend(self.subst(extension.rest), self.term(extension.last)),
            Subst::Variable(&SubstClosure { meta, skip, subst, .. }) => match self.lookup(meta) {
                Some(Object::Subst(value)) => terms.compose(terms.skip(value, skip), self.subst(subst)),
                _ => terms.subst_variable(meta, skip, self.subst(subst)),
            },
        }
    }

    pub fn ty(self, ty: Type<'a>) -> Type<'a> {
        let terms = self.terms;
        if !self.touches(ty.summary) {
            return ty;
        }
        let instance = match ty.kind {
            TypeKind::Atom(family, spine) => terms.atom(family, terms.map(spine, |index| self.term(index))),
            TypeKind::Pi(name, domain, codomain) => terms.pi(name, self.ty(domain), self.ty(codomain)),
            TypeKind::Block(fields) => terms.block(terms.map(fields, |(name, ty)| (name, self.ty(ty)))),
            TypeKind::Sort => ty,
        };
        terms.with_field_name(instance, ty.field_name)
    }

    pub fn context(self, context: Context<'a>) -> Context<'a> {
        match context {
            Context::Empty => context,
            Context::Variable(meta) => match self.lookup(meta) {
                Some(Object::Context(value)) => value,
                _ => context,
            },
            Context::Extend(entry) => self.terms.declare(self.context(entry.rest), entry.name, self.ty(entry.ty)),
        }
    }

    pub fn object(self, object: Object<'a>) -> Object<'a> {
        match object {
            Object::Context(context) => Object::Context(self.context(context)),
            Object::Term(term) => Object::Term(self.term(term)),
            Object::Subst(subst) => Object::Subst(self.subst(subst)),
        }
    }

    pub fn meta_type(self, ty: MetaType<'a>) -> MetaType<'a> {
        match ty {
            MetaType::Context(_) => ty,
            MetaType::Term(context, ty) => MetaType::Term(self.context(context), self.ty(ty)),
            MetaType::Parameter(context, ty) => MetaType::Parameter(self.context(context), self.ty(ty)),
            MetaType::Subst { range, domain, renaming } => {
                MetaType::Subst { range: self.context(range), domain: self.context(domain), renaming }
            }
        }
    }

    pub fn comp_type(self, ty: CompType<'a>) -> CompType<'a> {
        let terms = self.terms;
        if self.objects.is_empty() {
            return ty;
        }
        if terms.is_exhausted() {
            return &CompKind::Sort;
        }
        terms.comp(match *ty {
            CompKind::Box(ty) => CompKind::Box(self.meta_type(ty)),
            CompKind::Data(family, indices) => CompKind::Data(family, terms.map(indices, |index| self.object(index))),
            CompKind::Arrow(domain, codomain) => CompKind::Arrow(self.comp_type(domain), self.comp_type(codomain)),
            CompKind::Product(factors) => CompKind::Product(terms.map(factors, |factor| self.comp_type(factor))),
            CompKind::Pi(binder, body) => CompKind::Pi(
                terms.alloc(Binder { ty: self.meta_type(binder.ty), ..*binder }),
                Instantiation { depth: self.depth + 1, ..self }.comp_type(body),
            ),
            CompKind::Sort => return ty,
        })
    }
}

/// A computation type that is being applied. Each part is instantiated once, when it is reached.
pub struct Telescope<'a> {
    terms: Terms<'a>,
    rest: CompType<'a>,
    objects: Few<Object<'a>>,
}

/// What a [`Telescope`] takes next.
#[derive(Clone, Copy)]
pub enum Parameter<'a> {
    Object(Binder<'a>),
    Value(CompType<'a>),
}

impl<'a> Telescope<'a> {
    pub fn new(terms: Terms<'a>, ty: CompType<'a>) -> Self {
        Telescope { terms, rest: ty, objects: Few::new() }
    }

    /// The rest of the type with its variables still loose.
    pub fn shape(&self) -> CompType<'a> {
        self.rest
    }

    pub fn peek(&self) -> Option<Parameter<'a>> {
        let instance = self.terms.for_bound(&self.objects);
        match *self.rest {
            CompKind::Pi(binder, _) => Some(Parameter::Object(Binder { ty: instance.meta_type(binder.ty), ..*binder })),
            CompKind::Arrow(domain, _) => Some(Parameter::Value(instance.comp_type(domain))),
            _ => None,
        }
    }

    pub fn take_object(&mut self, object: Object<'a>) {
        if let CompKind::Pi(_, body) = *self.rest {
            self.rest = body;
            self.objects.push(object);
        }
    }

    pub fn take_value(&mut self) {
        if let CompKind::Arrow(_, codomain) = *self.rest {
            self.rest = codomain;
        }
    }

    pub fn rest(&self) -> CompType<'a> {
        self.terms.for_bound(&self.objects).comp_type(self.rest)
    }
}
