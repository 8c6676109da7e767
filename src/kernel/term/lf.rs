//! Contextual LF: terms, types, substitutions and contexts.
//!
//! Terms are β-normal and compared up to η. LF variables count from the innermost binder, so putting a context for a
//! context variable changes no term.

use super::{Few, NODE_COST, Terms};

/// Terms nest no deeper than this, which bounds the stack that a walk needs.
const MAX_HEIGHT: u16 = 60_000;

/// A declaration of the signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Global(pub u32);

/// A slot of the store: a variable of the meta-context Δ, or an unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MetaId(pub u32);

impl MetaId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A meta-variable: in the store, or bound by a `Π` of the computation type around it, innermost first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meta {
    Free(MetaId),
    Bound(u32),
}

pub type Term<'a> = &'a TermNode<'a>;

/// Nodes are built only by [`Terms`], and cannot be copied and altered, so a summary is never stale.
#[derive(Debug)]
pub struct TermNode<'a> {
    pub kind: TermKind<'a>,
    pub(super) summary: Summary,
}

#[derive(Clone, Copy, Debug)]
pub enum TermKind<'a> {
    Lambda(&'a str, Term<'a>),
    Root(Head<'a>, &'a [Term<'a>]),
    /// What a substitution puts for a block.
    Tuple(&'a [Term<'a>]),
    /// The result of an ill-typed substitution, or of a spent budget.
    Invalid,
}

#[derive(Clone, Copy, Debug)]
pub struct Head<'a> {
    pub base: Base<'a>,
    /// The projection, from 1; 0 is the whole.
    pub field: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Base<'a> {
    Constant(Global),
    Variable(u32),
    /// `M[σ]` or `#p[σ]`.
    Meta(Meta, Subst<'a>),
    /// `x[$S[σ]]`, where `x` is the variable that `skip` names in the domain of `$S`.
    Entry(&'a SubstClosure<'a>),
}

/// `Ψ ⊢ σ : Φ` takes terms over the domain Φ to terms over the range Ψ.
#[derive(Clone, Copy, Debug)]
pub enum Subst<'a> {
    Empty,
    /// The range is the domain and this many more entries.
    Shift(u32),
    Variable(&'a SubstClosure<'a>),
    Extend(&'a Extension<'a>),
}

/// `$S[σ]` without its last `skip` entries.
#[derive(Debug)]
pub struct SubstClosure<'a> {
    pub meta: Meta,
    pub skip: u32,
    pub subst: Subst<'a>,
    summary: Summary,
}

#[derive(Debug)]
pub struct Extension<'a> {
    pub rest: Subst<'a>,
    pub last: Term<'a>,
    summary: Summary,
}

pub type Type<'a> = &'a TypeNode<'a>;

#[derive(Debug)]
pub struct TypeNode<'a> {
    pub kind: TypeKind<'a>,
    /// The name of the field, if this was written as a block of one. Like every name, it means nothing to the kernel.
    pub field_name: Option<&'a &'a str>,
    pub(super) summary: Summary,
}

#[derive(Clone, Copy, Debug)]
pub enum TypeKind<'a> {
    Atom(Global, &'a [Term<'a>]),
    /// An arrow has the name `""`.
    Pi(&'a str, Type<'a>, Type<'a>),
    /// Each field sees those before it. There is never just one: see [`Terms::block`].
    Block(&'a [(&'a str, Type<'a>)]),
    /// `type`, the end of a kind.
    Sort,
}

#[derive(Clone, Copy, Debug)]
pub enum Context<'a> {
    Empty,
    Variable(Meta),
    Extend(&'a Entry<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    pub rest: Context<'a>,
    pub name: &'a str,
    pub ty: Type<'a>,
}

/// What lets a walk stop at a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    /// Every free LF variable is below this; a shift may stand for any.
    pub reach: u32,
    height: u16,
    /// Which of [`FREE`] and [`BOUND`] meta-variables it has.
    pub metas: u16,
}

pub(super) const FREE: u16 = 1;
pub(super) const BOUND: u16 = 2;

impl Summary {
    const CLOSED: Summary = Summary { reach: 0, height: 0, metas: 0 };

    #[inline]
    fn join(self, other: Summary) -> Summary {
        Summary {
            reach: self.reach.max(other.reach),
            height: self.height.max(other.height),
            metas: self.metas | other.metas,
        }
    }

