//! A recursive-descent parser. This file holds its cursor; each of the others holds one part of the grammar, with
//! the rule above the function that reads it.
//!
//! No token is read twice, except the right side of a `$[… ⊢ …]` in a type, which holds no other box. A rule that
//! fails abandons its entry: `explain` words the failure, and `recovery` finds the next entry.

mod arrows;
mod boxes;
mod declarations;
mod entries;
mod explain;
mod expressions;
mod lf;
mod patch;
mod patterns;
mod pragmas;
mod recovery;
mod scripts;
mod subject;
mod types;

use bumpalo::Bump;
use smallvec::SmallVec;
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub(crate) use self::subject::Subject;
use super::token::{Kind, Token};
use super::tree::{File, Name, Path};
use super::{NESTING_LIMIT, lexer};
use crate::diagnostic::{Code, Problem};
use crate::source::Span;

pub(super) fn parse<'s>(arena: &'s Bump, text: &'s str, base: u32) -> (File<'s>, Vec<Problem>) {
    let mut parser = Parser::new(arena, text, base);
    let file = parser.file();
    (file, parser.problems)
}

/// Like [`parse`], but an entry that does not parse is [`patch`]ed into one that does. It is still reported.
pub(crate) fn parse_patched<'s>(arena: &'s Bump, text: &'s str, base: u32) -> (File<'s>, Vec<Problem>) {
    Parser::new(arena, text, base).patched_file()
}

/// The pattern at the start of a line of notation, and the offset after the `=` that ends it.
pub(crate) fn parse_subject<'s>(arena: &'s Bump, text: &'s str, base: u32) -> Result<(Subject<'s>, u32), Box<Problem>> {
    Parser::new(arena, text, base).subject_of_notation()
}

const CURLY_PRIMES: [char; 2] = ['‘', '’'];

struct Parser<'s> {
    arena: &'s Bump,
    text: &'s str,
    base: u32,
    tokens: Vec<Token>,
    /// The index of the next token. It never passes the last, which is `EndOfText`.
    position: usize,
    /// How many nodes enclose the next token.
    depth: usize,
    /// The depth of the deepest node within the innermost of them.
    deepest: usize,
    problems: Vec<Problem>,
}

type Parsed<T> = Result<T, Box<Failure>>;

/// A list that is being read; the finished one is copied to the arena.
type Items<T> = SmallVec<[T; 6]>;

struct Failure {
    /// The index of the first token that was not taken.
    at: usize,
    cause: Cause,
}

