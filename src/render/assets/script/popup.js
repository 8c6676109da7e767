// The one pop-up, and the lighting of a variable's occurrences.

import { all, having, make } from "./dom.js";
import { panels } from "./states.js";
import { makeSections } from "./table.js";

/** In pixels: from the pop-up to its token, and to the edge of the window. */
const GAP = 4;
const MARGIN = 8;

export const popup = make("div", "bel bel-popup bel-facts");
popup.id = "bel:popup";
popup.role = "tooltip";
popup.hidden = true;

/**
 * The token that the pop-up is about.
 * @type {HTMLElement | null}
 */
export let described = null;

/** @type {number | undefined} */
let timer;

export function keepPopup() {
  clearTimeout(timer);
}

/**
 * @param {HTMLElement | null} token
 * @param {number} delay
 */
export function showAfter(token, delay) {
  keepPopup();
  timer = setTimeout(() => show(token), delay);
}

/** @param {HTMLElement | null} token */
export function show(token) {
  keepPopup();
  if (token === described) return;
  described?.removeAttribute("aria-describedby");
  described = token;
  popup.hidden = !token || panels.has(token);
  if (!token || popup.hidden) return;
  popup.replaceChildren(...makeSections(token));
  const href = token.getAttribute("href");
  if (href) popup.querySelector(".bel-type a")?.setAttribute("href", href);
  token.setAttribute("aria-describedby", popup.id);
  place();
}

/** Below the token if it fits there, and always inside the window. */
export function place() {
  if (popup.hidden || !described) return;
  const { clientWidth, clientHeight } = document.documentElement;
  const token = described.getBoundingClientRect();
  if (token.bottom < 0 || token.top > clientHeight) {
    show(null);
    return;
  }
  Object.assign(popup.style, { left: "0", maxHeight: "" });
  const below = clientHeight - token.bottom - GAP - MARGIN;
  const above = token.top - GAP - MARGIN;
  const goesBelow = popup.offsetHeight <= below || below >= above;
  popup.style.maxHeight = (goesBelow ? below : above) + "px";
  popup.style.top = (goesBelow ? token.bottom + GAP : token.top - GAP - popup.offsetHeight) + "px";
  popup.style.left = Math.max(MARGIN, Math.min(token.left - 12, clientWidth - MARGIN - popup.offsetWidth)) + "px";
}

/** @type {HTMLElement[]} */
let lit = [];

/**
 * A variable is known by the anchor of its binder, which alone among anchors has a comma.
 * @param {HTMLElement | null} token
 */
export function light(token) {
  for (const each of lit) each.classList.remove("b-lit");
  lit = token?.closest("pre") ? [token] : [];
  const anchor = token?.id || token?.getAttribute("href")?.split("#")[1];
  if (anchor?.includes(",")) {
    lit = all(".bel a" + having("id", anchor) + ", .bel pre a" + having("href", "#" + anchor));
  }
  for (const each of lit) each.classList.add("b-lit");
}
