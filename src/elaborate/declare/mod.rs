//! One entry at a time: reconstruct it, hand it to the kernel, and record what came of that.

mod bodies;
mod data;
mod function;
mod lf;
mod pragma;
mod query;
mod totality;
mod trust;
mod value;
mod witness;

use self::bodies::Findings;
pub(super) use self::bodies::{Job, new_scratch};
use super::Checker;
use super::failure::{Elaborated, Failure, ill_typed, too_much_work, unresolved};
use super::globals::State;
use super::reconstruct::Reconstruction;
use crate::diagnostic::{Code, Problem};
use crate::facts::{self, DeclarationId, NameKind, Occurrence, Reason, Status, Subject};
use crate::kernel::{self, ErrorKind, Global, Standing, Store, Terms, Uses};
use crate::print::{Naming, Printer};
use crate::source::Span;
use crate::syntax::tree::Name;

impl<'s> Checker<'s> {
    /// A new declaration. It counts as rejected, and no name means it, until something says otherwise.
    pub(super) fn add(&mut self, name: Name<'s>, kind: NameKind, span: Span, statement: Span) -> Global {
        let id = self.globals.add(name, kind);
        self.facts.declarations.push(facts::Declaration {
            name: name.text.to_owned(),
            modules: self.modules.iter().map(|module| module.name.to_owned()).collect(),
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
            forgotten: !self.set_aside.is_empty(),
        });
        if self.annotate {
            let subject = Subject::Declaration(DeclarationId(id.0));
            self.facts.occurrences.push(Occurrence { span: name.span, subject, ty: None, instances: Vec::new() });
        }
        if let Some(&(_, fixity)) = self.file.early_fixities.iter().rfind(|(early, _)| early.text == name.text) {
            self.globals.set_fixity(id, fixity);
        }
        id
    }

    /// Makes its name mean the declaration.
    pub(super) fn publish(&mut self, id: Global) {
        let name = self.globals.symbol(id).name;
        // Of two members of a group with one name, the first keeps it.
        if self.globals.get(name).is_some_and(|other| self.globals.state(other) == State::Pending) {
            return;
        }
        self.globals.bind(name, id);
        self.modules.last_mut().into_iter().for_each(|module| module.members.push(id));
    }

    pub(super) fn declaration(&mut self, id: Global) -> &mut facts::Declaration {
        &mut self.facts.declarations[id.0 as usize]
    }

    /// The names of one group must differ.
    fn require_distinct(&mut self, names: impl Iterator<Item = Name<'s>>) {
        let mut seen = rustc_hash::FxHashMap::default();
        for name in names {
            if let Some(first) = seen.insert(name.text, name.span) {
                let problem =
                    Problem::error(Code::Scope, name.span, format!("`{}` is declared twice in one group", name.text));
                self.report::<()>(Err(unresolved(problem.related(first, "the first"))));
            }
        }
    }

