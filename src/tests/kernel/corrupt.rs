//! Copies a core program with one thing changed.

use crate::kernel::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Corruption {
    /// Of a constant, a family, a function or a constructor.
    SwapArguments,
    /// Of an LF variable, a projection, a meta-variable or a program variable, by one either way.
    ShiftIndex,
    ChangeSubstitution,
    DropBranch,
    DropRefinement,
    /// Refines another variable, or to another value.
    AlterRefinement,
}

pub struct Corrupter<'a> {
    terms: Terms<'a>,
    corruption: Corruption,
    /// The place to change, among those that the corruption has.
    target: Option<usize>,
    pub places: usize,
}

impl<'a> Corrupter<'a> {
    pub fn new(terms: Terms<'a>, corruption: Corruption, target: Option<usize>) -> Self {
        Corrupter { terms, corruption, target, places: 0 }
    }

    /// Passes `count` places for a corruption, and tells which of them is the target.
    fn pick(&mut self, corruption: Corruption, count: usize) -> Option<usize> {
        let first = self.places;
        self.places += if corruption == self.corruption { count } else { 0 };
        self.target.filter(|target| (first..self.places).contains(target)).map(|target| target - first)
    }

    fn index(&mut self, index: u32) -> u32 {
        match self.pick(Corruption::ShiftIndex, if index > 0 { 2 } else { 1 }) {
            Some(0) => index + 1,
            Some(_) => index - 1,
            None => index,
        }
    }

