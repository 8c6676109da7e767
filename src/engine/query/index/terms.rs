//! Names in LF, in boxes and in computation types.

use super::scope::{Scope, kind_by_sigil};
use crate::facts::NameKind;
use crate::syntax::Subject;
use crate::syntax::tree::{
    Binder, Context, MetaType, MetaTypeKind, Name, Object, ObjectKind, Path, Subst, SubstHead, Term, TermKind, Type,
    TypeKind, Typed,
};

impl Scope {
    /// An LF kind or type, whose head is never a variable.
    pub fn classifier(&mut self, ty: &Term<'_>) {
        match ty.kind {
            TermKind::Path(path) => _ = self.follow_declaration(path),
            TermKind::Parenthesised(inner) => self.classifier(inner),
            TermKind::Juxtaposition(items) => {
                // The family may be an operator.
                let head = items.iter().position(|item| self.is_family(item)).unwrap_or(0);
                for (position, item) in items.iter().enumerate() {
                    if position == head { self.classifier(item) } else { self.term(item) }
                }
            }
            _ => self.term(ty),
        }
    }

    fn is_family(&self, term: &Term<'_>) -> bool {
        let TermKind::Path([first, rest @ ..]) = term.kind else { return false };
        let first = self.lookup(first.text).or_else(|| self.declaration(first.text));
        let meaning = first.and_then(|first| rest.iter().try_fold(first, |id, name| self.index.member(id, name.text)));
        meaning.is_some_and(|id| self.kind(id) == NameKind::LfFamily)
    }

    pub fn term(&mut self, term: &Term<'_>) {
        match term.kind {
            TermKind::Path(path) => self.head(path),
            TermKind::Blank | TermKind::Type | TermKind::Hole(_) => {}
            // Which field a name selects is a matter of types.
            TermKind::Parenthesised(inner) | TermKind::Projection(inner, _) => self.term(inner),
            TermKind::Juxtaposition(items) | TermKind::Tuple(items) => items.iter().for_each(|item| self.term(item)),
            TermKind::Arrow(domain, codomain) => {
                self.classifier(domain);
                self.classifier(codomain);
            }
            TermKind::Pi(binder, codomain) => self.nested(|this| {
                this.telescope(&[binder], NameKind::LfVariable, term.span.end);
                this.classifier(codomain);
            }),
            TermKind::Lambda(name, body) => self.nested(|this| {
                this.bind_variable(name, NameKind::LfVariable);
                this.hold(name.span.end, body.span.end);
                this.term(body);
            }),
            TermKind::Ascription(inner, ty) => {
                self.term(inner);
                self.classifier(ty);
            }
            TermKind::Block(fields) => self.nested(|this| this.telescope(fields, NameKind::LfVariable, term.span.end)),
            TermKind::Substituted(inner, subst) => {
                self.term(inner);
                self.subst(subst);
            }
        }
    }

