// Links that mdBook does not adjust when it shows a chapter at another address than the chapter's own.

import { all, having } from "./dom.js";

/**
 * The way from this page to the chapter's folder. It is empty but in index.html, which is a copy of the first chapter
 * at the root of the site, whatever folder that chapter is in.
 * @returns {string}
 */
function wayToChapter() {
  const isAtRoot = typeof path_to_root === "string" && path_to_root === "";
  const tables = all("[data-bel-table]");
  return isAtRoot && tables.length === 1 ? (tables[0].dataset.folder ?? "") : "";
}

export function mendCopiedLinks() {
  const way = wayToChapter();
  if (!way) return;
  for (const link of all(".bel a[href], a.bel-reference[href]")) {
    const href = link.getAttribute("href") ?? "#";
    if (!href.startsWith("#")) link.setAttribute("href", way + href);
  }
}

/**
 * The address of a declaration. In print.html all chapters are on this page, and an id that an earlier one has taken
 * ends in a hyphen and a number.
 * @param {[chapter: number, path: string]} page
 * @param {string} anchor
 * @param {string} spelling
 * @returns {string}
 */
export function addressOf([chapter, path], anchor, spelling) {
  const bare = (/** @type {string} */ name) => name.split(".").at(-1);
  const isIt = (/** @type {HTMLElement} */ { id, textContent }) =>
    id.startsWith(anchor) &&
    id.slice(anchor.length).replace(/^-\d+/, "") === "" &&
    bare(textContent) === bare(spelling);
  const here = all(having("data-bel", chapter) + " .b-d[id]").find(isIt);
  return here ? "#" + here.id : (path && wayToChapter() + path) + "#" + anchor;
}
