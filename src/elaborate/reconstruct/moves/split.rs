//! The cases of each variable in scope, as patterns. Only a clash leaves one out; the kernel judges the match later.

use super::names::{Fresh, Writer};
use crate::elaborate::reconstruct::dependencies;
use crate::facts::Split;
use crate::kernel::*;
use crate::print::Printer;
use crate::unknowns::walk_patterns;

/// One way for a value to begin.
#[derive(Clone, Copy)]
enum Case<'a> {
    Constructor(Global),
    Tuple,
    Head(Head<'a>),
    /// A field of a variable that is this element of the context variable's schema.
    Parameter(&'a Element<'a>, u32),
    /// A term of a function type.
    Lambda,
    EmptyContext,
    Extended(&'a Element<'a>),
    /// A substitution with its last entry apart.
    Entry,
}

pub(super) fn splits<'a>(store: &mut Store<'a>, writer: &Writer<'a, '_>) -> Vec<Split> {
    let mut splits = Vec::new();
    for &(name, ty) in &writer.values {
        let cases = patterns(store, writer, ty, None);
        splits.extend(cases.map(|cases| Split { variable: name.to_owned(), scrutinee: name.to_owned(), cases }));
    }
    for &(name, id) in writer.metas.iter().filter(|&&(_, id)| store.slot(id).value.is_none()).collect::<Vec<_>>() {
        let (object, ty) = (store.object_of(id), store.slot(id).ty);
        let scrutinee = writer.expression(store, |printer| printer.object(object, ty));
        let cases = patterns(store, writer, store.terms.comp(CompKind::Box(ty)), Some(object));
        splits.extend(cases.map(|cases| Split { variable: name.to_owned(), scrutinee, cases }));
    }
    splits
}

/// `None` if a value of the type cannot be split. A scrutinee that is an `object` is refined by each case.
fn patterns<'a>(
    store: &mut Store<'a>,
    writer: &Writer<'a, '_>,
    ty: CompType<'a>,
    object: Option<Object<'a>>,
) -> Option<Vec<Vec<String>>> {
    let cases = cases(store, ty)?;
    let count = |(position, case): (usize, &Case<'a>)| match *case {
        Case::Parameter(_, field) => Some((position, field)),
        _ => None,
    };
    let parameters: Vec<_> = cases.iter().enumerate().filter_map(count).collect();
    let mut patterns = Vec::new();
    for (position, &case) in cases.iter().enumerate() {
        // Only its type tells the parameter of one element from that of another.
        let is_ambiguous = matches!(case, Case::Parameter(_, field)
            if parameters.iter().any(|&(other, same)| other != position && same == field));
        patterns.extend(store.probe(Mode::Refine, |store| {
            let (first, mut fresh) = (store.next_id(), writer.fresh_names());
            let pattern = enter(store, &mut fresh, ty, case)?;
            if let (Pattern::Object(pattern), Some(object)) = (pattern, object) {
                store.unify_objects(pattern, object).ok()?;
            }
            store.retry().ok()?;
            Some(Spelling { store, writer, first, pattern, ty }.all(fresh, is_ambiguous))
        }));
    }
    Some(patterns)
}

fn cases<'a>(store: &Store<'a>, ty: CompType<'a>) -> Option<Vec<Case<'a>>> {
    let signature = store.signature;
    Some(match *ty {
        CompKind::Data(family, _) => signature.constructors(family)?.iter().copied().map(Case::Constructor).collect(),
        CompKind::Product(_) => vec![Case::Tuple],
        CompKind::Box(MetaType::Context(schema)) => {
            [Case::EmptyContext].into_iter().chain(signature.schema(schema)?.iter().map(Case::Extended)).collect()
        }
        CompKind::Box(MetaType::Term(context, ty)) => match ty.kind {
            TypeKind::Atom(family, _) => {
                let constants = signature.family(family)?.constants.iter();
                let constants = constants.map(|&constant| Case::Head(Base::Constant(constant).whole()));
                variable_cases(store, context, ty)?.into_iter().chain(constants).collect()
            }
            _ => vec![Case::Lambda],
        },
        CompKind::Box(MetaType::Parameter(context, ty)) if !store.entries(context).1.is_empty() => {
            variable_cases(store, context, ty)?
        }
        CompKind::Box(MetaType::Subst { domain, .. }) if !store.entries(domain).1.is_empty() => vec![Case::Entry],
        _ => return None,
    })
}

