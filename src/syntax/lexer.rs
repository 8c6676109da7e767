//! Text to tokens. The longest match wins, and on a tie a keyword or symbol wins over a name.

use super::token::{Kind, Token};

/// The tokens of `text`, ending in [`Kind::EndOfText`]. Only white space and comments lie between them. Lexing
/// cannot fail: what is malformed becomes a token that no rule of the grammar takes.
pub(crate) fn tokens(text: &str) -> Vec<Token> {
    let lexer = Lexer { text };
    let mut tokens = Vec::with_capacity(text.len() / 3 + 1);
    let mut position = 0;
    loop {
        let start = lexer.skip_blanks(position);
        let (kind, end) = lexer.token(start);
        if matches!(kind, Kind::Name | Kind::Number)
            && let Some(Token { kind: dot @ Kind::Dot, .. }) = tokens.last_mut()
            && start == position
        {
            *dot = Kind::GluedDot;
        }
        tokens.push(Token { kind, start: start as u32, end: end as u32 });
        if kind == Kind::EndOfText {
            return tokens;
        }
        position = end;
    }
}

/// Beyond ASCII, a name holds anything but these and spaces. The quotes are what editors make of `"`.
const WIDE_DELIMITERS: [char; 3] = ['⊢', '“', '”'];

/// Whether each byte is an ASCII name character.
const ASCII_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b'!';
    while byte <= b'~' {
        table[byte as usize] = !matches!(
            byte,
            b'.' | b','
                | b':'
                | b';'
                | b'%'
                | b'|'
                | b'"'
                | b'\\'
                | b'('
                | b')'
                | b'['
                | b']'
                | b'{'
                | b'}'
                | b'<'
                | b'>'
        );
        byte += 1;
    }
    table
};

/// Unicode's white space, the zero-width space and the byte order mark.
fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

/// Each method takes the offset at which to look, and gives the offset after what it found.
struct Lexer<'s> {
    text: &'s str,
}

