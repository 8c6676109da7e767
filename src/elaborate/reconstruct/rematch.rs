//! A second match on a program variable, which may leave out what the first has excluded. It becomes a match on the
//! parts that the first one found.

use super::Reconstruction;
use super::coverage::take_argument;
use super::equate::Claim;
use super::expression::at;
use super::refine::{Matched, Scrutinee};
use crate::elaborate::failure::span_of;
use crate::kernel::*;
use crate::source::Span;

/// An expression, and its type.
type Typed<'a> = (Expr<'a>, CompType<'a>);

/// What stays to be matched: some parts of the scrutinee, and the patterns that each branch has for them.
struct Columns<'a> {
    parts: Vec<Typed<'a>>,
    rows: Vec<Vec<Pattern<'a>>>,
}

impl<'a, 's> Reconstruction<'a, 's> {
    /// Notes what the program variables of a scrutinee are in a branch, whose own variables start at level `next`.
    pub(super) fn remember_match(&mut self, scrutinee: Expr<'a>, pattern: Pattern<'a>, next: &mut usize) {
        if let (ExprKind::Tuple(items), Pattern::Tuple(parts)) = (scrutinee.kind, pattern) {
            return items.iter().zip(parts).for_each(|(&item, &part)| self.remember_match(item, part, next));
        }
        let value = rebuilt(self.store.terms, span_of(scrutinee.origin), pattern, next);
        if let ExprKind::Variable(level) = scrutinee.kind {
            self.matched_values.push((level, value));
        }
    }

    /// The expression, or for a variable what the latest match that took it apart has found.
    fn unfolded(&self, expr: Expr<'a>) -> Expr<'a> {
        let ExprKind::Variable(level) = expr.kind else { return expr };
        let says_more = |value: &Expr<'a>| match value.kind {
            ExprKind::Variable(_) => false,
            ExprKind::Box(Object::Term(term)) => match self.store.view(term).kind {
                TermKind::Root(Head { base: Base::Meta(meta, _), .. }, _) => self.store.is_parameter(meta),
                _ => true,
            },
            _ => true,
        };
        let found = self.matched_values.iter().rev().filter(|(own, _)| *own == level);
        found.map(|&(_, value)| value).find(says_more).unwrap_or(expr)
    }

