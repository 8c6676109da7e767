//! Finds the occurrences of names in the surface tree.

use rustc_hash::FxHashSet;

use super::Written;
use super::occurrences::{Names, Occurrence, Role, Space};
use crate::syntax::tree::{
    Binder, Body, Branch, Context, Copattern, DataSort, EntryKind, Expr, ExprKind, Function, MetaType, MetaTypeKind,
    Name, Object, ObjectKind, Path, Pattern, PatternKind, Pragma, Subst, SubstHead, Term, TermKind, Totality, Type,
    TypeKind, Typed,
};

pub(super) fn names<'s>(entries: &[Written<'s>], modules: FxHashSet<&'s str>) -> Names<'s> {
    let fixities = entries.iter().enumerate().filter_map(|(number, written)| match written.entry.kind {
        EntryKind::Pragma(Pragma::Fixity { operator: [.., operator], .. }) => Some((number, *operator)),
        _ => None,
    });
    let operators = fixities.clone().map(|(_, operator)| operator.text).collect();
    let mut walk =
        Walk { names: Names { modules, operators, ..Names::default() }, entry: 0, until: 0, place: Place::Statement };
    for (number, written) in entries.iter().enumerate() {
        walk.entry = number;
        walk.until = written.entry.span.end;
        walk.entry(written);
    }
    // A fixity is that of the next declaration if that has the name, and else of the last.
    for (number, operator) in fixities {
        let declares = |entry: &usize| !matches!(entries[*entry].entry.kind, EntryKind::Pragma(_));
        let next = (number..entries.len()).find(declares).unwrap_or(number);
        if let Some(declared) = walk.names.declarations(operator.text).filter(|it| it.entry <= next).last() {
            walk.entry = number;
            walk.note(operator, declared.space, Role::Applied);
        }
    }
    walk.names
}

struct Walk<'s> {
    names: Names<'s>,
    /// The number of the entry that it is in.
    entry: usize,
    /// The end of the innermost thing that can bind a name.
    until: u32,
    place: Place,
}

#[derive(Clone, Copy)]
enum Place {
    Statement,
    Body,
    Pattern,
}

impl<'s> Walk<'s> {
    fn note(&mut self, name: Name<'s>, space: Space, role: Role) {
        let role = match (role, self.place, space) {
            (Role::Used, Place::Pattern, Space::Term | Space::Context | Space::Value) => Role::Bound,
            (Role::Used, Place::Statement, Space::Term) => Role::Stated,
            _ => role,
        };
        self.names.occurrences.entry(name.text).or_default().push(Occurrence {
            span: name.span,
            space,
            role,
            entry: self.entry,
            until: self.until,
        });
    }

    /// After the modules of a path comes its name, and then fields or observations.
    fn path(&mut self, path: Path<'s>, space: Space, role: Role) {
        let modules = path.iter().take_while(|name| self.names.is_module(name.text)).count().min(path.len() - 1);
        self.note(path[modules], space, role);
        if space == Space::Value {
            self.observed(&path[modules + 1..]);
        }
    }

