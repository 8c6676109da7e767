//! What a name means where it stands.

use super::{Local, Reconstruction, Variable};
use crate::diagnostic::{Certainty, Code, Mend, Problem};
use crate::elaborate::failure::{Elaborated, Failure, unresolved};
use crate::elaborate::globals::{State, describe};
use crate::facts::NameKind;
use crate::kernel::*;
use crate::print::kind_of;
use crate::source::Span;
use crate::syntax::fixity::{Applied, Fixity, Item};
use crate::syntax::tree::{Name, Path};

/// How many names are compared with an unknown one.
const MAX_SUGGESTIONS: usize = 2_000;

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// A variable, and the span of its binder.
    Local(Variable, Span),
    Global(Global),
    /// Not bound; or, in a pattern, bound outside it.
    Free,
}

impl<'a, 's> Reconstruction<'a, 's> {
    pub(super) fn lookup(&self, name: &str) -> Meaning {
        let position = self.locals.iter().rposition(|local| local.name.text == name);
        match position {
            Some(position) if position >= self.free.first_visible_local() => {
                Meaning::Local(self.locals[position].variable, self.locals[position].name.span)
            }
            _ => match (self.free.find(name), position) {
                (Some((Some(id), binder)), _) => Meaning::Local(Variable::Meta(id), binder),
                (Some((None, _)), _) | (None, Some(_)) => Meaning::Free,
                (None, None) => self.global(name).map_or(Meaning::Free, Meaning::Global),
            },
        }
    }

    fn global(&self, name: &str) -> Option<Global> {
        match self.respelt {
            Some(suspicion) if suspicion.name.text == name && self.free.in_pattern() => Some(suspicion.constant),
            _ => self.globals.get_declared(name),
        }
    }

    /// Follows the modules at the start of a path. Returns the name that is reached, and the names after it.
    pub(super) fn resolve(&mut self, path: Path<'s>) -> Elaborated<(Meaning, Name<'s>, Path<'s>)> {
        let meaning = match self.lookup(path[0].text) {
            // A pattern's variables hide no module.
            Meaning::Free if path.len() > 1 && self.free.in_pattern() => {
                let module = self.globals.get(path[0].text).filter(|&id| self.is_module(id));
                module.map_or(Meaning::Free, Meaning::Global)
            }
            meaning => meaning,
        };
        self.descend(meaning, path)
    }

    fn is_module(&self, id: Global) -> bool {
        self.globals.symbol(id).kind == NameKind::Module
    }

    fn descend(&mut self, mut meaning: Meaning, mut path: Path<'s>) -> Elaborated<(Meaning, Name<'s>, Path<'s>)> {
        while let (Meaning::Global(module), [name, member, ..]) = (meaning, path)
            && self.is_module(module)
        {
            self.annotate_global(name.span, module);
            let Some(id) = self.globals.member(module, member.text) else {
                let message = format!("module `{}` has no `{}`", name.text, member.text);
                let problem = Problem::error(Code::Scope, member.span, message);
                return Err(unresolved(suggest(problem, member.text, self.globals.members(module).map(|m| m.0))));
            };
            (meaning, path) = (Meaning::Global(id), &path[1..]);
        }
        match meaning {
            Meaning::Global(id) if self.globals.state(id) == State::Failed => Err(Failure::Consequence),
            Meaning::Global(id) if self.globals.state(id) == State::Withdrawn => Err(Problem::error(
                Code::Scope,
                path[0].span,
                format!("`{}` failed under `--not`, so it is not declared", path[0].text),
            )
            .into()),
            Meaning::Global(id) if self.globals.state(id) == State::Pending => {
                let message = format!("`{}` is declared by this very group, and cannot be used here", path[0].text);
                Err(unresolved(
                    Problem::error(Code::Scope, path[0].span, message).help("if a variable is meant, rename it"),
                ))
            }
            _ => Ok((meaning, path[0], &path[1..])),
        }
    }

