//! LF kinds, types and terms, and their substitutions.

use super::{Expected, Items, Kind, Parsed, Parser};
use crate::source::Span;
use crate::syntax::tree::{Field, Name, Subst, SubstHead, Term, TermKind, Typed};

/// Where LF stands. Blocks, projections, substitutions, parameters, tuples and holes exist only in a box.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Pure,
    Boxed,
}

impl Level {
    fn begins_argument(self, kind: Kind) -> bool {
        match kind {
            Kind::Name | Kind::Blank | Kind::OpenParen | Kind::Backslash | Kind::OpenBrace => true,
            Kind::Type | Kind::HashName | Kind::DollarName | Kind::Hole => true,
            Kind::OpenAngle => self == Level::Boxed,
            _ => false,
        }
    }
}

impl<'s> Parser<'s> {
    /// `lf ::= arrows {':' arrows}`
    fn term(&mut self, level: Level) -> Parsed<Term<'s>> {
        let start = self.position;
        let mut term = self.unascribed(level)?;
        while self.eat(Kind::Colon) {
            self.deepen()?;
            let ty = self.nested(|parser| parser.unascribed(level))?;
            term = Term { kind: TermKind::Ascription(self.alloc(term), self.alloc(ty)), span: self.since(start) };
        }
        Ok(term)
    }

    /// `arrows`. A type or kind is read with this rule, since only terms take an ascription: a `:` after one then
    /// shows that a `.` or `|` was left out before the next declaration.
    pub(super) fn unascribed(&mut self, level: Level) -> Parsed<Term<'s>> {
        let start = self.position;
        let first = self.spine(level)?;
        self.arrows(start, first, &|parser| parser.spine(level))
    }

    /// `name ':' arrows`
    pub(super) fn typed(&mut self, level: Level) -> Parsed<Typed<'s>> {
        let name = self.declared_name()?;
        let ty = self.nested(|parser| parser.unascribed(level))?;
        Ok(Typed { name, ty: self.alloc(ty) })
    }

    /// `spine ::= argument {argument} | 'block' fields`
    fn spine(&mut self, level: Level) -> Parsed<Term<'s>> {
        let start = self.position;
        if level == Level::Boxed && self.eat(Kind::Block) {
            let fields = self.fields(level)?;
            return Ok(Term { kind: TermKind::Block(fields), span: self.since(start) });
        }
        let first = self.argument(level)?;
        if !level.begins_argument(self.peek()) {
            return Ok(first);
        }
        let items = self.run(first, |kind| level.begins_argument(kind), |parser| parser.argument(level))?;
        Ok(Term { kind: TermKind::Juxtaposition(items), span: self.since(start) })
    }

    /// `fields ::= arrows | (name ':' arrows),+`, perhaps in parentheses. A field with no name is named `_`.
    pub(super) fn fields(&mut self, level: Level) -> Parsed<&'s [Typed<'s>]> {
        let opener = self.at(Kind::OpenParen).then(|| self.advance());
        let mut fields = Items::new();
        if self.at_typed_name() {
            fields.push(self.typed(level)?);
            while self.eat(Kind::Comma) {
                let field = self.typed(level)?;
                self.push_level(&mut fields, field)?;
            }
        } else {
            let ty = self.nested(|parser| parser.unascribed(level))?;
            let name = Name { text: "_", span: Span { end: ty.span.start, ..ty.span } };
            fields.push(Typed { name, ty: self.alloc(ty) });
        }
        if let Some(opener) = opener {
            self.close(opener)?;
        }
        Ok(self.slice(&fields))
    }

    /// `argument ::= '\' name '.' lf | '{' name ':' arrows '}' ['->'] arrows | atom {suffix}`
    fn argument(&mut self, level: Level) -> Parsed<Term<'s>> {
        let start = self.position;
        let kind = match self.peek() {
            Kind::Backslash => self.lambda(level)?,
            Kind::OpenBrace => self.lf_pi(level)?,
            _ => self.lf_atom(level)?,
        };
        let term = Term { kind, span: self.since(start) };
        if level == Level::Boxed && matches!(self.peek(), Kind::GluedDot | Kind::OpenBracket) {
            return self.suffixes(start, term);
        }
        Ok(term)
    }

    fn lambda(&mut self, level: Level) -> Parsed<TermKind<'s>> {
        const UNTYPED: &str = "a λ binds one name and gives it no type: `\\x. \\y. m`";
        self.advance();
        if self.at(Kind::OpenParen) {
            return self.unexpected(Expected::Name, Some(UNTYPED));
        }
        let name = self.name_or_blank()?;
        if !self.eat_dot() {
            return self.unexpected(Expected::Token(Kind::Dot), Some(UNTYPED));
        }
        let body = self.nested(|parser| parser.term(level))?;
        Ok(TermKind::Lambda(name, self.alloc(body)))
    }

    fn lf_pi(&mut self, level: Level) -> Parsed<TermKind<'s>> {
        let opener = self.advance();
        let name = self.name_or_blank()?;
        if !self.eat(Kind::Colon) {
            return self.unexpected(Expected::Token(Kind::Colon), Some("a binder needs its type: `{x:tm}`"));
        }
        let ty = self.nested(|parser| parser.unascribed(level))?;
        self.close(opener)?;
        self.eat(Kind::Arrow);
        let body = self.nested(|parser| parser.unascribed(level))?;
        Ok(TermKind::Pi(Typed { name, ty: self.alloc(ty) }, self.alloc(body)))
    }

    /// `atom ::= path | '_' | 'type' | '(' lf ')' | parameter | hole | '<' lf {';' lf} '>'`
    fn lf_atom(&mut self, level: Level) -> Parsed<TermKind<'s>> {
        match (self.peek(), level) {
            (Kind::Name, _) | (Kind::HashName, Level::Boxed) => {
                let first = self.take_name();
                Ok(TermKind::Path(self.path_after(first)?))
            }
            (Kind::OpenParen, _) => {
                let opener = self.advance();
                let inner = self.nested(|parser| parser.term(level))?;
                self.close(opener)?;
                Ok(TermKind::Parenthesised(self.alloc(inner)))
            }
            (Kind::Blank, _) => {
                self.advance();
                Ok(TermKind::Blank)
            }
            (Kind::Type, Level::Pure) => {
                self.advance();
                Ok(TermKind::Type)
            }
            (Kind::Hole, Level::Boxed) => Ok(TermKind::Hole(self.take_name())),
            (Kind::OpenAngle, Level::Boxed) => {
                let opener = self.advance();
                let terms = self.nested(|parser| parser.separated(Kind::Semicolon, |parser| parser.term(level)))?;
                self.close(opener)?;
                Ok(TermKind::Tuple(terms))
            }
            (found, _) => self.unexpected(Expected::Phrase("an LF term or type"), misplaced_in_lf(found, level)),
        }
    }

    /// `{'.' number | '.' name} {'[' subst ']'}`, after `term`.
    fn suffixes(&mut self, start: usize, mut term: Term<'s>) -> Parsed<Term<'s>> {
        while self.eat(Kind::GluedDot) {
            self.deepen()?;
            let field = if self.at(Kind::Name) { Field::Name(self.take_name()) } else { Field::Number(self.number()?) };
            term = Term { kind: TermKind::Projection(self.alloc(term), field), span: self.since(start) };
        }
        while self.at(Kind::OpenBracket) {
            self.deepen()?;
            let subst = self.bracketed_subst()?;
            term = Term { kind: TermKind::Substituted(self.alloc(term), subst), span: self.since(start) };
        }
        if self.at(Kind::GluedDot) {
            let help = "project first: `#p.1[..]`";
            return self.refuse("a projection cannot follow a substitution", "this projection", help);
        }
        Ok(term)
    }

    /// `'[' subst ']'`, whose span has the brackets.
    fn bracketed_subst(&mut self) -> Parsed<&'s Subst<'s>> {
        let opener = self.advance();
        let subst = self.nested(Self::subst)?;
        self.close(opener)?;
        Ok(self.alloc(Subst { span: self.since(opener), ..subst }))
    }

    /// `subst ::= ['^'] | ('..' | variable ['[' subst ']'] | lf) {',' lf}`
    pub(super) fn subst(&mut self) -> Parsed<Subst<'s>> {
        let start = self.position;
        if self.eat(Kind::Caret) || self.peek().is_closer() {
            return Ok(Subst { head: SubstHead::Empty, terms: &[], span: self.since(start) });
        }
        let mut terms = Items::new();
        let head = if self.eat(Kind::Identity) {
            SubstHead::Identity(self.since(start))
        } else if self.at(Kind::DollarName) {
            let name = self.take_name();
            SubstHead::Variable(name, self.at(Kind::OpenBracket).then(|| self.bracketed_subst()).transpose()?)
        } else {
            terms.push(self.nested(|parser| parser.term(Level::Boxed))?);
            SubstHead::Empty
        };
        while self.eat(Kind::Comma) {
            let term = self.nested(|parser| parser.term(Level::Boxed))?;
            self.push_level(&mut terms, term)?;
        }
        Ok(Subst { head, terms: self.slice(&terms), span: self.since(start) })
    }
}

/// Where a token belongs that was found in place of an LF term.
fn misplaced_in_lf(found: Kind, level: Level) -> Option<&'static str> {
    Some(match (found, level) {
        (Kind::Hole, Level::Pure) => "an LF declaration cannot have holes",
        (Kind::HashName | Kind::DollarName, Level::Pure) => "parameter and substitution variables exist only in boxes",
        (Kind::Block, Level::Pure) => "a block is the type of a context entry or a whole schema element",
        (Kind::Ctype | Kind::OpenBracket, Level::Pure) => {
            "boxes and `ctype` belong to `inductive` and `stratified` declarations; an LF kind ends in `type`"
        }
        (Kind::Type, Level::Boxed) => "a box holds a term or a type, never a kind",
        (Kind::DollarName | Kind::Identity | Kind::Caret | Kind::CloseBracket, Level::Boxed) => {
            "a substitution is boxed with `$[`, as in `$[h |- $S, m]` or `$[h |- ]`, and applied as in `M[$S, m]`"
        }
        _ => return None,
    })
}
