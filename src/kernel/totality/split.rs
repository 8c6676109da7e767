//! The cases of a variable. Every instance of the goal must be an instance of one of them.

use super::coverage::{Coverage, Value};
use crate::kernel::solve::{Clash, Reach, Role};
use crate::kernel::term::*;

/// What is split.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Meta(MetaId),
    /// One case: the variable without the entries that subordination rules out.
    Strengthen(MetaId),
    Value(usize),
    /// The next argument or observation.
    Result,
}

#[derive(Clone, Copy)]
pub(super) enum Case {
    /// A constant, a constructor or an observation.
    Member(Global),
    /// An entry of the context, and a field of it.
    Variable(u32, u32),
    /// A variable of the context variable: an element of its schema, and a field of it.
    Parameter(usize, u32),
    EmptyContext,
    /// The context ends in this element of its schema.
    Element(usize),
    /// The only case.
    Expand,
}

impl<'a> Coverage<'a, '_> {
    /// `None` if the target cannot be split, or would learn nothing by it.
    pub(super) fn cases(&mut self, target: Target) -> Option<Vec<Case>> {
        let signature = self.store.signature;
        let members = |ids: &[Global]| ids.iter().copied().map(Case::Member).collect();
        match target {
            Target::Meta(id) | Target::Strengthen(id) if !self.is_goal_variable(id) => None,
            Target::Strengthen(id) => {
                let mark = self.store.mark();
                let helps = self.store.strengthen(id);
                self.store.undo(mark);
                helps.then(|| vec![Case::Expand])
            }
            Target::Value(place) => match self.values[place] {
                Value::Open(&CompKind::Data(family, _)) => signature.constructors(family).map(members),
                _ => None,
            },
            Target::Result => match *self.result {
                CompKind::Arrow(..) | CompKind::Pi(..) => Some(vec![Case::Expand]),
                CompKind::Data(family, _) => signature.observations(family).map(members),
                _ => None,
            },
            Target::Meta(id) => match self.store.slot(id).ty {
                MetaType::Context(schema) => {
                    let elements = (0..signature.schema(schema)?.len()).map(Case::Element);
                    Some([Case::EmptyContext].into_iter().chain(elements).collect())
                }
                MetaType::Subst { domain, .. } => {
                    matches!(self.store.view_context(domain), Context::Extend(_)).then(|| vec![Case::Expand])
                }
                MetaType::Term(context, ty) => match ty.kind {
                    TypeKind::Atom(family, indices) => {
                        let constants = signature.family(family)?.constants.iter().copied();
                        let mut cases: Vec<Case> = constants
                            .filter(|&constant| self.may_conclude(constant, indices))
                            .map(Case::Member)
                            .collect();
                        cases.extend(self.variable_cases(context, ty)?);
                        Some(cases)
                    }
                    _ => Some(vec![Case::Expand]),
                },
                MetaType::Parameter(context, _)
                    if self.of_one_element.contains(&id)
                        && matches!(self.store.view_context(context), Context::Variable(_)) =>
                {
                    None
                }
                MetaType::Parameter(context, ty) => self.variable_cases(context, ty),
            },
        }
    }

    /// A variable that each instance of the goal has a value for: not that of a branch, nor of a `Π` that was compared.
    pub(super) fn is_goal_variable(&self, id: MetaId) -> bool {
        let slot = self.store.find(Meta::Free(id));
        !self.reserved.contains(&id.index()) && slot.is_some_and(|it| it.value.is_none() && it.role == Role::Variable)
    }

    /// A quick look for a clash of heads between the indices and those that `constant` concludes.
    fn may_conclude(&self, constant: Global, indices: &[Term<'a>]) -> bool {
        let mut ty = self.store.signature.classifier(constant).unwrap_or(SORT);
        while let TypeKind::Pi(_, _, codomain) = ty.kind {
            ty = codomain;
        }
        let TypeKind::Atom(_, own) = ty.kind else { return true };
        self.may_equal(own, indices)
    }

    /// η-expansion changes no head, and adds arguments only at the end.
    fn may_equal(&self, own: &[Term<'a>], indices: &[Term<'a>]) -> bool {
        own.iter().zip(indices).all(|(own, index)| {
            let TermKind::Root(Head { base: Base::Constant(a), .. }, own) = self.store.under_lambdas(own).0.kind else {
                return true;
            };
            match self.store.under_lambdas(index).0.kind {
                TermKind::Root(Head { base: Base::Constant(b), .. }, inner) => a == b && self.may_equal(own, inner),
                TermKind::Root(Head { base: Base::Variable(_), .. }, _) => false,
                _ => true,
            }
        })
    }

    /// The variables whose type ends in the family of `ty`; for a block, the blocks.
    fn variable_cases(&self, context: Context<'a>, ty: Type<'a>) -> Option<Vec<Case>> {
        let target = ty.target();
        let heads = move |declared: Type<'a>| {
            let whole = (target.is_none() && declared.target().is_none()).then_some(0);
            let fields = declared.fields().filter(move |(_, ty)| ty.target() == target);
            whole.into_iter().chain(fields.map(|(field, _)| field))
        };
        let (variable, entries) = self.store.entries(context);
        let mut cases = Vec::new();
        for (index, entry) in (0..).zip(entries) {
            cases.extend(heads(entry.ty).map(|field| Case::Variable(index, field)));
        }
        if let Some(variable) = variable {
            for (position, element) in self.store.elements(variable)?.iter().enumerate() {
                cases.extend(heads(element.ty).map(|field| Case::Parameter(position, field)));
            }
        }
        Some(cases)
    }

    /// Narrows the goal to a case that `cases` gave. If it cannot, the goal stays as it was, which loses nothing.
    pub(super) fn enter(&mut self, target: Target, case: Case) -> Result<(), Clash> {
        let narrowed = match target {
            Target::Meta(id) => self.enter_meta(id, case),
            Target::Strengthen(id) => self.store.strengthen(id).then_some(Ok(())),
            Target::Value(place) => self.enter_constructor(place, case),
            Target::Result => self.enter_result(case),
        };
        narrowed.unwrap_or(Ok(()))
    }

    fn enter_meta(&mut self, id: MetaId, case: Case) -> Option<Result<(), Clash>> {
        let terms = self.store.terms;
        let (name, meta_type) = (self.store.slot(id).name, self.store.slot(id).ty);
        let context = meta_type.context();
        let head = match case {
            Case::Member(constant) => Base::Constant(constant).whole(),
            Case::Variable(index, field) => Head { base: Base::Variable(index), field },
            Case::Parameter(position, field) => {
                let (variable, entries) = self.store.entries(context);
                let prefix = Context::Variable(variable?);
                let ty =
                    self.store.fresh_element(prefix, self.store.elements(variable?)?.get(position)?, Reach::RELEVANT);
                let parameter = self.store.fresh("#p", MetaType::Parameter(prefix, ty));
                self.of_one_element.push(parameter);
                Head { base: Base::Meta(Meta::Free(parameter), Subst::Shift(entries.len() as u32)), field }
            }
            Case::EmptyContext => return self.define(id, Object::Context(Context::Empty)),
            Case::Element(position) => {
                let element = self.store.elements(Meta::Free(id))?.get(position)?;
                let prefix = Context::Variable(Meta::Free(self.store.fresh(name, meta_type)));
                let ty = self.store.fresh_element(prefix, element, Reach::RELEVANT);
                return self.define(id, Object::Context(terms.declare(prefix, "", ty)));
            }
            Case::Expand if matches!(meta_type, MetaType::Subst { .. }) => {
                return self.store.expand_subst(id).then_some(Ok(()));
            }
            Case::Expand => {
                let value = self.store.fresh_object(name, meta_type, Reach::RELEVANT);
                return self.define(id, value);
            }
        };
        let (goal, (value, ty)) = match meta_type {
            MetaType::Term(_, goal) => (goal, self.store.fresh_application(context, head, Reach::RELEVANT)?),
            MetaType::Parameter(_, goal) => {
                let (ty, subst) = self.store.head_type(context, head)?;
                (goal, (terms.root(head, &[]), terms.apply_type(ty, subst)))
            }
            MetaType::Context(_) | MetaType::Subst { .. } => return None,
        };
        self.define(id, Object::Term(value))?.ok()?;
        Some(self.store.unify_types(ty, goal))
    }

    fn define(&mut self, id: MetaId, value: Object<'a>) -> Option<Result<(), Clash>> {
        self.store.assign_if_open(id, value).then_some(Ok(()))
    }

    fn enter_constructor(&mut self, place: usize, case: Case) -> Option<Result<(), Clash>> {
        let (Case::Member(id), &Value::Open(goal)) = (case, &self.values[place]) else { return None };
        let mut telescope = Telescope::new(self.store.terms, self.store.signature.value_type(id)?);
        let parts = std::iter::from_fn(|| self.fresh_argument(&mut telescope)).collect();
        self.values[place] = Value::Constructor(id, parts);
        Some(self.store.unify_comp_types(telescope.rest(), goal))
    }

    fn enter_result(&mut self, case: Case) -> Option<Result<(), Clash>> {
        let mut telescope = Telescope::new(self.store.terms, self.result);
        let mut unified = Ok(());
        let place = if let Case::Member(id) = case {
            telescope = Telescope::new(self.store.terms, self.store.signature.value_type(id)?);
            let mut parts = Few::new();
            while let CompKind::Pi(..) = telescope.shape() {
                parts.extend(self.fresh_argument(&mut telescope));
            }
            let Parameter::Value(observed) = telescope.peek()? else { return None };
            telescope.take_value();
            unified = self.store.unify_comp_types(observed, self.result);
            self.add(Value::Observe(id, parts))
        } else {
            self.fresh_argument(&mut telescope)?
        };
        self.arguments.push(place);
        self.result = telescope.rest();
        Some(unified)
    }

    fn fresh_argument(&mut self, telescope: &mut Telescope<'a>) -> Option<usize> {
        Some(match telescope.peek()? {
            Parameter::Object(binder) => {
                let object = self.store.fresh_object(binder.name, binder.ty, Reach::RELEVANT);
                telescope.take_object(object);
                self.add(Value::Object(object))
            }
            Parameter::Value(ty) => {
                telescope.take_value();
                self.fresh_value(ty)
            }
        })
    }

    fn fresh_value(&mut self, ty: CompType<'a>) -> usize {
        let value = match *ty {
            _ if !self.store.terms.spend(64) => Value::Open(ty),
            CompKind::Box(ty) => Value::Object(self.store.fresh_object("", ty, Reach::RELEVANT)),
            CompKind::Product(factors) => Value::Tuple(factors.iter().map(|factor| self.fresh_value(factor)).collect()),
            _ => Value::Open(ty),
        };
        self.add(value)
    }

    fn add(&mut self, value: Value<'a>) -> usize {
        self.values.push(value);
        self.values.len() - 1
    }
}
