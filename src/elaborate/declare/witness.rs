//! Prints what the kernel shows of missing cases, refused contexts and recursive calls.

use std::ops::Range;

use crate::elaborate::failure::span_of;
use crate::elaborate::globals::Scope;
use crate::elaborate::reconstruct::{NamesAtCalls, ShownName, dependencies};
use crate::facts::{Text, hidden_name};
use crate::kernel::*;
use crate::print::{Naming, Printer};
use crate::unknowns::walk_patterns;

/// What the description of calls may spend at first, and for each argument of each call, in units of the kernel's budget.
const FIRST_ALLOWANCE: u32 = 2_000_000;
const ALLOWANCE_PER_ARGUMENT: u32 = 4_000;
/// What it costs to name one variable, or to print one node of a size.
const STEP_COST: u32 = 32;

/// Which recursive calls to describe.
#[derive(Clone, Copy)]
pub(super) enum Wanted<'w> {
    None,
    /// The arguments of every call.
    All,
    /// Also what is smaller, at these calls.
    Explained(&'w [Origin]),
}

pub(super) struct Witness<'w, 's> {
    globals: Scope<'w, 's>,
    wanted: Wanted<'w>,
    names: Option<&'w NamesAtCalls>,
    allowance: u32,
    pub missing: Vec<MissingCase>,
    pub calls: Vec<Call>,
    /// For each context that was refused, a note that shows it beside the schema.
    pub misfits: Vec<(Origin, String)>,
}

pub(super) struct MissingCase {
    pub origin: Origin,
    pub pattern: String,
    /// An equation that the case came with is stuck, so a branch with this pattern would not take it.
    pub is_stuck: bool,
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
    pub fn new(globals: Scope<'w, 's>, wanted: Wanted<'w>, names: Option<&'w NamesAtCalls>) -> Self {
        let (missing, calls, misfits) = Default::default();
        Witness { globals, wanted, names, allowance: FIRST_ALLOWANCE, missing, calls, misfits }
    }

    /// Names variables of the store, none like an LF constant: in a pattern that would be the constant. A name that is
    /// made up hides no other variable.
    fn naming(&self, store: &Store<'_>, ids: impl Iterator<Item = MetaId> + Clone) -> Naming {
        let mut naming = Naming::default();
        let is_constant =
            |name: &str| self.globals.get(name).is_some_and(|id| store.signature.classifier(id).is_some());
        for id in ids.clone().filter(|&id| !matches!(store.slot(id).name, "" | "_")) {
            naming.invent(store, &self.globals.symbols, id, is_constant);
        }
        store.slots().iter().for_each(|slot| naming.reserve(slot.name));
        ids.for_each(|id| naming.invent(store, &self.globals.symbols, id, is_constant));
        naming
    }

    fn describe<'a>(&self, store: &Store<'a>, site: &Site<'a, '_>, is_explained: bool) -> Option<Call> {
        store.terms.spend(store.next_id().0 * STEP_COST).then_some(())?;
        let naming = as_reconstructed(store, self.names?.get(span_of(site.origin))?);
        let printer = &mut Printer::new(store, &self.globals, &naming);
        let mut show = |&(size, ty): &(Size<'a>, CompType<'a>)| {
            printer.text(|printer| printer.pattern(shape(store, site, size), ty))
        };
        let parameters: Vec<Text> = site.parameters.iter().map(&mut show).collect();
        let arguments = site.arguments.iter().map(&mut show).collect();
        let candidates = if is_explained { candidates(store, site) } else { Vec::new() };
        let mut smaller = Vec::new();
        for (&(parameter, _), text) in site.parameters.iter().zip(&parameters) {
            let is_smaller = |&&(size, _): &&(Size<'a>, _)| site.known.compare(store, size, parameter) == Order::Less;
            let known: Vec<String> = candidates.iter().filter(is_smaller).map(|it| show(it).plain).collect();
            smaller.extend((!known.is_empty()).then(|| format!("smaller than {}: {}", text.plain, known.join(", "))));
        }
        (!store.terms.is_exhausted()).then_some(Call { origin: site.origin, parameters, arguments, smaller })
    }
}

