//! Copies terms out of a store: solutions take the place of unknowns, and variables get their final numbers.

use rustc_hash::FxHashMap;

use crate::kernel::*;

/// What a variable of the store becomes.
#[derive(Clone, Copy)]
enum Place {
    /// Out of scope.
    Nowhere,
    /// The meta-variable with this number.
    Level(u32),
    /// Bound by the `Π` at this depth.
    Pi(u32),
    /// The LF variable bound at this depth.
    Lf(u32),
}

pub struct CopyOut<'a, 'o, 'z> {
    store: &'z Store<'a>,
    pub out: Terms<'o>,
    places: Vec<Place>,
    /// Variables without a place stay as they are, rather than count as stray.
    keep_others: bool,
    levels: u32,
    pis: u32,
    lf_depth: u32,
    binds_lf: bool,
    /// Copies of variables under the identity and the empty substitution, and of closed terms, so that what was shared stays shared.
    variables: Vec<[Option<Term<'o>>; 2]>,
    closed: FxHashMap<*const TermNode<'a>, Term<'o>>,
    origin: Origin,
    /// The first variable that had no place, and the expression that held it.
    pub stray: Option<(MetaId, Origin)>,
}

impl<'a, 'o, 'z> CopyOut<'a, 'o, 'z> {
    pub fn new(store: &'z Store<'a>, out: Terms<'o>) -> Self {
        CopyOut {
            store,
            out,
            places: vec![Place::Nowhere; store.slots().len()],
            keep_others: false,
            levels: 0,
            pis: 0,
            lf_depth: 0,
            binds_lf: false,
            variables: vec![[None; 2]; store.slots().len()],
            closed: FxHashMap::default(),
            origin: Origin::default(),
            stray: None,
        }
    }

    /// For a copy that stays with the same store.
    pub fn keeping_variables(self) -> Self {
        CopyOut { keep_others: true, ..self }
    }

    /// The variables that are bound in the copy are numbered from `first` on.
    pub fn numbering_from(self, first: MetaId) -> Self {
        CopyOut { levels: first.0, ..self }
    }

    fn meta(&mut self, meta: Meta) -> Meta {
        let Meta::Free(id) = meta else { return meta };
        match self.places[id.index()] {
            Place::Level(level) => Meta::Free(MetaId(level)),
            Place::Pi(depth) => Meta::Bound(self.pis - depth - 1),
            Place::Nowhere if self.keep_others => meta,
            Place::Nowhere | Place::Lf(_) => {
                self.stray.get_or_insert((id, self.origin));
                meta
            }
        }
    }

