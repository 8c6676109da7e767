//! Facts for readers. A type is noted where it is met, and printed when its scope ends: by then its unknowns are
//! solved, and the refinements of that scope still hold.
//!
//! Printing spends an allowance of its own, which grows with each note. So it cannot change a verdict, and its time and
//! memory are in proportion to the text.

mod names;

use rustc_hash::FxHashSet;

pub(in crate::elaborate) use self::names::{NamesAtCalls, ShownName};
use super::Reconstruction;
use crate::facts::{DeclarationId, Facts, Hypothesis, NameKind, Occurrence, ProofState, Subject, Text};
use crate::kernel::*;
use crate::print::{Naming, Printer, kind_of};
use crate::source::Span;

/// In units of the kernel's budget, of which a printed byte costs one.
const FIRST_ALLOWANCE: u32 = 2_000_000;
const ALLOWANCE_PER_NOTE: u32 = 2_000;
/// What it costs to name or to list one variable.
const NAME_COST: u32 = 32;

pub(in crate::elaborate) struct Account {
    allowance: u32,
    pub names_at_calls: NamesAtCalls,
}

impl Default for Account {
    fn default() -> Self {
        Account { allowance: FIRST_ALLOWANCE, names_at_calls: NamesAtCalls::default() }
    }
}

impl Account {
    fn pay(&mut self, names: usize) -> bool {
        let left = self.allowance.checked_sub(names as u32 * NAME_COST);
        self.allowance = left.unwrap_or(self.allowance);
        left.is_some()
    }
}

pub(super) struct Annotation<'a> {
    span: Span,
    note: Note<'a>,
}

