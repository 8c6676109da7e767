//! Whether an author writes `|-` or `⊢`, so that what is printed reads like the code beside it.

use std::ops::Range;

/// Each symbol in ASCII and in Unicode.
const SYMBOLS: [[&str; 2]; 3] = [["|-", "⊢"], ["->", "→"], ["=>", "⇒"]];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    /// For each symbol, whether it is written in ASCII.
    is_ascii: [bool; 3],
    /// An empty context is written as a space: `[ |- a]`.
    has_gap: bool,
}

/// New text for some bytes of a printed text.
pub(crate) type Replacement<'t> = (Range<usize>, &'t str);

impl Spelling {
    /// What most of the code uses. A turnstile that is never used follows the arrows, and the other way round.
    pub fn of<'t>(code: impl Iterator<Item = &'t str> + Clone) -> Self {
        let count = |word: &str| code.clone().map(|text| text.matches(word).count()).sum::<usize>();
        let [turnstile, arrow, fat_arrow] = SYMBOLS.map(|[ascii, symbol]| count(ascii).cmp(&count(symbol)));
        let is_ascii = [turnstile.then(arrow).is_gt(), arrow.then(turnstile).is_gt(), fat_arrow.is_ge()];
        let own = SYMBOLS[0][usize::from(!is_ascii[0])];
        Spelling { is_ascii, has_gap: count(&format!("[ {own}")) > count(&format!("[{own}")) }
    }

    /// Any other word stays as it is.
    pub fn of_symbol(self, word: &str) -> &str {
        let own = SYMBOLS.iter().zip(self.is_ascii).find(|(spellings, _)| spellings.contains(&word));
        own.map_or(word, |(spellings, is_ascii)| spellings[usize::from(!is_ascii)])
    }

    /// In order. A symbol counts only between spaces or after a bracket: elsewhere it is quoted, or part of a name.
    pub fn replacements(self, text: &str) -> Vec<Replacement<'static>> {
        let mut found = Vec::new();
        for (start, before) in text.bytes().enumerate().filter(|(_, byte)| matches!(byte, b' ' | b'[')) {
            let (start, rest) = (start + 1, &text[start + 1..]);
            for (index, (spellings, is_ascii)) in SYMBOLS.iter().zip(self.is_ascii).enumerate() {
                let Some(written) = spellings.iter().find(|&&spelling| rest.starts_with(spelling)) else { continue };
                if !matches!(rest.as_bytes().get(written.len()), None | Some(b' ' | b'#' | b'\n' | b'`')) {
                    continue;
                }
                let wanted = match (before, index, is_ascii) {
                    (b'[', 0, true) if self.has_gap => " |-",
                    (b'[', 0, false) if self.has_gap => " ⊢",
                    _ => spellings[usize::from(!is_ascii)],
                };
                found.extend((wanted != *written).then_some((start..start + written.len(), wanted)));
            }
        }
        found
    }
}

/// Makes replacements, which are in order, and keeps some rising offsets at their places.
pub(crate) fn replace_all<'o>(
    text: &mut String,
    replacements: &[Replacement<'_>],
    offsets: impl Iterator<Item = &'o mut u32>,
) {
    if replacements.is_empty() {
        return;
    }
    let (mut pending, mut growth) = (replacements.iter().peekable(), 0);
    for offset in offsets {
        while let Some((bytes, new)) = pending.next_if(|(bytes, _)| bytes.end <= *offset as usize) {
            growth += new.len() as i32 - bytes.len() as i32;
        }
        *offset = offset.saturating_add_signed(growth);
    }
    for (bytes, new) in replacements.iter().rev() {
        text.replace_range(bytes.clone(), new);
    }
}
