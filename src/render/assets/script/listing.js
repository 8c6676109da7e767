// Completes a listing, which arrives with its colours and links alone: see listing.rs.

import { all, make } from "./dom.js";
import { unpack } from "./table.js";

/**
 * A box, a blank or the marker of a proof state, by its offsets in the text.
 * @typedef {{ start: number, end: number, popup: number, isState: boolean }} Stretch
 */

/** In columns: how far the rest of a wrapped line stands to the right of its start, and the width of a tab. */
const HANG = 4;
const TAB = 8;

/** A browser would break a line inside these. */
const OPERATOR = /(\|-|->|<-)/;

/**
 * @param {string} packed
 * @returns {Stretch[]}
 */
function readStretches(packed) {
  const numbers = unpack(packed);
  const stretches = [];
  let start = 0;
  for (let at = 0; at < numbers.length; at += 3) {
    const [distance, length, subject] = numbers.slice(at, at + 3);
    start += distance;
    stretches.push({ start, end: start + length, popup: subject >> 1, isState: subject % 2 === 1 });
  }
  return stretches;
}

/**
 * @param {Stretch} stretch
 * @param {string} source
 * @returns {HTMLElement}
 */
function makeStretch({ start, end, popup, isState }, source) {
  const element = make("span", isState ? "b-s" : "");
  element.dataset.t = String(popup);
  if (isState) {
    element.role = "button";
    element.ariaLabel = source.slice(start, end) + ": proof state";
    element.ariaExpanded = "false";
  }
  return element;
}

/**
 * @param {string} text
 * @returns {HTMLElement}
 */
function makeCodeLine(text) {
  let columns = 0;
  for (const blank of text.slice(0, text.length - text.trimStart().length)) {
    columns += blank === "\t" ? TAB - (columns % TAB) : 1;
  }
  columns += HANG;
  // Tab stops are counted from where the line hangs.
  if (text.includes("\t")) columns = Math.ceil(columns / TAB) * TAB;
  const line = make("span", "b-l");
  line.style.setProperty("--columns", String(columns));
  return line;
}

/**
 * Cuts the children of a listing so that no piece runs over a line feed or over an end of a stretch.
 * @param {HTMLElement} code
 * @param {Stretch[]} stretches
 * @returns {Generator<Node | string>}
 */
function* piecesOf(code, stretches) {
  const cuts = stretches.flatMap(({ start, end }) => [start, end]).sort((one, other) => other - one);
  let offset = 0;
  for (const child of Array.from(code.childNodes)) {
    const text = child.textContent ?? "";
    if (child instanceof Element && !text.includes("\n")) {
      yield child;
      offset += text.length;
      continue;
    }
    for (let rest of text.split(/(\n)/)) {
      while (rest) {
        while ((cuts.at(-1) ?? Infinity) <= offset) cuts.pop();
        const piece = rest.slice(0, (cuts.at(-1) ?? Infinity) - offset);
        yield child instanceof Element && piece !== "\n" ? make("span", child.className, piece) : piece;
        offset += piece.length;
        rest = rest.slice(piece.length);
      }
    }
  }
}

/**
 * @param {string} text
 * @returns {(Node | string)[]}
 */
function withOperatorsWhole(text) {
  const parts = text.split(OPERATOR).map((part, index) => (index % 2 === 1 ? make("span", "b-w", part) : part));
  return parts.filter((part) => part !== "");
}

/**
 * Puts each line and each stretch in an element. A stretch that runs over several lines has one on each.
 * @param {HTMLElement} code
 * @param {Stretch[]} stretches Each before those that it holds.
 */
function regroup(code, stretches) {
  const source = code.textContent;
  const texts = source.split("\n").values();
  const content = document.createDocumentFragment();
  /** @type {{ stretch: Stretch, element?: HTMLElement }[]} */
  let open = [];
  let line = makeCodeLine(texts.next().value ?? "");
  let next = 0;
  let offset = 0;
  for (const piece of piecesOf(code, stretches)) {
    while (stretches[next]?.start <= offset) open.push({ stretch: stretches[next++] });
    open = open.filter(({ stretch }) => stretch.end > offset);
    offset += (typeof piece === "string" ? piece : (piece.textContent ?? "")).length;
    if (piece === "\n") {
      content.append(piece);
      line = makeCodeLine(texts.next().value ?? "");
      open = open.map(({ stretch }) => ({ stretch }));
      continue;
    }
    if (!line.parentNode) content.append(line);
    let parent = line;
    for (const each of open) {
      each.element ??= parent.appendChild(makeStretch(each.stretch, source));
      parent = each.element;
    }
    parent.append(...(typeof piece === "string" ? withOperatorsWhole(piece) : [piece]));
  }
  code.replaceChildren(content);
}

/** @param {HTMLElement} code */
export function completeListing(code) {
  const popups = unpack(code.dataset.names ?? "");
  for (const [index, name] of all("a", code).entries()) {
    name.dataset.t = String(popups[index]);
  }
  regroup(code, readStretches(code.dataset.spans ?? ""));
  // A listing is one stop for Tab, and the arrow keys move inside it.
  for (const [index, token] of all("[data-t]", code).entries()) {
    token.tabIndex = index === 0 ? 0 : -1;
  }
}
