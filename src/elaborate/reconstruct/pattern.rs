//! Patterns. Each is elaborated alone, with its named variables rigid; what it says about the scrutinee is kept as
//! equations for [`super::refine`].

use super::Reconstruction;
use super::branches::Arm;
use super::coverage::Domain;
use super::equate::Claim;
use super::expression::at;
use super::names::Meaning;
use super::refine::{Matched, bound_twice};
use crate::diagnostic::{Code, Problem};
use crate::elaborate::failure::{Elaborated, Failure, ill_typed, unresolved};
use crate::facts::NameKind;
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::fixity::Applied;
use crate::syntax::tree::{self, Copattern, Name, ObjectKind, PatternKind as Surface};
use crate::unknowns::{OpenSchemas, known};

type Written<'a, 's> = Applied<'a, tree::Pattern<'s>>;

/// Where the type of a pattern comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// From outside the pattern, which sees only its shape.
    Scrutinee,
    /// From the pattern itself.
    Pattern,
}

impl<'a, 's> Reconstruction<'a, 's> {
    /// The variable of a `let` that matches nothing.
    pub(super) fn plain_variable(&self, branch: &tree::Branch<'s>) -> Option<Name<'s>> {
        self.as_variable_pattern(&branch.pattern).filter(|_| branch.prefix.is_empty())
    }

    pub(super) fn as_variable_pattern(&self, pattern: &tree::Pattern<'s>) -> Option<Name<'s>> {
        match pattern.kind {
            Surface::Blank => Some(Name { text: "_", span: pattern.span }),
            Surface::Parenthesised(inner) => self.as_variable_pattern(inner),
            Surface::Path(&[name]) => {
                let is_constructor = matches!(self.lookup(name.text), Meaning::Global(id)
                    if self.globals.symbol(id).kind == NameKind::Constructor);
                (!is_constructor).then_some(name)
            }
            _ => None,
        }
    }

    /// The pattern of a branch of a `case`, after its prefix.
    pub(super) fn branch_pattern(
        &mut self,
        branch: &'s tree::Branch<'s>,
        ty: CompType<'a>,
        matched: &mut Matched<'a, 's>,
    ) -> Elaborated<Pattern<'a>> {
        self.expect_schema_of(ty);
        for binder in branch.prefix {
            let ty = self.meta_type(binder.ty)?;
            self.prefix_variable(binder.name, ty)?;
        }
        self.pattern(Applied::of(&branch.pattern), ty, Source::Scrutinee, matched)
    }

    fn prefix_variable(&mut self, name: Name<'s>, ty: MetaType<'a>) -> Elaborated {
        let meaning = match self.free.find(name.text) {
            Some((Some(id), _)) => {
                self.equate(name.span, Claim::MetaTypes(ty, self.store.slot(id).ty))?;
                self.lookup(name.text)
            }
            _ => self.declare_free(name, ty),
        };
        if let Meaning::Local(super::Variable::Meta(id), binder) = meaning {
            self.annotate_meta(name.span, binder, id);
        }
        Ok(())
    }

    pub(super) fn fun(
        &mut self,
        span: Span,
        clauses: &'s [tree::Clause<'s>],
        goal: CompType<'a>,
    ) -> Elaborated<Expr<'a>> {
        let clauses = self.each_branch(goal, clauses, |this, clause| {
            let patterns = |this: &mut Self, matched: &mut Matched<'a, 's>| this.copatterns(clause, goal, matched);
            let branch = this.branch(clause.arrow, patterns, |this, goal| this.check(&clause.body, goal))?;
            Ok(Arm::new(
                branch,
                clause.copatterns.iter().map(span_of_copattern).reduce(Span::to).unwrap_or(clause.arrow),
            ))
        });
        let clauses = self.with_refuted_cases(span, Domain { ty: goal, first: None }, clauses);
        Ok(at(span, ExprKind::Fun(clauses)))
    }

    /// Returns what is left of the goal.
    fn copatterns(
        &mut self,
        clause: &'s tree::Clause<'s>,
        goal: CompType<'a>,
        matched: &mut Matched<'a, 's>,
    ) -> Elaborated<CompType<'a>> {
        let terms = self.store.terms;
        let mut telescope = Telescope::new(terms, goal);
        for copattern in clause.copatterns {
            let mut observations = match copattern {
                Copattern::Observations(path) => path,
                Copattern::Pattern(pattern) => {
                    let (pattern, observations) = self.without_observations(pattern);
                    self.implicit_patterns(pattern.span, &mut telescope, &mut matched.patterns);
                    let pattern =
                        self.argument_pattern(Applied::of(pattern), &mut telescope, Source::Scrutinee, matched)?;
                    matched.patterns.push(pattern);
                    observations
                }
            };
            while let [first, ..] = observations {
                self.implicit_patterns(first.span, &mut telescope, &mut matched.patterns);
                let (observation, observed, rest) = self.observation(observations)?;
                matched.equations.push((first.span, Claim::CompTypes(telescope.rest(), observed)));
                matched.patterns.extend(observation.as_copattern(terms));
                (telescope, observations) = (observation.telescope, rest);
            }
        }
        Ok(telescope.rest())
    }

    /// `x .hd` reads as one path.
    fn without_observations(&self, pattern: &'a tree::Pattern<'s>) -> (&'a tree::Pattern<'s>, tree::Path<'s>) {
        let Surface::Path(path) = pattern.kind else { return (pattern, &[]) };
        let (mut length, mut module) = (1, self.globals.get(path[0].text));
        while let Some(member) = module.zip(path.get(length)).and_then(|(id, name)| self.globals.member(id, name.text))
        {
            (length, module) = (length + 1, Some(member));
        }
        let (own, observations) = path.split_at(length);
        let span = own[0].span.to(own[length - 1].span);
        (self.store.terms.alloc(tree::Pattern { kind: Surface::Path(own), span }), observations)
    }

    fn implicit_patterns(&mut self, span: Span, telescope: &mut Telescope<'a>, patterns: &mut Few<Pattern<'a>>) {
        while matches!(telescope.shape(), CompKind::Pi(binder, _) if binder.implicit)
            && let Some(Parameter::Object(binder)) = telescope.peek()
        {
            let object = self.implicit_argument(span, binder);
            telescope.take_object(object);
            patterns.push(Pattern::Object(object));
        }
    }

    fn argument_pattern(
        &mut self,
        written: Written<'a, 's>,
        telescope: &mut Telescope<'a>,
        source: Source,
        matched: &mut Matched<'a, 's>,
    ) -> Elaborated<Pattern<'a>> {
        match telescope.peek() {
            Some(Parameter::Value(ty)) => {
                telescope.take_value();
                self.pattern(written, ty, source, matched)
            }
            Some(Parameter::Object(binder)) => {
                let object = match written.head.kind {
                    Surface::Blank => self.store.fresh_object(binder.name, binder.ty, Reach::WHOLE),
                    _ => {
                        match self.pattern(written, self.store.terms.comp(CompKind::Box(binder.ty)), source, matched)? {
                            Pattern::Object(object) => object,
                            _ => {
                                let message = "the pattern for a binder in braces must be a box";
                                return Err(self
                                    .unfit(written.span, message, |printer| printer.meta_type(binder.ty))
                                    .into());
                            }
                        }
                    }
                };
                telescope.take_object(object);
                Ok(Pattern::Object(object))
            }
            None => Err(ill_typed(written.span, "one pattern too many").into()),
        }
    }

    fn pattern(
        &mut self,
        written: Written<'a, 's>,
        ty: CompType<'a>,
        source: Source,
        matched: &mut Matched<'a, 's>,
    ) -> Elaborated<Pattern<'a>> {
        let (terms, written) = (self.store.terms, self.flatten(written)?);
        let span = written.span;
        if let (Some(name), []) = (self.as_variable_pattern(written.head), written.arguments) {
            if matched.values.iter().any(|(other, _)| name.text != "_" && other.text == name.text) {
                return Err(bound_twice(name));
            }
            matched.values.push((name, ty));
            return Ok(Pattern::Variable(name.text));
        }
        let unfit = |this: &Self, message: &str| Err(this.unfit(span, message, |printer| printer.comp_type(ty)).into());
        let (pattern, found) = self.nested(span, |this| match (written.head.kind, written.arguments, *ty) {
            (Surface::Annotated(inner, annotation), [], _) => {
                this.expect_schema_of(ty);
                let found = this.comp_type(annotation)?;
                Ok((this.pattern(Applied::of(inner), found, Source::Pattern, matched)?, found))
            }
            (Surface::Tuple(items), [], CompKind::Product(factors)) if items.len() == factors.len() => {
                let items =
                    items.iter().zip(factors).map(|(item, ty)| this.pattern(Applied::of(item), ty, source, matched));
                Ok((Pattern::Tuple(terms.slice(&items.collect::<Elaborated<Few<_>>>()?)), ty))
            }
            (Surface::Tuple(items), [], _) => unfit(this, &format!("this pattern is a tuple of {}", items.len())),
            (Surface::Object(object), [], CompKind::Box(own)) if source == Source::Pattern => {
                Ok((Pattern::Object(this.object(object, own)?), ty))
            }
            (Surface::Object(object), [], CompKind::Box(shape)) => {
                let (object, own) = this.general_box(object, shape)?;
                matched.boxes.extend(Some(shape).filter(|_| this.strengthen && matches!(shape, MetaType::Term(..))));
                Ok((Pattern::Object(object), terms.comp(CompKind::Box(own))))
            }
            (Surface::Object(_), [], _) => unfit(this, "this pattern is a box"),
            (Surface::Path(path), arguments, _) => {
                let id = this.resolve_declaration(path, &[NameKind::Constructor]).map_err(|failure| match *path {
                    [name] => this.offer_constructor(failure, name, ty, arguments.len()),
                    _ => failure,
                })?;
                let mut telescope =
                    Telescope::new(terms, this.store.signature.value_type(id).ok_or(Failure::Consequence)?);
                let (name, mut parts) = (path[path.len() - 1], Few::new());
                for &argument in arguments {
                    this.implicit_patterns(name.span, &mut telescope, &mut parts);
                    parts.push(this.argument_pattern(argument, &mut telescope, Source::Pattern, matched)?);
                }
                this.implicit_patterns(name.span, &mut telescope, &mut parts);
                if telescope.peek().is_some() {
                    return Err(ill_typed(span, format!("`{}` needs more arguments", name.text)).into());
                }
                Ok((Pattern::Constructor(id, terms.slice(&parts)), telescope.rest()))
            }
            _ => Err(unresolved(Problem::error(Code::Syntax, span, "only a constructor takes arguments in a pattern"))),
        })?;
        match source {
            Source::Scrutinee => matched.equations.push((span, Claim::CompTypes(ty, found))),
            Source::Pattern => self.equate(span, Claim::CompTypes(ty, found))?,
        }
        Ok(pattern)
    }

    fn expect_schema_of(&mut self, ty: CompType<'a>) {
        self.free.schema = match *ty {
            CompKind::Box(MetaType::Context(schema)) => known(schema),
            CompKind::Box(MetaType::Term(context, _) | MetaType::Parameter(context, _)) => self.schema_in(context),
            _ => None,
        };
    }

    /// A box pattern, against a most general type of the given shape.
    fn general_box(
        &mut self,
        written: &'s tree::Object<'s>,
        shape: MetaType<'a>,
    ) -> Elaborated<(Object<'a>, MetaType<'a>)> {
        match (written.kind, shape) {
            (_, MetaType::Context(_)) => return Ok((self.object(written, shape)?, shape)),
            (ObjectKind::Context, _) => return Err(self.wrong_sort(written, shape)),
            _ => {}
        }
        let (variable, entries) = self.store.entries(shape.context());
        if written.context.head.is_some() && (variable.is_none() || written.context.entries.len() < entries.len()) {
            let message = "the context of a pattern must spell out all that is known of the context that it matches";
            let problem = self.unfit(written.context.span, message, |printer| printer.meta_type(shape));
            return Err(self.offer_context(problem.into(), written.context.span, shape.context()));
        }
        let (object, ty) = self.in_box(&written.context, |this| {
            let context = this.pattern_context(&written.context, this.schema_in(shape.context()), &entries)?;
            let ty = match shape {
                MetaType::Term(_, ty) => MetaType::Term(context, this.general_type(context, ty)),
                MetaType::Parameter(_, ty) => MetaType::Parameter(context, this.general_type(context, ty)),
                MetaType::Subst { domain, renaming, .. } => {
                    MetaType::Subst { range: context, domain: this.general_context(domain), renaming }
                }
                MetaType::Context(_) => shape,
            };
            Ok((this.contents(context, written, ty)?, ty))
        })?;
        self.annotate_box(written.span, ty);
        Ok((object, ty))
    }

    fn general_context(&mut self, shape: Context<'a>) -> Context<'a> {
        let (variable, entries) = self.store.entries(shape);
        let head = variable.map_or(Context::Empty, |variable| self.unknown_context(self.store.known_schema(variable)));
        entries.iter().rev().fold(head, |rest, entry| {
            let ty = self.general_type(rest, entry.ty);
            self.store.terms.declare(rest, entry.name, ty)
        })
    }
}

fn span_of_copattern(copattern: &Copattern<'_>) -> Span {
    match copattern {
        Copattern::Pattern(pattern) => pattern.span,
        Copattern::Observations(path) => path[0].span.to(path[path.len() - 1].span),
    }
}
