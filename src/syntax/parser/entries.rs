//! Files and modules: sequences of entries.

use super::{Expected, Kind, Parsed, Parser};
use crate::diagnostic::{Code, Problem};
use crate::syntax::tree::{Entry, EntryKind, File};

impl<'s> Parser<'s> {
    /// `file ::= {file pragma} {entry}`
    pub(super) fn file(&mut self) -> File<'s> {
        File { pragmas: self.file_pragmas(), entries: self.entries(Kind::EndOfText) }
    }

    /// The entries before the token `end`, or before the end of the text.
    fn entries(&mut self, end: Kind) -> &'s [Entry<'s>] {
        let mut entries = Vec::new();
        while !self.at(end) && !self.at(Kind::EndOfText) {
            let start = self.position;
            self.deepest = self.depth;
            let kind = self.entry().unwrap_or_else(|failure| self.recover(start, *failure));
            entries.push(Entry { kind, span: self.since(start) });
        }
        self.slice(&entries)
    }

    pub(super) fn entry(&mut self) -> Parsed<EntryKind<'s>> {
        let kind = match self.peek() {
            Kind::Documentation => {
                let comment = self.advance();
                let text = self.spelling(comment);
                return Ok(EntryKind::Documentation(&text["%{{".len()..text.len() - "}}%".len()]));
            }
            Kind::Pragma => return self.pragma().map(EntryKind::Pragma),
            Kind::Module => return self.module(),
            Kind::Name if self.at_typed_name() => return self.twelf(),
            Kind::Lf => self.families()?,
            Kind::Schema => self.schema()?,
            Kind::Inductive | Kind::Stratified | Kind::Coinductive => self.data_group()?,
            Kind::Typedef => self.typedef()?,
            Kind::Rec | Kind::Proof => self.functions()?,
            Kind::Let => self.top_level_let()?,
            _ => return self.no_entry(),
        };
        if self.eat(Kind::Semicolon) { Ok(kind) } else { self.unexpected(Expected::Terminator(Kind::Semicolon), None) }
    }

    /// `'module' name '=' 'struct' {entry} 'end' [';']`
    fn module(&mut self) -> Parsed<EntryKind<'s>> {
        let start = self.advance();
        let name = self.name()?;
        self.expect(Kind::Equals)?;
        self.expect(Kind::Struct)?;
        let reported = self.problems.len();
        let entries = self.nested(|parser| Ok(parser.entries(Kind::End)))?;
        if self.eat(Kind::End) {
            self.eat(Kind::Semicolon);
        } else if self.problems.len() == reported {
            // After another error, the `end` may have been lost in it.
            let message = format!("the module `{}` is never closed", name.text);
            let problem = Problem::error(Code::Syntax, self.span(start).to(name.span), message).label("it starts here");
            self.problems.push(problem.help("add `end` after its last declaration"));
        }
        Ok(EntryKind::Module { name, entries })
    }

    /// Says why the next token begins no entry.
    fn no_entry<T>(&self) -> Parsed<T> {
        let word = self.spelling(self.position);
        let help = match (self.peek(), word) {
            (_, "datatype") => {
                let kind = self.tokens[self.position..]
                    .iter()
                    .map(|token| token.kind)
                    .find(|kind| kind.is_keyword() || matches!(kind, Kind::Semicolon | Kind::Pragma));
                let help = match kind {
                    Some(Kind::Ctype) => "a family of kind `ctype` is declared with `inductive` or `stratified`",
                    _ => "a family of kind `type` is declared with `LF`",
                };
                return self.refuse("`datatype` is an old spelling", "no longer a keyword", help);
            }
            (Kind::HashName, _) if let Some(usage) = super::pragmas::usage(&word[1..]) => {
                let help = format!("it is now written `{usage}`");
                return self.refuse(&format!("`{word}` is an old spelling"), "pragmas begin with `--`", &help);
            }
            (Kind::Name, "--" | "//" | "/*") | (Kind::Hash, _) => "a comment begins with `%`",
            (Kind::Name, _) => "a declaration begins with a keyword such as `LF` or `rec`, or with `name :`",
            (Kind::Bar | Kind::And, _) => "to go on with the declaration above, remove the `;` or `.` that ends it",
            (Kind::Semicolon | Kind::Dot, _) => "remove it: no declaration is open",
            (Kind::End, _) => "remove it: no module is open",
            _ if self.ahead(1) == Kind::Colon => return self.unexpected(Expected::Name, None),
            _ => return self.expected("a declaration"),
        };
        self.unexpected(Expected::Phrase("a declaration"), Some(help))
    }
}
