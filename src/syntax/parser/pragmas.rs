//! Pragmas.

use super::explain::certain;
use super::lf::Level;
use super::{Expected, Kind, Parsed, Parser};
use crate::diagnostic::{Code, Problem};
use crate::syntax::tree::{Associativity, FilePragmas, Position, Pragma};

/// Each pragma, by an example.
const USAGES: [&str; 12] = [
    "--infix op 5 right.",
    "--prefix op 5.",
    "--postfix op 5.",
    "--assoc left.",
    "--name family M x.",
    "--open Module.",
    "--abbrev Module Alias.",
    "--query 1 * D : goal.",
    "--not",
    "--coverage",
    "--warncoverage",
    "--nostrengthen",
];

fn keyword(usage: &str) -> &str {
    usage.split(' ').next().unwrap_or(usage)
}

/// An example of the pragma whose name, without the dashes, is `word`.
pub(super) fn usage(word: &str) -> Option<&'static str> {
    USAGES.into_iter().find(|usage| keyword(usage).strip_prefix("--") == Some(word))
}

/// The switch that a pragma of the whole file turns on.
fn switch<'p>(pragmas: &'p mut FilePragmas, word: &str) -> Option<&'p mut bool> {
    match word {
        "--coverage" => Some(&mut pragmas.coverage),
        "--warncoverage" => Some(&mut pragmas.warn_coverage),
        "--nostrengthen" => Some(&mut pragmas.no_strengthen),
        _ => None,
    }
}

impl<'s> Parser<'s> {
    /// `{'--coverage' | '--warncoverage' | '--nostrengthen'}`
    pub(super) fn file_pragmas(&mut self) -> FilePragmas {
        let mut pragmas = FilePragmas::default();
        while let Some(switch) = switch(&mut pragmas, self.spelling(self.position)) {
            *switch = true;
            let pragma = self.advance();
            if self.eat(Kind::Dot) {
                let message = format!("`{}` takes no dot", self.spelling(pragma));
                let dot = self.span(pragma + 1);
                let problem = Problem::error(Code::Syntax, dot, message).label("remove this");
                self.problems.push(problem.mend(certain("remove the dot").replace(dot, "")));
            }
        }
        pragmas
    }

    pub(super) fn pragma(&mut self) -> Parsed<Pragma<'s>> {
        let start = self.advance();
        let word = self.spelling(start);
        let pragma = match word {
            "--not" => return Ok(Pragma::Not),
            "--infix" => self.fixity(Position::Infix)?,
            "--prefix" => self.fixity(Position::Prefix)?,
            "--postfix" => self.fixity(Position::Postfix)?,
            "--assoc" => match self.associativity() {
                Some(associativity) => Pragma::DefaultAssociativity(associativity),
                None => return self.expected("`left`, `right` or `none`"),
            },
            "--name" => {
                let (family, meta) = (self.path()?, self.name()?);
                let bound = (self.at(Kind::Name) && !self.at_typed_name()).then(|| self.take_name());
                Pragma::Name { family, meta, bound }
            }
            "--open" => Pragma::Open(self.path()?),
            "--abbrev" => Pragma::Abbreviate { module: self.path()?, alias: self.name()? },
            "--query" => self.query()?,
            _ => return self.fail(self.no_pragma(start)),
        };
        if !self.eat_dot() {
            if !self.begins_line(self.position) && !self.at(Kind::EndOfText) || matches!(pragma, Pragma::Query { .. }) {
                return self.unexpected(Expected::Terminator(Kind::Dot), None);
            }
            // The pragma is kept: without a fixity or an `--open`, many later declarations would fail.
            self.problems.push(self.missing_terminator(Kind::Dot, self.position));
        }
        Ok(pragma)
    }

    /// `path [number] [associativity]`; only an infix operator has the last.
    fn fixity(&mut self, position: Position) -> Parsed<Pragma<'s>> {
        let (operator, precedence) = (self.path()?, self.optional_number()?);
        let associativity = if position == Position::Infix { self.associativity() } else { None };
        if position == Position::Infix && self.at(Kind::Name) && !self.begins_line(self.position) {
            let help = "the operator comes first, then its precedence and associativity: `--infix op 5 right.`";
            return self.unexpected(Expected::Phrase("`left`, `right`, `none` or `.`"), Some(help));
        }
        Ok(Pragma::Fixity { operator, position, precedence, associativity })
    }

    fn associativity(&mut self) -> Option<Associativity> {
        self.eat_one_of([("left", Associativity::Left), ("right", Associativity::Right), ("none", Associativity::None)])
    }

    /// `bound bound [name ':'] lf`
    fn query(&mut self) -> Parsed<Pragma<'s>> {
        let (expected, tries) = (self.bound()?, self.bound()?);
        if self.at(Kind::Name) && !self.at_typed_name() {
            let help = "name the solution, as in `--query 1 * D : goal.`, or put the goal in parentheses";
            return self.refuse("a query's goal cannot begin with a name", "read as the name of the solution", help);
        }
        let name = self.at(Kind::Name).then(|| self.declared_name()).transpose()?;
        let goal = self.nested(|parser| parser.unascribed(Level::Pure))?;
        Ok(Pragma::Query { expected, tries, name, goal: self.alloc(goal) })
    }

    /// `bound ::= number | '*'`
    fn bound(&mut self) -> Parsed<Option<u32>> {
        match self.peek() {
            Kind::Number => self.number().map(Some),
            _ if self.eat(Kind::Star) => Ok(None),
            _ => self.expected("a number or `*`"),
        }
    }

    /// Why the token `index` begins no pragma entry.
    fn no_pragma(&self, index: usize) -> Problem {
        let word = self.spelling(index);
        let error = |message| Problem::error(Code::Syntax, self.span(index), message);
        if switch(&mut FilePragmas::default(), word).is_some() {
            return error(format!("`{word}` must come first in its file"))
                .label("it holds for the whole file")
                .help("move it above every declaration and documentation comment");
        }
        let known = USAGES.map(|usage| format!("`{}`", keyword(usage))).join(", ");
        error(format!("unknown pragma `{word}`")).label("not a pragma").help(format!("the pragmas are {known}"))
    }
}
