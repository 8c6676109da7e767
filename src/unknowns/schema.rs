//! Context variables whose schema is not known yet.

use crate::kernel::*;

/// No declaration has this id, so the kernel concludes nothing from it, and refuses a type that still has it.
const UNKNOWN_SCHEMA: Global = Global(u32::MAX);

/// Strengthens as the kernel does, and also where the schema is not known: that is taken to hold no functions.
pub(crate) const LIKELY_RELEVANT: Reach = Reach(likely_relevant);

/// The type of a context whose schema may be unknown.
pub(crate) fn context_type<'a>(schema: Option<Global>) -> MetaType<'a> {
    MetaType::Context(schema.unwrap_or(UNKNOWN_SCHEMA))
}

/// The schema in the type of a context, if it is known.
pub(crate) fn known(schema: Global) -> Option<Global> {
    (schema != UNKNOWN_SCHEMA).then_some(schema)
}

pub(crate) trait OpenSchemas {
    fn known_schema(&self, variable: Meta) -> Option<Global>;

    /// A variable without a schema takes that of a context which it has come to start, since the `first` assignment.
    fn pass_on_schemas(&mut self, first: usize);
}

impl OpenSchemas for Store<'_> {
    fn known_schema(&self, variable: Meta) -> Option<Global> {
        self.schema_of(variable).and_then(known)
    }

    #[inline]
    fn pass_on_schemas(&mut self, first: usize) {
        for position in first..self.assigned().len() {
            let slot = self.slot(self.assigned()[position]);
            if let (MetaType::Context(schema), Some(Object::Context(value))) = (slot.ty, slot.value)
                && let Some(variable) = variable_without_schema(self, value)
            {
                self.slot_mut(variable).ty = MetaType::Context(schema);
            }
        }
    }
}

fn variable_without_schema<'a>(store: &Store<'a>, mut context: Context<'a>) -> Option<MetaId> {
    loop {
        match store.view_context(context) {
            Context::Extend(entry) => context = entry.rest,
            Context::Variable(meta @ Meta::Free(id)) if store.known_schema(meta).is_none() => return Some(id),
            _ => return None,
        }
    }
}

fn likely_relevant<'a>(store: &mut Store<'a>, context: Context<'a>, family: Global) -> Option<Restriction<'a>> {
    if variable_without_schema(store, context).is_none() {
        return (Reach::RELEVANT.0)(store, context, family);
    }
    let (_, entries) = store.entries(context);
    let below = store.subordinates_among(&[], &entries, family);
    store.part_among(context, &entries, Tail::Keep, &below)
}
