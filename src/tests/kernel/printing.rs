//! What is printed parses and checks to what it was printed from.

use bumpalo::Bump;

use super::generate::{Generator, SIGNATURE, every_feature, features};
use super::reference::Reference;
use super::session::Session;
use super::{Tally, for_each_seed};
use crate::kernel::*;
use crate::print::{Namespace, Naming, Printer, Symbol};

/// Every position and associativity, with precedences that tie and that cross.
const OPERATORS: &str = "
LF op : type =
| o : op | ⊕ : op -> op -> op | ⊖ : op -> op -> op | ⊗ : op -> op -> op | ⊘ : op -> op -> op | ≈ : op -> op -> op
| ¬ : op -> op | ∂ : op -> op | † : op -> op | ‡ : op -> op | ∀ : (op -> op) -> op | ↦ : op -> (op -> op) -> op;
--infix ⊕ 5 left. --infix ⊖ 5 left. --infix ⊗ 6 right. --infix ⊘ 5 right. --infix ≈ 3 none. --infix ↦ 4 right.
--prefix ¬ 7. --prefix ∂ 2. --prefix ∀ 5. --postfix † 8. --postfix ‡ 5.
LF ≤ : op -> op -> type = | anyhow : ≤ A B | ∘ : ≤ A B -> ≤ B A -> ≤ A B;
--infix ≤ 4 none. --infix ∘ 4 left.
schema operands = op;
inductive ≺ : [⊢ op] -> [⊢ op] -> ctype = | Below : ≺ [⊢ o] [⊢ o];
--infix ≺ 3 none.
";

/// Prints under names for all the variables that a store had when it was made.
pub struct Writer<'s> {
    symbols: Vec<Symbol<'s>>,
    naming: Naming,
}

impl Namespace for Writer<'_> {
    fn symbols(&self) -> &[Symbol<'_>] {
        &self.symbols
    }

    fn meaning(&self, name: &str) -> Option<Global> {
        self.symbols.iter().rposition(|symbol| symbol.name == name).map(|id| Global(id as u32))
    }
}

impl<'s> Writer<'s> {
    pub fn new(session: &Session<'s>, store: &Store<'_>) -> Self {
        let (symbols, mut naming) = (session.checker.symbols().to_vec(), Naming::default());
        (0..store.next_id().0).for_each(|id| naming.invent(store, &symbols, MetaId(id), |_| false));
        Writer { symbols, naming }
    }

    fn text<'a>(&self, store: &Store<'a>, write: impl FnOnce(&mut Printer<'a, '_>)) -> String {
        Printer::new(store, self, &self.naming).text(write).plain
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        (0..).map_while(|id| self.naming.get(MetaId(id)))
    }

    pub fn binders(&self, store: &Store<'_>) -> String {
        let types = store.slots().iter().map(|slot| self.text(store, |printer| printer.meta_type(slot.ty)));
        self.names().zip(types).map(|(name, ty)| format!("{{{name}:{ty}}} ")).collect()
    }

    pub fn object<'a>(&self, store: &Store<'a>, object: Object<'a>, ty: MetaType<'a>) -> String {
        self.text(store, |printer| printer.object(object, ty))
    }
}

/// A computation type whose boxes and indices are random.
fn comp_type<'a>(random: &mut Generator<'a>, families: &[Global], depth: u32) -> Option<CompType<'a>> {
    let (terms, form) = (random.terms, random.rng.u32(..if depth == 0 { 2 } else { 5 }));
    let mut part = || comp_type(random, families, depth - 1);
    Some(terms.comp(match form {
        0 => {
            let context = random.context();
            CompKind::Box(MetaType::Term(context, random.ty(context, 0)?))
        }
        1 => {
            let family = *random.rng.choice(families)?;
            let (mut kind, mut indices) = (random.store.signature.data_kind(family)?, Vec::new());
            while let CompKind::Pi(binder, rest) = *kind {
                indices.push(random.object(binder.ty, 1)?);
                kind = rest;
            }
            CompKind::Data(family, terms.slice(&indices))
        }
        2 => CompKind::Arrow(part()?, part()?),
        3 => CompKind::Product(terms.slice(&[part()?, part()?])),
        _ => CompKind::Product(terms.slice(&[part()?, part()?, part()?])),
    }))
}

