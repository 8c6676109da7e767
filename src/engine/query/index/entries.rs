//! Declarations, modules and pragmas, in the order of checking.

use std::rc::Rc;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::prose::{Mention, mentions_in};
use super::scope::Scope;
use super::{Declared, DefinitionId, Index, Tenure};
use crate::engine::manuscript::{Item, ItemKind, Manuscript};
use crate::facts::NameKind;
use crate::literate::{Attributes, Role, Task};
use crate::notation;
use crate::source::{Sources, Span};
use crate::syntax::tree::{Data, DataSort, Entry, EntryKind, Family, Name, Path, Pragma, Term, TermKind, Type, Typed};
use crate::syntax::{Class, lexemes, parse_patched};

struct Indexer<'m> {
    sources: &'m Sources,
    scope: Scope,
    module: Option<DefinitionId>,
    tenure: Tenure,
    /// What the exercises so far declare, and the code of the last solution.
    asked: FxHashMap<Rc<str>, DefinitionId>,
    solution: Span,
    /// The Markdown of this chapter, and those of its items that are still to come.
    markdown: Span,
    items: &'m [Item],
    /// Names in prose that were not in scope at their place.
    early: Vec<Mention>,
}

impl Index {
    /// It recurses on the trees: run it on a large stack.
    pub fn of(manuscript: &Manuscript) -> Index {
        let mut indexer = Indexer {
            sources: &manuscript.reader.sources,
            scope: Scope::default(),
            module: None,
            tenure: Tenure::Signature,
            asked: FxHashMap::default(),
            solution: Span::default(),
            markdown: Span::default(),
            items: &[],
            early: Vec::new(),
        };
        manuscript.files.iter().for_each(|&file| indexer.text(file));
        for draft in &manuscript.chapters {
            for run in &draft.runs {
                (indexer.markdown, indexer.items) = (draft.markdown, &run.items);
                indexer.text(run.code);
            }
        }
        indexer.scope.look_ahead(indexer.early, &manuscript.order);
        indexer.scope.index
    }
}

