//! Expressions. Every form that begins with a keyword extends as far to the right as it can.

use super::{Expected, Kind, Parsed, Parser, is_meta_name};
use crate::syntax::tree::{Branch, Clause, Expr, ExprKind, Path};

fn begins_atom(kind: Kind) -> bool {
    matches!(kind, Kind::Name | Kind::Blank | Kind::Hole | Kind::OpenParen | Kind::OpenBracket | Kind::DollarBracket)
}

impl<'s> Parser<'s> {
    pub(super) fn expr(&mut self) -> Parsed<Expr<'s>> {
        self.nested(|parser| {
            let start = parser.position;
            let kind = match parser.peek() {
                Kind::Fn => parser.function_expr()?,
                Kind::Mlam => parser.mlam()?,
                Kind::Fun => parser.fun()?,
                Kind::Case => parser.case()?,
                Kind::Let => parser.let_in()?,
                Kind::Impossible => {
                    parser.advance();
                    ExprKind::Impossible(parser.expr_ref()?)
                }
                _ => parser.application()?,
            };
            Ok(Expr { kind, span: parser.since(start) })
        })
    }

    pub(super) fn expr_ref(&mut self) -> Parsed<&'s Expr<'s>> {
        let expr = self.expr()?;
        Ok(self.alloc(expr))
    }

    /// `'fn' name {[','] name} '=>' exp`
    fn function_expr(&mut self) -> Parsed<ExprKind<'s>> {
        self.advance();
        let names = self.run_with_commas(|kind| matches!(kind, Kind::Name | Kind::Blank), Self::name_or_blank)?;
        self.expect(Kind::FatArrow)?;
        Ok(ExprKind::Fn(names, self.expr_ref()?))
    }

    /// `'mlam' name {[','] name} '=>' exp`
    fn mlam(&mut self) -> Parsed<ExprKind<'s>> {
        self.advance();
        let names = self.run_with_commas(is_meta_name, Self::meta_name)?;
        self.expect(Kind::FatArrow)?;
        Ok(ExprKind::Mlam(names, self.expr_ref()?))
    }

    /// `'fun' ['|'] copatterns '=>' exp {'|' copatterns '=>' exp}`
    fn fun(&mut self) -> Parsed<ExprKind<'s>> {
        self.advance();
        self.eat(Kind::Bar);
        let clauses = self.separated(Kind::Bar, |parser| {
            let copatterns = parser.copatterns()?;
            let arrow = parser.expect(Kind::FatArrow)?;
            Ok(Clause { copatterns, arrow: parser.span(arrow), body: parser.expr()? })
        })?;
        Ok(ExprKind::Fun(clauses))
    }

    /// `'case' exp 'of' ['--not'] ['|'] branch {'|' branch}`, where `branch ::= prefix pattern '=>' exp`
    fn case(&mut self) -> Parsed<ExprKind<'s>> {
        self.advance();
        let scrutinee = self.expr_ref()?;
        self.expect(Kind::Of)?;
        let negated = self.spelling(self.position) == "--not" && self.eat(Kind::Pragma);
        if matches!(self.peek(), Kind::Semicolon | Kind::CloseParen) {
            let help = "a case analysis with no branch is written `impossible e`";
            return self.unexpected(Expected::Phrase("a branch"), Some(help));
        }
        self.eat(Kind::Bar);
        let branches = self.separated(Kind::Bar, |parser| {
            let (prefix, pattern) = (parser.prefix()?, parser.pattern()?);
            let arrow = parser.expect(Kind::FatArrow)?;
            Ok(Branch { prefix, pattern, arrow: parser.span(arrow), body: parser.expr()? })
        })?;
        Ok(ExprKind::Case { scrutinee, negated, branches })
    }

    /// `'let' prefix pattern '=' exp 'in' exp`
    fn let_in(&mut self) -> Parsed<ExprKind<'s>> {
        self.advance();
        let (prefix, pattern) = (self.prefix()?, self.pattern()?);
        self.expect(Kind::Equals)?;
        let value = self.expr_ref()?;
        let arrow = self.expect(Kind::In)?;
        let branch = Branch { prefix, pattern, arrow: self.span(arrow), body: self.expr()? };
        Ok(ExprKind::Let { value, branch: self.alloc(branch) })
    }

    /// `observed {observed}`
    fn application(&mut self) -> Parsed<ExprKind<'s>> {
        let first = self.observed()?;
        if !begins_atom(self.peek()) {
            return Ok(first.kind);
        }
        Ok(ExprKind::Juxtaposition(self.run(first, begins_atom, Self::observed)?))
    }

    /// `observed ::= atom {'.' name}`
    fn observed(&mut self) -> Parsed<Expr<'s>> {
        let start = self.position;
        let atom = Expr { kind: self.expr_atom()?, span: self.since(start) };
        if !self.at_dotted_name() {
            return Ok(atom);
        }
        Ok(Expr { kind: ExprKind::Observed(self.alloc(atom), self.observations()?), span: self.since(start) })
    }

    /// `'.' name {'.' name}`, at the first dot.
    pub(super) fn observations(&mut self) -> Parsed<Path<'s>> {
        self.advance();
        self.path()
    }

    /// `atom ::= path | object | hole | '_' | '(' exp,+ ')'`
    fn expr_atom(&mut self) -> Parsed<ExprKind<'s>> {
        match self.peek() {
            Kind::Name => Ok(ExprKind::Path(self.path()?)),
            Kind::OpenBracket | Kind::DollarBracket => Ok(ExprKind::Object(self.object()?)),
            Kind::Hole => Ok(ExprKind::Hole(self.take_name())),
            Kind::Blank => {
                self.advance();
                Ok(ExprKind::Blank)
            }
            Kind::OpenParen => {
                let opener = self.advance();
                let items = self.separated(Kind::Comma, Self::expr)?;
                if self.at(Kind::Colon) {
                    let help = "only patterns take a type annotation: `let x : T = e in …`";
                    return self.unexpected(Expected::Closer(opener), Some(help));
                }
                self.close(opener)?;
                Ok(if let [inner] = items { ExprKind::Parenthesised(inner) } else { ExprKind::Tuple(items) })
            }
            found => {
                let help = match found {
                    Kind::Backslash => Some("a function is written `fn x => e`; an LF term stands in a box"),
                    Kind::If => Some("there is no `if`; use `case`"),
                    _ => None,
                };
                self.unexpected(Expected::Phrase("an expression"), help)
            }
        }
    }
}
