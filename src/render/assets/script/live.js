// The buttons of a live book: see live.rs. The editor and the checker are fetched when the first is pressed.

import { keptAttempt, siteRoot } from "./attempts.js";
import { all, make } from "./dom.js";

/** @type {Promise<Live> | undefined} */
let loadingLive;

/**
 * A script element, since a page from `file://` can fetch in no other way.
 * @param {string} digest
 * @returns {Promise<Live>}
 */
function loadLive(digest) {
  return new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = new URL("mdbook-beluga-live.js?" + digest, siteRoot()).href;
    script.onerror = () => {
      loadingLive = undefined;
      reject("The checker could not be fetched.");
    };
    script.onload = () => {
      const live = window.mdbookBelugaLive;
      if (live?.digest === digest) resolve(live);
      else reject("The book has changed: reload the page.");
    };
    document.head.append(script);
  });
}

/**
 * @param {HTMLElement} slot
 * @param {boolean} isPressed
 */
async function goLive(slot, isPressed) {
  const status = all("[role=status]", slot)[0] ?? slot.appendChild(make("span", "bel-verdict"));
  status.role = "status";
  status.textContent = "Fetching the checker…";
  try {
    loadingLive ??= loadLive(slot.dataset.live ?? "");
    const live = await loadingLive;
    if (!slot.dataset.key) return await live.recheck(slot);
    await live.edit(slot, isPressed);
    status.remove();
  } catch (error) {
    status.textContent = typeof error === "string" ? error : "This browser cannot run the checker.";
  }
}

export function offerLive() {
  for (const slot of all(".bel-live")) {
    const name = slot.matches(".bel-exercise > *") ? "Try it" : "Edit";
    const button = make("button", "bel-button", slot.dataset.key ? name : "Check the whole book in this browser");
    button.addEventListener("click", () => goLive(slot, true));
    slot.append(button);
    if (slot.dataset.key && keptAttempt(slot) !== null) goLive(slot, false);
  }
}
