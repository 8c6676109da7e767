//! Calls by schema subsumption: the function gets the context without its extra fields, what goes to it is
//! strengthened, and what comes from it is weakened.

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::{Halt, Value};
use crate::kernel::*;

/// Where the context stands in a type.
#[derive(Clone, Copy)]
pub(super) enum Shape<'a> {
    Elsewhere,
    /// At the head of a box, before this many entries.
    Box(usize),
    Function(&'a Shape<'a>, &'a Shape<'a>),
    Product(&'a [Shape<'a>]),
}

impl<'a> Shape<'a> {
    /// For the context that is the variable `Bound(index)` in `ty`.
    fn of(terms: Terms<'a>, ty: CompType<'_>, index: u32) -> Shape<'a> {
        let function = |argument, result| Shape::Function(terms.alloc(argument), terms.alloc(result));
        match *ty {
            CompKind::Box(ty) => Shape::of_box(ty, index),
            CompKind::Pi(binder, body) => function(Shape::of_box(binder.ty, index), Shape::of(terms, body, index + 1)),
            CompKind::Arrow(domain, result) => {
                function(Shape::of(terms, domain, index), Shape::of(terms, result, index))
            }
            CompKind::Product(factors) => Shape::Product(terms.map(factors, |factor| Shape::of(terms, factor, index))),
            CompKind::Data(..) | CompKind::Sort => Shape::Elsewhere,
        }
    }

    fn of_box(ty: MetaType<'_>, index: u32) -> Shape<'a> {
        let (mut context, mut entries) = (ty.context(), 0);
        while let Context::Extend(entry) = context {
            context = entry.rest;
            entries += 1;
        }
        match context {
            Context::Variable(meta) if meta == Meta::Bound(index) => Shape::Box(entries),
            _ => Shape::Elsewhere,
        }
    }
}

/// What the kernel found at one argument that is a context by subsumption.
#[derive(Clone)]
pub(super) struct Plan<'a> {
    origin: Origin,
    own: Global,
    kept: Vec<KeptFields>,
    entries: usize,
    shape: Shape<'a>,
}

/// The plans of the functions met so far, by the address of the argument.
pub(super) struct Plans<'a> {
    terms: Terms<'a>,
    plans: FxHashMap<usize, Plan<'a>>,
}

impl<'a> Plans<'a> {
    pub fn new(terms: Terms<'a>) -> Self {
        Plans { terms, plans: FxHashMap::default() }
    }

    /// Types a function again, since its core term does not say where it subsumes.
    pub fn add(&mut self, signature: &Signature<'_>, id: Global) -> Result<(), Halt> {
        let Declaration::Function { ty, body: Some(body) } = *signature.get(id) else { return Err(Halt::Incomplete) };
        let uses = signature.check_value(&Bump::new(), body, ty, self).map_err(|_| Halt::TooLong)?;
        if uses.widened.is_some() { Err(Halt::Widened(id)) } else { Ok(()) }
    }

    /// The first of the arguments that has a plan.
    pub fn first(&self, arguments: &[Expr<'a>]) -> Option<(usize, Plan<'a>)> {
        if self.plans.is_empty() {
            return None;
        }
        let plan = |argument| self.plans.get(&address(argument)).cloned();
        arguments.iter().enumerate().find_map(|(position, argument)| Some((position, plan(argument)?)))
    }
}

impl Observer for Plans<'_> {
    fn subsumed<'k>(&mut self, argument: &Expr<'k>, found: &Subsumption<'k>) {
        let shape = Shape::of(self.terms, found.body, 0);
        let plan =
            Plan { origin: argument.origin, own: found.own, kept: found.kept.clone(), entries: found.entries, shape };
        self.plans.insert(address(argument), plan);
    }
}

fn address(argument: &Expr<'_>) -> usize {
    std::ptr::from_ref(argument).addr()
}

/// The way between a closed context Ψ and the part Φ of it that a function sees.
#[derive(Clone, Copy)]
pub(super) struct Passage<'a> {
    origin: Origin,
    pub part: Context<'a>,
    /// `Ψ ⊢ weakening : Φ`
    weakening: Subst<'a>,
    /// `Φ ⊢ strengthening : Ψ`, which puts an invalid term for what is dropped.
    strengthening: Subst<'a>,
}

