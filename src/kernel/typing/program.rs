//! Typing of programs. On its way it has each match checked for coverage, and measures each recursive call.

use super::{Error, ErrorKind, Judge, Judged, Local, Observer, Site, require};
use crate::kernel::admit::Claim;
use crate::kernel::signature::Declaration;
use crate::kernel::term::*;
use crate::kernel::totality::{Edge, Node, Order, Position, Size, Sizes};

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
pub(super) enum Standpoint {
    /// It is the function, applied to the parameters so far.
    Spine,
    /// It is handed back uninspected.
    Result,
    /// It is handed back uninspected, as the answer to an observation.
    Guarded,
    Inspected,
}

impl Standpoint {
    fn inside_result(self) -> Standpoint {
        if self == Standpoint::Spine { Standpoint::Result } else { self }
    }
}

/// `· ⊢ body ⇐ ty`, where `body` defines the `caller` in `group`.
pub struct Task<'a, 'r> {
    pub group: &'r [Global],
    pub caller: Node,
    pub claim: &'r Claim,
    pub body: &'r Expr<'a>,
    pub ty: CompType<'a>,
}

pub(super) struct Body<'a, 'r> {
    pub judge: &'r mut Judge<'a>,
    pub observer: &'r mut dyn Observer,
    pub task: &'r Task<'a, 'r>,
    pub locals: Vec<Local<'a>>,
    parameters: Vec<(Size<'a>, CompType<'a>)>,
    pub sizes: Sizes<'a>,
    pub origin: Origin,
    pub report: BodyReport,
}

pub fn check_body<'a>(
    judge: &mut Judge<'a>,
    observer: &mut dyn Observer,
    task: &Task<'a, '_>,
) -> Result<BodyReport, Error> {
    let (locals, parameters, sizes, report) = Default::default();
    let mut state = Body { judge, observer, task, locals, parameters, sizes, origin: task.body.origin, report };
    let result = state.check(task.body, task.ty, Standpoint::Spine);
    state.judge.conclude(result).map_err(|kind| Error { kind, origin: state.origin })?;
    Ok(state.report)
}

