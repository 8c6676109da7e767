//! Which entries belong to a schema, and which schemas lie within another.

use super::{Mode, Reach, Store};
use crate::kernel::signature::Element;
use crate::kernel::term::*;

impl<'a> Store<'a> {
    /// The type of an element in `context`, with fresh variables for its `some` parameters.
    pub fn fresh_element(&mut self, context: Context<'a>, element: &Element<'a>, reach: Reach) -> Type<'a> {
        let terms = self.terms;
        let mut parameters = Subst::Empty;
        for &(name, ty) in element.some {
            let parameter = self.fresh_term(name, context, terms.apply_type(ty, parameters), reach);
            parameters = terms.extend(parameters, parameter);
        }
        terms.apply_type(element.ty, parameters)
    }

    /// `Ψ ⊢ A` is an instance of the element, with a witness for every parameter.
    pub fn fits_element(&mut self, context: Context<'a>, ty: Type<'a>, element: &Element<'a>) -> bool {
        self.probe(Mode::Infer, |store| {
            let first = store.slots().len();
            let pattern = store.fresh_element(context, element, Reach::WHOLE);
            store.unify_types(pattern, ty).and_then(|()| store.retry()).is_ok()
                && store.postponed.is_empty()
                && store.slots()[first..].iter().all(|slot| slot.value.is_some())
        })
    }

    pub fn fits_schema(&mut self, context: Context<'a>, ty: Type<'a>, schema: Global) -> bool {
        let elements = self.signature.schema(schema).unwrap_or_default();
        elements.iter().any(|element| self.fits_element(context, ty, element))
    }

    /// Runs `test` on an arbitrary instance of an element of `schema`, in an arbitrary context of that schema.
    pub fn for_any_instance<T>(
        &mut self,
        schema: Global,
        element: &Element<'a>,
        test: impl FnOnce(&mut Self, Context<'a>, Type<'a>) -> T,
    ) -> T {
        self.probe(Mode::Refine, |store| {
            let context = Context::Variable(Meta::Free(store.declare("", MetaType::Context(schema))));
            let ty = store.fresh_element(context, element, Reach::WHOLE);
            test(store, context, ty)
        })
    }

    /// Every context of `narrow` is a context of `wide`.
    pub fn schema_includes(&mut self, wide: Global, narrow: Global) -> bool {
        wide == narrow
            || self.signature.schema(narrow).is_some_and(|elements| {
                elements.iter().all(|element| {
                    self.for_any_instance(narrow, element, |store, context, ty| store.fits_schema(context, ty, wide))
                })
            })
    }

    /// `Ψ : schema`, for a well-formed Ψ.
    pub fn has_schema(&mut self, context: Context<'a>, schema: Global) -> bool {
        let (variable, entries) = self.entries(context);
        entries.iter().all(|entry| self.fits_schema(entry.rest, entry.ty, schema))
            && variable
                .is_none_or(|variable| self.schema_of(variable).is_some_and(|own| self.schema_includes(schema, own)))
    }

    /// A variable of a pattern has a value of its sort: a context of its schema, a variable, a renaming. That the value
    /// is otherwise well typed follows from the equations that gave it.
    pub fn has_witness(&mut self, id: MetaId) -> bool {
        match (self.slot(id).value, self.slot(id).ty) {
            (Some(Object::Context(context)), MetaType::Context(schema)) => self.has_schema(context, schema),
            (Some(Object::Term(term)), MetaType::Parameter(..)) => self.is_variable(term),
            (Some(Object::Subst(subst)), MetaType::Subst { renaming: true, .. }) => self.is_renaming(subst),
            (None, MetaType::Subst { domain, .. }) => matches!(self.view_context(domain), Context::Empty),
            (value, _) => value.is_some(),
        }
    }
}
