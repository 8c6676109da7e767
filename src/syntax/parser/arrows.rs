//! Chains of `->` and `<-`, which LF and the computation level share.

use super::{Kind, Parsed, Parser};
use crate::diagnostic::{Code, Problem};
use crate::source::Span;
use crate::syntax::tree::{Term, TermKind, Type, TypeKind};

/// A node that arrows can join.
pub(super) trait Classifier<'s>: Copy + 's {
    fn arrow(domain: &'s Self, codomain: &'s Self, span: Span) -> Self;

    /// Whether this is `type` or `ctype`.
    fn is_sort(&self) -> bool;
}

impl<'s> Classifier<'s> for Term<'s> {
    fn arrow(domain: &'s Self, codomain: &'s Self, span: Span) -> Self {
        Term { kind: TermKind::Arrow(domain, codomain), span }
    }

    fn is_sort(&self) -> bool {
        matches!(self.kind, TermKind::Type)
    }
}

impl<'s> Classifier<'s> for Type<'s> {
    fn arrow(domain: &'s Self, codomain: &'s Self, span: Span) -> Self {
        Type { kind: TypeKind::Arrow(domain, codomain), span }
    }

    fn is_sort(&self) -> bool {
        matches!(self.kind, TypeKind::Ctype)
    }
}

impl<'s> Parser<'s> {
    /// `operand {'->' operand} | operand {'<-' operand}`, of which `first` was read from the token `start` on.
    pub(super) fn arrows<T: Classifier<'s>>(
        &mut self,
        start: usize,
        first: T,
        operand: &impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let chain = match self.peek() {
            Kind::Arrow => self.forward_arrows(start, first, operand)?,
            Kind::BackArrow => self.backward_arrows(start, first, operand)?,
            _ => return Ok(first),
        };
        if matches!(self.peek(), Kind::Arrow | Kind::BackArrow) {
            let message = "`->` and `<-` cannot be mixed without parentheses";
            return self.refuse(message, "this arrow points the other way", "`c <- b <- a` means `a -> b -> c`");
        }
        Ok(chain)
    }

    fn forward_arrows<T: Classifier<'s>>(
        &mut self,
        start: usize,
        domain: T,
        operand: &impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if !self.eat(Kind::Arrow) {
            return Ok(domain);
        }
        let codomain = self.nested(|parser| {
            let start = parser.position;
            let next = operand(parser)?;
            parser.forward_arrows(start, next, operand)
        })?;
        Ok(T::arrow(self.alloc(domain), self.alloc(codomain), self.since(start)))
    }

    fn backward_arrows<T: Classifier<'s>>(
        &mut self,
        start: usize,
        mut codomain: T,
        operand: &impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if codomain.is_sort() {
            let problem = Problem::error(Code::Syntax, self.span(self.position), "a kind cannot be written with `<-`");
            let help = format!("turn it round: `… -> {}`", self.spelling(start));
            return self.fail(problem.label("only types take this arrow").help(help));
        }
        while self.eat(Kind::BackArrow) {
            self.deepen()?;
            let domain = self.nested(operand)?;
            codomain = T::arrow(self.alloc(domain), self.alloc(codomain), self.since(start));
        }
        Ok(codomain)
    }
}