    fn under(self, binders: u32) -> Summary {
        if self.reach == u32::MAX { self } else { Summary { reach: self.reach.saturating_sub(binders), ..self } }
    }

    fn with_meta(self, meta: Meta) -> Summary {
        Summary { metas: self.metas | if let Meta::Free(_) = meta { FREE } else { BOUND }, ..self }
    }

    #[inline]
    fn with_terms(self, terms: &[Term<'_>]) -> Summary {
        terms.iter().fold(self, |summary, term| summary.join(term.summary))
    }
}

pub const INVALID: Term<'static> = &TermNode { kind: TermKind::Invalid, summary: Summary::CLOSED };
pub const SORT: Type<'static> = &TypeNode { kind: TypeKind::Sort, field_name: None, summary: Summary::CLOSED };
pub const IDENTITY: Subst<'static> = Subst::Shift(0);

const fn variable_node(index: u32) -> TermNode<'static> {
    let head = Head { base: Base::Variable(index), field: 0 };
    TermNode { kind: TermKind::Root(head, &[]), summary: Summary { reach: index + 1, ..Summary::CLOSED } }
}

static FIRST_VARIABLES: [TermNode<'static>; 4] =
    [variable_node(0), variable_node(1), variable_node(2), variable_node(3)];

impl TermNode<'_> {
    pub fn has_free_meta(&self) -> bool {
        self.summary.metas & FREE != 0
    }

    /// Whether its free LF variables are surely among the innermost `count`.
    pub fn is_within(&self, count: u32) -> bool {
        self.summary.reach <= count
    }
}

impl<'a> TypeNode<'a> {
    pub fn has_free_meta(&self) -> bool {
        self.summary.metas & FREE != 0
    }

    pub fn is_within(&self, count: u32) -> bool {
        self.summary.reach <= count
    }

    /// The family at the end of a function type.
    pub fn target(&self) -> Option<Global> {
        match self.kind {
            TypeKind::Atom(family, _) => Some(family),
            TypeKind::Pi(_, _, codomain) => codomain.target(),
            TypeKind::Block(_) | TypeKind::Sort => None,
        }
    }

    /// The heads that a variable of this type gives: itself as field 0, or each projection.
    pub fn fields(&'a self) -> impl Iterator<Item = (u32, Type<'a>)> {
        let (whole, fields) = match self.kind {
            TypeKind::Block(fields) => (None, fields),
            _ => (Some((0, self)), &[][..]),
        };
        whole.into_iter().chain((1..).zip(fields.iter().map(|&(_, ty)| ty)))
    }
}

impl Subst<'_> {
    /// Whether both are the empty substitution, or the same shift.
    #[inline]
    pub fn is_same_shift(self, other: Subst<'_>) -> bool {
        matches!((self, other), (Subst::Empty, Subst::Empty))
            || matches!((self, other), (Subst::Shift(a), Subst::Shift(b)) if a == b)
    }

    #[inline]
    pub(super) fn summary(self) -> Summary {
        match self {
            Subst::Empty => Summary::CLOSED,
            Subst::Shift(_) => Summary { reach: u32::MAX, ..Summary::CLOSED },
            Subst::Variable(closure) => closure.summary,
            Subst::Extend(extension) => extension.summary,
        }
    }
}

impl Context<'_> {
    /// Whether two contexts are equal at a glance.
    #[inline]
    pub fn is_same(self, other: Self) -> bool {
        match (self, other) {
            (Context::Empty, Context::Empty) => true,
            (Context::Variable(a), Context::Variable(b)) => a == b,
            (Context::Extend(a), Context::Extend(b)) => std::ptr::eq(a, b),
            _ => false,
        }
    }
}

impl<'a> Base<'a> {
    pub fn whole(self) -> Head<'a> {
        Head { base: self, field: 0 }
    }
}

impl<'a> Terms<'a> {
    #[inline(always)]
    fn pay_for_node(self, parts: Summary) -> bool {
        self.spend(if parts.height < MAX_HEIGHT { NODE_COST } else { u32::MAX })
    }

    #[inline(always)]
    fn term(self, kind: TermKind<'a>, parts: Summary) -> Term<'a> {
        if self.pay_for_node(parts) {
            self.alloc(TermNode { kind, summary: Summary { height: parts.height + 1, ..parts } })
        } else {
            INVALID
        }
    }

    pub fn lambda(self, name: &'a str, body: Term<'a>) -> Term<'a> {
        self.term(TermKind::Lambda(name, body), body.summary.under(1))
    }

