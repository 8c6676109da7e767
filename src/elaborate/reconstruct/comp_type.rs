//! Computation types and kinds.

use super::Reconstruction;
use super::free::Place;
use crate::diagnostic::{Code, Problem};
use crate::elaborate::failure::{Elaborated, Failure, ill_typed, unresolved};
use crate::facts::NameKind;
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::fixity::Applied;
use crate::syntax::tree::{self, TypeKind as Surface};
use crate::unknowns::CopyOut;

/// A type whose `Π`s still bind variables of the store, so that unknowns under them can be solved later.
#[derive(Clone, Copy)]
pub(super) enum OpenType<'a> {
    Closed(CompType<'a>),
    Arrow(&'a OpenType<'a>, &'a OpenType<'a>),
    Pi { variable: MetaId, implicit: bool, body: &'a OpenType<'a> },
    Product(&'a [OpenType<'a>]),
}

/// What a written classifier ends in.
#[derive(Clone, Copy)]
pub(in crate::elaborate) enum Ending<'s> {
    Type,
    Ctype,
    /// `ctype`, which is to be replaced by the body of a `typedef`.
    Definition(&'s tree::Type<'s>),
}

impl<'a> OpenType<'a> {
    pub fn close<'o>(&self, copier: &mut CopyOut<'a, 'o, '_>) -> CompType<'o> {
        let out = copier.out;
        match *self {
            OpenType::Closed(ty) => copier.comp_type(ty),
            OpenType::Arrow(domain, codomain) => {
                out.comp(CompKind::Arrow(domain.close(copier), codomain.close(copier)))
            }
            OpenType::Pi { variable, implicit, body } => {
                copier.bind_pi(variable, implicit, |copier| body.close(copier))
            }
            OpenType::Product(factors) => out.comp(CompKind::Product(out.map(factors, |factor| factor.close(copier)))),
        }
    }

    /// Visits the variables in order, and lists those that a `Π` binds.
    pub fn walk(&self, store: &Store<'a>, walk: &mut Walk<'a, '_>, bound: &mut Vec<MetaId>) {
        match *self {
            OpenType::Closed(ty) => walk.comp_type(ty),
            OpenType::Arrow(domain, codomain) => [domain, codomain].iter().for_each(|ty| ty.walk(store, walk, bound)),
            OpenType::Product(factors) => factors.iter().for_each(|ty| ty.walk(store, walk, bound)),
            OpenType::Pi { variable, body, .. } => {
                bound.push(variable);
                walk.meta_type(store.slot(variable).ty);
                body.walk(store, walk, bound);
            }
        }
    }
}

