//! Contexts that stand for a variable of a schema. The schema says what their entries leave open.

use super::Reconstruction;
use super::equate::Claim;
use crate::elaborate::failure::{Elaborated, ill_typed};
use crate::kernel::*;
use crate::source::Span;
use crate::syntax::tree;
use crate::unknowns::known;

/// An implicit context argument, or a `_` for an explicit one.
#[derive(Clone, Copy)]
pub(super) struct InferredContext<'a> {
    span: Span,
    context: Context<'a>,
    schema: Global,
}

impl<'a, 's> Reconstruction<'a, 's> {
    /// A context as an argument. Its entries are unified with the schema's elements, in order; the kernel decides
    /// about its variable.
    pub(super) fn schematic_context(
        &mut self,
        written: &tree::Object<'s>,
        schema: Option<Global>,
    ) -> Elaborated<Object<'a>> {
        let context = match self.free.in_pattern() {
            true => self.pattern_context(&written.context, schema, &[])?,
            false => self.context(&written.context, schema)?,
        };
        let Some(elements) = schema.and_then(|id| self.store.signature.schema(id)) else {
            return Ok(Object::Context(context));
        };
        for (entry, (name, _)) in self.store.entries(context).1.into_iter().zip(written.context.entries.iter().rev()) {
            if !self.fit_entry(name.span, entry, elements)? {
                let name_of_schema = schema.map_or("", |id| self.globals.symbol(id).name);
                let found = self.show(|printer| printer.within(entry.rest, |printer| printer.ty(entry.ty)));
                let problem =
                    ill_typed(name.span, format!("this entry does not belong to the schema `{name_of_schema}`"));
                let wanted = self.show(|printer| printer.schema(elements));
                let help = format!(
                    "give `{}` a type of the expected form, or add its type to `{name_of_schema}` with `+`",
                    name.text
                );
                return Err(problem.note(format!("expected: {wanted}\n   found: {found}")).help(help).into());
            }
        }
        Ok(Object::Context(context))
    }

    /// Unifies an entry with the first element that it can be an instance of. False if there is none.
    fn fit_entry(&mut self, span: Span, entry: &Entry<'a>, elements: &[Element<'a>]) -> Elaborated<bool> {
        let fits = |store: &mut Store<'a>, element| {
            let ty = store.fresh_element(entry.rest, element, Reach::WHOLE);
            store.unify_types(ty, entry.ty).is_ok()
        };
        let Some(element) = elements.iter().find(|element| self.store.probe(Mode::Infer, |store| fits(store, element)))
        else {
            return Ok(false);
        };
        if self.has_unknown(|walk| walk.ty(entry.ty)) {
            let ty = self.store.fresh_element(entry.rest, element, Reach::WHOLE);
            self.equate(span, Claim::Types(entry.rest, ty, entry.ty))?;
        }
        Ok(true)
    }

    /// Notes an unknown, if it is a context.
    pub(super) fn note_inferred(&mut self, span: Span, object: Object<'a>, ty: MetaType<'a>) {
        if let (Object::Context(context), MetaType::Context(schema)) = (object, ty)
            && let Some(schema) = known(schema)
        {
            self.inferred_contexts.push(InferredContext { span, context, schema });
        }
    }

    /// Lets their schemas settle the unknowns in the inferred contexts from `start` on. An entry that fits no element
    /// is left to the kernel, which knows subsumption.
    pub(super) fn fit_inferred_contexts(&mut self, start: usize) -> Elaborated {
        for position in start..self.inferred_contexts.len() {
            let InferredContext { span, context, schema } = self.inferred_contexts[position];
            for entry in self.store.entries(context).1 {
                if self.has_unknown(|walk| walk.ty(entry.ty)) {
                    self.fit_entry(span, entry, self.store.signature.schema(schema).unwrap_or_default())?;
                }
            }
        }
        Ok(())
    }

    /// The scope of the inferred contexts from `start` on ends.
    pub(super) fn conclude_inferred_contexts(&mut self, start: usize) -> Elaborated {
        let fitted = self.fit_inferred_contexts(start);
        self.inferred_contexts.truncate(start);
        fitted
    }
}
