//! Two sides that should be equal, with the parts in which they differ.

use std::ops::Range;

use crate::diagnostic::{Marked, Problem};
use crate::elaborate::failure::ill_typed;
use crate::elaborate::reconstruct::Reconstruction;
use crate::elaborate::reconstruct::equate::Claim;
use crate::facts::{NameKind, Text};
use crate::kernel::*;
use crate::print::{Outline, Printer};
use crate::source::Span;

/// A message marks this many differences.
const MAX_DIFFERENCES: usize = 4;
/// A message names this many constructors of a family.
const MAX_MEMBERS: usize = 6;

impl<'a> Reconstruction<'a, '_> {
    pub(in crate::elaborate::reconstruct) fn mismatch(&self, span: Span, claim: Claim<'a>) -> Problem {
        let message = match claim {
            _ if self.store.mode == Mode::Refine => "this pattern can never match",
            Claim::Contexts(..) => "mismatched contexts",
            Claim::Domains(..) => "this variable lives in another context",
            Claim::Terms(..) | Claim::Objects(..) => "mismatched terms",
            Claim::Types(..) | Claim::MetaTypes(..) | Claim::CompTypes(..) => "mismatched types",
        };
        let labels = match claim {
            Claim::Domains(..) => ["its context: ", "  used from: "],
            _ if self.store.mode == Mode::Refine => ["what is matched: ", "    the pattern: "],
            _ => ["expected: ", "   found: "],
        };
        let sides = self.sides(claim);
        let problem = self.tell_namesakes_apart(ill_typed(span, message), &sides[0].text, &sides[1].text);
        let help = self
            .general_help(claim)
            .map(str::to_owned)
            .or_else(|| self.other_family(claim))
            .or_else(|| unproved_equation(&sides));
        Problem { help, ..compared(problem, labels, &sides) }
    }

    /// An equation that is stuck.
    pub(in crate::elaborate::reconstruct) fn undecided(&self, span: Span, claim: Claim<'a>) -> Problem {
        let message = match self.store.mode {
            Mode::Refine => "cannot tell what this pattern says about the type of what it matches",
            _ => "cannot find implicit arguments that make these equal",
        };
        compared(ill_typed(span, message), ["expected: ", "   found: "], &self.sides(claim))
            .note("the equation is outside the pattern fragment, so it need not have one best solution")
            .help("give the arguments, or bind a variable that cannot use its whole context as `M[]` or `M[..]`")
    }

    /// Implicit arguments are shown only if nothing else tells the sides apart.
    fn sides(&self, claim: Claim<'a>) -> [Outline; 2] {
        let naming = self.naming();
        let print = |mut printer: Printer<'a, '_>| [0, 1].map(|side| printer.outline(|it| write(it, claim, side)));
        match print(Printer::new(&self.store, &self.globals, &naming)) {
            [expected, found] if expected.text == found.text => {
                print(Printer::new(&self.store, &self.globals, &naming).with_implicit_arguments())
            }
            sides => sides,
        }
    }

    /// What can be said without trying it.
    fn general_help(&self, claim: Claim<'a>) -> Option<&'static str> {
        let is_function = |ty: CompType<'a>| matches!(ty, CompKind::Arrow(..) | CompKind::Pi(..));
        let is_lf_function = |ty: Type<'a>| matches!(ty.kind, TypeKind::Pi(..));
        Some(match claim {
            _ if self.store.mode == Mode::Refine => "no value of this type has this form: remove the branch",
            Claim::Domains(own, here) => match (self.store.entries(own), self.store.entries(here).0) {
                ((Some(start), _), other) if other != Some(start) => {
                    "only a substitution leads from one context variable to another"
                }
                ((_, entries), _) if !entries.is_empty() => {
                    "give a term for each variable of its context, as in `M[.., x]`"
                }
                ((Some(_), _), _) => "weaken it with `[..]`, as in `M[..]`",
                ((None, _), _) => "a closed variable is written with `[]`, as in `M[]`",
            },
            Claim::Types(_, expected, found) if !is_lf_function(expected) && is_lf_function(found) => {
                "this needs more arguments"
            }
            Claim::CompTypes(expected, found) if !is_function(expected) && is_function(found) => {
                "this needs more arguments"
            }
            _ => return None,
        })
    }

    /// Where the sides are not even of one family, names what builds the expected one.
    fn other_family(&self, claim: Claim<'a>) -> Option<String> {
        let family = |ty: CompType<'a>| match *ty {
            CompKind::Data(family, _) => Some(family),
            CompKind::Box(MetaType::Term(_, ty)) => ty.target(),
            _ => None,
        };
        let (expected, found) = match claim {
            Claim::Types(_, expected, found) => (expected.target()?, found.target()),
            Claim::CompTypes(expected, found) => (family(expected)?, family(found)),
            _ => return None,
        };
        let signature = self.store.signature;
        let members = signature.constructors(expected).or_else(|| Some(&signature.family(expected)?.constants))?;
        let name = |&id: &Global| format!("`{}`", self.globals.symbol(id).name);
        let names: Vec<String> = members.iter().take(MAX_MEMBERS).map(name).collect();
        let more = if members.len() > MAX_MEMBERS { ", …" } else { "" };
        (found != Some(expected) && !names.is_empty()).then(|| {
            format!("write something of the type {}, which is built by {}{more}", name(&expected), names.join(", "))
        })
    }

    /// Two sides may read alike, when a name is declared again or in two modules.
    fn tell_namesakes_apart(&self, problem: Problem, expected: &Text, found: &Text) -> Problem {
        let declarations = |text: &Text| -> Vec<Global> {
            text.mentions.iter().filter_map(|mention| Some(Global(mention.declaration?.0))).collect()
        };
        let name = |id| self.globals.symbol(id).name;
        let mut pairs = declarations(expected).into_iter().zip(declarations(found));
        let Some((wanted, other)) = pairs.find(|&(one, other)| one != other && name(one) == name(other)) else {
            return problem;
        };
        problem
            .related(self.globals.name_span(wanted), format!("the `{}` that is expected", name(wanted)))
            .related(self.globals.name_span(other), format!("the `{}` that is found", name(other)))
    }
}

