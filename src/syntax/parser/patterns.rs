//! Patterns and copatterns.

use super::{Items, Kind, Parsed, Parser};
use crate::syntax::tree::{Binder, Copattern, Pattern, PatternKind};

fn begins_atom(kind: Kind) -> bool {
    matches!(kind, Kind::Name | Kind::Blank | Kind::OpenParen | Kind::OpenBracket | Kind::DollarBracket)
}

impl<'s> Parser<'s> {
    /// `prefix ::= {'{' binder '}'}`
    pub(super) fn prefix(&mut self) -> Parsed<&'s [Binder<'s>]> {
        let mut binders = Items::new();
        while self.at(Kind::OpenBrace) {
            let binder = self.explicit_binder()?;
            self.push_level(&mut binders, binder)?;
        }
        Ok(self.slice(&binders))
    }

    /// `pattern ::= atom {atom} {':' ctyp}`
    pub(super) fn pattern(&mut self) -> Parsed<Pattern<'s>> {
        self.nested(|parser| {
            let start = parser.position;
            let mut pattern = parser.pattern_atom()?;
            if begins_atom(parser.peek()) {
                let items = parser.run(pattern, begins_atom, Self::pattern_atom)?;
                pattern = Pattern { kind: PatternKind::Juxtaposition(items), span: parser.since(start) };
            }
            while parser.eat(Kind::Colon) {
                parser.deepen()?;
                let kind = PatternKind::Annotated(parser.alloc(pattern), parser.ty_ref()?);
                pattern = Pattern { kind, span: parser.since(start) };
            }
            Ok(pattern)
        })
    }

    /// `atom ::= path | '_' | object | '(' pattern,+ ')'`
    fn pattern_atom(&mut self) -> Parsed<Pattern<'s>> {
        let start = self.position;
        let kind = match self.peek() {
            Kind::Name => PatternKind::Path(self.path()?),
            Kind::OpenBracket | Kind::DollarBracket => PatternKind::Object(self.object()?),
            Kind::Blank => {
                self.advance();
                PatternKind::Blank
            }
            Kind::OpenParen => {
                self.advance();
                let items = self.separated(Kind::Comma, Self::pattern)?;
                self.close(start)?;
                if let [inner] = items { PatternKind::Parenthesised(inner) } else { PatternKind::Tuple(items) }
            }
            _ => return self.expected("a pattern"),
        };
        Ok(Pattern { kind, span: self.since(start) })
    }

    /// `copatterns ::= (atom | '.' name) {[','] (atom | '.' name)}`
    pub(super) fn copatterns(&mut self) -> Parsed<&'s [Copattern<'s>]> {
        self.run_with_commas(
            |kind| kind == Kind::GluedDot || begins_atom(kind),
            |parser| {
                if parser.at(Kind::GluedDot) {
                    parser.observations().map(Copattern::Observations)
                } else {
                    parser.pattern_atom().map(Copattern::Pattern)
                }
            },
        )
    }
}
