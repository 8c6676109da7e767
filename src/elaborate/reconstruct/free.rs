//! Free variables of declarations and patterns. Each is rigid, and its type is read off an occurrence that is a pattern.

use super::deferred::Deferred;
use super::lf::{Written, WrittenHead, field_number};
use super::names::Meaning;
use super::{Reconstruction, Variable};
use crate::diagnostic::{Code, Problem};
use crate::elaborate::failure::{Elaborated, ill_typed};
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::fixity::Applied;
use crate::syntax::tree::{self, Name, SubstHead};
use crate::unknowns::{Guess, OpenSchemas};

#[derive(Default)]
pub(super) struct FreeVariables<'a, 's> {
    pub place: Place,
    /// In order of first occurrence; without a slot until its type is known.
    pub variables: Vec<(Name<'s>, Option<MetaId>)>,
    pub deferred: Vec<Deferred<'a, 's>>,
    /// For a new context variable of a pattern that shows no schema: that of the box that is matched.
    pub schema: Option<Global>,
    /// Of the schema's elements that a `#p.k` may belong to: which to take, and how many there are.
    pub element: usize,
    pub elements: usize,
    /// No better occurrence will come, so a type may be read off one under a substitution variable.
    pub is_last_resort: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) enum Place {
    /// An unbound name is an error.
    #[default]
    Expression,
    Statement,
    /// The annotation of a `let` that is checked against it: an unbound name is an unknown.
    Claim,
    /// The locals before this one are hidden.
    Pattern(usize),
}

impl FreeVariables<'_, '_> {
    pub fn at(place: Place) -> Self {
        FreeVariables { place, ..Self::default() }
    }

    pub fn is_allowed(&self) -> bool {
        !matches!(self.place, Place::Expression)
    }

    pub fn in_pattern(&self) -> bool {
        matches!(self.place, Place::Pattern(_))
    }

    pub fn first_visible_local(&self) -> usize {
        if let Place::Pattern(first) = self.place { first } else { 0 }
    }

    pub fn find(&self, name: &str) -> Option<(Option<MetaId>, Span)> {
        self.variables.iter().rfind(|(own, _)| own.text == name).map(|&(own, id)| (id, own.span))
    }
}

impl<'a, 's> Reconstruction<'a, 's> {
    /// Gives a free variable its type. A blank becomes an unknown, except in pure LF.
    pub(super) fn declare_free(&mut self, name: Name<'s>, ty: MetaType<'a>) -> Meaning {
        if is_blank(name) {
            let id = if self.is_pure_lf { self.store.declare("_", ty) } else { self.store.fresh("", ty) };
            return Meaning::Local(Variable::Meta(id), name.span);
        }
        let id = match self.free.place {
            Place::Claim => self.store.fresh(name.text, ty),
            _ => self.store.declare(name.text, ty),
        };
        match self.free.variables.iter_mut().find(|(own, id)| own.text == name.text && id.is_none()) {
            Some((_, slot)) => *slot = Some(id),
            None => self.free.variables.push((name, Some(id))),
        }
        self.lookup(name.text)
    }

    pub(super) fn allow_free(&self, name: Name<'s>) -> Elaborated {
        if self.free.is_allowed() || is_blank(name) { Ok(()) } else { Err(self.unbound(name).into()) }
    }

    /// Declares the head of a term as a free variable, if this occurrence shows its type.
    pub(super) fn introduce(
        &mut self,
        context: Context<'a>,
        head: WrittenHead<'s>,
        arguments: &[Written<'a, 's>],
        expected: Option<Type<'a>>,
    ) -> Elaborated<Option<Meaning>> {
        let name = head.name;
        self.allow_free(name)?;
        if name.text.starts_with('$') {
            return Err(ill_typed(name.span, "a substitution variable can only start a substitution").into());
        }
        let is_parameter = name.text.starts_with('#');
        let ty = match expected {
            None => None,
            Some(expected) if self.is_pure_lf => self.function_type(context, arguments, expected)?,
            Some(_) if is_parameter && head.field.is_some() => self.block_parameter_type(context, head, expected)?,
            Some(expected) if !arguments.is_empty() => match self.misspelt_head(name, expected, arguments.len()) {
                Some(problem) if !is_parameter => return Err(problem.into()),
                _ => None,
            },
            Some(expected) if !is_parameter && !matches!(expected.kind, TypeKind::Atom(..)) => {
                return Err(self.not_atomic(name, context, expected).into());
            }
            Some(expected) => self.domain_of(context, head.subst)?.map(|(domain, subst)| {
                let ty =
                    self.store.guess_inverse(expected, subst).unwrap_or_else(|| self.general_type(domain, expected));
                if is_parameter { MetaType::Parameter(domain, ty) } else { MetaType::Term(domain, ty) }
            }),
        };
        if self.free.find(name.text).is_none() && !is_blank(name) {
            self.warn_if_misspelt(name, expected);
            self.free.variables.push((name, None));
        }
        Ok(ty.map(|ty| self.declare_free(name, ty)))
    }