impl Indexer<'_> {
    fn text(&mut self, text: Span) {
        let arena = Bump::new();
        let (file, _) = parse_patched(&arena, self.sources.text(text), text.start);
        self.scope.index.texts.push(text);
        self.entries(file.entries, text);
        self.visit_before(u32::MAX);
    }

    fn entries(&mut self, entries: &[Entry<'_>], around: Span) {
        self.scope.hold(around.start, around.end);
        // A fixity may be given just before the declaration that it is for.
        let mut operators: Vec<Path<'_>> = Vec::new();
        for entry in entries {
            match entry.kind {
                EntryKind::Pragma(Pragma::Fixity { operator, .. }) => operators.push(operator),
                EntryKind::Documentation(_) => {}
                EntryKind::Pragma(_) | EntryKind::Module { .. } => {
                    self.operators(&mut operators);
                    self.entry(entry);
                }
                _ => {
                    self.entry(entry);
                    self.operators(&mut operators);
                }
            }
            self.scope.hold(entry.span.end + 1, around.end);
        }
        self.operators(&mut operators);
    }

    fn operators(&mut self, operators: &mut Vec<Path<'_>>) {
        for operator in operators.drain(..) {
            self.scope.follow_declaration(operator);
        }
    }

    /// An item of the chapter comes after the last entry that ends before it.
    fn visit_before(&mut self, offset: u32) {
        while let Some((item, rest)) = self.items.split_first().filter(|(item, _)| item.reached < offset) {
            self.items = &[];
            match &item.kind {
                &ItemKind::Block(attributes, code) => self.block(attributes, code),
                ItemKind::Load(texts) => texts.iter().for_each(|&text| self.text(text)),
                _ => {
                    let mentions = mentions_in(item, self.markdown, self.sources).into_iter();
                    self.early.extend(mentions.filter(|mention| !self.scope.look_up(mention)));
                }
            }
            self.items = rest;
        }
    }

    fn block(&mut self, attributes: Attributes, code: Span) {
        if attributes.task == Some(Task::Solution) {
            self.solution = code;
        }
        if attributes.role == Role::Notation {
            self.scope.index.notation.push(code);
            notation::patterns(self.sources.text(code), code, |pattern| self.scope.notation(pattern));
        } else if matches!(attributes.role, Role::Scratch | Role::Fail(_)) {
            let mark = self.scope.mark();
            self.tenure = if attributes.task == Some(Task::Exercise) { Tenure::Exercise } else { Tenure::Forgotten };
            self.text(code);
            self.tenure = Tenure::Signature;
            self.scope.restore(mark);
        }
    }

    fn entry(&mut self, &Entry { kind, span }: &Entry<'_>) {
        self.visit_before(if matches!(kind, EntryKind::Module { .. }) { span.start + 1 } else { span.end });
        match kind {
            EntryKind::Twelf(typed) => {
                let kind = if is_kind(typed.ty) { NameKind::LfFamily } else { NameKind::LfConstant };
                self.lf_statement(typed.ty);
                self.declare(typed.name, kind, span, None);
            }
            EntryKind::Families(families) => self.families(families, span),
            EntryKind::Schema { name, elements } => {
                for element in elements {
                    self.scope.statement(element.ty.span, |scope| {
                        scope.telescope(element.some, NameKind::MetaVariable, element.ty.span.end);
                        scope.classifier(element.ty);
                    });
                }
                self.declare(name, NameKind::Schema, span, None);
            }
            EntryKind::Data(group) => self.data(group, span),
            EntryKind::Typedef { name, kind, body } => {
                self.scope.statement(span, |scope| scope.typedef(kind, body));
                self.declare(name, NameKind::Typedef, span, None);
            }
            EntryKind::Functions(group) => {
                for function in group {
                    self.declare(function.name, NameKind::Function, function.span, None);
                }
                self.scope.hold(span.start, span.end);
                group.iter().for_each(|function| self.scope.function(function));
            }
            EntryKind::Let { name, ty, value } => {
                ty.into_iter().for_each(|ty| self.statement(ty));
                self.scope.expr(value);
                self.declare(name, NameKind::Value, span, None);
            }
            EntryKind::Module { name, entries } => self.module(name, entries, span),
            EntryKind::Pragma(pragma) => self.pragma(pragma, span),
            EntryKind::Documentation(_) => {}
            EntryKind::Broken(names) => self.broken(names, span),
        }
    }

    fn statement(&mut self, ty: &Type<'_>) {
        self.scope.statement(ty.span, |scope| scope.ty(ty));
    }

    fn lf_statement(&mut self, ty: &Term<'_>) {
        self.scope.statement(ty.span, |scope| scope.classifier(ty));
    }

    fn families(&mut self, families: &[Family<'_>], span: Span) {
        let (mut kinds, mut types) = (Vec::new(), Vec::new());
        for family in families {
            let id = self.declare(family.name, NameKind::LfFamily, family.span, None);
            kinds.push((id, family.kind));
            for &Typed { name, ty } in family.constants {
                types.push((self.declare(name, NameKind::LfConstant, name.span.to(ty.span), Some(id)), ty));
            }
        }
        self.group(span, [kinds, types].concat(), Self::lf_statement);
    }

    fn data(&mut self, group: &[Data<'_>], span: Span) {
        let (mut kinds, mut types) = (Vec::new(), Vec::new());
        for data in group {
            let id = self.declare(data.name, NameKind::DataFamily, data.span, None);
            kinds.push((id, data.kind));
            let kind = if data.sort == DataSort::Coinductive { NameKind::Observation } else { NameKind::Constructor };
            for (name, ty) in data.members {
                types.push((self.declare(*name, kind, name.span.to(ty.span), Some(id)), ty));
            }
        }
        self.group(span, [kinds, types].concat(), Self::statement);
    }

    fn group<T>(&mut self, span: Span, members: Vec<(DefinitionId, &T)>, statement: fn(&mut Self, &T)) {
        self.scope.hold(span.start, span.end);
        self.scope.pending.extend(members.iter().map(|(id, _)| id));
        for (id, ty) in members {
            statement(self, ty);
            self.scope.pending.remove(&id);
        }
    }

    fn module(&mut self, name: Name<'_>, entries: &[Entry<'_>], span: Span) {
        let id = self.define(name, NameKind::Module, span, None);
        let (mark, outer) = (self.scope.mark(), self.module.replace(id));
        self.entries(entries, span);
        self.visit_before(span.end);
        self.module = outer;
        self.scope.restore(mark);
        self.publish(id);
    }

    fn pragma(&mut self, pragma: Pragma<'_>, span: Span) {
        match pragma {
            Pragma::Name { family, .. } => _ = self.scope.follow_declaration(family),
            Pragma::Open(module) => self.members(module).into_iter().for_each(|id| self.scope.bind(id)),
            Pragma::Abbreviate { module, alias } => {
                let (members, id) = (self.members(module), self.define(alias, NameKind::Module, span, None));
                self.declared(id).members = members;
                self.scope.bind(id);
            }
            Pragma::Query { goal, .. } => self.lf_statement(goal),
            Pragma::Fixity { .. } | Pragma::DefaultAssociativity(_) | Pragma::Not => {}
        }
    }

    fn members(&mut self, module: Path<'_>) -> Vec<DefinitionId> {
        self.scope.follow_declaration(module).map_or(Vec::new(), |(id, _)| self.scope.index.members(id).to_vec())
    }

    /// With no tree, any name that is spelled like a declaration is taken for it.
    fn broken(&mut self, names: &[Name<'_>], span: Span) {
        for &name in names {
            self.declare(name, NameKind::Function, span, None);
        }
        for lexeme in lexemes(self.sources.text(span), span.start) {
            if lexeme.class == Class::Name && names.binary_search_by_key(&lexeme.span, |name| name.span).is_err() {
                self.scope.follow_declaration(&[Name { text: self.sources.text(lexeme.span), span: lexeme.span }]);
            }
        }
    }

    fn declare(&mut self, name: Name<'_>, kind: NameKind, span: Span, family: Option<DefinitionId>) -> DefinitionId {
        let id = self.define(name, kind, span, family);
        self.publish(id);
        id
    }

    fn define(&mut self, name: Name<'_>, kind: NameKind, span: Span, family: Option<DefinitionId>) -> DefinitionId {
        let id = self.scope.define(name, kind);
        let declared = Declared { span, module: self.module, family, members: Vec::new(), tenure: self.tenure };
        self.scope.get_mut(id).declared = Some(declared);
        if self.tenure == Tenure::Exercise {
            self.asked.insert(name.text.into(), id);
        } else if let Some(&asked) = self.asked.get(name.text).filter(|_| self.solution.contains(name.span)) {
            // An exercise and its solution are known to each other by this name.
            self.scope.note(name.span, asked);
        }
        id
    }

    /// A module that stays exports nothing that is forgotten.
    fn publish(&mut self, id: DefinitionId) {
        self.scope.bind(id);
        let tenure = self.tenure;
        if let Some(module) = self.module.map(|module| self.declared(module))
            && module.tenure == tenure
        {
            module.members.push(id);
        }
    }

    fn declared(&mut self, id: DefinitionId) -> &mut Declared {
        self.scope.get_mut(id).declared.as_mut().expect("a module is a declaration")
    }
}

fn is_kind(classifier: &Term<'_>) -> bool {
    match classifier.kind {
        TermKind::Arrow(_, rest) | TermKind::Pi(_, rest) | TermKind::Parenthesised(rest) => is_kind(rest),
        kind => matches!(kind, TermKind::Type),
    }
}
