//! Harpoon proof scripts.

use super::types::begins_type;
use super::{Items, Kind, Parsed, Parser};
use crate::syntax::tree::{Binding, Frame, Label, Script, ScriptKind, SplitCase};

impl<'s> Parser<'s> {
    /// ```text
    /// script ::= hole | ('by' | 'unbox' | 'strengthen') binding | 'intros' frame | 'solve' exp | 'impossible' exp
    ///          | 'split' split | 'suffices' suffices
    /// ```
    pub(super) fn script(&mut self) -> Parsed<Script<'s>> {
        self.nested(|parser| {
            let start = parser.position;
            let kind = if parser.at(Kind::Hole) {
                ScriptKind::Hole(parser.take_name())
            } else if parser.eat(Kind::By) {
                parser.binding(None)?
            } else if parser.eat_word("unbox") {
                parser.binding(Some(Binding::Unboxed))?
            } else if parser.eat_word("strengthen") {
                parser.binding(Some(Binding::Strengthened))?
            } else if parser.eat_word("intros") {
                let frame = parser.frame()?;
                ScriptKind::Intros(parser.alloc(frame))
            } else if parser.eat_word("solve") {
                ScriptKind::Solve(parser.expr_ref()?)
            } else if parser.eat(Kind::Impossible) {
                ScriptKind::Impossible(parser.expr_ref()?)
            } else if parser.eat_word("split") {
                parser.split()?
            } else if parser.eat(Kind::Suffices) {
                parser.suffices()?
            } else {
                return parser.expected("a proof step such as `intros`, `split`, `by` or `solve`");
            };
            Ok(Script { kind, span: parser.since(start) })
        })
    }

    /// `exp 'as' name ';' script`. Unless the step's keyword has fixed the binding, a word after the name may.
    fn binding(&mut self, fixed: Option<Binding>) -> Parsed<ScriptKind<'s>> {
        let value = self.expr_ref()?;
        self.expect(Kind::As)?;
        let name = self.name()?;
        let words = [("boxed", Binding::Boxed), ("unboxed", Binding::Unboxed), ("strengthened", Binding::Strengthened)];
        let binding = fixed.or_else(|| self.eat_one_of(words)).unwrap_or(Binding::Boxed);
        self.expect(Kind::Semicolon)?;
        let rest = self.script()?;
        Ok(ScriptKind::Bind { value, name, binding, rest: self.alloc(rest) })
    }

    /// `split ::= exp 'as' 'case' label ':' frame {'case' label ':' frame}`
    fn split(&mut self) -> Parsed<ScriptKind<'s>> {
        let scrutinee = self.expr_ref()?;
        self.expect(Kind::As)?;
        self.expect(Kind::Case)?;
        let cases = self.separated(Kind::Case, |parser| {
            let start = parser.position;
            let (label, label_span) = (parser.label()?, parser.since(start));
            parser.expect(Kind::Colon)?;
            Ok(SplitCase { label, label_span, frame: parser.frame()? })
        })?;
        Ok(ScriptKind::Split { scrutinee, cases })
    }

    /// `label ::= path | 'empty' 'context' | 'extended' 'by' number | 'head' 'variable' | '#' [number] ['.' number]`
    fn label(&mut self) -> Parsed<Label<'s>> {
        if self.eat(Kind::Hash) {
            let element = self.optional_number()?.unwrap_or(1);
            let field = self.eat(Kind::GluedDot).then(|| self.number()).transpose()?;
            return Ok(Label::Parameter { element, field });
        }
        let words = (self.spelling(self.position), self.spelling(self.position + 1));
        if !matches!(words, ("empty", "context") | ("head", "variable") | ("extended", "by")) {
            return Ok(Label::Constructor(self.path()?));
        }
        self.position += 2;
        Ok(match words.0 {
            "empty" => Label::EmptyContext,
            "head" => Label::HeadVariable,
            _ => Label::ExtendedBy(self.optional_number()?.unwrap_or(1)),
        })
    }

    /// `suffices ::= 'by' exp 'toshow' {ctyp '{' script '}'}`
    fn suffices(&mut self) -> Parsed<ScriptKind<'s>> {
        self.expect(Kind::By)?;
        let lemma = self.expr_ref()?;
        self.expect(Kind::Toshow)?;
        let mut premises = Items::new();
        while begins_type(self.peek()) {
            let (ty, opener) = (self.ty()?, self.expect(Kind::OpenBrace)?);
            let script = self.script()?;
            self.close(opener)?;
            self.push_level(&mut premises, (ty, script))?;
        }
        Ok(ScriptKind::Suffices { lemma, premises: self.slice(&premises) })
    }

    /// `frame ::= '{' binder,* '|' (name ':' ctyp),* ';' script '}'`
    fn frame(&mut self) -> Parsed<Frame<'s>> {
        let opener = self.expect(Kind::OpenBrace)?;
        let metas = self.list_until(Kind::Bar, Self::binder)?;
        let values = self.list_until(Kind::Semicolon, |parser| Ok((parser.declared_name()?, parser.ty()?)))?;
        let script = self.script()?;
        self.close(opener)?;
        Ok(Frame { metas, values, script, span: self.since(opener) })
    }
}
