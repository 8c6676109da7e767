// What the checker says of a reader's text. All of it is put into the page as text.

import { make } from "../script/dom.js";
import { colour } from "./colours.js";

/** No more problems than these are listed. */
export const MOST_LISTED = 12;

/**
 * @param {string} className
 * @param {Node | string} name
 * @param {() => void} action
 * @returns {HTMLElement}
 */
export function makeButton(className, name, action) {
  const button = make("button", "bel-button " + className, name);
  button.setAttribute("type", "button");
  button.addEventListener("click", action);
  return button;
}

/**
 * The checker writes in lower case, with code in backticks.
 * @param {string} words
 * @returns {HTMLElement}
 */
export function sentence(words) {
  const parts = (words.charAt(0).toUpperCase() + words.slice(1)).split("`");
  return make("span", "", ...parts.map((part, index) => (index % 2 === 1 ? make("span", "bel-code", part) : part)));
}

/**
 * @param {number} number
 * @param {string} noun
 * @returns {string}
 */
function counted(number, noun) {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/**
 * It quotes nothing of the reader's, so no text can make it claim more than is so.
 * @param {Judgment} judgment
 * @returns {string}
 */
export function verdictOf({ verdict, problems }) {
  const holes = problems.filter(({ code }) => code === "hole").length;
  switch (verdict) {
    case "solved":
      return "Solved.";
    case "accepted":
      return "The checker accepts this.";
    case "unfinished":
      return holes > 0 ? `Not finished: ${counted(holes, "hole")} to fill.` : "Not a proof yet.";
    case "rejected":
      return `Rejected, with ${counted(problems.filter(({ severity }) => severity === "error").length, "error")}.`;
  }
}

/**
 * A note such as `goal: …` or `expected: …` is laid out as the book lays out a proof state.
 * @param {string} note
 * @returns {HTMLElement}
 */
function makeNote(note) {
  const [, label, content] = /^ *([a-z]+):\s+(.*)$/s.exec(note) ?? [];
  if (!label) return make("span", "bel-section", make("span", "bel-lines bel-note", sentence(note)));
  const lines = content.split("\n").map((line) => make("span", "bel-line", colour(line.trim())));
  const title = make("span", "bel-label", sentence(label));
  return make("span", "bel-section bel-" + label, title, make("span", "bel-lines", ...lines));
}

/**
 * @param {Problem} problem
 * @param {string} text
 * @param {(range: Extent) => void} reveal
 * @returns {HTMLElement}
 */
export function makeProblem(problem, text, reveal) {
  const { range, elsewhere, label, help } = problem;
  const heading = make("div", "bel-heading", sentence(problem.message + (label ? ` (${label})` : "")));
  if (range) {
    const line = text.slice(0, Math.min(range[0], text.trimEnd().length)).split("\n").length;
    heading.prepend(makeButton("bel-place", "Line " + line, () => reveal(range)));
  }
  const notes = problem.notes.flatMap((note) => note.split(/\n(?= *found:)/)).map(makeNote);
  if (elsewhere) notes.unshift(makeNote("elsewhere: " + elsewhere));
  if (help && !problem.edits.some(({ title }) => title === help)) notes.push(makeNote(help));
  const kind = problem.code === "hole" ? "gap" : problem.severity;
  return make("div", "bel-result bel-finding bel-of-" + kind, heading, make("div", "bel-facts", ...notes));
}

/**
 * @param {Judgment} judgment
 * @returns {HTMLElement[]}
 */
export function makeResults({ verdict, problems, unverified, values }) {
  const results = values.map(({ name, value }) => make("div", "bel-line bel-value", colour(`${name} = ${value}`)));
  // An error or a hole is reason enough.
  if (verdict === "unfinished" && !problems.some(({ code }) => code === "hole")) {
    for (const { name, reason } of unverified) {
      results.push(make("div", "", sentence(`\`${name}\` does not count, because ${reason}.`)));
    }
  }
  if (problems.length > MOST_LISTED) results.unshift(make("div", "", `And ${problems.length - MOST_LISTED} more.`));
  return results.map((result) => make("div", "bel-result", result));
}
