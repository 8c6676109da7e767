//! Runs core programs, call by value, and searches for LF proofs.

mod search;
mod subsume;

use rustc_hash::FxHashMap;
pub(crate) use search::{Ended, Quest, search};
use subsume::{Coercion, Plans};

use crate::kernel::*;
use crate::unknowns::CopyOut;

pub(crate) const MAX_STEPS: u32 = 2_000_000;
/// How deeply calls that are not tail calls may nest.
pub(crate) const MAX_DEPTH: u32 = 50_000;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt {
    /// No branch of this match takes the value.
    NoBranch(Origin),
    /// A pattern of this match is outside the pattern fragment, so whether it takes the value is not known.
    Undecided(Origin),
    /// This function passes a context beyond subsumption, so its callee's matches may not take it.
    Widened(Global),
    /// A call by subsumption met a term that needs a dropped field. The kernel's rule is meant to exclude that.
    NeedsDropped(Origin),
    /// A hole, or a function without a body.
    Incomplete,
    TooLong,
}

#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    Object(Object<'a>),
    /// A constructor or an observation, with the arguments so far.
    Built(Global, &'a [Value<'a>]),
    Tuple(&'a [Value<'a>]),
    /// A `fn`, `mlam` or `fun`. A `fun` keeps its arguments and observations until a clause takes them.
    Closure(&'a Closure<'a>, &'a [Value<'a>]),
    /// A function on the other side of a call by subsumption.
    Coerced(&'a (Coercion<'a>, Value<'a>)),
}

#[derive(Clone, Copy)]
pub(crate) struct Closure<'a> {
    code: &'a Expr<'a>,
    objects: &'a [Object<'a>],
    values: &'a [Value<'a>],
}

#[derive(Default)]
struct Environment<'a> {
    objects: Vec<Object<'a>>,
    values: Vec<Value<'a>>,
}

/// What one step of evaluation gives.
enum Next<'a> {
    Value(Value<'a>),
    /// The value is that of this expression, in the environment as the step left it.
    Continue(&'a Expr<'a>),
    /// The value is that of a function's body.
    Call(&'a Expr<'a>, Environment<'a>),
}

struct Machine<'a, 'm> {
    store: &'m mut Store<'a>,
    may_run: &'m dyn Fn(Global) -> bool,
    globals: FxHashMap<Global, Value<'a>>,
    plans: Plans<'a>,
    steps: u32,
    depth: u32,
}

/// The value of a top-level `let`.
pub(crate) fn evaluate<'a>(
    store: &mut Store<'a>,
    id: Global,
    may_run: &dyn Fn(Global) -> bool,
) -> Result<Value<'a>, Halt> {
    let plans = Plans::new(store.terms);
    let mut machine = Machine { store, may_run, globals: FxHashMap::default(), plans, steps: 0, depth: 0 };
    let value = machine.global(id);
    if machine.store.terms.is_exhausted() { Err(Halt::TooLong) } else { value }
}