    /// The declaration of one of these kinds that the whole path names.
    pub(super) fn resolve_declaration(&mut self, path: Path<'s>, kinds: &[NameKind]) -> Elaborated<Global> {
        match self.resolve_prefix(path, kinds)? {
            (id, []) => Ok(id),
            (id, [extra, ..]) => {
                Err(self.misused(path[0], Meaning::Global(id), &format!("a module with `{}`", extra.text)))
            }
        }
    }

    /// The declaration of one of these kinds that the path starts with, and the rest of the path.
    pub(super) fn resolve_prefix(&mut self, path: Path<'s>, kinds: &[NameKind]) -> Elaborated<(Global, Path<'s>)> {
        // Neither a statement's free variable nor one that a pattern cannot see hides a type.
        let first = path[0].text;
        let is_visible = self.locals[self.free.first_visible_local()..].iter().any(|local| local.name.text == first);
        let is_hidden = is_visible
            || self.free.in_pattern() && self.free.find(first).is_some()
            || kinds == [NameKind::Constructor] && self.locals.iter().any(|local| local.name.text == first);
        let meaning = match self.global(first) {
            Some(id) if !is_hidden => Meaning::Global(id),
            _ => self.lookup(first),
        };
        match self.descend(meaning, path)? {
            (Meaning::Global(id), name, rest) if kinds.contains(&self.globals.symbol(id).kind) => {
                self.annotate_global(name.span, id);
                Ok((id, rest))
            }
            (Meaning::Free, name, _) => Err(unresolved(self.unbound(name))),
            (meaning, name, _) => {
                let wanted = if kinds.len() > 2 { "a name that can be an operator" } else { describe(kinds[0]) };
                Err(self.misused(name, meaning, wanted))
            }
        }
    }

