/**
 * The start of each piece of code that a reader would have to scroll sideways to see, or that lies under a button.
 * @returns {string[]}
 */
// biome-ignore lint/correctness/noUnusedVariables: wrapping.rs calls it.
function cutOff() {
  const window = document.documentElement.clientWidth;
  const cut = [];
  for (const holder of document.querySelectorAll(".bel pre, .bel-result, .bel-entry, .bel-status, .bel-rules")) {
    if (!holder.checkVisibility() || holder.querySelector(".bel-tree")) continue;
    const frame = holder.getBoundingClientRect();
    const button = holder.querySelector(".clip-button")?.getBoundingClientRect();
    const texts = document.createTreeWalker(holder, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const text = texts.currentNode.textContent ?? "";
      if (text.trim() === "") continue;
      // Blanks may hang over the edge.
      const range = new Range();
      range.setStart(texts.currentNode, text.length - text.trimStart().length);
      range.setEnd(texts.currentNode, text.trimEnd().length);
      const isLost = (/** @type {DOMRect} */ box) =>
        box.left < frame.left - 1 ||
        box.right > Math.min(frame.right, window) + 1 ||
        (button !== undefined && box.right > button.left && box.left < button.right && box.top < button.bottom);
      if (Array.from(range.getClientRects()).some(isLost)) cut.push(text.slice(0, 40));
    }
  }
  return cut;
}