impl<'a> Value<'a> {
    /// The value in the form that the printer takes. A function cannot be shown.
    pub fn as_pattern(self, store: &Store<'a>) -> Pattern<'a> {
        let each = |parts| store.terms.map(parts, |part: Value<'a>| part.as_pattern(store));
        match self {
            _ if !store.terms.spend(8) => Pattern::Variable("…"),
            Value::Object(object) => Pattern::Object(object),
            Value::Built(id, parts) => Pattern::Constructor(id, each(parts)),
            Value::Tuple(parts) => Pattern::Tuple(each(parts)),
            Value::Closure(..) | Value::Coerced(_) => Pattern::Variable("<function>"),
        }
    }

    /// The value in the form that the kernel checks. A function, whose code it has checked already, is a hole.
    pub fn as_expr(self, store: &Store<'a>) -> Expr<'a> {
        let at = |kind| Expr { kind, origin: Origin::default() };
        let each = |parts| store.terms.map(parts, |part: Value<'a>| part.as_expr(store));
        at(match self {
            _ if !store.terms.spend(16) => ExprKind::Hole,
            Value::Object(object) => ExprKind::Box(object),
            Value::Built(id, parts) => ExprKind::Apply(store.terms.alloc(at(ExprKind::Global(id))), each(parts)),
            Value::Tuple(parts) => ExprKind::Tuple(each(parts)),
            Value::Closure(..) | Value::Coerced(_) => ExprKind::Hole,
        })
    }
}

impl<'a> Machine<'a, '_> {
    fn global(&mut self, id: Global) -> Result<Value<'a>, Halt> {
        let Declaration::Function { body, .. } = self.store.signature.get(id) else { return Ok(Value::Built(id, &[])) };
        if let Some(&value) = self.globals.get(&id) {
            return Ok(value);
        }
        let body = body.filter(|_| (self.may_run)(id)).ok_or(Halt::Incomplete)?;
        if self.store.signature.subsumes(id) {
            self.plans.add(self.store.signature, id)?;
        }
        let value = self.eval(body, &mut Environment::default())?;
        self.globals.insert(id, value);
        Ok(value)
    }

    fn step(&mut self, expr: &'a Expr<'a>, environment: &mut Environment<'a>) -> Result<Next<'a>, Halt> {
        let terms = self.store.terms;
        let mut each = |items: &'a [Expr<'a>]| {
            items.iter().map(|item| self.eval(item, environment)).collect::<Result<Vec<_>, _>>()
        };
        Ok(Next::Value(match expr.kind {
            ExprKind::Variable(level) => environment.values[level],
            ExprKind::Global(id) => self.global(id)?,
            ExprKind::Box(object) => Value::Object(terms.for_free(&environment.objects).object(object)),
            ExprKind::Annotated(inner, _) => return Ok(Next::Continue(inner)),
            ExprKind::Hole | ExprKind::Assume(..) => return Err(Halt::Incomplete),
            ExprKind::Tuple(items) => {
                let items = each(items)?;
                Value::Tuple(self.keep(&[], &items))
            }
            ExprKind::Fn(..) | ExprKind::Mlam(..) | ExprKind::Fun(_) => {
                terms.spend(8 * environment.objects.len() as u32 + 16);
                let (objects, values) = (terms.slice(&environment.objects), self.keep(&[], &environment.values));
                Value::Closure(terms.alloc(Closure { code: expr, objects, values }), &[])
            }
            ExprKind::Apply(head, arguments) => {
                let values = each(arguments)?;
                let function = self.eval(head, environment)?;
                return self.call(function, arguments, &values);
            }
            ExprKind::Let(_, value, body) => {
                let value = self.eval(value, environment)?;
                environment.values.push(value);
                return Ok(Next::Continue(body));
            }
            ExprKind::Case { scrutinee, branches, .. } => {
                let value = [self.eval(scrutinee, environment)?];
                let branch = self.enter_first(expr.origin, branches, &value, environment)?;
                return Ok(Next::Continue(branch.ok_or(Halt::NoBranch(expr.origin))?));
            }
        }))
    }

    fn keep(&self, earlier: &[Value<'a>], later: &[Value<'a>]) -> &'a [Value<'a>] {
        self.store.terms.spend(8 * (earlier.len() + later.len()) as u32);
        self.store.terms.slice(&[earlier, later].concat())
    }

    fn eval(&mut self, expr: &'a Expr<'a>, environment: &mut Environment<'a>) -> Result<Value<'a>, Halt> {
        let lengths = (environment.objects.len(), environment.values.len());
        let value = self.finish(Next::Continue(expr), environment);
        environment.objects.truncate(lengths.0);
        environment.values.truncate(lengths.1);
        value
    }

    fn finish(&mut self, mut next: Next<'a>, environment: &mut Environment<'a>) -> Result<Value<'a>, Halt> {
        let mut of_call = None;
        self.depth += 1;
        loop {
            self.steps += 1;
            if self.steps > MAX_STEPS || self.depth > MAX_DEPTH || self.store.terms.is_exhausted() {
                return Err(Halt::TooLong);
            }
            next = match next {
                Next::Value(value) => {
                    self.depth -= 1;
                    return Ok(value);
                }
                Next::Continue(expr) => self.step(expr, of_call.as_mut().unwrap_or(&mut *environment))?,
                Next::Call(body, own) => self.step(body, of_call.insert(own))?,
            };
        }
    }

    /// Applies a function to the `values` of its `arguments`, and makes the coercion that a subsumption stands for.
    fn call(&mut self, function: Value<'a>, arguments: &[Expr<'a>], values: &[Value<'a>]) -> Result<Next<'a>, Halt> {
        let Some((position, plan)) = self.plans.first(arguments) else { return self.apply(function, values) };
        let Value::Object(Object::Context(context)) = values[position] else { return Err(Halt::Incomplete) };
        let coercion = plan.coercion(self.store, context)?;
        let part = Value::Object(Object::Context(coercion.passage.part));
        let narrow = self.result(function, &[&values[..position], &[part]].concat())?;
        let wide = coercion.apply(self.store, narrow)?;
        self.call(wide, &arguments[position + 1..], &values[position + 1..])
    }

    fn result(&mut self, function: Value<'a>, arguments: &[Value<'a>]) -> Result<Value<'a>, Halt> {
        self.depth += 1;
        let next = if self.depth > MAX_DEPTH { Err(Halt::TooLong) } else { self.apply(function, arguments) }?;
        self.depth -= 1;
        self.finish(next, &mut Environment::default())
    }