/// Writes `rec printed : {Δ} T -> [U] = mlam Δ => fn _ => [C]`, and compares Δ, `T`, `U` and `C` with what that becomes.
/// Strengthening would take some omitted arguments out of the pattern fragment, so it is turned off.
fn round_trip<'a>(
    arena: &'a Bump,
    session: &mut Session<'a>,
    random: &mut Generator<'a>,
    tally: &mut Tally,
) -> Option<()> {
    let (terms, signature) = (random.terms, random.store.signature);
    let families: Vec<_> = session.ids().filter(|&id| signature.data_kind(id).is_some()).collect();
    random.is_writable = true;
    let declared = random.meta_context(4);
    let (object, ty) = (0..4).find_map(|_| {
        let ty = random.meta_type().filter(|ty| !matches!(ty, MetaType::Parameter(..)))?;
        Some((random.object(ty, 3)?, ty))
    })?;
    let argument = comp_type(random, &families, 2)?;
    let statement = terms.comp(CompKind::Arrow(argument, terms.comp(CompKind::Box(ty))));
    let (store, writer) = (&random.store, Writer::new(session, &random.store));
    let text = format!(
        "--nostrengthen\nrec printed : {}\n{} =\n/ total / mlam {} => fn unused =>\n{};",
        writer.binders(store),
        writer.text(store, |printer| printer.comp_type(statement)),
        writer.names().collect::<Vec<_>>().join(", "),
        writer.object(store, object, ty)
    );
    let (problems, functions) = session.attempt(&text);
    assert!(problems.is_empty(), "{text}\n{problems:#?}");

    let mut reference = Reference::of(arena, store);
    let (mut telescope, mut body) = (Telescope::new(terms, functions[0].ty), functions[0].body);
    for (id, &ty) in (0..).zip(&declared) {
        let Some(Parameter::Object(binder)) = telescope.peek() else { panic!("a binder is lost: {text}") };
        assert!(reference.equal_meta_types(binder.ty, ty), "the type of variable {id} changes: {text}");
        telescope.take_object(store.object_of(MetaId(id)));
    }
    assert!(reference.equal_comp_types(telescope.rest(), statement), "the type changes: {text}");
    while let ExprKind::Mlam(_, _, inner) | ExprKind::Fn(_, inner) = body.kind {
        body = inner;
    }
    assert!(
        matches!(body.kind, ExprKind::Box(read) if reference.equal(read, object, ty)),
        "the object changes: {text}"
    );
    features(store, object, ty).into_iter().for_each(|feature| tally.note(feature));
    text.matches(|c| "⊕⊖⊗⊘≈↦¬∂∀†‡≤∘≺".contains(c)).for_each(|operator| tally.note(operator));
    Some(())
}

fn round_trips(seeds: u64, text: &str) -> Tally {
    let (lasting, mut tally) = (Bump::new(), Tally::default());
    let mut session = Session::new(&lasting, text);
    let signature = session.checker.signature().clone();
    for_each_seed(seeds, |rng| {
        let mut random = Generator::new(&lasting, &session, &signature, rng);
        round_trip(&lasting, &mut session, &mut random, &mut tally);
    });
    tally
}

#[test]
fn terms_and_types_read_back_as_themselves() {
    round_trips(300, &format!("{SIGNATURE} inductive Even : [⊢ nat] -> ctype = | Zero : Even [⊢ z];"))
        .require(&every_feature(5));
}

#[test]
fn operators_read_back_as_themselves() {
    let tally = round_trips(100, OPERATORS);
    tally.require(
        &["⊕", "⊖", "⊗", "⊘", "≈", "↦", "¬", "∂", "∀", "†", "‡", "≤", "∘", "≺"].map(|operator| (operator, 10)),
    );
}
