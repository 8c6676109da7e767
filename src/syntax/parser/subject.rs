//! The left side of a line of notation.

use super::lf::Level;
use super::{Cause, Failure, Items, Kind, Parsed, Parser, Token};
use crate::diagnostic::{Code, Problem};
use crate::syntax::tree::{Path, Term, Type, Typed};

/// What a notation is for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject<'s> {
    Term(Term<'s>),
    Type(Type<'s>),
    /// A schema, and the fields of one of its elements.
    Element(Path<'s>, &'s [Typed<'s>]),
}

impl<'s> Parser<'s> {
    /// `subject '='`, with the offset after the `=`.
    pub(super) fn subject_of_notation(&mut self) -> Result<(Subject<'s>, u32), Box<Problem>> {
        let readings: [fn(&mut Self) -> Parsed<Subject<'s>>; 3] = [
            |parser| parser.ty().map(Subject::Type),
            |parser| parser.unascribed(Level::Pure).map(Subject::Term),
            Self::schema_element,
        ];
        // The rules for types look at the token before their first, so there must be one.
        self.tokens.insert(0, Token { kind: Kind::Semicolon, start: 0, end: 0 });
        let mut failures = Vec::new();
        // What reads both as a term and as a type is a term.
        for reading in readings.into_iter().rev() {
            self.position = 1;
            match reading(self).and_then(|subject| Ok((subject, self.expect(Kind::Equals)?))) {
                Ok((subject, equals)) => return Ok((subject, self.span(equals).end)),
                Err(failure) => failures.push(failure),
            }
        }
        let furthest = failures.into_iter().max_by_key(|failure| failure.at).expect("each reading has failed");
        Err(Box::new(self.explain_subject(*furthest)))
    }

    /// `path ':' ['block'] '(' (name | '_') ':' arrows {',' …} ')'`
    fn schema_element(&mut self) -> Parsed<Subject<'s>> {
        let schema = self.path()?;
        self.expect(Kind::Colon)?;
        self.eat(Kind::Block);
        let opener = self.expect(Kind::OpenParen)?;
        let mut fields = Items::new();
        while fields.is_empty() || self.eat(Kind::Comma) {
            let name = self.name_or_blank()?;
            self.expect(Kind::Colon)?;
            let ty = self.nested(|parser| parser.unascribed(Level::Pure))?;
            fields.push(Typed { name, ty: self.alloc(ty) });
        }
        self.close(opener)?;
        Ok(Subject::Element(schema, self.slice(&fields)))
    }

    fn explain_subject(&self, failure: Failure) -> Problem {
        let Cause::Unexpected(expected, _) = failure.cause else { return self.explain(1, failure, false) };
        let message = format!("expected {} in this pattern", self.describe(expected));
        let is_at_end = self.kind(failure.at) == Kind::EndOfText;
        let span = self.span(failure.at.saturating_sub(usize::from(is_at_end)));
        Problem::error(Code::Syntax, span, message).help("a notation is a pattern, `=` and LaTeX: `app M N = M\\,N`")
    }
}