    fn apply(&mut self, function: Value<'a>, mut arguments: &[Value<'a>]) -> Result<Next<'a>, Halt> {
        let mut next = Next::Value(function);
        while let [argument, rest @ ..] = arguments {
            next = match (self.finish(next, &mut Environment::default())?, *argument) {
                (observation @ Value::Built(id, _), Value::Closure(closure, taken)) if self.is_observation(id) => {
                    arguments = rest;
                    self.resume(closure, self.keep(taken, &[observation]))?
                }
                (Value::Built(id, parts), _) => {
                    let taken;
                    (taken, arguments) = arguments.split_at(if self.is_observation(id) { 1 } else { arguments.len() });
                    Next::Value(Value::Built(id, self.keep(parts, taken)))
                }
                (Value::Closure(closure, taken), _) if matches!(closure.code.kind, ExprKind::Fun(_)) => {
                    arguments = rest;
                    self.resume(closure, self.keep(taken, &[*argument]))?
                }
                (Value::Closure(closure, _), _) => closure.call(&mut arguments),
                (Value::Coerced(&(coercion, inner)), argument) => {
                    arguments = rest;
                    let [inward, outward] = coercion.sides();
                    let argument = inward.apply(self.store, argument)?;
                    let result = self.result(inner, &[argument])?;
                    Next::Value(outward.apply(self.store, result)?)
                }
                (Value::Object(_) | Value::Tuple(_), _) => return Err(Halt::Incomplete),
            };
        }
        Ok(next)
    }

    fn is_observation(&self, id: Global) -> bool {
        matches!(self.store.signature.get(id), Declaration::Observation(_))
    }

    /// The first clause of a `fun` that takes exactly these arguments. Without one it waits for more, perhaps for ever.
    fn resume(&mut self, closure: &'a Closure<'a>, taken: &'a [Value<'a>]) -> Result<Next<'a>, Halt> {
        let clauses = if let ExprKind::Fun(clauses) = closure.code.kind { clauses } else { &[] };
        let mut environment = closure.environment();
        Ok(match self.enter_first(closure.code.origin, clauses, taken, &mut environment)? {
            Some(body) => Next::Call(body, environment),
            None => Next::Value(Value::Closure(closure, taken)),
        })
    }

    /// Binds the variables of the first branch that takes the values, and returns its body.
    fn enter_first(
        &mut self,
        origin: Origin,
        branches: &'a [Branch<'a>],
        values: &[Value<'a>],
        Environment { objects, values: bound }: &mut Environment<'a>,
    ) -> Result<Option<&'a Expr<'a>>, Halt> {
        let lengths = (objects.len(), bound.len());
        for branch in branches.iter().filter(|branch| branch.patterns.len() == values.len()) {
            let mut equations = Vec::new();
            if align(branch.patterns, values, bound, &mut equations) {
                let matches = self.store.probe(Mode::Infer, |store| solve(store, branch.steps, &equations, objects));
                if matches.ok_or(Halt::Undecided(origin))? {
                    return Ok(Some(&branch.body));
                }
            }
            objects.truncate(lengths.0);
            bound.truncate(lengths.1);
        }
        Ok(None)
    }
}

