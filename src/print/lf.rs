//! Prints contextual LF.

use super::naming::{stem, unused};
use super::{Level, Printer, kind_of};
use crate::facts::NameKind;
use crate::kernel::*;

/// Deeper than this, bound variables are numbered by depth rather than searched for a free name.
const MAX_SEARCHED: usize = 64;

impl<'a> Printer<'a, '_> {
    pub fn term(&mut self, term: Term<'a>) {
        self.term_at(term, Level::Binder);
    }

    pub fn ty(&mut self, ty: Type<'a>) {
        self.type_at(ty, Level::Binder);
    }

    /// Brings an LF variable into scope under a name that hides nothing.
    pub(super) fn push_variable(&mut self, name: &str) -> String {
        let name = if matches!(name, "" | "_") { "x" } else { name };
        let name = match self.variables.len() {
            depth @ MAX_SEARCHED.. => format!("{name}_{depth}"),
            _ => unused(name, |name| self.is_taken(name)),
        };
        self.variables.push(name.clone());
        name
    }

    fn term_at(&mut self, term: Term<'a>, level: Level) {
        if !self.is_full() {
            self.phrase(|this| this.viewed_term(this.store.view(term), level));
        }
    }

    fn viewed_term(&mut self, term: Term<'a>, level: Level) {
        match term.kind {
            TermKind::Invalid => self.word("_"),
            TermKind::Lambda(name, body) => self.parenthesised(level > Level::Binder, |this| {
                let name = this.push_variable(name);
                this.word("\\");
                this.binder_name(&name);
                this.word(". ");
                this.term(body);
                this.variables.pop();
            }),
            TermKind::Tuple(fields) => {
                self.word("<");
                self.separated("; ", fields, |this, field| this.term(field));
                self.word(">");
            }
            TermKind::Root(Head { base: Base::Constant(id), .. }, spine) => self.spine(id, spine, level),
            TermKind::Root(Head { base: Base::Meta(_, subst), .. }, _)
                if self.is_for_matching && !self.has_only_bound_variables(subst) =>
            {
                self.word("_");
            }
            TermKind::Root(head, spine) => {
                self.parenthesised(!spine.is_empty() && level > Level::Application, |this| {
                    this.head(head);
                    for argument in spine {
                        this.word(" ");
                        this.term_at(argument, Level::Atom);
                    }
                })
            }
        }
    }

    fn has_only_bound_variables(&self, subst: Subst<'a>) -> bool {
        let mut has_meta = false;
        self.store.walk(&mut |_| has_meta = true).subst(subst);
        !has_meta && self.store.is_renaming(subst)
    }

    fn spine(&mut self, id: Global, spine: &[Term<'a>], level: Level) {
        let (implicit, explicit) = spine.split_at(self.symbol(id).implicit.min(spine.len()));
        if !self.shows_implicit_arguments || implicit.is_empty() {
            return self.application(id, explicit, level, Self::term_at);
        }
        self.parenthesised(level > Level::Application, |this| {
            this.global(id);
            for &argument in implicit {
                this.word(" {");
                this.term(argument);
                this.word("}");
            }
            for &argument in explicit {
                this.word(" ");
                this.term_at(argument, Level::Atom);
            }
        });
    }

    pub(super) fn head(&mut self, head: Head<'a>) {
        let field = if head.field > 0 { format!(".{}", head.field) } else { String::new() };
        match head.base {
            Base::Constant(id) => self.global(id),
            Base::Variable(index) => {
                let name = self.variables.iter().rev().nth(index as usize).map_or("_".to_owned(), String::clone);
                let is_implicit = self.variables.len() <= index as usize + self.implicit;
                self.mention(&name, if is_implicit { NameKind::MetaVariable } else { NameKind::LfVariable }, None);
                self.word(&field);
            }
            Base::Meta(meta, subst) => {
                self.meta(meta);
                self.word(&field);
                self.suffix(meta, subst);
            }
            Base::Entry(closure) => {
                let name = match self.domain_of(closure) {
                    Context::Extend(entry) if !entry.name.is_empty() => entry.name,
                    _ => "x",
                };
                self.mention(name, NameKind::LfVariable, None);
                self.word(&field);
                self.word("[");
                self.meta(closure.meta);
                self.suffix(closure.meta, closure.subst);
                self.word("]");
            }
        }
    }

    fn meta_type_of(&self, meta: Meta) -> Option<MetaType<'a>> {
        match meta {
            Meta::Free(_) => self.store.find(meta).map(|slot| slot.ty),
            Meta::Bound(index) => self.binders.iter().rev().nth(index as usize).map(|&(_, ty)| ty),
        }
    }

    fn domain_of(&self, closure: &SubstClosure<'a>) -> Context<'a> {
        match self.meta_type_of(closure.meta) {
            Some(MetaType::Subst { domain, .. }) => self.store.prefix(domain, closure.skip).unwrap_or(Context::Empty),
            _ => Context::Empty,
        }
    }

    pub fn meta(&mut self, meta: Meta) {
        let Some(ty) = self.meta_type_of(meta) else { return self.word("_") };
        let name = match meta {
            Meta::Bound(index) => self.binders[self.binders.len() - 1 - index as usize].0.clone(),
            Meta::Free(id) => self.name_of(id),
        };
        if matches!(meta, Meta::Free(id) if self.store.slot(id).is_unknown()) {
            self.leave_open();
        }
        self.mention(&name, kind_of(ty), None);
    }

    /// An unknown goes by the name of the argument that it stands for.
    fn name_of(&mut self, id: MetaId) -> String {
        if let Some(name) = self.naming.get(id).or(self.strangers.get(id)) {
            return name.to_owned();
        }
        let (slot, mut strangers) = (self.store.slot(id), std::mem::take(&mut self.strangers));
        strangers.claim_like(id, &stem(slot.name, slot.ty, self.namespace.symbols()), |name| self.is_taken(name));
        self.strangers = strangers;
        self.name_of(id)
    }

    /// The substitution after a meta-variable, unless it goes without saying.
    fn suffix(&mut self, meta: Meta, subst: Subst<'a>) {
        let Some(domain) = self.meta_type_of(meta).map(MetaType::context) else { return };
        let is_identity = self.is_identity(subst, domain);
        if !is_identity {
            self.word("[");
            self.subst(subst, domain);
            self.word("]");
        }
    }

    fn is_identity(&self, subst: Subst<'a>, domain: Context<'a>) -> bool {
        let terms = self.store.terms;
        let (variable, entries) = self.store.entries(domain);
        let length = entries.len() as u32;
        // Nothing depends on the argument of an arrow, so it need not be left out in writing.
        let named: Few<u32> =
            (0..).zip(self.variables.iter().rev()).filter(|(_, name)| *name != "_").map(|it| it.0).collect();
        let is_own = |index: u32| {
            let head = self.store.as_head(terms.lookup(subst, index));
            matches!(head, Some(Head { base: Base::Variable(own), field: 0 }) if own == named[index as usize])
        };
        matches!(subst, Subst::Shift(0))
            || entries.len() == named.len()
                && variable.is_some() == self.is_open
                && (0..length).all(is_own)
                && (variable.is_none() || matches!(self.store.view_subst(terms.skip(subst, length)), Subst::Shift(_)))
    }

    pub(super) fn subst(&mut self, subst: Subst<'a>, domain: Context<'a>) {
        let terms = self.store.terms;
        let (variable, entries) = self.store.entries(domain);
        let length = entries.len() as u32;
        let whole_variable = |count| match self.store.view_subst(terms.skip(subst, count)) {
            Subst::Variable(closure) if closure.skip == 0 => Some((count, closure)),
            _ => None,
        };
        let (written, has_head) = match (0..=length).find_map(whole_variable) {
            Some((count, closure)) => {
                self.meta(closure.meta);
                self.suffix(closure.meta, closure.subst);
                (count, true)
            }
            None => {
                match self.store.view_subst(terms.skip(subst, length)) {
                    Subst::Variable(closure) => {
                        self.word("..[");
                        self.meta(closure.meta);
                        self.suffix(closure.meta, closure.subst);
                        self.word("]");
                    }
                    _ => self.word(if variable.is_some() { ".." } else { "" }),
                }
                (length, variable.is_some())
            }
        };
        self.word(if has_head && written > 0 { ", " } else { "" });
        self.separated(", ", (0..written).rev(), |this, index| this.term(terms.lookup(subst, index)));
    }

    fn type_at(&mut self, ty: Type<'a>, level: Level) {
        if !self.is_full() {
            self.phrase(|this| this.type_phrase(ty, level));
        }
    }

    fn type_phrase(&mut self, ty: Type<'a>, level: Level) {
        match ty.kind {
            TypeKind::Sort => self.word("type"),
            TypeKind::Atom(family, spine) => self.spine(family, spine, level),
            TypeKind::Pi(name, domain, codomain) => self.parenthesised(level > Level::Binder, |this| {
                if name.is_empty() {
                    this.type_at(domain, Level::Product);
                    this.word(" → ");
                    this.variables.push("_".to_owned());
                } else {
                    this.word("{");
                    this.declaration(name, domain);
                    this.word("} ");
                }
                this.ty(codomain);
                this.variables.pop();
            }),
            TypeKind::Block(fields) => {
                let outer = self.variables.len();
                self.word("block (");
                self.separated(", ", fields, |this, &(name, ty)| this.declaration(name, ty));
                self.word(")");
                self.variables.truncate(outer);
            }
        }
    }

    /// The λs that a term of a function type starts with.
    pub fn lambdas(&mut self, mut ty: Type<'a>) {
        while let TypeKind::Pi(name, domain, codomain) = ty.kind {
            let is_judgment = matches!(domain.kind, TypeKind::Atom(_, [_, ..]));
            let name = self.push_variable(if name.is_empty() && is_judgment { "u" } else { name });
            self.word(&format!("\\{name}. "));
            ty = codomain;
        }
    }

    fn binder_name(&mut self, name: &str) {
        self.phrase(|this| {
            this.leave_open();
            this.mention(name, NameKind::LfVariable, None);
        });
    }

    /// `x:A`, and `x` stays in scope.
    fn declaration(&mut self, name: &str, ty: Type<'a>) {
        let default = ty.target().map_or("b", |family| self.symbol(family).bound_name.unwrap_or("x"));
        let name = self.push_variable(if name.is_empty() { default } else { name });
        self.variables.pop();
        self.binder_name(&name);
        self.word(":");
        self.entry_type(ty);
        self.variables.push(name);
    }

    /// The type of a variable, as a block of one field if it was written so.
    pub(super) fn entry_type(&mut self, ty: Type<'a>) {
        let Some(field) = ty.field_name else { return self.ty(ty) };
        self.word("block (");
        self.mention(field, NameKind::LfVariable, None);
        self.word(":");
        self.ty(ty);
        self.word(")");
    }

    /// Prints a context, and its variables stay in scope.
    pub(super) fn context(&mut self, context: Context<'a>) {
        let (variable, entries) = self.store.entries(context);
        self.is_open = variable.is_some();
        if let Some(variable) = variable {
            self.phrase(|this| this.meta(variable));
            self.word(if entries.is_empty() { "" } else { ", " });
        }
        self.separated(", ", entries.iter().rev(), |this, entry| this.declaration(entry.name, entry.ty));
    }

    pub fn schema(&mut self, elements: &[Element<'a>]) {
        self.separated(" + ", elements, |this, element| {
            if !element.some.is_empty() {
                this.word("some [");
                this.separated(", ", element.some, |this, &(name, ty)| this.declaration(name, ty));
                this.word("] ");
            }
            this.entry_type(element.ty);
            this.variables.clear();
        });
    }
}
