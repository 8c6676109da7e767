// Colours for text that has not been checked yet: the tokens of beluga.sublime-syntax, and the names that the page shows.

import { all, make } from "../script/dom.js";

const KEYWORDS = new Set(
  `and as block by case coinductive ctype else end fn fun if impossible in inductive let LF mlam module of proof prop
  rec schema some stratified struct suffices then toshow total trust type typedef`.split(/\s+/),
);
const TOKEN = /%\{[\s\S]*?(?:\}%|$)|%.*|[^\s.,:;%|"\\()[\]{}<>⊢]+/g;

/** @type {Map<string, string> | undefined} */
let declaredNames;

/**
 * @param {string} token
 * @returns {string}
 */
function classOf(token) {
  if (token.startsWith("%")) return "b-r";
  if (token.startsWith("?")) return "b-h";
  if (KEYWORDS.has(token) || /^--[a-z]+$/i.test(token)) return "b-k";
  if (/^\d+$/.test(token)) return "b-n";
  declaredNames ??= new Map(
    all(".bel pre a:is(.b-t, .b-c, .b-f)").map((name) => [name.textContent, name.classList[0]]),
  );
  return declaredNames.get(token) ?? "";
}

/**
 * @param {string} text
 * @param {{ range: Extent, className: string }[]} [marks] A later one hides an earlier one.
 * @returns {DocumentFragment}
 */
export function colour(text, marks = []) {
  const [inks, lines] = [new Array(text.length).fill(""), new Array(text.length).fill("")];
  for (const { 0: token, index } of text.matchAll(TOKEN)) inks.fill(classOf(token), index, index + token.length);
  for (const { range, className } of marks) lines.fill(className, ...range);
  const coloured = document.createDocumentFragment();
  for (let start = 0, end = 1; start < text.length; end++) {
    if (inks[end] === inks[start] && lines[end] === lines[start]) continue;
    const [className, run] = [(inks[start] + " " + lines[start]).trim(), text.slice(start, end)];
    coloured.append(className ? make("span", className, run) : run);
    start = end;
  }
  return coloured;
}