    /// The parts of a value that the pattern has the constructor of, or of a tuple.
    fn parts(&self, (expr, ty): Typed<'a>, pattern: Pattern<'a>) -> Option<Vec<Typed<'a>>> {
        let (head, arguments) = match (self.unfolded(expr).kind, pattern, *ty) {
            (ExprKind::Tuple(items), Pattern::Tuple(_), CompKind::Product(factors)) => {
                return Some(items.iter().copied().zip(factors.iter().copied()).collect());
            }
            (ExprKind::Apply(head, arguments), ..) => (head.kind, arguments),
            (head, ..) => (head, &[][..]),
        };
        let (ExprKind::Global(id), Pattern::Constructor(wanted, _)) = (head, pattern) else { return None };
        let terms = self.store.terms;
        let mut telescope = Telescope::new(terms, self.store.signature.value_type(id).filter(|_| id == wanted)?);
        arguments.iter().map(|&part| Some((part, take_argument(terms, &mut telescope, object_in(part))?))).collect()
    }

    /// Equates the boxes of a pattern with those that are known to stand there.
    pub(super) fn equate_with_earlier_match(
        &mut self,
        span: Span,
        scrutinee: &Scrutinee<'a>,
        pattern: Pattern<'a>,
        matched: &mut Matched<'a, 's>,
    ) {
        match (self.unfolded(scrutinee.expr).kind, pattern, *scrutinee.ty) {
            // A whole box is covered as a value, so a branch that it rules out can stay as it is.
            (ExprKind::Box(known), Pattern::Object(object), CompKind::Box(ty)) => {
                let is_solved =
                    |store: &mut Store<'a>| store.unify_objects(known, object).is_ok() && store.postponed.is_empty();
                if self.store.probe(Mode::Refine, is_solved) {
                    matched.equations.push((span, Claim::Objects(ty, known, object)));
                }
            }
            _ => self.equate_parts(span, (scrutinee.expr, scrutinee.ty), pattern, matched),
        }
    }

    fn equate_parts(&self, span: Span, value: Typed<'a>, pattern: Pattern<'a>, matched: &mut Matched<'a, 's>) {
        for (part, &inner) in self.parts(value, pattern).into_iter().flatten().zip(subpatterns(pattern)) {
            match (object_in(self.unfolded(part.0)), inner, *part.1) {
                (Some(known), Pattern::Object(object), CompKind::Box(ty)) => {
                    matched.equations.push((span, Claim::Objects(ty, known, object)));
                }
                _ => self.equate_parts(span, part, inner, matched),
            }
        }
    }

    /// The match on what is still unknown of the scrutinee. The branches have been equated with the rest.
    pub(super) fn narrowed(
        &self,
        scrutinee: Scrutinee<'a>,
        branches: &'a [Branch<'a>],
    ) -> (Scrutinee<'a>, &'a [Branch<'a>]) {
        let (terms, span) = (self.store.terms, span_of(scrutinee.expr.origin));
        let annotated = |expr, ty| Scrutinee::new(at(span, ExprKind::Annotated(terms.alloc(expr), ty)), ty);
        let known = self.unfolded(scrutinee.expr);
        if let ExprKind::Box(_) = known.kind {
            return (annotated(known, scrutinee.ty), branches);
        }
        let patterns: Vec<_> = branches.iter().map(|branch| branch.patterns[0]).collect();
        let mut columns = Columns { parts: Vec::new(), rows: vec![Vec::new(); branches.len()] };
        if !self.take_apart((scrutinee.expr, scrutinee.ty), &patterns, &mut columns) {
            return (scrutinee, branches);
        }
        let tuple = at(span, ExprKind::Tuple(terms.map(&columns.parts, |(expr, _)| expr)));
        let ty = terms.comp(CompKind::Product(terms.map(&columns.parts, |(_, ty)| ty)));
        let narrow = |(branch, row): (&Branch<'a>, Vec<_>)| Branch {
            patterns: terms.slice(&[Pattern::Tuple(terms.slice(&row))]),
            ..*branch
        };
        (annotated(tuple, ty), terms.slice(&Vec::from_iter(branches.iter().zip(columns.rows).map(narrow))))
    }

    /// Adds the columns for the parts of a value, if the patterns of all branches have its constructor.
    fn take_apart(&self, value: Typed<'a>, patterns: &[Pattern<'a>], columns: &mut Columns<'a>) -> bool {
        let parts: Option<Vec<_>> = patterns.iter().map(|&pattern| self.parts(value, pattern)).collect();
        let Some(parts) = parts.and_then(|mut parts| parts.pop()) else { return false };
        for (position, part) in parts.into_iter().enumerate() {
            let column: Vec<_> = patterns.iter().map(|&pattern| subpatterns(pattern)[position]).collect();
            let is_equated = object_in(self.unfolded(part.0)).is_some()
                && column.iter().all(|pattern| matches!(pattern, Pattern::Object(_)));
            if !is_equated && !self.take_apart(part, &column, columns) {
                columns.parts.push(part);
                for (row, pattern) in columns.rows.iter_mut().zip(column) {
                    row.push(pattern);
                }
            }
        }
        true
    }
}

/// The value that a pattern has matched. Its variables have the levels from `next` on.
fn rebuilt<'a>(terms: Terms<'a>, span: Span, pattern: Pattern<'a>, next: &mut usize) -> Expr<'a> {
    let parts = terms.map(subpatterns(pattern), |part| rebuilt(terms, span, part, next));
    let kind = match pattern {
        Pattern::Variable(_) => {
            *next += 1;
            ExprKind::Variable(*next - 1)
        }
        Pattern::Object(object) => ExprKind::Box(object),
        Pattern::Tuple(_) => ExprKind::Tuple(parts),
        Pattern::Constructor(id, _) | Pattern::Observe(id, _) => {
            ExprKind::Apply(terms.alloc(at(span, ExprKind::Global(id))), parts)
        }
    };
    at(span, kind)
}

fn subpatterns(pattern: Pattern<'_>) -> &[Pattern<'_>] {
    match pattern {
        Pattern::Constructor(_, parts) | Pattern::Tuple(parts) | Pattern::Observe(_, parts) => parts,
        Pattern::Variable(_) | Pattern::Object(_) => &[],
    }
}

fn object_in(expr: Expr<'_>) -> Option<Object<'_>> {
    match expr.kind {
        ExprKind::Box(object) => Some(object),
        ExprKind::Annotated(inner, _) => object_in(*inner),
        _ => None,
    }
}