/// Where a variable stands against something else, only a match could have made the two equal.
fn unproved_equation(sides: &[Outline; 2]) -> Option<String> {
    let bytes = sides[0].differences(&sides[1]).into_iter().next()?;
    let [one, other] = [0, 1].map(|side| &sides[side].text.plain[bytes[side].clone()]);
    let is_variable = |side: usize| {
        let mut mentions = sides[side].text.mentions.iter();
        mentions.any(|it| it.bytes.start as usize == bytes[side].start && it.kind == NameKind::MetaVariable)
    };
    (is_variable(0) || is_variable(1)).then(|| {
        format!(
            "nothing here shows that `{one}` is `{other}`: first match on a hypothesis or on a lemma's result that does"
        )
    })
}

/// Side 0 is the expected one.
fn write<'a>(printer: &mut Printer<'a, '_>, claim: Claim<'a>, side: usize) {
    match claim {
        Claim::Types(context, a, b) => printer.within(context, |printer| printer.ty([a, b][side])),
        Claim::Terms(context, a, b) => printer.within(context, |printer| printer.term([a, b][side])),
        Claim::Contexts(a, b) | Claim::Domains(a, b) => printer.context_object([a, b][side]),
        Claim::MetaTypes(a, b) => printer.meta_type([a, b][side]),
        Claim::Objects(ty, a, b) => printer.object([a, b][side], ty),
        Claim::CompTypes(a, b) => printer.comp_type([a, b][side]),
    }
}

/// Adds the sides as one note with their differences marked, and says the first of those in words.
fn compared(mut problem: Problem, labels: [&str; 2], sides: &[Outline; 2]) -> Problem {
    let texts = [&sides[0].text.plain, &sides[1].text.plain];
    let lines = [0, 1].map(|side| format!("{}{}", labels[side], texts[side]));
    let mut differences = sides[0].differences(&sides[1]);
    let is_part = |bytes: &Range<usize>, text: &str| bytes.len() + "[]".len() < text.len();
    differences.retain(|[one, other]| is_part(one, texts[0]) || is_part(other, texts[1]));
    differences.truncate(MAX_DIFFERENCES);
    let (note, starts) = (problem.notes.len(), [labels[0].len(), lines[0].len() + 1 + labels[1].len()]);
    for side in [0, 1] {
        let moved = |offset: usize| (starts[side] + offset) as u32;
        problem
            .marked
            .extend(differences.iter().map(|it| Marked { note, bytes: moved(it[side].start)..moved(it[side].end) }));
    }
    problem = problem.note(lines.join("\n"));
    match differences.first() {
        Some([one, other]) => {
            problem.note(format!("they differ in `{}` against `{}`", &texts[0][one.clone()], &texts[1][other.clone()]))
        }
        None => problem,
    }
}