impl<'a> Closure<'a> {
    /// Takes as many arguments as the closure starts with `fn` and `mlam`.
    fn call(&self, arguments: &mut &[Value<'a>]) -> Next<'a> {
        let (mut code, mut environment) = (self.code, self.environment());
        while let (ExprKind::Fn(_, body) | ExprKind::Mlam(_, _, body), [argument, rest @ ..]) = (code.kind, *arguments)
        {
            match (code.kind, *argument) {
                (ExprKind::Mlam(..), Value::Object(object)) => environment.objects.push(object),
                (_, value) => environment.values.push(value),
            }
            (code, *arguments) = (body, rest);
        }
        Next::Call(code, environment)
    }

    fn environment(&self) -> Environment<'a> {
        Environment { objects: self.objects.to_vec(), values: self.values.to_vec() }
    }
}

/// Compares constructors, binds program variables, and collects the equations between objects.
fn align<'a>(
    patterns: &[Pattern<'a>],
    values: &[Value<'a>],
    bound: &mut Vec<Value<'a>>,
    equations: &mut Vec<(Object<'a>, Object<'a>)>,
) -> bool {
    patterns.iter().zip(values).all(|(&pattern, &value)| match (pattern, value) {
        (Pattern::Variable(_), _) => {
            bound.push(value);
            true
        }
        (Pattern::Object(pattern), Value::Object(object)) => {
            equations.push((pattern, object));
            let head = |object| match object {
                Object::Term(&TermNode { kind: TermKind::Root(Head { base: Base::Constant(id), .. }, _), .. }) => {
                    Some(id)
                }
                _ => None,
            };
            head(pattern).is_none() || head(object).is_none() || head(pattern) == head(object)
        }
        (Pattern::Tuple(patterns), Value::Tuple(values)) => align(patterns, values, bound, equations),
        (Pattern::Constructor(a, patterns) | Pattern::Observe(a, patterns), Value::Built(b, values)) => {
            a == b && align(patterns, values, bound, equations)
        }
        _ => false,
    })
}

/// Finds values for the variables that `steps` declares, and adds them to `objects`. `None` if it cannot tell
/// whether there are any.
fn solve<'a>(
    store: &mut Store<'a>,
    steps: &[Step<'a>],
    equations: &[(Object<'a>, Object<'a>)],
    objects: &mut Vec<Object<'a>>,
) -> Option<bool> {
    let (terms, outer, first) = (store.terms, objects.len(), store.next_id());
    for &step in steps {
        match step {
            Step::Declare(_, name, ty) => {
                let id = store.fresh(name, terms.for_free(objects).meta_type(ty));
                objects.push(store.object_of(id));
            }
            Step::Define(id, value) => {
                if store.unify_objects(terms.for_free(objects).object(value), objects[id.index()]).is_err() {
                    return Some(false);
                }
            }
        }
    }
    let instance = terms.for_free(objects);
    let solved =
        equations.iter().try_for_each(|&(pattern, object)| store.unify_objects(instance.object(pattern), object));
    if solved.and_then(|()| store.retry()).is_err() {
        return Some(false);
    }
    if !store.postponed.is_empty() {
        return None;
    }
    let mut variables = (first.0..store.next_id().0).map(MetaId);
    if variables.any(|id| store.slot(id).value.is_some() && !store.has_witness(id)) {
        return Some(false);
    }
    let mut copier = CopyOut::new(store, terms);
    for object in &mut objects[outer..] {
        *object = match *object {
            Object::Term(term) if !store.view(term).has_free_meta() => Object::Term(store.view(term)),
            other => copier.object(other),
        };
    }
    copier.stray.is_none().then_some(true)
}
