//! Checks the left side of an entry against the declarations, and makes a pattern of it.

use bumpalo::Bump;

use super::Scope;
use super::pattern::{ContextPattern, Form, Hole, Pattern};
use crate::diagnostic::{Code, Problem};
use crate::facts::shape::{Condition, Shape, Sort};
use crate::facts::{Declaration, DeclarationId, NameKind};
use crate::literate::nearest;
use crate::source::Span;
use crate::syntax::Subject;
use crate::syntax::fixity::{Applied, Item};
use crate::syntax::tree::{self, Name, ObjectKind, Path, SubstHead, Term, TermKind, TypeKind, Typed};

/// Holes are marked in a template by characters of a range of this length.
pub(super) const MAX_HOLES: usize = 100;

pub(super) struct Resolver<'r> {
    arena: &'r Bump,
    scope: &'r dyn Scope,
    holes: Vec<Option<String>>,
}

enum Fault {
    Problem(Box<Problem>),
    /// The pattern names a declaration that has an error of its own, or is too large to typeset.
    Unusable,
}

impl From<Box<Problem>> for Fault {
    fn from(problem: Box<Problem>) -> Self {
        Fault::Problem(problem)
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Fault::Problem(Box::new(problem))
    }
}

type Resolved<T> = Result<T, Fault>;

fn error(span: Span, message: impl Into<String>) -> Problem {
    Problem::error(Code::Book, span, message)
}

fn spelling(path: Path<'_>) -> String {
    path.iter().map(|name| name.text).collect::<Vec<_>>().join(".")
}

impl<'r> Resolver<'r> {
    pub fn new(arena: &'r Bump, scope: &'r dyn Scope) -> Self {
        Resolver { arena, scope, holes: Vec::new() }
    }

    pub fn into_holes(self) -> Vec<Option<String>> {
        self.holes
    }

    /// The declaration that a pattern is for, and its form. `None` if nothing could match it.
    pub fn subject(&mut self, subject: Subject<'r>, span: Span) -> Result<Option<(DeclarationId, Form)>, Box<Problem>> {
        let resolved = match subject {
            Subject::Term(term) => self.applied(None, self.arena.alloc(term)),
            Subject::Type(ty) => self.computation_type(self.arena.alloc(ty)),
            Subject::Element(schema, fields) => self.element(schema, fields, span),
        };
        match resolved {
            Ok(_) if self.holes.len() > MAX_HOLES => {
                Err(Box::new(Problem::error(Code::Limit, span, format!("a pattern has at most {MAX_HOLES} variables"))))
            }
            Ok(resolved) => Ok(Some(resolved)),
            Err(Fault::Problem(problem)) => Err(problem),
            Err(Fault::Unusable) => Ok(None),
        }
    }