    /// Runs a reconstruction of the text at `span`, and reports its failures.
    fn reconstruct<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Reconstruction<'_, 's>) -> Elaborated<T>,
    ) -> Option<T> {
        let (mut findings, mut scratch) = (Findings::default(), std::mem::take(&mut self.scratch));
        let (place, arena) = (self.place(self.globals.next_id(), self.file.pragmas), self.arena);
        let result = place.reconstruct((&mut scratch, arena), &mut findings, span, work);
        self.scratch = scratch;
        self.absorb(findings);
        result
    }

    /// Records that the kernel took a statement, or reports why it did not.
    fn admitted(&mut self, id: Global, span: Span, verdict: Result<Uses, ErrorKind>) -> Option<()> {
        let verdict = verdict.map_err(|kind| self.refusal(kind, span));
        let uses = self.report(verdict)?;
        self.globals.set_usable(id);
        self.add_uses(id, &uses);
        self.warn_if_widened(&uses, span);
        self.update_status(id, None);
        Some(())
    }

    fn warn_if_widened(&mut self, uses: &Uses, span: Span) {
        let Some(schema) = uses.widened else { return };
        let message = format!(
            "a context here may have entries that the schema `{}` does not describe",
            self.globals.symbol(schema).name
        );
        let note = "what was proved for that schema need not hold of this context, so this is not verified";
        self.problems.push(Problem::warning(Code::Trust, span, message).note(note));
        self.widening = Some(span);
    }

    fn add_uses(&mut self, id: Global, uses: &Uses) {
        self.subsuming.extend(uses.subsumes.then_some(id));
        let known = &mut self.declaration(id).uses;
        known.extend(uses.declarations.iter().filter(|&&used| used != id).map(|used| DeclarationId(used.0)));
        known.sort();
        known.dedup();
    }

    /// Only the kernel says that something is verified. `fault` says why it found the declaration faulty.
    fn update_status(&mut self, id: Global, fault: Option<(Reason, Span)>) {
        self.set_status(id, self.signature.standing(id), fault);
    }

    fn set_status(&mut self, id: Global, standing: Standing, fault: Option<(Reason, Span)>) {
        let fault = fault.or(self.widening.map(|span| (Reason::WiderContext, span)));
        let declaration = self.declaration(id);
        let (reason, span) = fault.unwrap_or((Reason::Rejected, declaration.name_span));
        declaration.status = match standing {
            Standing::Verified => Status::Verified,
            Standing::RestsOn(used) => Status::RestsOn(DeclarationId(used.0)),
            Standing::Faulty => Status::Unverified(reason, span),
        };
    }

    fn refusal(&self, kind: ErrorKind, span: Span) -> Failure {
        let name = |id| self.globals.symbol(id).name;
        match kind {
            ErrorKind::NotInSchema(schema) => ill_typed(span, format!("a context here does not belong to the schema `{}`", name(schema)))
                ,
            ErrorKind::Frozen(family) => ill_typed(span, format!("`{}` takes no more constants", name(family)))
                .related(self.facts.declarations[family.0 as usize].name_span, "declared here")
                .note("a family is closed by the end of its `LF` declaration, or by the first declaration that is not in Twelf's style"),
            ErrorKind::TooMuchWork => too_much_work(span),
            ErrorKind::TooManySplits => Problem::error(Code::Limit, span, "checking that this match covers takes too many splits")
                .help("match one argument at a time"),
            ErrorKind::IllFormed(rule) => Problem::error(Code::Internal, span, "the kernel refused what reconstruction made of this")
                .note(format!("it requires that {rule}"))
                .help("a type annotation may avoid it; please report it as a bug"),
        }
        .into()
    }

    /// Fills in the texts of a declaration, if they are wanted.
    fn describe(&mut self, id: Global) {
        if !self.annotate {
            return;
        }
        let (store, naming) = (Store::new(Terms::new(&self.scratch), &self.signature), Naming::default());
        let scope = self.globals.now();
        let printer = &mut Printer::new(&store, &scope, &naming);
        let described = &mut self.facts.declarations[id.0 as usize];
        let is_member = described.family.is_some();
        let comp_type = self.signature.value_type(id).or(self.signature.data_kind(id));
        if let Some(ty) = self.signature.classifier(id) {
            let rest;
            (described.implicit, rest) = printer.implicit_lf(ty, self.globals.symbol(id).implicit);
            described.statement = printer.text(|printer| printer.ty(rest));
            described.rule = is_member.then(|| printer.lf_rule(rest));
        } else if let Some(ty) = comp_type.or(self.globals.typedefs.get(&id).map(|typedef| typedef.ty)) {
            described.implicit = printer.implicit_binders(ty);
            described.statement = printer.text(|printer| printer.comp_type(ty));
            described.rule = is_member.then(|| printer.comp_rule(ty));
        } else if let kernel::Declaration::Schema(elements) = self.signature.get(id) {
            described.statement = printer.text(|printer| printer.schema(elements));
        }
    }
}

/// The source of a member of a group: the last one has the closing `;`.
fn member_span(own: Span, group: Span, is_last: bool) -> Span {
    if is_last { Span { end: group.end, ..own } } else { own }
}
