// Reads what preprocessor/live/packing.rs writes.

const DIGITS = Array.from({ length: 127 }, (_, index) => String.fromCharCode(index + 1))
  .join("")
  .replace(/[\n\r"\\]/g, "");

/**
 * @param {string} text
 * @returns {Uint8Array<ArrayBuffer>}
 */
export function bytesOf(text) {
  const values = Array.from({ length: 128 }, (_, code) => DIGITS.indexOf(String.fromCharCode(code)));
  const bytes = new Uint8Array(text.length - Math.ceil(text.length / 7));
  let written = 0;
  for (let start = 0; start < text.length; start += 7) {
    const end = Math.min(start + 7, text.length);
    let number = 0;
    for (let at = end - 1; at >= start; at--) number = number * DIGITS.length + values[text.charCodeAt(at)];
    for (let at = start + 1; at < end; at++) {
      // The array keeps the lowest byte.
      bytes[written++] = number;
      number = Math.floor(number / 256);
    }
  }
  return bytes;
}