    fn declaration(&self, id: DeclarationId) -> &'r Declaration {
        &self.scope.facts().declarations[id.0 as usize]
    }

    /// The declaration that a name means, which must be of one of these kinds.
    fn declared(&self, path: Path<'_>, kinds: &[NameKind], wanted: &str) -> Resolved<DeclarationId> {
        let (name, span) = (spelling(path), path[0].span.to(path[path.len() - 1].span));
        let Some(id) = self.scope.lookup(&name) else {
            let candidates = self.scope.facts().declarations.iter().filter(|other| kinds.contains(&other.kind));
            let names = candidates.map(|other| other.name.as_str()).filter(|other| self.scope.lookup(other).is_some());
            let help = match nearest(&name, names) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "a notation follows its declaration, and its variables start with a capital".to_owned(),
            };
            let problem = Problem::error(Code::Scope, span, format!("`{name}` is not in scope")).help(help);
            return Err(Problem { unbound: Some(name), ..problem }.into());
        };
        let kind = self.declaration(id).kind;
        // Not even the kind of a declaration with a syntax error is known.
        if !self.scope.facts().shapes.statements.contains_key(&id)
            && !matches!(kind, NameKind::Module | NameKind::Typedef)
        {
            return Err(Fault::Unusable);
        }
        if !kinds.contains(&kind) {
            let problem = error(span, format!("`{name}` is not {wanted}"));
            return Err(problem.related(self.declaration(id).name_span, "declared here").into());
        }
        Ok(id)
    }

    /// The types of the arguments, if there are as many as the declaration takes.
    fn parameters(&self, id: DeclarationId, given: usize, span: Span) -> Resolved<Vec<&'r Condition>> {
        let parameters = self.scope.facts().shapes.parameters(id).ok_or(Fault::Unusable)?;
        if parameters.len() != given {
            let Declaration { name, name_span, .. } = self.declaration(id);
            let arguments = if parameters.len() == 1 { "argument" } else { "arguments" };
            let message = format!("`{name}` takes {} {arguments}, and this pattern gives it {given}", parameters.len());
            let problem = error(span, message).related(*name_span, "declared here");
            return Err(problem
                .help("name each explicit argument, or write `_` for one that is not to be shown")
                .into());
        }
        Ok(parameters)
    }

    fn flatten<T: Item>(&self, applied: Applied<'r, T>) -> Resolved<Applied<'r, T>> {
        let fixity = |item: &T| self.scope.fixity(self.scope.lookup(&spelling(item.path()?))?);
        Ok(applied.flatten(self.arena, fixity)?)
    }

    fn hole(&mut self, name: &str) -> Hole {
        let name = Some(name.trim_start_matches(['$', '#'])).filter(|name| !matches!(*name, "" | "_"));
        let earlier = self.holes.iter().position(|other| name.is_some() && other.as_deref() == name);
        Hole(earlier.unwrap_or_else(|| {
            self.holes.push(name.map(str::to_owned));
            self.holes.len() - 1
        }))
    }

    /// As in Beluga, a name is a variable if it is bound, or is no constant and does not start with a small letter.
    fn is_variable(&self, Name { text, .. }: Name<'_>) -> bool {
        let is_lf = |id| matches!(self.declaration(id).kind, NameKind::LfConstant | NameKind::LfFamily);
        self.holes.iter().flatten().any(|bound| bound == text)
            || text.starts_with(char::is_uppercase) && !self.scope.lookup(text).is_some_and(is_lf)
    }

    /// A constant or a family with its arguments, as a whole pattern.
    fn applied(&mut self, context: Option<&tree::Context<'r>>, term: &'r Term<'r>) -> Resolved<(DeclarationId, Form)> {
        let written = context.map(|context| context.span);
        let context = context.map(|context| self.context(context)).transpose()?;
        let Applied { head, arguments, span } = self.flatten(Applied::of(term))?;
        let TermKind::Path(path) = head.kind else {
            return Err(error(head.span, "a pattern starts with a constant or a family").into());
        };
        let kinds = [NameKind::LfConstant, NameKind::LfFamily, NameKind::DataFamily];
        let id = self.declared(path, &kinds, "an LF constant or a family")?;
        let parameters = self.parameters(id, arguments.len(), span)?;
        let is_whole = context.as_ref().is_none_or(|context| context.rest.is_some() && context.entries.is_empty());
        match (self.declaration(id).kind, written) {
            (NameKind::DataFamily, _) if written.is_some() || !arguments.is_empty() => {
                Err(error(span, "the arguments of this family stand in boxes, and the family does not").into())
            }
            (NameKind::LfFamily, Some(written)) if !is_whole => {
                Err(error(written, "the context of an LF family is one variable, or `_`").into())
            }
            _ => Ok((id, Form::Applied(context, self.arguments(arguments, &parameters)?))),
        }
    }

    fn arguments(&mut self, arguments: &[Applied<'r, Term<'r>>], parameters: &[&Condition]) -> Resolved<Vec<Pattern>> {
        arguments.iter().zip(parameters).map(|(argument, parameter)| self.term(*argument, parameter.ty())).collect()
    }

    /// Of its type, only the arrows and the family are checked. A type has the type [`Shape::Universe`].
    fn term(&mut self, term: Applied<'r, Term<'r>>, ty: &Shape) -> Resolved<Pattern> {
        let Applied { head, arguments, span } = self.flatten(term)?;
        match (head.kind, arguments, ty) {
            (TermKind::Blank, [], _) => Ok(Pattern::Hole(self.hole("_"))),
            (TermKind::Path(&[name]), [], _) if self.is_variable(name) => Ok(Pattern::Hole(self.hole(name.text))),
            (TermKind::Lambda(name, body), [], Shape::Assuming(parameters, result)) => {
                let rest = match &parameters[1..] {
                    [] => (**result).clone(),
                    rest => Shape::Assuming(rest.to_vec(), result.clone()),
                };
                Ok(Pattern::Lambda(self.hole(name.text), self.term(Applied::of(body), &rest)?.into()))
            }
            (TermKind::Lambda(..), [], _) => Err(error(span, "this argument binds no variable").into()),
            (TermKind::Arrow(..) | TermKind::Pi(..), [], Shape::Universe) => self.function_type(head),
            (TermKind::Path(&[name]), ..) if self.is_variable(name) => {
                let problem = error(span, format!("the variable `{}` cannot be applied in a pattern", name.text));
                Err(problem.help("a body is a plain variable: `lam \\x. M`").into())
            }
            (TermKind::Path(path), ..) => {
                let id = match ty {
                    Shape::Universe => self.declared(path, &[NameKind::LfFamily], "an LF family")?,
                    _ => self.declared(path, &[NameKind::LfConstant], "an LF constant")?,
                };
                let parameters = self.parameters(id, arguments.len(), span)?;
                if let Some(family) = self.declaration(id).family
                    && !matches!(ty, Shape::Declared(wanted, _) if *wanted == family)
                {
                    let message = format!("a term of `{}` cannot stand here", self.declaration(family).name);
                    return Err(Problem::error(Code::Typing, span, message).into());
                }
                Ok(Pattern::Declared(id, self.arguments(arguments, &parameters)?))
            }
            _ => Err(error(span, "a pattern holds only constants, variables, `_` and `\\x.`").into()),
        }
    }

    fn function_type(&mut self, mut ty: &'r Term<'r>) -> Resolved<Pattern> {
        let mut assumptions = Vec::new();
        loop {
            let (name, domain);
            (name, domain, ty) = match ty.kind {
                TermKind::Arrow(domain, codomain) => ("_", domain, codomain),
                TermKind::Pi(Typed { name, ty: domain }, codomain) => (name.text, domain, codomain),
                _ => return Ok(Pattern::Assuming(assumptions, self.ty(ty)?.into())),
            };
            assumptions.push((self.hole(name), self.ty(domain)?));
        }
    }

    fn ty(&mut self, ty: &'r Term<'r>) -> Resolved<Pattern> {
        self.term(Applied::of(ty), &Shape::Universe)
    }

    fn context(&mut self, context: &tree::Context<'r>) -> Resolved<ContextPattern> {
        let (rest, mut entries) = (context.head.map(|name| self.hole(name.text)), Vec::new());
        for &(name, ty) in context.entries {
            let ty = ty.ok_or_else(|| error(name.span, "in a pattern, each variable of a context has its type"))?;
            entries.push((self.hole(name.text), self.ty(ty)?));
        }
        Ok(ContextPattern { rest, entries })
    }

    /// A family of the computation level with its boxes, or a box around an LF pattern.
    fn computation_type(&mut self, ty: &'r tree::Type<'r>) -> Resolved<(DeclarationId, Form)> {
        let Applied { head, arguments, span } = self.flatten(Applied::of(ty))?;
        match (head.kind, arguments) {
            (TypeKind::Box { as_object: Some(tree::Object { context, kind: ObjectKind::Term(term), .. }), .. }, []) => {
                self.applied(Some(context), term)
            }
            (TypeKind::Path(path), _) => {
                let id = self.declared(path, &[NameKind::DataFamily], "a family that takes boxes")?;
                let pairs = arguments.iter().zip(self.parameters(id, arguments.len(), span)?);
                let indices = pairs.map(|(argument, parameter)| self.index(*argument, parameter));
                Ok((id, Form::Applied(None, indices.collect::<Resolved<_>>()?)))
            }
            _ => Err(error(span, "a pattern starts with a constant or a family").into()),
        }
    }

    fn index(&mut self, argument: Applied<'r, tree::Type<'r>>, parameter: &Condition) -> Resolved<Pattern> {
        let sort = if let Condition::Variable(variable) = parameter { variable.sort } else { Sort::Term };
        let wanted = match sort {
            Sort::Term | Sort::Parameter => "a term in its box, such as `[Γ ⊢ M]`",
            Sort::Context => "a context, such as `[Γ]`",
            Sort::Substitution | Sort::Renaming => "a substitution variable in its box, such as `$[Γ ⊢ $σ]`",
        };
        let misfit = || Fault::from(error(argument.span, format!("this argument must be {wanted}")));
        let Applied { head, arguments, .. } = self.flatten(argument)?;
        let (TypeKind::Box { as_object: Some(object), .. }, []) = (head.kind, arguments) else { return Err(misfit()) };
        let context = self.context(&object.context)?;
        let inner = match (object.kind, sort, parameter.ty()) {
            (ObjectKind::Context, Sort::Context, _) => return Ok(Pattern::Context(context)),
            (ObjectKind::Term(term), Sort::Term | Sort::Parameter, Shape::Boxed(_, ty)) => {
                self.term(Applied::of(term), ty)?
            }
            (
                ObjectKind::Subst(tree::Subst { head: SubstHead::Variable(name, None), terms: [], .. }),
                Sort::Substitution | Sort::Renaming,
                _,
            ) => Pattern::Hole(self.hole(name.text)),
            _ => return Err(misfit()),
        };
        Ok(Pattern::Boxed(context, inner.into()))
    }

    /// The fields must be those of an element, or its first few, up to renaming. A looser pattern would give an assumption that the schema
    /// does not have the look of one that it has.
    fn element(&mut self, path: Path<'_>, written: &'r [Typed<'r>], span: Span) -> Resolved<(DeclarationId, Form)> {
        let schema = self.declared(path, &[NameKind::Schema], "a schema")?;
        let Some(Shape::Schema(elements)) = self.scope.facts().shapes.statements.get(&schema) else {
            return Err(Fault::Unusable);
        };
        let fields = written.iter().map(|field| Ok((self.hole(field.name.text), self.ty(field.ty)?)));
        let form = Form::Element(fields.collect::<Resolved<_>>()?);
        let is_exact = |fields: &Vec<_>| {
            let Some(bindings) = form.match_element(fields) else { return false };
            let mut seen = Vec::new();
            bindings.iter().all(|(_, shape)| {
                let (Shape::Bound(name, _) | Shape::Meta(name, _)) = shape else { return false };
                let is_new = name.is_empty() || !seen.contains(&name);
                seen.push(name);
                is_new
            })
        };
        if !elements.iter().any(is_exact) {
            let problem = error(span, format!("this is no element of `{}`", spelling(path)));
            let problem = problem.related(self.declaration(schema).span, "declared here");
            return Err(problem.help("repeat its fields, with a capital for each variable of its `some`").into());
        }
        Ok((schema, form))
    }
}
