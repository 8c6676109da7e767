//! What a function rests on besides the names in it, and what cannot change its standing.

use bumpalo::Bump;

use super::session::Session;
use crate::elaborate::Policy;
use crate::kernel::*;
use crate::syntax::parse;

const NEVER: &str = "LF never : type = ;\n";
/// `u` stays declared, unverified and without its constant.
const DOUBTFUL: &str = "--not\nLF u : type = | lost : u u;\n";
const HONEST: &str = "LF u : type = ;\n";

/// Whether the last declaration is verified, whatever errors the text has.
fn last_is_verified(text: &str) -> bool {
    let arena = Bump::new();
    let mut session = Session::new(&arena, NEVER);
    let (file, _) = parse(&arena, arena.alloc_str(text), 0);
    session.checker.begin_file(file.pragmas);
    for entry in file.entries {
        session.checker.check(entry, &[], Policy::default());
    }
    session.checker.take_problems();
    session.checker.signature().standing(session.ids().last().unwrap()) == Standing::Verified
}

#[test]
fn a_function_rests_on_every_family_that_its_matches_may_consult() {
    for rest in [
        "LF t : type = | c : u -> t;
         rec f : [|- t] -> [|- never] = / total / fn x => impossible x;",
        "LF t : type = | c : u -> t; LF outer : type = | wrap : t -> outer;
         rec f : [|- outer] -> [|- never] = / total / fn x => impossible x;",
        "t : type. outer : type. wrap : t -> outer. c : u -> t.
         rec f : [|- outer] -> [|- never] = / total / fn x => impossible x;",
        "LF t : type = | c : u -> t; inductive Holds : ctype = | Hold : [|- t] -> Holds;
         rec f : Holds -> [|- never] = / total / fn x => impossible x;",
        "LF t : type = | c : u -> t; typedef Alias : ctype = [|- t];
         rec f : Alias -> [|- never] = / total / fn x => impossible x;",
        "LF t : type = | c : u -> t; LF at : t -> type = ; schema ctx = some [x:t] at x;
         rec f : {g:ctx} [|- t] -> [|- t] = / total / mlam g => fn x => case [g] of | [] => x;",
        "LF v : type = ; LF t : type = | c : u -> t | d : t;
         rec f : [y:v |- t] -> [|- t] = / total / fn x => let [y:v |- M[]] = x in [|- M];",
    ] {
        assert!(last_is_verified(&format!("{HONEST}{rest}")), "{rest}");
        assert!(!last_is_verified(&format!("{DOUBTFUL}{rest}")), "{rest}");
    }
    let apart =
        "LF t : type = | c : u -> t; LF w : type = ; rec f : [|- w] -> [|- never] = / total / fn x => impossible x;";
    assert!(last_is_verified(&format!("{DOUBTFUL}{apart}")));
}

#[test]
fn a_family_is_not_empty_for_having_lost_a_member_to_an_error() {
    let of_box = "rec f : [|- t] -> [|- never] = / total / fn x => impossible x;";
    let of_data = "rec f : T -> [|- never] = / total / fn x => impossible x;";
    for (whole, slip, function) in [
        ("LF t : type = | c : never -> t;", "LF t : type = | c : never never -> t;", of_box),
        ("t : type. c : never -> t.", "t : type. c : never never -> t.", of_box),
        ("t : type. c : never -> t.", "t : type. c : (never -> t.", of_box),
        ("inductive T : ctype = | C : [|- never] -> T;", "inductive T : ctype = | C : [|- nothing] -> T;", of_data),
    ] {
        assert!(last_is_verified(&format!("{whole}\n{function}")), "{whole}");
        assert!(!last_is_verified(&format!("{slip}\n{function}")), "{slip}");
    }
    // The author says that this is no constant.
    assert!(last_is_verified(&format!("t : type.\n--not\nc : never never -> t.\n{of_box}")));
}

/// Spends all that it can, each time that it is called.
struct Spendthrift(u32);

impl Observer for Spendthrift {
    fn uncovered<'a>(&mut self, store: &Store<'a>, _: Gap<'a>) {
        self.0 += u32::from(!store.terms.spend(u32::MAX));
    }

    fn recursive_call<'a>(&mut self, store: &Store<'a>, _: Site<'a, '_>) {
        self.0 += u32::from(!store.terms.spend(u32::MAX));
    }
}

#[test]
fn an_observer_cannot_spend_the_budget_of_a_judgment() {
    let arena = Bump::new();
    let mut session = Session::new(&arena, "LF nat : type = | z : nat | s : nat -> nat;");
    let statement = "rec f : [|- nat] -> [|- nat] = / total 1 / fn n => case n of | [|- s N] => f [|- N]";
    for (rest, calls, standing) in [("| [|- z] => n;", 1, Standing::Verified), (";", 2, Standing::Faulty)] {
        let mut signature = session.checker.signature().clone();
        let function = session.attempt(&format!("{statement}{rest}")).1[0];
        signature.declare_function(&arena, function.id, function.ty).unwrap();
        let definition = Definition { id: function.id, body: Some(function.body), claim: Claim::Total(vec![0]) };
        let mut observer = Spendthrift(0);
        let checked = signature.check_functions(&mut Bump::new(), vec![definition], &mut observer);
        signature.define_functions(&checked);
        assert!(matches!(checked.report(0), Some(Ok(_))));
        assert_eq!((observer.0, signature.standing(function.id)), (calls, standing));
    }
}

#[test]
#[should_panic(expected = "no variable is assigned twice")]
fn a_variable_is_not_assigned_twice() {
    let (arena, signature) = (Bump::new(), Signature::default());
    let mut store = Store::new(Terms::new(&arena), &signature);
    let id = store.declare("g", MetaType::Context(Global(0)));
    store.assign(id, Object::Context(Context::Empty));
    store.assign(id, Object::Context(Context::Empty));
}