/// The variables whose type ends in the family of `ty`; for a block, the blocks.
fn variable_cases<'a>(store: &Store<'a>, context: Context<'a>, ty: Type<'a>) -> Option<Vec<Case<'a>>> {
    let fields = |declared: Type<'a>| -> Vec<u32> {
        match ty.target() {
            None => declared.target().is_none().then_some(0).into_iter().collect(),
            target => declared.fields().filter(|(_, ty)| ty.target() == target).map(|(field, _)| field).collect(),
        }
    };
    let (variable, entries) = store.entries(context);
    let mut cases = Vec::new();
    for (index, entry) in (0..).zip(entries) {
        cases.extend(fields(entry.ty).into_iter().map(|field| Case::Head(Head { base: Base::Variable(index), field })));
    }
    for element in variable.map_or(Some(&[][..]), |variable| store.elements(variable))? {
        cases.extend(fields(element.ty).into_iter().map(|field| Case::Parameter(element, field)));
    }
    Some(cases)
}

/// The most general pattern of a case, with the type refined to it. `None` if they clash.
fn enter<'a>(store: &mut Store<'a>, fresh: &mut Fresh, ty: CompType<'a>, case: Case<'a>) -> Option<Pattern<'a>> {
    let terms = store.terms;
    let object = match (case, *ty) {
        (Case::Constructor(id), _) => {
            let (mut telescope, mut parts) = (Telescope::new(terms, store.signature.value_type(id)?), Few::new());
            while let Some(parameter) = telescope.peek() {
                parts.push(match parameter {
                    Parameter::Object(binder) => {
                        let object = store.fresh_object(binder.name, binder.ty, Reach::RELEVANT);
                        telescope.take_object(object);
                        Pattern::Object(object)
                    }
                    Parameter::Value(ty) => {
                        telescope.take_value();
                        Pattern::Variable(terms.text(&fresh.value(ty)))
                    }
                });
            }
            store.unify_comp_types(telescope.rest(), ty).ok()?;
            return Some(Pattern::Constructor(id, terms.slice(&parts)));
        }
        (Case::Tuple, CompKind::Product(factors)) => {
            return Some(Pattern::Tuple(terms.map(factors, |ty| Pattern::Variable(terms.text(&fresh.value(ty))))));
        }
        (Case::EmptyContext, _) => Object::Context(Context::Empty),
        (Case::Extended(element), CompKind::Box(ty)) => {
            let prefix = Context::Variable(Meta::Free(store.fresh("", ty)));
            Object::Context(terms.declare(prefix, "", store.fresh_element(prefix, element, Reach::RELEVANT)))
        }
        (Case::Lambda, CompKind::Box(ty)) => store.fresh_object("", ty, Reach::RELEVANT),
        (Case::Entry, CompKind::Box(ty)) => {
            let id = store.fresh("", ty);
            store.expand_subst(id).then(|| store.object_of(id))?
        }
        (Case::Head(head), CompKind::Box(ty)) => applied(store, head, ty)?,
        (Case::Parameter(element, field), CompKind::Box(ty)) => {
            let (variable, entries) = store.entries(ty.context());
            let prefix = Context::Variable(variable?);
            let declared = store.fresh_element(prefix, element, Reach::RELEVANT);
            let parameter = Meta::Free(store.fresh("#p", MetaType::Parameter(prefix, declared)));
            applied(store, Head { base: Base::Meta(parameter, Subst::Shift(entries.len() as u32)), field }, ty)?
        }
        _ => return None,
    };
    Some(Pattern::Object(object))
}

