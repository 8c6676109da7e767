//! LF families, constants and schemas.

use super::member_span;
use crate::elaborate::Checker;
use crate::elaborate::failure::ill_typed;
use crate::facts::{DeclarationId, NameKind};
use crate::kernel::{Global, Signature, Terms, Type, for_each_nesting};
use crate::source::Span;
use crate::syntax::tree::{self, Name, TermKind, Typed};

impl<'s> Checker<'s> {
    pub(in crate::elaborate) fn twelf(&mut self, Typed { name, ty }: Typed<'s>, span: Span) {
        let kind = if is_kind(ty) { NameKind::LfFamily } else { NameKind::LfConstant };
        let id = self.add(name, kind, span, span);
        self.lf_declaration(id, ty, None);
        self.scopes.publish(id);
    }

    pub(in crate::elaborate) fn families(&mut self, families: &'s [tree::Family<'s>], span: Span) {
        let constants = families.iter().flat_map(|family| family.constants).map(|constant| constant.name);
        self.require_distinct(families.iter().map(|family| family.name).chain(constants));
        let mut declarations = Vec::new();
        for (position, family) in families.iter().enumerate() {
            let own = member_span(family.span, span, position + 1 == families.len());
            declarations.push((self.add(family.name, NameKind::LfFamily, own, family.kind.span), family.kind, None));
        }
        for (position, family) in families.iter().enumerate() {
            for &Typed { name, ty } in family.constants {
                let id = self.add(name, NameKind::LfConstant, name.span.to(ty.span), ty.span);
                declarations.push((id, ty, Some(declarations[position].0)));
            }
        }
        declarations.iter().for_each(|&(id, ..)| self.scopes.publish(id));
        for (id, ty, owner) in declarations {
            if let (None, Some(owner)) = (self.lf_declaration(id, ty, owner), owner) {
                self.signature.doubt(owner, id);
            }
            self.scopes.globals.conclude(id);
        }
        self.signature.freeze();
    }

    /// A constant in Twelf's style that was refused, or could not be read, may have been one of any open family.
    pub(in crate::elaborate) fn doubt_open_families(&mut self, first: Global) {
        let globals = &self.scopes.globals;
        let is_lost = |&id: &Global| !globals.is_usable(id) && globals.symbol(id).kind != NameKind::LfFamily;
        let Some(lost) = self.scopes.ids_from(first).find(is_lost) else { return };
        for family in (0..first.0).map(Global) {
            if self.signature.is_open(family) {
                self.signature.doubt(family, lost);
            }
        }
    }

    /// Declares a family or a constant, as its symbol says. `owner` is the family that it is listed under.
    fn lf_declaration(&mut self, id: Global, written: &'s tree::Term<'s>, owner: Option<Global>) -> Option<()> {
        let (ty, implicit) = self.reconstruct(written.span, |reconstruction| reconstruction.lf_statement(written))?;
        let is_family = self.scopes.globals.symbol(id).kind == NameKind::LfFamily;
        let message = match (ty.target(), owner) {
            (Some(_), _) if is_family => Some("the kind of a family must end in `type`".to_owned()),
            (target, Some(owner)) if target != Some(owner) => Some(format!(
                "a constant of `{0}` must have a type that ends in `{0}`",
                self.scopes.globals.symbol(owner).name
            )),
            _ => None,
        };
        self.log.report(message.map_or(Ok(()), |message| Err(ill_typed(written.span, message).into())))?;
        let growth = ty.target().and_then(|family| self.refuse_growth(family, written.span));
        self.log.report(growth.map_or(Ok(()), |problem| Err(problem.into())))?;
        // Waiting bodies must see the subordination of their own place.
        if nests_closed_family(&self.signature, ty) {
            self.check_bodies();
        }
        self.scopes.globals.symbol_mut(id).implicit = implicit;
        self.ledger.get_mut(id).family = ty.target().map(|family| DeclarationId(family.0));
        let verdict = match is_family {
            true => self.signature.declare_family(self.schedule.scratch(), id, ty),
            false => self.signature.declare_constant(self.schedule.scratch(), id, ty),
        };
        self.admitted(id, written.span, verdict)?;
        self.describe(id);
        Some(())
    }

    pub(in crate::elaborate) fn schema(&mut self, name: Name<'s>, written: &'s [tree::Element<'s>], span: Span) {
        let id = self.add(name, NameKind::Schema, span, span);
        let elements: Vec<_> = written
            .iter()
            .map(|element| self.reconstruct(span, |reconstruction| reconstruction.element(element)))
            .collect();
        if let Some(elements) = elements.into_iter().collect::<Option<Vec<_>>>() {
            let verdict = self.signature.declare_schema(
                self.schedule.scratch(),
                id,
                Terms::new(self.schedule.desk.lasting).slice(&elements),
            );
            self.admitted(id, span, verdict);
            self.describe(id);
        }
        self.scopes.publish(id);
    }
}

/// Whether declaring something of this LF type or kind would put one family below another that is closed.
fn nests_closed_family(signature: &Signature<'_>, ty: Type<'_>) -> bool {
    let mut nests = false;
    for_each_nesting(ty, &mut |inner, outer| {
        nests |= !signature.is_open(outer) && signature.family(outer).is_some_and(|it| !it.parts.contains(&inner));
    });
    nests
}

fn is_kind(term: &tree::Term<'_>) -> bool {
    match term.kind {
        TermKind::Parenthesised(rest) | TermKind::Arrow(_, rest) | TermKind::Pi(_, rest) => is_kind(rest),
        other => matches!(other, TermKind::Type),
    }
}
