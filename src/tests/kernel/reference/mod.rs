//! A second checker for the core language, naive and slow, that the kernel is compared with.
//!
//! It reads the kernel's syntax and signature, and calls none of its algorithms. Where the kernel substitutes in terms
//! with indices, this evaluates in environments, and gives each bound variable a name of its own.

mod equality;
mod program;
mod typing;

use std::cell::{Cell, RefCell};

use bumpalo::Bump;

use crate::kernel::*;

pub struct Reference<'a> {
    arena: &'a Bump,
    signature: &'a Signature<'a>,
    metas: Vec<(Scoped<'a, MetaType<'a>>, Option<Object<'a>>)>,
    names: Cell<usize>,
    /// The `some` parameters of the schema element that is being matched, which equal whatever they first meet.
    wildcards: RefCell<Vec<(usize, Option<Value<'a>>)>>,
    /// For the occurs check: a meta-variable that does not even equal itself.
    outcast: Cell<Option<MetaId>>,
}

/// The objects for the `Π`s around a phrase, innermost last.
#[derive(Clone, Copy, Default)]
struct Scope<'a>(&'a [Scoped<'a, Object<'a>>]);

#[derive(Clone, Copy)]
struct Scoped<'a, T>(T, Scope<'a>);

fn unscoped<'a, T>(phrase: T) -> Scoped<'a, T> {
    Scoped(phrase, Scope::default())
}

#[derive(Clone, Copy)]
enum Value<'a> {
    /// Only in an environment. A solution may mention its own variable in an entry that nothing looks up.
    Delayed(Term<'a>, Environment<'a>, Scope<'a>),
    Function(Term<'a>, Environment<'a>, Scope<'a>),
    Tuple(&'a [Value<'a>]),
    Neutral(Atom<'a>, u32, &'a [Value<'a>]),
}

#[derive(Clone, Copy)]
enum Atom<'a> {
    Constant(Global),
    Name(usize),
    Meta(MetaId, Environment<'a>),
    /// What a substitution variable puts for an entry of its domain, counted from the left.
    Entry(MetaId, usize, Environment<'a>),
}

/// The meaning of a substitution: a value for each entry of the domain, and something for its context variable.
#[derive(Clone, Copy)]
struct Environment<'a> {
    tail: Tail<'a>,
    values: &'a [Value<'a>],
}

#[derive(Clone, Copy)]
enum Tail<'a> {
    None,
    Identity,
    Variable(MetaId, &'a Environment<'a>),
}

const NO_VALUES: Environment<'static> = Environment { tail: Tail::None, values: &[] };

impl Environment<'_> {
    fn first(self, count: usize) -> Self {
        Environment { values: &self.values[..count], ..self }
    }
}

/// An LF type with values for its variables.
#[derive(Clone, Copy)]
struct Classifier<'a>(Type<'a>, Environment<'a>, Scope<'a>);

/// A context with all known context variables replaced.
struct Flat<'a> {
    variable: Option<MetaId>,
    entries: Vec<Scoped<'a, Type<'a>>>,
}

/// A context whose variables have been named.
#[derive(Clone, Copy)]
struct Named<'a> {
    variable: Option<MetaId>,
    identity: Environment<'a>,
    types: &'a [Classifier<'a>],
}

impl Named<'_> {
    fn first(self, count: usize) -> Self {
        Named { identity: self.identity.first(count), types: &self.types[..count], ..self }
    }
}

impl<'a> Reference<'a> {
    pub fn new(arena: &'a Bump, signature: &'a Signature<'a>) -> Self {
        let (metas, names, wildcards, outcast) = Default::default();
        Reference { arena, signature, metas, names, wildcards, outcast }
    }

    /// With the variables of a store, and their values.
    pub fn of(arena: &'a Bump, store: &Store<'a>) -> Self {
        let metas = store.slots().iter().map(|slot| (unscoped(slot.ty), slot.value)).collect();
        Reference { metas, ..Reference::new(arena, store.signature) }
    }

