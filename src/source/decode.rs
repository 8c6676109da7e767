//! From the bytes of a file to text: UTF-8, or UTF-16 with a byte order mark.

use std::io;

pub(crate) const MAX_FILE_BYTES: u64 = 16 << 20;

#[derive(Debug)]
pub(crate) enum Unreadable {
    Io(io::Error),
    TooLarge,
    /// `text` is the file with replacement characters, and its byte `at` is the first that is wrong.
    Encoding {
        text: String,
        at: usize,
        cause: &'static str,
    },
}

impl std::fmt::Display for Unreadable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Unreadable::Io(error) => error.fmt(f),
            Unreadable::TooLarge => write!(f, "the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20),
            Unreadable::Encoding { cause, .. } => f.write_str(cause),
        }
    }
}

/// Drops a byte order mark, and ends every line in a line feed alone.
pub(crate) fn normalize(mut text: String) -> String {
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// The bytes of a file as normalized text.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, Unreadable> {
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Unreadable::TooLarge);
    }
    let text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Unreadable::Encoding { text: String::new(), at: 0, cause: "the file is encoded in UTF-32" });
        }
        [0xff, 0xfe, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ if bytes.contains(&0) => {
            let at = bytes.iter().take_while(|byte| **byte != 0).count();
            let cause = "the file holds a zero byte: it is binary, or UTF-16 without a byte order mark";
            return Err(wrong_encoding(String::from_utf8_lossy(&bytes[..at]).into_owned(), "", cause));
        }
        _ => String::from_utf8(bytes).map_err(|error| {
            let (good, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let cause = "the file is not encoded in UTF-8";
            wrong_encoding(String::from_utf8_lossy(good).into_owned(), &String::from_utf8_lossy(rest), cause)
        })?,
    };
    Ok(normalize(text))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Unreadable> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match character {
            Ok(character) => text.push(character),
            Err(_) => return Err(wrong_encoding(text, "\u{fffd}", "the file's UTF-16 has half of a surrogate pair")),
        }
    }
    if odd.is_empty() { Ok(text) } else { Err(wrong_encoding(text, "", "the file's UTF-16 ends inside a character")) }
}

fn wrong_encoding(good: String, rest: &str, cause: &'static str) -> Unreadable {
    let good = normalize(good);
    Unreadable::Encoding { at: good.len(), text: good + &normalize(rest.to_owned()), cause }
}
