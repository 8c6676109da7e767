//! Runs core programs, call by value, and searches for LF proofs.

mod search;

use rustc_hash::FxHashMap;
pub(crate) use search::{Ended, search};

use crate::kernel::*;
use crate::zonk::Zonk;

pub(crate) const MAX_STEPS: u32 = 2_000_000;
/// How deeply calls may nest; a tail call counts too.
pub(crate) const MAX_DEPTH: u32 = 200_000;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt {
    /// No branch of this match takes the value.
    NoBranch(Origin),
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

struct Machine<'a, 'm> {
    store: &'m mut Store<'a>,
    globals: FxHashMap<Global, Value<'a>>,
    steps: u32,
    depth: u32,
}

/// The value of a top-level `let`.
pub(crate) fn evaluate<'a>(store: &mut Store<'a>, id: Global) -> Result<Value<'a>, Halt> {
    let mut machine = Machine { store, globals: FxHashMap::default(), steps: 0, depth: 0 };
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
            Value::Closure(..) => Pattern::Variable("<function>"),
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
            Value::Closure(..) => ExprKind::Hole,
        })
    }
}

impl<'a> Machine<'a, '_> {
    fn global(&mut self, id: Global) -> Result<Value<'a>, Halt> {
        let Declaration::Function { body, .. } = self.store.signature.get(id) else { return Ok(Value::Built(id, &[])) };
        if let Some(&value) = self.globals.get(&id) {
            return Ok(value);
        }
        let value = self.eval(body.ok_or(Halt::Incomplete)?, &mut Environment::default())?;
        self.globals.insert(id, value);
        Ok(value)
    }

    /// Leaves in `environment` what `expr` bound; `eval` takes that out again.
    fn run(&mut self, expr: &'a Expr<'a>, environment: &mut Environment<'a>) -> Result<Value<'a>, Halt> {
        let terms = self.store.terms;
        match expr.kind {
            ExprKind::Variable(level) => Ok(environment.values[level]),
            ExprKind::Global(id) => self.global(id),
            ExprKind::Box(object) => Ok(Value::Object(terms.for_free(&environment.objects).object(object))),
            ExprKind::Annotated(inner, _) => self.eval(inner, environment),
            ExprKind::Hole | ExprKind::Assume(..) => Err(Halt::Incomplete),
            ExprKind::Tuple(items) => {
                let values: Result<Few<_>, _> = items.iter().map(|item| self.eval(item, environment)).collect();
                Ok(Value::Tuple(terms.slice(&values?)))
            }
            ExprKind::Fn(..) | ExprKind::Mlam(..) | ExprKind::Fun(_) => {
                terms.spend(8 * (environment.objects.len() + environment.values.len()) as u32);
                let (objects, values) = (terms.slice(&environment.objects), terms.slice(&environment.values));
                Ok(Value::Closure(terms.alloc(Closure { code: expr, objects, values }), &[]))
            }
            ExprKind::Apply(head, arguments) => {
                let function = self.eval(head, environment)?;
                let arguments: Result<Few<_>, _> = arguments.iter().map(|item| self.eval(item, environment)).collect();
                self.apply(function, &arguments?)
            }
            ExprKind::Let(_, value, body) => {
                let value = self.eval(value, environment)?;
                environment.values.push(value);
                self.eval(body, environment)
            }
            ExprKind::Case { scrutinee, branches, .. } => {
                let value = [self.eval(scrutinee, environment)?];
                let branch = branches.iter().find(|branch| self.enter(branch, &value, environment));
                self.eval(&branch.ok_or(Halt::NoBranch(expr.origin))?.body, environment)
            }
        }
    }

    fn eval(&mut self, expr: &'a Expr<'a>, environment: &mut Environment<'a>) -> Result<Value<'a>, Halt> {
        (self.steps, self.depth) = (self.steps + 1, self.depth + 1);
        if self.steps > MAX_STEPS || self.depth > MAX_DEPTH || self.store.terms.is_exhausted() {
            return Err(Halt::TooLong);
        }
        let lengths = (environment.objects.len(), environment.values.len());
        let value = self.run(expr, environment);
        environment.objects.truncate(lengths.0);
        environment.values.truncate(lengths.1);
        self.depth -= 1;
        value
    }

    fn apply(&mut self, mut function: Value<'a>, mut arguments: &[Value<'a>]) -> Result<Value<'a>, Halt> {
        let terms = self.store.terms;
        let joined = |earlier: &[Value<'a>], later: &[Value<'a>]| {
            terms.spend(8 * (earlier.len() + later.len()) as u32);
            terms.slice(&[earlier, later].concat())
        };
        while let [argument, rest @ ..] = arguments {
            function = match (function, *argument) {
                (Value::Built(id, implicit), Value::Closure(closure, taken)) if self.is_observation(id) => {
                    arguments = rest;
                    self.resume(closure, joined(taken, &[Value::Built(id, implicit)]))?
                }
                (Value::Built(id, parts), _) => {
                    let count = if self.is_observation(id) { 1 } else { arguments.len() };
                    let taken;
                    (taken, arguments) = arguments.split_at(count);
                    Value::Built(id, joined(parts, taken))
                }
                (Value::Closure(closure, taken), _) if matches!(closure.code.kind, ExprKind::Fun(_)) => {
                    arguments = rest;
                    self.resume(closure, joined(taken, &[*argument]))?
                }
                (Value::Closure(closure, _), _) => {
                    let (mut code, mut environment) = (closure.code, closure.environment());
                    while let [argument, rest @ ..] = arguments {
                        code = match (code.kind, *argument) {
                            (ExprKind::Fn(_, body), value) => {
                                environment.values.push(value);
                                body
                            }
                            (ExprKind::Mlam(_, _, body), Value::Object(object)) => {
                                environment.objects.push(object);
                                body
                            }
                            _ => break,
                        };
                        arguments = rest;
                    }
                    self.eval(code, &mut environment)?
                }
                (Value::Object(_) | Value::Tuple(_), _) => return Err(Halt::Incomplete),
            };
        }
        Ok(function)
    }

    fn is_observation(&self, id: Global) -> bool {
        matches!(self.store.signature.get(id), Declaration::Observation(_))
    }

    /// Runs the first clause of a `fun` that takes exactly these arguments, or waits for more.
    fn resume(&mut self, closure: &'a Closure<'a>, taken: &'a [Value<'a>]) -> Result<Value<'a>, Halt> {
        let ExprKind::Fun(clauses) = closure.code.kind else { return Err(Halt::Incomplete) };
        let mut environment = closure.environment();
        let mut fitting = clauses.iter().filter(|clause| clause.patterns.len() == taken.len());
        match fitting.find(|clause| self.enter(clause, taken, &mut environment)) {
            Some(clause) => self.eval(&clause.body, &mut environment),
            None if clauses.iter().any(|clause| clause.patterns.len() > taken.len()) => {
                Ok(Value::Closure(closure, taken))
            }
            None => Err(Halt::NoBranch(closure.code.origin)),
        }
    }

    /// Binds the variables of a branch, if it matches.
    fn enter(&mut self, branch: &Branch<'a>, values: &[Value<'a>], environment: &mut Environment<'a>) -> bool {
        let lengths = (environment.objects.len(), environment.values.len());
        let mut equations = Vec::new();
        let matches = align(branch.patterns, values, &mut environment.values, &mut equations)
            && self.store.probe(Mode::Infer, |store| solve(store, branch.steps, &equations, &mut environment.objects));
        if !matches {
            environment.objects.truncate(lengths.0);
            environment.values.truncate(lengths.1);
        }
        matches
    }
}

