//! Code for an author to go on with: patterns of branches, and heads applied to holes.

use super::{Level, Printer};
use crate::kernel::*;

impl<'a> Printer<'a, '_> {
    /// What stands between `|` and `=>`: the variables of `prefix` with their types, the pattern, and its type.
    pub fn branch_pattern(&mut self, prefix: &[MetaId], pattern: Pattern<'a>, ty: CompType<'a>, is_typed: bool) {
        for &id in prefix {
            self.word("{");
            self.meta(Meta::Free(id));
            self.word(":");
            self.meta_type(self.store.slot(id).ty);
            self.word("} ");
        }
        self.pattern(pattern, ty);
        // A schema is no annotation.
        if is_typed && !matches!(ty, CompKind::Box(MetaType::Context(_))) {
            self.word(" : ");
            self.comp_type(ty);
        }
    }

    /// A declaration with these words for its explicit arguments.
    pub fn applied(&mut self, id: Global, arguments: &[&str]) {
        self.application(id, arguments, Level::Binder, |this, argument, _| this.word(argument));
    }

    /// `c ? (\x. ?)`, for a head of type `ty`.
    pub fn applied_to_holes(&mut self, head: Head<'a>, mut ty: Type<'a>) {
        let mut domains = Vec::new();
        while let TypeKind::Pi(_, domain, codomain) = ty.kind {
            domains.push(domain);
            ty = codomain;
        }
        let hole = |this: &mut Self, domain: Type<'a>, _| {
            let outer = this.variables.len();
            this.parenthesised(matches!(domain.kind, TypeKind::Pi(..)), |this| {
                this.lambdas(domain);
                this.word("?");
            });
            this.variables.truncate(outer);
        };
        if let Base::Constant(id) = head.base {
            return self.application(id, &domains[self.symbol(id).implicit.min(domains.len())..], Level::Binder, hole);
        }
        self.head(head);
        for domain in domains {
            self.word(" ");
            hole(self, domain, Level::Atom);
        }
    }
}