    /// Gives values to the first variables.
    pub fn assign(&mut self, objects: &[Object<'a>]) {
        self.metas.iter_mut().zip(objects).for_each(|((_, value), &object)| *value = Some(object));
    }

    fn pushed<T: Copy>(&self, items: &[T], last: T) -> &'a [T] {
        self.arena.alloc_slice_fill_with(items.len() + 1, |position| *items.get(position).unwrap_or(&last))
    }

    fn bind(&self, environment: Environment<'a>, value: Value<'a>) -> Environment<'a> {
        Environment { values: self.pushed(environment.values, value), ..environment }
    }

    fn fresh(&self) -> Value<'a> {
        Value::Neutral(Atom::Name(self.names.replace(self.names.get() + 1)), 0, &[])
    }

    /// The object that a meta-variable stands for, or else the variable.
    fn resolve(&self, meta: Meta, scope: Scope<'a>) -> Result<Scoped<'a, Object<'a>>, MetaId> {
        match meta {
            Meta::Bound(index) => Ok(scope.0[scope.0.len() - 1 - index as usize]),
            Meta::Free(id) => self.metas[id.index()].1.map(unscoped).ok_or(id),
        }
    }

    /// Evaluation assumes that its phrase is well typed, and panics on much that is not.
    fn evaluate(&self, term: Term<'a>, environment: Environment<'a>, scope: Scope<'a>) -> Value<'a> {
        let part = |term: &Term<'a>| self.evaluate(term, environment, scope);
        match term.kind {
            TermKind::Lambda(_, body) => Value::Function(body, environment, scope),
            TermKind::Tuple(fields) => Value::Tuple(self.arena.alloc_slice_fill_iter(fields.iter().map(part))),
            TermKind::Root(head, spine) => {
                let function = self.project(self.evaluate_base(head.base, environment, scope), head.field);
                spine.iter().fold(function, |function, argument| self.apply(function, part(argument)))
            }
            TermKind::Invalid => panic!("an invalid term has no value"),
        }
    }

    fn evaluate_base(&self, base: Base<'a>, environment: Environment<'a>, scope: Scope<'a>) -> Value<'a> {
        match base {
            Base::Constant(id) => Value::Neutral(Atom::Constant(id), 0, &[]),
            Base::Variable(index) => environment.values[environment.values.len() - 1 - index as usize],
            Base::Entry(closure) => {
                *self.evaluate_subst(Subst::Variable(closure), environment, scope).values.last().expect("an entry")
            }
            Base::Meta(meta, subst) => {
                let inner = self.evaluate_subst(subst, environment, scope);
                match self.resolve(meta, scope) {
                    Ok(Scoped(Object::Term(value), scope)) => self.evaluate(value, inner, scope),
                    Ok(_) => panic!("a meta-variable in a term stands for a term"),
                    Err(id) => Value::Neutral(Atom::Meta(id, inner), 0, &[]),
                }
            }
        }
    }

    fn evaluate_subst(&self, subst: Subst<'a>, environment: Environment<'a>, scope: Scope<'a>) -> Environment<'a> {
        let (whole, dropped) = match subst {
            Subst::Empty => (NO_VALUES, 0),
            Subst::Shift(count) => (environment, count),
            Subst::Extend(extension) => {
                let rest = self.evaluate_subst(extension.rest, environment, scope);
                (self.bind(rest, Value::Delayed(extension.last, environment, scope)), 0)
            }
            Subst::Variable(closure) => {
                let inner = self.evaluate_subst(closure.subst, environment, scope);
                let whole = match self.resolve(closure.meta, scope) {
                    Ok(Scoped(Object::Subst(value), scope)) => self.evaluate_subst(value, inner, scope),
                    Ok(_) => panic!("a substitution variable stands for a substitution"),
                    Err(id) => self.expand(id, inner),
                };
                (whole, closure.skip)
            }
        };
        whole.first(whole.values.len() - dropped as usize)
    }

    /// A substitution variable without a value, entry by entry.
    fn expand(&self, id: MetaId, inner: Environment<'a>) -> Environment<'a> {
        let domain = self.domain(id).expect("a substitution variable");
        let entry = |position| Value::Neutral(Atom::Entry(id, position, inner), 0, &[]);
        Environment {
            tail: domain.variable.map_or(Tail::None, |_| Tail::Variable(id, self.arena.alloc(inner))),
            values: self.arena.alloc_slice_fill_with(domain.entries.len(), entry),
        }
    }

    fn domain(&self, id: MetaId) -> Option<Flat<'a>> {
        match self.metas[id.index()].0 {
            Scoped(MetaType::Subst { domain, .. }, scope) => Some(self.flatten(domain, scope)),
            _ => None,
        }
    }

    fn force(&self, value: Value<'a>) -> Value<'a> {
        if let Value::Delayed(term, environment, scope) = value {
            self.evaluate(term, environment, scope)
        } else {
            value
        }
    }

    fn project(&self, value: Value<'a>, field: u32) -> Value<'a> {
        let value = self.force(value);
        match (value, field) {
            (_, 0) => value,
            (Value::Tuple(fields), _) => fields[field as usize - 1],
            (Value::Neutral(atom, 0, []), _) => Value::Neutral(atom, field, &[]),
            _ => panic!("only a block has fields"),
        }
    }

    fn apply(&self, function: Value<'a>, argument: Value<'a>) -> Value<'a> {
        match function {
            Value::Function(body, environment, scope) => self.evaluate(body, self.bind(environment, argument), scope),
            Value::Neutral(atom, field, spine) => Value::Neutral(atom, field, self.pushed(spine, argument)),
            _ => panic!("only a function takes an argument"),
        }
    }

    fn flatten(&self, context: Context<'a>, scope: Scope<'a>) -> Flat<'a> {
        match context {
            Context::Empty => Flat { variable: None, entries: Vec::new() },
            Context::Extend(entry) => {
                let mut flat = self.flatten(entry.rest, scope);
                flat.entries.push(Scoped(entry.ty, scope));
                flat
            }
            Context::Variable(meta) => match self.resolve(meta, scope) {
                Ok(Scoped(Object::Context(value), scope)) => self.flatten(value, scope),
                Ok(_) => panic!("a context variable stands for a context"),
                Err(id) => Flat { variable: Some(id), entries: Vec::new() },
            },
        }
    }

    fn name(&self, flat: &Flat<'a>) -> Named<'a> {
        let identity = Environment { tail: flat.variable.map_or(Tail::None, |_| Tail::Identity), values: &[] };
        flat.entries
            .iter()
            .fold(Named { variable: flat.variable, identity, types: &[] }, |named, &Scoped(ty, scope)| {
                self.declare(named, Classifier(ty, named.identity, scope)).0
            })
    }

    fn open(&self, context: Context<'a>, scope: Scope<'a>) -> Named<'a> {
        self.name(&self.flatten(context, scope))
    }

    /// The context with one more variable, and that variable.
    fn declare(&self, named: Named<'a>, ty: Classifier<'a>) -> (Named<'a>, Value<'a>) {
        let variable = self.fresh();
        (
            Named { identity: self.bind(named.identity, variable), types: self.pushed(named.types, ty), ..named },
            variable,
        )
    }

    /// A new variable of Δ, as an object.
    fn declare_meta(&mut self, ty: Scoped<'a, MetaType<'a>>) -> Scoped<'a, Object<'a>> {
        let (id, terms) = (MetaId(self.metas.len() as u32), Terms::new(self.arena));
        self.metas.push((ty, None));
        unscoped(match ty.0 {
            MetaType::Context(_) => Object::Context(Context::Variable(Meta::Free(id))),
            MetaType::Term(..) | MetaType::Parameter(..) => Object::Term(terms.meta(id, IDENTITY)),
            MetaType::Subst { .. } => Object::Subst(terms.subst_variable(Meta::Free(id), 0, IDENTITY)),
        })
    }

    /// The body of a `Π` at an object.
    fn instantiate(&self, body: CompType<'a>, scope: Scope<'a>, object: Scoped<'a, Object<'a>>) -> ProgramType<'a> {
        Scoped(body, Scope(self.pushed(scope.0, object)))
    }
}

type ProgramType<'a> = Scoped<'a, CompType<'a>>;
