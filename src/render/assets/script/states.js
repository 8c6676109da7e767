// Proof states that stay open, each under the line of its marker.

import { around, make } from "./dom.js";
import { makeSections } from "./table.js";

/** @type {Map<HTMLElement, HTMLElement>} */
export const panels = new Map();

/** @param {HTMLElement} marker */
export function toggleState(marker) {
  const open = panels.get(marker);
  marker.ariaExpanded = String(!open);
  if (open) {
    open.remove();
    panels.delete(marker);
    return;
  }
  const panel = make("span", "bel-panel bel-facts", ...makeSections(marker));
  panels.set(marker, panel);
  const line = around(marker, ".b-l");
  const lineFeed = line?.nextSibling;
  (lineFeed ?? line)?.after(panel);
}

/** Copying reads the visible text of a block, so open states step aside until it is done. */
export function hidePanelsBriefly() {
  const setHidden = (/** @type {boolean} */ hidden) => {
    for (const panel of panels.values()) panel.hidden = hidden;
  };
  setHidden(true);
  setTimeout(() => setHidden(false));
}
