//! Just enough of TeX's reading to find commands and their arguments.

pub(crate) use crate::literate::bytes_of;

/// The first token of `text`: a command with its backslash, or one character.
pub(crate) fn first_token(text: &str) -> &str {
    let mut characters = text.chars();
    let length = match (characters.next(), characters.next()) {
        (Some('\\'), Some(next)) if next.is_ascii_alphabetic() => {
            1 + text[1..].bytes().take_while(u8::is_ascii_alphabetic).count()
        }
        (Some('\\'), Some(next)) => 1 + next.len_utf8(),
        (first, _) => first.map_or(0, char::len_utf8),
    };
    &text[..length]
}

pub(crate) fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let token;
        (token, text) = text.split_at(first_token(text).len());
        Some(token).filter(|token| !token.is_empty())
    })
}

/// The argument that `text` starts with, without its braces, and the text after it.
pub(crate) fn argument(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let mut depth = 0_usize;
    for token in tokens(text) {
        let end = bytes_of(token, text).end;
        match (token, depth) {
            ("{", _) => depth += 1,
            ("}", 0) => return None,
            ("}", 1) => return Some((&text[1..end - 1], &text[end..])),
            ("}", _) => depth -= 1,
            (_, 0) => return Some((token, &text[end..])),
            _ => {}
        }
    }
    None
}

/// Appends text so that it does not lengthen a command before it.
pub(crate) fn append(out: &mut String, text: &str) {
    let stem = out.trim_end_matches(|character: char| character.is_ascii_alphabetic());
    if stem.len() < out.len() && stem.ends_with('\\') && text.starts_with(char::is_alphabetic) {
        out.push(' ');
    }
    out.push_str(text);
}

/// The same text with blanks for its comments, so that all offsets stay.
pub(crate) fn without_comments(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let code = line.trim_end_matches('\n');
        let comment = tokens(code).find(|token| *token == "%").map_or(code.len(), |token| bytes_of(token, code).start);
        kept.extend([&code[..comment], &" ".repeat(code.len() - comment), &line[code.len()..]]);
    }
    kept
}
