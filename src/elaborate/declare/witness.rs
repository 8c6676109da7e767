//! Prints what the kernel shows of missing cases, refused contexts and recursive calls.

use crate::elaborate::globals::Scope;
use crate::elaborate::reconstruct::dependencies;
use crate::facts::Text;
use crate::kernel::*;
use crate::print::{Naming, Printer};

pub(super) struct Witness<'w, 's> {
    globals: Scope<'w, 's>,
    describe_calls: bool,
    /// The missing cases of each match, as patterns.
    pub missing: Vec<(Origin, String)>,
    pub calls: Vec<Call>,
    /// For each context that was refused, a note that shows it beside the schema.
    pub misfits: Vec<(Origin, String)>,
}

pub(super) struct Call {
    pub origin: Origin,
    /// Implicit ones included.
    pub parameters: Vec<Text>,
    pub arguments: Vec<Text>,
    /// Sentences that say what is smaller than which parameter.
    pub smaller: Vec<String>,
}

impl<'w, 's> Witness<'w, 's> {
    pub fn new(globals: Scope<'w, 's>, describe_calls: bool) -> Self {
        Witness { globals, describe_calls, missing: Vec::new(), calls: Vec::new(), misfits: Vec::new() }
    }

    /// Names variables of the store, none like an LF constant: in a pattern that would be the constant.
    fn naming(&self, store: &Store<'_>, ids: impl Iterator<Item = MetaId>) -> Naming {
        let mut naming = Naming::default();
        let is_constant =
            |name: &str| self.globals.get(name).is_some_and(|id| store.signature.classifier(id).is_some());
        ids.for_each(|id| naming.invent(store, &self.globals.symbols, id, is_constant));
        naming
    }
}

impl Observer for Witness<'_, '_> {
    fn uncovered<'a>(&mut self, store: &Store<'a>, gap: Gap<'a>) {
        let mut shown = Vec::new();
        let mut collect = |id| shown.push(id);
        let mut walk = store.walk(&mut collect);
        walk.comp_type(gap.ty);
        walk.patterns(gap.patterns);
        // Where a schema has several elements, only its type tells which one a parameter belongs to.
        let is_ambiguous = |&id: &MetaId| {
            let MetaType::Parameter(context, _) = store.slot(id).ty else { return false };
            let schema =
                store.entries(context).0.and_then(|variable| store.signature.schema(store.schema_of(variable)?));
            schema.is_some_and(|elements| elements.iter().filter(|element| element.ty.target().is_none()).count() > 1)
        };
        let mut prefix = dependencies(store, |walk| walk.patterns(gap.patterns));
        let naming = self.naming(store, shown.iter().chain(&prefix).copied());
        prefix.retain(is_ambiguous);
        let mut printer = Printer::new(store, &self.globals, &naming).for_matching();
        let text = printer.text(|printer| match (gap.patterns, *gap.ty) {
            (&[pattern], CompKind::Arrow(ty, _)) if gap.is_case => {
                for &id in &prefix {
                    printer.word("{");
                    printer.meta(Meta::Free(id));
                    printer.word(":");
                    printer.meta_type(store.slot(id).ty);
                    printer.word("} ");
                }
                printer.pattern(pattern, ty);
                // A schema is no annotation.
                if gap.splits_type && !matches!(ty, CompKind::Box(MetaType::Context(_))) {
                    printer.word(" : ");
                    printer.comp_type(ty);
                }
            }
            _ => printer.clause(gap.patterns, gap.ty),
        });
        self.missing.push((gap.origin, text.plain));
    }

    fn foreign_context<'a>(&mut self, store: &Store<'a>, origin: Origin, context: Context<'a>, schema: Global) {
        let naming = self.naming(store, dependencies(store, |walk| walk.context(context)).into_iter());
        let mut printer = Printer::new(store, &self.globals, &naming);
        let elements = printer.text(|printer| printer.schema(store.signature.schema(schema).unwrap_or_default()));
        let found = printer.text(|printer| printer.context_object(context));
        self.misfits.push((
            origin,
            format!("entries of the schema: {}\n          the context: {}", elements.plain, found.plain),
        ));
    }

    fn recursive_call<'a>(&mut self, store: &Store<'a>, site: Site<'a, '_>) {
        if !self.describe_calls {
            return;
        }
        let open = || (0..store.next_id().0).map(MetaId).filter(|&id| store.slot(id).value.is_none());
        let naming = self.naming(store, open().rev());
        let printer = &mut Printer::new(store, &self.globals, &naming);
        let mut show = |&(size, ty): &(Size<'a>, CompType<'a>)| {
            printer.text(|printer| printer.pattern(shape(store, &site, size), ty))
        };
        let parameters: Vec<Text> = site.parameters.iter().map(&mut show).collect();
        let arguments = site.arguments.iter().map(&mut show).collect();
        let objects =
            open().map(|id| (Size::Object(store.object_of(id)), store.terms.comp(CompKind::Box(store.slot(id).ty))));
        let candidates: Vec<_> = objects.chain(site.locals.iter().map(|local| (local.size, local.ty))).collect();
        let mut smaller = Vec::new();
        for (&(parameter, _), text) in site.parameters.iter().zip(&parameters) {
            let is_smaller = |&&(size, _): &&(Size<'a>, _)| site.known.compare(store, size, parameter) == Order::Less;
            let known: Vec<String> =
                candidates.iter().filter(is_smaller).map(|candidate| show(candidate).plain).collect();
            smaller.extend((!known.is_empty()).then(|| format!("smaller than {}: {}", text.plain, known.join(", "))));
        }
        self.calls.push(Call { origin: site.origin, parameters, arguments, smaller });
    }
}

fn shape<'a>(store: &Store<'a>, site: &Site<'a, '_>, size: Size<'a>) -> Pattern<'a> {
    match size {
        Size::Unknown => Pattern::Variable("(…)"),
        Size::Local(level) => Pattern::Variable(site.locals[level].name),
        Size::AtMost(level) => Pattern::Variable(store.terms.text(&format!("({} …)", site.locals[level].name))),
        Size::Object(object) => Pattern::Object(object),
        Size::Built(tag, parts) => {
            let parts = store.terms.map(parts, |part| shape(store, site, part));
            tag.map_or(Pattern::Tuple(parts), |id| Pattern::Constructor(id, parts))
        }
    }
}