impl Observer for Witness<'_, '_> {
    fn uncovered<'a>(&mut self, store: &Store<'a>, gap: Gap<'a>) {
        let mut shown = Vec::new();
        let mut collect = |id| shown.push(id);
        let mut walk = store.walk(&mut collect);
        walk.comp_type(gap.ty);
        walk_patterns(&mut walk, gap.patterns);
        // Where a schema has several elements, only its type tells which one a parameter belongs to.
        let is_ambiguous = |&id: &MetaId| {
            let MetaType::Parameter(context, _) = store.slot(id).ty else { return false };
            let schema =
                store.entries(context).0.and_then(|variable| store.signature.schema(store.schema_of(variable)?));
            schema.is_some_and(|elements| elements.iter().filter(|element| element.ty.target().is_none()).count() > 1)
        };
        let mut prefix = dependencies(store, |walk| walk_patterns(walk, gap.patterns));
        let naming = self.naming(store, shown.iter().chain(&prefix).copied());
        prefix.retain(is_ambiguous);
        let mut printer = Printer::new(store, &self.globals, &naming).for_matching();
        let text = printer.text(|printer| match (gap.patterns, *gap.ty) {
            (&[pattern], CompKind::Arrow(ty, _)) if gap.is_case => {
                printer.branch_pattern(&prefix, pattern, ty, gap.splits_type);
            }
            _ => printer.clause(gap.patterns, gap.ty),
        });
        self.missing.push(MissingCase {
            origin: gap.origin,
            pattern: text.plain,
            is_stuck: !store.postponed.is_empty(),
        });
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
        let is_explained = match self.wanted {
            Wanted::None => return,
            Wanted::All => false,
            Wanted::Explained(origins) => origins.contains(&site.origin),
        };
        let earned = site.arguments.len() as u32 * ALLOWANCE_PER_ARGUMENT;
        let allowance = self.allowance.saturating_add(earned);
        let (call, left) =
            store.terms.aside(allowance, || (self.describe(store, &site, is_explained), store.terms.left()));
        self.calls.extend(call);
        self.allowance = left;
    }
}

/// The kernel has the variables of reconstruction in the same order, and also those that stand for holes.
fn as_reconstructed(store: &Store<'_>, mut names: &[ShownName]) -> Naming {
    let mut naming = Naming::default();
    for (id, slot) in (0..).map(MetaId).zip(store.slots()) {
        if let Some(position) = names.iter().position(|name| name.declared == slot.name) {
            names[position].shown.iter().for_each(|shown| naming.claim(id, shown));
            names = &names[position + 1..];
        }
    }
    naming
}

/// All the variables in scope at a call.
fn candidates<'a>(store: &Store<'a>, site: &Site<'a, '_>) -> Vec<(Size<'a>, CompType<'a>)> {
    let open = (0..store.next_id().0).map(MetaId).filter(|&id| store.slot(id).value.is_none());
    let objects = open.map(|id| {
        let ty = store.terms.comp(CompKind::Box(store.slot(id).ty));
        (Size::Object(store.object_of(id), ty), ty)
    });
    objects.chain(site.locals.iter().map(|local| (local.size, local.ty))).collect()
}

/// A size as the value that it is known of. One that a variable holds goes by its name, as it may be built of itself
/// many times over.
fn shape<'a>(store: &Store<'a>, site: &Site<'a, '_>, size: Size<'a>) -> Pattern<'a> {
    let name = |level: usize| {
        let namesakes =
            |levels: Range<usize>| levels.filter(|&it| site.locals[it].name == site.locals[level].name).count();
        match site.locals[level].name {
            name if name == "_" || namesakes(level..site.locals.len()) == 1 => name,
            name => store.terms.text(&hidden_name(name, namesakes(0..level))),
        }
    };
    let holds = |&level: &usize| match (site.locals[level].size, size) {
        (Size::Built(_, own), Size::Built(_, parts)) => !parts.is_empty() && std::ptr::eq(own, parts),
        _ => false,
    };
    match size {
        _ if !store.terms.spend(STEP_COST + site.locals.len() as u32) => Pattern::Variable("…"),
        _ if let Some(level) = (0..site.locals.len()).find(holds) => Pattern::Variable(name(level)),
        Size::Unknown => Pattern::Variable("(…)"),
        Size::Local(level) => Pattern::Variable(name(level)),
        Size::AtMost(level) => Pattern::Variable(store.terms.text(&format!("({} …)", name(level)))),
        Size::Object(object, _) => Pattern::Object(object),
        Size::Built(tag, parts) => {
            let parts = store.terms.map(parts, |part| shape(store, site, part));
            tag.map_or(Pattern::Tuple(parts), |id| Pattern::Constructor(id, parts))
        }
    }
}
