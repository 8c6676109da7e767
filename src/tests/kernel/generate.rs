//! Random well-typed contexts, types, terms and substitutions over any signature. `None` is a dead end.

use std::ops::Range;

use bumpalo::Bump;

use super::choices::Choices;
use super::session::Session;
use crate::kernel::*;

/// The first family is the commonest in what is generated.
pub const SIGNATURE: &str = "
LF tm : type = | unit : tm | app : tm -> tm -> tm | lam : (tm -> tm) -> tm;
LF nat : type = | z : nat | s : nat -> nat;
LF vec : nat -> type = | nil : vec z | cons : tm -> vec N -> vec (s N);
LF size : tm -> nat -> type =
| guess : size M N
| size_app : {K:nat} size M K -> size L N -> size (app M L) (s N)
| size_lam : ({x:tm} size x z -> size (M x) N) -> size (lam M) (s N);
schema terms = tm;
schema sized = some [n:nat] block (x:tm, u:size x n);
schema mixed = tm + (tm -> tm) + nat + block (x:tm, y:tm);
";

const ATTEMPTS: usize = 4;
/// How many meta-variables a type, or the substitution of a closure, may mention. Substituting multiplies them.
const MAX_MENTIONS: usize = 2;

pub struct Generator<'a> {
    pub store: Store<'a>,
    pub terms: Terms<'a>,
    pub rng: Choices,
    /// The variables of the store that may occur in what is generated.
    pub usable: Range<usize>,
    /// Keeps to what Beluga can write: no entry of a substitution variable on its own, and no part of one.
    pub is_writable: bool,
    families: Vec<Global>,
    schemas: Vec<Global>,
}

impl<'a> Generator<'a> {
    pub fn new(arena: &'a Bump, session: &Session<'_>, signature: &'a Signature<'a>, rng: Choices) -> Self {
        let terms = Terms::new(arena);
        Generator {
            store: Store::new(terms, signature),
            terms,
            rng,
            usable: 0..0,
            is_writable: false,
            families: session.ids().filter(|&id| signature.family(id).is_some()).collect(),
            schemas: session.ids().filter(|&id| signature.schema(id).is_some()).collect(),
        }
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    fn variables(&self) -> Vec<(Meta, MetaType<'a>)> {
        self.usable.clone().map(|index| (Meta::Free(MetaId(index as u32)), self.store.slots()[index].ty)).collect()
    }

    /// Declares some context variables and `count` other variables, and makes just these usable. Returns their types.
    pub fn meta_context(&mut self, count: usize) -> Vec<MetaType<'a>> {
        let first = self.store.slots().len();
        self.usable = first..first;
        let contexts = [0, 1, 1, 1, 2][self.rng.usize(..5)];
        let schema = self.rng.choice(&self.schemas).copied();
        while self.usable.len() < contexts + count {
            let ty = if self.usable.len() < contexts { schema.map(MetaType::Context) } else { self.meta_type() };
            self.usable.end += ty.map(|ty| self.store.declare("", ty)).iter().count();
        }
        self.variables().into_iter().map(|(_, ty)| ty).collect()
    }

