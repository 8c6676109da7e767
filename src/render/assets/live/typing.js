// What typing does besides inserting: symbols by name, and indentation.

/** A name ends at the first character that could not go on with it. `\pi.` stays, since it binds a variable. */
const NAMED_SYMBOL = /\\([A-Za-z]+|_\d)([^A-Za-z\d'_.])$/;

/**
 * Replaces text as the reader would, so that it can be undone.
 * @param {HTMLTextAreaElement} area
 * @param {Extent} range
 * @param {string} text
 */
export function replaceText(area, range, text) {
  area.focus();
  area.setSelectionRange(...range);
  if (range[0] === range[1] && !text) return;
  if (document.execCommand(text ? "insertText" : "delete", false, text)) return;
  area.setRangeText(text, ...range, "end");
  area.dispatchEvent(new Event("input"));
}

/**
 * @param {HTMLTextAreaElement} area
 * @param {boolean} isNewLine
 */
function completeInput(area, isNewLine) {
  const caret = area.selectionStart;
  const before = area.value.slice(0, caret);
  const lines = before.slice(before.lastIndexOf("\n", caret - 2) + 1);
  const indentation = isNewLine ? (/^[ \t]*/.exec(lines)?.[0] ?? "") : "";
  const [typed, name, ending] = NAMED_SYMBOL.exec(lines) ?? [];
  if (typed && Object.hasOwn(shipment.symbols, name)) {
    replaceText(area, [caret - typed.length, caret], shipment.symbols[name] + ending + indentation);
  } else if (indentation) {
    replaceText(area, [caret, caret], indentation);
  }
}

/** @param {HTMLTextAreaElement} area */
export function assistTyping(area) {
  // Only the reader's own input has a `beforeinput`.
  let isTyped = false;
  area.addEventListener("beforeinput", () => {
    isTyped = true;
  });
  area.addEventListener("input", (event) => {
    if (!isTyped || !(event instanceof InputEvent) || event.isComposing) return;
    isTyped = false;
    const isNewLine = event.inputType === "insertLineBreak";
    if (isNewLine || event.inputType === "insertText") completeInput(area, isNewLine);
  });
}