enum Cause {
    /// With the help to give unless the tokens around show a likelier mistake.
    Unexpected(Expected, Option<&'static str>),
    /// A mistake that the rule recognised.
    Known(Problem),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Expected {
    Token(Kind),
    /// The `;` or `.` that ends the entry.
    Terminator(Kind),
    /// The bracket that matches the token with this index.
    Closer(usize),
    Name,
    Phrase(&'static str),
}

impl<'s> Parser<'s> {
    fn new(arena: &'s Bump, text: &'s str, base: u32) -> Self {
        let tokens = lexer::tokens(text);
        Parser { arena, text, base, tokens, position: 0, depth: 0, deepest: 0, problems: Vec::new() }
    }

    fn token(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    fn kind(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::EndOfText, |token| token.kind)
    }

    fn spelling(&self, index: usize) -> &'s str {
        let Token { start, end, .. } = self.token(index);
        &self.text[start as usize..end as usize]
    }

    fn span(&self, index: usize) -> Span {
        let Token { start, end, .. } = self.token(index);
        Span { start: self.base + start, end: self.base + end }
    }

    /// From the token `first` through the last one taken; empty if none was.
    #[inline]
    fn since(&self, first: usize) -> Span {
        let start = self.span(first).start;
        Span { start, end: if self.position > first { self.span(self.position - 1).end } else { start } }
    }

    /// Whether nothing stands between this token and the next.
    fn touches_next(&self, index: usize) -> bool {
        self.token(index).end == self.token(index + 1).start
    }

    fn begins_line(&self, index: usize) -> bool {
        index == 0
            || self.text[self.token(index - 1).end as usize..self.token(index).start as usize].contains(['\n', '\r'])
    }

    fn peek(&self) -> Kind {
        self.kind(self.position)
    }

    fn ahead(&self, distance: usize) -> Kind {
        self.kind(self.position + distance)
    }

    fn at(&self, kind: Kind) -> bool {
        self.peek() == kind
    }

    /// Whether `name :` comes next.
    fn at_typed_name(&self) -> bool {
        self.at(Kind::Name) && self.ahead(1) == Kind::Colon
    }

    /// Takes the next token, which the caller has looked at, and gives its index.
    fn advance(&mut self) -> usize {
        self.position += 1;
        self.position - 1
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        self.position += usize::from(found);
        found
    }

    /// Takes a name that is a keyword only in this place.
    fn eat_word(&mut self, word: &str) -> bool {
        self.spelling(self.position) == word && self.eat(Kind::Name)
    }

    /// Takes one of some such words, and gives its meaning.
    fn eat_one_of<T>(&mut self, words: impl IntoIterator<Item = (&'static str, T)>) -> Option<T> {
        words.into_iter().find_map(|(word, meaning)| self.eat_word(word).then_some(meaning))
    }

    fn eat_dot(&mut self) -> bool {
        self.eat(Kind::Dot) || self.eat(Kind::GluedDot)
    }

    fn expect(&mut self, kind: Kind) -> Parsed<usize> {
        if self.at(kind) { Ok(self.advance()) } else { self.unexpected(Expected::Token(kind), None) }
    }

    /// Takes the bracket that closes the token `opener`.
    fn close(&mut self, opener: usize) -> Parsed<()> {
        if self.kind(opener).closer() != Some(self.peek()) {
            return self.unexpected(Expected::Closer(opener), None);
        }
        self.advance();
        Ok(())
    }

    #[cold]
    fn unexpected<T>(&self, expected: Expected, help: Option<&'static str>) -> Parsed<T> {
        Err(Box::new(Failure { at: self.position, cause: Cause::Unexpected(expected, help) }))
    }

    fn expected<T>(&self, phrase: &'static str) -> Parsed<T> {
        self.unexpected(Expected::Phrase(phrase), None)
    }

    #[cold]
    fn fail<T>(&self, problem: Problem) -> Parsed<T> {
        Err(Box::new(Failure { at: self.position, cause: Cause::Known(problem) }))
    }

    /// Fails at the next token, which breaks a rule of the language.
    fn refuse<T>(&self, message: &str, label: &str, help: &str) -> Parsed<T> {
        self.fail(Problem::error(Code::Syntax, self.span(self.position), message).label(label).help(help))
    }

    /// Reads a part that lies one level deeper in the tree.
    fn nested<T>(&mut self, part: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= NESTING_LIMIT {
            return self.too_deep();
        }
        self.depth += 1;
        let around = std::mem::replace(&mut self.deepest, self.depth);
        let result = part(self);
        self.depth -= 1;
        self.deepest = self.deepest.max(around);
        result
    }

    /// Accounts for a node that is put on top of what was just read, as by `<-` or a projection.
    fn deepen(&mut self) -> Parsed<()> {
        self.deepest += 1;
        if self.deepest > NESTING_LIMIT { self.too_deep() } else { Ok(()) }
    }

    #[cold]
    fn too_deep<T>(&self) -> Parsed<T> {
        let message = format!("this is nested more than {NESTING_LIMIT} levels deep");
        self.fail(
            Problem::error(Code::Limit, self.span(self.position), message)
                .label("the limit is passed here")
                .note("brackets, binders, arrows, arguments and each `let` of a chain count as levels")
                .help("split the declaration into smaller ones"),
        )
    }

    /// Adds to a list that later steps turn into nested nodes, such as arguments or binders.
    fn push_level<T>(&self, items: &mut Items<T>, item: T) -> Parsed<()> {
        items.push(item);
        if items.len() > NESTING_LIMIT { self.too_deep() } else { Ok(()) }
    }

    fn alloc<T>(&self, node: T) -> &'s T {
        self.arena.alloc(node)
    }

    fn slice<T: Copy>(&self, items: &[T]) -> &'s [T] {
        self.arena.alloc_slice_copy(items)
    }

    /// `item {separator item}`
    fn separated<T: Copy>(&mut self, separator: Kind, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<&'s [T]> {
        let first = item(self)?;
        self.separated_after(first, separator, item)
    }

    fn separated_after<T: Copy>(
        &mut self,
        first: T,
        separator: Kind,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<&'s [T]> {
        let mut items = Items::new();
        items.push(first);
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(self.slice(&items))
    }

    /// `item,* end`
    fn list_until<T: Copy>(&mut self, end: Kind, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<&'s [T]> {
        let items = if self.at(end) { &[] } else { self.separated(Kind::Comma, item)? };
        self.expect(end)?;
        Ok(items)
    }

    /// `item {item}`, where `begins` tells an item by its first token.
    fn run<T: Copy>(
        &mut self,
        first: T,
        begins: impl Fn(Kind) -> bool,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<&'s [T]> {
        let mut items = Items::new();
        items.push(first);
        while begins(self.peek()) {
            let next = item(self)?;
            self.push_level(&mut items, next)?;
        }
        Ok(self.slice(&items))
    }

    /// `item {[','] item}`
    fn run_with_commas<T: Copy>(
        &mut self,
        begins: impl Fn(Kind) -> bool,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<&'s [T]> {
        let first = item(self)?;
        self.run(
            first,
            |kind| kind == Kind::Comma || begins(kind),
            |parser| {
                parser.eat(Kind::Comma);
                item(parser)
            },
        )
    }

    /// The token `index` as a name, in composed form. An editor's `’` is the prime that was typed: as another
    /// character it would silently make `M’` a new free variable beside `M'`.
    #[inline]
    fn name_at(&self, index: usize) -> Name<'s> {
        let text = self.spelling(index);
        Name { text: if text.is_ascii() { text } else { self.composed(text) }, span: self.span(index) }
    }

