// The trust report's button.

import { all, make } from "../script/dom.js";
import { ask, excuse } from "./checker.js";
import { MOST_LISTED, sentence } from "./findings.js";

/** @param {HTMLElement} slot */
export async function recheck(slot) {
  const [status] = all("[role=status]", slot);
  for (const earlier of all(".bel-status", slot)) earlier.remove();
  status.dataset.state = "checking";
  status.textContent = "Checking…";
  try {
    const whole = await ask("book", {}, () => true);
    if (!whole) return;
    status.dataset.state = whole.accepted ? "accepted" : "rejected";
    status.textContent = `In this browser, the book is ${whole.summary}.`;
    const errors = whole.diagnostics.filter(({ severity }) => severity === "error").slice(0, MOST_LISTED);
    for (const { file, line, message } of errors) {
      slot.append(make("div", "bel-status bel-unverified", sentence(`${file}, line ${line}: ${message}`)));
    }
  } catch (error) {
    status.dataset.state = "failed";
    status.textContent = excuse(error);
  }
}
