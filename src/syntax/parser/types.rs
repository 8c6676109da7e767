//! Computation kinds and types.

use super::{Expected, Kind, Parsed, Parser, is_meta_name};
use crate::diagnostic::{Code, Problem};
use crate::syntax::tree::{Object, ObjectKind, Type, TypeKind};

fn begins_atom(kind: Kind) -> bool {
    kind == Kind::Name || matches!(kind.closer(), Some(Kind::CloseParen | Kind::CloseBracket))
}

pub(super) fn begins_type(kind: Kind) -> bool {
    kind == Kind::OpenBrace || begins_atom(kind)
}

impl<'s> Parser<'s> {
    /// `ctyp ::= '(' binder ')' ['->'] ctyp | operand {'->' operand} | operand {'<-' operand}`
    pub(super) fn ty(&mut self) -> Parsed<Type<'s>> {
        self.nested(|parser| {
            if parser.at_implicit_binder() {
                return parser.pi();
            }
            let start = parser.position;
            let first = parser.operand()?;
            parser.arrows(start, first, &Self::operand)
        })
    }

    pub(super) fn ty_ref(&mut self) -> Parsed<&'s Type<'s>> {
        let ty = self.ty()?;
        Ok(self.alloc(ty))
    }

    /// `('{' binder '}' | '(' binder ')') ['->'] ctyp`
    fn pi(&mut self) -> Parsed<Type<'s>> {
        let start = self.position;
        let implicit = self.eat(Kind::OpenParen);
        let binder = if implicit { self.binder()? } else { self.explicit_binder()? };
        if implicit {
            self.close(start)?;
        }
        self.eat(Kind::Arrow);
        let body = self.ty_ref()?;
        Ok(Type { kind: TypeKind::Pi { binder, implicit, body }, span: self.since(start) })
    }

    /// `operand ::= '{' binder '}' ['->'] ctyp | application {'*' application}`
    fn operand(&mut self) -> Parsed<Type<'s>> {
        if self.at(Kind::OpenBrace) {
            return self.pi();
        }
        let start = self.position;
        let first = self.type_application()?;
        if !self.at(Kind::Star) {
            return Ok(first);
        }
        let factors = self.separated_after(first, Kind::Star, Self::type_application)?;
        Ok(Type { kind: TypeKind::Product(factors), span: self.since(start) })
    }

    /// `application ::= atom {atom}`
    fn type_application(&mut self) -> Parsed<Type<'s>> {
        let start = self.position;
        let first = self.type_atom()?;
        if begins_atom(self.peek()) {
            let items = self.run(first, begins_atom, Self::type_atom)?;
            return Ok(Type { kind: TypeKind::Juxtaposition(items), span: self.since(start) });
        }
        // In parentheses, a context may yet be an argument.
        let parenthesised = self.kind(start - 1) == Kind::OpenParen && self.at(Kind::CloseParen);
        match first.kind {
            TypeKind::Box { as_object: Some(object @ Object { kind: ObjectKind::Context, .. }), .. }
                if !parenthesised =>
            {
                self.fail(context_as_type(object))
            }
            _ => Ok(first),
        }
    }

    /// `atom ::= 'ctype' | path | box | '(' ctyp ')'`
    fn type_atom(&mut self) -> Parsed<Type<'s>> {
        let start = self.position;
        let kind = match self.peek() {
            Kind::Name => TypeKind::Path(self.path()?),
            Kind::Ctype => {
                self.advance();
                TypeKind::Ctype
            }
            Kind::OpenParen if self.at_implicit_binder() => {
                let help = "move it to the front of the type, or make it explicit with `{…}`";
                return self.refuse("an implicit binder cannot stand here", "it follows an arrow or a type", help);
            }
            Kind::OpenParen if !self.at_parenthesised_box() => {
                self.advance();
                let inner = self.ty_ref()?;
                self.close(start)?;
                TypeKind::Parenthesised(inner)
            }
            kind if begins_atom(kind) => self.box_in_type()?,
            kind => {
                let help = "a computation kind ends in `ctype`; a family of kind `type` is declared with `LF`";
                return self.unexpected(Expected::Phrase("a type"), (kind == Kind::Type).then_some(help));
            }
        };
        Ok(Type { kind, span: self.since(start) })
    }

    fn at_implicit_binder(&self) -> bool {
        self.at(Kind::OpenParen)
            && is_meta_name(self.ahead(1))
            && self.ahead(2) == Kind::Colon
            && !self.at_parenthesised_box()
    }

    /// Whether the `(` that comes next opens `(Ψ ⊢ A)`. Only `(x : …` needs a search, which no such search encloses.
    fn at_parenthesised_box(&self) -> bool {
        match (self.ahead(1), self.ahead(2)) {
            (Kind::Turnstile | Kind::Caret, _) | (Kind::Name | Kind::Blank, Kind::Turnstile | Kind::Comma) => true,
            (Kind::Name, Kind::Colon) => {
                let mut depth = 0_usize;
                for token in &self.tokens[self.position + 1..] {
                    match token.kind {
                        Kind::Turnstile if depth == 0 => return true,
                        Kind::Block => {}
                        kind if kind.is_keyword() || (kind.is_closer() && depth == 0) => break,
                        kind if kind.is_closer() => depth -= 1,
                        kind => depth += usize::from(kind.closer().is_some()),
                    }
                }
                false
            }
            _ => false,
        }
    }
}

/// `[tp]` and `[ctx]` were once types.
fn context_as_type(object: &Object) -> Problem {
    let help = match (object.context.head, object.context.entries) {
        (Some(name), []) => {
            format!("a closed type is written `[|- {0}]`, and a context of a schema is bound by `{{g:{0}}}`", name.text)
        }
        _ => "a boxed type is written `[g |- a]`".to_owned(),
    };
    Problem::error(Code::Syntax, object.span, "expected a type, found a context")
        .label("a box with no turnstile is a context")
        .help(help)
}
