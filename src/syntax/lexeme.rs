//! Tokens and comments, for those who colour or edit text and do not parse it.

use super::lexer;
use super::token::Kind;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    pub class: Class,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// With or without a sigil.
    Name,
    /// A pragma too.
    Keyword,
    /// An arrow, a turnstile or the like.
    Symbol,
    Number,
    Hole,
    /// Comments that follow each other are one lexeme.
    Comment,
    Other,
}

/// All of `text` but its white space, in order. Its first byte has offset `base`.
pub(crate) fn lexemes(text: &str, base: u32) -> Vec<Lexeme> {
    let whole = Span { start: base, end: base + text.len() as u32 };
    let (mut lexemes, mut done) = (Vec::new(), 0);
    for token in lexer::tokens(text) {
        let (start, end) = (token.start as usize, token.end as usize);
        let gap = &text[done..start];
        if let Some(comment) = gap.find('%') {
            // A comment that ends with its line still holds the blanks at the end of that line.
            let last_line_end =
                gap[gap.trim_end().len()..].find('\n').map_or(gap.len(), |at| gap.trim_end().len() + at);
            let length = if gap.trim_end().ends_with("}%") { gap.trim_end().len() } else { last_line_end };
            lexemes.push(Lexeme { class: Class::Comment, span: whole.part(done + comment..done + length) });
        }
        if token.kind != Kind::EndOfText {
            lexemes.push(Lexeme { class: class_of(token.kind), span: whole.part(start..end) });
        }
        done = end;
    }
    lexemes
}

/// The same without the comments.
pub(crate) fn words(text: &str, base: u32) -> Vec<Span> {
    lexemes(text, base).into_iter().filter(|lexeme| lexeme.class != Class::Comment).map(|lexeme| lexeme.span).collect()
}

/// The byte at which a comment starts that is still open at the end of the text.
pub(crate) fn open_comment(text: &str) -> Option<usize> {
    lexer::tokens(text).iter().find(|token| token.kind == Kind::UnclosedComment).map(|token| token.start as usize)
}

fn class_of(kind: Kind) -> Class {
    match kind {
        Kind::Name | Kind::HashName | Kind::DollarName => Class::Name,
        Kind::Number => Class::Number,
        Kind::Hole => Class::Hole,
        Kind::Documentation | Kind::UnclosedComment => Class::Comment,
        Kind::Blank => Class::Other,
        _ if kind.is_keyword() || kind == Kind::Pragma => Class::Keyword,
        _ if kind.is_symbol() || kind.is_turnstile() => Class::Symbol,
        _ => Class::Other,
    }
}
