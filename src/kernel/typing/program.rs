//! Typing of programs. On its way it has each match checked for coverage, and measures each recursive call.

use super::{Error, ErrorKind, Gap, Judge, Judged, Local, Observer, Site, require};
use crate::kernel::signature::Declaration;
use crate::kernel::term::*;
use crate::kernel::totality::{Coverage, Edge, GUARD, Order, Size, Sizes};

/// What keeps a well-typed body from being verified, and its calls within its group.
#[derive(Default)]
pub struct BodyReport {
    pub hole: Option<Origin>,
    /// The first application at or after which a context was widened.
    pub widening: Option<Origin>,
    pub faulty_matches: Vec<(Origin, MatchKind)>,
    pub calls: Vec<(Origin, Edge)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatchKind {
    Uncovered,
    /// An `impossible` whose argument may have a value.
    Possible,
    /// A `case … of --not`, and whether it covers.
    Negated {
        covers: bool,
    },
}

/// Where an expression stands in the function that is being defined.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// It is the function, applied to the parameters so far.
    Spine,
    /// It is handed back uninspected; `guarded` once that takes an observation.
    Result {
        guarded: bool,
    },
    Inspected,
}

impl Position {
    fn inside_result(self) -> Position {
        if self == Position::Spine { Position::Result { guarded: false } } else { self }
    }
}

struct Body<'a, 'r> {
    judge: &'r mut Judge<'a>,
    observer: &'r mut dyn Observer,
    group: &'r [Global],
    caller: usize,
    /// Whether to check the coverage of matches that have branches.
    covering: bool,
    locals: Vec<Local<'a>>,
    parameters: Vec<(Size<'a>, CompType<'a>)>,
    sizes: Sizes<'a>,
    origin: Origin,
    report: BodyReport,
}

/// `· ⊢ body ⇐ ty`, where `body` defines `group[caller]`.
pub fn check_body<'a>(
    judge: &mut Judge<'a>,
    observer: &mut dyn Observer,
    (group, caller): (&[Global], usize),
    covering: bool,
    (body, ty): (&Expr<'a>, CompType<'a>),
) -> Result<BodyReport, Error> {
    let (locals, parameters, sizes, report) = Default::default();
    let origin = body.origin;
    let mut state = Body { judge, observer, group, caller, covering, locals, parameters, sizes, origin, report };
    let result = state.check(body, ty, Position::Spine);
    state.judge.conclude(result).map_err(|kind| Error { kind, origin: state.origin })?;
    Ok(state.report)
}

