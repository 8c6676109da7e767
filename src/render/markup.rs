//! Writing HTML that survives what mdBook does to a chapter after us.

use std::fmt;

use crate::facts::NameKind;

/// Appends formatted text to a `String`.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {
        std::fmt::Write::write_fmt($out, format_args!($($format)*)).expect("a string accepts any text")
    };
}
pub(super) use put;

/// Starts a line that Markdown passes on as HTML. A comment does so in any container and, unlike `<div>`, leaves the
/// next line alone.
pub(super) const RAW_LINE: &str = "<!--beluga-->";

/// Text for a raw line or an attribute. It stays on one line, and holds nothing for a later preprocessor: no `{{#…}}`
/// to expand, and no mark that starts a formula or a span of code.
pub(super) struct Escaped<'t>(pub &'t str);

impl Escaped<'_> {
    /// The bulk of a page goes this way, which is several times faster than formatting.
    pub fn put(&self, out: &mut String) {
        self.write(out).expect("a string accepts any text");
    }

    fn write(&self, out: &mut impl fmt::Write) -> fmt::Result {
        let mut written = 0;
        for (at, byte) in self.0.bytes().enumerate() {
            let entity = match byte {
                b'&' => "&amp;",
                b'<' => "&lt;",
                b'>' => "&gt;",
                b'"' => "&quot;",
                b'{' => "&#123;",
                b'$' => "&#36;",
                b'`' => "&#96;",
                b'\\' => "&#92;",
                b'\n' => "&#10;",
                _ => continue,
            };
            out.write_str(&self.0[written..at])?;
            out.write_str(entity)?;
            written = at + 1;
        }
        out.write_str(&self.0[written..])
    }
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out)
    }
}

pub(super) fn put_number(out: &mut String, number: usize) {
    out.push_str(itoa::Buffer::new().format(number));
}

/// A list of numbers as text, in the base 64 of source maps: each digit holds five bits, the lowest first, and a sixth
/// that says whether another follows.
#[derive(Default)]
pub(super) struct Packed(String);

impl Packed {
    pub fn push(&mut self, mut number: usize) {
        const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        const BASE: usize = 32;
        while number >= BASE {
            self.0.push(DIGITS[BASE + number % BASE].into());
            number /= BASE;
        }
        self.0.push(DIGITS[number].into());
    }

    pub fn extend(&mut self, numbers: impl IntoIterator<Item = usize>) {
        numbers.into_iter().for_each(|number| self.push(number));
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

/// A JSON string that can stand in a `<script>` element of a chapter, as safely as [`Escaped`] text.
pub(super) fn put_json_string(out: &mut String, mut text: &str) {
    out.push('"');
    while let Some(at) = text.bytes().position(|byte| matches!(byte, b'"' | b'\\' | b'<' | b'{' | b'$' | b'`' | ..b' '))
    {
        out.push_str(&text[..at]);
        match text.as_bytes()[at] {
            b'"' => out.push_str("\\\""),
            b'\n' => out.push_str("\\n"),
            byte => put!(out, "\\u{byte:04x}"),
        }
        text = &text[at + 1..];
    }
    out.push_str(text);
    out.push('"');
}

/// The class that colours a name. A page holds thousands, so they are short.
pub(super) fn class_of(kind: NameKind) -> &'static str {
    match kind {
        NameKind::LfFamily | NameKind::DataFamily | NameKind::Typedef | NameKind::Schema | NameKind::Module => "b-t",
        NameKind::LfConstant | NameKind::Constructor | NameKind::Observation => "b-c",
        NameKind::Function | NameKind::Value => "b-f",
        NameKind::MetaVariable | NameKind::ParameterVariable => "b-m",
        NameKind::ContextVariable | NameKind::SubstitutionVariable => "b-g",
        NameKind::LfVariable => "b-x",
        NameKind::ProgramVariable => "b-v",
    }
}