    pub(super) fn flatten<T: Item>(&self, applied: Applied<'a, T>) -> Elaborated<Applied<'a, T>> {
        let fixity = |item: &T| item.path().filter(|_| self.globals.has_operators).and_then(|path| self.fixity(path));
        applied.flatten(self.arena, fixity).map_err(Failure::Unresolved)
    }

    fn fixity(&self, path: Path<'_>) -> Option<Fixity> {
        let first = self.globals.get(path[0].text)?;
        let id = path[1..].iter().try_fold(first, |module, member| self.globals.member(module, member.text))?;
        self.globals.symbol(id).fixity.filter(|_| matches!(self.lookup(path[0].text), Meaning::Global(_)))
    }

    pub(super) fn kind_of(&self, meaning: Meaning) -> NameKind {
        match meaning {
            Meaning::Global(id) => self.globals.symbol(id).kind,
            Meaning::Local(Variable::Lf(_), _) => NameKind::LfVariable,
            Meaning::Local(Variable::Meta(id), _) => kind_of(self.store.slot(id).ty),
            Meaning::Local(Variable::Program(_), _) => NameKind::ProgramVariable,
            Meaning::Free => NameKind::MetaVariable,
        }
    }

    pub(super) fn misused(&self, name: Name<'s>, meaning: Meaning, wanted: &str) -> Failure {
        let (text, kind) = (name.text, self.kind_of(meaning));
        let mut problem =
            Problem::error(Code::Scope, name.span, format!("`{text}` is {}, not {wanted}", describe(kind)));
        if let Meaning::Local(_, binder) = meaning {
            problem = problem.related(binder, "bound here");
        }
        unresolved(match (kind, wanted) {
            (NameKind::ProgramVariable, "an LF term") => {
                problem.help(format!("take it out of its box first: `let [_ ⊢ X] = {text} in …`"))
            }
            (NameKind::MetaVariable | NameKind::LfConstant, "an expression") => {
                problem.help(format!("put it in a box: `[_ ⊢ {text}]`"))
            }
            (NameKind::Observation, "an expression") => problem.help(format!("an observation is written `e .{text}`")),
            (NameKind::LfFamily | NameKind::LfConstant | NameKind::MetaVariable, "a context variable") => {
                problem.help(format!("a box without a turnstile is a context; write `[⊢ {text}]`"))
            }
            (NameKind::ContextVariable, "an LF type family") => {
                problem.help(format!("the type of a substitution is written `$[h ⊢ {text}]`, and its variable `$S`"))
            }
            (NameKind::LfFamily, "a computation type") => problem.help(format!("put it in a box: `[⊢ {text}]`")),
            _ => problem,
        })
    }

    pub(super) fn unbound(&self, name: Name<'s>) -> Problem {
        let text = name.text;
        let mut problem =
            Problem::error(Code::Scope, name.span, format!("`{text}` is not declared")).label("not in scope");
        problem.unbound = Some(text.to_owned());
        if let Some(help) = self.lexical_help(text) {
            return problem.help(help);
        }
        let is_implicit = |&id: &MetaId| self.store.slot(id).name == text;
        if !self.free.in_pattern() && self.metas.iter().any(is_implicit) {
            return problem.help("an implicit argument has no name in the body: write `_`, or name it with a pattern");
        }
        suggest(problem, text, self.locals.iter().map(|local| local.name.text).chain(self.globals.names()))
    }

    /// What to write instead of a name that was probably meant as something else.
    pub(super) fn lexical_help(&self, text: &str) -> Option<String> {
        if text == "·" {
            return Some("the empty substitution is written `^`, as in `$[h ⊢ ^]`".to_owned());
        }
        if ["$", "#"].iter().any(|sigil| matches!(self.lookup(&format!("{sigil}{text}")), Meaning::Local(..))) {
            return Some("a substitution variable keeps its `$`, and a parameter its `#`".to_owned());
        }
        let declared = self.globals.symbols.iter().filter(|symbol| symbol.fixity.is_some()).map(|symbol| symbol.name);
        let mut operators =
            ["→", "←", "⇒"].into_iter().chain(declared.filter(|name| !name.contains(char::is_alphanumeric)));
        let operator = operators.find(|&operator| text != operator && text.contains(operator))?;
        let spaced = text.replace(operator, &format!(" {operator} "));
        Some(format!("`{text}` is read as one name; write `{}`", spaced.trim()))
    }

    pub(super) fn bind(&mut self, name: Name<'s>, variable: Variable) {
        self.locals.push(Local { name, variable });
    }

    /// Extends an LF context by a named variable.
    pub(super) fn bind_lf(&mut self, context: Context<'a>, name: Name<'s>, ty: Type<'a>) -> Context<'a> {
        self.annotate_lf_variable(name.span, name.span, context, (ty, IDENTITY));
        self.bind(name, Variable::Lf(self.current_box.depth));
        self.current_box.depth += 1;
        self.store.terms.declare(context, name.text, ty)
    }

    pub(super) fn bind_meta(&mut self, name: Name<'s>, id: MetaId) {
        self.annotate_meta(name.span, name.span, id);
        self.bind(name, Variable::Meta(id));
    }

    pub(super) fn bind_value(&mut self, name: Name<'s>, ty: CompType<'a>) {
        self.annotate_value(name.span, name.span, ty);
        self.bind(name, Variable::Program(self.values.len()));
        self.values.push((name.text, ty));
    }
}

/// Adds the nearest of `candidates` as a help, if one is near.
pub(super) fn suggest<'n>(problem: Problem, name: &str, candidates: impl Iterator<Item = &'n str>) -> Problem {
    let allowed = (name.chars().count() / 3).max(usize::from(name.chars().count() > 1));
    let plausible = candidates.filter(|other| *other != "_" && other.len().abs_diff(name.len()) <= 4 * allowed);
    let nearest = plausible.take(MAX_SUGGESTIONS).map(|other| (strsim::osa_distance(name, other), other)).min();
    match nearest {
        Some((distance @ 1.., other)) if distance <= allowed => {
            let mend = Mend::new(Certainty::Likely, format!("write `{other}`")).replace(problem.span, other);
            problem.help(format!("did you mean `{other}`?")).mend(mend)
        }
        _ => problem,
    }
}