impl<'a, 's> Reconstruction<'a, 's> {
    /// A type inside a body.
    pub(super) fn comp_type(&mut self, ty: &'s tree::Type<'s>) -> Elaborated<CompType<'a>> {
        match self.open_type(ty, Ending::Type)? {
            OpenType::Closed(ty) => Ok(ty),
            open => {
                self.resume_deferred()?;
                self.retry()?;
                Ok(open.close(&mut CopyOut::new(&self.store, self.store.terms).keeping_variables()))
            }
        }
    }

    pub(super) fn open_type(&mut self, ty: &'a tree::Type<'s>, ending: Ending<'s>) -> Elaborated<OpenType<'a>> {
        let (terms, applied) = (self.store.terms, self.flatten(Applied::of(ty))?);
        let malformed = |message| Err(unresolved(Problem::error(Code::Syntax, ty.span, message)));
        self.nested(ty.span, |this| match (applied.head.kind, applied.arguments, ending) {
            (Surface::Pi { binder, implicit, body }, [], _) => {
                let ty = this.meta_type(binder.ty)?;
                let variable = this.store.declare(binder.name.text, ty);
                this.bind_meta(binder.name, variable);
                this.metas.extend((!this.free.in_pattern()).then_some(variable));
                Ok(OpenType::Pi { variable, implicit, body: terms.alloc(this.open_type(body, ending)?) })
            }
            (Surface::Arrow(domain, codomain), [], Ending::Type) => {
                Ok(match (this.open_type(domain, ending)?, this.open_type(codomain, ending)?) {
                    (OpenType::Closed(a), OpenType::Closed(b)) => OpenType::Closed(terms.comp(CompKind::Arrow(a, b))),
                    (domain, codomain) => OpenType::Arrow(terms.alloc(domain), terms.alloc(codomain)),
                })
            }
            (Surface::Arrow(domain, codomain), [], _) => {
                let OpenType::Closed(&CompKind::Box(index)) = this.open_type(domain, Ending::Type)? else {
                    return Err(ill_typed(domain.span, "an index of a computation type must be a box").into());
                };
                let variable = this.store.declare("", index);
                Ok(OpenType::Pi { variable, implicit: false, body: terms.alloc(this.open_type(codomain, ending)?) })
            }
            (Surface::Ctype, [], Ending::Ctype) => Ok(OpenType::Closed(&CompKind::Sort)),
            (Surface::Ctype, [], Ending::Definition(body)) => {
                this.resume_deferred()?;
                this.free.place = Place::Expression;
                this.open_type(body, Ending::Type)
            }
            (_, _, Ending::Ctype | Ending::Definition(_)) => malformed("a kind must end in `ctype`"),
            (Surface::Box { as_type: Some(ty), .. }, [], _) => {
                Ok(OpenType::Closed(terms.comp(CompKind::Box(this.meta_type(ty)?))))
            }
            (Surface::Product(factors), [], _) => {
                let factors: Elaborated<Few<_>> = factors.iter().map(|factor| this.open_type(factor, ending)).collect();
                let closed = |factor| if let OpenType::Closed(ty) = factor { Ok(ty) } else { Err(()) };
                let factors = terms.slice(&factors?);
                let product = terms.try_map(factors, closed).map(|factors| terms.comp(CompKind::Product(factors)));
                Ok(product.map_or(OpenType::Product(factors), OpenType::Closed))
            }
            (Surface::Path(path), arguments, _) => this.family_type(path, arguments, ty.span).map(OpenType::Closed),
            (Surface::Box { as_object: Some(object), .. }, [], _)
                if matches!(object.kind, tree::ObjectKind::Context) =>
            {
                let problem =
                    Problem::error(Code::Syntax, ty.span, "a box without a turnstile is a context, not a type");
                Err(unresolved(problem.help("write `[⊢ a]` for a closed type, and `{g:ctx} …` to take a context")))
            }
            _ => malformed("expected a computation type"),
        })
    }

    /// A data family or a `typedef` with its indices.
    fn family_type(
        &mut self,
        path: tree::Path<'s>,
        arguments: &[Applied<'a, tree::Type<'s>>],
        span: Span,
    ) -> Elaborated<CompType<'a>> {
        let terms = self.store.terms;
        let id = self.resolve_declaration(path, &[NameKind::DataFamily, NameKind::Typedef])?;
        let typedef = self.globals.typedefs.get(&id).copied();
        let kind =
            typedef.map(|typedef| typedef.ty).or(self.store.signature.data_kind(id)).ok_or(Failure::Consequence)?;
        let (mut telescope, mut indices, mut arguments) = (Telescope::new(terms, kind), Few::new(), arguments.iter());
        let (name, written) = (path[path.len() - 1], arguments.len());
        while typedef.is_none_or(|typedef| indices.len() < typedef.parameters)
            && let Some(Parameter::Object(binder)) = telescope.peek()
        {
            let index = if binder.implicit {
                self.implicit_argument(name.span, binder)
            } else {
                let Some(&argument) = arguments.next() else {
                    let message = format!("`{}` needs more indices", name.text);
                    return Err(self.unfit(span, &message, |printer| printer.meta_type(binder.ty)).into());
                };
                let argument = self.flatten(argument)?;
                let (Surface::Box { as_object: Some(object), .. }, []) = (argument.head.kind, argument.arguments)
                else {
                    let message = "an index of a computation type must be a box";
                    return Err(self.unfit(argument.span, message, |printer| printer.meta_type(binder.ty)).into());
                };
                let number = written - arguments.len() - 1;
                self.object(object, binder.ty).map_err(|it| self.in_argument(it, ExprKind::Global(id), number))?
            };
            telescope.take_object(index);
            indices.push(index);
        }
        match arguments.next() {
            Some(extra) => Err(ill_typed(extra.span, format!("`{}` has no more indices", name.text)).into()),
            None if typedef.is_some() => Ok(telescope.rest()),
            None => Ok(terms.comp(CompKind::Data(id, terms.slice(&indices)))),
        }
    }

    /// An unknown for an implicit argument of the name at `span`.
    pub(super) fn implicit_argument(&mut self, span: Span, binder: Binder<'a>) -> Object<'a> {
        let object = self.store.fresh_object(binder.name, binder.ty, Reach::WHOLE);
        self.annotate_instance(span, binder.name, object, binder.ty);
        self.note_inferred(span, object, binder.ty);
        object
    }
}
