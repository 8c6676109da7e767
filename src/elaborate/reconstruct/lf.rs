//! LF types and terms, pure and contextual.

use super::equate::Claim;
use super::names::Meaning;
use super::{Reconstruction, Variable};
use crate::diagnostic::{Code, Problem};
use crate::elaborate::failure::{Elaborated, Failure, ill_typed, unresolved};
use crate::facts::NameKind;
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::fixity::Applied;
use crate::syntax::tree::{self, Field, Name, TermKind as Surface};

pub(super) type Written<'a, 's> = Applied<'a, tree::Term<'s>>;

/// A name with its projection and its substitution.
#[derive(Clone, Copy)]
pub(super) struct WrittenHead<'s> {
    pub meaning: Meaning,
    pub name: Name<'s>,
    pub field: Option<Field<'s>>,
    pub subst: Option<&'s tree::Subst<'s>>,
}

impl<'a, 's> Reconstruction<'a, 's> {
    /// A type or, where `may_be_kind`, a kind.
    pub(super) fn lf_classifier(
        &mut self,
        context: Context<'a>,
        ty: &'a tree::Term<'s>,
        may_be_kind: bool,
    ) -> Elaborated<Type<'a>> {
        let terms = self.store.terms;
        let applied = self.flatten(Applied::of(ty))?;
        self.nested(ty.span, |this| match (applied.head.kind, applied.arguments) {
            (Surface::Type, []) if may_be_kind => Ok(SORT),
            // Nothing after an arrow depends on its argument, so no unknown may.
            (Surface::Arrow(domain, codomain), []) => {
                let domain = this.lf_type(context, domain)?;
                let codomain = this.lf_classifier(context, codomain, may_be_kind)?;
                Ok(terms.pi("", domain, terms.apply_type(codomain, Subst::Shift(1))))
            }
            (Surface::Pi(binder, codomain), []) => {
                let domain = this.lf_type(context, binder.ty)?;
                let inner = this.bind_lf(context, binder.name, domain);
                Ok(terms.pi(binder.name.text, domain, this.lf_classifier(inner, codomain, may_be_kind)?))
            }
            (Surface::Path(path), arguments) => {
                let family = this.resolve_declaration(path, &[NameKind::LfFamily])?;
                let (spine, rest) = this.constant_spine(context, family, applied.head.span, arguments)?;
                if let TypeKind::Pi(_, index, _) = rest.kind {
                    let message = format!("`{}` needs more arguments", this.globals.symbol(family).name);
                    let next = this.show(|printer| printer.within(context, |printer| printer.ty(index)));
                    return Err(ill_typed(ty.span, message).note(format!("the next has type {next}")).into());
                }
                Ok(terms.atom(family, spine))
            }
            _ => Err(unresolved(Problem::error(Code::Syntax, ty.span, "expected an LF type"))),
        })
    }

    pub(super) fn lf_type(&mut self, context: Context<'a>, ty: &'a tree::Term<'s>) -> Elaborated<Type<'a>> {
        self.lf_classifier(context, ty, false)
    }

    /// A type, or a block of types.
    pub(super) fn entry_type(&mut self, context: Context<'a>, ty: &'a tree::Term<'s>) -> Elaborated<Type<'a>> {
        let terms = self.store.terms;
        match ty.kind {
            Surface::Parenthesised(inner) => self.entry_type(context, inner),
            Surface::Block(fields) => self.nested(ty.span, |this| {
                let mut inner = context;
                Ok(terms.block(terms.try_map(fields, |field| -> Elaborated<_> {
                    let ty = this.lf_type(inner, field.ty)?;
                    inner = this.bind_lf(inner, field.name, ty);
                    Ok((field.name.text, ty))
                })?))
            }),
            _ => self.lf_type(context, ty),
        }
    }

    /// `Ψ ⊢ m ⇐ A`
    pub(super) fn term(
        &mut self,
        context: Context<'a>,
        written: Written<'a, 's>,
        ty: Type<'a>,
    ) -> Elaborated<Term<'a>> {
        let (terms, written, ty) = (self.store.terms, self.flatten(written)?, ty);
        let span = written.span;
        let unfit = |this: &Self, message| this.unfit(span, message, |printer| printer.within(context, |p| p.ty(ty)));
        self.nested(span, |this| match (written.head.kind, written.arguments, ty.kind) {
            (Surface::Lambda(name, body), [], TypeKind::Pi(_, domain, codomain)) => {
                let inner = this.bind_lf(context, name, domain);
                Ok(terms.lambda(name.text, this.term(inner, Applied::of(body), codomain)?))
            }
            (Surface::Lambda(..), [], _) => {
                Err(unfit(this, "a λ-abstraction stands where no function is expected").into())
            }
            (Surface::Tuple(items), [], TypeKind::Block(fields)) if items.len() == fields.len() => {
                let (mut earlier, mut values) = (IDENTITY, Few::new());
                for (item, (_, ty)) in items.iter().zip(fields) {
                    let value = this.term(context, Applied::of(item), terms.apply_type(ty, earlier))?;
                    earlier = terms.extend(earlier, value);
                    values.push(value);
                }
                Ok(terms.tuple(terms.slice(&values)))
            }
            (Surface::Tuple([only]), [], TypeKind::Atom(..) | TypeKind::Pi(..)) => {
                this.term(context, Applied::of(only), ty)
            }
            (Surface::Tuple(_), [], _) => Err(unfit(this, "this tuple does not fit its type").into()),
            (Surface::Blank, [], _) if !this.is_pure_lf => {
                let term = this.store.fresh_term("", context, ty, this.reach());
                this.annotate_blank(span, Object::Term(term), MetaType::Term(context, ty));
                Ok(term)
            }
            (Surface::Hole(name), [], _) if !this.is_pure_lf && !this.free.is_allowed() => {
                this.hole(name, terms.comp(CompKind::Box(MetaType::Term(context, ty))))?;
                Ok(this.store.fresh_term("", context, ty, Reach::WHOLE))
            }
            _ => {
                let Some((term, found)) = this.neutral(context, written, Some(ty))? else {
                    return Ok(this.defer(context, written, ty));
                };
                this.equate(span, Claim::Types(context, ty, found))
                    .map_err(|failure| this.in_lf_result(failure, term))?;
                Ok(term)
            }
        })
    }

    /// `Ψ ⊢ r ⇒ A`. `None` if its head is a free variable whose type this occurrence does not show.
    pub(super) fn neutral(
        &mut self,
        context: Context<'a>,
        written: Written<'a, 's>,
        expected: Option<Type<'a>>,
    ) -> Elaborated<Option<(Term<'a>, Type<'a>)>> {
        let terms = self.store.terms;
        if let (Surface::Ascription(term, ty), []) = (written.head.kind, written.arguments) {
            let ty = self.lf_type(context, ty)?;
            return Ok(Some((self.term(context, Applied::of(term), ty)?, ty)));
        }
        let mut head = self.written_head(written.head)?;
        let is_constant = self.kind_of(head.meaning) == NameKind::LfConstant;
        if matches!(head.meaning, Meaning::Global(_)) && !is_constant && self.free.in_pattern() {
            head.meaning = Meaning::Free;
        }
        if let Meaning::Free = head.meaning {
            let Some(meaning) = self.introduce(context, head, written.arguments, expected)? else { return Ok(None) };
            head.meaning = meaning;
        }
        let base = match head.meaning {
            Meaning::Local(Variable::Meta(id), binder)
                if let MetaType::Term(domain, _) | MetaType::Parameter(domain, _) = self.store.slot(id).ty =>
            {
                self.annotate_meta(head.name.span, binder, id);
                let subst = if self.is_pure_lf { Subst::Empty } else { self.subst_for(context, head, domain)? };
                Base::Meta(Meta::Free(id), subst)
            }
            Meaning::Local(Variable::Lf(_), _) | Meaning::Global(_) if head.subst.is_some() => {
                return Err(ill_typed(written.head.span, "only a meta-variable takes a substitution").into());
            }
            Meaning::Local(Variable::Lf(level), _) => Base::Variable(self.current_box.depth - level - 1),
            Meaning::Global(id) if is_constant && head.field.is_none() => {
                self.annotate_global(head.name.span, id);
                let (spine, rest) = self.constant_spine(context, id, head.name.span, written.arguments)?;
                return Ok(Some((terms.root(Base::Constant(id).whole(), spine), rest)));
            }
            meaning => return Err(self.misused(head.name, meaning, "an LF term")),
        };
        let projected = self.project(context, base, head)?;
        let (ty, subst) = self.store.head_type(context, projected).ok_or(Failure::Consequence)?;
        if let Meaning::Local(Variable::Lf(_), binder) = head.meaning {
            self.annotate_lf_variable(written.head.span, binder, context, (ty, subst));
        }
        let (spine, rest) = self.spine(context, (ExprKind::Hole, Few::new()), (ty, subst), written.arguments)?;
        Ok(Some((terms.root(projected, spine), rest)))
    }

    pub(super) fn written_head(&mut self, whole: &tree::Term<'s>) -> Elaborated<WrittenHead<'s>> {
        let (mut term, mut field, mut subst) = (whole, None, None);
        let malformed = |message| unresolved(Problem::error(Code::Syntax, whole.span, message));
        loop {
            match term.kind {
                Surface::Parenthesised(inner) => term = inner,
                Surface::Substituted(inner, own) if subst.is_none() && !self.is_pure_lf => {
                    (term, subst) = (inner, Some(own))
                }
                Surface::Projection(inner, own) if field.is_none() && !self.is_pure_lf => {
                    (term, field) = (inner, Some(own))
                }
                Surface::Blank if self.is_pure_lf || subst.is_some() => {
                    return Ok(WrittenHead {
                        meaning: Meaning::Free,
                        name: Name { text: "_", span: term.span },
                        field,
                        subst,
                    });
                }
                Surface::Path(path) => {
                    let (meaning, name, rest) = self.resolve(path)?;
                    return match (rest, field) {
                        ([], _) => Ok(WrittenHead { meaning, name, field, subst }),
                        _ if matches!(meaning, Meaning::Free) && !name.text.starts_with('#') => {
                            Err(unresolved(self.unbound(name)))
                        }
                        (&[own], None) => Ok(WrittenHead { meaning, name, field: Some(Field::Name(own)), subst }),
                        _ => Err(malformed("a field cannot be projected again")),
                    };
                }
                Surface::Lambda(..) if subst.is_none() => {
                    return Err(ill_typed(
                        whole.span,
                        "the type of a λ-abstraction must be known, so it cannot be applied or matched",
                    )
                    .into());
                }
                Surface::Blank => return Err(ill_typed(whole.span, "the type of this `_` is not known").into()),
                Surface::Hole(_) => return Err(ill_typed(whole.span, "a hole cannot stand here").into()),
                _ if subst.is_some() => {
                    return Err(ill_typed(whole.span, "only a meta-variable takes a substitution, once").into());
                }
                _ => return Err(malformed("expected an LF term")),
            }
        }
    }

    pub(super) fn project(
        &mut self,
        context: Context<'a>,
        base: Base<'a>,
        head: WrittenHead<'s>,
    ) -> Elaborated<Head<'a>> {
        let Some(field) = head.field else { return Ok(base.whole()) };
        let declared = match base {
            Base::Variable(index) if let Some(Context::Extend(entry)) = self.store.prefix(context, index) => entry.ty,
            Base::Meta(Meta::Free(id), _) if let MetaType::Parameter(_, ty) = self.store.slot(id).ty => ty,
            _ => SORT,
        };
        field_number(declared, field).map(|field| Head { base, field }).ok_or_else(|| {
            let (name, span) = (head.name.text, head.name.span);
            match (declared.kind, field) {
                (TypeKind::Block(fields), _) => {
                    let names: Vec<_> = (1..).zip(fields).map(|(n, (name, _))| format!("`{name}` ({n})")).collect();
                    ill_typed(span, format!("`{name}` has no such field"))
                        .note(format!("its fields are {}", names.join(", ")))
                }
                _ if let Some(only) = declared.field_name => {
                    ill_typed(span, format!("`{name}` has no such field")).note(format!("its fields are `{only}` (1)"))
                }
                _ => ill_typed(span, format!("`{name}` is not a block, so it has no fields")),
            }
            .into()
        })
    }

    /// The arguments of a family or a constant, after unknowns for the implicit ones; and what is left of its type.
    fn constant_spine(
        &mut self,
        context: Context<'a>,
        id: Global,
        span: Span,
        arguments: &[Written<'a, 's>],
    ) -> Elaborated<(&'a [Term<'a>], Type<'a>)> {
        let terms = self.store.terms;
        let mut ty = self.store.signature.classifier(id).ok_or(Failure::Consequence)?;
        let (mut subst, mut spine) = (Subst::Empty, Few::new());
        for _ in 0..self.globals.symbol(id).implicit {
            let TypeKind::Pi(name, domain, codomain) = ty.kind else { break };
            let domain = terms.apply_type(domain, subst);
            let unknown =
                self.store.fresh_term(name, context, domain, if self.is_pure_lf { Reach::WHOLE } else { self.reach() });
            self.annotate_instance(span, name, Object::Term(unknown), MetaType::Term(context, domain));
            spine.push(unknown);
            (ty, subst) = (codomain, terms.extend(subst, unknown));
        }
        self.spine(context, (ExprKind::Global(id), spine), (ty, subst), arguments)
    }

    /// `callee` is what messages name as the owner of the arguments; a hole stands for a variable.
    fn spine(
        &mut self,
        context: Context<'a>,
        (callee, mut spine): (ExprKind<'a>, Few<Term<'a>>),
        (mut ty, mut subst): (Type<'a>, Subst<'a>),
        arguments: &[Written<'a, 's>],
    ) -> Elaborated<(&'a [Term<'a>], Type<'a>)> {
        let terms = self.store.terms;
        for (number, &argument) in arguments.iter().enumerate() {
            let TypeKind::Pi(_, domain, codomain) = ty.kind else {
                let found =
                    self.show(|printer| printer.within(context, |printer| printer.ty(terms.apply_type(ty, subst))));
                return Err(self.extra_argument(argument.span, (callee, number), &found));
            };
            let term = self.term(context, argument, terms.apply_type(domain, subst));
            let term = term.map_err(|failure| self.in_argument(failure, callee, number))?;
            spine.push(term);
            (ty, subst) = (codomain, terms.extend(subst, term));
        }
        Ok((terms.slice(&spine), terms.apply_type(ty, subst)))
    }
}

/// The projection that a written field is. The only field of a block is the variable itself, and any variable passes
/// for such a block.
pub(super) fn field_number(ty: Type<'_>, field: Field<'_>) -> Option<u32> {
    let only = [(ty.field_name.copied().unwrap_or_default(), ty)];
    let fields = if let TypeKind::Block(fields) = ty.kind { fields } else { &only };
    let position = match field {
        _ if matches!(ty.kind, TypeKind::Sort) => None,
        Field::Number(number) => (number as usize).checked_sub(1).filter(|&position| position < fields.len()),
        Field::Name(name) => fields.iter().rposition(|(own, _)| *own == name.text),
    };
    position.map(|position| if fields.len() == 1 { 0 } else { position as u32 + 1 })
}
