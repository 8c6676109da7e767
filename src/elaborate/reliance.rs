//! A theorem that is shown as verified and then forgotten must stay true, so the families that it takes for complete
//! get no more constants.

use rustc_hash::FxHashSet;

use super::Checker;
use crate::diagnostic::{Code, Problem};
use crate::kernel::{Declaration, Expr, ExprKind, Global, Signature, Standing};
use crate::source::Span;

impl Checker<'_> {
    /// Notes the families, open in `outer`, that the verified matches from `first` on may have split.
    pub(super) fn rely_on_families(&mut self, outer: &Signature<'_>, first: Global) {
        let mut reached = FxHashSet::default();
        for theorem in self.scopes.ids_from(first) {
            let Declaration::Function { body: Some(body), .. } = self.signature.get(theorem) else { continue };
            if self.signature.standing(theorem) != Standing::Verified || !has_match(body) {
                continue;
            }
            let mut pending = vec![theorem];
            while let Some(id) = pending.pop() {
                if outer.is_open(id) {
                    self.ledger.relied_on.entry(id).or_insert(theorem);
                }
                let uses = self.ledger.get(id).uses.iter().map(|used| Global(used.0));
                let constants =
                    self.signature.family(id).into_iter().flat_map(|family| family.constants.iter().copied());
                pending.extend(uses.chain(constants).filter(|&next| reached.insert(next)));
            }
        }
    }

    /// The error for a new constant of a family that is relied on. A text that will be forgotten may have one.
    pub(super) fn refuse_growth(&self, family: Global, constant: Span) -> Option<Problem> {
        let theorem = self.ledger.get(*self.ledger.relied_on.get(&family).filter(|_| self.set_aside.is_none())?);
        let message = format!("`{}` takes no more constants", self.ledger.get(family).name);
        let label = format!("`{}` was verified for the constants so far", theorem.name);
        let problem = Problem::error(Code::Typing, constant, message).related(theorem.name_span, label);
        Some(problem.help("declare this constant before the block that is checked and then forgotten"))
    }
}

fn has_match(expr: &Expr<'_>) -> bool {
    match expr.kind {
        ExprKind::Case { .. } | ExprKind::Fun(_) => true,
        ExprKind::Variable(_) | ExprKind::Global(_) | ExprKind::Box(_) | ExprKind::Hole => false,
        ExprKind::Apply(head, arguments) => has_match(head) || arguments.iter().any(has_match),
        ExprKind::Tuple(items) => items.iter().any(has_match),
        ExprKind::Let(_, value, body) => has_match(value) || has_match(body),
        ExprKind::Fn(_, body)
        | ExprKind::Mlam(_, _, body)
        | ExprKind::Annotated(body, _)
        | ExprKind::Assume(_, body) => has_match(body),
    }
}