    /// Declares a free substitution variable, if this occurrence shows its range.
    pub(super) fn introduce_subst(
        &mut self,
        context: Context<'a>,
        name: Name<'s>,
        subst: Option<&'s tree::Subst<'s>>,
        domain: Context<'a>,
        renaming: bool,
    ) -> Elaborated<Option<Meaning>> {
        self.allow_free(name)?;
        if self.free.find(name.text).is_none() && !is_blank(name) {
            self.free.variables.push((name, None));
        }
        let range = self.domain_of(context, subst)?;
        Ok(range.map(|(range, _)| self.declare_free(name, MetaType::Subst { range, domain, renaming })))
    }

    /// `F x y : A` gives `F : Πx. Πy. A`.
    fn function_type(
        &mut self,
        context: Context<'a>,
        arguments: &[Written<'a, 's>],
        expected: Type<'a>,
    ) -> Elaborated<Option<MetaType<'a>>> {
        let start = (Context::Empty, Subst::Empty);
        let Some((domain, subst)) = self.extend_domain(context, start, arguments.iter().copied())? else {
            return Ok(None);
        };
        let result = self.store.guess_inverse(expected, subst).unwrap_or_else(|| self.general_type(domain, expected));
        Ok(Some(MetaType::Term(Context::Empty, self.abstract_over(domain, result))))
    }

