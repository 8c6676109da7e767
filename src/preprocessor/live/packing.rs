//! Bytes as a string of JavaScript. `packing.js` reads it.
//!
//! Base 64 adds a third, which would take a reader's download over a megabyte. This adds a sixth: each group of up to
//! six bytes is a number, written with one digit more, the lowest first. The digits are the ASCII characters that a
//! string literal takes as they are.

pub(super) fn literal(bytes: &[u8]) -> String {
    let digits: Vec<char> = ('\x01'..='\x7f').filter(|digit| !"\n\r\"\\".contains(*digit)).collect();
    let base = digits.len() as u64;
    let mut literal = String::from('"');
    for group in bytes.chunks(6) {
        let mut number = group.iter().rfold(0, |higher, &byte| higher << 8 | u64::from(byte));
        for _ in 0..=group.len() {
            literal.push(digits[(number % base) as usize]);
            number /= base;
        }
    }
    literal + "\""
}