    fn composed(&self, text: &'s str) -> &'s str {
        if text.contains(CURLY_PRIMES) || !is_nfc(text) {
            return self.arena.alloc_str(&text.nfc().collect::<String>().replace(CURLY_PRIMES, "'"));
        }
        text
    }

    /// Takes the next token, which the caller has looked at, as a name.
    fn take_name(&mut self) -> Name<'s> {
        let index = self.advance();
        self.name_at(index)
    }

    fn name(&mut self) -> Parsed<Name<'s>> {
        if self.at(Kind::Name) { Ok(self.take_name()) } else { self.unexpected(Expected::Name, None) }
    }

    /// `name ':'`
    fn declared_name(&mut self) -> Parsed<Name<'s>> {
        let name = self.name()?;
        self.expect(Kind::Colon)?;
        Ok(name)
    }

    fn name_or_blank(&mut self) -> Parsed<Name<'s>> {
        if self.at(Kind::Blank) { Ok(self.take_name()) } else { self.name() }
    }

    /// A name or a blank, with or without a sigil.
    fn meta_name(&mut self) -> Parsed<Name<'s>> {
        if is_meta_name(self.peek()) { Ok(self.take_name()) } else { self.name() }
    }

    fn number(&mut self) -> Parsed<u32> {
        if !self.at(Kind::Number) {
            return self.expected("a number");
        }
        let Ok(number) = self.spelling(self.position).parse() else {
            return self.refuse("this number is too large", "too large", &format!("the largest is {}", u32::MAX));
        };
        self.advance();
        Ok(number)
    }

    fn optional_number(&mut self) -> Parsed<Option<u32>> {
        self.at(Kind::Number).then(|| self.number()).transpose()
    }

    /// `name {'.' name}`
    fn path(&mut self) -> Parsed<Path<'s>> {
        let first = self.name()?;
        self.path_after(first)
    }

    fn path_after(&mut self, first: Name<'s>) -> Parsed<Path<'s>> {
        if !self.at_dotted_name() {
            return Ok(std::slice::from_ref(self.alloc(first)));
        }
        let mut names = Items::new();
        names.push(first);
        while self.at_dotted_name() {
            self.advance();
            let name = self.take_name();
            self.push_level(&mut names, name)?;
        }
        Ok(self.slice(&names))
    }

    fn at_dotted_name(&self) -> bool {
        self.at(Kind::GluedDot) && self.ahead(1) == Kind::Name
    }
}

fn is_meta_name(kind: Kind) -> bool {
    matches!(kind, Kind::Name | Kind::Blank | Kind::HashName | Kind::DollarName)
}
