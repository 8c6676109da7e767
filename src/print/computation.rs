//! Prints meta-objects, computation types and patterns.

use super::naming::{stem, unused};
use super::{Level, Printer, kind_of};
use crate::facts::NameKind;
use crate::kernel::*;

impl<'a> Printer<'a, '_> {
    /// `[Ψ ⊢ …]`
    fn contextual(&mut self, opening: &str, context: Context<'a>, turnstile: &str, write: impl FnOnce(&mut Self)) {
        self.boxed(|this| {
            this.word(opening);
            this.phrase(|this| {
                this.context(context);
                this.word(if matches!(this.store.view_context(context), Context::Empty) { "" } else { " " });
                this.word(turnstile);
            });
            this.word(" ");
            write(this);
            this.word("]");
        });
    }

    pub fn meta_type(&mut self, ty: MetaType<'a>) {
        match ty {
            MetaType::Context(schema) if self.store.signature.schema(schema).is_some() => self.global(schema),
            MetaType::Context(_) => self.word("_"),
            MetaType::Term(context, ty) => self.contextual("[", context, "⊢", |this| this.ty(ty)),
            MetaType::Parameter(context, ty) => self.contextual("#[", context, "⊢", |this| this.entry_type(ty)),
            MetaType::Subst { range, domain, renaming } => {
                let turnstile = if renaming { "⊢#" } else { "⊢" };
                self.contextual("$[", range, turnstile, |this| this.boxed(|this| this.context(domain)));
            }
        }
    }

    pub fn context_object(&mut self, context: Context<'a>) {
        self.word("[");
        self.phrase(|this| this.boxed(|this| this.context(context)));
        self.word("]");
    }

    pub fn object(&mut self, object: Object<'a>, ty: MetaType<'a>) {
        match object {
            Object::Context(context) => self.context_object(context),
            Object::Term(term) => self.contextual("[", ty.context(), "⊢", |this| this.term(term)),
            Object::Subst(subst) => self.contextual("$[", ty.context(), "⊢", |this| this.entries(subst, ty)),
        }
    }

    /// An object without its box.
    pub fn contents(&mut self, object: Object<'a>, ty: MetaType<'a>) {
        match object {
            Object::Context(context) if matches!(self.store.view_context(context), Context::Empty) => self.word("^"),
            Object::Context(context) => self.boxed(|this| this.context(context)),
            Object::Term(term) => self.within(ty.context(), |this| this.term(term)),
            Object::Subst(subst) => self.within(ty.context(), |this| this.entries(subst, ty)),
        }
    }

    fn entries(&mut self, subst: Subst<'a>, ty: MetaType<'a>) {
        match ty {
            MetaType::Subst { domain, .. } if !matches!(self.store.view_context(domain), Context::Empty) => {
                self.subst(subst, domain);
            }
            _ => self.word("^"),
        }
    }

    pub fn comp_type(&mut self, ty: CompType<'a>) {
        self.comp_type_at(ty, Level::Binder);
    }

    /// Brings a `Π`-bound variable into scope.
    pub(super) fn push_binder(&mut self, binder: &Binder<'a>) -> String {
        let name = unused(&stem(binder.name, binder.ty, self.namespace.symbols()), |name| self.is_taken(name));
        self.binders.push((name.clone(), binder.ty));
        name
    }

    fn comp_type_at(&mut self, ty: CompType<'a>, level: Level) {
        if !self.is_full() {
            self.phrase(|this| this.comp_phrase(ty, level));
        }
    }

    fn comp_phrase(&mut self, ty: CompType<'a>, level: Level) {
        match *ty {
            CompKind::Sort => self.word("ctype"),
            CompKind::Box(ty) => self.meta_type(ty),
            CompKind::Data(family, indices) => {
                let kind = self.store.signature.data_kind(family).unwrap_or(&CompKind::Sort);
                let indices = self.store.terms.map(indices, Pattern::Object);
                self.constructed(family, kind, indices, level);
            }
            CompKind::Product(factors) => self.parenthesised(level > Level::Product, |this| {
                this.separated(" * ", factors, |this, factor| this.comp_type_at(factor, Level::Operator(0, true)));
            }),
            CompKind::Arrow(domain, codomain) => self.parenthesised(level > Level::Binder, |this| {
                this.comp_type_at(domain, Level::Product);
                this.word(" → ");
                this.comp_type(codomain);
            }),
            CompKind::Pi(binder, body) => self.parenthesised(level > Level::Binder, |this| {
                let ty = this.text(|this| this.meta_type(binder.ty));
                let (is_omitted, name) = (this.omits_next_binder(), this.push_binder(binder));
                if binder.name.is_empty() && !binder.implicit {
                    this.append(ty);
                    this.word(" → ");
                } else if !is_omitted {
                    this.word(if binder.implicit { "(" } else { "{" });
                    this.mention(&name, kind_of(binder.ty), None);
                    this.word(":");
                    this.append(ty);
                    this.word(if binder.implicit { ") " } else { "} " });
                }
                this.comp_type(body);
                this.binders.pop();
            }),
        }
    }

    pub(super) fn omits_next_binder(&self) -> bool {
        self.omitted.get(self.binders.len()) == Some(&true)
    }

    pub fn append(&mut self, text: crate::facts::Text) {
        let start = self.text.plain.len() as u32;
        self.text.plain.push_str(&text.plain);
        self.text.mentions.extend(text.mentions.into_iter().map(|mut mention| {
            mention.bytes = mention.bytes.start + start..mention.bytes.end + start;
            mention
        }));
    }

    /// Pairs the explicit ones among `arguments` with their types, and leaves `telescope` after them.
    pub(super) fn explicit(
        &self,
        telescope: &mut Telescope<'a>,
        arguments: &[Pattern<'a>],
    ) -> Vec<(Pattern<'a>, CompType<'a>)> {
        let terms = self.store.terms;
        let mut explicit = Vec::new();
        for &argument in arguments {
            match (telescope.peek(), argument) {
                (_, Pattern::Observe(id, implicit)) => {
                    *telescope = Telescope::new(terms, self.store.signature.value_type(id).unwrap_or(&CompKind::Sort));
                    self.explicit(telescope, implicit);
                    telescope.take_value();
                    explicit.push((argument, &CompKind::Sort));
                }
                (Some(Parameter::Object(binder)), Pattern::Object(object)) => {
                    telescope.take_object(object);
                    explicit.extend((!binder.implicit).then(|| (argument, terms.comp(CompKind::Box(binder.ty)))));
                }
                (Some(Parameter::Value(ty)), _) => {
                    telescope.take_value();
                    explicit.push((argument, ty));
                }
                _ => break,
            }
        }
        explicit
    }

    fn constructed(&mut self, id: Global, ty: CompType<'a>, arguments: &[Pattern<'a>], level: Level) {
        let explicit = self.explicit(&mut Telescope::new(self.store.terms, ty), arguments);
        self.application(id, &explicit, level, |this, (argument, ty), level| {
            this.phrase(|this| this.pattern_at(argument, ty, level));
        });
    }

    /// A pattern, or a value in the form of one.
    pub fn pattern(&mut self, pattern: Pattern<'a>, ty: CompType<'a>) {
        self.pattern_at(pattern, ty, Level::Binder);
    }

    /// The arguments and observations of a clause for a function of type `ty`.
    pub fn clause(&mut self, patterns: &[Pattern<'a>], ty: CompType<'a>) {
        let explicit = self.explicit(&mut Telescope::new(self.store.terms, ty), patterns);
        self.separated(" ", explicit, |this, (pattern, ty)| this.pattern_at(pattern, ty, Level::Atom));
    }

    fn pattern_at(&mut self, pattern: Pattern<'a>, ty: CompType<'a>, level: Level) {
        match (pattern, *ty) {
            _ if self.is_full() => {}
            (Pattern::Variable(name), _) => self.mention(name, NameKind::ProgramVariable, None),
            (Pattern::Object(object), CompKind::Box(ty)) => self.object(object, ty),
            (Pattern::Constructor(id, arguments), _) => {
                self.constructed(id, self.store.signature.value_type(id).unwrap_or(&CompKind::Sort), arguments, level);
            }
            (Pattern::Tuple(items), CompKind::Product(factors)) => self.parenthesised(true, |this| {
                this.separated(", ", items.iter().zip(factors), |this, (&item, ty)| this.pattern(item, ty));
            }),
            (Pattern::Observe(id, _), _) => {
                self.word(".");
                self.global(id);
            }
            (Pattern::Object(_) | Pattern::Tuple(_), _) => self.word("_"),
        }
    }
}
