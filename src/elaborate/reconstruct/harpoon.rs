//! Harpoon scripts, elaborated to ordinary programs.

use super::branches::Arm;
use super::equate::Claim;
use super::expression::at;
use super::refine::{Matched, Scrutinee};
use super::{Reconstruction, Variable};
use crate::elaborate::failure::{Elaborated, ill_typed};
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::fixity::Applied;
use crate::syntax::tree::{self, Binding, Name, ScriptKind};
use crate::unknowns::{LIKELY_RELEVANT, walk_patterns};

/// The variables in scope, in the order in which a frame must restate them.
#[derive(Clone, Default)]
pub(super) struct Layout {
    metas: Vec<MetaId>,
    values: Vec<usize>,
}

impl Layout {
    fn with(&self, metas: &[MetaId], values: impl IntoIterator<Item = usize>) -> Layout {
        Layout { metas: [&self.metas, metas].concat(), values: self.values.iter().copied().chain(values).collect() }
    }
}

impl<'a, 's> Reconstruction<'a, 's> {
    pub(super) fn script(
        &mut self,
        script: &'s tree::Script<'s>,
        goal: CompType<'a>,
        layout: &Layout,
    ) -> Elaborated<Expr<'a>> {
        let (terms, span) = (self.store.terms, script.span);
        self.nested(span, |this| match script.kind {
            ScriptKind::Hole(name) => this.hole(name, goal),
            ScriptKind::Solve(expr) => this.check(expr, goal),
            ScriptKind::Impossible(expr) => this.case(span, expr, &[], false, goal),
            ScriptKind::Intros(frame) => this.intros(frame, goal, layout),
            ScriptKind::Bind { value, name, binding: Binding::Boxed, rest } => {
                let (value, ty) = this.infer(value)?;
                this.bind_value(name, ty);
                let rest = this.script(rest, goal, &layout.with(&[], [this.values.len() - 1]))?;
                Ok(at(span, ExprKind::Let(name.text, terms.alloc(value), terms.alloc(rest))))
            }
            ScriptKind::Bind { value, name, binding, rest } => {
                this.unbox(value, name, binding, goal, |this, variable| {
                    this.script(rest, goal, &layout.with(&[variable], []))
                })
            }
            ScriptKind::Split { scrutinee: written, cases } => {
                let scrutinee = this.scrutinee(written)?;
                this.require_known(&scrutinee, written.span)?;
                let (span, domain) = (Span { start: span.start, ..written.span }, scrutinee.domain(terms));
                let branches = this.each_branch(domain.ty, cases, |this, case| {
                    let strengthen = this.frame_strengthens(case, &scrutinee, goal, layout);
                    let body = |this: &mut Self, layout: &Layout| this.script(&case.frame.script, goal, layout);
                    let branch = this.split_case(case, (&scrutinee, strengthen), goal, layout, body)?;
                    Ok(Arm::new(branch, case.label_span))
                });
                let branches = this.with_refuted_cases(span, domain, branches);
                Ok(at(span, ExprKind::Case { scrutinee: terms.alloc(scrutinee.expr), branches, negated: false }))
            }
            ScriptKind::Suffices { lemma, premises } => this.suffices(lemma, premises, goal, layout),
        })
    }

    /// Names the contents of a box. That refines nothing, so a later step may still solve the unknowns of its type.
    fn unbox(
        &mut self,
        value: &'s tree::Expr<'s>,
        name: Name<'s>,
        binding: Binding,
        goal: CompType<'a>,
        rest: impl FnOnce(&mut Self, MetaId) -> Elaborated<Expr<'a>>,
    ) -> Elaborated<Expr<'a>> {
        let (terms, scrutinee) = (self.store.terms, self.scrutinee(value)?);
        let CompKind::Box(ty) = *scrutinee.ty else {
            return Err(ill_typed(value.span, "only a box can be unboxed").into());
        };
        let strengthens = binding == Binding::Strengthened;
        // What the unknowns are pruned to must not count as variables of the pattern.
        if self.stays_open(&scrutinee)? && strengthens {
            self.strengthen_indices(ty);
        }
        let first = self.store.next_id();
        let pattern = |this: &mut Self, matched: &mut Matched<'a, 's>| {
            let object = if strengthens {
                let object = this.store.fresh_object(name.text, ty, LIKELY_RELEVANT);
                this.flatten_blocks(first);
                object
            } else {
                let id = this.store.declare(name.text, ty);
                this.store.object_of(id)
            };
            matched.patterns.push(Pattern::Object(object));
            Ok(goal)
        };
        let branch = self.branch(name.span, pattern, |this, _| {
            let variable = this.metas.last().copied().unwrap_or(first);
            this.bind_meta(name, variable);
            rest(this, variable)
        })?;
        let (scrutinee, branches) = (terms.alloc(scrutinee.expr), terms.slice(&[branch]));
        Ok(at(value.span, ExprKind::Case { scrutinee, branches, negated: false }))
    }

    /// Beluga strengthens the variables of a case. A frame may also list those of a data constructor as they are declared.
    fn frame_strengthens(
        &mut self,
        case: &'s tree::SplitCase<'s>,
        scrutinee: &Scrutinee<'a>,
        goal: CompType<'a>,
        layout: &Layout,
    ) -> bool {
        let nothing = |_: &mut Self, _: &Layout| Ok(at(case.label_span, ExprKind::Hole));
        let whole = |this: &mut Self| this.split_case(case, (scrutinee, false), goal, layout, nothing);
        let is_data = matches!(scrutinee.ty, CompKind::Data(..));
        self.strengthen && !(is_data && self.tentatively(whole).is_some())
    }

    fn split_case(
        &mut self,
        case: &'s tree::SplitCase<'s>,
        (scrutinee, strengthen): (&Scrutinee<'a>, bool),
        goal: CompType<'a>,
        layout: &Layout,
        body: impl FnOnce(&mut Self, &Layout) -> Elaborated<Expr<'a>>,
    ) -> Elaborated<Branch<'a>> {
        let pattern = std::cell::Cell::new(Pattern::Variable("_"));
        let label = |this: &mut Self, matched: &mut Matched<'a, 's>| {
            pattern.set(this.label(case, scrutinee.ty, strengthen, matched)?);
            matched.take(case.label_span, pattern.get(), scrutinee);
            Ok(goal)
        };
        self.branch(case.label_span, label, |this, _| {
            let mut metas = this.dependencies(|walk| {
                for &id in &layout.metas {
                    match this.store.slot(id).value {
                        Some(value) => walk.object(value),
                        None => walk.meta(Meta::Free(id)),
                    }
                }
                walk_patterns(walk, &[pattern.get()]);
            });
            metas.retain(|&id| !this.store.slot(id).is_unknown());
            // A constructor's arguments are listed last first.
            let values = layout.with(&[], (layout.values.len()..this.values.len()).rev()).values;
            let layout = Layout { metas, values };
            this.frame(&case.frame, &layout, |this| body(this, &layout))
        })
    }

    fn intros(&mut self, frame: &'s tree::Frame<'s>, goal: CompType<'a>, layout: &Layout) -> Elaborated<Expr<'a>> {
        let anonymous = Name { text: "_", span: Span { end: frame.span.start, ..frame.span } };
        match *goal {
            CompKind::Arrow(domain, codomain) => {
                self.values.push((anonymous.text, domain));
                let layout = layout.with(&[], [self.values.len() - 1]);
                let body = self.nested(frame.span, |this| this.intros(frame, codomain, &layout))?;
                Ok(at(frame.span, ExprKind::Fn(anonymous.text, self.store.terms.alloc(body))))
            }
            CompKind::Pi(binder, _) => {
                let (outer, names) = (self.metas.len(), if binder.implicit { &[][..] } else { &[anonymous] });
                self.take_binders(frame.span, goal, names, |this, goal| {
                    this.intros(frame, goal, &layout.with(&this.metas[outer..], []))
                })
            }
            _ => self.frame(frame, layout, |this| this.script(&frame.script, goal, layout)),
        }
    }

    /// Compares a frame with Δ and Γ by position. Its names replace all others.
    fn frame(
        &mut self,
        frame: &'s tree::Frame<'s>,
        layout: &Layout,
        body: impl FnOnce(&mut Self) -> Elaborated<Expr<'a>>,
    ) -> Elaborated<Expr<'a>> {
        if (frame.metas.len(), frame.values.len()) != (layout.metas.len(), layout.values.len()) {
            let list = self.show(|printer| {
                for &id in &layout.metas {
                    printer.meta(Meta::Free(id));
                    printer.word(" : ");
                    printer.meta_type(self.store.slot(id).ty);
                    printer.word("\n");
                }
                printer.word("|");
                for (name, ty) in layout.values.iter().map(|&level| self.values[level]) {
                    printer.word(&format!("\n{name} : "));
                    printer.comp_type(ty);
                }
            });
            let problem = ill_typed(frame.span, "this frame does not list all that is in scope").note(list);
            return Err(problem.help("list these in this order, under any names, with commas between them").into());
        }
        let (outer, values) = (std::mem::take(&mut self.locals), self.values.clone());
        let body = self.scope(|this| {
            for (binder, &id) in frame.metas.iter().zip(&layout.metas) {
                let found = this.meta_type(binder.ty)?;
                this.equate(binder.ty.span, Claim::MetaTypes(this.store.slot(id).ty, found))?;
                this.bind_meta(binder.name, id);
            }
            for ((name, ty), &level) in frame.values.iter().zip(&layout.values) {
                let found = this.comp_type(ty)?;
                this.equate(ty.span, Claim::CompTypes(this.values[level].1, found))?;
                this.annotate_value(name.span, name.span, found);
                this.bind(*name, Variable::Program(level));
                this.values[level].0 = name.text;
            }
            body(this)
        });
        (self.locals, self.values) = (outer, values);
        body
    }

    fn suffices(
        &mut self,
        lemma: &'s tree::Expr<'s>,
        premises: &'s [(tree::Type<'s>, tree::Script<'s>)],
        goal: CompType<'a>,
        layout: &Layout,
    ) -> Elaborated<Expr<'a>> {
        let mut application = self.application(self.flatten(Applied::of(lemma))?)?;
        let mut subgoals = Vec::new();
        while let Some(parameter) = application.telescope.peek() {
            match (parameter, premises.get(subgoals.len())) {
                (Parameter::Object(binder), _) => {
                    application.take_object(lemma.span, self.implicit_argument(lemma.span, binder))
                }
                (Parameter::Value(_), None) => break,
                (Parameter::Value(expected), Some((ty, script))) => {
                    let found = self.comp_type(ty)?;
                    self.equate(ty.span, Claim::CompTypes(expected, found))?;
                    subgoals.push((application.arguments.len(), script, found));
                    application.arguments.push(at(script.span, ExprKind::Hole));
                    application.telescope.take_value();
                }
            }
        }
        if let Some((extra, _)) = premises.get(subgoals.len()) {
            return Err(ill_typed(extra.span, "the lemma has no more premises").into());
        }
        self.equate(lemma.span, Claim::CompTypes(goal, application.telescope.rest()))?;
        self.retry()?;
        for (position, script, subgoal) in subgoals {
            application.arguments[position] = self.script(script, subgoal, layout)?;
        }
        Ok(application.finish(self.store.terms, lemma.span).0)
    }
}
