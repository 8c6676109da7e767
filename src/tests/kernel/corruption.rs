//! Elaborated programs, corrupted and handed straight to the kernel.
//!
//! Some corruptions are well typed by luck, and the reference says which. The kernel must refuse exactly the others.
//! Of the lucky ones, none that lost a branch may be verified, and a small program that is verified must still run on
//! all small arguments.

use bumpalo::Bump;
use fastrand::Rng;

use super::choices::Choices;
use super::corrupt::Corrupter;
use super::corrupt::Corruption::{self, *};
use super::generate::Generator;
use super::reference::Reference;
use super::session::{Function, Session, admit, book, slice};
use super::trial::Trial;
use super::{Tally, scale};
use crate::kernel::*;
use crate::syntax::tree::EntryKind;

const CORRUPTIONS: [Corruption; 6] =
    [SwapArguments, ShiftIndex, ChangeSubstitution, DropBranch, DropRefinement, AlterRefinement];

/// What the book does not use: clauses, copatterns, renamings, and matches on contexts and substitutions.
const PROGRAMS: &str = "
LF nat : type = | z : nat | s : nat -> nat;
LF tm : type = | app : tm -> tm -> tm | lam : (tm -> tm) -> tm;
LF le : nat -> nat -> type = | le_z : le z N | le_s : le M N -> le (s M) (s N);
LF copy : tm -> tm -> type =
| copy_app : copy M M' -> copy N N' -> copy (app M N) (app M' N')
| copy_lam : ({x:tm} copy x x -> copy (M x) (M' x)) -> copy (lam M) (lam M');
schema terms = tm;
schema copies = block (x:tm, u:copy x x);
inductive Vec : [⊢ nat] -> ctype = | Nil : Vec [⊢ z] | Cons : [⊢ tm] -> Vec [⊢ N] -> Vec [⊢ s N];
inductive IsVariable : (g:terms) [g ⊢ tm] -> ctype = | Is : (g:terms) {#p:#[g ⊢ tm]} IsVariable [g ⊢ #p];
coinductive Above : [⊢ nat] -> ctype = 
| (now : Above [⊢ N]) :: [⊢ le z N]
| (later : Above [⊢ N]) :: Above [⊢ s N];

rec transitive : [⊢ le K L] -> [⊢ le L M] -> [⊢ le K M] = / total 1 /
fun [⊢ le_z] e => [⊢ le_z]
  | [⊢ le_s D] [⊢ le_s E] => let [⊢ F] = transitive [⊢ D] [⊢ E] in [⊢ le_s F];

rec zip : Vec [⊢ N] * Vec [⊢ N] -> Vec [⊢ N] = / total 1 /
fn pair => case pair of
| (Nil, Nil) => Nil
| (Cons [⊢ A] left, Cons [⊢ B] right) => Cons [⊢ app A B] (zip (left, right));

rec count : {N:[⊢ nat]} Above [⊢ N] = / total /
mlam N => fun .now => [⊢ le_z] | .later => count [⊢ s N];

rec length : {g:terms} [⊢ nat] = / total 1 /
mlam g => case [g] of | [] => [⊢ z] | [h, x:tm] => let [⊢ N] = length [h] in [⊢ s N];

rec reflexive : (g:copies) {M:[g ⊢ tm]} [g ⊢ copy M M] = / total 1 /
mlam M => case [_ ⊢ M] of
| [g ⊢ #p.1] => [g ⊢ #p.2]
| [g ⊢ app A B] =>
  let [g ⊢ D] = reflexive [g ⊢ A] in let [g ⊢ E] = reflexive [g ⊢ B] in [g ⊢ copy_app D E]
| [g ⊢ lam \\x. A] =>
  let [g, b:block (x:tm, u:copy x x) ⊢ D[.., b.1, b.2]] = reflexive [g, b:block (x:tm, u:copy x x) ⊢ A[.., b.1]] in
  [g ⊢ copy_lam \\x. \\u. D];

rec rename : {h:terms} {$R:$[h ⊢# g]} IsVariable [g ⊢ M] -> IsVariable [h ⊢ M[$R]] = / total /
mlam h, $R => fn v => let Is [g ⊢ #p] = v in Is [h ⊢ #p[$R]];

rec last : {g:terms} {h:terms} {$S:$[h ⊢ g, x:tm]} [h ⊢ tm] = / total /
mlam g, h, $S => case $[h ⊢ $S] of | $[h ⊢ $T, M] => [h ⊢ M];
";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    Refused,
    Unverified,
    Verified,
}

/// A member of a group of functions, in a signature where the group has no bodies yet.
struct Victim<'s, 'v> {
    signature: Signature<'s>,
    group: &'v [Function<'s>],
    member: usize,
    trial: Option<Trial>,
}

impl Victim<'_, '_> {
    /// The kernel's verdict on another body, once the reference and the trial have agreed with it.
    fn judge(&self, body: &Expr<'_>, case: &str) -> Verdict {
        let (mut group, mut signature) = (self.group.to_vec(), self.signature.clone());
        let Function { id, ty, .. } = group[self.member];
        group[self.member].body = body;
        let is_well_typed = Reference::new(&Bump::new(), &signature).is_well_typed(body, ty);
        assert_eq!(admit(&mut signature, &group), is_well_typed, "the kernel and the reference differ on {case}");
        if signature.standing(id) != Standing::Verified {
            return if is_well_typed { Verdict::Unverified } else { Verdict::Refused };
        }
        assert!(is_well_typed, "{case} is refused, and verified all the same");
        assert!(self.trial.is_none_or(|trial| trial.passes(&signature)), "{case} is verified, but misses a value");
        Verdict::Verified
    }

    /// Corrupts the body in each way, at up to `samples` places.
    fn corrupt(&self, name: &str, samples: usize, rng: &mut Rng, tally: &mut Tally) {
        let body = self.group[self.member].body;
        assert_eq!(self.judge(body, name), Verdict::Verified, "`{name}` as it was elaborated");
        for corruption in CORRUPTIONS {
            let scratch = Bump::new();
            let mut counter = Corrupter::new(Terms::new(&scratch), corruption, None);
            counter.program(body);
            for place in rng.choose_multiple(0..counter.places, samples.min(counter.places)) {
                let case = format!("{corruption:?} at place {place} of `{name}`");
                let verdict =
                    self.judge(Corrupter::new(Terms::new(&scratch), corruption, Some(place)).program(body), &case);
                assert!(corruption != DropBranch || verdict != Verdict::Verified, "{case} is verified");
                tally.note(format!("{corruption:?}: {verdict:?}"));
            }
        }
    }
}

/// Corrupts each function of the files, and requires that each corruption was caught `minimum` times.
fn corrupt_all(files: &[String], samples: usize, with_trials: bool, minimum: u64) {
    let (arena, mut tally, mut rng) = (Bump::new(), Tally::default(), Rng::with_seed(0));
    let mut session = Session::new(&arena, "");
    for file in files {
        session.load(file, &mut |session, text, entry| {
            if !matches!(entry.kind, EntryKind::Functions(_) | EntryKind::Let { .. }) {
                return;
            }
            let (_, group) = session.attempt(slice(text, entry.span));
            let (mut declared, symbols) = (session.checker.signature().clone(), session.checker.symbols());
            group.iter().for_each(|f| drop(declared.declare_function(&arena, f.id, f.ty).unwrap()));
            for (member, &function) in group.iter().enumerate() {
                let (scratch, mut signature) = (Bump::new(), declared.clone());
                let mut values = Generator::new(&scratch, session, &declared, Choices::none());
                let trial = with_trials
                    .then(|| Trial::new(&mut signature, &mut values, function, Global(symbols.len() as u32), 20));
                let name = symbols[function.id.0 as usize].name;
                Victim { signature, group: &group, member, trial }.corrupt(name, samples, &mut rng, &mut tally);
            }
        });
    }
    let caught =
        |corruption| format!("{corruption:?}: {}", if corruption == DropBranch { "Unverified" } else { "Refused" });
    tally.require(&CORRUPTIONS.map(|corruption| (caught(corruption), minimum)));
}

#[test]
fn every_corruption_of_small_programs() {
    corrupt_all(&[PROGRAMS.to_owned()], usize::MAX, true, 5);
}

#[test]
fn sampled_corruptions_of_the_book() {
    corrupt_all(&book(), 4 * scale() as usize, false, 80);
}
