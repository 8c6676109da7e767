//! Names in expressions, patterns and Harpoon proofs.

use super::scope::{Scope, kind_by_sigil};
use super::terms::kind_of;
use crate::facts::NameKind;
use crate::source::Span;
use crate::syntax::tree::{
    Binding, Body, Branch, Clause, Copattern, Expr, ExprKind, Frame, Function, Label, Name, Path, Pattern, PatternKind,
    Script, ScriptKind, Totality,
};

impl Scope {
    pub fn function(&mut self, function: &Function<'_>) {
        self.statement(function.ty.span, |this| this.ty(function.ty));
        if let Some((Totality::Named { order, function, labels }, _)) = function.totality {
            self.follow_declaration(&[function]);
            self.nested(|this| {
                labels.iter().for_each(|&label| this.bind_variable(label, NameKind::ProgramVariable));
                order.iter().for_each(|&measure| this.value(&[measure]));
            });
        }
        match function.body {
            Body::Expr(body) => self.expr(body),
            Body::Script(script) => self.script(script),
        }
    }

    pub fn expr(&mut self, expr: &Expr<'_>) {
        match expr.kind {
            ExprKind::Path(path) => self.value(path),
            ExprKind::Object(object) => self.object(object),
            ExprKind::Blank | ExprKind::Hole(_) => {}
            ExprKind::Parenthesised(inner) | ExprKind::Impossible(inner) => self.expr(inner),
            ExprKind::Tuple(items) | ExprKind::Juxtaposition(items) => items.iter().for_each(|item| self.expr(item)),
            ExprKind::Observed(observed, observations) => {
                self.expr(observed);
                self.observations(observations);
            }
            ExprKind::Fn(names, body) => self.abstraction(names, |_| NameKind::ProgramVariable, body),
            ExprKind::Mlam(names, body) => self.abstraction(names, kind_by_sigil, body),
            ExprKind::Fun(clauses) => clauses.iter().for_each(|clause| self.clause(expr.span, clause)),
            ExprKind::Case { scrutinee, branches, .. } => {
                self.expr(scrutinee);
                branches.iter().for_each(|branch| self.branch(branch));
            }
            ExprKind::Let { value, branch } => {
                self.expr(value);
                let Some((&pattern, ty)) = branch.claim(value) else { return self.branch(branch) };
                self.nested(|this| {
                    this.statement(ty.span, |this| this.ty(ty)).into_iter().for_each(|id| this.bind(id));
                    this.branch(&Branch { pattern, ..*branch });
                });
            }
        }
    }

    fn value(&mut self, path: Path<'_>) {
        if let Some((_, observations)) = self.lookup(path[0].text).and_then(|first| self.follow(first, path)) {
            self.observations(observations);
        }
    }

    fn observations(&mut self, mut path: Path<'_>) {
        while let Some((_, rest)) = self.follow_declaration(path) {
            path = rest;
        }
    }

    fn abstraction(&mut self, names: &[Name<'_>], kind: fn(Name<'_>) -> NameKind, body: &Expr<'_>) {
        self.nested(|this| {
            for &name in names {
                this.bind_variable(name, kind(name));
                this.hold(name.span.end, body.span.end);
            }
            this.expr(body);
        });
    }

    fn branch(&mut self, Branch { prefix, pattern, arrow, body }: &Branch<'_>) {
        let head = prefix.first().map_or(pattern.span, |binder| binder.name.span.to(pattern.span));
        self.arm(head, *arrow, body, |this| {
            for binder in *prefix {
                this.meta_type(binder.ty);
                this.introduce(binder.name, kind_of(binder));
            }
            this.pattern(pattern);
        });
    }

    fn clause(&mut self, fun: Span, Clause { copatterns, arrow, body }: &Clause<'_>) {
        let start = copatterns.first().map_or(fun.start, |first| match first {
            Copattern::Pattern(pattern) => pattern.span.start,
            Copattern::Observations(path) => path[0].span.start - ".".len() as u32,
        });
        self.arm(Span { start, end: arrow.start }, *arrow, body, |this| {
            for copattern in *copatterns {
                match copattern {
                    Copattern::Pattern(pattern) => this.pattern(pattern),
                    Copattern::Observations(path) => this.observations(path),
                }
            }
        });
    }

    fn arm(&mut self, head: Span, arrow: Span, body: &Expr<'_>, patterns: impl FnOnce(&mut Self)) {
        self.index.branches.push(super::Branch { arrow, whole: head.to(body.span) });
        self.nested(|this| {
            this.pattern_of(head, patterns);
            this.hold(arrow.end, body.span.end);
            this.expr(body);
        });
    }

    fn pattern(&mut self, pattern: &Pattern<'_>) {
        match pattern.kind {
            PatternKind::Path(path) => {
                let leads_on = |id| self.kind(id) == NameKind::Module && path.len() > 1;
                if self.lookup(path[0].text).is_some_and(|id| self.kind(id) == NameKind::Constructor || leads_on(id)) {
                    return self.value(path);
                }
                self.introduce(path[0], NameKind::ProgramVariable);
                self.observations(&path[1..]);
            }
            PatternKind::Blank => {}
            PatternKind::Object(object) => self.object(object),
            PatternKind::Parenthesised(inner) => self.pattern(inner),
            PatternKind::Tuple(items) | PatternKind::Juxtaposition(items) => {
                items.iter().for_each(|item| self.pattern(item));
            }
            PatternKind::Annotated(inner, ty) => {
                self.pattern(inner);
                self.ty(ty);
            }
        }
    }

    fn script(&mut self, script: &Script<'_>) {
        match script.kind {
            ScriptKind::Hole(_) => {}
            ScriptKind::Bind { value, name, binding, rest } => self.nested(|this| {
                this.expr(value);
                let kind = if binding == Binding::Boxed { NameKind::ProgramVariable } else { kind_by_sigil(name) };
                this.bind_variable(name, kind);
                this.hold(name.span.end, rest.span.end);
                this.script(rest);
            }),
            ScriptKind::Intros(frame) => self.frame(frame),
            ScriptKind::Solve(expr) | ScriptKind::Impossible(expr) => self.expr(expr),
            ScriptKind::Split { scrutinee, cases } => {
                self.expr(scrutinee);
                for case in cases {
                    if let Label::Constructor(path) = case.label {
                        self.follow_declaration(path);
                    }
                    let whole = case.label_span.to(case.frame.span);
                    self.index.branches.push(super::Branch { arrow: case.label_span, whole });
                    self.frame(&case.frame);
                }
            }
            ScriptKind::Suffices { lemma, premises } => {
                self.expr(lemma);
                for (ty, proof) in premises {
                    self.ty(ty);
                    self.script(proof);
                }
            }
        }
    }

    fn frame(&mut self, frame: &Frame<'_>) {
        self.nested(|this| {
            frame.metas.iter().for_each(|binder| this.binder(binder, frame.span.end));
            for (name, ty) in frame.values {
                this.ty(ty);
                this.bind_variable(*name, NameKind::ProgramVariable);
                this.hold(ty.span.end, frame.span.end);
            }
            this.script(&frame.script);
        });
    }
}
