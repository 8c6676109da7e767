//! One entry at a time: reconstruct it, hand it to the kernel, and record what came of that.

mod bodies;
mod data;
mod function;
mod goal;
mod lf;
mod pragma;
mod progress;
mod query;
mod totality;
mod trust;
mod value;
mod witness;

pub(super) use self::bodies::Job;
use self::bodies::{Findings, Place};
use super::Checker;
use super::failure::{Elaborated, Failure, ill_typed, too_much_work, unresolved};
use super::ledger::Fault;
use super::reconstruct::Reconstruction;
use crate::diagnostic::{Code, Problem};
use crate::facts::{self, DeclarationId, Detail, NameKind, Occurrence, Reason, Status, Subject};
use crate::kernel::{ErrorKind, Global, Store, Terms, Uses};
use crate::print::{Naming, Printer, Statement};
use crate::source::Span;
use crate::syntax::tree::Name;

impl<'s> Checker<'s> {
    /// A new declaration. It counts as rejected, and no name means it, until something says otherwise.
    pub(super) fn add(&mut self, name: Name<'s>, kind: NameKind, span: Span, statement: Span) -> Global {
        let id = self.scopes.globals.add(name, kind);
        self.ledger.facts.declarations.push(facts::Declaration {
            name: name.text.to_owned(),
            modules: self.scopes.module_names().map(str::to_owned).collect(),
            kind,
            name_span: name.span,
            span,
            statement_span: Span { end: statement.end, ..span },
            statement: facts::Text::default(),
            implicit: Vec::new(),
            family: None,
            rule: None,
            uses: Vec::new(),
            status: Status::Unverified(Reason::Rejected, name.span),
            forgotten: self.set_aside.is_some(),
            fingerprint: None,
        });
        if self.detail == Detail::Everything {
            let subject = Subject::Declaration(DeclarationId(id.0));
            self.ledger.facts.occurrences.push(Occurrence {
                span: name.span,
                subject,
                ty: None,
                instances: Vec::new(),
            });
        }
        if let Some(&(_, fixity)) = self.scopes.file.early_fixities.iter().rfind(|(early, _)| early.text == name.text) {
            self.scopes.globals.set_fixity(id, fixity);
        }
        id
    }

    /// The names of one group must differ.
    fn require_distinct(&mut self, names: impl Iterator<Item = Name<'s>>) {
        let mut seen = rustc_hash::FxHashMap::default();
        for name in names {
            if let Some(first) = seen.insert(name.text, name.span) {
                let problem =
                    Problem::error(Code::Scope, name.span, format!("`{}` is declared twice in one group", name.text));
                self.log.fail(unresolved(problem.related(first, "the first")));
            }
        }
    }

    /// Runs a reconstruction of the text at `span`, and reports its failures.
    fn reconstruct<T>(
        &mut self,
        span: Span,
        work: impl FnMut(&mut Reconstruction<'_, 's>) -> Elaborated<T>,
    ) -> Option<T> {
        let mut findings = Findings::default();
        let place = Place::new(&self.signature, self.scopes.globals.now(), self.scopes.file.pragmas, self.detail);
        let result = place.reconstruct(&mut self.schedule.desk, &mut findings, span, work);
        self.absorb(findings);
        result
    }

    /// Records that the kernel took a statement, or reports why it did not.
    fn admitted(&mut self, id: Global, span: Span, verdict: Result<Uses, ErrorKind>) -> Option<()> {
        let verdict = verdict.map_err(|kind| self.refusal(kind, span));
        let uses = self.log.report(verdict)?;
        self.scopes.globals.set_usable(id);
        self.ledger.add_uses(id, &uses);
        if let Some(fault) = self.warn_if_widened(&uses, span) {
            self.ledger.blame(id, fault);
        }
        Some(())
    }

    fn warn_if_widened(&mut self, uses: &Uses, span: Span) -> Option<Fault> {
        let schema = uses.widened?;
        let message = format!(
            "a context here may have entries that the schema `{}` does not describe",
            self.scopes.globals.symbol(schema).name
        );
        let note = "what was proved for that schema need not hold of this context, so this is not verified";
        self.log.push(Problem::warning(Code::Trust, span, message).note(note));
        Some((Reason::WiderContext, span))
    }

    fn refusal(&self, kind: ErrorKind, span: Span) -> Failure {
        let name = |id| self.scopes.globals.symbol(id).name;
        match kind {
            ErrorKind::NotInSchema(schema) => {
                ill_typed(span, format!("a context here does not belong to the schema `{}`", name(schema)))
            }
            ErrorKind::Frozen(family) => ill_typed(span, format!("`{}` takes no more constants", name(family)))
                .related(self.ledger.get(family).name_span, "declared here")
                .note(
                    "a family is closed by the end of its `LF` declaration, \
                     or by the first declaration that is not in Twelf's style",
                ),
            ErrorKind::Refinement => {
                ill_typed(span, "what this match says about the variables in scope is not well typed")
                    .note("each variable is defined before its value is used, so its type cannot depend on that value")
                    .help("match in another order, or annotate the pattern")
            }
            ErrorKind::TooMuchWork => too_much_work(span),
            ErrorKind::TooManySplits => {
                Problem::error(Code::Limit, span, "checking that this match covers takes too many splits")
                    .help("match one argument at a time")
            }
            ErrorKind::IllFormed(rule) => {
                Problem::error(Code::Internal, span, "the kernel refused what reconstruction made of this")
                    .note(format!("it requires that {rule}"))
                    .help("a type annotation may avoid it; please report it as a bug")
            }
        }
        .into()
    }

    /// Fills in the texts of a declaration, if they are wanted.
    fn describe(&mut self, id: Global) {
        if self.detail < Detail::Statements {
            return;
        }
        let (store, naming) = (Store::new(Terms::new(self.schedule.scratch()), &self.signature), Naming::default());
        let scope = self.scopes.globals.now();
        let (printer, described) = (Printer::new(&store, &scope, &naming), self.ledger.get_mut(id));
        let Statement { text, implicit, rule } = match self.scopes.globals.typedefs.get(&id) {
            Some(typedef) => printer.comp_statement(typedef.ty, false),
            None => printer.statement(id, described.family.is_some()),
        };
        (described.statement, described.implicit, described.rule) = (text, implicit, rule);
    }
}

/// The source of a member of a group: the last one has the closing `;`.
fn member_span(own: Span, group: Span, is_last: bool) -> Span {
    if is_last { Span { end: group.end, ..own } } else { own }
}