    #[inline(always)]
    pub fn root(self, head: Head<'a>, spine: &'a [Term<'a>]) -> Term<'a> {
        let summary = match head.base {
            Base::Constant(_) => Summary::CLOSED,
            Base::Variable(index) => Summary { reach: index.saturating_add(1), ..Summary::CLOSED },
            Base::Meta(meta, subst) => subst.summary().with_meta(meta),
            Base::Entry(closure) => closure.summary,
        };
        self.term(TermKind::Root(head, spine), summary.with_terms(spine))
    }

    pub fn tuple(self, fields: &'a [Term<'a>]) -> Term<'a> {
        self.term(TermKind::Tuple(fields), Summary::CLOSED.with_terms(fields))
    }

    pub fn variable(self, index: u32) -> Term<'a> {
        FIRST_VARIABLES.get(index as usize).unwrap_or_else(|| self.root(Base::Variable(index).whole(), &[]))
    }

    #[inline]
    pub fn meta(self, id: MetaId, subst: Subst<'a>) -> Term<'a> {
        self.root(Base::Meta(Meta::Free(id), subst).whole(), &[])
    }

    /// `σ, M`, contracted to a shift where it is one.
    #[inline(always)]
    pub fn extend(self, rest: Subst<'a>, last: Term<'a>) -> Subst<'a> {
        if let (Subst::Shift(shift), TermKind::Root(Head { base: Base::Variable(index), field: 0 }, [])) =
            (rest, last.kind)
            && shift.checked_sub(1) == Some(index)
        {
            return Subst::Shift(index);
        }
        self.spend(NODE_COST / 2);
        Subst::Extend(self.alloc(Extension { rest, last, summary: rest.summary().join(last.summary) }))
    }

    pub fn subst_variable(self, meta: Meta, skip: u32, subst: Subst<'a>) -> Subst<'a> {
        Subst::Variable(self.closure(meta, skip, subst))
    }

    pub fn closure(self, meta: Meta, skip: u32, subst: Subst<'a>) -> &'a SubstClosure<'a> {
        let subst = if self.pay_for_node(subst.summary()) { subst } else { Subst::Empty };
        let parts = subst.summary().with_meta(meta);
        self.alloc(SubstClosure { meta, skip, subst, summary: Summary { height: parts.height + 1, ..parts } })
    }

    #[inline]
    pub fn atom(self, family: Global, spine: &'a [Term<'a>]) -> Type<'a> {
        self.spend(NODE_COST / 2);
        self.ty(TypeKind::Atom(family, spine), Summary::CLOSED.with_terms(spine))
    }

    pub fn pi(self, name: &'a str, domain: Type<'a>, codomain: Type<'a>) -> Type<'a> {
        self.spend(NODE_COST / 2);
        self.ty(TypeKind::Pi(name, domain, codomain), domain.summary.join(codomain.summary.under(1)))
    }

    /// A block of one field is the type of that field, so no judgment meets one.
    pub fn block(self, fields: &'a [(&'a str, Type<'a>)]) -> Type<'a> {
        if let [(name, only)] = fields {
            return self.with_field_name(only, Some(name));
        }
        let summaries = (0..).zip(fields).map(|(binders, (_, ty))| ty.summary.under(binders));
        self.ty(TypeKind::Block(fields), summaries.fold(Summary::CLOSED, Summary::join))
    }

    #[inline]
    fn ty(self, kind: TypeKind<'a>, summary: Summary) -> Type<'a> {
        self.alloc(TypeNode { kind, field_name: None, summary })
    }

    #[inline]
    pub fn with_field_name(self, ty: Type<'a>, field_name: Option<&'a &'a str>) -> Type<'a> {
        if field_name.is_none() { ty } else { self.alloc(TypeNode { field_name, ..*ty }) }
    }

    pub fn declare(self, rest: Context<'a>, name: &'a str, ty: Type<'a>) -> Context<'a> {
        Context::Extend(self.alloc(Entry { rest, name, ty }))
    }

    /// `term` applied to more arguments; it must not be a λ.
    pub(super) fn append(self, head: Head<'a>, spine: &'a [Term<'a>], more: &'a [Term<'a>]) -> Term<'a> {
        if spine.is_empty() {
            return self.root(head, more);
        }
        let joined: Few<Term<'a>> = spine.iter().chain(more).copied().collect();
        self.root(head, self.slice(&joined))
    }
}
