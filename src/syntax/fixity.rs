//! Groups a juxtaposition into applications, once scope has said which of its items are operators.

use bumpalo::Bump;

use super::tree::{Associativity, Position};
use crate::diagnostic::{Code, Problem};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixity {
    pub position: Position,
    pub precedence: u32,
    pub associativity: Associativity,
}

/// An item applied to arguments, perhaps none.
pub struct Applied<'a, T> {
    pub head: &'a T,
    pub arguments: &'a [Applied<'a, T>],
    pub span: Span,
}

impl<T> Clone for Applied<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Applied<'_, T> {}

/// A node of the surface tree that can stand in a juxtaposition.
pub trait Item: Sized {
    fn span(&self) -> Span;
    fn path(&self) -> Option<super::tree::Path<'_>>;
    /// What stands inside parentheses, or side by side.
    fn parts(&self) -> Option<&[Self]>;
}

macro_rules! item {
    ($node:ident, $kind:ident) => {
        impl Item for super::tree::$node<'_> {
            fn span(&self) -> Span {
                self.span
            }

            fn path(&self) -> Option<super::tree::Path<'_>> {
                if let super::tree::$kind::Path(path) = self.kind { Some(path) } else { None }
            }

            fn parts(&self) -> Option<&[Self]> {
                match self.kind {
                    super::tree::$kind::Parenthesised(inner) => Some(std::slice::from_ref(inner)),
                    super::tree::$kind::Juxtaposition(items) => Some(items),
                    _ => None,
                }
            }
        }
    };
}

item!(Term, TermKind);
item!(Type, TypeKind);
item!(Expr, ExprKind);
item!(Pattern, PatternKind);

impl<'a, T: Item> Applied<'a, T> {
    pub fn of(item: &'a T) -> Self {
        Applied { head: item, arguments: &[], span: item.span() }
    }

    /// The same application with a head that is neither in parentheses nor a juxtaposition.
    pub fn flatten(mut self, arena: &'a Bump, fixity: impl Fn(&T) -> Option<Fixity>) -> Result<Self, Box<Problem>> {
        while let Some(items) = self.head.parts() {
            let inner = if let [only] = items { Applied::of(only) } else { group(arena, items, &fixity)? };
            self.head = inner.head;
            self.arguments = match (inner.arguments, self.arguments) {
                (only, []) | ([], only) => only,
                (first, second) => arena.alloc_slice_copy(&[first, second].concat()),
            };
        }
        Ok(self)
    }
}

/// Operator precedence parsing, where juxtaposition binds tightest.
fn group<'a, T: Item>(
    arena: &'a Bump,
    items: &'a [T],
    fixity: &impl Fn(&T) -> Option<Fixity>,
) -> Result<Applied<'a, T>, Box<Problem>> {
    let application = |run: &'a [T]| Applied {
        head: &run[0],
        arguments: arena.alloc_slice_fill_iter(run[1..].iter().map(Applied::of)),
        span: run[0].span().to(run[run.len() - 1].span()),
    };
    if items.iter().all(|item| fixity(item).is_none()) {
        return Ok(application(items));
    }
    let operation = |operator: &'a T, operands: &[Applied<'a, T>]| Applied {
        head: operator,
        arguments: arena.alloc_slice_copy(operands),
        span: operands.iter().fold(operator.span(), |span, operand| span.to(operand.span)),
    };
    // Operators that await their right operand, each with its left one if it has one.
    let mut waiting: Vec<(&'a T, Fixity, Option<Applied<'a, T>>)> = Vec::new();
    let finish = |(operator, _, left), right| match left {
        Some(left) => operation(operator, &[left, right]),
        None => operation(operator, &[right]),
    };
    let (mut operand, mut rest) = (None, items);
    while let [item, after @ ..] = rest {
        match (fixity(item), operand) {
            (None, None) => {
                let run;
                (run, rest) = rest.split_at(rest.iter().position(|item| fixity(item).is_some()).unwrap_or(rest.len()));
                operand = Some(application(run));
                continue;
            }
            (Some(own), None) if own.position == Position::Prefix => waiting.push((item, own, None)),
            (Some(own), Some(mut left)) if own.position != Position::Prefix => {
                while let Some(&earlier) = waiting.last()
                    && binds_first(earlier.1, own).ok_or_else(|| conflict(earlier.0, item))?
                {
                    left = finish(earlier, left);
                    waiting.pop();
                }
                operand = (own.position == Position::Postfix).then(|| operation(item, &[left]));
                waiting.extend(operand.is_none().then_some((item, own, Some(left))));
            }
            (Some(_), None) => return Err(misplaced(item, "this operator has no left operand")),
            (Some(_), Some(_)) => return Err(misplaced(item, "a prefix operator cannot start an argument")),
            (None, Some(_)) => return Err(misplaced(item, "an argument cannot follow a postfix operator")),
        }
        rest = after;
    }
    let last = operand.ok_or_else(|| misplaced(&items[items.len() - 1], "this operator has no right operand"))?;
    Ok(waiting.into_iter().rev().fold(last, |right, earlier| finish(earlier, right)))
}

/// Whether the operand between two operators belongs to the first. `None` if nothing says.
fn binds_first(first: Fixity, second: Fixity) -> Option<bool> {
    let leaning = |fixity: Fixity| match fixity.position {
        Position::Prefix => Associativity::Right,
        Position::Infix => fixity.associativity,
        Position::Postfix => Associativity::Left,
    };
    match (leaning(first), leaning(second)) {
        _ if first.precedence != second.precedence => Some(first.precedence > second.precedence),
        (Associativity::Left, Associativity::Left) => Some(true),
        (Associativity::Right, Associativity::Right) => Some(false),
        _ => None,
    }
}

fn misplaced(item: &impl Item, message: &str) -> Box<Problem> {
    let help = "use parentheses; `(op) a b` applies an operator like any other name";
    Box::new(Problem::error(Code::Syntax, item.span(), message).help(help))
}

fn conflict<T: Item>(first: &T, second: &T) -> Box<Problem> {
    let problem = Problem::error(Code::Syntax, second.span(), "these operators do not say how they group")
        .related(first.span(), "has the same precedence")
        .help("use parentheses, or declare both `left` or both `right`");
    Box::new(problem)
}
