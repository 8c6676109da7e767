//! Pragmas that change names and notation.

use super::function::arguments;
use crate::diagnostic::{Code, Problem};
use crate::elaborate::Checker;
use crate::elaborate::failure::{Elaborated, Failure, unresolved};
use crate::facts::NameKind;
use crate::kernel::{Global, TypeKind};
use crate::source::Span;
use crate::syntax::fixity::Fixity;
use crate::syntax::tree::{Entry, EntryKind, Path, Position, Pragma};

const DEFAULT_PRECEDENCE: u32 = 20;

const OPERATOR_KINDS: &[NameKind] = &[
    NameKind::LfFamily,
    NameKind::LfConstant,
    NameKind::DataFamily,
    NameKind::Typedef,
    NameKind::Constructor,
    NameKind::Function,
    NameKind::Value,
];

impl<'s> Checker<'s> {
    pub(in crate::elaborate) fn pragma(
        &mut self,
        pragma: Pragma<'s>,
        span: Span,
        following: &[Entry<'s>],
    ) -> Elaborated {
        match pragma {
            Pragma::Fixity { operator, position, precedence, associativity } => {
                let precedence = precedence.unwrap_or(DEFAULT_PRECEDENCE);
                let fixity =
                    Fixity { position, precedence, associativity: associativity.unwrap_or(self.scopes.associativity) };
                if let &[name] = operator
                    && declares_next(following, name.text)
                {
                    self.scopes.file.early_fixities.push((name, fixity));
                } else {
                    let id = self.resolve(operator, OPERATOR_KINDS)?;
                    self.check_arity(id, position, span)?;
                    self.check_bodies();
                    self.scopes.globals.set_fixity(id, fixity);
                }
            }
            Pragma::DefaultAssociativity(associativity) => self.scopes.associativity = associativity,
            Pragma::Name { family, meta, bound } => {
                let id = self.resolve(family, &[NameKind::LfFamily])?;
                let symbol = self.scopes.globals.symbol_mut(id);
                (symbol.variable_name, symbol.bound_name) = (Some(meta.text), bound.map(|name| name.text));
            }
            Pragma::Open(module) => {
                self.signature.freeze();
                let module = self.resolve(module, &[NameKind::Module])?;
                let members: Vec<_> = self.scopes.globals.members(module).collect();
                members.into_iter().for_each(|(name, id)| self.scopes.globals.bind(name, id));
            }
            Pragma::Abbreviate { module, alias } => {
                let module = self.resolve(module, &[NameKind::Module])?;
                self.scopes.globals.bind(alias.text, module);
            }
            Pragma::Query { expected, tries, name, goal } => self.query((expected, tries), name, goal, span)?,
            Pragma::Not => {}
        }
        Ok(())
    }

    fn resolve(&mut self, path: Path<'s>, kinds: &[NameKind]) -> Elaborated<Global> {
        self.reconstruct(path[0].span, |reconstruction| reconstruction.pragma_subject(path, kinds))
            .ok_or(Failure::Consequence)
    }

    /// An early pragma can be compared with its declaration only afterwards.
    pub(in crate::elaborate) fn check_early_fixities(&mut self) {
        for (name, fixity) in std::mem::take(&mut self.scopes.file.early_fixities) {
            if let Some(id) = self.scopes.globals.get(name.text).filter(|&id| self.scopes.globals.is_usable(id)) {
                let verdict = self.check_arity(id, fixity.position, name.span);
                self.log.report(verdict);
            }
        }
    }

    fn check_arity(&self, id: Global, position: Position, span: Span) -> Elaborated {
        let symbol = self.scopes.globals.symbol(id);
        let lf_parts = std::iter::successors(self.signature.classifier(id), |ty| match ty.kind {
            TypeKind::Pi(_, _, codomain) => Some(codomain),
            _ => None,
        });
        let typedef = self.scopes.globals.typedefs.get(&id);
        let arity = match self
            .signature
            .value_type(id)
            .or(self.signature.data_kind(id))
            .or(typedef.map(|typedef| typedef.ty))
        {
            Some(ty) => {
                let own = arguments(ty).into_iter().take(typedef.map_or(usize::MAX, |typedef| typedef.parameters));
                own.filter(Option::is_none).count()
            }
            None => lf_parts.count().saturating_sub(symbol.implicit + 1),
        };
        let (wanted, sort) = match position {
            Position::Infix => (2, "an infix operator takes two explicit arguments"),
            Position::Prefix => (1, "a prefix operator takes one explicit argument"),
            Position::Postfix => (1, "a postfix operator takes one explicit argument"),
        };
        if arity == wanted {
            return Ok(());
        }
        Err(unresolved(Problem::error(Code::Typing, span, format!("{sort}, but `{}` takes {arity}", symbol.name))))
    }
}

/// Whether the next declaration, past fixity pragmas and documentation, declares the name.
fn declares_next(following: &[Entry<'_>], name: &str) -> bool {
    let is_passed =
        |kind: &EntryKind<'_>| matches!(kind, EntryKind::Documentation(_) | EntryKind::Pragma(Pragma::Fixity { .. }));
    match following.iter().map(|entry| entry.kind).find(|kind| !is_passed(kind)) {
        Some(EntryKind::Twelf(declaration)) => declaration.name.text == name,
        Some(EntryKind::Families(families)) => families.iter().any(|family| {
            family.name.text == name || family.constants.iter().any(|constant| constant.name.text == name)
        }),
        Some(EntryKind::Data(group)) => group
            .iter()
            .any(|data| data.name.text == name || data.members.iter().any(|(member, _)| member.text == name)),
        Some(EntryKind::Functions(group)) => group.iter().any(|function| function.name.text == name),
        Some(EntryKind::Typedef { name: own, .. } | EntryKind::Let { name: own, .. }) => own.text == name,
        Some(EntryKind::Broken(names)) => names.iter().any(|own| own.text == name),
        _ => false,
    }
}