    /// `ΠΨ. A`, for a context without a variable.
    pub(super) fn abstract_over(&self, context: Context<'a>, ty: Type<'a>) -> Type<'a> {
        self.store
            .entries(context)
            .1
            .iter()
            .fold(ty, |ty, entry| self.store.terms.pi(if ty.is_within(0) { "" } else { entry.name }, entry.ty, ty))
    }

    /// `#p.k` belongs to an element of the schema that has such a field, of the expected family if one has.
    fn block_parameter_type(
        &mut self,
        context: Context<'a>,
        head: WrittenHead<'s>,
        expected: Option<Type<'a>>,
    ) -> Elaborated<Option<MetaType<'a>>> {
        let (Some((domain, _)), Some(field)) = (self.domain_of(context, head.subst)?, head.field) else {
            return Ok(None);
        };
        let (variable, entries) = self.store.entries(domain);
        let schema = variable.and_then(|variable| self.store.known_schema(variable));
        let elements = schema.and_then(|schema| self.store.signature.schema(schema)).unwrap_or_default();
        let candidates = elements.iter().map(|element| (Some(element), element.ty));
        let candidates = candidates.chain(entries.iter().map(|entry| (None, entry.ty)));
        let target = expected.and_then(|ty| ty.target());
        let chosen = candidates.filter_map(|(element, ty)| {
            let number = field_number(ty, field)?;
            Some((!ty.fields().any(|(own, ty)| own == number && ty.target() == target), element, ty))
        });
        let fitting = chosen.clone().filter(|&(differs, element, _)| !differs && element.is_some());
        self.free.elements = self.free.elements.max(fitting.clone().count());
        let ty = match fitting.clone().nth(self.free.element).or(chosen.min_by_key(|&(differs, ..)| differs)) {
            Some((_, Some(element), _)) => self.store.fresh_element(domain, element, self.reach()),
            Some((_, None, ty)) => self.general_type(domain, ty),
            None if variable.is_some() && schema.is_none() => return Ok(None),
            None => return Err(ill_typed(head.name.span, "no block of this context has such a field").into()),
        };
        Ok(Some(MetaType::Parameter(domain, ty)))
    }

    /// The domain of a written substitution that is a pattern, and the substitution.
    fn domain_of(
        &mut self,
        context: Context<'a>,
        subst: Option<&'s tree::Subst<'s>>,
    ) -> Elaborated<Option<(Context<'a>, Subst<'a>)>> {
        let Some(subst) = subst else { return Ok(Some((context, IDENTITY))) };
        let start = match (subst.head, self.store.entries(context)) {
            (SubstHead::Identity(_), (Some(variable), entries)) => {
                (Context::Variable(variable), Subst::Shift(entries.len() as u32))
            }
            (SubstHead::Identity(_) | SubstHead::Empty, _) => (Context::Empty, Subst::Empty),
            (SubstHead::Variable(name, _), _) => match self.lookup(name.text) {
                Meaning::Local(Variable::Meta(id), _)
                    if let MetaType::Subst { domain, .. } = self.store.slot(id).ty
                        && self.free.is_last_resort =>
                {
                    (domain, self.store.terms.subst_variable(Meta::Free(id), 0, IDENTITY))
                }
                _ => return Ok(None),
            },
        };
        self.extend_domain(context, start, subst.terms.iter().map(Applied::of))
    }

    /// Adds an entry to a domain for each of `items`, if they are distinct variables.
    fn extend_domain(
        &mut self,
        context: Context<'a>,
        (mut domain, mut subst): (Context<'a>, Subst<'a>),
        items: impl Iterator<Item = Written<'a, 's>>,
    ) -> Elaborated<Option<(Context<'a>, Subst<'a>)>> {
        let terms = self.store.terms;
        for item in items {
            let Some((name, head)) = self.bound_variable(context, item, &mut Vec::new())? else { return Ok(None) };
            let Some((ty, shift)) = self.store.head_type(context, head) else { return Ok(None) };
            let ty = terms.apply_type(ty, shift);
            let ty = self.store.guess_inverse(ty, subst).unwrap_or_else(|| self.general_type(domain, ty));
            (domain, subst) = (terms.declare(domain, name, ty), terms.extend(subst, terms.root(head, &[])));
            if !self.free.is_last_resort && !self.store.is_pattern(subst) {
                return Ok(None);
            }
        }
        Ok(Some((domain, subst)))
    }

    /// The variable or the projection that a written term is, perhaps η-expanded under `binders`.
    fn bound_variable(
        &mut self,
        context: Context<'a>,
        written: Written<'a, 's>,
        binders: &mut Vec<&'s str>,
    ) -> Elaborated<Option<(&'s str, Head<'a>)>> {
        let written = self.flatten(written)?;
        match written.head.kind {
            tree::TermKind::Lambda(name, body) if written.arguments.is_empty() => {
                binders.push(name.text);
                return self.bound_variable(context, Applied::of(body), binders);
            }
            tree::TermKind::Path(_) | tree::TermKind::Projection(..) => {}
            _ => return Ok(None),
        }
        let is_binder = |(argument, binder): (&Written<'a, 's>, &&str)| matches!(argument.head.kind, tree::TermKind::Path([name]) if name.text == *binder);
        let head = self.written_head(written.head)?;
        match head.meaning {
            Meaning::Local(Variable::Lf(level), _)
                if written.arguments.len() == binders.len()
                    && written.arguments.iter().zip(&*binders).all(is_binder) =>
            {
                let base = Base::Variable(self.current_box.depth - level - 1);
                Ok(Some((head.name.text, self.project(context, base, head)?)))
            }
            _ => Ok(None),
        }
    }

    /// A type of the same shape in `context`, with unknowns for all indices.
    pub(super) fn general_type(&mut self, context: Context<'a>, shape: Type<'a>) -> Type<'a> {
        let terms = self.store.terms;
        let general = match shape.kind {
            TypeKind::Sort => shape,
            TypeKind::Atom(family, indices) => {
                let (mut kind, mut earlier) = (self.store.signature.classifier(family).unwrap_or(SORT), Subst::Empty);
                let indices = terms.map(indices, |_| {
                    let TypeKind::Pi(name, domain, codomain) = kind.kind else { return INVALID };
                    let index = self.store.fresh_term(name, context, terms.apply_type(domain, earlier), Reach::WHOLE);
                    (kind, earlier) = (codomain, terms.extend(earlier, index));
                    index
                });
                terms.atom(family, indices)
            }
            TypeKind::Pi(name, domain, codomain) => {
                let domain = self.general_type(context, domain);
                terms.pi(name, domain, self.general_type(terms.declare(context, name, domain), codomain))
            }
            TypeKind::Block(fields) => {
                let mut inner = context;
                terms.block(terms.map(fields, |(name, shape)| {
                    let ty = self.general_type(inner, shape);
                    inner = terms.declare(inner, name, ty);
                    (name, ty)
                }))
            }
        };
        terms.with_field_name(general, shape.field_name)
    }

    /// A misspelt constant silently becomes a free variable, and so does an operator written without spaces.
    fn warn_if_misspelt(&mut self, name: Name<'s>, expected: Option<Type<'a>>) {
        let text = name.text;
        let is_word = text.chars().all(|c| c.is_alphanumeric() || "_'#-".contains(c));
        let help = if !is_word {
            let has_operands = text.starts_with(char::is_alphanumeric) && text.ends_with(char::is_alphanumeric);
            self.lexical_help(text).filter(|_| has_operands && !self.free.in_pattern())
        } else if self.is_pure_lf && text.len() >= 3 && !text.starts_with(char::is_uppercase) {
            let family = expected.and_then(|ty| self.store.signature.family(ty.target()?));
            let mut constants =
                family.into_iter().flat_map(|family| &family.constants).map(|&id| self.globals.symbol(id).name);
            constants
                .find(|other| strsim::osa_distance(text, other) == 1)
                .map(|other| format!("did you mean `{other}`?"))
        } else {
            None
        };
        let message = || format!("`{text}` is not declared, so it is a new variable");
        self.warnings.extend(help.map(|help| Problem::warning(Code::Scope, name.span, message()).help(help)));
    }
}

pub(super) fn is_blank(name: Name<'_>) -> bool {
    matches!(name.text, "_" | "#_" | "$_")
}
