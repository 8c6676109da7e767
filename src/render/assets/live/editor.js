// A block that the reader edits. The editor stands in for the book's code, and for all that the book says of it.

import { keepAttempt, keptAttempt } from "../script/attempts.js";
import { all, make } from "../script/dom.js";
import { ask, excuse } from "./checker.js";
import { Field, firstHole } from "./field.js";
import { MOST_LISTED, makeButton, makeProblem, makeResults, sentence, verdictOf } from "./findings.js";

/** In milliseconds: the pause in typing that starts a check. */
const PAUSE = 150;

/** These have a button, with the others that the block uses. */
const COMMON_SYMBOLS = "⊢→⇒γ";
const MOST_SYMBOLS = 12;

export class Editor {
  #slot;
  #block;
  #address;
  #original;
  #isExercise;
  #field;
  #title = make("span", "bel-whose");
  #status = make("div", "bel-verdict");
  #findings = make("div", "bel-findings");
  #element;
  /** Counts the changes, so that an answer about an earlier text is dropped. */
  #version = 0;

  /**
   * @param {HTMLElement} slot
   * @param {HTMLElement} block
   * @param {Bundle} book
   */
  constructor(slot, block, book) {
    const address = { chapter: Number(block.dataset.bel), piece: Number(slot.dataset.piece) };
    const [part] = book.chapters[address.chapter].parts.filter(({ piece }) => piece === address.piece);
    this.#slot = slot;
    this.#block = block;
    this.#address = address;
    this.#original = part.code.replace(/\n$/, "");
    this.#isExercise = part.task === "Exercise";
    const name = this.#isExercise ? "Beluga code of your attempt" : "Beluga code";
    this.#field = new Field(name, keptAttempt(slot) ?? this.#original, () => this.#onChange());
    this.#status.role = "status";

    const reset = makeButton("", "Reset", () => this.#field.replace([0, this.#field.text.length], this.#original));
    const close = makeButton("", "Close", () => this.#close());
    const bar = make("div", "bel-bar", this.#title, reset, close);
    const parts = [bar, this.#field.element, this.#makeSymbols(), this.#status, this.#findings];
    this.#element = make("div", "bel-editor", ...parts);
    // mdBook would turn the page on an arrow key, and search on an `s`.
    this.#element.addEventListener("keydown", (event) => event.stopPropagation());
  }

  /** @param {boolean} takesFocus */
  open(takesFocus) {
    const isNew = !this.#element.isConnected;
    if (isNew) {
      this.#slot.before(this.#element);
      this.#setEditing(true);
      this.#onChange(0);
    }
    if (takesFocus) this.#field.select(isNew ? (firstHole(this.#field.text) ?? [0, 0]) : undefined);
  }

  #close() {
    this.#version++;
    this.#element.remove();
    this.#setEditing(false);
    all("button", this.#slot)[0].focus();
  }

  /**
   * The book's verdict on a declaration stands under its last block, and must go when any of its blocks is edited.
   * @param {boolean} isEditing
   */
  #setEditing(isEditing) {
    this.#block.classList.toggle("bel-editing", isEditing);
    let isInEdited = false;
    for (const block of all(".bel-block")) {
      block.classList.toggle("bel-after-edit", isInEdited && block.matches(".bel-continued"));
      if (block.matches(".bel-editing")) isInEdited = true;
      if (block.matches(".bel-continued, .bel-editing")) isInEdited &&= block.matches(".bel-unfinished");
    }
  }

  #makeSymbols() {
    const names = new Map(Object.entries(shipment.symbols).map(([name, symbol]) => [symbol, name]));
    const symbols = new Set(COMMON_SYMBOLS + (this.#original.match(/\P{ASCII}/gu) ?? []).join(""));
    const buttons = Array.from(symbols, (symbol) => {
      const button = makeButton("bel-symbol", symbol, () => this.#field.insert(symbol));
      if (names.has(symbol)) button.title = "\\" + names.get(symbol);
      // The text keeps the focus, and a phone its keyboard. A keyboard has the names, and skips these.
      button.addEventListener("mousedown", (event) => event.preventDefault());
      button.tabIndex = -1;
      return button;
    });
    const hint = make("span", "bel-hint", sentence("or type `\\vdash`, `\\gamma`, … and a space"));
    return make("div", "bel-symbols", ...buttons.slice(0, MOST_SYMBOLS), hint);
  }

  #onChange(delay = PAUSE) {
    const text = this.#field.text;
    const isEdited = text !== this.#original;
    keepAttempt(this.#slot, isEdited ? text : null);
    this.#block.classList.toggle("bel-edited", isEdited);
    const titles = this.#isExercise
      ? ["Exercise", "Exercise: edited by you"]
      : ["Editing a copy of the book's code", "Edited by you: this is not the book's code"];
    this.#title.textContent = titles[Number(isEdited)];
    this.#say("checking", "Checking…");
    const version = ++this.#version;
    setTimeout(() => this.#check(text, () => version === this.#version), delay);
  }

  /**
   * @param {string} state
   * @param {string} words
   */
  #say(state, words) {
    this.#status.dataset.state = state;
    if (this.#status.textContent !== words) this.#status.textContent = words;
  }

  /**
   * @param {string} text
   * @param {() => boolean} isCurrent
   */
  async #check(text, isCurrent) {
    try {
      const judgment = await ask("check", { block: this.#address, text }, isCurrent);
      if (judgment && isCurrent()) this.#show(judgment, text, isCurrent);
    } catch (error) {
      if (!isCurrent()) return;
      this.#say("failed", excuse(error));
      this.#findings.replaceChildren();
    }
  }

  /**
   * @param {Judgment} judgment
   * @param {string} text
   * @param {() => boolean} isCurrent
   */
  #show(judgment, text, isCurrent) {
    const makeEdit = (/** @type {Edit} */ edit) =>
      makeButton("", sentence(edit.title), () => isCurrent() && this.#field.replace(edit.range, edit.text));
    const listed = judgment.problems.slice(0, MOST_LISTED).map((problem) => {
      const finding = makeProblem(problem, text, (range) => this.#field.select(range));
      const edits = finding.appendChild(make("div", "bel-edits", ...problem.edits.map(makeEdit)));
      if (problem.code === "hole" && problem.range) {
        // The verdict stands whether or not these can be found.
        ask("actions", { block: this.#address, text, at: problem.range[0] }, isCurrent).then(
          (answer) => answer?.actions.length && edits.replaceChildren(...answer.actions.map(makeEdit)),
          () => {},
        );
      }
      return finding;
    });
    this.#field.mark(judgment.problems);
    this.#findings.replaceChildren(...listed, ...makeResults(judgment));
    this.#say(judgment.verdict, verdictOf(judgment));
  }
}
