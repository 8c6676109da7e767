// The table of what a chapter's pop-ups say, whose layout table.rs describes.

import { all, around, having, make } from "./dom.js";
import { addressOf } from "./links.js";

/**
 * @typedef {[spelling: string, className: string, page?: number, anchor?: string]} Name
 * @typedef {object} Table
 * @property {[chapter: number, path: string][]} pages
 * @property {(string | Name)[]} atoms
 * @property {string[]} lines
 * @property {string[]} sections
 * @property {string[]} popups
 */

/** @type {Record<string, string>} */
const LABELS = {
  here: "Here",
  instances: "With",
  implicit: "Implicit",
  users: "Used by",
  call: "Induction hypothesis",
  learned: "The match gives",
  context: "Context",
  hypotheses: "Hypotheses",
  goal: "Goal",
};

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const BASE = 32;

/**
 * @param {string} packed
 * @returns {number[]}
 */
export function unpack(packed) {
  const numbers = [];
  let number = 0;
  let weight = 1;
  for (const character of packed) {
    const digit = DIGITS.indexOf(character);
    number += (digit % BASE) * weight;
    weight *= BASE;
    if (digit < BASE) {
      numbers.push(number);
      number = 0;
      weight = 1;
    }
  }
  return numbers;
}

/** @type {Map<string, Table>} */
const tables = new Map();

/**
 * @param {HTMLElement} token
 * @returns {Table}
 */
function tableOf(token) {
  const chapter = around(token, "[data-bel]")?.dataset.bel ?? "";
  let table = tables.get(chapter);
  if (!table) {
    const [holder] = all("script" + having("data-bel-table", chapter));
    const [pages, atoms, lines, sections, popups] = JSON.parse(holder.textContent);
    table = { pages, atoms, lines: lines.split(","), sections: sections.split(","), popups: popups.split(",") };
    tables.set(chapter, table);
  }
  return table;
}

/**
 * @param {Table} table
 * @param {number} number
 * @returns {HTMLElement}
 */
function makeLine(table, number) {
  const line = make("span", "bel-line");
  const atoms = unpack(table.lines[number]).map((atom) => table.atoms[atom]);
  for (const [index, atom] of atoms.entries()) {
    if (typeof atom === "string") {
      line.append(atom);
      continue;
    }
    if (Array.isArray(atoms[index - 1])) line.append(" ");
    const [spelling, className, page, anchor = spelling] = atom;
    const name = make("a", className, spelling);
    if (page !== undefined) name.setAttribute("href", addressOf(table.pages[page], anchor, spelling));
    line.append(name);
  }
  return line;
}

/**
 * What is said about a token, which is an element with the number of its pop-up in data-t.
 * @param {HTMLElement} token
 * @returns {HTMLElement[]}
 */
export function makeSections(token) {
  const table = tableOf(token);
  return unpack(table.popups[Number(token.dataset.t)]).map((number) => {
    const [atom, ...lines] = unpack(table.sections[number]);
    const role = String(table.atoms[atom]);
    const label = LABELS[role] ? [make("span", "bel-label", LABELS[role])] : [];
    const content = make("span", "bel-lines", ...lines.map((line) => makeLine(table, line)));
    return make("span", "bel-section bel-" + role, ...label, content);
  });
}