fn applied<'a>(store: &mut Store<'a>, head: Head<'a>, ty: MetaType<'a>) -> Option<Object<'a>> {
    let (goal, (term, found)) = match ty {
        MetaType::Term(context, goal) => {
            let (term, found) = store.fresh_application(context, head, Reach::RELEVANT)?;
            let (TermKind::Root(_, arguments), (mut classifier, _)) = (term.kind, store.head_type(context, head)?)
            else {
                return None;
            };
            let arguments = store.terms.map(arguments, |argument| match classifier.kind {
                TypeKind::Pi(_, domain, rest) => {
                    classifier = rest;
                    with_named_assumptions(store.terms, argument, domain)
                }
                _ => argument,
            });
            (goal, (store.terms.root(head, arguments), found))
        }
        MetaType::Parameter(context, goal) => {
            let (found, subst) = store.head_type(context, head)?;
            (goal, (store.terms.root(head, &[]), store.terms.apply_type(found, subst)))
        }
        MetaType::Context(_) | MetaType::Subst { .. } => return None,
    };
    store.unify_types(found, goal).ok().map(|()| Object::Term(term))
}

/// A binder for a derivation is called `u`, where the type gives it no name.
fn with_named_assumptions<'a>(terms: Terms<'a>, term: Term<'a>, ty: Type<'a>) -> Term<'a> {
    let (TermKind::Lambda(name, body), TypeKind::Pi(_, domain, codomain)) = (term.kind, ty.kind) else { return term };
    let is_assumption = name.is_empty() && matches!(domain.kind, TypeKind::Atom(_, [_, ..]));
    terms.lambda(if is_assumption { "u" } else { name }, with_named_assumptions(terms, body, codomain))
}

struct Spelling<'r, 'a, 's> {
    store: &'r Store<'a>,
    writer: &'r Writer<'a, 's>,
    /// The first variable that the case has made.
    first: MetaId,
    pattern: Pattern<'a>,
    ty: CompType<'a>,
}

impl<'a> Spelling<'_, 'a, '_> {
    /// The pattern alone, with its type, and with the types of its variables too.
    fn all(&self, mut fresh: Fresh, is_ambiguous: bool) -> Vec<String> {
        let Spelling { store, writer, pattern, ty, .. } = *self;
        let mut naming = writer.naming(store);
        let variables = dependencies(store, |walk| walk_patterns(walk, &[pattern]));
        let all = dependencies(store, |walk| {
            walk_patterns(walk, &[pattern]);
            walk.comp_type(ty);
        });
        // What the plain pattern shows gets the first names. A throwaway naming tells which variables those are.
        let mut probe = writer.naming(store);
        all.iter().for_each(|&id| probe.claim(id, &format!("?{}", id.0)));
        let plain = Printer::new(store, &writer.globals, &probe).for_matching().text(|it| it.pattern(pattern, ty));
        let shown = plain.mentions.iter().filter_map(|mention| {
            plain.plain[mention.bytes.start as usize..mention.bytes.end as usize].strip_prefix('?')?.parse().ok()
        });
        for id in shown.map(MetaId).chain(all) {
            if naming.get(id).is_none() {
                naming.claim(id, &fresh.meta(store.slot(id).name, store.slot(id).ty));
            }
        }

        let print = |prefix: &[MetaId], is_typed: bool| {
            let mut printer = Printer::new(store, &writer.globals, &naming).for_matching();
            printer.text(|printer| printer.branch_pattern(prefix, pattern, ty, is_typed)).plain
        };
        let is_parameter = |&id: &MetaId| id >= self.first && matches!(store.slot(id).ty, MetaType::Parameter(..));
        let parameters: Vec<_> = variables.iter().copied().filter(is_parameter).collect();
        let needed = if is_ambiguous { &parameters[..] } else { &[] };
        let mut spellings = vec![print(needed, false), print(needed, true), print(&parameters, false)];
        spellings.extend([print(&parameters, true), print(&variables, false), print(&variables, true)]);
        spellings.dedup();
        spellings
    }
}
