//! Which implicit binders a printed statement may leave out.
//!
//! One may go if a reader can restore it: the rest mentions it, and its type is the most general one under which the
//! rest, without its implicit arguments, is well typed. So the statement is read back as that reader would.

use rustc_hash::FxHashSet;

use super::Symbol;
use crate::kernel::*;
use crate::unknowns::LIKELY_RELEVANT;

/// For each leading binder of a closed computation type, whether it may be left out.
pub(super) fn omissible<'a>(store: &Store<'a>, symbols: &[Symbol<'_>], ty: CompType<'a>) -> Vec<bool> {
    let mut reader = Reader::new(store, symbols);
    let mut telescope = Telescope::new(store.terms, ty);
    while let Some(Parameter::Object(binder)) = telescope.peek() {
        let id = reader.bind(binder.ty, binder.implicit && !matches!(binder.ty, MetaType::Context(_)));
        telescope.take_object(reader.store.object_of(id));
    }
    if reader.binders.iter().any(|binder| binder.is_implicit) {
        reader.comp_type(telescope.rest());
    }
    reader.verdicts()
}

/// The same for the first `count` binders of a closed LF type.
pub(super) fn omissible_lf<'a>(store: &Store<'a>, symbols: &[Symbol<'_>], mut ty: Type<'a>, count: usize) -> Vec<bool> {
    let (mut reader, terms, mut subst) = (Reader::new(store, symbols), store.terms, Subst::Empty);
    while let TypeKind::Pi(_, domain, codomain) = ty.kind
        && reader.binders.len() < count
    {
        let id = reader.bind(MetaType::Term(Context::Empty, terms.apply_type(domain, subst)), true);
        (ty, subst) = (codomain, terms.extend(subst, terms.meta(id, Subst::Empty)));
    }
    if count > 0 {
        reader.ty(Context::Empty, terms.apply_type(ty, subst), Seen::AsPrinted);
    }
    reader.verdicts()
}

/// What the reader knows of a type.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Seen {
    AsPrinted,
    /// Only its families.
    Shape,
}

struct Leading<'a> {
    id: MetaId,
    is_implicit: bool,
    /// Its slot holds what the reader makes of this.
    ty: MetaType<'a>,
}

struct Reader<'a, 'p> {
    store: Store<'a>,
    symbols: &'p [Symbol<'p>],
    binders: Vec<Leading<'a>>,
    visible: FxHashSet<MetaId>,
    /// Something could not be read back, so no index is known to be restored.
    is_lost: bool,
}

impl<'a, 'p> Reader<'a, 'p> {
    fn new(outer: &Store<'a>, symbols: &'p [Symbol<'p>]) -> Self {
        let store = Store::new(outer.terms, outer.signature);
        Reader { store, symbols, binders: Vec::new(), visible: FxHashSet::default(), is_lost: false }
    }

    fn bind(&mut self, ty: MetaType<'a>, is_implicit: bool) -> MetaId {
        let read = self.meta_type(ty, if is_implicit { Seen::Shape } else { Seen::AsPrinted });
        let id = self.store.declare("", read);
        self.binders.push(Leading { id, is_implicit, ty });
        id
    }

    fn verdicts(mut self) -> Vec<bool> {
        let restores_indices = !self.is_lost && self.restores_indices();
        let mut mentioned = self.visible.clone();
        for binder in self.binders.iter().rev() {
            if mentioned.contains(&binder.id) {
                self.store.walk(&mut |id| _ = mentioned.insert(id)).meta_type(binder.ty);
            }
        }
        let is_restored = |binder: &Leading<'a>| match binder.ty {
            MetaType::Subst { domain, renaming, .. } => !renaming && matches!(domain, Context::Variable(_)),
            MetaType::Term(Context::Empty | Context::Variable(_), TypeNode { kind: TypeKind::Atom(_, []), .. }) => true,
            _ => restores_indices,
        };
        self.binders.iter().map(|it| it.is_implicit && mentioned.contains(&it.id) && is_restored(it)).collect()
    }