impl<'a> Body<'a, '_> {
    /// Runs `work`, and takes what it bound or refined out of scope again.
    fn scoped(&mut self, work: impl FnOnce(&mut Self) -> Judged) -> Judged {
        let mark = self.judge.store.mark();
        let (locals, parameters, bounds) = (self.locals.len(), self.parameters.len(), self.sizes.bounds.len());
        work(self)?;
        self.judge.store.undo(mark);
        self.locals.truncate(locals);
        self.parameters.truncate(parameters);
        self.sizes.bounds.truncate(bounds);
        Ok(())
    }

    fn bind(&mut self, name: &'a str, ty: CompType<'a>) -> Size<'a> {
        let size = Size::Local(self.locals.len());
        self.locals.push(Local { name, ty, size });
        size
    }

    fn declare(&mut self, id: MetaId, name: &'a str, ty: MetaType<'a>) -> Judged {
        require(self.judge.store.declare(name, ty) == id, "meta-variables are numbered in order")
    }

    fn note_widening(&mut self, origin: Origin) {
        if self.judge.widened.is_some() {
            self.report.widening.get_or_insert(origin);
        }
    }

    fn take_parameter(&mut self, position: Position, size: Size<'a>, ty: CompType<'a>) {
        if position == Position::Spine {
            self.parameters.push((size, ty));
        }
    }

    fn convert(&mut self, found: CompType<'a>, expected: CompType<'a>, rule: &'static str) -> Judged {
        require(self.judge.store.holds(|store| store.unify_comp_types(found, expected)), rule)
    }

    /// `Δ; Γ ⊢ e ⇐ T`. Returns what is known of the size of `e`.
    fn check(&mut self, expr: &Expr<'a>, ty: CompType<'a>, position: Position) -> Judged<Size<'a>> {
        let terms = self.judge.store.terms;
        self.origin = expr.origin;
        match (expr.kind, *ty) {
            (ExprKind::Box(object), CompKind::Box(ty)) => {
                self.judge.check_object(object, ty)?;
                return Ok(Size::Object(object));
            }
            (ExprKind::Tuple(items), CompKind::Product(factors)) if items.len() == factors.len() => {
                let items = items.iter().zip(factors);
                let sizes: Judged<Few<_>> = items.map(|(e, ty)| self.check(e, ty, position.inside_result())).collect();
                return Ok(Size::Built(None, terms.slice(&sizes?)));
            }
            (ExprKind::Fn(name, body), CompKind::Arrow(domain, codomain)) => self.scoped(|this| {
                let size = this.bind(name, domain);
                this.take_parameter(position, size, domain);
                this.check(body, codomain, position).map(drop)
            })?,
            (ExprKind::Mlam(..), CompKind::Pi(..)) => self.scoped(|this| {
                let (mut body, mut telescope) = (expr, Telescope::new(terms, ty));
                while let (ExprKind::Mlam(id, name, inner), Some(Parameter::Object(binder))) =
                    (body.kind, telescope.peek())
                {
                    this.declare(id, name, binder.ty)?;
                    let object = this.judge.store.object_of(id);
                    this.take_parameter(position, Size::Object(object), terms.comp(CompKind::Box(binder.ty)));
                    telescope.take_object(object);
                    body = inner;
                }
                this.check(body, telescope.rest(), position).map(drop)
            })?,
            (ExprKind::Let(name, value, body), _) => {
                let (value_type, size) = self.infer(value, Position::Inspected)?;
                self.scoped(|this| {
                    let local = this.bind(name, value_type);
                    this.sizes.learn(&mut this.locals, size, local);
                    this.check(body, ty, position).map(drop)
                })?
            }
            (ExprKind::Case { scrutinee, branches, negated }, _) => {
                let (scrutinee_type, size) = self.infer(scrutinee, Position::Inspected)?;
                for branch in branches {
                    self.scoped(|this| {
                        this.origin = expr.origin;
                        this.check_steps(branch.steps)?;
                        let [pattern] = branch.patterns else { return Err(ErrorKind::IllFormed("one pattern")) };
                        let shape = this.check_pattern(pattern, scrutinee_type)?;
                        this.sizes.learn(&mut this.locals, size, shape);
                        this.check(&branch.body, ty, position).map(drop)
                    })?;
                }
                let value = match scrutinee.kind {
                    // For `impossible` the type says more than the value: the value's variables are in scope anyway.
                    ExprKind::Annotated(&Expr { kind: ExprKind::Box(object), .. }, _) if !branches.is_empty() => {
                        Some(object)
                    }
                    _ => None,
                };
                let ty = terms.comp(CompKind::Arrow(scrutinee_type, ty));
                self.cover(Gap::whole(expr.origin, true, ty), branches, value, negated)?;
            }
            (ExprKind::Fun(branches), _) => {
                require(!branches.is_empty(), "a `fun` has a clause")?;
                for branch in branches {
                    self.origin = expr.origin;
                    self.scoped(|this| this.check_clause(branch, ty, position))?;
                }
                self.cover(Gap::whole(expr.origin, false, ty), branches, None, false)?;
            }
            (ExprKind::Hole, _) => drop(self.report.hole.get_or_insert(expr.origin)),
            (ExprKind::Assume(steps, body), _) => self.scoped(|this| {
                this.report.hole.get_or_insert(expr.origin);
                this.check_steps(steps)?;
                this.check(body, ty, position).map(drop)
            })?,
            _ => {
                let (found, size) = self.infer(expr, position)?;
                self.origin = expr.origin;
                self.convert(found, ty, "an expression has the expected type")?;
                return Ok(size);
            }
        }
        Ok(Size::Unknown)
    }

    /// `Δ; Γ ⊢ e ⇒ T`
    fn infer(&mut self, expr: &Expr<'a>, position: Position) -> Judged<(CompType<'a>, Size<'a>)> {
        let terms = self.judge.store.terms;
        self.origin = expr.origin;
        match expr.kind {
            ExprKind::Variable(level) => {
                let local = self.locals.get(level).ok_or(ErrorKind::IllFormed("a variable is in scope"))?;
                Ok((local.ty, local.size))
            }
            ExprKind::Global(_) => self.infer_application(expr, &[], position),
            ExprKind::Apply(head, arguments) => self.infer_application(head, arguments, position),
            ExprKind::Annotated(inner, ty) => {
                self.judge.check_comp_type(ty)?;
                Ok((ty, self.check(inner, ty, position)?))
            }
            ExprKind::Tuple(items) => {
                let parts: Judged<Few<_>> = items.iter().map(|e| self.infer(e, position.inside_result())).collect();
                let parts = parts?;
                let ty = terms.comp(CompKind::Product(terms.map(&parts, |(ty, _)| ty)));
                Ok((ty, Size::Built(None, terms.map(&parts, |(_, size)| size))))
            }
            _ => Err(ErrorKind::IllFormed("an expression fits the form of its type")),
        }
    }

    fn infer_application(
        &mut self,
        head: &Expr<'a>,
        arguments: &[Expr<'a>],
        position: Position,
    ) -> Judged<(CompType<'a>, Size<'a>)> {
        let (terms, signature) = (self.judge.store.terms, self.judge.store.signature);
        let (global, (head_type, head_size)) = match head.kind {
            ExprKind::Global(id) => {
                self.judge.uses.insert(id);
                (Some(id), (signature.value_type(id).ok_or(ErrorKind::IllFormed("a name is declared"))?, Size::Unknown))
            }
            _ => (None, self.infer(head, Position::Inspected)?),
        };
        let constructor = global.filter(|&id| matches!(signature.get(id), Declaration::Constructor(_)));
        let inner = if constructor.is_some() { position.inside_result() } else { Position::Inspected };
        let mut telescope = Telescope::new(terms, head_type);
        let mut sizes = Few::new();
        for argument in arguments {
            self.origin = argument.origin;
            match (telescope.peek(), argument.kind) {
                (Some(Parameter::Value(domain)), _) => {
                    sizes.push((self.check(argument, domain, inner)?, domain));
                    telescope.take_value();
                }
                (Some(Parameter::Object(binder)), ExprKind::Box(object)) => {
                    match (object, binder.ty, *telescope.shape()) {
                        (Object::Context(context), MetaType::Context(schema), CompKind::Pi(_, body)) => {
                            let fits = self.judge.check_schema(context, schema, constructor.is_none().then_some(body));
                            if let Err(ErrorKind::NotInSchema(_)) = fits {
                                terms.aside(BUDGET, || {
                                    self.observer.foreign_context(&self.judge.store, self.origin, context, schema)
                                });
                            }
                            fits?;
                        }
                        _ => self.judge.check_object(object, binder.ty)?,
                    }
                    self.note_widening(head.origin);
                    sizes.push((Size::Object(object), terms.comp(CompKind::Box(binder.ty))));
                    telescope.take_object(object);
                }
                _ => return Err(ErrorKind::IllFormed("only a function takes an argument")),
            }
        }
        if let Some(callee) = self.group.iter().position(|&member| Some(member) == global) {
            self.record_call(head.origin, callee, &sizes, position);
        }
        let size = match (constructor, head_size) {
            (Some(_), _) if telescope.peek().is_none() => Size::Built(constructor, terms.map(&sizes, |(size, _)| size)),
            (None, Size::Local(level) | Size::AtMost(level)) => Size::AtMost(level),
            _ => Size::Unknown,
        };
        Ok((telescope.rest(), size))
    }

    fn record_call(
        &mut self,
        origin: Origin,
        callee: usize,
        arguments: &[(Size<'a>, CompType<'a>)],
        position: Position,
    ) {
        let store = &self.judge.store;
        let mut edge = Edge { from: self.caller, to: callee, relations: Vec::new() };
        for (from, &(parameter, _)) in self.parameters.iter().enumerate() {
            for (to, &(argument, _)) in arguments.iter().enumerate() {
                edge.relate(from, to, self.sizes.compare(store, argument, parameter));
            }
        }
        match position {
            Position::Result { guarded: true } => edge.relate(GUARD, GUARD, Order::Less),
            Position::Spine | Position::Result { guarded: false } => edge.relate(GUARD, GUARD, Order::AtMost),
            Position::Inspected => {}
        }
        self.report.calls.push((origin, edge));
        let site = Site { origin, parameters: &self.parameters, arguments, locals: &self.locals, known: &self.sizes };
        store.terms.aside(BUDGET, || self.observer.recursive_call(store, site));
    }

    /// Enters a branch: each step is checked under those before it.
    fn check_steps(&mut self, steps: &[Step<'a>]) -> Judged {
        for &step in steps {
            match step {
                Step::Declare(id, name, ty) => {
                    self.judge.check_meta_type(ty)?;
                    self.declare(id, name, ty)?;
                }
                Step::Define(id, value) => {
                    let slot = self.judge.store.find(Meta::Free(id)).filter(|slot| slot.value.is_none());
                    let ty = slot.ok_or(ErrorKind::IllFormed("a refined variable is in scope and has no value"))?.ty;
                    self.judge.check_object(value, ty)?;
                    require(!self.judge.store.occurs(id, value), "a refinement is not circular")?;
                    self.judge.store.assign(id, value);
                }
            }
        }
        Ok(())
    }

    /// `Δ ⊢ p ⇐ T`. Binds the pattern's program variables, and returns its shape.
    fn check_pattern(&mut self, pattern: &Pattern<'a>, ty: CompType<'a>) -> Judged<Size<'a>> {
        let (terms, signature) = (self.judge.store.terms, self.judge.store.signature);
        match (*pattern, *ty) {
            (Pattern::Variable(name), _) => Ok(self.bind(name, ty)),
            (Pattern::Object(object), CompKind::Box(ty)) => {
                self.judge.check_object(object, ty)?;
                Ok(Size::Object(object))
            }
            (Pattern::Tuple(items), CompKind::Product(factors)) if items.len() == factors.len() => {
                let shapes: Judged<Few<_>> =
                    items.iter().zip(factors).map(|(p, ty)| self.check_pattern(p, ty)).collect();
                Ok(Size::Built(None, terms.slice(&shapes?)))
            }
            (Pattern::Constructor(id, arguments), CompKind::Data(..)) => {
                let &Declaration::Constructor(declared) = signature.get(id) else {
                    return Err(ErrorKind::IllFormed("a pattern has a constructor"));
                };
                self.judge.uses.insert(id);
                let mut telescope = Telescope::new(terms, declared);
                let shapes =
                    terms.try_map(arguments, |argument| Ok(self.take_pattern(&argument, &mut telescope)?.0))?;
                self.convert(telescope.rest(), ty, "a pattern has the type of its scrutinee")?;
                Ok(Size::Built(Some(id), shapes))
            }
            _ => Err(ErrorKind::IllFormed("a pattern fits the form of its type")),
        }
    }

    /// Checks a pattern as the next argument.
    fn take_pattern(
        &mut self,
        pattern: &Pattern<'a>,
        telescope: &mut Telescope<'a>,
    ) -> Judged<(Size<'a>, CompType<'a>)> {
        let ty = match (telescope.peek(), *pattern) {
            (Some(Parameter::Value(domain)), _) => {
                telescope.take_value();
                domain
            }
            (Some(Parameter::Object(binder)), Pattern::Object(object)) => {
                telescope.take_object(object);
                self.judge.store.terms.comp(CompKind::Box(binder.ty))
            }
            _ => return Err(ErrorKind::IllFormed("only a function takes an argument")),
        };
        Ok((self.check_pattern(pattern, ty)?, ty))
    }

    fn check_clause(&mut self, branch: &Branch<'a>, ty: CompType<'a>, mut position: Position) -> Judged {
        let (terms, signature) = (self.judge.store.terms, self.judge.store.signature);
        self.check_steps(branch.steps)?;
        let mut telescope = Telescope::new(terms, ty);
        for pattern in branch.patterns {
            let &Pattern::Observe(id, implicit) = pattern else {
                let (shape, ty) = self.take_pattern(pattern, &mut telescope)?;
                self.take_parameter(position, shape, ty);
                continue;
            };
            let &Declaration::Observation(declared) = signature.get(id) else {
                return Err(ErrorKind::IllFormed("a copattern has an observation"));
            };
            self.judge.uses.insert(id);
            let observed = std::mem::replace(&mut telescope, Telescope::new(terms, declared)).rest();
            for argument in implicit {
                require(matches!(telescope.shape(), CompKind::Pi(..)), "an observation takes meta-objects")?;
                self.take_pattern(argument, &mut telescope)?;
            }
            let Some(Parameter::Value(expected)) = telescope.peek() else {
                return Err(ErrorKind::IllFormed("an observation has all its arguments"));
            };
            self.convert(observed, expected, "an observation fits what it observes")?;
            telescope.take_value();
            if position != Position::Inspected {
                position = Position::Result { guarded: true };
            }
        }
        self.check(&branch.body, telescope.rest(), position).map(drop)
    }

    /// Checks that `branches` leave no gap: on all arguments, or on the given one.
    fn cover(&mut self, whole: Gap<'a>, branches: &[Branch<'a>], value: Option<Object<'a>>, negated: bool) -> Judged {
        self.origin = whole.origin;
        if !self.covering && !branches.is_empty() {
            return Ok(());
        }
        let covers = Coverage::check(&mut self.judge.store, self.observer, whole, branches, value)?;
        let fault = match (negated, covers) {
            (true, _) => MatchKind::Negated { covers },
            (false, true) => return Ok(()),
            (false, false) if branches.is_empty() => MatchKind::Possible,
            (false, false) => MatchKind::Uncovered,
        };
        self.report.faulty_matches.push((whole.origin, fault));
        Ok(())
    }
}
