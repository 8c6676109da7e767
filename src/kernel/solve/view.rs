//! Weak head normal forms: terms, substitutions and contexts as they are under the values in the store.

use super::Store;
use crate::kernel::signature::{Declaration, Element};
use crate::kernel::term::*;

impl<'a> Store<'a> {
    #[inline]
    pub(super) fn value(&self, meta: Meta) -> Option<Object<'a>> {
        self.find(meta)?.value
    }

    /// The term with a head that has no value.
    #[inline]
    pub fn view(&self, mut term: Term<'a>) -> Term<'a> {
        while self.terms.spend(3) {
            term = match &term.kind {
                TermKind::Root(Head { base: Base::Meta(meta, subst), field }, spine) => match self.value(*meta) {
                    None => return term,
                    Some(Object::Term(value)) if *field == 0 && spine.is_empty() && is_trivial(*subst, value) => value,
                    Some(_) => return self.reduce(term),
                },
                TermKind::Root(Head { base: Base::Entry(_), .. }, _) => return self.reduce(term),
                _ => return term,
            }
        }
        INVALID
    }

    #[inline(never)]
    fn reduce(&self, mut term: Term<'a>) -> Term<'a> {
        let terms = self.terms;
        while terms.spend(1) {
            let TermKind::Root(Head { base, field }, spine) = term.kind else { return term };
            let value = match base {
                Base::Constant(_) | Base::Variable(_) => return term,
                Base::Meta(meta, subst) => match self.value(meta) {
                    Some(Object::Term(value)) => terms.apply(value, subst),
                    _ => return term,
                },
                Base::Entry(closure) => match self.unfold(closure) {
                    Some(subst) => terms.lookup(subst, 0),
                    None => return term,
                },
            };
            term = if field == 0 && spine.is_empty() { value } else { terms.eliminate(value, field, spine) };
        }
        INVALID
    }

    fn unfold(&self, closure: &SubstClosure<'a>) -> Option<Subst<'a>> {
        match self.value(closure.meta)? {
            Object::Subst(value) => Some(self.terms.compose(self.terms.skip(value, closure.skip), closure.subst)),
            _ => None,
        }
    }

    /// The substitution with a head that has no value. A variable whose domain is empty is the empty substitution.
    #[inline]
    pub fn view_subst(&self, subst: Subst<'a>) -> Subst<'a> {
        if let Subst::Variable(_) = subst { self.reduce_subst(subst) } else { subst }
    }

    fn reduce_subst(&self, mut subst: Subst<'a>) -> Subst<'a> {
        while let Subst::Variable(closure) = subst {
            match self.unfold(closure) {
                _ if !self.terms.spend(1) => return Subst::Empty,
                Some(value) => subst = value,
                None if matches!(self.domain(closure), Some(Context::Empty)) => return Subst::Empty,
                None => break,
            }
        }
        subst
    }

    /// The domain of a substitution variable, less the entries that the closure skips.
    pub fn domain(&self, closure: &SubstClosure<'a>) -> Option<Context<'a>> {
        match self.find(closure.meta)?.ty {
            MetaType::Subst { domain, .. } => self.prefix(domain, closure.skip),
            _ => None,
        }
    }

    #[inline]
    pub fn view_context(&self, mut context: Context<'a>) -> Context<'a> {
        while let Context::Variable(meta) = context
            && let Some(Object::Context(value)) = self.value(meta)
        {
            context = value;
        }
        context
    }

    /// The context without its last `count` entries.
    pub fn prefix(&self, context: Context<'a>, count: u32) -> Option<Context<'a>> {
        self.terms.spend(count);
        (0..count).try_fold(self.view_context(context), |context, _| match context {
            Context::Extend(entry) => Some(self.view_context(entry.rest)),
            _ => None,
        })
    }

    /// The context variable, if there is one, and the entries, innermost first.
    #[inline]
    pub fn entries(&self, context: Context<'a>) -> (Option<Meta>, Few<&'a Entry<'a>>) {
        let mut entries = Few::new();
        let mut context = self.view_context(context);
        loop {
            match context {
                Context::Empty => return (None, entries),
                Context::Variable(meta) => return (Some(meta), entries),
                Context::Extend(entry) => {
                    self.terms.spend(1);
                    entries.push(entry);
                    context = self.view_context(entry.rest);
                }
            }
        }
    }

    pub fn schema_of(&self, meta: Meta) -> Option<Global> {
        match self.find(meta)?.ty {
            MetaType::Context(schema) => Some(schema),
            _ => None,
        }
    }

    /// The elements of the schema of a context variable.
    pub fn elements(&self, variable: Meta) -> Option<&'a [Element<'a>]> {
        self.signature.schema(self.schema_of(variable)?)
    }

    /// `Ψ ⊢ h : A[σ]`, with `σ` not yet applied. Assumes that the substitution in `h` is well typed.
    pub fn head_type(&self, context: Context<'a>, head: Head<'a>) -> Option<(Type<'a>, Subst<'a>)> {
        let last_of = |context| match context {
            Context::Extend(entry) => Some(entry.ty),
            _ => None,
        };
        let (ty, subst) = match head.base {
            Base::Constant(id) => match self.signature.get(id) {
                Declaration::Constant(ty) => (*ty, Subst::Empty),
                _ => return None,
            },
            Base::Variable(index) => (last_of(self.prefix(context, index)?)?, Subst::Shift(index + 1)),
            Base::Meta(meta, subst) => match self.find(meta)?.ty {
                MetaType::Term(_, ty) | MetaType::Parameter(_, ty) => (ty, subst),
                _ => return None,
            },
            Base::Entry(closure) => (last_of(self.domain(closure)?)?, self.terms.skip(Subst::Variable(closure), 1)),
        };
        if head.field == 0 {
            return Some((ty, subst));
        }
        Some((self.terms.field_type(head.base, self.terms.apply_type(ty, subst), head.field)?, IDENTITY))
    }

    /// The body of a term in weak head normal form, and how many λs it is under.
    #[inline]
    pub fn under_lambdas(&self, term: Term<'a>) -> (Term<'a>, u32) {
        let (mut term, mut binders) = (self.view(term), 0);
        while let TermKind::Lambda(_, body) = term.kind {
            term = self.view(body);
            binders += 1;
        }
        (term, binders)
    }

    /// The head that a term is, up to η.
    pub fn as_head(&self, term: Term<'a>) -> Option<Head<'a>> {
        let (term, binders) = self.under_lambdas(term);
        let TermKind::Root(head, spine) = term.kind else { return None };
        let is_binder = |(argument, index): (&Term<'a>, u32)| matches!(self.as_head(argument), Some(Head { base: Base::Variable(found), field: 0 }) if found == index);
        if spine.len() != binders as usize || !spine.iter().zip((0..binders).rev()).all(is_binder) {
            return None;
        }
        let base = match head.base {
            base if binders == 0 => base,
            Base::Variable(index) => Base::Variable(index.checked_sub(binders)?),
            Base::Meta(meta, subst) => Base::Meta(meta, self.unshift(subst, binders)?),
            Base::Constant(_) => head.base,
            Base::Entry(_) => return None,
        };
        Some(Head { base, field: head.field })
    }

    /// `σ` out from under binders that it does not mention, if it holds only bound variables.
    fn unshift(&self, subst: Subst<'a>, binders: u32) -> Option<Subst<'a>> {
        match self.view_subst(subst) {
            Subst::Empty => Some(Subst::Empty),
            Subst::Shift(shift) => shift.checked_sub(binders).map(Subst::Shift),
            Subst::Variable(_) => None,
            Subst::Extend(extension) => {
                let Head { base: Base::Variable(index), field } = self.as_head(extension.last)? else { return None };
                let last = self.terms.root(Head { base: Base::Variable(index.checked_sub(binders)?), field }, &[]);
                Some(self.terms.extend(self.unshift(extension.rest, binders)?, last))
            }
        }
    }

    /// Whether every instance of the head is a variable or a projection of one.
    pub fn is_variable_head(&self, head: Head<'a>) -> bool {
        match head.base {
            Base::Constant(_) => false,
            Base::Variable(_) => true,
            Base::Meta(meta, subst) => self.is_parameter(meta) && self.is_renaming(subst),
            Base::Entry(closure) => self.is_renaming(Subst::Variable(closure)),
        }
    }

    pub fn is_parameter(&self, meta: Meta) -> bool {
        matches!(self.find(meta), Some(slot) if matches!(slot.ty, MetaType::Parameter(..)))
    }

    pub fn is_variable(&self, term: Term<'a>) -> bool {
        self.as_head(term).is_some_and(|head| self.is_variable_head(head))
    }

    /// Whether every instance of `σ` puts variables for variables.
    pub fn is_renaming(&self, subst: Subst<'a>) -> bool {
        self.all_entries(subst, &|entry| self.is_variable(entry))
    }

    /// A renaming, except that a block may be given as a tuple of variables. It keeps the shape of every term.
    pub fn is_flat_renaming(&self, subst: Subst<'a>) -> bool {
        self.all_flat_entries(subst, |entry| self.is_variable(entry))
    }

    /// Whether `σ` is a renaming but for entries that pass `test`, where each field of a tuple counts as an entry.
    pub fn all_flat_entries(&self, subst: Subst<'a>, test: impl Fn(Term<'a>) -> bool) -> bool {
        self.all_entries(subst, &|entry| match self.view(entry).kind {
            TermKind::Tuple(fields) => fields.iter().all(|field| test(field)),
            _ => test(entry),
        })
    }

    fn all_entries(&self, subst: Subst<'a>, test: &impl Fn(Term<'a>) -> bool) -> bool {
        match self.view_subst(subst) {
            Subst::Empty | Subst::Shift(_) => true,
            Subst::Extend(extension) => test(extension.last) && self.all_entries(extension.rest, test),
            Subst::Variable(closure) => {
                self.find(closure.meta).is_some_and(|slot| matches!(slot.ty, MetaType::Subst { renaming: true, .. }))
                    && self.all_entries(closure.subst, test)
            }
        }
    }
}

/// Whether `σ` plainly leaves the term as it is.
#[inline]
fn is_trivial(subst: Subst<'_>, term: Term<'_>) -> bool {
    matches!(subst, Subst::Shift(0)) || term.is_within(0)
}
