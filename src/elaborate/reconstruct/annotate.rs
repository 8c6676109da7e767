//! Facts for readers. A type is noted where it is met, and printed when its scope ends: by then its unknowns are
//! solved, and the refinements of that scope still hold.

use super::{Reconstruction, Variable};
use crate::facts::{DeclarationId, Hypothesis, NameKind, Occurrence, ProofState, Subject};
use crate::kernel::*;
use crate::print::{Naming, Printer, kind_of};
use crate::source::Span;

pub(super) struct Annotation<'a> {
    span: Span,
    note: Note<'a>,
}

enum Note<'a> {
    /// A declaration, and what its implicit arguments are.
    Global(Global, Vec<(&'a str, Object<'a>, MetaType<'a>)>),
    LfVariable {
        binder: Span,
        context: Context<'a>,
        ty: Type<'a>,
    },
    Meta {
        binder: Span,
        id: MetaId,
    },
    Value {
        binder: Span,
        ty: CompType<'a>,
    },
    Box(MetaType<'a>),
    Blank(Object<'a>, MetaType<'a>),
    State {
        goal: CompType<'a>,
        is_hole: bool,
        values: Vec<(&'a str, CompType<'a>)>,
        learned: Vec<(String, MetaId)>,
    },
}

impl<'a> Reconstruction<'a, '_> {
    /// What has no text in the source is not noted.
    fn note(&mut self, span: Span, note: impl FnOnce(&Self) -> Note<'a>) {
        if self.facts.is_some() && span.start < span.end {
            self.annotations.push(Annotation { span, note: note(self) });
        }
    }

    pub(super) fn annotate_global(&mut self, span: Span, id: Global) {
        self.note(span, |_| Note::Global(id, Vec::new()));
    }

    /// Adds an implicit argument to the declaration that was noted at the end of `span`.
    pub(super) fn annotate_instance(&mut self, span: Span, name: &'a str, object: Object<'a>, ty: MetaType<'a>) {
        let mut own = self.annotations.iter_mut().rev().take_while(|annotation| annotation.span.end >= span.end);
        if let Some(Annotation { note: Note::Global(_, instances), .. }) =
            own.find(|annotation| annotation.span.end == span.end)
        {
            instances.push((name, object, ty));
        }
    }

    pub(super) fn annotate_lf_variable(&mut self, span: Span, binder: Span, context: Context<'a>, ty: Type<'a>) {
        self.note(span, |_| Note::LfVariable { binder, context, ty });
    }

    pub(super) fn annotate_meta(&mut self, span: Span, binder: Span, id: MetaId) {
        self.note(span, |_| Note::Meta { binder, id });
    }

    pub(super) fn annotate_value(&mut self, span: Span, binder: Span, ty: CompType<'a>) {
        self.note(span, |_| Note::Value { binder, ty });
    }

    pub(super) fn annotate_box(&mut self, span: Span, ty: MetaType<'a>) {
        self.note(span, |_| Note::Box(ty));
    }

    pub(super) fn annotate_blank(&mut self, span: Span, object: Object<'a>, ty: MetaType<'a>) {
        self.note(span, |_| Note::Blank(object, ty));
    }

    pub(super) fn annotate_state(
        &mut self,
        span: Span,
        goal: CompType<'a>,
        is_hole: bool,
        learned: Vec<(String, MetaId)>,
    ) {
        self.note(span, |this| {
            let is_visible = |&(position, &(name, _)): &(usize, &(&str, _))| {
                name != "_" && this.values[position + 1..].iter().all(|(later, _)| *later != name)
            };
            let values = this.values.iter().enumerate().filter(is_visible).map(|(_, &value)| value).collect();
            Note::State { goal, is_hole, values, learned }
        });
    }

    /// The author's names for the meta-variables in scope, and made-up ones for the rest.
    pub(super) fn naming(&self) -> Naming {
        let mut naming = Naming::default();
        for &(name, id) in self.free.variables.iter().rev() {
            id.and_then(|id| self.as_variable(id)).into_iter().for_each(|id| naming.claim(id, name.text));
        }
        self.complete_naming(naming)
    }

    /// The names from outside the pattern that is being elaborated.
    pub(super) fn outer_naming(&self) -> Naming {
        self.complete_naming(Naming::default())
    }

    fn complete_naming(&self, mut naming: Naming) -> Naming {
        for local in self.locals.iter().rev().filter(|local| !super::free::is_blank(local.name)) {
            match local.variable {
                Variable::Meta(id) if let Some(id) = self.as_variable(id) => naming.claim(id, local.name.text),
                Variable::Meta(_) | Variable::Program(_) => naming.reserve(local.name.text),
                Variable::Lf(_) => {}
            }
        }
        // A refined variable keeps its name, so that `T = T1 ⟹ S` can be said of it.
        for &id in self.metas.iter().filter(|&&id| self.as_variable(id).is_none()) {
            naming.reserve(self.store.slot(id).name);
        }
        let is_constant =
            |name: &str| self.globals.get(name).is_some_and(|id| self.globals.symbol(id).kind == NameKind::LfConstant);
        for &id in self.metas.iter().filter(|&&id| self.store.slot(id).value.is_none()) {
            naming.invent(&self.store, &self.globals.symbols, id, is_constant);
        }
        naming
    }

    /// Prints the notes from `start` on.
    pub(super) fn flush_annotations(&mut self, start: usize) {
        if self.annotations.len() <= start {
            return;
        }
        let (naming, annotations) = (self.naming(), self.annotations.split_off(start));
        let Some(facts) = self.facts.take() else { return };
        let printer = &mut Printer::new(&self.store, &self.globals, &naming);
        let instance = |printer: &mut Printer<'a, '_>, name: &str, object, ty| {
            printer.hypothesis(if name.is_empty() { "_" } else { name }, kind_of(ty), |printer| {
                printer.contents(object, ty)
            })
        };
        let mut metas: Option<Vec<Hypothesis>> = None;
        for Annotation { span, note } in annotations {
            let variable = |kind, binder| Subject::Variable { kind, binder };
            let (subject, ty, instances) = match note {
                Note::Global(id, implicit) => {
                    let instances = implicit.into_iter().map(|(name, object, ty)| instance(printer, name, object, ty));
                    (Subject::Declaration(DeclarationId(id.0)), None, instances.collect())
                }
                Note::LfVariable { binder, context, ty } => {
                    let ty = printer.within(context, |printer| printer.text(|printer| printer.ty(ty)));
                    (variable(NameKind::LfVariable, binder), Some(ty), Vec::new())
                }
                Note::Meta { binder, id } => {
                    let slot = self.store.slot(id);
                    let ty = printer.text(|printer| match slot.ty {
                        MetaType::Term(_, ty) if self.is_pure_lf => printer.ty(ty),
                        ty => printer.meta_type(ty),
                    });
                    let value = self
                        .as_variable(id)
                        .is_none()
                        .then(|| instance(printer, slot.name, self.store.object_of(id), slot.ty));
                    (variable(kind_of(slot.ty), binder), Some(ty), value.into_iter().collect())
                }
                Note::Value { binder, ty } => (
                    variable(NameKind::ProgramVariable, binder),
                    Some(printer.text(|printer| printer.comp_type(ty))),
                    Vec::new(),
                ),
                Note::Box(ty) => (Subject::Box, Some(printer.text(|printer| printer.meta_type(ty))), Vec::new()),
                Note::Blank(object, ty) => (
                    Subject::Blank,
                    Some(printer.text(|printer| printer.meta_type(ty))),
                    vec![instance(printer, "_", object, ty)],
                ),
                Note::State { goal, is_hole, values, learned } => {
                    let metas = metas.get_or_insert_with(|| self.meta_hypotheses(printer, &naming)).clone();
                    let value = |(name, ty)| {
                        printer.hypothesis(name, NameKind::ProgramVariable, |printer| printer.comp_type(ty))
                    };
                    let values = values.into_iter().map(value).collect();
                    let learn = |(name, id): (String, _)| {
                        instance(printer, &name, self.store.object_of(id), self.store.slot(id).ty)
                    };
                    let learned = learned.into_iter().map(learn).filter(|fact| fact.name != fact.text.plain).collect();
                    let goal = printer.text(|printer| printer.comp_type(goal));
                    facts.states.push(ProofState { span, is_hole, metas, values, learned, goal });
                    continue;
                }
            };
            facts.occurrences.push(Occurrence { span, subject, ty, instances });
        }
        self.facts = Some(facts);
    }

    /// Δ, each variable after those that its type mentions.
    fn meta_hypotheses(&self, printer: &mut Printer<'a, '_>, naming: &Naming) -> Vec<Hypothesis> {
        let order = self.dependencies(|walk| self.metas.iter().for_each(|&id| walk.object(self.store.object_of(id))));
        let hypothesis = |id| {
            let ty = self.store.slot(id).ty;
            Some(printer.hypothesis(naming.get(id)?, kind_of(ty), |printer| printer.meta_type(ty)))
        };
        order.into_iter().filter_map(hypothesis).collect()
    }
}
