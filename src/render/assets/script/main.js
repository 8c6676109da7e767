// What the pointer does, and the start of it all.

import { all, around } from "./dom.js";
import { filterIndex } from "./filter.js";
import { openFolds, revealTarget } from "./folds.js";
import { trace } from "./graph.js";
import { onKey } from "./keyboard.js";
import { mendCopiedLinks } from "./links.js";
import { completeListing } from "./listing.js";
import { offerLive } from "./live.js";
import { described, keepPopup, light, place, popup, show, showAfter } from "./popup.js";
import { hidePanelsBriefly, toggleState } from "./states.js";

/** In milliseconds. */
const HOVER_DELAY = 120;

/**
 * The first tap on a link shows its pop-up, and the second follows it.
 * @type {HTMLElement | null}
 */
let firstTap = null;

/** @param {PointerEvent} event */
function onPress(event) {
  const token = around(event.target, "[data-t]");
  firstTap = event.pointerType === "touch" && token !== described ? token : null;
}

/** @param {MouseEvent} event */
function onClick(event) {
  const token = around(event.target, "[data-t]");
  const isFirstTap = token !== null && token === firstTap;
  firstTap = null;
  if (around(event.target, ".clip-button")) {
    hidePanelsBriefly();
  } else if (token?.matches(".b-s")) {
    show(null);
    toggleState(token);
  } else if (!isFirstTap && around(event.target, "a[href]")) {
    show(null);
  } else if (!around(event.target, ".bel-popup, .bel-panel")) {
    if (isFirstTap) event.preventDefault();
    light(token);
    show(token);
  }
}

/** @param {PointerEvent} event */
function onHover(event) {
  if (event.pointerType === "touch") return;
  if (around(event.target, ".bel-popup")) {
    keepPopup();
    return;
  }
  const token = event.buttons ? null : around(event.target, "[data-t]");
  light(token);
  trace(event.target);
  showAfter(token, token ? HOVER_DELAY : 2 * HOVER_DELAY);
}

/** @param {FocusEvent} event */
function onFocus({ target }) {
  if (!(target instanceof Element) || popup.contains(target) || !target.matches(":focus-visible")) return;
  const token = target.matches("[data-t]") ? around(target, "[data-t]") : null;
  light(token);
  trace(target);
  show(token);
}

/** The keyboard must reach whatever scrolls sideways. */
function markScrollers() {
  for (const each of all(".bel-tree, .bel-display")) {
    if (each.scrollWidth > each.clientWidth) each.tabIndex = 0;
    else each.removeAttribute("tabindex");
  }
}

function start() {
  document.body.append(popup);
  mendCopiedLinks();
  for (const code of all(".bel pre > code")) completeListing(code);
  for (const reference of all(".bel-reference:not([href])")) reference.tabIndex = 0;
  for (const index of all(".bel-index")) index.addEventListener("input", () => filterIndex(index));
  offerLive();

  document.addEventListener("pointerover", onHover);
  document.addEventListener("pointerdown", onPress);
  document.addEventListener("click", onClick, true);
  document.addEventListener("focusin", onFocus);
  document.addEventListener("keydown", onKey, true);
  document.addEventListener("scroll", (event) => event.target !== popup && place(), true);
  document.addEventListener("toggle", markScrollers, true);
  window.addEventListener("load", markScrollers);
  window.addEventListener("load", revealTarget);
  window.addEventListener("resize", markScrollers);
  window.addEventListener("resize", place);
  window.addEventListener("hashchange", revealTarget);
  window.addEventListener("beforeprint", openFolds);
}

// print.html may hold one copy of this script for each chapter.
if (document.documentElement.dataset.belReady === undefined) {
  document.documentElement.dataset.belReady = "";
  document.addEventListener("DOMContentLoaded", start);
}