    /// Binds each name from after its type to the offset `end`.
    pub fn telescope(&mut self, binders: &[Typed<'_>], kind: NameKind, end: u32) {
        for binder in binders {
            self.classifier(binder.ty);
            self.bind_variable(binder.name, kind);
            self.hold(binder.ty.span.end + 1, end);
        }
    }

    /// In a pattern, a name of any declaration but a constant is a new variable.
    fn head(&mut self, path: Path<'_>) {
        let is_constant =
            |id| self.kind(id) == NameKind::LfConstant || self.kind(id) == NameKind::Module && path.len() > 1;
        match self.lookup(path[0].text) {
            Some(id) if !self.is_declaration(id) => self.note_variable(path[0], id),
            Some(id) if !self.in_pattern() || is_constant(id) => _ = self.follow(id, path),
            _ => self.introduce(path[0], kind_by_sigil(path[0])),
        }
    }

    fn subst(&mut self, subst: &Subst<'_>) {
        if let SubstHead::Variable(name, inner) = subst.head {
            self.head(&[name]);
            inner.into_iter().for_each(|inner| self.subst(inner));
        }
        subst.terms.iter().for_each(|term| self.term(term));
    }

    /// Binds its entries up to the offset `end`.
    fn context(&mut self, context: &Context<'_>, end: u32) {
        if let Some(name) = context.head {
            self.context_variable(name);
        }
        for &(name, ty) in context.entries {
            ty.into_iter().for_each(|ty| self.classifier(ty));
            self.bind_variable(name, NameKind::LfVariable);
            self.hold(ty.map_or(name.span, |ty| ty.span).end + 1, end);
        }
    }

    /// Only its uses show that an `mlam` has bound a context.
    fn context_variable(&mut self, name: Name<'_>) {
        self.head(&[name]);
        if let Some(id) = self.lookup(name.text).filter(|&id| self.kind(id) == NameKind::MetaVariable) {
            self.get_mut(id).kind = NameKind::ContextVariable;
        }
    }

    pub fn object(&mut self, object: &Object<'_>) {
        self.nested(|this| match object.kind {
            ObjectKind::Context => this.context(&object.context, object.context.span.end),
            ObjectKind::Term(term) => {
                this.context(&object.context, term.span.end);
                this.term(term);
            }
            ObjectKind::Subst(subst) => {
                this.context(&object.context, subst.span.end);
                this.subst(subst);
            }
        });
    }

    pub fn meta_type(&mut self, ty: &MetaType<'_>) {
        match ty.kind {
            MetaTypeKind::Schema(path) => _ = self.follow_declaration(path),
            MetaTypeKind::Term(context, ty) | MetaTypeKind::Parameter(context, ty) => self.nested(|this| {
                this.context(&context, ty.span.end);
                this.classifier(ty);
            }),
            MetaTypeKind::Subst { range, domain, .. } => {
                for context in [range, domain] {
                    self.nested(|this| this.context(&context, context.span.end));
                }
            }
        }
    }

    /// Binds a meta-variable from after its type to the offset `end`.
    pub fn binder(&mut self, binder: &Binder<'_>, end: u32) {
        self.meta_type(binder.ty);
        self.bind_variable(binder.name, kind_of(binder));
        self.hold(binder.ty.span.end + 1, end);
    }

    pub fn ty(&mut self, ty: &Type<'_>) {
        match ty.kind {
            TypeKind::Ctype => {}
            TypeKind::Path(path) => _ = self.follow_declaration(path),
            TypeKind::Box { as_type: Some(ty), .. } => self.meta_type(ty),
            TypeKind::Box { as_object, .. } => as_object.into_iter().for_each(|object| self.object(object)),
            TypeKind::Parenthesised(inner) => self.ty(inner),
            TypeKind::Juxtaposition(items) => items.iter().for_each(|item| self.index_or_head(item)),
            TypeKind::Arrow(domain, codomain) => {
                self.ty(domain);
                self.ty(codomain);
            }
            TypeKind::Pi { binder, body, .. } => self.nested(|this| {
                this.binder(&binder, body.span.end);
                this.ty(body);
            }),
            TypeKind::Product(factors) => factors.iter().for_each(|factor| self.ty(factor)),
        }
    }

    /// The binders of the kind are the parameters of the body.
    pub fn typedef(&mut self, kind: &Type<'_>, body: &Type<'_>) {
        match kind.kind {
            TypeKind::Pi { binder, body: rest, .. } => {
                self.binder(&binder, body.span.end);
                self.typedef(rest, body);
            }
            TypeKind::Arrow(domain, rest) => {
                self.ty(domain);
                self.typedef(rest, body);
            }
            TypeKind::Parenthesised(inner) => self.typedef(inner, body),
            _ => self.ty(body),
        }
    }

    /// Its variables belong to its LaTeX as much, and are left out.
    pub fn notation(&mut self, pattern: Subject<'_>) {
        match pattern {
            Subject::Term(term) => self.term(&term),
            Subject::Type(ty) => self.ty(&ty),
            Subject::Element(schema, fields) => {
                self.follow_declaration(schema);
                fields.iter().for_each(|field| self.classifier(field.ty));
            }
        }
    }

    /// A box beside a family is one of its indices.
    fn index_or_head(&mut self, item: &Type<'_>) {
        match item.kind {
            TypeKind::Box { as_object: Some(object), .. } => self.object(object),
            TypeKind::Parenthesised(inner) => self.index_or_head(inner),
            _ => self.ty(item),
        }
    }
}

pub(super) fn kind_of(binder: &Binder<'_>) -> NameKind {
    match binder.ty.kind {
        MetaTypeKind::Schema(_) => NameKind::ContextVariable,
        _ => kind_by_sigil(binder.name),
    }
}