impl<'a> Closure<'a> {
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

/// Finds values for the variables that `steps` declares, and adds them to `objects`.
fn solve<'a>(
    store: &mut Store<'a>,
    steps: &[Step<'a>],
    equations: &[(Object<'a>, Object<'a>)],
    objects: &mut Vec<Object<'a>>,
) -> bool {
    let (terms, outer) = (store.terms, objects.len());
    for &step in steps {
        match step {
            Step::Declare(_, name, ty) => {
                let id = store.fresh(name, terms.for_free(objects).meta_type(ty));
                objects.push(store.object_of(id));
            }
            Step::Define(id, value) => {
                if store.unify_objects(terms.for_free(objects).object(value), objects[id.index()]).is_err() {
                    return false;
                }
            }
        }
    }
    let instance = terms.for_free(objects);
    let solved =
        equations.iter().try_for_each(|&(pattern, object)| store.unify_objects(instance.object(pattern), object));
    if solved.and_then(|()| store.retry()).is_err() || !store.postponed.is_empty() {
        return false;
    }
    let mut zonk = Zonk::new(store, terms);
    for object in &mut objects[outer..] {
        *object = match *object {
            Object::Term(term) if !store.view(term).has_free_meta() => Object::Term(store.view(term)),
            other => zonk.object(other),
        };
    }
    zonk.stray.is_none()
}
