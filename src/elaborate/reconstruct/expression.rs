//! Expressions, checked and inferred.

use super::equate::Claim;
use super::names::Meaning;
use super::{Reconstruction, Variable};
use crate::diagnostic::{Code, Problem};
use crate::elaborate::failure::{Elaborated, Failure, ill_typed, origin};
use crate::facts::NameKind;
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::fixity::Applied;
use crate::syntax::tree::{self, ExprKind as Surface, Name, Path};

type Written<'a, 's> = Applied<'a, tree::Expr<'s>>;

/// A head with the arguments so far, and the rest of its type.
pub(super) struct Application<'a> {
    head: Expr<'a>,
    /// The name that the implicit arguments belong to.
    name: Span,
    pub arguments: Few<Expr<'a>>,
    pub telescope: Telescope<'a>,
    /// If the head is an observation, the type that it observes.
    pub observed: Option<CompType<'a>>,
}

pub(super) fn at(span: Span, kind: ExprKind<'_>) -> Expr<'_> {
    Expr { kind, origin: origin(span) }
}

impl<'a> Application<'a> {
    pub fn new(terms: Terms<'a>, head: Expr<'a>, name: Span, ty: CompType<'a>) -> Self {
        Application { head, name, arguments: Few::new(), telescope: Telescope::new(terms, ty), observed: None }
    }

    pub fn take_object(&mut self, span: Span, object: Object<'a>) {
        self.arguments.push(at(span, ExprKind::Box(object)));
        self.telescope.take_object(object);
    }

    pub fn finish(self, terms: Terms<'a>, span: Span) -> (Expr<'a>, CompType<'a>) {
        let expr = match &self.arguments[..] {
            [] => self.head,
            arguments => at(span, ExprKind::Apply(terms.alloc(self.head), terms.slice(arguments))),
        };
        (expr, self.telescope.rest())
    }
}

impl<'a, 's> Reconstruction<'a, 's> {
    pub(super) fn check(&mut self, expr: &'a tree::Expr<'s>, goal: CompType<'a>) -> Elaborated<Expr<'a>> {
        self.check_written(Applied::of(expr), goal)
    }

    /// `Δ; Γ ⊢ e ⇐ T`
    fn check_written(&mut self, written: Written<'a, 's>, goal: CompType<'a>) -> Elaborated<Expr<'a>> {
        let (terms, written) = (self.store.terms, self.flatten(written)?);
        let span = written.span;
        self.nested(span, |this| match (written.head.kind, written.arguments, *goal) {
            (Surface::Fn(names, body), [], _) => this.abstraction(span, (names, false), goal, body),
            (Surface::Mlam(names, body), [], _) => this.abstraction(span, (names, true), goal, body),
            (_, _, CompKind::Pi(binder, _)) if binder.implicit => {
                this.take_binders(span, goal, &[], |this, goal| this.check_written(written, goal))
            }
            (Surface::Object(object), [], CompKind::Box(ty)) => Ok(at(span, ExprKind::Box(this.object(object, ty)?))),
            (Surface::Object(_), [], _) => {
                Err(this.unfit(span, "this is a box", |printer| printer.comp_type(goal)).into())
            }
            (Surface::Blank, [], CompKind::Box(ty)) => Ok(at(span, ExprKind::Box(this.blank(span, ty)))),
            (Surface::Blank, [], _) => {
                let problem = this.unfit(span, "`_` can stand only for a box", |printer| printer.comp_type(goal));
                Err(problem.help("write `?` to leave a hole").into())
            }
            (Surface::Hole(name), [], _) => this.hole(name, goal),
            (Surface::Tuple(items), [], CompKind::Product(factors)) if items.len() == factors.len() => {
                let items: Elaborated<Few<_>> =
                    items.iter().zip(factors).map(|(item, ty)| this.check(item, ty)).collect();
                Ok(at(span, ExprKind::Tuple(terms.slice(&items?))))
            }
            (Surface::Tuple(items), [], _) => {
                let message = format!("this is a tuple of {}", items.len());
                Err(this.unfit(span, &message, |printer| printer.comp_type(goal)).into())
            }
            (Surface::Fun(clauses), [], _) => {
                this.fun(Span { end: span.start + 3, ..written.head.span }, clauses, goal)
            }
            (Surface::Case { scrutinee, negated, branches }, [], _) => {
                this.case(Span { start: written.head.span.start, ..scrutinee.span }, scrutinee, branches, negated, goal)
            }
            (Surface::Impossible(scrutinee), [], _) => this.case(written.head.span, scrutinee, &[], false, goal),
            (Surface::Let { value, branch }, [], _) => this.let_in(span, value, branch, goal),
            _ => Ok(this.infer_written(written, Some(goal))?.0),
        })
    }

    fn blank(&mut self, span: Span, ty: MetaType<'a>) -> Object<'a> {
        let object = self.store.fresh_object("", ty, Reach::WHOLE);
        self.annotate_blank(span, object, ty);
        self.note_inferred(span, object, ty);
        object
    }

    pub(super) fn hole(&mut self, name: Name<'s>, goal: CompType<'a>) -> Elaborated<Expr<'a>> {
        if let Some(other) = self.holes.iter().find(|other| name.text.len() > "?".len() && other.text == name.text) {
            let problem = Problem::error(Code::Scope, name.span, format!("two holes are named `{}`", name.text));
            return Err(problem.related(other.span, "the first").into());
        }
        self.holes.push(name);
        self.note_moves(name.span, goal);
        self.annotate_state(name.span, goal, true, &[]);
        Ok(at(name.span, ExprKind::Hole))
    }

    /// `fn` or, if `is_meta`, `mlam`.
    fn abstraction(
        &mut self,
        span: Span,
        (names, is_meta): (&'s [Name<'s>], bool),
        goal: CompType<'a>,
        body: &'s tree::Expr<'s>,
    ) -> Elaborated<Expr<'a>> {
        match (names, *goal) {
            ([], _) => self.check(body, goal),
            (_, CompKind::Pi(binder, _)) if binder.implicit || is_meta => {
                let explicit =
                    std::iter::successors(
                        Some(goal),
                        |ty| if let CompKind::Pi(_, body) = ty { Some(body) } else { None },
                    );
                let explicit = explicit.filter(|ty| matches!(ty, CompKind::Pi(binder, _) if !binder.implicit)).count();
                let (taken, rest) = names.split_at(if is_meta { explicit.min(names.len()) } else { 0 });
                self.take_binders(span, goal, taken, |this, goal| this.abstraction(span, (rest, is_meta), goal, body))
            }
            (&[name, ref rest @ ..], CompKind::Arrow(domain, codomain)) if !is_meta => {
                self.bind_value(name, domain);
                let body = self.nested(span, |this| this.abstraction(span, (rest, is_meta), codomain, body))?;
                Ok(at(span, ExprKind::Fn(name.text, self.store.terms.alloc(body))))
            }
            ([name, ..], _) => {
                let problem =
                    self.unfit(name.span, "the type has no such argument here", |printer| printer.comp_type(goal));
                Err(match *goal {
                    CompKind::Pi(..) => problem.help("an argument in braces is bound by `mlam`"),
                    CompKind::Arrow(..) => {
                        problem.help("an argument before an arrow is bound by `fn`; an implicit one is not bound")
                    }
                    _ => problem,
                }
                .into())
            }
        }
    }

    /// Binds the leading implicit `Π`s of the goal, and as many explicit ones as there are names.
    pub(super) fn take_binders(
        &mut self,
        span: Span,
        goal: CompType<'a>,
        mut names: &[Name<'s>],
        body: impl FnOnce(&mut Self, CompType<'a>) -> Elaborated<Expr<'a>>,
    ) -> Elaborated<Expr<'a>> {
        let (terms, outer) = (self.store.terms, self.metas.len());
        let (mut telescope, mut variables) = (Telescope::new(terms, goal), Few::new());
        while matches!(telescope.shape(), CompKind::Pi(binder, _) if binder.implicit || !names.is_empty())
            && let Some(Parameter::Object(binder)) = telescope.peek()
        {
            let name = if binder.implicit { None } else { names.split_off_first() };
            let id = self.store.declare(name.map_or(binder.name, |name| name.text), binder.ty);
            name.into_iter().for_each(|&name| self.bind_meta(name, id));
            telescope.take_object(self.store.object_of(id));
            variables.push(id);
        }
        self.metas.extend(&variables);
        let body = self.inner_scope(|this| body(this, telescope.rest()));
        self.metas.truncate(outer);
        let wrap = |body, &id| at(span, ExprKind::Mlam(id, self.store.slot(id).name, terms.alloc(body)));
        Ok(variables.iter().rev().fold(body?, wrap))
    }

    pub(super) fn infer(&mut self, expr: &'a tree::Expr<'s>) -> Elaborated<(Expr<'a>, CompType<'a>)> {
        self.infer_written(self.flatten(Applied::of(expr))?, None)
    }

    /// `Δ; Γ ⊢ e ⇒ T`, for a flattened expression.
    fn infer_written(
        &mut self,
        written: Written<'a, 's>,
        goal: Option<CompType<'a>>,
    ) -> Elaborated<(Expr<'a>, CompType<'a>)> {
        let application = self.application_with(written, |this, application| {
            this.take_implicit(application);
            let Some(goal) = goal else { return Ok(()) };
            let fits = this.equate(written.span, Claim::CompTypes(goal, application.telescope.rest()));
            fits.map_err(|it| if written.arguments.is_empty() { it } else { this.in_result(it, application.head.kind) })
        })?;
        Ok(application.finish(self.store.terms, written.span))
    }

    pub(super) fn take_implicit(&mut self, application: &mut Application<'a>) {
        while matches!(application.telescope.shape(), CompKind::Pi(binder, _) if binder.implicit)
            && let Some(Parameter::Object(binder)) = application.telescope.peek()
        {
            application.take_object(application.name, self.implicit_argument(application.name, binder));
        }
    }

    pub(super) fn application(&mut self, written: Written<'a, 's>) -> Elaborated<Application<'a>> {
        self.application_with(written, |_, _| Ok(()))
    }

    /// Functions and matches among the arguments are checked last, after `conclude`: they need their types known.
    fn application_with(
        &mut self,
        written: Written<'a, 's>,
        conclude: impl FnOnce(&mut Self, &mut Application<'a>) -> Elaborated,
    ) -> Elaborated<Application<'a>> {
        let mut application = self.nested(written.span, |this| this.head(written.head))?;
        let (callee, mut late) = (application.head.kind, Vec::new());
        for (number, &argument) in written.arguments.iter().enumerate() {
            self.take_implicit(&mut application);
            let (argument, position) = (self.flatten(argument)?, application.arguments.len());
            if let Surface::Hole(_) = argument.head.kind {
                self.hole_arguments.push((application.name, position));
            }
            match application.telescope.peek() {
                Some(Parameter::Value(domain)) => {
                    application.telescope.take_value();
                    application.arguments.push(match argument.head.kind {
                        Surface::Fn(..)
                        | Surface::Mlam(..)
                        | Surface::Fun(_)
                        | Surface::Case { .. }
                        | Surface::Let { .. } => {
                            late.push((position, argument, domain));
                            at(argument.span, ExprKind::Hole)
                        }
                        _ => self.check_written(argument, domain).map_err(|it| self.in_argument(it, callee, number))?,
                    });
                }
                Some(Parameter::Object(binder)) => {
                    let object =
                        self.object_argument(argument, binder.ty).map_err(|it| self.in_argument(it, callee, number))?;
                    application.take_object(argument.span, object);
                }
                None => {
                    let found = self.show(|printer| printer.comp_type(application.telescope.rest()));
                    return Err(self.extra_argument(argument.span, (callee, number), &found));
                }
            }
        }
        conclude(self, &mut application)?;
        self.retry()?;
        for (position, argument, domain) in late {
            application.arguments[position] = self.check_written(argument, domain)?;
        }
        Ok(application)
    }

    fn object_argument(&mut self, argument: Written<'a, 's>, ty: MetaType<'a>) -> Elaborated<Object<'a>> {
        match (argument.head.kind, argument.arguments) {
            (Surface::Object(object), []) => self.object(object, ty),
            (Surface::Blank, []) => Ok(self.blank(argument.span, ty)),
            (Surface::Hole(name), []) => {
                self.hole(name, self.store.terms.comp(CompKind::Box(ty)))?;
                Ok(self.store.fresh_object("", ty, Reach::WHOLE))
            }
            _ => {
                let message = "the argument for a binder in braces must be written as a box";
                Err(self.unfit(argument.span, message, |printer| printer.meta_type(ty)).into())
            }
        }
    }

    fn head(&mut self, expr: &'a tree::Expr<'s>) -> Elaborated<Application<'a>> {
        let (terms, span) = (self.store.terms, expr.span);
        let (kind, ty) = match expr.kind {
            Surface::Path(path) => {
                let (meaning, name, observations) = self.resolve(path)?;
                let (kind, ty) = self.named(meaning, name)?;
                return self.observe(Application::new(terms, at(name.span, kind), name.span, ty), span, observations);
            }
            Surface::Observed(observed, observations) => {
                let observed = self.application(self.flatten(Applied::of(observed))?)?;
                return self.observe(observed, span, observations);
            }
            Surface::Object(object) => {
                let (object, ty) = self.infer_object(object)?;
                let ty = terms.comp(CompKind::Box(ty));
                (ExprKind::Annotated(terms.alloc(at(span, ExprKind::Box(object))), ty), ty)
            }
            Surface::Tuple(items) => {
                let items = items.iter().map(|item| self.infer(item)).collect::<Elaborated<Few<_>>>()?;
                (
                    ExprKind::Tuple(terms.map(&items, |item| item.0)),
                    terms.comp(CompKind::Product(terms.map(&items, |item| item.1))),
                )
            }
            _ => {
                let problem = ill_typed(span, "cannot infer the type of this expression");
                return Err(problem
                    .help("only a name, an application, a box or a tuple can be matched, bound or applied")
                    .into());
            }
        };
        Ok(Application::new(terms, at(span, kind), span, ty))
    }

    fn named(&mut self, meaning: Meaning, name: Name<'s>) -> Elaborated<(ExprKind<'a>, CompType<'a>)> {
        match (meaning, self.kind_of(meaning)) {
            (Meaning::Local(Variable::Program(level), binder), _) => {
                self.annotate_value(name.span, binder, self.values[level].1);
                Ok((ExprKind::Variable(level), self.values[level].1))
            }
            (Meaning::Global(id), NameKind::Function | NameKind::Value | NameKind::Constructor) => {
                self.annotate_global(name.span, id);
                Ok((ExprKind::Global(id), self.store.signature.value_type(id).ok_or(Failure::Consequence)?))
            }
            (Meaning::Free, _) => Err(self.unbound(name).into()),
            _ => Err(self.misused(name, meaning, "an expression")),
        }
    }

    fn observe(
        &mut self,
        mut observed: Application<'a>,
        span: Span,
        mut observations: Path<'s>,
    ) -> Elaborated<Application<'a>> {
        while !observations.is_empty() {
            self.take_implicit(&mut observed);
            let (value, found) = observed.finish(self.store.terms, span);
            let expected;
            (observed, expected, observations) = self.observation(observations)?;
            self.equate(span, Claim::CompTypes(expected, found))?;
            observed.arguments.push(value);
        }
        Ok(observed)
    }

    /// The first observation of a path with unknowns for its binders, the type that it observes, and the rest of the path.
    pub(super) fn observation(&mut self, path: Path<'s>) -> Elaborated<(Application<'a>, CompType<'a>, Path<'s>)> {
        let (id, rest) = self.resolve_prefix(path, &[NameKind::Observation])?;
        let span = path[path.len() - rest.len() - 1].span;
        let ty = self.store.signature.value_type(id).ok_or(Failure::Consequence)?;
        let mut application = Application::new(self.store.terms, at(span, ExprKind::Global(id)), span, ty);
        loop {
            match application.telescope.peek().ok_or(Failure::Consequence)? {
                Parameter::Object(binder) => application.take_object(span, self.implicit_argument(span, binder)),
                Parameter::Value(observed) => {
                    application.telescope.take_value();
                    application.observed = Some(observed);
                    return Ok((application, observed, rest));
                }
            }
        }
    }
}

impl<'a> Application<'a> {
    /// An observation with its implicit arguments, as a copattern.
    pub fn as_copattern(&self, terms: Terms<'a>) -> Option<Pattern<'a>> {
        let ExprKind::Global(id) = self.head.kind else { return None };
        let object = |argument: Expr<'a>| {
            if let ExprKind::Box(object) = argument.kind { Ok(Pattern::Object(object)) } else { Err(()) }
        };
        Some(Pattern::Observe(id, terms.try_map(&self.arguments, object).ok()?))
    }
}