    pub fn term(&mut self, term: Term<'a>) -> Term<'o> {
        match term.kind {
            TermKind::Root(Head { base: Base::Meta(Meta::Free(id), Subst::Empty | Subst::Shift(0)), field: 0 }, [])
                if self.pis == 0 && !self.binds_lf =>
            {
                let form = usize::from(term.is_within(0));
                let copy = self.variables[id.index()][form].unwrap_or_else(|| self.copy(term));
                self.variables[id.index()][form] = Some(copy);
                copy
            }
            TermKind::Root(_, [_, ..]) if !term.has_free_meta() && term.is_within(0) => {
                let copy = self.closed.get(&std::ptr::from_ref(term)).copied().unwrap_or_else(|| self.copy(term));
                self.closed.insert(term, copy);
                copy
            }
            _ => self.copy(term),
        }
    }

    fn copy(&mut self, term: Term<'a>) -> Term<'o> {
        let out = self.out;
        match self.store.view(term).kind {
            TermKind::Invalid => INVALID,
            TermKind::Lambda(name, body) => out.lambda(out.text(name), self.under(1, |this| this.term(body))),
            TermKind::Tuple(fields) => out.tuple(out.map(fields, |field| self.term(field))),
            TermKind::Root(Head { base: Base::Variable(index), field: 0 }, []) => out.variable(index),
            TermKind::Root(Head { base, field }, spine) => {
                let base = match base {
                    Base::Constant(id) => Base::Constant(id),
                    Base::Variable(index) => Base::Variable(index),
                    Base::Meta(Meta::Free(id), _) if let Place::Lf(depth) = self.places[id.index()] => {
                        Base::Variable(self.lf_depth - depth - 1)
                    }
                    Base::Meta(meta, subst) => Base::Meta(self.meta(meta), self.subst(subst)),
                    Base::Entry(closure) => Base::Entry(self.closure(closure)),
                };
                out.root(Head { base, field }, out.map(spine, |argument| self.term(argument)))
            }
        }
    }

    fn under<T>(&mut self, binders: u32, work: impl FnOnce(&mut Self) -> T) -> T {
        self.lf_depth += binders;
        let result = work(self);
        self.lf_depth -= binders;
        result
    }

    fn closure(&mut self, closure: &SubstClosure<'a>) -> &'o SubstClosure<'o> {
        let (meta, subst) = (self.meta(closure.meta), self.subst(closure.subst));
        self.out.closure(meta, closure.skip, subst)
    }

    pub fn subst(&mut self, subst: Subst<'a>) -> Subst<'o> {
        match self.store.view_subst(subst) {
            Subst::Empty => Subst::Empty,
            Subst::Shift(shift) => Subst::Shift(shift),
            Subst::Variable(closure) => Subst::Variable(self.closure(closure)),
            Subst::Extend(extension) => {
                let (rest, last) = (self.subst(extension.rest), self.term(extension.last));
                self.out.extend(rest, last)
            }
        }
    }

    pub fn ty(&mut self, ty: Type<'a>) -> Type<'o> {
        let out = self.out;
        let copy = match ty.kind {
            TypeKind::Atom(family, spine) => out.atom(family, out.map(spine, |index| self.term(index))),
            TypeKind::Pi(name, domain, codomain) => {
                out.pi(out.text(name), self.ty(domain), self.under(1, |this| this.ty(codomain)))
            }
            TypeKind::Block(fields) => {
                let mut depths = 0..;
                out.block(out.map(fields, |(name, ty)| {
                    (out.text(name), self.under(depths.next().unwrap_or_default(), |this| this.ty(ty)))
                }))
            }
            TypeKind::Sort => SORT,
        };
        out.with_field_name(copy, ty.field_name.map(|name| out.alloc(out.text(name))))
    }

    /// Makes a closed meta-variable the next LF variable, and returns its name and type as a binder.
    pub fn bind_lf(&mut self, id: MetaId) -> (&'o str, Type<'o>) {
        let slot = self.store.slot(id);
        let ty = if let MetaType::Term(_, ty) = slot.ty { self.ty(ty) } else { SORT };
        (self.places[id.index()], self.binds_lf) = (Place::Lf(self.lf_depth), true);
        self.lf_depth += 1;
        (self.out.text(slot.name), ty)
    }

    pub fn context(&mut self, context: Context<'a>) -> Context<'o> {
        match self.store.view_context(context) {
            Context::Empty => Context::Empty,
            Context::Variable(meta) => Context::Variable(self.meta(meta)),
            Context::Extend(entry) => {
                let (rest, ty) = (self.context(entry.rest), self.ty(entry.ty));
                self.out.declare(rest, self.out.text(entry.name), ty)
            }
        }
    }

    pub fn object(&mut self, object: Object<'a>) -> Object<'o> {
        match object {
            Object::Context(context) => Object::Context(self.context(context)),
            Object::Term(term) => Object::Term(self.term(term)),
            Object::Subst(subst) => Object::Subst(self.subst(subst)),
        }
    }

    fn meta_type(&mut self, ty: MetaType<'a>) -> MetaType<'o> {
        match ty {
            MetaType::Context(schema) => MetaType::Context(schema),
            MetaType::Term(context, ty) => MetaType::Term(self.context(context), self.ty(ty)),
            MetaType::Parameter(context, ty) => MetaType::Parameter(self.context(context), self.ty(ty)),
            MetaType::Subst { range, domain, renaming } => {
                MetaType::Subst { range: self.context(range), domain: self.context(domain), renaming }
            }
        }
    }

    pub fn comp_type(&mut self, ty: CompType<'a>) -> CompType<'o> {
        let out = self.out;
        out.comp(match *ty {
            _ if out.is_exhausted() => CompKind::Sort,
            CompKind::Box(ty) => CompKind::Box(self.meta_type(ty)),
            CompKind::Data(family, indices) => CompKind::Data(family, out.map(indices, |index| self.object(index))),
            CompKind::Arrow(domain, codomain) => CompKind::Arrow(self.comp_type(domain), self.comp_type(codomain)),
            CompKind::Product(factors) => CompKind::Product(out.map(factors, |factor| self.comp_type(factor))),
            CompKind::Pi(binder, body) => return self.pi(*binder, |this| this.comp_type(body)),
            CompKind::Sort => CompKind::Sort,
        })
    }

    fn pi(&mut self, binder: Binder<'a>, body: impl FnOnce(&mut Self) -> CompType<'o>) -> CompType<'o> {
        let binder =
            Binder { name: self.out.text(binder.name), implicit: binder.implicit, ty: self.meta_type(binder.ty) };
        self.pis += 1;
        let body = body(self);
        self.pis -= 1;
        self.out.comp(CompKind::Pi(self.out.alloc(binder), body))
    }

    /// A `Π` that binds a variable of the store in `body`.
    pub fn bind_pi(
        &mut self,
        id: MetaId,
        implicit: bool,
        body: impl FnOnce(&mut Self) -> CompType<'o>,
    ) -> CompType<'o> {
        let (slot, depth) = (self.store.slot(id), self.pis);
        self.pi(Binder { name: slot.name, implicit, ty: slot.ty }, |this| {
            this.places[id.index()] = Place::Pi(depth);
            let body = body(this);
            this.places[id.index()] = Place::Nowhere;
            body
        })
    }

    fn bind_level(&mut self, id: MetaId) -> MetaId {
        self.places[id.index()] = Place::Level(self.levels);
        self.levels += 1;
        MetaId(self.levels - 1)
    }

    fn release(&mut self, id: MetaId) {
        (self.places[id.index()], self.variables[id.index()]) = (Place::Nowhere, [None; 2]);
        self.levels -= 1;
    }

    fn with_steps<T>(&mut self, steps: &[Step<'a>], work: impl FnOnce(&mut Self) -> T) -> (&'o [Step<'o>], T) {
        let out = self.out;
        let old = |this: &mut Self, id| if let Meta::Free(id) = this.meta(Meta::Free(id)) { id } else { id };
        let copied = out.map(steps, |step| match step {
            Step::Declare(id, name, ty) => {
                let ty = self.meta_type(ty);
                Step::Declare(self.bind_level(id), out.text(name), ty)
            }
            Step::Define(id, value) => Step::Define(old(self, id), self.object(value)),
        });
        let result = work(self);
        for step in steps {
            if let Step::Declare(id, ..) = *step {
                self.release(id);
            }
        }
        (copied, result)
    }

    fn patterns(&mut self, patterns: &[Pattern<'a>]) -> &'o [Pattern<'o>] {
        let out = self.out;
        out.map(patterns, |pattern| match pattern {
            Pattern::Variable(name) => Pattern::Variable(out.text(name)),
            Pattern::Object(object) => Pattern::Object(self.object(object)),
            Pattern::Constructor(id, parts) => Pattern::Constructor(id, self.patterns(parts)),
            Pattern::Tuple(parts) => Pattern::Tuple(self.patterns(parts)),
            Pattern::Observe(id, parts) => Pattern::Observe(id, self.patterns(parts)),
        })
    }

    pub fn branches(&mut self, branches: &[Branch<'a>]) -> &'o [Branch<'o>] {
        let origin = self.origin;
        self.out.map(branches, |branch| {
            self.origin = origin;
            let (steps, (patterns, body)) =
                self.with_steps(branch.steps, |this| (this.patterns(branch.patterns), this.copy_expr(branch.body)));
            Branch { steps, patterns, body }
        })
    }

    pub fn expr(&mut self, expr: &Expr<'a>) -> &'o Expr<'o> {
        let copy = self.copy_expr(*expr);
        self.out.alloc(copy)
    }

    fn copy_expr(&mut self, expr: Expr<'a>) -> Expr<'o> {
        let out = self.out;
        self.origin = expr.origin;
        let kind = match expr.kind {
            ExprKind::Variable(level) => ExprKind::Variable(level),
            ExprKind::Global(id) => ExprKind::Global(id),
            ExprKind::Hole => ExprKind::Hole,
            ExprKind::Apply(head, arguments) => {
                ExprKind::Apply(self.expr(head), out.map(arguments, |e| self.copy_expr(e)))
            }
            ExprKind::Box(object) => ExprKind::Box(self.object(object)),
            ExprKind::Tuple(items) => ExprKind::Tuple(out.map(items, |item| self.copy_expr(item))),
            ExprKind::Fn(name, body) => ExprKind::Fn(out.text(name), self.expr(body)),
            ExprKind::Let(name, value, body) => ExprKind::Let(out.text(name), self.expr(value), self.expr(body)),
            ExprKind::Fun(branches) => ExprKind::Fun(self.branches(branches)),
            ExprKind::Annotated(inner, ty) => ExprKind::Annotated(self.expr(inner), self.comp_type(ty)),
            ExprKind::Mlam(id, name, body) => {
                let kind = ExprKind::Mlam(self.bind_level(id), out.text(name), self.expr(body));
                self.release(id);
                kind
            }
            ExprKind::Case { scrutinee, branches, negated } => {
                let scrutinee = self.expr(scrutinee);
                self.origin = expr.origin;
                ExprKind::Case { scrutinee, branches: self.branches(branches), negated }
            }
            ExprKind::Assume(steps, body) => {
                let (steps, body) = self.with_steps(steps, |this| this.expr(body));
                ExprKind::Assume(steps, body)
            }
        };
        Expr { kind, origin: expr.origin }
    }
}
