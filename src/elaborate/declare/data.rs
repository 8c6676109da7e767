//! Inductive, stratified and coinductive families, and `typedef`.

use super::member_span;
use crate::diagnostic::{Code, Problem};
use crate::elaborate::Checker;
use crate::elaborate::failure::ill_typed;
use crate::elaborate::globals::Typedef;
use crate::elaborate::reconstruct::Ending;
use crate::facts::{DeclarationId, NameKind, Reason};
use crate::kernel::{CompKind, CompType, DataDefinition, DataSort, Global, Standing, Violation};
use crate::source::Span;
use crate::syntax::tree::{self, Name, TypeKind};

impl<'s> Checker<'s> {
    pub(in crate::elaborate) fn data(&mut self, group: &'s [tree::Data<'s>], span: Span) {
        let members = group.iter().flat_map(|data| data.members).map(|&(name, _)| name);
        self.require_distinct(group.iter().map(|data| data.name).chain(members));
        let mut ids = Vec::new();
        for (position, data) in group.iter().enumerate() {
            let own = member_span(data.span, span, position + 1 == group.len());
            let family = self.add(data.name, NameKind::DataFamily, own, data.kind.span);
            self.scopes.publish(family);
            let kind =
                if data.sort == tree::DataSort::Coinductive { NameKind::Observation } else { NameKind::Constructor };
            let mut members = Vec::new();
            for (name, ty) in data.members {
                let id = self.add(*name, kind, name.span.to(ty.span), ty.span);
                self.ledger.get_mut(id).family = Some(DeclarationId(family.0));
                self.scopes.publish(id);
                members.push(id);
            }
            ids.push((family, members));
        }
        for (data, &(family, _)) in group.iter().zip(&ids) {
            self.data_family(family, data);
            self.scopes.globals.conclude(family);
        }
        let mut definitions = Vec::new();
        for (data, (family, members)) in group.iter().zip(ids) {
            let is_codata = data.sort == tree::DataSort::Coinductive;
            let mut typed = Vec::new();
            for (id, (_, written)) in members.into_iter().zip(data.members) {
                match self.member_type(family, is_codata, written) {
                    Some(ty) => typed.push((id, ty)),
                    None => self.signature.doubt(family, id),
                }
            }
            definitions
                .extend(self.scopes.globals.is_usable(family).then_some(DataDefinition { family, members: typed }));
        }
        self.define_data(&definitions, span);
    }

    fn data_family(&mut self, id: Global, data: &'s tree::Data<'s>) -> Option<()> {
        let (kind, _) = self.reconstruct(data.kind.span, |it| it.comp_statement(data.kind, Ending::Ctype))?;
        let sort = match data.sort {
            tree::DataSort::Inductive => DataSort::Inductive,
            tree::DataSort::Stratified => DataSort::Stratified,
            tree::DataSort::Coinductive => DataSort::Coinductive,
        };
        let verdict = self.signature.declare_data(self.schedule.scratch(), id, sort, kind);
        self.admitted(id, data.kind.span, verdict)
    }

    fn member_type(&mut self, family: Global, is_codata: bool, written: &'s tree::Type<'s>) -> Option<CompType<'s>> {
        let (ty, _) = self.reconstruct(written.span, |it| it.comp_statement(written, Ending::Type))?;
        let mut first = ty;
        while let CompKind::Pi(_, body) = *first {
            first = body;
        }
        let (own, role) = match *first {
            CompKind::Arrow(observed, _) if is_codata => (observed, "an observation of `{}` must observe `{}`"),
            _ => (ty.result(), "a constructor of `{}` must have a type that ends in `{}`"),
        };
        let verdict = match *own {
            CompKind::Data(id, _) if id == family => self
                .signature
                .check_comp_type(self.schedule.scratch(), ty)
                .map_err(|kind| self.refusal(kind, written.span)),
            _ => Err(ill_typed(written.span, role.replace("{}", self.scopes.globals.symbol(family).name)).into()),
        };
        self.log.report(verdict).map(|_| ty)
    }

    fn define_data(&mut self, definitions: &[DataDefinition<'s>], span: Span) -> Option<()> {
        let verdict =
            self.signature.define_data(self.schedule.scratch(), definitions).map_err(|kind| self.refusal(kind, span));
        let (uses, violation) = self.log.report(verdict)?;
        let mut group: Vec<Global> = definitions.iter().map(|data| data.family).collect();
        let members = definitions.iter().flat_map(|data| data.members.iter().map(|&(id, _)| (data.family, id)));
        for ((family, id), uses) in members.zip(uses) {
            self.ledger.add_uses(family, &uses);
            self.admitted(id, span, Ok(uses));
            self.describe(id);
            group.push(id);
        }
        // A group has one standing, so a wider context anywhere in it is a fault of all.
        let widening = |&id: &Global| self.ledger.fault(id).filter(|&(reason, _)| reason == Reason::WiderContext);
        if let Some(fault) = group.iter().rev().find_map(widening) {
            for id in group {
                self.ledger.blame(id, fault);
            }
        }
        for definition in definitions {
            self.describe(definition.family);
        }
        self.log.extend(violation.map(|violation| self.ill_founded(violation)));
        Some(())
    }

    fn ill_founded(&self, Violation { member, mentions, stratified }: Violation) -> Problem {
        let (name, family) = (self.scopes.globals.symbol(member).name, self.scopes.globals.symbol(mentions).name);
        let span = self.ledger.get(member).span;
        if stratified {
            return Problem::error(Code::Positivity, span, format!("`{name}` does not mention `{family}` at a smaller index"))
                .note("a stratified family needs one index, the same for all constructors, that shrinks on every way back to the family");
        }
        Problem::error(Code::Positivity, span, format!("`{name}` has `{family}` to the left of an arrow"))
            .note("such a type would let a program loop without recursion")
            .help("if an index shrinks at each occurrence, declare the family `stratified`")
    }

    pub(in crate::elaborate) fn typedef(
        &mut self,
        name: Name<'s>,
        kind: &'s tree::Type<'s>,
        body: &'s tree::Type<'s>,
        span: Span,
    ) {
        let id = self.add(name, NameKind::Typedef, span, span);
        if let Some((ty, implicit)) = self.reconstruct(span, |it| it.comp_statement(kind, Ending::Definition(body))) {
            let verdict = self.signature.check_comp_type(self.schedule.scratch(), ty);
            let standing = verdict.as_ref().map_or(Standing::Faulty, |uses| self.signature.standing_on(uses));
            if self.admitted(id, span, verdict).is_some() {
                self.scopes
                    .globals
                    .typedefs
                    .insert(id, Typedef { parameters: implicit + written_parameters(kind), ty });
                self.ledger.admit_typedef(id, standing);
                self.describe(id);
            }
        }
        self.scopes.publish(id);
    }
}

fn written_parameters(kind: &tree::Type<'_>) -> usize {
    match kind.kind {
        TypeKind::Parenthesised(inner) => written_parameters(inner),
        TypeKind::Arrow(_, body) | TypeKind::Pi { body, .. } => 1 + written_parameters(body),
        _ => 0,
    }
}
