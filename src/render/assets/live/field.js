// A text area whose own letters are transparent, over a coloured copy that gives it its height.

import { make } from "../script/dom.js";
import { colour } from "./colours.js";
import { assistTyping, replaceText } from "./typing.js";

export class Field {
  #area = document.createElement("textarea");
  #copy = make("div", "bel-copy");
  element = make("div", "bel-field", this.#copy, this.#area);

  /**
   * @param {string} name
   * @param {string} text
   * @param {() => void} onChange
   */
  constructor(name, text, onChange) {
    const area = this.#area;
    Object.assign(area, {
      value: text,
      ariaLabel: name,
      spellcheck: false,
      autocomplete: "off",
      autocapitalize: "off",
    });
    area.setAttribute("autocorrect", "off");
    this.#copy.ariaHidden = "true";
    assistTyping(area);
    area.addEventListener("input", () => {
      this.mark([]);
      onChange();
    });
    this.mark([]);
  }

  get text() {
    return this.#area.value;
  }

  /** @param {Problem[]} problems */
  mark(problems) {
    const text = this.text;
    const marks = ["warning", "error"].flatMap((severity) =>
      problems.flatMap((problem) => {
        if (problem.severity !== severity || !problem.range) return [];
        return [
          { range: visible(text, problem.range), className: "b-" + (problem.code === "hole" ? "gap" : severity) },
        ];
      }),
    );
    // A last line that is empty must take up room too.
    this.#copy.replaceChildren(colour(text, marks), "\n");
    this.#area.ariaInvalid = String(problems.some(({ severity }) => severity === "error"));
  }

  /** @param {Extent} [range] */
  select(range) {
    this.#area.focus();
    if (range) this.#area.setSelectionRange(...range);
  }

  /**
   * Selects the first hole that the new text brings.
   * @param {Extent} range
   * @param {string} text
   */
  replace(range, text) {
    replaceText(this.#area, range, text);
    const hole = firstHole(text);
    if (hole) this.select([range[0] + hole[0], range[0] + hole[1]]);
  }

  /** @param {string} text */
  insert(text) {
    replaceText(this.#area, [this.#area.selectionStart, this.#area.selectionEnd], text);
  }
}

/**
 * @param {string} text
 * @returns {Extent | undefined}
 */
export function firstHole(text) {
  const hole = /(?<![^\s([])\?\w*/.exec(text);
  return hole ? [hole.index, hole.index + hole[0].length] : undefined;
}

/**
 * What is missing is marked on the character before it.
 * @param {string} text
 * @param {Extent} range
 * @returns {Extent}
 */
function visible(text, [start, end]) {
  if (text.slice(start, end).trim()) return [start, end];
  const before = text.slice(0, start).trimEnd();
  return [before.length - (Array.from(before.slice(-2)).at(-1)?.length ?? 0), before.length];
}
