// The filter of the index.

import { all } from "./dom.js";

/** @param {HTMLElement} index */
export function filterIndex(index) {
  const words = (index.querySelector("input")?.value ?? "").toLowerCase().split(/\s+/).filter(Boolean);
  const entries = all(".bel-entry", index);
  for (const entry of entries) {
    const text = entry.textContent.toLowerCase();
    entry.hidden = !words.every((word) => text.includes(word));
  }
  for (const group of all(".bel-group", index)) {
    group.hidden = !group.querySelector(".bel-entry:not([hidden])");
  }
  const shown = entries.filter((entry) => !entry.hidden).length;
  index.querySelector("output")?.replaceChildren(words.length > 0 ? shown + " of " + entries.length : "");
}
