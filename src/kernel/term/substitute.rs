//! Hereditary substitution. It never looks a meta-variable up: `M[τ][σ]` is `M[τ ∘ σ]`.
//!
//! `depth` counts the binders passed so far, which `σ` leaves alone.

use super::*;

impl<'a> Terms<'a> {
    /// `M[σ]`
    #[inline]
    pub fn apply(self, term: Term<'a>, subst: Subst<'a>) -> Term<'a> {
        if matches!(subst, Subst::Shift(0)) { term } else { self.apply_under(term, subst, 0) }
    }

    /// `A[σ]`
    #[inline]
    pub fn apply_type(self, ty: Type<'a>, subst: Subst<'a>) -> Type<'a> {
        if ty.is_within(0) || matches!(subst, Subst::Shift(0)) { ty } else { self.apply_type_under(ty, subst, 0) }
    }

    /// `τ ∘ σ`: first `τ`, then `σ`.
    #[inline]
    pub fn compose(self, first: Subst<'a>, then: Subst<'a>) -> Subst<'a> {
        if matches!(then, Subst::Shift(0)) { first } else { self.compose_under(first, then, 0) }
    }

    pub fn shift(self, term: Term<'a>, by: u32) -> Term<'a> {
        self.apply(term, Subst::Shift(by))
    }

    /// `σ` taken under one binder.
    pub fn lift(self, subst: Subst<'a>) -> Subst<'a> {
        self.extend(self.compose(subst, Subst::Shift(1)), self.variable(0))
    }

    /// `σ` without its last `count` entries.
    #[inline]
    pub fn skip(self, mut subst: Subst<'a>, mut count: u32) -> Subst<'a> {
        while count > 0 {
            match subst {
                Subst::Extend(extension) => (subst, count) = (extension.rest, count - 1),
                Subst::Shift(shift) => return Subst::Shift(shift + count),
                Subst::Variable(closure) => {
                    return self.subst_variable(closure.meta, closure.skip + count, closure.subst);
                }
                Subst::Empty => break,
            }
        }
        subst
    }

    /// What `σ` puts for a variable.
    #[inline]
    pub fn lookup(self, mut subst: Subst<'a>, mut index: u32) -> Term<'a> {
        while let Subst::Extend(extension) = subst {
            if index == 0 {
                return extension.last;
            }
            (subst, index) = (extension.rest, index - 1);
        }
        self.lookup_in_tail(subst, index)
    }

    /// What `σ` puts for a field of a variable.
    pub fn lookup_field(self, subst: Subst<'a>, index: u32, field: u32) -> Term<'a> {
        self.eliminate(self.lookup(subst, index), field, &[])
    }

    fn lookup_in_tail(self, subst: Subst<'a>, index: u32) -> Term<'a> {
        match self.skip(subst, index) {
            Subst::Extend(extension) => extension.last,
            Subst::Shift(shift) => self.variable(shift),
            Subst::Variable(closure) => self.root(Base::Entry(closure).whole(), &[]),
            Subst::Empty => INVALID,
        }
    }

    /// `M.field S`, reduced.
    pub fn eliminate(self, term: Term<'a>, field: u32, spine: &'a [Term<'a>]) -> Term<'a> {
        let mut term = match (field, term.kind) {
            (0, _) => term,
            (_, TermKind::Tuple(fields)) => fields.get(field as usize - 1).copied().unwrap_or(INVALID),
            (_, TermKind::Root(Head { base, field: 0 }, [])) => return self.root(Head { base, field }, spine),
            _ => INVALID,
        };
        let mut spine = spine;
        while !spine.is_empty() {
            let mut arguments = IDENTITY;
            match term.kind {
                TermKind::Root(head, own) => return self.append(head, own, spine),
                TermKind::Tuple(_) | TermKind::Invalid => return INVALID,
                TermKind::Lambda(..) => {}
            }
            while let (TermKind::Lambda(_, body), [argument, rest @ ..]) = (term.kind, spine) {
                arguments = self.extend(arguments, argument);
                (term, spine) = (body, rest);
            }
            term = self.apply(term, arguments);
        }
        term
    }

    /// The body of `M` as a function: under one more binder, `M x`.
    pub fn body(self, term: Term<'a>) -> Term<'a> {
        match term.kind {
            TermKind::Lambda(_, body) => body,
            _ => self.eliminate(self.shift(term, 1), 0, self.slice(&[self.variable(0)])),
        }
    }

    /// The type of `whole.field`, where `whole : ty`.
    pub fn field_type(self, whole: Base<'a>, ty: Type<'a>, field: u32) -> Option<Type<'a>> {
        match (field, ty.kind) {
            (0, _) => Some(ty),
            (_, TypeKind::Block(fields)) => {
                let (_, ty) = fields.get(field as usize - 1)?;
                let earlier = (1..field)
                    .fold(IDENTITY, |subst, field| self.extend(subst, self.root(Head { base: whole, field }, &[])));
                Some(self.apply_type(ty, earlier))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn apply_under(self, term: Term<'a>, subst: Subst<'a>, depth: u32) -> Term<'a> {
        match term.kind {
            _ if term.is_within(depth) => term,
            TermKind::Root(Head { base: Base::Variable(index), field: 0 }, []) if depth == 0 => {
                self.lookup(subst, index)
            }
            _ => self.rebuild(term, subst, depth),
        }
    }

    #[inline(never)]
    fn apply_each(self, terms: &[Term<'a>], subst: Subst<'a>, depth: u32) -> &'a [Term<'a>] {
        self.map(terms, |term| self.apply_under(term, subst, depth))
    }

    #[inline(never)]
    fn rebuild(self, term: Term<'a>, subst: Subst<'a>, depth: u32) -> Term<'a> {
        if !self.spend(1) {
            return INVALID;
        }
        let each = |terms| self.apply_each(terms, subst, depth);
        match term.kind {
            TermKind::Lambda(name, body) => self.lambda(name, self.apply_under(body, subst, depth + 1)),
            TermKind::Tuple(fields) => self.tuple(each(fields)),
            TermKind::Invalid => term,
            TermKind::Root(Head { base, field }, spine) => {
                let spine = each(spine);
                let base = match base {
                    Base::Variable(index) if index >= depth => match subst {
                        Subst::Shift(shift) => Base::Variable(index + shift),
                        _ => return self.eliminate(self.shift(self.lookup(subst, index - depth), depth), field, spine),
                    },
                    Base::Constant(_) | Base::Variable(_) => base,
                    Base::Meta(meta, own) => Base::Meta(meta, self.compose_under(own, subst, depth)),
                    Base::Entry(closure) => Base::Entry(self.compose_closure(closure, subst, depth)),
                };
                self.root(Head { base, field }, spine)
            }
        }
    }

    fn apply_type_under(self, ty: Type<'a>, subst: Subst<'a>, depth: u32) -> Type<'a> {
        if ty.is_within(depth) {
            return ty;
        }
        let applied = match ty.kind {
            TypeKind::Atom(family, spine) => self.atom(family, self.apply_each(spine, subst, depth)),
            TypeKind::Pi(name, domain, codomain) => self.pi(
                name,
                self.apply_type_under(domain, subst, depth),
                self.apply_type_under(codomain, subst, depth + 1),
            ),
            TypeKind::Block(fields) => {
                let mut depths = depth..;
                self.block(self.map(fields, |(name, ty)| {
                    (name, self.apply_type_under(ty, subst, depths.next().unwrap_or_default()))
                }))
            }
            TypeKind::Sort => ty,
        };
        self.with_field_name(applied, ty.field_name)
    }

    fn compose_under(self, first: Subst<'a>, then: Subst<'a>, depth: u32) -> Subst<'a> {
        if first.summary().reach <= depth || self.is_exhausted() {
            return first;
        }
        match first {
            Subst::Empty => first,
            Subst::Shift(shift) if shift >= depth => match (self.skip(then, shift - depth), depth) {
                (rest, 0) => rest,
                (rest, _) => self.compose_under(rest, Subst::Shift(depth), 0),
            },
            Subst::Shift(shift) => {
                self.extend(self.compose_under(Subst::Shift(shift + 1), then, depth), self.variable(shift))
            }
            Subst::Variable(closure) => Subst::Variable(self.compose_closure(closure, then, depth)),
            Subst::Extend(extension) => self
                .extend(self.compose_under(extension.rest, then, depth), self.apply_under(extension.last, then, depth)),
        }
    }

    fn compose_closure(self, closure: &SubstClosure<'a>, then: Subst<'a>, depth: u32) -> &'a SubstClosure<'a> {
        self.closure(closure.meta, closure.skip, self.compose_under(closure.subst, then, depth))
    }
}
