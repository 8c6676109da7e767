//! The end of a scope: what becomes of the equations and unknowns that are still open there.

use super::Reconstruction;
use super::expression::at;
use crate::elaborate::failure::{Elaborated, span_of};
use crate::kernel::*;

impl<'a> Reconstruction<'a, '_> {
    /// Runs `work`, at whose end no equation may be left.
    pub(super) fn scope(&mut self, work: impl FnOnce(&mut Self) -> Elaborated<Expr<'a>>) -> Elaborated<Expr<'a>> {
        let (holes, contexts) = (self.holes.len(), self.inferred_contexts.len());
        self.inner_scope(|this| {
            let expr = work(this)?;
            this.conclude_inferred_contexts(contexts)?;
            match this.settle() {
                // What a hole leaves undecided cannot be checked until it is filled.
                Err(_) if this.holes.len() > holes && !this.store.postponed.is_empty() => {
                    this.store.postponed.clear();
                    Ok(Expr { kind: ExprKind::Hole, ..expr })
                }
                settled => settled.map(|()| expr),
            }
        })
    }

    /// Runs `work` under new meta-variables. If it has a hole, the unknowns that it leaves are assumed.
    pub(super) fn inner_scope(&mut self, work: impl FnOnce(&mut Self) -> Elaborated<Expr<'a>>) -> Elaborated<Expr<'a>> {
        let (first, holes, annotations) = (self.store.next_id(), self.holes.len(), self.annotations.len());
        let contexts = self.inferred_contexts.len();
        let expr = work(self).and_then(|expr| {
            self.conclude_inferred_contexts(contexts)?;
            self.retry().map(|()| expr)
        });
        self.flush_annotations(annotations);
        let expr = expr?;
        if self.holes.len() == holes && self.assumed.iter().all(|&id| id < first) {
            return Ok(expr);
        }
        let is_open = |id: MetaId| id >= first && (self.store.slot(id).is_unknown() || self.assumed.contains(&id));
        let mut open = self.dependencies(|walk| walk_expr(walk, &expr));
        open.retain(|&id| is_open(id));
        self.assumed.retain(|&id| id < first);
        self.require_schemas(&open, span_of(expr.origin))?;
        let terms = self.store.terms;
        let steps = terms.map(&open, |id| {
            let slot = self.store.slot_mut(id);
            slot.role = Role::Variable;
            Step::Declare(id, slot.name, slot.ty)
        });
        let origin = self.holes.get(holes).map_or(span_of(expr.origin), |hole| hole.span);
        Ok(if steps.is_empty() { expr } else { at(origin, ExprKind::Assume(steps, terms.alloc(expr))) })
    }
}

fn walk_expr<'a>(walk: &mut Walk<'a, '_>, expr: &Expr<'a>) {
    let mut branches: &[Branch<'a>] = &[];
    let mut parts: Few<&Expr<'a>> = Few::new();
    match expr.kind {
        ExprKind::Variable(_) | ExprKind::Global(_) | ExprKind::Hole => {}
        ExprKind::Box(object) => walk.object(object),
        ExprKind::Apply(head, arguments) => parts.extend([head].into_iter().chain(arguments)),
        ExprKind::Tuple(items) => parts.extend(items),
        ExprKind::Fn(_, body) | ExprKind::Mlam(_, _, body) | ExprKind::Assume(_, body) => parts.push(body),
        ExprKind::Let(_, value, body) => parts.extend([value, body]),
        ExprKind::Fun(own) => branches = own,
        ExprKind::Case { scrutinee, branches: own, .. } => {
            branches = own;
            parts.push(scrutinee);
        }
        ExprKind::Annotated(inner, ty) => {
            walk.comp_type(ty);
            parts.push(inner);
        }
    }
    parts.extend(branches.iter().map(|branch| &branch.body));
    parts.into_iter().for_each(|part| walk_expr(walk, part));
}