    /// Whether each index that the reader leaves open is a variable of its own, which the statement does not show.
    fn restores_indices(&mut self) -> bool {
        let seen = self.binders.iter().filter(|binder| binder.is_implicit && self.visible.contains(&binder.id));
        let pairs: Vec<_> = seen.map(|binder| (self.store.slot(binder.id).ty, binder.ty)).collect();
        if self.store.retry().is_err() {
            return false;
        }
        let mut open = FxHashSet::default();
        for &(read, _) in &pairs {
            self.store.walk(&mut |id| open.extend(self.store.slot(id).is_unknown().then_some(id))).meta_type(read);
        }
        if pairs.iter().any(|&(read, actual)| self.store.unify_meta_types(read, actual).is_err()) {
            return false;
        }
        let mut used = self.visible.clone();
        open.into_iter().all(|id| self.head_variable(id).is_some_and(|variable| used.insert(variable)))
    }

    fn head_variable(&self, id: MetaId) -> Option<MetaId> {
        let Object::Term(mut term) = self.store.object_of(id) else { return None };
        loop {
            match self.store.view(term).kind {
                TermKind::Lambda(_, body) => term = body,
                TermKind::Root(Head { base: Base::Meta(Meta::Free(head), _), .. }, _) => return Some(head),
                _ => return None,
            }
        }
    }

    fn comp_type(&mut self, ty: CompType<'a>) {
        let mut telescope = Telescope::new(self.store.terms, ty);
        while let Some(parameter) = telescope.peek() {
            match parameter {
                Parameter::Value(domain) => {
                    self.comp_type(domain);
                    telescope.take_value();
                }
                Parameter::Object(binder) => {
                    let read = self.meta_type(binder.ty, Seen::AsPrinted);
                    let id = self.store.declare("", read);
                    telescope.take_object(self.store.object_of(id));
                }
            }
        }
        match *telescope.rest() {
            CompKind::Box(ty) => _ = self.meta_type(ty, Seen::AsPrinted),
            CompKind::Data(family, indices) => self.indices(family, indices),
            CompKind::Product(factors) => factors.iter().for_each(|factor| self.comp_type(factor)),
            CompKind::Arrow(..) | CompKind::Pi(..) | CompKind::Sort => {}
        }
    }

