//! Declarations. Each function starts at the keyword, and stops before the `;`.

use super::explain::certain;
use super::lf::Level;
use super::{Expected, Kind, Parsed, Parser};
use crate::diagnostic::{Code, Problem};
use crate::source::Span;
use crate::syntax::tree::{
    Body, Data, DataSort, Element, EntryKind, Family, Function, Name, Term, TermKind, Totality, Type, TypeKind,
};

impl<'s> Parser<'s> {
    /// `name ':' lf '.'`
    pub(super) fn twelf(&mut self) -> Parsed<EntryKind<'s>> {
        let typed = self.typed(Level::Pure)?;
        if self.eat_dot() {
            return Ok(EntryKind::Twelf(typed));
        }
        let help = match self.peek() {
            Kind::Equals => Some("LF has no definitions; to list a family's constants, begin with `LF`"),
            Kind::Colon if self.kind(self.position - 2) == Kind::GluedDot => {
                Some("a dot that touches the next name joins the two; put a space after it")
            }
            _ => None,
        };
        self.unexpected(Expected::Terminator(Kind::Dot), help)
    }

    /// `'LF' family {'and' ['LF'] family}`, where `family ::= name ':' lf members`
    pub(super) fn families(&mut self) -> Parsed<EntryKind<'s>> {
        let families = self.separated(Kind::And, |parser| {
            let start = parser.position;
            parser.eat(Kind::Lf);
            let family = parser.typed(Level::Pure)?;
            let constants = parser.members(|parser| parser.typed(Level::Pure))?;
            Ok(Family { name: family.name, kind: family.ty, constants, span: parser.since(start) })
        })?;
        Ok(EntryKind::Families(families))
    }

    /// `members ::= '=' ['|'] [member {'|' member}]`
    fn members<T: Copy>(&mut self, member: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<&'s [T]> {
        if !self.eat(Kind::Equals) {
            let help = "a family has `=` after its kind, even with no constructors: `name : kind = | c : …`";
            return self.unexpected(Expected::Token(Kind::Equals), Some(help));
        }
        self.eat(Kind::Bar);
        if matches!(self.peek(), Kind::Semicolon | Kind::And) {
            return Ok(&[]);
        }
        let members = self.separated(Kind::Bar, member)?;
        let help = match self.peek() {
            Kind::Dot | Kind::GluedDot => "a constructor takes no dot: `|` separates them, and `;` ends the last",
            Kind::Colon => "put `|` before each constructor",
            _ => return Ok(members),
        };
        self.unexpected(Expected::Terminator(Kind::Semicolon), Some(help))
    }

    /// `'schema' name '=' element {'+' element}`
    pub(super) fn schema(&mut self) -> Parsed<EntryKind<'s>> {
        self.advance();
        let name = self.name()?;
        self.expect(Kind::Equals)?;
        Ok(EntryKind::Schema { name, elements: self.separated(Kind::Plus, Self::element)? })
    }

    /// `element ::= ['some' '[' (name ':' lf),* ']'] ['block'] fields`
    fn element(&mut self) -> Parsed<Element<'s>> {
        let mut some: &[_] = &[];
        if self.eat(Kind::Some) {
            self.expect(Kind::OpenBracket)?;
            some = self.list_until(Kind::CloseBracket, |parser| parser.typed(Level::Pure))?;
        }
        let start = self.position;
        self.eat(Kind::Block);
        let ty = match self.fields(Level::Pure)? {
            [field] if field.name.text == "_" => field.ty,
            fields => self.alloc(Term { kind: TermKind::Block(fields), span: self.since(start) }),
        };
        if self.at(Kind::Arrow) {
            let help = "a `(` at the start of an element encloses all of it: `((a -> b) -> c)`";
            return self.unexpected(Expected::Terminator(Kind::Semicolon), Some(help));
        }
        Ok(Element { some, ty })
    }

    /// `data {'and' data}`, where `data ::= ('inductive' | 'stratified' | 'coinductive') name ':' ctyp members`
    pub(super) fn data_group(&mut self) -> Parsed<EntryKind<'s>> {
        let group = self.separated(Kind::And, |parser| {
            let sort = match parser.peek() {
                Kind::Inductive => DataSort::Inductive,
                Kind::Stratified => DataSort::Stratified,
                Kind::Coinductive => DataSort::Coinductive,
                _ => {
                    let expected = Expected::Phrase("`inductive`, `stratified` or `coinductive`");
                    return parser.unexpected(expected, Some("repeat the keyword after `and`: `and inductive B : …`"));
                }
            };
            let start = parser.advance();
            let (name, kind) = (parser.declared_name()?, parser.ty_ref()?);
            let members = match sort {
                DataSort::Coinductive => parser.members(Self::observation)?,
                _ => parser.members(|parser| Ok((parser.declared_name()?, parser.ty()?)))?,
            };
            Ok(Data { sort, name, kind, members, span: parser.since(start) })
        })?;
        Ok(EntryKind::Data(group))
    }

    /// `(name ':' ctyp | '(' name ':' ctyp ')') '::' ctyp`
    fn observation(&mut self) -> Parsed<(Name<'s>, Type<'s>)> {
        let opener = self.at(Kind::OpenParen).then(|| self.advance());
        let (name, observed) = (self.declared_name()?, self.ty_ref()?);
        if let Some(opener) = opener {
            self.close(opener)?;
        }
        if !self.eat(Kind::DoubleColon) {
            let help = "an observation is declared as `name : Observed :: Result`";
            return self.unexpected(Expected::Token(Kind::DoubleColon), Some(help));
        }
        let result = self.ty_ref()?;
        Ok((name, Type { kind: TypeKind::Arrow(observed, result), span: observed.span.to(result.span) }))
    }

    /// `'typedef' name ':' ctyp '=' ctyp`
    pub(super) fn typedef(&mut self) -> Parsed<EntryKind<'s>> {
        self.advance();
        let (name, kind) = (self.declared_name()?, self.ty_ref()?);
        self.expect(Kind::Equals)?;
        Ok(EntryKind::Typedef { name, kind, body: self.ty_ref()? })
    }

    /// `'let' name [':' ctyp] '=' exp`
    pub(super) fn top_level_let(&mut self) -> Parsed<EntryKind<'s>> {
        self.advance();
        if self.peek().closer().is_some() {
            return self.unexpected(Expected::Name, Some("a top-level `let` binds a name, not a pattern"));
        }
        let name = self.name()?;
        let ty = self.eat(Kind::Colon).then(|| self.ty_ref()).transpose()?;
        self.expect(Kind::Equals)?;
        Ok(EntryKind::Let { name, ty, value: self.expr_ref()? })
    }

    /// `function {'and' function}`, where `function ::= ('rec' | 'proof') name ':' ctyp '=' [totality] (exp | script)`
    pub(super) fn functions(&mut self) -> Parsed<EntryKind<'s>> {
        let group = self.separated(Kind::And, |parser| {
            if !matches!(parser.peek(), Kind::Rec | Kind::Proof) {
                let help = "repeat the keyword after `and`: `and rec g : …`";
                return parser.unexpected(Expected::Phrase("`rec` or `proof`"), Some(help));
            }
            let start = parser.advance();
            let (name, ty) = (parser.declared_name()?, parser.ty_ref()?);
            parser.expect(Kind::Equals)?;
            let totality = parser.totality()?;
            let body = if parser.kind(start) == Kind::Rec {
                Body::Expr(parser.expr_ref()?)
            } else {
                let script = parser.script()?;
                Body::Script(parser.alloc(script))
            };
            Ok(Function { name, ty, totality, body, span: parser.since(start) })
        })?;
        Ok(EntryKind::Functions(group))
    }

    /// `totality ::= '/' ('trust' | 'total' measure) '/'`
    fn totality(&mut self) -> Parsed<Option<(Totality<'s>, Span)>> {
        let start = self.position;
        let present = self.eat(Kind::Slash);
        let word = self.spelling(self.position);
        if self.at(Kind::Name) && matches!(word.trim_matches('/'), "total" | "trust") {
            let help = format!("put spaces around the slashes: `/ {} /`", word.trim_matches('/'));
            let span = self.span(self.position);
            let spaced = word.replace('/', " / ");
            let mend = certain("put spaces around the slashes").replace(span, spaced.trim());
            let problem = Problem::error(Code::Syntax, span, format!("`{word}` is read as one name"));
            return self.fail(problem.label("`/` is a name character").help(help).mend(mend));
        }
        if !present {
            return Ok(None);
        }
        let totality = if self.eat(Kind::Trust) {
            Totality::Trust
        } else if self.eat(Kind::Total) {
            self.measure()?
        } else {
            return self.expected("`total` or `trust`");
        };
        self.expect(Kind::Slash)?;
        Ok(Some((totality, self.since(start))))
    }

    /// `measure ::= [order(number)] | [order(name)] '(' name {name | '_'} ')'`
    fn measure(&mut self) -> Parsed<Totality<'s>> {
        match (self.peek(), self.ahead(1)) {
            (Kind::Slash, _) => return Ok(Totality::Numeric(&[])),
            (Kind::Number, _) | (Kind::OpenBrace, Kind::Number) => {
                let numbered = |parser: &mut Self| Ok((parser.number()?, parser.span(parser.position - 1)));
                return Ok(Totality::Numeric(self.order(Kind::Number, numbered)?));
            }
            (Kind::OpenBracket, _) => {
                let help = "list the arguments in braces, for a lexicographic order: `{x y}`";
                return self.refuse("there is no simultaneous order `[…]`", "not an order", help);
            }
            (Kind::Name | Kind::OpenBrace | Kind::OpenParen, _) => {}
            _ => return self.expected("a measure or `/`"),
        }
        let order = if self.at(Kind::OpenParen) { &[] } else { self.order(Kind::Name, Self::name)? };
        if !self.at(Kind::OpenParen) {
            let help = "a named measure is followed by a call that labels the arguments: `/ total x (f _ x) /`";
            return self.unexpected(Expected::Token(Kind::OpenParen), Some(help));
        }
        let opener = self.advance();
        let function = self.name()?;
        let call = self.run(function, |kind| matches!(kind, Kind::Name | Kind::Blank), Self::name_or_blank)?;
        self.close(opener)?;
        Ok(Totality::Named { order, function, labels: &call[1..] })
    }

    /// `order(item) ::= item | '{' item {item} '}'`
    fn order<T: Copy>(&mut self, kind: Kind, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<&'s [T]> {
        let opener = self.at(Kind::OpenBrace).then(|| self.advance());
        let first = item(self)?;
        let Some(opener) = opener else { return Ok(self.slice(&[first])) };
        let items = self.run(first, |next| next == kind, item)?;
        self.close(opener)?;
        Ok(items)
    }
}
