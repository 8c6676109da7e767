// The keys that docs/pages.md lists.

import { all, around } from "./dom.js";
import { described, popup, show } from "./popup.js";
import { toggleState } from "./states.js";

/** Tokens whose tops differ by no more pixels than this are on one line. */
const SAME_LINE = 6;

/**
 * @param {HTMLElement} token
 * @param {HTMLElement[]} candidates The nearest in the text comes first.
 * @returns {HTMLElement}
 */
function nearestInNextLine(token, candidates) {
  const corner = (/** @type {HTMLElement} */ each) => each.getClientRects()[0];
  const others = candidates.filter((each) => Math.abs(corner(each).top - corner(token).top) > SAME_LINE);
  const line = others.filter((each) => Math.abs(corner(each).top - corner(others[0]).top) <= SAME_LINE);
  const distance = (/** @type {HTMLElement} */ each) => Math.abs(corner(each).left - corner(token).left);
  return line.sort((one, other) => distance(one) - distance(other))[0] ?? token;
}

/**
 * @param {HTMLElement} token
 * @param {HTMLElement[]} tokens Those of its listing.
 * @param {string} key
 * @returns {HTMLElement | undefined}
 */
function neighbour(token, tokens, key) {
  const index = tokens.indexOf(token);
  switch (key) {
    case "ArrowRight":
      return tokens[index + 1] ?? token;
    case "ArrowLeft":
      return tokens[index - 1] ?? token;
    case "ArrowDown":
      return nearestInNextLine(token, tokens.slice(index + 1));
    case "ArrowUp":
      return nearestInNextLine(token, tokens.slice(0, index).reverse());
    case "Home":
      return tokens[0];
    case "End":
      return tokens.at(-1);
    default:
      return undefined;
  }
}

/** @param {KeyboardEvent} event */
export function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "Escape") {
    if (around(event.target, ".bel-popup")) described?.focus();
    show(null);
    return;
  }
  const token = around(event.target, "[data-t]");
  if (!token) return;
  const listing = token.closest("pre");
  const tokens = listing ? all("[data-t]", listing) : [];
  const next = listing && neighbour(token, tokens, event.key);
  if (next) {
    for (const each of tokens) each.tabIndex = each === next ? 0 : -1;
    next.focus();
  } else if (token.matches(".b-s") && (event.key === "Enter" || event.key === " ")) {
    show(null);
    toggleState(token);
  } else if (event.key === " ") {
    show(token);
    all("a[href]", popup)[0]?.focus();
  } else {
    return;
  }
  // mdBook would turn the page on an arrow key.
  event.preventDefault();
  event.stopPropagation();
}