impl<'a> Plan<'a> {
    /// The part of `context` that the function gets, and what to make of the function once it has it.
    pub fn coercion(&self, store: &mut Store<'a>, context: Context<'a>) -> Result<Coercion<'a>, Halt> {
        let (_, entries) = store.entries(context);
        let elements = store.signature.schema(self.own).unwrap_or_default();
        let mut passage =
            Passage { origin: self.origin, part: Context::Empty, weakening: Subst::Empty, strengthening: Subst::Empty };
        for (index, entry) in entries.iter().enumerate().rev() {
            let kept = if index < self.entries {
                Some(entry.ty.fields().map(|_| true).collect())
            } else {
                let element = elements.iter().position(|element| store.fits_element(entry.rest, entry.ty, element));
                self.kept[element.ok_or(Halt::Undecided(self.origin))?].clone()
            };
            match kept {
                Some(kept) => passage.keep(store, entry, &kept)?,
                None => passage.skip(store.terms),
            }
        }
        Ok(Coercion { passage: store.terms.alloc(passage), shape: self.shape, flow: Flow::Out })
    }
}

impl<'a> Passage<'a> {
    fn skip(&mut self, terms: Terms<'a>) {
        self.weakening = terms.compose(self.weakening, Subst::Shift(1));
        self.strengthening = terms.extend(self.strengthening, INVALID);
    }

    fn keep(&mut self, store: &mut Store<'a>, entry: &Entry<'a>, kept: &[bool]) -> Result<(), Halt> {
        let terms = store.terms;
        let wide = only_fields(store, entry.ty, kept).ok_or(Halt::NeedsDropped(self.origin))?;
        let narrow = terms.apply_type(wide, self.strengthening);
        if !store.holds(|store| store.unify_types(terms.apply_type(narrow, self.weakening), wide)) {
            return Err(Halt::NeedsDropped(self.origin));
        }
        let project = |(field, _)| terms.root(Head { base: Base::Variable(0), field }, &[]);
        let whole =
            |fields: Few<Term<'a>>| if let [only] = fields[..] { only } else { terms.tuple(terms.slice(&fields)) };
        let weakened = entry.ty.fields().zip(kept).filter(|(_, is_kept)| **is_kept).map(|(field, _)| project(field));
        let mut staying = narrow.fields().map(project);
        let strengthened = kept.iter().map(|&is_kept| is_kept.then(|| staying.next()).flatten().unwrap_or(INVALID));
        let extend = |subst, last| terms.extend(terms.compose(subst, Subst::Shift(1)), whole(last));
        self.part = terms.declare(self.part, entry.name, narrow);
        self.weakening = extend(self.weakening, weakened.collect());
        self.strengthening = extend(self.strengthening, strengthened.collect());
        Ok(())
    }
}

/// What must happen to a value on its way to or from a function that sees a part of the context.
#[derive(Clone, Copy)]
pub(crate) struct Coercion<'a> {
    pub(super) passage: &'a Passage<'a>,
    shape: Shape<'a>,
    flow: Flow,
}

impl<'a> Coercion<'a> {
    pub(super) fn apply(self, store: &mut Store<'a>, value: Value<'a>) -> Result<Value<'a>, Halt> {
        let terms = store.terms;
        Ok(match (self.shape, value) {
            (Shape::Box(entries), Value::Object(Object::Term(term))) => {
                Value::Object(Object::Term(self.term(store, term, entries)?))
            }
            (Shape::Function(..), _) => Value::Coerced(terms.alloc((self, value))),
            (Shape::Product(shapes), Value::Tuple(parts)) => {
                let parts: Few<_> = shapes.iter().zip(parts).collect();
                Value::Tuple(terms.try_map(&parts, |(&shape, &part)| Coercion { shape, ..self }.apply(store, part))?)
            }
            _ => value,
        })
    }

    /// For a function: the coercions of its argument and of its result.
    pub(super) fn sides(self) -> [Coercion<'a>; 2] {
        let (argument, result) = match self.shape {
            Shape::Function(&argument, &result) => (argument, result),
            _ => (Shape::Elsewhere, Shape::Elsewhere),
        };
        [Coercion { shape: argument, flow: self.flow.reversed(), ..self }, Coercion { shape: result, ..self }]
    }

    fn term(self, store: &mut Store<'a>, term: Term<'a>, entries: usize) -> Result<Term<'a>, Halt> {
        let terms = store.terms;
        let lifted = |subst| (0..entries).fold(subst, |subst, _| terms.lift(subst));
        let weakening = lifted(self.passage.weakening);
        if self.flow == Flow::Out {
            return Ok(terms.apply(term, weakening));
        }
        let strengthened = terms.apply(term, lifted(self.passage.strengthening));
        let is_intact = store.holds(|store| store.unify(terms.apply(strengthened, weakening), term));
        if is_intact { Ok(strengthened) } else { Err(Halt::NeedsDropped(self.passage.origin)) }
    }
}