enum Note<'a> {
    Occurrence(Subject, Shown<'a>),
    State(State<'a>),
}

/// What the pop-up of an occurrence is printed from.
enum Shown<'a> {
    /// The implicit arguments of a declaration.
    Implicit(Vec<(&'a str, Object<'a>, MetaType<'a>)>),
    /// The substitution is not yet applied.
    LfType(Context<'a>, Type<'a>, Subst<'a>),
    Meta(MetaId),
    CompType(CompType<'a>),
    /// With the value, for a `_`.
    Box(MetaType<'a>, Option<Object<'a>>),
}

struct State<'a> {
    goal: CompType<'a>,
    is_hole: bool,
    values: Vec<(&'a str, CompType<'a>)>,
    learned: Vec<MetaId>,
}

impl<'a> Reconstruction<'a, '_> {
    /// What has no text in the source is not noted.
    fn note(&mut self, span: Span, note: impl FnOnce(&Self) -> Note<'a>) {
        if self.facts.is_some() && span.start < span.end {
            self.account.allowance = self.account.allowance.saturating_add(ALLOWANCE_PER_NOTE);
            self.annotations.push(Annotation { span, note: note(self) });
        }
    }

    pub(super) fn annotate_global(&mut self, span: Span, id: Global) {
        self.note(span, |_| Note::Occurrence(Subject::Declaration(DeclarationId(id.0)), Shown::Implicit(Vec::new())));
    }

    /// Adds an implicit argument to the declaration that was noted at the end of `span`.
    pub(super) fn annotate_instance(&mut self, span: Span, name: &'a str, object: Object<'a>, ty: MetaType<'a>) {
        let mut own = self.annotations.iter_mut().rev().take_while(|annotation| annotation.span.end >= span.end);
        if let Some(Annotation { note: Note::Occurrence(_, Shown::Implicit(instances)), .. }) =
            own.find(|annotation| annotation.span.end == span.end)
        {
            instances.push((name, object, ty));
        }
    }

    pub(super) fn annotate_lf_variable(
        &mut self,
        span: Span,
        binder: Span,
        context: Context<'a>,
        (ty, subst): (Type<'a>, Subst<'a>),
    ) {
        let subject = Subject::Variable { kind: NameKind::LfVariable, binder };
        self.note(span, |_| Note::Occurrence(subject, Shown::LfType(context, ty, subst)));
    }

    pub(super) fn annotate_meta(&mut self, span: Span, binder: Span, id: MetaId) {
        self.note(span, |this| {
            Note::Occurrence(Subject::Variable { kind: kind_of(this.store.slot(id).ty), binder }, Shown::Meta(id))
        });
    }

    pub(super) fn annotate_value(&mut self, span: Span, binder: Span, ty: CompType<'a>) {
        let subject = Subject::Variable { kind: NameKind::ProgramVariable, binder };
        self.note(span, |_| Note::Occurrence(subject, Shown::CompType(ty)));
    }

    pub(super) fn annotate_box(&mut self, span: Span, ty: MetaType<'a>) {
        self.note(span, |_| Note::Occurrence(Subject::Box, Shown::Box(ty, None)));
    }

    pub(super) fn annotate_blank(&mut self, span: Span, object: Object<'a>, ty: MetaType<'a>) {
        self.note(span, |_| Note::Occurrence(Subject::Blank, Shown::Box(ty, Some(object))));
    }

    /// `learned` are the variables that a pattern has just refined.
    pub(super) fn annotate_state(&mut self, span: Span, goal: CompType<'a>, is_hole: bool, learned: &[MetaId]) {
        if self.facts.is_none() || !is_hole && !self.account.pay(self.values.len()) {
            return;
        }
        self.note(span, |this| {
            let mut later = FxHashSet::default();
            let visible = this.values.iter().rev().filter(|(name, _)| *name != "_" && later.insert(*name));
            let mut values: Vec<_> = visible.copied().collect();
            values.reverse();
            Note::State(State { goal, is_hole, values, learned: learned.to_vec() })
        });
    }

    /// Prints the notes from `start` on.
    pub(super) fn flush_annotations(&mut self, start: usize) {
        if self.annotations.len() <= start {
            return;
        }
        let annotations = self.annotations.split_off(start);
        let Some(facts) = self.facts.take() else { return };
        let mut account = std::mem::take(&mut self.account);
        let has_hole = annotations.iter().any(|it| matches!(it.note, Note::State(State { is_hole: true, .. })));
        // A goal is printed whatever was spent before it.
        let allowance = account.allowance.max(if has_hole { FIRST_ALLOWANCE } else { 0 });
        let left = self.store.terms.aside(allowance, || {
            self.print_notes(annotations, facts, &mut account.names_at_calls);
            self.store.terms.left()
        });
        account.allowance = account.allowance.min(left);
        (self.facts, self.account) = (Some(facts), account);
    }

    /// Once the allowance is spent, a name keeps its colour and its link, and gets no type.
    fn print_notes(&self, annotations: Vec<Annotation<'a>>, facts: &mut Facts, names_at_calls: &mut NamesAtCalls) {
        let terms = self.store.terms;
        let is_affordable = terms.spend((self.locals.len() + self.metas.len()) as u32 * NAME_COST);
        let naming = if is_affordable { self.naming() } else { Naming::default() };
        let printer = &mut Printer::new(&self.store, &self.globals, &naming);
        let (mut metas, mut calls) = (None, Vec::new());
        for Annotation { span, note } in annotations {
            match note {
                Note::State(state) if terms.is_exhausted() && !state.is_hole => {}
                Note::State(state) => {
                    let metas = metas.get_or_insert_with(|| self.meta_hypotheses(printer, &naming));
                    let state = self.proof_state(printer, &naming, (span, state), metas);
                    facts.states.extend((state.is_hole || !terms.is_exhausted()).then_some(state));
                }
                Note::Occurrence(subject, shown) => {
                    calls.extend(self.may_be_recursive(subject).then_some(span));
                    let texts = (!terms.is_exhausted()).then(|| self.texts(printer, &naming, shown));
                    let (ty, instances) = texts.filter(|_| !terms.is_exhausted()).unwrap_or_default();
                    facts.occurrences.push(Occurrence { span, subject, ty, instances });
                }
            }
        }
        if is_affordable && !calls.is_empty() {
            names_at_calls.add(calls, self.shown_names(&naming));
        }
    }

    fn may_be_recursive(&self, subject: Subject) -> bool {
        matches!(subject, Subject::Declaration(DeclarationId(id))
            if matches!(self.store.signature.get(Global(id)), Declaration::Function { body: None, .. }))
    }

    /// The type of an occurrence, and its instances.
    fn texts(
        &self,
        printer: &mut Printer<'a, '_>,
        naming: &Naming,
        shown: Shown<'a>,
    ) -> (Option<Text>, Vec<Hypothesis>) {
        match shown {
            Shown::Implicit(arguments) => {
                (None, arguments.into_iter().map(|(name, object, ty)| instance(printer, name, object, ty)).collect())
            }
            Shown::LfType(context, ty, subst) => {
                let ty = self.store.terms.apply_type(ty, subst);
                (Some(printer.within(context, |printer| printer.text(|printer| printer.ty(ty)))), Vec::new())
            }
            Shown::Meta(id) => {
                let ty = printer.text(|printer| match self.store.slot(id).ty {
                    MetaType::Term(_, ty) if self.is_pure_lf => printer.ty(ty),
                    ty => printer.meta_type(ty),
                });
                (Some(ty), self.refinement(printer, naming, id).into_iter().collect())
            }
            Shown::CompType(ty) => (Some(printer.text(|printer| printer.comp_type(ty))), Vec::new()),
            Shown::Box(ty, blank) => {
                let text = printer.text(|printer| printer.meta_type(ty));
                (Some(text), blank.map(|object| instance(printer, "_", object, ty)).into_iter().collect())
            }
        }
    }

    /// `M = …`, if matching has given the variable a value.
    fn refinement(&self, printer: &mut Printer<'a, '_>, naming: &Naming, id: MetaId) -> Option<Hypothesis> {
        let (slot, name) = (self.store.slot(id), naming.get(id)?);
        slot.value.map(|_| instance(printer, name, self.store.object_of(id), slot.ty))
    }

    fn proof_state(
        &self,
        printer: &mut Printer<'a, '_>,
        naming: &Naming,
        (span, State { goal, is_hole, values, learned }): (Span, State<'a>),
        metas: &[Hypothesis],
    ) -> ProofState {
        let goal = printer.text(|printer| printer.comp_type(goal));
        let value = |(name, ty)| printer.hypothesis(name, NameKind::ProgramVariable, |printer| printer.comp_type(ty));
        let values = values.into_iter().map(value).collect();
        let learned = learned.into_iter().filter_map(|id| self.refinement(printer, naming, id)).collect();
        self.store.terms.spend(metas.iter().map(|meta| meta.text.plain.len() as u32 + NAME_COST).sum());
        ProofState { span, is_hole, metas: metas.to_vec(), values, learned, goal }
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

fn instance<'a>(printer: &mut Printer<'a, '_>, name: &str, object: Object<'a>, ty: MetaType<'a>) -> Hypothesis {
    printer.hypothesis(if name.is_empty() { "_" } else { name }, kind_of(ty), |printer| printer.contents(object, ty))
}