    pub fn meta_type(&mut self) -> Option<MetaType<'a>> {
        let context = self.context();
        Some(match self.rng.u32(..8) {
            0 | 1 => MetaType::Subst { range: context, domain: self.context(), renaming: self.one_in(3) },
            2 => MetaType::Parameter(context, self.parameter_type(context)?),
            _ => MetaType::Term(context, self.ty(context, 1)?),
        })
    }

    pub fn context(&mut self) -> Context<'a> {
        let mut context = self.context_variable(|_| true);
        for _ in 0..self.rng.u32(..3) {
            context = self.entry_type(context).map_or(context, |ty| self.terms.declare(context, "x", ty));
        }
        context
    }

    fn context_variable(&mut self, fits: impl Fn(Global) -> bool) -> Context<'a> {
        let mut variables = self.variables();
        variables.retain(|&(_, ty)| matches!(ty, MetaType::Context(schema) if fits(schema)));
        self.rng
            .choice(variables)
            .filter(|_| !self.one_in(5))
            .map_or(Context::Empty, |(meta, _)| Context::Variable(meta))
    }

    pub fn entry_type(&mut self, context: Context<'a>) -> Option<Type<'a>> {
        if self.one_in(2) {
            return self.ty(context, 1);
        }
        let own = self.store.entries(context).0.and_then(|variable| self.store.schema_of(variable));
        let schema = own.or(self.rng.choice(&self.schemas).copied())?;
        self.element(context, schema)
    }

    /// A type that some variable of the context may have.
    fn parameter_type(&mut self, context: Context<'a>) -> Option<Type<'a>> {
        let (variable, entries) = self.store.entries(context);
        let index = self.rng.u32(..=entries.len() as u32);
        if index as usize == entries.len() {
            let ty = self.element(Context::Variable(variable?), self.store.schema_of(variable?)?)?;
            return Some(self.terms.apply_type(ty, Subst::Shift(index)));
        }
        Some(self.head_type(context, Base::Variable(index).whole()))
    }

    fn element(&mut self, context: Context<'a>, schema: Global) -> Option<Type<'a>> {
        let (terms, element) = (self.terms, self.rng.choice(self.store.signature.schema(schema)?)?);
        let parameters = element.some.iter().try_fold(Subst::Empty, |earlier, &(_, ty)| {
            let parameter = self.term(context, terms.apply_type(ty, earlier), 1)?;
            self.is_small(|walk| walk.term(parameter)).then(|| terms.extend(earlier, parameter))
        })?;
        Some(terms.apply_type(element.ty, parameters))
    }

    pub fn ty(&mut self, context: Context<'a>, depth: i32) -> Option<Type<'a>> {
        let terms = self.terms;
        if depth > 0 && self.one_in(5) {
            let domain = self.ty(context, depth - 1)?;
            return Some(if self.one_in(2) {
                terms.pi("", domain, terms.apply_type(self.ty(context, depth)?, Subst::Shift(1)))
            } else {
                terms.pi("y", domain, self.ty(terms.declare(context, "y", domain), depth)?)
            });
        }
        let family = if self.one_in(2) { self.families[0] } else { *self.rng.choice(&self.families)? };
        let (indices, _) = self.spine(context, self.store.signature.classifier(family)?, &[], depth + 1)?;
        Some(terms.atom(family, indices)).filter(|ty| self.is_small(|walk| walk.ty(ty)))
    }

    /// Below depth 1 a head gets only the arguments that its type forces, and below 0 it is no meta-variable.
    pub fn term(&mut self, context: Context<'a>, ty: Type<'a>, depth: i32) -> Option<Term<'a>> {
        let terms = self.terms;
        match ty.kind {
            TypeKind::Atom(..) => {}
            _ if self.one_in(2)
                && let Some(variable) = self.variable(context, ty, depth) =>
            {
                return Some(variable);
            }
            TypeKind::Pi(_, domain, codomain) => {
                return Some(terms.lambda("x", self.term(terms.declare(context, "x", domain), codomain, depth)?));
            }
            TypeKind::Block(fields) => {
                let mut earlier = IDENTITY;
                let field = |(_, ty)| {
                    let field = self.term(context, terms.apply_type(ty, earlier), depth).ok_or(())?;
                    earlier = terms.extend(earlier, field);
                    Ok::<_, ()>(field)
                };
                return terms.try_map(fields, field).ok().map(|fields| terms.tuple(fields));
            }
            TypeKind::Sort => return None,
        }
        let mut heads = self.rigid_heads(context, ty.target());
        self.rng.shuffle(&mut heads);
        if depth > 1 {
            let takes_arguments = |head: &Head<'a>| matches!(self.head_type(context, *head).kind, TypeKind::Pi(..));
            heads.sort_by_key(|head| !takes_arguments(head));
        }
        let flexible = self.flexible_head(context, ty.target(), depth, false);
        let place = if self.rng.i32(0..4) >= depth.max(1) { 0 } else { heads.len() };
        heads.splice(place..place, flexible);
        heads.into_iter().take(if depth > 0 { ATTEMPTS } else { usize::MAX }).find_map(|head| {
            let head_type = self.head_type(context, head);
            let (spine, found) = self.spine(context, head_type, &forced(head_type, ty), depth)?;
            self.are_equal(found, ty).then(|| terms.root(head, spine))
        })
    }

    fn spine(
        &mut self,
        context: Context<'a>,
        mut ty: Type<'a>,
        forced: &[Option<Term<'a>>],
        depth: i32,
    ) -> Option<(&'a [Term<'a>], Type<'a>)> {
        let (terms, mut spine) = (self.terms, Vec::new());
        while let TypeKind::Pi(_, domain, codomain) = ty.kind {
            let argument = match forced.get(spine.len()) {
                Some(&Some(argument)) => argument,
                _ if depth > 0 => self.term(context, domain, depth - 1)?,
                _ => return None,
            };
            spine.push(argument);
            ty = terms.apply_type(codomain, terms.extend(IDENTITY, argument));
        }
        Some((terms.slice(&spine), ty))
    }

    /// A bound variable, a parameter, an entry of a renaming, or a projection of one.
    fn variable(&mut self, context: Context<'a>, ty: Type<'a>, depth: i32) -> Option<Term<'a>> {
        let mut heads = self.bound_heads(context, ty.target());
        heads.extend(self.flexible_head(context, ty.target(), depth, true));
        self.rng.shuffle(&mut heads);
        let head = heads.into_iter().find(|&head| self.are_equal(self.head_type(context, head), ty))?;
        Some(self.terms.root(head, &[]))
    }

    fn flexible_head(
        &mut self,
        context: Context<'a>,
        family: Option<Global>,
        depth: i32,
        renaming: bool,
    ) -> Option<Head<'a>> {
        let mut choices = Vec::new();
        for (meta, declared) in self.variables().into_iter().filter(|_| depth >= 0) {
            let types = match declared {
                MetaType::Term(_, ty) if !renaming => vec![ty],
                MetaType::Parameter(_, ty) => vec![ty],
                MetaType::Subst { domain, renaming: is_one, .. } if !self.is_writable && (is_one || !renaming) => {
                    self.store.entries(domain).1.iter().map(|entry| entry.ty).collect()
                }
                _ => Vec::new(),
            };
            for (skip, ty) in (0..).zip(types) {
                choices.extend(fields_of(ty, family).into_iter().map(|field| (meta, declared, skip, field)));
            }
        }
        self.rng.shuffle(&mut choices);
        choices.into_iter().take(2).find_map(|(meta, declared, skip, field)| {
            let subst = self.closing(context, declared.context(), depth, renaming)?;
            let base = match declared {
                MetaType::Subst { .. } => Base::Entry(self.terms.closure(meta, skip, subst)),
                _ => Base::Meta(meta, subst),
            };
            Some(Head { base, field })
        })
    }

    pub fn subst(&mut self, range: Context<'a>, domain: Context<'a>, depth: i32, renaming: bool) -> Option<Subst<'a>> {
        let mut forms = [Self::shift, Self::subst_variable, Self::extension];
        self.rng.shuffle(&mut forms);
        forms.into_iter().find_map(|form| form(self, range, domain, depth, renaming))
    }

    /// The substitution after a meta-variable.
    fn closing(&mut self, range: Context<'a>, domain: Context<'a>, depth: i32, renaming: bool) -> Option<Subst<'a>> {
        let subst = self.subst(range, domain, depth.min(2) - 1, renaming)?;
        self.is_small(|walk| walk.subst(subst)).then_some(subst)
    }

    fn is_small(&self, visit: impl FnOnce(&mut Walk<'a, '_>)) -> bool {
        let mut mentions = 0;
        visit(&mut self.store.walk(&mut |_| mentions += 1));
        mentions <= MAX_MENTIONS
    }

    /// How many entries `context` has after `prefix`.
    fn excess(&mut self, context: Context<'a>, prefix: Context<'a>) -> Option<u32> {
        let count = self.store.entries(context).1.len().checked_sub(self.store.entries(prefix).1.len())? as u32;
        let found = self.store.prefix(context, count)?;
        self.store.holds(|store| store.unify_contexts(found, prefix)).then_some(count)
    }

    fn shift(&mut self, range: Context<'a>, domain: Context<'a>, _: i32, _: bool) -> Option<Subst<'a>> {
        self.excess(range, domain).map(Subst::Shift)
    }

    fn subst_variable(
        &mut self,
        range: Context<'a>,
        domain: Context<'a>,
        depth: i32,
        renaming: bool,
    ) -> Option<Subst<'a>> {
        let mut variables = self.variables();
        variables.retain(|(_, ty)| depth >= -1 && matches!(ty, MetaType::Subst { .. }));
        let (meta, MetaType::Subst { range: own, domain: whole, renaming: is_one }) = self.rng.choice(variables)?
        else {
            return None;
        };
        let skip =
            self.excess(whole, domain).filter(|&skip| (is_one || !renaming) && (skip == 0 || !self.is_writable))?;
        let subst = self.closing(range, own, depth, renaming)?;
        Some(self.terms.subst_variable(meta, skip, subst))
    }

    fn extension(&mut self, range: Context<'a>, domain: Context<'a>, depth: i32, renaming: bool) -> Option<Subst<'a>> {
        let Context::Extend(entry) = domain else { return matches!(domain, Context::Empty).then_some(Subst::Empty) };
        let rest = self.subst(range, entry.rest, depth, renaming)?;
        let ty = self.terms.apply_type(entry.ty, rest);
        let variable = if renaming || !self.one_in(3) { self.variable(range, ty, depth) } else { None };
        let last = if renaming { variable } else { variable.or_else(|| self.term(range, ty, depth)) };
        Some(self.terms.extend(rest, last?))
    }

    pub fn object(&mut self, ty: MetaType<'a>, depth: i32) -> Option<Object<'a>> {
        match ty {
            MetaType::Context(schema) => {
                let start = self.context_variable(|own| own == schema);
                let (terms, length) = (self.terms, self.rng.u32(..4));
                let extend = |context, _| Some(terms.declare(context, "x", self.element(context, schema)?));
                (0..length).try_fold(start, extend).map(Object::Context)
            }
            MetaType::Term(context, ty) => self.term(context, ty, depth).map(Object::Term),
            MetaType::Parameter(context, ty) => self.variable(context, ty, depth).map(Object::Term),
            MetaType::Subst { range, domain, renaming } => {
                self.subst(range, domain, depth, renaming).map(Object::Subst)
            }
        }
    }

    /// Objects for the first variables of the store, which have these types.
    pub fn instance(&mut self, types: &[MetaType<'a>], depth: i32) -> Option<Vec<Object<'a>>> {
        (0..ATTEMPTS).find_map(|_| {
            types.iter().try_fold(Vec::new(), |mut objects, &ty| {
                objects.push(self.object(self.terms.for_free(&objects).meta_type(ty), depth)?);
                Some(objects)
            })
        })
    }

    /// The constants and bound variables that end in a family.
    pub fn rigid_heads(&self, context: Context<'a>, family: Option<Global>) -> Vec<Head<'a>> {
        let constants = family.and_then(|family| self.store.signature.family(family)).map(|family| &family.constants);
        let constants = constants.into_iter().flatten().map(|&id| Base::Constant(id).whole());
        constants.chain(self.bound_heads(context, family)).collect()
    }

    pub fn bound_heads(&self, context: Context<'a>, family: Option<Global>) -> Vec<Head<'a>> {
        let heads = |(index, entry): (u32, &Entry<'a>)| {
            fields_of(entry.ty, family).into_iter().map(move |field| Head { base: Base::Variable(index), field })
        };
        (0..).zip(self.store.entries(context).1).flat_map(heads).collect()
    }

    pub fn head_type(&self, context: Context<'a>, head: Head<'a>) -> Type<'a> {
        let (ty, subst) = self.store.head_type(context, head).expect("a head in scope");
        self.terms.apply_type(ty, subst)
    }

    pub fn are_equal(&mut self, left: Type<'a>, right: Type<'a>) -> bool {
        self.store.holds(|store| store.unify_types(left, right))
    }
}

/// The fields of a variable that end in `family`; with no family, the whole of a block.
fn fields_of(ty: Type<'_>, family: Option<Global>) -> Vec<u32> {
    if ty.target() == family {
        return vec![0];
    }
    ty.fields().filter(|(_, ty)| ty.target() == family).map(|(field, _)| field).collect()
}

/// The arguments that a head of type `ty` must get to end in `goal`, as far as first-order matching tells.
pub fn forced<'a>(mut ty: Type<'a>, goal: Type<'a>) -> Vec<Option<Term<'a>>> {
    fn compare<'a>(patterns: &[Term<'a>], goals: &[Term<'a>], arguments: &mut [Option<Term<'a>>]) {
        for (pattern, &goal) in patterns.iter().zip(goals) {
            let TermKind::Root(Head { base, field: 0 }, spine) = pattern.kind else { continue };
            match (base, goal.kind) {
                (Base::Variable(index), _) if spine.is_empty() => {
                    arguments
                        .iter_mut()
                        .rev()
                        .nth(index as usize)
                        .into_iter()
                        .for_each(|argument| *argument = Some(goal));
                }
                (Base::Constant(a), TermKind::Root(Head { base: Base::Constant(b), .. }, goals)) if a == b => {
                    compare(spine, goals, arguments);
                }
                _ => {}
            }
        }
    }
    let mut arguments = Vec::new();
    while let TypeKind::Pi(_, _, codomain) = ty.kind {
        arguments.push(None);
        ty = codomain;
    }
    if let (TypeKind::Atom(_, patterns), TypeKind::Atom(_, goals)) = (ty.kind, goal.kind) {
        compare(patterns, goals, &mut arguments);
    }
    arguments
}

/// The sorts of meta-variable and of LF phrase that an object shows, for a tally.
pub fn features<'a>(store: &Store<'a>, object: Object<'a>, ty: MetaType<'a>) -> Vec<&'static str> {
    let mut found = Vec::new();
    let mut note = |id| {
        found.push(match store.slot(id).ty {
            MetaType::Context(_) => "context variable",
            MetaType::Term(..) => "meta-variable",
            MetaType::Parameter(..) => "parameter variable",
            MetaType::Subst { renaming: true, .. } => "renaming variable",
            MetaType::Subst { .. } => "substitution variable",
        });
    };
    store.walk(&mut note).object(object);
    let (variable, entries) = store.entries(ty.context());
    found.extend(variable.map(|_| "context variable"));
    found.extend(entries.iter().filter_map(|entry| match entry.ty.kind {
        TypeKind::Block(_) => Some("block"),
        TypeKind::Pi(..) => Some("higher-order entry"),
        _ => None,
    }));
    if let MetaType::Term(_, &TypeNode { kind: TypeKind::Atom(_, [_, ..]), .. }) = ty {
        found.push("dependent type");
    }
    found.sort_unstable();
    found.dedup();
    found
}

/// A minimum count for each of the [`features`].
pub fn every_feature(minimum: u64) -> [(&'static str, u64); 8] {
    [
        "context variable",
        "meta-variable",
        "parameter variable",
        "renaming variable",
        "substitution variable",
        "block",
        "higher-order entry",
        "dependent type",
    ]
    .map(|feature| (feature, minimum))
}