    fn indices(&mut self, family: Global, indices: &[Object<'a>]) {
        let kind = self.store.signature.data_kind(family).unwrap_or(&CompKind::Sort);
        let mut telescope = Telescope::new(self.store.terms, kind);
        for &index in indices {
            let Some(Parameter::Object(binder)) = telescope.peek() else { return };
            telescope.take_object(match (index, binder.ty) {
                (Object::Context(context), _) => Object::Context(self.context(context, Seen::AsPrinted)),
                _ if binder.implicit => self.store.fresh_object("", binder.ty, LIKELY_RELEVANT),
                (Object::Term(term), MetaType::Term(context, ty) | MetaType::Parameter(context, ty)) => {
                    Object::Term(self.term(context, term, ty))
                }
                (Object::Subst(subst), MetaType::Subst { range, domain, .. }) => {
                    Object::Subst(self.subst(range, subst, domain))
                }
                _ => index,
            });
        }
    }

    fn meta_type(&mut self, ty: MetaType<'a>, seen: Seen) -> MetaType<'a> {
        let context = self.context(ty.context(), seen);
        match ty {
            MetaType::Context(_) => ty,
            MetaType::Term(_, ty) => MetaType::Term(context, self.ty(context, ty, seen)),
            MetaType::Parameter(_, ty) => MetaType::Parameter(context, self.ty(context, ty, seen)),
            MetaType::Subst { domain, renaming, .. } => {
                MetaType::Subst { range: context, domain: self.context(domain, seen), renaming }
            }
        }
    }

    fn context(&mut self, context: Context<'a>, seen: Seen) -> Context<'a> {
        let Context::Extend(entry) = self.store.view_context(context) else { return context };
        let rest = self.context(entry.rest, seen);
        self.store.terms.declare(rest, entry.name, self.ty(rest, entry.ty, seen))
    }

    fn ty(&mut self, mut context: Context<'a>, ty: Type<'a>, seen: Seen) -> Type<'a> {
        let terms = self.store.terms;
        match ty.kind {
            TypeKind::Sort => ty,
            TypeKind::Atom(family, indices) => {
                let hidden = if seen == Seen::Shape { indices.len() } else { self.symbols[family.0 as usize].implicit };
                let kind = self.store.signature.classifier(family).unwrap_or(SORT);
                terms.atom(family, self.spine(context, (kind, Subst::Empty), indices, hidden).0)
            }
            TypeKind::Pi(name, domain, codomain) => {
                let domain = self.ty(context, domain, seen);
                terms.pi(name, domain, self.ty(terms.declare(context, name, domain), codomain, seen))
            }
            TypeKind::Block(fields) => terms.block(terms.map(fields, |(name, ty)| {
                let ty = self.ty(context, ty, seen);
                context = terms.declare(context, name, ty);
                (name, ty)
            })),
        }
    }

    /// The arguments, with unknowns for the first `hidden`; and the type that is left.
    fn spine(
        &mut self,
        context: Context<'a>,
        (mut ty, mut subst): (Type<'a>, Subst<'a>),
        arguments: &[Term<'a>],
        hidden: usize,
    ) -> (&'a [Term<'a>], Type<'a>) {
        let (terms, mut read) = (self.store.terms, Few::new());
        for &argument in arguments {
            let TypeKind::Pi(_, domain, codomain) = ty.kind else { break };
            let domain = terms.apply_type(domain, subst);
            let argument = if read.len() < hidden {
                self.store.fresh_term("", context, domain, LIKELY_RELEVANT)
            } else {
                self.term(context, argument, domain)
            };
            read.push(argument);
            (ty, subst) = (codomain, terms.extend(subst, argument));
        }
        (terms.slice(&read), terms.apply_type(ty, subst))
    }

    fn term(&mut self, context: Context<'a>, term: Term<'a>, expected: Type<'a>) -> Term<'a> {
        let terms = self.store.terms;
        match (term.kind, expected.kind) {
            _ if terms.is_exhausted() => INVALID,
            (TermKind::Lambda(name, body), TypeKind::Pi(_, domain, codomain)) => {
                terms.lambda(name, self.term(terms.declare(context, name, domain), body, codomain))
            }
            (TermKind::Tuple(items), TypeKind::Block(fields)) => {
                let (mut earlier, mut read) = (IDENTITY, Few::new());
                for (item, (_, ty)) in items.iter().zip(fields) {
                    let item = self.term(context, item, terms.apply_type(ty, earlier));
                    earlier = terms.extend(earlier, item);
                    read.push(item);
                }
                terms.tuple(terms.slice(&read))
            }
            (TermKind::Root(head, spine), _) => self.root(context, head, spine, expected).unwrap_or_else(|| {
                self.is_lost = true;
                term
            }),
            _ => term,
        }
    }

    fn root(
        &mut self,
        context: Context<'a>,
        mut head: Head<'a>,
        spine: &[Term<'a>],
        expected: Type<'a>,
    ) -> Option<Term<'a>> {
        if let Base::Meta(meta @ Meta::Free(id), subst) = head.base {
            self.visible.insert(id);
            head.base = Base::Meta(meta, self.subst(context, subst, self.store.slot(id).ty.context()));
        }
        let hidden = if let Base::Constant(id) = head.base { self.symbols[id.0 as usize].implicit } else { 0 };
        let (spine, found) = self.spine(context, self.store.head_type(context, head)?, spine, hidden);
        self.store.unify_types(expected, found).ok()?;
        Some(self.store.terms.root(head, spine))
    }

    fn subst(&mut self, range: Context<'a>, subst: Subst<'a>, domain: Context<'a>) -> Subst<'a> {
        let terms = self.store.terms;
        if let Subst::Variable(&SubstClosure { meta: Meta::Free(id), .. }) = subst {
            self.visible.insert(id);
        }
        let Context::Extend(entry) = self.store.view_context(domain) else { return subst };
        let rest = self.subst(range, terms.skip(subst, 1), entry.rest);
        terms.extend(rest, self.term(range, terms.lookup(subst, 0), terms.apply_type(entry.ty, rest)))
    }
}
