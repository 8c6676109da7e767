//! Harpoon scripts, elaborated to ordinary programs.

use super::equate::Claim;
use super::expression::at;
use super::refine::Matched;
use super::{Reconstruction, Variable};
use crate::elaborate::failure::{Elaborated, Failure, ill_typed};
use crate::facts::NameKind;
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::fixity::Applied;
use crate::syntax::tree::{self, Binding, Label, Name, ScriptKind};
use crate::unknowns::{Guess, LIKELY_RELEVANT, known};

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
                let (scrutinee, ty, _) = this.scrutinee(value, false)?;
                let CompKind::Box(ty) = *ty else {
                    return Err(ill_typed(value.span, "only a box can be unboxed").into());
                };
                let variable = this.store.next_id();
                let pattern = |this: &mut Self, matched: &mut Matched<'a, 's>| {
                    let object = match binding {
                        Binding::Strengthened => {
                            let object = this.store.fresh_object(name.text, ty, LIKELY_RELEVANT);
                            this.flatten_blocks(variable);
                            object
                        }
                        _ => {
                            let id = this.store.declare(name.text, ty);
                            this.store.object_of(id)
                        }
                    };
                    matched.patterns.push(Pattern::Object(object));
                    Ok(goal)
                };
                let branch = this.branch(name.span, pattern, |this, goal| {
                    let variable = this.metas.last().copied().unwrap_or(variable);
                    this.bind_meta(name, variable);
                    this.script(rest, goal, &layout.with(&[variable], []))
                })?;
                Ok(at(
                    value.span,
                    ExprKind::Case {
                        scrutinee: terms.alloc(scrutinee),
                        branches: terms.slice(&[branch]),
                        negated: false,
                    },
                ))
            }
            ScriptKind::Split { scrutinee: written, cases } => {
                let (scrutinee, ty, value) = this.scrutinee(written, false)?;
                let branches = this.each_branch(cases, |this, case| {
                    let pattern = std::cell::Cell::new(Pattern::Variable("_"));
                    let label = |this: &mut Self, matched: &mut Matched<'a, 's>| {
                        pattern.set(this.label(case, ty, matched)?);
                        matched.take(case.label_span, pattern.get(), ty, value);
                        Ok(goal)
                    };
                    this.branch(case.label_span, label, |this, goal| {
                        let metas = this.dependencies(|walk| {
                            for &id in &layout.metas {
                                match this.store.slot(id).value {
                                    Some(value) => walk.object(value),
                                    None => walk.meta(Meta::Free(id)),
                                }
                            }
                            walk.patterns(&[pattern.get()]);
                        });
                        // A constructor's arguments are listed last first.
                        let values = layout.with(&[], (layout.values.len()..this.values.len()).rev()).values;
                        this.frame(&case.frame, goal, &Layout { metas, values })
                    })
                });
                let span = Span { start: span.start, ..written.span };
                Ok(at(span, ExprKind::Case { scrutinee: terms.alloc(scrutinee), branches, negated: false }))
            }
            ScriptKind::Suffices { lemma, premises } => this.suffices(lemma, premises, goal, layout),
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
            _ => self.frame(frame, goal, layout),
        }
    }

    /// Compares a frame with Δ and Γ by position. Its names replace all others.
    fn frame(&mut self, frame: &'s tree::Frame<'s>, goal: CompType<'a>, layout: &Layout) -> Elaborated<Expr<'a>> {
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
            return Err(ill_typed(frame.span, "this frame does not list all that is in scope").note(list).into());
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
            this.script(&frame.script, goal, layout)
        });
        (self.locals, self.values) = (outer, values);
        body
    }

    /// The most general pattern that a label stands for.
    fn label(
        &mut self,
        case: &'s tree::SplitCase<'s>,
        ty: CompType<'a>,
        matched: &mut Matched<'a, 's>,
    ) -> Elaborated<Pattern<'a>> {
        let (terms, span) = (self.store.terms, case.label_span);
        let unfit =
            |this: &Self| Failure::from(this.unfit(span, "this is not a case of the type", |p| p.comp_type(ty)));
        let elements = |this: &Self, schema: Option<Global>, number: u32| {
            this.store.signature.schema(schema?)?.get((number as usize).checked_sub(1)?)
        };
        let object = match (case.label, *ty) {
            (Label::Constructor(path), CompKind::Data(..)) => {
                let id = self.resolve_declaration(path, &[NameKind::Constructor])?;
                let mut telescope =
                    Telescope::new(terms, self.store.signature.value_type(id).ok_or(Failure::Consequence)?);
                let mut parts = Few::new();
                while let Some(parameter) = telescope.peek() {
                    parts.push(match parameter {
                        Parameter::Object(binder) => {
                            let object = self.store.fresh_object(binder.name, binder.ty, Reach::WHOLE);
                            telescope.take_object(object);
                            Pattern::Object(object)
                        }
                        Parameter::Value(ty) => {
                            telescope.take_value();
                            matched.values.push((Name { text: "_", span: Span { end: span.start, ..span } }, ty));
                            Pattern::Variable("_")
                        }
                    });
                }
                matched.equations.push((span, Claim::CompTypes(ty, telescope.rest())));
                return Ok(Pattern::Constructor(id, terms.slice(&parts)));
            }
            (Label::EmptyContext, CompKind::Box(MetaType::Context(_))) => Object::Context(Context::Empty),
            (Label::ExtendedBy(number), CompKind::Box(MetaType::Context(schema))) => {
                let schema = known(schema);
                let element = elements(self, schema, number).ok_or_else(|| unfit(self))?;
                let rest = self.unknown_context(schema);
                Object::Context(terms.declare(rest, "", self.store.fresh_element(rest, element, self.reach())))
            }
            (label, CompKind::Box(MetaType::Term(context, expected) | MetaType::Parameter(context, expected))) => {
                let head = match label {
                    Label::Constructor(path) => {
                        Base::Constant(self.resolve_declaration(path, &[NameKind::LfConstant])?).whole()
                    }
                    Label::HeadVariable => Base::Variable(0).whole(),
                    Label::Parameter { element, field } => {
                        let element = elements(self, self.schema_in(context), element).ok_or_else(|| unfit(self))?;
                        let length = self.store.entries(context).1.len() as u32;
                        let prefix = self.store.prefix(context, length).unwrap_or(context);
                        let entry = self.store.fresh_element(prefix, element, self.reach());
                        let id = self.store.fresh("#p", MetaType::Parameter(prefix, entry));
                        let field = field.filter(|_| entry.target().is_none()).unwrap_or(0);
                        Head { base: Base::Meta(Meta::Free(id), Subst::Shift(length)), field }
                    }
                    Label::EmptyContext | Label::ExtendedBy(_) => return Err(unfit(self)),
                };
                let first = self.store.next_id();
                let (term, found) =
                    self.store.fresh_application(context, head, self.reach()).ok_or_else(|| unfit(self))?;
                if self.strengthen {
                    self.flatten_blocks(first);
                }
                matched.equations.push((span, Claim::Types(context, expected, found)));
                Object::Term(term)
            }
            _ => return Err(unfit(self)),
        };
        Ok(Pattern::Object(object))
    }

    /// Beluga's strengthened variables have an entry for each field of a block, and a frame must restate them so.
    fn flatten_blocks(&mut self, first: MetaId) {
        for id in (first.0..self.store.next_id().0).map(MetaId) {
            let slot = *self.store.slot(id);
            if let (MetaType::Term(context, ty), None) = (slot.ty, slot.value)
                && let Some((context, weakening)) = self.flattened(context)
                && let Some(ty) = self.store.guess_inverse(ty, weakening)
            {
                let flat = self.store.fresh(slot.name, MetaType::Term(context, ty));
                self.store.assign(id, Object::Term(self.store.terms.meta(flat, weakening)));
            }
        }
    }

    /// The context with each explicit block taken apart, and the way back. `None` if it has no block.
    fn flattened(&mut self, context: Context<'a>) -> Option<(Context<'a>, Subst<'a>)> {
        let (terms, (variable, entries)) = (self.store.terms, self.store.entries(context));
        entries.iter().find(|entry| entry.ty.target().is_none())?;
        let mut flat = variable.map_or(Context::Empty, Context::Variable);
        let mut weakening = self.store.identity(flat);
        for entry in entries.iter().rev() {
            let whole = terms.apply_type(entry.ty, Subst::Shift(1));
            weakening = terms.compose(weakening, Subst::Shift(1));
            for (field, _) in whole.fields() {
                let name = match whole.kind {
                    TypeKind::Block(all) if field > 0 => all[field as usize - 1].0,
                    _ => entry.name,
                };
                let ty = self.store.guess_inverse(terms.field_type(Base::Variable(0), whole, field)?, weakening)?;
                flat = terms.declare(flat, name, ty);
                weakening = terms.extend(weakening, terms.root(Head { base: Base::Variable(0), field }, &[]));
            }
        }
        Some((flat, weakening))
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
