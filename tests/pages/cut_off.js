/**
 * The words of code that a reader would have to scroll sideways to see, or that lie under a button.
 * @returns {string[]}
 */
// biome-ignore lint/correctness/noUnusedVariables: wrapping.rs calls it.
function cutOff() {
  const window = document.documentElement.clientWidth;
  const range = new Range();
  const cut = [];
  for (const holder of document.querySelectorAll(".bel pre, .bel-result, .bel-entry, .bel-status, .bel-rules")) {
    if (!holder.checkVisibility() || holder.querySelector(".bel-tree")) continue;
    const frame = holder.getBoundingClientRect();
    const button = holder.querySelector(".clip-button")?.getBoundingClientRect();
    const isLost = (/** @type {DOMRect} */ box) =>
      box.left < frame.left - 1 ||
      box.right > Math.min(frame.right, window) + 1 ||
      (button !== undefined && box.right > button.left && box.left < button.right && box.top < button.bottom);
    const texts = document.createTreeWalker(holder, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      // Blanks may hang over the edge.
      for (const { 0: word, index } of (texts.currentNode.textContent ?? "").matchAll(/\S+/g)) {
        range.setStart(texts.currentNode, index);
        range.setEnd(texts.currentNode, index + word.length);
        if (Array.from(range.getClientRects()).some(isLost)) cut.push(word);
      }
    }
  }
  return cut;
}