    fn each<T: Copy>(&mut self, items: &[T], change: impl Fn(&mut Self, T) -> T) -> &'a [T] {
        let terms = self.terms;
        terms.map(items, |item| change(self, item))
    }

    fn arguments<T: Copy>(&mut self, items: &[T], change: impl Fn(&mut Self, T) -> T) -> &'a [T] {
        let mut items = items.to_vec();
        if let Some(position) = self.pick(Corruption::SwapArguments, items.len().saturating_sub(1)) {
            items.swap(position, position + 1);
        }
        self.each(&items, change)
    }

    fn meta(&mut self, meta: Meta) -> Meta {
        match meta {
            Meta::Free(id) => Meta::Free(MetaId(self.index(id.0))),
            Meta::Bound(index) => Meta::Bound(self.index(index)),
        }
    }

    fn term(&mut self, term: Term<'a>) -> Term<'a> {
        let terms = self.terms;
        match term.kind {
            TermKind::Lambda(name, body) => terms.lambda(name, self.term(body)),
            TermKind::Tuple(fields) => terms.tuple(self.arguments(fields, Self::term)),
            TermKind::Root(Head { base, field }, spine) => {
                let base = match base {
                    Base::Constant(_) => base,
                    Base::Variable(index) => Base::Variable(self.index(index)),
                    Base::Meta(meta, subst) => Base::Meta(self.meta(meta), self.subst(subst)),
                    Base::Entry(closure) => Base::Entry(self.closure(closure)),
                };
                let field = if field > 0 { self.index(field) } else { field };
                terms.root(Head { base, field }, self.arguments(spine, Self::term))
            }
            TermKind::Invalid => term,
        }
    }

    fn closure(&mut self, &SubstClosure { meta, skip, subst, .. }: &SubstClosure<'a>) -> &'a SubstClosure<'a> {
        self.terms.closure(self.meta(meta), self.index(skip), self.subst(subst))
    }

    fn subst(&mut self, subst: Subst<'a>) -> Subst<'a> {
        let terms = self.terms;
        match (self.pick(Corruption::ChangeSubstitution, 3), subst) {
            (Some(0), _) => terms.extend(subst, terms.variable(0)),
            (Some(1), Subst::Empty) => IDENTITY,
            (Some(1), _) => Subst::Empty,
            (Some(_), Subst::Empty) => Subst::Shift(1),
            (Some(_), Subst::Shift(count)) => Subst::Shift(count + 1),
            (Some(_), Subst::Variable(closure)) => closure.subst,
            (Some(_), Subst::Extend(extension)) => extension.rest,
            (None, Subst::Empty | Subst::Shift(_)) => subst,
            (None, Subst::Variable(closure)) => Subst::Variable(self.closure(closure)),
            (None, Subst::Extend(extension)) => terms.extend(self.subst(extension.rest), self.term(extension.last)),
        }
    }

    fn ty(&mut self, ty: Type<'a>) -> Type<'a> {
        let terms = self.terms;
        match ty.kind {
            TypeKind::Atom(family, indices) => terms.atom(family, self.arguments(indices, Self::term)),
            TypeKind::Pi(name, domain, codomain) => terms.pi(name, self.ty(domain), self.ty(codomain)),
            TypeKind::Block(fields) => terms.block(self.each(fields, |this, (name, ty)| (name, this.ty(ty)))),
            TypeKind::Sort => ty,
        }
    }

    fn context(&mut self, context: Context<'a>) -> Context<'a> {
        let terms = self.terms;
        match context {
            Context::Empty => context,
            Context::Variable(meta) => Context::Variable(self.meta(meta)),
            Context::Extend(entry) => terms.declare(self.context(entry.rest), entry.name, self.ty(entry.ty)),
        }
    }

    fn object(&mut self, object: Object<'a>) -> Object<'a> {
        match object {
            Object::Context(context) => Object::Context(self.context(context)),
            Object::Term(term) => Object::Term(self.term(term)),
            Object::Subst(subst) => Object::Subst(self.subst(subst)),
        }
    }

    fn meta_type(&mut self, ty: MetaType<'a>) -> MetaType<'a> {
        match ty {
            MetaType::Context(_) => ty,
            MetaType::Term(context, ty) => MetaType::Term(self.context(context), self.ty(ty)),
            MetaType::Parameter(context, ty) => MetaType::Parameter(self.context(context), self.ty(ty)),
            MetaType::Subst { range, domain, renaming } => {
                MetaType::Subst { range: self.context(range), domain: self.context(domain), renaming }
            }
        }
    }

    fn comp_type(&mut self, ty: CompType<'a>) -> CompType<'a> {
        let terms = self.terms;
        terms.comp(match *ty {
            CompKind::Box(ty) => CompKind::Box(self.meta_type(ty)),
            CompKind::Data(family, indices) => CompKind::Data(family, self.arguments(indices, Self::object)),
            CompKind::Arrow(domain, codomain) => CompKind::Arrow(self.comp_type(domain), self.comp_type(codomain)),
            CompKind::Product(factors) => CompKind::Product(self.arguments(factors, Self::comp_type)),
            CompKind::Pi(binder, body) => {
                CompKind::Pi(terms.alloc(Binder { ty: self.meta_type(binder.ty), ..*binder }), self.comp_type(body))
            }
            CompKind::Sort => CompKind::Sort,
        })
    }

    fn pattern(&mut self, pattern: Pattern<'a>) -> Pattern<'a> {
        match pattern {
            Pattern::Variable(_) => pattern,
            Pattern::Object(object) => Pattern::Object(self.object(object)),
            Pattern::Constructor(id, parts) => Pattern::Constructor(id, self.arguments(parts, Self::pattern)),
            Pattern::Observe(id, parts) => Pattern::Observe(id, self.arguments(parts, Self::pattern)),
            Pattern::Tuple(parts) => Pattern::Tuple(self.arguments(parts, Self::pattern)),
        }
    }

    fn steps(&mut self, steps: &[Step<'a>]) -> &'a [Step<'a>] {
        let values =
            steps.iter().filter_map(|step| if let Step::Define(_, value) = *step { Some(value) } else { None });
        let (terms, values): (_, Vec<_>) = (self.terms, values.collect());
        let step = |step: &Step<'a>| match *step {
            Step::Declare(id, name, ty) => Some(Step::Declare(id, name, self.meta_type(ty))),
            Step::Define(..) if self.pick(Corruption::DropRefinement, 1).is_some() => None,
            Step::Define(id, value) => Some(match self.pick(Corruption::AlterRefinement, 3 + values.len()) {
                None => Step::Define(id, self.object(value)),
                Some(0) => Step::Define(MetaId(id.0 + 1), value),
                Some(1) => Step::Define(MetaId(id.0.wrapping_sub(1)), value),
                Some(2) => Step::Define(id, Object::Term(terms.meta(id, IDENTITY))),
                Some(other) => Step::Define(id, values[other - 3]),
            }),
        };
        terms.slice(&steps.iter().filter_map(step).collect::<Vec<_>>())
    }

    fn branches(&mut self, branches: &[Branch<'a>]) -> &'a [Branch<'a>] {
        // A branch that is only `impossible` takes no value, so a match may do without it.
        let refutes = |branch: &Branch<'a>| matches!(branch.body.kind, ExprKind::Case { branches: [], .. });
        let mut branches = branches.to_vec();
        branches.retain(|branch| refutes(branch) || self.pick(Corruption::DropBranch, 1).is_none());
        self.each(&branches, |this, Branch { steps, patterns, body }| Branch {
            steps: this.steps(steps),
            patterns: this.arguments(patterns, Self::pattern),
            body: this.expr(body),
        })
    }

    pub fn program(&mut self, expr: &Expr<'a>) -> &'a Expr<'a> {
        let expr = self.expr(*expr);
        self.terms.alloc(expr)
    }

    fn expr(&mut self, expr: Expr<'a>) -> Expr<'a> {
        let kind = match expr.kind {
            ExprKind::Variable(level) => ExprKind::Variable(self.index(level as u32) as usize),
            ExprKind::Global(_) | ExprKind::Hole | ExprKind::Assume(..) => expr.kind,
            ExprKind::Apply(head, arguments) => {
                ExprKind::Apply(self.program(head), self.arguments(arguments, Self::expr))
            }
            ExprKind::Box(object) => ExprKind::Box(self.object(object)),
            ExprKind::Tuple(items) => ExprKind::Tuple(self.arguments(items, Self::expr)),
            ExprKind::Fn(name, body) => ExprKind::Fn(name, self.program(body)),
            ExprKind::Mlam(id, name, body) => ExprKind::Mlam(MetaId(self.index(id.0)), name, self.program(body)),
            ExprKind::Let(name, value, body) => ExprKind::Let(name, self.program(value), self.program(body)),
            ExprKind::Case { scrutinee, branches, negated } => {
                ExprKind::Case { scrutinee: self.program(scrutinee), branches: self.branches(branches), negated }
            }
            ExprKind::Fun(clauses) => ExprKind::Fun(self.branches(clauses)),
            ExprKind::Annotated(inner, ty) => ExprKind::Annotated(self.program(inner), self.comp_type(ty)),
        };
        Expr { kind, ..expr }
    }
}