    fn observed(&mut self, observations: &[Name<'s>]) {
        for &name in observations {
            if !self.names.is_module(name.text) {
                self.note(name, Space::Value, Role::Applied);
            }
        }
    }

    fn entry(&mut self, written: &Written<'s>) {
        match written.entry.kind {
            EntryKind::Twelf(Typed { name, ty }) => {
                self.term(ty, Space::Family);
                self.note(name, if is_kind(ty) { Space::Family } else { Space::Term }, Role::Declared);
            }
            EntryKind::Families(families) => {
                for family in families {
                    self.term(family.kind, Space::Family);
                    self.note(family.name, Space::Family, Role::Declared);
                }
                for constant in families.iter().flat_map(|family| family.constants) {
                    self.term(constant.ty, Space::Family);
                    self.note(constant.name, Space::Term, Role::Declared);
                }
            }
            EntryKind::Schema { name, elements } => {
                for element in elements {
                    element.some.iter().for_each(|typed| self.typed(typed));
                    self.term(element.ty, Space::Family);
                }
                self.note(name, Space::Schema, Role::Declared);
            }
            EntryKind::Data(group) => {
                for data in group {
                    self.ty(data.kind, false);
                    self.note(data.name, Space::Data, Role::Declared);
                }
                for (data, (name, ty)) in group.iter().flat_map(|data| data.members.iter().map(move |it| (data, it))) {
                    self.ty(ty, false);
                    self.note(*name, Space::Value, Role::Declared);
                    self.names.observations.extend((data.sort == DataSort::Coinductive).then_some(name.text));
                }
            }
            EntryKind::Typedef { name, kind, body } => {
                self.ty(kind, false);
                self.ty(body, false);
                self.note(name, Space::Data, Role::Declared);
            }
            EntryKind::Functions(group) => self.functions(group, written.text),
            EntryKind::Let { name, ty, value } => {
                ty.inspect(|ty| self.ty(ty, false));
                self.body(value);
                self.note(name, Space::Value, Role::Declared);
            }
            EntryKind::Pragma(Pragma::Name { family, .. }) => self.path(family, Space::Family, Role::Used),
            EntryKind::Pragma(Pragma::Query { goal, .. }) => self.term(goal, Space::Family),
            EntryKind::Broken(names) => {
                self.names.broken.extend(names.iter().map(|name| name.text));
                self.names.unknown.push(written.text);
            }
            EntryKind::Pragma(_) | EntryKind::Module { .. } | EntryKind::Documentation(_) => {}
        }
    }

    fn functions(&mut self, group: &[Function<'s>], text: &'s str) {
        group.iter().for_each(|function| self.note(function.name, Space::Value, Role::Declared));
        for function in group {
            self.until = function.ty.span.end;
            self.ty(function.ty, false);
            if let Some((Totality::Named { function, .. }, _)) = function.totality {
                self.note(function, Space::Value, Role::Applied);
            }
            match function.body {
                Body::Expr(body) => self.body(body),
                Body::Script(_) => self.names.unknown.push(text),
            }
        }
    }

    fn typed(&mut self, typed: &Typed<'s>) {
        self.term(typed.ty, Space::Family);
        self.note(typed.name, Space::Term, Role::Bound);
    }

    /// `space` is that of its head.
    fn term(&mut self, term: &Term<'s>, space: Space) {
        match term.kind {
            TermKind::Path(path) => self.path(path, space, Role::Used),
            TermKind::Parenthesised(inner) => self.term(inner, space),
            TermKind::Juxtaposition(items) => self.application(items, space),
            TermKind::Arrow(domain, codomain) => {
                [domain, codomain].into_iter().for_each(|it| self.term(it, Space::Family))
            }
            TermKind::Pi(binder, body) => {
                self.typed(&binder);
                self.term(body, Space::Family);
            }
            TermKind::Lambda(name, body) => {
                self.note(name, Space::Term, Role::Bound);
                self.term(body, Space::Term);
            }
            TermKind::Ascription(term, ty) => {
                self.term(term, Space::Term);
                self.term(ty, Space::Family);
            }
            TermKind::Block(fields) => fields.iter().for_each(|field| self.typed(field)),
            TermKind::Tuple(terms) => terms.iter().for_each(|term| self.term(term, Space::Term)),
            TermKind::Projection(term, _) => self.term(term, Space::Term),
            TermKind::Substituted(term, subst) => {
                self.term(term, Space::Term);
                self.subst(subst);
            }
            TermKind::Blank | TermKind::Type | TermKind::Hole(_) => {}
        }
    }

    /// The head of a type is its first item, unless a family is an operator in it.
    fn application(&mut self, items: &[Term<'s>], space: Space) {
        let is_family_operator = |item: &Term| match item.kind {
            TermKind::Path([.., name]) => {
                self.names.operators.contains(name.text)
                    && self.names.declarations(name.text).any(|it| it.space == Space::Family)
            }
            _ => false,
        };
        let head = items.iter().position(is_family_operator).filter(|_| space == Space::Family).unwrap_or(0);
        for (index, item) in items.iter().enumerate() {
            match item.kind {
                TermKind::Path(path) if index == head => self.path(path, space, Role::Applied),
                _ => self.term(item, if index == head { space } else { Space::Term }),
            }
        }
    }

    fn subst(&mut self, subst: &Subst<'s>) {
        if let SubstHead::Variable(_, Some(inner)) = subst.head {
            self.subst(inner);
        }
        subst.terms.iter().for_each(|term| self.term(term, Space::Term));
    }

    fn context(&mut self, context: &Context<'s>) {
        context.head.inspect(|head| self.note(*head, Space::Context, Role::Used));
        for &(name, ty) in context.entries {
            ty.inspect(|ty| self.term(ty, Space::Family));
            self.note(name, Space::Term, Role::Bound);
        }
    }

    fn object(&mut self, object: &Object<'s>) {
        self.context(&object.context);
        match object.kind {
            ObjectKind::Context => {}
            ObjectKind::Term(term) => self.term(term, Space::Term),
            ObjectKind::Subst(subst) => self.subst(subst),
        }
    }

    fn meta_type(&mut self, ty: &MetaType<'s>) {
        match ty.kind {
            MetaTypeKind::Schema(path) => self.path(path, Space::Schema, Role::Used),
            MetaTypeKind::Term(context, ty) | MetaTypeKind::Parameter(context, ty) => {
                self.context(&context);
                self.term(ty, Space::Family);
            }
            MetaTypeKind::Subst { range, domain, .. } => [range, domain].iter().for_each(|it| self.context(it)),
        }
    }

    fn binder(&mut self, binder: &Binder<'s>) {
        self.meta_type(binder.ty);
        let is_context = matches!(binder.ty.kind, MetaTypeKind::Schema(_));
        self.note(binder.name, if is_context { Space::Context } else { Space::Term }, Role::Bound);
    }

    fn ty(&mut self, ty: &Type<'s>, is_argument: bool) {
        match ty.kind {
            TypeKind::Ctype => {}
            TypeKind::Path(path) => self.path(path, Space::Data, Role::Used),
            TypeKind::Box { as_type: Some(ty), as_object } if !is_argument || as_object.is_none() => self.meta_type(ty),
            TypeKind::Box { as_object, .. } => as_object.into_iter().for_each(|object| self.object(object)),
            TypeKind::Parenthesised(inner) => self.ty(inner, is_argument),
            TypeKind::Juxtaposition(items) => items.iter().for_each(|item| self.ty(item, true)),
            TypeKind::Arrow(domain, codomain) => [domain, codomain].into_iter().for_each(|it| self.ty(it, false)),
            TypeKind::Pi { binder, body, .. } => {
                self.binder(&binder);
                self.ty(body, false);
            }
            TypeKind::Product(factors) => factors.iter().for_each(|factor| self.ty(factor, false)),
        }
    }

    fn body(&mut self, body: &Expr<'s>) {
        self.place = Place::Body;
        self.expr(body, Role::Used);
        self.place = Place::Statement;
    }

    fn expr(&mut self, expr: &Expr<'s>, role: Role) {
        self.until = expr.span.end;
        match expr.kind {
            ExprKind::Path(path) => self.path(path, Space::Value, role),
            ExprKind::Object(object) => self.object(object),
            ExprKind::Blank | ExprKind::Hole(_) => {}
            ExprKind::Parenthesised(inner) | ExprKind::Impossible(inner) => self.expr(inner, Role::Used),
            ExprKind::Tuple(items) => items.iter().for_each(|item| self.expr(item, Role::Used)),
            ExprKind::Juxtaposition(items) => {
                self.expr(&items[0], Role::Applied);
                items[1..].iter().for_each(|item| self.expr(item, Role::Used));
            }
            ExprKind::Observed(inner, observations) => {
                self.expr(inner, Role::Used);
                self.observed(observations);
            }
            ExprKind::Fn(names, body) => {
                names.iter().for_each(|name| self.note(*name, Space::Value, Role::Bound));
                self.expr(body, Role::Used);
            }
            ExprKind::Mlam(names, body) => {
                for name in names {
                    let is_context = name.text.starts_with(char::is_lowercase);
                    self.note(*name, if is_context { Space::Context } else { Space::Term }, Role::Bound);
                }
                self.expr(body, Role::Used);
            }
            ExprKind::Fun(clauses) => {
                for clause in clauses {
                    self.until = clause.body.span.end;
                    clause.copatterns.iter().for_each(|copattern| match copattern {
                        Copattern::Pattern(pattern) => self.whole_pattern(pattern),
                        Copattern::Observations(observations) => self.observed(observations),
                    });
                    self.expr(&clause.body, Role::Used);
                }
            }
            ExprKind::Case { scrutinee, branches, .. } => {
                self.expr(scrutinee, Role::Used);
                branches.iter().for_each(|branch| self.branch(branch));
            }
            ExprKind::Let { value, branch } => {
                self.expr(value, Role::Used);
                self.branch(branch);
            }
        }
    }

    fn branch(&mut self, branch: &Branch<'s>) {
        self.until = branch.body.span.end;
        branch.prefix.iter().for_each(|binder| self.binder(binder));
        self.whole_pattern(&branch.pattern);
        self.expr(&branch.body, Role::Used);
    }

    fn whole_pattern(&mut self, pattern: &Pattern<'s>) {
        self.place = Place::Pattern;
        self.pattern(pattern, Role::Used);
        self.place = Place::Body;
    }

    fn pattern(&mut self, pattern: &Pattern<'s>, role: Role) {
        match pattern.kind {
            PatternKind::Path(path) => self.path(path, Space::Value, role),
            PatternKind::Blank => {}
            PatternKind::Object(object) => self.object(object),
            PatternKind::Parenthesised(inner) => self.pattern(inner, Role::Used),
            PatternKind::Tuple(items) => items.iter().for_each(|item| self.pattern(item, Role::Used)),
            PatternKind::Juxtaposition(items) => {
                self.pattern(&items[0], Role::Applied);
                items[1..].iter().for_each(|item| self.pattern(item, Role::Used));
            }
            PatternKind::Annotated(inner, ty) => {
                self.pattern(inner, Role::Used);
                self.ty(ty, false);
            }
        }
    }
}

fn is_kind(term: &Term) -> bool {
    match term.kind {
        TermKind::Arrow(_, rest) | TermKind::Pi(_, rest) | TermKind::Parenthesised(rest) => is_kind(rest),
        kind => matches!(kind, TermKind::Type),
    }
}
