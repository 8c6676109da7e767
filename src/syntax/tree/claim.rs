//! Which `let`s state a type. The annotation of such a one sees the variables in scope, as that of a pattern does not.

use super::{Branch, Expr, ExprKind, ObjectKind, Pattern, PatternKind, SubstHead, Term, TermKind, Type};

impl<'s> Branch<'s> {
    /// The bare pattern and the type of `let p : T = value in …`, if the value can only be checked.
    pub fn claim(&self, value: &Expr<'_>) -> Option<(&'s Pattern<'s>, &'s Type<'s>)> {
        self.pattern.annotated().filter(|_| !synthesises(value))
    }
}

impl<'s> Pattern<'s> {
    pub fn annotated(&self) -> Option<(&'s Pattern<'s>, &'s Type<'s>)> {
        match self.kind {
            PatternKind::Parenthesised(inner) => inner.annotated(),
            PatternKind::Annotated(inner, ty) => Some((inner, ty)),
            _ => None,
        }
    }
}

/// Whether the form of an expression lets its type be inferred.
fn synthesises(expr: &Expr<'_>) -> bool {
    match expr.kind {
        ExprKind::Path(_) | ExprKind::Juxtaposition(_) | ExprKind::Observed(..) => true,
        ExprKind::Parenthesised(inner) => synthesises(inner),
        ExprKind::Tuple(items) => items.iter().all(synthesises),
        ExprKind::Object(object) => {
            object.context.entries.iter().all(|(_, ty)| ty.is_some())
                && match object.kind {
                    ObjectKind::Context => object.context.head.is_some(),
                    ObjectKind::Term(term) => is_neutral(term),
                    ObjectKind::Subst(subst) => matches!((subst.head, subst.terms), (SubstHead::Variable(..), [])),
                }
        }
        _ => false,
    }
}

fn is_neutral(term: &Term<'_>) -> bool {
    match term.kind {
        TermKind::Parenthesised(inner) => is_neutral(inner),
        TermKind::Lambda(..) | TermKind::Blank | TermKind::Hole(_) | TermKind::Tuple(_) => false,
        _ => true,
    }
}