impl<'a> Body<'a, '_> {
    /// Runs `work`, and takes what it bound or refined out of scope again.
    pub fn scoped(&mut self, work: impl FnOnce(&mut Self) -> Judged) -> Judged {
        let mark = self.judge.store.mark();
        let (locals, parameters, bounds) = (self.locals.len(), self.parameters.len(), self.sizes.bounds.len());
        work(self)?;
        self.judge.store.undo(mark);
        self.locals.truncate(locals);
        self.parameters.truncate(parameters);
        self.sizes.bounds.truncate(bounds);
        Ok(())
    }

    pub fn bind(&mut self, name: &'a str, ty: CompType<'a>) -> Size<'a> {
        let size = Size::Local(self.locals.len());
        self.locals.push(Local { name, ty, size });
        size
    }

    pub fn declare(&mut self, id: MetaId, name: &'a str, ty: MetaType<'a>) -> Judged {
        require(self.judge.store.declare(name, ty) == id, "meta-variables are numbered in order")
    }

    pub fn take_parameter(&mut self, standpoint: Standpoint, size: Size<'a>, ty: CompType<'a>) {
        if standpoint == Standpoint::Spine {
            self.parameters.push((size, ty));
        }
    }

    pub fn convert(&mut self, found: CompType<'a>, expected: CompType<'a>, rule: &'static str) -> Judged {
        require(self.judge.store.holds(|store| store.unify_comp_types(found, expected)), rule)
    }

    /// `Δ; Γ ⊢ e ⇐ T`. Returns what is known of the size of `e`.
    pub fn check(&mut self, expr: &Expr<'a>, ty: CompType<'a>, standpoint: Standpoint) -> Judged<Size<'a>> {
        let terms = self.judge.store.terms;
        self.origin = expr.origin;
        match (expr.kind, *ty) {
            (ExprKind::Box(object), CompKind::Box(boxed)) => {
                self.judge.check_object(object, boxed)?;
                return Ok(Size::Object(object, ty));
            }
            (ExprKind::Tuple(items), CompKind::Product(factors)) if items.len() == factors.len() => {
                let items = items.iter().zip(factors);
                let sizes: Judged<Few<_>> =
                    items.map(|(e, ty)| self.check(e, ty, standpoint.inside_result())).collect();
                return Ok(Size::Built(None, terms.slice(&sizes?)));
            }
            (ExprKind::Fn(name, body), CompKind::Arrow(domain, codomain)) => self.scoped(|this| {
                let size = this.bind(name, domain);
                this.take_parameter(standpoint, size, domain);
                this.check(body, codomain, standpoint).map(drop)
            })?,
            (ExprKind::Mlam(..), CompKind::Pi(..)) => self.scoped(|this| {
                let (mut body, mut telescope) = (expr, Telescope::new(terms, ty));
                while let (ExprKind::Mlam(id, name, inner), Some(Parameter::Object(binder))) =
                    (body.kind, telescope.peek())
                {
                    this.declare(id, name, binder.ty)?;
                    let object = this.judge.store.object_of(id);
                    let boxed = terms.comp(CompKind::Box(binder.ty));
                    this.take_parameter(standpoint, Size::Object(object, boxed), boxed);
                    telescope.take_object(object);
                    body = inner;
                }
                this.check(body, telescope.rest(), standpoint).map(drop)
            })?,
            (ExprKind::Let(name, value, body), _) => {
                let (value_type, size) = self.infer(value, Standpoint::Inspected)?;
                self.scoped(|this| {
                    let local = this.bind(name, value_type);
                    this.sizes.learn(&mut this.locals, size, local);
                    this.check(body, ty, standpoint).map(drop)
                })?
            }
            (ExprKind::Case { .. }, _) => self.check_case(expr, ty, standpoint)?,
            (ExprKind::Fun(clauses), _) => self.check_fun(expr.origin, clauses, ty, standpoint)?,
            (ExprKind::Hole, _) => {
                self.report.hole.get_or_insert(expr.origin);
            }
            (ExprKind::Assume(steps, body), _) => self.scoped(|this| {
                this.report.hole.get_or_insert(expr.origin);
                this.check_steps(steps)?;
                this.check(body, ty, standpoint).map(drop)
            })?,
            _ => {
                let (found, size) = self.infer(expr, standpoint)?;
                self.origin = expr.origin;
                self.convert(found, ty, "an expression has the expected type")?;
                return Ok(size);
            }
        }
        Ok(Size::Unknown)
    }

    /// `Δ; Γ ⊢ e ⇒ T`
    pub fn infer(&mut self, expr: &Expr<'a>, standpoint: Standpoint) -> Judged<(CompType<'a>, Size<'a>)> {
        let terms = self.judge.store.terms;
        self.origin = expr.origin;
        match expr.kind {
            ExprKind::Variable(level) => {
                let local = self.locals.get(level).ok_or(ErrorKind::IllFormed("a variable is in scope"))?;
                Ok((local.ty, local.size))
            }
            ExprKind::Global(_) => self.infer_application(expr, &[], standpoint),
            ExprKind::Apply(head, arguments) => self.infer_application(head, arguments, standpoint),
            ExprKind::Annotated(inner, ty) => {
                self.judge.check_comp_type(ty)?;
                Ok((ty, self.check(inner, ty, standpoint)?))
            }
            ExprKind::Tuple(items) => {
                let parts: Judged<Few<_>> = items.iter().map(|e| self.infer(e, standpoint.inside_result())).collect();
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
        standpoint: Standpoint,
    ) -> Judged<(CompType<'a>, Size<'a>)> {
        let (terms, signature) = (self.judge.store.terms, self.judge.store.signature);
        let global = if let ExprKind::Global(id) = head.kind { Some(id) } else { None };
        let (head_type, head_size) = match global {
            Some(id) => (signature.value_type(id).ok_or(ErrorKind::IllFormed("a name is declared"))?, Size::Unknown),
            None => self.infer(head, Standpoint::Inspected)?,
        };
        self.judge.uses.extend(global);
        let constructor = global.filter(|&id| matches!(signature.get(id), Declaration::Constructor(_)));
        let inner = if constructor.is_some() { standpoint.inside_result() } else { Standpoint::Inspected };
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
                            // A constructor keeps its context, so it cannot be handed a part of it.
                            self.check_context_argument(
                                argument,
                                context,
                                schema,
                                constructor.is_none().then_some(body),
                            )?;
                        }
                        _ => self.judge.check_object(object, binder.ty)?,
                    }
                    if self.judge.widened.is_some() {
                        self.report.widening.get_or_insert(head.origin);
                    }
                    let boxed = terms.comp(CompKind::Box(binder.ty));
                    sizes.push((Size::Object(object, boxed), boxed));
                    telescope.take_object(object);
                }
                _ => return Err(ErrorKind::IllFormed("only a function takes an argument")),
            }
        }
        if let Some(callee) = self.task.group.iter().position(|&member| Some(member) == global) {
            self.record_call(head.origin, Node(callee), &sizes, standpoint);
        }
        let size = match (constructor, head_size) {
            (Some(_), _) if telescope.peek().is_none() => Size::Built(constructor, terms.map(&sizes, |(size, _)| size)),
            (None, Size::Local(level) | Size::AtMost(level)) => Size::AtMost(level),
            _ => Size::Unknown,
        };
        Ok((telescope.rest(), size))
    }

    fn check_context_argument(
        &mut self,
        argument: &Expr<'a>,
        context: Context<'a>,
        schema: Global,
        body: Option<CompType<'a>>,
    ) -> Judged {
        let fits = self.judge.check_schema(context, schema, body);
        let store = &self.judge.store;
        store.terms.aside(BUDGET, || match &fits {
            Ok(Some(subsumption)) => self.observer.subsumed(argument, subsumption),
            Err(ErrorKind::NotInSchema(_)) => self.observer.foreign_context(store, self.origin, context, schema),
            _ => {}
        });
        fits.map(drop)
    }

    fn record_call(
        &mut self,
        origin: Origin,
        callee: Node,
        arguments: &[(Size<'a>, CompType<'a>)],
        standpoint: Standpoint,
    ) {
        let store = &self.judge.store;
        let compare = |&(argument, _): &_, &(parameter, _): &_| self.sizes.compare(store, argument, parameter);
        let mut edge = Edge::new((self.task.caller, callee), &self.parameters, arguments, compare);
        let observations = match standpoint {
            Standpoint::Guarded => Order::Less,
            Standpoint::Spine | Standpoint::Result => Order::AtMost,
            Standpoint::Inspected => Order::Unknown,
        };
        edge.relate(Position::Guard, Position::Guard, observations);
        self.report.calls.push((origin, edge));
        let site = Site { origin, parameters: &self.parameters, arguments, locals: &self.locals, known: &self.sizes };
        store.terms.aside(BUDGET, || self.observer.recursive_call(store, site));
    }
}