impl Lexer<'_> {
    fn rest(&self, at: usize) -> &[u8] {
        &self.text.as_bytes()[at..]
    }

    /// The character here, unless it is ASCII.
    fn wide_character(&self, at: usize) -> Option<char> {
        if self.text.as_bytes().get(at)?.is_ascii() { None } else { self.text[at..].chars().next() }
    }

    fn skip_while(&self, mut at: usize, test: impl Fn(u8) -> bool) -> usize {
        while self.text.as_bytes().get(at).is_some_and(|&byte| test(byte)) {
            at += 1;
        }
        at
    }

    /// Skips white space and comments, but neither documentation nor a comment that is never closed.
    fn skip_blanks(&self, mut at: usize) -> usize {
        loop {
            at = self.skip_while(at, |byte| matches!(byte, b' ' | b'\t'..=b'\r'));
            at = match self.rest(at) {
                // Most tokens start in this range, and are spared the other tests.
                [b'&'..=b'~', ..] | [b'%', b'{', b'{', ..] => return at,
                [b'%', b'{', ..] => match self.comment_end(at) {
                    Some(end) => end,
                    None => return at,
                },
                [b'%', ..] => self.skip_while(at, |byte| byte != b'\n' && byte != b'\r'),
                _ => match self.wide_character(at) {
                    Some(space) if is_space(space) => at + space.len_utf8(),
                    _ => return at,
                },
            }
        }
    }

    fn comment_end(&self, mut at: usize) -> Option<usize> {
        let mut depth = 0_usize;
        loop {
            match self.rest(at) {
                [b'%', b'{', ..] => (depth, at) = (depth + 1, at + 2),
                [b'}', b'%', ..] if depth == 1 => return Some(at + 2),
                [b'}', b'%', ..] => (depth, at) = (depth - 1, at + 2),
                [_, ..] => at += 1,
                [] => return None,
            }
        }
    }

    fn token(&self, at: usize) -> (Kind, usize) {
        let (kind, length) = match self.rest(at) {
            [] => (Kind::EndOfText, 0),
            [b'(', ..] => (Kind::OpenParen, 1),
            [b')', ..] => (Kind::CloseParen, 1),
            [b'[', ..] => (Kind::OpenBracket, 1),
            [b']', ..] => (Kind::CloseBracket, 1),
            [b'{', ..] => (Kind::OpenBrace, 1),
            [b'}', b'%', ..] => (Kind::StrayCommentEnd, 2),
            [b'}', ..] => (Kind::CloseBrace, 1),
            [b'<', b'-', ..] => (Kind::BackArrow, 2),
            [b'<', ..] => (Kind::OpenAngle, 1),
            [b'>', ..] => (Kind::CloseAngle, 1),
            [b'-', b'>', ..] => (Kind::Arrow, 2),
            [b'=', b'>', ..] => (Kind::FatArrow, 2),
            [b'.', b'.', ..] => (Kind::Identity, 2),
            [b'.', ..] => (Kind::Dot, 1),
            [b',', ..] => (Kind::Comma, 1),
            [b':', b':', ..] => (Kind::DoubleColon, 2),
            [b':', ..] => (Kind::Colon, 1),
            [b';', ..] => (Kind::Semicolon, 1),
            [b'\\', ..] => (Kind::Backslash, 1),
            [b'|', b'-', b'#', ..] => (Kind::RenamingTurnstile, 3),
            [b'|', b'-', ..] => (Kind::Turnstile, 2),
            [b'|', ..] => (Kind::Bar, 1),
            // `⊢` in UTF-8.
            [0xe2, 0x8a, 0xa2, b'#', ..] => (Kind::RenamingTurnstile, 4),
            [0xe2, 0x8a, 0xa2, ..] => (Kind::Turnstile, 3),
            // `“` and `”`.
            [0xe2, 0x80, 0x9c | 0x9d, ..] => (Kind::Invalid, 3),
            [b'#', b'(', ..] => (Kind::HashParen, 2),
            [b'#', b'[', ..] => (Kind::HashBracket, 2),
            [b'$', b'(', ..] => (Kind::DollarParen, 2),
            [b'$', b'[', ..] => (Kind::DollarBracket, 2),
            [b'#', ..] => return self.name_end(at + 1).map_or((Kind::Hash, at + 1), |end| (Kind::HashName, end)),
            [b'$', ..] => return self.name_end(at + 1).map_or((Kind::Invalid, at + 1), |end| (Kind::DollarName, end)),
            [b'0'..=b'9', ..] => return (Kind::Number, self.skip_while(at, |byte| byte.is_ascii_digit())),
            [b'%', ..] => return self.documentation(at),
            [b'"', ..] => return (Kind::Invalid, self.string_end(at)),
            _ => return self.name_end(at).map_or((Kind::Invalid, at + 1), |end| (classify(&self.text[at..end]), end)),
        };
        (kind, at + length)
    }

    /// The end of the identifier that starts here, if one does.
    #[inline(always)]
    fn name_end(&self, start: usize) -> Option<usize> {
        if matches!(self.rest(start), [b'0'..=b'9' | b'#' | b'$', ..]) {
            return None;
        }
        let mut at = start;
        loop {
            at = self.skip_while(at, |byte| ASCII_NAME[usize::from(byte)]);
            match self.wide_character(at) {
                Some(next) if !WIDE_DELIMITERS.contains(&next) && !is_space(next) => at += next.len_utf8(),
                _ => return (at > start).then_some(at),
            }
        }
    }

    /// At a `%` that `skip_blanks` left.
    fn documentation(&self, at: usize) -> (Kind, usize) {
        match self.text[at..].strip_prefix("%{{").and_then(|body| body.find("}}%")) {
            Some(length) => (Kind::Documentation, at + "%{{".len() + length + "}}%".len()),
            None => (Kind::UnclosedComment, self.text.len()),
        }
    }

    /// After the closing quote if the line has one, else after the opening quote.
    fn string_end(&self, at: usize) -> usize {
        let stop = self.skip_while(at + 1, |byte| !matches!(byte, b'"' | b'\n' | b'\r'));
        if self.rest(stop).starts_with(b"\"") { stop + 1 } else { at + 1 }
    }
}

/// What a whole run of name characters is.
fn classify(run: &str) -> Kind {
    match run.as_bytes() {
        [b'?', b'0'..=b'9' | b'#' | b'$', ..] => Kind::Name,
        [b'?', ..] => Kind::Hole,
        [b'-', b'-', word @ ..] if !word.is_empty() && word.iter().all(u8::is_ascii_alphabetic) => Kind::Pragma,
        _ => Kind::reserved(run).unwrap_or(Kind::Name),
    }
}
